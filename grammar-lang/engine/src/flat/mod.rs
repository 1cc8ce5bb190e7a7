//! The flat meaning of a derivation: the predications of its words, with their indices shared.
//!
//! Charts forget which index is which, as that never decides a parse. It is worked out afterwards,
//! from the term that says what applies to what. Each word in that term has its category as its type,
//! and inferring the types of the applications merges the atoms that meet, with all their features.
//!
//! A coordinator's term has a shared subject twice. Both copies are one word with one category, so
//! "the teacher sings and laughs" has one teacher.
//!
//! The derivation is known to be sound, so nothing fails here. Values can still differ where a
//! [`distributed`] feature has been overwritten. Each side then keeps its own.

pub mod distributed;

use crate::proof::Proof;
use crate::search::Search;
use crate::span::EdgeId;
use cgc_core::internal::category::{Cat, FeatureId, Node, Value, ValueId, ValueSet};
use cgc_core::internal::grammar::Signature;
use cgc_core::internal::meaning::flat::{Slot, UNSETTLED, atoms, block, statement};
use cgc_core::internal::meaning::{Form, Op, Term, normalise};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::sync::Arc;

/// The constant that stands for a word in a composed term.
pub fn word_name(edge: EdgeId) -> String {
    edge.0.to_string()
}

/// The constant that stands for one use of a type change.
pub fn rule_name(rule: usize, step: &Proof) -> String {
    format!("r{rule}@{:p}", step)
}

/// A place in [`Solver::cells`].
type Id = usize;

/// A type, or the value of a feature.
#[derive(Clone)]
enum Cell {
    Unknown,
    Same(Id),
    Atom(SmallVec<[(FeatureId, Id); 4]>),
    Function(Id, Id),
    Pair(Id, Id),
    Values(ValueSet),
}

/// One use of an entry or a rule.
struct Instance {
    term: Term,
    /// The atoms that its slots count.
    atoms: Vec<Id>,
    /// The slots that share a distributed feature with its target, and what that has come to.
    distributed: Vec<(Slot, Option<ValueId>)>,
}

struct Solver<'a, 'g> {
    search: &'a mut Search<'g>,
    cells: Vec<Cell>,
    /// The type of each constant of the composed term.
    types: FxHashMap<Arc<str>, Id>,
    instances: Vec<Instance>,
    scope: Vec<(u32, Id)>,
}

/// `composed` has the number of an edge for each word. There is no meaning if a term does not reduce.
pub fn solve(search: &mut Search, composed: &Term) -> Option<Term> {
    let mut solver = Solver {
        search,
        cells: Vec::new(),
        types: FxHashMap::default(),
        instances: Vec::new(),
        scope: Vec::new(),
    };
    solver.infer(composed);
    solver.meaning()
}

impl Solver<'_, '_> {
    fn add(&mut self, cell: Cell) -> Id {
        self.cells.push(cell);
        self.cells.len() - 1
    }

    fn find(&self, mut id: Id) -> Id {
        while let Cell::Same(next) = self.cells[id] {
            id = next;
        }
        id
    }

    fn merge(&mut self, first: Id, second: Id) {
        let [first, second] = [first, second].map(|id| self.find(id));
        if first == second {
            return;
        }
        // The two are linked before their parts, so that a circular type ends.
        let old = std::mem::replace(&mut self.cells[first], Cell::Same(second));
        match (old, self.cells[second].clone()) {
            (Cell::Unknown, _) => {}
            (old, Cell::Unknown) => self.cells[second] = old,
            (Cell::Function(a, b), Cell::Function(c, d)) | (Cell::Pair(a, b), Cell::Pair(c, d)) => {
                self.merge(a, c);
                self.merge(b, d);
            }
            (Cell::Atom(features), Cell::Atom(_)) => {
                for (feature, value) in features {
                    let theirs = self.feature(second, feature);
                    self.merge(value, theirs);
                }
            }
            (Cell::Values(a), Cell::Values(b)) if !a.intersection(&b).values().is_empty() => {
                self.cells[second] = Cell::Values(a.intersection(&b));
            }
            (old, _) => self.cells[first] = old,
        }
    }

    /// The value of `feature` on an atom, which is new if it has stated none.
    fn feature(&mut self, atom: Id, feature: FeatureId) -> Id {
        let atom = self.find(atom);
        let fresh = self.cells.len();
        if matches!(self.cells[atom], Cell::Unknown) {
            self.cells[atom] = Cell::Atom(SmallVec::new());
        }
        if let Cell::Atom(features) = &mut self.cells[atom] {
            match features.iter().find(|(own, _)| *own == feature) {
                Some(&(_, value)) => return value,
                None => features.push((feature, fresh)),
            }
        }
        self.add(Cell::Unknown)
    }

