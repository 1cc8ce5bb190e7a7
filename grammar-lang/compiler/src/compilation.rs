//! Compiling a grammar once, from its main file.

use crate::analysis::Analysis;
use crate::expectations::run::{self, Outcome};
use crate::repair;
use crate::report::diagnostic::{Diagnostic, Severity};
use crate::session::Session;
use crate::source::files::Files;
use cgc_core::internal::Grammar;
use cgc_engine::internal::Cancel;
use std::fmt;
use std::path::{Path, PathBuf};

pub fn compile(main: impl AsRef<Path>, files: &mut Files) -> Result<Compilation, Unreadable> {
    let mut session = Session::default();
    let analysis = session
        .analyse(main.as_ref(), files)
        .map_err(|cause| Unreadable { path: main.as_ref().into(), cause })?;
    Ok(Compilation { analysis, _session: session })
}

/// A main file that cannot be read.
#[derive(Debug)]
pub struct Unreadable {
    path: PathBuf,
    cause: String,
}

impl fmt::Display for Unreadable {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "cannot read `{}`: {}", self.path.display(), self.cause)
    }
}

impl std::error::Error for Unreadable {}

/// One thing that the compiler has to say. It prints as `cgc check --format short` has it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    /// Such as `unknown-atom`.
    pub code: &'static str,
    /// Only an error keeps a grammar from being built.
    pub severity: Severity,
    /// What is wrong.
    pub text: String,
    /// The file that it is about.
    pub path: PathBuf,
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
    /// Each starts with `note: ` or `help: `.
    pub notes: Vec<String>,
}

impl fmt::Display for Message {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Message { code, severity, text, path, line, column, .. } = self;
        write!(out, "{}:{line}:{column}: {}[{code}]: {text}", path.display(), severity.name())
    }
}

/// A grammar with its diagnostics.
pub struct Compilation {
    analysis: Analysis,
    /// Freeing its caches takes a tenth of the time to compile, which a program that is about to end can skip.
    _session: Session,
}

impl Compilation {
    /// The grammar, unless the source has an error. It parses as its `.cgb` does.
    pub fn grammar(&self) -> Option<&Grammar> {
        (!self.analysis.has_errors()).then_some(&self.analysis.grammar)
    }

    /// The bytes of the `.cgb`, unless the source has an error.
    pub fn to_bytes(&self) -> Option<Vec<u8>> {
        self.grammar().map(cgc_core::internal::binary::write)
    }

    pub fn messages(&self) -> Vec<Message> {
        self.worded(&self.analysis.diagnostics)
    }

    pub(crate) fn worded<'a>(
        &self,
        diagnostics: impl IntoIterator<Item = &'a Diagnostic>,
    ) -> Vec<Message> {
        let message = |Diagnostic { code, severity, message, place, notes, .. }: Diagnostic| {
            let file = &self.analysis.files[place.file];
            let (line, column) = file.position(place.span.start);
            Message {
                code: code.name(),
                severity,
                text: message,
                path: file.path.clone(),
                line,
                column,
                notes,
            }
        };
        let mut each: Vec<Diagnostic> =
            diagnostics.into_iter().flat_map(Diagnostic::each).collect();
        each.sort_by_key(|found| found.place);
        each.into_iter().map(message).collect()
    }

    /// How each test ends, with the repairs for those that fail.
    pub fn outcomes(&self) -> Vec<Outcome> {
        let mut outcomes = run::run(&self.analysis, &Cancel::default());
        repair::suggest(&self.analysis, &mut outcomes, &Cancel::default());
        outcomes
    }

    pub fn analysis(&self) -> &Analysis {
        &self.analysis
    }
}
