//! The chart of multimodal CCG, after Baldridge (2002) and Steedman (2000).
//!
//! # Items
//!
//! An item is a span, a category and an [`Origin`]. The chart is filled from left to right, and a
//! new item is tried with each that ends where it starts. Shapes cannot index it, as `s$` fits
//! many, but targets can: a functor only ever takes something whose target is its argument's. So
//! two ANDs of bit masks rule most pairs out, and the [`Rules`] remember the rest.
//!
//! # Rules
//!
//! Those of the plain chart, with any order of a set and any length of a stack. [`binary`] says
//! what the modes allow. Raising is a rule from a category to a category, as a type change is, and
//! [`unary`] follows chains of both.
//!
//! # Why readings are unique
//!
//! Modes and restrictions can forbid the other bracketing that a normal form relies on, so only
//! two kinds of step are left out: a raised category is not applied, and what one harmonic
//! composition made does not apply or compose the same way again. All else that may repeat a
//! reading is marked suspect, and [`super::readings`] compares the terms. Before that, [`ground`]
//! fixes the length of each `$` and makes the order of each set explicit.
//!
//! # Cost
//!
//! Cubic in the length, times the pairs of categories that meet. A set of n members has 2ⁿ stages.
//!
//! # Example
//!
//! With `saw : s/\{/np[acc], \np[nom]}` and "she saw him":
//!
//! ```text
//! she saw       s/np[acc]   the second member is taken: \x y. saw(y, x) is applied to she
//! saw him       s\np[nom]   the first member is taken
//! she saw him   s           in two ways, which both mean saw(him, she): one reading
//! ```

mod adapters;
mod binary;
mod features;
mod ground;
mod openccg;
mod rules;
mod unary;

pub use rules::{Outcome, Reach, Rules, Scope};

use super::raising::Raisers;
use super::readings::Readings;
use crate::budget::Metered;
use crate::engine::{Constituent, Distinct, Engine, Picked, Replayed};
use crate::forest::{Label, Node, StepId, UNIT};
use crate::search::Search;
use crate::span::{Position, Span};
use cgc_core::internal::category::{Cat, Side};
use cgc_core::internal::weight::Cost;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// What made an item, as far as later rules care.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// A word as the lexicon has it.
    Bare,
    /// A word with punctuation that it has absorbed.
    Punctuated,
    /// Punctuation at the start of the sentence, waiting for a word.
    Leading,
    Plain,
    /// Harmonic composition of degree 1, by a functor that looked this way.
    Composed(Side),
    Changed,
    Raised,
    /// Under `inner-raising`, which allows only the role of the main functor.
    InnerRaised,
}

impl Origin {
    pub fn is_raised(self) -> bool {
        matches!(self, Origin::Raised | Origin::InnerRaised)
    }
}

#[derive(Clone, Copy)]
struct Item {
    span: Span,
    cat: Cat,
    origin: Origin,
    node: Node,
    reach: Reach,
}

#[derive(Default)]
pub struct Chart {
    rules: Rules,
    /// In order of their ends.
    items: Vec<Item>,
    /// By position: the first item that ends there.
    firsts: Vec<usize>,
    /// The items that end at the position in hand.
    known: FxHashMap<(Position, Cat, Origin), Node>,
    /// The coordinators, with any punctuation that they have absorbed.
    coordinators: Vec<Item>,
    raisers: Raisers,
    readings: Readings,
}

impl Chart {
    /// A chart with application as its only rule, which is what `ab` means for these categories.
    pub fn applicative() -> Chart {
        Chart { rules: Rules::applicative(), ..Chart::default() }
    }

    /// The node of an item that ends at the position in hand. A new one is queued to be taken up.
    #[inline]
    fn node_of(&mut self, search: &mut Search, span: Span, cat: Cat, origin: Origin) -> Node {
        *self.known.entry((span.start, cat, origin)).or_insert_with(|| {
            let node = search.forest.node();
            let reach = self.rules.reach(&search.cats, cat);
            self.items.push(Item { span, cat, origin, node, reach });
            node
        })
    }

