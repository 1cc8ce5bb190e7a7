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
//! For a grammar on disk, pass [`Files::on_disk`].

// A diagnostic is the error type here, and errors are too rare for its size to matter.
#![allow(clippy::result_large_err)]

mod fingerprint;
mod released;

pub use internal::Severity;
pub use released::{Compilation, Files, Message, Unreadable, compile};

/// What the crates of cgc share, in the order of the phases. Each uses only those
/// before it. They may change in any release.
#[doc(hidden)]
#[path = "."]
pub mod internal {
    pub mod report;

    pub mod source;

    pub mod declarations;

    pub(crate) mod resolve;

    pub(crate) mod terms;

    pub mod lowering;

    pub mod analysis;

    pub mod typing;

    pub(crate) mod checks;

    pub mod session;

    pub mod explain;

    pub mod expectations;

    pub mod repair;

    pub(crate) mod compilation;

    pub use analysis::Analysis;
    pub use compilation::{Compilation, Unreadable, compile};
    pub use lowering::settings::{
        COORDINATIONS, EQUIVALENCES, MATCHINGS, RULES, SELECTIONS, SPACINGS,
    };
    pub use report::diagnostic::{Code, Diagnostic, Fix, Place, Safety, Severity};
    pub use session::Session;
    pub use source::files::Files;
    pub use source::load::{File, Source, Sources};
}

use internal::{
    analysis, checks, compilation, declarations, expectations, explain, lowering, repair, report,
    resolve, session, source, terms, typing,
};
