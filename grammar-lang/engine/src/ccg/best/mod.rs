//! The best readings by A* search, without filling the chart.
//!
//! # The agenda
//!
//! Items are those of the [chart](super::chart), and so are the rules. An item's *priority*
//! is its own cost plus an estimate for the rest of the sentence: each other word at its cheapest
//! entry, and the cheapest goal. Rules cost nothing or more, so the estimate is never too high and
//! never falls. Items are taken off the [`agenda`] cheapest first, and are then final. The first
//! sentence to come off is the best.
//!
//! An item that comes off is only applied and type-changed. Its compositions are put back on the
//! agenda as a task, at the least that any of them could cost. Most tasks never come up.
//!
//! Where costs tie, as all do without weights, the search prefers long items with small categories
//! that application alone has made. That finds some derivation of a long sentence soon.
//!
//! # More than one reading
//!
//! Every way to make an item is then kept. The search goes on, and now and then makes a forest of
//! what it has. It stops once that has enough readings that cost no more than the agenda's next.
//!
//! # Pruning
//!
//! If the search grows too large it starts again, and takes up only the first few items of each
//! span. What it then finds is known to be the best only if it costs no more than the agenda's
//! next did when the first search stopped.

mod agenda;
mod neighbours;
mod packing;
mod queue;

use super::readings::Readings;
use super::rules::{Origin, Outcome, Rules, Scope};
use crate::budget::{Metered, Stop};
use crate::engine::{Distinct, Engine, Picked, Replayed};
use crate::forest::{Node, StepId, Way};
use crate::ranking::Ranking;
use crate::search::Search;
use crate::span::{Position, Span};
use agenda::{Agenda, Item, ItemId, Made, Merit, key};
use cgc_core::internal::category::{Cat, Side};
use cgc_core::internal::weight::Cost;
use neighbours::{BorderId, Neighbours, Partner, end_of};
use queue::Task;

/// The items, ways and remembered answers at which a search stops: some 150 MB.
const LARGEST: usize = 1_500_000;
/// How many items of one span each search takes up.
const BEAMS: [u32; 3] = [u32::MAX, 24, 6];

/// What a tie holds against a type change, and against any other rule but application. The
/// first outweighs what two words make up for, since a treebank's grammar can change most phrases.
const CHANGE_DOUBT: i32 = 14;
const RULE_DOUBT: i32 = 1_000;

#[derive(Default)]
pub struct Best {
    /// How many readings are wanted.
    wanted: usize,
    rules: Rules,
    readings: Readings,
    agenda: Agenda,
    neighbours: Neighbours,
    /// The items that have come off as sentences, each with the cost of its goal.
    sentences: Vec<(ItemId, Cost)>,
    is_exact: bool,
    /// Room for the neighbours of the item in hand.
    partners: Vec<Partner>,
}

impl Best {
    pub fn new(wanted: usize, is_applicative: bool) -> Best {
        let rules = if is_applicative { Rules::applicative() } else { Rules::default() };
        Best { wanted: wanted.max(1), rules, ..Best::default() }
    }

    fn start(&mut self, search: &mut Search, beam: u32) -> Metered {
        search.meter.spend(4 * search.lattice.edges.len())?;
        self.agenda.clear(search, beam, self.wanted > 1);
        self.neighbours.clear(search);
        self.sentences.clear();
        let mut smallest = vec![u32::MAX; search.lattice.pieces.len() + 1];
        for edge in &search.lattice.edges {
            let least = &mut smallest[edge.end as usize];
            *least = search.cats.size(edge.entry.cat).min(*least);
        }
        for id in search.lattice.edge_ids() {
            let edge = search.lattice.edge(id);
            let doubt = (search.cats.size(edge.entry.cat) - smallest[edge.end as usize]) as i32;
            let merit = Merit { cost: edge.entry.weight.cost(), doubt };
            let cat = self.rules.word(&mut search.cats, edge.entry.cat);
            self.agenda.offer(edge.span(), cat, Origin::Bare, merit, Made::Word(id));
        }
        Ok(())
    }

