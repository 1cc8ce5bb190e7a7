//! Learning entries and weights from sentences with their meanings.
//!
//! 1. [`frame`] adds a few rules to the grammar, which join and skip phrases in any language.
//! 2. [`fragments`] cuts each meaning into the pieces that one word might stand for, and [`alignment`]
//!    says which words go with which pieces. Together they give each pair its [`candidates`].
//! 3. [`counts`] parses each sentence towards its meaning, and finds the entries that the pairs agree on.
//!    [`analogy`] then gives each of those the other forms that entries with such constants have.
//! 4. [`fitting`] sets the weights so that the right readings outweigh the rest.
//!
//! The steps follow Zettlemoyer and Collins (2007) and Kwiatkowski and others (2011). This crate serves
//! the other crates of cgc and may change in any release.

mod alignment;
mod analogy;
mod candidates;
mod counts;
mod fitting;
mod forests;
mod fragments;
mod frame;
mod learner;
mod lexicon;
mod output;
pub mod pairs;
mod parallel;
mod types;
mod writer;

pub use learner::{Learnt, Options, learn};
