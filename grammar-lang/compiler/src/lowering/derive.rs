//! Lexical rules, which make entries from entries.
//!
//! The rules apply in the order in which they are written, each once, to the entries of a line and to
//! those that earlier rules have made of them. So they end, and no entry is made in two ways.

use super::paradigm::{Cell, Morphology, read_form, read_term};
use super::spelling::Speller;
use super::table::{FormId, Row, Sense, Table};
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Place};
use crate::resolve::{Resolver, Scope};
use crate::terms;
use cgc_core::internal::category::{Cat, Categories};
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::limits;
use cgc_core::internal::meaning::Term;
use cgc_core::internal::unify::Matching;
use cgc_core::internal::weight::Weight;
use cgc_engine::internal::{Changed, changed};
use cgc_syntax::Line;
use cgc_syntax::ast::{self, Body};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;

/// A lexical or a type-changing rule, as far as the checks care.
#[derive(Clone, Copy)]
pub struct WrittenRule {
    pub statement: Place,
    /// From its input to its output.
    pub functor: Cat,
    /// Its term, with the braces.
    pub braces: Option<Place>,
}

pub struct LexicalRule {
    pub written: WrittenRule,
    /// With `~` for the word.
    form: Option<String>,
    term: Option<Arc<str>>,
    weight: Weight,
}

impl LexicalRule {
    /// `None` stands for a rule with an error.
    pub fn all(resolver: &mut Resolver) -> Vec<Option<LexicalRule>> {
        let files = resolver.files;
        let mut rules = Vec::new();
        for (number, file) in files.iter().enumerate() {
            for statement in &file.tree.statements {
                if let Body::Derive(written) = &statement.body {
                    let scope = Scope::of(files, number);
                    rules.push(LexicalRule::read(
                        resolver,
                        scope,
                        scope.at(statement.span),
                        written,
                    ));
                }
            }
        }
        rules
    }

    fn read(
        resolver: &mut Resolver,
        scope: Scope,
        statement: Place,
        written: &ast::LexicalRule,
    ) -> Option<LexicalRule> {
        let weight = resolver.weight(scope, written.weight);
        let term = read_term(resolver, scope, written.term);
        let functor = resolver.change(scope, &written.from, &written.to)?.cat;
        if resolver.names.signature.main_index().is_some() {
            let message = "a grammar with flat meanings cannot have lexical rules";
            let error = Diagnostic::new(Code::BadCategory, statement, message);
            return resolver.fail(error.help("list the entries, or in CCG write a `rule`"));
        }
        let (output, input) = resolver.cats.parts(functor)?;
        let taken = stacks(resolver.cats, input);
        if !stacks(resolver.cats, output).iter().all(|var| taken.contains(var)) {
            let message = "a `$` on the right of a lexical rule must be on its left too";
            return resolver.fail(Diagnostic::new(
                Code::BadCategory,
                scope.at(written.to.span),
                message,
            ));
        }
        let form = match written.form {
            Some(span) => Some(read_form(resolver, scope, span)?),
            None => None,
        };
        let braces = written.term.map(|span| scope.at(span));
        Some(LexicalRule {
            written: WrittenRule { statement, functor, braces },
            form,
            term: term?,
            weight,
        })
    }

    /// The term that makes a new entry's of the old one's, unless that stays as it is.
    fn function(&self, change: &Changed) -> Option<Arc<str>> {
        let own = self.term.as_deref().map(terms::parsed).map(|term| match &change.rule_adapter {
            Some(adapter) => adapter.clone().app(term),
            None => term,
        });
        if own.is_none() && change.premise_adapter.is_none() {
            return None;
        }
        let steps = change.premise_adapter.iter().chain(&own);
        let body = steps.fold(Term::var(0), |inner, step| step.clone().app(inner));
        Some(terms::reduced(&Term::lam(0, body)))
    }
}

fn stacks(cats: &Categories, cat: Cat) -> Vec<u32> {
    let mut found = Vec::new();
    cats.walk(cat, &mut |part| found.extend(cats.functor(part).and_then(|f| cats.stack(f))));
    found
}

/// A category that a rule makes, and the term that makes its meaning.
type Output = (Cat, Option<Arc<str>>);

/// Applies the rules to the lines of one chunk.
#[derive(Default)]
pub struct Deriver {
    /// By the number of a rule and its input.
    outputs: FxHashMap<(usize, Cat), Rc<[Output]>>,
    /// By the number of a rule and the cell of its input.
    cells: FxHashMap<(usize, Option<Row>), Row>,
    speller: Speller,
}

/// What the rules need to know of the chunk.
pub struct Lowering<'a> {
    pub cats: &'a mut Categories,
    pub morphology: &'a Morphology,
    pub table: &'a mut Table,
    /// How many more entries may be made.
    pub room: &'a mut usize,
}

