//! Antecedents: stretches of the sentence, with all their entries, and categories between them.

use cgc_core::unify::Scoped;
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Words(u32, u32),
    /// A hypothesis or half of a product. If `cut`, the next rule must separate it from the part before.
    Cat {
        cat: Scoped,
        cut: bool,
    },
}

pub type Parts = SmallVec<[Part; 6]>;

impl Part {
    /// A cell is one piece of the sentence or one category.
    pub fn cells(self) -> u32 {
        if let Part::Words(start, end) = self { end - start } else { 1 }
    }

    pub fn is_cut(self) -> bool {
        matches!(self, Part::Cat { cut: true, .. })
    }
}

/// The cells from `from` up to `to`. Slicing makes the cut at the start.
pub fn slice(parts: &[Part], from: u32, to: u32) -> Parts {
    let (mut sliced, mut at) = (Parts::new(), 0);
    for &part in parts {
        let (first, last) = (from.max(at), to.min(at + part.cells()));
        if first < last {
            sliced.push(match part {
                Part::Words(start, _) => Part::Words(start + first - at, start + last - at),
                Part::Cat { cat, cut } => Part::Cat { cat, cut: cut && at != from },
            });
        }
        at += part.cells();
    }
    sliced
}