    /// The type of `cat` with each `$` empty. Its variables are the cells from `base` on.
    fn type_of(&mut self, cat: Cat, base: Id, atoms: &mut Vec<Id>) -> Id {
        let cell = match self.search.cats.node(cat) {
            Node::Var(var) => return base + var as usize,
            Node::Marked(_, inner) => return self.type_of(inner, base, atoms),
            Node::Fun(f) if self.search.cats.stack(f).is_some() => {
                return self.type_of(f.result, base, atoms);
            }
            Node::Fun(f) => {
                let result = self.type_of(f.result, base, atoms);
                Cell::Function(self.type_of(f.arg, base, atoms), result)
            }
            Node::Product(first, second) => {
                Cell::Pair(self.type_of(first, base, atoms), self.type_of(second, base, atoms))
            }
            Node::Atom(..) => {
                let mut features = SmallVec::new();
                for at in 0..self.search.cats.features_of(cat).len() {
                    let (feature, value) = self.search.cats.features_of(cat)[at];
                    features.push((feature, self.value(value, base)));
                }
                atoms.push(self.cells.len());
                Cell::Atom(features)
            }
            Node::Coordinator(_) | Node::Hole(_) => Cell::Unknown,
        };
        self.add(cell)
    }

    fn value(&mut self, value: Value, base: Id) -> Id {
        let id =
            value.variable().map_or_else(|| self.add(Cell::Unknown), |var| base + var as usize);
        if let Some(values) = self.search.cats.allowed(value) {
            self.cells[id] = Cell::Values(values);
        }
        id
    }

    fn instance(&mut self, name: &str, cat: Cat, term: Term) -> Id {
        let base = self.cells.len();
        self.cells.resize(base + self.search.cats.variables(cat) as usize, Cell::Unknown);
        let mut atoms = Vec::new();
        let of = self.type_of(cat, base, &mut atoms);
        let term = statement(term, &self.search.grammar.signature);
        self.instances.push(Instance { term, atoms, distributed: self.distributed(name, cat) });
        of
    }

    fn distributed(&self, name: &str, cat: Cat) -> Vec<(Slot, Option<ValueId>)> {
        let Search { cats, grammar, terms, .. } = &*self.search;
        let mut slots = Vec::new();
        for &feature in &grammar.settings.ccg.modal.distributed {
            let value = terms.distributed.get(&(name.into(), feature)).copied();
            let on = |part| distributed::value_on(cats, cat, part, feature);
            let sharing = atoms(cats, cat).into_iter().enumerate();
            let sharing = sharing.filter(|&(_, part)| on(part) == on(cat));
            slots.extend(sharing.map(|(atom, _)| (Slot { atom, feature }, value)));
        }
        slots
    }

    /// A coordinator says its term of the whole and of the two conjuncts, each with an index of its own.
    fn coordinator(&mut self, term: Term) -> Id {
        let atoms: Vec<Id> = (0..3).map(|_| self.add(Cell::Unknown)).collect();
        let rest = self.add(Cell::Function(atoms[2], atoms[0]));
        let of = self.add(Cell::Function(atoms[1], rest));
        let term = of_conjuncts(term, &self.search.grammar.signature);
        self.instances.push(Instance { term, atoms, distributed: Vec::new() });
        of
    }

    fn constant(&mut self, name: &str) -> Id {
        let search = &mut *self.search;
        if let Some(edge) = name.parse().ok().and_then(|at: usize| search.lattice.edges.get(at)) {
            let cat = edge.entry.cat;
            let term = search.terms.of_entry(&search.cats, search.lattice.word(edge), &edge.entry);
            let is_coordinator = search.cats.is_coordinator(cat);
            return if is_coordinator {
                self.coordinator(term)
            } else {
                self.instance(name, cat, term)
            };
        }
        let rule = name.strip_prefix('r').and_then(|rest| rest.split('@').next()?.parse().ok());
        let Some(change) = rule.map(|at: usize| &search.grammar.settings.ccg.changes[at]) else {
            return self.add(Cell::Unknown);
        };
        let functor = change.functor;
        let term = change.meaning.as_ref().map(|text| search.terms.read(text));
        self.instance(name, functor, term.unwrap_or_else(|| Term::constant("true")))
    }