    /// The root of a forest with the best readings, and what the last of them costs.
    fn search(&mut self, search: &mut Search, beam: u32) -> Metered<Option<(Node, Cost)>> {
        self.start(search, beam)?;
        let mut next_look = 0;
        for taken in 0usize.. {
            let Some(task) = self.agenda.next() else { break };
            match task {
                Task::TakeUp(id) => self.take_up(search, id)?,
                Task::Combine(id) => self.combine(search, id)?,
                Task::Finish(id) => {
                    let cost = self.rules.start_cost(search, self.agenda.items[id].cat);
                    self.sentences.push((id, cost.unwrap_or_default()));
                }
            }
            if !self.sentences.is_empty() && taken >= next_look {
                next_look = taken + taken / 2 + 1;
                let found = self.harvest(search)?;
                let frontier = self.agenda.frontier();
                let is_settled = |&(_, cost, is_full): &(Node, Cost, bool)| {
                    is_full && frontier.is_none_or(|next| cost <= next)
                };
                if let Some((root, cost, _)) =
                    found.filter(|found| self.wanted == 1 || is_settled(found))
                {
                    return Ok(Some((root, cost)));
                }
            }
            if taken % 1024 == 0
                && self.agenda.size() + self.neighbours.size() + self.rules.asked() > LARGEST
            {
                return Err(Stop::Memory);
            }
        }
        Ok(self.harvest(search)?.map(|(root, cost, _)| (root, cost)))
    }

    /// The forest of the sentences so far, the cost of its last wanted reading, and whether it has
    /// as many as are wanted.
    fn harvest(&mut self, search: &mut Search) -> Metered<Option<(Node, Cost, bool)>> {
        let Some(root) = packing::forest(search, &self.agenda, &self.rules, &self.sentences)?
        else {
            return Ok(None);
        };
        let root = self.rules.ground(search, root)?;
        let count = search.forest.settle(root);
        let steps = self.rules.steps();
        let search = &*search;
        let price = |node, way: &Way| search.price(node, way, |step| steps.cost(step));
        let (picked, count) = match self.readings.distinct(search, steps, root) {
            Distinct::Ranks(ranks) => {
                let last = ranks[ranks.len().min(self.wanted) - 1];
                (search.forest.pick(root, last), ranks.len() as u128)
            }
            _ if count == 1 => (search.forest.pick(root, 0), 1),
            _ => {
                let last = count.min(self.wanted as u128) as usize - 1;
                (
                    Ranking::of(&search.forest, &price).pick(&search.forest, &price, root, last),
                    count,
                )
            }
        };
        let cost = picked.iter().map(|(node, way)| price(*node, way)).sum();
        Ok(Some((root, cost, count >= self.wanted as u128)))
    }

    /// Applies a final item, and whatever else is cheap to try.
    fn take_up(&mut self, search: &mut Search, id: ItemId) -> Metered {
        search.meter.spend(12)?;
        let item = self.agenda.items[id];
        self.absorb(search, id)?;
        if item.origin == Origin::Leading {
            return Ok(());
        }
        let facts = self.neighbours.facts(&search.cats, &mut self.rules, item.cat);
        if !search.cats.is_coordinator(item.cat) {
            self.meet(search, id, Scope::Application)?;
            self.change(search, id)?;
        }
        if self.neighbours.has_coordinator {
            self.coordinate(search, id)?;
        }
        let may_raise = self.rules.raises_freely() && search.cats.as_atom(item.cat).is_some();
        if let Some(cost) = facts.least_rule.or(may_raise.then_some(Cost::ZERO)) {
            self.agenda.defer(Task::Combine(id), Merit { cost, doubt: RULE_DOUBT });
        }
        if item.span == (Span { start: Position::START, end: search.lattice.end() })
            && let Some(cost) = self.rules.start_cost(search, item.cat)
        {
            self.agenda.finish(id, cost);
        }
        Ok(())
    }

