//! The compiled form of a categorial grammar.
//!
//! Load a `.cgb` with [`Grammar::from_bytes`] and hand it to `cgc_engine::Parser`; that crate's
//! documentation has a full example. Modules hidden from the documentation are shared between the
//! crates of cgc and may change in any release.
#![warn(missing_docs)]

#[doc(hidden)]
pub mod binary;
#[doc(hidden)]
pub mod category;
#[doc(hidden)]
pub mod conjoin;
#[doc(hidden)]
pub mod counts;
#[doc(hidden)]
pub mod features;
#[doc(hidden)]
pub mod grammar;
mod id;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod meaning;
#[doc(hidden)]
pub mod mode;
#[doc(hidden)]
pub mod notation;
#[doc(hidden)]
pub mod order;
#[doc(hidden)]
pub mod pattern;
#[doc(hidden)]
pub mod settings;
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod unify;
#[doc(hidden)]
pub mod weight;

pub use binary::LoadError;
pub use grammar::Grammar;
pub use settings::Calculus;
pub use weight::Score;
