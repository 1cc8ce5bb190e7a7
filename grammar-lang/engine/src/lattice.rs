//! A sentence cut into pieces, with every entry that covers some of them.

use crate::vocabulary::Vocabulary;
use cgc_core::Grammar;
use cgc_core::category::Cat;
use cgc_core::grammar::Entry;
use cgc_core::limits;
use cgc_core::text::{is_letter, nfc};
use std::ops::Range;

/// An entry over the pieces from `start` up to `end`.
#[derive(Clone, Debug)]
pub struct Edge {
    pub start: u32,
    pub end: u32,
    pub entry: Entry,
}

impl Edge {
    pub fn is_coordinator(&self) -> bool {
        self.entry.cat == Cat::COORDINATOR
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
    /// The pieces, each followed by a space.
    text: String,
    pub pieces: Vec<Piece>,
    /// In order of their ends. The entries of one word are together.
    pub edges: Vec<Edge>,
    /// The pieces that no word covers.
    pub unknown: Vec<usize>,
}

type Cut = (String, Range<usize>);

impl Lattice {
    pub fn new(grammar: &Grammar, sentence: &str) -> Lattice {
        let mut lattice = Lattice::default();
        lattice.read(&mut Vocabulary::new(grammar), sentence);
        lattice
    }

    /// One piece for each of `columns`, with those entries.
    pub fn of_columns<'a>(columns: impl IntoIterator<Item = (&'a str, Vec<Entry>)>) -> Lattice {
        let mut lattice = Lattice::default();
        for (start, (word, entries)) in (0..).zip(columns) {
            lattice.push(word, 0..0);
            lattice.edges.extend(entries.into_iter().map(|entry| Edge { start, end: start + 1, entry }));
        }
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

    /// Where the word of `edge` stands in the sentence as typed.
    pub fn source(&self, edge: &Edge) -> Range<usize> {
        self.pieces[edge.start as usize].source.start..self.pieces[edge.end as usize - 1].source.end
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
            let start = starts.min_by_key(|&start| (!reached[start as usize], start)).unwrap_or(end - 1);
            tokens.push(start..end);
            end = start;
        }
        tokens.reverse();
        tokens
    }

    /// This lattice with `edges` added.
    pub fn with(&self, edges: impl IntoIterator<Item = Edge>) -> Lattice {
        let mut lattice = self.clone();
        lattice.edges.extend(edges);
        lattice.edges.sort_by_key(|edge| (edge.end, edge.start));
        lattice.find_unknown();
        lattice
    }

    pub fn push(&mut self, piece: &str, source: Range<usize>) {
        let start = self.text.len();
        self.text.push_str(piece);
        self.pieces.push(Piece { text: start..self.text.len(), source });
        self.text.push(' ');
    }

    /// Makes this the lattice of `sentence`, keeping its memory.
    pub(crate) fn read(&mut self, words: &mut Vocabulary, sentence: &str) {
        self.text.clear();
        self.pieces.clear();
        for piece in sentence.split(is_space).filter(|piece| !piece.is_empty()).take(limits::SENTENCE_LENGTH + 1) {
            let start = piece.as_ptr() as usize - sentence.as_ptr() as usize;
            self.push(&nfc(piece), start..start + piece.len());
        }
        self.look_up(words);
        if !self.unknown.is_empty() && !self.is_too_long() {
            // A piece such as `St.` may be part of a longer word, or a word and a stop.
            let mut within_words = (words.grammar.lexicon.longest() > 1).then(|| self.clone());
            self.mend(words, sentence, false);
            if let Some(other) = within_words.as_mut().filter(|_| !self.unknown.is_empty()) {
                other.mend(words, sentence, true);
                if other.unknown.len() < self.unknown.len() {
                    std::mem::swap(self, other);
                }
            }
        }
    }

    fn look_up(&mut self, words: &mut Vocabulary) {
        self.edges.clear();
        let mut sorted = true;
        for start in 0..self.length() {
            for end in start + 1..=self.length() {
                let (entries, continues) = words.look_up(self.text(start, end));
                sorted &= end == start + 1 || entries.is_empty();
                self.edges.extend(entries.iter().map(|entry| Edge { start, end, entry: entry.clone() }));
                if !continues {
                    break;
                }
            }
        }
        if !sorted {
            self.edges.sort_by_key(|edge| (edge.end, edge.start));
        }
        self.find_unknown();
    }

    fn reached(&self) -> Vec<bool> {
        let mut reached = vec![false; self.pieces.len() + 1];
        reached[0] = true;
        self.edges.iter().for_each(|edge| reached[edge.end as usize] |= reached[edge.start as usize]);
        reached
    }

    fn find_unknown(&mut self) {
        self.unknown.clear();
        // Most sentences have a word for each piece, which shows without a table.
        if self.edges.iter().fold(0, |at, edge| if edge.start == at { edge.end } else { at }) == self.length() {
            return;
        }
        let reached = self.reached();
        if reached[self.pieces.len()] {
            return;
        }
        let mut covered = vec![false; self.pieces.len()];
        self.edges.iter().for_each(|edge| covered[edge.start as usize..edge.end as usize].fill(true));
        self.unknown.extend((0..covered.len()).filter(|&at| !covered[at]));
        if self.unknown.is_empty() {
            // Words of several pieces overlap, and none goes on from the last place that can be reached.
            self.unknown.extend(reached.iter().rposition(|&reached| reached));
        }
    }

    fn recut(&mut self, words: &mut Vocabulary, cuts: &[Cut]) {
        self.text.clear();
        self.pieces.clear();
        cuts.iter().for_each(|(text, source)| self.push(text, source.clone()));
        self.look_up(words);
    }

    /// Splits punctuation off unknown pieces, lowers the first word and drops a final stop.
    /// With `within_words`, what starts or goes on with a word of several pieces counts as known.
    fn mend(&mut self, words: &mut Vocabulary, sentence: &str, within_words: bool) {
 let grammar = words.grammar;
        let is_word = |text: &str| {
            !grammar.entries(text).is_empty() || (within_words && grammar.lexicon.continues(&format!("{} ", nfc(text))))
        };
        let mut cuts: Vec<Cut> = Vec::new();
        for (at, piece) in self.pieces.iter().enumerate() {
            let first = !cuts.iter().any(|(text, _)| text.contains(is_letter));
            let known = |text: &str| {
                let reach = if within_words { grammar.lexicon.longest() - 1 } else { 0 };
                let mut word = text.to_string();
                is_word(text)
                    || cuts.iter().rev().take(reach).any(|(before, _)| {
                        word = format!("{before} {word}");
                        is_word(&word)
                    })
            };
            let mut parts = vec![piece.source.clone()];
            if self.unknown.contains(&at) {
                parts = split(sentence, &piece.source, &|text| known(text) || (first && known(&lowered(text))));
            }
            cuts.extend(parts.into_iter().map(|part| (nfc(&sentence[part.clone()]).into_owned(), part)));
        }
        self.recut(words, &cuts);
        let is_stop = |text: &str| text.chars().all(|c| matches!(c, '.' | '!' | '?'));
        let length = cuts.len();
        while cuts.len() > 1 && self.unknown.contains(&(cuts.len() - 1)) && is_stop(&cuts[cuts.len() - 1].0) {
            cuts.pop();
        }
        if cuts.len() < length {
            self.recut(words, &cuts);
        }
        let first = cuts.iter().position(|(text, _)| text.contains(is_letter));
        if let Some(first) = first.filter(|first| self.unknown.contains(first)) {
            let mut lower = cuts.clone();
            lower[first].0 = lowered(&cuts[first].0);
            self.recut(words, &lower);
            if self.unknown.contains(&first) {
                self.recut(words, &cuts);
            }
        }
    }
}

fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')
}

fn lowered(text: &str) -> String {
    let mut chars = text.chars();
    chars.next().into_iter().flat_map(char::to_lowercase).chain(chars).collect()
}

/// Cuts as little punctuation off a piece as leaves a known word, or else all of it.
fn split(sentence: &str, piece: &Range<usize>, known: &dyn Fn(&str) -> bool) -> Vec<Range<usize>> {
    const MOST: usize = 8;
    let text = &sentence[piece.clone()];
    let marks = |(_, c): &(usize, char)| !is_letter(*c);
    let after = text.char_indices().take_while(marks).map(|(at, c)| at + c.len_utf8());
    let starts: Vec<usize> = std::iter::once(0).chain(after).take(MOST).collect();
    let before = text.char_indices().rev().take_while(marks).map(|(at, _)| at);
    let ends: Vec<usize> = std::iter::once(text.len()).chain(before).take(MOST).collect();
    let mut cores: Vec<(usize, usize)> =
        starts.iter().flat_map(|&start| ends.iter().map(move |&end| (start, end))).filter(|(s, e)| s < e).collect();
    cores.sort_by_key(|(start, end)| std::cmp::Reverse(end - start));
    let found = cores.iter().find(|(start, end)| known(&text[*start..*end]));
    let Some(&(start, end)) = found.or(cores.last().filter(|_| text.contains(is_letter))) else {
        return vec![piece.clone()];
    };
    let mut bounds = vec![0, start, end, text.len()];
    for edge in [0..start, end..text.len()].into_iter().filter(|edge| !known(&text[edge.clone()])) {
        bounds.extend(text[edge.clone()].char_indices().map(|(at, _)| edge.start + at));
    }
    bounds.sort_unstable();
    bounds.dedup();
    bounds.windows(2).map(|pair| piece.start + pair[0]..piece.start + pair[1]).collect()
}
