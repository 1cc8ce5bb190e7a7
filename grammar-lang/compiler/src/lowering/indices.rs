//! Tying the variables in a flat term to their places in its category.

use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Place};
use crate::report::nearest::nearest;
use crate::resolve::{Closed, NamedVariable, Resolver, Scope};
use crate::terms;
use cgc_core::internal::category::Value;
use cgc_core::internal::meaning::flat::{self, Slot};
use cgc_core::internal::text::nfc;
use cgc_syntax::Span;
use std::sync::Arc;

/// The text that a grammar keeps of the term at `braces`, whose category is `closed`.
pub fn compiled(resolver: &mut Resolver, scope: Scope, braces: Span, closed: &Closed) -> Arc<str> {
    let text = braces.inner().of(scope.text);
    let variables = flat::variables(text);
    if variables.is_empty() {
        return terms::text(braces.of(scope.text));
    }
    let mut compiled = text.to_string();
    for at in variables.into_iter().rev() {
        let name = nfc(&text[at.clone()]);
        let known = closed.variables.iter().find(|each| *each.name == *name);
        match known.and_then(|variable| standing_for(resolver, closed, variable)) {
            Some(slot) => compiled.replace_range(at, &slot),
            None => {
                let error = unknown(resolver, closed, &name, terms::inside(scope.at(braces), at));
                resolver.fail::<()>(error);
            }
        }
    }
    nfc(compiled.trim()).into()
}

/// The first slot that has `variable`, or its value if that is settled.
fn standing_for(resolver: &Resolver, closed: &Closed, variable: &NamedVariable) -> Option<String> {
    let signature = &resolver.names.signature;
    let feature = signature.main_index().and(variable.feature)?;
    if let Value::Is(value) = variable.value {
        return Some(terms::constant(signature.value(feature, value)));
    }
    let mut atoms = flat::atoms(resolver.cats, closed.cat).into_iter().enumerate();
    atoms.find_map(|(atom, cat)| {
        let mut features = resolver.cats.features_of(cat).iter();
        let &(feature, _) =
            features.find(|(_, own)| own.variable() == variable.value.variable())?;
        Some(Slot { atom, feature }.name(signature))
    })
}

fn unknown(resolver: &Resolver, closed: &Closed, name: &str, place: Place) -> Diagnostic {
    if resolver.names.signature.main_index().is_none() {
        let message = format!("`{name}` can stand in a term only where meanings are flat");
        return Diagnostic::new(Code::SyntaxError, place, message)
            .help("add the line `index ref`, or put a constant with a `?` in double quotes");
    }
    let features = closed.variables.iter().filter(|each| each.feature.is_some());
    let near = nearest(name, features.map(|each| &*each.name));
    Diagnostic::new(Code::UnknownIndex, place, format!("no atom of this category has `{name}`"))
        .help("for a thing that no atom stands for, write `exists x.` and then `x`")
        .fixes(near.map(|near| Fix::respelling(place, near)))
}
