//! What analysing a grammar gives.

pub mod sequent;

use crate::declarations::names::Names;
use crate::lowering::derive::WrittenRule;
use crate::lowering::expectation::Test;
use crate::lowering::lexicon::Lexicon;
use crate::report::diagnostic::{Diagnostic, Fix, Place, Safety, Severity};
use crate::resolve::{Closed, Resolver, Scope};
use crate::source::load::File;
use crate::terms::needs::Needs;
use cgc_core::internal::Grammar;
use cgc_core::internal::category::{Cat, Categories};
use cgc_core::internal::notation::{Notation, Printer};
use cgc_syntax::ast::{Body, Category, Statement};

use cgc_syntax::Edit;

use std::sync::Arc;

/// A grammar as its source stands, with everything that can be said without parsing a sentence.
pub struct Analysis {
    /// The main file comes first.
    pub files: Vec<File>,

    pub names: Names,
    /// Entries with errors are left out of it.
    pub grammar: Grammar,
    pub lexicon: Arc<Lexicon>,
    pub tests: Vec<Test>,
    pub(crate) lexical_rules: Vec<WrittenRule>,
    pub(crate) type_changes: Vec<WrittenRule>,
    /// What the terms of each chunk ask of the atoms and constants that have no declared type.
    pub(crate) needs: Vec<Needs>,
    /// Each paradigm whose cells have terms, with each category that it inflects.
    pub(crate) inflected: Vec<(usize, Cat)>,
    /// In order of place.
    pub diagnostics: Vec<Diagnostic>,
}

impl Analysis {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    pub fn text(&self, place: Place) -> &str {
        place.span.of(self.files[place.file].text())
    }

    /// A printer in the notation of `file`, for `cats`, which is the grammar's table or has grown from it.
    pub fn printer<'a>(&'a self, file: usize, cats: &'a Categories) -> Printer<'a> {
        Printer { notation: self.files[file].notation, ..self.grammar.printer(cats) }
    }

    /// The categories of `accept … as` tests.
    pub(crate) fn tested_goals(&self) -> impl Iterator<Item = Cat> + '_ {
        self.tests.iter().filter(|test| test.accept).flat_map(|test| &test.goals).copied()
    }

    /// The first statement that `wanted` picks something from, with its file.
    pub(crate) fn statement<'a, T>(
        &'a self,
        wanted: impl Fn(&'a Statement) -> Option<T>,
    ) -> Option<(usize, T)> {
        self.files
            .iter()
            .enumerate()
            .find_map(|(at, file)| Some((at, file.tree.statements.iter().find_map(&wanted)?)))
    }

    /// The place of each statement that `is_wanted` picks.
    pub(crate) fn places(&self, is_wanted: impl Fn(&Body) -> bool) -> Vec<Place> {
        let mut places = Vec::new();
        for (number, file) in self.files.iter().enumerate() {
            let wanted = file.tree.statements.iter().filter(|each| is_wanted(&each.body));
            places.extend(wanted.map(|statement| Place::new(number, statement.span)));
        }
        places
    }

    /// The fix that makes the atom `name` the category of sentences.
    pub(crate) fn starting_with(&self, name: &str) -> Fix {
        let line = format!("start {name}");
        let start = self.statement(|each| matches!(each.body, Body::Start(_)).then_some(each.span));
        let atoms = self.statement(|each| matches!(each.body, Body::Atoms(_)).then_some(each.span));
        let (file, edit) = match (start, atoms) {
            (Some((file, span)), _) => (file, Edit::new(span, &line)),
            (None, Some((file, span))) => (file, self.files[file].tree.line_after(span, &line)),
            (None, None) => (0, self.files[0].tree.setting(&line)),
        };
        Fix::of_edits(format!("declare `{line}`"), file, vec![edit]).with(Safety::Unsafe)
    }

    /// Why the category of sentences is the one that it is.
    pub(crate) fn start_reason(&self) -> String {
        let start = self.grammar.settings.starts.first().map(|&start| self.grammar.print(start));
        let is_declared =
            self.statement(|each| matches!(each.body, Body::Start(_)).then_some(())).is_some();
        let why = if is_declared { "by the `start` line" } else { "because it is the first atom" };
        format!("`{}` is the category of sentences, {why}", start.unwrap_or_default())
    }

    /// The types that a fix may write in place of their expansions.
    pub(crate) fn abbreviations(&self) -> Vec<(Cat, String)> {
        let cats = &self.grammar.cats;
        let useful = |&cat: &Cat| {
            cats.variables(cat) == 0 && (cats.as_atom(cat).is_none() || cats.shape(cat) != cat)
        };
        self.names
            .aliases
            .iter()
            .filter_map(|alias| Some((alias.cat.filter(useful)?, alias.name.clone())))
            .collect()
    }

    /// Interns a category whose spans count in `text`, in a table that has grown from the grammar's.
    pub fn resolve(
        &self,
        cats: &mut Categories,
        text: &str,
        category: &Category,
        notation: Notation,
    ) -> Result<Cat, String> {
        self.close(cats, text, category, notation).map(|closed| closed.cat)
    }

    /// The same, with the names of its variables.
    pub(crate) fn close(
        &self,
        cats: &mut Categories,
        text: &str,
        category: &Category,
        notation: Notation,
    ) -> Result<Closed, String> {
        let mut resolver = Resolver::new(&self.files, &self.names, cats);
        resolver
            .entry(Scope::new(0, text, notation), category)
            .ok_or_else(|| resolver.last_message())
    }

    pub(crate) fn is_allowed(&self, diagnostic: &Diagnostic) -> bool {
        diagnostic.severity != Severity::Error
            && self.files[diagnostic.place.file]
                .allowed
                .iter()
                .any(|code| code == diagnostic.code.name())
    }
}
