//! Opening the files that a user names, and writing so that none is lost or half written.
//!
//! The command line and the Python package share this. It prints nothing, and may change in any
//! release.

pub mod backup;
mod draft;
mod failure;
pub mod input;
pub mod output;

pub use draft::Draft;
pub use failure::{Blame, Failure};
