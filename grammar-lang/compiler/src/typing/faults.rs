//! Saying why a term has no type, and how to mend it.

use super::local::{Context, Role};
use crate::analysis::Analysis;
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Place};
use crate::report::nearest::slip;
use crate::report::wording::{abridged, article};
use crate::terms::{self, lambdas};
use cgc_core::internal::category::Cat;
use cgc_core::internal::meaning::infer::{Clash, Demand, Fault};
use cgc_core::internal::meaning::types::{Ontology, Type};
use cgc_core::internal::meaning::{Dialect, Form, Op, Parsed, Term, parse};
use cgc_core::internal::text::counted;
use std::ops::Range;

/// How many near constants are offered.
const OFFERED: usize = 3;

/// A term in its place.
pub struct Written<'a> {
    pub analysis: &'a Analysis,
    /// What stands between the braces.
    pub text: &'a str,
    pub braces: Place,
    pub parsed: &'a Parsed,
    pub role: &'a Role,
}

fn ordinal(place: usize) -> String {
    let words = ["first", "second", "third", "fourth", "fifth"];
    words.get(place).map_or_else(|| format!("{}th", place + 1), |word| word.to_string())
}

/// Why `clash` is one, in one sentence. `name` gives the text of a part.
fn message(ontology: &Ontology, clash: &Clash, name: &dyn Fn(&Term) -> String) -> String {
    let part = name(&clash.part);
    let expected = ontology.print(&clash.expected);
    match &clash.fault {
        Fault::Type { found } => {
            let (head, given) = clash.part.unapplied();
            let lacking = found.arity().saturating_sub(clash.expected.arity());
            if lacking > 0 && !given.is_empty() && !matches!(head.form(), Form::Op(_)) {
                return format!(
                    "`{}` takes {}, and is given {}",
                    name(head),
                    counted(given.len() + lacking, "argument"),
                    given.len()
                );
            }
            let [found, expected] = ontology.print_together([found, &clash.expected]);
            format!("`{part}` has the type `{found}`, where `{expected}` is needed")
        }
        Fault::Sort { found } => format!(
            "`{part}` is of the sort `{}`, where `{expected}` is needed",
            ontology.print(found)
        ),
        Fault::Lambda => format!("this lambda makes a function, where `{expected}` is needed"),
        Fault::Arguments { function, of, given } => {
            let takes = if of.arity() == 0 {
                "no argument".into()
            } else {
                counted(of.arity(), "argument")
            };
            format!("`{}` takes {takes}, and is given {given}", name(function))
        }
        Fault::Variable { sort, .. } => {
            format!(
                "`{part}` must be of the sort `{}` and also of `{expected}`",
                ontology.print(&Type::Thing(*sort))
            )
        }
        Fault::Connective(_) => {
            format!("`{part}` is a thing, and this connective takes what is true or false")
        }
    }
}

/// Why the part must have its type, if that is not the whole term's doing.
fn demand(ontology: &Ontology, clash: &Clash, name: &dyn Fn(&Term) -> String) -> Option<String> {
    match &clash.demand {
        Demand::Whole => None,
        Demand::Argument { function, of, place } => Some(format!(
            "it is in the {} argument of `{}`, which has the type `{}`",
            ordinal(*place),
            name(function),
            ontology.print(of)
        )),
        Demand::Operand(Op::Exists | Op::All | Op::Iota) => {
            Some("what follows a quantifier must be true or false".into())
        }
        Demand::Operand(op) if op.is_order() => Some("only things can be compared".into()),
        Demand::Operand(Op::Equal) => Some("the two sides of `=` have one type".into()),
        Demand::Operand(Op::Pair | Op::First | Op::Second) => None,
        Demand::Operand(_) => Some("a connective and its operands have one type".into()),
    }
}

/// Why a reading that means `term` is dropped under `selection strict`, if it is.
pub fn sort_clash(ontology: &Ontology, term: &Term) -> Option<String> {
    let clash = ontology.clash_of_sorts(term)?;
    let name = |part: &Term| abridged(&term.excerpts(&[part]).concat());
    let why = demand(ontology, &clash, &name).map_or(String::new(), |why| format!(": {why}"));
    Some(format!(
        "it would mean `{}`, but {}{why}",
        abridged(&term.for_people()),
        message(ontology, &clash, &name)
    ))
}

