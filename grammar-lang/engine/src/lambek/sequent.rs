//! Sequents, whose antecedents are stretches of the sentence, with all their entries, and
//! categories.
//!
//! An antecedent is measured in *cells*: one for each piece of the sentence and one for each
//! category.

use crate::span::Span;
use cgc_core::internal::category::{Cat, Categories, has};
use cgc_core::internal::unify::{Numbering, Scoped, Unifier};
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Words(Span),
    /// A hypothesis or half of a product. If `cut`, the next rule must separate it from the part
    /// before.
    Cat {
        cat: Scoped,
        cut: bool,
        /// The number of its [tie](super::links::Tie).
        tie: u16,
    },
    /// A hypothesis that may stand anywhere. These come last. It is as old as the youngest tie before it.
    Gap {
        cat: Scoped,
        born: u16,
    },
}

/// A set of the gaps of an antecedent, by their places.
pub type Gaps = u32;

pub type Parts = SmallVec<[Part; 6]>;

const _: () = assert!(size_of::<Part>() == 12);

/// Its categories share one numbering of variables, so that equal problems are equal keys.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Sequent {
    pub parts: Parts,
    /// An atom or a product.
    pub goal: Cat,
    /// The next product that is taken apart must reach past this cell.
    pub floor: u32,
}

impl Sequent {
    pub fn cats(&self) -> impl DoubleEndedIterator<Item = Scoped> + Clone + '_ {
        cats_of(&self.parts, Scoped { cat: self.goal, base: 0 })
    }
}

/// The categories among `parts`, and then the goal.
pub fn cats_of(
    parts: &[Part],
    goal: Scoped,
) -> impl DoubleEndedIterator<Item = Scoped> + Clone + '_ {
    parts
        .iter()
        .filter_map(|part| {
            if let Part::Cat { cat, .. } | Part::Gap { cat, .. } = part { Some(*cat) } else { None }
        })
        .chain([goal])
}

pub fn cells(parts: &[Part]) -> u32 {
    parts.iter().map(|part| part.cells()).sum()
}

#[inline]
pub fn gaps(parts: &[Part]) -> &[Part] {
    let count = parts.iter().rev().take_while(|part| matches!(part, Part::Gap { .. })).count();
    &parts[parts.len() - count..]
}

/// `parts`, with the `chosen` gaps of `all`.
#[inline]
pub fn with_gaps(mut parts: Parts, all: &[Part], chosen: Gaps) -> Parts {
    parts.extend(
        gaps(all)
            .iter()
            .zip(0..)
            .filter(|(_, number)| chosen >> number & 1 == 1)
            .map(|(gap, _)| *gap),
    );
    parts
}

/// What proofs have made of the feature variables of `all`: the product of those categories, in order,
/// after one that stands for nothing. Without variables it is only that.
pub fn answer_of(
    cats: &mut Categories,
    unifier: &Unifier,
    all: impl Iterator<Item = Scoped> + Clone,
) -> Cat {
    let is_open = all.clone().any(|cat| cats.has(cat.cat, has::FEATURE_VARIABLE));
    let mut numbering = Numbering::new();
    all.filter(|_| is_open).fold(Cat::COORDINATOR, |answer, cat| {
        let cat = unifier.resolve(cats, cat, &mut numbering);
        cats.product(answer, cat)
    })
}

/// Carries what an [answer](answer_of) has bound back into the variables of `all`.
#[inline]
pub fn bind_to_answer(
    cats: &Categories,
    unifier: &mut Unifier,
    all: impl DoubleEndedIterator<Item = Scoped>,
    answer: Cat,
) {
    let mut rest = unifier.scope(cats, answer);
    for cat in all.rev() {
        let Some((before, last)) = cats.parts(rest.cat) else { break };
        unifier.unify(cats, cat, rest.part(last));
        rest = rest.part(before);
    }
}

/// The antecedent that has only these words.
pub fn words(span: Span) -> Parts {
    [Part::Words(span)].into_iter().collect()
}

impl Part {
    pub fn cells(self) -> u32 {
        match self {
            Part::Words(span) => span.pieces(),
            Part::Cat { .. } => 1,
            Part::Gap { .. } => 0,
        }
    }

    pub fn is_cut(self) -> bool {
        matches!(self, Part::Cat { cut: true, .. })
    }
}

/// The cells from `from` up to `to`. Slicing makes the cut at the start.
#[inline]
pub fn slice(parts: &[Part], from: u32, to: u32) -> Parts {
    debug_assert!(from <= to && to <= cells(parts));
    let mut sliced = Parts::new();
    let mut at = 0;
    for &part in parts {
        let first = from.max(at);
        let last = to.min(at + part.cells());
        if first < last {
            sliced.push(match part {
                Part::Words(Span { start, .. }) => Part::Words(Span {
                    start: start.after(first - at),
                    end: start.after(last - at),
                }),
                Part::Cat { cat, cut, tie } => Part::Cat { cat, cut: cut && at != from, tie },
                Part::Gap { .. } => unreachable!("a gap has no cell"),
            });
        }
        at += part.cells();
        if at >= to {
            break;
        }
    }
    sliced
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::span::Position;

    fn pieces(start: u32, end: u32) -> Part {
        Part::Words(Span { start: Position(start), end: Position(end) })
    }

    fn half(cut: bool) -> Part {
        Part::Cat { cat: Scoped { cat: Cat(1), base: 0 }, cut, tie: 0 }
    }

    #[test]
    fn a_slice_counts_cells_and_cuts_only_at_its_start() {
        let parts = [pieces(4, 7), half(false), half(true), pieces(9, 11)];
        assert_eq!(cells(&parts), 7);
        assert_eq!(slice(&parts, 1, 5)[..], [pieces(5, 7), half(false), half(true)]);
        assert_eq!(slice(&parts, 4, 6)[..], [half(false), pieces(9, 10)]);
        assert_eq!(slice(&parts, 2, 2)[..], []);
    }
}
