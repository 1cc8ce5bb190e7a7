//! Lowering one chunk: from its lines to a [`Table`] of words and entries.

use super::derive::{Deriver, Lowering};
use super::indices;
use super::paradigm::{Misfit, Morphology, Paradigm, handed_on};
use super::spelling::{Speller, Spelling, bad_pattern, compile};
use super::table::{Class, FormId, Row, Sense, Table};
use crate::report::code::Code;
use crate::report::diagnostic::Diagnostic;
use crate::resolve::{Closed, Resolver, Scope};
use crate::terms;
use cgc_core::internal::category::Cat;
use cgc_core::internal::grammar::{Entry, Signature};
use cgc_core::internal::limits;
use cgc_core::internal::meaning::Template;
use cgc_core::internal::pattern::{OpenClass, Pattern};
use cgc_core::internal::text::normal_word;
use cgc_core::internal::weight::Weight;
use cgc_syntax::ast::{self, Inflection};
use cgc_syntax::{Chunk, Line, Span, Use};
use rustc_hash::FxHashMap;

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

/// What a paradigm makes of one category text: each cell that fits, with its category.
struct Plan<'a> {
    cells: Vec<(Row, Cat)>,
    lemma: String,
    spelling: &'a Spelling,
}

pub struct Lowerer<'a, 'r> {
    pub resolver: &'a mut Resolver<'r>,
    pub morphology: &'a Morphology,
    /// The chunk's own text, so that spans count from its start.
    pub scope: Scope<'a>,
    /// The category of each text in the file that is in use and sound.
    pub texts: &'a [Option<Arc<Closed>>],
    /// How many more entries paradigms may make. `None` once that limit has been passed.
    pub room: &'a mut Option<usize>,
    /// Without this, inflected forms are only counted.
    pub spells: bool,
}

struct Work<'a> {
    table: Table,
    /// By category text and the text of the `@inflect`.
    plans: FxHashMap<(u32, &'a str), Option<Rc<Plan<'a>>>>,
    speller: Speller,
    deriver: Deriver,
    /// The term of a cell applied to that of an entry, by the two.
    applied: FxHashMap<(Arc<str>, Arc<str>), Arc<str>>,
    is_whole: bool,
}

