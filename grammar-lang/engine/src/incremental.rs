//! Parsing one word at a time.

use crate::answer::Status;
use crate::axiomatic::Axiomatic;
use crate::budget::{Cancel, DEFAULT_BUDGET, Meter};
use crate::engine::Engine;
use crate::lattice::Lattice;
use crate::search::{Held, Search};
use cgc_core::internal::Grammar;
use cgc_core::internal::category::Cat;
use rustc_hash::FxHashMap;

/// A sentence that is being read word by word, by the rules of `calculus axiomatic`.
pub struct Incremental<'g> {
    search: Search<'g>,
    cancel: Cancel,
    machine: Axiomatic,
    text: String,
    complete: bool,
}

/// Where a sentence stops being the start of one.
pub struct Stuck {
    /// The first piece that cannot continue it, or its length if it ends too early.
    pub at: u32,
    pub expected: Vec<String>,
}

impl<'g> Incremental<'g> {
    /// An empty sentence.
    pub fn new(grammar: &'g Grammar) -> Incremental<'g> {
        Incremental::towards(grammar, &grammar.settings.starts, &Cancel::default())
    }

    pub fn towards(grammar: &'g Grammar, goals: &[Cat], cancel: &Cancel) -> Incremental<'g> {
        let mut empty = Incremental {
            search: Search { goals: goals.to_vec(), ..Search::new(Held::Borrowed(grammar)) },
            cancel: cancel.clone(),
            machine: Axiomatic::default(),
            text: String::new(),
            complete: false,
        };
        empty.read(Lattice::default());
        empty
    }

    /// A later coordinator can reopen any earlier state, so the words are always read from the
    /// start.
    fn read(&mut self, lattice: Lattice) -> Status {
        self.search.lattice = lattice;
        self.search.meter = Meter::new(DEFAULT_BUDGET, &self.cancel);
        self.search.forest.clear();
        let root = self.machine.run(&mut self.search);
        self.complete = matches!(root, Ok(Some(_)));
        match root {
            Err(_) => Status::GaveUp,
            Ok(_) if self.machine.reach() == self.search.lattice.end() => Status::Accepted,
            Ok(_) => Status::Rejected,
        }
    }

    /// Adds a word, or several.
    ///
    /// # Errors
    /// Says why the word cannot continue the sentence, which then stays as it was.
    pub fn push(&mut self, word: &str) -> Result<(), Status> {
        let grammar = &self.search.grammar.clone();
        let text = format!("{} {word}", self.text);
        let lattice = Lattice::new(grammar, &text);
        if lattice.is_too_long() {
            return Err(Status::GaveUp);
        }
        if !lattice.unknown.is_empty() {
            return Err(Status::UnknownWord);
        }
        match self.read(lattice) {
            Status::Accepted => self.text = text,
            refusal => {
                self.read(Lattice::new(grammar, &self.text));
                return Err(refusal);
            }
        }
        Ok(())
    }

    /// Whether the words so far are a whole sentence.
    pub fn is_complete(&self) -> bool {
        self.complete
    }

    /// The categories of which one must come next, optional modifiers aside.
    pub fn expected(&self) -> Vec<String> {
        self.printed(true)
    }

    /// The modifiers that may come next.
    pub fn optional(&self) -> Vec<String> {
        self.printed(false)
    }

    fn printed(&self, required: bool) -> Vec<String> {
        let heads = self
            .machine
            .expected(self.machine.reach())
            .into_iter()
            .filter(|(_, must)| *must == required);
        let mut printed: Vec<String> = heads.map(|(cat, _)| self.search.print(cat)).collect();
        printed.sort_unstable();
        printed.dedup();
        printed
    }

    /// The words of the lexicon that can come next, sorted.
    pub fn next_words(&mut self) -> Vec<String> {
        let mut words = Vec::new();
        let mut fits = FxHashMap::default();
        let at = self.machine.reach();
        let search = &mut self.search;
        search.grammar.lexicon.clone().for_each(&mut |word, entries| {
            let mut continues = |cat| {
                *fits
                    .entry(cat)
                    .or_insert_with(|| self.machine.continues(search, at, cat) == Ok(true))
            };
            if entries.iter().any(|entry| continues(entry.cat)) {
                words.push(word.to_string());
            }
        });
        words.sort_unstable();
        words.dedup();
        words
    }

    /// Reads a whole sentence that does not parse, in place of the words so far.
    pub fn stuck(mut self, lattice: &Lattice) -> Option<Stuck> {
        (self.read(lattice.clone()) != Status::GaveUp && !self.complete).then(|| {
            let expected = Some(self.expected()).filter(|required| !required.is_empty());
            Stuck {
                at: self.machine.reach().0,
                expected: expected.unwrap_or_else(|| self.optional()),
            }
        })
    }
}
