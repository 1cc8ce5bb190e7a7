//! Normal-order reduction. Environments stand in for substitution, so nothing is ever captured.

use super::{Form, Op, Term};
use crate::limits;
use std::rc::Rc;

/// The term did not reach a normal form within the limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unreduced;

#[derive(Clone)]
enum Value<'t> {
    Delayed(&'t Term, Scope<'t>),
    /// A variable of the normal form.
    Bound(u32),
}

type Scope<'t> = Option<Rc<Binding<'t>>>;

struct Binding<'t> {
    number: u32,
    value: Value<'t>,
    outer: Scope<'t>,
    /// The longest chain of bindings below this one, which dropping it recurses through.
    height: u32,
}

struct Machine {
    steps: u32,
    depth: u32,
    variables: u32,
}

/// The β-normal form of `term`. Each lambda in it has its own number, and none that is free in `term`
/// provided those are at least `limits::REDUCTION_STEPS`.
pub fn normalise(term: &Term) -> Result<Term, Unreduced> {
    Machine { steps: 0, depth: 0, variables: 0 }.read_back(Value::Delayed(term, None), Vec::new())
}

impl Machine {
    fn step(&mut self) -> Result<(), Unreduced> {
        self.steps += 1;
        if self.steps < limits::REDUCTION_STEPS && self.depth < limits::DERIVED_DEPTH {
            Ok(())
        } else {
            Err(Unreduced)
        }
    }

    /// Reduces until the head is stuck. `stack` holds the arguments, the next one last.
    fn head<'t>(
        &mut self,
        mut value: Value<'t>,
        stack: &mut Vec<Value<'t>>,
    ) -> Result<Value<'t>, Unreduced> {
        loop {
            self.step()?;
            let Value::Delayed(term, scope) = &value else { return Ok(value) };
            value = match term.form() {
                Form::App(function, argument) => {
                    stack.push(Value::Delayed(argument, scope.clone()));
                    Value::Delayed(function, scope.clone())
                }
                Form::Lam(number, body) => match stack.pop() {
                    Some(argument) => Value::Delayed(body, bind(*number, argument, scope)?),
                    None => return Ok(value),
                },
                Form::Var(number) => {
                    let mut bindings =
                        std::iter::successors(scope.as_ref(), |binding| binding.outer.as_ref());
                    bindings
                        .find(|binding| binding.number == *number)
                        .map_or(Value::Bound(*number), |b| b.value.clone())
                }
                Form::Op(op @ (Op::First | Op::Second)) => match self.project(*op, stack)? {
                    Some(half) => half,
                    None => return Ok(value),
                },
                _ => return Ok(value),
            };
        }
    }

    /// Takes a half of the next argument, if that is a pair.
    fn project<'t>(
        &mut self,
        op: Op,
        stack: &mut Vec<Value<'t>>,
    ) -> Result<Option<Value<'t>>, Unreduced> {
        let Some(argument) = stack.last().cloned() else { return Ok(None) };
        let mut halves = Vec::new();
        self.depth += 1;
        let head = self.head(argument, &mut halves)?;
        self.depth -= 1;
        if halves.len() != 2
            || !matches!(head, Value::Delayed(term, _) if *term.form() == Form::Op(Op::Pair))
        {
            return Ok(None);
        }
        stack.pop();
        Ok(Some(halves.swap_remove(usize::from(op == Op::First))))
    }

    fn read_back<'t>(
        &mut self,
        value: Value<'t>,
        mut stack: Vec<Value<'t>>,
    ) -> Result<Term, Unreduced> {
        let depth = self.depth;
        self.depth += 1;
        let mut passed_on = Vec::new();
        let mut term = match self.head(value, &mut stack)? {
            Value::Bound(number) => Term::var(number),
            Value::Delayed(term, scope) => match term.form() {
                Form::Lam(number, body) => {
                    let fresh = self.variables;
                    self.variables += 1;
                    let body = Value::Delayed(body, bind(*number, Value::Bound(fresh), &scope)?);
                    Term::lam(fresh, self.read_back(body, Vec::new())?)
                }
                Form::Conjunction(_)
                | Form::Op(Op::And | Op::Or | Op::Implies | Op::Iff | Op::Not) => {
                    let operands = if *term.form() == Form::Op(Op::Not) { 1 } else { 2 };
                    passed_on.extend(stack.drain(..stack.len().saturating_sub(operands)));
                    term.clone()
                }
                _ => term.clone(),
            },
        };
        while let Some(argument) = stack.pop() {
            // The first of several arguments ends up deepest in the term.
            self.depth = depth + 1 + stack.len() as u32;
            term = term.app(self.read_back(argument, passed_on.clone())?);
        }
        self.depth = depth;
        Ok(term)
    }
}

fn bind<'t>(number: u32, value: Value<'t>, outer: &Scope<'t>) -> Result<Scope<'t>, Unreduced> {
    let height_of = |scope: &Scope| scope.as_ref().map_or(0, |binding| binding.height);
    let inner = if let Value::Delayed(_, scope) = &value { height_of(scope) } else { 0 };
    let height = height_of(outer).max(inner) + 1;
    if height > 2 * limits::DERIVED_DEPTH {
        return Err(Unreduced);
    }
    Ok(Some(Rc::new(Binding { number, value, outer: outer.clone(), height })))
}
