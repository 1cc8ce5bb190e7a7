//! Finding the derivations that are one reading, where the normal form may have left several.
//!
//! Two derivations are one reading if they have one term when every word is a constant of its own.
//! Terms are evaluated from the bottom of the forest up and known by a hash, so shared parts are
//! evaluated once and repeats are dropped as soon as they arise.

use super::steps::{Action, AdapterId, Steps};
use crate::engine::Distinct;
use crate::forest::{Node, UNIT, Way};
use crate::rule::Rule;
use crate::search::Search;
use crate::table::{Link, Table, ids};
use cgc_core::internal::category::Side;
use cgc_core::internal::meaning::{Form, Term};
use cgc_core::internal::weight::Cost;
use rustc_hash::FxHashMap;

/// The most readings that are told apart, and the most values that are made on the way.
const READINGS: usize = 5_000;
const VALUES: usize = 1_000_000;
/// Shorter lists are not worth sifting before the root.
const SIFTED: u64 = 24;

ids! { struct ValueId; }

#[derive(Clone, Copy)]
enum Value {
    /// A term that nothing can reduce, by its hash.
    Known(u64),
    /// The same for a function and its argument, which are kept to see that `\x. f(x)` is `f`.
    Applied(u64, ValueId, ValueId),
    /// The same with a function inside, whose hash depends on where it ends up.
    Stuck(ValueId, ValueId),
    /// `main` after `other` has taken this many more arguments.
    Composed(ValueId, ValueId, u8),
    Substituted(ValueId, ValueId),
    Raised(ValueId),
    /// A coordinator with two conjuncts, which both get its arguments.
    Joined(ValueId, ValueId, ValueId),
    /// A lambda of an adapter, by its place in `lambdas`, with the values of the variables round it.
    Closure(u32, Link<ValueId>),
    /// No term: the value of a variable, and the bindings further out.
    Binding(u32, ValueId, Link<ValueId>),
}

impl Value {
    fn hash(self) -> Option<u64> {
        if let Value::Known(hash) | Value::Applied(hash, ..) = self { Some(hash) } else { None }
    }
}

#[derive(Clone, Copy)]
struct Derived {
    value: ValueId,
    /// A hash of its words, as absorbed punctuation is in no term.
    words: u64,
    cost: Cost,
    suspect_steps: u32,
    rank: u128,
}

