//! Textbook unification on trees.

use crate::category::{Tree, product};
use cgc_core::internal::category::{Mode, Value};
use cgc_core::internal::unify::Matching;
use std::collections::BTreeMap;

#[derive(Clone, Default)]
pub struct Bindings {
    inclusion: bool,
    categories: BTreeMap<u32, Tree>,
    values: BTreeMap<u32, Value>,
}

impl Bindings {
    pub fn new(matching: Matching) -> Bindings {
        Bindings { inclusion: matching == Matching::Inclusion, ..Bindings::default() }
    }

    fn value(&self, value: Value) -> Value {
        match value {
            Value::Var(var) => self.values.get(&var).map_or(value, |&bound| self.value(bound)),
            known => known,
        }
    }

    pub fn applied(&self, tree: &Tree) -> Tree {
        tree.rewrite(&mut |part| match part {
            Tree::Var(var) => self.categories.get(var).map(|bound| self.applied(bound)),
            Tree::Atom(number, values) => {
                Some(Tree::Atom(*number, values.map(|value| Some(self.value(value?)))))
            }
            _ => None,
        })
    }

    /// These bindings, extended so that `given` stands for `wanted`.
    pub fn unified(&self, wanted: &Tree, given: &Tree) -> Option<Bindings> {
        let mut extended = self.clone();
        extended.unify(wanted, given).then_some(extended)
    }

    fn unify(&mut self, wanted: &Tree, given: &Tree) -> bool {
        match (self.applied(wanted), self.applied(given)) {
            (Tree::Coordinator, _) | (_, Tree::Coordinator) => false,
            (Tree::Var(a), Tree::Var(b)) if a == b => true,
            (Tree::Var(var), other) | (other, Tree::Var(var)) => {
                !other.parts().contains(&&Tree::Var(var))
                    && self.categories.insert(var, other).is_none()
            }
            (Tree::Atom(a, wanted), Tree::Atom(b, given)) => {
                a == b && wanted.into_iter().zip(given).all(|pair| self.unify_values(pair))
            }
            (Tree::Fun(a, side, b, mode), Tree::Fun(c, other_side, d, other_mode)) => {
                let modes = !self.inclusion
                    || mode == other_mode
                    || [mode, other_mode].contains(&(Mode::ANY.0 as u8));
                side == other_side && modes && self.unify(&a, &c) && self.unify(&b, &d)
            }
            (Tree::Product(a, b), Tree::Product(c, d)) => self.unify(&a, &c) && self.unify(&b, &d),
            _ => false,
        }
    }

    fn unify_values(&mut self, pair: (Option<Value>, Option<Value>)) -> bool {
        match pair {
            (Some(Value::Is(_)), None) => !self.inclusion,
            (None, _) | (_, None) => true,
            (Some(a), Some(b)) if a == b => true,
            (Some(Value::Var(var)), Some(other)) | (Some(other), Some(Value::Var(var))) => {
                self.values.insert(var, other).is_none()
            }
            _ => false,
        }
    }
}

/// Two unified categories as one with the features of both.
pub fn merged(left: &Tree, right: &Tree) -> Tree {
    match (left, right) {
        (Tree::Atom(number, a), Tree::Atom(_, b)) => {
            Tree::Atom(*number, [a[0].or(b[0]), a[1].or(b[1])])
        }
        (Tree::Fun(a, side, b, mode), Tree::Fun(c, _, d, other)) => {
            merged(a, c).under(&[(*side, merged(b, d), stricter(*mode, *other))])
        }
        (Tree::Product(a, b), Tree::Product(c, d)) => product(&merged(a, c), &merged(b, d)),
        _ => left.clone(),
    }
}

/// The category of two coordinated constituents.
pub fn meet(left: &Tree, right: &Tree) -> Option<Tree> {
    let (left, right) = (left.apart(0), right.apart(1));
    let bindings = Bindings::default().unified(&left, &right)?;
    Some(merged(&bindings.applied(&left), &bindings.applied(&right)).canonical())
}

/// NLTK's marks of two slashes together. The bit for `_` frees, and the others restrict.
fn stricter(first: u8, second: u8) -> u8 {
    (first | second) & 3 | first & second & 4
}