    fn ending_at(&self, end: Position) -> std::ops::Range<usize> {
        self.firsts[end.index()]..self.firsts[end.index() + 1]
    }

    /// Combines a new item with the finished chart on its left.
    fn take_up(&mut self, search: &mut Search, right: Item) -> Metered {
        self.absorb(search, right);
        if search.cats.is_coordinator(right.cat) {
            self.coordinators.push(right);
        }
        if right.origin == Origin::Leading || search.cats.is_coordinator(right.cat) {
            return search.meter.spend(8);
        }
        let neighbours = self.ending_at(right.span.start);
        let mut steps = 12 + neighbours.len() / 4;
        for at in neighbours {
            let left = self.items[at];
            if !left.reach.meets(right.reach) || left.origin == Origin::Leading {
                continue;
            }
            steps += 2;
            let span = Span { start: left.span.start, end: right.span.end };
            for at in self.rules.binary(search, Scope::All, left.cat, right.cat)? {
                let outcome = self.rules.outcome(at);
                if outcome.suits(left.origin, right.origin) {
                    let node = self.node_of(search, span, outcome.cat, outcome.origin);
                    search.forest.add(node, left.node, right.node, Label::Step(outcome.step));
                }
            }
        }
        self.coordinate(search, right)?;
        self.change(search, right)?;
        search.meter.spend(steps)
    }

    /// Punctuation goes to the word before it, or at the start of the sentence to the word after it.
    fn absorb(&mut self, search: &mut Search, item: Item) {
        if item.origin != Origin::Bare || !self.rules.absorbs_any() {
            return;
        }
        let is_mark = self.rules.absorbs(&search.cats, item.cat);
        if is_mark && item.span.start == Position::START {
            let node = self.node_of(search, item.span, item.cat, Origin::Leading);
            search.forest.include(node, item.node);
        }
        for at in self.ending_at(item.span.start) {
            let before = self.items[at];
            let span = Span { start: before.span.start, end: item.span.end };
            for (side, cat, origin) in before.origin.absorbing(before.cat, item.cat, is_mark) {
                let step = self.rules.absorption(side, cat);
                let node = self.node_of(search, span, cat, origin);
                search.forest.add(node, before.node, item.node, Label::Step(step));
            }
        }
    }

    /// Takes `right` as a right conjunct.
    fn coordinate(&mut self, search: &mut Search, right: Item) -> Metered {
        for at in 0..self.coordinators.len() {
            let word = self.coordinators[at];
            if word.span.end != right.span.start {
                continue;
            }
            let tail = search.forest.single(word.node, right.node, Label::Group);
            for at in self.ending_at(word.span.start) {
                let left = self.items[at];
                search.meter.spend(1)?;
                if !left.reach.is_like(right.reach) || !left.origin.joins(right.origin) {
                    continue;
                }
                let span = Span { start: left.span.start, end: right.span.end };
                for at in self.rules.coordination(search, word.cat, left.cat, right.cat)? {
                    let outcome = self.rules.outcome(at);
                    let node = self.node_of(search, span, outcome.cat, outcome.origin);
                    search.forest.add(node, left.node, tail, Label::Step(outcome.step));
                }
            }
        }
        Ok(())
    }

    /// Adds what the rules with one premise make of `item`.
    fn change(&mut self, search: &mut Search, item: Item) -> Metered {
        // Chains are followed to their ends, so what they have made does not start another.
        if !item.origin.is_raised() && item.origin != Origin::Changed {
            // A chain goes on from nodes of its own. Going on from items could close a cycle.
            let mut links = SmallVec::<[Node; 8]>::new();
            for at in self.rules.unary(search, item.cat)? {
                let outcome = self.rules.outcome(at);
                let from = outcome.follows.map_or(item.node, |earlier| links[earlier as usize]);
                let link = search.forest.step(from, UNIT, outcome.step);
                let node = self.node_of(search, item.span, outcome.cat, outcome.origin);
                search.forest.include(node, link);
                links.push(link);
            }
            search.meter.spend(2 * links.len())?;
        }
        for outcome in self.rules.raised(search, &self.raisers, item.cat, item.span)? {
            let node = self.node_of(search, item.span, outcome.cat, outcome.origin);
            search.forest.add(node, item.node, UNIT, Label::Step(outcome.step));
        }
        Ok(())
    }
}

