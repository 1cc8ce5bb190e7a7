//! The pieces of a meaning that one word might stand for, and the categories that fit them.
//!
//! A *fragment* starts at some part of the meaning and has holes where other words come in. From
//! `argmax(\x. city(x) & in(x, ohio), size)` come, among others:
//!
//! ```text
//! \P. argmax(P, size)                       NP/N   NP\N
//! \P Q. argmax(\x. P(x) & Q(x), size)       (NP/N)\N and five other orders
//! \y x. in(x, y)                            (S\NP)/NP   (S\NP)\NP
//! ```
//!
//! A hole's type gives its category. Nothing is known of word order, so all orders are offered.

use crate::frame::Atoms;
use crate::types::Types;
use cgc_core::internal::category::{Cat, Categories, Side};
use cgc_core::internal::meaning::{Form, Op, Term, normalise};

/// The most symbols and holes in one fragment, and the most fragments that start at one part.
const SYMBOLS: usize = 3;
const HOLES: usize = 3;
const CUTS: usize = 200;
/// Stands for each hole until they are numbered, which they are from here up.
const HOLE: u32 = 4 * cgc_core::internal::limits::REDUCTION_STEPS;
const SIDES: [Side; 2] = [Side::Right, Side::Left];

/// A type that takes things.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    arguments: usize,
    is_truth: bool,
}

const THING: Shape = Shape { arguments: 0, is_truth: false };
const PROPERTY: Shape = Shape { arguments: 1, is_truth: true };

#[derive(Clone)]
struct Cut {
    term: Term,
    /// From left to right.
    holes: Vec<Shape>,
    symbols: usize,
    /// Whether one property has been given two holes.
    is_split: bool,
}

pub struct Fragment {
    /// With a free variable for each hole.
    pub term: Term,
    pub holes: Vec<Shape>,
    pub result: Shape,
}

/// Whether a word may stand for `head`. Rules supply `&`, and `exists` unless it makes a statement.
pub fn is_symbol(head: &Term, in_statement: bool) -> bool {
    match head.form() {
        Form::Const(name) => &**name != "true",
        Form::Op(Op::Exists) => in_statement,
        Form::Op(op) => !matches!(op, Op::And | Op::Implies),
        _ => false,
    }
}

/// Those that are bound further in come first.
fn variables_of(term: &Term) -> Vec<u32> {
    let mut variables = term.free_variables();
    variables.retain(|&var| var < HOLE);
    variables.sort_unstable_by(|a, b| b.cmp(a));
    variables
}

pub struct Cutter<'a> {
    pub types: &'a Types,
    /// The constants that the sentence has words for already, which no fragment holds.
    pub names: &'a [Term],
    pub in_statement: bool,
}

