//! Sentences that come as JSON, with each word's categories and their weights.

use crate::terminal::say;

use cgc_engine::internal::{Parse, Parser};
use cgc_import::tagset::{Tagged, Tagset};
use compact_str::CompactString;
use serde::Deserialize;
use std::collections::BTreeSet;
use std::sync::Mutex;

/// How many categories are named as left out.
const NAMED: usize = 10;

#[derive(Deserialize)]
struct Sentence {
    tokens: Vec<Token>,
}

#[derive(Deserialize)]
struct Token {
    word: String,
    categories: Vec<CompactString>,
    weights: Option<Vec<f64>>,
}

/// The words of `line` with spaces between them, and its parse.
pub fn parse<'p, 'g>(
    tagset: &mut Tagset,
    parser: &'p mut Parser<'g>,
    line: &str,
) -> Result<(String, Parse<'p, 'g>), String> {
    let Sentence { tokens } = serde_json::from_str(line).map_err(|error| {
        format!(r#"expected {{"tokens": [{{"word", "categories", "weights"}}]}}: {error}"#)
    })?;
    let tagged: Vec<Tagged<_>> = (tokens.iter())
        .map(|Token { word, categories, weights }| Tagged {
            word,
            categories,
            weights: weights.as_deref(),
        })
        .collect();
    let goals = parser.grammar().settings.starts.clone();
    let parse = tagset.parse(parser, &tagged, &goals);
    for (category, cause) in tagset.left_out.drain(..) {
        note_left_out(category, &cause);
    }
    let words: Vec<&str> = tokens.iter().map(|token| token.word.as_str()).collect();
    Ok((words.join(" "), parse?))
}

/// Each category is named once, whichever threads meet it.
fn note_left_out(category: String, cause: &str) {
    static NOTED: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let Ok(mut noted) = NOTED.lock() else { return };
    if noted.len() <= NAMED && noted.insert(category.clone()) {
        say(match noted.len() {
            ..=NAMED => format!("note: left out the category `{category}`: {cause}"),
            _ => "note: further categories are left out without a note".into(),
        });
    }
}
