//! Checking a term against a type, and inferring what is not declared.
//!
//! The expected type is pushed down into the term, so a fault is found at the smallest part that
//! cannot have it. What is unknown is a type variable, and is solved by unification.
//!
//! Sorts ride along. Two of them fit unless they [clash](Ontology::clash), which is not transitive:
//! `e` fits both `city` and `river`. So a type variable never takes a sort, only `e`. Instead, each
//! bound variable remembers the sorts that have been asked of it, and those must not clash.

use super::types::{Ontology, SortId, Type};
use super::{Form, Op, Term};

/// The steps for one term. Types can double with each variable, and then nothing is claimed.
const STEPS: u32 = 200_000;

/// Why a part of a term must have some type.
#[derive(Clone, Debug)]
pub enum Demand {
    /// It follows from the type of the whole term.
    Whole,
    /// It is argument number `place`, from 0, of `function`, which has the type `of`.
    Argument {
        function: Term,
        of: Type,
        place: usize,
    },
    Operand(Op),
}

#[derive(Clone, Debug)]
pub enum Fault {
    /// The part has the type `found`.
    Type { found: Type },
    /// The part is of the sort `found`.
    Sort { found: Type },
    /// The part is a lambda.
    Lambda,
    /// The part applies `function`, of the type `of`, to more arguments than it takes.
    Arguments { function: Term, of: Type, given: usize },
    /// The part is a variable, which at `earlier` had to be of another sort.
    Variable { earlier: Term, sort: SortId },
    /// The part is a thing, which this connective cannot take.
    Connective(Op),
}

/// A part of a term that cannot have the `expected` type.
#[derive(Clone, Debug)]
pub struct Clash {
    pub part: Term,
    pub fault: Fault,
    pub expected: Type,
    pub demand: Demand,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mismatch {
    Type,
    Sort,
}

/// What the type variables have become.
pub struct Solver<'a> {
    pub ontology: &'a Ontology,
    bindings: Vec<Option<Type>>,
    /// The variables that are bound, in that order.
    trail: Vec<u32>,
    steps: u32,
}

