//! Faults of category texts. A text is checked once, and its faults go to every entry that has it.

use crate::analysis::Analysis;
use crate::lowering::lexicon::Site;
use crate::report::diagnostic::{Diagnostic, Fix, Place, Safety, Severity};
use crate::terms::{self, lambdas};
use cgc_core::internal::category::{Cat, Side};
use cgc_syntax::group::{Form, group};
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

    pub fn has(&self, file: usize, id: u32) -> bool {
        self.0.contains_key(&(file, id))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn placed(self, analysis: &Analysis) -> Vec<Diagnostic> {
        let mut marked: Vec<Vec<bool>> =
            analysis.files.iter().map(|file| vec![false; file.tree.written.len()]).collect();
        for &(file, id) in self.0.keys() {
            marked[file][id as usize] = true;
        }
        let mut placed = Vec::<Diagnostic>::new();
        let mut first = FxHashMap::<_, usize>::default();
        let from = Place::new(IN_TEXT, Span { start: 0, end: u32::MAX });
        for site in analysis.lexicon.sites(|file, id| marked[file][id as usize]) {
            for (number, fault) in self.0[&(site.file, site.written)].iter().enumerate() {
                if fault.severity != Severity::Error && site.allows(fault.code) {
                    continue;
                }
                let at = site.category();
                let has_term = site.term().is_some();
                let here = at.with(fault.place.span.shifted(at.span.start));
                // Labels and fixes outside a diagnostic's own span would not move with it.
                let movable = fault.related.iter().all(|(place, _)| {
                    place.file != IN_TEXT || fault.place.span.contains(place.span)
                });
                let key = (site.file, site.written, number);
                // The fixes for an entry with a term depend on that term.
                let is_plain = !has_term || fault.fixes.is_empty();
                if movable
                    && is_plain
                    && let Some(&known) = first.get(&key)
                {
                    placed[known].also.push(here);
                    continue;
                }
                if is_plain {
                    first.insert(key, placed.len());
                }
                let mut diagnostic = Diagnostic { topic: site.cat, ..fault.moved(from, at) };
                diagnostic.fixes.retain_mut(|fix| follow_term(analysis, &site, fix));
                placed.push(diagnostic);
            }
        }
        placed
    }
}

/// Makes a fix for a category fit the term after it. False if it cannot.
fn follow_term(analysis: &Analysis, site: &Site, fix: &mut Fix) -> bool {
    let (Some(braces), [(place, text)]) = (site.term(), &mut fix.edits[..]) else { return true };
    if text.starts_with(" @allow") {
        *place = braces.with(Span::at(site.whole().span.end));
    } else if text == "coordinator" && *place == site.category() {
        // A coordinator's term takes the left conjunct first.
        let file = &analysis.files[site.file];
        let written = &file.tree.written[site.written as usize];
        match group(&written.category, &written.text, file.notation).map(|grouped| grouped.form) {
            Ok(Form::Fun { side: Side::Left, .. }) => {}
            Ok(Form::Fun { side: Side::Right, .. }) => {
                let term = terms::text(analysis.text(braces));
                let Some(term) = lambdas::reordered(&term, &lambdas::swapping(0)) else {
                    return false;
                };
                fix.edits.push((braces, format!("{{ {term} }}")));
            }
            _ => fix.safety = Safety::Manual,
        }
    }
    true
}
