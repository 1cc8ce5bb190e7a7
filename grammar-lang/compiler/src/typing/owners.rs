//! Checking the terms of entries, cells, rules and tests, each for its role.

use super::faults::Written;
use super::local::{Context, Role};
use crate::analysis::Analysis;
use crate::fingerprint::fingerprint;
use crate::lowering::derive::WrittenRule;
use crate::lowering::lexicon::Site;
use crate::lowering::paradigm::handed_on;
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Place};
use crate::terms;
use crate::terms::needs::{Need, Needs, Typing};
use cgc_core::internal::category::Cat;
use cgc_core::internal::meaning::types::Type;
use cgc_core::internal::meaning::{Dialect, Form, Parsed, Term, parse};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// How many names the terms of one chunk may compare with their unknown constants.
const COMPARISONS: usize = 200_000;

/// What holds for as long as the declarations stay the same.
#[derive(Default)]
pub struct Memory {
    /// Each once, so that equal ones have one address.
    typings: FxHashSet<Arc<Typing>>,
    /// By paradigm and category: the role of the entry's own term.
    roles: FxHashMap<(usize, Cat), Role>,
}

/// Checks terms, and gathers what they need.
pub struct Checker<'a> {
    pub analysis: &'a Analysis,
    memory: &'a mut Memory,
    pub needs: Vec<Need>,
    /// The paradigms with terms that are in use, each with a category that it inflects.
    pub inflected: FxHashSet<(usize, Cat)>,
    comparisons: usize,
}

pub fn name_of(constant: &Term) -> &str {
    if let Form::Const(name) = constant.form() { name } else { "" }
}

/// Whether a `constant` statement with an error may be meant to declare `name`.
fn is_excused(analysis: &Analysis, name: &str) -> bool {
    let mut broken = analysis
        .files
        .iter()
        .flat_map(|file| file.tree.broken.iter().map(|each| each.span.of(file.text())));
    analysis.names.tainted.contains(name)
        && broken.any(|text| text.starts_with("constant") && text.contains(name))
}

/// The number of the paradigm of `site`, if one of its cells has a term.
fn paradigm_with_terms(analysis: &Analysis, site: &Site) -> Option<usize> {
    let offset = site.offset();
    let name = analysis.text(Place::new(site.file, site.inflection()?.paradigm.shifted(offset)));
    let number = analysis.names.paradigm_named(name)?;
    analysis.names.paradigms[number]
        .body
        .cells
        .iter()
        .any(|cell| cell.term.is_some())
        .then_some(number)
}

/// The terms of a paradigm's cells that have no error.
fn cell_terms(analysis: &Analysis, paradigm: usize) -> Vec<(Place, Parsed)> {
    let declared = &analysis.names.paradigms[paradigm];
    let places =
        declared.body.cells.iter().filter_map(|cell| Some(declared.place.with(cell.term?)));
    places
        .filter_map(|place| {
            Some((place, terms::read(analysis.files[place.file].text(), place).ok()?))
        })
        .collect()
}

/// The type of the terms of a paradigm's cells, for entries of category `cat`.
///
/// They give the type of the category, and take that too unless all of them take something else.
fn type_of_cells(analysis: &Analysis, paradigm: usize, cat: Cat) -> Type {
    let terms = cell_terms(analysis, paradigm);
    let attempt = |term: Option<&Term>, is_kept: bool| {
        let mut context = Context::new(analysis);
        let result = context.type_of(cat);
        let of = if is_kept { result.clone() } else { context.solver.fresh() }.to(result);
        let fits = term.is_none_or(|term| context.check(term, &of).is_ok());
        fits.then(|| context.schemes([&of].into_iter()).remove(0))
    };
    let is_kept = terms.len() < analysis.names.paradigms[paradigm].body.cells.len()
        || terms.iter().any(|(_, parsed)| attempt(Some(&parsed.term), true).is_some());
    let changed = terms
        .iter()
        .filter(|_| !is_kept)
        .find_map(|(_, parsed)| attempt(Some(&parsed.term), false));
    changed.or_else(|| attempt(None, true)).expect("no term, no fault")
}

/// `cat` once it has the arguments that are handed on past the terms of a paradigm.
fn seen_by_cells(analysis: &Analysis, paradigm: usize, cat: Cat) -> Cat {
    let outer = handed_on(&analysis.grammar.cats, cat, analysis.names.paradigms[paradigm].arity);
    outer.last().map_or(cat, |f| f.result)
}

