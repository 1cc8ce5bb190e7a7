//! A sentence cut into pieces, with every entry that covers some of them.
//!
//! Text is first looked up as it is typed, between its spaces. Only what is unknown then is read in
//! other ways, each step taking up what the one before left: [`punctuation`] comes off the edges of
//! pieces, other [`spellings`] and [`clitics`] are tried, and last come the open classes. A grammar
//! with `spacing optional` has its words found by [`segments`] instead.

mod clitics;
mod punctuation;
mod read;
mod segments;
mod spellings;

pub use spellings::uncapitalised;

use crate::vocabulary::Vocabulary;
use cgc_core::internal::Grammar;
use cgc_core::internal::category::Categories;
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::limits;
use std::ops::Range;

/// An entry over the pieces from `start` up to `end`.
#[derive(Clone, Debug)]
pub struct Edge {
    pub start: u32,
    pub end: u32,
    pub entry: Entry,
}

impl Edge {
    pub fn is_coordinator(&self, cats: &Categories) -> bool {
        cats.is_coordinator(self.entry.cat)
    }
}

#[derive(Clone, Debug)]
pub struct Piece {
    text: Range<usize>,
    /// Where it stands in the sentence as typed.
    pub source: Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Lattice {
    /// The pieces, with a space after each that is not joined to the next.
    text: String,
    pub pieces: Vec<Piece>,
    /// In order of their ends. The entries of one word are together.
    pub edges: Vec<Edge>,
    /// The pieces that no word covers.
    pub unknown: Vec<usize>,
}

impl Lattice {
    pub fn new(grammar: &Grammar, sentence: &str) -> Lattice {
        let mut lattice = Lattice::default();
        lattice.read(grammar, &mut Vocabulary::default(), sentence);
        lattice
    }

    /// One piece for each of `columns`, with those entries.
    pub fn of_columns<'a>(columns: impl IntoIterator<Item = (&'a str, Vec<Entry>)>) -> Lattice {
        let mut lattice = Lattice::default();
        for (start, (word, entries)) in (0..).zip(columns) {
            lattice.push(word, 0..0);
            lattice.edges.extend(entries.into_iter().map(|entry| Edge {
                start,
                end: start + 1,
                entry,
            }));
        }
        lattice.find_unknown();
        lattice
    }

    pub fn length(&self) -> u32 {
        self.pieces.len() as u32
    }

    pub fn is_too_long(&self) -> bool {
        self.pieces.len() > limits::SENTENCE_LENGTH
    }

    /// The pieces from `start` up to `end`, as the lexicon spells them.
    pub fn text(&self, start: u32, end: u32) -> &str {
        &self.text[self.pieces[start as usize].text.start..self.pieces[end as usize - 1].text.end]
    }

    pub fn word(&self, edge: &Edge) -> &str {
        self.text(edge.start, edge.end)
    }

    pub fn piece(&self, at: usize) -> &str {
        &self.text[self.pieces[at].text.clone()]
    }

    /// The edges of each word.
    pub fn words(&self) -> impl Iterator<Item = &[Edge]> {
        self.edges.chunk_by(|a, b| (a.start, a.end) == (b.start, b.end))
    }

    /// The words along one way through the sentence, longest first. An unknown piece stands alone.
    pub fn tokens(&self) -> Vec<Range<u32>> {
        let (mut tokens, mut end) = (Vec::new(), self.length());
        let reached = self.reached();
        while end > 0 {
            let starts = self.edges.iter().filter(|edge| edge.end == end).map(|edge| edge.start);
            let start =
                starts.min_by_key(|&start| (!reached[start as usize], start)).unwrap_or(end - 1);
            tokens.push(start..end);
            end = start;
        }
        tokens.reverse();
        tokens
    }

    /// The texts of the [`tokens`](Self::tokens).
    pub fn token_texts(&self) -> Vec<&str> {
        self.tokens().into_iter().map(|token| self.text(token.start, token.end)).collect()
    }

    /// This lattice with `edges` added.
    pub fn with(&self, edges: impl IntoIterator<Item = Edge>) -> Lattice {
        let mut lattice = self.clone();
        lattice.edges.extend(edges);
        lattice.edges.sort_by_key(|edge| (edge.end, edge.start));
        lattice.find_unknown();
        lattice
    }

    fn push(&mut self, piece: &str, source: Range<usize>) {
        let start = self.text.len();
        self.text.push_str(piece);
        self.pieces.push(Piece { text: start..self.text.len(), source });
        self.text.push(' ');
    }

    fn reached(&self) -> Vec<bool> {
        let mut reached = vec![false; self.pieces.len() + 1];
        reached[0] = true;
        self.edges
            .iter()
            .for_each(|edge| reached[edge.end as usize] |= reached[edge.start as usize]);
        reached
    }

    fn find_unknown(&mut self) {
        self.unknown.clear();
        // Most sentences have a word for each piece, which shows without a table.
        if self.edges.iter().fold(0, |at, edge| if edge.start == at { edge.end } else { at })
            == self.length()
        {
            return;
        }
        let reached = self.reached();
        if reached[self.pieces.len()] {
            return;
        }
        let mut covered = vec![false; self.pieces.len()];
        self.edges
            .iter()
            .for_each(|edge| covered[edge.start as usize..edge.end as usize].fill(true));
        self.unknown.extend((0..covered.len()).filter(|&at| !covered[at]));
        if self.unknown.is_empty() {
            // Words of several pieces overlap, and none goes on from the last place that can be reached.
            self.unknown.extend(reached.iter().rposition(|&reached| reached));
        }
    }
}
