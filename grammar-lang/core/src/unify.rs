//! Unification of categories.

use crate::category::{Cat, Categories, FeatureList, Mode, Node, Value, has};
use smallvec::SmallVec;

/// A category whose variables are numbered from `base`, which keeps two categories' variables apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scoped {
    pub cat: Cat,
    pub base: u32,
}

impl Scoped {
    /// A part of this category, in the same scope.
    pub fn part(self, cat: Cat) -> Scoped {
        Scoped { cat, base: self.base }
    }
}

/// How the features of a wanted category are held against those of a given one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Matching {
    /// A feature left out matches anything.
    #[default]
    Unification,
    /// The given category must state every value that the wanted one states.
    Inclusion,
}

#[derive(Clone, Copy)]
enum Binding {
    Free,
    Category(Scoped),
    Feature(Value),
}

/// A pair that could not be decided because one side is a hole.
#[derive(Clone, Copy)]
pub struct Deferred {
    pub wanted: Scoped,
    pub given: Scoped,
}

/// Gives the free variables of a result their numbers, in order of appearance.
pub type Numbering = SmallVec<[u32; 8]>;

/// The bindings of one unification. After a failure they are meaningless.
#[derive(Clone, Default)]
pub struct Unifier {
    matching: Matching,
    bindings: SmallVec<[Binding; 8]>,
    filled: Vec<(u32, Scoped)>,
    pub deferred: Vec<Deferred>,
}

impl Unifier {
    pub fn new(matching: Matching) -> Unifier {
        Unifier { matching, ..Unifier::default() }
    }

    /// Brings `cat` in with fresh variables.
    pub fn scope(&mut self, cats: &Categories, cat: Cat) -> Scoped {
        let base = self.bindings.len();
        self.bindings.resize(base + cats.variables(cat) as usize, Binding::Free);
        Scoped { cat, base: base as u32 }
    }

    /// Chooses what a hole stands for.
    pub fn fill(&mut self, hole: u32, content: Scoped) {
        self.filled.push((hole, content));
    }

    /// Follows bindings and filled holes until the top of `term` is known.
    pub fn follow(&self, cats: &Categories, mut term: Scoped) -> Scoped {
        loop {
            term = match cats.node(term.cat) {
                Node::Var(var) => match self.bindings[(term.base + var) as usize] {
                    Binding::Category(bound) => bound,
                    _ => return term,
                },
                Node::Hole(hole) => match self.filled.iter().find(|(filled, _)| *filled == hole) {
                    Some(&(_, content)) => content,
                    None => return term,
                },
                _ => return term,
            };
        }
    }

    pub fn unify(&mut self, cats: &Categories, wanted: Scoped, given: Scoped) -> bool {
        let (wanted, given) = (self.follow(cats, wanted), self.follow(cats, given));
        let either = |flags| cats.has(wanted.cat, flags) || cats.has(given.cat, flags);
        if !either(has::VARIABLE | has::HOLE) {
            if cats.shape(wanted.cat) != cats.shape(given.cat) {
                return false;
            }
            if !either(has::FEATURES | has::MODE) {
                return true;
            }
        }
        match (cats.node(wanted.cat), cats.node(given.cat)) {
            (Node::Coordinator, _) | (_, Node::Coordinator) => false,
            (Node::Var(a), Node::Var(b)) if wanted.base + a == given.base + b => true,
            (Node::Var(var), _) => self.bind(cats, wanted.base + var, given),
            (_, Node::Var(var)) => self.bind(cats, given.base + var, wanted),
            (Node::Hole(_), _) | (_, Node::Hole(_)) => {
                self.deferred.push(Deferred { wanted, given });
                true
            }
            (Node::Atom(_, a), Node::Atom(_, b)) => {
                cats.features(a).iter().all(|&(feature, value)| {
                    match cats.features(b).iter().find(|(other, _)| *other == feature) {
                        Some(&(_, other)) => {
                            self.unify_values(self.value(value, wanted), self.value(other, given))
                        }
                        None => {
                            self.matching == Matching::Unification
                                || matches!(self.value(value, wanted), Value::Var(_))
                        }
                    }
                })
            }
            (Node::Fun(a), Node::Fun(b)) => {
                let modes_fit = a.mode == b.mode || a.mode == Mode::ANY || b.mode == Mode::ANY;
                a.side == b.side
                    && (modes_fit || self.matching == Matching::Unification)
                    && self.unify(cats, wanted.part(a.result), given.part(b.result))
                    && self.unify(cats, wanted.part(a.arg), given.part(b.arg))
            }
            (Node::Product(a, b), Node::Product(c, d)) => {
                self.unify(cats, wanted.part(a), given.part(c))
                    && self.unify(cats, wanted.part(b), given.part(d))
            }
            _ => false,
        }
    }

    fn bind(&mut self, cats: &Categories, var: u32, term: Scoped) -> bool {
        let fits = !self.occurs(cats, var, term, &mut Vec::new());
        self.bindings[var as usize] = Binding::Category(term);
        fits
    }

    fn occurs(&self, cats: &Categories, var: u32, term: Scoped, seen: &mut Vec<Scoped>) -> bool {
        let followed = self.follow(cats, term);
        // Looking at each binding once keeps chains of doubling variables from taking exponential time.
        if followed != term {
            if seen.contains(&followed) {
                return false;
            }
            seen.push(followed);
        }
        match (cats.node(followed.cat), cats.parts(followed.cat)) {
            (Node::Var(other), _) => followed.base + other == var,
            (_, Some((a, b))) if cats.has(followed.cat, has::VARIABLE) => {
                self.occurs(cats, var, followed.part(a), seen)
                    || self.occurs(cats, var, followed.part(b), seen)
            }
            _ => false,
        }
    }

