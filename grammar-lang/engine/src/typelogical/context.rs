//! The words and hypotheses that a proof may use, and those that it has used.

use super::points::Points;
use crate::budget::{Metered, Stop};
use cgc_core::internal::category::Side;
use cgc_core::internal::limits;
use cgc_core::internal::unify::Scoped;
use smallvec::SmallVec;

/// Sets of the pieces of the sentence, and of the slots of hypotheses.
pub type Words = u128;
pub type Slots = u32;

const _: () = assert!(limits::REORDERED_LENGTH <= Words::BITS as usize);

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Formula {
    pub cat: Scoped,
    pub at: Points,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Hypothesis {
    pub formula: Formula,
    /// The words of the quantifier or the product whose place it has, under a fixed order.
    pub stands_for: Words,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Used {
    pub words: Words,
    pub slots: Slots,
}

/// What a proof may use, and what of that it must.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Context {
    pub words: Words,
    pub hypotheses: SmallVec<[Option<Hypothesis>; 2]>,
    pub needs: Used,
    /// The halves of products that have just been taken apart. No one premise may have both of a pair.
    pub apart: SmallVec<[Slots; 2]>,
    /// Products that do not depend on each other are taken apart in order, and this is the last.
    pub floor: usize,
}

pub fn beyond(words: Words, side: Side) -> Words {
    match side {
        _ if words == 0 => Words::MAX,
        Side::Left => (1 << words.trailing_zeros()) - 1,
        Side::Right => !(Words::MAX >> words.leading_zeros()),
    }
}

pub fn is_unbroken(words: Words) -> bool {
    words == 0 || words.count_ones() + words.leading_zeros() + words.trailing_zeros() == Words::BITS
}

impl Used {
    pub fn and(self, other: Used) -> Used {
        Used { words: self.words | other.words, slots: self.slots | other.slots }
    }

    pub fn without(self, other: Used) -> Used {
        Used { words: self.words & !other.words, slots: self.slots & !other.slots }
    }
}

impl Context {
    /// Gives the slot of `hypothesis`, which must be used.
    pub fn assume(&mut self, hypothesis: Hypothesis) -> Metered<u32> {
        let slot = self.hypotheses.iter().take_while(|own| own.is_some()).count();
        if slot == self.hypotheses.len() {
            self.hypotheses.push(None);
        }
        self.hypotheses[slot] = Some(hypothesis);
        self.needs.slots |= (1 as Slots).checked_shl(slot as u32).ok_or(Stop::Size)?;
        Ok(slot as u32)
    }

    /// What is left after `used`. It needs nothing.
    pub fn after(&self, used: Used) -> Context {
        let free = self
            .hypotheses
            .iter()
            .zip(0..)
            .map(|(own, slot)| own.clone().filter(|_| used.slots >> slot & 1 == 0));
        let mut hypotheses: SmallVec<_> = free.collect();
        while hypotheses.last().is_some_and(Option::is_none) {
            hypotheses.pop();
        }
        Context { words: self.words & !used.words, hypotheses, ..Context::default() }
    }

    /// The words of the sentence that `used` takes the place of.
    pub fn cover(&self, used: Used) -> Words {
        let own = self.hypotheses.iter().zip(0..).filter(|(_, slot)| used.slots >> slot & 1 == 1);
        own.flat_map(|(hypothesis, _)| hypothesis)
            .fold(used.words, |all, each| all | each.stands_for)
    }

    pub fn cats(&self, goal: &Formula) -> SmallVec<[Scoped; 8]> {
        self.hypotheses.iter().flatten().map(|own| own.formula.cat).chain([goal.cat]).collect()
    }
}
