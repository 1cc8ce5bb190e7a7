//! A packed forest: all derivations of a sentence, counted and picked from without being listed.

use num_bigint::BigUint;

/// A set of partial derivations.
pub type Node = u32;

/// The node with one derivation, which has no step.
pub const UNIT: Node = 0;
/// The end of a linked list.
pub const NONE: u32 = u32::MAX;
/// The step of an alternative that only groups others.
pub const NO_STEP: u32 = WORD - 1;
/// Marks a step as the use of a word. Its other bits are the edge of the lattice.
pub const WORD: u32 = 1 << 31;

/// One way to make a node: a step, with any derivation of `left` and any of `right`.
#[derive(Clone, Copy, Debug)]
pub struct Way {
    pub left: Node,
    pub right: Node,
    /// Its meaning belongs to the engine.
    pub step: u32,
    next: u32,
}

impl Way {
    pub fn word(&self) -> Option<u32> {
        (self.step & WORD != 0).then_some(self.step & !WORD)
    }
}

/// It has no cycles, and every node that a way names has a derivation.
#[derive(Default)]
pub struct Forest {
    first: Vec<u32>,
    ways: Vec<Way>,
    /// Derivations of each node under the root, stopping at the largest `u128`; zero elsewhere.
    counts: Vec<u128>,
    /// The nodes under the root, each after its parts.
    order: Vec<Node>,
    stack: Vec<(Node, u32, u128)>,
}

impl Forest {
    pub fn clear(&mut self) {
        self.first.clear();
        self.first.push(NONE);
        self.ways.clear();
        self.order.clear();
    }

    #[inline]
    pub fn node(&mut self) -> Node {
        self.first.push(NONE);
        self.first.len() as u32 - 1
    }

    #[inline]
    pub fn add(&mut self, node: Node, left: Node, right: Node, step: u32) {
        let next = std::mem::replace(&mut self.first[node as usize], self.ways.len() as u32);
        self.ways.push(Way { left, right, step, next });
    }

    /// A node with this one way.
    pub fn step(&mut self, left: Node, right: Node, step: u32) -> Node {
        let node = self.node();
        self.add(node, left, right, step);
        node
    }

    pub fn both(&mut self, left: Node, right: Node) -> Node {
        match (left, right) {
            (UNIT, only) | (only, UNIT) => only,
            _ => self.step(left, right, NO_STEP),
        }
    }

    /// The union of `nodes`, if there are any.
    pub fn either(&mut self, nodes: &[Node]) -> Option<Node> {
        if nodes.len() < 2 {
            return nodes.first().copied();
        }
        let union = self.node();
        nodes.iter().rev().for_each(|&node| self.add(union, node, UNIT, NO_STEP));
        Some(union)
    }

    pub fn ways_of(&self, node: Node) -> impl Iterator<Item = &Way> {
        std::iter::successors(self.ways.get(self.first[node as usize] as usize), |way| {
            self.ways.get(way.next as usize)
        })
    }

    /// Counts the derivations under `root`, which the methods below then speak of.
    pub fn settle(&mut self, root: Node) -> u128 {
        let Forest { first, ways, counts, order, stack } = self;
        counts.clear();
        counts.resize(first.len(), 0);
        counts[UNIT as usize] = 1;
        order.clear();
        let (mut node, mut at, mut sum) = (root, first[root as usize], 0u128);
        while counts[root as usize] == 0 {
            let Some(way) = ways.get(at as usize) else {
                counts[node as usize] = sum.max(1);
                order.push(node);
                (node, at, sum) = stack.pop().unwrap_or_default();
                continue;
            };
            let (left, right) = (counts[way.left as usize], counts[way.right as usize]);
            if (left == 0) | (right == 0) {
                stack.push((node, at, sum));
                node = if left == 0 { way.left } else { way.right };
                (at, sum) = (first[node as usize], 0);
            } else {
                let narrow = (left | right) >> 64 == 0;
                let product = if narrow {
                    u128::from(left as u64) * u128::from(right as u64)
                } else {
                    left.saturating_mul(right)
                };
                (at, sum) = (way.next, sum.saturating_add(product));
            }
        }
        counts[root as usize]
    }

    /// The derivations of a node under the root, stopping at the largest `u128`.
    pub fn count(&self, node: Node) -> u128 {
        self.counts[node as usize]
    }

    pub fn size(&self) -> usize {
        self.first.len()
    }

    /// The nodes under the root, each after its parts.
    pub fn bottom_up(&self) -> &[Node] {
        &self.order
    }

    /// The exact number of derivations, in decimal.
    pub fn total(&self, root: Node) -> String {
        if self.counts[root as usize] < u128::MAX {
            return self.counts[root as usize].to_string();
        }
        let mut exact = vec![BigUint::ZERO; self.first.len()];
        exact[UNIT as usize] = 1u8.into();
        for &node in &self.order {
            exact[node as usize] = self
                .ways_of(node)
                .map(|way| &exact[way.left as usize] * &exact[way.right as usize])
                .sum();
        }
        exact[root as usize].to_string()
    }

    /// Every way that some derivation takes.
    pub fn used(&self) -> impl Iterator<Item = &Way> {
        self.order.iter().flat_map(|&node| self.ways_of(node))
    }

    /// Derivation number `rank`: its nodes with their ways, each before its left and then its right part.
    pub fn pick(&self, root: Node, rank: u128) -> Vec<(Node, Way)> {
        let (mut picked, mut todo) = (Vec::new(), vec![(root, rank)]);
        while let Some((node, mut rank)) = todo.pop() {
            for way in self.ways_of(node) {
                let right = self.counts[way.right as usize];
                let count = self.counts[way.left as usize].saturating_mul(right);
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
