//! `missing-atoms`: one error for a grammar without an `atoms` line, however many names it uses.

use crate::analysis::Analysis;
use crate::declarations::names::is_greek;
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Place, Safety};
use crate::report::wording::abridged;
use crate::resolve::spells_coordinator;
use cgc_core::internal::limits;
use cgc_syntax::Span;
use cgc_syntax::ast::{Body, Category, Kind};
use rustc_hash::FxHashSet;

/// The names in categories that are not types, each with its first place, in the order of the source.
fn undeclared(analysis: &Analysis) -> Vec<(&str, Place)> {
    let mut found: Vec<(&str, Place)> = Vec::new();
    let mut note = |category: &Category, whole: Place| {
        let names = &analysis.names;
        let own_type =
            names.aliases.iter().find(|alias| alias.place.with(alias.body.span) == whole);
        let parameters = own_type
            .into_iter()
            .flat_map(|alias| &alias.parameters)
            .map(|&span| analysis.text(whole.with(span)));
        let mut calls: Vec<Span> = Vec::new();
        category.leaves(&mut |leaf| match leaf.kind {
            Kind::Name(name, _) => {
                let place = whole.with(name.shifted(whole.span.start - category.span.start));
                let name = analysis.text(place);
                let may_be_value = names.set_named(name).is_some()
                    || names.signature.owners(name).next().is_some();
                let is_value = may_be_value && calls.iter().any(|call| call.contains(leaf.span));
                if !is_value && parameters.clone().all(|own| own != name) {
                    found.push((name, place));
                }
            }
            _ => calls.push(leaf.span),
        });
    };
    let mut seen = FxHashSet::default();
    for site in
        analysis.lexicon.sites(|_, _| true).filter(|site| seen.insert((site.file, site.written)))
    {
        let written = &analysis.files[site.file].tree.written[site.written as usize];
        if !spells_coordinator(&written.category, &written.text) {
            note(&written.category, site.category());
        }
    }
    for (number, file) in analysis.files.iter().enumerate() {
        for category in file.tree.statements.iter().flat_map(|statement| statement.categories()) {
            note(category, Place::new(number, category.span));
        }
    }
    found.sort_by_key(|(_, place)| *place);
    let mut names = FxHashSet::default();
    found.retain(|(name, _)| {
        analysis.names.get(name).is_none()
            && *name != "coordinator"
            && !is_greek(name)
            && names.insert(*name)
    });
    found
}

pub fn missing(analysis: &Analysis) -> Diagnostic {
    let mut names = undeclared(analysis);
    let place = names.first().map_or(Place::default(), |(_, place)| *place);
    let error = Diagnostic::new(Code::MissingAtoms, place, "this grammar declares no atoms");
    if names.is_empty() || names.len() > limits::NAMES {
        return error.help(
            "begin with a line such as `atoms s, np, n`; the first is the category of sentences",
        );
    }
    names.sort_by_key(|(name, _)| !name.eq_ignore_ascii_case("s"));
    let names: Vec<&str> = names.into_iter().map(|(name, _)| name).collect();
    let line = format!("atoms {}", names.join(", "));
    let statements = || analysis.files.iter().flat_map(|file| &file.tree.statements);
    let has_start = statements().any(|statement| matches!(statement.body, Body::Start(_)));
    let lowered: FxHashSet<String> = names.iter().map(|name| name.to_lowercase()).collect();
    // The order says which is the sentence; `np` beside `NP` is a slip; a broken line may hold more.
    let is_sure = (has_start || names[0].eq_ignore_ascii_case("s"))
        && lowered.len() == names.len()
        && analysis.files.iter().all(|file| file.tree.broken.is_empty());
    let shown = abridged(&line);
    let fix =
        Fix::of_edits(format!("declare `{shown}`"), 0, vec![analysis.files[0].tree.setting(&line)]);
    error
        .label("every name in a category must be declared")
        .help(format!("add `{shown}`; the first is the category of sentences"))
        .fixes([fix.with(if is_sure { Safety::Safe } else { Safety::Unsafe })])
}