impl<'a> Solver<'a> {
    pub fn new(ontology: &'a Ontology) -> Solver<'a> {
        Solver { ontology, bindings: Vec::new(), trail: Vec::new(), steps: 0 }
    }

    pub fn fresh(&mut self) -> Type {
        self.bindings.push(None);
        Type::Variable(self.bindings.len() as u32 - 1)
    }

    /// `scheme` with fresh variables. Types that pass the same `variables` share theirs.
    pub fn instance(&mut self, scheme: &Type, variables: &mut Vec<Type>) -> Type {
        if !scheme.has_variables() {
            return scheme.clone();
        }
        scheme.substituted(&mut |var| {
            while variables.len() <= var as usize {
                variables.push(self.fresh());
            }
            variables[var as usize].clone()
        })
    }

    /// The declared type of a constant, with fresh variables.
    pub fn declared(&mut self, name: &str) -> Option<Type> {
        let scheme = self.ontology.constants.get(name)?;
        Some(self.instance(scheme, &mut Vec::new()))
    }

    fn followed<'t>(&'t self, mut of: &'t Type) -> &'t Type {
        while let Type::Variable(var) = of
            && let Some(bound) = &self.bindings[*var as usize]
        {
            of = bound;
        }
        of
    }

    /// `of` with all that is known of its variables. Past a size that anyone could read, they stay.
    pub fn resolved(&self, of: &Type) -> Type {
        fn within(solver: &Solver, of: &Type, room: &mut u32) -> Type {
            of.substituted(&mut |var| match &solver.bindings[var as usize] {
                Some(bound) if *room > 0 => {
                    *room -= 1;
                    within(solver, bound, room)
                }
                _ => Type::Variable(var),
            })
        }
        within(self, of, &mut 500)
    }

    /// Makes each pair one type if all can be, and else changes nothing.
    pub fn unify_all(&mut self, pairs: &[(Type, Type)]) -> Result<(), usize> {
        let mark = self.trail.len();
        self.steps = 0;
        let Some(failed) = pairs.iter().position(|(a, b)| self.unify(a, b) == Err(Mismatch::Type))
        else {
            return Ok(());
        };
        self.undo(mark);
        Err(failed)
    }

    fn undo(&mut self, mark: usize) {
        for var in self.trail.drain(mark..) {
            self.bindings[var as usize] = None;
        }
    }

    fn unify(&mut self, first: &Type, second: &Type) -> Result<(), Mismatch> {
        self.steps += 1;
        if self.steps > STEPS {
            return Ok(());
        }
        match (self.followed(first).clone(), self.followed(second).clone()) {
            (Type::Variable(a), Type::Variable(b)) if a == b => Ok(()),
            (Type::Variable(var), other) | (other, Type::Variable(var)) => {
                let erased = self.erased(&other, var, 0).ok_or(Mismatch::Type)?;
                if self.steps <= STEPS {
                    self.bindings[var as usize] = Some(erased);
                    self.trail.push(var);
                }
                Ok(())
            }
            (Type::Truth, Type::Truth) => Ok(()),
            (Type::Thing(a), Type::Thing(b)) if self.ontology.clash(a, b) => Err(Mismatch::Sort),
            (Type::Thing(_), Type::Thing(_)) => Ok(()),
            (Type::Function(a), Type::Function(b)) | (Type::Pair(a), Type::Pair(b)) => {
                let [first, second] = [0, 1].map(|at| self.unify(&a[at], &b[at]));
                if second == Err(Mismatch::Type) { second } else { first.and(second) }
            }
            _ => Err(Mismatch::Type),
        }
    }

    /// `of` with `e` for each sort, unless it holds `var`.
    fn erased(&mut self, of: &Type, var: u32, depth: u32) -> Option<Type> {
        self.steps += if depth > crate::limits::DERIVED_DEPTH { STEPS } else { 1 };
        Some(match self.followed(of).clone() {
            _ if self.steps > STEPS => Type::Truth,
            Type::Variable(own) if own == var => return None,
            Type::Thing(_) => Type::THING,
            Type::Function(parts) => self.erased(&parts[0], var, depth + 1)?.to(self.erased(
                &parts[1],
                var,
                depth + 1,
            )?),
            Type::Pair(parts) => self.erased(&parts[0], var, depth + 1)?.with(self.erased(
                &parts[1],
                var,
                depth + 1,
            )?),
            other => other,
        })
    }

    /// The argument and the result of `of`, which becomes a function if it is still open.
    fn split(&mut self, of: &Type) -> Option<[Type; 2]> {
        match self.followed(of).clone() {
            Type::Function(parts) => Some((*parts).clone()),
            Type::Variable(var) => {
                let parts = [self.fresh(), self.fresh()];
                self.bindings[var as usize] = Some(parts[0].clone().to(parts[1].clone()));
                self.trail.push(var);
                Some(parts)
            }
            _ => None,
        }
    }

    /// Checks `term`. `constant` gives the type of each occurrence of a constant, and `visit` is
    /// told that of every part.
    pub fn check(
        &mut self,
        term: &Term,
        expected: &Type,
        constant: &mut dyn FnMut(&mut Solver, &str, &Term) -> Type,
        visit: &mut dyn FnMut(&Term, &Type),
    ) -> Result<(), Box<Clash>> {
        self.steps = 0;
        let mut checker =
            Checker { solver: self, constant, visit, scope: Vec::new(), asked: Vec::new() };
        checker.check(term, expected, &Demand::Whole)
    }
}

impl Ontology {
    /// Where two sorts clash in `term`, if that is its first fault. What is not declared fits anywhere.
    pub fn clash_of_sorts(&self, term: &Term) -> Option<Box<Clash>> {
        let mut solver = Solver::new(self);
        let whole = solver.fresh();
        let mut constant = |solver: &mut Solver, name: &str, _: &Term| {
            solver.declared(name).unwrap_or_else(|| solver.fresh())
        };
        let clash = solver.check(term, &whole, &mut constant, &mut |_, _| {}).err()?;
        matches!(clash.fault, Fault::Sort { .. } | Fault::Variable { .. }).then_some(clash)
    }
}

struct Checker<'c, 'a> {
    solver: &'c mut Solver<'a>,
    constant: &'c mut dyn FnMut(&mut Solver, &str, &Term) -> Type,
    visit: &'c mut dyn FnMut(&Term, &Type),
    scope: Vec<(u32, Type)>,
    /// The sorts that have been asked of bound variables, each with the place.
    asked: Vec<(u32, SortId, Term)>,
}

type Checked<T = ()> = Result<T, Box<Clash>>;

impl Checker<'_, '_> {
    fn clash<T>(&self, part: &Term, fault: Fault, expected: &Type, demand: &Demand) -> Checked<T> {
        let mut demand = demand.clone();
        if let Demand::Argument { of, .. } = &mut demand {
            *of = self.solver.resolved(of);
        }
        Err(Box::new(Clash {
            part: part.clone(),
            fault,
            expected: self.solver.resolved(expected),
            demand,
        }))
    }

