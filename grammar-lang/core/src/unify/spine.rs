//! A category taken apart into its target and its arguments, which is how sets and stacks are seen.

use super::Scoped;
use crate::category::{Cat, Categories, Mode, Node, Side, has};
use crate::limits;
use smallvec::SmallVec;

/// A slash with what it takes. A variable over modes is in the scope of `cat`.
#[derive(Clone, Copy, Debug)]
pub struct Argument {
    pub cat: Scoped,
    pub side: Side,
    pub mode: Mode,
}

impl Argument {
    #[inline]
    pub fn is_stack(&self) -> bool {
        self.mode.is(Mode::STACK)
    }

    #[inline]
    pub fn may_stand(&self, side: Side) -> bool {
        self.side == side || self.mode.is(Mode::UNDIRECTED)
    }
}

#[derive(Debug)]
pub struct Spine {
    pub target: Scoped,
    /// The innermost first, so the next to be taken is the last.
    pub arguments: SmallVec<[Argument; 6]>,
}

/// The derived one would copy the arguments one by one.
impl Clone for Spine {
    #[inline]
    fn clone(&self) -> Spine {
        Spine { target: self.target, arguments: SmallVec::from_slice(&self.arguments) }
    }
}

impl Spine {
    /// `whole` as it is written, without a look at any binding.
    #[inline(always)]
    pub fn of(cats: &Categories, whole: Scoped) -> Spine {
        let mut spine = Spine { target: whole, arguments: SmallVec::new() };
        if cats.functor(whole.cat).is_some() {
            spine.unwind(cats);
        }
        spine
    }

    fn unwind(&mut self, cats: &Categories) {
        while let Some(f) = cats.functor(self.target.cat) {
            let cat = self.target.part(f.arg);
            self.arguments.push(Argument { cat, side: f.side, mode: f.mode });
            self.target.cat = f.result;
        }
        self.arguments.reverse();
    }

    /// How many arguments could be taken next: none, one, or the members of a set.
    pub fn choices(&self) -> usize {
        let outer = self.arguments.iter().rev();
        match self.arguments.last() {
            Some(last) if !last.is_stack() => {
                let grouped = outer.take_while(|argument| argument.mode.is(Mode::GROUPED)).count();
                // A repair that drops the innermost member leaves a set without its end.
                self.arguments.len().min(1 + grouped)
            }
            _ => 0,
        }
    }

    /// Takes out one of the [`choices`](Self::choices), counted from the outside.
    pub fn take(&mut self, depth: usize) -> Argument {
        debug_assert!(depth < self.choices());
        let at = self.arguments.len() - 1 - depth;
        let taken = self.arguments.remove(at);
        // The innermost member ends its set. Without it, the one before it does.
        if depth > 0 && !taken.mode.is(Mode::GROUPED) {
            self.arguments[at].mode = self.arguments[at].mode.with(Mode::GROUPED, false);
        }
        Argument { mode: taken.mode.with(Mode::GROUPED, false), ..taken }
    }

    /// The arguments outside any `$`.
    pub fn fixed(&self) -> usize {
        self.arguments.iter().rev().take_while(|argument| !argument.is_stack()).count()
    }
}

/// The order in which a functor's arguments were taken, where that may not be the written one.
///
/// For each argument in turn it has the depth that it was [taken](Spine::take) at, and how that
/// argument's own arguments were ordered. Taking `b` and then `a` from `s/{a, b}` is `[1, 0]`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Reordering {
    /// How many arguments have been taken.
    taken: usize,
    /// Only those that were not simply next, each with its place among the taken.
    moved: Vec<(usize, usize, Reordering)>,
}

impl Reordering {
    #[inline]
    pub fn push(&mut self, depth: usize, inner: Reordering) {
        if depth > 0 || !inner.is_identity() {
            self.moved.push((self.taken, depth, inner));
        }
        self.taken += 1;
    }

    #[inline]
    pub fn is_identity(&self) -> bool {
        self.moved.is_empty()
    }

    /// For each argument in the new order, as far as anything moves: its written place, and its
    /// own reordering if it has one.
    pub fn places(&self) -> Vec<(usize, Option<&Reordering>)> {
        let count = self.moved.iter().map(|(at, depth, _)| at + depth + 1).max().unwrap_or(0);
        let mut left: Vec<usize> = (0..count).collect();
        let place = |at| match self.moved.iter().find(|(moved, ..)| *moved == at) {
            Some((_, depth, inner)) => (left.remove(*depth), Some(inner)),
            None => (left.remove(0), None),
        };
        (0..count).map(place).collect()
    }
}

/// A `$` or a set where the unifier cannot have one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Misplaced {
    /// Nothing would tell where one ends and the other starts.
    TwoStacks,
    StackAfterVariable,
    LargeSet,
    /// No source text gives this.
    Malformed,
}

pub fn misplaced(cats: &Categories, cat: Cat) -> Option<Misplaced> {
    if !cats.has(cat, has::FREE_ORDER) {
        return None;
    }
    let mut found = None;
    cats.walk(cat, &mut |part| {
        let Some(f) = cats.functor(part) else { return };
        let is_stack = f.mode.is(Mode::STACK);
        let has_partner = cats.next_arguments(f.result).next().is_some();
        let faults = [
            (is_stack && cats.stack(f).is_none(), Misplaced::Malformed),
            (f.mode.is(Mode::GROUPED) && (is_stack || !has_partner), Misplaced::Malformed),
            (cats.next_arguments(part).count() > limits::SET_MEMBERS, Misplaced::LargeSet),
            (
                is_stack && cats.spine(f.result).any(|g| g.mode.is(Mode::STACK)),
                Misplaced::TwoStacks,
            ),
            (
                is_stack && matches!(cats.node(cats.target(part)), Node::Var(_)),
                Misplaced::StackAfterVariable,
            ),
        ];
        found = found.or(faults.into_iter().find(|(holds, _)| *holds).map(|(_, fault)| fault));
    });
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn depths_become_written_places() {
        let places = |depths: &[usize]| {
            let mut order = Reordering::default();
            depths.iter().for_each(|&depth| order.push(depth, Reordering::default()));
            order.places().into_iter().map(|(place, _)| place).collect::<Vec<_>>()
        };
        assert_eq!(places(&[0, 0]), []);
        assert_eq!(places(&[2]), [2, 0, 1]);
        assert_eq!(places(&[0, 1, 1, 0]), [0, 2, 3, 1]);
    }
}
