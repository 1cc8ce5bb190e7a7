//! What a word must mean, for a sentence to mean what it should.
//!
//! The sentence is composed with a constant `W` for the word. That term and the wanted one are
//! followed side by side down to `W`, and then its arguments are looked for in the other side:
//!
//! ```text
//! composed   past(W(dog, bark))
//! wanted     past(all x. dog(x) -> bark(x))
//! W          \P Q. all x. P(x) -> Q(x)
//! ```
//!
//! That is a guess at a higher-order match, and the caller checks it by parsing.

use super::{Form, Op, Term, normalise};
use crate::limits::REDUCTION_STEPS;

/// The variables of the composed term are moved up by this, and those for the arguments lie above.
const SHIFT: u32 = REDUCTION_STEPS;

/// What each variable of the composed term is in the wanted one. `None` while anything will do.
type Bindings = Vec<(u32, Option<Term>)>;

/// A closed term for the constant `unknown` in `composed`. Both terms are in normal form.
pub fn solve(composed: &Term, unknown: &str, wanted: &Term) -> Option<Term> {
    let solver = Solver { unknown };
    let found = solver.descend(&shifted(&composed.contracted()), wanted, &mut Vec::new())?;
    // Normalising numbers the lambdas anew, which would capture a free variable.
    found.free_variables().is_empty().then(|| normalise(&found).ok())?
}

impl Term {
    /// In order of their first occurrences.
    pub fn free_variables(&self) -> Vec<u32> {
        match self.form() {
            Form::Var(var) => vec![*var],
            Form::Lam(var, body) => {
                body.free_variables().into_iter().filter(|free| free != var).collect()
            }
            Form::App(function, argument) => {
                let mut all = function.free_variables();
                for var in argument.free_variables() {
                    if !all.contains(&var) {
                        all.push(var);
                    }
                }
                all
            }
            _ => Vec::new(),
        }
    }

    /// All that `&` joins in it, or else itself.
    pub fn conjuncts(&self) -> Vec<&Term> {
        match self.joined_by(Op::And) {
            Some([left, right]) => [left.conjuncts(), right.conjuncts()].concat(),
            None => vec![self],
        }
    }

    pub fn conjunction(conjuncts: impl IntoIterator<Item = Term>) -> Term {
        let joined =
            conjuncts.into_iter().reduce(|all, next| Term::from(Op::And).app(all).app(next));
        joined.unwrap_or_else(|| Term::constant("true"))
    }
}

fn shifted(term: &Term) -> Term {
    term.rewrite(&mut |part| match part.form() {
        Form::Var(var) => Some(Term::var(var + SHIFT)),
        Form::Lam(var, body) => Some(Term::lam(var + SHIFT, shifted(body))),
        _ => None,
    })
}

fn matches(ours: &Term, theirs: &Term, bindings: &mut Bindings) -> bool {
    match (ours.form(), theirs.form()) {
        (Form::Var(var), _) => match bindings.iter_mut().rfind(|(own, _)| own == var) {
            Some((_, value)) => value.get_or_insert_with(|| theirs.clone()) == theirs,
            None => false,
        },
        (Form::Lam(var, body), Form::Lam(other, theirs)) => {
            bindings.push((*var, Some(Term::var(*other))));
            matches(body, theirs, bindings)
        }
        (_, Form::Lam(other, body)) => match body.form() {
            Form::App(function, last) if *last == Term::var(*other) => {
                matches(ours, function, bindings)
            }
            _ => false,
        },
        (Form::App(function, argument), Form::App(other, given)) => {
            matches(function, other, bindings) && matches(argument, given, bindings)
        }
        (Form::App(..) | Form::Lam(..), _) | (_, Form::App(..) | Form::Var(_)) => false,
        _ => ours.key() == theirs.key(),
    }
}

/// `theirs` without a match for each of `ours`, if each has one.
fn without<'t>(
    ours: &[&Term],
    mut theirs: Vec<&'t Term>,
    bindings: &mut Bindings,
) -> Option<Vec<&'t Term>> {
    for own in ours {
        let at = theirs.iter().position(|other| {
            let mut tried = bindings.clone();
            let is_match = matches(own, other, &mut tried);
            if is_match {
                *bindings = tried;
            }
            is_match
        })?;
        theirs.remove(at);
    }
    Some(theirs)
}

struct Solver<'a> {
    unknown: &'a str,
}

