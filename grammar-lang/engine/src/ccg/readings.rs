//! Finding the derivations that are one reading, where the normal form may have left several.
//!
//! Two derivations are one reading if they have one term when every word is a constant of its own.
//! Terms are evaluated from the bottom of the forest up and known by a hash, so shared parts are
//! evaluated once and repeats are dropped as soon as they arise.

use super::kinds::{Action, Step};
use crate::forest::{Forest, Node, StepId, UNIT};
use crate::proof::Rule;
use crate::table::{Table, ids};
use cgc_core::category::Side;
use rustc_hash::FxHashMap;

/// The most readings that are told apart, and the most values that are made on the way.
const READINGS: usize = 5_000;
const VALUES: usize = 1_000_000;
/// Shorter lists are not worth sifting before the root.
const SIFTED: usize = 24;

ids! { struct ValueId; }

#[derive(Clone, Copy)]
enum Value {
    /// A term that nothing can reduce, by its hash.
    Known(u64),
    /// The same with a function inside, whose hash depends on where it ends up.
    Stuck(ValueId, ValueId),
    /// `main` after `other` has taken this many more arguments.
    Composed(ValueId, ValueId, u8),
    Substituted(ValueId, ValueId),
    Raised(ValueId),
}

#[derive(Clone, Copy)]
struct Derived {
    value: ValueId,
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
    values: Table<ValueId, Value>,
    derived: Vec<Derived>,
    /// By node, its range of `derived`.
    ranges: Table<Node, (u32, u32)>,
    seen: FxHashMap<(u64, u64), usize>,
    /// Substitution can double a term at each step, so hashing has its own bound.
    hashed: usize,
}

impl Readings {
    fn value(&mut self, value: Value) -> ValueId {
        self.values.push(value)
    }

    fn apply(&mut self, function: ValueId, argument: ValueId) -> ValueId {
        let value = match (self.values[function], self.values[argument]) {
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
                let main = self.apply(main, argument);
                let other = self.apply(other, argument);
                return self.apply(main, other);
            }
            (Value::Raised(atom), _) => return self.apply(argument, atom),
        };
        self.value(value)
    }

    /// The hash of a term under `depth` lambdas.
    fn hash(&mut self, id: ValueId, depth: u64) -> u64 {
        self.hashed += 1;
        match self.values[id] {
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

    fn joined(&mut self, action: Option<Action>, left: ValueId, right: Option<ValueId>) -> ValueId {
        let operands = |side| {
            if side == Side::Right {
                (left, right.unwrap_or(left))
            } else {
                (right.unwrap_or(left), left)
            }
        };
        let rule = match action {
            None => return right.map_or(left, |right| self.apply(left, right)),
            // The right part is the coordinator, applied to the right conjunct.
            Some(Action::Coordinate) => return self.apply(right.unwrap_or(left), left),
            Some(Action::Rule(rule)) => rule,
        };
        let value = match rule {
            Rule::Apply(side) => return self.apply(operands(side).0, operands(side).1),
            Rule::Absorb(side) => return operands(side).0,
            Rule::Change(number) => {
                let change = self.value(Value::Known(mix(CHANGE, number as u64)));
                return self.apply(change, left);
            }
            Rule::Compose { side, degree, .. } => {
                Value::Composed(operands(side).0, operands(side).1, degree)
            }
            Rule::Substitute(side) => Value::Substituted(operands(side).0, operands(side).1),
            Rule::Raise(_) => Value::Raised(left),
            _ => unreachable!("{rule:?} is no step of this chart"),
        };
        self.value(value)
    }

    /// Keeps one derivation of each reading from `first` on: the one with the fewest suspect steps.
    fn sift(&mut self, first: usize) {
        self.seen.clear();
        let mut kept = first;
        for at in first..self.derived.len() {
            let new = self.derived[at];
            let mark = self.values.next_id();
            let key = (self.hash(new.value, 0), new.words);
            // What hashing made is of no further use. Past the limit it stays, so that the caller
            // gives up.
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
        steps: &Table<StepId, Step>,
        root: Node,
    ) -> Option<Vec<u128>> {
        u64::try_from(forest.count(root)).ok()?;
        self.values.clear();
        self.derived.clear();
        // The one derivation of the unit, whose range is never overwritten. Its value is not read.
        self.derived.push(Derived { value: ValueId(0), words: 0, suspect_steps: 0, rank: 0 });
        self.ranges.grow(forest.size(), (0, 1));
        self.hashed = 0;
        for &node in forest.bottom_up() {
            let first = self.derived.len();
            let mut offset = 0;
            for way in forest.ways_of(node) {
                let (a, b) = self.ranges[way.left];
                let (c, d) = self.ranges[way.right];
                let step = way.step().map(|step| &steps[step]);
                let width = forest.count(way.right) as u64;
                if self.derived.len() + ((b - a) * (d - c)) as usize > VALUES {
                    return None;
                }
                for (left, right) in (a..b).flat_map(|left| (c..d).map(move |right| (left, right)))
                {
                    let left = self.derived[left as usize];
                    let right = self.derived[right as usize];
                    let word = way.word().map(|edge| mix(WORD, edge.0.into()));
                    let value = match word {
                        Some(word) => self.value(Value::Known(word)),
                        None => self.joined(
                            step.map(|step| step.action),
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
                        // As `Forest::pick` counts.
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
            self.ranges[node] = (first as u32, self.derived.len() as u32);
        }
        let readings = &mut self.derived[self.ranges[root].0 as usize..];
        readings.sort_by_key(|reading| reading.suspect_steps);
        Some(readings.iter().map(|reading| reading.rank.into()).collect())
    }
}
