//! Working on a list with several threads, with a result that does not depend on how many.

use cgc_core::internal::limits::STACK_BYTES;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{Builder, scope};

/// What `work` makes of each of `items`, in their order. Each thread has its own state from `start`.
/// `progress` is told on this thread how many have been begun.
pub fn map<T: Sync, S, R: Send>(
    items: &[T],
    jobs: usize,
    progress: &dyn Fn(usize),
    start: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, &T) -> R + Sync,
) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let share = |progress: &dyn Fn(usize)| {
        let mut state = start();
        let mut done = Vec::new();
        loop {
            let at = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(at) else { return done };
            progress(at);
            done.push((at, work(&mut state, item)));
        }
    };
    let mut all = scope(|scope| {
        // A thread that cannot be started leaves its share to the others.
        let helpers: Vec<_> = (1..jobs.min(items.len()))
            .filter_map(|_| {
                Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || share(&|_| {})).ok()
            })
            .collect();
        let mut all = share(progress);
        for helper in helpers {
            all.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        all
    });
    all.sort_unstable_by_key(|(at, _)| *at);
    all.into_iter().map(|(_, result)| result).collect()
}
