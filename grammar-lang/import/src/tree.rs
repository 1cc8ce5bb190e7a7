//! Derivations as the readers of treebanks give them.

use super::Place;
use cgc_core::internal::limits::SENTENCE_LENGTH;
use std::borrow::Cow;

/// A node of a derivation. Nodes are listed children first, so that no depth needs recursion.
pub struct Node<'a> {
    /// As CCGbank would write it.
    pub category: Cow<'a, str>,
    pub kind: Kind<'a>,
}

pub enum Kind<'a> {
    /// With its part of speech, which may be empty.
    Word(Cow<'a, str>, &'a str),
    Unary,
    Binary,
}

#[derive(Default)]
pub struct Trees<'a> {
    pub comments: Vec<&'a str>,
    pub derivations: Vec<(Place, Vec<Node<'a>>)>,
}

impl<'a> Trees<'a> {
    pub fn append(&mut self, other: Trees<'a>) {
        self.comments.extend(other.comments);
        self.derivations.extend(other.derivations);
    }
}

/// Each word with its part of speech.
pub fn tokens<'a>(derivation: &'a [Node]) -> impl Iterator<Item = (&'a str, &'a str)> {
    derivation.iter().filter_map(|node| match &node.kind {
        Kind::Word(word, tag) => Some((&**word, *tag)),
        _ => None,
    })
}

/// Whether this is what EasyCCG or depccg writes for a sentence that it cannot parse.
pub fn is_failure_marker(derivation: &[Node]) -> bool {
    let [Node { category, kind: Kind::Word(word, _) }] = derivation else { return false };
    word == "FAILED" || (word == "fail" && category == "NP")
}

pub fn too_long() -> String {
    format!("it has more than {SENTENCE_LENGTH} words, which is the limit")
}
