//! The packed chart of all phrases that can be part of a meaning.
//!
//! Words have no positions yet, so an item is a sign alone, and holds every way to say it. Items are
//! made in order of their shortest phrase. After round `n`, each sentence of `n` words is in the chart.
//! A word without a meaning only adds a way to an item that is there, and so does another order of
//! modifiers under `equivalence logical`. The chart may then have cycles.

use super::Mask;
use super::fit::Fit;
use super::signs::{Made, Sign, Signs};
use crate::budget::Metered;
use crate::table::{Table, ids};
use cgc_core::internal::category::Cat;
use cgc_core::internal::weight::Cost;
use rustc_hash::FxHashMap;

/// Once there is a sentence, the search goes on for so many times the steps that it took, and some more.
const PATIENCE: (u64, u64) = (8, 2_000_000);

/// The phrases of one category and length in a [narrow](Breadth::Narrow) chart.
const BEAM: usize = 6;

ids! {
    pub struct ItemId;
}

impl ItemId {
    /// It has a way for each item that is a sentence.
    pub const ROOT: ItemId = ItemId(0);
}

#[derive(Clone, Copy)]
pub enum Parts {
    /// The number of a word, and its pieces.
    Word(u32, usize),
    One(ItemId),
    Two(ItemId, ItemId),
}

#[derive(Clone, Copy)]
pub struct Way {
    pub item: ItemId,
    pub parts: Parts,
    pub cost: Cost,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Phrase,
    Coordinator,
    Waiting,
}

/// An item as the inner loop sees it.
#[derive(Clone, Copy)]
struct Entry {
    mask: Mask,
    fit: Fit,
    role: Role,
    item: ItemId,
}

/// Which steps a chart takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Breadth {
    All,
    /// None that joins [strangers](Fit::is_stranger_to), so it may miss sentences.
    Connected,
    /// Only a few phrases of each category and length are kept. Twenty modifiers of one noun have a
    /// million subsets, and any few of them lead to the whole.
    Narrow,
}

pub struct Chart {
    breadth: Breadth,
    /// The root has none.
    pub signs: Table<ItemId, Option<Sign>>,
    numbers: FxHashMap<Sign, ItemId>,
    /// The first way of each item comes after those of its parts.
    pub ways: Vec<Way>,
    /// By the words of their shortest phrase.
    rounds: Vec<Vec<Entry>>,
    /// How many phrases of each category a narrow chart has made in this round.
    crowds: FxHashMap<Cat, usize>,
    pub has_sentence: bool,
}

impl Chart {
    /// The chart, and the length up to which it is complete if it is not so for all.
    pub fn fill(
        signs: &mut Signs,
        words: &[(Sign, Parts, Cost)],
        longest: usize,
        breadth: Breadth,
    ) -> (Chart, Option<usize>) {
        let mut chart = Chart {
            breadth,
            signs: vec![None].into(),
            numbers: FxHashMap::default(),
            ways: Vec::new(),
            rounds: vec![Vec::new()],
            crowds: FxHashMap::default(),
            has_sentence: false,
        };
        let pieces = |parts| if let Parts::Word(_, pieces) = parts { pieces } else { 0 };
        let mut last_new = words.iter().map(|&(_, parts, _)| pieces(parts)).max().unwrap_or(0);
        let budget = signs.search.meter.left();
        for length in 1..=longest {
            if length > 2 * last_new {
                return (chart, None);
            }
            let had_sentence = chart.has_sentence;
            chart.rounds.push(Vec::new());
            chart.crowds.clear();
            for &(sign, parts, cost) in
                words.iter().filter(|(_, parts, _)| pieces(*parts) == length)
            {
                chart.add(signs, sign, parts, cost);
            }
            if chart.combine(signs, length).and_then(|()| chart.change(signs, length)).is_err() {
                return (chart, Some(length - 1));
            }
            if !chart.rounds[length].is_empty() {
                last_new = last_new.max(length);
            }
            if chart.has_sentence && !had_sentence {
                let left = signs.search.meter.left();
                signs.search.meter.refill(left.min((budget - left) * PATIENCE.0 + PATIENCE.1));
            }
        }
        (chart, Some(longest))
    }

