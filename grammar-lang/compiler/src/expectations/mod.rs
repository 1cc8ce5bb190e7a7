//! A grammar's `accept` and `reject` tests.

pub mod coverage;
pub(crate) mod diagnose;
mod paraphrases;
pub mod run;
mod scratch;
pub(crate) mod verdict;
