//! Turning verified changes into edits, with the words that go with them.

use super::candidate::{Candidate, Kind};
use crate::analysis::Analysis;
use crate::checks::phrasing::as_author_would;
use crate::lowering::lexicon::Site;
use crate::report::diagnostic::{Diagnostic, Fix, Place};
use crate::report::nearest::slip;
use crate::report::wording::describe;
use cgc_core::internal::category::Categories;
use cgc_core::internal::text::{escaped, spelled};
use cgc_engine::internal::lattice::Lattice;
use cgc_engine::internal::{Parser, Status};
use cgc_syntax::{Edit, Span, apply_edits};

/// How many near spellings are tried in the sentence, and the steps for each.
const SPELLINGS_TRIED: usize = 10;
const SPELLING_BUDGET: u64 = 1_000_000;

/// The statement that a new entry goes after: the word's own, or the last with its category, or the last of all.
fn neighbour(analysis: &Analysis, candidate: &Candidate, file: usize) -> Place {
    let lexicon = &analysis.lexicon;
    let is_alike =
        |at: usize, id: u32| at == file && lexicon.category_of(at, id) == Some(candidate.cat);
    let site = lexicon
        .entries_of(candidate.word)
        .last()
        .map(|each| each.origin.site)
        .or_else(|| lexicon.sites(is_alike).last());
    let tree = &analysis.files[file].tree;
    let mut chunks = tree.chunks.iter().rev();
    let last = chunks.find_map(|(offset, chunk)| Some(chunk.lines.last()?.span.shifted(*offset)));
    site.map_or(Place::new(file, last.unwrap_or(Span::at(tree.text.len() as u32))), |site| {
        site.statement()
    })
}

/// The edits that make `changes` for `moved` alone: those words leave the line, and get a changed copy of it.
/// `None` if a comment stands among the words.
fn split(
    analysis: &Analysis,
    site: &Site,
    moved: &[String],
    changes: Vec<Edit>,
) -> Option<Vec<Edit>> {
    let tree = &analysis.files[site.file].tree;
    let statement = site.statement().span;
    let words: Vec<(bool, Span)> = site
        .words()
        .map(|(word, place)| (moved.iter().any(|own| *own == word), place.span))
        .collect();
    let last_kept = words.iter().rposition(|(is_moved, _)| !is_moved)?;
    let mut edits = Vec::new();
    for (at, &(_, span)) in words.iter().enumerate().filter(|(_, (is_moved, _))| *is_moved) {
        let gap = if at < last_kept {
            Span { start: span.end, end: words[at + 1].1.start }
        } else {
            Span { start: words[at - 1].1.end, end: span.start }
        };
        if gap.of(&tree.text).contains('#') {
            return None;
        }
        edits.push(Edit::new(
            Span { start: span.start.min(gap.start), end: span.end.max(gap.end) },
            "",
        ));
    }
    let rest = Span { start: words[words.len() - 1].1.end, end: statement.end };
    let back = rest.start.wrapping_neg();
    let changes =
        changes.into_iter().map(|edit| Edit::new(edit.span.shifted(back), edit.text)).collect();
    let names: Vec<&str> = words
        .iter()
        .filter(|(is_moved, _)| *is_moved)
        .map(|(_, span)| span.of(&tree.text))
        .collect();
    let line = format!("{}{}", names.join(", "), apply_edits(rest.of(&tree.text), changes));
    edits.push(tree.line_after(statement, &line));
    Some(edits)
}

/// A repair in the user's notation.
pub struct Offer {
    pub fix: Fix,
    /// The entry as it will read.
    pub entry: String,
}

