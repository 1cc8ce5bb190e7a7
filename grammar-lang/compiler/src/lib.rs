//! From source files to a grammar with diagnostics. The command line and the server both call this.
//!
//! There are three stages, each slower than the last, so that an editor can show each as it comes:
//! [`Session::analyse`] checks the lexicon, [`testing::run`] parses the tests, and
//! [`repair::suggest`] looks for fixes. This crate serves the other crates of cgc and may change in
//! any release.
#![doc(hidden)]
// A diagnostic is the error type here, and errors are too rare for its size to matter.
#![allow(clippy::result_large_err)]

mod analysis;
mod checks;
pub mod diagnostic;
pub mod explain;
mod failure;
pub mod fixing;
mod lambdas;
mod lexicon;
pub mod load;
pub mod names;
pub mod repair;
mod resolve;
pub mod sequent;
mod session;
mod settings;
mod spelling;
pub mod testing;
pub mod wording;

pub use analysis::Analysis;
pub use diagnostic::{Diagnostic, Fix, Place, Safety, Severity};
pub use load::{File, Source, Sources};
pub use session::Session;
pub use settings::{COORDINATIONS, MATCHINGS, RULES};