    /// Composes an item with those whose turn to compose has come before, or raises an atom.
    fn combine(&mut self, search: &mut Search, id: ItemId) -> Metered {
        search.meter.spend(8)?;
        let item = self.agenda.items[id];
        for raised in self.rules.raised(search, item.cat, item.span)? {
            let outcome = self.rules.outcome(raised);
            self.derive(item.span, &[item], outcome, RULE_DOUBT, Made::Unary(outcome.step, id));
        }
        self.meet(search, id, Scope::Combination)
    }

    #[inline]
    fn derive(&mut self, span: Span, parts: &[Item], outcome: Outcome, doubt: i32, made: Made) {
        let merit =
            parts.iter().fold(Merit { cost: outcome.cost, doubt }, |sum, part| sum + part.merit);
        self.agenda.offer(span, outcome.cat, outcome.origin, merit, made);
    }

    /// Combines a final item with its neighbours, by the rules of `scope`.
    fn meet(&mut self, search: &mut Search, id: ItemId, scope: Scope) -> Metered {
        let item = self.agenda.items[id];
        let doubt = if scope == Scope::Application { 0 } else { RULE_DOUBT };
        let mut pairs = 0;
        for (side, limit) in [(Side::Left, Position::START), (Side::Right, search.lattice.end())] {
            let at = end_of(item.span, side);
            if at == limit {
                continue;
            }
            let (own, is_new) = self.neighbours.enter(id, &item, side, scope);
            if is_new {
                self.find_joins(search, own, (at, side, scope))?;
            }
            let borders = &self.neighbours.borders;
            for &(partner, outcome) in &borders[own].joins {
                let Outcome { cat, origin, step, cost, .. } = self.rules.outcome(outcome);
                let merit = item.merit + Merit { cost, doubt };
                let members = &borders[partner].members[..];
                pairs += members.len();
                let span_to = |far| match side {
                    Side::Left => Span { start: far, ..item.span },
                    Side::Right => Span { end: far, ..item.span },
                };
                // Only the far end differs from one key to the next.
                let stem = key(span_to(Position::START), cat, origin);
                let unit = key(span_to(Position(1)), cat, origin) - stem;
                for other in members {
                    let key = stem + unit * u64::from(other.far.0);
                    if self.agenda.may_want(key, merit.cost + other.merit.cost) {
                        let made = match side {
                            Side::Left => Made::Binary(step, other.id, id),
                            Side::Right => Made::Binary(step, id, other.id),
                        };
                        let span = span_to(other.far);
                        self.agenda.offer(span, cat, origin, merit + other.merit, made);
                    }
                }
            }
        }
        search.meter.spend(3 * pairs)
    }

    /// Asks the rules what a new border makes with each that it faces.
    fn find_joins(
        &mut self,
        search: &mut Search,
        own: BorderId,
        place: (Position, Side, Scope),
    ) -> Metered {
        let Best { neighbours, rules, partners, .. } = self;
        let (_, side, scope) = place;
        let facts = neighbours.facts(&search.cats, rules, neighbours.borders[own].cat);
        partners.clear();
        let scanned = neighbours.file(&search.cats, rules, (own, &facts), place, partners);
        search.meter.spend(3 * partners.len() + scanned / 4)?;
        let borders = &mut neighbours.borders;
        for &(partner, looks) in partners.iter() {
            let both = if side == Side::Left { [partner, own] } else { [own, partner] };
            let [left, right] = both.map(|id| (borders[id].cat, borders[id].origin));
            for at in rules.binary(search, scope, left.0, right.0)? {
                let outcome = rules.outcome(at);
                if looks.is_none_or(|looks| outcome.bar.side == Some(looks))
                    && outcome.suits(left.1, right.1)
                {
                    borders[own].joins.push((partner, at));
                    borders[partner].joins.push((own, at));
                }
            }
        }
        Ok(())
    }