impl Deriver {
    fn outputs(
        &mut self,
        cats: &mut Categories,
        number: usize,
        rule: &LexicalRule,
        input: Cat,
    ) -> Rc<[Output]> {
        let work_out = || {
            let changes = if cats.is_coordinator(input) {
                Vec::new()
            } else {
                changed(cats, Matching::Unification, rule.written.functor, input)
            };
            let fits = |change: &&Changed| {
                cats.size(change.cat) <= limits::CATEGORY_SIZE
                    && cats.depth(change.cat) as usize <= limits::NESTING
            };
            changes.iter().filter(fits).map(|change| (change.cat, rule.function(change))).collect()
        };
        self.outputs.entry((number, input)).or_insert_with(work_out).clone()
    }

    /// Adds what the rules make of `line`, whose forms and open classes start at `first`.
    /// An error is the message for a limit.
    pub fn apply(
        &mut self,
        to: &mut Lowering,
        line: &Line,
        first: (usize, usize),
    ) -> Result<(), String> {
        for (number, rule) in to.morphology.rules.iter().enumerate() {
            let Some(rule) = rule else { continue };
            for form in (first.0..to.table.forms.len()).map(FormId::new) {
                for sense in to.table.senses_of(form).to_vec() {
                    for output in self.outputs(to.cats, number, rule, sense.cat).iter() {
                        note(to, line, number, sense.alternative, output.0)?;
                        self.add_form(to, (number, rule), form, sense, output)?;
                    }
                }
            }
            // A pattern has no one word to make a new form of.
            for class in (first.1..to.table.classes.len()).filter(|_| rule.form.is_none()) {
                for at in 0..to.table.classes[class].alternatives.len() {
                    let alternative = to.table.classes[class].alternatives[at];
                    let old = to.table.classes[class].class.entries[at].clone();
                    for output in self.outputs(to.cats, number, rule, old.cat).iter() {
                        note(to, line, number, alternative, output.0)?;
                        to.table.classes[class]
                            .class
                            .entries
                            .push(new_entry(rule, &old, "$word", output));
                        to.table.classes[class].alternatives.push(alternative);
                    }
                }
            }
        }
        Ok(())
    }

    fn add_form(
        &mut self,
        to: &mut Lowering,
        (number, rule): (usize, &LexicalRule),
        form: FormId,
        old: Sense,
        output: &Output,
    ) -> Result<(), String> {
        let table = &mut *to.table;
        let mut word = table.word(form).to_string();
        let entry = new_entry(rule, &table.entry(&old), &terms::constant(&word), output);
        if let (Some(pattern), Some(spelling)) =
            (&rule.form, &to.morphology.spellings[rule.written.statement.file])
        {
            let spelled =
                self.speller.spell(spelling, pattern, &word).filter(|spelled| !spelled.is_empty());
            let fault = || {
                format!(
                    "a lexical rule leaves nothing of `{word}`, or more than {} bytes",
                    limits::FORM_BYTES
                )
            };
            word = spelled.ok_or_else(fault)?.into_owned();
        }
        let cell = *self.cells.entry((number, old.cell)).or_insert_with(|| {
            let values = table.cell(&old).map(|cell| cell.values.clone()).unwrap_or_default();
            let form = rule.form.clone().unwrap_or("~".into());
            Row::push(
                &mut table.cells,
                Cell { form, is_literal: false, values, term: None, rule: Some(number) },
            )
        });
        let term = entry.meaning.map(|term| Row::push(&mut table.terms, term));
        let first = table.senses.len() as u32;
        table.senses.push(Sense {
            cat: entry.cat,
            term,
            weight: entry.weight,
            cell: Some(cell),
            ..old
        });
        table.push_form(&word, table.forms[form.index()].stem, first..first + 1);
        Ok(())
    }
}

/// Counts one more entry, which rule `number` has made of an alternative of `line`.
fn note(
    to: &mut Lowering,
    line: &Line,
    number: usize,
    alternative: u32,
    cat: Cat,
) -> Result<(), String> {
    let past_limit = || {
        format!(
            "lexical rules make more than {} entries, which is the limit",
            limits::DERIVED_ENTRIES
        )
    };
    *to.room = to
        .room
        .checked_sub(limits::INFLECTED_ENTRIES / limits::DERIVED_ENTRIES)
        .ok_or_else(past_limit)?;
    to.table.inflected += limits::INFLECTED_ENTRIES / limits::DERIVED_ENTRIES;
    to.table.rules.insert(number);
    let written = to.table.source.uses_of(line)[alternative as usize].written;
    to.table.derived.insert((written, cat));
    Ok(())
}

/// `word` is the term that `old` means if it has none.
fn new_entry(rule: &LexicalRule, old: &Entry, word: &str, (cat, function): &Output) -> Entry {
    let meaning = match function {
        Some(function) => Some(terms::applied(function, old.meaning.as_deref().unwrap_or(word))),
        None if rule.form.is_some() => old.meaning.clone().or(Some(word.into())),
        None => old.meaning.clone(),
    };
    let weight = Weight::new(old.weight.value() * rule.weight.value()).unwrap_or(old.weight);
    Entry { cat: *cat, meaning, weight }
}