    fn value(&self, value: Value, scope: Scoped) -> Value {
        let Value::Var(var) = value else { return value };
        let mut var = scope.base + var;
        loop {
            match self.bindings[var as usize] {
                Binding::Feature(Value::Var(next)) => var = next,
                Binding::Feature(known) => return known,
                _ => return Value::Var(var),
            }
        }
    }

    fn unify_values(&mut self, a: Value, b: Value) -> bool {
        match (a, b) {
            _ if a == b => true,
            (Value::Var(var), other) | (other, Value::Var(var)) => {
                self.bindings[var as usize] = Binding::Feature(other);
                true
            }
            _ => false,
        }
    }

    /// `term` with all bindings applied and its variables numbered afresh.
    pub fn result(&self, cats: &mut Categories, term: Scoped) -> Cat {
        self.resolve(cats, term, &mut Numbering::new())
    }

    /// As [`result`](Self::result), for several terms that share their variables.
    pub fn resolve(&self, cats: &mut Categories, term: Scoped, numbering: &mut Numbering) -> Cat {
        self.resolve_cached(cats, term, numbering, &mut Vec::new())
    }

    fn resolve_cached(
        &self,
        cats: &mut Categories,
        written: Scoped,
        numbering: &mut Numbering,
        done: &mut Vec<(Scoped, Cat)>,
    ) -> Cat {
        let term = self.follow(cats, written);
        if !cats
            .has(term.cat, has::ANY_VARIABLE | if self.filled.is_empty() { 0 } else { has::HOLE })
        {
            return term.cat;
        }
        if let Some(&(_, cat)) = done.iter().find(|(seen, _)| *seen == term) {
            return cat;
        }
        let cat = match (cats.node(term.cat), cats.parts(term.cat)) {
            (Node::Var(var), _) => cats.intern(Node::Var(number(numbering, term.base + var))),
            (Node::Atom(atom, features), _) => {
                let renumber = |&(feature, value): &(u16, Value)| match self.value(value, term) {
                    Value::Var(var) => (feature, Value::Var(number(numbering, var))),
                    known => (feature, known),
                };
                let features: FeatureList = cats.features(features).iter().map(renumber).collect();
                cats.atom_with(atom, features)
            }
            (_, Some((a, b))) => {
                let a = self.resolve_cached(cats, term.part(a), numbering, done);
                let b = self.resolve_cached(cats, term.part(b), numbering, done);
                cats.with_parts(term.cat, a, b)
            }
            _ => term.cat,
        };
        if term != written {
            done.push((term, cat));
        }
        cat
    }
}

fn number(numbering: &mut Numbering, var: u32) -> u32 {
    numbering.iter().position(|&seen| seen == var).unwrap_or_else(|| {
        numbering.push(var);
        numbering.len() - 1
    }) as u32
}

/// `cat` with its variables numbered in order of appearance.
pub fn canonical(cats: &mut Categories, cat: Cat) -> Cat {
    if cats.variables(cat) == 0 {
        return cat;
    }
    let mut unifier = Unifier::default();
    let scoped = unifier.scope(cats, cat);
    unifier.result(cats, scoped)
}

/// Whether `given` can stand where `wanted` is asked for.
pub fn fits(cats: &Categories, matching: Matching, wanted: Cat, given: Cat) -> bool {
    let mut unifier = Unifier::new(matching);
    let (wanted, given) = (unifier.scope(cats, wanted), unifier.scope(cats, given));
    unifier.unify(cats, wanted, given)
}

/// What `functor` gives for `argument`, whichever side it stands on.
pub fn apply(
    cats: &mut Categories,
    matching: Matching,
    functor: Cat,
    argument: Cat,
) -> Option<Cat> {
    let f = cats.functor(functor)?;
    let mut unifier = Unifier::new(matching);
    let (functor, argument) = (unifier.scope(cats, functor), unifier.scope(cats, argument));
    unifier
        .unify(cats, functor.part(f.arg), argument)
        .then(|| unifier.result(cats, functor.part(f.result)))
}

/// The one category of two conjuncts: it has the features of both.
pub fn meet(cats: &mut Categories, left: Cat, right: Cat) -> Option<Cat> {
    let mut unifier = Unifier::default();
    let (left, right) = (unifier.scope(cats, left), unifier.scope(cats, right));
    if !unifier.unify(cats, left, right) {
        return None;
    }
    let mut numbering = Numbering::new();
    let (left, right) =
        (unifier.resolve(cats, left, &mut numbering), unifier.resolve(cats, right, &mut numbering));
    let merged = merge(cats, left, right);
    Some(canonical(cats, merged))
}

/// Two unified categories as one, with the features that either states.
pub fn merge(cats: &mut Categories, left: Cat, right: Cat) -> Cat {
    match (cats.node(left), cats.node(right), cats.parts(left), cats.parts(right)) {
        _ if left == right => left,
        (Node::Atom(atom, a), Node::Atom(_, b), ..) => {
            let mut features = cats.features(a).clone();
            let stated = |feature: u16| cats.features(a).iter().any(|(other, _)| *other == feature);
            features
                .extend(cats.features(b).iter().copied().filter(|(feature, _)| !stated(*feature)));
            cats.atom_with(atom, features)
        }
        (_, _, Some((a, b)), Some((c, d))) => {
            let (first, second) = (merge(cats, a, c), merge(cats, b, d));
            cats.with_parts(left, first, second)
        }
        _ => left,
    }
}
