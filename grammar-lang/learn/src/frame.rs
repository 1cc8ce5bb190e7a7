//! The grammar that learning starts from: the user's, as one file of CCG, with a few more rules.
//!
//! The rules say nothing about one language. They come in mirrored pairs, and those that never help
//! are dropped again.

use crate::pairs::Pair;
use crate::types::Types;
use crate::writer;
use cgc_compiler::internal::typing::lookup::type_of_atoms;
use cgc_compiler::internal::{Analysis, Files, compile};
use cgc_core::internal::category::{Cat, Categories, Side};
use cgc_core::internal::meaning::types::Type;
use cgc_core::internal::meaning::{Form, Term};
use cgc_core::internal::settings::TypeChange;
use cgc_core::internal::weight::Weight;
use cgc_core::internal::{Calculus, Grammar};
use cgc_syntax::ast::{Body, Statement};
use cgc_syntax::{Edit, apply_edits};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// What the added rules weigh before fitting: those that only join, and those that add a constant.
const JOINING: f64 = 0.5;
const WORDLESS: f64 = 0.02;
/// Sorts are enforced unless more than this share of the meanings has a clash.
const CLASHES: f64 = 0.05;

/// The categories that learnt entries are made of.
#[derive(Clone, Copy)]
pub struct Atoms {
    pub sentence: Cat,
    pub thing: Cat,
    pub noun: Cat,
    /// A sentence that lacks a thing on its left.
    pub verb: Cat,
    pub skip: Option<Cat>,
}

pub struct Frame {
    /// All statements but entries, `rule`s, constants and tests.
    pub header: String,
    pub tests: String,
    /// It has the user's entries, and all the rules.
    pub grammar: Grammar,
    pub atoms: Atoms,
    /// The user's own type changes.
    pub given: Vec<(Cat, Option<Arc<str>>)>,
}

/// The atom of `grammar` with this name, which is declared if it is new.
fn atom_named(grammar: &mut Grammar, name: &str) -> Cat {
    let atoms = &mut Arc::make_mut(&mut grammar.signature).atoms;
    let at = atoms.iter().position(|own| own == name).unwrap_or(atoms.len());
    if at == atoms.len() {
        atoms.push(name.into());
    }
    grammar.cats.atom(cgc_core::internal::category::Atom::new(at))
}

/// The grammar's own atoms for sentences, names and nouns, as far as it has them.
fn choose_atoms(analysis: &Analysis, grammar: &mut Grammar, skips: bool) -> Atoms {
    let own: Vec<Cat> = grammar.signature.atom_ids().map(|atom| grammar.cats.atom(atom)).collect();
    let is_upper =
        grammar.signature.atoms.first().is_some_and(|name| name.starts_with(char::is_uppercase));
    let type_of = type_of_atoms(analysis);
    let mut taken: Vec<Cat> = Vec::new();
    let mut choose = |grammar: &mut Grammar, usual: &str, fits: &dyn Fn(Cat) -> bool| {
        let name = |cat| grammar.print(cat);
        let mut free = own.iter().copied().filter(|cat| !taken.contains(cat));
        let named = free.clone().find(|&cat| name(cat).eq_ignore_ascii_case(usual));
        let found = named.or_else(|| free.find(|&cat| fits(cat))).unwrap_or_else(|| {
            let mut name = if is_upper { usual.to_string() } else { usual.to_lowercase() };
            while analysis.names.get(&name).is_some() {
                name.push('1');
            }
            atom_named(grammar, &name)
        });
        taken.push(found);
        found
    };
    let cats = &analysis.grammar.cats;
    let start = grammar.settings.starts.first().map(|&start| cats.shape(start));
    let mut names = FxHashMap::<Cat, u32>::default();
    for (cat, count) in analysis.lexicon.frequencies() {
        *names.entry(cats.shape(cat)).or_default() += count;
    }
    let commonest =
        own.iter().filter(|cat| names.contains_key(cat)).max_by_key(|cat| names[cat]).copied();
    let is_property = |cat| type_of(cat).is_some_and(|of| of.arity() == 1);
    let thing = choose(grammar, "NP", &|cat| Some(cat) == commonest && !is_property(cat));
    let sentence = choose(grammar, "S", &|cat| Some(cat) == start);
    let noun = choose(grammar, "N", &is_property);
    let skip = skips.then(|| choose(grammar, "Skip", &|_| false));
    Atoms { sentence, thing, noun, verb: grammar.cats.fun(sentence, Side::Left, thing), skip }
}

