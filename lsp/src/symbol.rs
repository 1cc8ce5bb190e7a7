//! The things that a grammar names, and the places that mention them.

use crate::snapshot::{View, meet};
use cgc_compiler::internal::declarations::names::{Named, is_greek};
use cgc_compiler::internal::expectations::run::Test;
use cgc_compiler::internal::typing::lookup;
use cgc_compiler::internal::{Analysis, Place};
use cgc_core::internal::text::nfc;
use cgc_engine::internal::lattice::Lattice;
use cgc_syntax::ast::{Argument, Body, Category, FeatureUse, Statement, pattern, word};
use cgc_syntax::{Chunk, Line, Span, Tree};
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
    /// Of a type, with that type's statement.
    Parameter(Place),
    /// The name of a `values` statement.
    Set,
    Paradigm,
    /// A word, or a stem.
    Word,
    Constant,
    Sort,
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

/// How many types deep an argument is followed to learn what it is.
const CALLS_FOLLOWED: usize = 6;

/// Whether the type `name` uses its argument number `at` as a value, and not as a category.
fn takes_value(analysis: &Analysis, name: &str, at: usize, depth: usize) -> bool {
    let Some(Named::Alias(alias)) = analysis.names.get(name) else { return false };
    let alias = &analysis.names.aliases[alias];
    let text = |span: Span| analysis.text(alias.place.with(span));
    let Some(parameter) = alias.parameters.get(at).map(|&span| nfc(text(span))) else {
        return false;
    };
    let is_it = |span: Span| nfc(text(span)) == parameter;
    let mut is_value = false;
    let mut passed = None;
    alias.body.leaves(&mut |leaf| {
        let Some((callee, arguments, features)) = leaf.named() else { return };
        is_value |= features.iter().flat_map(|used| &used.values).any(|&value| is_it(value));
        let position = arguments
            .iter()
            .position(|argument| argument.choices.iter().any(|choice| is_it(choice.span)));
        passed = passed.or(position.map(|position| (callee, position)));
    });
    is_value
        || passed.is_some_and(|(callee, position)| {
            depth > 0 && takes_value(analysis, text(callee), position, depth - 1)
        })
}

struct MentionWalker<'a, F> {
    analysis: &'a Analysis,
    file: usize,
    text: &'a str,
    /// The `type` statement in hand, with its parameters.
    parameters: (Span, &'a [Span]),
    visit: F,
}

