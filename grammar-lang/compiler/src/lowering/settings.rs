//! The statements that choose a calculus and its rules.

mod rules;
mod structure;

pub use rules::RULES;
pub(crate) use rules::add_rule;

use super::derive::WrittenRule;
use super::indices;
use crate::declarations::names::Named;
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Place, Safety};
use crate::report::nearest::nearest;
use crate::resolve::{Resolver, Scope};
use crate::terms;
use cgc_core::internal::category::{Atom, FeatureId};
use cgc_core::internal::meaning::Equivalence;
use cgc_core::internal::notation::Notation;
use cgc_core::internal::order::Order;
use cgc_core::internal::settings::{CcgRules, Settings, TypeChange, WordClass};
use cgc_core::internal::text::listed;
use cgc_core::internal::unify::Matching;
use cgc_core::internal::weight::Weight;
use cgc_core::internal::{CALCULI, Calculus};
use cgc_syntax::Span;
use cgc_syntax::ast::{Body, Statement, word};
use rustc_hash::FxHashMap;

pub const COORDINATIONS: [&str; 2] = ["constituents", "sequences"];
pub const MATCHINGS: [&str; 2] = ["unification", "inclusion"];
pub const SPACINGS: [&str; 3] = ["required", "optional", "tokens"];
pub const EQUIVALENCES: [&str; 2] = ["written", "logical"];
pub const SELECTIONS: [&str; 2] = ["free", "strict"];

