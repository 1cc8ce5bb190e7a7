//! Cutting a sentence into pieces and looking them up.

use super::{Edge, Lattice};
use crate::vocabulary::Vocabulary;
use cgc_core::limits;
use cgc_core::text::{is_invisible, is_letter, is_space, nfc};
use std::ops::Range;

type Cut = (String, Range<usize>);

impl Lattice {
    /// Makes this the lattice of `sentence`, keeping its memory.
    pub(crate) fn read(&mut self, words: &mut Vocabulary, sentence: &str) {
        self.text.clear();
        self.pieces.clear();
        for piece in sentence
            .split(is_space)
            .filter(|piece| !piece.is_empty())
            .take(limits::SENTENCE_LENGTH + 1)
        {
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
                self.edges.extend(entries.iter().map(|entry| Edge {
                    start,
                    end,
                    entry: entry.clone(),
                }));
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

    fn recut(&mut self, words: &mut Vocabulary, cuts: &[Cut]) {
        self.text.clear();
        self.pieces.clear();
        cuts.iter().for_each(|(text, source)| self.push(text, source.clone()));
        self.look_up(words);
    }

    /// Takes punctuation and invisible characters off unknown pieces, lowers the first word and drops a final stop.
    /// With `within_words`, what starts or goes on with a word of several pieces counts as known.
    fn mend(&mut self, words: &mut Vocabulary, sentence: &str, within_words: bool) {
        let grammar = words.grammar;
        let is_word = |text: &str| {
            !grammar.entries(text).is_empty()
                || (within_words && grammar.lexicon.continues(&format!("{} ", nfc(text))))
        };
        let mut cuts: Vec<Cut> = Vec::new();
        for (at, piece) in self.pieces.iter().enumerate() {
            let first = !cuts.iter().any(|(text, _)| text.contains(is_letter));
            let known_as = |text: &str| {
                let reach = if within_words { grammar.lexicon.longest() - 1 } else { 0 };
                let mut word = text.to_string();
                is_word(text)
                    || cuts.iter().rev().take(reach).any(|(before, _)| {
                        word = format!("{before} {word}");
                        is_word(&word)
                    })
            };
            let known = |text: &str| {
                known_as(text) || (text.contains(is_invisible) && known_as(&visible(text)))
            };
            let mut parts = vec![piece.source.clone()];
            if self.unknown.contains(&at) {
                parts = split(sentence, &piece.source, &|text| {
                    known(text) || (first && known(&lowered(text)))
                });
            }
            let is_as_typed = |text: &str| {
                !text.contains(is_invisible)
                    || !self.unknown.contains(&at)
                    || known_as(text)
                    || known_as(&lowered(text))
            };
            let spelling =
                |text: &str| if is_as_typed(text) { nfc(text).into() } else { visible(text) };
            let spelled: Vec<Cut> =
                parts.into_iter().map(|part| (spelling(&sentence[part.clone()]), part)).collect();
            cuts.extend(spelled.into_iter().filter(|(text, _)| !text.is_empty()));
        }
        self.recut(words, &cuts);
        let is_stop = |text: &str| text.chars().all(|c| matches!(c, '.' | '!' | '?'));
        let length = cuts.len();
        while cuts.len() > 1
            && self.unknown.contains(&(cuts.len() - 1))
            && is_stop(&cuts[cuts.len() - 1].0)
        {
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

/// `text` as it looks: in NFC, and without soft hyphens and the like.
fn visible(text: &str) -> String {
    nfc(&text.replace(is_invisible, "")).into()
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
    let mut cores: Vec<(usize, usize)> = starts
        .iter()
        .flat_map(|&start| ends.iter().map(move |&end| (start, end)))
        .filter(|(s, e)| s < e)
        .collect();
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
