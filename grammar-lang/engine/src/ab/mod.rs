//! `calculus ab`: application, product, unification and coordination.

mod chart;
mod conjuncts;
mod demand;
mod ground;
mod holes;
mod replay;

use crate::Derivation;
use crate::budget::Metered;
use crate::forest::Node;
use crate::meaning::compose;
use crate::proof::Proof;
use crate::search::{Constituent, Engine, Picked, Search};
use cgc_core::Calculus;
use cgc_core::category::{Cat, Categories};
use cgc_core::meaning::Term;

/// Gives each sentence to the ground chart if it can take it, so that only variables pay for variables.
#[derive(Default)]
pub struct Ab {
    ground: ground::Ground,
    general: Option<chart::Chart>,
    /// Keep constituents that can be part of no sentence.
    exhaustive: bool,
}

impl Ab {
    pub fn exhaustive() -> Ab {
        Ab { exhaustive: true, ..Ab::default() }
    }

    pub fn proof(&self, search: &mut Search, picked: &Picked) -> Proof {
        match &self.general {
            Some(chart) => replay::proof(search, &chart.steps, picked),
            None => self.ground.proof(search, &mut picked.iter()),
        }
    }
}

impl Engine for Ab {
    fn run(&mut self, search: &mut Search) -> Metered<Option<Node>> {
        self.general = None;
        if self.ground.prepare(search) {
            self.ground.run(search, self.exhaustive)
        } else {
            self.general.insert(chart::Chart::default()).run(search, self.exhaustive)
        }
    }

    fn derivation(&self, search: &mut Search, picked: &Picked, meanings: bool) -> Derivation {
        self.proof(search, picked).shown(search, Calculus::Ab, meanings)
    }

    fn meaning(&self, search: &mut Search, picked: &Picked) -> Term {
        let proof = self.proof(search, picked);
        compose(search, &proof)
    }

    fn constituents(&mut self, search: &mut Search) -> Vec<Constituent> {
        match &mut self.general {
            Some(chart) => chart.constituents(search),
            None => self.ground.constituents(),
        }
    }
}

/// Each occurrence of a variable in `of`.
pub fn variables(cats: &Categories, of: impl IntoIterator<Item = Cat>) -> holes::Ids {
    holes::gather(cats, of, holes::variables_in)
}