impl Cutter<'_> {
    /// `meaning` is [expanded](Types::expanded).
    pub fn fragments(&self, meaning: &Term) -> Vec<Fragment> {
        let mut cuts = Vec::new();
        self.visit(meaning, &mut cuts);
        cuts.into_iter().filter(|cut| cut.symbols > 0).map(|cut| self.finished(cut)).collect()
    }

    fn visit(&self, term: &Term, found: &mut Vec<Cut>) {
        if let Form::Lam(_, body) = term.form() {
            return self.visit(body, found);
        }
        let conjuncts = term.conjuncts();
        if conjuncts.len() == 1 {
            let (head, arguments) = term.unapplied();
            if is_symbol(head, self.in_statement) {
                found.extend(self.keeping(term));
            }
            return arguments.into_iter().for_each(|argument| self.visit(argument, found));
        }
        for (at, first) in conjuncts.iter().enumerate() {
            self.visit(first, found);
            for second in &conjuncts[..at] {
                let both =
                    products(vec![self.keeping(second), self.keeping(first)], Term::conjunction);
                found
                    .extend(both.into_iter().filter(|cut| cut.symbols == 2 && cut.holes.len() < 2));
            }
        }
    }

    fn finished(&self, cut: Cut) -> Fragment {
        let variables = variables_of(&cut.term);
        let result = Shape { arguments: variables.len(), is_truth: self.types.is_truth(&cut.term) };
        let mut numbers = HOLE..;
        let body = cut.term.rewrite(&mut |part| {
            (*part.form() == Form::Var(HOLE)).then(|| numbers.next().map(Term::var))?
        });
        let term = variables.into_iter().rev().fold(body, |body, var| Term::lam(var, body));
        Fragment { term, holes: cut.holes, result }
    }

    fn hole(&self, term: &Term) -> Cut {
        let variables = variables_of(term);
        let shape = Shape { arguments: variables.len(), is_truth: self.types.is_truth(term) };
        let term = variables.into_iter().map(Term::var).fold(Term::var(HOLE), Term::app);
        Cut { term, holes: vec![shape], symbols: 0, is_split: false }
    }

    /// The ways to cut `term` that keep its head.
    fn keeping(&self, term: &Term) -> Vec<Cut> {
        let (head, arguments) = term.unapplied();
        if self.names.contains(head) {
            return Vec::new();
        }
        let symbols = usize::from(is_symbol(head, self.in_statement));
        let own = vec![Cut { term: head.clone(), holes: Vec::new(), symbols, is_split: false }];
        let choices = [own].into_iter().chain(arguments.into_iter().map(|each| self.cuts(each)));
        products(choices.collect(), |parts| {
            parts.into_iter().reduce(Term::app).unwrap_or(head.clone())
        })
    }

    fn cuts(&self, term: &Term) -> Vec<Cut> {
        match term.form() {
            Form::Var(_) => return self.keeping(term),
            Form::Lam(var, body) => {
                let wrapped = |cut: Cut| Cut { term: Term::lam(*var, cut.term), ..cut };
                return self.cuts(body).into_iter().map(wrapped).collect();
            }
            _ => {}
        }
        let conjuncts = term.conjuncts();
        let mut cuts = products(self.holes_for(&conjuncts), Term::conjunction);
        if conjuncts.len() > 1 && cuts.first().is_some_and(|cut| cut.holes == [PROPERTY]) {
            let twice = products(vec![cuts.clone(), cuts.clone()], Term::conjunction);
            cuts.extend(twice.into_iter().map(|cut| Cut { is_split: true, ..cut }));
        }
        for (at, kept) in conjuncts.iter().enumerate() {
            let mut choices = self.holes_for(&[&conjuncts[..at], &conjuncts[at + 1..]].concat());
            choices.push(self.keeping(kept));
            cuts.extend(products(choices, Term::conjunction));
        }
        cuts
    }

    /// A hole for each group of `conjuncts` that speak of the same variables.
    fn holes_for(&self, conjuncts: &[&Term]) -> Vec<Vec<Cut>> {
        let mut firsts: Vec<&Term> = conjuncts.to_vec();
        firsts.sort_by_key(|each| (variables_of(each).len(), variables_of(each)));
        firsts.dedup_by_key(|each| variables_of(each));
        firsts.into_iter().map(|first| vec![self.hole(first)]).collect()
    }
}

/// Every way to take one of each of `choices` within the limits, put together by `join`.
fn products(choices: Vec<Vec<Cut>>, join: impl Fn(Vec<Term>) -> Term) -> Vec<Cut> {
    let is_small = |parts: &Vec<&Cut>| {
        let holes: usize =
            parts.iter().map(|part| part.holes.len() + usize::from(part.is_split)).sum();
        holes <= HOLES && parts.iter().map(|part| part.symbols).sum::<usize>() <= SYMBOLS
    };
    let mut ways: Vec<Vec<&Cut>> = vec![Vec::new()];
    for choice in &choices {
        let longer =
            ways.iter().flat_map(|way| choice.iter().map(move |cut| [&way[..], &[cut]].concat()));
        ways = longer.filter(is_small).take(CUTS).collect();
    }
    let joined = |parts: Vec<&Cut>| Cut {
        term: join(parts.iter().map(|part| part.term.clone()).collect()),
        holes: parts.iter().flat_map(|part| part.holes.clone()).collect(),
        symbols: parts.iter().map(|part| part.symbols).sum(),
        is_split: parts.iter().any(|part| part.is_split),
    };
    ways.into_iter().map(joined).collect()
}

