//! The items of a best-first search, and the order in which they are taken up.

use super::queue::{Queue, Task};
use crate::ccg::rules::Origin;
use crate::forest::StepId;
use crate::search::Search;
use crate::span::{EdgeId, Span};
use crate::table::{Link, Table, ids};
use cgc_core::internal::category::Cat;
use cgc_core::internal::weight::Cost;
use rustc_hash::FxHashMap;

ids! {
    pub struct ItemId;
    pub struct WayId;
}

/// In a tie, how much doubt each piece that an item covers makes up for.
const GREED: i32 = 6;

/// A cost, and what decides between equal costs. Less is better.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Merit {
    pub cost: Cost,
    pub doubt: i32,
}

impl std::ops::Add for Merit {
    type Output = Merit;

    #[inline]
    fn add(self, other: Merit) -> Merit {
        Merit { cost: self.cost + other.cost, doubt: self.doubt.saturating_add(other.doubt) }
    }
}

/// One way to make an item from final ones.
#[derive(Clone, Copy)]
pub enum Made {
    Word(EdgeId),
    /// Only its origin differs.
    Same(ItemId),
    Unary(StepId, ItemId),
    /// Unary rules in a row: the first outcome of all the item's chains, and the last of this one.
    Chain(u32, u32, ItemId),
    Binary(StepId, ItemId, ItemId),
    Coordination(StepId, [ItemId; 3]),
}

#[derive(Clone, Copy)]
pub struct Item {
    pub span: Span,
    pub cat: Cat,
    pub origin: Origin,
    pub merit: Merit,
    is_final: bool,
    ways: Link<WayId>,
}

#[derive(Default)]
pub struct Agenda {
    pub items: Table<ItemId, Item>,
    ways: Table<WayId, (Made, Link<WayId>)>,
    /// With the cost of each again, so that most offers end without a look at `items`.
    known: FxHashMap<u64, (ItemId, Cost)>,
    /// Keys and costs of offers, each in the slot of its hash until another takes that. It is quicker than
    /// `known`. Its length is a power of two, or 0 if all ways are kept.
    recent: Vec<(u64, Cost)>,
    queue: Queue,
    /// By position: the least that the words before it can cost, with the goal, and those after it.
    before: Vec<Cost>,
    after: Vec<Cost>,
    /// By span, how many more items may be taken up. It is empty if any number may.
    room: Vec<u32>,
    keeps_all_ways: bool,
    /// The priority of the last task.
    reached: Cost,
}

const MOST_RECENT: usize = 1 << 16;
const SCATTER: u64 = 0x9e37_79b9_7f4a_7c15;

/// A cost that no sentence reaches.
const NEVER: Cost = Cost(i64::MAX / 4);

/// The three as one word.
#[inline]
pub fn key(span: Span, cat: Cat, origin: Origin) -> u64 {
    u64::from(span.start.0 << 18 | span.end.0 << 4 | origin.number()) << 32 | u64::from(cat.0)
}

/// Emptying a table takes as long as the largest sentence has made it, so a large one is dropped.
pub fn empty<T>(table: &mut FxHashMap<u64, T>) {
    if table.capacity() > 16 * table.len() + 4096 {
        *table = FxHashMap::default();
    }
    table.clear();
}

impl Agenda {
    pub fn clear(&mut self, search: &Search, beam: u32, keeps_all_ways: bool) {
        empty(&mut self.known);
        self.items.clear();
        self.ways.clear();
        self.keeps_all_ways = keeps_all_ways;
        self.reached = Cost(i64::MIN);
        let positions = search.lattice.pieces.len() + 1;
        let slots = (8 * positions * positions).next_power_of_two().min(MOST_RECENT);
        self.recent.clear();
        self.recent.resize(if keeps_all_ways { 0 } else { slots }, (0, NEVER));
        self.room.clear();
        self.room.resize(if beam == u32::MAX { 0 } else { positions * positions }, beam);
        let edges = &search.lattice.edges;
        self.before = vec![NEVER; positions];
        self.after = vec![NEVER; positions];
        self.before[0] =
            search.goals.iter().map(|&goal| search.goal_cost(goal)).min().unwrap_or_default();
        self.after[positions - 1] = Cost::ZERO;
        let words = edges.chunk_by(|a, b| a.span() == b.span()).map(|entries| {
            let heaviest = entries.iter().map(|edge| edge.entry.weight).max().unwrap_or_default();
            (entries[0].start as usize, entries[0].end as usize, heaviest.cost())
        });
        let words: Vec<(usize, usize, Cost)> = words.collect();
        for &(start, end, cost) in &words {
            self.before[end] = self.before[end].min(self.before[start] + cost);
        }
        for &(start, end, cost) in words.iter().rev() {
            self.after[start] = self.after[start].min(self.after[end] + cost);
        }
        self.queue.clear(self.before[positions - 1]);
    }

