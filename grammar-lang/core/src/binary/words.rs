//! The lexicon of a `.cgb`: sorted, front-coded blocks that are searched where they lie.
//!
//! This is not an `fst`, whose reader may panic on a malformed file.

use super::bytes::{Cursor, Gammas, put, put_bytes, put_gammas};
use super::weights::{put_weight, read_weight};
use crate::category::Cat;
use crate::grammar::{Entry, Grammar, Lexicon};
use crate::pattern::OpenClass;
use crate::weight::Weight;
use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

const BLOCK: usize = 16;

struct Run {
    /// The word's first eight bytes, which settle most comparisons.
    key: u64,
    word: Range<u32>,
    entries: Range<u32>,
}

/// An entry, with its category's place in [`Sorted::ranked`] and its own in [`Sorted::details`].
#[derive(Clone, Copy)]
struct Ranked {
    rank: u32,
    details: u32,
}

/// A lexicon in the order in which it is written.
pub struct Sorted {
    text: Vec<u8>,
    runs: Vec<Run>,
    /// Each with its place in `details`, which takes a third of the memory of an `Entry`.
    entries: Vec<(Cat, u32)>,
    /// Terms and weights. The first is for the entries that have neither.
    details: Vec<(Option<Arc<str>>, Weight)>,
    pub is_weighted: bool,
    pub ranked: Vec<Cat>,
    longest: usize,
}

fn slice<'a, T>(items: &'a [T], range: &Range<u32>) -> &'a [T] {
    &items[range.start as usize..range.end as usize]
}

impl Sorted {
    pub fn of(grammar: &Grammar) -> Sorted {
        let (mut text, mut runs, mut all) = (Vec::new(), Vec::new(), Vec::new());
        let mut details = vec![(None, Weight::ONE)];
        let mut frequency = vec![0u32; grammar.cats.count()];
        grammar.lexicon.for_each(&mut |word, entries| {
            let mut key = [0; 8];
            key.iter_mut().zip(word.bytes()).for_each(|(slot, byte)| *slot = byte);
            let (word_start, entry_start) = (text.len() as u32, all.len() as u32);
            text.extend_from_slice(word.as_bytes());
            for Entry { cat, meaning, weight } in entries {
                if meaning.is_some() || *weight != Weight::ONE {
                    all.push((*cat, details.len() as u32));
                    details.push((meaning.clone(), *weight));
                } else {
                    all.push((*cat, 0));
                }
                frequency[cat.index()] += 1;
            }
            let (word, entries) = (word_start..text.len() as u32, entry_start..all.len() as u32);
            runs.push(Run { key: u64::from_be_bytes(key), word, entries });
        });
        let mut is_weighted = grammar.settings.has_weights()
            || details.iter().any(|(_, weight)| *weight != Weight::ONE);
        for entry in grammar.lexicon.open_classes().iter().flat_map(|class| &class.entries) {
            is_weighted |= entry.weight != Weight::ONE;
            frequency[entry.cat.index()] += 1;
        }
        runs.sort_unstable_by(|a, b| {
            a.key.cmp(&b.key).then_with(|| slice(&text, &a.word).cmp(slice(&text, &b.word)))
        });
        let mut ranked: Vec<Cat> =
            Cat::below(frequency.len()).filter(|c| frequency[c.index()] > 0).collect();
        let printer = crate::notation::Printer {
            notation: Default::default(),
            ..grammar.printer(&grammar.cats)
        };
        ranked.sort_by_cached_key(|&cat| (Reverse(frequency[cat.index()]), printer.print(cat)));
        Sorted {
            text,
            runs,
            entries: all,
            details,
            is_weighted,
            ranked,
            longest: grammar.lexicon.longest(),
        }
    }

    pub fn write(&self, out: &mut Vec<u8>) {
        let mut ranks = vec![0; self.ranked.iter().max().map_or(0, |cat| cat.index() + 1)];
        self.ranked.iter().zip(0u32..).for_each(|(cat, rank)| ranks[cat.index()] = rank);
        let (mut index, mut blocks, mut payload) = (Vec::new(), Vec::new(), Vec::new());
        let mut entries: Vec<Ranked> = Vec::new();
        let mut previous: &[u8] = &[];
        let same_word = |a: &Run, b: &Run| {
            a.key == b.key && slice(&self.text, &a.word) == slice(&self.text, &b.word)
        };
        for (at, runs) in self.runs.chunk_by(same_word).enumerate() {
            if at % BLOCK == 0 {
                index.extend((blocks.len() as u32).to_le_bytes());
                previous = &[];
            }
            let word = slice(&self.text, &runs[0].word);
            let shared = word.iter().zip(previous).take_while(|(a, b)| a == b).count();
            put(&mut blocks, shared);
            put_bytes(&mut blocks, &word[shared..]);
            previous = word;

            entries.clear();
            for run in runs {
                let listed = slice(&self.entries, &run.entries).iter();
                entries.extend(
                    listed.map(|&(cat, details)| Ranked { rank: ranks[cat.index()], details }),
                );
            }
            self.sort(&mut entries);
            self.write_entries(&entries, &mut payload);
            put_bytes(&mut blocks, &payload);
        }
        put(out, self.longest);
        put_bytes(out, &index);
        out.extend(blocks);
    }

    fn details(&self, entry: &Ranked) -> (&str, Weight) {
        let (meaning, weight) = &self.details[entry.details as usize];
        (meaning.as_deref().unwrap_or_default(), *weight)
    }

