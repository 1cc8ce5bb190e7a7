//! The terms of a sentence's entries, and how much of a derivation's meanings is printed.

use cgc_core::internal::limits;
use cgc_core::internal::meaning::{Dialect, Term, normalise, parse};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Bytes printed, and steps spent on terms that do not reduce, for the steps of one derivation.
const SHOWN: usize = 4_000_000;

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

    pub fn print(&self, term: &Term) -> String {
        if self.is_for_people { term.for_people() } else { term.to_string() }
    }

    /// The normal form of a step's term as text, until the derivation has had its share.
    pub fn shown(&mut self, term: Result<Term, TooLarge>) -> Option<String> {
        if self.shown >= SHOWN {
            return None;
        }
        let text =
            term.ok().and_then(|term| normalise(&term).ok()).map(|normal| self.print(&normal));
        self.shown += text.as_ref().map_or(limits::REDUCTION_STEPS as usize, String::len);
        text
    }
}
