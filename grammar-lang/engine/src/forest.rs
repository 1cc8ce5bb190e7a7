//! A packed forest: all derivations of a sentence, counted and picked from without being listed.
//!
//! A [`Node`] is a set of partial derivations, and each of its [`Way`]s makes some of them from two
//! other nodes. So a node counts the sum, over its ways, of the product of their parts' counts.
//!
//! The same sums number the derivations. If a node's first way has parts with 2 and 3 derivations
//! and its second way has 4 in all, ranks 0 to 5 take the first way and 6 to 9 the second. Rank 5
//! is then derivation 5 / 3 = 1 on the left with derivation 5 % 3 = 2 on the right.

use crate::span::EdgeId;
use crate::table::{Link, Table, ids};
use cgc_core::internal::weight::Cost;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

ids! {
    /// A set of partial derivations.
    pub struct Node;
    /// A step of a derivation. What it means is up to the engine.
    pub struct StepId;
    struct WayId;
}

/// The node with one derivation, which has no step.
pub const UNIT: Node = Node(0);

/// What a way adds to the derivations of its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    /// Nothing: it only groups them.
    Group,
    Step(StepId),
    Word(EdgeId),
}

/// A [`Label`] in four bytes.
///
/// ```text
/// 0sss…s   a step
/// 0111…1   a group
/// 1eee…e   the word on an edge
/// ```
#[derive(Clone, Copy, Debug)]
struct PackedLabel(u32);

impl PackedLabel {
    const WORD: u32 = 1 << 31;
    const GROUP: u32 = Self::WORD - 1;

    #[inline]
    fn new(label: Label) -> PackedLabel {
        let packed = PackedLabel(match label {
            Label::Group => Self::GROUP,
            Label::Step(step) => step.0,
            Label::Word(edge) => Self::WORD | edge.0,
        });
        debug_assert_eq!(packed.get(), label);
        packed
    }

    #[inline]
    fn get(self) -> Label {
        match self.0 {
            ..Self::GROUP => Label::Step(StepId(self.0)),
            Self::GROUP => Label::Group,
            Self::WORD.. => Label::Word(EdgeId(self.0 - Self::WORD)),
        }
    }
}

/// One way to make a node: a label, with any derivation of `left` and any of `right`.
#[derive(Clone, Copy, Debug)]
pub struct Way {
    pub left: Node,
    pub right: Node,
    label: PackedLabel,
    next: Link<WayId>,
}

const _: () = assert!(size_of::<Way>() == 16);

impl Way {
    #[inline]
    pub fn label(&self) -> Label {
        self.label.get()
    }

    #[inline]
    pub fn word(&self) -> Option<EdgeId> {
        if let Label::Word(edge) = self.label() { Some(edge) } else { None }
    }

    #[inline]
    pub fn step(&self) -> Option<StepId> {
        if let Label::Step(step) = self.label() { Some(step) } else { None }
    }
}

/// It has no cycles, and every node that a way names has a derivation.
#[derive(Default)]
pub struct Forest {
    /// The ways of each node, the newest first.
    first: Table<Node, Link<WayId>>,
    ways: Table<WayId, Way>,
    /// What some nodes add to the cost of their derivations.
    tolls: FxHashMap<Node, Cost>,
    /// Derivations of each node under the root, stopping at the largest `u128`; zero elsewhere.
    counts: Table<Node, u128>,
    /// The nodes under the root, each after its parts.
    order: Vec<Node>,
    /// The nodes that wait for a part to be counted, each with its way in hand and its sum so far.
    stack: Vec<(Node, Link<WayId>, u128)>,
}

impl Forest {
    /// Leaves only [`UNIT`]. A new forest needs this too.
    pub fn clear(&mut self) {
        self.first.clear();
        self.ways.clear();
        self.order.clear();
        self.tolls.clear();
        let unit = self.node();
        debug_assert_eq!(unit, UNIT);
    }

    /// A node that has no way yet.
    #[inline]
    pub fn node(&mut self) -> Node {
        self.first.push(Link::NONE)
    }

    #[inline]
    pub fn add(&mut self, node: Node, left: Node, right: Node, label: Label) {
        debug_assert!(node != UNIT, "the unit has no ways");
        debug_assert!(node != left && node != right, "a node is a part of itself");
        debug_assert!(left.max(right) < self.first.next_id(), "a part is of an earlier forest");
        let next = self.first[node].prepend(self.ways.next_id());
        self.ways.push(Way { left, right, label: PackedLabel::new(label), next });
    }

    /// Gives `node` all the derivations of `other`.
    #[inline]
    pub fn include(&mut self, node: Node, other: Node) {
        self.add(node, other, UNIT, Label::Group);
    }

    /// A node with this one way.
    #[inline]
    pub fn single(&mut self, left: Node, right: Node, label: Label) -> Node {
        let node = self.node();
        self.add(node, left, right, label);
        node
    }

    pub fn step(&mut self, left: Node, right: Node, step: StepId) -> Node {
        self.single(left, right, Label::Step(step))
    }