    /// Puts the entries of a word in the order in which they are written, each once.
    fn sort(&self, entries: &mut Vec<Ranked>) {
        entries.sort_unstable_by_key(|entry| entry.rank);
        for alike in entries.chunk_by_mut(|a, b| a.rank == b.rank).filter(|alike| alike.len() > 1) {
            alike.sort_unstable_by_key(|entry| self.details(entry));
        }
        entries.dedup_by(|a, b| a.rank == b.rank && self.details(a) == self.details(b));
    }

    fn write_entries(&self, entries: &[Ranked], payload: &mut Vec<u8>) {
        payload.clear();
        let gaps = entries
            .iter()
            .scan(0, |last, entry| Some(entry.rank - std::mem::replace(last, entry.rank) + 1));
        put_gammas(payload, std::iter::once(entries.len() as u32 + 1).chain(gaps));
        if self.is_weighted {
            entries.iter().for_each(|entry| put_weight(payload, self.details(entry).1));
        }
        if entries.iter().any(|entry| entry.details != 0 && !self.details(entry).0.is_empty()) {
            entries.iter().for_each(|entry| put_bytes(payload, self.details(entry).0));
        }
    }
}

/// The lexicon inside the bytes of a file.
pub struct Packed<B> {
    bytes: B,
    index: Range<usize>,
    /// Where the blocks end. They start at the end of the index.
    end: usize,
    classes: Vec<OpenClass>,
    ranked: Vec<Cat>,
    longest: usize,
    pub is_weighted: bool,
}

impl<B: AsRef<[u8]>> Packed<B> {
    pub fn open(
        bytes: B,
        section: Range<usize>,
        ranked: Vec<Cat>,
        classes: Vec<OpenClass>,
    ) -> Option<Self> {
        let mut cursor = Cursor(&bytes.as_ref()[section.clone()]);
        let longest = cursor.number()?;
        let length = cursor.bytes()?.len();
        let blocks = section.end - cursor.0.len();
        Some(Packed {
            bytes,
            index: blocks - length..blocks,
            end: section.end,
            classes,
            ranked,
            longest,
            is_weighted: false,
        })
    }

    /// The words from the start of the block that would hold `word`.
    fn block_for(&self, word: &[u8]) -> Option<Cursor<'_>> {
        let (index, blocks) = (
            &self.bytes.as_ref()[self.index.clone()],
            &self.bytes.as_ref()[self.index.end..self.end],
        );
        let offsets = index.as_chunks::<4>().0;
        let block = |offset: &[u8; 4]| blocks.get(u32::from_le_bytes(*offset) as usize..);
        let first_word = |offset: &[u8; 4]| Cursor(block(offset)?.get(1..)?).bytes();
        // Most comparisons end at the first byte, sooner than a call to compare slices returns.
        let after = offsets.partition_point(|offset| {
            first_word(offset).is_some_and(|first| first.iter().le(word))
        });
        block(offsets.get(after.saturating_sub(1))?).map(Cursor)
    }

    /// The first word that is not before `word`: how much of `word` it starts with, its length and its payload.
    /// Words are never spelled out, as the shared lengths alone show most of them to be too early.
    fn seek(&self, word: &[u8]) -> Option<(usize, usize, &[u8])> {
        let (mut cursor, mut matched) = (self.block_for(word)?, 0);
        loop {
            let (shared, rest, payload): (usize, _, _) =
                (cursor.number()?, cursor.bytes()?, cursor.bytes()?);
            if shared <= matched {
                let same = rest.iter().zip(&word[shared..]).take_while(|(a, b)| a == b).count();
                matched = shared + same;
                if rest.get(same) >= word.get(matched) {
                    return Some((matched, shared + rest.len(), payload));
                }
            }
        }
    }

    fn decode(&self, payload: &[u8], entries: &mut Vec<Entry>) -> Option<()> {
        let (mut gammas, mut rank, first) = (Gammas::new(payload), 0, entries.len());
        for _ in 1..gammas.number()? {
            rank += gammas.number()? as usize - 1;
            entries.push(Entry::from(*self.ranked.get(rank)?));
        }
        let mut rest = gammas.rest();
        for entry in entries[first..].iter_mut().filter(|_| self.is_weighted) {
            entry.weight = read_weight(&mut rest)?;
        }
        for entry in &mut entries[first..] {
            entry.meaning = Some(rest.text()?).filter(|text| !text.is_empty()).map(Into::into);
        }
        Some(())
    }
}

impl<B: AsRef<[u8]> + Send + Sync> Lexicon for Packed<B> {
    fn lookup(&self, word: &str, entries: &mut Vec<Entry>) {
        if let Some((matched, length, payload)) = self.seek(word.as_bytes())
            && (matched, length) == (word.len(), word.len())
        {
            self.decode(payload, entries);
        }
    }

    fn continues(&self, pieces: &str) -> bool {
        self.seek(pieces.as_bytes()).is_some_and(|(matched, ..)| matched == pieces.len())
    }

    fn open_classes(&self) -> &[OpenClass] {
        &self.classes
    }

    fn longest(&self) -> usize {
        self.longest
    }

    fn for_each(&self, visit: &mut dyn FnMut(&str, &[Entry])) {
        let (mut cursor, mut word, mut entries) =
            (self.block_for(&[]).unwrap_or(Cursor(&[])), Vec::new(), Vec::new());
        while let (Some(shared), Some(rest), Some(payload)) =
            (cursor.number(), cursor.bytes(), cursor.bytes())
        {
            word.truncate(shared);
            word.extend_from_slice(rest);
            entries.clear();
            self.decode(payload, &mut entries);
            visit(&String::from_utf8_lossy(&word), &entries);
        }
    }
}
