//! The index for plain CCG, where a functor takes only what has the shape of its argument.
//!
//! An item is filed at its end in two [`ShapeIndex`]es: by what it offers once some arguments are set
//! aside, and by what it wants on its right. So only pairs that combine are looked at. What two items
//! give in [`normal_form`] depends on their kinds alone, and is kept for later sentences.
//!
//! "John loves Mary" can be derived in several ways once John is raised. The normal form keeps one:
//!
//! ```text
//! John        s/(s\np)   raised, as the s\np in "loves" looks its way
//! John loves  s/np       composed; kept, as "John loves and Bill hates Mary" would need it
//! loves Mary  s\np       applied
//! sentence    s          np with s\np: kept
//!                        s/(s\np) with s\np: blocked, as a raised atom is not applied
//!                        s/np with np: blocked, as forward composition made the functor
//! ```

mod combinator;
mod normal_form;
mod shape_index;

use super::items::{Index, ItemId, Items, Kind, KindId};
use super::rules::{Origin, Rules};
use crate::budget::Metered;
use crate::forest::Label;
use crate::search::Search;
use crate::span::Span;
use cgc_core::internal::category::{Cat, Side, has};
use combinator::{Combinator, SetAside, Wanting};
use normal_form::Made;
use rustc_hash::FxHashMap;
use shape_index::ShapeIndex;

/// Past this many meetings the chart is started afresh, to keep memory flat over a corpus.
const KEPT_MEETINGS: usize = 200_000;

/// Two premises and a rule, as one word to hash. The main functor and the rule imply the side.
///
/// ```text
/// | main: 28 bits | other: 28 bits | rule: 8 bits |
/// ```
#[derive(PartialEq, Eq, Hash)]
struct Meeting(u64);

impl Meeting {
    #[inline]
    fn new(main: KindId, other: KindId, combinator: Combinator) -> Meeting {
        debug_assert!(main.max(other).0 < 1 << 28);
        Meeting(u64::from(main.0) << 36 | u64::from(other.0) << 8 | u64::from(combinator.code()))
    }
}

#[derive(Default)]
pub struct ByShape {
    /// Items by what they give once some arguments are set aside.
    offers: ShapeIndex<SetAside>,
    /// Items by what they want on their right.
    seekers: ShapeIndex<Wanting>,
    meetings: FxHashMap<Meeting, Option<Made>>,
    /// The most arguments that any rule passes on.
    degree: u8,
}

impl ByShape {
    pub fn is_large(&self) -> bool {
        self.meetings.len() > KEPT_MEETINGS
    }

    /// Lets the functors that end where `right` starts take it as the `offered` that it gives.
    #[inline]
    fn combine_forward(
        &mut self,
        search: &mut Search,
        items: &mut Items,
        right: ItemId,
        (offered, role): (Cat, SetAside),
    ) -> Metered {
        let mut steps = 0;
        for mut list in self.seekers.fitting(&search.cats, items.all[right].span.start, offered) {
            while let Some(main) = self.seekers.next(&mut list) {
                steps += 2;
                if let Some(combinator) = Combinator::between(main.role, role) {
                    self.combine(search, items, Side::Right, [main.item, right], combinator)?;
                }
            }
        }
        search.meter.spend(steps)
    }

    /// Lets the functor `right` take what ends where it starts and gives `wanted`.
    #[inline]
    fn combine_backward(
        &mut self,
        search: &mut Search,
        items: &mut Items,
        right: ItemId,
        (wanted, role): (Cat, Wanting),
    ) -> Metered {
        let mut steps = 0;
        for mut list in self.offers.fitting(&search.cats, items.all[right].span.start, wanted) {
            while let Some(other) = self.offers.next(&mut list) {
                steps += 2;
                if let Some(combinator) = Combinator::between(role, other.role) {
                    self.combine(search, items, Side::Left, [right, other.item], combinator)?;
                }
            }
        }
        search.meter.spend(steps)
    }

    /// Combines a main functor that looks to `side` with its neighbour there.
    #[inline(always)]
    fn combine(
        &mut self,
        search: &mut Search,
        items: &mut Items,
        side: Side,
        premises: [ItemId; 2],
        combinator: Combinator,
    ) -> Metered {
        let [main, other] = premises.map(|id| items.all[id]);
        let meeting = Meeting::new(main.kind, other.kind, combinator);
        let made = match self.meetings.get(&meeting) {
            Some(&known) => known,
            None => {
                let made =
                    normal_form::made(search, items, side, [main.kind, other.kind], combinator)?;
                *self.meetings.entry(meeting).or_insert(made)
            }
        };
        let Some(made) = made else { return Ok(()) };
        if made.may_rebracket && normal_form::rebrackets(search, items, premises, made)? {
            return Ok(());
        }
        let [left, right] = if side == Side::Right { [main, other] } else { [other, main] };
        debug_assert_eq!(left.span.end, right.span.start);
        let node = items.node_of(search, Span { end: right.span.end, ..left.span }, made.kind);
        search.forest.add(node, left.node, right.node, Label::Step(made.step));
        Ok(())
    }

    /// Takes `right` as a right conjunct.
    fn coordinate(&self, search: &mut Search, items: &mut Items, right: ItemId) -> Metered {
        let mut next = 0;
        while let Some((word, tail)) = items.coordinator_before(search, right, &mut next) {
            let start = items.all[word].span.start;
            for mut list in self.offers.fitting(&search.cats, start, items.kind(right).cat) {
                while let Some(left) = self.offers.next(&mut list) {
                    search.meter.spend(4)?;
                    if left.role == SetAside(0) {
                        items.coordinate(search, [left.item, word, right], tail)?;
                    }
                }
            }
        }
        Ok(())
    }
}

impl Index for ByShape {
    fn clear(&mut self, search: &Search, rules: &Rules) {
        let changes = &search.grammar.settings.ccg.changes;
        let is_open = search.lexicon_has(has::VARIABLE)
            || changes.iter().any(|change| search.cats.has(change.functor, has::VARIABLE));
        self.degree = rules.degree() as u8;
        self.offers.clear(search.lattice.end(), is_open);
        self.seekers.clear(search.lattice.end(), is_open);
    }

    fn take_up(&mut self, search: &mut Search, items: &mut Items, id: ItemId) -> Metered {
        let end = items.all[id].span.end;
        let Kind { cat, origin, composition } = items.kind(id);
        let mut cells = 0;
        // As the other premise.
        if origin != Origin::InnerRaised {
            let mut offered = cat;
            for role in (0..=self.degree).map(SetAside) {
                self.combine_forward(search, items, id, (offered, role))?;
                cells += self.offers.insert(&search.cats, end, offered, id, role);
                let Some(f) = search.cats.functor(offered) else { break };
                offered = f.result;
            }
            self.coordinate(search, items, id)?;
        }
        // As the main functor. In substitution it takes the argument behind the atom that it shares.
        let cats = &search.cats;
        let outer = cats.functor(cat);
        let first = outer.filter(|f| !normal_form::is_spent(composition, f.side));
        let shared = outer.filter(|f| {
            items.rules.substitutes() && f.side == Side::Right && cats.as_atom(f.arg).is_some()
        });
        let second = shared.and_then(|f| cats.functor(f.result));
        for (f, role) in [(first, Wanting::First), (second, Wanting::Second)] {
            match f {
                Some(f) if f.side == Side::Right => {
                    cells += self.seekers.insert(&search.cats, end, f.arg, id, role);
                }
                Some(f) => self.combine_backward(search, items, id, (f.arg, role))?,
                None => {}
            }
        }
        search.meter.spend(cells / 8)
    }
}
