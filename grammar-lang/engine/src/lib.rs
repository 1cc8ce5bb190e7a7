//! Parsers for compiled categorial grammars.
//!
//! Open a `.cgb` that `cgc build` wrote, make a [`Parser`], and parse:
//!
//! ```
//! use cgc_core::Grammar;
//! use cgc_engine::{Parser, Status};
//!
//! # let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/v1.cgb");
//! let grammar = Grammar::from_bytes(std::fs::read(path)?)?;
//! let mut parser = Parser::new(&grammar);
//! let mut parse = parser.parse("John loves Mary");
//! assert_eq!(parse.status(), Status::Accepted);
//! assert_eq!(parse.readings().as_deref(), Some("1"));
//! assert_eq!(parse.meanings(10), ["love(john, mary)"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Incremental`] takes a sentence one word at a time. Whatever is hidden from this documentation
//! is shared between the crates of cgc and may change in any release.
#![warn(missing_docs)]

mod ab;
mod axiomatic;
#[doc(hidden)]
pub mod budget;
mod calculus;
mod ccg;
mod derivation;
#[doc(hidden)]
pub mod filters;
mod forest;
#[doc(hidden)]
pub mod generate;
mod incremental;
mod index;
mod lambek;
#[doc(hidden)]
pub mod lattice;
mod meaning;
mod parse;
mod parser;
mod pieces;
mod proof;
mod ranking;
#[doc(hidden)]
pub mod reconnaissance;
mod search;
mod span;
mod table;
#[cfg(test)]
mod testing;
mod vocabulary;

pub use budget::Cancel;
pub use cgc_core::Score;
pub use derivation::Derivation;
pub use incremental::Incremental;
#[doc(hidden)]
pub use incremental::Stuck;
#[doc(hidden)]
pub use parse::{MEANINGS_SEARCHED, Suspended};
pub use parse::{Parse, Status};
pub use parser::Parser;
