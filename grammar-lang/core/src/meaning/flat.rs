//! The terms of flat meanings, which state predications over the indices of a category.
//!
//! An author names an index by its variable: `np[?x]\s[?e] { sleep(?e) & agent(?e, ?x) }`. Variables
//! lose their names when a category is compiled, and a paradigm may fill them in. So a compiled term
//! names the [`Slot`] instead: `sleep(?0.ref) & agent(?0.ref, ?1.ref)`.

use super::lex::{Token, tokens};
use super::{Form, Op, Term};
use crate::category::{Cat, Categories, FeatureId};
use crate::grammar::Signature;
use std::ops::Range;

/// What a feature without a value is in a predication, under `rules openccg`. Other grammars drop the predication.
pub const UNSETTLED: &str = "null";

/// A feature of one atom of a category.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot {
    /// Its place among the [`atoms`].
    pub atom: usize,
    pub feature: FeatureId,
}

impl Slot {
    /// The slot that the constant `name` stands for.
    pub fn named(name: &str, signature: &Signature) -> Option<Slot> {
        let (atom, feature) = name.strip_prefix('?')?.split_once('.')?;
        Some(Slot { atom: atom.parse().ok()?, feature: signature.feature_named(feature)? })
    }

    pub fn name(self, signature: &Signature) -> String {
        format!("?{}.{}", self.atom, signature.feature(self.feature).name)
    }
}

/// The atoms of `cat`. A result comes before its argument, so the first is what it gives in the end.
pub fn atoms(cats: &Categories, cat: Cat) -> Vec<Cat> {
    let mut atoms = Vec::new();
    cats.walk(cat, &mut |part| {
        if cats.as_atom(part).is_some() {
            atoms.push(part);
        }
    });
    atoms
}

/// Where the text of a term has a variable such as `?x`.
pub fn variables(text: &str) -> Vec<Range<usize>> {
    if !text.contains('?') {
        return Vec::new();
    }
    let all = tokens(text).unwrap_or_default().into_iter();
    let is_variable = |(token, at): &(Token, Range<usize>)| {
        matches!(token, Token::Quoted(_)) && text[at.start..].starts_with('?')
    };
    all.filter(is_variable).map(|(_, at)| at).collect()
}

/// What `term` states. A lone constant or a lambda is said of the index of the category's result.
pub fn statement(term: Term, signature: &Signature) -> Term {
    let is_predicate = match term.form() {
        Form::Const(name) => &**name != "true",
        form => matches!(form, Form::Lam(..) | Form::Op(_)),
    };
    match signature.main_index().filter(|_| is_predicate) {
        Some(feature) => term.app(Term::constant(&Slot { atom: 0, feature }.name(signature))),
        None => term,
    }
}

/// The conjunction of `conjuncts`, under an `exists` for each of `variables`.
pub fn block(variables: Range<u32>, conjuncts: impl IntoIterator<Item = Term>) -> Term {
    let both = |left, right| Term::from(Op::And).app(left).app(right);
    let body = conjuncts.into_iter().reduce(both).unwrap_or_else(|| Term::constant("true"));
    variables.rev().fold(body, |body, var| Term::from(Op::Exists).app(Term::lam(var, body)))
}
