//! A grammar's `accept` and `reject` tests.

pub mod coverage;
pub(crate) mod diagnose;
pub mod read;
pub mod run;
mod scratch;
