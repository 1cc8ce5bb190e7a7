//! The tasks of a best-first search, in the order of their priorities.
//!
//! Most tasks are too dear ever to come up. So only the cheapest are in a heap, which stays small.
//! The others wait unsorted, in bands of cost, until the heap runs empty.

use super::agenda::{ItemId, Merit};
use cgc_core::internal::weight::Cost;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The width of a band, which is a factor of 1.28 in weight. The last band has all that is left.
const BAND: i64 = 1 << 34;
const BANDS: usize = 256;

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
pub struct Queue {
    heap: BinaryHeap<Reverse<Queued>>,
    bands: Vec<Vec<Reverse<Queued>>>,
    /// The cost at which the first band starts.
    least: Cost,
    /// The bands before this one have gone to the heap.
    waiting: usize,
    len: usize,
}

impl Queue {
    /// The first task will cost about `least`.
    pub fn clear(&mut self, least: Cost) {
        self.heap.clear();
        self.bands.resize(BANDS, Vec::new());
        self.bands.iter_mut().for_each(Vec::clear);
        (self.least, self.waiting, self.len) = (least, 1, 0);
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn push(&mut self, priority: Merit, task: Task) {
        let queued = Reverse(Queued::new(priority, task));
        let band = priority.cost.0.saturating_sub(self.least.0) / BAND;
        let band = band.clamp(0, BANDS as i64 - 1) as usize;
        self.len += 1;
        if band < self.waiting {
            self.heap.push(queued);
        } else {
            self.bands[band].push(queued);
        }
    }

    /// The cost of the next task.
    #[inline]
    pub fn next_cost(&mut self) -> Option<Cost> {
        while self.heap.is_empty() && self.len > 0 {
            self.bands[self.waiting].drain(..).for_each(|queued| self.heap.push(queued));
            self.waiting += 1;
        }
        self.heap.peek().map(|Reverse(next)| next.cost())
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(Cost, Task)> {
        let cost = self.next_cost()?;
        self.len -= 1;
        self.heap.pop().map(|Reverse(next)| (cost, next.task()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tasks_come_cheapest_first_whenever_they_are_queued() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut queue = Queue::default();
        queue.clear(Cost(5 * BAND));
        let mut expected = BinaryHeap::new();
        for item in (0..3_000).map(ItemId) {
            let cost = Cost(random.i64(0..400 * BAND));
            queue.push(Merit { cost, doubt: 0 }, Task::TakeUp(item));
            expected.push(Reverse((cost, Task::TakeUp(item))));
            while random.u32(..5) < 2 {
                assert!(queue.pop() == expected.pop().map(|Reverse(next)| next));
            }
        }
        assert_eq!(queue.len(), expected.len());
    }
}
