//! Lambda terms.

mod compare;
mod difference;
pub mod flat;
mod guide;
pub mod infer;
mod lex;
mod logical;
mod nltk;
mod parse;
mod print;
mod reduce;
mod solve;
mod template;
pub mod types;

pub use compare::Equivalence;
pub use difference::Difference;
pub use guide::Guide;
pub use lex::is_number;
pub use parse::{Dialect, Parsed, TermError, parse};
pub use reduce::{Unreduced, normalise};
pub use solve::solve;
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
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Op {
    /// How tightly it binds, if it is written between two operands.
    fn strength(self) -> Option<u8> {
        match self {
            Op::Iff => Some(1),
            Op::Implies => Some(2),
            Op::Or => Some(3),
            Op::And => Some(4),
            _ if self == Op::Equal || self.is_order() => Some(5),
            _ => None,
        }
    }

    /// Whether it says which of two things is the greater.
    pub fn is_order(self) -> bool {
        matches!(self, Op::Less | Op::AtMost | Op::Greater | Op::AtLeast)
    }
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

    /// Whether the two are one part of one term, and not merely equal.
    pub fn is(&self, other: &Term) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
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

    /// The function at the bottom of a chain of applications.
    pub fn head(&self) -> &Term {
        if let Form::App(function, _) = self.form() { function.head() } else { self }
    }

    /// The operator and the two operands, if that is what it is.
    pub fn as_binary(&self) -> Option<(Op, &Term, &Term)> {
        let Form::App(start, right) = self.form() else { return None };
        let Form::App(head, left) = start.form() else { return None };
        if let Form::Op(op) = head.form() { Some((*op, left, right)) } else { None }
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

    /// Calls `visit` on the name of each constant, from left to right.
    pub fn constants<'a>(&'a self, visit: &mut impl FnMut(&'a Arc<str>)) {
        match self.form() {
            Form::Const(name) | Form::Conjunction(name) => visit(name),
            Form::Lam(_, body) => body.constants(visit),
            Form::App(function, argument) => {
                function.constants(visit);
                argument.constants(visit);
            }
            Form::Var(_) | Form::Op(_) => {}
        }
    }

    /// Whether it may drop the meaning of some phrase, as the term of a category with `arity`
    /// arguments. The set of all things, `\x. true`, does not count.
    pub fn may_discard(&self, arity: usize) -> bool {
        let drops = |var: u32, body: &Term| !body.mentions(var);
        match self.form() {
            Form::Lam(var, body) if arity > 0 => drops(*var, body) || body.may_discard(arity - 1),
            _ => self.any(&|form| match form {
                Form::Lam(var, body) => drops(*var, body) && *body != Term::constant("true"),
                form => matches!(form, Form::Op(Op::First | Op::Second)),
            }),
        }
    }

    pub fn mentions(&self, number: u32) -> bool {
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
