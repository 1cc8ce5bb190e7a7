//! The rules with one premise: type changes and raising.

use super::{Chart, Item};
use crate::budget::Metered;
use crate::ccg::kinds::{Kind, Made};
use crate::ccg::rules::{self, Origin};
use crate::ccg::slashes::RaisedSlashes;
use crate::ccg::steps::{Action, Step};
use crate::forest::UNIT;
use crate::rule::Rule;
use crate::search::Search;
use cgc_core::internal::category::{Cat, has};
use cgc_core::internal::unify::apply;
use smallvec::SmallVec;

impl Chart {
    /// Follows every chain of type changes from `item` that meets no category twice.
    pub(super) fn change(
        &mut self,
        search: &mut Search,
        item: Item,
        chain: &mut SmallVec<[Cat; 4]>,
    ) -> Metered {
        for (number, change) in self.rules.clone().changes.iter().enumerate() {
            let cats = &mut search.cats;
            let matching = search.grammar.settings.matching;
            let from = cats.functor(change.functor).map_or(change.functor, |f| f.arg);
            if cats.shape(from) != cats.shape(item.cat)
                && ![from, item.cat].iter().any(|&c| cats.has(c, has::VARIABLE))
            {
                continue;
            }
            let changed = self.changed.entry((change.functor, item.cat));
            let changed =
                *changed.or_insert_with(|| apply(cats, matching, change.functor, item.cat));
            let Some(cat) = changed.filter(|cat| !chain.contains(cat)) else { continue };
            search.meter.spend(8 + chain.len())?;
            let kind = Kind::plain(search.bounded(cat)?, Origin::Changed);
            let step = Step::new(Action::Rule(Rule::Change(number)), cat, false);
            let made = self.kinds.made_by(kind, Step { weight: change.weight, ..step });
            // The chain goes on from a node of its own. Going on from the item could close a cycle.
            let link = search.forest.step(item.node, UNIT, made.step);
            let node = self.node_of(search, item.span, made.kind);
            search.forest.include(node, link);
            chain.push(cat);
            self.change(search, Item { cat, node: link, ..item }, chain)?;
            chain.pop();
        }
        Ok(())
    }

    /// Raises `item`, if it is an atom, over each functor that takes it from a word on that side.
    pub(super) fn raise(&mut self, search: &mut Search, item: Item) -> Metered {
        let Some(atom) = search.cats.as_atom(item.cat) else { return Ok(()) };
        let mut done = SmallVec::<[Made; 8]>::new();
        for at in 0..self.raisers.len() {
            let cats = &mut search.cats;
            let Some(over) = self.raisers.facing(cats, at, item.span) else { continue };
            let Some(f) = cats.functor(over).filter(|f| cats.as_atom(f.arg) == Some(atom)) else {
                continue;
            };
            let raised = *self.raised.entry((item.cat, over)).or_insert_with(|| {
                let cat = rules::raise(cats, search.grammar.settings.matching, item.cat, over)?;
                let kind = Kind { cat, origin: Origin::Raised, raised: RaisedSlashes::FIRST };
                Some(self.kinds.made(kind, Action::Rule(Rule::Raise(f.side.opposite())), true))
            });
            // Two functors can raise an atom to the same category, which is one step.
            if let Some(made) = raised.filter(|made| !done.contains(made)) {
                done.push(made);
                self.add(search, item.span, made, item.node, UNIT);
            }
        }
        search.meter.spend(self.raisers.len() / 4)
    }
}
