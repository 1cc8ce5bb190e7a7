//! The compiled form of a categorial grammar.
//!
//! Load a `.cgb` with [`Grammar::from_bytes`] and hand it to `cgc_engine::Parser`; that crate's
//! documentation has a full example.

mod id;
mod released;

pub use internal::{Calculus, LoadError, Score};
pub use released::Grammar;

/// What the crates of cgc share. It may change in any release.
#[doc(hidden)]
#[path = "."]
pub mod internal {
    pub mod binary;
    pub mod category;
    pub mod conjoin;
    pub mod counts;
    pub mod features;
    pub mod grammar;
    pub mod limits;
    pub mod meaning;
    pub mod mode;
    pub mod notation;
    pub mod order;
    pub mod pattern;
    pub mod settings;
    pub mod text;
    pub mod typelogical;
    pub mod unify;
    pub mod weight;

    pub use binary::LoadError;
    pub use grammar::Grammar;
    pub use settings::{CALCULI, Calculus};
    pub use weight::Score;
}

use internal::*;
