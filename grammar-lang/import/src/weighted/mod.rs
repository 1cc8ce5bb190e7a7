//! A grammar with weights from a treebank's counts, for parsing new text.
//!
//! An entry weighs the [smoothed](smoothing) chance of its category given its word, times the
//! category's [`Model`] factor. Words that were not seen get [patterns](patterns). Conjunctions and
//! commas keep their atoms, and type changes say what they join. Every other rule holds only for
//! the shapes that it was seen with.

mod model;
mod patterns;
mod smoothing;

use super::conventions::pass_features_on;
use super::output::Output;
use super::steps::Combined;
use super::treebank::{Learnt, by_frequency};
use crate::rules::modal_rule_names;
use cgc_core::internal::category::{Cat, Categories, Side, Value};
use cgc_core::internal::settings::{ModalRules, Raise, Restricted};
use cgc_core::internal::text::{counted, spelled};
use cgc_core::internal::unify::{canonical, meet};
use cgc_core::internal::weight::Weight;
use model::Model;
use smoothing::{Distribution, Smoother};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// A category that a word was not seen with is listed if it has this share of the likeliest's chance.
const FAINTEST: f64 = 0.001;
/// How many such categories a word or a pattern has at most.
const GUESSES: usize = 20;
/// The weight of joining a category that no conjunction was seen to join.
const UNSEEN_CONJUNCT: f64 = 0.001;

/// Two digits are enough, and let more words share a line.
fn rounded(value: f64) -> Weight {
    Weight::new(format!("{:.1e}", value.max(1e-90)).parse().unwrap_or(1.0)).unwrap_or_default()
}

/// The rule `(X\X)/X` for a shape, with the copies of each atom that can have features kept in step.
fn joining(learnt: &mut Learnt, shape: Cat) -> Cat {
    let cats: &mut Categories = &mut learnt.replay.cats;
    let mut stated: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for cat in Cat::below(cats.count()) {
        if let Some(atom) = cats.as_atom(cat) {
            stated
                .entry(atom)
                .or_default()
                .extend(cats.features_of(cat).iter().map(|(feature, _)| *feature));
        }
    }
    // Only what a conjunct gives in the end has to agree, and a modifier passes that on.
    let is_modifier = cats.spine(shape).any(|f| f.result == f.arg);
    let mut is_target = !is_modifier;
    let conjunct = cats.map_features(shape, &mut |_, atom, _| {
        let mut features = if is_target { stated[&atom].clone() } else { Vec::new() };
        is_target = false;
        features.sort_unstable();
        features.dedup();
        features.into_iter().zip((0..).map(Value::Var)).collect()
    });
    let conjunct = pass_features_on(conjunct, &learnt.signature, cats);
    let modifier = cats.fun(conjunct, Side::Left, conjunct);
    cats.fun(modifier, Side::Right, conjunct)
}

/// `general`, unless it cannot join `conjunct`. An auxiliary, `(S[dcl]\NP)/(S[b]\NP)`, has the shape of
/// a modifier and yet passes no feature on.
fn fitted(cats: &mut Categories, general: Cat, conjunct: Cat) -> Cat {
    if cats.functor(general).and_then(|f| meet(cats, f.arg, conjunct)).is_some() {
        return general;
    }
    let modifier = cats.fun(conjunct, Side::Left, conjunct);
    let exact = cats.fun(modifier, Side::Right, conjunct);
    canonical(cats, exact)
}

/// The type changes with their counts, and those for what connectives turn into.
fn changes(learnt: &mut Learnt) -> BTreeMap<(Cat, Cat), usize> {
    let mut changes = learnt.replay.changes.clone();
    let mut joinings = BTreeMap::new();
    for at in 0..learnt.replay.words.len() {
        let label = learnt.replay.labels[at];
        let needed = learnt.replay.words[at];
        let needed = match learnt.replay.joined.get(&at).copied() {
            Some(conjunct) => {
                let shape = learnt.replay.cats.shape(conjunct);
                let general = *joinings.entry(shape).or_insert_with(|| joining(learnt, shape));
                fitted(&mut learnt.replay.cats, general, conjunct)
            }
            None => canonical(&mut learnt.replay.cats, needed),
        };
        if needed != canonical(&mut learnt.replay.cats, label) {
            *changes.entry((label, needed)).or_default() += 1;
        }
    }
    changes
}