impl Origin {
    /// Whether two items may be coordinated. Two raised ones are coordinated before they are raised.
    pub fn joins(self, other: Origin) -> bool {
        let is_barred = |origin| matches!(origin, Origin::Leading | Origin::InnerRaised);
        !(is_barred(self) || is_barred(other) || (self.is_raised() && other.is_raised()))
    }

    /// How an item of this origin and the bare word after it can become one: the side of the
    /// punctuation, and the category and origin of the whole.
    pub fn absorbing(
        self,
        own: Cat,
        word: Cat,
        is_mark: bool,
    ) -> impl Iterator<Item = (Side, Cat, Origin)> {
        let is_leading = self == Origin::Leading;
        let is_word = matches!(self, Origin::Bare | Origin::Punctuated | Origin::Leading);
        let kept = if is_leading { Origin::Leading } else { Origin::Punctuated };
        let first = is_leading.then_some((Side::Left, word, Origin::Punctuated));
        first.into_iter().chain((is_word && is_mark).then_some((Side::Right, own, kept)))
    }
}

impl Engine for Chart {
    fn run(&mut self, search: &mut Search) -> Metered<Option<Node>> {
        self.rules.prepare(search, &mut self.raisers);
        self.items.clear();
        self.coordinators.clear();
        self.firsts.clear();
        self.firsts.push(0);
        let mut edges = search.lattice.edge_ids().peekable();
        for end in search.lattice.positions().skip(1) {
            let mut next = self.items.len();
            self.firsts.push(next);
            self.known.clear();
            while let Some(id) = edges.next_if(|&id| search.lattice.edge(id).span().end == end) {
                let span = search.lattice.edge(id).span();
                let cat = self.rules.word(&mut search.cats, search.lattice.edge(id).entry.cat);
                let node = self.node_of(search, span, cat, Origin::Bare);
                search.forest.add(node, UNIT, UNIT, Label::Word(id));
            }
            // The new items are their own agenda: what one of them makes also ends here.
            while let Some(&item) = self.items.get(next) {
                self.take_up(search, item)?;
                next += 1;
            }
        }
        let whole = Span { start: Position::START, end: search.lattice.end() };
        let last = &self.items[self.firsts.last().copied().unwrap_or(0)..];
        let mut roots = Vec::new();
        for item in last.iter().filter(|item| item.span == whole && item.origin != Origin::Leading)
        {
            let cost = self.rules.start_cost(search, item.cat);
            roots.extend(cost.map(|cost| search.forest.with_toll(item.node, cost)));
        }
        search.forest.either(&roots).map(|root| self.rules.ground(search, root)).transpose()
    }

    fn replay(&self, search: &mut Search, picked: &Picked, _: bool) -> Replayed {
        Replayed::Proof(self.rules.steps().proof(search, picked))
    }

    fn constituents(&mut self, search: &mut Search) -> Vec<Constituent> {
        let is_shown = |item: &&Item| {
            !item.origin.is_raised()
                && item.origin != Origin::Leading
                && !search.cats.is_coordinator(item.cat)
        };
        let shown = self.items.iter().filter(is_shown);
        let shown = shown.map(|&Item { span, node, cat, .. }| (Constituent { span, node }, cat));
        super::smallest_first(search, shown)
    }

    fn cost(&self, _: &Search, step: StepId) -> Cost {
        self.rules.steps().cost(step)
    }

    fn distinct(&mut self, search: &mut Search, root: Node) -> Distinct {
        self.readings.distinct(search, self.rules.steps(), root)
    }
}
