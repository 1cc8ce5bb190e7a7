//! Reading a stretch between spaces that is unknown even without its punctuation.
//!
//! It may be a word in another spelling (`l’homme` for `l'homme`), several words that an apostrophe
//! or a hyphen joins (`l'` and `ami`), or a word of an open class. They are tried in that order.

use super::punctuation::{cores, visible};
use super::read::{Cut, Reader};
use super::spellings::{self, APOSTROPHES, Capitals, HYPHENS};
use cgc_core::internal::text::{is_letter, is_quote, is_stop};
use std::ops::Range;

/// A longer stretch, in bytes, is no word with clitics.
const LONGEST: usize = 200;

struct Stretch<'a> {
    reader: &'a Reader<'a>,
    before: &'a [Cut],
    /// Where its first letter is, if it opens the sentence.
    opening: Option<usize>,
}

/// The pieces of `typed`, which follows `before`, if they are all known in some way.
pub fn read(reader: &Reader, before: &[Cut], typed: Range<usize>) -> Option<Vec<Cut>> {
    let text = &reader.sentence[typed.clone()];
    let is_first = !before.iter().any(|cut| cut.text.contains(is_letter));
    let opening = text.find(is_letter).filter(|_| is_first).map(|at| typed.start + at);
    let stretch = Stretch { reader, before, opening };
    let cores: Vec<Range<usize>> = cores(text)
        .into_iter()
        .map(|core| typed.start + core.start..typed.start + core.end)
        .collect();
    let with_marks = |words: Vec<Cut>, core: &Range<usize>| {
        [stretch.marks(typed.start..core.start), words, stretch.marks(core.end..typed.end)].concat()
    };
    let first_of = |read: &dyn Fn(Range<usize>) -> Option<Vec<Cut>>| {
        cores.iter().find_map(|core| Some(with_marks(read(core.clone())?, core)))
    };
    // A pattern such as `.+` should not swallow a comma or a stop that has a use of its own.
    let bare = || {
        let core = cores.last()?;
        let is_spare = |cut: &Cut| {
            reader.is_word(&cut.text) || cut.text.chars().all(|c| is_stop(c) || is_quote(c))
        };
        let is_clean = with_marks(Vec::new(), core).iter().all(is_spare);
        Some(with_marks(vec![stretch.guessed(core.clone()).filter(|_| is_clean)?], core))
    };
    first_of(&|core| Some(vec![stretch.word(core)?]))
        .or_else(|| first_of(&|core| Some(vec![stretch.part_of_word(core)?])))
        .or_else(|| first_of(&|core| stretch.words(core, false)))
        .or_else(bare)
        .or_else(|| first_of(&|core| Some(vec![stretch.guessed(core)?])))
        .or_else(|| first_of(&|core| stretch.words(core, true)))
}

impl Stretch<'_> {
    fn spellings(&self, source: &Range<usize>) -> Vec<String> {
        let sentence = self.reader.sentence;
        let typed = &sentence[source.clone()];
        // Among words in lower case, `US` is an abbreviation if the grammar has a class for those.
        let is_abbreviation =
            sentence.contains(char::is_lowercase) && self.reader.is_guessed(typed);
        spellings::of(
            typed,
            Capitals {
                first: self.opening.is_some_and(|at| source.contains(&at)),
                all: !is_abbreviation,
            },
        )
    }

    fn spelled(&self, source: Range<usize>, is_known: impl Fn(&str) -> bool) -> Option<Cut> {
        let text = self.spellings(&source).into_iter().find(|text| is_known(text))?;
        Some(Cut::new(text, source))
    }

    fn word(&self, source: Range<usize>) -> Option<Cut> {
        self.spelled(source, |text| self.reader.is_word(text))
    }

    fn part_of_word(&self, source: Range<usize>) -> Option<Cut> {
        self.spelled(source, |text| self.reader.is_in_longer_word(self.before, text))
    }

    fn guessed(&self, source: Range<usize>) -> Option<Cut> {
        let typed = visible(&self.reader.sentence[source.clone()]);
        let mut spellings = vec![typed.clone()];
        if self.opening.is_some_and(|at| source.contains(&at)) {
            spellings.extend(spellings::uncapitalised(&typed));
        }
        let text =
            spellings.into_iter().find(|text| !text.is_empty() && self.reader.is_guessed(text))?;
        Some(Cut::new(text, source))
    }

    /// Punctuation: one word if it is one, and else a piece for each mark.
    fn marks(&self, source: Range<usize>) -> Vec<Cut> {
        if let Some(word) = self.word(source.clone()) {
            return vec![word];
        }
        let each = self.reader.sentence[source.clone()].char_indices().map(|(at, mark)| {
            let source = source.start + at..source.start + at + mark.len_utf8();
            self.word(source.clone())
                .unwrap_or_else(|| Cut::new(visible(&mark.to_string()), source))
        });
        each.filter(|cut| !cut.text.is_empty()).collect()
    }

    /// The fewest words that make up `source`, cut beside its apostrophes and hyphens. With
    /// `guessing`, a word may be of an open class.
    fn words(&self, source: Range<usize>, guessing: bool) -> Option<Vec<Cut>> {
        let text =
            Some(&self.reader.sentence[source.clone()]).filter(|text| text.len() <= LONGEST)?;
        let mut bounds = vec![0, text.len()];
        for (at, mark) in
            text.char_indices().filter(|(_, c)| APOSTROPHES.contains(c) || HYPHENS.contains(c))
        {
            // The `n't` of `don't` starts a letter earlier.
            let earlier =
                text[..at].char_indices().next_back().filter(|_| APOSTROPHES.contains(&mark));
            bounds.extend([at, at + mark.len_utf8()].into_iter().chain(earlier.map(|(at, _)| at)));
        }
        bounds.sort_unstable();
        bounds.dedup();
        let mut best: Vec<Option<Vec<Cut>>> = vec![Some(Vec::new())];
        for &end in &bounds[1..] {
            let way = |(before, &start): (&Option<Vec<Cut>>, &usize)| {
                let (before, part) = (before.as_ref()?, source.start + start..source.start + end);
                let word =
                    self.word(part.clone()).or_else(|| self.guessed(part).filter(|_| guessing))?;
                Some([&before[..], &[word]].concat())
            };
            best.push(best.iter().zip(&bounds).filter_map(way).min_by_key(Vec::len));
        }
        best.pop()?.filter(|words| words.len() > 1)
    }
}
