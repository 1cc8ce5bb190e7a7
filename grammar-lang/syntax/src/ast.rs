//! Statements and categories as they are written. Names are spans of the source.

use crate::Span;
use cgc_core::internal::text::normal_word;
use cgc_core::internal::weight::Weight;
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
    /// A type with its arguments, or a coordinator with its clauses.
    Call(Span, Vec<Argument>, Vec<FeatureUse>),
    /// `?X`, or a stack such as `$1`.
    Variable,
    /// Arguments in any order, each with its own slash if it has one.
    Set(Vec<(Option<Span>, Category)>),
    Parenthesised(Box<Category>),
    /// A prefix such as `◇` or a prosodic term, and its category.
    Marked(Span, Box<Category>),
    /// As `Slashes`, with the signs of products.
    Product(Box<Category>, Vec<(Span, Category)>),
    /// The first operand, then each slash with the operand after it.
    Slashes(Box<Category>, Vec<(Span, Category)>),
}

/// One of the things in an atom's brackets: `sg`, `case=nom|acc`, `num=?n`, `case=?c:oblique` or `..?a`.
#[derive(Clone, Debug, Default)]
pub struct FeatureUse {
    pub span: Span,
    pub feature: Option<Span>,
    pub variable: Option<Span>,
    /// Values, sets of values, or parameters.
    pub values: Vec<Span>,
    /// Whether the variable is a tag.
    pub is_tag: bool,
}

/// Only the type's declaration tells whether a name here is a category or a value.
#[derive(Clone, Debug)]
pub struct Argument {
    pub span: Span,
    /// Several are the values of a set.
    pub choices: Vec<Category>,
    /// What follows `=>` in a coordinator's clause.
    pub result: Option<Category>,
    /// Whether it is a coordinator's clause such as `either np[1]`.
    pub is_either: bool,
}

impl Argument {
    pub fn categories(&self) -> impl Iterator<Item = &Category> {
        self.choices.iter().chain(&self.result)
    }
}

impl Category {
    /// The name of an atom or a type, with its arguments and features.
    pub fn named(&self) -> Option<(Span, &[Argument], &[FeatureUse])> {
        match &self.kind {
            Kind::Name(name, features) => Some((*name, &[], features)),
            Kind::Call(name, arguments, features) => Some((*name, arguments, features)),
            _ => None,
        }
    }

