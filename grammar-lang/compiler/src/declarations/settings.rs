//! The statements that choose a calculus and its rules.

mod rules;

pub use rules::RULES;
pub(crate) use rules::add_rule;

use crate::declarations::names::Named;
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Place, Safety};
use crate::report::nearest::nearest;
use crate::resolve::{Resolver, Scope};
use crate::terms;
use cgc_core::internal::Calculus;
use cgc_core::internal::category::{Atom, FeatureId};
use cgc_core::internal::notation::Notation;
use cgc_core::internal::order::Order;
use cgc_core::internal::settings::{CcgRules, Settings, TypeChange, WordClass};
use cgc_core::internal::text::listed;
use cgc_core::internal::unify::Matching;
use cgc_core::internal::weight::Weight;
use cgc_syntax::Span;
use cgc_syntax::ast::{Body, Statement, word};
use rustc_hash::FxHashMap;

pub const COORDINATIONS: [&str; 2] = ["constituents", "sequences"];
pub const MATCHINGS: [&str; 2] = ["unification", "inclusion"];
pub const SPACINGS: [&str; 3] = ["required", "optional", "tokens"];
struct Reader<'a, 'r> {
    resolver: &'a mut Resolver<'r>,
    settings: Settings,
    /// The first choice for each setting that takes only one; notation has one per file.
    chosen: FxHashMap<(&'static str, usize), (usize, Place)>,
    /// The keywords seen, each with its place and the calculus that it needs.
    stated: Vec<(&'static str, Place, Calculus)>,
}

pub fn read(resolver: &mut Resolver) -> Settings {
    let files = resolver.files;
    let settings = Settings { notation: files[0].notation, ..Settings::default() };
    let mut reader =
        Reader { resolver, settings, chosen: FxHashMap::default(), stated: Vec::new() };
    for (number, file) in files.iter().enumerate() {
        let scope = Scope::of(files, number);
        file.tree.statements.iter().for_each(|statement| reader.statement(scope, statement));
        for (offset, chunk) in &file.tree.chunks {
            chunk.allows.iter().for_each(|(_, code)| reader.allowed(scope, code.shifted(*offset)));
        }
    }
    reader.finish()
}

/// The keyword of a statement that only one calculus heeds, and that calculus.
pub(crate) fn owner(body: &Body) -> Option<(&'static str, Calculus)> {
    match body {
        Body::Coordination(_) => Some(("coordination", Calculus::Ab)),
        Body::Rules(_) => Some(("rules", Calculus::Ccg)),
        Body::Rule(..) => Some(("rule", Calculus::Ccg)),
        Body::Distribute(_) => Some(("distribute", Calculus::Ccg)),
        Body::Absorb(_) => Some(("absorb", Calculus::Ccg)),
        Body::Predict(..) => Some(("predict", Calculus::Axiomatic)),
        Body::Extrapose(..) => Some(("extrapose", Calculus::Axiomatic)),
        Body::Extract(_) => Some(("extract", Calculus::Axiomatic)),
        Body::Topicalise(_) => Some(("topicalise", Calculus::Axiomatic)),
        _ => None,
    }
}

impl Reader<'_, '_> {
    fn choice(&mut self, scope: Scope, span: Span, what: &str, options: &[&str]) -> Option<usize> {
        let typed = span.of(scope.text);
        let found = options.iter().position(|option| *option == typed);
        if found.is_none() {
            let error = Diagnostic::new(
                Code::UnknownSetting,
                scope.at(span),
                format!("`{typed}` is not {what}"),
            );
            let all: Vec<String> = options.iter().map(|option| format!("`{option}`")).collect();
            self.resolver.diagnostics.push(match nearest(typed, options.iter().copied()) {
                Some(near) => {
                    let fix = Fix::new(format!("change to `{near}`"), scope.at(span), near)
                        .with(Safety::Safe);
                    error.help(format!("did you mean `{near}`?")).fixes([fix])
                }
                None if options.is_empty() => error,
                None => error.help(format!("write {}", listed(&all, "or"))),
            });
        }
        found
    }

    fn single(
        &mut self,
        scope: Scope,
        span: Span,
        keyword: &'static str,
        what: &str,
        options: &[&str],
    ) -> usize {
        let Some(found) = self.choice(scope, span, what, options) else { return 0 };
        let reach = if keyword == "notation" { scope.file } else { 0 };
        let (first, place) =
            *self.chosen.entry((keyword, reach)).or_insert((found, scope.at(span)));
        if first != found {
            let message =
                format!("`{keyword}` is set to both `{}` and `{}`", options[first], options[found]);
            let error = Diagnostic::new(Code::ConflictingDeclaration, scope.at(span), message);
            self.resolver.diagnostics.push(error.related(place, "first set here"));
        }
        first
    }

    fn allowed(&mut self, scope: Scope, code: Span) {
        self.choice(
            scope,
            code,
            "the code of a warning or a hint",
            &Vec::from_iter(Code::allowable().map(Code::name)),
        );
    }

    /// `none` is no atom, unless the grammar declares it.
    fn atoms(&mut self, scope: Scope, spans: &[Span]) -> Vec<Atom> {
        let atom =
            |span: &Span| match (self.resolver.names.get(span.of(scope.text)), span.of(scope.text))
            {
                (Some(Named::Atom(atom)), _) => Some(atom),
                (None, "none") => None,
                (None, name) => self.resolver.unknown_atom(name, scope.at(*span)),
                (Some(Named::Alias(_)), name) => {
                    let message = format!("this takes an atom, and `{name}` is a type");
                    self.resolver.diagnostics.push(Diagnostic::new(
                        Code::BadCategory,
                        scope.at(*span),
                        message,
                    ));
                    None
                }
            };
        spans.iter().filter_map(atom).collect()
    }

    fn pairs(
        &mut self,
        scope: Scope,
        first: &[Span],
        second: &[Span],
        example: &str,
    ) -> Vec<(Atom, Atom)> {
        let (firsts, seconds) = (self.atoms(scope, first), self.atoms(scope, second));
        if second.is_empty() && !firsts.is_empty() {
            let error = Diagnostic::new(
                Code::SyntaxError,
                scope.at(first[0].to(first[first.len() - 1])),
                "this needs its second half",
            );
            self.resolver.diagnostics.push(error.help(format!("write it as in `{example}`")));
        }
        firsts.iter().flat_map(|&a| seconds.iter().map(move |&b| (a, b))).collect()
    }

    fn statement(&mut self, scope: Scope, statement: &Statement) {
        let needs = owner(&statement.body);
        self.stated
            .extend(needs.map(|(keyword, calculus)| (keyword, scope.at(statement.span), calculus)));
        match &statement.body {
            Body::Notation(name) => {
                self.single(
                    scope,
                    *name,
                    "notation",
                    "a notation",
                    &Notation::ALL.map(Notation::name),
                );
            }
            Body::Calculus(name) => {
                let at = self.single(
                    scope,
                    *name,
                    "calculus",
                    "a calculus",
                    &cgc_core::internal::CALCULI.map(Calculus::name),
                );
                self.settings.calculus = cgc_core::internal::CALCULI[at];
            }
            Body::Coordination(name) => {
                self.settings.sequences = self.single(
                    scope,
                    *name,
                    "coordination",
                    "a kind of coordination",
                    &COORDINATIONS,
                ) == 1;
            }
            Body::Matching(name) => {
                let at = self.single(scope, *name, "matching", "a kind of matching", &MATCHINGS);
                self.settings.matching = [Matching::Unification, Matching::Inclusion][at];
            }
            Body::Spacing(name) => {
                let kind =
                    SPACINGS[self.single(scope, *name, "spacing", "a kind of spacing", &SPACINGS)];
                self.settings.unspaced = kind == "optional";
                self.settings.tokenised = kind == "tokens";
            }
            Body::Allow(codes) => codes.iter().for_each(|&code| self.allowed(scope, code)),
            Body::Start(categories) => {
                for (category, weight) in categories {
                    let weight = self.resolver.weight(scope, *weight);
                    let Some(cat) = self.resolver.category(scope, category) else { continue };
                    match self.settings.start_weights.iter_mut().find(|(known, _)| *known == cat) {
                        Some((_, known)) => *known = weight.max(*known),
                        None => self.settings.start_weights.push((cat, weight)),
                    }
                }
            }
            Body::Class(class, words) => {
                if let Some(at) = self.choice(
                    scope,
                    *class,
                    "a word class",
                    &WordClass::ALL.map(|(_, name)| name),
                ) {
                    self.settings.classes.extend(
                        words.iter().map(|w| (word(w.of(scope.text)).into(), WordClass::ALL[at].0)),
                    );
                }
            }
            Body::Rules(rules) => rules.iter().for_each(|rule| self.rule(scope, rule)),
            Body::Distribute(features) => {
                let signature = &self.resolver.names.signature;
                let all: Vec<&str> =
                    signature.features.iter().map(|each| each.name.as_str()).collect();
                for &name in features {
                    let found = self.choice(scope, name, "a declared feature", &all);
                    self.settings.ccg.modal.distributed.extend(found.map(FeatureId::new));
                }
            }
            Body::Rule(from, to, term, weight) => {
                let weight = self.resolver.weight(scope, *weight);
                let Some(functor) = self.resolver.change(scope, from, to) else { return };
                let found = term.map(|term| terms::check_wordless(scope.text, scope.at(term)));
                self.resolver.diagnostics.extend(found.into_iter().flatten());
                let change = TypeChange {
                    functor,
                    meaning: term.map(|term| terms::text(term.of(scope.text))),
                    weight,
                };
                let changes = &mut self.settings.ccg.changes;
                match changes
                    .iter_mut()
                    .find(|known| (known.functor, &known.meaning) == (functor, &change.meaning))
                {
                    Some(known) => known.weight = weight.max(known.weight),
                    None => changes.push(change),
                }
            }
            Body::Absorb(atoms) => {
                let atoms = self.atoms(scope, atoms);
                self.settings.ccg.absorbed.extend(atoms);
            }
            Body::Predict(clauses, subjects) => {
                let pairs = self.pairs(scope, clauses, subjects, "predict s from np");
                self.settings.axiomatic.predict.extend(pairs);
            }
            Body::Extrapose(modified, clauses) => {
                let pairs = self.pairs(scope, modified, clauses, "extrapose n, np over s");
                self.settings.axiomatic.extrapose.extend(pairs);
            }
            Body::Extract(atoms) => {
                let atoms = self.atoms(scope, atoms);
                self.settings.axiomatic.extract.extend(atoms);
            }
            Body::Topicalise(atoms) => {
                let atoms = self.atoms(scope, atoms);
                self.settings.axiomatic.topicalise.extend(atoms);
            }
            _ => {}
        }
    }

    /// Fills in the defaults. They are there in every calculus, for `--calculus` to use.
    fn finish(self) -> Settings {
        let Reader { resolver, mut settings, stated, chosen } = self;
        let is_stated = |keyword| stated.iter().any(|(stated, ..)| *stated == keyword);
        let atoms = &resolver.names.signature.atoms;
        let atom = |name: &str| {
            atoms.iter().position(|atom| atom.eq_ignore_ascii_case(name)).map(Atom::new)
        };
        settings.starts = settings.start_weights.iter().map(|&(start, _)| start).collect();
        settings.start_weights.retain(|&(_, weight)| weight != Weight::ONE);
        if settings.starts.is_empty() && !atoms.is_empty() {
            settings.starts.push(resolver.cats.atom(Atom(0)));
        }
        if !is_stated("rules") {
            settings.ccg = CcgRules {
                changes: settings.ccg.changes,
                absorbed: settings.ccg.absorbed,
                modal: settings.ccg.modal,
                ..CcgRules::standard()
            };
        }
        let clause =
            atom("s").or(settings.starts.first().and_then(|&start| resolver.cats.as_atom(start)));
        let english = &mut settings.axiomatic;
        english.predict.extend(clause.zip(atom("np")).filter(|_| !is_stated("predict")));
        let modified = [atom("n"), atom("np")].into_iter().filter(|_| !is_stated("extrapose"));
        english.extrapose.extend(modified.filter_map(|modified| modified.zip(clause)));
        english.extract.extend(atom("np").filter(|_| !is_stated("extract")));
        // The order of readings must not depend on that of statements.
        let order = Order { cats: resolver.cats, signature: &resolver.names.signature };
        settings.ccg.changes.sort_by(|a, b| {
            order.compare(a.functor, b.functor).then_with(|| a.meaning.cmp(&b.meaning))
        });
        rules::sort(&mut settings.ccg.modal, order);
        settings.classes.sort();
        settings.classes.dedup();
        let misspelt = resolver.names.unsettled
            || resolver.diagnostics.iter().any(|found| found.code == Code::UnknownSetting);
        for (keyword, place, needed) in
            stated.iter().filter(|(.., needed)| *needed != settings.calculus && !misspelt)
        {
            let message =
                format!("`{keyword}` has no effect under `calculus {}`", settings.calculus.name());
            let help = format!("it belongs to `calculus {}`", needed.name());
            let line = format!("calculus {}", needed.name());
            let title = format!("declare `{line}`");
            let fix = match chosen.get(&("calculus", 0)) {
                Some(&(_, name)) => Fix::new(title, name, needed.name()),
                None => Fix::of_edits(title, 0, vec![resolver.files[0].tree.setting(&line)]),
            };
            let warning = Diagnostic::new(Code::IgnoredSetting, *place, message).help(help);
            // The statement may as well be left over from another calculus.
            resolver.diagnostics.push(warning.fixes([fix.with(Safety::Manual)]));
        }
        settings
    }
}
