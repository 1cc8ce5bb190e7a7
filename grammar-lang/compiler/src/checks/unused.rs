//! `unused-atom` and `unused-type`.

use super::texts::Text;
use crate::analysis::Analysis;
use crate::declarations::names::Named;
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Place};
use cgc_syntax::Span;
use cgc_syntax::ast::Body;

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
    let (names, cats, settings) =
        (&analysis.names, &analysis.grammar.cats, &analysis.grammar.settings);
    let (mut types, mut atoms) =
        (vec![false; names.aliases.len()], vec![false; names.atom_places.len()]);
    used_types
        .iter()
        .chain(names.aliases.iter().flat_map(|alias| &alias.uses))
        .for_each(|&alias| types[alias] = true);
    let goals = analysis.tests.iter().flat_map(|test| &test.goals).chain(&settings.starts).copied();
    let changes = settings.ccg.changes.iter().map(|change| change.functor);
    let rules = changes.chain(settings.ccg.modal.categories());
    for cat in texts
        .iter()
        .map(|text| text.cat)
        .chain(goals)
        .chain(rules)
        .chain(names.aliases.iter().filter_map(|alias| alias.cat))
    {
        let clauses = cats.clauses(cat);
        for whole in clauses.chain([cat]) {
            cats.walk(whole, &mut |part| {
                cats.as_atom(part).into_iter().for_each(|atom| atoms[atom.index()] = true)
            });
        }
    }
    let statements = || {
        analysis
            .files
            .iter()
            .enumerate()
            .flat_map(|(at, file)| file.tree.statements.iter().map(move |s| (at, s)))
    };
    let atom_at = |place| {
        if let Some(Named::Atom(atom)) = names.get(analysis.text(place)) {
            Some(usize::from(atom))
        } else {
            None
        }
    };
    for (file, statement) in statements() {
        statement
            .named_atoms()
            .into_iter()
            .filter_map(|span| atom_at(Place::new(file, span)))
            .for_each(|atom| atoms[atom] = true);
    }

    // A type with parameters has no category of its own to look into.
    for alias in names.aliases.iter().filter(|alias| alias.cat.is_none()) {
        alias.body.leaves(&mut |leaf| {
            leaf.named()
                .and_then(|(name, ..)| atom_at(alias.place.with(name)))
                .into_iter()
                .for_each(|atom| atoms[atom] = true)
        });
    }
    let has_parameters = names.aliases.iter().any(|alias| !alias.parameters.is_empty());
    // Nor does an argument that its type ignores leave a trace there.
    for text in texts.iter().filter(|_| has_parameters) {
        text.written.category.leaves(&mut |leaf| {
            if let Some(Named::Atom(atom)) =
                leaf.named().and_then(|(name, ..)| names.get(name.of(&text.written.text)))
            {
                atoms[atom.index()] = true;
            }
        });
    }

    let mut found = Vec::new();
    for (file, statement) in statements() {
        let Body::Atoms(spans) = &statement.body else { continue };
        for (at, place) in spans.iter().map(|&span| Place::new(file, span)).enumerate() {
            if atom_at(place).is_some_and(|atom| !atoms[atom]) {
                let name = analysis.text(place);
                let fix = Fix::new(
                    format!("remove `{name}`"),
                    removal(analysis, place.with(statement.span), spans, at),
                    "",
                );
                found.push(
                    Diagnostic::new(
                        Code::UnusedAtom,
                        place,
                        format!("the atom `{name}` is never used"),
                    )
                    .fixes([fix]),
                );
            }
        }
    }
    for (alias, _) in names.aliases.iter().zip(types).filter(|(_, used)| !used) {
        let whole = removal(analysis, alias.place.with(alias.statement), &[alias.statement], 0);
        let hint = Diagnostic::new(
            Code::UnusedType,
            alias.place,
            format!("the type `{}` is never used", alias.name),
        );
        found.push(hint.fixes([Fix::new(format!("remove `{}`", alias.name), whole, "")]));
    }
    found
}