    pub fn size(&self) -> usize {
        self.items.len() + self.ways.len() / 4 + self.queue.len() / 4
    }

    #[inline]
    fn priority(&self, span: Span, merit: Merit) -> Merit {
        let cost = self.before[span.start.index()] + self.after[span.end.index()];
        merit + Merit { cost, doubt: -GREED * span.pieces() as i32 }
    }

    #[inline]
    fn room_of(&mut self, span: Span) -> Option<&mut u32> {
        let width = self.before.len();
        self.room.get_mut(span.start.index() * width + span.end.index())
    }

    /// False only if an item is known at less than `cost`, so that an offer would be of no use.
    #[inline(always)]
    pub fn may_want(&mut self, key: u64, cost: Cost) -> bool {
        let slot = (key.wrapping_mul(SCATTER) >> 40) as usize & self.recent.len().wrapping_sub(1);
        let Some(recent) = self.recent.get_mut(slot) else { return true };
        let is_wanted = recent.0 != key || cost <= recent.1;
        if is_wanted {
            *recent = (key, cost);
        }
        is_wanted
    }

    /// Notes one way to make an item, which is queued if that is its best so far.
    pub fn offer(&mut self, span: Span, cat: Cat, origin: Origin, merit: Merit, made: Made) {
        if self.room_of(span).is_some_and(|room| *room == 0) {
            return;
        }
        let fresh = self.items.next_id();
        let (id, least) = self.known.entry(key(span, cat, origin)).or_insert((fresh, merit.cost));
        if merit.cost > *least && !self.keeps_all_ways {
            return;
        }
        *least = merit.cost.min(*least);
        let id = *id;
        if id == fresh {
            self.items.push(Item { span, cat, origin, merit, is_final: false, ways: Link::NONE });
        }
        let item = &mut self.items[id];
        let is_best = id == fresh || (!item.is_final && merit < item.merit);
        match item.ways.get().filter(|_| !self.keeps_all_ways) {
            Some(only) if is_best => self.ways[only].0 = made,
            Some(_) => {}
            None => {
                let next = item.ways.prepend(self.ways.next_id());
                self.ways.push((made, next));
            }
        }
        if is_best {
            item.merit = merit;
            self.queue.push(self.priority(span, merit), Task::TakeUp(id));
        }
    }

    /// Queues a task for a final item, at `extra` more than the item itself.
    pub fn defer(&mut self, task: Task, extra: Merit) {
        let (Task::Finish(id) | Task::TakeUp(id) | Task::Combine(id)) = task;
        let Item { span, merit, .. } = self.items[id];
        self.queue.push(self.priority(span, merit + extra), task);
    }

    /// Queues a final item as a sentence whose goal has this `cost`.
    pub fn finish(&mut self, id: ItemId, cost: Cost) {
        let priority = Merit { cost: self.items[id].merit.cost + cost, doubt: i32::MIN };
        self.queue.push(priority, Task::Finish(id));
    }

    #[inline]
    pub fn next(&mut self) -> Option<Task> {
        loop {
            let (cost, task) = self.queue.pop()?;
            self.reached = cost;
            let Task::TakeUp(id) = task else { return Some(task) };
            // An item that has got cheaper is in the queue twice.
            if std::mem::replace(&mut self.items[id].is_final, true) {
                continue;
            }
            let Item { span, origin, .. } = self.items[id];
            let is_whole = span.pieces() as usize + 1 == self.before.len();
            match self.room_of(span).filter(|_| origin != Origin::Bare && !is_whole) {
                Some(0) => continue,
                Some(room) => *room -= 1,
                None => {}
            }
            return Some(Task::TakeUp(id));
        }
    }

    /// The least that a derivation which has not been seen can cost. `None` if there is none.
    pub fn frontier(&mut self) -> Option<Cost> {
        self.queue.next_cost()
    }

    /// The same while a task is in hand.
    pub fn reached(&self) -> Cost {
        self.reached
    }

    pub fn ways_of(&self, id: ItemId) -> impl Iterator<Item = Made> + '_ {
        let follow = |link| self.ways.follow(link).map(|(_, way)| way);
        std::iter::successors(follow(self.items[id].ways), move |(_, next)| follow(*next))
            .map(|(made, _)| *made)
    }
}
