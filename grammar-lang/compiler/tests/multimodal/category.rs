//! Categories as plain trees with first-order unification. A `$` is a fixed number of variables for
//! slots here, and a set is one of its orders, so nothing is shared with the engine.

use std::collections::BTreeMap;

/// A constant, a variable, or a node with parts.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tree {
    Name(&'static str),
    Var(u32),
    /// An atom and its number.
    Atom(&'static str, Box<Tree>),
    /// A result and a slot.
    Fun(Box<Tree>, Box<Tree>),
    /// A direction, an ability, a modality and an argument.
    Slot(&'static str, &'static str, Box<Tree>, Box<Tree>),
}

pub const EITHER: &str = r"/\";

impl Tree {
    /// This category under `slots`, of which the first is taken first.
    pub fn under(&self, slots: &[Tree]) -> Tree {
        slots
            .iter()
            .rev()
            .fold(self.clone(), |result, slot| Tree::Fun(result.into(), slot.clone().into()))
    }

    /// The target, and the slots in the order in which they are taken.
    pub fn spine(&self) -> (Tree, Vec<Tree>) {
        let Tree::Fun(result, slot) = self else { return (self.clone(), Vec::new()) };
        let (target, slots) = result.spine();
        (target, [vec![(**slot).clone()], slots].concat())
    }

    fn map(&self, change: &mut impl FnMut(&Tree) -> Tree) -> Tree {
        match self {
            Tree::Atom(name, value) => Tree::Atom(name, change(value).into()),
            Tree::Fun(result, slot) => Tree::Fun(change(result).into(), change(slot).into()),
            Tree::Slot(side, ability, mode, arg) => {
                Tree::Slot(side, ability, change(mode).into(), change(arg).into())
            }
            leaf => leaf.clone(),
        }
    }

    pub fn renamed(&self, rename: &mut impl FnMut(u32) -> u32) -> Tree {
        match self {
            Tree::Var(var) => Tree::Var(rename(*var)),
            _ => self.map(&mut |part| part.renamed(rename)),
        }
    }

    /// With its variables numbered from `first`, in order of appearance.
    pub fn numbered(&self, first: u32) -> Tree {
        let mut seen = BTreeMap::new();
        self.renamed(&mut |var| {
            let next = first + seen.len() as u32;
            *seen.entry(var).or_insert(next)
        })
    }

    pub fn inert(&self) -> Tree {
        match self.map(&mut Tree::inert) {
            Tree::Slot(side, "", mode, arg) => Tree::Slot(side, "!", mode, arg),
            other => other,
        }
    }
}

/// Baldridge's hierarchy, as OpenCCG tabulates it.
pub fn modes_match(a: &str, b: &str) -> bool {
    const PAIRS: [(&str, &str); 8] = [
        ("^", ">"),
        ("^", "<"),
        (">", ">>"),
        (">", "><"),
        ("<", "<<"),
        ("<", "><"),
        (">>", "><"),
        ("<<", "><"),
    ];
    a == b || a.is_empty() || b.is_empty() || PAIRS.contains(&(a, b)) || PAIRS.contains(&(b, a))
}

#[derive(Clone, Default)]
pub struct Bindings(BTreeMap<u32, Tree>);

impl Bindings {
    pub fn applied(&self, tree: &Tree) -> Tree {
        match tree {
            Tree::Var(var) => self.0.get(var).map_or(tree.clone(), |bound| self.applied(bound)),
            _ => tree.map(&mut |part| self.applied(part)),
        }
    }

    pub fn unify(&mut self, a: &Tree, b: &Tree) -> bool {
        match (self.applied(a), self.applied(b)) {
            (a, b) if a == b => true,
            (Tree::Var(var), other) | (other, Tree::Var(var)) => {
                let mut occurs = false;
                other.renamed(&mut |inner| {
                    occurs |= inner == var;
                    inner
                });
                !occurs && self.0.insert(var, other).is_none()
            }
            (Tree::Atom(a, x), Tree::Atom(b, y)) => a == b && self.unify(&x, &y),
            (Tree::Fun(a, x), Tree::Fun(b, y)) => self.unify(&x, &y) && self.unify(&a, &b),
            (
                Tree::Slot(side, ability, mode, x),
                Tree::Slot(other_side, other_ability, other_mode, y),
            ) => {
                let modes_fit = match (&*mode, &*other_mode) {
                    (Tree::Name(a), Tree::Name(b)) => modes_match(a, b),
                    _ => self.unify(&mode, &other_mode),
                };
                (side == other_side || [side, other_side].contains(&EITHER))
                    && (ability == other_ability || ability.is_empty() || other_ability.is_empty())
                    && modes_fit
                    && self.unify(&y, &x)
            }
            _ => false,
        }
    }
}
