//! The chart of plain CCG. It is filled from left to right, in normal form.
//!
//! # Items
//!
//! An item is a span with a [`Kind`]: a category, the rule that made it, and which of its slashes
//! raising made. What two items give depends on their kinds alone, so [`super::kinds`] works it out once
//! and keeps it for later sentences. An item is filed at its end on two sets of [`super::shelves`]: by
//! what it offers once some arguments are set aside, and by what it wants on its right.
//!
//! # Rules
//!
//! ```text
//! X/Y  Y         =>  X          application
//! X/Y  Y|Z…      =>  X|Z…       composition, up to the grammar's degree
//! (X/Y)/Z  Y/Z   =>  X/Z        substitution
//! A              =>  T/(T\A)    raising, of an atom over a functor of the sentence
//! X and X        =>  X          coordination
//! ```
//!
//! The first four have backward forms too. A grammar may add type changes, and punctuation that a
//! word absorbs.
//!
//! # Why readings are unique
//!
//! Composition lets one reading be bracketed in many ways. In Eisner's normal form, what a
//! composition made is not the main functor of the next rule in the same direction, and a raised
//! atom is not applied. [`super::raising`] adds the order in which raised atoms compose. A step is left
//! out only if the grammar's rules allow the other bracketing, so no reading is lost.
//!
//! Some repeats remain. Steps that may cause them are marked *suspect*, and if the forest has one,
//! [`super::readings`] compares the terms of its derivations. It stops at 5,000 readings, and then the
//! count is marked as an upper bound.
//!
//! # Cost
//!
//! Cubic in the length, times the pairs of kinds that meet. Composition of degree 2 or more can
//! make ever longer categories, so a span can have exponentially many kinds. The budget bounds
//! that.
//!
//! # Example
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

mod unary;

use super::combinator::{Combinator, SetAside, Wanting};
use super::kinds::{Kind, KindId, Kinds, Made};
use super::raising::Raisers;
use super::rules::Origin;
use super::shelves::Shelves;
use super::steps::{Action, Steps};
use super::{readings, rules, shelves, smallest_first};
use crate::budget::Metered;
use crate::engine::{Constituent, Distinct, Engine, Picked, Replayed};
use crate::forest::{Label, Node, StepId, UNIT};
use crate::rule::Rule;
use crate::search::Search;
use crate::span::{EdgeId, Position, Span};
use crate::table::{Table, ids};
use cgc_core::internal::category::{Cat, Side, has};
use cgc_core::internal::conjoin::conjoin;
use cgc_core::internal::settings::{CcgRules, Raising};
use cgc_core::internal::weight::Cost;
use rustc_hash::FxHashMap;
use std::sync::Arc;

ids! { pub struct ItemId; }

/// A constituent, with its kind spelled out.
#[derive(Clone, Copy)]
pub struct Item {
    pub span: Span,
    pub cat: Cat,
    pub origin: Origin,
    pub node: Node,
}

/// A constituent as the chart keeps it.
#[derive(Clone, Copy)]
struct Filed {
    span: Span,
    kind: KindId,
    node: Node,
}

const _: () = assert!(size_of::<Filed>() == 16);
const _: () = assert!(
    size_of::<shelves::Entry<SetAside>>() == 12 && size_of::<shelves::Entry<Wanting>>() == 12
);

/// The start and the kind of an item, as one word to hash.
#[derive(PartialEq, Eq, Hash)]
struct Key(u64);

impl Key {
    #[inline]
    fn new(start: Position, kind: KindId) -> Key {
        Key(u64::from(start.0) << 32 | u64::from(kind.0))
    }
}

#[derive(Default)]
pub struct Chart {
    rules: Arc<CcgRules>,
    items: Table<ItemId, Filed>,
    kinds: Kinds,
    /// The items that end at the position in hand, by start and kind.
    known: FxHashMap<Key, Node>,
    /// Items by what they give once some arguments are set aside.
    offers: Shelves<SetAside>,
    /// Items by what they want on their right.
    seekers: Shelves<Wanting>,
    /// Words, coordinators and leading punctuation, by their ends.
    words: Vec<Vec<Item>>,
    raisers: Raisers,
    readings: readings::Readings,
    /// The most arguments that any rule passes on.
    degree: u8,
    /// What a type change makes of a category.
    changed: FxHashMap<(Cat, Cat), Option<Cat>>,
    /// What raising makes of an atom over a functor.
    raised: FxHashMap<(Cat, Cat), Option<Made>>,
}

