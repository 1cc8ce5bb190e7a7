//! Turning verified changes into edits, with the words that go with them.

use super::candidates::{Candidate, Kind};
use super::{Repair, Repairer};
use crate::spelling::slip;
use crate::testing::Verdict;
use crate::wording::describe;
use crate::{Analysis, Diagnostic, Fix, Place};
use cgc_core::category::Categories;
use cgc_core::notation::{Notation, Printer};
use cgc_core::text::{escaped, spelled};
use cgc_engine::lattice::Lattice;
use cgc_syntax::Span;
use cgc_syntax::notation::declare_notation;

/// Where a new entry goes: after the word's own, or after the last with its category, or after the last of all.
fn insertion(analysis: &Analysis, candidate: &Candidate, file: usize) -> Place {
    let lexicon = &analysis.lexicon;
    let alike = |at: usize, id: u32| {
        at == file && lexicon.parts[at].cats[id as usize] == Some(candidate.cat)
    };
    let neighbour = lexicon
        .sites_of(candidate.word)
        .last()
        .or_else(|| lexicon.sites(alike).last())
        .map(|site| site.statement());
    let tree = &analysis.files[file].tree;
    let last = tree
        .chunks
        .iter()
        .rev()
        .find_map(|(offset, chunk)| Some(chunk.lines.last()?.span.shifted(*offset)));
    let after =
        neighbour.unwrap_or(Place::new(file, last.unwrap_or(Span::at(tree.text.len() as u32))));
    after.with(Span::at(analysis.files[after.file].tree.lines_around(after.span).end))
}

/// The fix, and the entry as it will then read.
fn fix(
    analysis: &Analysis,
    cats: &Categories,
    candidate: &Candidate,
    test_file: usize,
) -> (Fix, String) {
    let aliases = analysis.abbreviations();
    let place = candidate
        .site
        .map_or_else(|| insertion(analysis, candidate, test_file), |site| site.category());
    let category =
        Printer { aliases: &aliases, ..analysis.printer(place.file, cats) }.print(candidate.cat);
    // A change holds for every word of its line.
    let shares = candidate.site.is_some_and(|site| site.words().nth(1).is_some());
    let entry =
        format!("{}{} : {category}", spelled(candidate.word), if shares { ", …" } else { "" });
    let action = match candidate.kind {
        Kind::Turn => "turn a slash:".into(),
        Kind::Reread(notation) => format!("rewrite from {} notation:", notation.name()),
        Kind::Argument => "change the arguments:".into(),
        Kind::Atom => "change an atom:".into(),
        Kind::Feature => "change a feature:".into(),
        Kind::Extra => "add".to_string(),
    };
    let tree = &analysis.files[place.file].tree;
    let unended = !tree.text[..place.span.start as usize].ends_with(['\n', '\r']);
    let line = format!("{}{entry}{}", if unended { tree.newline() } else { "" }, tree.newline());
    (
        Fix::new(
            format!("{action} `{entry}`"),
            place,
            if candidate.site.is_some() { category } else { line },
        ),
        entry,
    )
}

pub(super) fn repairs(
    repairer: &Repairer,
    repairs: &[Repair],
    verdict: &Verdict,
    mut warning: Diagnostic,
) -> Diagnostic {
    let (analysis, cats) = (repairer.analysis, &repairer.candidates.cats);
    for (rank, Repair { candidate, mends }) in repairs.iter().enumerate() {
        let (fix, entry) = fix(analysis, cats, candidate, warning.place.file);
        if rank == 0 {
            if let Some((site, old)) = candidate.site.and_then(|site| Some((site, site.cat?))) {
                let (place, printer) = (site.category(), analysis.printer(site.file, cats));
                let notation = if let Kind::Reread(_) = candidate.kind {
                    format!("in {} notation ", printer.notation.name())
                } else {
                    String::new()
                };
                if !warning
                    .related
                    .iter()
                    .any(|(known, _)| known.file == place.file && place.span.contains(known.span))
                {
                    warning = warning
                        .related(place, format!("{notation}this {}", describe(&printer, old)));
                }
            }
            let effect = match verdict {
                _ if mends.is_empty() => "this sentence comes closer to passing",
                Verdict::Underived => "this sentence parses",
                _ => "this test passes",
            };
            warning = warning.help(format!("with `{entry}` {effect} and no other test breaks"));
        } else {
            warning = warning.help(format!("or {}", fix.title));
        }
        // A sentence that parses too well may as well be a test that asks too much.
        let automatic =
            *verdict == Verdict::Underived && !mends.is_empty() && repairer.is_sure(candidate);
        warning.fixes.push(Fix { automatic, ..fix });
    }
    warning
}

pub fn whole_file(
    analysis: &Analysis,
    file: usize,
    notation: Notation,
    warning: Diagnostic,
) -> Diagnostic {
    let (own, other) = (analysis.files[file].notation.name(), notation.name());
    let edit = declare_notation(&analysis.files[file].tree, notation);
    let name = analysis.files[file].path.file_name().unwrap_or_default().to_string_lossy();
    let help = format!(
        "all of `{name}` seems to be written in {other} notation, not {own}; read so, this test passes and no other breaks"
    );
    warning.blaming(notation).help(help).fixes([Fix::of_edits(
        format!("declare `notation {other}`"),
        file,
        vec![edit],
    )
    .automatic()])
}

/// Offers the known word that is spelt most like the first unknown one. One that makes the sentence parse wins.
/// It is never automatic, as a new word may well be one letter from an old one.
pub fn spelling(
    analysis: &Analysis,
    test: usize,
    lattice: &Lattice,
    warning: Diagnostic,
) -> Diagnostic {
    let (at, test, mut near) = (lattice.unknown[0], &analysis.tests[test], Vec::new());
    let (typed, source) = (lattice.piece(at), lattice.pieces[at].source.clone());
    analysis.grammar.lexicon.for_each(&mut |word, _| {
        near.extend(slip(typed, word).map(|distance| (distance, word.to_string())))
    });
    near.sort_unstable();
    near.dedup();
    let mut parser = cgc_engine::Parser::new(&analysis.grammar).with_budget(1_000_000);
    let mut parses = |word: &str| {
        let sentence =
            [&test.sentence[..source.start], word, &test.sentence[source.end..]].concat();
        parser.parse_as(&sentence, test.goals(analysis)).status() == cgc_engine::Status::Accepted
    };
    let fitting = near.iter().take(10).find(|(_, word)| parses(word));
    let Some((_, word)) = fitting.or(near.first()) else { return warning };

    let fix = Fix::new(format!("change to `{word}`"), test.locate(analysis, source), escaped(word));
    warning.help(format!("did you mean `{word}`?")).fixes([fix])
}
