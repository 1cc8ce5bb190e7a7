//! The cut-free sequent calculus on trees, with the postulates tried everywhere. A reading is a way of
//! linking the atoms.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::rc::Rc;

pub type Mode = &'static str;

/// A formula, a structure of those, or a side of a postulate.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Tree {
    /// With the number of its occurrence.
    Atom(&'static str, u32),
    /// A result and an argument.
    Over(Mode, Rc<Tree>, Rc<Tree>),
    Under(Mode, Rc<Tree>, Rc<Tree>),
    Product(Mode, Rc<Tree>, Rc<Tree>),
    Diamond(Mode, Rc<Tree>),
    Box(Mode, Rc<Tree>),
    Scope(Rc<[Tree; 3]>),
    Pair(Mode, Rc<Tree>, Rc<Tree>),
    Bracket(Mode, Rc<Tree>),
    Variable(usize),
}

use Tree::*;

pub fn pair(mode: Mode, left: &Tree, right: &Tree) -> Tree {
    Pair(mode, left.clone().into(), right.clone().into())
}

pub fn bracket(mode: Mode, inner: &Tree) -> Tree {
    Bracket(mode, inner.clone().into())
}

type Context = Rc<dyn Fn(Tree) -> Tree>;

impl Tree {
    pub fn count(&self) -> i64 {
        match self {
            Atom(name, _) => 1 << (10 * name.len()),
            Over(_, result, arg) | Under(_, result, arg) => result.count() - arg.count(),
            Product(_, a, b) | Pair(_, a, b) => a.count() + b.count(),
            Diamond(_, inner) | Box(_, inner) | Bracket(_, inner) => inner.count(),
            Scope(parts) => parts[0].count() - parts[1].count() + parts[2].count(),
            Variable(_) => 0,
        }
    }

    /// Each part of a structure, with what puts another in its place.
    fn parts(&self) -> Vec<(Tree, Context)> {
        let within = |inner: &Tree, outer: Context| {
            let nested = move |(part, context): (Tree, Context)| {
                let outer = outer.clone();
                (part, Rc::new(move |new| outer(context(new))) as Context)
            };
            inner.parts().into_iter().map(nested)
        };
        let mut all = vec![(self.clone(), Rc::new(|new| new) as Context)];
        match self.clone() {
            Bracket(mode, inner) => {
                all.extend(within(&inner, Rc::new(move |new| bracket(mode, &new))))
            }
            Pair(mode, left, right) => {
                let other = right.clone();
                all.extend(within(&left, Rc::new(move |new| pair(mode, &new, &other))));
                all.extend(within(&right, Rc::new(move |new| pair(mode, &left, &new))));
            }
            _ => {}
        }
        all
    }

    fn matches(&self, tree: &Tree, bound: &mut HashMap<usize, Tree>) -> bool {
        match (self, tree) {
            (Variable(var), _) => bound.insert(*var, tree.clone()).is_none(),
            (Pair(m, a, b), Pair(n, c, d)) => m == n && a.matches(c, bound) && b.matches(d, bound),
            (Bracket(m, a), Bracket(n, b)) => m == n && a.matches(b, bound),
            _ => false,
        }
    }

    fn filled(&self, bound: &HashMap<usize, Tree>) -> Tree {
        match self {
            Variable(var) => bound[var].clone(),
            Pair(mode, left, right) => pair(mode, &left.filled(bound), &right.filled(bound)),
            Bracket(mode, inner) => bracket(mode, &inner.filled(bound)),
            _ => unreachable!(),
        }
    }
}

pub type Linking = BTreeSet<(u32, u32)>;

pub struct Prover {
    /// Each from what a proof builds to what the sentence has.
    pub postulates: Vec<[Tree; 2]>,
    pub proved: HashMap<(Tree, Tree), Rc<BTreeSet<Linking>>>,
}

impl Prover {
    /// All that the postulates rewrite as one of `structures`.
    fn sources(&self, structures: Vec<Tree>) -> Vec<Tree> {
        let mut seen: HashSet<Tree> = structures.iter().cloned().collect();
        let mut all = structures;
        for at in 0.. {
            let Some(tree) = all.get(at) else { break };
            for (part, context) in tree.parts() {
                for [from, to] in &self.postulates {
                    let mut bound = HashMap::new();
                    let source =
                        to.matches(&part, &mut bound).then(|| context(from.filled(&bound)));
                    all.extend(source.filter(|source| seen.insert(source.clone())));
                }
            }
        }
        all
    }

    fn both(&mut self, first: [&Tree; 2], second: [&Tree; 2], found: &mut BTreeSet<Linking>) {
        for left in self.prove(first).iter() {
            found.extend(self.prove(second).iter().map(|right| left | right));
        }
    }

    fn prove(&mut self, [given, goal]: [&Tree; 2]) -> Rc<BTreeSet<Linking>> {
        if given.count() != goal.count() {
            return Rc::default();
        }
        if let Some(known) = self.proved.get(&(given.clone(), goal.clone())) {
            return known.clone();
        }
        let found = Rc::new(self.any_of(vec![given.clone()], goal));
        self.proved.insert((given.clone(), goal.clone()), found.clone());
        found
    }

    pub fn any_of(&mut self, structures: Vec<Tree>, goal: &Tree) -> BTreeSet<Linking> {
        let mut found = BTreeSet::new();
        for given in &self.sources(structures) {
            self.right_rules(given, goal, &mut found);
            for (part, context) in given.parts() {
                self.left_rules(&part, &context, goal, &mut found);
            }
        }
        found
    }

    fn right_rules(&mut self, given: &Tree, goal: &Tree, found: &mut BTreeSet<Linking>) {
        let premise = match (given, goal) {
            (Atom(a, first), Atom(b, second)) if a == b => {
                return found.extend([[(*first, *second)].into()]);
            }
            (Pair(m, left, right), Product(n, a, b)) if m == n => {
                return self.both([left, a], [right, b], found);
            }
            (_, Over(mode, result, arg)) => (pair(mode, given, arg), result),
            (_, Under(mode, result, arg)) => (pair(mode, arg, given), result),
            (_, Box(mode, inner)) => (bracket(mode, given), inner),
            (Bracket(m, given), Diamond(n, inner)) if m == n => (Tree::clone(given), inner),
            _ => return,
        };
        found.extend(self.prove([&premise.0, premise.1]).iter().cloned());
    }

    fn left_rules(
        &mut self,
        part: &Tree,
        context: &Context,
        goal: &Tree,
        found: &mut BTreeSet<Linking>,
    ) {
        for (inner, around) in part.parts() {
            if let Scope(parts) = inner {
                self.both(
                    [&around(parts[0].clone()), &parts[1]],
                    [&context(parts[2].clone()), goal],
                    found,
                );
            }
        }
        let new = match part {
            Product(mode, a, b) => pair(mode, a, b),
            Diamond(mode, inner) => bracket(mode, inner),
            Bracket(m, inner) => match &**inner {
                Box(n, inner) if m == n => Tree::clone(inner),
                _ => return,
            },
            Pair(mode, left, right) => {
                for (functor, other, is_over) in [(left, right, true), (right, left, false)] {
                    if let (Over(own, result, arg), true) | (Under(own, result, arg), false) =
                        (&**functor, is_over)
                        && own == mode
                    {
                        self.both([other, arg], [&context(Tree::clone(result)), goal], found);
                    }
                }
                return;
            }
            _ => return,
        };
        found.extend(self.prove([&context(new), goal]).iter().cloned());
    }
}