/// The role of the term of `site`.
pub fn role_of(analysis: &Analysis, site: &Site) -> Role {
    match (site.cat, paradigm_with_terms(analysis, site)) {
        (Some(cat), Some(paradigm)) => {
            let inner = seen_by_cells(analysis, paradigm, cat);
            Role::Stem { cat, inner, cells: type_of_cells(analysis, paradigm, inner) }
        }
        (Some(cat), None) => Role::Category(cat),
        (None, _) => Role::Any,
    }
}

impl<'a> Checker<'a> {
    pub fn new(analysis: &'a Analysis, memory: &'a mut Memory) -> Checker<'a> {
        Checker {
            analysis,
            memory,
            needs: Vec::new(),
            inflected: FxHashSet::default(),
            comparisons: COMPARISONS,
        }
    }

    pub fn has_cell_terms(&self, site: &Site) -> bool {
        paradigm_with_terms(self.analysis, site).is_some()
    }

    fn role_of(&mut self, site: &Site) -> Role {
        let Some((cat, paradigm)) = site.cat.zip(paradigm_with_terms(self.analysis, site)) else {
            return role_of(self.analysis, site);
        };
        self.inflected.insert((paradigm, seen_by_cells(self.analysis, paradigm, cat)));
        self.memory
            .roles
            .entry((paradigm, cat))
            .or_insert_with(|| role_of(self.analysis, site))
            .clone()
    }

    /// The faults of one term. If it has none but unknown constants, its needs are noted.
    fn term(&mut self, written: &Written, is_allowed: bool) -> Vec<Diagnostic> {
        let analysis = self.analysis;
        let (context, expected, outcome) =
            Context::checked(analysis, written.parsed, written.role, |_| {});
        let mut found = Vec::new();
        if analysis.names.semantics.lists_constants && !analysis.names.partial {
            let unknown: Vec<&str> =
                context.constants.iter().map(|(part, _)| name_of(part)).collect();
            for (part, _) in
                context.constants.iter().filter(|(part, _)| !is_excused(analysis, name_of(part)))
            {
                found.push(written.unknown_constant(part, &unknown, &mut self.comparisons));
            }
        }
        match outcome {
            // A constant that was meant as a variable leaves the term a lambda short.
            Err(_) if found.iter().any(|unknown| !unknown.fixes.is_empty()) => {}
            Err(clash) => found.push(written.ill_typed(context, &expected, *clash)),
            Ok(()) if context.atoms.is_empty() && context.constants.is_empty() => {}
            Ok(()) => {
                let typing = context.typing();
                let typing = self.memory.typings.get(&typing).cloned().unwrap_or_else(|| {
                    let typing = Arc::new(typing);
                    self.memory.typings.insert(typing.clone());
                    typing
                });
                let constant = |(part, _): &(Term, Type)| {
                    (fingerprint(name_of(part)), written.place_of(part).span)
                };
                let constants = context.constants.iter().map(constant).collect();
                self.needs.push(Need { typing, term: written.braces.span, constants, is_allowed });
            }
        }
        found
    }

    /// The faults of the term of `site`, which is at `braces` in `source`.
    pub fn entry(
        &mut self,
        site: &Site,
        source: &str,
        braces: Place,
        parsed: &Parsed,
    ) -> Vec<Diagnostic> {
        let role = &self.role_of(site);
        let written = Written {
            analysis: self.analysis,
            text: braces.span.inner().of(source),
            braces,
            parsed,
            role,
        };
        let mut found = self.term(&written, site.allows(Code::IllTypedTerm));
        if found.is_empty() && written.text.contains('$') {
            found.extend(self.filled(site, &written));
        }
        found
    }

    /// An entry without a term means its word, which may be a declared constant.
    pub fn wordless(&mut self, site: &Site) -> Option<Diagnostic> {
        let role = &self.role_of(site);
        let constants = &self.analysis.names.semantics.ontology.constants;
        let is_coordinator =
            site.cat.is_some_and(|cat| self.analysis.grammar.cats.is_coordinator(cat));
        if is_coordinator
            || constants.is_empty()
            || !site.words().any(|(word, _)| constants.contains_key(&*word))
        {
            return None;
        }
        let parsed = &parse("$word", Dialect::Cgc).ok()?;
        let written = Written {
            analysis: self.analysis,
            text: "$word",
            braces: site.category(),
            parsed,
            role,
        };
        Some(self.filled(site, &written)?.note("an entry without a term means its word"))
    }

    /// The first fault that the term has once a placeholder is a declared constant. It is at the word.
    fn filled(&self, site: &Site, written: &Written) -> Option<Diagnostic> {
        let constants = &self.analysis.names.semantics.ontology.constants;
        let mut tried = FxHashSet::default();
        for placeholder in
            ["$word", "$stem", "$lemma"].into_iter().filter(|name| written.text.contains(name))
        {
            for (word, place) in site.fillers(placeholder) {
                let Some((name, _)) = constants
                    .get_key_value(&*word)
                    .filter(|(_, of)| tried.insert((placeholder, *of)))
                else {
                    continue;
                };
                let (context, expected, outcome) =
                    Context::checked(self.analysis, written.parsed, written.role, |context| {
                        context.fillers.push((placeholder, name))
                    });
                if let Err(clash) = outcome {
                    let Diagnostic { message, notes, .. } =
                        written.ill_typed(context, &expected, *clash);
                    let place = place.with(place.span.shifted(site.offset().wrapping_neg()));
                    let fault = Diagnostic::new(
                        Code::IllTypedTerm,
                        place,
                        message.replace(placeholder, name),
                    );
                    let declared = self.analysis.names.semantics.ontology.print(&constants[name]);
                    return Some(
                        Diagnostic { notes, ..fault }
                            .note(format!("`{name}` is declared as `{declared}`")),
                    );
                }
            }
        }
        None
    }
}

