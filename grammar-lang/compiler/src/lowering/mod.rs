//! Lowering: from the lines of the source to the one lexicon that everything else reads.
//!
//! A line stands for many entries. Each of its words has each of its categories, a paradigm makes
//! several forms of a stem, a lexical rule [`derive`]s more entries, and `$word` makes a term for each form. Lowering spells all that out, one
//! [`chunk`] of the source at a time, so that an edit costs one chunk's work. Every entry keeps its
//! origin: the line, the alternative on it and the cell. The order of a word's entries is not made
//! here or anywhere in the source, but by [`cgc_core::order`] when the word is looked up.
//!
//! The [`settings`] and each test's [`expectation`] are lowered too, as they have categories.

pub mod chunk;
pub mod derive;
pub mod expectation;
mod indices;
pub mod lexicon;
pub mod paradigm;
pub mod settings;
pub mod spelling;
pub mod table;
