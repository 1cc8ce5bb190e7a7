//! The first things to try for an unknown piece: taking off punctuation and invisible characters,
//! lowering the first word's capital, and dropping a final `.`, `!` or `?`.

use super::Lattice;
use super::read::{Cut, Reader};
use cgc_core::internal::text::{is_invisible, is_letter, nfc};
use std::ops::Range;

impl Lattice {
    pub(super) fn split_punctuation(&mut self, reader: &mut Reader) {
        // A piece such as `St.` may be part of a longer word, or a word and a stop.
        let mut within_words = (reader.grammar.lexicon.longest() > 1).then(|| self.clone());
        self.mend(reader, false);
        if let Some(other) = within_words.as_mut().filter(|_| !self.unknown.is_empty()) {
            other.mend(reader, true);
            if other.unknown.len() < self.unknown.len() {
                std::mem::swap(self, other);
            }
        }
    }

    /// With `within_words`, what starts or goes on with a word of several pieces counts as known.
    fn mend(&mut self, reader: &mut Reader, within_words: bool) {
        let mut cuts = self.without_punctuation(reader, within_words);
        self.recut(reader, &cuts);
        let is_stop = |cut: &Cut| cut.text.chars().all(|c| matches!(c, '.' | '!' | '?'));
        let length = cuts.len();
        while cuts.len() > 1
            && self.unknown.contains(&(cuts.len() - 1))
            && is_stop(&cuts[cuts.len() - 1])
        {
            cuts.pop();
        }
        if cuts.len() < length {
            self.recut(reader, &cuts);
        }
        self.lower_first_word(reader, cuts);
    }

    /// Puts the first word in lower case, if it is known only so. `cuts` are the pieces as they are.
    pub(super) fn lower_first_word(&mut self, reader: &mut Reader, cuts: Vec<Cut>) {
        let first = cuts.iter().position(|cut| cut.text.contains(is_letter));
        if let Some(first) = first.filter(|first| self.unknown.contains(first)) {
            let mut lower = cuts.clone();
            lower[first].text = lowered(&cuts[first].text);
            self.recut(reader, &lower);
            if self.unknown.contains(&first) {
                self.recut(reader, &cuts);
            }
        }
    }

    fn without_punctuation(&self, reader: &Reader, within_words: bool) -> Vec<Cut> {
        let sentence = reader.sentence;
        let mut cuts: Vec<Cut> = Vec::new();
        for (at, piece) in self.pieces.iter().enumerate() {
            if !self.unknown.contains(&at) {
                cuts.push(Cut::new(self.piece(at), piece.source.clone()));
                continue;
            }
            let is_first = !cuts.iter().any(|cut| cut.text.contains(is_letter));
            let is_known_as = |text: &str| {
                reader.is_word(text) || (within_words && reader.is_in_longer_word(&cuts, text))
            };
            let is_known = |text: &str| {
                is_known_as(text) || (text.contains(is_invisible) && is_known_as(&visible(text)))
            };
            let parts = split(sentence, &piece.source, &|text| {
                is_known(text) || (is_first && is_known(&lowered(text)))
            });
            let spelling = |text: &str| {
                let is_as_typed = !text.contains(is_invisible)
                    || is_known_as(text)
                    || is_known_as(&lowered(text));
                if is_as_typed { nfc(text).into() } else { visible(text) }
            };
            let spelled: Vec<Cut> = parts
                .into_iter()
                .map(|part| Cut::new(spelling(&sentence[part.clone()]), part))
                .collect();
            cuts.extend(spelled.into_iter().filter(|cut| !cut.text.is_empty()));
        }
        cuts
    }
}

/// `text` as it looks: in NFC, and without soft hyphens and the like.
pub fn visible(text: &str) -> String {
    nfc(&text.replace(is_invisible, "")).into()
}

pub fn lowered(text: &str) -> String {
    let mut chars = text.chars();
    chars.next().into_iter().flat_map(char::to_lowercase).chain(chars).collect()
}

/// What is left of `text` for each way of cutting punctuation off its edges, the longest first.
pub fn cores(text: &str) -> Vec<Range<usize>> {
    const MOST: usize = 8;
    let is_mark = |(_, c): &(usize, char)| !is_letter(*c);
    let after = text.char_indices().take_while(is_mark).map(|(at, c)| at + c.len_utf8());
    let starts: Vec<usize> = std::iter::once(0).chain(after).take(MOST).collect();
    let before = text.char_indices().rev().take_while(is_mark).map(|(at, _)| at);
    let ends: Vec<usize> = std::iter::once(text.len()).chain(before).take(MOST).collect();
    let pairs = starts.iter().flat_map(|&start| ends.iter().map(move |&end| start..end));
    let mut cores: Vec<Range<usize>> = pairs.filter(|core| !core.is_empty()).collect();
    cores.sort_by_key(|core| std::cmp::Reverse(core.len()));
    cores
}

/// Cuts as little punctuation off a piece as leaves a known word, or else all of it.
fn split(
    sentence: &str,
    piece: &Range<usize>,
    is_known: &dyn Fn(&str) -> bool,
) -> Vec<Range<usize>> {
    let text = &sentence[piece.clone()];
    let cores = cores(text);
    let found = cores.iter().find(|&core| is_known(&text[core.clone()]));
    let Some(core) = found.or(cores.last().filter(|_| text.contains(is_letter))) else {
        return vec![piece.clone()];
    };
    let mut bounds = vec![0, core.start, core.end, text.len()];
    for edge in [0..core.start, core.end..text.len()]
        .into_iter()
        .filter(|edge| !is_known(&text[edge.clone()]))
    {
        bounds.extend(text[edge.clone()].char_indices().map(|(at, _)| edge.start + at));
    }
    bounds.sort_unstable();
    bounds.dedup();
    bounds.windows(2).map(|pair| piece.start + pair[0]..piece.start + pair[1]).collect()
}
