//! A question in, a plain struct out.
//!
//! The command line, the language server and the Python package read a request, ask here, and show
//! the answer. So they cannot disagree. An answer that has a form in JSON gets it from its struct,
//! and a field's name is then part of what cgc has released.
//!
//! Nothing here opens a file, starts a thread or reads a clock. This crate serves the other crates
//! of cgc and may change in any release.

pub mod diagnostics;
pub mod explanation;
pub mod figures;
mod json;
pub mod miniature;
pub mod parsing;
pub mod plain;
pub mod samples;
pub mod saying;
pub mod sequents;
pub mod testing;
pub mod verdict;

pub use json::to_json;

/// A small grammar to start from.
pub fn starter(is_ccg: bool) -> &'static str {
    if is_ccg { include_str!("starter-ccg.cg") } else { include_str!("starter.cg") }
}

#[cfg(test)]
fn analysed(source: &str) -> cgc_compiler::internal::Analysis {
    use cgc_compiler::internal::{Files, Session};
    let mut files = Files::in_memory().with("g.cg", source);
    Session::default().analyse("g.cg".as_ref(), &mut files).unwrap()
}
