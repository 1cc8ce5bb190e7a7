//! The names that a grammar declares.

pub mod names;
pub mod semantics;
