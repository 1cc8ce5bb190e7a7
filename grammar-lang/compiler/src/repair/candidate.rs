//! One change to the lexicon that might mend a test, and what it does to each word.

use crate::lowering::lexicon::{Lowered, Site};
use crate::lowering::paradigm::Cell;
use crate::report::diagnostic::Place;
use crate::resolve::Closed;
use cgc_core::internal::category::Cat;
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::meaning::Template;
use cgc_core::internal::notation::Notation;
use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Turn,
    Reread(Notation),
    Argument,
    Atom,
    Feature,
    /// A slash allows less composition.
    Mode,
    /// The category stays, and the term takes its arguments in another order.
    Lambdas,
    /// The word gets one more category.
    Extra,
}

/// A new category for a stem, and what each cell makes of it.
pub struct Inflected<'a> {
    pub written: Closed,
    pub cells: Vec<(&'a Cell, Cat)>,
}

#[derive(Clone)]
pub struct Candidate<'a> {
    /// The word of the failing test that it is for.
    pub word: &'a str,
    /// The entry that changes, unless the category is added.
    pub site: Option<Site<'a>>,
    /// The word, stem or pattern on the site's line that gives `word` its entry.
    pub stem: Cow<'a, str>,
    /// What the word has now.
    pub old: Option<Cat>,
    /// What it is to have, in the table of [`Candidates`].
    pub cat: Cat,
    /// For an entry with a paradigm, whose category as written is not the word's.
    pub inflected: Option<Rc<Inflected<'a>>>,
    pub kind: Kind,
    pub score: f64,
    /// The entry's new term, if that changes too.
    pub term: Option<Arc<str>>,
    /// The words of the entry's line that change, if not all do.
    pub only: Option<Vec<String>>,
}

impl<'a> Candidate<'a> {
    /// A change that has yet to change anything.
    pub fn of(entry: &Lowered<'a>, kind: Kind, score: f64) -> Candidate<'a> {
        let site = Some(entry.origin.site);
        let stem = entry.origin.stem_text();
        let cat = entry.entry.cat;
        Candidate {
            word: entry.word,
            site,
            stem,
            old: Some(cat),
            cat,
            inflected: None,
            kind,
            score,
            term: None,
            only: None,
        }
    }

    /// The entries of `word` that it changes.
    pub fn changes<'w>(&'w self, word: &'w str) -> impl Iterator<Item = Lowered<'w>> {
        let is_moved = |each: &Lowered| {
            self.only
                .as_ref()
                .is_none_or(|only| only.iter().any(|stem| *stem == each.origin.stem_text()))
        };
        self.site.iter().flat_map(move |site| site.gives(word)).filter(is_moved)
    }

    /// Whether it gives `word` a category.
    pub fn reaches(&self, word: &str) -> bool {
        if self.site.is_some() { self.changes(word).next().is_some() } else { word == self.word }
    }

    /// Its category, and then that of each cell.
    pub fn categories(&self) -> impl Iterator<Item = Cat> {
        let cells = self.inflected.iter().flat_map(|inflected| &inflected.cells);
        [self.cat].into_iter().chain(cells.map(|&(_, cat)| cat))
    }

    /// What it makes of `old`, where `adopted` are its [`categories`](Self::categories) in another table.
    pub fn entry_for(&self, old: &Lowered, adopted: &[Cat]) -> Entry {
        let cell = self.inflected.as_ref().and_then(|inflected| {
            inflected.cells.iter().position(|(cell, _)| Some(*cell) == old.origin.cell)
        });
        let filled = |term: &Arc<str>| {
            Template::of(term).map_or(term.clone(), |template| {
                template.fill(old.word, &old.origin.stem_of(old.word)).into()
            })
        };
        Entry {
            cat: if self.kind == Kind::Lambdas {
                old.entry.cat
            } else {
                adopted[cell.map_or(0, |at| at + 1)]
            },
            meaning: self.term.as_ref().map(filled).or(old.entry.meaning.clone()),
            weight: old.entry.weight,
        }
    }

    /// The same for candidates that reach the same words.
    pub fn scope(&self) -> (&str, Option<Place>) {
        (
            self.word,
            self.site.filter(|site| site.words().nth(1).is_some()).map(|site| site.statement()),
        )
    }
}
