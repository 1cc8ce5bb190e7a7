//! The language server of cgc. [`serve`] is all there is to call.
//!
//! One thread handles messages in the order of their arrival and owns the documents. Analyses and
//! requests run on other threads, on snapshots that no later edit can change.
#![warn(missing_docs)]

mod analyst;
mod buffers;
mod capabilities;
mod client;
mod disk;
mod downgrade;
mod edits;
mod family;
mod features;
mod folders;
mod imports;
mod markdown;
mod outbox;
mod paths;
mod publish;
mod revision;
mod server;
mod snapshot;
mod sources;
mod subject;
mod symbol;
mod text;
mod transport;
mod workspace;

use std::process::ExitCode;

/// Each thread reserves a large stack, so their number is bounded.
const THREADS: usize = 32;

/// Speaks the Language Server Protocol on standard input and output until the client leaves.
///
/// The status is success if the client asked for `shutdown` first, as the protocol has it.
pub fn serve() -> ExitCode {
    let mut builder = tokio::runtime::Builder::new_current_thread();
    builder
        .enable_time()
        .thread_stack_size(cgc_core::internal::limits::STACK_BYTES)
        .max_blocking_threads(THREADS);
    let Ok(runtime) = builder.build() else { return ExitCode::FAILURE };
    let (outbox, writer) = outbox::Outbox::open();
    let orderly = runtime.block_on(transport::run(server::service(&outbox), &outbox));
    // Searches that are still running have nobody to answer to.
    runtime.shutdown_background();
    outbox.close(writer);
    if orderly { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
