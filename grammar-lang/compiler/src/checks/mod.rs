//! The checks that need no sentence. Each runs once for a category text, however many entries share it.

mod balance;
mod causes;
pub mod duplicates;
mod linearity;
mod notation;
mod slips;
pub mod terms;
mod typing;
mod unused;
mod usability;
pub mod useless;

use crate::{Analysis, Diagnostic, Place, Severity};
use cgc_core::category::Cat;
use cgc_syntax::{Span, Written};
use rustc_hash::FxHashMap;

/// The file of a place whose span counts in a category text.
pub const IN_TEXT: usize = usize::MAX;

/// A sound category text that some entry has.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub file: usize,
    pub id: u32,
    pub written: &'a Written,
    pub cat: Cat,
}

impl Text<'_> {
    pub fn whole(&self) -> Place {
        Place::new(IN_TEXT, self.written.category.span)
    }
}

/// Diagnostics about category texts, before they are given the places of the entries.
#[derive(Default)]
pub struct Faults(FxHashMap<(usize, u32), Vec<Diagnostic>>);

impl Faults {
    pub fn add(&mut self, file: usize, id: u32, diagnostic: Diagnostic) {
        self.0.entry((file, id)).or_default().push(diagnostic);
    }

    fn placed(self, analysis: &Analysis) -> Vec<Diagnostic> {
        let mut marked: Vec<Vec<bool>> =
            analysis.files.iter().map(|file| vec![false; file.tree.written.len()]).collect();
        self.0.keys().for_each(|&(file, id)| marked[file][id as usize] = true);
        let (mut placed, mut first) = (Vec::<Diagnostic>::new(), FxHashMap::<_, usize>::default());
        let from = Place::new(IN_TEXT, Span { start: 0, end: u32::MAX });
        for site in analysis.lexicon.sites(|file, id| marked[file][id as usize]) {
            for (number, fault) in self.0[&(site.file, site.written)].iter().enumerate() {
                if fault.severity != Severity::Error && site.allows(fault.code) {
                    continue;
                }
                let (at, has_term) = (site.category(), site.term().is_some());
                let here = at.with(fault.place.span.shifted(at.span.start));
                // Labels and fixes outside a diagnostic's own span would not move with it.
                let movable = fault.related.iter().all(|(place, _)| {
                    place.file != IN_TEXT || fault.place.span.contains(place.span)
                });
                match first.get(&(site.file, site.written, number, has_term)) {
                    Some(&known) if movable => placed[known].also.push(here),
                    _ => {
                        first.insert((site.file, site.written, number, has_term), placed.len());
                        let mut diagnostic =
                            Diagnostic { topic: site.cat, ..fault.moved(from, at) };
                        // A coordinator's term takes its conjuncts the other way round, and `@allow` goes after a term.
                        diagnostic
                            .fixes
                            .retain(|_| !(has_term && linearity::CODES.contains(&fault.code)));
                        placed.push(diagnostic);
                    }
                }
            }
        }
        placed
    }
}

pub fn run(
    analysis: &mut Analysis,
    mut faults: Faults,
    used_types: &[usize],
    verdicts: &mut useless::Verdicts,
) {
    let mut texts = Vec::new();
    for (file, part) in analysis.lexicon.parts.iter().enumerate() {
        let each = (0..).zip(part.tree.written.iter().zip(&part.cats));
        texts.extend(
            each.filter_map(|(id, (written, cat))| Some(Text { file, id, written, cat: (*cat)? })),
        );
    }
    let mut found = notation::undeclared(analysis, &texts);
    let sound = !analysis.has_errors() && faults.0.is_empty();
    linearity::check(analysis, &texts, &mut faults);
    if sound && analysis.grammar.settings.starts.is_empty() {
        let error =
            Diagnostic::new("missing-atoms", Place::default(), "this grammar declares no atoms");
        found.push(error.help(
            "begin with a line such as `atoms s, np, n`; the first is the category of sentences",
        ));
    } else if sound {
        useless::check(analysis, &texts, verdicts, &mut faults);
        found.extend(unused::check(analysis, &texts, used_types));
    }
    found.extend(faults.placed(analysis));
    analysis.diagnostics.extend(found);
}
