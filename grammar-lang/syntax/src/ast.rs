//! Statements and categories as they are written. Names are spans of the source.

use crate::Span;
use cgc_core::text::normal_word;
use std::borrow::Cow;

/// A category before its slashes are grouped, which takes a notation.
#[derive(Clone, Debug)]
pub struct Category {
    pub span: Span,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Name(Span, Vec<FeatureUse>),
    Variable,
    Parenthesised(Box<Category>),
    Product(Vec<Category>),
    /// The first operand, then each slash with the operand after it.
    Slashes(Box<Category>, Vec<(Span, Category)>),
}

/// `sg`, `num=sg` or `num=?n`.
#[derive(Clone, Copy, Debug)]
pub struct FeatureUse {
    pub feature: Option<Span>,
    pub value: Span,
}

impl Category {
    /// Calls `visit` on each name and variable, from left to right.
    pub fn leaves<'a>(&'a self, visit: &mut impl FnMut(&'a Category)) {
        match &self.kind {
            Kind::Name(..) | Kind::Variable => visit(self),
            Kind::Parenthesised(inner) => inner.leaves(visit),
            Kind::Product(factors) => factors.iter().for_each(|factor| factor.leaves(visit)),
            Kind::Slashes(first, rest) => {
                first.leaves(visit);
                rest.iter().for_each(|(_, operand)| operand.leaves(visit));
            }
        }
    }
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub category: Category,
    /// With its braces.
    pub term: Option<Span>,
    pub allows: Vec<Span>,
}

#[derive(Clone, Debug)]
pub enum Expectation {
    As(Category),
    Readings(Span),
    Means(Span),
}

#[derive(Clone, Debug)]
pub struct Test {
    pub accept: bool,
    /// With its quotes.
    pub sentence: Span,
    pub expectations: Vec<Expectation>,
}

#[derive(Clone, Debug)]
pub enum Body {
    Entry(Vec<Span>, Vec<Alternative>),
    Notation(Span),
    Calculus(Span),
    Import(Span),
    Atoms(Vec<Span>),
    Start(Vec<Category>),
    Feature(Span, Vec<Span>),
    Type(Span, Category),
    Allow(Vec<Span>),
    Test(Test),
    Coordination(Span),
    Matching(Span),
    Class(Span, Vec<Span>),
    /// Each rule with its degree.
    Rules(Vec<(Span, Option<Span>)>),
    Rule(Category, Category, Option<Span>),
    Absorb(Vec<Span>),
    /// The clauses and the subjects that may come first.
    Predict(Vec<Span>, Vec<Span>),
    /// The modified atoms and the clauses that their modifiers may cross.
    Extrapose(Vec<Span>, Vec<Span>),
    Extract(Vec<Span>),
    Topicalise(Vec<Span>),
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub span: Span,
    pub body: Body,
}

impl Statement {
    /// The categories written in this statement.
    pub fn categories(&self) -> Vec<&Category> {
        match &self.body {
            Body::Entry(_, alternatives) => {
                alternatives.iter().map(|alternative| &alternative.category).collect()
            }
            Body::Start(categories) => categories.iter().collect(),
            Body::Type(_, category) => vec![category],
            Body::Rule(from, to, _) => vec![from, to],
            Body::Test(test) => test
                .expectations
                .iter()
                .filter_map(|e| if let Expectation::As(c) = e { Some(c) } else { None })
                .collect(),
            _ => Vec::new(),
        }
    }

    /// The atoms that a setting names outside any category.
    pub fn named_atoms(&self) -> Vec<Span> {
        match &self.body {
            Body::Absorb(atoms) | Body::Extract(atoms) | Body::Topicalise(atoms) => atoms.clone(),
            Body::Predict(first, second) | Body::Extrapose(first, second) => {
                [&first[..], second].concat()
            }
            _ => Vec::new(),
        }
    }
}

/// What a bare or quoted token says.
pub fn unquoted(token: &str) -> Cow<'_, str> {
    let Some(inner) = token.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else {
        return token.into();
    };
    if !inner.contains('\\') {
        return inner.into();
    }
    let (mut text, mut chars) = (String::new(), inner.chars().peekable());
    while let Some(c) = chars.next() {
        text.push(chars.next_if(|next| c == '\\' && matches!(next, '"' | '\\')).unwrap_or(c));
    }
    text.into()
}

/// The word of the lexicon that a bare or quoted token stands for.
pub fn word(token: &str) -> Cow<'_, str> {
    match unquoted(token) {
        Cow::Borrowed(text) => normal_word(text),
        Cow::Owned(text) => normal_word(&text).into_owned().into(),
    }
}
