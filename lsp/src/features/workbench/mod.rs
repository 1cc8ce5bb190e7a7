//! The requests behind a panel in which sentences are tried.
//!
//! [`trial`] parses a sentence and sends its derivations as [`steps`]. The client sends those back to
//! have them drawn by [`figures`], so that folding or zooming never parses again and the server
//! remembers nothing.

pub mod figures;
pub mod keep;
mod phrase;
mod problem;
pub mod repairs;
pub mod samples;
pub mod sayings;
mod steps;
pub mod trial;
