//! The steps that label a CCG forest, and the proof that a derivation of them spells.

use crate::engine::Picked;
use crate::forest::{Label, Node, StepId, UNIT, Way};
use crate::proof::Proof;
use crate::rule::Rule;
use crate::search::Search;
use crate::span::EdgeId;
use crate::table::{Table, ids};
use cgc_core::internal::category::Cat;
use cgc_core::internal::meaning::Term;
use cgc_core::internal::weight::{Cost, Weight};

ids! {
    /// A closed term that fits a meaning to the order of a set or the length of a stack.
    pub struct AdapterId;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Action {
    Rule(Rule),
    /// Steps outlive a sentence, so this cannot name its coordinator as a [`Rule`] does.
    Coordinate,
    /// The same for a category with a `$`, which has this many arguments in all.
    CoordinateOver(u32),
    Adapt(AdapterId),
    /// The type change with this number, whose term is adapted.
    AdaptedChange(u32, AdapterId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Step {
    pub action: Action,
    pub cat: Cat,
    /// Another derivation may have the same meaning as one with this step.
    pub suspect: bool,
    pub weight: Weight,
}

impl Step {
    /// A step that weighs 1.
    pub fn new(action: Action, cat: Cat, suspect: bool) -> Step {
        Step { action, cat, suspect, weight: Weight::ONE }
    }
}

#[derive(Clone, Copy)]
pub struct Steps<'a> {
    pub all: &'a Table<StepId, Step>,
    pub adapters: &'a [Term],
}

impl Steps<'_> {
    pub fn cost(self, step: StepId) -> Cost {
        self.all[step].weight.cost()
    }

    pub fn proof(self, search: &Search, picked: &Picked) -> Proof {
        self.next_proof(search, &mut picked.iter())
    }

    fn next_proof(self, search: &Search, picked: &mut std::slice::Iter<(Node, Way)>) -> Proof {
        let Some((_, way)) = picked.next() else { unreachable!("a way has its parts") };
        let Step { action, cat, weight, .. } = match way.label() {
            Label::Group => return self.next_proof(search, picked),
            Label::Word(edge) => return Proof::word(search, edge),
            Label::Step(step) => self.all[step],
        };
        let count = match action {
            Action::Coordinate | Action::CoordinateOver(_) => 3,
            _ => 1 + usize::from(way.right != UNIT),
        };
        let children: Vec<Proof> = (0..count).map(|_| self.next_proof(search, picked)).collect();
        let coordination = || Rule::Coordinate(coordinator_in(search, &children[1]));
        let (rule, adapter, arity) = match action {
            Action::Rule(rule) => (rule, None, None),
            Action::Coordinate => (coordination(), None, None),
            Action::CoordinateOver(arity) => (coordination(), None, Some(arity)),
            Action::Adapt(adapter) => (Rule::Adapt, Some(adapter), None),
            Action::AdaptedChange(rule, adapter) => {
                (Rule::Change(rule as usize), Some(adapter), None)
            }
        };
        let adapter = adapter.map(|adapter| self.adapters[adapter.index()].clone());
        Proof { adapter, arity, weight, ..Proof::new(rule, cat, children) }
    }
}

/// The edge of the coordinator in `proof`, which may have absorbed punctuation.
fn coordinator_in(search: &Search, proof: &Proof) -> EdgeId {
    let mut found = None;
    proof.walk(&mut |part| match part.rule {
        Rule::Word(edge) if search.cats.is_coordinator(part.cat) => found = Some(edge),
        _ => {}
    });
    found.expect("a coordination has a coordinator")
}
