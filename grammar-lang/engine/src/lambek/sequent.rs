//! Sequents, whose antecedents are stretches of the sentence, with all their entries, and
//! categories.
//!
//! An antecedent is measured in *cells*: one for each piece of the sentence and one for each
//! category.

use crate::span::Span;
use cgc_core::internal::category::Cat;
use cgc_core::internal::unify::Scoped;
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Words(Span),
    /// A hypothesis or half of a product. If `cut`, the next rule must separate it from the part
    /// before.
    Cat {
        cat: Scoped,
        cut: bool,
    },
}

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
    pub fn cats(&self) -> impl DoubleEndedIterator<Item = Scoped> + '_ {
        cats_of(&self.parts, Scoped { cat: self.goal, base: 0 })
    }
}

/// The categories among `parts`, and then the goal.
pub fn cats_of(parts: &[Part], goal: Scoped) -> impl DoubleEndedIterator<Item = Scoped> + '_ {
    parts
        .iter()
        .filter_map(|part| if let Part::Cat { cat, .. } = part { Some(*cat) } else { None })
        .chain([goal])
}

pub fn cells(parts: &[Part]) -> u32 {
    parts.iter().map(|part| part.cells()).sum()
}

/// The antecedent that has only these words.
pub fn words(span: Span) -> Parts {
    [Part::Words(span)].into_iter().collect()
}

impl Part {
    pub fn cells(self) -> u32 {
        if let Part::Words(span) = self { span.pieces() } else { 1 }
    }

    pub fn is_cut(self) -> bool {
        matches!(self, Part::Cat { cut: true, .. })
    }
}

/// The cells from `from` up to `to`. Slicing makes the cut at the start.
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
                Part::Cat { cat, cut } => Part::Cat { cat, cut: cut && at != from },
            });
        }
        at += part.cells();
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
        Part::Cat { cat: Scoped { cat: Cat(1), base: 0 }, cut }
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
