//! What a term asks of the atoms and constants that have no declared type.

use crate::fingerprint;
use cgc_core::internal::category::{Atom, Cat, Categories, Value};
use cgc_core::internal::meaning::types::Type;
use cgc_syntax::Span;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// An atom with the values that it states. `s[dcl]` and `s[q]` may well mean different kinds of thing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AtomKey {
    pub atom: Atom,
    values: u64,
}

impl AtomKey {
    pub fn of(cats: &Categories, cat: Cat) -> Option<AtomKey> {
        let mut values = fingerprint::hasher();
        for stated in
            cats.features_of(cat).iter().filter(|(_, value)| matches!(value, Value::Is(_)))
        {
            stated.hash(&mut values);
        }
        Some(AtomKey { atom: cats.as_atom(cat)?, values: values.finish() })
    }
}

/// The most general types with which a term fits. They share their variables, which count from 0.
/// It names no constant, so most entries of a lexicon share a few of these.
#[derive(PartialEq, Eq, Hash)]
pub struct Typing {
    pub atoms: Vec<(AtomKey, Type)>,
    pub constants: Vec<Type>,
}

/// One term.
#[derive(Clone)]
pub struct Need {
    pub typing: Arc<Typing>,
    /// With its braces.
    pub term: Span,
    /// For each of the typing's constants: a hash of its name, and where the term first has it.
    pub constants: Box<[(u64, Span)]>,
    /// Its entry has an `@allow` for what may come of it.
    pub is_allowed: bool,
}

/// Some terms of one file. Their spans count from `offset`.
#[derive(Clone)]
pub struct Needs {
    pub file: usize,
    pub offset: u32,
    pub each: Arc<[Need]>,
}
