//! Go to definition.

use crate::paths;
use crate::snapshot::View;
use crate::symbol::{Role, Symbol, Usage, mention_at, occurrences};
use cgc_compiler::internal::Place;
use cgc_compiler::internal::declarations::names::Named;
use cgc_compiler::internal::source::load::imported_paths;
use cgc_syntax::Span;
use cgc_syntax::ast::{Body, pattern, unquoted};
use tower_lsp::lsp_types::Location;

pub fn definition(view: View, offset: u32) -> Option<Vec<Location>> {
    let mut places: Vec<Place> = match mention_at(view, offset) {
        Some(mention) if mention.usage == Usage::InSentence => {
            origins(view, &mention.symbol.name).collect()
        }
        Some(mention) => declarations(view, &mention.symbol),
        None => vec![imported(view, offset)?],
    };
    places.sort();
    places.dedup();
    Some(places.into_iter().map(|place| view.snapshot.location(place)).collect())
}

fn imported(view: View, offset: u32) -> Option<Place> {
    let statement =
        view.tree().statements.iter().find(|statement| statement.span.touches(offset))?;
    let Body::Import(name) = statement.body else { return None };
    let tries = imported_paths(
        &view.analysis().files[view.file].path,
        &unquoted(name.of(&view.tree().text)),
    );
    Some(Place::new(
        tries.iter().find_map(|path| view.snapshot.file(&paths::identity(path)))?,
        Span::at(0),
    ))
}

/// Where `symbol` is declared. A word is declared by each of its entries, and a variable by its first use.
pub fn declarations(view: View, symbol: &Symbol) -> Vec<Place> {
    let names = &view.analysis().names;
    let name = symbol.name.as_ref();
    let features = || names.signature.features.iter().zip(&names.feature_places);
    match symbol.role {
        Role::Category => match names.get(name) {
            Some(Named::Atom(atom)) => names.atom_places[usize::from(atom)].clone(),
            named => named.map(|alias| names.place_of(alias)).into_iter().collect(),
        },
        Role::Feature => features()
            .filter(|(feature, _)| feature.name == name)
            .map(|(_, (place, _))| *place)
            .collect(),
        Role::Value(owner) => features()
            .filter(|(feature, _)| owner.is_none_or(|owner| owner == feature.name))
            .filter_map(|(feature, (_, places))| {
                Some(places[feature.values.iter().position(|value| value == name)?])
            })
            .collect(),
        Role::Variable(_) => {
            occurrences(view, symbol).into_iter().take(1).map(|(place, _)| place).collect()
        }
        // A constant that is not declared is defined by its uses.
        Role::Constant if !names.semantics.ontology.constants.contains_key(name) => {
            occurrences(view, symbol).into_iter().take(1).map(|(place, _)| place).collect()
        }
        Role::Parameter(_) | Role::Constant | Role::Sort => occurrences(view, symbol)
            .into_iter()
            .filter(|(_, usage)| *usage == Usage::Declaration)
            .map(|(place, _)| place)
            .collect(),
        Role::Set => names.set_named(name).map(|set| names.sets[set].place).into_iter().collect(),
        Role::Paradigm => {
            names.paradigm_named(name).map(|at| names.paradigms[at].place).into_iter().collect()
        }
        Role::Word => {
            let is_word = |place: &Place| pattern(view.analysis().text(*place)).is_none();
            origins(view, name).filter(is_word).chain(view.analysis().lexicon.stems(name)).collect()
        }
    }
}

/// The words, stems and patterns that give `word` its entries.
fn origins<'a>(view: View<'a>, word: &'a str) -> impl Iterator<Item = Place> {
    let lexicon = &view.analysis().lexicon;
    let made = lexicon.entries_of(word).into_iter().map(|each| each.origin);
    lexicon.sites_listing(word).chain(made).map(|origin| origin.stem)
}
