//! The files of a grammar: where their text comes from, and which imports which.

pub mod files;
pub mod load;
