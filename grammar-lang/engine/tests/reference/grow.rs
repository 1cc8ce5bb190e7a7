//! Random sentences that are often derivable: grown from derivations, then overlaid and mutated.

use crate::case::{Case, Rules};
use crate::category::{COMMA, Tree, atom, product};
use cgc_core::internal::category::{Side, Value, ValueId};
use fastrand::Rng;

/// What may occur in a sentence.
#[derive(Clone, Copy, Default)]
pub struct Mix {
    pub longest: usize,
    pub features: bool,
    pub feature_variables: bool,
    pub variables: bool,
    pub nonlinear: bool,
    pub products: bool,
    pub coordinators: bool,
    pub sequences: bool,
    pub composition: bool,
    /// Crossed and generalised composition, and substitution.
    pub combinators: bool,
    pub modes: bool,
    pub punctuation: bool,
    /// Arguments are atoms.
    pub first_order: bool,
    /// Only an np is taken on the left, and only by a clause, as in English.
    pub head_first: bool,
}

impl Mix {
    pub fn up_to(longest: usize) -> Mix {
        Mix { longest, ..Mix::default() }
    }
}

struct Grower<'a> {
    random: &'a mut Rng,
    mix: Mix,
    rules: &'a Rules,
}

/// A sentence for `rules`, whose first goal it is grown from.
pub fn case(random: &mut Rng, mix: Mix, rules: &Rules) -> Case {
    let mut grower = Grower { random, mix, rules };
    let length = grower.random.usize(2..=mix.longest);
    let mut edges = Vec::new();
    for _ in 0..1 + usize::from(grower.one_in(3)) {
        let mut words = grower.sentence(length);
        if grower.one_in(6) {
            words.swap(grower.random.usize(..length), grower.random.usize(..length));
        }
        // The same derivation over other atoms gives one variable several values.
        if length < 7 && grower.one_in(3) {
            let twin =
                |word: &Tree| word.rewrite(&mut |part| (part.atom() == Some(2)).then(|| atom(1)));
            edges.extend(words.iter().map(twin).enumerate().map(|(at, cat)| (at..at + 1, cat)));
        }
        edges.extend(words.into_iter().enumerate().map(|(at, cat)| (at..at + 1, cat)));
    }
    for _ in 0..grower.random.usize(..3) {
        let (start, cat) =
            (grower.random.usize(..length), edges[grower.random.usize(..edges.len())].1.clone());
        edges.push((start..length.min(start + grower.random.usize(1..=2)), cat));
    }
    let mut case = Case::new(rules, edges);
    for (_, cat) in &mut case.edges {
        *cat = grower.decorated(cat);
    }
    Case::new(rules, case.edges)
}

fn ordered(side: Side, functor: Vec<Tree>, argument: Vec<Tree>) -> Vec<Tree> {
    if side == Side::Right { [functor, argument].concat() } else { [argument, functor].concat() }
}