impl Derived {
    /// Of the derivations of one reading, the least by this stands for it.
    fn merit(&self) -> (Cost, u32) {
        (self.cost, self.suspect_steps)
    }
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
    lambdas: Vec<Term>,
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
            (Value::Known(a) | Value::Applied(a, ..), Value::Known(b) | Value::Applied(b, ..)) => {
                Value::Applied(mix(a, b), function, argument)
            }
            (Value::Known(_) | Value::Applied(..) | Value::Stuck(..), _) => {
                Value::Stuck(function, argument)
            }
            (Value::Closure(lambda, outer), _) => {
                let lambda = self.lambdas[lambda as usize].clone();
                let Form::Lam(var, body) = lambda.form() else { unreachable!("it is a lambda") };
                let scope = self.value(Value::Binding(*var, argument, outer));
                return self.evaluate(body, Link::to(scope));
            }
            (Value::Binding(..), _) => unreachable!("a binding is no term"),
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
            (Value::Joined(word, left, right), _) => {
                Value::Joined(word, self.apply(left, argument), self.apply(right, argument))
            }
            (Value::Raised(atom), _) => return self.apply(argument, atom),
        };
        self.value(value)
    }

    /// The value of a part of an adapter, which has only lambdas and their variables.
    fn evaluate(&mut self, term: &Term, mut scope: Link<ValueId>) -> ValueId {
        match term.form() {
            Form::App(function, argument) => {
                let function = self.evaluate(function, scope);
                let argument = self.evaluate(argument, scope);
                self.apply(function, argument)
            }
            Form::Lam(..) => {
                self.lambdas.push(term.clone());
                self.value(Value::Closure(self.lambdas.len() as u32 - 1, scope))
            }
            form => loop {
                match self.values.follow(scope) {
                    Some((_, &Value::Binding(var, value, _))) if *form == Form::Var(var) => {
                        break value;
                    }
                    Some((_, &Value::Binding(.., outer))) => scope = outer,
                    _ => unreachable!("an adapter is closed"),
                }
            },
        }
    }

    fn adapted(&mut self, steps: Steps, adapter: AdapterId, value: ValueId) -> ValueId {
        let adapter = self.evaluate(&steps.adapters[adapter.index()], Link::NONE);
        self.apply(adapter, value)
    }

    fn has_given_up(&self) -> bool {
        self.values.len().max(self.derived.len()) > VALUES || self.hashed > 20 * VALUES
    }

    /// The hash of a term that stands inside `depth` arguments. A variable is known by that depth
    /// and its place among the lambdas there, which stay the same when `f` becomes `\x. f(x)`.
    fn hash(&mut self, id: ValueId, depth: u64) -> u64 {
        self.hash_body(id, depth, 0)
    }

    fn hash_body(&mut self, mut id: ValueId, depth: u64, mut lambdas: u64) -> u64 {
        let variable = |place: u64| mix(mix(VARIABLE, depth), place);
        while !matches!(self.values[id], Value::Known(_) | Value::Applied(..) | Value::Stuck(..)) {
            if self.has_given_up() {
                return 0;
            }
            if let Value::Joined(word, left, right) = self.values[id] {
                self.hashed += 1;
                let [left, right] = [left, right].map(|each| self.hash_body(each, depth, lambdas));
                return mix(mix(self.hash_applied(word, depth), left), right);
            }
            let bound = self.value(Value::Known(variable(lambdas)));
            id = self.apply(id, bound);
            lambdas += 1;
        }
        while let Value::Applied(_, function, last) | Value::Stuck(function, last) = self.values[id]
            && lambdas > 0
            && self.hash(last, depth + 1) == variable(lambdas - 1)
        {
            id = function;
            lambdas -= 1;
        }
        (0..lambdas).fold(self.hash_applied(id, depth), |body, _| mix(LAMBDA, body))
    }

    fn hash_applied(&mut self, id: ValueId, depth: u64) -> u64 {
        self.hashed += 1;
        match self.values[id] {
            Value::Stuck(function, argument) if !self.has_given_up() => {
                mix(self.hash_applied(function, depth), self.hash(argument, depth + 1))
            }
            other => other.hash().unwrap_or(0),
        }
    }

    fn joined(&mut self, steps: Steps, way: &Way, left: ValueId, right: ValueId) -> ValueId {
        let right = (way.right != UNIT).then_some(right);
        let operands = |side| {
            if side == Side::Right {
                (left, right.unwrap_or(left))
            } else {
                (right.unwrap_or(left), left)
            }
        };
        let rule = match way.step().map(|step| steps.all[step].action) {
            None => return right.map_or(left, |right| self.apply(left, right)),
            // The right part is the coordinator, applied to the right conjunct. Coordinations that
            // differ only in when the conjuncts get their arguments are one reading.
            Some(Action::Coordinate | Action::CoordinateOver(_)) => {
                let tail = right.unwrap_or(left);
                return match self.values[tail] {
                    Value::Applied(_, word, right) | Value::Stuck(word, right) => {
                        self.value(Value::Joined(word, left, right))
                    }
                    _ => self.apply(tail, left),
                };
            }
            Some(Action::Adapt(adapter)) => return self.adapted(steps, adapter, left),
            Some(Action::AdaptedChange(number, adapter)) => {
                let change = self.value(Value::Known(mix(CHANGE, number.into())));
                let change = self.adapted(steps, adapter, change);
                return self.apply(change, left);
            }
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
            Rule::Substitute { side, .. } => Value::Substituted(operands(side).0, operands(side).1),
            Rule::Raise(_) => Value::Raised(left),
            _ => unreachable!("{rule:?} is no step of this chart"),
        };
        self.value(value)
    }

    /// Adds a derivation of the node in hand, unless a better one of its reading is there. `mark`
    /// is where the values and lambdas stood before its own were made.
    fn sift(&mut self, new: Derived, mark: (ValueId, usize)) {
        let own = (self.values.next_id(), self.lambdas.len());
        let key = (self.hash(new.value, 0), new.words);
        let place = *self.seen.entry(key).or_insert(self.derived.len());
        let unused = match self.derived.get_mut(place) {
            Some(known) if known.merit() <= new.merit() => mark,
            Some(known) => {
                *known = Derived { value: known.value, ..new };
                mark
            }
            None => {
                self.derived.push(new);
                own
            }
        };
        // Past the limit the values stay, so that the caller gives up.
        if self.values.len() <= VALUES {
            self.values.truncate(unused.0);
            self.lambdas.truncate(unused.1);
        }
    }

    pub fn distinct(&mut self, search: &Search, steps: Steps, root: Node) -> Distinct {
        let forest = &search.forest;
        let suspect = |way: &Way| way.step().is_some_and(|step| steps.all[step].suspect);
        if forest.count(root) < 2 || !forest.used().any(suspect) {
            return Distinct::All;
        }
        self.ranks(search, steps, root).map_or(Distinct::Unknown, Distinct::Ranks)
    }

    /// The rank of one derivation for each reading under `root`, unless there are too many.
    fn ranks(&mut self, search: &Search, steps: Steps, root: Node) -> Option<Vec<u128>> {
        let forest = &search.forest;
        if forest.count(root) == u128::MAX {
            return None;
        }
        self.lambdas.clear();
        self.values.clear();
        self.derived.clear();
        // The one derivation of the unit, whose range is never overwritten. Its value is not read.
        self.derived.push(Derived {
            value: ValueId(0),
            words: 0,
            cost: Cost::ZERO,
            suspect_steps: 0,
            rank: 0,
        });
        self.ranges.grow(forest.size(), (0, 1));
        self.hashed = 0;
        for &node in forest.bottom_up() {
            let first = self.derived.len();
            let mut offset = 0;
            let size = |part| u64::from(self.ranges[part].1 - self.ranges[part].0);
            let total: u64 = forest.ways_of(node).map(|way| size(way.left) * size(way.right)).sum();
            if total > VALUES as u64 {
                return None;
            }
            let is_sifted = node == root || total > SIFTED;
            self.seen.clear();
            for way in forest.ways_of(node) {
                let (a, b) = self.ranges[way.left];
                let (c, d) = self.ranges[way.right];
                let step = way.step().map(|step| &steps.all[step]);
                let width = forest.count(way.right);
                let price = search.price(node, way, |step| steps.cost(step));
                for (left, right) in (a..b).flat_map(|left| (c..d).map(move |right| (left, right)))
                {
                    let left = self.derived[left as usize];
                    let right = self.derived[right as usize];
                    let mark = (self.values.next_id(), self.lambdas.len());
                    let word = way.word().map(|edge| mix(WORD, edge.0.into()));
                    let value = match word {
                        Some(word) => self.value(Value::Known(word)),
                        None => self.joined(steps, way, left.value, right.value),
                    };
                    let new = Derived {
                        value,
                        words: left.words ^ right.words ^ word.unwrap_or(0),
                        cost: price + left.cost + right.cost,
                        suspect_steps: left.suspect_steps
                            + right.suspect_steps
                            + u32::from(step.is_some_and(|s| s.suspect)),
                        // As `Forest::pick` counts.
                        rank: offset + left.rank * width + right.rank,
                    };
                    if is_sifted {
                        self.sift(new, mark);
                    } else {
                        self.derived.push(new);
                    }
                }
                offset += forest.count(way.left) * width;
            }
            if self.derived.len() - first > READINGS || self.has_given_up() {
                return None;
            }
            self.ranges[node] = (first as u32, self.derived.len() as u32);
        }
        let readings = &mut self.derived[self.ranges[root].0 as usize..];
        readings.sort_by_key(Derived::merit);
        Some(readings.iter().map(|reading| reading.rank).collect())
    }
}
