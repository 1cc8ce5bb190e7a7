//! From the steps of the prover to a proof.

use super::prover::{Prover, Step};
use crate::engine::Picked;
use crate::lambek::deduction::{self, Numbers};
use crate::proof::Proof;
use crate::rule::Rule;
use crate::search::Search;
use rustc_hash::FxHashMap;

struct Replay<'a, 'g> {
    search: &'a mut Search<'g>,
    prover: &'a Prover,
    steps: &'a mut dyn Iterator<Item = Step>,
    slots: FxHashMap<u32, Proof>,
    numbers: Numbers,
}

pub fn proof(search: &mut Search, prover: &Prover, picked: &Picked) -> Proof {
    let steps = &mut picked.iter().filter_map(|(_, way)| way.step()).map(|step| prover.steps[step]);
    deduction::finished(
        Replay { search, prover, steps, slots: FxHashMap::default(), numbers: Numbers::default() }
            .next(),
    )
}

impl Replay<'_, '_> {
    /// The next proof, while some slots have other hypotheses.
    fn assuming<const N: usize>(&mut self, hypotheses: [(u32, Proof); N]) -> Proof {
        let outer =
            hypotheses.map(|(slot, proof)| self.slots.insert(slot, proof).map(|old| (slot, old)));
        let proof = self.next();
        self.slots.extend(outer.into_iter().flatten());
        proof
    }

    fn next(&mut self) -> Proof {
        match self.steps.next().expect("a way has its parts") {
            Step::Lexeme(id) => {
                let lexeme = self.prover.lexemes[id];
                Proof::new(Rule::Word(lexeme.edge), lexeme.cat, Vec::new())
            }
            Step::Hypothesis(slot) => self.slots[&slot].clone(),
            Step::Apply(_) => {
                let functor = self.next();
                let argument = self.next();
                deduction::applied(self.search, functor, argument)
            }
            Step::Withdraw(goal, slot) => {
                let hypothesis = self.numbers.hypothesis(self.search, goal);
                let body = self.assuming([(slot, hypothesis.clone())]);
                deduction::withdrawn(self.search, goal, &hypothesis, body)
            }
            Step::Mark(goal, true) => {
                let inner = self.next();
                deduction::marked(self.search, goal, inner)
            }
            Step::Mark(_, false) => {
                let inner = self.next();
                deduction::unmarked(self.search, inner)
            }
            Step::Pair(goal) => {
                let left = self.next();
                let right = self.next();
                deduction::paired(self.search, goal, left, right)
            }
            Step::Unpack(_, slots) => {
                let product = self.next();
                let [left, right] = self.numbers.halves(self.search, product);
                self.assuming([(slots[0], left), (slots[1], right)])
            }
        }
    }
}
