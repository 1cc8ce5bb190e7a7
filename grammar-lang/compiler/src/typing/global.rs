//! Inferring the types of undeclared atoms and constants across the whole grammar.
//!
//! Terms that ask the same are one *demand*. The commonest demands are met first, so where they
//! conflict it is the odd one out that gets the diagnostic. A constant that only one term has cannot
//! conflict, and is left out unless its type is asked for.

use super::local::guess_atom;
use crate::analysis::Analysis;
use crate::declarations::semantics::constant_name;
use crate::fingerprint::{self, fingerprint};
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Place};
use crate::report::wording::abridged;
use crate::source::load::File;
use crate::terms::needs::{AtomKey, Need, Needs};
use cgc_core::internal::meaning::infer::Solver;
use cgc_core::internal::meaning::types::Type;
use cgc_syntax::Span;
use rustc_hash::FxHashMap;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// How many unknown constants are offered their declarations, and how wide a line of those may be.
const DECLARED: usize = 100;
const WIDTH: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Name {
    Atom(AtomKey),
    Constant(u64),
}

/// A term, and its place.
#[derive(Clone, Copy)]
struct Located<'a>(&'a Needs, &'a Need);

impl Located<'_> {
    fn place(self, span: Span) -> Place {
        Place::new(self.0.file, span.shifted(self.0.offset))
    }
}

struct Demand<'a> {
    first: Located<'a>,
    /// How many terms ask it.
    count: usize,
    /// The name that it conflicts in, which of the term's constants that is, and the type that it asks.
    conflict: Option<(Name, Option<usize>, Type)>,
}

pub struct Solution<'a> {
    analysis: &'a Analysis,
    solver: Solver<'a>,
    /// The type of each name, and the first place to have asked something of it.
    known: FxHashMap<Name, (Type, Option<Place>)>,
    /// The constants, in the order in which they were met.
    constants: Vec<u64>,
    atoms: Vec<AtomKey>,
    /// Each term with a conflict.
    conflicts: Vec<(Located<'a>, Name, Option<usize>, Type)>,
}

fn all_terms(analysis: &Analysis) -> impl Iterator<Item = Located<'_>> {
    analysis.needs.iter().flat_map(|needs| needs.each.iter().map(move |need| Located(needs, need)))
}

