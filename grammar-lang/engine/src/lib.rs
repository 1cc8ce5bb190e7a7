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
//! [`Incremental`] takes a sentence one word at a time.

mod released;

pub use cgc_core::Score;
pub use internal::{Cancel, Status};
pub use released::{Derivation, Incremental, Parse, Parser};

/// What the crates of cgc share. It may change in any release.
#[doc(hidden)]
#[path = "."]
pub mod internal {
    pub(crate) mod ab;
    pub(crate) mod answer;
    pub(crate) mod axiomatic;
    pub mod budget;
    pub(crate) mod calculus;
    pub(crate) mod ccg;
    pub(crate) mod derivation;
    pub(crate) mod engine;
    pub(crate) mod engines;
    pub mod filters;
    pub(crate) mod flat;
    pub(crate) mod forest;
    pub mod generate;
    pub(crate) mod graph;
    pub(crate) mod guided;
    pub(crate) mod incremental;
    pub(crate) mod index;
    pub(crate) mod lambek;
    pub mod lattice;
    pub(crate) mod layout;
    pub(crate) mod legible;
    pub(crate) mod meaning;
    pub(crate) mod parse;
    pub(crate) mod parser;
    pub(crate) mod pieces;
    pub(crate) mod proof;
    pub(crate) mod ranking;
    pub mod reconnaissance;
    pub(crate) mod rule;
    pub(crate) mod search;
    pub(crate) mod selection;
    pub(crate) mod span;
    pub(crate) mod table;
    pub(crate) mod terms;
    #[cfg(test)]
    pub(crate) mod testing;
    pub mod typelogical;
    pub(crate) mod vocabulary;

    pub use answer::{Answer, Caveat, Count, Method, Status};
    pub use budget::{Cancel, Stop};
    pub use ccg::combinators::{Changed, Combinators, changed};
    pub use derivation::{Basis, Derivation, Inference, TransitionRule};
    pub use graph::{Branch, Graph};
    pub use guided::realise::{Realiser, Said, Sentence, Silence};
    pub use incremental::{Incremental, Stuck};
    pub use parse::{MEANINGS_SEARCHED, Parse, Suspended};
    pub use parser::{Parser, Plan};
    pub use rule::Rule;
}

use internal::*;