impl Solver<'_> {
    fn is_in(&self, term: &Term) -> bool {
        term.any(&|form| matches!(form, Form::Const(name) if &**name == self.unknown))
    }

    fn descend(&self, ours: &Term, theirs: &Term, bindings: &mut Bindings) -> Option<Term> {
        let (head, arguments) = ours.unapplied();
        if matches!(head.form(), Form::Const(_)) && self.is_in(head) {
            let body = abstracted(theirs, &arguments, bindings);
            let variables = (0..arguments.len() as u32).rev();
            return Some(variables.fold(body, |body, at| Term::lam(2 * SHIFT + at, body)));
        }
        let (open, known): (Vec<&Term>, Vec<&Term>) =
            ours.conjuncts().into_iter().partition(|conjunct| self.is_in(conjunct));
        if let ([only], false) = (&open[..], known.is_empty()) {
            let rest = without(&known, theirs.conjuncts(), bindings)?;
            return self.descend(only, &Term::conjunction(rest.into_iter().cloned()), bindings);
        }
        match (ours.form(), theirs.form()) {
            (Form::Lam(var, body), Form::Lam(other, theirs)) => {
                bindings.push((*var, Some(Term::var(*other))));
                self.descend(body, theirs, bindings)
            }
            (Form::App(function, argument), Form::App(other, given)) if self.is_in(function) => {
                let is_rest_alike = self.is_in(argument) || matches(argument, given, bindings);
                is_rest_alike.then(|| self.descend(function, other, bindings))?
            }
            (Form::App(function, argument), Form::App(other, given)) => {
                matches(function, other, bindings)
                    .then(|| self.descend(argument, given, bindings))?
            }
            _ => None,
        }
    }
}

/// `term` with a variable in place of each part that one of `arguments` accounts for.
fn abstracted(term: &Term, arguments: &[&Term], bindings: &Bindings) -> Term {
    term.rewrite(&mut |part| {
        (0..).zip(arguments).find_map(|(at, argument)| {
            let mut own = bindings.clone();
            let mut body = *argument;
            while let Form::Lam(var, inner) = body.form() {
                own.push((*var, None));
                body = inner;
            }
            let parameters = bindings.len()..own.len();
            let is_parameter = |var| own[parameters.clone()].iter().any(|(own, _)| *own == var);
            if matches!(body.head().form(), Form::Var(var) if is_parameter(*var)) {
                return None;
            }
            let rest = without(&body.conjuncts(), part.conjuncts(), &mut own)?;
            // A single conjunct is replaced where it stands, which keeps the order.
            if !rest.is_empty() && body.conjuncts().len() == 1 {
                return None;
            }
            let mut found = Term::var(2 * SHIFT + at);
            for (_, value) in &own[parameters] {
                found = found.app(abstracted(value.as_ref()?, arguments, bindings));
            }
            let rest = rest.into_iter().map(|other| abstracted(other, arguments, bindings));
            Some(Term::conjunction([found].into_iter().chain(rest)))
        })
    })
}

#[cfg(test)]
mod tests {
    use super::super::{Dialect, parse};
    use super::*;

    #[test]
    fn the_arguments_of_the_word_are_taken_out_of_the_meaning() {
        let term = |text| normalise(&parse(text, Dialect::Cgc).unwrap().term).unwrap();
        let cases = [
            ("W(bo, ann)", "admire(ann, bo)", Some(r"\y x. admire(x, y)")),
            (
                "past(W(dog, bark))",
                "past(all x. dog(x) -> bark(x))",
                Some(r"\P Q. all x. P(x) -> Q(x)"),
            ),
            (r"the(\x. dog(x) & W(x))", r"the(\x. old(x) & dog(x))", Some("old")),
            (r"W(\x. see(x, bo), ann)", "-see(ann, bo)", Some(r"\V x. -V(x)")),
            (
                r"the(W(\x. a(x) & b(x)))",
                r"the(\x. a(x) & b(x) & c(x))",
                Some(r"\P x. P(x) & c(x)"),
            ),
            ("all x. W(ann)", "all x. see(ann, x)", None),
            ("run(W)", "walk(ann)", None),
        ];
        for (composed, wanted, expected) in cases {
            let found = solve(&term(composed), "W", &term(wanted));
            assert_eq!(
                found.map(|each| each.key()),
                expected.map(|each| term(each).key()),
                "{composed}"
            );
        }
    }
}
