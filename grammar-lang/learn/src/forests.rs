//! The derivations of a pair's sentence, kept so that they can be weighed many times.

use crate::lexicon::{ItemId, Lexicon};
use cgc_core::internal::meaning::Term;
use cgc_engine::internal::lattice::{Edge, Lattice};
use cgc_engine::internal::{Graph, Parser};
use std::ops::Range;

/// The steps that one sentence may take.
pub const BUDGET: u64 = 8_000_000;

/// An item over some words of a sentence.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Placed {
    pub end: u32,
    pub start: u32,
    pub item: ItemId,
}

impl Placed {
    pub fn new(span: &Range<usize>, item: ItemId) -> Placed {
        Placed { start: span.start as u32, end: span.end as u32, item }
    }
}

/// The stretches of up to `longest` of `length` words.
pub fn spans(length: usize, longest: usize) -> impl Iterator<Item = Range<usize>> {
    (0..length)
        .flat_map(move |start| (start + 1..=length.min(start + longest)).map(move |end| start..end))
}

pub struct Example {
    pub words: Vec<String>,
    pub meaning: Term,
    /// In order.
    pub placed: Vec<Placed>,
    /// The derivations that have the meaning, and all of them.
    pub right: Option<Graph>,
    pub all: Option<Graph>,
}

impl Example {
    /// Its `right` derivations, and if `wants_all` also `all`.
    pub fn parse(
        &self,
        parser: &mut Parser,
        lexicon: &Lexicon,
        wants_all: bool,
    ) -> [Option<Graph>; 2] {
        let columns =
            Lattice::of_columns(self.words.iter().map(|word| (word.as_str(), Vec::new())));
        let edge = |&Placed { start, end, item }: &Placed| Edge {
            start,
            end,
            entry: lexicon.sense_of(item).entry.clone(),
        };
        let goals = parser.grammar().settings.starts.clone();
        let mut parse = parser.parse_lattice(columns.with(self.placed.iter().map(edge)), &goals);
        let all = wants_all.then(|| parse.graph()).flatten();
        parse.narrow_quickly(&self.meaning);
        let right = parse.graph();
        [right, all]
    }
}

/// How often a derivation is expected to use each factor, where its chance is in proportion to the
/// product of their `weights`. This is the inside-outside algorithm. `None` if the sums leave the
/// range of a float.
pub fn expectations(graph: &Graph, weights: &[f64]) -> Option<Vec<f64>> {
    let root = graph.root();
    let mut inside = vec![0.0; root + 1];
    inside[0] = 1.0;
    for branch in &graph.branches {
        inside[branch.node as usize] += weights[branch.factor as usize]
            * inside[branch.left as usize]
            * inside[branch.right as usize];
    }
    if !inside[root].is_normal() {
        return None;
    }
    let mut outside = vec![0.0; root + 1];
    outside[root] = 1.0 / inside[root];
    let mut expected = vec![0.0; weights.len()];
    for branch in graph.branches.iter().rev() {
        let share = outside[branch.node as usize] * weights[branch.factor as usize];
        let [left, right] = [branch.left, branch.right].map(|part| inside[part as usize]);
        outside[branch.left as usize] += share * right;
        outside[branch.right as usize] += share * left;
        expected[branch.factor as usize] += share * left * right;
    }
    Some(expected)
}

#[cfg(test)]
mod tests {
    use super::*;
    use cgc_engine::internal::Branch;

    #[test]
    fn a_factor_is_expected_as_often_as_its_derivations_weigh() {
        let rows = [(1, 0, 0, 1), (1, 0, 0, 2), (2, 1, 1, 0)];
        let branches =
            rows.map(|(node, left, right, factor)| Branch { node, left, right, factor }).into();
        assert_eq!(expectations(&Graph { branches }, &[1.0, 3.0, 1.0]), Some(vec![1.0, 1.5, 0.5]));
    }
}
