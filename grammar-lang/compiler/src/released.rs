//! The API that every release keeps.
#![warn(missing_docs)]

use crate::expectations::run::all_diagnostics;
use crate::internal;
use cgc_core::Grammar;
use std::path::Path;

pub use crate::compilation::{Message, Unreadable};

/// Compiles the grammar whose main file is `main`.
///
/// It fails only if that file cannot be read. Anything wrong within the grammar is among the
/// [`messages`](Compilation::messages) of the result.
pub fn compile(main: impl AsRef<Path>, files: &mut Files) -> Result<Compilation, Unreadable> {
    let compiled = internal::compile(main, &mut files.0)?;
    let grammar = compiled.grammar().map(|grammar| grammar.clone().released());
    Ok(Compilation { compiled, grammar })
}

/// Where [`compile`] finds a grammar's main file and the files that it imports.
pub struct Files(internal::Files);

impl Files {
    /// The files on disk.
    pub fn on_disk() -> Files {
        Files(internal::Files::on_disk())
    }

    /// No files but those that [`with`](Self::with) adds. No import can reach the disk.
    pub fn in_memory() -> Files {
        Files(internal::Files::in_memory())
    }

    /// Gives the file at `path` this text, whatever the disk holds.
    pub fn with(self, path: impl AsRef<Path>, text: impl Into<String>) -> Files {
        Files(self.0.with(path, text))
    }
}

/// A grammar with its diagnostics.
pub struct Compilation {
    compiled: internal::Compilation,
    grammar: Option<Grammar>,
}

impl Compilation {
    /// The grammar, unless the source has an error. It parses as its `.cgb` does.
    pub fn grammar(&self) -> Option<&Grammar> {
        self.grammar.as_ref()
    }

    /// The bytes of the `.cgb`, unless the source has an error.
    pub fn to_bytes(&self) -> Option<Vec<u8>> {
        self.compiled.to_bytes()
    }

    /// The errors, warnings and hints that need no sentence to be parsed, in the order of the source.
    pub fn messages(&self) -> Vec<Message> {
        self.compiled.messages()
    }

    /// Runs the grammar's tests, and gives all that `cgc check` reports.
    pub fn check(&self) -> Vec<Message> {
        self.compiled.worded(all_diagnostics(self.compiled.analysis(), &self.compiled.outcomes()))
    }
}
