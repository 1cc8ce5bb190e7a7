//! The causes of a failing test that lie outside the entries: the calculus, its rules, the
//! category of sentences. Each is a small change to the settings, with the edit that makes it.

use crate::analysis::Analysis;
use crate::analysis::sequent;
use crate::checks::restrictions::{Restriction, restricted};
use crate::lowering::settings::{add_rule, owner};
use crate::report::diagnostic::{Fix, Place, Safety};
use cgc_core::internal::category::{Atom, Cat, FeatureId, Side, Value, ValueId};
use cgc_core::internal::notation::Notation;
use cgc_core::internal::settings::{CcgRules, Settings, TypeChange};
use cgc_core::internal::typelogical::{Connective, Postulate, Ready, SignId};
use cgc_core::internal::unify::Matching;
use cgc_core::internal::{Calculus, Grammar};
use cgc_syntax::Span;
use cgc_syntax::ast::Body;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// The rules that are tried on top of a grammar's own, the commonest first.
const FURTHER_RULES: [&[(&str, u8)]; 10] = [
    &[("composition", 1)],
    &[("raising", 1)],
    &[("composition", 1), ("raising", 1)],
    &[("backward-crossed", 1)],
    &[("composition", 2)],
    &[("substitution", 1)],
    &[("forward-crossed", 1)],
    &[("backward-crossed", 2)],
    &[("forward-crossed", 2)],
    &[("composition", 3)],
];
/// How many atoms are tried in a setting that names one.
const ATOMS_TRIED: usize = 12;

pub struct Setting {
    /// As it is written in a grammar, such as `calculus ccg`.
    pub name: String,
    pub fix: Fix,
    /// The grammar with it.
    pub grammar: Grammar,
    /// It holds the rules to some categories.
    pub restricts: bool,
}

struct Alternatives<'a> {
    analysis: &'a Analysis,
    found: Vec<Setting>,
}

/// The likeliest first. `has_too_much` says that some sentence has a reading that its test does not want.
pub fn alternatives(analysis: &Analysis, has_too_much: bool) -> Vec<Setting> {
    let mut all = Alternatives { analysis, found: Vec::new() };
    let (heeding, others): (Vec<Calculus>, _) =
        all.calculi().into_iter().partition(|&calculus| all.has_statement_for(calculus));
    all.starts();
    all.switch_to(&heeding);
    match analysis.grammar.calculus() {
        Calculus::Ab => all.sequences(),
        Calculus::Ccg => all.ccg_rules(),
        Calculus::Axiomatic => all.axioms(),
        Calculus::Typelogical => all.structures(),
        _ => {}
    }
    all.matching();
    all.switch_to(&others);
    all.harmonic_ccg();
    if has_too_much {
        all.narrower_starts();
    }
    all.found
}

fn spelled(rules: &[(&str, u8)]) -> String {
    let each = |&(rule, degree): &(&str, u8)| match degree {
        1 => rule.to_string(),
        _ => format!("{rule} {degree}"),
    };
    rules.iter().map(each).collect::<Vec<_>>().join(", ")
}

/// The values on `atom` that could mark a main clause, those of most entries first. Some word has to
/// ask for each other value of the feature, or the entries that give that would be left without a use.
fn clause_types(analysis: &Analysis, atom: Atom) -> Vec<(FeatureId, ValueId)> {
    let cats = &analysis.grammar.cats;
    let values = |cat: Cat| {
        let target = cats.target(cat);
        let stated =
            if cats.as_atom(target) == Some(atom) { cats.features_of(target) } else { &[] };
        stated.iter().filter_map(|&(feature, value)| match value {
            Value::Is(value) => Some((feature, value)),
            _ => None,
        })
    };
    let mut given = BTreeMap::<_, u32>::new();
    let mut asked = BTreeSet::new();
    for (cat, entries) in analysis.lexicon.frequencies() {
        for value in values(cat) {
            *given.entry(value).or_default() += entries;
        }
        asked.extend(cats.spine(cat).flat_map(|f| values(f.arg)));
    }
    let spares_others = |own: &(FeatureId, ValueId)| {
        given.keys().all(|other| other.0 != own.0 || other == own || asked.contains(other))
    };
    let mut types: Vec<_> = given.keys().copied().filter(spares_others).collect();
    types.sort_by_key(|value| Reverse(given[value]));
    types
}