pub fn write(learnt: &mut Learnt, out: &mut Output) {
    let changes = changes(learnt);
    let model = Model::of(learnt, &changes);
    let printer = learnt.printer();
    let replay = &learnt.replay;
    out.line("notation steedman\ncalculus ccg\nspacing tokens");
    out.blank();
    let starts = by_frequency(learnt.sentences.iter().map(|&(root, _)| root).collect());
    let in_rules = changes.keys().flat_map(|&(from, to)| [from, to]);
    let raised = replay.raised.iter().map(|each| each.to);
    let roots = starts.iter().map(|&(root, _)| root);
    learnt
        .write_names(replay.labels.iter().copied().chain(roots).chain(in_rules).chain(raised), out);
    out.list("absorb", ',', replay.absorbed.iter().map(|&mark| printer.print(mark)));
    out.blank();
    let heaviest = starts.iter().map(|&(root, uses)| model.start(root, uses)).fold(0.0, f64::max);
    for &(root, uses) in &starts {
        let weight = rounded(model.start(root, uses) / heaviest).annotation();
        out.line(&format!("start {}{weight} # {}", printer.print(root), counted(uses, "use")));
    }
    out.blank();
    write_combinators(learnt, &model, out);
    out.blank();
    let mut changes = Vec::from_iter(changes);
    changes.sort_by_key(|&(_, uses)| Reverse(uses));
    for ((from, to), uses) in changes {
        let weight = rounded(model.change(from, to, uses)).annotation();
        let [from, to] = printer.print_together([from, to]);
        out.line(&format!("rule {from} => {to}{weight} # {}", counted(uses, "use")));
    }
    if let Some(conjunction) = replay.conjunction.filter(|cat| replay.labels.contains(cat)) {
        let weight = rounded(UNSEEN_CONJUNCT).annotation();
        out.line(&format!(
            r"rule {} => (?X\,?X)/,?X{weight} # any other category",
            printer.print(conjunction)
        ));
    }
    out.blank();
    write_lexicon(learnt, &model, out);
}

fn write_combinators(learnt: &Learnt, model: &Model, out: &mut Output) {
    let cats = &learnt.replay.cats;
    let mut raisings: BTreeMap<(Side, Cat, Cat), usize> = BTreeMap::new();
    for (each, f) in
        learnt.replay.raised.iter().filter_map(|each| Some((each, cats.functor(each.to)?)))
    {
        *raisings.entry((f.side, cats.shape(each.from), cats.shape(f.result))).or_default() += 1;
    }
    let mut rules: Vec<(ModalRules, usize)> = Vec::new();
    for ((side, of, to), uses) in raisings {
        let raise = Raise { side, of, to, weight: rounded(model.raising(of, uses)) };
        rules.push((ModalRules { raisings: vec![raise], ..ModalRules::default() }, uses));
    }
    for (&Combined { combination, side, crossed, main, other }, &uses) in &learnt.replay.combined {
        let weight = rounded(model.combination(main, uses));
        let rule = Restricted {
            of: vec![main],
            with: vec![other],
            weight,
            ..Restricted::free(combination, side, crossed)
        };
        rules.push((ModalRules { restricted: vec![rule], ..ModalRules::default() }, uses));
    }
    rules.sort_by_key(|&(_, uses)| Reverse(uses));
    if rules.is_empty() {
        out.line("rules application");
    }
    for (rule, uses) in rules {
        let item = modal_rule_names(&rule, &learnt.printer()).concat();
        out.line(&format!("rules {item} # {}", counted(uses, "use")));
    }
}

/// The categories to list, heaviest first, scaled so that the first weighs `scale`.
fn alternatives(
    learnt: &Learnt,
    model: &Model,
    chances: &Distribution,
    seen: &[Cat],
    scale: f64,
) -> Vec<String> {
    let mut weighed: Vec<(Cat, f64)> =
        chances.iter().map(|(&cat, chance)| (cat, chance * model.factor(cat))).collect();
    weighed.sort_by(|a, b| b.1.total_cmp(&a.1));
    let heaviest = weighed.first().map_or(1.0, |(_, weight)| *weight);
    let likeliest = chances.values().copied().fold(0.0, f64::max);
    let mut guesses: Vec<Cat> = chances
        .keys()
        .copied()
        .filter(|cat| !seen.contains(cat) && chances[cat] >= FAINTEST * likeliest)
        .collect();
    guesses.sort_by(|a, b| chances[b].total_cmp(&chances[a]));
    guesses.truncate(GUESSES);
    weighed.retain(|(cat, _)| seen.contains(cat) || guesses.contains(cat));
    let printer = learnt.printer();
    let written = |(cat, weight): (Cat, f64)| {
        printer.print(cat) + &rounded(scale * weight / heaviest).annotation()
    };
    weighed.into_iter().map(written).collect()
}

fn write_lexicon(learnt: &Learnt, model: &Model, out: &mut Output) {
    let smoother = Smoother::of(learnt);
    // Words that were seen alike get the same entries, and share a line.
    let mut lines: BTreeMap<Vec<String>, Vec<&str>> = BTreeMap::new();
    for (word, seen, chances) in smoother.words() {
        lines.entry(alternatives(learnt, model, &chances, &seen, 1.0)).or_default().push(word);
    }
    let mut lines = Vec::from_iter(lines);
    lines.sort_by(|a, b| a.1.cmp(&b.1));
    for (alternatives, words) in lines {
        out.entries(
            &Vec::from_iter(words.iter().map(|word| spelled(word).to_string())),
            &alternatives,
        );
    }
    out.blank();
    out.comment(" Words that were not seen. Where two patterns match, the longer ending outweighs the other.");
    for pattern in patterns::of(&smoother) {
        let alternatives = alternatives(learnt, model, &pattern.chances, &[], pattern.scale);
        out.list(&format!("`{}` :", pattern.source), '|', alternatives);
    }
}
