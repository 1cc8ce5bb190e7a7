//! The state of name resolution, and the text that it is in.

use super::open::Open;
use crate::declarations::names::Names;
use crate::report::diagnostic::{Diagnostic, Place};
use crate::source::load::File;
use cgc_core::internal::category::{Categories, FeatureId, ValueSet};
use cgc_core::internal::notation::Notation;
use cgc_core::internal::text::nfc;
use cgc_syntax::Span;
use cgc_syntax::ast::Argument;
use rustc_hash::FxHashMap;

/// How many of the last diagnostics a new one is compared with.
const RECENT: usize = 16;

/// The text that a category's spans count in, and the parameters that hold there.
#[derive(Clone, Copy)]
pub struct Scope<'t> {
    pub file: usize,
    pub text: &'t str,
    pub notation: Notation,
    pub(super) parameters: &'t [Parameter<'t>],
    /// In the body of a type with arguments: the outermost call. The body is sound by itself, so a fault is the call's.
    pub(super) call: Option<Place>,
}

/// An argument is read where its parameter is used, as a category or as values, but in the caller's scope.
pub(super) struct Parameter<'t> {
    pub name: &'t str,
    /// `None` while the type is checked by itself.
    pub argument: Option<(&'t Argument, Scope<'t>)>,
}

impl<'t> Scope<'t> {
    pub fn new(file: usize, text: &'t str, notation: Notation) -> Scope<'t> {
        Scope { file, text, notation, parameters: &[], call: None }
    }

    pub fn of(files: &'t [File], file: usize) -> Scope<'t> {
        Scope::new(file, files[file].text(), files[file].notation)
    }

    pub fn at(&self, span: Span) -> Place {
        self.call.unwrap_or(Place::new(self.file, span))
    }

    pub(super) fn parameter(&self, name: &str) -> Option<&'t Parameter<'t>> {
        self.parameters.iter().find(|parameter| nfc(parameter.name) == nfc(name))
    }
}

/// What a type's declaration has come to.
pub struct Expansion {
    /// `None` after an error. With parameters, it only shows that the body is sound.
    pub open: Option<Open>,
    /// The types that it names.
    pub uses: Vec<usize>,
    /// A fault in its variables. It is an error only once the type is used.
    pub(super) fault: Option<Diagnostic>,
    pub(super) is_faulty: bool,
}

pub struct Resolver<'a> {
    pub files: &'a [File],
    pub names: &'a Names,
    pub cats: &'a mut Categories,
    pub diagnostics: Vec<Diagnostic>,
    /// Faults that a use has brought to light in a declaration. They are reported there, once.
    pub at_source: Vec<Diagnostic>,
    /// The types named since this was last emptied.
    pub used: Vec<usize>,
    pub expansions: FxHashMap<usize, Expansion>,
    /// Each named set, once it is known; `None` after an error.
    pub sets: FxHashMap<usize, Option<(FeatureId, ValueSet)>>,
    pub(super) open_types: Vec<usize>,
    pub(super) open_sets: Vec<usize>,
    /// The parts that the category in hand has been expanded into so far, and how deep that now is.
    pub(super) steps: u32,
    pub(super) depth: usize,
    /// How many names have been compared with misspelt ones.
    pub(super) compared: usize,
}

impl<'a> Resolver<'a> {
    pub fn new(files: &'a [File], names: &'a Names, cats: &'a mut Categories) -> Resolver<'a> {
        Resolver {
            files,
            names,
            cats,
            diagnostics: Vec::new(),
            at_source: Vec::new(),
            used: Vec::new(),
            expansions: FxHashMap::default(),
            sets: FxHashMap::default(),
            open_types: Vec::new(),
            open_sets: Vec::new(),
            steps: 0,
            depth: 0,
            compared: 0,
        }
    }

    /// An argument is read once for each use of its parameter, but its fault is told once.
    pub fn fail<T>(&mut self, diagnostic: Diagnostic) -> Option<T> {
        let is_told = |told: &Diagnostic| {
            (told.place, &told.message) == (diagnostic.place, &diagnostic.message)
        };
        if !self.diagnostics.iter().rev().take(RECENT).any(is_told) {
            self.diagnostics.push(diagnostic);
        }
        None
    }

    /// The message of the last error, for a caller that has no place to show it at.
    pub fn last_message(&mut self) -> String {
        let last = self.diagnostics.pop().or_else(|| self.at_source.pop());
        last.map_or_else(|| "it rests on a broken line".into(), |error| error.message)
    }
}
