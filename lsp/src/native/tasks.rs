//! Work that goes on beside the handling of messages.

use std::time::Duration;
pub use tokio::time::sleep;

pub fn spawn(task: impl Future<Output = ()> + Send + 'static) {
    tokio::spawn(task);
}

/// Starts `work`, which may take long. It fails with the reason if that panics.
pub fn search<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> impl Future<Output = Result<T, String>> + Unpin {
    let started = tokio::task::spawn_blocking(work);
    futures::TryFutureExt::map_err(started, |failure| failure.to_string())
}

/// What `search` gives, if that comes within `grace`.
pub async fn within<T>(grace: Duration, search: impl Future<Output = T>) -> Option<T> {
    tokio::time::timeout(grace, search).await.ok()
}
