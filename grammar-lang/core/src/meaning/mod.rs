//! Lambda terms.

mod compare;
mod lex;
mod nltk;
mod parse;
mod print;
mod reduce;
mod template;

pub use parse::{Dialect, Parsed, TermError, parse};
pub use reduce::{Unreduced, normalise};
pub use template::Template;

use std::sync::Arc;

/// A constant with a notation or a reduction rule of its own. A quantifier applies to a lambda.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Not,
    And,
    Or,
    Implies,
    Iff,
    Equal,
    Exists,
    All,
    Iota,
    Pair,
    First,
    Second,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Form {
    /// Bound by the nearest enclosing lambda with this number.
    Var(u32),
    Const(Arc<str>),
    /// The word of a coordinator. Like `&`, it passes further arguments to both conjuncts.
    Conjunction(Arc<str>),
    Op(Op),
    Lam(u32, Term),
    App(Term, Term),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term(Arc<Form>);

impl From<Form> for Term {
    fn from(form: Form) -> Term {
        Term(Arc::new(form))
    }
}

impl From<Op> for Term {
    fn from(op: Op) -> Term {
        Form::Op(op).into()
    }
}

impl Term {
    pub fn form(&self) -> &Form {
        &self.0
    }

    pub fn var(number: u32) -> Term {
        Form::Var(number).into()
    }

    pub fn constant(name: &str) -> Term {
        Form::Const(name.into()).into()
    }

    pub fn lam(number: u32, body: Term) -> Term {
        Form::Lam(number, body).into()
    }

    pub fn app(self, argument: Term) -> Term {
        Form::App(self, argument).into()
    }

    pub fn pair(first: Term, second: Term) -> Term {
        Term::from(Op::Pair).app(first).app(second)
    }

    /// The function at the bottom of a chain of applications, and its arguments in order.
    pub fn unapplied(&self) -> (&Term, Vec<&Term>) {
        let (mut head, mut arguments) = (self, Vec::new());
        while let Form::App(function, argument) = head.form() {
            arguments.push(argument);
            head = function;
        }
        arguments.reverse();
        (head, arguments)
    }

    /// How many lambdas it starts with.
    pub fn lambdas(&self) -> usize {
        let (mut lambdas, mut term) = (0, self);
        while let Form::Lam(_, body) = term.form() {
            (lambdas, term) = (lambdas + 1, body);
        }
        lambdas
    }

    /// Whether `test` holds of this term or of one inside it.
    pub fn any(&self, test: &impl Fn(&Form) -> bool) -> bool {
        test(self.form())
            || match self.form() {
                Form::Lam(_, body) => body.any(test),
                Form::App(function, argument) => function.any(test) || argument.any(test),
                _ => false,
            }
    }

    fn mentions(&self, number: u32) -> bool {
        self.any(&|form| *form == Form::Var(number))
    }

    /// This term with each outermost part that `change` answers for replaced. Lambdas may capture.
    pub fn rewrite(&self, change: &mut impl FnMut(&Term) -> Option<Term>) -> Term {
        change(self).unwrap_or_else(|| match self.form() {
            Form::Lam(number, body) => Term::lam(*number, body.rewrite(change)),
            Form::App(function, argument) => function.rewrite(change).app(argument.rewrite(change)),
            _ => self.clone(),
        })
    }
}

#[cfg(test)]
mod tests;
