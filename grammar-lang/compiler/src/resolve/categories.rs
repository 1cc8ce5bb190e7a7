//! Expanding a written category: its slashes, types and coordinators.

use super::connectives;
use super::open::{Closed, Form, Open, OpenAtom, Slash, Unclosable};
use super::resolver::{Expansion, Parameter, Resolver, Scope};
use super::unknown::spells_coordinator;
use crate::declarations::names::{Named, is_greek};
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Place};
use cgc_core::internal::category::{Cat, Mode, Side, has};
use cgc_core::internal::category::{Node, Value};
use cgc_core::internal::limits;
use cgc_core::internal::text::{counted, nfc};
use cgc_core::internal::typelogical::Sign;
use cgc_core::internal::unify::Misplaced;
use cgc_syntax::Span;
use cgc_syntax::ast::{Argument, Category, Kind};
use cgc_syntax::group::{self, Grouped, Ungroupable, group};

/// Types with parameters can take long to expand to a small category, so the work has its own bounds.
const STEPS: u32 = 20 * limits::CATEGORY_SIZE;
/// The count of steps once a limit has been reported, so that nothing more is expanded or told.
const EXHAUSTED: u32 = 2 * STEPS;
const DEPTH: usize = 10 * limits::NESTING;

fn past_limit(place: Place, what: String) -> Diagnostic {
    Diagnostic::new(Code::LimitExceeded, place, format!("{what}, which is the limit"))
}

fn too_deep(place: Place) -> Diagnostic {
    past_limit(place, format!("this category nests more than {} deep", limits::NESTING))
}

pub(super) fn bad(place: Place, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::BadCategory, place, message)
}

fn unclosable(fault: Unclosable, place: Place) -> Diagnostic {
    match fault {
        Unclosable::TwoRoles(name) => {
            let help = "a variable is a category, the value of one feature, or a tag; give the \
                        other use its own name";
            bad(place, format!("`{name}` stands for two different things here")).help(help)
        }
        Unclosable::NoValue(name) => {
            bad(place, format!("`{name}` is held to sets that have no value in common"))
        }
        Unclosable::TwoSlashes(name) => {
            bad(place, format!("`{name}` has two different slashes here"))
                .help("a stack is the same arguments wherever it occurs, with the same slashes")
        }
        Unclosable::Misplaced(Misplaced::LargeSet) => {
            past_limit(place, format!("this set has more than {} arguments", limits::SET_MEMBERS))
        }
        Unclosable::Misplaced(Misplaced::StackAfterVariable) => {
            bad(place, "a `$` cannot follow a variable")
                .help("`?X` already stands for a category with any arguments")
        }
        Unclosable::Misplaced(_) => bad(place, "one result cannot have two `$`s")
            .help("nothing would tell where the arguments of one end"),
        Unclosable::TooManySigns => past_limit(
            place,
            format!("the grammar has more than {} modes and prosodic terms", limits::SIGNS),
        ),
        Unclosable::TooManyVariables => {
            let most = limits::VARIABLES;
            let what =
                format!("this category has more than {most} variables, with those of its tags");
            past_limit(place, what)
        }
    }
}