pub fn offer(
    analysis: &Analysis,
    cats: &Categories,
    candidate: &Candidate,
    test_file: usize,
) -> Option<Offer> {
    let place = candidate
        .site
        .map_or_else(|| neighbour(analysis, candidate, test_file), |site| site.category());
    let category = if candidate.kind == Kind::Lambdas {
        analysis.text(place).into()
    } else {
        let old = candidate
            .site
            .map(|site| &*analysis.files[site.file].tree.written[site.written as usize]);
        let (cat, names) = match &candidate.inflected {
            // The cells find their variables by name.
            Some(inflected) => (inflected.written.cat, inflected.written.names()),
            None => (candidate.cat, Vec::new()),
        };
        as_author_would(analysis, cats, place.file, old, cat, names)
    };
    let words = candidate.site.map_or(1, |site| site.words().count());
    let changed = candidate.only.as_ref().map_or(words, Vec::len);
    let term = candidate.term.as_ref().map(|term| format!("{{ {term} }}"));
    let is_pattern = candidate.stem.starts_with('`') && candidate.stem != candidate.word;
    let mut entry =
        if is_pattern { candidate.stem.to_string() } else { spelled(&candidate.stem).to_string() };
    if changed > 1 {
        entry += ", …";
    }
    entry += &format!(" : {category}");
    if let Some(term) = &term {
        entry += &format!(" {term}");
    }
    let edits = match candidate.site {
        None => vec![analysis.files[place.file].tree.line_after(place.span, &entry)],
        Some(site) => {
            let mut edits = Vec::new();
            if candidate.kind != Kind::Lambdas {
                edits.push(Edit::new(place.span, category));
            }
            edits.extend(term.map(|term| match site.term() {
                Some(braces) => Edit::new(braces.span, term),
                None => Edit::new(Span::at(place.span.end), format!(" {term}")),
            }));
            match &candidate.only {
                Some(moved) if changed < words => split(analysis, &site, moved, edits)?,
                _ => edits,
            }
        }
    };
    let action = match candidate.kind {
        Kind::Turn => "turn a slash:".into(),
        Kind::Reread(notation) => format!("rewrite from {} notation:", notation.name()),
        Kind::Argument => "change the arguments:".into(),
        Kind::Atom => "change an atom:".into(),
        Kind::Feature => "change a feature:".into(),
        Kind::Mode => "restrict a slash:".into(),
        Kind::Lambdas => "reorder the lambdas:".into(),
        Kind::Extra => "add".to_string(),
    };
    let fix = Fix::of_edits(format!("{action} `{entry}`"), place.file, edits);
    Some(Offer { fix, entry })
}

/// Points at the entry that `candidate` would change, and says what it does now.
pub fn point_at(
    analysis: &Analysis,
    cats: &Categories,
    candidate: &Candidate,
    warning: Diagnostic,
) -> Diagnostic {
    let Some((site, old)) = candidate.site.and_then(|site| Some((site, site.cat?))) else {
        return warning;
    };
    let place = site.category();
    let printer = analysis.printer(site.file, cats);
    if warning
        .related
        .iter()
        .any(|(known, _)| known.file == place.file && place.span.contains(known.span))
    {
        return warning;
    }
    let does = describe(&printer, old);
    warning.related(
        place,
        match candidate.kind {
            Kind::Reread(_) => format!("in {} notation this {does}", printer.notation.name()),
            Kind::Lambdas => format!("this {does}; its lambdas come in that order"),
            _ => format!("this {does}"),
        },
    )
}

/// A known word in the place of an unknown one.
pub struct Respelling {
    word: String,
    fix: Fix,
    /// Whether the sentence then parses, with the meanings that the test states.
    pub fits: bool,
}

impl Respelling {
    pub fn add_to(self, warning: Diagnostic) -> Diagnostic {
        warning.help(format!("did you mean `{}`?", self.word)).fixes([self.fix])
    }
}

/// The known word that is spelt most like the first unknown one. One that fits wins.
/// It is never automatic, as a new word may well be one letter from an old one.
pub fn spelling(analysis: &Analysis, test: usize, lattice: &Lattice) -> Option<Respelling> {
    let at = lattice.unknown[0];
    let test = &analysis.tests[test];
    let mut near = Vec::new();
    let typed = lattice.piece(at);
    let source = lattice.pieces[at].source.clone();
    analysis.grammar.lexicon.for_each(&mut |word, _| {
        near.extend(slip(typed, word).map(|distance| (distance, word.to_string())))
    });
    near.sort_unstable();
    near.dedup();
    let mut parser = Parser::new(&analysis.grammar).with_budget(SPELLING_BUDGET);
    let mut parses = |word: &str| {
        let sentence =
            [&test.sentence[..source.start], word, &test.sentence[source.end..]].concat();
        let mut parse = parser.parse_as(&sentence, test.goals(&analysis.grammar));
        parse.status() == Status::Accepted
            && test.means.iter().all(|meant| parse.has_meaning(&meant.term) == Some(true))
    };
    let fitting = near.iter().take(SPELLINGS_TRIED).find(|(_, word)| parses(word));
    let (_, word) = fitting.or(near.first())?;
    let place = test.locate(&analysis.files, source);
    let fix = Fix::new(format!("change to `{word}`"), place, escaped(word));
    Some(Respelling { word: word.clone(), fix, fits: fitting.is_some() })
}
