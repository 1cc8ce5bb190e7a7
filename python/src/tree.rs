//! Derivations as flat lists, and their pictures.

use crate::worker::{self, Deep};
use cgc_core::internal::{Calculus, Grammar};
use cgc_engine::internal::{self, Derivation};
use cgc_render::Picture;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyList, PyTuple};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;

/// A step's rule, category, word and meaning, and how many rows it has with all that it rests on.
type Row = (String, String, Option<String>, Option<String>, usize);

/// What a step takes from the grammar: an entry's category or a type change, an entry's term, and a weight.
type Basis = (Option<String>, Option<String>, f64);

/// A derivation whose steps become Python objects only once they are looked at.
#[pyclass(frozen, module = "cgc._cgc")]
pub struct Tree {
    /// The texts of all steps, which would take longer to free one by one than to parse.
    text: String,
    /// Each step comes before its premises.
    steps: Vec<Step>,
    /// For each step.
    bases: Bases,
    /// With its logarithm.
    #[pyo3(get)]
    score: Option<(f64, f64)>,
    rows: PyOnceLock<Py<PyList>>,
}

enum Bases {
    /// They are printed only if someone asks. Their categories are in the grammar's own table.
    Raw(Deep<Arc<Grammar>>, Vec<internal::Basis>),
    Printed(Vec<Basis>),
}

/// A [`Row`] with its texts as ranges.
struct Step {
    rule: Range<usize>,
    category: Range<usize>,
    word: Option<Range<usize>>,
    meaning: Option<Range<usize>>,
    size: usize,
}

impl Tree {
    fn keep(&mut self, text: &str) -> Range<usize> {
        self.text.push_str(text);
        self.text.len() - text.len()..self.text.len()
    }

    fn push(&mut self, (rule, category, word, meaning, size): Row) {
        let step = Step {
            rule: self.keep(&rule),
            category: self.keep(&category),
            word: word.map(|word| self.keep(&word)),
            meaning: meaning.map(|meaning| self.keep(&meaning)),
            size,
        };
        self.steps.push(step);
    }

    fn push_all(&mut self, step: Derivation, bases: &mut Vec<internal::Basis>) {
        let at = self.steps.len();
        bases.push(step.basis);
        self.push((step.rule.to_string(), step.category, step.word, step.meaning, 0));
        for child in step.children {
            self.push_all(child, bases);
        }
        self.steps[at].size = self.steps.len() - at;
    }
}

#[pymethods]
impl Tree {
    #[new]
    #[pyo3(signature = (rows, score, bases = Vec::new()))]
    fn new(rows: Vec<Row>, score: Option<(f64, f64)>, bases: Vec<Basis>) -> Tree {
        let bases = Bases::Printed(bases);
        let mut tree =
            Tree { text: String::new(), steps: Vec::new(), bases, score, rows: PyOnceLock::new() };
        for row in rows {
            tree.push(row);
        }
        tree
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyTuple>> {
        let tree = this.get();
        let bases: Vec<Basis> = (0..tree.steps.len()).map(|at| tree.basis(at)).collect();
        (this.get_type(), (tree.rows(this.py())?, tree.score, bases)).into_pyobject(this.py())
    }

    fn basis(&self, at: usize) -> Basis {
        let found = match &self.bases {
            Bases::Printed(all) => all.get(at).cloned(),
            Bases::Raw(grammar, all) => all.get(at).map(|internal::Basis { cat, term, weight }| {
                // A tagger's category is in no table of the grammar's.
                let cat = cat.filter(|cat| cat.index() < grammar.cats.count());
                let step = &self.steps[at];
                if step.word.is_none() {
                    return (
                        cat.map(|cat| grammar.print_change(cat, term.as_deref())),
                        None,
                        weight.value(),
                    );
                }
                let category =
                    cat.map_or(self.text[step.category.clone()].into(), |cat| grammar.print(cat));
                (Some(category), term.as_deref().map(String::from), weight.value())
            }),
        };
        found.unwrap_or((None, None, 1.0))
    }

    #[getter]
    fn rows(&self, py: Python) -> PyResult<Py<PyList>> {
        let text = |range: &Range<usize>| &self.text[range.clone()];
        let row = |Step { rule, category, word, meaning, size }: &Step| {
            (text(rule), text(category), word.as_ref().map(text), meaning.as_ref().map(text), *size)
        };
        let make = || PyList::new(py, self.steps.iter().map(row)).map(Bound::unbind);
        Ok(self.rows.get_or_try_init(py, make)?.clone_ref(py))
    }
}

pub fn flattened(derivation: Derivation, grammar: &Arc<Grammar>) -> Tree {
    let score = derivation.score.map(|score| (score.value(), score.ln()));
    let mut tree = Tree::new(Vec::new(), score, Vec::new());
    let mut bases = Vec::new();
    tree.push_all(derivation, &mut bases);
    Tree { bases: Bases::Raw(Deep::new(grammar.clone()), bases), ..tree }
}

/// A step's rule, category and word, and the places of its premises.
type SharedStep = (String, String, Option<String>, Vec<usize>);

/// Each different step of some derivations, after its premises, and the place of each one's last.
pub type SharedSteps = (Vec<SharedStep>, Vec<usize>);

/// Readings have most of their steps in common, so this gives Python far fewer objects than their trees.
pub fn shared(derivations: impl Iterator<Item = Derivation>) -> SharedSteps {
    fn place(step: Derivation, places: &mut FxHashMap<SharedStep, usize>) -> usize {
        let premises = step.children.into_iter().map(|child| place(child, places)).collect();
        let next = places.len();
        *places.entry((step.rule.to_string(), step.category, step.word, premises)).or_insert(next)
    }
    let mut places = FxHashMap::default();
    let lasts = derivations.map(|derivation| place(derivation, &mut places)).collect();
    let mut steps = Vec::from_iter(places);
    steps.sort_unstable_by_key(|(_, place)| *place);
    (steps.into_iter().map(|(step, _)| step).collect(), lasts)
}

/// The derivations that stand side by side in `rows`.
fn nested(mut rows: &[Row], meanings: bool) -> Vec<Derivation> {
    let mut steps = Vec::new();
    while let Some((rule, category, word, meaning, size)) = rows.first() {
        let (own, rest) = rows.split_at((*size).clamp(1, rows.len()));
        let mut step = Derivation::step(
            cgc_engine::internal::Inference::named(rule),
            category,
            nested(&own[1..], meanings),
        );
        step.word.clone_from(word);
        step.meaning = meaning.clone().filter(|_| meanings);
        steps.push(step);
        rows = rest;
    }
    steps
}

/// `format` is `svg`, `latex` or `text`.
#[pyfunction]
pub fn draw(
    py: Python,
    rows: Vec<Row>,
    calculus: String,
    format: String,
    meanings: bool,
) -> PyResult<String> {
    worker::run(py, move |_| {
        let calculus = Calculus::from_name(&calculus).unwrap_or_default();
        let picture = Picture { calculus, pieces: &nested(&rows, meanings) };
        Ok(match format.as_str() {
            "svg" => cgc_render::svg(&picture),
            "latex" => cgc_render::latex(&[picture]),
            _ => cgc_render::text(&picture).trim_end().into(),
        })
    })
}