/// The commonest constants of the type `of`.
fn commonest(pairs: &[Pair], types: &Types, of: &Type, most: usize) -> Vec<Term> {
    let mut counts = FxHashMap::<Arc<str>, usize>::default();
    for pair in pairs {
        pair.meaning.constants(&mut |name| *counts.entry(name.clone()).or_default() += 1);
    }
    let mut names: Vec<_> =
        counts.into_iter().filter(|(name, _)| types.of(&Term::constant(name)) == *of).collect();
    names.sort_by(|a, b| (b.1, &a.0).cmp(&(a.1, &b.0)));
    names.into_iter().take(most).map(|(name, _)| Term::constant(&name)).collect()
}

fn added_rules(
    cats: &mut Categories,
    atoms: &Atoms,
    pairs: &[Pair],
    types: &Types,
) -> Vec<TypeChange> {
    let Atoms { thing, noun, verb, .. } = *atoms;
    let [on_left, on_right] = [Side::Left, Side::Right].map(|side| cats.fun(noun, side, noun));
    let both = r"\Q P x. P(x) & Q(x)";
    let mut rules = vec![
        (verb, on_left, both.to_string(), JOINING),
        (verb, on_right, both.into(), JOINING),
        (noun, on_left, both.into(), JOINING),
    ];
    for side in [Side::Left, Side::Right] {
        let relation = cats.fun(verb, side.opposite(), thing);
        let object = cats.fun(verb, side, relation);
        rules.push((noun, object, r"\P R x. exists y. P(y) & R(y, x)".into(), JOINING));
    }
    let property = Type::THING.to(Type::Truth);
    for relation in commonest(pairs, types, &Type::THING.to(property.clone()), 1) {
        let applied = |first, second| relation.clone().app(Term::var(first)).app(Term::var(second));
        for body in [applied(1, 0), applied(0, 1)] {
            rules.push((thing, verb, Term::lam(0, Term::lam(1, body)).for_people(), WORDLESS));
        }
    }
    for function in commonest(pairs, types, &property.to(Type::THING), 2) {
        rules.push((noun, thing, function.for_people(), WORDLESS));
    }
    let rule = |(from, to, term, weight): (Cat, Cat, String, f64)| TypeChange {
        functor: cats.fun(to, Side::Left, from),
        meaning: Some(term.into()),
        weight: Weight::new(weight).unwrap_or_default(),
    };
    rules.into_iter().map(rule).collect()
}

/// The text of `statement` in the notation of the main file.
fn restated(analysis: &Analysis, file: usize, statement: &Statement) -> Option<String> {
    let own = &analysis.files[file];
    let mut edits = Vec::new();
    if own.notation != analysis.grammar.settings.notation {
        let mut cats = analysis.grammar.cats.clone();
        for category in statement
            .categories()
            .into_iter()
            .filter(|each| each.span.of(own.text()).contains(['/', '\\']))
        {
            let cat = analysis.resolve(&mut cats, own.text(), category, own.notation).ok()?;
            let span = category.span.shifted(statement.span.start.wrapping_neg());
            edits.push(Edit::new(span, analysis.grammar.printer(&cats).print(cat)));
        }
    }
    Some(apply_edits(statement.span.of(own.text()), edits) + "\n")
}

fn statements(analysis: &Analysis, is_wanted: impl Fn(&Body) -> bool) -> String {
    let files = analysis.files.iter().enumerate();
    let all = files
        .flat_map(|(number, file)| file.tree.statements.iter().map(move |each| (number, each)));
    all.filter(|(_, each)| is_wanted(&each.body))
        .filter_map(|(file, each)| restated(analysis, file, each))
        .collect()
}

