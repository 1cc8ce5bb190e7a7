//! Unification of categories.
//!
//! Categories are interned and never change, so a [`Unifier`] keeps the bindings beside them. Every
//! category numbers its variables from 0. To keep two apart, each is brought in as a [`Scoped`], whose
//! variable `v` is slot `base + v` of the unifier. Nothing is copied until the result is asked for.
//!
//! To apply `np[num=?0]/n[num=?0]` to `n[sg]`: bring both in, with bases 0 and 1. Unifying the
//! argument with `n[sg]` binds slot 0 to `sg`, and [`Unifier::result`] of `np[num=?0]` is `np[sg]`.
//!
//! A variable that is held to a set keeps the intersection of all the sets that it meets, and
//! unification fails if that is empty. It never branches, which is why a set is one reading.
//!
//! Slash modes, `$` and sets of arguments need the [`ModalUnifier`], which is built on this one.

mod build;
mod links;
mod modal;
mod spine;

pub use build::{Builder, Length};
pub use links::linked;
pub use modal::{Choices, ModalUnifier};
pub use spine::{Argument, Misplaced, Reordering, Spine, misplaced};

use crate::category::{
    Cat, Categories, FeatureList, Functor, Mode, Node, Slash, Value, ValueId, ValueSet, has,
};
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
    /// The feature variable in this other slot.
    Alias(u32),
    Value(ValueId),
    /// Any value of this one of the unifier's `sets`.
    Among(u32),
}