    fn infer(&mut self, term: &Term) -> Id {
        match term.form() {
            Form::Var(var) => match self.scope.iter().rfind(|(own, _)| own == var) {
                Some(&(_, of)) => of,
                None => self.add(Cell::Unknown),
            },
            Form::Const(name) | Form::Conjunction(name) => {
                let of = self.types.get(name).copied().unwrap_or_else(|| self.constant(name));
                self.types.insert(name.clone(), of);
                of
            }
            Form::Lam(var, body) => {
                let argument = self.add(Cell::Unknown);
                self.scope.push((*var, argument));
                let result = self.infer(body);
                self.scope.pop();
                self.add(Cell::Function(argument, result))
            }
            Form::App(function, argument) => {
                let function = self.infer(function);
                let argument = self.infer(argument);
                let result = self.add(Cell::Unknown);
                let wanted = self.add(Cell::Function(argument, result));
                self.merge(wanted, function);
                result
            }
            Form::Op(op) => {
                let [first, second] = [(); 2].map(|()| self.add(Cell::Unknown));
                let pair = self.add(Cell::Pair(first, second));
                let cell = match op {
                    Op::First => Cell::Function(pair, first),
                    Op::Second => Cell::Function(pair, second),
                    _ => Cell::Function(first, self.add(Cell::Function(second, pair))),
                };
                self.add(cell)
            }
        }
    }

    fn only_value(&self, cell: Id) -> Option<ValueId> {
        let Cell::Values(set) = &self.cells[cell] else { return None };
        if let [only] = set.values() { Some(*only) } else { None }
    }

    fn meaning(mut self) -> Option<Term> {
        let grammar = self.search.grammar.clone();
        let signature = &grammar.signature;
        // The variable of each index, and of each `exists` of an instance.
        let mut numbers = FxHashMap::<(usize, Id), u32>::default();
        let mut conjuncts = Vec::new();
        let is_like_openccg = self.search.grammar.settings.ccg.modal.is_like_openccg;
        for (use_number, instance) in (1..).zip(std::mem::take(&mut self.instances)) {
            let term = normalise(&instance.term).ok()?;
            let mut locals = Vec::new();
            let mut own = Vec::new();
            term.gather_conjuncts(&mut locals, &mut own);
            for conjunct in own {
                let mut keys = Vec::new();
                let mut is_settled = true;
                let mut number = |key| {
                    if !numbers.contains_key(&key) && !keys.contains(&key) {
                        keys.push(key);
                    }
                    let new = numbers.len() + keys.iter().take_while(|own| **own != key).count();
                    Term::var(FIRST_INDEX + numbers.get(&key).copied().unwrap_or(new as u32))
                };
                let filled = conjunct.rewrite(&mut |part| match part.form() {
                    Form::Var(var) if locals.contains(var) => {
                        Some(number((use_number, *var as Id)))
                    }
                    Form::Const(name) => {
                        let slot = Slot::named(name, signature)?;
                        let cell = self.feature(*instance.atoms.get(slot.atom)?, slot.feature);
                        let cell = self.find(cell);
                        if signature.feature(slot.feature).is_index() {
                            return Some(number((0, cell)));
                        }
                        let spread = instance.distributed.iter().find(|(own, _)| *own == slot);
                        let value = spread.map_or_else(|| self.only_value(cell), |own| own.1);
                        is_settled &= value.is_some() || is_like_openccg;
                        let name = value.map(|value| signature.value(slot.feature, value));
                        Some(Term::constant(name.unwrap_or(UNSETTLED)))
                    }
                    _ => None,
                });
                // A feature that has got no value says nothing.
                if is_settled {
                    for key in keys {
                        numbers.insert(key, numbers.len() as u32);
                    }
                    conjuncts.push(filled);
                }
            }
        }
        let mut seen = FxHashSet::default();
        conjuncts.retain(|conjunct| seen.insert(conjunct.key()));
        if is_like_openccg && has_two_predicates(&conjuncts) {
            return None;
        }
        Some(block(FIRST_INDEX..FIRST_INDEX + numbers.len() as u32, conjuncts))
    }
}

/// The indices are numbered above any variable inside a predication.
const FIRST_INDEX: u32 = 100_000;

/// A coordinator's `term` applied to the slots of the whole and of the two conjuncts.
pub fn of_conjuncts(term: Term, signature: &Signature) -> Term {
    let slots = signature.main_index().into_iter().flat_map(|feature| {
        (0..3).map(move |atom| Term::constant(&Slot { atom, feature }.name(signature)))
    });
    // A coordinator's word would otherwise hand the third slot on to the other two.
    let term = if let Form::Conjunction(word) = term.form() { Term::constant(word) } else { term };
    if term == Term::constant("true") { term } else { slots.fold(term, Term::app) }
}

/// OpenCCG refuses a form in which one index has two predicates.
fn has_two_predicates(conjuncts: &[Term]) -> bool {
    let mut described = FxHashSet::default();
    conjuncts.iter().any(|conjunct| match conjunct.form() {
        Form::App(head, index) if matches!(head.form(), Form::Const(_)) => {
            matches!(index.form(), Form::Var(var) if !described.insert(*var))
        }
        _ => false,
    })
}
