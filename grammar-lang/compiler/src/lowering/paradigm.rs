//! Paradigms: their cells, the exceptions that a stem makes to them, and what a cell does to a category.

use super::derive::LexicalRule;
use super::spelling::{Compiled, Spelling};
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Place, Severity};
use crate::report::nearest::nearest;
use crate::resolve::{NamedVariable, Resolver, Scope};
use crate::terms;
use cgc_core::internal::category::{
    Cat, Categories, FeatureId, FeatureList, Functor, Value, ValueSet,
};
use cgc_core::internal::grammar::Signature;
use cgc_core::internal::limits;
use cgc_core::internal::notation::Printer;
use cgc_core::internal::text::{is_space, nfc};
use cgc_core::internal::unify::canonical;
use cgc_syntax::Span;
use cgc_syntax::ast::{self, Inflection, unquoted};
use std::sync::Arc;

/// With how many paradigms a misspelt name is compared.
const COMPARED: usize = 200;

/// A form with its values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cell {
    /// With `~` for the stem and `+` for a boundary.
    pub form: String,
    /// An exception without `~` is the word itself, and no spelling rule touches it.
    pub is_literal: bool,
    /// In order of their features.
    pub values: Vec<(FeatureId, ValueSet)>,
    /// It is applied to the term of the entry.
    pub term: Option<Arc<str>>,
    /// The number of the lexical rule that made the entry, if one did.
    pub rule: Option<usize>,
}

/// A paradigm without errors.
#[derive(Clone)]
pub struct Paradigm {
    pub cells: Vec<Cell>,
    /// The form that `$lemma` stands for.
    pub lemma: String,
    /// How many arguments the category that its terms are written for takes.
    pub arity: Option<usize>,
}

/// The form that is written at `span`, with `~` for a stem.
pub(super) fn read_form(resolver: &mut Resolver, scope: Scope, span: Span) -> Option<String> {
    let form = nfc(&unquoted(span.of(scope.text))).into_owned();
    if form.chars().all(|c| c == '+' || is_space(c)) {
        let error = Diagnostic::new(Code::BadParadigm, scope.at(span), "a form cannot be empty");
        return resolver.fail(error.help("`\"~\"` is the stem as it stands"));
    }
    Some(form)
}

/// The term of a cell or a rule. The outer `None` is for an error.
pub(super) fn read_term(
    resolver: &mut Resolver,
    scope: Scope,
    braces: Option<Span>,
) -> Option<Option<Arc<str>>> {
    let Some(braces) = braces else { return Some(None) };
    let found = terms::check_wordless(scope.text, scope.at(braces));
    let is_sound = found.iter().all(|each| each.severity != Severity::Error);
    resolver.diagnostics.extend(found);
    is_sound.then(|| Some(terms::text(braces.of(scope.text))))
}

impl Cell {
    fn read(
        resolver: &mut Resolver,
        scope: Scope,
        written: &ast::Cell,
        is_exception: bool,
    ) -> Option<Cell> {
        let form = read_form(resolver, scope, written.form)?;
        let values = resolver.cell_values(scope, written.span, &written.features)?;
        let term = read_term(resolver, scope, written.term)?;
        Some(Cell {
            is_literal: is_exception && !form.contains('~'),
            form,
            values,
            term,
            rule: None,
        })
    }

    fn get(&self, feature: FeatureId) -> Option<&ValueSet> {
        self.values.iter().find(|(own, _)| *own == feature).map(|(_, set)| set)
    }

    /// Whether it states every feature of `other`, and allows no value that `other` does not.
    fn is_within(&self, other: &Cell) -> bool {
        other.values.iter().all(|(feature, set)| {
            self.get(*feature).is_some_and(|own| own.intersection(set) == *own)
        })
    }

    /// This cell cut so that each part is within `exception` or has nothing in common with it.
    fn cut_by(mut self, exception: &Cell) -> Vec<Cell> {
        let overlaps = |(feature, set): &(FeatureId, ValueSet)| {
            self.get(*feature).is_some_and(|own| !own.intersection(set).values().is_empty())
        };
        if !exception.values.iter().all(overlaps) {
            return vec![self];
        }
        let mut parts = Vec::new();
        for (feature, set) in &exception.values {
            let Some(at) = self.values.iter().position(|(own, _)| own == feature) else { continue };
            let own = self.values[at].1.values().iter().copied();
            let outside: ValueSet = own.filter(|&value| !set.contains(value)).collect();
            if !outside.values().is_empty() {
                let mut rest = self.clone();
                rest.values[at].1 = outside;
                parts.push(rest);
                self.values[at].1 = self.values[at].1.intersection(set);
            }
        }
        parts.insert(0, self);
        parts
    }

