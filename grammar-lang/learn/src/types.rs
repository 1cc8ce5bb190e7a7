//! The types of a corpus's constants. Those that the grammar does not declare are inferred.

use cgc_core::internal::meaning::infer::Solver;
use cgc_core::internal::meaning::types::{Ontology, Sort, SortId, Type};
use cgc_core::internal::meaning::{Form, Op, Term, normalise};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The variables that η-expansion adds start here, above those of any normal form.
const ADDED: u32 = cgc_core::internal::limits::REDUCTION_STEPS;

/// A class of things becomes a sort if so many uses of constants, of more than one, speak for it.
const SORT_EVIDENCE: usize = 10;

pub struct Types {
    /// They have no sorts and no variables.
    plain: FxHashMap<Arc<str>, Type>,
    /// The grammar's own, with the corpus's other constants. If the grammar declares none, each class of
    /// things that the corpus keeps apart is a sort: in questions on geography, places and numbers.
    pub ontology: Ontology,
}

/// A constant of the corpus, its type, and how often it comes.
struct Known {
    name: Arc<str>,
    of: Type,
    uses: usize,
}

/// The sorts for the type variables of `known`.
fn sorts_of(known: &[Known], ontology: &mut Ontology) -> FxHashMap<u32, SortId> {
    let mut users = BTreeMap::<u32, Vec<&Known>>::new();
    for each in known {
        each.of.substituted(&mut |var| {
            users.entry(var).or_default().push(each);
            Type::Truth
        });
    }
    let mut sorts = FxHashMap::default();
    for (var, mut users) in users {
        users.dedup_by_key(|each| &each.name);
        let commonest = users.iter().max_by_key(|each| each.uses).map_or(0, |each| each.uses);
        if users.iter().map(|each| each.uses).sum::<usize>() - commonest >= SORT_EVIDENCE {
            sorts.insert(var, SortId::new(ontology.sorts.len()));
            ontology.sorts.push(Sort { name: format!("kind{}", sorts.len()), above: Vec::new() });
        }
    }
    sorts
}

fn unsorted(of: &Type) -> Type {
    match of {
        Type::Thing(_) => Type::THING,
        Type::Function(parts) => unsorted(&parts[0]).to(unsorted(&parts[1])),
        other => other.clone(),
    }
}

/// The types of its arguments, and that of its result.
fn uncurried(mut of: &Type) -> (Vec<&Type>, &Type) {
    let mut arguments = Vec::new();
    while let Type::Function(parts) = of {
        arguments.push(&parts[0]);
        of = &parts[1];
    }
    (arguments, of)
}

fn is_connective(op: Op) -> bool {
    matches!(op, Op::Not | Op::And | Op::Or | Op::Implies | Op::Iff)
}

