//! Trying a rename out: the grammar is compiled with its edits, and compared with what it was.

use crate::paths::file_name;
use crate::snapshot::{Document, View};
use cgc_compiler::internal::Code;
use cgc_compiler::internal::expectations::run::{Runner, Test};
use cgc_compiler::internal::typing::lookup;
use cgc_compiler::internal::{Analysis, Diagnostic, Session, Severity};
use cgc_engine::internal::budget::DEFAULT_BUDGET;
use cgc_syntax::Edit;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Edits, by the identity of their file.
pub type Changes<'a> = BTreeMap<&'a Path, (&'a Document, Vec<Edit>)>;

/// The grammar of a view before and after some changes.
pub struct Trial<'a> {
    view: View<'a>,
    renamed: Analysis,
}

impl<'a> Trial<'a> {
    pub fn of(view: View<'a>, changes: &Changes) -> Option<Trial<'a>> {
        let renamed = Session::analyse_edited(view.analysis(), |file| {
            changes.get(View { file, ..view }.identity()).map(|(_, edits)| edits.clone())
        })?;
        Some(Trial { view, renamed })
    }

    /// The tests of a meaning whose sentence has changed, and that pass no longer.
    fn lost_meanings(&self) -> Vec<&'a Test> {
        let analysis = self.view.analysis();
        let mut before = Runner::new(analysis, DEFAULT_BUDGET, self.view.cancel);
        let mut after = Runner::new(&self.renamed, DEFAULT_BUDGET, self.view.cancel);
        let is_lost = |(old, new): &(&Test, &Test)| {
            old.states_meaning()
                && old.sentence != new.sentence
                && !after.passes(new)
                && before.passes(old)
        };
        analysis.tests.iter().zip(&self.renamed.tests).filter(is_lost).map(|(old, _)| old).collect()
    }

    /// Whether a constant has become a variable.
    pub fn captures_a_constant(&self) -> bool {
        let count = |analysis: &Analysis| -> usize {
            let files = 0..analysis.files.len();
            files.map(|file| lookup::mentions(analysis, file, |_| true).len()).sum()
        };
        count(&self.renamed) < count(self.view.analysis())
    }

    /// Why the changes must not be made.
    pub fn harm(&self) -> Option<String> {
        self.new_error().or_else(|| {
            let place = self.lost_meanings().first()?.statement;
            let view = View { file: place.file, ..self.view };
            Some(format!(
                "the meaning that line {} of {} expects would be lost",
                view.text().position(place.span.start).line + 1,
                file_name(&view.analysis().files[place.file].path)
            ))
        })
    }

    fn new_error(&self) -> Option<String> {
        let is_error = |found: &&Diagnostic| found.severity == Severity::Error;
        let count = |analysis: &Analysis, code: Code| {
            analysis.diagnostics.iter().filter(is_error).filter(|found| found.code == code).count()
        };
        let mut errors = self.renamed.diagnostics.iter().filter(is_error);
        let mut seen = BTreeSet::new();
        let new = errors.find(|found| {
            seen.insert(found.code)
                && count(&self.renamed, found.code) > count(self.view.analysis(), found.code)
        })?;
        Some(format!(
            "this would cause an error in {}: {}",
            file_name(&self.renamed.files[new.place.file].path),
            new.message
        ))
    }
}

/// A word without a term, or with `$word`, means itself. This adds the edits that put its `new`
/// name in the meanings of the tests that need it, and tells whether there were any.
pub fn follow_word(trials: &[Trial], old: &str, new: &str, changes: &mut Changes) -> bool {
    let mut has_added = false;
    for trial in trials {
        for test in trial.lost_meanings() {
            let view = View { file: test.statement.file, ..trial.view };
            let Some((_, edits)) = changes.get_mut(view.identity()) else { continue };
            let mut added = test.renaming_constant(&view.analysis().files, old, new);
            // Grammars may share a test.
            added.retain(|edit| edits.iter().all(|known| known.span != edit.span));
            has_added |= !added.is_empty();
            edits.extend(added);
        }
    }
    has_added
}
