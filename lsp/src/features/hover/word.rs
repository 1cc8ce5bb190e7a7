//! The hover on a word: its entries, and a sentence that uses one.

use crate::markdown::{block, code, escaped, shortened};
use crate::snapshot::View;
use cgc_compiler::internal::Place;
use cgc_compiler::internal::lowering::lexicon::{Lowered, Site};
use cgc_core::internal::category::Cat;
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::notation::Printer;
use cgc_core::internal::text::{counted, spelled};
use cgc_ide::miniature::miniature;
use cgc_ide::samples::{Choice, Question};
use cgc_syntax::ast::pattern;

const ENTRIES_SHOWN: usize = 20;
pub const FORMS_SHOWN: usize = 60;
/// The steps for each length of sentence that is tried.
const BUDGET: u64 = 1_000_000;
/// The most words in an example.
const LONGEST: usize = 12;
const WORDS_PER_CATEGORY: usize = 3;

/// `declared` is where the word stands in an entry, which then gets an example.
pub fn entries(view: View, word: &str, declared: Option<Place>) -> Option<String> {
    let analysis = view.analysis();
    let entries = analysis.grammar.any_entries(word);
    let printer = analysis.printer(view.file, &analysis.grammar.cats);
    let line = |entry: &Entry| {
        let term = entry.meaning.as_ref().map(|term| format!(" {{ {term} }}")).unwrap_or_default()
            + &entry.weight.annotation();
        shortened(&format!("{} : {}{term}", spelled(word), printer.print(entry.cat)))
    };
    let mut lines: Vec<String> = entries.iter().take(ENTRIES_SHOWN).map(line).collect();
    if entries.len() > ENTRIES_SHOWN {
        lines.push(format!("# {} in all", counted(entries.len(), "entry")));
    }
    let sites = declared
        .map(|place| analysis.lexicon.sites_at(place.file, place.span.start))
        .unwrap_or_default();
    let is_own = |each: &Lowered| Some(each.origin.stem) == declared;
    let own: Vec<Lowered> = sites.iter().flat_map(Site::lowered).filter(is_own).collect();
    let cats: Vec<Cat> =
        own.iter().filter(|each| each.word == word).map(|each| each.entry.cat).take(3).collect();
    let mut parts = Vec::from_iter(forms(&printer, &own));
    if parts.is_empty() {
        if !entries.is_empty() {
            parts.push(block("cg", &lines.join("\n")));
        }
        if declared.is_none() {
            parts.extend(source(view, word));
        }
    }
    parts.extend(example(view, word, &cats));
    (!parts.is_empty()).then(|| parts.join("\n\n"))
}

/// The table of a stem's forms, unless it has no paradigm.
fn forms(printer: &Printer, entries: &[Lowered]) -> Option<String> {
    entries.iter().find_map(|each| each.origin.cell)?;
    // VS Code leaves no room between the columns of a hover.
    let mut table = String::from("| form&emsp; | values&emsp; | category |\n|:--|:--|:--|");
    for Lowered { word, entry, origin } in entries.iter().take(FORMS_SHOWN) {
        let values = origin.cell.map(|cell| cell.label(printer)).unwrap_or_default();
        let cells =
            [word, &values[..], &printer.print(entry.cat)].map(|text| escaped(&shortened(text)));
        table += &format!("\n| {} |", cells.join("&emsp; | "));
    }
    if entries.len() > FORMS_SHOWN {
        table += &format!("\n\n{} in all", counted(entries.len(), "form"));
    }
    Some(table)
}

/// What makes a word that no line lists.
fn source(view: View, word: &str) -> Option<String> {
    let entries = view.analysis().lexicon.entries_of(word);
    let origin = entries
        .iter()
        .map(|each| each.origin)
        .find(|origin| origin.cell.is_some() || origin.is_pattern())?;
    let stem = origin.stem_text();
    Some(match pattern(&stem).filter(|_| origin.is_pattern()) {
        Some(pattern) => format!("It matches the pattern {}.", code(&shortened(pattern))),
        None => format!("A form of {}.", code(&shortened(&stem))),
    })
}

/// A sentence in which `word` has the first of `cats` that yields one.
pub fn example(view: View, word: &str, cats: &[Cat]) -> Option<String> {
    if cats.is_empty() {
        return None;
    }
    let grammar = &miniature(view.analysis(), cats, WORDS_PER_CATEGORY);
    let question = Question { grammar, longest: LONGEST, budget: BUDGET, cancel: view.cancel };
    let sample = cats.iter().find_map(|&cat| {
        question.generate(&Choice::Using { word: word.into(), cats: vec![cat] }).sentences.pop()
    })?;
    Some(format!("Example: {}", code(&sample.sentence)))
}