    fn change(&mut self, search: &mut Search, id: ItemId) -> Metered {
        let item = self.agenda.items[id];
        let chains = self.rules.unary(search, item.cat, item.origin)?;
        for last in chains.clone() {
            let outcome = self.rules.outcome(last);
            let doubt = if outcome.origin.is_raised() { RULE_DOUBT } else { CHANGE_DOUBT };
            self.derive(item.span, &[item], outcome, doubt, Made::Chain(chains.start, last, id));
        }
        Ok(())
    }

    fn absorb(&mut self, search: &mut Search, id: ItemId) -> Metered {
        let item = self.agenda.items[id];
        if !self.rules.absorbs_any() || !item.origin.is_word() {
            return Ok(());
        }
        let is_bare = item.origin == Origin::Bare;
        if is_bare && self.rules.leads(&search.cats, item.cat, item.span) {
            self.agenda.offer(item.span, item.cat, Origin::Leading, item.merit, Made::Same(id));
        }
        let is_mark = is_bare && self.rules.absorbs(&search.cats, item.cat);
        for (before, word) in self.neighbours.file_word(id, &item, is_mark) {
            let parts = [self.agenda.items[before], self.agenda.items[word]];
            let span = Span { start: parts[0].span.start, end: parts[1].span.end };
            for at in
                self.rules.absorption(search, (parts[0].cat, parts[0].origin), parts[1].cat)?
            {
                let outcome = self.rules.outcome(at);
                self.derive(span, &parts, outcome, 0, Made::Binary(outcome.step, before, word));
            }
        }
        Ok(())
    }

    fn coordinate(&mut self, search: &mut Search, id: ItemId) -> Metered {
        let item = self.agenda.items[id];
        let facts = self.neighbours.facts(&search.cats, &mut self.rules, item.cat);
        let (triples, scanned) = self.neighbours.file_conjunct(id, &item, &facts);
        search.meter.spend(3 * triples.len() + scanned / 4)?;
        for ids in triples {
            let parts = ids.map(|id| self.agenda.items[id]);
            let [left, word, right]: [Cat; 3] = parts.map(|part| part.cat);
            if !parts[0].origin.joins(parts[2].origin) {
                continue;
            }
            let span = Span { start: parts[0].span.start, end: parts[2].span.end };
            for at in self.rules.coordination(search, word, left, right)? {
                let outcome = self.rules.outcome(at);
                self.derive(span, &parts, outcome, 0, Made::Coordination(outcome.step, ids));
            }
        }
        Ok(())
    }
}

impl Engine for Best {
    fn run(&mut self, search: &mut Search) -> Metered<Option<Node>> {
        let has_bonus =
            search.grammar.settings.ccg.weights().any(|weight| weight.cost() < Cost::ZERO);
        // Nothing cheaper than this has been overlooked.
        let mut bound = None;
        let mut stop = Stop::Budget;
        for beam in BEAMS {
            if self.rules.is_large() {
                self.rules = self.rules.emptied();
            }
            self.rules.prepare(search);
            // The exact search has half the budget, and each narrower one half of what is left.
            let kept = if beam == BEAMS[BEAMS.len() - 1] { 0 } else { search.meter.left() / 2 };
            search.meter.set_aside(kept);
            let found = self.search(search, beam);
            search.meter.restore(kept);
            match found {
                Ok(Some((root, cost))) => {
                    self.is_exact = !has_bonus && bound.is_none_or(|bound| cost <= bound);
                    return Ok(Some(root));
                }
                Ok(None) if bound.is_none() => return Ok(None),
                Ok(None) => break,
                Err(cause) => {
                    bound = bound.or(Some(self.agenda.reached()));
                    stop = cause;
                }
            }
        }
        Err(stop)
    }

    fn replay(&self, search: &mut Search, picked: &Picked, _: bool) -> Replayed {
        Replayed::Proof(self.rules.steps().proof(search, picked))
    }

    fn cost(&self, _: &Search, step: StepId) -> Cost {
        self.rules.steps().cost(step)
    }

    fn is_exact(&self) -> bool {
        self.is_exact
    }

    fn distinct(&mut self, search: &mut Search, root: Node) -> Distinct {
        self.readings.distinct(search, self.rules.steps(), root)
    }
}
