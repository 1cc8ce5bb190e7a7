//! From source text or a file to a grammar.

use crate::error::{Fault, json_lines};
use crate::grammar::Grammar;
use crate::worker;
use cgc_compiler::internal::expectations::run;
use cgc_compiler::internal::session::extension::Declarations;
use cgc_compiler::internal::{Analysis, Files, Session, Source, Sources as _};
use cgc_core::internal::binary;
use cgc_disk::input;
use cgc_engine::internal::budget::DEFAULT_BUDGET;
use cgc_ide::diagnostics::Report;
use cgc_ide::testing;
use pyo3::prelude::*;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The path by which a file was asked for, the one that all its paths share, its text, and a note
/// on its encoding.
type Read = (PathBuf, PathBuf, String, Option<String>);

/// The files of a grammar as they were when it was compiled, the main one first.
#[pyclass(frozen, module = "cgc._cgc")]
pub struct Sources(Arc<Vec<(PathBuf, Source)>>);

#[pymethods]
impl Sources {
    #[new]
    fn new(files: Vec<Read>) -> Sources {
        let source = |(path, identity, text, note): Read| {
            (path, Source { identity, text: Arc::new(text), note })
        };
        Sources(Arc::new(files.into_iter().map(source).collect()))
    }

    fn __getnewargs__(&self) -> (Vec<Read>,) {
        let read = |(path, Source { identity, text, note }): &(PathBuf, Source)| {
            (path.clone(), identity.clone(), text.to_string(), note.clone())
        };
        (self.0.iter().map(read).collect(),)
    }

    /// What `cgc check --format json` prints. It analyses them again, as few callers want this and
    /// an analysis takes many times the memory of its grammar.
    fn check(&self, py: Python) -> PyResult<Vec<String>> {
        let files = self.0.clone();
        worker::run(py, move |cancel| {
            let main = files.first().map_or(Path::new(""), |(path, _)| path);
            let mut read = |wanted: &Path| {
                let found = files.iter().find(|(path, _)| path == wanted);
                found.map(|(_, source)| source.clone()).ok_or("there is no such file".to_string())
            };
            let analysis = Session::default().analyse(main, &mut read)?;
            let outcomes = testing::run(&analysis, DEFAULT_BUDGET, cancel, |_| {});
            let diagnostics = run::all_diagnostics(&analysis, &outcomes);
            Ok(json_lines(&Report { analysis: &analysis, diagnostics }))
        })
    }
}

fn build(main: &Path, mut files: Files) -> Result<(Grammar, Sources), Fault> {
    let mut kept = Vec::new();
    let mut read = |path: &Path| {
        files.read(path).inspect(|source| kept.push((path.to_owned(), source.clone())))
    };
    let analysis: Analysis = Session::default().analyse(main, &mut read).map_err(Fault::File)?;
    if analysis.has_errors() {
        return Err(Fault::errors_of(&analysis));
    }
    // Through a `.cgb`, as on the command line, so that the two cannot behave differently.
    let bytes = binary::write(&analysis.grammar);
    let grammar = Grammar::of_bytes(bytes, Declarations::of_source(&analysis))?;
    Ok((grammar, Sources(Arc::new(kept))))
}

/// Imports come from `files`, or without those from the disk.
#[pyfunction]
pub fn compile(
    py: Python,
    text: String,
    name: PathBuf,
    files: Option<HashMap<PathBuf, String>>,
) -> PyResult<(Grammar, Sources)> {
    worker::run(py, move |_| {
        let base = if files.is_some() { Files::in_memory() } else { Files::on_disk() };
        let files =
            files.into_iter().flatten().fold(base, |all, (path, text)| all.with(path, text));
        build(&name, files.with(&name, text))
    })
}

#[pyfunction]
pub fn load(py: Python, path: PathBuf) -> PyResult<(Grammar, Option<Sources>)> {
    worker::run(py, move |_| {
        if input::is_compiled(&path) {
            let grammar = cgc_core::internal::Grammar::from_bytes(input::read_compiled(&path)?)
                .map_err(|error| input::unloadable(&path, &error))?;
            let declarations = Declarations::of_compiled(&grammar);
            return Ok((Grammar::of(grammar, declarations), None));
        }
        let (grammar, sources) = build(&path, input::files(&path, None)?)?;
        Ok((grammar, Some(sources)))
    })
}
