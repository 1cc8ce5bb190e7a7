//! The index for multimodal CCG, after Baldridge (2002) and Steedman (2000).
//!
//! Shapes cannot index these items, as `s$` fits many, but targets can: a functor only ever takes
//! something whose target is its argument's. So a new item is tried with each that ends where it
//! starts. Two ANDs of bit masks rule most pairs out, and the [`Rules`] remember the rest.
//!
//! Modes and restrictions can forbid the other bracketing that a normal form relies on, so only
//! two kinds of step are left out: a raised category is not applied, and what one harmonic
//! composition made does not apply or compose the same way again.
//!
//! With `saw : s/\{/np[acc], \np[nom]}` and "she saw him":
//!
//! ```text
//! she saw       s/np[acc]   the second member is taken: \x y. saw(y, x) is applied to she
//! saw him       s\np[nom]   the first member is taken
//! she saw him   s           in two ways, which both mean saw(him, she): one reading
//! ```

use super::items::{Index, Item, ItemId, Items, Kind};
use super::rules::{Reach, Rules, Scope};
use crate::budget::Metered;
use crate::search::Search;
use crate::span::Span;

#[derive(Default)]
pub struct ByTarget {
    /// By position: the items that end there.
    ending: Vec<Vec<(Reach, ItemId)>>,
}

impl Index for ByTarget {
    fn clear(&mut self, search: &Search, _: &Rules) {
        self.ending.iter_mut().for_each(Vec::clear);
        self.ending.resize(self.ending.len().max(search.lattice.end().index() + 1), Vec::new());
    }

    fn take_up(&mut self, search: &mut Search, items: &mut Items, id: ItemId) -> Metered {
        let right = items.all[id];
        let Kind { cat, origin, .. } = items.kind(id);
        let reach = items.rules.reach(&search.cats, cat);
        let neighbours = &self.ending[right.span.start.index()];
        let mut steps = neighbours.len() / 4;
        for &(_, left) in neighbours.iter().filter(|(left, _)| left.meets(reach)) {
            steps += 2;
            let Item { span, kind, node } = items.all[left];
            let left = items.kinds[kind];
            for outcome in items.rules.binary(search, Scope::All, left.cat, cat)? {
                if items.rules.outcome(outcome).suits(left.origin, origin) {
                    items.add(
                        search,
                        Span { end: right.span.end, ..span },
                        outcome,
                        [node, right.node],
                    );
                }
            }
        }
        let mut next = 0;
        while let Some((word, tail)) = items.coordinator_before(search, id, &mut next) {
            let conjuncts = &self.ending[items.all[word].span.start.index()];
            steps += conjuncts.len();
            for &(_, left) in conjuncts.iter().filter(|(left, _)| left.is_like(reach)) {
                items.coordinate(search, [left, word, id], tail)?;
            }
        }
        self.ending[right.span.end.index()].push((reach, id));
        search.meter.spend(steps)
    }
}