    /// Its values as they stand in brackets: `nom|acc, pl`.
    pub fn label(&self, printer: &Printer) -> String {
        self.values
            .iter()
            .map(|(feature, set)| printer.values(*feature, set))
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// `cat` with this cell's values. Each goes to the variable that is named after its feature, or else
    /// on the final result.
    pub fn inflect(
        &self,
        cats: &mut Categories,
        signature: &Signature,
        mut cat: Cat,
        variables: &[NamedVariable],
    ) -> Result<Cat, Misfit> {
        let mut fresh = cats.variables(cat)..;
        for (feature, set) in &self.values {
            let name = &signature.feature(*feature).name;
            let variable = variables.iter().find(|each| each.name.strip_prefix('?') == Some(name));
            cat = match variable.and_then(|each| Some((each.feature?, each.value))) {
                Some((own, value)) => {
                    // `?num` may be the value of another feature, whose values have the same names.
                    let renamed = set
                        .values()
                        .iter()
                        .flat_map(|&value| signature.owners(signature.value(*feature, value)));
                    let set = if own == *feature {
                        set.clone()
                    } else {
                        renamed.filter(|(owner, _)| *owner == own).map(|(_, value)| value).collect()
                    };
                    narrow(cats, cat, value, &set)?
                }
                None => {
                    let target = cats.target(cat);
                    let atom = cats.as_atom(target).ok_or(Misfit::NoAtom(*feature))?;
                    let mut features = FeatureList::from(cats.features_of(target));
                    match features
                        .iter()
                        .find(|(own, value)| own == feature && !matches!(value, Value::Tagged(_)))
                    {
                        Some(&(_, value)) => narrow(cats, cat, value, set)?,
                        None => {
                            features.retain(|(own, _)| own != feature);
                            features.extend(
                                fresh.next().map(|var| (*feature, cats.among(var, set.clone()))),
                            );
                            let target = cats.atom_with(atom, features);
                            with_target(cats, cat, target)
                        }
                    }
                }
            };
        }
        Ok(canonical(cats, cat))
    }
}

/// The outer arguments of `cat`, which the terms of a paradigm with this `arity` do not see.
pub fn handed_on(cats: &Categories, cat: Cat, arity: Option<usize>) -> Vec<Functor> {
    let mut arguments: Vec<Functor> =
        cats.spine(cat).filter(|&f| cats.stack(f).is_none()).collect();
    arguments.truncate(arity.map_or(0, |arity| arguments.len().saturating_sub(arity)));
    arguments
}

/// Why a cell gives a category no entry.
#[derive(Clone, Copy)]
pub enum Misfit {
    /// The category has other values, as a noun that is always plural has.
    Excluded,
    /// It has no variable for this feature, and does not end in an atom.
    NoAtom(FeatureId),
}

/// `cat` with `value`, wherever it occurs, held to `set`.
fn narrow(cats: &mut Categories, cat: Cat, value: Value, set: &ValueSet) -> Result<Cat, Misfit> {
    let left = cats.allowed(value).map_or_else(|| set.clone(), |own| own.intersection(set));
    if left.values().is_empty() {
        return Err(Misfit::Excluded);
    }
    let Some(var) = value.variable() else { return Ok(cat) };
    let new = cats.among(var, left);
    Ok(cats.map_features(cat, &mut |_, _, mut features| {
        for (_, own) in features.iter_mut().filter(|(_, own)| own.variable() == Some(var)) {
            *own = new;
        }
        features
    }))
}

fn with_target(cats: &mut Categories, cat: Cat, target: Cat) -> Cat {
    let Some(f) = cats.functor(cat) else { return target };
    let result = with_target(cats, f.result, target);
    cats.with_parts(cat, result, f.arg)
}

/// A grammar's paradigms and lexical rules, and the spelling of each file. `None` stands for one with an error.
pub struct Morphology {
    pub paradigms: Vec<Option<Paradigm>>,
    pub spellings: Vec<Option<Spelling>>,
    /// In the order in which they apply.
    pub rules: Vec<Option<LexicalRule>>,
}

impl Morphology {
    pub fn read(resolver: &mut Resolver, compiled: &mut Compiled) -> Morphology {
        let files = resolver.files;
        let names = resolver.names;
        let spellings = files
            .iter()
            .enumerate()
            .map(|(at, file)| Spelling::of(&file.tree, at, compiled, &mut resolver.diagnostics));
        let spellings = spellings.collect();
        let mut paradigms = Vec::new();
        for declared in &names.paradigms {
            let scope = Scope::of(files, declared.place.file);
            let cells: Vec<Option<Cell>> = if declared.body.cells.len() > limits::CELLS {
                vec![resolver.fail(too_many_cells(declared.place))]
            } else {
                declared
                    .body
                    .cells
                    .iter()
                    .map(|cell| Cell::read(resolver, scope, cell, false))
                    .collect()
            };
            let lemma = read_form(
                resolver,
                scope,
                declared.body.lemma.unwrap_or(declared.body.cells[0].form),
            );
            let arity = match &declared.body.written_for {
                Some(written) => resolver
                    .category(scope, written)
                    .map(|cat| Some(resolver.cats.spine(cat).count())),
                None => Some(None),
            };
            let cells = cells.into_iter().collect::<Option<_>>();
            paradigms.push(cells.zip(lemma).zip(arity).map(|((cells, lemma), arity)| Paradigm {
                cells,
                lemma,
                arity,
            }));
        }
        Morphology { paradigms, spellings, rules: LexicalRule::all(resolver) }
    }