impl<'a> Lowerer<'a, '_> {
    /// Errors go to the resolver. The flag is false if one, here or elsewhere, may have cost words.
    pub fn lower(&mut self, chunk: &Arc<Chunk>) -> (Table, bool) {
        let mut work = Work {
            table: Table::new(chunk.clone()),
            plans: FxHashMap::default(),
            speller: Speller::default(),
            deriver: Deriver::default(),
            applied: FxHashMap::default(),
            is_whole: true,
        };
        for &(_, span) in &chunk.weights {
            self.resolver.weight(self.scope, Some(span));
        }
        for line in &chunk.lines {
            let first = (work.table.forms.len(), work.table.classes.len());
            self.listed(&mut work, chunk, line);
            for alternative in line.uses.clone().take_while(|_| !chunk.inflections.is_empty()) {
                if let Some(inflection) = chunk.inflection(alternative) {
                    let done = self.inflected(&mut work, chunk, line, alternative, inflection);
                    work.is_whole &= done.is_some();
                }
            }
            if !self.morphology.rules.is_empty() {
                work.is_whole &= self.derived(&mut work, line, first).is_some();
            }
        }
        let Work { mut table, is_whole, .. } = work;
        let mut counts = vec![0; self.resolver.cats.count()];
        let senses = FormId::below(table.forms.len())
            .flat_map(|form| table.senses_of(form))
            .map(|sense| sense.cat);
        let guessed =
            table.classes.iter().flat_map(|each| &each.class.entries).map(|entry| entry.cat);
        for cat in senses.chain(guessed) {
            counts[cat.index()] += 1;
        }
        table.frequencies =
            Cat::below(counts.len()).zip(counts).filter(|&(_, count)| count > 0).collect();
        (table, is_whole)
    }

    /// Applies the lexical rules to `line`, whose forms and open classes start at `first`.
    fn derived(&mut self, work: &mut Work, line: &Line, first: (usize, usize)) -> Option<()> {
        let morphology = self.morphology;
        let room = self.room.as_mut()?;
        let mut lowering =
            Lowering { cats: self.resolver.cats, morphology, table: &mut work.table, room };
        if let Err(message) = work.deriver.apply(&mut lowering, line, first) {
            *self.room = None;
            return self.resolver.fail(Diagnostic::new(
                Code::LimitExceeded,
                self.scope.at(line.span),
                message,
            ));
        }
        morphology.rules.iter().all(Option::is_some).then_some(())
    }

    fn term(&mut self, each: &Use) -> Option<Arc<str>> {
        let closed = self.texts[each.written as usize].as_ref().filter(|_| each.has_term())?;
        Some(indices::compiled(self.resolver, self.scope, each.term, closed))
    }

    /// Of the alternative with this index among the chunk's uses.
    #[inline]
    fn weight(&self, chunk: &Chunk, alternative: u32) -> Weight {
        chunk
            .weight(alternative)
            .and_then(|span| ast::weight(span.of(self.scope.text)))
            .unwrap_or_default()
    }

    /// The sound alternatives of `line` that have no paradigm, each with its place on the line.
    fn plain_entries(&mut self, chunk: &Chunk, line: &Line) -> Vec<(u32, Entry)> {
        let plain = (0..)
            .zip(chunk.uses_of(line))
            .filter(|(at, _)| chunk.inflection(line.uses.start + at).is_none());
        let mut entry = |at: u32, each: &Use| {
            Some(Entry {
                cat: self.texts[each.written as usize].as_ref()?.cat,
                meaning: self.term(each),
                weight: self.weight(chunk, line.uses.start + at),
            })
        };
        plain.filter_map(|(at, each)| Some((at, entry(at, each)?))).collect()
    }

    /// The words of `line` as they are written.
    fn listed(&mut self, work: &mut Work<'a>, chunk: &Chunk, line: &Line) {
        let has_paradigm = |at| !chunk.inflections.is_empty() && chunk.inflection(at).is_some();
        if line.uses.clone().all(has_paradigm) {
            return;
        }
        let uses = chunk.uses_of(line);
        let words = chunk.words_of(line);
        let is_pattern = |span: &Span| ast::pattern(span.of(self.scope.text)).is_some();
        if !uses.iter().any(Use::has_term)
            && !line.uses.clone().any(has_paradigm)
            && !words.iter().any(is_pattern)
        {
            return self.bare(&mut work.table, chunk, line);
        }
        let entries = self.plain_entries(chunk, line);
        // The words share one run of senses, unless a term names them.
        let mut run: Option<Range<u32>> = None;
        let templates: Vec<Option<Template>> = entries
            .iter()
            .map(|(_, entry)| entry.meaning.as_deref().and_then(Template::of))
            .collect();
        for (stem, span) in line.words.clone().zip(chunk.words_of(line)) {
            let token = span.of(self.scope.text);
            if let Some(source) = ast::pattern(token) {
                work.is_whole &=
                    self.open_class(work, source, *span, stem, entries.clone()).is_some();
                continue;
            }
            let word = ast::word(token);
            let senses = run.clone().unwrap_or_else(|| {
                let first = work.table.senses.len() as u32;
                for ((alternative, entry), template) in entries.iter().zip(&templates) {
                    let term = template
                        .as_ref()
                        .map(|template| template.fill(&word, &word).into())
                        .or(entry.meaning.clone());
                    let term = term.map(|term| Row::push(&mut work.table.terms, term));
                    work.table.senses.push(Sense {
                        cat: entry.cat,
                        term,
                        weight: entry.weight,
                        alternative: *alternative,
                        cell: None,
                    });
                }
                let senses = first..work.table.senses.len() as u32;

                if templates.iter().all(Option::is_none) {
                    run = Some(senses.clone());
                }
                senses
            });
            work.table.push_form(&word, stem, senses);
        }
    }

    /// A line of nothing but words and categories, as most of a large lexicon is.
    fn bare(&self, table: &mut Table, chunk: &Chunk, line: &Line) {
        let uses = chunk.uses_of(line);
        let words = chunk.words_of(line);
        let first = table.senses.len() as u32;
        for (alternative, each) in (0..).zip(uses) {
            if let Some(text) = &self.texts[each.written as usize] {
                let weight = self.weight(chunk, line.uses.start + alternative);
                table.senses.push(Sense {
                    cat: text.cat,
                    term: None,
                    weight,
                    alternative,
                    cell: None,
                });
            }
        }
        let senses = first..table.senses.len() as u32;
        for (stem, span) in line.words.clone().zip(words) {
            table.push_form(&ast::word(span.of(self.scope.text)), stem, senses.clone());
        }
    }

    fn open_class(
        &mut self,
        work: &mut Work,
        source: &str,
        span: Span,
        stem: u32,
        entries: Vec<(u32, Entry)>,
    ) -> Option<()> {
        let pattern = match compile(source, Pattern::new) {
            Ok(pattern) => pattern,
            Err(error) => return self.resolver.fail(bad_pattern(self.scope.at(span), error)),
        };
        let (alternatives, entries) = entries.into_iter().unzip();
        work.table.classes.push(Class {
            class: OpenClass { pattern, entries },
            stem,
            alternatives,
        });
        Some(())
    }

    fn plan(
        &mut self,
        table: &mut Table,
        each: &Use,
        inflection: &Inflection,
    ) -> Option<Rc<Plan<'a>>> {
        let (Paradigm { cells, lemma, arity }, spelling) =
            self.morphology.cells(self.resolver, self.scope, inflection)?;
        let text = self.texts[each.written as usize].as_ref()?;
        let signature = &self.resolver.names.signature;
        let bad = |message: String| {
            Diagnostic::new(
                Code::BadParadigm,
                self.scope.at(each.span.to(inflection.span)),
                message,
            )
        };
        let mut plan = Plan { cells: Vec::new(), lemma, spelling };
        let outer = handed_on(self.resolver.cats, text.cat, arity).len();
        for mut cell in cells {
            if outer > 0 && signature.main_index().is_none() {
                cell.term = cell.term.map(|term| terms::handing_on(&term, outer as u32));
            }
            match cell.inflect(self.resolver.cats, signature, text.cat, &text.variables) {
                Ok(cat) => plan.cells.push((Row::push(&mut table.cells, cell), cat)),
                Err(Misfit::Excluded) => {}
                Err(Misfit::NoAtom(feature)) => {
                    let name = &signature.feature(feature).name;
                    let error = bad(format!(
                        "this category does not end in an atom, so `{name}` has nowhere to go"
                    ));
                    return self.resolver.fail(
                        error.help(format!(
                            "write `{name}=?{name}` on the atom that should have it"
                        )),
                    );
                }
            }
        }
        if plan.cells.is_empty() {
            return self
                .resolver
                .fail(bad("every cell of the paradigm clashes with this category".into()));
        }
        Some(Rc::new(plan))
    }

    /// The forms that one alternative's paradigm makes of the words of `line`.
    fn inflected(
        &mut self,
        work: &mut Work<'a>,
        chunk: &Chunk,
        line: &Line,
        alternative: u32,
        inflection: &Inflection,
    ) -> Option<()> {
        let scope = self.scope;
        let each = &chunk.uses[alternative as usize];
        let Work { table, plans, speller, applied, .. } = work;
        let key = (each.written, inflection.span.of(scope.text));
        // A plan that fails is made again, so that each line has the error.
        let plan =
            plans.get(&key).cloned().flatten().or_else(|| self.plan(table, each, inflection));
        plans.insert(key, plan.clone());
        let Plan { cells, lemma, spelling } = &*plan?;
        let made = cells.len() * line.words.len();
        *self.room = (*self.room)?.checked_sub(made);
        if self.room.is_none() {
            let message = format!(
                "paradigms make more than {} entries, which is the limit",
                limits::INFLECTED_ENTRIES
            );
            return self.resolver.fail(Diagnostic::new(
                Code::LimitExceeded,
                scope.at(inflection.span),
                message,
            ));
        }
        table.inflected += made;
        if !self.spells {
            return None;
        }
        let weight = self.weight(chunk, alternative);
        let own = self.term(each);
        let (texts, text_of_cell) =
            cell_terms(table, cells, own, applied, &self.resolver.names.signature);
        let templates: Vec<_> =
            texts.iter().map(|text| text.as_deref().and_then(Template::of)).collect();
        let names_lemma = templates.iter().flatten().any(|template| template.names("$lemma"));
        for (stem, span) in line.words.clone().zip(chunk.words_of(line)) {
            let bad = |code, message: String| Diagnostic::new(code, scope.at(*span), message);
            if ast::pattern(span.of(scope.text)).is_some() {
                return self.resolver.fail(
                    bad(Code::BadParadigm, "a pattern cannot be inflected".into())
                        .help("write a pattern for each ending"),
                );
            }
            let word = ast::word(span.of(scope.text));
            let lemma = if names_lemma { speller.spell(spelling, lemma, &word) } else { None };
            let lemma = lemma.map_or_else(|| word.clone(), |spelled| spelled.into_owned().into());
            if names_lemma {
                table.lemmas.insert((stem, alternative), lemma.as_ref().into());
            }
            // The forms share a term, unless it names them.
            let mut shared = vec![None; texts.len()];
            for (&(row, cat), &text) in cells.iter().zip(&text_of_cell) {
                let mut sense = Sense {
                    cat,
                    term: None,
                    weight,
                    alternative: alternative - line.uses.start,
                    cell: Some(row),
                };
                let cell = table.cell(&sense)?;
                let literal = cell.is_literal.then(|| normal_word(&cell.form).into_owned().into());
                let Some(form) = literal.or_else(|| speller.spell(spelling, &cell.form, &word))
                else {
                    let message = format!(
                        "a form of this stem grows past {} bytes, which is the limit",
                        limits::FORM_BYTES
                    );
                    return self.resolver.fail(bad(Code::LimitExceeded, message));
                };
                if form.is_empty() {
                    return self.resolver.fail(bad(
                        Code::BadParadigm,
                        format!(
                            "the spelling rules leave nothing of `{}` for this stem",
                            cell.form
                        ),
                    ));
                }
                let template = templates[text].as_ref();
                if shared[text].is_none() || template.is_some_and(Template::names_word) {
                    let filled = template
                        .map(|template| template.fill_with_lemma(&form, &word, &lemma).into());
                    shared[text] = filled
                        .or(texts[text].clone())
                        .map(|term| Row::push(&mut table.terms, term));
                }
                sense.term = shared[text];
                let first = table.senses.len() as u32;
                table.senses.push(sense);
                table.push_form(&form, stem, first..first + 1);
            }
        }
        Some(())
    }
}

/// The distinct terms that `cells` make of an entry's `own`, and which of them each cell makes.
fn cell_terms(
    table: &Table,
    cells: &[(Row, Cat)],
    own: Option<Arc<str>>,
    applied: &mut FxHashMap<(Arc<str>, Arc<str>), Arc<str>>,
    signature: &Signature,
) -> (Vec<Option<Arc<str>>>, Vec<usize>) {
    let mut functions: Vec<Option<&Arc<str>>> = Vec::new();
    let mut places = Vec::with_capacity(cells.len());
    for (row, _) in cells {
        let function = row.of(&table.cells).term.as_ref();
        if !functions.contains(&function) {
            functions.push(function);
        }
        places.push(functions.iter().take_while(|known| **known != function).count());
    }
    let text = |function: Option<&Arc<str>>| {
        let Some(function) = function else { return own.clone() };
        let key = (function.clone(), own.clone().unwrap_or("$word".into()));
        Some(
            applied
                .entry(key)
                .or_insert_with_key(|(function, own)| terms::inflected(function, own, signature))
                .clone(),
        )
    };
    (functions.into_iter().map(text).collect(), places)
}
