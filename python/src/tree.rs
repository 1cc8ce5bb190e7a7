//! Derivations as flat lists, and their pictures.

use crate::worker;
use cgc_core::Calculus;
use cgc_engine::Derivation;
use cgc_formats::picture::{self, Picture};
use pyo3::prelude::*;
use rustc_hash::FxHashMap;

/// A step's rule, category, word and meaning, and how many rows it has with all that it rests on.
type Row = (String, String, Option<String>, Option<String>, usize);

/// The steps, each before its premises, and the score with its logarithm.
pub type Tree = (Vec<Row>, Option<(f64, f64)>);

pub fn flattened(derivation: Derivation) -> Tree {
    fn push(step: Derivation, rows: &mut Vec<Row>) {
        let at = rows.len();
        rows.push((step.rule, step.category, step.word, step.meaning, 0));
        step.children.into_iter().for_each(|child| push(child, rows));
        rows[at].4 = rows.len() - at;
    }
    let score = derivation.score.map(|score| (score.value(), score.ln()));
    let mut rows = Vec::new();
    push(derivation, &mut rows);
    (rows, score)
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
        *places.entry((step.rule, step.category, step.word, premises)).or_insert(next)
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
        let mut step = Derivation::step(rule, category, nested(&own[1..], meanings));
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
            "svg" => picture::svg(&picture),
            "latex" => picture::latex(&[picture]),
            _ => picture::text(&picture).trim_end().into(),
        })
    })
}
