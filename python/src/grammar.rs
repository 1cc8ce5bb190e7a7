//! A grammar: saving it, adding to it, and choosing how to parse with it.

use crate::error::Fault;
use crate::parser::Parser;
use crate::pool::Setup;
use crate::worker::{self, Deep};
use cgc_compiler::internal::session::extension::{Declarations, Extensible, NewEntry};
use cgc_core::internal::{Calculus, binary};
use cgc_disk::Draft;
use cgc_disk::output::{Holds, guard};
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::Arc;

/// Each has its word, category, term and weight.
type Entries = Vec<(String, String, Option<String>, f64)>;

fn new_entries(entries: Entries) -> Vec<NewEntry> {
    let entry = |(word, category, term, weight)| NewEntry { word, category, term, weight };
    entries.into_iter().map(entry).collect()
}

#[pyclass(frozen, module = "cgc._cgc")]
pub struct Grammar(Deep<Arc<Extensible>>);

impl From<Extensible> for Grammar {
    fn from(grammar: Extensible) -> Grammar {
        Grammar(Deep::new(Arc::new(grammar)))
    }
}

impl Grammar {
    pub fn of(grammar: cgc_core::internal::Grammar, declarations: Declarations) -> Grammar {
        Extensible::new(grammar, declarations).into()
    }

    pub fn of_bytes(bytes: Vec<u8>, declarations: Declarations) -> Result<Grammar, Fault> {
        let grammar = cgc_core::internal::Grammar::from_bytes(bytes)
            .map_err(|error| format!("cannot open the grammar: {error}"))?;
        Ok(Grammar::of(grammar, declarations))
    }

    fn with<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&Extensible) -> Result<T, Fault> + Send + 'static,
    ) -> PyResult<T> {
        let grammar = Arc::clone(&self.0);
        worker::run(py, move |_| work(&grammar))
    }
}

#[pymethods]
impl Grammar {
    /// From what `__getnewargs__` gave.
    #[new]
    fn new(py: Python, compiled: &[u8], declarations: Vec<String>) -> PyResult<Grammar> {
        let bytes = compiled.to_vec();
        let files = declarations.into_iter().map(Arc::from).collect();
        worker::run(py, move |_| Grammar::of_bytes(bytes, Declarations { files }))
    }

    fn __getnewargs__(&self, py: Python) -> PyResult<(Vec<u8>, Vec<String>)> {
        self.with(py, |own| {
            let files = own.declarations().files.iter().map(ToString::to_string);
            Ok((binary::write(&own.grammar), files.collect()))
        })
    }

    #[getter]
    fn calculus(&self) -> &'static str {
        self.0.grammar.calculus().name()
    }

    /// Writes the `.cgb`, and gives the notes on what it replaced.
    fn save(&self, py: Python, path: PathBuf) -> PyResult<Vec<String>> {
        self.with(py, move |own| {
            guard(&path, Holds::Product, [])?;
            let note = Draft::of(&path, &binary::write(&own.grammar))?.replace_with_backup()?;
            Ok(Vec::from_iter(note))
        })
    }

    /// The category, the term and the weight of each entry of `word`.
    fn entries(&self, py: Python, word: String) -> PyResult<Vec<(String, Option<String>, f64)>> {
        self.with(py, move |Extensible { grammar, .. }| {
            let entries = grammar.any_entries(&word).into_iter().map(|entry| {
                let term = entry.meaning.as_deref().map(String::from);
                (grammar.print(entry.cat), term, entry.weight.value())
            });
            Ok(entries.collect())
        })
    }

    fn words(&self, py: Python) -> PyResult<Vec<String>> {
        self.with(py, |own| {
            let mut words = Vec::new();
            own.grammar.lexicon.for_each(&mut |word, _| words.push(word.to_owned()));
            words.sort_unstable();
            words.dedup();
            Ok(words)
        })
    }

    fn with_source(&self, py: Python, text: String) -> PyResult<Grammar> {
        self.with(py, move |own| {
            own.with_source(&text).map(Grammar::from).map_err(|added| Fault::errors_of(&added))
        })
    }

    fn with_entries(&self, py: Python, entries: Entries) -> PyResult<Grammar> {
        self.with(py, move |own| Ok(own.with_entries(&new_entries(entries))?.into()))
    }

    fn with_weights(
        &self,
        py: Python,
        entries: Entries,
        rules: Vec<(String, f64)>,
    ) -> PyResult<Grammar> {
        self.with(py, move |own| Ok(own.with_weights(&new_entries(entries), &rules)?.into()))
    }

    fn parser(
        &self,
        py: Python,
        goal: Option<String>,
        calculus: Option<String>,
        budget: u64,
        best: Option<usize>,
    ) -> PyResult<Parser> {
        self.with(py, move |own| {
            let mut grammar = match &goal {
                Some(goal) => own
                    .towards(goal)
                    .map_err(|cause| format!("cannot read the category `{goal}`: {cause}"))?,
                None => own.grammar.clone(),
            };
            if let Some(name) = calculus {
                grammar.settings.calculus = Calculus::from_name(&name).ok_or_else(|| {
                    let known = cgc_core::internal::CALCULI.map(Calculus::name).join(", ");
                    format!("there is no calculus `{name}`; the calculi are {known}")
                })?;
            }
            let has_goal = goal.is_some();
            Ok(Parser::new(Setup { grammar: Arc::new(grammar), has_goal, budget, best }))
        })
    }
}
