//! Categories as plain trees, so that the references share no code with the engines.

use cgc_core::internal::category::{
    Atom, Cat, Categories, FeatureId, Functor, Mode, Node, Side, Value,
};
use std::fmt;
use std::rc::Rc;

pub const ATOMS: [&str; 7] = ["s", "np", "n", "a", "b", "c", "comma"];
pub const COMMA: u16 = 6;
pub const VALUES: [[&str; 2]; 2] = [["sg", "pl"], ["nom", "acc"]];

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Tree {
    Atom(u16, [Option<Value>; 2]),
    Var(u32),
    /// Result, side, argument and the bits of the mode.
    Fun(Rc<Tree>, Side, Rc<Tree>, u8),
    Product(Rc<Tree>, Rc<Tree>),
    Coordinator,
}

/// An argument on a spine: its side, its category and the mode of its slash.
pub type Slot = (Side, Tree, u8);

pub fn atom(number: u16) -> Tree {
    Tree::Atom(number, [None; 2])
}

pub fn product(left: &Tree, right: &Tree) -> Tree {
    Tree::Product(left.clone().into(), right.clone().into())
}

impl Tree {
    pub fn taking(&self, side: Side, arg: &Tree) -> Tree {
        Tree::Fun(self.clone().into(), side, arg.clone().into(), 0)
    }

    /// This category under `slots`, of which the first is taken first.
    pub fn under(&self, slots: &[Slot]) -> Tree {
        let wrap = |result: Tree, (side, arg, mode): &Slot| {
            Tree::Fun(result.into(), *side, arg.clone().into(), *mode)
        };
        slots.iter().rev().fold(self.clone(), wrap)
    }

    /// The target, and the arguments in the order in which they are taken.
    pub fn spine(&self) -> (Tree, Vec<Slot>) {
        let Tree::Fun(result, side, arg, mode) = self else { return (self.clone(), Vec::new()) };
        let (target, mut slots) = result.spine();
        slots.insert(0, (*side, (**arg).clone(), *mode));
        (target, slots)
    }

    pub fn atom(&self) -> Option<u16> {
        if let Tree::Atom(number, _) = self { Some(*number) } else { None }
    }

    /// This category and every one inside it.
    pub fn parts(&self) -> Vec<&Tree> {
        match self {
            Tree::Fun(a, _, b, _) | Tree::Product(a, b) => {
                [vec![self], a.parts(), b.parts()].concat()
            }
            _ => vec![self],
        }
    }

    /// Replaces each outermost part that `change` answers for, visiting in the order of [`parts`](Self::parts).
    pub fn rewrite(&self, change: &mut impl FnMut(&Tree) -> Option<Tree>) -> Tree {
        change(self).unwrap_or_else(|| match self {
            Tree::Fun(a, side, b, mode) => {
                Tree::Fun(a.rewrite(change).into(), *side, b.rewrite(change).into(), *mode)
            }
            Tree::Product(a, b) => {
                Tree::Product(a.rewrite(change).into(), b.rewrite(change).into())
            }
            leaf => leaf.clone(),
        })
    }

    pub fn renamed(&self, rename: &mut impl FnMut(u32) -> u32) -> Tree {
        self.rewrite(&mut |part| match *part {
            Tree::Var(var) => Some(Tree::Var(rename(var))),
            Tree::Atom(number, values) => Some(Tree::Atom(
                number,
                values.map(|value| {
                    if let Some(Value::Var(var)) = value {
                        Some(Value::Var(rename(var)))
                    } else {
                        value
                    }
                }),
            )),
            _ => None,
        })
    }

    /// With its variables numbered in order of appearance.
    pub fn canonical(&self) -> Tree {
        let mut seen = Vec::new();
        self.renamed(&mut |var| {
            if !seen.contains(&var) {
                seen.push(var);
            }
            seen.iter().position(|&other| other == var).unwrap() as u32
        })
    }

    /// With variables that no category in another `scope` has.
    pub fn apart(&self, scope: usize) -> Tree {
        self.renamed(&mut |var| var + 1000 * (scope as u32 + 1))
    }

    pub fn has_variable(&self) -> bool {
        self.parts().iter().any(|part| matches!(part, Tree::Var(_)))
    }

    /// Van Benthem's count of the atom or variable `leaf`.
    pub fn count(&self, leaf: &Tree) -> i32 {
        match self {
            Tree::Fun(result, _, arg, _) => result.count(leaf) - arg.count(leaf),
            Tree::Product(a, b) => a.count(leaf) + b.count(leaf),
            Tree::Atom(number, _) => (leaf.atom() == Some(*number)).into(),
            other => (other == leaf).into(),
        }
    }

    pub fn intern(&self, cats: &mut Categories) -> Cat {
        let node = match self {
            Tree::Atom(number, values) => {
                let stated = (0..)
                    .zip(values)
                    .filter_map(|(feature, value)| Some((FeatureId(feature), (*value)?)));
                return cats.atom_with(Atom(*number), stated.collect());
            }
            Tree::Var(var) => Node::Var(*var),
            Tree::Fun(result, side, arg, mode) => Node::Fun(Functor {
                result: result.intern(cats),
                arg: arg.intern(cats),
                side: *side,
                mode: Mode((*mode).into()),
            }),
            Tree::Product(a, b) => Node::Product(a.intern(cats), b.intern(cats)),
            Tree::Coordinator => Node::Coordinator(None),
        };
        cats.intern(node)
    }
}

/// Prints what `written::category` reads, so that a failing case can be pasted into a test.
impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Tree::Atom(number, values) => {
                f.write_str(ATOMS[*number as usize])?;
                values.iter().zip(VALUES).try_for_each(|(value, names)| match value {
                    Some(Value::Is(value)) => write!(f, "[{}]", names[value.index()]),
                    Some(Value::Var(var)) => write!(f, "[{}?{var}]", names[0]),
                    Some(other) => write!(f, "[{other:?}]"),
                    None => Ok(()),
                })
            }
            Tree::Var(var) => write!(f, "?{var}"),
            Tree::Fun(result, side, arg, mode) => {
                let slash = if *side == Side::Left { '\\' } else { '/' };
                write!(
                    f,
                    "({result:?}{slash}{}{arg:?})",
                    Mode((*mode).into()).marks().collect::<String>()
                )
            }
            Tree::Product(a, b) => write!(f, "({a:?}*{b:?})"),
            Tree::Coordinator => f.write_str("&"),
        }
    }
}
