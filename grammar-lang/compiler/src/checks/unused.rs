//! `unused-atom` and `unused-type`.

use super::texts::Text;
use crate::analysis::Analysis;
use crate::declarations::names::Named;
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Place};
use cgc_core::internal::category::{Atom, Cat};
use cgc_syntax::Span;
use cgc_syntax::ast::{Body, Category};
use rustc_hash::FxHashSet;

/// What to delete to take `items[at]` out of its list. A statement goes with its last item.
pub fn removal(analysis: &Analysis, statement: Place, items: &[Span], at: usize) -> Place {
    let file = &analysis.files[statement.file];
    statement.with(match (items.get(at + 1), at.checked_sub(1)) {
        (_, Some(before)) => Span { start: items[before].end, end: items[at].end },
        (Some(next), _) => Span { start: items[at].start, end: next.start },
        (None, None) => {
            let lines = file.tree.lines_around(statement.span);
            let commented =
                Span { start: statement.span.end, end: lines.end }.of(file.text()).contains('#');
            if commented { statement.span } else { lines }
        }
    })
}

pub fn check(analysis: &Analysis, texts: &[Text], used_types: &[usize]) -> Vec<Diagnostic> {
    let mut found = unused_atoms(analysis, &used_atoms(analysis, texts));
    let aliases = &analysis.names.aliases;
    let in_types = aliases.iter().flat_map(|alias| &alias.uses);
    let used: FxHashSet<usize> = used_types.iter().chain(in_types).copied().collect();
    for (_, alias) in aliases.iter().enumerate().filter(|(at, _)| !used.contains(at)) {
        let whole = removal(analysis, alias.place.with(alias.statement), &[alias.statement], 0);
        let message = format!("the type `{}` is never used", alias.name);
        let fix = Fix::new(format!("remove `{}`", alias.name), whole, "");
        found.push(Diagnostic::new(Code::UnusedType, alias.place, message).fixes([fix]));
    }
    found
}

fn atom_named(analysis: &Analysis, name: &str) -> Option<Atom> {
    match analysis.names.get(name)? {
        Named::Atom(atom) => Some(atom),
        Named::Alias(_) => None,
    }
}

fn used_atoms(analysis: &Analysis, texts: &[Text]) -> FxHashSet<Atom> {
    let aliases = &analysis.names.aliases;
    let cats = &analysis.grammar.cats;
    let settings = &analysis.grammar.settings;
    let mut all: Vec<Cat> = texts.iter().map(|text| text.cat).collect();
    all.extend(analysis.tests.iter().flat_map(|test| &test.goals));
    all.extend(&settings.starts);
    all.extend(analysis.lexical_rules.iter().map(|rule| rule.functor));
    all.extend(settings.ccg.changes.iter().map(|change| change.functor));
    all.extend(settings.ccg.modal.categories());
    all.extend(settings.structure.postulates.iter().map(|postulate| postulate.rule));
    all.extend(aliases.iter().filter_map(|alias| alias.cat));

    let mut used = FxHashSet::default();
    for whole in all.into_iter().flat_map(|cat| cats.clauses(cat).chain([cat])) {
        cats.walk(whole, &mut |part| used.extend(cats.as_atom(part)));
    }
    for file in &analysis.files {
        let spans = file.tree.statements.iter().flat_map(|statement| statement.named_atoms());
        used.extend(spans.filter_map(|span| atom_named(analysis, span.of(file.text()))));
    }

    let mut add_written = |category: &Category, text: &str| {
        category.leaves(&mut |leaf| {
            used.extend(leaf.named().and_then(|(name, ..)| atom_named(analysis, name.of(text))));
        });
    };
    // A type with parameters has no category of its own to look into.
    for alias in aliases.iter().filter(|alias| alias.cat.is_none()) {
        add_written(&alias.body, analysis.files[alias.place.file].text());
    }
    // Nor does an argument that its type ignores leave a trace there.
    if aliases.iter().any(|alias| !alias.parameters.is_empty()) {
        for text in texts {
            add_written(&text.written.category, &text.written.text);
        }
    }
    used
}

fn unused_atoms(analysis: &Analysis, used: &FxHashSet<Atom>) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for (number, file) in analysis.files.iter().enumerate() {
        for statement in &file.tree.statements {
            let Body::Atoms(spans) = &statement.body else { continue };
            for (at, &span) in spans.iter().enumerate() {
                let name = span.of(file.text());
                if atom_named(analysis, name).is_none_or(|atom| used.contains(&atom)) {
                    continue;
                }
                let place = Place::new(number, span);
                let spare = removal(analysis, place.with(statement.span), spans, at);
                let fix = Fix::new(format!("remove `{name}`"), spare, "");
                let message = format!("the atom `{name}` is never used");
                found.push(Diagnostic::new(Code::UnusedAtom, place, message).fixes([fix]));
            }
        }
    }
    found
}
