//! Completing the words of a test sentence.

use super::item::{item, replacing};
use crate::snapshot::View;
use cgc_compiler::internal::report::wording::abridged;
use cgc_core::internal::Calculus;
use cgc_core::internal::text::escaped;
use cgc_core::internal::text::nfc;
use cgc_engine::internal::Incremental;
use cgc_syntax::Span;
use cgc_syntax::ast::unquoted;
use std::collections::BTreeSet;
use tower_lsp::lsp_types::{CompletionItem, CompletionItemKind as Kind, CompletionList};

/// The client asks again as more is typed.
const MOST: usize = 200;

fn said(written: &str) -> String {
    nfc(&unquoted(&format!("\"{written}\""))).into_owned()
}

/// Under `calculus axiomatic`, the words that can follow `before`, sorted.
fn continuations(view: View, before: Span) -> Vec<String> {
    let analysis = view.analysis();
    let grammar = &view.analysis().grammar;
    if grammar.calculus() != Calculus::Axiomatic {
        return Vec::new();
    }
    let goals = view
        .test_at(before.start)
        .map_or(&grammar.settings.starts[..], |test| test.goals(&analysis.grammar));
    let mut sentence = Incremental::towards(grammar, goals, view.cancel);
    let words = said(before.of(&view.tree().text));
    if words.trim().is_empty() || sentence.push(&words).is_ok() {
        sentence.next_words()
    } else {
        Vec::new()
    }
}

/// `typed` runs from the opening quote to the cursor.
pub fn complete(view: View, typed: Span) -> CompletionList {
    let analysis = view.analysis();
    let text = typed.of(&view.tree().text);
    // A word of several pieces may have been begun before the last space.
    let starts =
        text.rmatch_indices(char::is_whitespace).map(|(at, space)| at + space.len()).chain([0]);
    let stems: Vec<(u32, String)> = starts
        .take(analysis.grammar.lexicon.longest())
        .map(|start| (typed.start + start as u32, said(&text[start..]).to_lowercase()))
        .collect();
    let next = continuations(view, Span { end: stems[0].0, ..typed });
    let mut best = BTreeSet::<(bool, String, u32)>::new();
    let mut is_incomplete = false;
    analysis.grammar.lexicon.for_each(&mut |word, _| {
        let begins = |stem: &str| {
            let mut letters = word.chars().flat_map(char::to_lowercase);
            stem.chars().all(|c| letters.next() == Some(c))
        };
        let Some(&(start, _)) = stems.iter().rfind(|(_, stem)| begins(stem)) else { return };
        // Words that cannot continue the sentence come later in the list.
        let later = next.binary_search_by(|known| known.as_str().cmp(word)).is_err();
        if best.len() < MOST || best.last().is_some_and(|last| (later, word) < (last.0, &last.1)) {
            best.insert((later, word.into(), start));
        }
        if best.len() > MOST {
            best.pop_last();
        }
        is_incomplete |= best.len() == MOST;
    });
    let printer = analysis.printer(view.file, &analysis.grammar.cats);
    let items = best.into_iter().enumerate().map(|(rank, (later, word, start))| {
        let cats: Vec<String> = analysis
            .grammar
            .entries(&word)
            .iter()
            .take(8)
            .map(|entry| printer.print(entry.cat))
            .collect();
        let item = item(
            &word,
            if later { Kind::TEXT } else { Kind::VALUE },
            Some(abridged(&cats.join(" | "))),
        );
        let item = CompletionItem {
            sort_text: Some(format!("{rank:03}")),
            filter_text: Some(escaped(&word)),
            ..item
        };
        replacing(view, Span { start, ..typed }, escaped(&word), item)
    });
    CompletionList { is_incomplete, items: items.collect() }
}
