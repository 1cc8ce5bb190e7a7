//! The things that a grammar names, and the places that mention them.

use crate::snapshot::{View, meet};
use cgc_compiler::names::is_greek;
use cgc_compiler::testing::Test;
use cgc_compiler::{Analysis, Place};
use cgc_core::text::nfc;
use cgc_engine::lattice::Lattice;
use cgc_syntax::Span;
use cgc_syntax::ast::{Body, Category, Kind, Statement, word};
use std::borrow::Cow;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role<'a> {
    /// An atom or a type, which share their names.
    Category,
    Feature,
    /// With its feature, where that can be told.
    Value(Option<&'a str>),
    /// With the category or rule that it holds for.
    Variable(Place),
    Word,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Symbol<'a> {
    pub role: Role<'a>,
    /// In normal form.
    pub name: Cow<'a, str>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    Declaration,
    Reference,
    /// Between the quotes of a test.
    InSentence,
}

#[derive(Clone)]
pub struct Mention<'a> {
    pub symbol: Symbol<'a>,
    pub place: Place,
    pub usage: Usage,
}

struct Walker<'a, F> {
    analysis: &'a Analysis,
    file: usize,
    text: &'a str,
    visit: F,
}

impl<'a, F: FnMut(Mention<'a>)> Walker<'a, F> {
    fn mention(&mut self, role: Role<'a>, span: Span, usage: Usage) {
        let name =
            if role == Role::Word { word(span.of(self.text)) } else { nfc(span.of(self.text)) };
        (self.visit)(Mention {
            symbol: Symbol { role, name },
            place: Place::new(self.file, span),
            usage,
        });
    }

    fn value(&self, feature: Option<Span>, value: Span) -> Role<'a> {
        let (signature, value) = (&self.analysis.names.signature, nfc(value.of(self.text)));
        let named = feature.map(|feature| nfc(feature.of(self.text)));
        let owners = signature
            .owners(&value)
            .map(|(owner, _)| signature.features[usize::from(owner)].name.as_str());
        let mut owners = owners.filter(|owner| named.as_ref().is_none_or(|named| named == owner));
        Role::Value(owners.next().filter(|_| owners.next().is_none()))
    }

    /// The spans of `category` count from `shift`.
    fn category(&mut self, category: &Category, shift: u32, scope: Span) {
        let variable = Role::Variable(Place::new(self.file, scope));
        category.leaves(&mut |leaf| {
            let Kind::Name(name, features) = &leaf.kind else {
                return self.mention(variable, leaf.span.shifted(shift), Usage::Reference);
            };
            let name = name.shifted(shift);
            self.mention(
                if is_greek(name.of(self.text)) { variable } else { Role::Category },
                name,
                Usage::Reference,
            );
            for used in features {
                let (feature, value) =
                    (used.feature.map(|span| span.shifted(shift)), used.value.shifted(shift));
                feature
                    .into_iter()
                    .for_each(|feature| self.mention(Role::Feature, feature, Usage::Reference));
                let (role, typed) = (self.value(feature, value), value.of(self.text));
                let varies =
                    typed.starts_with('?') || (is_greek(typed) && role == Role::Value(None));
                self.mention(if varies { variable } else { role }, value, Usage::Reference);
            }
        });
    }

    fn statement(&mut self, statement: &Statement) {
        match &statement.body {
            Body::Atoms(atoms) => atoms
                .iter()
                .for_each(|&atom| self.mention(Role::Category, atom, Usage::Declaration)),
            Body::Type(name, _) => self.mention(Role::Category, *name, Usage::Declaration),
            Body::Class(_, words) => {
                words.iter().for_each(|&word| self.mention(Role::Word, word, Usage::Reference))
            }
            Body::Feature(name, values) => {
                self.mention(Role::Feature, *name, Usage::Declaration);
                for &value in values {
                    self.mention(self.value(Some(*name), value), value, Usage::Declaration);
                }
            }
            _ => {}
        }
        statement
            .named_atoms()
            .into_iter()
            .for_each(|atom| self.mention(Role::Category, atom, Usage::Reference));
        for category in statement.categories() {
            let scope = if matches!(statement.body, Body::Rule(..)) {
                statement.span
            } else {
                category.span
            };
            self.category(category, 0, scope);
        }
    }

    fn sentence(&mut self, test: &Test) {
        let lattice = Lattice::new(&self.analysis.grammar, &test.sentence);
        for token in lattice.tokens() {
            let (first, last) =
                (&lattice.pieces[token.start as usize], &lattice.pieces[token.end as usize - 1]);
            let symbol = Symbol {
                role: Role::Word,
                name: lattice.text(token.start, token.end).to_string().into(),
            };
            let place = test.locate(self.analysis, first.source.start..last.source.end);
            (self.visit)(Mention { symbol, place, usage: Usage::InSentence });
        }
    }
}

/// Visits the mentions in the sound statements that meet `within`, in no particular order.
pub fn mentions<'a>(view: View<'a>, within: Span, visit: impl FnMut(Mention<'a>)) {
    let tree = view.tree();
    let mut walker = Walker { analysis: view.analysis(), file: view.file, text: &tree.text, visit };
    tree.statements
        .iter()
        .filter(|statement| meet(statement.span, within))
        .for_each(|each| walker.statement(each));
    view.tests()
        .filter(|(_, test)| meet(test.statement.span, within))
        .for_each(|(_, test)| walker.sentence(test));
    for (offset, chunk) in tree.chunks.iter().take_while(|_| !view.cancel.is_cancelled()) {
        let first = chunk.lines.partition_point(|line| line.span.end + offset < within.start);
        for line in
            chunk.lines[first..].iter().take_while(|line| line.span.start + offset <= within.end)
        {
            for word in chunk.words_of(line) {
                walker.mention(Role::Word, word.shifted(*offset), Usage::Declaration);
            }
            for each in chunk.uses_of(line) {
                let span = each.span.shifted(*offset);
                walker.category(&tree.written[each.written as usize].category, span.start, span);
            }
        }
    }
}

/// The mention under the cursor, or else the one that ends there.
pub fn mention_at(view: View<'_>, offset: u32) -> Option<Mention<'_>> {
    let mut found = Vec::new();
    mentions(view, Span::at(offset), |mention| {
        found.extend(mention.place.span.touches(offset).then_some(mention))
    });
    found.into_iter().max_by_key(|mention| mention.place.span.start)
}

/// Every mention of `symbol` in the grammar of `view`, in order.
pub fn occurrences(view: View, symbol: &Symbol) -> Vec<(Place, Usage)> {
    let mut found = Vec::new();
    for (file, document) in view.snapshot.documents.iter().enumerate() {
        let within = if let Role::Variable(scope) = symbol.role {
            scope.span
        } else {
            document.text.whole()
        };
        mentions(View { file, ..view }, within, |mention| {
            found.extend((mention.symbol == *symbol).then_some((mention.place, mention.usage)));
        });
    }
    found.sort_by_key(|(place, _)| *place);
    found
}
