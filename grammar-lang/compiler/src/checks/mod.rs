//! The checks that need no sentence. Each runs once for a category text, however many entries share it.

mod atoms;
mod balance;
mod bars;
mod causes;
mod clauses;
pub mod duplicates;
mod features;
mod inflections;
mod linearity;
pub mod lines;
mod mending;
pub mod multimodal;
pub mod neighbours;
mod notation;
pub mod phrasing;
pub mod restrictions;
mod scrambling;
mod slips;
mod supply;
pub mod texts;
pub mod typelogical;
mod unused;
pub mod usability;
pub mod useless;

use crate::analysis::Analysis;
use texts::{Faults, Text};

/// What the slower checks keep from one edit to the next.
#[derive(Default)]
pub struct Memory {
    verdicts: useless::Verdicts,
    scrambled: scrambling::Scrambled,
}

pub fn run(analysis: &mut Analysis, mut faults: Faults, used_types: &[usize], memory: &mut Memory) {
    let mut texts = Vec::new();
    for (file, part) in analysis.lexicon.parts.iter().enumerate() {
        let each = (0..).zip(part.tree.written.iter().zip(&part.texts));
        texts.extend(each.filter_map(|(id, (written, closed))| {
            Some(Text { file, id, written, cat: closed.as_ref()?.cat })
        }));
    }
    let mut found = notation::undeclared(analysis);
    let misplaced = multimodal::check(analysis, &texts, &mut faults);
    let misplaced = Vec::from_iter(misplaced.into_iter().chain(typelogical::check(
        analysis,
        &texts,
        &mut faults,
    )));
    let sound = !analysis.has_errors() && faults.is_empty() && misplaced.is_empty();
    found.extend(misplaced);
    linearity::check(analysis, &texts, &mut faults);
    clauses::check(analysis, &texts, &mut faults);
    if analysis.names.lacks_atoms {
        // A file of constants for others to import needs none.
        if !(texts.is_empty() && analysis.names.semantics.lists_constants) {
            found.push(atoms::missing(analysis));
        }
    } else if sound {
        useless::check(analysis, &texts, &mut memory.verdicts, &mut faults);
        found.extend(scrambling::check(analysis, &mut memory.scrambled));
        found.extend(features::check(analysis, &texts, &mut faults));
        typelogical::ignored_marks(analysis, &texts, &mut faults);
        found.extend(typelogical::postulates(analysis, &texts));
        found.extend(inflections::bare_boundaries(analysis));
        found.extend(inflections::idle_rules(analysis));
        found.extend(unused::check(analysis, &texts, used_types));
    }
    found.extend(faults.placed(analysis));
    analysis.diagnostics.extend(found);
}
