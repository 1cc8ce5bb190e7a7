//! Cutting a sentence into pieces and looking them up.

use super::{Edge, Lattice};
use crate::vocabulary::Vocabulary;
use cgc_core::internal::text::{is_letter, is_quote, is_space, is_stop, nfc, normal_word};
use cgc_core::internal::{Grammar, limits};
use rustc_hash::FxHashSet;
use std::ops::Range;

/// A piece as the lexicon would spell it, and where it stands in the sentence as typed.
#[derive(Clone)]
pub struct Cut {
    pub text: String,
    pub source: Range<usize>,
    /// Whether it may be part of one word with the next, without a space between.
    pub is_joined: bool,
}

impl Cut {
    pub fn new(text: impl Into<String>, source: Range<usize>) -> Cut {
        Cut { text: text.into(), source, is_joined: false }
    }
}

/// One sentence being read.
pub struct Reader<'a> {
    pub grammar: &'a Grammar,
    pub words: &'a mut Vocabulary,
    pub sentence: &'a str,
}

/// The stretches between spaces, up to one more than a sentence may have.
pub fn typed_pieces(sentence: &str) -> impl Iterator<Item = Range<usize>> + '_ {
    let pieces = sentence.split(is_space).filter(|piece| !piece.is_empty());
    pieces.take(limits::SENTENCE_LENGTH + 1).map(|piece| {
        let start = piece.as_ptr() as usize - sentence.as_ptr() as usize;
        start..start + piece.len()
    })
}

impl Reader<'_> {
    pub fn is_word(&self, text: &str) -> bool {
        !self.grammar.entries(text).is_empty()
    }

    pub fn is_guessed(&self, text: &str) -> bool {
        self.grammar.lexicon.open_classes().iter().any(|class| class.pattern.matches(text))
    }

    /// Whether `text`, after `before`, is a word of several pieces or the start of one.
    pub fn is_in_longer_word(&self, before: &[Cut], text: &str) -> bool {
        let lexicon = &self.grammar.lexicon;
        let is_start = |text: &str| lexicon.continues(&format!("{} ", nfc(text)));
        let mut word = text.to_string();
        lexicon.longest() > 1
            && (is_start(text)
                || before.iter().rev().take(lexicon.longest() - 1).any(|cut| {
                    word = format!("{} {word}", cut.text);
                    self.is_word(&word) || is_start(&word)
                }))
    }
}

impl Lattice {
    /// Makes this the lattice of `sentence`, keeping its memory.
    pub(crate) fn read(&mut self, grammar: &Grammar, words: &mut Vocabulary, sentence: &str) {
        let reader = &mut Reader { grammar, words, sentence };
        if grammar.settings.unspaced {
            let cuts = super::segments::cut(reader);
            self.recut(reader, &cuts);
        } else {
            self.text.clear();
            self.pieces.clear();
            typed_pieces(sentence)
                .for_each(|piece| self.push(&nfc(&sentence[piece.clone()]), piece));
            self.look_up(reader);
            if grammar.settings.tokenised && self.has_unknown() && self.has_whole_tokens(reader) {
                self.lower_first_word(reader, self.cuts());
                return self.guess(grammar);
            }
            if self.has_unknown() {
                self.split_punctuation(reader);
            }
            if self.has_unknown() {
                self.respell(reader);
            }
        }
        if self.has_unknown() {
            self.drop_marks(reader);
            self.guess(grammar);
        }
    }

    /// Makes this the lattice of words that are cut already, and stay as they are.
    pub(crate) fn read_tokens(
        &mut self,
        grammar: &Grammar,
        words: &mut Vocabulary,
        tokens: &[&str],
    ) {
        let reader = &mut Reader { grammar, words, sentence: &tokens.join(" ") };
        let mut start = 0;
        let cut = |token: &&str| {
            let source = start..start + token.len();
            start = source.end + 1;
            Cut::new(normal_word(token), source)
        };
        let cuts: Vec<Cut> = tokens.iter().take(limits::SENTENCE_LENGTH + 1).map(cut).collect();
        self.recut(reader, &cuts);
        if grammar.settings.tokenised && self.has_unknown() {
            self.lower_first_word(reader, cuts);
        }
        if self.has_unknown() {
            self.guess(grammar);
        }
    }

    fn has_unknown(&self) -> bool {
        !self.unknown.is_empty() && !self.is_too_long()
    }

    /// Whether an open class matches each unknown piece, and none ends as a token would not: in a
    /// comma or the like, or in the stop of the sentence.
    fn has_whole_tokens(&self, reader: &Reader) -> bool {
        self.unknown.iter().all(|&at| {
            let piece = self.piece(at);
            let has_stop = at + 1 == self.pieces.len() && piece.ends_with('.');
            let has_mark =
                piece.contains(is_letter) && (has_stop || piece.ends_with([',', ';', '?', '!']));
            !has_mark && reader.is_guessed(piece)
        })
    }

    /// Whether piece `at` runs into the next.
    fn is_joined(&self, at: usize) -> bool {
        self.pieces.get(at + 1).is_some_and(|next| next.text.start == self.pieces[at].text.end)
    }

