//! `cgc/drawSteps` and `cgc/exportSteps`: a derivation as the user has chosen to see it.

use super::excerpt::{Excerpt, Excerpts};
use super::steps::{Step, Trees};
use super::wrapping;
use cgc_core::internal::Calculus;
use cgc_render::{Lines, Picture, latex, svg, svg_by_step};
use serde::{Deserialize, Serialize};
use std::collections::HashSet;

#[derive(Deserialize)]
struct Look {
    calculus: String,
    steps: Vec<Step>,
    /// The steps whose premises are hidden, by index.
    #[serde(default)]
    folded: HashSet<usize>,
    features: bool,
    meanings: bool,
}

#[derive(Deserialize)]
pub struct DrawParams {
    #[serde(flatten)]
    look: Look,
    /// In pixels. What is wider is drawn in parts.
    width: Option<usize>,
}

#[derive(Deserialize)]
pub struct ExportParams {
    #[serde(flatten)]
    look: Look,
    format: Format,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Format {
    Svg,
    Latex,
}

#[derive(Serialize)]
pub struct Figure {
    /// For a part: the number that other figures know it by, and its last step.
    part: Option<Part>,
    svg: String,
}

#[derive(Serialize)]
struct Part {
    number: usize,
    step: usize,
}

impl Look {
    fn excerpts(&self) -> Result<Excerpts<'_>, String> {
        Ok(Excerpts {
            trees: Trees::of(&self.steps)?,
            calculus: Calculus::from_name(&self.calculus).ok_or("there is no such calculus")?,
            folded: &self.folded,
            features: self.features,
            longest_meaning: self.meanings.then_some(usize::MAX),
        })
    }
}

/// In a wrapped picture, a meaning is cut short at this many characters.
const LONGEST_MEANING: usize = 120;

pub fn draw(DrawParams { look, width }: &DrawParams) -> Result<Vec<Figure>, String> {
    let mut excerpts = look.excerpts()?;
    let calculus = excerpts.calculus;
    let lines = if width.is_some() { Lines::Broken } else { Lines::Whole };
    let figure = |part, Excerpt { pieces, steps }| Figure {
        part,
        svg: svg_by_step(&Picture { calculus, pieces: &pieces }, &steps, lines),
    };
    let Some(width) = *width else { return Ok(vec![figure(None, excerpts.whole())]) };
    excerpts.longest_meaning = look.meanings.then_some(LONGEST_MEANING);
    let wrapped = wrapping::wrap(&excerpts, width);
    let parts = (1..)
        .zip(wrapped.parts)
        .map(|(number, excerpt)| figure(Some(Part { number, step: excerpt.steps[0] }), excerpt));
    Ok(wrapped.rows.into_iter().map(|row| figure(None, row)).chain(parts).collect())
}

pub fn export(ExportParams { look, format }: &ExportParams) -> Result<String, String> {
    let excerpts = look.excerpts()?;
    let picture = Picture { calculus: excerpts.calculus, pieces: &excerpts.whole().pieces };
    Ok(match format {
        Format::Svg => svg(&picture),
        Format::Latex => latex(&[picture]),
    })
}
