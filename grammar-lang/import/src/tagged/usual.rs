//! The rules that CCGbank's derivations usually need (Hockenmaier and Steedman 2007).
//!
//! The weights only say which to try first. A rule is left out if the data lacks one of its names.

use crate::conventions::treebank_category;
use crate::written::is_punctuation;
use cgc_core::internal::category::{Cat, Categories, Functor, Mode, Node, Side};
use cgc_core::internal::grammar::Signature;
use cgc_core::internal::settings::{Combination, Raise, Restricted, Settings, TypeChange};
use cgc_core::internal::weight::Weight;

/// The atoms that coordinate, each with the weight of doing so.
pub const CONNECTIVES: [(&str, f64); 4] =
    [("conj", 1.0), ("Comma", 0.2), ("Semicolon", 0.1), ("Colon", 0.02)];

/// The weights of the last resorts: joining unlike categories, taking any category for a sentence,
/// and taking any for a modifier.
const UNLIKE_CONJUNCTS: f64 = 1e-3;
const ANY_START: f64 = 1e-5;
const ANY_MODIFIER: f64 = 1e-7;

const RAISING: f64 = 0.05;

const STARTS: [(&str, f64); 8] = [
    ("S[dcl]", 1.0),
    ("S[wq]", 1.0),
    ("S[q]", 1.0),
    ("S", 0.1),
    ("NP", 0.1),
    (r"S\NP", 0.01),
    ("PP", 0.001),
    ("N", 0.001),
];

const CHANGES: [(&str, &str, f64); 30] = [
    ("N", "NP", 0.9),
    (r"S[pss]\NP", r"NP\NP", 0.3),
    (r"S[ng]\NP", r"NP\NP", 0.3),
    (r"S[adj]\NP", r"NP\NP", 0.3),
    (r"S[to]\NP", r"NP\NP", 0.1),
    (r"S[to]\NP", r"N\N", 0.15),
    (r"S[dcl]/NP", r"NP\NP", 0.05),
    (r"S[to]\NP", r"(S\NP)\(S\NP)", 0.12),
    (r"S[ng]\NP", r"(S\NP)\(S\NP)", 0.1),
    (r"S[pss]\NP", r"(S\NP)\(S\NP)", 0.02),
    (r"S[adj]\NP", r"(S\NP)\(S\NP)", 0.01),
    (r"S[to]\NP", "S/S", 0.1),
    (r"S[ng]\NP", "S/S", 0.1),
    (r"S[pss]\NP", "S/S", 0.1),
    (r"S[adj]\NP", "S/S", 0.05),
    (r"S[ng]\NP", "NP", 0.05),
    (r"S[ng]\NP", r"S\S", 0.01),
    (r"(S[to]\NP)/NP", r"NP\NP", 0.02),
    (r"S[dcl]\NP", r"NP\NP", 0.001),
    ("S[dcl]", r"NP\NP", 0.001),
    ("S[dcl]", r"S\S", 0.002),
    ("NP", "S/(S/NP)", 0.001),
    ("NP", r"NP/(NP\NP)", 0.002),
    ("NP", r"NP\NP", 0.001),
    // CCGbank has these as binary rules with a comma or a conjunction.
    ("Comma", r"((S\NP)\(S\NP))/NP", 0.005),
    ("Comma", r"(S/S)\NP", 0.005),
    ("Comma", r"(S/S)\(S[dcl]/S[dcl])", 0.005),
    ("Comma", r"((S\NP)\(S\NP))\(S[dcl]/S[dcl])", 0.005),
    ("Comma", r"(S/S)\(S[dcl]\S[dcl])", 0.005),
    ("conj", "N/N", 0.01),
];

const RAISINGS: [(Side, &str, &str); 8] = [
    (Side::Right, "NP", "S"),
    (Side::Left, "NP", r"S\NP"),
    (Side::Left, "NP", r"(S\NP)/NP"),
    (Side::Left, "NP", r"(S\NP)/PP"),
    (Side::Left, "NP", r"(S\NP)/(S\NP)"),
    (Side::Left, "PP", r"S\NP"),
    (Side::Left, "NP", "S"),
    (Side::Left, "PP", "S"),
];

/// Where the main functor looks, whether it crosses, what it is done over, and its weight.
const COMBINATIONS: [(Combination, Side, bool, &str, f64); 8] = [
    (Combination::Composition(1), Side::Right, false, "", 0.05),
    (Combination::Composition(2), Side::Right, false, "", 0.01),
    (Combination::Composition(1), Side::Left, false, "", 0.02),
    (Combination::Composition(2), Side::Left, true, r"S\NP", 0.05),
    (Combination::Composition(2), Side::Left, true, "S", 0.01),
    (Combination::Composition(2), Side::Left, true, "", 0.0002),
    (Combination::Composition(1), Side::Right, true, "", 0.0002),
    (Combination::Substitution, Side::Left, true, "", 0.001),
];

fn weight(value: f64) -> Weight {
    Weight::new(value).unwrap_or_default()
}

/// With `is_lenient`, any category is a sentence, and any may modify what stands before it.
pub fn settings(signature: &Signature, cats: &mut Categories, is_lenient: bool) -> Settings {
    let mut settings = Settings::default();
    let mut read = |text: &str| treebank_category(text, signature, cats);
    let mut changes: Vec<(Cat, Cat, f64)> = Vec::new();
    for (from, to, value) in CHANGES {
        changes.extend(read(from).zip(read(to)).map(|(from, to)| (from, to, value)));
    }
    let rules = &mut settings.ccg.modal;
    for (side, of, to) in RAISINGS {
        let raise = |(of, to)| Raise { side, of, to, weight: weight(RAISING) };
        rules.raisings.extend(read(of).zip(read(to)).map(raise));
    }
    for (combination, side, crossed, over, value) in COMBINATIONS {
        let over = match read(over) {
            Some(cat) => vec![cat],
            None if over.is_empty() => Vec::new(),
            None => continue,
        };
        rules.restricted.push(Restricted {
            over,
            weight: weight(value),
            ..Restricted::free(combination, side, crossed)
        });
    }
    settings
        .start_weights
        .extend(STARTS.iter().filter_map(|&(start, value)| Some((read(start)?, weight(value)))));
    let connectives: Vec<(Cat, f64)> =
        CONNECTIVES.iter().filter_map(|&(name, value)| Some((read(name)?, value))).collect();

    let [x, y] = [0, 1].map(|var| cats.intern(Node::Var(var)));
    let mut only_applying = |result, side, arg| {
        cats.intern(Node::Fun(Functor { result, arg, side, mode: Mode::from_marks(",") }))
    };
    let modifier = only_applying(x, Side::Left, x);
    let [joining, joining_unlike] =
        [x, y].map(|conjunct| only_applying(modifier, Side::Right, conjunct));
    changes.extend(connectives.into_iter().map(|(atom, value)| (atom, joining, value)));
    if is_lenient {
        let conjunction = treebank_category("conj", signature, cats);
        changes.extend(conjunction.map(|atom| (atom, joining_unlike, UNLIKE_CONJUNCTS)));
        changes.push((y, modifier, ANY_MODIFIER));
        settings.start_weights.push((x, weight(ANY_START)));
    }
    settings.starts = settings.start_weights.iter().map(|&(start, _)| start).collect();
    for (from, to, value) in changes {
        let functor = cats.fun(to, Side::Left, from);
        settings.ccg.changes.push(TypeChange { functor, meaning: None, weight: weight(value) });
    }
    let marks = signature.atom_ids().filter(|&atom| is_punctuation(signature.atom(atom)));
    settings.ccg.absorbed = marks.collect();
    settings
}