impl Types {
    /// Where the terms disagree, the earlier ones win.
    pub fn infer<'t>(declared: &Ontology, terms: impl Iterator<Item = &'t Term>) -> Types {
        let plain = Ontology::default();
        let mut solver = Solver::new(&plain);
        let mut known = Vec::<Known>::new();
        let mut has_questions = false;
        let mut places = FxHashMap::<Arc<str>, usize>::default();
        for term in terms {
            let mut constant = |solver: &mut Solver, name: &str, _: &Term| {
                let at = *places.entry(name.into()).or_insert(known.len());
                if at == known.len() {
                    let of = declared.constants.get(name).map_or(Type::Variable(0), unsorted);
                    known.push(Known {
                        name: name.into(),
                        of: solver.instance(&of, &mut Vec::new()),
                        uses: 0,
                    });
                }
                known[at].uses += 1;
                known[at].of.clone()
            };
            let mut truths = Vec::new();
            let mut visit = |part: &Term, of: &Type| {
                if matches!((part.form(), part.head().form()), (Form::App(..), Form::Op(op)) if is_connective(*op))
                {
                    truths.push((of.clone(), Type::Truth));
                }
            };
            has_questions |= term.lambdas() > 0;
            let whole = solver.fresh();
            let _ = solver.check(term, &whole, &mut constant, &mut visit);
            for pair in truths {
                let _ = solver.unify_all(&[pair]);
            }
        }
        let mut passed = Vec::new();
        for each in &mut known {
            each.of = solver.resolved(&each.of);
            for argument in uncurried(&each.of).0 {
                argument.substituted(&mut |var| {
                    passed.push(var);
                    Type::Truth
                });
            }
        }
        let mut ontology = declared.clone();
        let sorts = if declared.constants.is_empty() {
            sorts_of(&known, &mut ontology)
        } else {
            FxHashMap::default()
        };
        // What is only ever the whole meaning is a statement, unless the corpus is one of questions.
        let settled = |var| match sorts.get(&var) {
            _ if !has_questions && !passed.contains(&var) => Type::Truth,
            sort => Type::Thing(sort.copied().unwrap_or(SortId::THING)),
        };
        for Known { name, of, .. } in known {
            ontology.constants.entry(name).or_insert_with(|| of.substituted(&mut { settled }));
        }
        let plain =
            ontology.constants.iter().map(|(name, of)| (name.clone(), unsorted(of))).collect();
        Types { plain, ontology }
    }

    /// That of a constant, an operator or a variable. A constant of no pair is taken for a name.
    pub fn of(&self, head: &Term) -> Type {
        let property = || Type::THING.to(Type::Truth);
        match head.form() {
            Form::Const(name) | Form::Conjunction(name) => {
                self.plain.get(name).cloned().unwrap_or(Type::THING)
            }
            Form::Op(Op::Not) => Type::Truth.to(Type::Truth),
            Form::Op(op) if is_connective(*op) => Type::Truth.to(Type::Truth.to(Type::Truth)),
            Form::Op(Op::Exists | Op::All) => property().to(Type::Truth),
            Form::Op(Op::Iota) => property().to(Type::THING),
            Form::Op(op) if *op == Op::Equal || op.is_order() => Type::THING.to(property()),
            _ => Type::THING,
        }
    }

    /// Whether `term` ends in a truth value, once it has all its arguments.
    pub fn is_truth(&self, term: &Term) -> bool {
        match term.form() {
            Form::Lam(_, body) => self.is_truth(body),
            _ => *uncurried(&self.of(term.head())).1 == Type::Truth,
        }
    }

    /// `term` with a lambda for every argument that a part of it lacks.
    pub fn expanded(&self, term: &Term) -> Term {
        let long = self.expand(term, &mut { ADDED });
        normalise(&long).unwrap_or(long)
    }

    fn expand(&self, term: &Term, next: &mut u32) -> Term {
        if let Form::Lam(var, body) = term.form() {
            return Term::lam(*var, self.expand(body, next));
        }
        let (head, arguments) = term.unapplied();
        let lacking = self.of(head).arity().saturating_sub(arguments.len()) as u32;
        let added = *next..*next + lacking;
        *next = added.end;
        let given =
            arguments.into_iter().fold(head.clone(), |all, each| all.app(self.expand(each, next)));
        added
            .clone()
            .rev()
            .fold(added.map(Term::var).fold(given, Term::app), |body, var| Term::lam(var, body))
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use cgc_core::internal::meaning::{Dialect, parse};

    pub fn term(text: &str) -> Term {
        normalise(&parse(text, Dialect::Cgc).unwrap().term).unwrap()
    }

    #[test]
    fn conjuncts_are_truths_and_arguments_are_things() {
        let terms =
            [r"argmax(\x. city(x) & in(x, ohio), size)", "size(ohio)", "rains(ohio)"].map(term);
        let types = Types::infer(&Ontology::default(), terms.iter());
        let shown = |name| Ontology::default().print(&types.of(&Term::constant(name)));
        assert_eq!(["in", "size", "rains"].map(shown), ["e -> e -> t", "e -> e", "e -> t"]);
        assert_eq!(types.expanded(&term("city")).to_string(), r"\x. city(x)");
    }
}
