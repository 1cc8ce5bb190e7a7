//! A file as statements.
//!
//! A lexicon is nearly all entries, which repeat a few categories. So entries are kept flat, in
//! chunks that an edit elsewhere leaves alone, and each distinct category text is parsed once.

use crate::ast::{Body, Category, Inflection, Statement};
use crate::lexer::{Token, tokens};
use crate::lines::line_end;
use crate::{Edit, Reader, Span, SyntaxError};
use std::ops::Range;
use std::sync::Arc;

/// A category as some entries write it. Its spans count from the start of `text`.
#[derive(Debug)]
pub struct Written {
    pub text: Box<str>,
    pub category: Category,
}

/// One of the alternatives of an entry.
#[derive(Clone, Copy, Debug)]
pub struct Use {
    /// The category.
    pub span: Span,
    /// An index into [`Tree::written`].
    pub written: u32,
    /// The term with its braces, or an empty span where one would go.
    pub term: Span,
}

impl Use {
    pub fn has_term(&self) -> bool {
        self.term.start < self.term.end
    }
}

/// An entry statement, as ranges of its chunk's lists.
#[derive(Clone, Debug)]
pub struct Line {
    pub span: Span,
    pub words: Range<u32>,
    pub uses: Range<u32>,
}

/// A `constant` statement. A grammar may have as many as it has entries.
#[derive(Clone, Debug)]
pub struct Constants {
    pub span: Span,
    pub names: Vec<Span>,
    /// Their type.
    pub of: Span,
}

/// A run of whole statements. Its spans count from its own start.
#[derive(Debug, Default)]
pub struct Chunk {
    pub lines: Vec<Line>,
    pub words: Vec<Span>,
    pub uses: Vec<Use>,
    /// The category texts that its `uses` have, each once.
    pub texts: Vec<u32>,
    /// Each name in an `@allow`, with the index of its line.
    pub allows: Vec<(u32, Span)>,
    /// Each `@inflect`, with the index of its alternative among the `uses`.
    pub inflections: Vec<(u32, Inflection)>,
    /// Each weight, with the index of its alternative among the `uses`.
    pub weights: Vec<(u32, Span)>,
    pub constants: Vec<Constants>,
    /// The sum of a hash of each of those. Over a file it does not depend on where chunks end.
    pub constants_hash: u64,
    /// The other statements, sound or not.
    pub(crate) others: Vec<Span>,
    pub(crate) length: u32,
    /// How far reading had to look to know that the chunk had ended.
    pub(crate) horizon: u32,
}

impl Chunk {
    pub fn words_of(&self, line: &Line) -> &[Span] {
        &self.words[line.words.start as usize..line.words.end as usize]
    }

    pub fn uses_of(&self, line: &Line) -> &[Use] {
        &self.uses[line.uses.start as usize..line.uses.end as usize]
    }

    /// The `@inflect` of the alternative that has this index among the `uses`.
    pub fn inflection(&self, alternative: u32) -> Option<&Inflection> {
        let at = self.inflections.binary_search_by_key(&alternative, |(own, _)| *own).ok()?;
        Some(&self.inflections[at].1)
    }

    /// The weight of the alternative that has this index among the `uses`.
    #[inline]
    pub fn weight(&self, alternative: u32) -> Option<Span> {
        let at = self.weights.binary_search_by_key(&alternative, |(own, _)| *own).ok()?;
        Some(self.weights[at].1)
    }

    pub(crate) fn push_line(&mut self, span: Span) {
        let (words, uses) =
            self.lines.last().map_or((0, 0), |line| (line.words.end, line.uses.end));
        self.lines.push(Line {
            span,
            words: words..self.words.len() as u32,
            uses: uses..self.uses.len() as u32,
        });
    }
}

#[derive(Clone, Debug)]
pub struct Broken {
    pub span: Span,
    pub error: SyntaxError,
}

#[derive(Debug, Default)]
pub struct Tree {
    pub text: Arc<String>,
    /// Each chunk with its offset.
    pub chunks: Vec<(u32, Arc<Chunk>)>,
    pub written: Vec<Arc<Written>>,
    /// Every sound statement but the entries and the constants.
    pub statements: Vec<Statement>,
    pub broken: Vec<Broken>,
}

impl Tree {
    pub fn new(text: impl Into<String>) -> Arc<Tree> {
        Reader::default().read(Arc::new(text.into()))
    }

    /// Every alternative of every entry, with the offset of its chunk.
    pub(crate) fn uses(&self) -> impl Iterator<Item = (u32, &Use)> {
        self.chunks.iter().flat_map(|(offset, chunk)| chunk.uses.iter().map(|each| (*offset, each)))
    }

    /// Every `constant` statement, with the offset of its chunk.
    pub fn constants(&self) -> impl Iterator<Item = (u32, &Constants)> {
        self.chunks
            .iter()
            .flat_map(|(offset, chunk)| chunk.constants.iter().map(|each| (*offset, each)))
    }

    /// This tree with one more line, a statement other than an entry. Nothing is read again.
    pub fn with_statement(&self, line: &str) -> Result<Tree, SyntaxError> {
        let text = [&self.text, "\n", line].concat();
        let added =
            crate::parse::parse_statement(&text, Span::new(self.text.len() + 1, text.len()))?;
        Ok(Tree {
            text: Arc::new(text),
            chunks: self.chunks.clone(),
            written: self.written.clone(),
            statements: self.statements.iter().cloned().chain([added]).collect(),
            broken: self.broken.clone(),
        })
    }

    /// The line end that the file uses.
    pub fn newline(&self) -> &str {
        let (end, next) = line_end(&self.text, 0);
        if end < next { &self.text[end..next] } else { "\n" }
    }

    /// The edit that puts `statement` before all others, below any opening comment.
    pub fn heading(&self, statement: &str) -> Edit {
        let mut all = tokens(&self.text, Span::new(0, self.text.len()));
        let first = all.find(|(token, _)| !matches!(token, Token::Comment | Token::Newline));
        let start = first.map_or(0, |(_, span)| self.lines_around(span).start);
        Edit::new(Span::at(start), format!("{statement}{}", self.newline()))
    }

    /// The edit that puts `statement` on a line of its own below `span`.
    pub fn line_after(&self, span: Span, statement: &str) -> Edit {
        let end = self.lines_around(span).end;
        let is_ended = end == 0 || self.text[..end as usize].ends_with(['\n', '\r']);
        let before = if is_ended { "" } else { self.newline() };
        Edit::new(Span::at(end), format!("{before}{statement}{}", self.newline()))
    }

    /// The edit that adds a setting: below the file's `notation` and `calculus`, or at its head.
    pub fn setting(&self, statement: &str) -> Edit {
        let opens = |each: &&Statement| matches!(each.body, Body::Notation(_) | Body::Calculus(_));
        match self.statements.iter().rfind(opens) {
            Some(last) => self.line_after(last.span, statement),
            None => self.heading(statement),
        }
    }

    /// The whole lines that `span` lies on, with the last one's line end.
    pub fn lines_around(&self, span: Span) -> Span {
        let start = self.text[..span.start as usize].rfind(['\n', '\r']).map_or(0, |at| at + 1);
        Span::new(start, line_end(&self.text, span.end as usize).1)
    }
}