    fn look_up(&mut self, reader: &mut Reader) {
        self.edges.clear();
        let mut sorted = true;
        for start in 0..self.length() {
            for end in start + 1..=self.length() {
                let text = self.text(start, end);
                let (entries, continues) = reader.words.look_up(reader.grammar, text);
                let goes_on = match self.is_joined(end as usize - 1) {
                    true => reader.grammar.lexicon.continues(text),
                    false => continues,
                };
                sorted &= end == start + 1 || entries.is_empty();
                self.edges.extend(entries.iter().map(|entry| Edge {
                    start,
                    end,
                    entry: entry.clone(),
                }));
                if !goes_on {
                    break;
                }
            }
        }
        if !sorted {
            self.edges.sort_by_key(|edge| (edge.end, edge.start));
        }
        self.find_unknown();
    }

    pub(super) fn cuts(&self) -> Vec<Cut> {
        let cut = |at: usize| Cut {
            is_joined: self.is_joined(at),
            ..Cut::new(self.piece(at), self.pieces[at].source.clone())
        };
        (0..self.pieces.len()).map(cut).collect()
    }

    pub(super) fn recut(&mut self, reader: &mut Reader, cuts: &[Cut]) {
        self.text.clear();
        self.pieces.clear();
        for cut in cuts.iter().take(limits::SENTENCE_LENGTH + 1) {
            self.push(&cut.text, cut.source.clone());
            if cut.is_joined {
                self.text.pop();
            }
        }
        self.look_up(reader);
    }

    /// Reads again each stretch between spaces that still has an unknown piece.
    fn respell(&mut self, reader: &mut Reader) {
        let (old, mut cuts) = (self.cuts(), Vec::new());
        let mut next = 0;
        for typed in typed_pieces(reader.sentence) {
            let first = next;
            next += old[first..].iter().take_while(|cut| cut.source.end <= typed.end).count();
            let is_unknown = (first..next).any(|at| self.unknown.contains(&at));
            match is_unknown.then(|| super::clitics::read(reader, &cuts, typed)).flatten() {
                Some(new) => cuts.extend(new),
                None => cuts.extend_from_slice(&old[first..next]),
            }
        }
        self.recut(reader, &cuts);
    }

    /// Drops the quotation marks and the final stops that the lexicon lacks.
    fn drop_marks(&mut self, reader: &mut Reader) {
        let (all, mut kept) = (self.cuts(), Vec::<(Cut, bool)>::new());
        let mut is_quoting = false;
        for (at, cut) in all.iter().enumerate() {
            let is_unknown = self.unknown.contains(&at);
            // A mark that follows a word is an apostrophe, unless a quotation is open.
            let is_apostrophe = matches!(&*cut.text, "'" | "’")
                && !is_quoting
                && reader.sentence[..cut.source.start].ends_with(is_letter);
            if is_unknown && cut.text.chars().all(is_quote) && !is_apostrophe {
                is_quoting |= matches!(&*cut.text, "'" | "‘" | "‚" | "’");
                kept.last_mut().into_iter().for_each(|(last, _)| last.is_joined = false);
            } else {
                kept.push((cut.clone(), is_unknown));
            }
        }
        let is_final_stop = |(cut, is_unknown): &mut (Cut, bool)| {
            *is_unknown
                && cut.text.chars().all(|c| is_stop(c) || is_quote(c))
                && cut.text.contains(is_stop)
        };
        while kept.len() > 1 && kept.pop_if(is_final_stop).is_some() {}
        if !kept.is_empty() && kept.len() < all.len() {
            self.recut(reader, &kept.into_iter().map(|(cut, _)| cut).collect::<Vec<_>>());
        }
    }

    /// The words that an unknown piece may be part of. In text without spaces, a short entry cuts up any unknown
    /// word that holds it, as `パン` does `パンダ`, so the pieces that run into it may belong to it.
    fn words_around(&self, grammar: &Grammar, at: usize) -> Vec<(u32, u32)> {
        let reach = if grammar.settings.unspaced { limits::UNSPACED_WORD } else { 0 };
        let before = (0..at).rev().take(reach).take_while(|&each| self.is_joined(each)).count();
        let after = (at..self.pieces.len()).take(reach).take_while(|&each| self.is_joined(each));
        let ends = at as u32 + 1..=(at + 1 + after.count()) as u32;
        let starts = (at - before) as u32..=at as u32;
        let is_short = |&(start, end): &(u32, u32)| {
            end == start + 1 || self.text(start, end).chars().count() <= limits::UNSPACED_WORD
        };
        starts
            .flat_map(|start| ends.clone().map(move |end| (start, end)))
            .filter(is_short)
            .collect()
    }

    /// Gives the pieces that are still unknown the entries of the open classes.
    fn guess(&mut self, grammar: &Grammar) {
        if grammar.lexicon.open_classes().is_empty() {
            return;
        }
        let mut tried: FxHashSet<(u32, u32)> =
            self.words().map(|edges| (edges[0].start, edges[0].end)).collect();
        loop {
            let mut edges = Vec::new();
            let words = self.unknown.iter().flat_map(|&at| self.words_around(grammar, at));
            for (start, end) in words.filter(|&word| tried.insert(word)) {
                let entries = grammar.guessed_entries(self.text(start, end));
                edges.extend(entries.into_iter().map(|entry| Edge { start, end, entry }));
            }
            if edges.is_empty() {
                return;
            }
            // Words of several pieces that overlap may leave a further piece unknown.
            *self = self.with(edges);
        }
    }
}