    /// The size of the largest paradigm.
    pub fn most_cells(&self) -> usize {
        self.paradigms.iter().flatten().map(|paradigm| paradigm.cells.len()).max().unwrap_or(0)
    }

    /// The cells of an `@inflect`, with the rules that spell them.
    ///
    /// A cell gets the form of each exception whose values it has. Of two such exceptions, one with
    /// narrower values wins. A cell with a set is first cut where an exception has only some of its values.
    pub fn cells(
        &self,
        resolver: &mut Resolver,
        scope: Scope,
        written: &Inflection,
    ) -> Option<(Paradigm, &Spelling)> {
        let number = paradigm_number(resolver, scope, written)?;
        let exceptions: Vec<Option<Cell>> =
            written.exceptions.iter().map(|cell| Cell::read(resolver, scope, cell, true)).collect();
        let exceptions: Vec<Cell> = exceptions.into_iter().collect::<Option<_>>()?;
        let spelling = self.spellings[resolver.names.paradigms[number].place.file].as_ref()?;
        let Paradigm { cells: mut parts, lemma, arity } = self.paradigms[number].clone()?;
        for (exception, written) in exceptions.iter().zip(&written.exceptions) {
            parts = parts.into_iter().flat_map(|cell| cell.cut_by(exception)).collect();
            if parts.len().max(exceptions.len()) > limits::CELLS {
                return resolver.fail(too_many_cells(scope.at(written.span)));
            }
            if !parts.iter().any(|cell| cell.is_within(exception)) {
                let message = format!(
                    "no cell of `{}` has these values, so this form replaces none",
                    resolver.names.paradigms[number].name
                );
                return resolver.fail(Diagnostic::new(
                    Code::BadParadigm,
                    scope.at(written.span),
                    message,
                ));
            }
        }
        let mut cells: Vec<Cell> = Vec::new();
        for part in parts {
            let fitting: Vec<&Cell> =
                exceptions.iter().filter(|exception| part.is_within(exception)).collect();
            let is_beaten = |own: &Cell| {
                fitting.iter().any(|other| other.is_within(own) && !own.is_within(other))
            };
            for exception in fitting.iter().filter(|own| !is_beaten(own)) {
                let cell = Cell {
                    form: exception.form.clone(),
                    is_literal: exception.is_literal,
                    ..part.clone()
                };
                if !cells.contains(&cell) {
                    cells.push(cell);
                }
            }
            if fitting.is_empty() {
                cells.push(part);
            }
        }
        Some((Paradigm { cells, lemma, arity }, spelling))
    }
}

fn too_many_cells(place: Place) -> Diagnostic {
    Diagnostic::new(
        Code::LimitExceeded,
        place,
        format!("this makes more than {} cells, which is the limit", limits::CELLS),
    )
}

fn paradigm_number(resolver: &mut Resolver, scope: Scope, written: &Inflection) -> Option<usize> {
    let names = resolver.names;
    let name = written.paradigm.of(scope.text);
    let place = scope.at(written.paradigm);
    if names.paradigm_named(name).is_some() || resolver.is_excused(name) {
        return names.paradigm_named(name);
    }
    let error = Diagnostic::new(
        Code::UnknownParadigm,
        place,
        format!("`{name}` is not a declared paradigm"),
    );
    let known = names.paradigms.iter().take(COMPARED).map(|each| each.name.as_str());
    resolver.fail(match nearest(name, known) {
        Some(near) => {
            error.help(format!("did you mean `{near}`?")).fixes([Fix::respelling(place, near)])
        }
        None => error.help("declare it as in `paradigm noun = \"~\" [sg] | \"~+s\" [pl]`"),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use cgc_core::internal::category::ValueId;

    /// A cell with these values of the first feature, the second, and so on.
    fn cell(sets: &[&[usize]]) -> Cell {
        let values = sets
            .iter()
            .enumerate()
            .map(|(at, set)| (FeatureId::new(at), set.iter().copied().map(ValueId::new).collect()));
        Cell {
            form: "~".into(),
            is_literal: false,
            values: values.collect(),
            term: None,
            rule: None,
        }
    }

    #[test]
    fn an_exception_cuts_out_the_values_that_it_has() {
        let parts = cell(&[&[0, 1], &[0, 1]]).cut_by(&cell(&[&[0], &[1]]));
        assert_eq!(parts, [cell(&[&[0], &[1]]), cell(&[&[1], &[0, 1]]), cell(&[&[0], &[0]])]);
    }

    #[test]
    fn a_cell_that_an_exception_misses_stays_whole() {
        let whole = cell(&[&[0, 1], &[0]]);
        assert_eq!(whole.clone().cut_by(&cell(&[&[0], &[1]])), [whole]);
    }
}