impl<'a> Alternatives<'a> {
    fn settings(&self) -> &'a Settings {
        &self.analysis.grammar.settings
    }

    fn atoms(&self) -> impl Iterator<Item = (Atom, &'a String)> + use<'a> {
        let signature = &self.analysis.grammar.signature;
        signature.atom_ids().zip(&signature.atoms)
    }

    fn atom(&self, name: &str) -> Option<(Atom, &'a String)> {
        self.atoms().find(|(_, atom)| atom.eq_ignore_ascii_case(name))
    }

    /// The fix that writes `name` in place of each of `old`, or on a new line if there is none.
    fn declaring(&self, name: &str, old: &[Place]) -> Fix {
        let title = format!("declare `{name}`");
        let tree = &self.analysis.files[0].tree;
        let text = name.replace("`, `", tree.newline());
        if old.is_empty() {
            return Fix::of_edits(title, 0, vec![tree.setting(&text)]).with(Safety::Unsafe);
        }
        Fix {
            title,
            edits: old.iter().map(|&place| (place, text.clone())).collect(),
            safety: Safety::Unsafe,
        }
    }

    fn add(&mut self, name: String, fix: Fix, change: impl FnOnce(&mut Grammar)) {
        let mut grammar = self.analysis.grammar.clone();
        change(&mut grammar);
        if grammar.settings != *self.settings() {
            self.found.push(Setting { name, fix, grammar, restricts: false });
        }
    }

    fn declare(&mut self, name: String, old: &[Place], change: impl FnOnce(&mut Grammar)) {
        let fix = self.declaring(&name, old);
        self.add(name, fix, change);
    }

    /// An atom called `s` is surely meant for sentences. Failing that, any may be.
    fn starts(&mut self) {
        let statements = self.analysis.places(|body| matches!(body, Body::Start(_)));
        let tried: Vec<(Atom, &String)> = match self.atom("s") {
            _ if self.settings().starts.len() != 1 || statements.len() > 1 => return,
            Some(sentence) => vec![sentence],
            None => self.atoms().take(ATOMS_TRIED).collect(),
        };
        for (atom, name) in tried {
            self.add(format!("start {name}"), self.analysis.starting_with(name), |grammar| {
                grammar.settings.starts = vec![grammar.cats.atom(atom)];
            });
        }
    }

    /// `start s[finite]` for `s`. Without a sentence to accept, any value would pass the tests.
    fn narrower_starts(&mut self) {
        let analysis = self.analysis;
        let cats = &self.analysis.grammar.cats;
        let [start] = self.settings().starts[..] else { return };
        let is_open = cats.features_of(start).is_empty()
            && self.analysis.places(|body| matches!(body, Body::Start(_))).len() < 2
            && analysis.tests.iter().any(|test| test.accept && test.goal_place.is_none());
        let Some(atom) = cats.as_atom(start).filter(|_| is_open) else { return };
        for (feature, value) in clause_types(analysis, atom).into_iter().take(ATOMS_TRIED) {
            let mut grammar = analysis.grammar.clone();
            let stated = [(feature, Value::Is(value))].into_iter().collect();
            grammar.settings.starts = vec![grammar.cats.atom_with(atom, stated)];
            let printed = grammar.print(grammar.settings.starts[0]);
            // The test may as well ask too much.
            let fix = analysis.starting_with(&printed).with(Safety::Manual);
            let name = format!("start {printed}");
            self.found.push(Setting { name, fix, grammar, restricts: false });
        }
    }

    fn sequences(&mut self) {
        let old = self.analysis.places(|body| matches!(body, Body::Coordination(_)));
        let kind = if self.settings().sequences { "constituents" } else { "sequences" };
        self.declare(format!("coordination {kind}"), &old, |grammar| {
            grammar.settings.sequences ^= true
        });
    }

    /// The ready-made forms, and for each mode the postulates that regroup or swap.
    fn structures(&mut self) {
        for form in [Ready::Associative, Ready::Gaps, Ready::Infixes] {
            self.declare(format!("structure {}", form.name()), &[], |grammar| {
                grammar.settings.structure.add(form)
            });
        }
        let cats = &self.analysis.grammar.cats;
        let signs = SignId::below(cats.sign_count()).map(|sign| cats.sign(sign));
        let modes = |connective| {
            BTreeSet::from_iter(
                signs
                    .clone()
                    .filter(|sign| sign.connective == connective)
                    .map(|sign| sign.written(None)),
            )
        };
        let mut tried = Vec::new();
        for by in ["*".to_string()].into_iter().chain(modes(Connective::Moded)).take(ATOMS_TRIED) {
            let [left, right] = [format!("(?A{by}?B){by}?C"), format!("?A{by}(?B{by}?C)")];
            tried.extend([("regroup", left.clone(), right.clone()), ("regroup", right, left)]);
            for diamond in modes(Connective::Diamond).into_iter().take(ATOMS_TRIED) {
                let [before, after] = [format!("{diamond}?A{by}?B"), format!("?B{by}{diamond}?A")];
                tried.extend([("move", before.clone(), after.clone()), ("move", after, before)]);
                tried.push((
                    "extract",
                    format!("(?A{by}{diamond}?B){by}?C"),
                    format!("(?A{by}?C){by}{diamond}?B"),
                ));
                tried.push((
                    "extract",
                    format!("?A{by}(?B{by}{diamond}?C)"),
                    format!("(?A{by}?B){by}{diamond}?C"),
                ));
            }
            tried.push(("swap", format!("?A{by}?B"), format!("?B{by}?A")));
        }
        for (name, from, to) in tried {
            self.declare(format!("postulate {name} = {from} => {to}"), &[], |grammar| {
                let written = grammar.settings.notation;
                grammar.settings.notation = Notation::Lambek;
                let rule = sequent::category(grammar, None, &format!("({from})\\({to})"));
                grammar.settings.notation = written;
                grammar
                    .settings
                    .structure
                    .postulates
                    .extend(rule.map(|rule| Postulate { name: name.into(), rule }));
            });
        }
    }

    fn matching(&mut self) {
        let old = self.analysis.places(|body| matches!(body, Body::Matching(_)));
        self.declare("matching unification".into(), &old, |grammar| {
            grammar.settings.matching = Matching::Unification
        });
    }

    /// A statement that only one calculus heeds shows which was meant.
    fn has_statement_for(&self, calculus: Calculus) -> bool {
        let is_own = |body: &Body| owner(body).is_some_and(|(_, own)| own == calculus);
        !self.analysis.places(is_own).is_empty()
    }

    fn calculi(&self) -> Vec<Calculus> {
        let mut order = [Calculus::Ab, Calculus::Ccg, Calculus::Lambek, Calculus::Axiomatic];
        if self.settings().notation == Notation::Lambek {
            order.swap(1, 2);
        }
        // Another calculus would mend a test by ignoring what the connectives say.
        if self.settings().calculus == Calculus::Typelogical {
            return Vec::new();
        }
        // The axiomatic calculus would mend a test by ignoring what a coordinator's clauses say.
        let cats = &self.analysis.grammar.cats;
        let has_clauses = self
            .analysis
            .lexicon
            .frequencies()
            .keys()
            .any(|&cat| cats.clauses(cat).next().is_some());
        order
            .into_iter()
            .filter(|&calculus| calculus != Calculus::Axiomatic || !has_clauses)
            .collect()
    }

    fn switch_to(&mut self, calculi: &[Calculus]) {
        let old = self.analysis.places(|body| matches!(body, Body::Calculus(_)));
        for &calculus in calculi {
            let name = format!("calculus {}", calculus.name());
            self.declare(name, &old, |grammar| grammar.settings.calculus = calculus);
        }
    }

    /// The usual rules cross, and may accept too much where the harmonic ones do not.
    fn harmonic_ccg(&mut self) {
        let old = self.analysis.places(|body| matches!(body, Body::Calculus(_)));
        let has_rules = !self.analysis.places(|body| matches!(body, Body::Rules(_))).is_empty();
        if !has_rules
            && !matches!(self.settings().calculus, Calculus::Ccg | Calculus::Typelogical)
            && old.len() < 2
        {
            let rules = FURTHER_RULES[2];
            self.declare(format!("calculus ccg`, `rules {}", spelled(rules)), &old, |grammar| {
                let CcgRules { changes, absorbed, .. } = grammar.settings.ccg.clone();
                grammar.settings.calculus = Calculus::Ccg;
                grammar.settings.ccg = CcgRules { changes, absorbed, ..CcgRules::default() };
                for &(rule, degree) in rules.iter() {
                    add_rule(&mut grammar.settings.ccg, rule, degree);
                }
            });
        }
    }

    fn ccg_rules(&mut self) {
        let stated = self.analysis.places(|body| matches!(body, Body::Rules(_)));
        for rules in FURTHER_RULES {
            let more = spelled(rules);
            let fix = match stated.last() {
                Some(last) => {
                    let end = last.with(Span::at(last.span.end));
                    Fix::new(format!("add `{more}` to the rules"), end, format!(", {more}"))
                        .with(Safety::Unsafe)
                }
                None => self.declaring(
                    &format!("rules composition 2, backward-crossed 2, raising, {more}"),
                    &[],
                ),
            };
            self.add(format!("rules …, {more}"), fix, |grammar| {
                for &(rule, degree) in rules.iter() {
                    add_rule(&mut grammar.settings.ccg, rule, degree);
                }
            });
        }
        if let Some(Restriction { line, fix, grammar }) = restricted(self.analysis) {
            let fix = fix.with(Safety::Unsafe);
            self.found.push(Setting { name: line, fix, grammar, restricts: true });
        }
        self.bare_nouns();
        self.punctuation();
    }

    /// `rule N => NP`, for all nouns or for those with one value.
    fn bare_nouns(&mut self) {
        let (Some((noun, _)), Some((phrase, _))) = (self.atom("n"), self.atom("np")) else {
            return;
        };
        let signature = &self.analysis.grammar.signature;
        let values = signature.feature_ids().flat_map(|feature| {
            signature.value_ids(feature).map(move |value| Some((feature, Value::Is(value))))
        });
        for value in values.take(ATOMS_TRIED).chain([None]) {
            let mut grammar = self.analysis.grammar.clone();
            let [from, to] = [noun, phrase]
                .map(|atom| grammar.cats.atom_with(atom, value.into_iter().collect()));
            let change = TypeChange {
                functor: grammar.cats.fun(to, Side::Left, from),
                meaning: None,
                weight: Default::default(),
            };
            if !grammar.settings.ccg.changes.contains(&change) {
                let name = format!("rule {} => {}", grammar.print(from), grammar.print(to));
                grammar.settings.ccg.changes.push(change);
                self.declare(name, &[], |old| *old = grammar);
            }
        }
    }

    /// `absorb`, for an atom whose words are punctuation.
    fn punctuation(&mut self) {
        let analysis = self.analysis;
        let cats = &self.analysis.grammar.cats;
        for (atom, name) in self.atoms().take(4 * ATOMS_TRIED) {
            let is_own = |file: usize, id: u32| {
                analysis
                    .lexicon
                    .category_of(file, id)
                    .is_some_and(|cat| cats.as_atom(cat) == Some(atom))
            };
            let first = analysis.lexicon.sites(is_own).flat_map(|site| site.words()).next();
            if first.is_some_and(|(word, _)| !word.contains(char::is_alphanumeric))
                && !self.settings().ccg.absorbed.contains(&atom)
            {
                self.declare(format!("absorb {name}"), &[], |grammar| {
                    grammar.settings.ccg.absorbed.push(atom)
                });
            }
        }
    }

    /// A stated list gains an atom by a further statement; one that is not stated has the default.
    fn axioms(&mut self) {
        let rules = &self.settings().axiomatic;
        let extracts = !self.analysis.places(|body| matches!(body, Body::Extract(_))).is_empty();
        let mut atoms: Vec<(Atom, &String)> = self.atoms().take(ATOMS_TRIED).collect();
        atoms.sort_by_key(|(_, name)| !name.eq_ignore_ascii_case("np"));
        for (atom, name) in atoms {
            if !rules.topicalise.contains(&atom) {
                self.declare(format!("topicalise {name}"), &[], |grammar| {
                    grammar.settings.axiomatic.topicalise.push(atom)
                });
            }
            if !rules.extract.contains(&atom) {
                let signature = &self.analysis.grammar.signature;
                let kept = if extracts { &[][..] } else { &rules.extract };
                let kept: String =
                    kept.iter().map(|&own| format!("{}, ", signature.atom(own))).collect();
                self.declare(format!("extract {kept}{name}"), &[], |grammar| {
                    grammar.settings.axiomatic.extract.push(atom)
                });
            }
        }
    }
}
