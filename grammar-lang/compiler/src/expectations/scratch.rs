//! Trying a sentence as if it were a test, so that it fails and is repaired as a test would be.

use crate::analysis::Analysis;
use crate::lowering::expectation;
use crate::report::diagnostic::{Place, Severity};
use crate::resolve::Resolver;

impl Analysis {
    /// This grammar with the test `line` after the end of `file`, and the number of that test. Every
    /// place stays what it is, and the lexicon is shared. The error says why `line` cannot be read.
    pub fn supposing(&self, file: usize, line: &str) -> Result<(Analysis, usize), String> {
        let end = self.files[file].text().len() as u32;
        let tree = self.files[file].tree.with_statement(line).map_err(|error| error.message)?;
        let mut files = self.files.clone();
        files[file] = files[file].with_tree(tree);

        // The category after `as` may be new to the table.
        let mut grammar = self.grammar.clone();
        let mut resolver = Resolver::new(&files, &self.names, &mut grammar.cats);
        let tests = expectation::read(&mut resolver);
        let is_added = |place: Place| place.file == file && place.span.start > end;
        let mut errors =
            resolver.diagnostics.into_iter().filter(|found| found.severity == Severity::Error);
        if let Some(error) = errors.find(|error| is_added(error.place)) {
            return Err(error.message);
        }
        let number = tests.iter().position(|test| is_added(test.statement));
        let analysis = Analysis {
            lexical_rules: self.lexical_rules.clone(),
            type_changes: self.type_changes.clone(),
            needs: self.needs.clone(),
            inflected: self.inflected.clone(),
            files,
            names: self.names.clone(),
            grammar,
            lexicon: self.lexicon.clone(),
            tests,
            diagnostics: self.diagnostics.clone(),
        };
        Ok((analysis, number.ok_or("this is no test")?))
    }
}
