//! The names that a grammar declares.

pub mod names;
