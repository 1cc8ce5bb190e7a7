//! Derivations as text, SVG, HTML, LaTeX and JSON.
//!
//! Text and SVG draw the same [`scene`] with different measures. LaTeX leaves the measuring to TeX.

mod data;
mod html;
mod latex;
mod latex_text;
mod scene;
mod svg;
mod text;
mod transitions;
mod tree;

pub use data::json;
pub use html::html;
pub use latex::{latex, latex_warning};
pub use svg::{Lines, svg, svg_by_step, svg_width};
pub use text::text;

use cgc_core::internal::Calculus;
use cgc_core::internal::text::printable;
use cgc_engine::internal::{Derivation, Inference};

/// A sentence with its derivations, or with one picture of its pieces.
pub struct Page<'a> {
    pub sentence: &'a str,
    pub accepted: bool,
    pub pictures: Vec<Picture<'a>>,
}

/// One derivation, or the largest pieces of a sentence that has none.
#[derive(Clone, Copy)]
pub struct Picture<'a> {
    pub calculus: Calculus,
    /// From left to right. A piece with the rule `gap` is a word that nothing covers.
    pub pieces: &'a [Derivation],
}

impl Picture<'_> {
    /// The calculus whose layout suits it. The pieces of a failing axiomatic sentence are constituents, not states.
    fn layout(&self) -> Calculus {
        let is_transition = |step: &Derivation| matches!(step.rule, Inference::Transition(_));
        match self.calculus {
            Calculus::Axiomatic if !self.pieces.iter().any(is_transition) => Calculus::Ab,
            Calculus::Typelogical => Calculus::Lambek,
            own => own,
        }
    }
}

/// The number that ties a hypothesis to the step that withdraws it.
fn hypothesis(step: &Derivation) -> Option<u32> {
    if let Inference::Hypothesis(number) = step.rule { Some(number) } else { None }
}

/// A word's own step has no label.
fn rule_label(step: &Derivation) -> String {
    if step.rule == Inference::Word { String::new() } else { step.rule.to_string() }
}

fn is_gap(step: &Derivation) -> bool {
    step.rule == Inference::Gap
}

/// The category to show for `step`; an unknown word has none.
fn category(step: &Derivation) -> &str {
    if step.category.is_empty() && is_gap(step) { "?" } else { &step.category }
}

#[cfg(test)]
mod tests;