/// Every order of `count` things.
fn orders(count: usize) -> Vec<Vec<usize>> {
    let Some(last) = count.checked_sub(1) else { return vec![Vec::new()] };
    let inserted = |shorter: Vec<usize>| {
        (0..count).map(move |at| [&shorter[..at], &[last], &shorter[at..]].concat())
    };
    orders(last).into_iter().flat_map(inserted).collect()
}

impl Shape {
    /// A property is a noun, and where `may_be_verb` also a verb phrase.
    fn categories(self, cats: &mut Categories, atoms: &Atoms, may_be_verb: bool) -> Vec<Cat> {
        let taking_thing = |cats: &mut Categories, result| {
            SIDES.map(|side| cats.fun(result, side, atoms.thing)).into()
        };
        match (self.arguments, self.is_truth) {
            (0, false) => vec![atoms.thing],
            (0, true) => vec![atoms.sentence],
            (1, true) if may_be_verb => vec![atoms.noun, atoms.verb],
            (1, true) => vec![atoms.noun],
            (1, false) => taking_thing(cats, atoms.thing),
            (2, true) => taking_thing(cats, atoms.verb),
            _ => Vec::new(),
        }
    }
}

impl Fragment {
    /// Its categories, each with the term that takes the holes in that order.
    pub fn entries(
        &self,
        cats: &mut Categories,
        atoms: &Atoms,
        in_statement: bool,
    ) -> Vec<(Cat, Term)> {
        let mut each: Vec<(Cat, Vec<Cat>)> = Vec::new();
        let results = match (self.result, &self.holes[..]) {
            (PROPERTY, [THING]) => vec![atoms.verb],
            _ => self.result.categories(cats, atoms, in_statement),
        };
        each.extend(results.into_iter().map(|result| (result, Vec::new())));
        for hole in &self.holes {
            let options = hole.categories(cats, atoms, in_statement);
            let longer = |(result, given): (Cat, Vec<Cat>)| {
                options.iter().map(move |&option| (result, [&given[..], &[option]].concat()))
            };
            each = each.into_iter().flat_map(longer).collect();
        }
        if !in_statement && (self.result, &self.holes[..]) == (PROPERTY, &[PROPERTY]) {
            each.push((atoms.verb, vec![atoms.verb]));
        }
        let mut found = Vec::new();
        for order in orders(self.holes.len()) {
            let term = order
                .iter()
                .rev()
                .fold(self.term.clone(), |body, &at| Term::lam(HOLE + at as u32, body));
            let Ok(term) = normalise(&term) else { continue };
            // Those on the right are taken first.
            for rights in 0..=order.len() {
                for (result, holes) in &each {
                    let taking = |result, (place, &at): (usize, &usize)| {
                        cats.fun(
                            result,
                            if place < rights { Side::Right } else { Side::Left },
                            holes[at],
                        )
                    };
                    found
                        .push((order.iter().enumerate().rev().fold(*result, taking), term.clone()));
                }
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::types::tests::term;

    #[test]
    fn a_fragment_has_holes_for_the_rest_and_never_a_known_name() {
        let meanings = [r"argmax(\x. city(x) & in(x, ohio), \x. size(x))"].map(term);
        let types = Types::infer(&Default::default(), meanings.iter());
        let cutter =
            Cutter { types: &types, names: &[Term::constant("ohio")], in_statement: false };
        let closed = |fragment: &Fragment| {
            let holes = (0..fragment.holes.len() as u32).rev();
            holes.fold(fragment.term.clone(), |body, at| Term::lam(HOLE + at, body)).key()
        };
        let found: Vec<String> = cutter.fragments(&meanings[0]).iter().map(closed).collect();
        for text in [
            r"\P. argmax(P, size)",
            r"\P Q. argmax(\x. P(x) & Q(x), size)",
            r"\y x. in(x, y)",
            "city",
        ] {
            assert!(found.contains(&term(text).key()), "{text}");
        }
        assert!(found.iter().all(|key| !key.contains("ohio")));
    }
}
