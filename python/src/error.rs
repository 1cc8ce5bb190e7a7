//! What can go wrong, and the exception that each becomes.

use cgc_compiler::internal::Analysis;
use cgc_disk::{Blame, Failure};
use cgc_ide::diagnostics::Report;
use cgc_ide::plain::tame;
use cgc_ide::to_json;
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
pub fn json_lines(report: &Report) -> Vec<String> {
    report.records().map(|record| to_json(&record)).collect()
}

impl Fault {
    pub fn errors_of(analysis: &Analysis) -> Fault {
        let errors = Report::of_errors(analysis);
        Fault::Source(errors.drawn(false).trim_end().into(), json_lines(&errors))
    }

    pub fn text_of(Failure { message, help, .. }: Failure) -> String {
        match help {
            Some(help) => format!("{}\nhelp: {help}", tame(&message)),
            None => tame(&message).into(),
        }
    }
}

/// For work in which only a file can make the call fail.
impl From<Failure> for Fault {
    fn from(failure: Failure) -> Fault {
        match failure.blame {
            Blame::Input => Fault::Input(Fault::text_of(failure)),
            Blame::Call | Blame::Nobody => Fault::File(Fault::text_of(failure)),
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
