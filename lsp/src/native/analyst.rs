//! The thread that keeps one grammar's session.
//!
//! Allocators keep memory by thread, so a session that moved through a pool of threads would come to
//! hold a copy of the lexicon on each.

use crate::features::diagnostics::{self, Report};
use crate::snapshot::Snapshot;
use crate::sources::{Analyser, Overlay};
use cgc_core::internal::limits::STACK_BYTES;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::mpsc;
use tokio::sync::oneshot;

/// Nothing, if the main file cannot be read.
type Analysed = Option<(Snapshot, Report)>;

/// The thread ends when this is dropped.
pub struct Analyst(mpsc::Sender<(Overlay, oneshot::Sender<Analysed>)>);

impl Analyst {
    /// `limit` is the most diagnostics to report for one file.
    pub fn start(main: PathBuf, limit: usize) -> Analyst {
        let (sender, jobs) = mpsc::channel::<(Overlay, oneshot::Sender<Analysed>)>();
        let work = move || {
            let mut analyser = Analyser::default();
            for (overlay, reply) in jobs {
                let analyse = || {
                    let snapshot = analyser.analyse(&main, &overlay)?;
                    let report = diagnostics::report(&snapshot, &[], limit);
                    Some((snapshot, report))
                };
                match catch_unwind(AssertUnwindSafe(analyse)) {
                    Ok(analysed) => drop(reply.send(analysed)),
                    Err(_) => analyser = Analyser::default(),
                }
            }
        };
        // If there is no thread to be had, every answer says so by failing.
        let _ = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work);
        Analyst(sender)
    }

    /// The answer fails if the analysis panics, and the next one then starts afresh.
    pub fn analyse(&mut self, overlay: Overlay) -> oneshot::Receiver<Analysed> {
        let (reply, answer) = oneshot::channel();
        let _ = self.0.send((overlay, reply));
        answer
    }
}