    fn check(&mut self, term: &Term, expected: &Type, demand: &Demand) -> Checked {
        if let Form::Lam(var, body) = term.form() {
            (self.visit)(term, expected);
            let Some([argument, result]) = self.solver.split(expected) else {
                return self.clash(term, Fault::Lambda, expected, demand);
            };
            self.scope.push((*var, argument));
            self.check(body, &result, demand)?;
            self.scope.pop();
            return Ok(());
        }
        let (head, arguments) = term.unapplied();
        let of = self.head(head)?;
        let mut parameters = Vec::with_capacity(arguments.len());
        let mut result = of.clone();
        for _ in &arguments {
            let Some([parameter, rest]) = self.solver.split(&result) else {
                let of = self.solver.resolved(&of);
                let fault = Fault::Arguments { function: head.clone(), of, given: arguments.len() };
                return self.clash(term, fault, expected, demand);
            };
            parameters.push(parameter);
            result = rest;
        }
        (self.visit)(head, &of);
        (self.visit)(term, &result);
        if let Form::Op(op) = *head.form() {
            // What is expected of a connective is expected of its operands.
            self.meet(term, &result, expected, demand)?;
            return self.operands(op, &arguments, &parameters, demand);
        }
        for (place, (argument, parameter)) in arguments.iter().zip(&parameters).enumerate() {
            self.check(
                argument,
                parameter,
                &Demand::Argument { function: head.clone(), of: of.clone(), place },
            )?;
        }
        self.meet(term, &result, expected, demand)?;
        self.note_sort(term, expected, demand)
    }

    fn operands(&mut self, op: Op, operands: &[&Term], types: &[Type], whole: &Demand) -> Checked {
        let is_connective = matches!(op, Op::Not | Op::And | Op::Or | Op::Implies | Op::Iff);
        let is_truth = types.first().is_some_and(|of| *self.solver.followed(of) == Type::Truth);
        let is_open =
            types.first().is_some_and(|of| matches!(self.solver.followed(of), Type::Variable(_)));
        let demand = if is_connective && !is_truth && !is_open {
            whole.clone()
        } else {
            Demand::Operand(op)
        };
        for (operand, of) in operands.iter().zip(types) {
            let asked = self.asked.len();
            self.check(operand, of, &demand)?;
            // One thing may be a city or a river.
            if op == Op::Or {
                self.asked.truncate(asked);
            }
            // `&` and `|` also make groups of things, and `-` negative numbers.
            let is_number = matches!(operand.form(), Form::Const(name) if super::is_number(name));
            if matches!(op, Op::Not | Op::Implies | Op::Iff)
                && matches!(self.solver.followed(of), Type::Thing(_))
                && !is_number
            {
                return self.clash(operand, Fault::Connective(op), &Type::Truth, whole);
            }
        }
        Ok(())
    }

    fn meet(&mut self, term: &Term, found: &Type, expected: &Type, demand: &Demand) -> Checked {
        let mark = self.solver.trail.len();
        let Err(mismatch) = self.solver.unify(found, expected) else { return Ok(()) };
        self.solver.undo(mark);
        let found = self.solver.resolved(found);
        let fault = match mismatch {
            Mismatch::Type => Fault::Type { found },
            Mismatch::Sort => Fault::Sort { found },
        };
        self.clash(term, fault, expected, demand)
    }

    fn note_sort(&mut self, term: &Term, expected: &Type, demand: &Demand) -> Checked {
        let (&Form::Var(var), &Type::Thing(sort)) = (term.form(), expected) else { return Ok(()) };
        let ontology = self.solver.ontology;
        let clashing =
            self.asked.iter().find(|(own, other, _)| *own == var && ontology.clash(sort, *other));
        if let Some((_, sort, earlier)) = clashing {
            let fault = Fault::Variable { earlier: earlier.clone(), sort: *sort };
            return self.clash(term, fault, expected, demand);
        }
        if sort != SortId::THING {
            self.asked.push((var, sort, term.clone()));
        }
        Ok(())
    }