impl<'a, F: FnMut(Mention<'a>)> MentionWalker<'a, F> {
    fn mention(&mut self, role: Role<'a>, span: Span, usage: Usage) {
        let name =
            if role == Role::Word { word(span.of(self.text)) } else { nfc(span.of(self.text)) };
        (self.visit)(Mention {
            symbol: Symbol { role, name },
            place: Place::new(self.file, span),
            usage,
        });
    }

    fn mention_all(&mut self, role: Role<'a>, spans: &[Span], usage: Usage) {
        for &span in spans {
            self.mention(role, span, usage);
        }
    }

    fn value(&self, feature: Option<Span>, value: Span) -> Role<'a> {
        let signature = &self.analysis.names.signature;
        let value = nfc(value.of(self.text));
        let named = feature.map(|feature| nfc(feature.of(self.text)));
        let owners = signature
            .owners(&value)
            .map(|(owner, _)| signature.features[usize::from(owner)].name.as_str());
        let mut owners = owners.filter(|owner| named.as_ref().is_none_or(|named| named == owner));
        Role::Value(owners.next().filter(|_| owners.next().is_none()))
    }

    fn parameter(&self, name: Span) -> Option<Role<'a>> {
        let (statement, parameters) = self.parameters;
        let is_it = |parameter: &Span| nfc(parameter.of(self.text)) == nfc(name.of(self.text));
        parameters.iter().any(is_it).then_some(Role::Parameter(Place::new(self.file, statement)))
    }

    /// A name that stands where a value can.
    fn value_name(&mut self, feature: Option<Span>, name: Span, scope: Span) {
        let role = self.value(feature, name);
        let typed = name.of(self.text);
        let role = match role {
            _ if self.analysis.names.set_named(typed).is_some() => Role::Set,
            Role::Value(None) if is_greek(typed) => Role::Variable(Place::new(self.file, scope)),
            role => role,
        };
        self.mention(self.parameter(name).unwrap_or(role), name, Usage::Reference);
    }

    /// Paradigms find `?num` by the name of its feature, so the two can only change together.
    fn value_variable(&mut self, variable: Span, scope: Span) {
        let names = &self.analysis.names;
        let bare = variable.of(self.text).strip_prefix('?').filter(|_| !names.paradigms.is_empty());
        let (role, span) = match bare.and_then(|name| names.signature.feature_named(&nfc(name))) {
            Some(_) => (Role::Feature, Span { start: variable.start + 1, ..variable }),
            None => (Role::Variable(Place::new(self.file, scope)), variable),
        };
        self.mention(role, span, Usage::Reference);
    }

    /// Spans count from `shift`. Variables hold within `scope`.
    fn features(&mut self, features: &[FeatureUse], shift: u32, scope: Span) {
        for used in features {
            let feature = used.feature.map(|span| span.shifted(shift));
            if let Some(feature) = feature {
                self.mention(Role::Feature, feature, Usage::Reference);
            }
            match used.variable.map(|span| span.shifted(shift)) {
                Some(tag) if used.is_tag => self.mention(
                    Role::Variable(Place::new(self.file, scope)),
                    tag,
                    Usage::Reference,
                ),
                Some(variable) => self.value_variable(variable, scope),
                None => {}
            }
            for value in &used.values {
                self.value_name(feature, value.shifted(shift), scope);
            }
        }
    }

    /// Spans count from `shift`.
    fn category(&mut self, category: &Category, shift: u32, scope: Span) {
        let variable = Role::Variable(Place::new(self.file, scope));
        // The arguments that are values. A call is visited before its arguments.
        let mut values: Vec<Span> = Vec::new();
        category.leaves(&mut |leaf| {
            let is_in_value = values.iter().any(|argument| argument.contains(leaf.span));
            let Some((name, arguments, features)) = leaf.named() else {
                if is_in_value {
                    self.value_variable(leaf.span.shifted(shift), scope);
                } else {
                    self.mention(variable, leaf.span.shifted(shift), Usage::Reference);
                }
                return;
            };
            let name = name.shifted(shift);
            if is_in_value {
                return self.value_name(None, name, scope);
            }
            let role = if is_greek(name.of(self.text)) { variable } else { Role::Category };
            self.mention(self.parameter(name).unwrap_or(role), name, Usage::Reference);
            let is_value = |(at, _): &(usize, &Argument)| {
                takes_value(self.analysis, name.of(self.text), *at, CALLS_FOLLOWED)
            };
            values.extend(
                arguments.iter().enumerate().filter(is_value).map(|(_, argument)| argument.span),
            );
            self.features(features, shift, scope);
        });
    }

    fn statement(&mut self, statement: &'a Statement) {
        match &statement.body {
            Body::Atoms(atoms) => self.mention_all(Role::Category, atoms, Usage::Declaration),
            Body::Type(name, parameters, _) => {
                self.mention(Role::Category, *name, Usage::Declaration);
                self.parameters = (statement.span, parameters);
                let role = Role::Parameter(Place::new(self.file, statement.span));
                self.mention_all(role, parameters, Usage::Declaration);
            }
            Body::Values(name, _) => self.mention(Role::Set, *name, Usage::Declaration),
            Body::Paradigm(name, _) => self.mention(Role::Paradigm, *name, Usage::Declaration),
            Body::Class(_, words) => self.mention_all(Role::Word, words, Usage::Reference),
            Body::Index(features) => self.mention_all(Role::Feature, features, Usage::Declaration),
            Body::Distribute(features) => {
                self.mention_all(Role::Feature, features, Usage::Reference)
            }
            Body::Feature(name, values) => {
                self.mention(Role::Feature, *name, Usage::Declaration);
                for &value in values {
                    self.mention(self.value(Some(*name), value), value, Usage::Declaration);
                }
            }
            _ => {}
        }
        self.mention_all(Role::Category, &statement.named_atoms(), Usage::Reference);
        for category in statement.categories() {
            let scope = if matches!(statement.body, Body::Rule(..) | Body::Derive(_)) {
                statement.span
            } else {
                category.span
            };
            self.category(category, 0, scope);
        }
        for used in statement.bare_features() {
            self.features(std::slice::from_ref(used), 0, used.span);
        }
        self.parameters = Default::default();
    }

    /// A line of a `chunk` that starts at `offset`.
    fn entry(&mut self, tree: &Tree, chunk: &Chunk, line: &Line, offset: u32) {
        for word in chunk.words_of(line).iter().map(|word| word.shifted(offset)) {
            if pattern(word.of(self.text)).is_none() {
                self.mention(Role::Word, word, Usage::Declaration);
            }
        }
        for each in chunk.uses_of(line) {
            let span = each.span.shifted(offset);
            self.category(&tree.written[each.written as usize].category, span.start, span);
        }
        for inflection in line.uses.clone().filter_map(|at| chunk.inflection(at)) {
            self.mention(Role::Paradigm, inflection.paradigm.shifted(offset), Usage::Reference);
            for cell in &inflection.exceptions {
                self.features(&cell.features, offset, cell.span);
            }
        }
    }

    fn sentence(&mut self, test: &Test) {
        let lattice = Lattice::new(&self.analysis.grammar, &test.sentence);
        for token in lattice.tokens() {
            let first = &lattice.pieces[token.start as usize];
            let last = &lattice.pieces[token.end as usize - 1];
            let symbol = Symbol {
                role: Role::Word,
                name: lattice.text(token.start, token.end).to_string().into(),
            };
            let place = test.locate(&self.analysis.files, first.source.start..last.source.end);
            (self.visit)(Mention { symbol, place, usage: Usage::InSentence });
        }
    }
}

