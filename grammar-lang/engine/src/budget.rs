//! Bounds on a search: a number of steps, and a flag that another thread can raise.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// The steps that one sentence may take unless the user says otherwise: a few seconds' work.
pub const DEFAULT_BUDGET: u64 = 50_000_000;

/// Stops the searches that hold a clone of it. They answer that they gave up.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Asks the searches to stop, now and from now on.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// What ended a search before it had tried everything.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// It used up its steps. A larger budget would take it further.
    Budget,
    /// A category or a proof grew past the limits.
    Size,
    /// The best-first search has as many items as it may keep.
    Memory,
    /// The sentence has too many words to be searched at all.
    Length,
    Cancelled,
}

pub type Metered<T = ()> = Result<T, Stop>;

/// Counts steps, never time, so that a result is the same on every machine.
#[derive(Clone, Debug, Default)]
pub struct Meter {
    left: u64,
    cancel: Cancel,
}

impl Meter {
    pub fn new(steps: u64, cancel: &Cancel) -> Meter {
        Meter { left: steps, cancel: cancel.clone() }
    }

    /// A meter that allows nothing more.
    pub(crate) fn stopped() -> Meter {
        let meter = Meter::default();
        meter.cancel.cancel();
        meter
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Metered {
        match self.left.checked_sub(steps as u64) {
            Some(left) if !self.cancel.is_cancelled() => {
                self.left = left;
                Ok(())
            }
            _ => {
                self.left = 0;
                Err(if self.cancel.is_cancelled() { Stop::Cancelled } else { Stop::Budget })
            }
        }
    }

    /// Keeps `steps` back from what follows, until they are [restored](Self::restore).
    pub(crate) fn set_aside(&mut self, steps: u64) {
        self.left -= steps;
    }

    pub(crate) fn restore(&mut self, steps: u64) {
        self.left += steps;
    }

    /// Leaves it `steps`, and gives those that it had.
    pub(crate) fn refill(&mut self, steps: u64) -> u64 {
        std::mem::replace(&mut self.left, steps)
    }

    pub fn left(&self) -> u64 {
        self.left
    }
}
