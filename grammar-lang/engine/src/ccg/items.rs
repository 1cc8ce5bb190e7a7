//! The constituents of a chart, and what an index over them must do.

use super::rules::{Origin, OutcomeId, Rules};
use crate::budget::Metered;
use crate::forest::{Label, Node};
use crate::search::Search;
use crate::span::Span;
use crate::table::{Link, Table, ids};
use cgc_core::internal::category::{Cat, Side};
use rustc_hash::FxHashMap;

ids! {
    pub struct ItemId;
    pub struct KindId;
}

/// An item apart from its span.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Kind {
    pub cat: Cat,
    pub origin: Origin,
    /// The composition that made it, where the full normal form is kept.
    pub composition: Option<Composition>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Composition {
    pub side: Side,
    pub degree: u8,
    pub crossed: bool,
    /// Said of the slash that it used up.
    pub may_cross: bool,
    /// Whether the main functor was a raised atom.
    pub by_raised: bool,
    /// The other premise, where the normal form for raising will ask for it.
    pub secondary: Option<Cat>,
}

#[derive(Clone, Copy)]
pub struct Item {
    pub span: Span,
    pub kind: KindId,
    pub node: Node,
}

const _: () = assert!(size_of::<Item>() == 16);

/// Finds the neighbours that an item may combine with. It is given the items in order of their ends.
pub trait Index {
    /// Gets ready for the sentence of `search`.
    fn clear(&mut self, search: &Search, rules: &Rules);

    /// Combines an item with those that end where it starts, and files it for those that follow.
    fn take_up(&mut self, search: &mut Search, items: &mut Items, id: ItemId) -> Metered;
}

#[derive(Default)]
pub struct Items {
    pub rules: Rules,
    /// In order of their ends.
    pub all: Table<ItemId, Item>,
    pub kinds: Table<KindId, Kind>,
    kind_numbers: FxHashMap<Kind, KindId>,
    /// By outcome.
    outcome_kinds: Vec<Link<KindId>>,
    /// The items that end at the position in hand, by their start and kind as one word.
    pub known: FxHashMap<u64, Node>,
    /// The coordinators that have been taken up, with any punctuation that they have absorbed.
    pub coordinators: Vec<ItemId>,
}

impl Items {
    pub fn new(rules: Rules) -> Items {
        Items { rules, ..Items::default() }
    }

    #[inline]
    pub fn kind(&self, id: ItemId) -> Kind {
        self.kinds[self.all[id].kind]
    }

    pub fn number(&mut self, kind: Kind) -> KindId {
        *self.kind_numbers.entry(kind).or_insert_with(|| self.kinds.push(kind))
    }

    #[inline]
    pub fn kind_of(&mut self, id: OutcomeId) -> KindId {
        if let Some(known) = self.outcome_kinds.get(id as usize).and_then(|kind| kind.get()) {
            return known;
        }
        let outcome = self.rules.outcome(id);
        let kind =
            self.number(Kind { cat: outcome.cat, origin: outcome.origin, composition: None });
        self.outcome_kinds.resize(self.outcome_kinds.len().max(id as usize + 1), Link::NONE);
        self.outcome_kinds[id as usize] = Link::to(kind);
        kind
    }

    /// The node of an item that ends at the position in hand. A new one is queued to be taken up.
    #[inline]
    pub fn node_of(&mut self, search: &mut Search, span: Span, kind: KindId) -> Node {
        debug_assert!(self.all.rows().last().is_none_or(|last| last.span.end <= span.end));
        let key = u64::from(span.start.0) << 32 | u64::from(kind.0);
        *self.known.entry(key).or_insert_with(|| {
            let node = search.forest.node();
            self.all.push(Item { span, kind, node });
            node
        })
    }

    /// Adds an outcome of the table as one more way to make its item.
    #[inline]
    pub fn add(&mut self, search: &mut Search, span: Span, outcome: OutcomeId, parts: [Node; 2]) {
        let kind = self.kind_of(outcome);
        let node = self.node_of(search, span, kind);
        search.forest.add(node, parts[0], parts[1], Label::Step(self.rules.outcome(outcome).step));
    }

    /// The next coordinator that ends where `right` starts, from number `*next` on, with a node
    /// for the two together.
    #[inline]
    pub fn coordinator_before(
        &self,
        search: &mut Search,
        right: ItemId,
        next: &mut usize,
    ) -> Option<(ItemId, Node)> {
        let right = self.all[right];
        while let Some(&word) = self.coordinators.get(*next) {
            *next += 1;
            if self.all[word].span.end == right.span.start {
                return Some((
                    word,
                    search.forest.single(self.all[word].node, right.node, Label::Group),
                ));
            }
        }
        None
    }

    /// Coordinates a left conjunct, a coordinator and a right one. `tail` holds the last two.
    pub fn coordinate(&mut self, search: &mut Search, parts: [ItemId; 3], tail: Node) -> Metered {
        let [left, word, right] = parts.map(|id| self.kind(id));
        if !left.origin.joins(right.origin) {
            return Ok(());
        }
        let first = self.all[parts[0]];
        let span = Span { start: first.span.start, end: self.all[parts[2]].span.end };
        for outcome in self.rules.coordination(search, word.cat, left.cat, right.cat)? {
            self.add(search, span, outcome, [first.node, tail]);
        }
        Ok(())
    }
}