/// What is known of a feature's value.
#[derive(Clone, Copy)]
enum Known<'a> {
    Value(ValueId),
    /// The slot of its variable, and the set that this is held to.
    Open(u32, Option<&'a ValueSet>),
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
/// The searches that backtrack copy it at every choice, so it is kept small.
#[derive(Default)]
pub struct Unifier {
    matching: Matching,
    bindings: SmallVec<[Binding; 7]>,
    rare: Option<Box<Rare>>,
}

/// What few unifications need.
#[derive(Clone, Default)]
struct Rare {
    sets: Vec<ValueSet>,
    filled: Vec<(u32, Scoped)>,
    deferred: Vec<Deferred>,
}

/// The derived one would copy the bindings one by one.
impl Clone for Unifier {
    #[inline]
    fn clone(&self) -> Unifier {
        let bindings = SmallVec::from_slice(&self.bindings);
        Unifier { matching: self.matching, bindings, rare: self.rare.clone() }
    }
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

    fn rare(&self) -> &Rare {
        static NONE: Rare = Rare { sets: Vec::new(), filled: Vec::new(), deferred: Vec::new() };
        self.rare.as_deref().unwrap_or(&NONE)
    }

    fn rare_mut(&mut self) -> &mut Rare {
        self.rare.get_or_insert_default()
    }

    pub fn deferred(&self) -> &[Deferred] {
        &self.rare().deferred
    }

    /// Chooses what a hole stands for.
    pub fn fill(&mut self, hole: u32, content: Scoped) {
        self.rare_mut().filled.push((hole, content));
    }

    /// Follows bindings and filled holes until the top of `term` is known.
    pub fn follow(&self, cats: &Categories, mut term: Scoped) -> Scoped {
        loop {
            term = match cats.node(term.cat) {
                Node::Var(var) => match self.bindings[(term.base + var) as usize] {
                    Binding::Category(bound) => bound,
                    _ => return term,
                },
                Node::Hole(hole) => {
                    match self.rare().filled.iter().find(|(filled, _)| *filled == hole) {
                        Some(&(_, content)) => content,
                        None => return term,
                    }
                }
                _ => return term,
            };
        }
    }

    pub fn unify(&mut self, cats: &Categories, wanted: Scoped, given: Scoped) -> bool {
        let (wanted, given) = (self.follow(cats, wanted), self.follow(cats, given));
        let either = |flags| cats.has(wanted.cat, flags) || cats.has(given.cat, flags);
        // Most pairs are settled by their shapes, without a look inside.
        if !either(has::VARIABLE | has::HOLE) {
            if cats.shape(wanted.cat) != cats.shape(given.cat) {
                return false;
            }
            if !either(has::FEATURES | has::MODE) {
                return true;
            }
        }
        match (cats.node(wanted.cat), cats.node(given.cat)) {
            (Node::Coordinator(_), _) | (_, Node::Coordinator(_)) => false,
            (Node::Var(a), Node::Var(b)) if wanted.base + a == given.base + b => true,
            (Node::Var(var), _) => self.bind(cats, wanted.base + var, given),
            (_, Node::Var(var)) => self.bind(cats, given.base + var, wanted),
            (Node::Hole(_), _) | (_, Node::Hole(_)) => {
                self.rare_mut().deferred.push(Deferred { wanted, given });
                true
            }
            (Node::Atom(_, a), Node::Atom(_, b)) => {
                cats.features(a).iter().all(|&(feature, value)| {
                    match cats.features(b).iter().find(|(other, _)| *other == feature) {
                        Some(&(_, other)) => {
                            self.unify_values(cats, (value, wanted), (other, given))
                        }
                        None => {
                            self.matching == Matching::Unification
                                || matches!(self.known(cats, value, wanted), Known::Open(_, None))
                        }
                    }
                })
            }
            (Node::Fun(a), Node::Fun(b)) => {
                let modes_fit = a.mode.has_marks_of(b.mode);
                a.side == b.side
                    && a.mode.sign() == b.mode.sign()
                    && (modes_fit || self.matching == Matching::Unification)
                    && self.unify(cats, wanted.part(a.result), given.part(b.result))
                    && self.unify(cats, wanted.part(a.arg), given.part(b.arg))
            }
            (Node::Product(a, b), Node::Product(c, d)) => {
                self.unify(cats, wanted.part(a), given.part(c))
                    && self.unify(cats, wanted.part(b), given.part(d))
            }
            (Node::Marked(a, b), Node::Marked(c, d)) => {
                a == c && self.unify(cats, wanted.part(b), given.part(d))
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
            (Node::Marked(_, inner), _) => self.occurs(cats, var, followed.part(inner), seen),
            (_, Some((a, b))) if cats.has(followed.cat, has::VARIABLE) => {
                self.occurs(cats, var, followed.part(a), seen)
                    || self.occurs(cats, var, followed.part(b), seen)
            }
            _ => false,
        }
    }

    #[inline]
    fn known<'a>(&'a self, cats: &'a Categories, value: Value, scope: Scoped) -> Known<'a> {
        let (var, written) = match value {
            Value::Is(value) => return Known::Value(value),
            Value::Var(var) | Value::Tagged(var) => (var, None),
            Value::Among(var, set) => (var, Some(cats.set(set))),
        };
        let mut slot = scope.base + var;
        loop {
            match self.bindings[slot as usize] {
                Binding::Alias(next) => slot = next,
                Binding::Value(value) => return Known::Value(value),
                Binding::Among(set) => {
                    return Known::Open(slot, Some(&self.rare().sets[set as usize]));
                }
                // An alias never leads here from a variable with a set: unifying the two stores the set.
                Binding::Free | Binding::Category(_) => return Known::Open(slot, written),
            }
        }
    }

    fn unify_values(&mut self, cats: &Categories, a: (Value, Scoped), b: (Value, Scoped)) -> bool {
        match (self.known(cats, a.0, a.1), self.known(cats, b.0, b.1)) {
            (Known::Value(a), Known::Value(b)) => a == b,
            (Known::Open(slot, set), Known::Value(value))
            | (Known::Value(value), Known::Open(slot, set)) => {
                let fits = set.is_none_or(|set| set.contains(value));
                self.bindings[slot as usize] = Binding::Value(value);
                fits
            }
            (Known::Open(a, _), Known::Open(b, _)) if a == b => true,
            (Known::Open(a, first), Known::Open(b, second)) => {
                let common = match (first, second) {
                    (Some(first), Some(second)) => Some(first.intersection(second)),
                    _ => first.or(second).cloned(),
                };
                self.bindings[a as usize] = Binding::Alias(b);
                common.is_none_or(|set| self.hold(b, set))
            }
        }
    }

    /// Holds the variable in `slot` to `set`. False if that leaves it no value.
    fn hold(&mut self, slot: u32, set: ValueSet) -> bool {
        self.bindings[slot as usize] = match *set.values() {
            [] => return false,
            [only] => Binding::Value(only),
            _ => {
                self.rare_mut().sets.push(set);
                Binding::Among(self.rare().sets.len() as u32 - 1)
            }
        };
        true
    }

    fn resolve_value(
        &self,
        cats: &mut Categories,
        value: Value,
        scope: Scoped,
        numbering: &mut Numbering,
    ) -> Value {
        match (self.known(cats, value, scope), value) {
            (Known::Value(value), _) => Value::Is(value),
            (Known::Open(slot, Some(set)), _) => {
                let set = set.clone();
                cats.among(number(numbering, slot), set)
            }
            (Known::Open(slot, None), Value::Tagged(_)) => Value::Tagged(number(numbering, slot)),
            (Known::Open(slot, None), _) => Value::Var(number(numbering, slot)),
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
        if !cats.has(
            term.cat,
            has::ANY_VARIABLE
                | if self.rare().filled.is_empty() { has::NOTHING } else { has::HOLE },
        ) {
            return term.cat;
        }
        if let Some(&(_, cat)) = done.iter().find(|(seen, _)| *seen == term) {
            return cat;
        }
        let cat = match (cats.node(term.cat), cats.parts(term.cat)) {
            (Node::Var(var), _) => cats.intern(Node::Var(number(numbering, term.base + var))),
            (Node::Atom(atom, features), _) => {
                let mut features: FeatureList = cats.features(features).clone();
                for (_, value) in &mut features {
                    *value = self.resolve_value(cats, *value, term, numbering);
                }
                cats.atom_with(atom, features)
            }
            (_, Some((a, b))) => {
                let a = self.resolve_cached(cats, term.part(a), numbering, done);
                let b = self.resolve_cached(cats, term.part(b), numbering, done);
                cats.with_parts(term.cat, a, b)
            }
            (Node::Marked(sign, inner), _) => {
                let inner = self.resolve_cached(cats, term.part(inner), numbering, done);
                cats.intern(Node::Marked(sign, inner))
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

/// `first` and `second` with no variable in common, ready to be the parts of one category.
pub fn apart(cats: &mut Categories, first: Cat, second: Cat) -> [Cat; 2] {
    let mut unifier = Unifier::default();
    let mut numbering = Numbering::new();
    let scoped = [first, second].map(|cat| unifier.scope(cats, cat));
    scoped.map(|cat| unifier.resolve(cats, cat, &mut numbering))
}

/// Whether `given` can stand where `wanted` is asked for. Only multimodal CCG also compares modes.
pub fn fits(cats: &Categories, matching: Matching, wanted: Cat, given: Cat) -> bool {
    if cats.has(wanted, has::FREE_ORDER) || cats.has(given, has::FREE_ORDER) {
        return ModalUnifier::fits(cats, matching, wanted, given);
    }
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

/// Two unified categories as one, with the features that either states and the stricter slashes.
pub fn merge(cats: &mut Categories, left: Cat, right: Cat) -> Cat {
    match (cats.node(left), cats.node(right)) {
        _ if left == right => left,
        (Node::Atom(atom, a), Node::Atom(_, b)) => {
            let mut features = cats.features(a).clone();
            let stated = |feature| cats.features(a).iter().any(|(other, _)| *other == feature);
            features
                .extend(cats.features(b).iter().copied().filter(|(feature, _)| !stated(*feature)));
            cats.atom_with(atom, features)
        }
        (Node::Fun(f), Node::Fun(g)) => {
            let result = merge(cats, f.result, g.result);
            let arg = merge(cats, f.arg, g.arg);
            // Modes that clash come here only in the calculi that ignore them.
            let Slash { side, mode } =
                f.slash().meet(g.slash()).unwrap_or(Slash { side: f.side, mode: Mode::default() });
            cats.intern(Node::Fun(Functor { result, arg, side, mode }))
        }
        (Node::Product(a, b), Node::Product(c, d)) => {
            let (first, second) = (merge(cats, a, c), merge(cats, b, d));
            cats.product(first, second)
        }
        (Node::Marked(sign, a), Node::Marked(_, b)) => {
            let inner = merge(cats, a, b);
            cats.intern(Node::Marked(sign, inner))
        }
        _ => left,
    }
}

#[cfg(test)]
mod tests;