    fn head(&mut self, head: &Term) -> Checked<Type> {
        Ok(match head.form() {
            Form::Const(name) => (self.constant)(self.solver, name, head),
            Form::Var(var) => match self.scope.iter().rfind(|(own, _)| own == var) {
                Some((_, of)) => of.clone(),
                None => self.solver.fresh(),
            },
            Form::Op(op) => self.operator(*op),
            Form::Conjunction(_) => self.operator(Op::And),
            Form::Lam(..) | Form::App(..) => {
                let of = self.solver.fresh();
                self.check(head, &of, &Demand::Whole)?;
                of
            }
        })
    }

    /// A connective passes further arguments on to its operands, so it serves any type.
    fn operator(&mut self, op: Op) -> Type {
        let any = self.solver.fresh();
        let a = || any.clone();
        match op {
            Op::Not => a().to(a()),
            Op::And | Op::Or | Op::Implies | Op::Iff => a().to(a().to(a())),
            Op::Equal => a().to(a().to(Type::Truth)),
            Op::Less | Op::AtMost | Op::Greater | Op::AtLeast => {
                Type::THING.to(Type::THING.to(Type::Truth))
            }
            Op::Exists | Op::All => a().to(Type::Truth).to(Type::Truth),
            Op::Iota => a().to(Type::Truth).to(a()),
            Op::Pair | Op::First | Op::Second => {
                let second = self.solver.fresh();
                let pair = a().with(second.clone());
                match op {
                    Op::Pair => a().to(second.to(pair)),
                    Op::First => pair.to(a()),
                    _ => pair.to(second),
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::types::{Sort, WrittenType};
    use super::super::{Dialect, parse};
    use super::*;

    fn read(ontology: &Ontology, text: &str) -> Type {
        WrittenType::parse(text).unwrap().resolve(text, ontology).unwrap()
    }

    /// The type of `text`, or the part that is at fault.
    fn typed(text: &str, expected: &str) -> String {
        let mut ontology = Ontology::default();
        ontology
            .sorts
            .extend(["city", "river"].map(|name| Sort { name: name.into(), above: Vec::new() }));
        let constants = [
            ("oslo", "city"),
            ("nile", "river"),
            ("town", "city -> t"),
            ("flows", "river -> t"),
            ("big", "e -> t"),
        ];
        for (name, of) in constants {
            ontology.constants.insert(name.into(), read(&ontology, of));
        }
        let parsed = parse(text, Dialect::Cgc).unwrap();
        let mut solver = Solver::new(&ontology);
        let expected = solver.instance(&read(&ontology, expected), &mut Vec::new());
        let mut constant =
            |solver: &mut Solver, name: &str, _: &Term| solver.declared(name).unwrap();
        match solver.check(&parsed.term, &expected, &mut constant, &mut |_, _| {}) {
            Ok(()) => ontology.print(&solver.resolved(&expected)),
            Err(clash) => format!("at {}", &text[parsed.span_of(&clash.part).unwrap()]),
        }
    }

    #[test]
    fn types_are_inferred() {
        assert_eq!(typed(r"\P Q. all x. P(x) -> Q(x)", "?a"), "(?a -> t) -> (?a -> t) -> t");
        assert_eq!(typed(r"\<x, P>. P(x) & big(x)", "?a"), "(e * (e -> t)) -> t");
        assert_eq!(typed(r"big & -town", "?a"), "e -> t");
    }

    #[test]
    fn a_fault_is_at_the_smallest_part() {
        assert_eq!(typed(r"\x. big(x) & big(big)", "?a"), "at big");
        assert_eq!(typed(r"\x. big(x, x)", "?a"), "at big(x, x)");
        assert_eq!(typed(r"\x y. big(x)", "e -> t"), "at y. big(x)");
        assert_eq!(typed(r"\x. x(x)", "?a"), "at x");
        assert_eq!(typed(r"-oslo", "?a"), "at oslo");
    }

    #[test]
    fn sorts_clash_only_where_one_thing_must_have_both() {
        assert_eq!(typed("big(oslo) & flows(oslo)", "t"), "at oslo");
        assert_eq!(typed(r"\x. town(x) & flows(x)", "?a"), "at x");
        assert_eq!(typed(r"\x. town(x) | flows(x)", "?a"), "e -> t");
        assert_eq!(typed(r"\P. P(oslo) & P(nile)", "?a -> t"), "(e -> t) -> t");
    }

    #[test]
    fn types_that_double_end_soon() {
        let doubled = (0..60).fold("x".to_string(), |inner, _| format!(r"(\y. <y, y>)({inner})"));
        assert!(!typed(&format!(r"\x. {doubled}"), "?a").starts_with("at "));
    }
}
