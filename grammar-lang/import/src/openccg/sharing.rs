//! Working out at once what OpenCCG finds while it parses: the features that atoms share through an id.

use super::category::{Atom, Range, Value, Variable};
use super::hierarchy::Hierarchy;
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// Things that fall into groups as pairs of them are joined.
pub struct Groups<T> {
    numbers: FxHashMap<T, usize>,
    leaders: Vec<usize>,
}

impl<T: Eq + Hash> Groups<T> {
    pub fn new() -> Groups<T> {
        Groups { numbers: FxHashMap::default(), leaders: Vec::new() }
    }

    /// The number of the group that `thing` is in, until the next `join`.
    pub fn of(&mut self, thing: T) -> usize {
        let mut at = *self.numbers.entry(thing).or_insert(self.leaders.len());
        if at == self.leaders.len() {
            self.leaders.push(at);
        }
        while self.leaders[at] != at {
            self.leaders[at] = self.leaders[self.leaders[at]];
            at = self.leaders[at];
        }
        at
    }

    pub fn join(&mut self, a: T, b: T) {
        let a = self.of(a);
        let b = self.of(b);
        self.leaders[a.max(b)] = a.min(b);
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Holder<'a> {
    Atom(usize, &'a str),
    Id(u32, &'a str),
    Variable(&'a Value),
}

/// `atoms` with a numbered variable for every value, the same wherever it is shared, and with each
/// feature of an id on all its atoms. The error is a feature that is given two values.
pub fn settled(atoms: &[Atom], hierarchy: &Hierarchy) -> Result<Vec<Atom>, String> {
    let holder = |at: usize, feature| match atoms[at].id {
        Some(id) => Holder::Id(id, feature),
        None => Holder::Atom(at, feature),
    };
    let stated = || {
        let each = atoms.iter().enumerate();
        each.flat_map(|(at, atom)| atom.features.iter().map(move |(name, value)| (at, name, value)))
    };
    let mut groups = Groups::new();
    for (at, feature, value) in stated().filter(|(.., value)| value.variable.is_some()) {
        groups.join(holder(at, feature), Holder::Variable(value));
    }
    let mut ranges = FxHashMap::<usize, Range>::default();
    for (at, feature, value) in stated() {
        let range = ranges.entry(groups.of(holder(at, feature))).or_insert(value.range.clone());
        *range = range.meet(&value.range, hierarchy).ok_or_else(|| feature.clone())?;
    }
    let mut settled = atoms.to_vec();
    for (at, feature, _) in stated() {
        let group = groups.of(holder(at, feature));
        let value =
            Value { variable: Some(Variable::Numbered(group)), range: ranges[&group].clone() };
        for (other, atom) in settled.iter_mut().enumerate() {
            if holder(other, feature) == holder(at, feature) {
                atom.features.insert(feature.clone(), value.clone());
            }
        }
    }
    Ok(settled)
}
