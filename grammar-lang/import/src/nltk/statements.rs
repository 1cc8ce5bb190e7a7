//! Writing the grammar, in the order of the lexicon.

use super::super::output::Output;
use cgc_core::internal::grammar::Signature;

pub enum Statement {
    Nothing,
    Atoms(Vec<String>),
    Type(String),
    Entry { word: String, alternatives: Vec<String> },
}

/// Each statement with what follows the `#` on its line.
#[derive(Default)]
pub struct Statements(Vec<(Statement, Option<String>)>);

impl Statements {
    /// Entries for one word that follow each other become one statement.
    pub fn push(&mut self, statement: Statement, comment: Option<String>) {
        match (self.0.last_mut(), statement) {
            (
                Some((Statement::Entry { word: last, alternatives: all }, None)),
                Statement::Entry { word, alternatives },
            ) if *last == word && comment.is_none() => all.extend(alternatives),
            (_, statement) => self.0.push((statement, comment)),
        }
    }

    /// `None` without an atom or an entry. `settings` go before the first atoms.
    pub fn write(&self, settings: &str, signature: &Signature) -> Option<String> {
        let first_atoms =
            self.0.iter().position(|(each, _)| matches!(each, Statement::Atoms(_)))?;
        if !self.0.iter().any(|(each, _)| matches!(each, Statement::Entry { .. })) {
            return None;
        }
        let mut out = Output::default();
        for (at, (statement, comment)) in self.0.iter().enumerate() {
            if at == first_atoms {
                out.blank();
                out.line(settings);
                out.blank();
            }
            match statement {
                Statement::Nothing => {}
                Statement::Atoms(atoms) => out.list("atoms", ',', atoms),
                Statement::Type(line) => out.line(line),
                Statement::Entry { word, alternatives } => out.entry(word, alternatives),
            }
            match (statement, comment) {
                (Statement::Nothing, None) => out.blank(),
                (Statement::Nothing, Some(comment)) => out.comment(comment),
                (_, Some(comment)) => out.comment_on_last_line(comment),
                (_, None) => {}
            }
            if at == first_atoms {
                out.features(signature);
            }
        }
        Some(out.finish())
    }
}
