//! Whether a term can have the type of its category.
//!
//! What an atom means is the user's affair, so each occurrence of one may have any type. A term
//! misfits only if no choice of types makes it a function of the category's arguments.

use cgc_core::internal::Grammar;
use cgc_core::internal::category::{Cat, Node, has};
use cgc_core::internal::meaning::{Form, Op, Term};
use cgc_core::internal::text::counted;

/// How many steps inference may take.
const STEPS: u32 = 20_000;

/// Why `term` cannot be the meaning of an entry of category `cat`, if it cannot.
pub fn misfit(grammar: &Grammar, term: &Term, cat: Cat) -> Option<String> {
    let cats = &grammar.cats;
    let lambdas = term.lambdas();
    let arity = if cats.is_coordinator(cat) { 2 } else { cats.spine(cat).count() };
    let is_sentence = grammar.settings.starts.first().is_some_and(|&s| {
        cats.as_atom(s).is_some() && cats.shape(s) == cats.shape(cats.target(cat))
    });
    // A modifier of sentences must have the arguments that sentences have, whatever those are.
    let passes_on =
        cats.spine(cat).any(|f| cats.shape(cats.target(f.arg)) == cats.shape(cats.target(cat)));
    if lambdas > arity && is_sentence && !passes_on && !cats.has(cat, has::STACK) {
        let takes = counted(lambdas, "argument");
        let gets = counted(arity, "argument");
        return Some(format!("it takes {takes}, and the category is a sentence after {gets}"));
    }
    let mut types = Types::default();
    let wanted = types.of_category(grammar, cat);
    match types.infer(term, &mut Vec::new()) {
        None => Some(
            "it has no simple type: it uses one thing in two ways that exclude each other".into(),
        ),
        Some(found) => (!types.unify(found, wanted)).then(|| {
            "its functions and pairs are not where the category has its slashes and products".into()
        }),
    }
}

#[derive(Clone, Copy)]
enum Type {
    Unknown,
    Same(usize),
    Truth,
    Function(usize, usize),
    Pair(usize, usize),
}

#[derive(Default)]
struct Types {
    types: Vec<Type>,
    /// Types can double with each application; past a bound the term gets the benefit of the doubt.
    steps: u32,
}

impl Types {
    fn add(&mut self, new: Type) -> usize {
        self.types.push(new);
        self.types.len() - 1
    }

    fn of_category(&mut self, grammar: &Grammar, cat: Cat) -> usize {
        let new = match grammar.cats.node(cat) {
            Node::Fun(f) if grammar.cats.stack(f).is_some() => Type::Unknown,
            Node::Fun(f) => Type::Function(
                self.of_category(grammar, f.arg),
                self.of_category(grammar, f.result),
            ),
            Node::Product(a, b) => {
                Type::Pair(self.of_category(grammar, a), self.of_category(grammar, b))
            }
            Node::Marked(_, inner) => return self.of_category(grammar, inner),
            _ => Type::Unknown,
        };
        self.add(new)
    }

    fn find(&mut self, mut at: usize) -> Option<usize> {
        while let Type::Same(next) = self.types[at] {
            at = next;
        }
        self.steps += 1;
        (self.steps < STEPS).then_some(at)
    }

    fn occurs(&mut self, unknown: usize, within: usize) -> bool {
        self.find(within).is_some_and(|within| match self.types[within] {
            Type::Function(a, b) | Type::Pair(a, b) => {
                self.occurs(unknown, a) || self.occurs(unknown, b)
            }
            _ => within == unknown,
        })
    }

    fn unify(&mut self, a: usize, b: usize) -> bool {
        let (Some(a), Some(b)) = (self.find(a), self.find(b)) else { return true };
        match (self.types[a], self.types[b]) {
            _ if a == b => true,
            (Type::Unknown, _) => {
                let fits = !self.occurs(a, b);
                self.types[a] = Type::Same(b);
                fits
            }
            (_, Type::Unknown) => self.unify(b, a),
            (Type::Truth, Type::Truth) => true,
            (Type::Function(p, q), Type::Function(r, s)) | (Type::Pair(p, q), Type::Pair(r, s)) => {
                self.unify(p, r) && self.unify(q, s)
            }
            _ => false,
        }
    }

    fn infer(&mut self, term: &Term, scope: &mut Vec<(u32, usize)>) -> Option<usize> {
        let [a, b, truth] = [Type::Unknown, Type::Unknown, Type::Truth].map(|new| self.add(new));
        let signature = match term.form() {
            Form::Var(var) => {
                vec![scope.iter().rfind(|(bound, _)| bound == var).map_or(a, |&(_, known)| known)]
            }
            Form::Const(_) | Form::Conjunction(_) => vec![a],
            Form::Lam(var, body) => {
                scope.push((*var, a));
                let body = self.infer(body, scope)?;
                scope.pop();
                vec![a, body]
            }
            Form::App(function, argument) => {
                let function = self.infer(function, scope)?;
                let argument = self.infer(argument, scope)?;
                let wanted = self.add(Type::Function(argument, a));
                self.unify(function, wanted).then_some(vec![a])?
            }
            Form::Op(Op::Not) => vec![a, a],
            Form::Op(Op::And | Op::Or | Op::Implies | Op::Iff) => vec![a, a, a],
            Form::Op(Op::Equal | Op::Less | Op::AtMost | Op::Greater | Op::AtLeast) => {
                vec![a, b, truth]
            }
            Form::Op(Op::Exists | Op::All) => vec![self.add(Type::Function(a, b)), truth],
            Form::Op(Op::Iota) => vec![self.add(Type::Function(a, b)), a],
            Form::Op(Op::Pair) => vec![a, b, self.add(Type::Pair(a, b))],
            Form::Op(op @ (Op::First | Op::Second)) => {
                vec![self.add(Type::Pair(a, b)), if *op == Op::First { a } else { b }]
            }
        };
        signature
            .into_iter()
            .rev()
            .reduce(|result, argument| self.add(Type::Function(argument, result)))
    }
}
