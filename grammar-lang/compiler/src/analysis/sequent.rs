//! Sequents and categories that are typed on the command line, outside any file.

use crate::analysis::Analysis;
use crate::checks::typelogical::fault;
use crate::declarations::names::{Names, is_greek};
use crate::report::diagnostic::Place;
use crate::resolve::{Resolver, Scope};
use cgc_core::internal::category::{Cat, Categories, has};
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::notation::Notation;
use cgc_core::internal::settings::Settings;
use cgc_core::internal::text::nfc;
use cgc_core::internal::typelogical::{Ready, Structure};
use cgc_core::internal::{Calculus, Grammar};
use cgc_engine::internal::lattice::Lattice;
use cgc_syntax::ast::{FeatureUse, Kind};
use cgc_syntax::{Span, parse_category, parse_sequent};
use std::sync::Arc;

fn names_of(grammar: &Grammar) -> Result<Names, String> {
    let mut names = Names::default();
    names.is_typelogical = grammar.calculus() == Calculus::Typelogical;
    for name in &grammar.signature.atoms {
        names.add_atom((name.clone(), Place::default())).map_err(|error| error.message)?;
    }
    names.signature.features.clone_from(&grammar.signature.features);
    Ok(names)
}

/// Interns the category of an entry, which may be a coordinator, in a grammar without its source.
pub fn entry_category(grammar: &mut Grammar, text: &str) -> Result<Cat, String> {
    let category = parse_category(text).map_err(|error| error.message)?;
    let names = names_of(grammar)?;
    let scope = Scope::new(0, text, grammar.settings.notation);
    let mut resolver = Resolver::new(&[], &names, &mut grammar.cats);
    resolver.entry(scope, &category).map(|closed| closed.cat).ok_or_else(|| resolver.last_message())
}

/// Interns `text` in `grammar`. Only its `source` knows its types.
pub fn category(
    grammar: &mut Grammar,
    source: Option<&Analysis>,
    text: &str,
) -> Result<Cat, String> {
    let category = parse_category(text).map_err(|error| error.message)?;
    let notation = grammar.settings.notation;
    let compiled = names_of(grammar)?;
    let (files, names) =
        source.map_or((&[][..], &compiled), |source| (&source.files, &source.names));
    let mut resolver = Resolver::new(files, names, &mut grammar.cats);
    let cat = resolver.category(Scope::new(0, text, notation), &category);
    cat.ok_or_else(|| resolver.last_message())
}

/// `np, np\s => s` as a grammar whose sentence category is the succedent, and the antecedent as words `x1`, `x2`
/// and so on. Atoms and features need no declaration.
///
/// With `forms`, or with a connective that only `calculus typelogical` has, it is of that calculus.
pub fn read(
    text: &str,
    notation: Notation,
    forms: Option<&[Ready]>,
) -> Result<(Grammar, Lattice), (Span, String)> {
    let (antecedent, succedent) =
        parse_sequent(text).map_err(|error| (error.span, error.message))?;
    let is_typelogical = forms.is_some()
        || text.contains(['◇', '□', '↑', '↓', '↾'])
        || text.contains("<>")
        || text.contains("[]");
    let mut names = Names::default();
    names.is_typelogical = is_typelogical;
    let mut errors = Vec::new();
    let named = |span: Span| (nfc(span.of(text)).into_owned(), Place::new(0, span));
    let mut features: Vec<&FeatureUse> = Vec::new();
    for category in antecedent.iter().chain([&succedent]) {
        category.leaves(&mut |leaf| {
            if let Kind::Name(name, used) = &leaf.kind {
                let declares = !is_greek(name.of(text)) && name.of(text) != "coordinator";
                if declares {
                    errors.extend(names.add_atom(named(*name)).err());
                }
                features.extend(used);
            }
        });
    }
    // A value that is never given with its feature belongs to one nameless feature.
    features.sort_by_key(|used| used.feature.is_none());
    for used in features.into_iter().filter(|used| !used.is_tag) {
        let is_new = |value: &Span| names.signature.owners(value.of(text)).next().is_none();
        if used.feature.is_some() || used.values.is_empty() || used.values.iter().any(is_new) {
            let feature = used.feature.map_or(("feature".into(), Place::new(0, used.span)), named);
            errors.extend(
                names.add_feature(feature, used.values.iter().copied().map(named).collect()).err(),
            );
        }
    }
    let mut cats = Categories::default();
    let scope = Scope::new(0, text, notation);
    let mut resolver = Resolver::new(&[], &names, &mut cats);
    let given: Option<Vec<Cat>> =
        antecedent.iter().map(|category| Some(resolver.entry(scope, category)?.cat)).collect();
    let (Some(given), Some(goal)) = (given, resolver.category(scope, &succedent)) else {
        let error = errors.iter().chain(&resolver.diagnostics).next();
        return Err(
            error.map_or_else(Default::default, |error| (error.place.span, error.message.clone()))
        );
    };
    let mut structure = Structure::default();
    forms
        .unwrap_or(&[Ready::Associative, Ready::Gaps, Ready::Infixes])
        .iter()
        .for_each(|&form| structure.add(form));
    let all = || given.iter().chain([&goal]).zip(antecedent.iter().chain([&succedent]));
    let is_typelogical = is_typelogical || all().any(|(&cat, _)| cats.has(cat, has::SIGN));
    if let Some(error) = all()
        .filter(|_| is_typelogical)
        .find_map(|(&cat, written)| Some((written.span, fault(&structure, &cats, cat)?)))
    {
        return Err(error);
    }
    let words: Vec<(String, Entry)> =
        (1..).zip(given).map(|(number, cat)| (format!("x{number}"), cat.into())).collect();
    let lattice =
        Lattice::of_columns(words.iter().map(|(word, entry)| (word.as_str(), vec![entry.clone()])));
    let settings = Settings {
        calculus: if is_typelogical { Calculus::Typelogical } else { Calculus::Lambek },
        structure,
        notation,
        starts: vec![goal],
        ..Settings::default()
    };
    Ok((
        Grammar { signature: Arc::new(names.signature), cats, settings, lexicon: Arc::new(words) },
        lattice,
    ))
}
