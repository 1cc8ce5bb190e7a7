//! A bar on standard error for work that turns out to be long.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::cell::OnceCell;
use std::time::{Duration, Instant};

/// Work that ends sooner shows nothing.
const PATIENCE: Duration = Duration::from_millis(500);

/// It is drawn only on a terminal, and wiped when it is dropped.
pub struct Progress {
    start: Instant,
    bar: OnceCell<ProgressBar>,
}

impl Progress {
    pub fn new() -> Progress {
        Progress { start: Instant::now(), bar: OnceCell::new() }
    }

    pub fn show(&self, work: &'static str, done: usize, all: usize) {
        if self.start.elapsed() < PATIENCE {
            return;
        }
        let bar = self.bar.get_or_init(|| {
            let style = ProgressStyle::with_template("{msg} {wide_bar} {pos} of {len}");
            ProgressBar::with_draw_target(None, ProgressDrawTarget::stderr())
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        });
        bar.update(|state| {
            state.set_len(all as u64);
            state.set_pos(done as u64);
        });
        bar.set_message(work);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(bar) = self.bar.get() {
            bar.finish_and_clear();
        }
    }
}
