//! Other tools' files as source.

use crate::error::Fault;
use crate::worker;
use cgc_import::{Format, Options, Request, Source, import_paths};
use pyo3::prelude::*;
use std::path::PathBuf;

/// Warnings that are told of files with no entry, which are most likely in another format.
const TOLD_ON_FAILURE: usize = 5;

/// By the names of `cgc import --from`.
fn format_named(name: &str) -> Result<Format, String> {
    Ok(match name {
        "nltk" => Format::Readable(Source::Nltk),
        "auto" => Format::Readable(Source::Auto),
        "prolog" => Format::Readable(Source::Prolog),
        "tagged" => Format::Readable(Source::Tagged),
        "tsv" | "csv" | "xlsx" | "ods" => Format::Readable(Source::Tsv),
        "grail" => Format::Readable(Source::Grail),
        "openccg" => Format::OpenCcg,
        _ => {
            let known = "nltk, auto, prolog, tagged, tsv, openccg, grail";
            return Err(format!("there is no format `{name}`; the formats are {known}"));
        }
    })
}

/// The source, and the notes on what was left out or changed.
#[pyfunction]
pub fn convert(
    py: Python,
    paths: Vec<PathBuf>,
    format: Option<String>,
    weights: bool,
    tests: bool,
    columns: Option<String>,
    lexicon: Option<String>,
) -> PyResult<(String, Vec<String>)> {
    worker::run(py, move |_| {
        if paths.is_empty() {
            return Err(Fault::Input("there is no file to import".into()));
        }
        let request = Request {
            format: format.as_deref().map(format_named).transpose()?,
            options: Options { tests, weights, ..Options::default() },
            columns: columns.map(|names| names.parse()).transpose().map_err(Fault::Input)?,
            lexicon,
            encoding: None,
        };
        let conversion = import_paths(&paths, &request, &|_, _, _| {})
            .map_err(|refusal| Fault::Input(Fault::text_of(refusal.into())))?;
        let warnings = conversion.warnings.iter();
        let warnings = warnings.map(|warning| format!("{}: {}", warning.place, warning.message));
        let mut notes = conversion.notes;
        match conversion.text {
            Ok(source) => {
                notes.extend(warnings);
                Ok((source, notes))
            }
            Err(refusal) => {
                notes.extend(warnings.take(TOLD_ON_FAILURE));
                notes.push(Fault::text_of(refusal.into()));
                Err(Fault::Input(notes.join("\n")))
            }
        }
    })
}
