//! A sentence's forest as plain numbers, which a learner can weigh again and again without parsing.

use crate::answer::Status;
use crate::ccg::steps::Action;
use crate::forest::{Label, Node};
use crate::parse::Parse;
use crate::rule::Rule;
use crate::table::Table;

/// One way to make `node`: any derivation of `left` with any of `right`.
#[derive(Clone, Copy)]
pub struct Branch {
    pub node: u32,
    pub left: u32,
    pub right: u32,
    /// What it adds: 0 for nothing, then the type changes in their order, then the lattice's edges.
    pub factor: u32,
}

/// Node 0 has one derivation, which is empty. The last node has those of the sentence.
pub struct Graph {
    /// In the order of their nodes, which come after their parts.
    pub branches: Vec<Branch>,
}

impl Graph {
    pub fn root(&self) -> usize {
        self.branches.last().map_or(0, |branch| branch.node as usize)
    }
}

impl Parse<'_, '_> {
    /// All derivations, if there are any.
    pub fn graph(&mut self) -> Option<Graph> {
        if self.status() != Status::Accepted {
            return None;
        }
        let (engine, search) = self.engines.in_hand();
        let steps = engine.steps();
        let first_edge = 1 + search.grammar.settings.ccg.changes.len() as u32;
        let factor = |label| match label {
            Label::Word(edge) => first_edge + edge.0,
            Label::Group => 0,
            Label::Step(step) => match steps.map(|steps| steps.all[step].action) {
                Some(Action::Rule(Rule::Change(rule))) => 1 + rule as u32,
                Some(Action::AdaptedChange(rule, _)) => 1 + rule,
                _ => 0,
            },
        };
        let forest = &search.forest;
        let mut numbers: Table<Node, u32> = vec![0; forest.size()].into();
        let mut branches = Vec::new();
        for (number, &node) in (1..).zip(forest.bottom_up()) {
            numbers[node] = number;
            branches.extend(forest.ways_of(node).map(|way| Branch {
                node: number,
                left: numbers[way.left],
                right: numbers[way.right],
                factor: factor(way.label()),
            }));
        }
        Some(Graph { branches })
    }
}
