//! The prosodic terms of hybrid grammar, as equations between positions.
//!
//! A string is a function from its end to its start, and joining strings is composing them. So the most
//! general type of a term says which positions of its category are the same (Moot 2014). With the word
//! from 0 to 1, `\P. P(~)` for `s↾(s↾np)` gives the `np` those positions, and both `s` one other pair.

use super::{Connective, Structure};
use crate::category::{Cat, Categories};
use crate::meaning::{Dialect, Form, Op, Term, parse};

const WORD: &str = "word";
const EMPTY: [&str; 2] = ["0", "ε"];
/// The types of a term can double with each application.
const STEPS: u32 = 100_000;

#[derive(Clone, Copy)]
enum Type {
    Open,
    Same(usize),
    /// The start or the end of the word.
    Fixed,
    Function(usize, usize),
}

struct Types {
    all: Vec<Type>,
    steps: u32,
}

impl Types {
    fn add(&mut self, new: Type) -> usize {
        self.all.push(new);
        self.all.len() - 1
    }

    fn find(&self, mut at: usize) -> usize {
        while let Type::Same(next) = self.all[at] {
            at = next;
        }
        at
    }

    fn holds(&mut self, whole: usize, part: usize) -> bool {
        self.steps += 1;
        match self.all[self.find(whole)] {
            _ if self.steps > STEPS => true,
            Type::Function(from, to) => self.holds(from, part) || self.holds(to, part),
            _ => self.find(whole) == part,
        }
    }

    fn unify(&mut self, first: usize, second: usize) -> Option<()> {
        let [first, second] = [first, second].map(|at| self.find(at));
        self.steps += 1;
        match (self.all[first], self.all[second]) {
            _ if self.steps > STEPS => None,
            _ if first == second => Some(()),
            (Type::Open, _) => {
                (!self.holds(second, first)).then(|| self.all[first] = Type::Same(second))
            }
            (_, Type::Open) => self.unify(second, first),
            (Type::Function(a, b), Type::Function(c, d)) => {
                self.unify(a, c).and_then(|()| self.unify(b, d))
            }
            _ => None,
        }
    }

    fn string(&mut self, start: usize, end: usize) -> usize {
        self.add(Type::Function(end, start))
    }

    /// Adds the positions of `cat` to `ends`, in their order.
    fn of_category(
        &mut self,
        structure: &Structure,
        cats: &Categories,
        cat: Cat,
        ends: &mut Vec<usize>,
    ) -> Option<usize> {
        if let Some(f) =
            cats.functor(cat).filter(|&f| cats.connective(f) == Some(Connective::Vertical))
        {
            let result = self.of_category(structure, cats, f.result, ends)?;
            let arg = self.of_category(structure, cats, f.arg, ends)?;
            return Some(self.add(Type::Function(arg, result)));
        }
        let own: Vec<usize> =
            (0..structure.width(cats, cat)?).map(|_| self.add(Type::Open)).collect();
        ends.extend(&own);
        // A string with gaps takes a string for each.
        let whole = self.string(own[0], own[own.len() - 1]);
        Some(own[1..own.len() - 1].chunks(2).rev().fold(whole, |result, gap| {
            let filler = self.string(gap[0], gap[1]);
            self.add(Type::Function(filler, result))
        }))
    }

    fn of_term(&mut self, term: &Term, bound: &mut Vec<(u32, usize)>) -> Option<usize> {
        Some(match term.form() {
            Form::Var(var) => bound.iter().rfind(|(own, _)| own == var)?.1,
            Form::Const(name) if &**name == WORD => self.string(0, 1),
            Form::Const(name) if EMPTY.contains(&&**name) => {
                let point = self.add(Type::Open);
                self.string(point, point)
            }
            Form::Op(Op::And) => {
                let [start, middle, end] = [(); 3].map(|()| self.add(Type::Open));
                let [first, second, whole] = [(start, middle), (middle, end), (start, end)]
                    .map(|(from, to)| self.string(from, to));
                let rest = self.add(Type::Function(second, whole));
                self.add(Type::Function(first, rest))
            }
            Form::Lam(var, body) => {
                let from = self.add(Type::Open);
                bound.push((*var, from));
                let to = self.of_term(body, bound)?;
                bound.pop();
                self.add(Type::Function(from, to))
            }
            Form::App(function, argument) => {
                let function = self.of_term(function, bound)?;
                let from = self.of_term(argument, bound)?;
                let to = self.add(Type::Open);
                let wanted = self.add(Type::Function(from, to));
                self.unify(function, wanted)?;
                to
            }
            Form::Const(_) | Form::Conjunction(_) | Form::Op(_) => return None,
        })
    }
}

/// For each position of `cat`, a number that equal positions share. 0 and 1 are the ends of the word.
pub fn positions(
    structure: &Structure,
    cats: &Categories,
    cat: Cat,
    text: &str,
) -> Result<Vec<usize>, String> {
    if text.matches('~').count() != 1 {
        return Err("a prosodic term has the word, `~`, just once".into());
    }
    let parsed = parse(&text.replace('~', &format!(" {WORD} ")).replace('+', "&"), Dialect::Cgc)
        .map_err(|error| format!("cannot read the prosodic term: {}", error.message))?;
    let mut types = Types { all: vec![Type::Fixed; 2], steps: 0 };
    let mut ends = Vec::new();
    let mut fit = || {
        let wanted = types.of_category(structure, cats, cat, &mut ends)?;
        let found = types.of_term(&parsed.term, &mut Vec::new())?;
        types.unify(wanted, found)?;
        let mut seen = vec![0, 1];
        let number = |&end: &usize| {
            let end = types.find(end);
            if !seen.contains(&end) {
                seen.push(end);
            }
            seen.iter()
                .position(|&own| own == end)
                .filter(|_| !matches!(types.all[end], Type::Function(..)))
        };
        ends.iter().map(number).collect::<Option<Vec<usize>>>()
    };
    fit().ok_or("the prosodic term does not fit its category: it takes an argument for each `↾`, and joins strings with `+`".into())
}
