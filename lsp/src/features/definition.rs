//! Go to definition.

use crate::paths;
use crate::snapshot::View;
use crate::symbol::{Role, Symbol, mention_at, occurrences};
use cgc_compiler::Place;
use cgc_compiler::load::imported_paths;
use cgc_compiler::names::Named;
use cgc_syntax::Span;
use cgc_syntax::ast::{Body, unquoted};
use tower_lsp::lsp_types::Location;

pub fn definition(view: View, offset: u32) -> Option<Vec<Location>> {
    let places = match mention_at(view, offset) {
        Some(mention) => declarations(view, &mention.symbol),
        None => vec![imported(view, offset)?],
    };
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
    let (names, name) = (&view.analysis().names, symbol.name.as_ref());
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
        Role::Word => {
            let sites = view.analysis().lexicon.sites_of(name);
            let mut places: Vec<Place> = sites
                .filter_map(|site| site.words().find(|(word, _)| word == name))
                .map(|(_, place)| place)
                .collect();
            places.dedup();
            places
        }
    }
}
