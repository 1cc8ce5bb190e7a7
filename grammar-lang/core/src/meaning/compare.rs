//! Comparing terms up to renaming and η.

use super::print::word;
use super::{Form, Op, Term};
use std::fmt::Write;

/// When two meanings count as the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Equivalence {
    /// Up to renaming and η.
    #[default]
    Written,
    Logical,
}

impl Equivalence {
    /// A text that two normal forms share exactly when they are the same.
    pub fn key(self, term: &Term) -> String {
        match self {
            Equivalence::Written => term.key(),
            Equivalence::Logical => term.logical_key(),
        }
    }
}

impl Term {
    /// A text that two normal forms share exactly when they differ only by renaming and η.
    pub fn key(&self) -> String {
        let mut key = String::new();
        self.contracted().write_key(&mut Vec::new(), &mut key);
        key
    }

    /// This normal form with `\x. f(x)` written `f` and `<fst(p), snd(p)>` written `p`.
    pub fn contracted(&self) -> Term {
        if self.may_contract() { self.rebuilt() } else { self.clone() }
    }

    /// False if it has no lambda but those of quantifiers, and no pair, as in any flat meaning.
    fn may_contract(&self) -> bool {
        match self.form() {
            Form::Lam(..) | Form::Op(Op::First | Op::Second) => true,
            Form::App(function, argument) => match argument.form() {
                Form::Lam(_, body) if function.is_quantifier() => body.may_contract(),
                _ => argument.may_contract() || function.may_contract(),
            },
            _ => false,
        }
    }

    fn is_quantifier(&self) -> bool {
        matches!(self.form(), Form::Op(Op::Exists | Op::All | Op::Iota))
    }

    fn rebuilt(&self) -> Term {
        match self.form() {
            Form::Lam(number, body) => {
                let body = body.rebuilt();
                match body.form() {
                    Form::App(f, x)
                        if *x.form() == Form::Var(*number)
                            && !f.mentions(*number)
                            && !f.is_operator() =>
                    {
                        f.clone()
                    }
                    _ => Term::lam(*number, body),
                }
            }
            Form::App(function, argument) => {
                let term = function.rebuilt().app(match argument.form() {
                    Form::Lam(number, body) if function.is_quantifier() => {
                        Term::lam(*number, body.rebuilt())
                    }
                    _ => argument.rebuilt(),
                });
                term.split_pair().unwrap_or(term)
            }
            _ => self.clone(),
        }
    }

    fn is_operator(&self) -> bool {
        matches!(self.unapplied().0.form(), Form::Op(_) | Form::Conjunction(_))
    }

    /// The `p` of `<fst(p), snd(p)>`.
    fn split_pair(&self) -> Option<Term> {
        let Form::App(start, second) = self.form() else { return None };
        let Form::App(pair, first) = start.form() else { return None };
        let (Form::App(take_first, a), Form::App(take_second, b)) = (first.form(), second.form())
        else {
            return None;
        };
        let ops = [pair.form(), take_first.form(), take_second.form()];
        (ops == [&Form::Op(Op::Pair), &Form::Op(Op::First), &Form::Op(Op::Second)]
            && a.key() == b.key())
        .then(|| a.clone())
    }

    fn write_key(&self, scope: &mut Vec<u32>, key: &mut String) {
        // Writing to a string cannot fail.
        let _ = match self.form() {
            Form::Var(number) => match scope.iter().rev().position(|bound| bound == number) {
                Some(distance) => write!(key, "#{distance} "),
                None => write!(key, "?{number} "),
            },
            Form::Const(name) | Form::Conjunction(name) => write!(key, "{}:{name}", name.len()),
            Form::Op(op) => write!(key, "{}:{}", word(*op).len(), word(*op)),
            Form::Lam(number, body) => {
                key.push('\\');
                scope.push(*number);
                body.write_key(scope, key);
                scope.pop();
                Ok(())
            }
            Form::App(function, argument) => {
                key.push('@');
                function.write_key(scope, key);
                argument.write_key(scope, key);
                Ok(())
            }
        };
    }
}
