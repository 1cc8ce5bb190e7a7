//! A grammar: its names, categories, settings and lexicon.

use crate::binary::{self, LoadError};
use crate::category::{Cat, Categories};
use crate::notation::Printer;
use crate::settings::{Calculus, Settings};
use crate::text::normal_word;
use std::sync::Arc;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Feature {
    pub name: String,
    pub values: Vec<String>,
}

/// The names that categories are made of.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Signature {
    pub atoms: Vec<String>,
    pub features: Vec<Feature>,
}

impl Signature {
    /// Each feature that has a value called `value`, with that value's index.
    pub fn owners<'a>(&'a self, value: &'a str) -> impl Iterator<Item = (u16, u16)> + 'a {
        self.features.iter().enumerate().filter_map(move |(at, feature)| {
            Some((at as u16, feature.values.iter().position(|name| name == value)? as u16))
        })
    }
}

/// One category of a word, with the text of its term if it has one.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Entry {
    pub cat: Cat,
    pub meaning: Option<Arc<str>>,
}

impl From<Cat> for Entry {
    fn from(cat: Cat) -> Entry {
        Entry { cat, meaning: None }
    }
}

/// Words and their entries. Words are in the form that [`normal_word`] gives.
pub trait Lexicon: Send + Sync {
    /// Appends the entries of `word`, each once.
    fn lookup(&self, word: &str, entries: &mut Vec<Entry>);

    /// Whether a word of several pieces may start with `pieces`, which ends in a space.
    fn continues(&self, pieces: &str) -> bool;

    /// The most pieces in one word.
    fn longest(&self) -> usize;

    /// Visits every word with its entries. A word's entries may come in several visits.
    fn for_each(&self, visit: &mut dyn FnMut(&str, &[Entry]));
}

/// A compiled grammar. It can be shared between threads.
#[derive(Clone)]
pub struct Grammar {
    #[doc(hidden)]
    pub signature: Arc<Signature>,
    #[doc(hidden)]
    pub cats: Categories,
    #[doc(hidden)]
    pub settings: Settings,
    #[doc(hidden)]
    pub lexicon: Arc<dyn Lexicon>,
}

impl Grammar {
    /// Opens the contents of a `.cgb` file. Words are decoded only when they are looked up.
    ///
    /// # Errors
    /// When the bytes are not a `.cgb`, are truncated or damaged, or come from a newer cgc.
    ///
    /// ```
    /// let error = cgc_core::Grammar::from_bytes(b"atoms s".to_vec()).err();
    /// assert_eq!(error, Some(cgc_core::LoadError::NotAGrammar));
    /// ```
    pub fn from_bytes(
        bytes: impl AsRef<[u8]> + Send + Sync + 'static,
    ) -> Result<Grammar, LoadError> {
        binary::read(bytes)
    }

    /// The calculus that the grammar declares.
    pub fn calculus(&self) -> Calculus {
        self.settings.calculus
    }

    /// The categories of `word`, in the grammar's notation. An unknown word has none.
    pub fn categories(&self, word: &str) -> Vec<String> {
        let mut cats: Vec<Cat> = self.entries(word).iter().map(|entry| entry.cat).collect();
        cats.dedup();
        cats.into_iter().map(|cat| self.print(cat)).collect()
    }

    #[doc(hidden)]
    pub fn entries(&self, word: &str) -> Vec<Entry> {
        let mut entries = Vec::new();
        self.lexicon.lookup(&normal_word(word), &mut entries);
        entries
    }

    /// A printer for `cats`, which is this grammar's table or has grown from it.
    #[doc(hidden)]
    pub fn printer<'a>(&'a self, cats: &'a Categories) -> Printer<'a> {
        Printer { cats, signature: &self.signature, notation: self.settings.notation, aliases: &[] }
    }

    #[doc(hidden)]
    pub fn print(&self, cat: Cat) -> String {
        self.printer(&self.cats).print(cat)
    }
}

/// A small lexicon held as a list.
impl Lexicon for Vec<(String, Entry)> {
    fn lookup(&self, word: &str, entries: &mut Vec<Entry>) {
        let first = entries.len();
        for (_, entry) in self.iter().filter(|(listed, _)| listed == word) {
            if !entries[first..].contains(entry) {
                entries.push(entry.clone());
            }
        }
    }

    fn continues(&self, pieces: &str) -> bool {
        self.iter().any(|(word, _)| word.starts_with(pieces))
    }

    fn longest(&self) -> usize {
        self.iter().map(|(word, _)| word.split(' ').count()).max().unwrap_or(1)
    }

    fn for_each(&self, visit: &mut dyn FnMut(&str, &[Entry])) {
        self.iter().for_each(|(word, entry)| visit(word, std::slice::from_ref(entry)));
    }
}
