//! How likely an entry is to have a category, going by the rest of the lexicon.
//!
//! A category that entries have is likely. Failing that, so is one that occurs inside others, and
//! failing that, one that is made of a likely result and a likely argument.

use crate::analysis::Analysis;
use cgc_core::internal::category::{Cat, Categories, Node, Side};
use rustc_hash::FxHashMap;

// The chances of a part that has not been seen, by its form.
const ATOM: f64 = 0.3;
const PRODUCT: f64 = 0.1;
const OTHER: f64 = 0.02;
/// Given its result. Modifiers are far commoner than their size would suggest.
const MODIFIER: f64 = 0.1;
/// The factor for each feature of an atom.
const FEATURE: f64 = 0.1;

/// How often each part occurs, and each argument on each side.
#[derive(Default)]
pub struct Parts(FxHashMap<(Option<Side>, Cat), f64>);

impl Parts {
    fn add(&mut self, cats: &Categories, cat: Cat) {
        cats.walk(cat, &mut |part| {
            *self.0.entry((None, part)).or_default() += 1.0;
            if let Some(f) = cats.functor(part) {
                *self.0.entry((Some(f.side), f.arg)).or_default() += 1.0;
            }
        });
    }

    fn get(&self, side: Option<Side>, cat: Cat) -> f64 {
        self.0.get(&(side, cat)).copied().unwrap_or(0.0)
    }
}

/// An entry that is left out of the evidence, because it is the one in doubt.
#[derive(Default)]
pub struct Doubted {
    entry: Option<(Cat, u32)>,
    parts: Parts,
}

pub struct Prior {
    pub entries: FxHashMap<Cat, u32>,
    parts: Parts,
    total_entries: f64,
    total_parts: f64,
    atoms: f64,
}

impl Prior {
    pub fn new(analysis: &Analysis) -> Prior {
        let entries = analysis.lexicon.frequencies();
        let mut parts = Parts::default();
        let cats = &analysis.grammar.cats;
        let types = analysis.names.aliases.iter().filter_map(|alias| alias.cat);
        for cat in entries.keys().copied().chain(types) {
            parts.add(cats, cat);
        }
        let total_entries = entries.values().map(|&count| f64::from(count)).sum();
        let total_parts =
            parts.0.iter().filter(|((side, _), _)| side.is_none()).map(|(_, count)| count).sum();
        Prior {
            entries,
            parts,
            total_entries,
            total_parts,
            atoms: analysis.grammar.signature.atoms.len() as f64,
        }
    }

    /// Whether some entry or type takes `cat`.
    pub fn is_argument(&self, cat: Cat) -> bool {
        [Side::Left, Side::Right].into_iter().any(|side| self.parts.get(Some(side), cat) > 0.0)
    }

    /// The entry of `words` words that has `cat`.
    pub fn doubt(&self, cats: &Categories, cat: Cat, words: u32) -> Doubted {
        let mut parts = Parts::default();
        if self.entries.get(&cat).is_some_and(|&count| count <= words) {
            parts.add(cats, cat);
        }
        Doubted { entry: Some((cat, words)), parts }
    }

    fn of_part(&self, cats: &Categories, cat: Cat, doubted: &Doubted) -> f64 {
        let seen = |side, cat| (self.parts.get(side, cat) - doubted.parts.get(side, cat)).max(0.0);
        // What has not been seen counts as a quarter as many parts again.
        let weight = 1.0 + self.total_parts / 4.0;
        let built = match cats.node(cat) {
            Node::Fun(f) => {
                let taken =
                    seen(Some(f.side), f.arg) + weight / 8.0 * self.of_part(cats, f.arg, doubted);

                let modifies = if f.result == f.arg { MODIFIER } else { 0.0 };
                self.of_part(cats, f.result, doubted)
                    * (modifies + taken / (self.total_parts / 2.0 + weight / 4.0))
            }
            Node::Product(a, b) => {
                PRODUCT * self.of_part(cats, a, doubted) * self.of_part(cats, b, doubted)
            }
            Node::Atom(_, features) => {
                ATOM * FEATURE.powi(cats.features(features).len() as i32) / self.atoms
            }
            _ => OTHER,
        };
        (seen(None, cat) + weight * built) / (self.total_parts + weight)
    }

    /// The natural logarithm of the probability.
    pub fn of(&self, cats: &Categories, cat: Cat, doubted: &Doubted) -> f64 {
        let own = doubted.entry.filter(|&(old, _)| old == cat).map_or(0, |(_, words)| words);
        let others = self.entries.get(&cat).map_or(0, |count| count.saturating_sub(own));
        let weight = self.entries.len() as f64;
        ((f64::from(others) + weight * self.of_part(cats, cat, doubted))
            / (self.total_entries + weight))
            .ln()
    }
}
