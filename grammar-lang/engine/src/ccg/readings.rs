//! Finding the derivations that are one reading, where the normal form may have left several.
//!
//! Two derivations are one reading if they have one term when every word is a constant of its own.
//! Terms are evaluated from the bottom of the forest up and known by a hash, so shared parts are
//! evaluated once and repeats are dropped as soon as they arise.

use super::Step;
use crate::forest::{Forest, Node, UNIT};
use crate::proof::Rule;
use cgc_core::category::Side;
use rustc_hash::FxHashMap;

/// The most readings that are told apart, and the most values that are made on the way.
const READINGS: usize = 5_000;
const VALUES: usize = 1_000_000;
/// Shorter lists are not worth sifting before the root.
const SIFTED: usize = 24;

type Id = u32;

#[derive(Clone, Copy)]
enum Value {
    /// A term that nothing can reduce, by its hash.
    Known(u64),
    /// The same with a function inside, whose hash depends on where it ends up.
    Stuck(Id, Id),
    /// `main` after `other` has taken this many more arguments.
    Composed(Id, Id, u8),
    Substituted(Id, Id),
    Raised(Id),
}

#[derive(Clone, Copy)]
struct Derived {
    value: Id,
    /// A hash of its words, as absorbed punctuation is in no term.
    words: u64,
    suspect_steps: u32,
    rank: u64,
}

fn mix(a: u64, b: u64) -> u64 {
    let wide = u128::from(a ^ 0x9e37_79b9_7f4a_7c15)
        * u128::from(b.rotate_left(29) ^ 0xd1b5_4a32_d192_ed03);
    ((wide >> 64) as u64 ^ wide as u64).wrapping_mul(0xbf58_476d_1ce4_e5b9).wrapping_add(a)
}

const WORD: u64 = 1;
const CHANGE: u64 = 2;
const VARIABLE: u64 = 3;
const LAMBDA: u64 = 4;

#[derive(Default)]
pub struct Readings {
    values: Vec<Value>,
    derived: Vec<Derived>,
    /// By node, its range of `derived`.
    ranges: Vec<(u32, u32)>,
    seen: FxHashMap<(u64, u64), usize>,
    /// Substitution can double a term at each step, so hashing has its own bound.
    hashed: usize,
}

impl Readings {
    fn value(&mut self, value: Value) -> Id {
        self.values.push(value);
        self.values.len() as Id - 1
    }

    fn apply(&mut self, function: Id, argument: Id) -> Id {
        let value = match (self.values[function as usize], self.values[argument as usize]) {
            _ if self.values.len() > VALUES => return function,
            (Value::Known(a), Value::Known(b)) => Value::Known(mix(a, b)),
            (Value::Known(_) | Value::Stuck(..), _) => Value::Stuck(function, argument),
            (Value::Composed(main, other, degree), _) => {
                let other = self.apply(other, argument);
                if degree == 1 {
                    return self.apply(main, other);
                }
                Value::Composed(main, other, degree - 1)
            }
            (Value::Substituted(main, other), _) => {
                let (main, other) = (self.apply(main, argument), self.apply(other, argument));
                return self.apply(main, other);
            }
            (Value::Raised(atom), _) => return self.apply(argument, atom),
        };
        self.value(value)
    }

    /// The hash of a term under `depth` lambdas.
    fn hash(&mut self, id: Id, depth: u64) -> u64 {
        self.hashed += 1;
        match self.values[id as usize] {
            Value::Known(hash) => hash,
            _ if self.values.len() > VALUES || self.hashed > 20 * VALUES => 0,
            Value::Stuck(function, argument) => {
                mix(self.hash(function, depth), self.hash(argument, depth))
            }
            _ => {
                let variable = self.value(Value::Known(mix(VARIABLE, depth)));
                let body = self.apply(id, variable);
                mix(LAMBDA, self.hash(body, depth + 1))
            }
        }
    }

