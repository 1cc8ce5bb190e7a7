//! What can go wrong, and the exception that each becomes.

use cgc::failure::Failure;
use cgc::options::Format;
use cgc::report::Locator;
use cgc_compiler::internal::{Analysis, Diagnostic, Severity};
use pyo3::PyErr;

pyo3::import_exception!(cgc._errors, Error);
pyo3::import_exception!(cgc._errors, CompileError);
pyo3::import_exception!(cgc._errors, FileError);

pub enum Fault {
    Input(String),
    File(String),
    /// The errors as the command line draws them, and each in JSON.
    Source(String, Vec<String>),
    Panic,
}

/// Each diagnostic as a line of `cgc check --format json`.
pub fn json_lines(analysis: &Analysis, diagnostics: &[&Diagnostic]) -> Vec<String> {
    let text = Locator::new(analysis).render(diagnostics, Format::Json, false);
    String::from_utf8_lossy(&text).lines().map(String::from).collect()
}

impl Fault {
    pub fn errors_of(analysis: &Analysis) -> Fault {
        let errors: Vec<&Diagnostic> =
            analysis.diagnostics.iter().filter(|found| found.severity == Severity::Error).collect();
        let drawn = Locator::new(analysis).render(&errors, Format::Human, false);
        Fault::Source(
            String::from_utf8_lossy(&drawn).trim_end().into(),
            json_lines(analysis, &errors),
        )
    }

    /// For work in which only a file can make the call fail.
    pub fn of_file(failure: Failure) -> Fault {
        if failure.is_of_call() {
            Fault::File(failure.text())
        } else {
            Fault::Input(failure.text())
        }
    }
}

impl From<String> for Fault {
    fn from(message: String) -> Fault {
        Fault::Input(message)
    }
}

impl From<Fault> for PyErr {
    fn from(fault: Fault) -> PyErr {
        match fault {
            Fault::Input(message) => Error::new_err(message),
            Fault::File(message) => FileError::new_err(message),
            Fault::Source(text, diagnostics) => CompileError::new_err((text, diagnostics)),
            Fault::Panic => Error::new_err("cgc met a bug of its own; standard error says where"),
        }
    }
}
