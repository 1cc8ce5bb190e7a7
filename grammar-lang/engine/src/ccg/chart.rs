//! The chart of CCG, which finds all readings.
//!
//! # Items
//!
//! An item is a span with a category and what made it. The chart is filled from left to right, so
//! a new item meets only finished items on its left. Which of them it may combine with is the
//! business of an [`Index`], and there are two:
//!
//! - [`ByShape`] is the faster, and keeps a full normal form.
//! - [`ByTarget`] takes the sentences whose words, goal or rules need more: slash modes, `$`, sets of
//!   arguments or restricted rules.
//!
//! What the items make is the same for both, as they ask the same [`Rules`].
//!
//! # Why readings are unique
//!
//! Composition lets one reading be bracketed in many ways. An index leaves a step out where the
//! rules allow the other bracketing. Steps that may still repeat a reading are marked *suspect*, and
//! if the forest has one, [`super::readings`] compares the terms of its derivations.
//!
//! # Cost
//!
//! Cubic in the length, times the pairs of categories that meet. Composition of degree 2 or more
//! can make ever longer categories, and a set of n members has 2ⁿ stages. The budget bounds that.

use super::by_shape::ByShape;
use super::by_target::ByTarget;
use super::items::{Index, Item, ItemId, Items, Kind};
use super::readings::Readings;
use super::rules::{Origin, Rules};
use super::steps::Action;
use super::steps::Steps;
use crate::budget::Metered;
use crate::engine::{Constituent, Distinct, Engine, Picked, Replayed};
use crate::forest::{Label, Node, StepId, UNIT};
use crate::rule::Rule;
use crate::search::Search;
use crate::span::{Position, Span};
use cgc_core::internal::weight::Cost;
use smallvec::SmallVec;

#[derive(Default)]
pub struct Chart {
    items: Items,
    by_shape: ByShape,
    by_target: ByTarget,
    readings: Readings,
}

impl Chart {
    /// A chart with application as its only rule, which is what `ab` means for modal categories.
    pub fn applicative() -> Chart {
        Chart { items: Items::new(Rules::applicative()), ..Chart::default() }
    }
}

/// Makes all the items of the sentence.
fn fill(search: &mut Search, items: &mut Items, index: &mut impl Index) -> Metered {
    index.clear(search, &items.rules);
    items.all.clear();
    items.coordinators.clear();
    let mut words = Vec::new();
    let mut edges = search.lattice.edge_ids().peekable();
    for end in search.lattice.positions().skip(1) {
        let mut next = items.all.len();
        items.known.clear();
        while let Some(id) = edges.next_if(|&id| search.lattice.edge(id).span().end == end) {
            let span = search.lattice.edge(id).span();
            let cat = items.rules.word(&mut search.cats, search.lattice.edge(id).entry.cat);
            let kind = items.number(Kind { cat, origin: Origin::Bare, composition: None });
            let node = items.node_of(search, span, kind);
            search.forest.add(node, UNIT, UNIT, Label::Word(id));
        }
        // The new items are their own agenda: what one of them makes also ends here.
        while next < items.all.len() {
            let id = ItemId::new(next);
            next += 1;
            let Kind { cat, origin, .. } = items.kind(id);
            if origin.is_word() && items.rules.absorbs_any() {
                absorb(search, items, id, &mut words)?;
            }
            if search.cats.is_coordinator(cat) {
                items.coordinators.push(id);
            } else if origin != Origin::Leading {
                index.take_up(search, items, id)?;
                change(search, items, id)?;
            }
            search.meter.spend(12)?;
        }
    }
    Ok(())
}

/// Joins the word `id` to the `words` that end where it starts, if one of the two is punctuation.
fn absorb(search: &mut Search, items: &mut Items, id: ItemId, words: &mut Vec<ItemId>) -> Metered {
    let item = items.all[id];
    let Kind { cat, origin, .. } = items.kind(id);
    words.push(id);
    if origin != Origin::Bare {
        return Ok(());
    }
    if items.rules.leads(&search.cats, cat, item.span) {
        let kind = items.number(Kind { cat, origin: Origin::Leading, composition: None });
        let node = items.node_of(search, item.span, kind);
        search.forest.include(node, item.node);
    }
    let is_mark = items.rules.absorbs(&search.cats, cat);
    let first = words.partition_point(|&word| items.all[word].span.end < item.span.start);
    for &before in &words[first..] {
        let Item { span, kind, node } = items.all[before];
        if span.end != item.span.start {
            break;
        }
        let kind = items.kinds[kind];
        if !is_mark && kind.origin != Origin::Leading {
            continue;
        }
        for outcome in items.rules.absorption(search, (kind.cat, kind.origin), cat)? {
            items.add(search, Span { end: item.span.end, ..span }, outcome, [node, item.node]);
        }
    }
    Ok(())
}