    fn joined(&mut self, rule: Option<Rule>, left: Id, right: Option<Id>) -> Id {
        let operands = |side| {
            if side == Side::Right {
                (left, right.unwrap_or(left))
            } else {
                (right.unwrap_or(left), left)
            }
        };
        let value = match rule {
            None if right.is_none() => return left,
            None => Value::Stuck(left, right.unwrap_or(left)),
            Some(Rule::Coordinate(_)) => Value::Stuck(right.unwrap_or(left), left),
            Some(Rule::Apply(side)) => return self.apply(operands(side).0, operands(side).1),
            Some(Rule::Absorb(side)) => return operands(side).0,
            Some(Rule::Compose { side, degree, .. }) => {
                Value::Composed(operands(side).0, operands(side).1, degree)
            }
            Some(Rule::Substitute(side)) => Value::Substituted(operands(side).0, operands(side).1),
            Some(Rule::Change(number)) => {
                Value::Stuck(self.value(Value::Known(mix(CHANGE, number as u64))), left)
            }
            Some(_) => Value::Raised(left),
        };
        match value {
            Value::Stuck(function, argument) => self.apply(function, argument),
            _ => self.value(value),
        }
    }

    /// Keeps one derivation of each reading from `first` on: the one with the fewest suspect steps.
    fn sift(&mut self, first: usize) {
        self.seen.clear();
        let mut kept = first;
        for at in first..self.derived.len() {
            let (new, mark) = (self.derived[at], self.values.len());
            let key = (self.hash(new.value, 0), new.words);
            if self.values.len() <= VALUES {
                self.values.truncate(mark);
            }
            let place = *self.seen.entry(key).or_insert(kept);
            if place == kept || new.suspect_steps < self.derived[place].suspect_steps {
                self.derived[place] = new;
            }
            kept += usize::from(place == kept);
        }
        self.derived.truncate(kept);
    }

    /// The rank of one derivation for each reading under `root`, unless there are too many.
    pub(super) fn distinct(
        &mut self,
        forest: &Forest,
        steps: &[Step],
        root: Node,
    ) -> Option<Vec<u128>> {
        u64::try_from(forest.count(root)).ok()?;
        self.values.clear();
        self.derived.clear();
        self.derived.push(Derived { value: 0, words: 0, suspect_steps: 0, rank: 0 });
        self.ranges.resize(self.ranges.len().max(forest.size()), (0, 1));
        self.hashed = 0;
        for &node in forest.bottom_up() {
            let (first, mut offset) = (self.derived.len(), 0);
            for way in forest.ways_of(node) {
                let ((a, b), (c, d)) =
                    (self.ranges[way.left as usize], self.ranges[way.right as usize]);
                let (step, width) = (steps.get(way.step as usize), forest.count(way.right) as u64);
                if self.derived.len() + ((b - a) * (d - c)) as usize > VALUES {
                    return None;
                }
                for (left, right) in (a..b).flat_map(|left| (c..d).map(move |right| (left, right)))
                {
                    let (left, right) = (self.derived[left as usize], self.derived[right as usize]);
                    let word = way.word().map(|edge| mix(WORD, edge.into()));
                    let value = match word {
                        Some(word) => self.value(Value::Known(word)),
                        None => self.joined(
                            step.map(|step| step.rule),
                            left.value,
                            (way.right != UNIT).then_some(right.value),
                        ),
                    };
                    self.derived.push(Derived {
                        value,
                        words: left.words ^ right.words ^ word.unwrap_or(0),
                        suspect_steps: left.suspect_steps
                            + right.suspect_steps
                            + u32::from(step.is_some_and(|s| s.suspect)),
                        rank: offset + left.rank * width + right.rank,
                    });
                }
                offset += forest.count(way.left) as u64 * width;
            }
            if node == root || self.derived.len() - first > SIFTED {
                self.sift(first);
            }
            if self.derived.len() - first > READINGS
                || self.values.len() > VALUES
                || self.hashed > 20 * VALUES
            {
                return None;
            }
            self.ranges[node as usize] = (first as u32, self.derived.len() as u32);
        }
        let readings = &mut self.derived[self.ranges[root as usize].0 as usize..];
        readings.sort_by_key(|reading| reading.suspect_steps);
        Some(readings.iter().map(|reading| reading.rank.into()).collect())
    }
}