impl Resolver<'_> {
    /// An entry's category, which may be a coordinator.
    pub fn entry(&mut self, scope: Scope, category: &Category) -> Option<Closed> {
        if spells_coordinator(category, scope.text) && self.names_nothing(scope, category) {
            return self.foreign_coordinator(scope, category);
        }
        self.steps = 0;
        let open = self.open(scope, category)?;
        self.close(scope.at(category.span), &open)
    }

    /// A category that a constituent can have.
    pub fn category(&mut self, scope: Scope, category: &Category) -> Option<Cat> {
        self.steps = 0;
        let open = self.constituent(scope, category)?;
        Some(self.close(scope.at(category.span), &open)?.cat)
    }

    /// A functor from `from` to `to`, which share their variables.
    pub fn change(&mut self, scope: Scope, from: &Category, to: &Category) -> Option<Closed> {
        self.steps = 0;
        let arg = self.constituent(scope, from);
        let result = self.constituent(scope, to);
        let functor = Form::Fun { result: result?, arg: arg?, slash: Slash::of_rule() };
        self.close(scope.at(from.span.to(to.span)), &functor.into())
    }

    /// Checks the declaration of a type. Without parameters it has a category.
    pub fn declared(&mut self, alias: usize) -> Option<Cat> {
        let declared = &self.names.aliases[alias];
        self.steps = 0;
        self.check(alias, declared.place)?;
        let open =
            self.expansions[&alias].open.clone().filter(|_| declared.parameters.is_empty())?;
        Some(open.close(self.cats, &self.names.signature).ok()?.cat)
    }

    fn close(&mut self, place: Place, open: &Open) -> Option<Closed> {
        match open.close(self.cats, &self.names.signature) {
            Ok(closed) => Some(closed),
            Err(fault) => self.fail(unclosable(fault, place)),
        }
    }

    pub(super) fn constituent(&mut self, scope: Scope, category: &Category) -> Option<Open> {
        let open = self.open(scope, category)?;
        self.not_coordinator(scope.at(category.span), open)
    }

    fn not_coordinator(&mut self, place: Place, open: Open) -> Option<Open> {
        match *open.form {
            Form::Coordinator(_) => {
                self.fail(bad(place, "`coordinator` can only be the whole category of an entry"))
            }
            _ => Some(open),
        }
    }

    fn open(&mut self, scope: Scope, category: &Category) -> Option<Open> {
        match group(category, scope.text, scope.notation) {
            Ok(grouped) => self.grouped(scope, &grouped),
            Err(Ungroupable::TooDeep(span)) => self.fail(too_deep(scope.at(span))),
            Err(Ungroupable::Ambiguous([first, middle, last])) => {
                let option = |span: Span| {
                    let text = format!("({})", span.of(scope.text));
                    Fix::new(format!("write `{text}`"), scope.at(span), text)
                };
                let message = "in lambek notation a `/` before a `\\` can be grouped in two ways";
                let error =
                    Diagnostic::new(Code::AmbiguousSlashes, scope.at(first.to(last)), message)
                        .label("add parentheses");
                self.fail(error.fixes([option(first.to(middle)), option(middle.to(last))]))
            }
        }
    }

    fn grouped(&mut self, scope: Scope, grouped: &Grouped) -> Option<Open> {
        let place = scope.at(grouped.span);
        self.steps += 1;
        if self.steps > STEPS || self.depth > DEPTH {
            let is_first = std::mem::replace(&mut self.steps, EXHAUSTED) <= STEPS + 1;
            let what = format!(
                "the types here take more than {STEPS} steps, or {DEPTH} levels, to expand"
            );
            return if is_first { self.fail(past_limit(place, what)) } else { None };
        }
        self.depth += 1;
        let open = self.node(scope, grouped);
        self.depth -= 1;
        match open? {
            open if open.size > limits::CATEGORY_SIZE => {
                // What holds this is larger still, and need not be expanded.
                self.steps = EXHAUSTED;
                self.fail(past_limit(
                    place,
                    format!("this category expands to more than {} parts", limits::CATEGORY_SIZE),
                ))
            }
            open if open.depth > limits::NESTING => self.fail(too_deep(place)),
            open => Some(open),
        }
    }

    fn node(&mut self, scope: Scope, grouped: &Grouped) -> Option<Open> {
        let mut part = |part: &Grouped| {
            let open = self.grouped(scope, part)?;
            self.not_coordinator(scope.at(part.span), open)
        };
        // Both parts are read before either can end it, so that the errors of both are told.
        let form = match &grouped.form {
            group::Form::Leaf(leaf, _) => return self.leaf(scope, leaf),
            group::Form::Marked(sign, inner) => {
                Form::Marked(connectives::mark(sign.of(scope.text)), part(inner)?)
            }
            group::Form::Product(a, b, sign) => {
                let a = part(a);
                let b = part(b);
                let product = Form::Product(a?, b?);
                match Sign::read(sign.of(scope.text), true) {
                    Some(sign) => Form::Marked(sign, product.into()),
                    None => product,
                }
            }
            group::Form::Fun { result: written, arg, slash, .. } => {
                let result =
                    part(written).and_then(|open| self.after_slash(scope, *slash, written, open));
                let own = self.slash(scope, *slash)?;
                let mut arguments = self.arguments(scope, own, arg);
                if let Some([(_, only)]) = arguments.as_deref_mut() {
                    *only = self.after_slash(scope, *slash, arg, only.clone())?;
                }
                let taking = |result, (slash, arg)| Form::Fun { result, arg, slash }.into();
                return Some(arguments?.into_iter().rev().fold(result?, taking));
            }
        };
        Some(form.into())
    }

    /// What `slash` takes, outermost first: one category, a stack, or the members of a set.
    fn arguments(
        &mut self,
        scope: Scope,
        slash: Slash,
        arg: &Grouped,
    ) -> Option<Vec<(Slash, Open)>> {
        let written = arg.span.of(scope.text);
        let members: Vec<(Slash, &Grouped)> = match &arg.form {
            group::Form::Leaf(..) if written.starts_with('$') => {
                let stack = Slash { mode: slash.mode.with(Mode::STACK, true), ..slash };
                return Some(vec![(stack, Form::Variable(written.into()).into())]);
            }
            group::Form::Leaf(Category { kind: Kind::Set(members), .. }, grouped) => {
                let own = |(own, _): &(Option<Span>, Category)| {
                    own.map_or(slash.clone(), |own| Slash::read(own.of(scope.text)))
                };
                members.iter().map(own).zip(grouped).collect()
            }
            _ => vec![(slash, arg)],
        };
        let count = members.len();
        let read = |(at, (slash, member)): (usize, (Slash, &Grouped))| {
            let open = self.grouped(scope, member)?;
            let slash = Slash { mode: slash.mode.with(Mode::GROUPED, at + 1 < count), ..slash };
            Some((slash, self.not_coordinator(scope.at(member.span), open)?))
        };
        let read: Vec<_> = members.into_iter().enumerate().map(read).collect();
        read.into_iter().collect()
    }

    fn leaf(&mut self, scope: Scope, leaf: &Category) -> Option<Open> {
        let misplaced = match leaf.span.of(scope.text).chars().next() {
            Some('$') => Some(("`$` stands for arguments", "s$")),
            Some('{') => Some(("a set holds arguments", "s/{np, pp}")),
            _ => None,
        };
        if let Some((what, example)) = misplaced {
            let error = bad(scope.at(leaf.span), format!("{what}, and is no category by itself"));
            return self.fail(error.help(format!("it goes with a result, as in `{example}`")));
        }
        let (span, arguments, features) = leaf.named().unwrap_or((leaf.span, &[], &[]));
        let name = span.of(scope.text);
        let place = scope.at(leaf.span);
        let named = self.names.get(name).filter(|_| scope.parameter(name).is_none());
        let bare = match (scope.parameter(name), named) {
            (_, Some(Named::Alias(alias))) => {
                let call = if arguments.is_empty() { span } else { span.to(leaf.span) };
                self.expand(scope, alias, call, arguments)?
            }
            (None, _) if !arguments.is_empty() && connectives::arity(name).is_some() => {
                self.called(scope, name, leaf.span, arguments)?
            }
            (None, None) if name == "coordinator" => self.coordinator(scope, arguments)?,
            (None, None) if !name.starts_with('?') && !is_greek(name) => {
                return self.unknown_atom(name, scope.at(span));
            }
            _ if !arguments.is_empty() => {
                return self
                    .fail(bad(place, format!("`{name}` is not a type, so it takes no arguments")));
            }
            (Some(Parameter { argument: None, .. }), _) => Form::Parameter.into(),
            (Some(Parameter { argument: Some((argument, caller)), .. }), _) => {
                let category = self.one_category(*caller, argument, false)?;
                self.open(*caller, category)?
            }
            (None, Some(Named::Atom(atom))) => {
                Form::Atom(OpenAtom { atom, features: Vec::new(), tag: None }).into()
            }
            (None, None) => Form::Variable(nfc(name).into()).into(),
        };
        if features.is_empty() {
            return Some(bare);
        }
        bare.with_target(|target| match &*target.form {
            Form::Atom(atom) => {
                Some(Form::Atom(self.with_features(scope, place, atom.clone(), features)?).into())
            }
            Form::Parameter => {
                features
                    .iter()
                    .filter(|used| !used.is_tag)
                    .try_for_each(|used| self.stated(scope, used).map(drop))?;
                Some(target.clone())
            }
            _ => self.fail(bad(
                place,
                format!("features go on an atom, and `{name}` does not end in one"),
            )),
        })
    }

    pub(super) fn one_category<'c>(
        &mut self,
        scope: Scope,
        argument: &'c Argument,
        is_clause: bool,
    ) -> Option<&'c Category> {
        match &argument.choices[..] {
            [category] if is_clause || argument.result.is_none() => Some(category),
            _ => self.fail(bad(scope.at(argument.span), "one category must stand here")),
        }
    }

    fn coordinator(&mut self, scope: Scope, arguments: &[Argument]) -> Option<Open> {
        let mut clauses = Vec::new();
        for argument in arguments {
            let place = scope.at(argument.span);
            let conjunct = self.one_category(scope, argument, true)?;
            let arg = self.constituent(scope, conjunct)?;
            if argument.is_either {
                let atom = self.close(place, &arg)?.cat;
                if !matches!(self.cats.features_of(atom), [(_, Value::Is(_))]) {
                    return self.fail(
                        bad(place, "`either` takes an atom with one value")
                            .help("write it as in `either np[1]`"),
                    );
                }
                clauses.push(atom);
                continue;
            }
            let clause = match &argument.result {
                Some(result) => {
                    let result = self.constituent(scope, result)?;
                    self.close(place, &Form::Fun { result, arg, slash: Slash::of_rule() }.into())?
                        .cat
                }
                None => {
                    let both = self.close(place, &arg)?.cat;
                    self.cats.fun(both, Side::Left, both)
                }
            };
            let (whole, conjunct) = self.cats.parts(clause)?;
            // A parameter has no shape yet.
            let is_settled = scope.parameters.iter().all(|parameter| parameter.argument.is_some());
            if is_settled && self.cats.shape(whole) != self.cats.shape(conjunct) {
                let error = bad(
                    place,
                    "a coordinator can change the features of what it joins, and nothing else",
                );
                return self.fail(
                    error.help("write the same category on both sides, as in `np => np[pl]`"),
                );
            }
            if self.cats.has(clause, has::PRODUCT) {
                return self.fail(
                    bad(place, "a coordinator's list cannot name a product")
                        .help("`?X` stands for any category"),
                );
            }
            clauses.push(clause);
        }
        // With nothing but `either`, it joins anything.
        if !arguments.is_empty() && arguments.iter().all(|argument| argument.is_either) {
            let any = self.cats.intern(Node::Var(0));
            clauses.push(self.cats.fun(any, Side::Left, any));
        }
        if clauses.len() > limits::NESTING / 2 {
            return self.fail(past_limit(
                scope.at(arguments[0].span),
                format!("this coordinator lists more than {} categories", limits::NESTING / 2),
            ));
        }
        Some(Form::Coordinator(self.cats.coordinator(&clauses)).into())
    }

    /// Reads the body of a type by itself, once. `None` if it has an error.
    fn check(&mut self, alias: usize, named_at: Place) -> Option<()> {
        if let Some(known) = self.expansions.get(&alias) {
            return known.open.as_ref().map(drop);
        }
        let declared = &self.names.aliases[alias];
        if self.open_types.contains(&alias) {
            let message = format!("the type `{}` is defined in terms of itself", declared.name);
            return self.fail(
                Diagnostic::new(Code::TypeCycle, named_at, message)
                    .related(declared.place, "declared here"),
            );
        }
        if self.open_types.len() >= limits::NESTING {
            let what = format!("more than {} types in a row wait for a later one", limits::NESTING);
            return self
                .fail(past_limit(named_at, what).help("declare each type before its first use"));
        }
        let outer_used = std::mem::take(&mut self.used);
        let outer_steps = std::mem::take(&mut self.steps);
        let scope = Scope::of(self.files, declared.place.file);
        let parameters: Vec<Parameter> = declared
            .parameters
            .iter()
            .map(|name| Parameter { name: name.of(scope.text), argument: None })
            .collect();
        self.open_types.push(alias);
        let open = self.open(Scope { parameters: &parameters, ..scope }, &declared.body);
        let finished = self.open_types.pop();
        debug_assert_eq!(finished, Some(alias));
        let closed = open.as_ref().map(|open| open.close(self.cats, &self.names.signature));
        let fault = closed
            .and_then(Result::err)
            .map(|fault| unclosable(fault, scope.at(declared.body.span)));
        let uses = std::mem::replace(&mut self.used, outer_used);
        let is_sound = open.is_some();
        self.steps = outer_steps;
        self.expansions.insert(alias, Expansion { open, uses, is_faulty: fault.is_some(), fault });
        is_sound.then_some(())
    }

    fn expand(
        &mut self,
        scope: Scope,
        alias: usize,
        call: Span,
        arguments: &[Argument],
    ) -> Option<Open> {
        let declared = &self.names.aliases[alias];
        let place = scope.at(call);
        self.used.push(alias);
        self.check(alias, place)?;
        if arguments.len() != declared.parameters.len() {
            let name = &declared.name;
            let takes = counted(declared.parameters.len(), "argument");
            let error = bad(
                place,
                format!("the type `{name}` takes {takes}, and is given {}", arguments.len()),
            );
            return self.fail(error.help(format!("it is declared as `{}`", declared.heading)));
        }
        let known = self.expansions.get_mut(&alias)?;
        // Another type may pass the fault on, and still be unused itself.
        if known.is_faulty && self.open_types.is_empty() {
            self.at_source.extend(known.fault.take());
            return None;
        }
        if arguments.is_empty() {
            return known.open.clone();
        }
        let home = Scope::of(self.files, declared.place.file);
        let bound = |(name, argument): (&Span, _)| Parameter {
            name: name.of(home.text),
            argument: Some((argument, scope)),
        };
        let parameters: Vec<Parameter> =
            declared.parameters.iter().zip(arguments).map(bound).collect();
        self.open(Scope { parameters: &parameters, call: Some(place), ..home }, &declared.body)
    }
}