fn rules(analysis: &Analysis) -> impl Iterator<Item = &WrittenRule> {
    analysis.lexical_rules.iter().chain(&analysis.type_changes)
}

/// The terms outside entries, each with its role. A cell has one for each category that it inflects.
pub fn of_statements(analysis: &Analysis) -> Vec<(Place, Role)> {
    let mut found = Vec::new();
    for paradigm in 0..analysis.names.paradigms.len() {
        let cats = analysis.inflected.iter().filter(|(own, _)| *own == paradigm);
        let mut roles: Vec<Role> =
            cats.map(|&(_, cat)| Role::Cell(cat, type_of_cells(analysis, paradigm, cat))).collect();
        if roles.is_empty() {
            roles.push(Role::Any);
        }
        for (place, _) in cell_terms(analysis, paradigm) {
            found.extend(roles.iter().map(|role| (place, role.clone())));
        }
    }
    found.extend(rules(analysis).filter_map(|rule| Some((rule.braces?, Role::Rule(rule.functor)))));
    for test in &analysis.tests {
        let role = if let [goal] = *test.goals(&analysis.grammar) {
            Role::Meaning(goal)
        } else {
            Role::Any
        };
        found.extend(test.means.iter().map(|meant| (meant.place, role.clone())));
    }
    found
}

/// The faults and the needs of the terms outside entries. A cell is reported once, whatever it inflects.
pub fn check_statements(analysis: &Analysis, memory: &mut Memory) -> (Vec<Diagnostic>, Vec<Needs>) {
    let mut checker = Checker::new(analysis, memory);
    let mut found = rules_without_terms(analysis);
    let mut needs = Vec::new();
    let mut faulty = FxHashSet::default();
    for (braces, role) in &of_statements(analysis) {
        let source = analysis.files[braces.file].text();
        let Some(parsed) = &terms::read(source, *braces).ok().filter(|_| !faulty.contains(braces))
        else {
            continue;
        };
        let written = Written {
            analysis,
            text: braces.span.inner().of(source),
            braces: *braces,
            parsed,
            role,
        };
        let faults = checker.term(&written, false);
        if !faults.is_empty() {
            faulty.insert(*braces);
        }
        found.extend(faults);
        needs.push(Needs {
            file: braces.file,
            offset: 0,
            each: std::mem::take(&mut checker.needs).into(),
        });
    }
    (found, needs)
}

/// A rule without a term keeps the meaning, so its two sides must have one type.
fn rules_without_terms(analysis: &Analysis) -> Vec<Diagnostic> {
    let bare = rules(analysis).filter(|rule| rule.braces.is_none());
    let fault = |&WrittenRule { statement, functor, .. }: &WrittenRule| {
        let (output, input) = analysis.grammar.cats.parts(functor)?;
        let mut context = Context::new(analysis);
        let from = context.type_of(input);
        context.atoms.clear();
        let to = context.type_of(output);
        context.solver.unify_all(&[(from.clone(), to.clone())]).err()?;
        let [from, to] = context.solver.ontology.print_together([&from, &to]);
        let message = format!("this rule needs a term, to make `{to}` of `{from}`");
        Some(Diagnostic::new(Code::IllTypedTerm, statement, message))
    };
    if analysis.names.semantics.denotations.is_empty() {
        Vec::new()
    } else {
        bare.filter_map(fault).collect()
    }
}
