//! Small sentences for unit tests, given by their categories.

use crate::budget::{Cancel, DEFAULT_BUDGET, Meter};
use crate::lattice::Lattice;
use crate::search::{Held, Search};
use cgc_core::internal::Grammar;
use cgc_core::internal::category::{Atom, Cat, Categories, Node, Side};
use cgc_core::internal::grammar::{Entry, Signature};
use cgc_core::internal::notation::Notation;
use cgc_core::internal::settings::{CcgRules, Settings};
use std::sync::Arc;

const ATOMS: [&str; 3] = ["s", "np", "n"];

/// Reads `(s\np)/X`, `np*n` or `&`. Results stand first, and everything groups to the left.
pub fn cat(cats: &mut Categories, text: &str) -> Cat {
    let mut depth = 0;
    for (at, mark) in text.char_indices().rev() {
        depth += i32::from(mark == ')') - i32::from(mark == '(');
        if depth == 0 && "/\\*".contains(mark) {
            let first = cat(cats, &text[..at]);
            let second = cat(cats, &text[at + 1..]);
            return match mark {
                '/' => cats.fun(first, Side::Right, second),
                '\\' => cats.fun(first, Side::Left, second),
                _ => cats.product(first, second),
            };
        }
    }
    match (text, ATOMS.iter().position(|atom| *atom == text)) {
        (_, Some(atom)) => cats.atom(Atom::new(atom)),
        ("&", _) => Cat::COORDINATOR,
        ("X", _) => cats.intern(Node::Var(0)),
        ("Y", _) => cats.intern(Node::Var(1)),
        _ => cat(cats, &text[1..text.len() - 1]),
    }
}

/// A search for an `s`, ready to run. Spaces part the words, and `|` the categories of one.
pub fn search(sentence: &str) -> Search<'static> {
    let mut cats = Categories::default();
    let column =
        |word: &str| ("w", word.split('|').map(|text| cat(&mut cats, text).into()).collect());
    let lattice = Lattice::of_columns(sentence.split_whitespace().map(column));
    let settings = Settings {
        notation: Notation::Steedman,
        starts: vec![cat(&mut cats, "s")],
        ccg: CcgRules::standard(),
        ..Settings::default()
    };
    let signature =
        Arc::new(Signature { atoms: ATOMS.map(String::from).into(), features: Vec::new() });
    let lexicon = Arc::new(Vec::<(String, Entry)>::new());
    let mut search =
        Search::new(Held::Shared(Arc::new(Grammar { signature, cats, settings, lexicon })));
    search.lattice = lattice;
    search.meter = Meter::new(DEFAULT_BUDGET, &Cancel::default());
    search.forest.clear();
    search
}