impl<'a> Solution<'a> {
    /// It has the constants that several terms share, and those that `is_wanted` picks by their hashes.
    pub fn of(analysis: &'a Analysis, is_wanted: impl Fn(u64) -> bool) -> Solution<'a> {
        let count = analysis.needs.iter().map(|needs| needs.each.len()).sum();
        let mut is_shared = FxHashMap::with_capacity_and_hasher(count, Default::default());
        for (hash, _) in all_terms(analysis).flat_map(|term| &term.1.constants) {
            is_shared
                .entry(*hash)
                .and_modify(|is_shared| *is_shared = true)
                .or_insert_with(|| is_wanted(*hash));
        }
        let key = |term: Located| {
            let mut hasher = fingerprint::hasher();
            Arc::as_ptr(&term.1.typing).hash(&mut hasher);
            term.1
                .constants
                .iter()
                .for_each(|(hash, _)| is_shared[hash].then_some(hash).hash(&mut hasher));
            hasher.finish()
        };
        let mut places = FxHashMap::default();
        let mut demands: Vec<Demand> = Vec::new();
        let mut alike = FxHashMap::<_, usize>::default();
        for term in all_terms(analysis) {
            let at = *places.entry(key(term)).or_insert(demands.len());
            if at == demands.len() {
                demands.push(Demand { first: term, count: 0, conflict: None });
            }
            demands[at].count += 1;
        }
        for demand in &demands {
            *alike.entry(Arc::as_ptr(&demand.first.1.typing)).or_default() += demand.count;
        }
        let mut order: Vec<usize> = (0..demands.len()).collect();
        order.sort_by_cached_key(|&at| {
            std::cmp::Reverse(alike[&Arc::as_ptr(&demands[at].first.1.typing)])
        });
        let mut solution = Solution {
            analysis,
            solver: Solver::new(&analysis.names.semantics.ontology),
            known: FxHashMap::default(),
            constants: Vec::new(),
            atoms: Vec::new(),
            conflicts: Vec::new(),
        };
        // Atoms come first, so that a constant at two types is not mistaken for a fault of theirs.
        let mut variables = vec![Vec::new(); demands.len()];
        for &at in &order {
            solution.meet_atoms(&mut demands[at], &mut variables[at]);
        }
        for &at in &order {
            solution.meet_constants(&mut demands[at], &mut variables[at], &is_shared);
        }
        if demands.iter().any(|demand| demand.conflict.is_some()) {
            let conflict = |term| {
                demands[places[&key(term)]]
                    .conflict
                    .clone()
                    .map(|(name, at, of)| (term, name, at, of))
            };
            solution.conflicts = all_terms(analysis).filter_map(conflict).collect();
        }
        solution.guess();
        solution
    }

    fn type_of(&mut self, name: Name) -> Type {
        let new = || {
            match name {
                Name::Atom(key) => self.atoms.push(key),
                Name::Constant(hash) => self.constants.push(hash),
            }
            (self.solver.fresh(), None)
        };
        self.known.entry(name).or_insert_with(new).0.clone()
    }

    fn note_place(&mut self, name: Name, place: Place) {
        self.known.entry(name).and_modify(|(_, first)| *first = first.or(Some(place)));
    }

    fn meet_atoms(&mut self, demand: &mut Demand, variables: &mut Vec<Type>) {
        let term = demand.first;
        let atoms = &term.1.typing.atoms;
        let pair = |(key, of): &(AtomKey, Type)| {
            (self.solver.instance(of, variables), self.type_of(Name::Atom(*key)))
        };
        let mut pairs: Vec<(Type, Type)> = atoms.iter().map(pair).collect();
        match self.solver.unify_all(&pairs) {
            Err(at) => {
                demand.conflict = Some((Name::Atom(atoms[at].0), None, pairs.swap_remove(at).0))
            }
            Ok(()) => {
                for (key, _) in atoms.iter().filter(|(_, of)| !matches!(of, Type::Variable(_))) {
                    self.note_place(Name::Atom(*key), term.place(term.1.term));
                }
            }
        }
    }

    fn meet_constants(
        &mut self,
        demand: &mut Demand,
        variables: &mut Vec<Type>,
        is_shared: &FxHashMap<u64, bool>,
    ) {
        let term = demand.first;
        for (at, (&(hash, span), of)) in
            term.1.constants.iter().zip(&term.1.typing.constants).enumerate()
        {
            if !is_shared[&hash] || demand.conflict.is_some() {
                continue;
            }
            let name = Name::Constant(hash);
            let pair = (self.solver.instance(of, variables), self.type_of(name));
            if self.solver.unify_all(std::slice::from_ref(&pair)).is_err() {
                demand.conflict = Some((name, Some(at), pair.0));
            }
            self.note_place(name, term.place(span));
        }
    }

    /// Settles what is still open, in the likeliest way: an atom is alike whatever its features.
    fn guess(&mut self) {
        let mut firsts = FxHashMap::default();
        for key in &self.atoms {
            let own = self.known[&Name::Atom(*key)].0.clone();
            let first = firsts.entry(key.atom).or_insert(own.clone()).clone();
            let _ = self.solver.unify_all(&[(first, own)]);
        }
        for key in &self.atoms {
            guess_atom(self.analysis, &mut self.solver, *key, &self.known[&Name::Atom(*key)].0);
        }
    }

    pub fn atom(&self, key: AtomKey) -> Option<Type> {
        Some(self.solver.resolved(&self.known.get(&Name::Atom(key))?.0))
    }

    pub fn constant(&self, hash: u64) -> Option<Type> {
        Some(self.solver.resolved(&self.known.get(&Name::Constant(hash))?.0))
    }

    /// Each constant as it is first written, with its type.
    pub fn constants(&self) -> impl Iterator<Item = (&'a str, String)> {
        self.constants.iter().filter_map(|&hash| {
            let (of, place) = &self.known[&Name::Constant(hash)];
            Some((
                self.analysis.text((*place)?),
                self.solver.ontology.print(&self.solver.resolved(of)),
            ))
        })
    }

    fn diagnostic(
        &self,
        (term, name, constant, asked): &(Located, Name, Option<usize>, Type),
    ) -> Diagnostic {
        let (known, first) = &self.known[name];
        let [asked, known] = [asked, known].map(|of| self.solver.resolved(of));
        let [asked, known] =
            self.solver.ontology.print_together([&asked, &known]).map(|text| abridged(&text));
        let place = term.place(constant.map_or(term.1.term, |at| term.1.constants[at].1));
        let mut found = match name {
            Name::Atom(key) => {
                let atom = self.analysis.grammar.signature.atom(key.atom);
                let message = format!(
                    "this term needs `{atom}` to mean `{asked}`, and others need it to mean `{known}`"
                );
                Diagnostic::new(Code::IllTypedTerm, place, message)
                    .hint()
                    .help(format!("say which is meant, as in `denotes {atom} = {known}`"))
            }
            Name::Constant(_) => {
                let message = format!(
                    "`{}` has the type `{asked}` here, and `{known}` elsewhere",
                    self.analysis.text(place)
                );
                Diagnostic::new(Code::IllTypedTerm, place, message)
                    .help("give it the same arguments, or use another constant")
            }
        };
        if let Some(first) = first {
            found = found.related(*first, format!("here it is `{known}`"));
        }
        if self.analysis.names.semantics.declares_types() { found } else { found.hint() }
    }
}

/// The diagnostics for the terms that conflict with others.
pub fn check(analysis: &Analysis) -> Vec<Diagnostic> {
    let solution = Solution::of(analysis, |_| false);
    // Where constants must be declared, one that is not has its warning already.
    let is_told =
        |name: &Name| matches!(name, Name::Constant(_)) && analysis.names.semantics.lists_constants;
    let conflicts =
        solution.conflicts.iter().filter(|(term, name, ..)| !term.1.is_allowed && !is_told(name));
    conflicts.map(|conflict| solution.diagnostic(conflict)).collect()
}

/// The fix that adds `lines` below the last `constant`, or else above the first entry.
fn declaring(analysis: &Analysis, title: String, lines: &[String]) -> Fix {
    let last = |(number, file): (usize, &File)| {
        Some((
            number,
            file.tree.constants().last().map(|(offset, each)| each.span.shifted(offset))?,
        ))
    };
    let (file, after) = analysis.files.iter().enumerate().find_map(last).unzip();
    let tree = &analysis.files[file.unwrap_or(0)].tree;
    let text = lines.join(tree.newline());
    let mut declarations = tree.statements.iter().filter(|each| each.body.is_declaration());
    let edit = match after.or(declarations.next_back().map(|each| each.span)) {
        Some(span) => tree.line_after(span, &text),
        None => tree.setting(&text),
    };
    Fix::of_edits(title, file.unwrap_or(0), vec![edit])
}

/// The fix that declares every constant that is not, with the type that the terms give it.
pub fn declaring_all(analysis: &Analysis) -> Option<Fix> {
    declaring_all_of(analysis, &Solution::of(analysis, |_| true))
}

fn declaring_all_of(analysis: &Analysis, solution: &Solution) -> Option<Fix> {
    let mut constants: Vec<(&str, String)> = solution.constants().collect();
    constants.sort_by(|a, b| (a.1.len(), &a.1, a.0).cmp(&(b.1.len(), &b.1, b.0)));
    let mut lines = Vec::new();
    for group in constants.chunk_by(|a, b| a.1 == b.1) {
        let widest = group.iter().map(|(name, _)| name.len() + 2).max().unwrap_or(1);
        for names in group.chunks((WIDTH.saturating_sub(group[0].1.len() + 12) / widest).max(1)) {
            let listed: Vec<&str> = names.iter().map(|(name, _)| *name).collect();
            lines.push(format!("constant {} : {}", listed.join(", "), group[0].1));
        }
    }
    let title = format!("declare all {} constants, with their inferred types", constants.len());
    (constants.len() > 1).then(|| declaring(analysis, title, &lines))
}

/// Gives each `unknown-constant` the fix that declares it, and the first also the one for all.
pub fn offer_declarations(analysis: &mut Analysis) {
    let mut diagnostics = std::mem::take(&mut analysis.diagnostics);
    let mut unknown = diagnostics
        .iter_mut()
        .filter(|found| found.code == Code::UnknownConstant)
        .take(DECLARED)
        .peekable();
    if unknown.peek().is_some() {
        let solution = Solution::of(analysis, |_| true);
        let mut all = declaring_all_of(analysis, &solution);
        for found in unknown {
            let name = analysis.text(found.place);
            if let Some(of) = solution.constant(fingerprint(constant_name(name))) {
                let line = format!("constant {name} : {}", solution.solver.ontology.print(&of));
                found.fixes.push(declaring(
                    analysis,
                    format!("declare `{}`", abridged(&line)),
                    &[line],
                ));
            }
            found.fixes.extend(all.take());
        }
    }
    analysis.diagnostics = diagnostics;
}
