//! A grammar at one moment, with the texts that its places count in.

use crate::paths;
use crate::text::Text;
use cgc_compiler::internal::expectations::run::Test;
use cgc_compiler::internal::{Analysis, Place, Source};
use cgc_engine::internal::Cancel;
use cgc_syntax::{Span, Tree};
use std::path::Path;
use tower_lsp::lsp_types::{Location, Position, Range, Url};

#[derive(Clone)]
pub struct Document {
    pub uri: Url,
    /// `None` if it is not open.
    pub version: Option<i32>,
    pub text: Text,
    /// Where it was last edited.
    pub focus: u32,
}

impl Document {
    pub fn closed(uri: Url, text: Text) -> Document {
        Document { uri, version: None, text, focus: 0 }
    }
}

pub struct Snapshot {
    pub analysis: Analysis,
    /// One for each of the analysis's files.
    pub documents: Vec<Document>,
}

impl Snapshot {
    /// The identity of the main file.
    pub fn main(&self) -> &Path {
        &self.analysis.files[0].identity
    }

    /// What the user knows the grammar by.
    pub fn name(&self) -> String {
        paths::file_name(&self.analysis.files[0].path)
    }

    pub fn file(&self, identity: &Path) -> Option<usize> {
        self.analysis.files.iter().position(|file| file.identity == identity)
    }

    /// One of its files as it was analysed, so that edits to the text fit its document.
    pub fn source(&self, path: &Path) -> Result<Source, String> {
        let identity = paths::identity(path);
        let file = self.file(&identity).ok_or("it is not part of this grammar")?;
        Ok(Source { identity, text: self.documents[file].text.string.clone(), note: None })
    }

    pub fn range(&self, place: Place) -> Range {
        self.documents[place.file].text.range(place.span)
    }

    pub fn location(&self, place: Place) -> Location {
        Location::new(self.documents[place.file].uri.clone(), self.range(place))
    }
}

/// One file of a snapshot, which is what a request is about.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub snapshot: &'a Snapshot,
    pub file: usize,
    /// Raised when the client no longer wants the answer.
    pub cancel: &'a Cancel,
    /// Whether other grammars have the file too, so that an answer has to name the one that it means.
    pub is_shared: bool,
}

impl<'a> View<'a> {
    pub fn analysis(&self) -> &'a Analysis {
        &self.snapshot.analysis
    }

    pub fn identity(&self) -> &'a Path {
        &self.analysis().files[self.file].identity
    }

    pub fn document(&self) -> &'a Document {
        &self.snapshot.documents[self.file]
    }

    pub fn text(&self) -> &'a Text {
        &self.document().text
    }

    pub fn tree(&self) -> &'a Tree {
        &self.analysis().files[self.file].tree
    }

    /// This file's tests, each with its number in the grammar.
    pub fn tests(&self) -> impl Iterator<Item = (usize, &'a Test)> + use<'a> {
        let file = self.file;
        self.analysis()
            .tests
            .iter()
            .enumerate()
            .filter(move |(_, test)| test.statement.file == file)
    }

    /// The test on the line of `position`.
    pub fn test_on_line(&self, position: Position) -> Option<(usize, &'a Test)> {
        let line = self.tree().lines_around(Span::at(self.text().offset(position)));
        self.tests().find(|(_, test)| line.contains(test.statement.span))
    }

    pub fn test_at(&self, offset: u32) -> Option<&'a Test> {
        self.tests().map(|(_, test)| test).find(|test| test.statement.span.touches(offset))
    }
}

/// Whether two spans overlap or abut.
pub fn meet(a: Span, b: Span) -> bool {
    a.start <= b.end && b.start <= a.end
}
