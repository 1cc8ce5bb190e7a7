//! The words that a parser has met. A corpus repeats few words often, and decoding them is slower
//! than hashing.

use cgc_core::internal::Grammar;
use cgc_core::internal::grammar::Entry;
use rustc_hash::FxHashMap;

/// The bytes that it may hold before it starts afresh, which keeps memory flat over a corpus.
const CAPACITY: usize = 1 << 20;

#[derive(Clone, Copy)]
struct Known {
    first: u32,
    end: u32,
    continues: bool,
}

#[derive(Default)]
pub struct Vocabulary {
    known: FxHashMap<Box<str>, Known>,
    entries: Vec<Entry>,
    bytes: usize,
}

impl Vocabulary {
    /// The entries of `word`, and whether a word of more pieces starts with it.
    #[inline]
    pub fn look_up(&mut self, grammar: &Grammar, word: &str) -> (&[Entry], bool) {
        let known = self.known.get(word).copied().unwrap_or_else(|| self.learn(grammar, word));
        (&self.entries[known.first as usize..known.end as usize], known.continues)
    }

    fn learn(&mut self, grammar: &Grammar, word: &str) -> Known {
        if self.bytes > CAPACITY {
            self.known.clear();
            self.entries.clear();
            self.bytes = 0;
        }
        let lexicon = &grammar.lexicon;
        let first = self.entries.len();
        grammar.lookup(word, &mut self.entries);
        let room = lexicon.longest() > 1 && word.split(' ').count() < lexicon.longest();
        let continues = room && lexicon.continues(&[word, " "].concat());
        let known = Known { first: first as u32, end: self.entries.len() as u32, continues };
        let meanings: usize = self.entries[first..]
            .iter()
            .flat_map(|entry| &entry.meaning)
            .map(|text| text.len())
            .sum();
        self.bytes += size_of::<(Box<str>, Known)>()
            + word.len()
            + size_of_val(&self.entries[first..])
            + meanings;
        self.known.insert(word.into(), known);
        known
    }
}
