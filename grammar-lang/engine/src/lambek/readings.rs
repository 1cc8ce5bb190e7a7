//! Finding the proofs that are one reading.
//!
//! A coordinator can join the same words at several categories. In "John likes Mary today and
//! Peter tomorrow", the conjuncts may take "likes" or "John likes", and mean the same. So where a
//! forest has one coordinator at two categories, the terms of its proofs are compared.

use super::Lambek;
use super::step::Step;
use crate::engine::{Distinct, Picked};
use crate::forest::{Node, Way};
use crate::meaning::compose;
use crate::proof::Proof;
use crate::search::Search;
use cgc_core::internal::meaning::normalise;
use cgc_core::internal::weight::Cost;
use rustc_hash::{FxHashMap, FxHashSet};

/// The most proofs that are compared.
const PROOFS: u128 = 5_000;

impl Lambek {
    fn joins_in_two_ways(&self, search: &Search) -> bool {
        let mut shapes = FxHashMap::default();
        search.forest.used().filter_map(Way::step).any(|step| {
            let Step::Lexeme(id) = Step::from_id(step) else { return false };
            let lexeme = &self.lexemes[id];
            search.lattice.edge(lexeme.edge).is_coordinator(&search.cats)
                && *shapes.entry(lexeme.edge).or_insert(id) != id
        })
    }

    pub(super) fn distinct_readings(&self, search: &mut Search, root: Node) -> Distinct {
        if search.forest.count(root) < 2 || !self.joins_in_two_ways(search) {
            return Distinct::All;
        }
        by_terms(search, root, |search, picked| self.proof(search, picked))
    }
}

/// The cheapest of the derivations under `root` for each term that they have.
pub fn by_terms(
    search: &mut Search,
    root: Node,
    replay: impl Fn(&mut Search, &Picked) -> Proof,
) -> Distinct {
    let count = search.forest.count(root);
    if count > PROOFS {
        return Distinct::Unknown;
    }
    let mut proofs = Vec::new();
    let was_skeletal = std::mem::replace(&mut search.terms.skeletal, true);
    for rank in 0..count {
        let picked = search.forest.pick(root, rank);
        let price = |(node, way): &(Node, Way)| search.price(*node, way, |_| Cost::ZERO);
        let cost: Cost = picked.iter().map(price).sum();
        let proof = replay(search, &picked);
        let term = compose(search, &proof).ok().and_then(|term| normalise(&term).ok());
        proofs.push(term.map(|term| (cost, rank, term.key())));
    }
    search.terms.skeletal = was_skeletal;
    let Some(mut proofs) = proofs.into_iter().collect::<Option<Vec<_>>>() else {
        return Distinct::Unknown;
    };
    proofs.sort();
    let mut seen = FxHashSet::default();
    let firsts = proofs.into_iter().filter_map(|(_, rank, key)| seen.insert(key).then_some(rank));
    Distinct::Ranks(firsts.collect())
}
