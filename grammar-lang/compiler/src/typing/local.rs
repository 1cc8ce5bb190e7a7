//! Checking one term against the declared types.

use crate::analysis::Analysis;
use crate::declarations::semantics::Semantics;
use crate::terms::needs::{AtomKey, Typing};
use cgc_core::internal::category::{Cat, Categories, Node};
use cgc_core::internal::meaning::infer::{Clash, Solver};
use cgc_core::internal::meaning::types::Type;
use cgc_core::internal::meaning::{Parsed, Term, is_number};

/// What a term belongs to, and so which type it must have.
#[derive(Clone)]
pub enum Role {
    /// An entry of this category.
    Category(Cat),
    /// A rule, as the functor from its input to its output.
    Rule(Cat),
    /// An entry whose cells have terms of the type `cells`. Those see the `inner` part of its category.
    Stem {
        cat: Cat,
        inner: Cat,
        cells: Type,
    },
    /// The term of such a cell: the category that it sees, and its type.
    Cell(Cat, Type),
    /// The meaning of a test with this category. An atom without a declared type may mean anything,
    /// as a question and a statement do.
    Meaning(Cat),
    Any,
}

/// The variables of one term's check.
pub struct Context<'a> {
    cats: &'a Categories,
    semantics: &'a Semantics,
    pub solver: Solver<'a>,
    /// The atoms without a declared type.
    pub atoms: Vec<(AtomKey, Type)>,
    categories: Vec<(u32, Type)>,
    /// The constants without one, each at its first occurrence.
    pub constants: Vec<(Term, Type)>,
    /// The constant that each placeholder stands for, where that is declared.
    pub fillers: Vec<(&'a str, &'a str)>,
    /// If it is to be kept: the type of each part.
    pub parts: Option<Vec<(Term, Type)>>,
}

fn shared<K: PartialEq>(known: &mut Vec<(K, Type)>, key: K, solver: &mut Solver) -> Type {
    if let Some((_, of)) = known.iter().find(|(own, _)| *own == key) {
        return of.clone();
    }
    let fresh = solver.fresh();
    known.push((key, fresh.clone()));
    fresh
}

impl<'a> Context<'a> {
    pub fn new(analysis: &'a Analysis) -> Context<'a> {
        Context::with_cats(analysis, &analysis.grammar.cats)
    }

    /// For the categories of a table that has grown from the grammar's.
    pub fn with_cats(analysis: &'a Analysis, cats: &'a Categories) -> Context<'a> {
        let semantics = &analysis.names.semantics;
        Context {
            cats,
            semantics,
            solver: Solver::new(&semantics.ontology),
            atoms: Vec::new(),
            categories: Vec::new(),
            constants: Vec::new(),
            fillers: Vec::new(),
            parts: None,
        }
    }

    /// The type of the meanings of `cat`. A term is written as if each `$` were empty.
    pub fn type_of(&mut self, cat: Cat) -> Type {
        match self.cats.node(cat) {
            Node::Atom(atom, _) => {
                match (self.semantics.denotations.get(&atom), AtomKey::of(self.cats, cat)) {
                    (Some(declared), _) => self.solver.instance(declared, &mut Vec::new()),
                    (None, Some(key)) => shared(&mut self.atoms, key, &mut self.solver),
                    (None, None) => unreachable!("an atom has a key"),
                }
            }
            Node::Var(var) => shared(&mut self.categories, var, &mut self.solver),
            Node::Fun(f) if self.cats.stack(f).is_some() => self.type_of(f.result),
            Node::Fun(f) => self.type_of(f.arg).to(self.type_of(f.result)),
            Node::Product(first, second) => self.type_of(first).with(self.type_of(second)),
            Node::Coordinator(_) => {
                let conjunct = self.solver.fresh();
                conjunct.clone().to(conjunct.clone().to(conjunct))
            }
            Node::Marked(_, inner) => self.type_of(inner),
            Node::Hole(_) => self.solver.fresh(),
        }
    }

    /// The type for `role`. If `is_lenient`, a result without a declared type is free of the arguments.
    pub fn expected(&mut self, role: &Role, is_lenient: bool) -> Type {
        match *role {
            Role::Category(cat) if is_lenient => {
                let arguments: Vec<_> =
                    self.cats.spine(cat).filter(|&f| self.cats.stack(f).is_none()).collect();
                let result = self.solver.fresh();
                arguments.into_iter().rev().fold(result, |result, f| self.type_of(f.arg).to(result))
            }
            Role::Category(cat) | Role::Rule(cat) => self.type_of(cat),
            Role::Stem { cat, inner, ref cells } => {
                let [stem, _] = self.sides_of_cells(inner, cells);
                let outer: Vec<_> = self
                    .cats
                    .spine(cat)
                    .take(self.cats.spine(cat).count() - self.cats.spine(inner).count())
                    .collect();
                let cats = self.cats;
                outer
                    .into_iter()
                    .rev()
                    .filter(|&f| cats.stack(f).is_none())
                    .fold(stem, |result, f| self.type_of(f.arg).to(result))
            }
            Role::Cell(cat, ref cells) => {
                let [stem, result] = self.sides_of_cells(cat, cells);
                stem.to(result)
            }
            Role::Meaning(cat) => {
                let expected = self.type_of(cat);
                self.atoms.clear();
                expected
            }
            Role::Any => self.solver.fresh(),
        }
    }