struct SettingsReader<'a, 'r> {
    resolver: &'a mut Resolver<'r>,
    settings: Settings,
    /// The first choice for each setting that takes only one; notation has one per file.
    chosen: FxHashMap<(&'static str, usize), (usize, Place)>,
    /// The keywords seen, each with its place and the calculus that it needs.
    stated: Vec<(&'static str, Place, Calculus)>,
    changes: Vec<WrittenRule>,
}

/// The settings, and where their type changes are written.
pub fn read(resolver: &mut Resolver) -> (Settings, Vec<WrittenRule>) {
    let files = resolver.files;
    let settings = Settings { notation: files[0].notation, ..Settings::default() };
    let mut reader = SettingsReader {
        resolver,
        settings,
        chosen: FxHashMap::default(),
        stated: Vec::new(),
        changes: Vec::new(),
    };
    for (number, file) in files.iter().enumerate() {
        let scope = Scope::of(files, number);
        for statement in &file.tree.statements {
            reader.statement(scope, statement);
        }
        for (offset, chunk) in &file.tree.chunks {
            for (_, code) in &chunk.allows {
                reader.allowed(scope, code.shifted(*offset));
            }
        }
    }
    // Predications have no order.
    if reader.resolver.names.signature.main_index().is_some() {
        reader.settings.equivalence = Equivalence::Logical;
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
        Body::Structure(_) => Some(("structure", Calculus::Typelogical)),
        Body::Postulate(..) => Some(("postulate", Calculus::Typelogical)),
        Body::External(_) => Some(("external", Calculus::Typelogical)),
        Body::Discontinuous(_) => Some(("discontinuous", Calculus::Typelogical)),
        _ => None,
    }
}

impl SettingsReader<'_, '_> {
    /// Which of `options` stands at `span`. If none does, the error says that it is not `what`.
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
                    let fix = Fix::respelling(scope.at(span), near).with(Safety::Safe);
                    error.help(format!("did you mean `{near}`?")).fixes([fix])
                }
                None if options.is_empty() => error,
                None => error.help(format!("write {}", listed(&all, "or"))),
            });
        }
        found
    }

    /// As [`choice`](Self::choice), for a setting that may be chosen only once.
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
        let codes: Vec<&str> = Code::allowable().map(Code::name).collect();
        self.choice(scope, code, "the code of a warning or a hint", &codes);
    }

    /// `none` is no atom, unless the grammar declares it.
    fn atoms(&mut self, scope: Scope, spans: &[Span]) -> Vec<Atom> {
        spans.iter().filter_map(|&span| self.atom(span.of(scope.text), scope.at(span))).collect()
    }

    fn atom(&mut self, name: &str, place: Place) -> Option<Atom> {
        match self.resolver.names.get(name) {
            Some(Named::Atom(atom)) => Some(atom),
            Some(Named::Alias(_)) => {
                let message = format!("this takes an atom, and `{name}` is a type");
                self.resolver.fail(Diagnostic::new(Code::BadCategory, place, message))
            }
            None if name == "none" => None,
            None => self.resolver.unknown_atom(name, place),
        }
    }

    fn pairs(
        &mut self,
        scope: Scope,
        first: &[Span],
        second: &[Span],
        example: &str,
    ) -> Vec<(Atom, Atom)> {
        let firsts = self.atoms(scope, first);
        let seconds = self.atoms(scope, second);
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
        if let Some((keyword, calculus)) = owner(&statement.body) {
            self.stated.push((keyword, scope.at(statement.span), calculus));
        }
        match &statement.body {
            Body::Notation(name) => {
                let names = Notation::ALL.map(Notation::name);
                self.single(scope, *name, "notation", "a notation", &names);
            }
            Body::Calculus(name) => {
                let names = CALCULI.map(Calculus::name);
                let at = self.single(scope, *name, "calculus", "a calculus", &names);
                self.settings.calculus = CALCULI[at];
            }
            Body::Coordination(name) => {
                let what = "a kind of coordination";
                let at = self.single(scope, *name, "coordination", what, &COORDINATIONS);
                self.settings.sequences = COORDINATIONS[at] == "sequences";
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
            Body::Equivalence(name) => {
                let at = self.single(
                    scope,
                    *name,
                    "equivalence",
                    "a kind of equivalence",
                    &EQUIVALENCES,
                );
                self.settings.equivalence = [Equivalence::Written, Equivalence::Logical][at];
            }
            Body::Selection(name) => {
                let at = self.single(scope, *name, "selection", "a kind of selection", &SELECTIONS);
                let ontology = &self.resolver.names.semantics.ontology;
                self.settings.selection = (SELECTIONS[at] == "strict").then(|| ontology.clone());
            }
            Body::Denotes(atoms, _) => drop(self.atoms(scope, atoms)),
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
                let names = WordClass::ALL.map(|(_, name)| name);
                let Some(at) = self.choice(scope, *class, "a word class", &names) else { return };
                let (class, _) = WordClass::ALL[at];
                for span in words {
                    self.settings.classes.push((word(span.of(scope.text)).into(), class));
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
                let Some(closed) = self.resolver.change(scope, from, to) else { return };
                let functor = closed.cat;
                if let Some(term) = *term {
                    self.resolver.diagnostics.extend(terms::check_rule(scope.text, scope.at(term)));
                }
                let meaning =
                    term.map(|term| indices::compiled(self.resolver, scope, term, &closed));
                let braces = term.map(|span| scope.at(span));
                self.changes.push(WrittenRule {
                    statement: scope.at(statement.span),
                    functor,
                    braces,
                });
                let change = TypeChange { functor, meaning, weight };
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
            _ => self.structure(scope, statement),
        }
    }

    fn is_stated(&self, keyword: &str) -> bool {
        self.stated.iter().any(|(stated, ..)| *stated == keyword)
    }

    fn finish(mut self) -> (Settings, Vec<WrittenRule>) {
        self.add_defaults();
        self.sort();
        self.warn_of_ignored();
        (self.settings, self.changes)
    }

    /// The defaults are there in every calculus, for `--calculus` to use.
    fn add_defaults(&mut self) {
        let has_rules = self.is_stated("rules");
        let predicts = self.is_stated("predict");
        let extraposes = self.is_stated("extrapose");
        let extracts = self.is_stated("extract");
        let SettingsReader { resolver, settings, .. } = self;
        let atoms = &resolver.names.signature.atoms;
        let atom = |name: &str| {
            atoms.iter().position(|atom| atom.eq_ignore_ascii_case(name)).map(Atom::new)
        };
        settings.starts = settings.start_weights.iter().map(|&(start, _)| start).collect();
        settings.start_weights.retain(|&(_, weight)| weight != Weight::ONE);
        if settings.starts.is_empty() && !atoms.is_empty() {
            settings.starts.push(resolver.cats.atom(Atom(0)));
        }
        if !has_rules {
            let CcgRules { changes, absorbed, modal, .. } = std::mem::take(&mut settings.ccg);
            settings.ccg = CcgRules { changes, absorbed, modal, ..CcgRules::standard() };
        }
        let clause =
            atom("s").or(settings.starts.first().and_then(|&start| resolver.cats.as_atom(start)));
        let english = &mut settings.axiomatic;
        if !predicts {
            english.predict.extend(clause.zip(atom("np")));
        }
        if !extraposes {
            english
                .extrapose
                .extend(["n", "np"].into_iter().filter_map(|name| atom(name).zip(clause)));
        }
        if !extracts {
            english.extract.extend(atom("np"));
        }
    }

    /// The order of readings must not depend on that of statements.
    fn sort(&mut self) {
        let SettingsReader { resolver, settings, .. } = self;
        let order = Order { cats: resolver.cats, signature: &resolver.names.signature };
        settings.ccg.changes.sort_by(|a, b| {
            order.compare(a.functor, b.functor).then_with(|| a.meaning.cmp(&b.meaning))
        });
        rules::sort(&mut settings.ccg.modal, order);
        settings.classes.sort();
        settings.classes.dedup();
    }

    /// Warns of each statement that belongs to another calculus.
    fn warn_of_ignored(&mut self) {
        let SettingsReader { resolver, settings, stated, chosen, .. } = self;
        let is_misspelt =
            resolver.diagnostics.iter().any(|found| found.code == Code::UnknownSetting);
        if is_misspelt || resolver.names.unsettled {
            return;
        }
        for (keyword, place, needed) in
            stated.iter().filter(|(.., needed)| *needed != settings.calculus)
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
            let mut warning = Diagnostic::new(Code::IgnoredSetting, *place, message).help(help);
            // The statement may as well be left over from another calculus.
            warning = warning.fixes([fix.with(Safety::Manual)]);
            if *keyword == "rule" {
                let word = place.with(Span::new(0, keyword.len()).shifted(place.span.start));
                let fix = Fix::new("make it a lexical rule", word, "derive");
                warning = warning
                    .help("`derive` makes entries from entries, in any calculus")
                    .fixes([fix]);
            }
            resolver.diagnostics.push(warning);
        }
    }
}
