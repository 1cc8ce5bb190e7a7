//! Disambiguation: the categories of each word that some derivation uses, and their totals over a corpus.

use cgc_core::internal::category::Cat;
use cgc_engine::internal::{Parse, Status};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A word's categories, each with the number of times that it survived.
pub type Survivals = [(Cat, u64)];

#[derive(Default)]
pub struct Totals {
    /// By the name of their status.
    pub sentences: BTreeMap<&'static str, u64>,
    /// Of the accepted sentences.
    pub words: u64,
    /// The categories of those words, and how many of them survive.
    pub categories: u64,
    pub survivors: u64,
    /// For each ambiguous word, if they are wanted.
    pub frequencies: Option<FxHashMap<Box<str>, Box<Survivals>>>,
}

/// A sentence that is known to be good, but was not searched to the end, may use categories that were not seen.
pub fn status(parse: &Parse) -> Status {
    if parse.answer().is_complete() || parse.is_best_first() {
        parse.status()
    } else {
        Status::GaveUp
    }
}

impl Totals {
    pub fn new(with_frequencies: bool) -> Totals {
        Totals { frequencies: with_frequencies.then(FxHashMap::default), ..Totals::default() }
    }

    /// Counts a sentence in, and calls `visit` with each of its words. Unless it is accepted, no word has a category.
    /// After a best-first search, each has only that of the best reading.
    pub fn sift(&mut self, parse: &mut Parse, mut visit: impl FnMut(&str, &Survivals)) {
        let status = status(parse);
        let mut used = Vec::new();
        if status == Status::Accepted && parse.is_best_first() {
            used.resize(parse.lattice().edges.len(), false);
            parse.edges_of_reading(0).into_iter().for_each(|edge| used[edge] = true);
        } else {
            used = parse.needed_edges();
        }
        let lattice = parse.lattice();
        *self.sentences.entry(status.name()).or_default() += 1;
        if status != Status::Accepted {
            return lattice
                .tokens()
                .into_iter()
                .for_each(|token| visit(lattice.text(token.start, token.end), &[]));
        }
        let mut used = used.into_iter();
        let mut cats: Vec<(Cat, u64)> = Vec::new();
        for edges in lattice.words() {
            cats.clear();
            for (edge, survives) in edges.iter().zip(used.by_ref().map(u64::from)) {
                // Entries that differ only in their terms stand together.
                match cats.last_mut() {
                    Some((cat, known)) if *cat == edge.entry.cat => *known |= survives,
                    _ => cats.push((edge.entry.cat, survives)),
                }
            }
            let survivors: u64 = cats.iter().map(|(_, survives)| survives).sum();
            if survivors > 0 {
                let word = lattice.word(&edges[0]);
                visit(word, &cats);
                self.words += 1;
                self.categories += cats.len() as u64;
                self.survivors += survivors;
                self.count(word, &cats);
            }
        }
    }

    fn count(&mut self, word: &str, survivals: &Survivals) {
        let Some(frequencies) = self.frequencies.as_mut().filter(|_| survivals.len() > 1) else {
            return;
        };
        // A word has its categories in the same order wherever it stands.
        match frequencies.get_mut(word) {
            Some(known) => {
                known.iter_mut().zip(survivals).for_each(|((_, total), (_, count))| *total += count)
            }
            None => drop(frequencies.insert(word.into(), survivals.into())),
        }
    }

    /// The totals of both, as of two parts of one corpus.
    pub fn merged(mut self, other: Totals) -> Totals {
        other
            .sentences
            .into_iter()
            .for_each(|(status, count)| *self.sentences.entry(status).or_default() += count);
        self.words += other.words;
        self.categories += other.categories;
        self.survivors += other.survivors;
        other
            .frequencies
            .into_iter()
            .flatten()
            .for_each(|(word, survivals)| self.count(&word, &survivals));
        self
    }
}