impl Chart {
    fn item(&self, id: ItemId) -> Item {
        let Filed { span, kind, node } = self.items[id];
        let Kind { cat, origin, .. } = self.kinds.all[kind];
        Item { span, cat, origin, node }
    }

    /// The node of an item that ends at the position in hand. A new one is queued to be taken up.
    #[inline]
    fn node_of(&mut self, search: &mut Search, span: Span, kind: KindId) -> Node {
        debug_assert!(self.items.rows().last().is_none_or(|last| last.span.end <= span.end));
        *self.known.entry(Key::new(span.start, kind)).or_insert_with(|| {
            let node = search.forest.node();
            self.items.push(Filed { span, kind, node });
            node
        })
    }

    #[inline]
    fn add(&mut self, search: &mut Search, span: Span, made: Made, left: Node, right: Node) {
        let node = self.node_of(search, span, made.kind);
        search.forest.add(node, left, right, Label::Step(made.step));
    }

    /// Lets the functors that end where `right` starts take it as the `offered` that it gives.
    #[inline]
    fn combine_forward(
        &mut self,
        search: &mut Search,
        right: ItemId,
        offered: Cat,
        role: SetAside,
    ) -> Metered {
        let mut steps = 0;
        for mut list in self.seekers.fitting(&search.cats, self.items[right].span.start, offered) {
            while let Some(main) = self.seekers.next(&mut list) {
                steps += 2;
                if let Some(combinator) = Combinator::between(main.role, role) {
                    self.combine(search, Side::Right, main.item, right, combinator)?;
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
        right: ItemId,
        wanted: Cat,
        role: Wanting,
    ) -> Metered {
        let mut steps = 0;
        for mut list in self.offers.fitting(&search.cats, self.items[right].span.start, wanted) {
            while let Some(other) = self.offers.next(&mut list) {
                steps += 2;
                if let Some(combinator) = Combinator::between(role, other.role) {
                    self.combine(search, Side::Left, right, other.item, combinator)?;
                }
            }
        }
        search.meter.spend(steps)
    }

    /// Combines two neighbours, of which `main` looks to `side`.
    #[inline(always)]
    fn combine(
        &mut self,
        search: &mut Search,
        side: Side,
        main: ItemId,
        other: ItemId,
        combinator: Combinator,
    ) -> Metered {
        let premises = [self.items[main], self.items[other]];
        let Some(made) =
            self.kinds.combine(search, side, premises[0].kind, premises[1].kind, combinator)?
        else {
            return Ok(());
        };
        // This part of the normal form depends on where the items stand, so the table of kinds
        // cannot hold it.
        if self.rules.raising == Raising::Full
            && let Action::Rule(Rule::Compose { crossed, degree, .. }) =
                self.kinds.steps[made.step].action
            && self.raisers.rebracket(
                search,
                side,
                self.item(main),
                self.item(other),
                degree,
                crossed,
            )
        {
            return Ok(());
        }
        let [left, right] = if side == Side::Right { premises } else { [premises[1], premises[0]] };
        debug_assert_eq!(left.span.end, right.span.start);
        self.add(
            search,
            Span { start: left.span.start, end: right.span.end },
            made,
            left.node,
            right.node,
        );
        Ok(())
    }

    /// Combines a new item with the finished chart on its left, and files it for what comes on its
    /// right.
    fn take_up(&mut self, search: &mut Search, id: ItemId) -> Metered {
        let item = self.item(id);
        let CcgRules { raising, substitution, .. } = *self.rules;
        let mut cells = 0;
        if matches!(item.origin, Origin::Bare | Origin::Punctuated | Origin::Leading) {
            self.absorb(search, item);
        }
        if item.origin == Origin::Leading || search.cats.is_coordinator(item.cat) {
            return search.meter.spend(8);
        }
        // As the other premise. Under inner raising, a raised atom is only ever the main functor.
        if item.origin != Origin::Raised || raising == Raising::Full {
            let mut offered = item.cat;
            for role in (0..=self.degree).map(SetAside) {
                self.combine_forward(search, id, offered, role)?;
                cells += self.offers.insert(&search.cats, item.span.end, offered, id, role);
                let Some(f) = search.cats.functor(offered) else { break };
                offered = f.result;
            }
            self.coordinate(search, id)?;
        }
        // As the main functor.
        let substituting =
            substitution.then(|| rules::substituting(&search.cats, item.cat)).flatten();
        let main = search.cats.functor(item.cat).filter(|f| !rules::is_spent(item.origin, f.side));
        for (f, role) in [(main, Wanting::First), (substituting, Wanting::Second)] {
            match f {
                Some(f) if f.side == Side::Right => {
                    cells += self.seekers.insert(&search.cats, item.span.end, f.arg, id, role);
                }
                Some(f) => self.combine_backward(search, id, f.arg, role)?,
                None => {}
            }
        }
        // `change` follows whole chains, so what it has made is not changed again.
        if !self.rules.changes.is_empty()
            && !matches!(item.origin, Origin::Raised | Origin::Changed)
        {
            self.change(search, item, &mut smallvec::smallvec![item.cat])?;
        }
        self.raise(search, item)?;
        search.meter.spend(12 + cells / 8)
    }

    /// Punctuation goes to the word before it, or at the start of the sentence to the word after
    /// it.
    fn absorb(&mut self, search: &mut Search, item: Item) {
        let absorbed = &self.rules.absorbed;
        if search.cats.is_coordinator(item.cat) || !absorbed.is_empty() {
            self.words[item.span.end.index()].push(item);
        }
        if item.origin != Origin::Bare || absorbed.is_empty() {
            return;
        }
        let punctuation =
            search.cats.as_atom(item.cat).is_some_and(|atom| absorbed.contains(&atom));
        if punctuation && item.span.start == Position::START {
            let kind = self.kinds.number(Kind::plain(item.cat, Origin::Leading));
            let node = self.node_of(search, item.span, kind);
            search.forest.include(node, item.node);
        }
        for at in 0..self.words[item.span.start.index()].len() {
            let before = self.words[item.span.start.index()][at];
            let leading = before.origin == Origin::Leading;
            let kept = if leading { Origin::Leading } else { Origin::Punctuated };
            let ways = [
                (leading, Side::Left, item.cat, Origin::Punctuated),
                (punctuation, Side::Right, before.cat, kept),
            ];
            for (_, side, cat, origin) in ways.into_iter().filter(|(applies, ..)| *applies) {
                let made = self.kinds.made(
                    Kind::plain(cat, origin),
                    Action::Rule(Rule::Absorb(side)),
                    false,
                );
                self.add(
                    search,
                    Span { start: before.span.start, end: item.span.end },
                    made,
                    before.node,
                    item.node,
                );
            }
        }
    }

    /// Takes `right` as a right conjunct.
    fn coordinate(&mut self, search: &mut Search, right: ItemId) -> Metered {
        let right = self.items[right];
        for at in 0..self.words[right.span.start.index()].len() {
            let word = self.words[right.span.start.index()][at];
            if !search.cats.is_coordinator(word.cat) {
                continue;
            }
            let second = self.kinds.all[right.kind];
            let tail = search.forest.single(word.node, right.node, Label::Group);
            for mut list in self.offers.fitting(&search.cats, word.span.start, second.cat) {
                while let Some(offer) = self.offers.next(&mut list) {
                    search.meter.spend(4)?;
                    let left = self.items[offer.item];
                    let first = self.kinds.all[left.kind];
                    // Two raised atoms are coordinated before they are raised.
                    if offer.role == SetAside(0)
                        && (first.origin, second.origin) != (Origin::Raised, Origin::Raised)
                        && let Some(cat) =
                            conjoin(&mut search.cats, word.cat, first.cat, second.cat)
                    {
                        let kind = Kind {
                            cat: search.bounded(cat)?,
                            origin: Origin::Plain,
                            raised: first.raised.either(second.raised),
                        };
                        let made = self.kinds.made(kind, Action::Coordinate, false);
                        self.add(
                            search,
                            Span { start: left.span.start, end: right.span.end },
                            made,
                            left.node,
                            tail,
                        );
                    }
                }
            }
        }
        Ok(())
    }

    fn steps(&self) -> Steps<'_> {
        Steps { all: &self.kinds.steps, adapters: &[], joins_pointwise: false }
    }
}

impl Engine for Chart {
    fn run(&mut self, search: &mut Search) -> Metered<Option<Node>> {
        if self.kinds.is_large() {
            *self = Chart::default();
        }
        if *self.rules != search.grammar.settings.ccg {
            self.rules = Arc::new(search.grammar.settings.ccg.clone());
        }
        let length = search.lattice.length();
        let open_rule =
            self.rules.changes.iter().any(|change| search.cats.has(change.functor, has::VARIABLE));
        let open = open_rule || search.lexicon_has(has::VARIABLE);
        let rules = &self.rules;
        self.degree = rules
            .harmonic
            .into_iter()
            .chain(rules.crossed)
            .fold(rules.substitution.into(), u8::max);
        self.offers.clear(search.lattice.end(), open);
        self.seekers.clear(search.lattice.end(), open);
        self.items.clear();
        self.words.iter_mut().for_each(Vec::clear);
        self.words.resize(self.words.len().max(length as usize + 1), Vec::new());
        self.raisers.find(search);
        let mut edge = 0;
        let mut next = 0;
        for end in (1..=length).map(Position) {
            self.known.clear();
            while let Some(word) =
                search.lattice.edges.get(edge).filter(|word| word.span().end == end)
            {
                let kind = self.kinds.number(Kind::plain(word.entry.cat, Origin::Bare));
                let node = self.node_of(search, word.span(), kind);
                search.forest.add(node, UNIT, UNIT, Label::Word(EdgeId::new(edge)));
                edge += 1;
            }
            // The new items are their own agenda: what one of them makes also ends here.
            while next < self.items.len() {
                self.take_up(search, ItemId::new(next))?;
                next += 1;
            }
        }
        let newest = self.items.ids().rev().map(|id| self.item(id));
        let last = newest.take_while(|item| item.span.end == search.lattice.end());
        let whole = last.filter(|item| {
            item.span.start == Position::START
                && item.origin != Origin::Leading
                && search.is_goal(item.cat)
        });
        let whole: Vec<Item> = whole.collect();
        let roots: Vec<Node> =
            whole.iter().rev().map(|item| search.as_sentence(item.node, item.cat)).collect();
        Ok(search.forest.either(&roots))
    }

    fn replay(&self, search: &mut Search, picked: &Picked, _: bool) -> Replayed {
        Replayed::Proof(self.steps().proof(search, picked))
    }

    fn constituents(&mut self, search: &mut Search) -> Vec<Constituent> {
        let items = self.items.ids().map(|id| self.item(id));
        let plain = items.filter(|item| !matches!(item.origin, Origin::Raised | Origin::Leading));
        smallest_first(
            search,
            plain.map(|Item { span, node, cat, .. }| (Constituent { span, node }, cat)),
        )
    }

    fn cost(&self, _: &Search, step: StepId) -> Cost {
        self.steps().cost(step)
    }

    fn distinct(&mut self, search: &mut Search, root: Node) -> Distinct {
        let steps = Steps { all: &self.kinds.steps, adapters: &[], joins_pointwise: false };
        self.readings.distinct(search, steps, root)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::search;

    fn derivations(sentence: &str) -> u128 {
        let mut search = search(sentence);
        Chart::default().run(&mut search).unwrap().map_or(0, |root| search.forest.settle(root))
    }

    #[test]
    fn the_normal_form_alone_leaves_one_derivation_of_each_reading() {
        assert_eq!(derivations(r"np s\np/np np"), 1);
        assert_eq!(derivations("s/s s/s s/s s/s s"), 1);
        assert_eq!(derivations(r"s/s s s\s"), 2);
    }
}
