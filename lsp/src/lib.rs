//! The language server of cgc. `serve` is all there is to call, or `Hosted` in WebAssembly.
//!
//! One thread handles messages in the order of their arrival and owns the documents. Analyses and
//! requests run on other threads, on snapshots that no later edit can change. All that needs threads or
//! a disk is in `native`, and `hosted` has its counterpart without them.
#![warn(missing_docs)]
// Without a disk there is no patrol, and without a process no status.
#![cfg_attr(target_family = "wasm", allow(dead_code))]

mod buffers;
mod capabilities;
mod client;
mod downgrade;
mod edits;
mod family;
mod features;
mod imports;
mod markdown;
mod outbox;
mod paths;
#[cfg_attr(not(target_family = "wasm"), path = "native/mod.rs")]
#[cfg_attr(target_family = "wasm", path = "hosted/mod.rs")]
mod platform;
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

#[cfg(target_family = "wasm")]
pub use platform::Hosted;
#[cfg(not(target_family = "wasm"))]
pub use platform::serve;