    /// What the terms of the type `cells` take, and what they give for `cat`.
    fn sides_of_cells(&mut self, cat: Cat, cells: &Type) -> [Type; 2] {
        let Type::Function(sides) = self.solver.instance(cells, &mut Vec::new()) else {
            unreachable!("a cell's term is a function")
        };
        let pair = (sides[1].clone(), self.type_of(cat));
        let unified = self.solver.unify_all(&[pair]);
        debug_assert!(unified.is_ok(), "the cells were checked with this category");
        (*sides).clone()
    }

    /// Whether `term` takes more arguments than its category, whose result has no declared type. The
    /// `what` of a semantic parser does: it makes a set of a sentence.
    pub fn may_be_lenient(&self, role: &Role, term: &Term) -> bool {
        let Role::Category(cat) = *role else { return false };
        let is_open = |atom| !self.semantics.denotations.contains_key(&atom);
        term.lambdas() > self.cats.spine(cat).count()
            && self.cats.as_atom(self.cats.target(cat)).is_some_and(is_open)
    }

    pub fn check(&mut self, term: &Term, expected: &Type) -> Result<(), Box<Clash>> {
        let Context { solver, semantics, constants, fillers, parts, .. } = self;
        let mut constant = |solver: &mut Solver, name: &str, at: &Term| {
            let filler = fillers.iter().find(|(placeholder, _)| *placeholder == name);
            if let Some(declared) = solver.declared(filler.map_or(name, |(_, filler)| filler)) {
                return declared;
            }
            match name {
                "$word" | "$stem" | "$lemma" => solver.fresh(),
                _ if name.starts_with('?') => solver.fresh(),
                "true" | "false" if semantics.lists_constants => Type::Truth,
                _ if semantics.lists_constants && is_number(name) => Type::THING,
                _ if is_number(name) || matches!(name, "true" | "false") => solver.fresh(),
                _ => shared(constants, at.clone(), solver),
            }
        };
        let mut visit = |part: &Term, of: &Type| {
            if let Some(parts) = parts {
                parts.push((part.clone(), of.clone()));
            }
        };
        solver.check(term, expected, &mut constant, &mut visit)
    }

    /// Checks `parsed` for its `role`, in a context that `prepare` may add to. Gives that and the type.
    pub fn checked(
        analysis: &'a Analysis,
        parsed: &Parsed,
        role: &Role,
        prepare: impl Fn(&mut Context<'a>),
    ) -> (Context<'a>, Type, Result<(), Box<Clash>>) {
        // A flat term takes no arguments, whatever its category.
        let role = if analysis.grammar.is_flat() { &Role::Any } else { role };
        let attempt = |is_lenient| {
            let mut context = Context::new(analysis);
            prepare(&mut context);
            let expected = context.expected(role, is_lenient);
            let outcome = context.check(&parsed.term, &expected);
            (context, expected, outcome)
        };
        let strict = attempt(false);
        if strict.2.is_err() && strict.0.may_be_lenient(role, &parsed.term) {
            attempt(true)
        } else {
            strict
        }
    }

    /// `types` as they are now, with their variables numbered from 0.
    pub fn schemes<'t>(&self, types: impl Iterator<Item = &'t Type>) -> Vec<Type> {
        let mut seen = Vec::new();
        let mut renumber = |var| {
            if !seen.contains(&var) {
                seen.push(var);
            }
            Type::Variable(seen.iter().take_while(|&&known| known != var).count() as u32)
        };
        types.map(|of| self.solver.resolved(of).substituted(&mut renumber)).collect()
    }

    /// What the term that has been checked asks of the rest of the grammar.
    pub fn typing(&self) -> Typing {
        let atoms = self.atoms.iter().map(|(_, of)| of);
        let mut types = self.schemes(atoms.chain(self.constants.iter().map(|(_, of)| of)));
        let constants = types.split_off(self.atoms.len());
        Typing { atoms: self.atoms.iter().map(|(key, _)| *key).zip(types).collect(), constants }
    }

    /// Gives the atoms that are still open their usual types, which read better than variables.
    pub fn guess_atoms(&mut self, analysis: &Analysis) {
        for (key, of) in &self.atoms {
            guess_atom(analysis, &mut self.solver, *key, of);
        }
    }
}

/// Makes `of` the type of truth values if the atom is that of sentences, and else of things, if it is open.
pub fn guess_atom(analysis: &Analysis, solver: &mut Solver, key: AtomKey, of: &Type) {
    let grammar = &analysis.grammar;
    let is_sentence = grammar
        .settings
        .starts
        .first()
        .is_some_and(|&start| grammar.cats.as_atom(start) == Some(key.atom));
    // An atom that has a type already keeps it.
    let _ = solver.unify_all(&[(of.clone(), if is_sentence { Type::Truth } else { Type::THING })]);
}
