//! The items of a best-first search, and the order in which they are taken up.

use crate::ccg::rules::Origin;
use crate::forest::StepId;
use crate::search::Search;
use crate::span::{EdgeId, Span};
use crate::table::{Link, Table, ids};
use cgc_core::internal::category::{Cat, Side};
use cgc_core::internal::weight::Cost;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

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

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Task {
    Finish(ItemId),
    TakeUp(ItemId),
    Combine(ItemId),
}

/// A task with its priority, as one number that sorts as they do.
///
/// ```text
/// | cost: 64 bits | doubt: 32 bits | kind of task: 2 bits | item: 30 bits |
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Queued(i128);

impl Queued {
    #[inline]
    fn new(priority: Merit, task: Task) -> Queued {
        let (kind, item) = match task {
            Task::Finish(item) => (0, item),
            Task::TakeUp(item) => (1, item),
            Task::Combine(item) => (2, item),
        };
        debug_assert!(item.0 < 1 << 30);
        let doubt = priority.doubt.cast_unsigned() ^ 1 << 31;
        Queued(
            i128::from(priority.cost.0) << 64
                | i128::from(doubt) << 32
                | i128::from(kind << 30 | item.0),
        )
    }

    fn cost(self) -> Cost {
        Cost((self.0 >> 64) as i64)
    }

    #[inline]
    fn task(self) -> Task {
        let item = ItemId(self.0 as u32 & ((1 << 30) - 1));
        [Task::Finish(item), Task::TakeUp(item), Task::Combine(item)]
            [(self.0 as u32 >> 30) as usize]
    }
}

#[derive(Default)]
pub struct Agenda {
    pub items: Table<ItemId, Item>,
    ways: Table<WayId, (Made, Link<WayId>)>,
    /// With the cost of each again, so that most offers end without a look at `items`.
    known: FxHashMap<u64, (ItemId, Cost)>,
    queue: BinaryHeap<Reverse<Queued>>,
    /// By position: the least that the words before it can cost, with the goal, and those after it.
    before: Vec<Cost>,
    after: Vec<Cost>,
    /// By span, how many more items may be taken up. It is empty if any number may.
    room: Vec<u32>,
    keeps_all_ways: bool,
    /// The priority of the last task.
    reached: Cost,
}

/// A cost that no sentence reaches.
const NEVER: Cost = Cost(i64::MAX / 4);

#[inline]
fn key(span: Span, cat: Cat, origin: Origin) -> u64 {
    let origin = match origin {
        Origin::Bare => 0,
        Origin::Punctuated => 1,
        Origin::Leading => 2,
        Origin::Plain => 3,
        Origin::Composed(Side::Left) => 4,
        Origin::Composed(Side::Right) => 5,
        Origin::Changed => 6,
        Origin::Raised => 7,
        Origin::InnerRaised => 8,
    };
    u64::from(span.start.0 << 18 | span.end.0 << 4 | origin) << 32 | u64::from(cat.0)
}

impl Agenda {
    pub fn clear(&mut self, search: &Search, beam: u32, keeps_all_ways: bool) {
        // Emptying a table takes as long as the largest sentence has made it.
        if self.known.capacity() > 16 * self.known.len() + 4096 {
            self.known = FxHashMap::default();
        }
        self.known.clear();
        self.items.clear();
        self.ways.clear();
        self.queue.clear();
        self.keeps_all_ways = keeps_all_ways;
        self.reached = Cost(i64::MIN);
        let positions = search.lattice.pieces.len() + 1;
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

    /// Notes one way to make an item, which is queued if that is its best so far.
    #[inline]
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
            self.queue.push(Reverse(Queued::new(self.priority(span, merit), Task::TakeUp(id))));
        }
    }

    /// Queues a task for a final item, at `extra` more than the item itself.
    pub fn defer(&mut self, task: Task, extra: Merit) {
        let (Task::Finish(id) | Task::TakeUp(id) | Task::Combine(id)) = task;
        let Item { span, merit, .. } = self.items[id];
        self.queue.push(Reverse(Queued::new(self.priority(span, merit + extra), task)));
    }

    /// Queues a final item as a sentence whose goal has this `cost`.
    pub fn finish(&mut self, id: ItemId, cost: Cost) {
        let priority = Merit { cost: self.items[id].merit.cost + cost, doubt: i32::MIN };
        self.queue.push(Reverse(Queued::new(priority, Task::Finish(id))));
    }

    #[inline]
    pub fn next(&mut self) -> Option<Task> {
        loop {
            let Reverse(queued) = self.queue.pop()?;
            self.reached = queued.cost();
            let Task::TakeUp(id) = queued.task() else { return Some(queued.task()) };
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
    pub fn frontier(&self) -> Option<Cost> {
        self.queue.peek().map(|Reverse(next)| next.cost())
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
