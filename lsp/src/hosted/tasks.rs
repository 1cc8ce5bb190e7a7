//! Work that waits in queues until the host gives it a turn.

use futures::channel::oneshot;
use futures::executor::{LocalPool, LocalSpawner};
use futures::task::LocalSpawnExt;
use futures::{FutureExt, TryFutureExt};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::time::Duration;
use web_time::Instant;

thread_local! {
    static POOL: (LocalSpawner, RefCell<LocalPool>) = {
        let pool = LocalPool::new();
        (pool.spawner(), RefCell::new(pool))
    };
    static SEARCHES: RefCell<VecDeque<Box<dyn FnOnce()>>> = RefCell::default();
    /// Dropping a sender wakes its sleeper.
    static SLEEPERS: RefCell<Vec<(Instant, oneshot::Sender<()>)>> = RefCell::default();
}

pub fn spawn(task: impl Future<Output = ()> + 'static) {
    POOL.with(|(spawner, _)| drop(spawner.spawn_local(task)));
}

pub fn search<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> impl Future<Output = Result<T, String>> + Unpin {
    let (reply, answer) = oneshot::channel();
    SEARCHES.with_borrow_mut(|queue| queue.push_back(Box::new(move || drop(reply.send(work())))));
    answer.map_err(|failure| failure.to_string())
}

/// No clock can interrupt a search here, so the host does the waiting.
pub async fn within<T>(_: Duration, search: impl Future<Output = T>) -> Option<T> {
    search.now_or_never()
}

pub async fn sleep(pause: Duration) {
    let (alarm, rung) = oneshot::channel();
    SLEEPERS.with_borrow_mut(|sleepers| sleepers.push((Instant::now() + pause, alarm)));
    let _ = rung.await;
}

/// Runs every task until it waits, and tells how soon there is more to do.
pub fn advance() -> Option<Duration> {
    let now = Instant::now();
    SLEEPERS.with_borrow_mut(|sleepers| sleepers.retain(|(until, _)| *until > now));
    POOL.with(|(_, pool)| pool.borrow_mut().run_until_stalled());
    if SEARCHES.with_borrow(|queue| !queue.is_empty()) {
        return Some(Duration::ZERO);
    }
    SLEEPERS.with_borrow(|sleepers| sleepers.iter().map(|(until, _)| *until - now).min())
}

pub fn run_search() {
    if let Some(search) = SEARCHES.with_borrow_mut(VecDeque::pop_front) {
        search();
    }
}
