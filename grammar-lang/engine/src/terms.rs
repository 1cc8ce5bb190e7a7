//! The terms of a sentence's entries, and how much of a derivation's meanings is printed.

use crate::flat::distributed::Settled;
use cgc_core::internal::category::Categories;
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::meaning::{Dialect, Form, Term, parse};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A meaning would spell out too many coordinations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

/// The terms of entries, each read once.
#[derive(Default)]
pub struct Terms {
    read: FxHashMap<Arc<str>, Term>,
    /// The work that has gone into the meanings of the steps of the derivation in hand.
    pub shown: usize,
    /// Whether every word means its own place in the lattice, whatever its term.
    pub skeletal: bool,
    /// Whether derivations are to be read by people, and not by programs.
    pub is_for_people: bool,
    /// For the flat meaning that was composed last.
    pub distributed: Settled,
}

impl Terms {
    pub fn read(&mut self, text: &Arc<str>) -> Term {
        if self.read.len() > 10_000 {
            self.read.clear();
        }
        let read = || {
            parse(text, Dialect::Cgc).map_or_else(|_| Term::constant(text), |parsed| parsed.term)
        };
        self.read.entry(text.clone()).or_insert_with(read).clone()
    }

    /// An entry without a term means its word.
    pub fn of_entry(&mut self, cats: &Categories, word: &str, entry: &Entry) -> Term {
        match &entry.meaning {
            Some(text) => self.read(text),
            None if cats.is_coordinator(entry.cat) => Form::Conjunction(word.into()).into(),
            None => Term::constant(word),
        }
    }

    pub fn print(&self, term: &Term) -> String {
        if self.is_for_people { term.for_people() } else { term.to_string() }
    }
}