    pub fn word(&mut self, edge: EdgeId) -> Node {
        self.single(UNIT, UNIT, Label::Word(edge))
    }

    /// Any derivation of `left` with any of `right`.
    pub fn both(&mut self, left: Node, right: Node) -> Node {
        match (left, right) {
            (UNIT, only) | (only, UNIT) => only,
            _ => self.single(left, right, Label::Group),
        }
    }

    /// The derivations of `node`, each at `cost` more.
    pub fn with_toll(&mut self, node: Node, cost: Cost) -> Node {
        if cost == Cost::ZERO {
            return node;
        }
        let tolled = self.single(node, UNIT, Label::Group);
        self.tolls.insert(tolled, cost);
        tolled
    }

    #[inline]
    pub fn toll(&self, node: Node) -> Cost {
        if self.tolls.is_empty() {
            Cost::ZERO
        } else {
            self.tolls.get(&node).copied().unwrap_or_default()
        }
    }

    /// The union of `nodes` in their order, if there are any.
    pub fn either(&mut self, nodes: &[Node]) -> Option<Node> {
        if nodes.len() < 2 {
            return nodes.first().copied();
        }
        let union = self.node();
        nodes.iter().rev().for_each(|&node| self.include(union, node));
        Some(union)
    }

    pub fn ways_of(&self, node: Node) -> impl Iterator<Item = &Way> {
        let follow = |link| self.ways.follow(link).map(|(_, way)| way);
        std::iter::successors(follow(self.first[node]), move |way| follow(way.next))
    }

    /// Counts the derivations under `root`, which the methods below then speak of.
    pub fn settle(&mut self, root: Node) -> u128 {
        let Forest { first, ways, counts, order, stack, .. } = self;
        counts.clear();
        counts.grow(first.len(), 0);
        counts[UNIT] = 1;
        order.clear();
        // Depth first, on a stack of its own, as a forest can be deeper than a thread's stack
        // allows.
        let mut node = root;
        let mut at = first[root];
        let mut sum = 0u128;
        while counts[root] == 0 {
            let Some((_, way)) = ways.follow(at) else {
                debug_assert!(sum > 0, "a node has no derivation");
                // Zero would mean that the node is still to be counted.
                counts[node] = sum.max(1);
                order.push(node);
                (node, at, sum) = stack.pop().unwrap_or((UNIT, Link::NONE, 0));
                continue;
            };
            let left = counts[way.left];
            let right = counts[way.right];
            if (left == 0) | (right == 0) {
                debug_assert!(stack.len() < first.len(), "the forest has a cycle");
                stack.push((node, at, sum));
                node = if left == 0 { way.left } else { way.right };
                at = first[node];
                sum = 0;
            } else {
                at = way.next;
                sum = sum.saturating_add(saturating_product(left, right));
            }
        }
        counts[root]
    }

    /// The derivations of a node under the root, stopping at the largest `u128`.
    pub fn count(&self, node: Node) -> u128 {
        self.counts[node]
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.first.len()
    }

    /// The nodes under the root, each after its parts.
    pub fn bottom_up(&self) -> &[Node] {
        &self.order
    }

    /// The exact number of derivations.
    pub fn total(&self, root: Node) -> BigUint {
        if self.counts[root] < u128::MAX {
            return self.counts[root].into();
        }
        let mut exact: Table<Node, BigUint> = vec![BigUint::ZERO; self.size()].into();
        exact[UNIT] = 1u8.into();
        for &node in &self.order {
            exact[node] = self.ways_of(node).map(|way| &exact[way.left] * &exact[way.right]).sum();
        }
        std::mem::take(&mut exact[root])
    }

    /// Every way that some derivation takes.
    pub fn used(&self) -> impl Iterator<Item = &Way> {
        self.order.iter().flat_map(|&node| self.ways_of(node))
    }

    /// Derivation number `rank`: its nodes with their ways, each before its left and then its right
    /// part.
    pub fn pick(&self, root: Node, rank: u128) -> Vec<(Node, Way)> {
        debug_assert!(root == UNIT || rank < self.counts[root], "no derivation has this rank");
        let mut picked = Vec::new();
        let mut todo = vec![(root, rank)];
        while let Some((node, mut rank)) = todo.pop() {
            for way in self.ways_of(node) {
                let right = self.counts[way.right];
                let count = self.counts[way.left].saturating_mul(right);
                if rank < count {
                    picked.push((node, *way));
                    todo.extend([(way.right, rank % right), (way.left, rank / right)]);
                    break;
                }
                rank -= count;
            }
        }
        picked
    }
}

#[inline]
fn saturating_product(a: u128, b: u128) -> u128 {
    // Most counts fit 64 bits, and then one instruction multiplies them without overflow.
    let narrow = (a | b) >> 64 == 0;
    if narrow { u128::from(a as u64) * u128::from(b as u64) } else { a.saturating_mul(b) }
}

#[cfg(test)]
mod tests;
