//! The types of terms: `ill-typed-term` and `unknown-constant`.
//!
//! A category gives its term a type, by way of what its atoms denote. Checking has two stages, so that
//! an edit costs little however large the lexicon is:
//!
//! 1. Each term is checked by itself, against what is declared: [`local`]. An atom or a constant
//!    without a declared type is a variable there. What the term asks of those is its `Need`, which
//!    is kept with its chunk.
//! 2. The needs of all terms are solved together: [`global`]. Most are alike, and are solved once.

mod faults;
pub(crate) mod global;
pub(crate) mod local;
pub mod lookup;
pub(crate) mod owners;

pub(crate) use faults::sort_clash;
