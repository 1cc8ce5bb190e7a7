//! Parsers for compiled categorial grammars.

mod derivation;
#[doc(hidden)]
pub mod reconnaissance;

pub use derivation::Derivation;