fn header(
    analysis: &Analysis,
    grammar: &Grammar,
    atoms: &Atoms,
    pairs: &[Pair],
    types: &Types,
) -> String {
    let mut starts = grammar.settings.starts.clone();
    for pair in pairs {
        match (types.expanded(&pair.meaning).form(), types.is_truth(&pair.meaning)) {
            (Form::Lam(..), _) => starts.extend([atoms.noun, atoms.verb]),
            (_, true) => starts.push(atoms.sentence),
            (_, false) => starts.push(atoms.thing),
        }
    }
    starts.sort_unstable();
    starts.dedup();
    let starts: Vec<String> = starts.into_iter().map(|cat| grammar.print(cat)).collect();
    let mut text = format!(
        "notation {}\ncalculus ccg\nequivalence logical\n",
        grammar.settings.notation.name()
    );
    let ontology = &types.ontology;
    let clashes =
        pairs.iter().filter(|pair| ontology.clash_of_sorts(&pair.meaning).is_some()).count();
    if grammar.settings.selection.is_some()
        || (ontology.sorts.len() > 2 && clashes as f64 <= CLASHES * pairs.len() as f64)
    {
        text += "selection strict\n";
    }
    text +=
        &format!("atoms {}\nstart {}\n", grammar.signature.atoms.join(", "), starts.join(" | "));
    text += &statements(analysis, |body| {
        use Body::*;
        matches!(
            body,
            Feature(..)
                | Values(..)
                | Type(..)
                | Spacing(_)
                | Allow(_)
                | Matching(_)
                | Class(..)
                | Rules(_)
                | Distribute(_)
                | Absorb(_)
                | Denotes(..)
        )
    });
    if grammar.calculus() != Calculus::Ccg
        && statements(analysis, |body| matches!(body, Body::Rules(_))).is_empty()
    {
        text += "rules application\n";
    }
    let absorbed = &grammar.settings.ccg.absorbed;
    if let Some(skip) = atoms
        .skip
        .filter(|&skip| grammar.cats.as_atom(skip).is_none_or(|atom| !absorbed.contains(&atom)))
    {
        text += &format!("absorb {}\n", grammar.print(skip));
    }
    text += &statements(analysis, |body| matches!(body, Body::Sort(..)));
    let found = &ontology.sorts[analysis.names.semantics.ontology.sorts.len()..];
    if !found.is_empty() {
        let names: Vec<&str> = found.iter().map(|sort| &*sort.name).collect();
        text += &format!("sort {} # the pairs never mix these kinds of things\n", names.join(", "));
    }
    text
}

/// The grammar that `source` spells, which this crate has written.
pub fn compiled(source: &str) -> Result<Grammar, String> {
    let name = "learnt.cg";
    let compilation = compile(name, &mut Files::in_memory().with(name, source))
        .map_err(|error| error.to_string())?;
    compilation.grammar().cloned().ok_or_else(|| {
        let errors = compilation
            .messages()
            .into_iter()
            .find(|each| each.severity == cgc_compiler::Severity::Error);
        format!(
            "the grammar cannot be restated in CCG: {}",
            errors.map_or(String::new(), |error| error.text)
        )
    })
}

impl Frame {
    pub fn new(
        analysis: &Analysis,
        pairs: &[Pair],
        types: &Types,
        skips: bool,
    ) -> Result<Frame, String> {
        let mut draft = analysis.grammar.clone();
        let atoms = choose_atoms(analysis, &mut draft, skips);
        let header = header(analysis, &draft, &atoms, pairs, types);
        let mut rules = draft.settings.ccg.changes.clone();
        for rule in added_rules(&mut draft.cats, &atoms, pairs, types) {
            let is_given = |own: &TypeChange| {
                own.functor == rule.functor
                    && (own.meaning == rule.meaning || rule.weight.value() == JOINING)
            };
            if !draft.settings.ccg.changes.iter().any(is_given) {
                rules.push(rule);
            }
        }
        let mut source = header.clone();
        source.extend(rules.iter().map(|rule| writer::rule(&draft, rule) + "\n"));
        draft.lexicon.for_each(&mut |word, entries| {
            source.extend(entries.iter().map(|entry| writer::plain_entry(&draft, word, entry)));
        });
        source += &writer::open_classes(&draft);
        let mut grammar = compiled(&source)?;
        debug_assert_eq!(grammar.signature.atoms, draft.signature.atoms);
        let mut adopt = |cat| grammar.cats.adopt(&draft.cats, cat);
        let atoms = Atoms {
            sentence: adopt(atoms.sentence),
            thing: adopt(atoms.thing),
            noun: adopt(atoms.noun),
            verb: adopt(atoms.verb),
            skip: atoms.skip.map(&mut adopt),
        };
        let given = draft
            .settings
            .ccg
            .changes
            .iter()
            .map(|rule| (adopt(rule.functor), rule.meaning.clone()))
            .collect();
        let tests = statements(analysis, |body| matches!(body, Body::Test(_)));
        Ok(Frame { header, tests, grammar, atoms, given })
    }
}
