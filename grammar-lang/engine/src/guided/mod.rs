//! Searches that a meaning guides: the readings of a sentence that have it, and the sentences for it.
//!
//! Both work out the *sense* of each phrase as they go, and drop a phrase whose sense can be no part of
//! the whole. For lambda terms those are [`lambdas`], and for flat meanings [`bags`].

mod bags;
mod chart;
mod exhaust;
mod fit;
mod lambdas;
mod listing;
mod mask;
pub mod realise;
mod signs;
mod towards;
mod words;

pub use mask::Mask;
