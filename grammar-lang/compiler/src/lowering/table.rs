//! The entries of one chunk of source, as flat tables.
//!
//! ```text
//! dog, cat : n | n/n             forms:  dog cat fox foxes      a word, and a run of senses
//! fox : n @inflect(noun)                  \___/   |    |
//!                                senses: n  n/n  n[sg] n[pl]    a category, a term, and where they are from
//! ```
//!
//! The words of a line share their run, unless their terms name them.

use super::paradigm::Cell;
use crate::fingerprint::fingerprint;
use cgc_core::id;
use cgc_core::internal::category::Cat;
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::pattern::OpenClass;
use cgc_core::internal::weight::Weight;
use cgc_syntax::Chunk;
use rustc_hash::{FxHashMap, FxHashSet};
use std::num::NonZeroU32;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

id! {
    pub struct FormId(u32);
}

/// A row of a table, which takes no more room in an `Option`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Row(NonZeroU32);

impl Row {
    pub fn push<T>(table: &mut Vec<T>, item: T) -> Row {
        table.push(item);
        Row(NonZeroU32::new(table.len() as u32).expect("the table has a row"))
    }

    pub fn of<T>(self, table: &[T]) -> &T {
        &table[self.0.get() as usize - 1]
    }
}

#[derive(Clone, Copy)]
pub struct Sense {
    pub cat: Cat,
    pub term: Option<Row>,
    pub weight: Weight,
    /// Which of its line's alternatives it is from.
    pub alternative: u32,
    pub cell: Option<Row>,
}

pub struct Form {
    /// Where its spelling ends. It starts where that of the form before it ends.
    end: u32,
    /// The word in the source that it is, or is made from: an index into the chunk's words.
    pub stem: u32,
    pub senses: Range<u32>,
}

/// An open class, with the index of its pattern among the chunk's words and the alternative of each entry.
pub struct Class {
    pub class: OpenClass,
    pub stem: u32,
    pub alternatives: Vec<u32>,
}

#[derive(Default)]
pub struct Table {
    pub source: Arc<Chunk>,
    spellings: String,
    pub forms: Vec<Form>,
    pub senses: Vec<Sense>,
    pub terms: Vec<Arc<str>>,
    pub cells: Vec<Cell>,
    pub classes: Vec<Class>,
    /// How many entries have each category.
    pub frequencies: Vec<(Cat, u32)>,
    /// What `$lemma` stands for, by the index of the stem among the words and that of the use.
    pub lemmas: FxHashMap<(u32, u32), Box<str>>,
    /// Each category text from whose entries a lexical rule has made a category, with that.
    pub derived: FxHashSet<(u32, Cat)>,
    /// The numbers of the lexical rules that have applied.
    pub rules: FxHashSet<usize>,
    /// How many of the entries paradigms and lexical rules have made.
    pub inflected: usize,
    /// The most pieces in one of its words.
    pub longest: usize,
    /// Sorted hashes of each word, and of each run of pieces that starts one. Many checks look no word up.
    hashes: OnceLock<Vec<(u32, FormId)>>,
    /// The forms in the order of their spellings. Only text without spaces needs it.
    sorted: OnceLock<Vec<FormId>>,
}

pub fn hash(text: &str) -> u32 {
    (fingerprint(text) >> 20) as u32
}

impl Table {
    pub fn new(source: Arc<Chunk>) -> Table {
        let forms = Vec::with_capacity(source.words.len());
        let spellings =
            String::with_capacity(source.words.iter().map(|word| word.range().len()).sum());
        let senses = Vec::with_capacity(source.uses.len());
        Table { source, forms, senses, spellings, longest: 1, ..Table::default() }
    }

    pub fn push_form(&mut self, word: &str, stem: u32, senses: Range<u32>) {
        debug_assert!(senses.end as usize <= self.senses.len(), "a form comes after its senses");
        self.spellings.push_str(word);
        if word.as_bytes().contains(&b' ') {
            self.longest = self.longest.max(word.split(' ').count());
        }
        self.forms.push(Form { end: self.spellings.len() as u32, stem, senses });
    }

    pub fn word(&self, form: FormId) -> &str {
        let start = form.index().checked_sub(1).map_or(0, |before| self.forms[before].end);
        &self.spellings[start as usize..self.forms[form.index()].end as usize]
    }

    pub fn senses_of(&self, form: FormId) -> &[Sense] {
        let Range { start, end } = self.forms[form.index()].senses;
        &self.senses[start as usize..end as usize]
    }

    pub fn entry(&self, sense: &Sense) -> Entry {
        let meaning = sense.term.map(|row| row.of(&self.terms).clone());
        Entry { cat: sense.cat, meaning, weight: sense.weight }
    }

    pub fn cell(&self, sense: &Sense) -> Option<&Cell> {
        sense.cell.map(|row| row.of(&self.cells))
    }

    fn with_hash(&self, wanted: u32) -> impl Iterator<Item = FormId> {
        let hashes = self.hashes.get_or_init(|| {
            let mut hashes = Vec::with_capacity(self.forms.len());
            for form in FormId::below(self.forms.len()) {
                let word = self.word(form);
                hashes.push((hash(word), form));
                if self.longest > 1 {
                    hashes
                        .extend(word.match_indices(' ').map(|(at, _)| (hash(&word[..=at]), form)));
                }
            }
            hashes.sort_unstable_by_key(|&(hash, form)| u64::from(hash) << 32 | u64::from(form.0));
            hashes
        });
        let from = hashes.partition_point(|(hash, _)| *hash < wanted);
        hashes[from..].iter().take_while(move |(hash, _)| *hash == wanted).map(|&(_, form)| form)
    }

    /// The forms that are spelled `word`, whose [`hash`] is `hashed`.
    pub fn find<'a, 'w>(
        &'a self,
        word: &'w str,
        hashed: u32,
    ) -> impl Iterator<Item = FormId> + use<'a, 'w> {
        self.with_hash(hashed).filter(move |&form| self.word(form) == word)
    }

    pub fn has_word_starting(&self, start: &str, hashed: u32) -> bool {
        if start.ends_with(' ') {
            return self.longest > 1
                && self.with_hash(hashed).any(|form| self.word(form).starts_with(start));
        }
        let sorted = self.sorted.get_or_init(|| {
            let mut forms = Vec::from_iter(FormId::below(self.forms.len()));
            forms.sort_unstable_by_key(|&form| self.word(form));
            forms
        });
        let first = sorted.partition_point(|&form| self.word(form) < start);
        sorted.get(first).is_some_and(|&form| self.word(form).starts_with(start))
    }
}