impl Written<'_> {
    fn span_of(&self, part: &Term) -> Range<usize> {
        self.parsed.span_of(part).unwrap_or(0..self.text.len())
    }

    pub fn place_of(&self, part: &Term) -> Place {
        terms::inside(self.braces, self.span_of(part))
    }

    fn name(&self, part: &Term) -> String {
        self.parsed
            .span_of(part)
            .map_or_else(|| part.for_people(), |span| abridged(&self.text[span]))
    }

    /// `expected` is the type of the whole term, in the `context` that has found the `clash`.
    pub fn ill_typed(&self, mut context: Context, expected: &Type, mut clash: Clash) -> Diagnostic {
        context.guess_atoms(self.analysis);
        let solver = &context.solver;
        clash.expected = solver.resolved(&clash.expected);
        if let Fault::Type { found: of } | Fault::Arguments { of, .. } = &mut clash.fault {
            *of = solver.resolved(of);
        }
        let ontology = solver.ontology;
        let name = |part: &Term| self.name(part);
        let mut found = Diagnostic::new(
            Code::IllTypedTerm,
            self.place_of(&clash.part),
            message(ontology, &clash, &name),
        );
        let (head, _) = clash.part.unapplied();
        match (&clash.fault, head.form()) {
            (Fault::Variable { earlier, sort }, _) => {
                let label =
                    format!("here it is of the sort `{}`", ontology.print(&Type::Thing(*sort)));
                found = found.related(self.place_of(earlier), label);
            }
            (_, Form::Var(var)) => found.related.extend(self.binder(*var)),
            (Fault::Type { .. } | Fault::Arguments { .. }, Form::Const(constant)) => {
                if let Some(of) = ontology.constants.get(constant) {
                    found = found.note(format!(
                        "`{}` is declared as `{}`",
                        name(head),
                        ontology.print(of)
                    ));
                } else if let Some((first, _)) =
                    context.constants.iter().find(|(own, _)| own == head && !own.is(head))
                {
                    found = found.related(self.place_of(first), "it is first used here");
                }
            }
            _ => {}
        }
        let expected = solver.resolved(expected);
        let whole = self.whole_demand(&ontology.print(&expected));
        found = found
            .notes(demand(ontology, &clash, &name).into_iter().chain(whole))
            .fixes(self.lambda_fixes(&[]));
        if self.analysis.names.semantics.declares_types() { found } else { found.hint() }
    }

    fn printed(&self, cat: Cat) -> String {
        abridged(&self.analysis.printer(self.braces.file, &self.analysis.grammar.cats).print(cat))
    }

    fn whole_demand(&self, expected: &str) -> Option<String> {
        match *self.role {
            Role::Category(cat) | Role::Meaning(cat) => {
                Some(format!("the term of `{}` has the type `{expected}`", self.printed(cat)))
            }
            Role::Stem { cat, .. } => Some(format!(
                "with this paradigm, the term of `{}` has the type `{expected}`",
                self.printed(cat)
            )),
            Role::Cell(cat, _) => Some(format!(
                "for `{}`, the term of a cell has the type `{expected}`",
                self.printed(cat)
            )),
            Role::Rule(_) => Some(format!("the term of this rule has the type `{expected}`")),
            Role::Any => None,
        }
    }

    /// Where `var` is bound, and which of the category's arguments it stands for.
    fn binder(&self, var: u32) -> Option<(Place, String)> {
        let at = self.parsed.lambdas.iter().position(|&number| number == var)?;
        let cats = &self.analysis.grammar.cats;
        let argument = match *self.role {
            Role::Category(cat) | Role::Stem { cat, .. }
                if at < lambdas::leading(self.text, self.parsed).len() =>
            {
                cats.spine(cat).filter(|&f| cats.stack(f).is_none()).nth(at)
            }
            _ => None,
        };
        let label = argument.map_or("it is bound here".into(), |f| {
            format!("it stands for {}", article(&self.printed(f.arg)))
        });
        Some((terms::inside(self.braces, self.parsed.binders[at].clone()), label))
    }

    /// Whether the term would be well typed with `new` in place of `range`, and without one of its
    /// `unknown` constants.
    fn mends(&self, range: &Range<usize>, new: &str, unknown: &[&str]) -> bool {
        let text = [&self.text[..range.start], new, &self.text[range.end..]].concat();
        let Ok(parsed) = parse(&text, Dialect::Cgc) else { return false };
        let (context, _, outcome) = Context::checked(self.analysis, &parsed, self.role, |_| {});
        outcome.is_ok() && (unknown.is_empty() || context.constants.len() < unknown.len())
    }

    /// The lambdas that could be added or dropped. A new one binds one of the `unknown` constants, if
    /// there are any.
    fn lambda_fixes(&self, unknown: &[&str]) -> Vec<Fix> {
        let leading = lambdas::leading(self.text, self.parsed);
        let start = self.text.len() - self.text.trim_start().len();
        let mut edits = Vec::new();
        for name in if unknown.is_empty() { &["_x"] } else { unknown } {
            let title = |at| format!("add a lambda for `{name}`, as the {} argument", ordinal(at));
            match leading.last() {
                Some(last) => {
                    edits.push((title(leading.len()), last.end..last.end, format!(" {name}")))
                }
                None => edits.push((title(0), start..start, format!("\\{name}. "))),
            }
            for (at, binder) in leading.iter().enumerate() {
                edits.push((title(at), binder.start..binder.start, format!("{name} ")));
            }
        }
        let is_idle = |binder: &&Range<usize>| {
            self.parsed.unused.contains(binder) || self.text[binder.start..].starts_with('_')
        };
        for binder in leading.iter().filter(is_idle).filter(|_| unknown.is_empty()) {
            edits.push((
                format!("remove the lambda for `{}`", &self.text[binder.clone()]),
                self.lambda_of(binder),
                String::new(),
            ));
        }
        let mending = edits.into_iter().filter(|(_, range, new)| self.mends(range, new, unknown));
        mending
            .map(|(title, range, new)| Fix::new(title, terms::inside(self.braces, range), new))
            .collect()
    }

    /// What goes with the variable at `binder`: a space, or its own `\` and `.`.
    fn lambda_of(&self, binder: &Range<usize>) -> Range<usize> {
        let before = self.text[..binder.start].trim_end();
        let after = self.text[binder.end..].trim_start();
        let end = |rest: &str| self.text.len() - rest.trim_start().len();
        match (before.strip_suffix(['\\', 'λ']), after.strip_prefix('.')) {
            (Some(rest), Some(body)) => rest.len()..end(body),
            (Some(_), None) => binder.start..end(after),
            (None, _) => before.len()..binder.end,
        }
    }

    /// The warning for the constant at `part`, which is one of the term's `unknown` ones.
    /// `comparisons` is how many names may still be compared with misspelt ones.
    pub fn unknown_constant(
        &self,
        part: &Term,
        unknown: &[&str],
        comparisons: &mut usize,
    ) -> Diagnostic {
        let span = self.span_of(part);
        let place = self.place_of(part);
        let typed = self.name(part);
        let warning = Diagnostic::new(
            Code::UnknownConstant,
            place,
            format!("`{typed}` is not a declared constant"),
        );
        let constants = &self.analysis.names.semantics.ontology.constants;
        let Some(left) = comparisons.checked_sub(constants.len().max(1_000)) else {
            return warning;
        };
        *comparisons = left;
        let bound = self.parsed.binders.iter().map(|binder| &self.text[binder.clone()]);
        let names = constants.keys().map(|name| &**name).chain(bound);
        let mut near: Vec<_> =
            names.filter_map(|name| Some((slip(&typed, name)?, terms::constant(name)))).collect();
        near.sort_by_cached_key(|(distance, name)| (*distance, name.clone()));
        near.dedup();
        near.truncate(10 * OFFERED);
        near.sort_by_cached_key(|(_, name)| !self.mends(&span, name, unknown));
        near.truncate(OFFERED);
        let mut lambdas = self.lambda_fixes(unknown);
        lambdas.retain(|fix| fix.title.contains(&format!("`{typed}`")));
        let help: Option<String> = match (lambdas.is_empty(), near.first()) {
            (false, _) => Some("if it is meant as a variable, it needs a lambda".into()),
            (true, Some((_, name))) => Some(format!("did you mean `{name}`?")),
            (true, None) => None,
        };
        let respellings = near.iter().map(|(_, name)| Fix::respelling(place, name));
        let warning = warning.fixes(lambdas).fixes(respellings);
        match help {
            Some(help) => warning.help(help),
            None => warning,
        }
    }
}