/// Visits the mentions in the sound statements that meet `within`, in no particular order.
pub fn mentions<'a>(view: View<'a>, within: Span, visit: impl FnMut(Mention<'a>)) {
    let tree = view.tree();
    let mut walker = MentionWalker {
        analysis: view.analysis(),
        file: view.file,
        text: &tree.text,
        parameters: Default::default(),
        visit,
    };
    for statement in tree.statements.iter().filter(|statement| meet(statement.span, within)) {
        walker.statement(statement);
    }
    for (_, test) in view.tests().filter(|(_, test)| meet(test.statement.span, within)) {
        walker.sentence(test);
    }
    for found in lookup::mentions(view.analysis(), view.file, |span| meet(span, within)) {
        let role = if found.kind == lookup::Kind::Sort { Role::Sort } else { Role::Constant };
        let usage = if found.is_declaration { Usage::Declaration } else { Usage::Reference };
        let symbol = Symbol { role, name: found.name.into() };
        (walker.visit)(Mention { symbol, place: found.place, usage });
    }
    for (offset, chunk) in tree.chunks.iter().take_while(|_| !view.cancel.is_cancelled()) {
        let first = chunk.lines.partition_point(|line| line.span.end + offset < within.start);
        let lines = chunk.lines[first..].iter();
        for line in lines.take_while(|line| line.span.start + offset <= within.end) {
            walker.entry(tree, chunk, line, *offset);
        }
    }
}

/// The mention under the cursor, or else the one that ends there.
pub fn mention_at(view: View<'_>, offset: u32) -> Option<Mention<'_>> {
    let mut found = Vec::new();
    mentions(view, Span::at(offset), |mention| {
        if mention.place.span.touches(offset) {
            found.push(mention);
        }
    });
    found.into_iter().max_by_key(|mention| mention.place.span.start)
}

fn is_made_from(view: View, form: &str, stem: &str) -> bool {
    let analysis = view.analysis();
    !analysis.names.paradigms.is_empty()
        && analysis
            .lexicon
            .entries_of(form)
            .iter()
            .any(|each| each.origin.cell.is_some() && each.origin.stem_text() == stem)
}

/// Every mention of `symbol` in the grammar of `view`, in order. Those of a stem include its forms.
pub fn occurrences(view: View, symbol: &Symbol) -> Vec<(Place, Usage)> {
    let mut found = Vec::new();
    for (file, document) in view.snapshot.documents.iter().enumerate() {
        let within = if let Role::Variable(scope) | Role::Parameter(scope) = symbol.role {
            scope.span
        } else {
            document.text.whole()
        };
        mentions(View { file, ..view }, within, |mention| {
            let is_form = symbol.role == Role::Word
                && mention.usage == Usage::InSentence
                && is_made_from(view, &mention.symbol.name, &symbol.name);
            if mention.symbol == *symbol || is_form {
                found.push((mention.place, mention.usage));
            }
        });
    }
    found.sort_by_key(|(place, _)| *place);
    found
}