    /// Calls `visit` on each name and variable, from left to right. A call comes before its arguments.
    pub fn leaves<'a>(&'a self, visit: &mut impl FnMut(&'a Category)) {
        match &self.kind {
            Kind::Name(..) | Kind::Variable => visit(self),
            Kind::Call(_, arguments, _) => {
                visit(self);
                arguments.iter().flat_map(Argument::categories).for_each(|each| each.leaves(visit));
            }
            Kind::Set(members) => members.iter().for_each(|(_, member)| member.leaves(visit)),
            Kind::Parenthesised(inner) | Kind::Marked(_, inner) => inner.leaves(visit),
            Kind::Product(first, rest) | Kind::Slashes(first, rest) => {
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
    /// With its `@`.
    pub weight: Option<Span>,
    pub annotations: Vec<Annotation>,
}

#[derive(Clone, Debug)]
pub enum Annotation {
    Allow(Vec<Span>),
    Inflect(Inflection),
}

/// A form with its values, in a paradigm or as an exception to one.
#[derive(Clone, Debug)]
pub struct Cell {
    pub span: Span,
    pub form: Span,
    pub features: Vec<FeatureUse>,
    /// With its braces. An exception has none.
    pub term: Option<Span>,
}

#[derive(Clone, Debug)]
pub struct Paradigm {
    /// The category that the terms of its cells are written for. Further arguments are handed on.
    pub written_for: Option<Category>,
    /// The form that `$lemma` stands for.
    pub lemma: Option<Span>,
    pub cells: Vec<Cell>,
}

/// `derive (np\s)/np => np\s "~+lo" { \V. V(him) }`.
#[derive(Clone, Debug)]
pub struct LexicalRule {
    pub from: Category,
    pub to: Category,
    pub form: Option<Span>,
    pub term: Option<Span>,
    pub weight: Option<Span>,
}

/// `@inflect(noun, children [pl])`.
#[derive(Clone, Debug)]
pub struct Inflection {
    pub span: Span,
    pub paradigm: Span,
    pub exceptions: Vec<Cell>,
}

#[derive(Clone, Debug)]
pub enum Expectation {
    As(Category),
    Readings(Span),
    Means(Span),
    Prefers(Span),
    /// The keyword, and the sentences with their quotes or the word `none`.
    Paraphrases(Span, Vec<Span>),
}

#[derive(Clone, Debug)]
pub struct Test {
    pub accept: bool,
    /// With its quotes.
    pub sentence: Span,
    pub expectations: Vec<Expectation>,
}

/// One item of a `rules` line, such as `backward-crossed 2 over s\np`.
#[derive(Clone, Debug)]
pub struct RuleChoice {
    pub span: Span,
    pub name: Span,
    pub degree: Option<Span>,
    /// Each keyword with its categories.
    pub restrictions: Vec<(Span, Vec<Category>)>,
    pub weight: Option<Span>,
}

#[derive(Clone, Debug)]
pub enum Body {
    Entry(Vec<Span>, Vec<Alternative>),
    Notation(Span),
    Calculus(Span),
    Import(Span),
    Atoms(Vec<Span>),
    /// Each with its weight.
    Start(Vec<(Category, Option<Span>)>),
    Feature(Span, Vec<Span>),
    /// The name, the parameters and the category.
    Type(Span, Vec<Span>, Category),
    Values(Span, FeatureUse),
    Paradigm(Span, Box<Paradigm>),
    Derive(Box<LexicalRule>),
    /// The pattern and its replacement.
    Spelling(Span, Span),
    Spacing(Span),
    Allow(Vec<Span>),
    Test(Test),
    Coordination(Span),
    Matching(Span),
    Class(Span, Vec<Span>),
    Rules(Vec<RuleChoice>),
    Distribute(Vec<Span>),
    /// The two sides, the term and the weight.
    Rule(Category, Category, Option<Span>, Option<Span>),
    Absorb(Vec<Span>),
    /// The clauses and the subjects that may come first.
    Predict(Vec<Span>, Vec<Span>),
    /// The modified atoms and the clauses that their modifiers may cross.
    Extrapose(Vec<Span>, Vec<Span>),
    Extract(Vec<Span>),
    Topicalise(Vec<Span>),
    /// The sorts, and those that include them.
    Sort(Vec<Span>, Vec<Span>),
    /// The atoms and their type.
    Denotes(Vec<Span>, Span),
    /// The constants and their type. Like entries, a tree keeps these in its chunks.
    Constant(Vec<Span>, Span),
    /// Features that hold the indices of flat meanings.
    Index(Vec<Span>),
    Equivalence(Span),
    Selection(Span),
    Structure(Vec<Span>),
    /// The name and the two sides.
    Postulate(Span, Category, Category),
    /// Signs of products and diamonds.
    External(Vec<Span>),
    Discontinuous(Vec<Span>),
}

impl Body {
    /// Whether it declares names or spellings that entries use.
    pub fn is_declaration(&self) -> bool {
        use Body::*;
        matches!(
            self,
            Atoms(_)
                | Feature(..)
                | Index(_)
                | Values(..)
                | Type(..)
                | Paradigm(..)
                | Spelling(..)
                | Derive(_)
                | Sort(..)
                | Denotes(..)
        )
    }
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
            Body::Start(categories) => categories.iter().map(|(start, _)| start).collect(),
            Body::Type(_, _, category) => vec![category],
            Body::Rule(from, to, ..) | Body::Postulate(_, from, to) => vec![from, to],
            Body::Paradigm(_, paradigm) => paradigm.written_for.iter().collect(),
            Body::Derive(rule) => vec![&rule.from, &rule.to],
            Body::Rules(rules) => rules
                .iter()
                .flat_map(|rule| &rule.restrictions)
                .flat_map(|(_, list)| list)
                .collect(),
            Body::Test(test) => test
                .expectations
                .iter()
                .filter_map(|e| if let Expectation::As(c) = e { Some(c) } else { None })
                .collect(),
            _ => Vec::new(),
        }
    }

    /// Its terms with their braces, unless it is an entry.
    pub fn terms(&self) -> Vec<Span> {
        let meaning = |expectation: &Expectation| match expectation {
            Expectation::Means(braces) | Expectation::Prefers(braces) => Some(*braces),
            Expectation::As(_) | Expectation::Readings(_) | Expectation::Paraphrases(..) => None,
        };
        match &self.body {
            Body::Rule(_, _, term, _) => Vec::from_iter(*term),
            Body::Derive(rule) => Vec::from_iter(rule.term),
            Body::Paradigm(_, paradigm) => {
                paradigm.cells.iter().filter_map(|cell| cell.term).collect()
            }
            Body::Test(test) => test.expectations.iter().filter_map(meaning).collect(),
            _ => Vec::new(),
        }
    }

    /// The feature values that it has outside any category.
    pub fn bare_features(&self) -> Vec<&FeatureUse> {
        match &self.body {
            Body::Values(_, values) => vec![values],
            Body::Paradigm(_, paradigm) => {
                paradigm.cells.iter().flat_map(|cell| &cell.features).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The atoms that a setting names outside any category.
    pub fn named_atoms(&self) -> Vec<Span> {
        match &self.body {
            Body::Absorb(atoms)
            | Body::Denotes(atoms, _)
            | Body::Extract(atoms)
            | Body::Discontinuous(atoms)
            | Body::Topicalise(atoms) => atoms.clone(),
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

/// The regular expression, if `token` is one in its backquotes.
pub fn pattern(token: &str) -> Option<&str> {
    token.strip_prefix('`')?.strip_suffix('`')
}

/// The word of the lexicon that a bare or quoted token stands for.
pub fn word(token: &str) -> Cow<'_, str> {
    match unquoted(token) {
        Cow::Borrowed(text) => normal_word(text),
        Cow::Owned(text) => normal_word(&text).into_owned().into(),
    }
}

/// What a token such as `@0.5` says, unless it is no weight.
pub fn weight(token: &str) -> Option<Weight> {
    Weight::new(token.strip_prefix('@')?.parse().ok()?)
}