/// Adds what the rules with one premise make of an item.
#[inline]
fn change(search: &mut Search, items: &mut Items, id: ItemId) -> Metered {
    let item = items.all[id];
    let Kind { cat, origin, .. } = items.kind(id);
    // A chain goes on from nodes of its own. Going on from items could close a cycle.
    let mut links = SmallVec::<[Node; 8]>::new();
    for id in items.rules.unary(search, cat, origin)? {
        let outcome = items.rules.outcome(id);
        let from = outcome.follows.map_or(item.node, |earlier| links[earlier as usize]);
        let link = search.forest.step(from, UNIT, outcome.step);
        let kind = items.kind_of(id);
        let node = items.node_of(search, item.span, kind);
        search.forest.include(node, link);
        links.push(link);
    }
    if search.cats.as_atom(cat).is_some() {
        for outcome in items.rules.raised(search, cat, item.span)? {
            items.add(search, item.span, outcome, [item.node, UNIT]);
        }
    }
    Ok(())
}

impl Engine for Chart {
    fn run(&mut self, search: &mut Search) -> Metered<Option<Node>> {
        if self.items.rules.is_large() || self.by_shape.is_large() {
            *self = Chart { items: Items::new(self.items.rules.emptied()), ..Chart::default() };
        }
        let items = &mut self.items;
        items.rules.prepare(search);
        if items.rules.are_plain(search) {
            fill(search, items, &mut self.by_shape)?;
        } else {
            fill(search, items, &mut self.by_target)?;
        }
        let whole = Span { start: Position::START, end: search.lattice.end() };
        let first = items.all.rows().partition_point(|item| item.span.end < whole.end);
        let mut roots = Vec::new();
        for item in items.all.rows()[first..].iter().filter(|item| item.span == whole) {
            let Kind { cat, origin, .. } = items.kinds[item.kind];
            if origin != Origin::Leading
                && let Some(cost) = items.rules.start_cost(search, cat)
            {
                roots.push(search.forest.with_toll(item.node, cost));
            }
        }
        search.forest.either(&roots).map(|root| items.rules.ground(search, root)).transpose()
    }

    fn replay(&self, search: &mut Search, picked: &Picked, _: bool) -> Replayed {
        Replayed::Proof(self.items.rules.steps().proof(search, picked))
    }

    fn constituents(&mut self, search: &mut Search) -> Vec<Constituent> {
        let Items { all, kinds, .. } = &self.items;
        let is_shown = |item: &&Item| {
            let Kind { cat, origin, .. } = kinds[item.kind];
            !origin.is_raised() && origin != Origin::Leading && !search.cats.is_coordinator(cat)
        };
        let mut shown: Vec<&Item> = all.rows().iter().filter(is_shown).collect();
        // Composition gives a span many odd categories. The first is shown, so it is the plainest.
        shown.sort_by_key(|item| search.cats.size(kinds[item.kind].cat));
        shown.into_iter().map(|&Item { span, node, .. }| Constituent { span, node }).collect()
    }

    fn steps(&self) -> Option<Steps<'_>> {
        Some(self.items.rules.steps())
    }

    fn cost(&self, _: &Search, step: StepId) -> Cost {
        self.items.rules.steps().cost(step)
    }

    fn draws_on_other_entries(&self, _: &Search, picked: &Picked) -> bool {
        let rules = &self.items.rules;
        let is_raising =
            |step| matches!(rules.steps().all[step].action, Action::Rule(Rule::Raise(_)));
        rules.raises_freely() && picked.iter().filter_map(|(_, way)| way.step()).any(is_raising)
    }

    fn distinct(&mut self, search: &mut Search, root: Node) -> Distinct {
        self.readings.distinct(search, self.items.rules.steps(), root)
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
