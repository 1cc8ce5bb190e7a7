//! Parsers for compiled categorial grammars.

mod derivation;

pub use derivation::Derivation;