    fn add(&mut self, signs: &mut Signs, sign: Sign, parts: Parts, cost: Cost) {
        if self.breadth == Breadth::Narrow
            && matches!(parts, Parts::Two(..))
            && !self.numbers.contains_key(&sign)
        {
            let crowd = self.crowds.entry(sign.cat).or_default();
            *crowd += 1;
            if *crowd > BEAM {
                return;
            }
        }
        let next = self.signs.next_id();
        let item = *self.numbers.entry(sign).or_insert(next);
        self.ways.push(Way { item, parts, cost });
        if item != next {
            return;
        }
        self.signs.push(Some(sign));
        let role = match signs.search.cats.is_coordinator(sign.cat) {
            true => Role::Coordinator,
            false if sign.is_waiting() => Role::Waiting,
            false => Role::Phrase,
        };
        let entry = Entry { mask: sign.mask, fit: signs.fit(sign.cat), role, item };
        self.rounds.last_mut().expect("a round has begun").push(entry);
        if let Some(cost) = signs.goal_cost(sign) {
            self.ways.push(Way { item: ItemId::ROOT, parts: Parts::One(item), cost });
            self.has_sentence = true;
        }
    }

    fn sign(&self, item: ItemId) -> Sign {
        self.signs[item].expect("the root is no part")
    }

    /// Tries each two items whose shortest phrases have `length` words together.
    fn combine(&mut self, signs: &mut Signs, length: usize) -> Metered {
        let mut made = Made::new();
        let mut partners = Vec::new();
        let is_connected = self.breadth == Breadth::Connected;
        for first in 1..length {
            for at in 0..self.rounds[first].len() {
                let left = self.rounds[first][at];
                let may_meet = |right: &&Entry| {
                    !left.mask.meets(right.mask)
                        && match (left.role, right.role) {
                            (Role::Phrase, Role::Phrase) => {
                                left.fit.meets(&right.fit)
                                    && !(is_connected && left.fit.is_stranger_to(&right.fit))
                            }
                            (Role::Phrase, Role::Waiting) => left.fit.is_like(&right.fit),
                            roles => roles == (Role::Coordinator, Role::Phrase),
                        }
                };
                let others = &self.rounds[length - first];
                partners.extend(others.iter().filter(may_meet).copied());
                signs.search.meter.spend(others.len() / 8 + 2 * partners.len())?;
                for Entry { item: right, fit, role, .. } in partners.drain(..) {
                    let are_phrases = (left.role, role) == (Role::Phrase, Role::Phrase);
                    if are_phrases && !signs.may_join(&left.fit, &fit)? {
                        continue;
                    }
                    signs.binary(self.sign(left.item), self.sign(right), &mut made)?;
                    signs.search.meter.spend(8 * made.len())?;
                    for (sign, cost) in made.drain(..) {
                        self.add(signs, sign, Parts::Two(left.item, right), cost);
                    }
                }
            }
        }
        Ok(())
    }

    /// Applies the rules with one premise to the items of this round, and to what they make.
    fn change(&mut self, signs: &mut Signs, length: usize) -> Metered {
        let mut made = Made::new();
        let mut done = 0;
        for _ in 0..signs.longest_chain() {
            for at in std::mem::replace(&mut done, self.rounds[length].len())..done {
                let item = self.rounds[length][at].item;
                signs.unary(self.sign(item), &mut made)?;
                signs.search.meter.spend(1 + 8 * made.len())?;
                for (sign, cost) in made.drain(..) {
                    self.add(signs, sign, Parts::One(item), cost);
                }
            }
        }
        Ok(())
    }

    /// The words of a shortest phrase of `item`.
    pub fn spell(&self, item: ItemId, words: &mut Vec<u32>) {
        match self.ways.iter().find(|way| way.item == item).map(|way| way.parts) {
            Some(Parts::Word(word, _)) => words.push(word),
            Some(Parts::One(part)) => self.spell(part, words),
            Some(Parts::Two(left, right)) => {
                self.spell(left, words);
                self.spell(right, words);
            }
            None => {}
        }
    }
}
