//! From the text of a `.cg` file to its tree. Reading never fails: it gives a tree and errors.
//!
//! This crate serves the other crates of cgc and may change in any release.

pub mod ast;
mod errors;
pub mod format;
pub mod group;
pub mod lexer;
mod lines;
pub mod notation;
mod parse;
mod reader;
mod span;
pub mod textbook;
mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar
);

pub use errors::SyntaxError;
pub use lines::LineIndex;
pub use parse::{parse_category, parse_sequent};
pub use reader::Reader;
pub use span::{Edit, Span, apply_edits};
pub use tree::{Broken, Chunk, Constants, Line, Tree, Use, Written};
