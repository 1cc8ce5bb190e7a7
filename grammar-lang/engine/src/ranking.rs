//! The derivations of a forest from the cheapest up, each found only when it is asked for.
//!
//! This is Algorithm 3 of Huang and Chiang (2005). One pass finds the least cost of every node. A
//! node that is asked for more keeps the derivations that it has given, and a heap of candidates:
//! a way, with a rank for each of its two parts. After (way, i, j) the next can only be (way, i,
//! j + 1), (way, i + 1, j) or one that was a candidate already.
//!
//! Ties go by the order of the ways and then by the ranks of the parts. So where all cost the
//! same, the order is that of [`Forest::pick`].

use crate::forest::{Forest, Node, UNIT, Way};
use crate::table::Table;
use cgc_core::internal::weight::Cost;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// What a way adds to the costs of its parts, with the toll of its node.
pub type Price<'a> = &'a dyn Fn(Node, &Way) -> Cost;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Choice {
    cost: Cost,
    way: usize,
    left: usize,
    right: usize,
}

struct Ranked {
    /// Each with its price.
    ways: Vec<(Way, Cost)>,
    found: Vec<Choice>,
    candidates: BinaryHeap<Reverse<Choice>>,
    /// How many of the `found` have had their successors made candidates.
    followed: usize,
}

pub struct Ranking {
    least: Table<Node, Cost>,
    ranked: FxHashMap<Node, Ranked>,
}

impl Ranking {
    /// For the root that `forest` has been settled at.
    pub fn of(forest: &Forest, price: Price) -> Ranking {
        let mut least: Table<Node, Cost> = vec![Cost::ZERO; forest.size()].into();
        for &node in forest.bottom_up() {
            let each = forest
                .ways_of(node)
                .map(|way| price(node, way) + least[way.left] + least[way.right]);
            least[node] = each.min().unwrap_or_default();
        }
        Ranking { least, ranked: FxHashMap::default() }
    }

    /// The cost of derivation number `rank` of `node`, if it has so many.
    pub fn cost(&mut self, forest: &Forest, price: Price, node: Node, rank: usize) -> Option<Cost> {
        match rank {
            0 => Some(self.least[node]),
            _ if node == UNIT => None,
            _ => self.choice(forest, price, node, rank).map(|(choice, _)| choice.cost),
        }
    }

    fn choice(
        &mut self,
        forest: &Forest,
        price: Price,
        node: Node,
        rank: usize,
    ) -> Option<(Choice, Way)> {
        // The forest has no cycles, so nothing asks for this node while it is out of the table.
        let mut ranked =
            self.ranked.remove(&node).unwrap_or_else(|| self.start(forest, price, node));
        while ranked.found.len() <= rank {
            if let Some(&last) = ranked.found.get(ranked.followed) {
                ranked.followed += 1;
                let (way, own) = ranked.ways[last.way];
                // Each pair of ranks is reached by one route: down the left, then along the right.
                let down = (last.right == 0).then_some((last.left + 1, 0));
                for (left, right) in down.into_iter().chain([(last.left, last.right + 1)]) {
                    if let Some(first) = self.cost(forest, price, way.left, left)
                        && let Some(second) = self.cost(forest, price, way.right, right)
                    {
                        ranked.candidates.push(Reverse(Choice {
                            cost: own + first + second,
                            left,
                            right,
                            ..last
                        }));
                    }
                }
            }
            let Some(Reverse(next)) = ranked.candidates.pop() else { break };
            ranked.found.push(next);
        }
        let found = ranked.found.get(rank).map(|&choice| (choice, ranked.ways[choice.way].0));
        self.ranked.insert(node, ranked);
        found
    }

    fn start(&self, forest: &Forest, price: Price, node: Node) -> Ranked {
        let ways: Vec<(Way, Cost)> =
            forest.ways_of(node).map(|way| (*way, price(node, way))).collect();
        let first = |(at, (way, own)): (usize, &(Way, Cost))| {
            let cost = *own + self.least[way.left] + self.least[way.right];
            Reverse(Choice { cost, way: at, left: 0, right: 0 })
        };
        Ranked {
            candidates: ways.iter().enumerate().map(first).collect(),
            ways,
            found: Vec::new(),
            followed: 0,
        }
    }

    /// As [`Forest::pick`], but by cost.
    pub fn pick(
        &mut self,
        forest: &Forest,
        price: Price,
        root: Node,
        rank: usize,
    ) -> Vec<(Node, Way)> {
        let mut picked = Vec::new();
        let mut todo = vec![(root, rank)];
        while let Some((node, rank)) = todo.pop() {
            if node != UNIT
                && let Some((choice, way)) = self.choice(forest, price, node, rank)
            {
                picked.push((node, way));
                todo.extend([(way.right, choice.right), (way.left, choice.left)]);
            }
        }
        picked
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::span::EdgeId;

    #[test]
    fn pairs_come_by_their_sums_and_ties_in_the_forests_order() {
        let mut forest = Forest::default();
        forest.clear();
        let costs = [5, 0, 1, 1, 3];
        let words: Vec<Node> = (0..5).map(|edge| forest.word(EdgeId(edge))).collect();
        let [left, right] = [&words[..2], &words[2..]].map(|some| forest.either(some).unwrap());
        let root = forest.both(left, right);
        assert_eq!(forest.settle(root), 6);
        let price = |_, way: &Way| Cost(way.word().map_or(0, |edge| costs[edge.index()]));
        let mut ranking = Ranking::of(&forest, &price);
        let mut edges = |rank| -> Vec<u32> {
            let picked = ranking.pick(&forest, &price, root, rank);
            picked.iter().filter_map(|(_, way)| Some(way.word()?.0)).collect()
        };
        assert_eq!(
            [0, 1, 2, 3, 4, 5].map(&mut edges),
            [[1, 2], [1, 3], [1, 4], [0, 2], [0, 3], [0, 4]]
        );
        assert_eq!(ranking.cost(&forest, &price, root, 6), None);
    }
}
