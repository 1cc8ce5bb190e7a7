//! The forest of what a best-first search has found.

use super::agenda::{Agenda, ItemId, Made};
use crate::budget::Metered;
use crate::ccg::rules::Rules;
use crate::forest::{Label, Node, UNIT};
use crate::search::Search;
use cgc_core::internal::weight::Cost;
use rustc_hash::FxHashMap;

struct Packer<'a, 'g> {
    search: &'a mut Search<'g>,
    agenda: &'a Agenda,
    rules: &'a Rules,
    nodes: FxHashMap<ItemId, Node>,
}

/// Replaces the search's forest by that of `sentences`, and gives its root.
pub fn forest(
    search: &mut Search,
    agenda: &Agenda,
    rules: &Rules,
    sentences: &[(ItemId, Cost)],
) -> Metered<Option<Node>> {
    search.forest.clear();
    let mut packer = Packer { search, agenda, rules, nodes: FxHashMap::default() };
    let mut roots = Vec::new();
    for &(id, cost) in sentences {
        let node = packer.node(id)?;
        roots.push(packer.search.forest.with_toll(node, cost));
    }
    Ok(search.forest.either(&roots))
}

impl Packer<'_, '_> {
    fn node(&mut self, id: ItemId) -> Metered<Node> {
        if let Some(&known) = self.nodes.get(&id) {
            return Ok(known);
        }
        let node = self.search.forest.node();
        // Both lists have their newest way first, so the one that was found first ends up in front.
        for made in self.agenda.ways_of(id) {
            self.search.meter.spend(4)?;
            let (left, right, label) = match made {
                Made::Word(edge) => (UNIT, UNIT, Label::Word(edge)),
                Made::Same(part) => (self.node(part)?, UNIT, Label::Group),
                Made::Unary(step, part) => (self.node(part)?, UNIT, Label::Step(step)),
                Made::Chain(first, last, part) => {
                    (self.chain(first, last, part)?, UNIT, Label::Group)
                }
                Made::Binary(step, left, right) => {
                    (self.node(left)?, self.node(right)?, Label::Step(step))
                }
                Made::Coordination(step, [left, word, right]) => {
                    let (word, right) = (self.node(word)?, self.node(right)?);
                    let tail = self.search.forest.single(word, right, Label::Group);
                    (self.node(left)?, tail, Label::Step(step))
                }
            };
            self.search.forest.add(node, left, right, label);
        }
        self.nodes.insert(id, node);
        Ok(node)
    }

    fn chain(&mut self, first: u32, last: u32, part: ItemId) -> Metered<Node> {
        let outcome = self.rules.outcome(last);
        let before = match outcome.follows {
            Some(earlier) => self.chain(first, first + earlier, part)?,
            None => self.node(part)?,
        };
        Ok(self.search.forest.step(before, UNIT, outcome.step))
    }
}
