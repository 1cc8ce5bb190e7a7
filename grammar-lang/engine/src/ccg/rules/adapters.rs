//! The closed terms that fit a meaning to the order of a set or the length of a stack.

use cgc_core::internal::category::{Cat, Categories, Mode, has};
use cgc_core::internal::meaning::Term;
use cgc_core::internal::unify::Reordering;

/// Hands out the variables of one adapter.
#[derive(Default)]
struct Fresh(u32);

impl Fresh {
    fn take(&mut self, count: usize) -> Vec<u32> {
        self.0 += count as u32;
        (self.0 - count as u32..self.0).collect()
    }
}

fn lambdas(variables: &[u32], body: Term) -> Term {
    variables.iter().rev().fold(body, |body, &var| Term::lam(var, body))
}

/// The term that makes a function take its arguments in `order`. To swap two: `\f x y. f(y, x)`.
pub fn reordering(order: &Reordering) -> Term {
    fn reordered(function: Term, order: &Reordering, fresh: &mut Fresh) -> Term {
        let places = order.places();
        let variables = fresh.take(places.len());
        let mut arguments: Vec<(usize, Term)> = Vec::new();
        for ((place, inner), &var) in places.into_iter().zip(&variables) {
            let argument = Term::var(var);
            arguments.push((
                place,
                inner.map_or(argument.clone(), |inner| reordered(argument, inner, fresh)),
            ));
        }
        arguments.sort_by_key(|(place, _)| *place);
        lambdas(&variables, arguments.into_iter().map(|(_, term)| term).fold(function, Term::app))
    }
    Term::lam(0, reordered(Term::var(0), order, &mut Fresh(1)))
}

/// The term that makes the meaning of `cat`, which is written for an empty stack, right for one of
/// `length(var)` arguments. `None` if it is right as it is.
///
/// The stack's arguments are taken where the `$` of the result is, and handed to each argument
/// that has the same `$`. For `(s$\s$)/s$` and one argument: `\t q p z. t(q(z), p(z))`.
pub fn lifting(cats: &Categories, cat: Cat, length: impl Fn(u32) -> u32) -> Option<Term> {
    let stack = cats.spine(cat).find_map(|f| cats.stack(f))?;
    let mut lifter = Lifter { cats, stack, length: length(stack) as usize, fresh: Fresh(1) };
    let is_handed_on =
        lifter.before_stack(cat)?.iter().any(|&arg| lifter.before_stack(arg).is_some());
    (lifter.length > 0 && is_handed_on).then(|| Term::lam(0, lifter.lifted(cat, Term::var(0))))
}

struct Lifter<'a> {
    cats: &'a Categories,
    stack: u32,
    length: usize,
    fresh: Fresh,
}

impl Lifter<'_> {
    /// The arguments that `cat` takes before the stack, if it has that.
    fn before_stack(&self, cat: Cat) -> Option<Vec<Cat>> {
        let cats = self.cats;
        let has_stack =
            cats.has(cat, has::STACK) && cats.spine(cat).any(|f| cats.stack(f) == Some(self.stack));
        has_stack.then(|| {
            cats.spine(cat).take_while(|f| !f.mode.is(Mode::STACK)).map(|f| f.arg).collect()
        })
    }

    /// From a meaning for the empty stack to one that takes the stack's arguments.
    fn lifted(&mut self, cat: Cat, term: Term) -> Term {
        let Some(args) = self.before_stack(cat) else { return term };
        let variables = self.fresh.take(args.len() + self.length);
        let stacked = &variables[args.len()..];
        let lower = |(&arg, &var): (&Cat, &u32)| self.lowered(arg, Term::var(var), stacked);
        lambdas(&variables, args.iter().zip(&variables).map(lower).fold(term, Term::app))
    }

    /// From a meaning that takes the stack's arguments to one that has had them.
    fn lowered(&mut self, cat: Cat, term: Term, stacked: &[u32]) -> Term {
        let Some(args) = self.before_stack(cat) else { return term };
        let variables = self.fresh.take(args.len());
        let lift = |(&arg, &var): (&Cat, &u32)| self.lifted(arg, Term::var(var));
        let applied = args.iter().zip(&variables).map(lift).fold(term, Term::app);
        lambdas(&variables, stacked.iter().copied().map(Term::var).fold(applied, Term::app))
    }
}
