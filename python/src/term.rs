//! A printed meaning as a flat list, with the names that it is printed with.

use crate::worker;
use cgc_core::internal::meaning::{Dialect, Form, Op, Term, normalise, parse};
use cgc_core::internal::text::nfc;
use pyo3::prelude::*;
use std::collections::HashMap;

/// A part's kind, its name, that name as it is written, and how many rows it has with its own parts.
type Row = (&'static str, Option<String>, String, usize);

/// The kind of a part that is made with `op`, and how many operands that takes.
fn operator(op: Op) -> (&'static str, usize) {
    match op {
        Op::Not => ("not", 1),
        Op::And => ("and", 2),
        Op::Or => ("or", 2),
        Op::Implies => ("implies", 2),
        Op::Iff => ("iff", 2),
        Op::Equal => ("equals", 2),
        Op::Exists => ("exists", 1),
        Op::All => ("all", 1),
        Op::Iota => ("iota", 1),
        Op::Pair => ("pair", 2),
        Op::First => ("first", 1),
        Op::Second => ("second", 1),
        Op::Less => ("less", 2),
        Op::AtMost => ("at-most", 2),
        Op::Greater => ("greater", 2),
        Op::AtLeast => ("at-least", 2),
    }
}

struct Flattener<'a> {
    /// The names of the binders that are still to come, from left to right.
    binders: std::vec::IntoIter<&'a str>,
    names: HashMap<u32, &'a str>,
    rows: Vec<Row>,
}

impl Flattener<'_> {
    fn node(&mut self, kind: &'static str, name: Option<&str>, parts: impl FnOnce(&mut Self)) {
        let at = self.rows.len();
        self.rows.push((kind, name.map(String::from), name.unwrap_or_default().into(), 0));
        parts(self);
        self.rows[at].3 = self.rows.len() - at;
    }

    fn binder(&mut self, kind: &'static str, number: u32, body: &Term) {
        let name = self.binders.next().unwrap_or("_");
        let outer = self.names.insert(number, name);
        self.node(kind, Some(name), |this| this.push(body));
        self.names.extend(outer.map(|outer| (number, outer)));
    }

    fn push(&mut self, term: &Term) {
        let (head, arguments) = term.unapplied();
        let taken = match head.form() {
            Form::Op(op @ (Op::Exists | Op::All | Op::Iota)) => {
                let binds =
                    arguments.first().is_some_and(|body| matches!(body.form(), Form::Lam(..)));
                if binds { operator(*op).1 } else { 0 }
            }
            Form::Op(op) if arguments.len() >= operator(*op).1 => operator(*op).1,
            _ => 0,
        };
        let (operands, rest) = arguments.split_at(taken);
        if rest.is_empty() {
            return self.head(head, operands);
        }
        self.node("application", None, |this| {
            this.head(head, operands);
            for argument in rest {
                this.push(argument);
            }
        });
    }

    fn head(&mut self, head: &Term, operands: &[&Term]) {
        match (head.form(), operands.first().map(|operand| operand.form())) {
            (Form::Lam(number, body), _) => self.binder("lambda", *number, body),
            (Form::Op(op @ (Op::Exists | Op::All | Op::Iota)), Some(Form::Lam(number, body))) => {
                self.binder(operator(*op).0, *number, body);
            }
            (Form::Op(op), Some(_)) => self.node(operator(*op).0, None, |this| {
                for operand in operands {
                    this.push(operand);
                }
            }),
            (Form::Var(number), _) => {
                let name = self.names.get(number).copied();
                self.node("variable", name, |_| {});
            }
            (Form::Const(name) | Form::Conjunction(name), _) => {
                self.rows.push(("constant", Some(name.to_string()), head.to_string(), 1));
            }
            // An operator without its operands, as in `fold(and)`.
            _ => self.rows.push(("constant", Some(head.to_string()), head.to_string(), 1)),
        }
    }
}

/// The parts of a term that cgc has printed, each before its own parts.
#[pyfunction]
pub fn read_term(py: Python, text: String) -> PyResult<Vec<Row>> {
    worker::run(py, move |_| {
        let parsed = parse(&text, Dialect::Cgc)
            .map_err(|error| format!("cannot take the meaning apart: {}", error.message))?;
        let binders = Vec::from_iter(parsed.binders.into_iter().map(|at| &text[at])).into_iter();
        let mut flattener = Flattener { binders, names: HashMap::new(), rows: Vec::new() };
        flattener.push(&parsed.term);
        Ok(flattener.rows)
    })
}

/// Texts that two terms share exactly when a `means` test takes them for the same: by default, and
/// under `equivalence logical`.
#[pyfunction]
pub fn term_keys(py: Python, text: String) -> PyResult<(String, String)> {
    worker::run(py, move |_| {
        let parsed = parse(&nfc(&text), Dialect::Cgc)
            .map_err(|error| format!("cannot read the meaning: {}", error.message))?;
        let normal = normalise(&parsed.term)
            .map_err(|_| "the meaning does not reduce within the limit".to_string())?;
        Ok((normal.key(), normal.logical_key()))
    })
}
