//! How a parse ended, and its derivations, as text.

use crate::terminal::tame;
use cgc_compiler::internal::explain::gave_up;
use cgc_core::internal::Calculus;
use cgc_core::internal::text::{counted, listed};
use cgc_engine::internal::{Derivation, Parse, Status};
use cgc_render::Picture;
use rustc_hash::FxHashSet;

pub const PRUNED: &str = "the search had to prune, so a better reading may exist";

pub fn drawn(calculus: Calculus, pieces: &[Derivation]) -> String {
    format!("{}\n", cgc_render::text(&Picture { calculus, pieces }).trim_end())
}

/// "accepted, 2 readings" and the like.
pub fn verdict(parse: &mut Parse) -> String {
    match (parse.status(), parse.count().digits()) {
        (Status::Accepted, Some(readings)) => {
            let bound = if parse.count().is_bound() { "at most " } else { "" };
            format!("accepted, {bound}{}", counted(readings, "reading"))
        }
        (Status::Accepted, None) => {
            let mut said = "accepted".to_string();
            if !parse.is_best_first() {
                said += "; the budget ran out before its readings were counted";
            }
            if !parse.is_exact() {
                said.extend(["; ", PRUNED]);
            }
            said
        }
        (Status::UnknownWord, _) => {
            let mut seen = FxHashSet::default();
            let words: Vec<String> = parse
                .unknown_words()
                .into_iter()
                .filter(|word| seen.insert(*word))
                .map(|word| format!("`{}`", tame(word)))
                .collect();
            format!("unknown-word: the lexicon lacks {}", listed(&words, "and"))
        }
        (Status::GaveUp, _) => format!("gave-up: {}", gave_up(parse)),
        (status, _) => status.name().into(),
    }
}