impl Grower<'_> {
    fn one_in(&mut self, chances: u32) -> bool {
        self.random.u32(..chances) == 0
    }

    fn side(&mut self) -> Side {
        if self.random.bool() { Side::Left } else { Side::Right }
    }

    fn small(&mut self) -> Tree {
        match self.random.u32(..10) {
            _ if self.mix.first_order => atom(self.random.u16(..3)),
            0 | 1 => atom(self.random.u16(..3)).taking(self.side(), &self.small()),
            2..=4 if self.mix.products => product(&atom(self.random.u16(..3)), &self.small()),
            _ => atom(self.random.u16(..3)),
        }
    }

    fn sentence(&mut self, length: usize) -> Vec<Tree> {
        let goal = &self.rules.goals[0];
        if self.mix.punctuation && self.one_in(3) && length > 1 {
            let mut words = self.sentence(length - 1);
            words.insert(self.random.usize(..length), atom(COMMA));
            words
        } else if self.mix.sequences && length > 4 && !self.one_in(5) {
            self.with_sequence(length)
        } else if self.mix.products
            && self.mix.composition
            && self.one_in(3)
            && length <= self.mix.longest
        {
            let (mut words, at) = (self.sentence(length + 1), self.random.usize(..length));
            let second = words.remove(at + 1);
            if ![&words[at], &second].contains(&&Tree::Coordinator) {
                words[at] = product(&words[at], &second);
            }
            words
        } else {
            self.phrase(goal, length)
        }
    }

    /// A shorter sentence with one stretch said twice.
    fn with_sequence(&mut self, length: usize) -> Vec<Tree> {
        let size = self.random.usize(1..=((length - 1) / 2).min(3));
        let mut words = self.sentence(length - size - 1);
        let at = self.random.usize(..=words.len() - size);
        let copy = [&words[at..at + size], &[Tree::Coordinator]].concat();
        words.splice(at..at, copy);
        words
    }

    fn phrase(&mut self, goal: &Tree, length: usize) -> Vec<Tree> {
        let change = self.rules.changes.iter().find_map(|rule| match rule {
            Tree::Fun(output, _, input, _) if **output == *goal => Some(input),
            _ => None,
        });
        if let Some(input) = change.filter(|_| self.one_in(3)) {
            return self.phrase(input, length);
        }
        if length == 1 {
            return vec![goal.clone()];
        }
        if self.mix.coordinators && length > 2 && self.one_in(3) {
            let left = self.random.usize(1..length - 1);
            return [
                self.phrase(goal, left),
                vec![Tree::Coordinator],
                self.phrase(goal, length - 1 - left),
            ]
            .concat();
        }
        let size = self.random.usize(1..length);
        if let (Tree::Product(a, b), false) = (goal, self.one_in(4)) {
            return [self.phrase(a, size), self.phrase(b, length - size)].concat();
        }
        let (side, functor, other) = self.split(goal);
        ordered(side, self.phrase(&functor, size), self.phrase(&other, length - size))
    }

    /// A functor and its neighbour on that side, which together give `goal`.
    fn split(&mut self, goal: &Tree) -> (Side, Tree, Tree) {
        let (mut side, (target, slots)) = (self.side(), goal.spine());
        if self.mix.variables && (self.mix.nonlinear || !goal.has_variable()) && !self.one_in(3) {
            return self.polymorphic(goal, side);
        }
        let mut arg = if self.one_in(3) && (!self.mix.first_order || slots.is_empty()) {
            goal.clone()
        } else {
            self.small()
        };
        if self.mix.head_first && side == Side::Left && !(slots.is_empty() && arg == *goal) {
            (side, arg) = if *goal == atom(0) { (side, atom(1)) } else { (Side::Right, arg) };
        }
        if self.mix.composition && !slots.is_empty() && self.random.bool() {
            let degree = if self.mix.combinators { self.random.usize(1..=slots.len()) } else { 1 };
            if !self.mix.combinators || self.random.bool() {
                side = slots[degree - 1].0;
            }
            let main = target.under(&slots[degree..]).taking(side, &arg);
            let shared = self.mix.combinators && degree == 1 && self.one_in(3);
            return (
                side,
                if shared { main.under(&slots[..1]) } else { main },
                arg.under(&slots[..degree]),
            );
        }
        if self.mix.composition && !self.mix.first_order && self.one_in(5) {
            arg = goal.taking(side.opposite(), &arg);
        }
        (side, goal.taking(side, &arg), arg)
    }

    /// Makes one part of `goal` a variable, and puts it somewhere in the argument.
    fn polymorphic(&mut self, goal: &Tree, side: Side) -> (Side, Tree, Tree) {
        let (parts, variable) = (goal.parts(), Tree::Var(self.random.u32(10..20)));
        let (chosen, mut seen) = (self.random.usize(..parts.len()), 0);
        let result = goal.rewrite(&mut |part| {
            seen += 1;
            (seen == chosen + 1 || (self.mix.nonlinear && part == parts[chosen]))
                .then(|| variable.clone())
        });
        let mut arg = variable.clone();
        for _ in 0..self.random.usize(..3) {
            let other = if self.mix.nonlinear && self.one_in(3) {
                variable.clone()
            } else {
                atom(self.random.u16(..3))
            };
            arg = match self.random.u32(..if self.mix.products { 4 } else { 2 }) {
                0 => arg.taking(self.side(), &other),
                1 => other.taking(self.side(), &arg),
                2 => product(&arg, &other),
                _ => product(&other, &arg),
            };
        }
        let given = arg.rewrite(&mut |part| (*part == variable).then(|| parts[chosen].clone()));
        (side, result.taking(side, &arg), given)
    }

    /// With features and modes scattered over it.
    fn decorated(&mut self, cat: &Tree) -> Tree {
        cat.rewrite(&mut |part| match part {
            Tree::Atom(number, _) if self.mix.features && *number != COMMA => {
                let values = [0, 1].map(|feature| match self.random.u32(..12 + 12 * feature) {
                    0..=2 => Some(Value::Is(ValueId(0))),
                    3 => Some(Value::Is(ValueId(1))),
                    4..=7 if self.mix.feature_variables => Some(Value::Var(100 + feature)),
                    _ => None,
                });
                Some(Tree::Atom(*number, values))
            }
            Tree::Fun(result, side, arg, _) if self.mix.modes && self.one_in(6) => {
                Some(self.decorated(result).under(&[(
                    *side,
                    self.decorated(arg),
                    self.random.u8(1..=2),
                )]))
            }
            _ => None,
        })
    }
}
