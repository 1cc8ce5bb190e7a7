//! From the source of a grammar to the grammar and its diagnostics.
//!
//! ```
//! use cgc_compiler::{Files, compile};
//! use cgc_engine::Parser;
//!
//! let source = r#"
//! notation lambek
//! atoms s, np
//! Ann : np
//! rows : np\s { \x. row(x) }
//! accept "rows Ann"
//! "#;
//! let compilation = compile("rowing.cg", &mut Files::in_memory().with("rowing.cg", source))?;
//! assert!(compilation.messages().is_empty());
//! assert_eq!(compilation.check()[0].code, "wrong-direction");
//!
//! let mut parser = Parser::owning(compilation.grammar().ok_or("it has errors")?.clone());
//! assert_eq!(parser.parse("Ann rows").meanings(1), ["row(Ann)"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! For a grammar on disk, pass [`Files::on_disk`]. What this page does not show serves the other
//! crates of cgc, and may change in any release.

// A diagnostic is the error type here, and errors are too rare for its size to matter.
#![allow(clippy::result_large_err)]

mod analysis;
mod checks;
mod compilation;
mod failure;
mod files;
mod lowering;
mod neighbours;
mod resolve;
mod restrictions;
mod session;
mod settings;
mod spelling;
mod supposing;
mod terms;
mod tests;

#[doc(hidden)]
pub mod coverage;
#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
pub mod explain;
#[doc(hidden)]
pub mod extension;
#[doc(hidden)]
pub mod fixing;
#[doc(hidden)]
pub mod lexicon;
#[doc(hidden)]
pub mod load;
#[doc(hidden)]
pub mod names;
#[doc(hidden)]
pub mod repair;
#[doc(hidden)]
pub mod sequent;
#[doc(hidden)]
pub mod survival;
#[doc(hidden)]
pub mod tagset;
#[doc(hidden)]
pub mod testing;
#[doc(hidden)]
pub mod wording;

pub use compilation::{Compilation, Message, Unreadable, compile};
pub use diagnostic::Severity;
pub use files::Files;

#[doc(hidden)]
pub use {
    analysis::Analysis,
    diagnostic::{Diagnostic, Fix, Place, Safety},
    load::{File, Source, Sources},
    session::Session,
    settings::{COORDINATIONS, MATCHINGS, RULES, SPACINGS},
};
