//! The hover on a category: what it does, its counts and its linearity.

use super::word::example;
use crate::markdown::{block, code, escaped, shortened};
use crate::snapshot::View;
use cgc_compiler::internal::report::wording::{describe, number};
use cgc_core::internal::category::{Cat, has};
use cgc_core::internal::counts::{Counts, Linearity};
use cgc_core::internal::notation::Printer;
use cgc_syntax::Span;
use cgc_syntax::ast::Body;

/// The whole category that `offset` is in, with its section unless it has an error.
pub fn at(view: View, offset: u32) -> Option<(Span, Option<String>)> {
    let analysis = view.analysis();
    let sites = analysis.lexicon.sites_at(view.file, offset);
    if let Some(site) = sites.iter().find(|site| {
        site.category().span.to(site.term().unwrap_or(site.category()).span).touches(offset)
    }) {
        let section = site.entry().map(|entry| {
            let mut parts =
                vec![explained(&analysis.printer(view.file, &analysis.grammar.cats), entry.cat)];
            parts.extend(entry.meaning.map(|term| format!("Meaning: {}", code(&shortened(&term)))));
            parts.extend(
                site.lowered()
                    .next()
                    .and_then(|first| example(view, first.word, &[first.entry.cat])),
            );
            parts.join("\n\n")
        });
        return Some((
            site.category().span.to(site.term().unwrap_or(site.category()).span),
            section,
        ));
    }
    let statement =
        view.tree().statements.iter().find(|statement| statement.span.touches(offset))?;
    let (span, category) = match &statement.body {
        Body::Type(_, parameters, _) if !parameters.is_empty() => return None,
        Body::Type(name, _, category) if name.touches(offset) => (*name, category),
        _ => statement
            .categories()
            .into_iter()
            .map(|each| (each.span, each))
            .find(|(span, _)| span.touches(offset))?,
    };
    let mut cats = analysis.grammar.cats.clone();
    let file = &analysis.files[view.file];
    let cat = analysis.resolve(&mut cats, file.text(), category, file.notation).ok();
    Some((span, cat.map(|cat| explained(&analysis.printer(view.file, &cats), cat))))
}

fn explained(printer: &Printer, cat: Cat) -> String {
    let heading = block("cg", &shortened(&printer.print(cat)));
    let action = format!("This {}.", escaped(&shortened(&describe(printer, cat))));
    if printer.cats.is_coordinator(cat) {
        return format!("{heading}\n\n{action}");
    }
    if printer.cats.has(cat, has::STACK) {
        return format!("{heading}\n\n{action}\n\nCounts: {}", counts(printer, cat));
    }
    format!(
        "{heading}\n\n{action}\n\nCounts: {}  \n{}",
        counts(printer, cat),
        linearity(Linearity::of(printer.cats, cat))
    )
}

fn counts(printer: &Printer, cat: Cat) -> String {
    let Counts { atoms, variables } = Counts::of(printer.cats, cat);
    let atoms = atoms
        .iter()
        .map(|&(atom, count)| format!("{} {count:+}", printer.signature.atoms[usize::from(atom)]));
    let all: Vec<String> =
        atoms.chain(variables.iter().map(|(_, count)| format!("a variable {count:+}"))).collect();
    if all.is_empty() { "zero for every atom".into() } else { escaped(&shortened(&all.join(", "))) }
}

fn linearity(linearity: Linearity) -> String {
    match linearity {
        Linearity::NoVariable => "Linear: it has no category variable".into(),
        Linearity::Linear => "Linear: one variable, twice, on the two sides of a slash".into(),
        Linearity::SeveralVariables(count) => {
            format!("Not linear: it has {} variables", number(count as u32))
        }
        Linearity::Occurrences(1) => "Not linear: its variable occurs only once".into(),
        Linearity::Occurrences(count) => {
            format!("Not linear: its variable occurs {} times", number(count as u32))
        }
        Linearity::AcrossProduct => {
            "Not linear: its variable occurs on the two sides of a product".into()
        }
    }
}
