//! Van Benthem's count invariant, and linearity.

use crate::category::{Atom, Cat, Categories, Node, has};

/// How often a category gives each atom, less how often it takes it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Counts {
    /// The atoms that do not count zero, in order.
    pub atoms: Vec<(Atom, i32)>,
    /// The variables that do not count zero. Each can add any amount of any atom.
    pub variables: Vec<(u32, i32)>,
}

impl Counts {
    pub fn of(cats: &Categories, cat: Cat) -> Counts {
        let mut counts = Counts::default();
        counts.add(cats, cat, 1);
        counts
    }

    /// Adds `times` the counts of `cat`.
    pub fn add(&mut self, cats: &Categories, cat: Cat, times: i32) {
        match cats.node(cat) {
            Node::Atom(atom, _) => bump(&mut self.atoms, atom, times),
            Node::Var(var) => bump(&mut self.variables, var, times),
            Node::Fun(f) => {
                self.add(cats, f.result, times);
                self.add(cats, f.arg, -times);
            }
            Node::Product(a, b) => {
                self.add(cats, a, times);
                self.add(cats, b, times);
            }
            Node::Marked(_, inner) => self.add(cats, inner, times),
            Node::Coordinator(_) | Node::Hole(_) => {}
        }
    }

    pub fn get(&self, atom: Atom) -> i32 {
        self.atoms.iter().find(|(found, _)| *found == atom).map_or(0, |(_, count)| *count)
    }
}

fn bump<K: Ord + Copy>(counts: &mut Vec<(K, i32)>, key: K, by: i32) {
    match counts.binary_search_by_key(&key, |(key, _)| *key) {
        Ok(at) if counts[at].1 + by == 0 => drop(counts.remove(at)),
        Ok(at) => counts[at].1 += by,
        Err(at) => counts.insert(at, (key, by)),
    }
}

/// Whether a category is linear in the sense of Capelletti and Tamburini, or how it fails to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Linearity {
    NoVariable,
    Linear,
    SeveralVariables(usize),
    /// The one variable occurs this often, which is not twice.
    Occurrences(usize),
    /// The two occurrences meet at a product.
    AcrossProduct,
}

impl Linearity {
    pub fn of(cats: &Categories, cat: Cat) -> Linearity {
        let mut variables = Vec::new();
        let mut stacks = Vec::new();
        cats.walk(cat, &mut |part| match cats.node(part) {
            Node::Var(var) => variables.push(var),
            Node::Fun(f) => stacks.extend(cats.stack(f)),
            _ => {}
        });
        // A `$` stands for arguments, and never for a whole category that could be built up.
        variables.retain(|var| !stacks.contains(var));
        let occurrences = variables.len();
        variables.sort_unstable();
        variables.dedup();
        match (variables.len(), occurrences) {
            (0, _) => Linearity::NoVariable,
            (1, 2) if cats.functor(meeting_point(cats, cat)).is_some() => Linearity::Linear,
            (1, 2) => Linearity::AcrossProduct,
            (1, _) => Linearity::Occurrences(occurrences),
            (several, _) => Linearity::SeveralVariables(several),
        }
    }
}

/// The smallest part of `cat` that holds all its variables.
pub fn meeting_point(cats: &Categories, mut cat: Cat) -> Cat {
    loop {
        if let Node::Marked(_, inner) = cats.node(cat) {
            cat = inner;
            continue;
        }
        let Some((a, b)) = cats.parts(cat) else { break };
        match (cats.has(a, has::VARIABLE), cats.has(b, has::VARIABLE)) {
            (true, false) => cat = a,
            (false, true) => cat = b,
            _ => break,
        }
    }
    cat
}
