//! Other tools' lexicons and treebanks as `.cg` source.

mod auto;
mod columns;
mod conventions;
mod inventory;
mod nltk;
pub mod openccg;
mod output;
mod python;
mod steps;
mod table;
mod tagged;
mod treebank;
mod tsv;
mod weighted;
mod written;

pub use conventions::treebank_category;

use crate::encoding::numbered_lines;
use cgc_core::text::{is_invisible, look_alike};
use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// A lexicon for `nltk.ccg.lexicon.fromstring`.
    Nltk,
    /// Derivations in CCGbank's AUTO format.
    Auto,
    /// Lines of `word|POS|category`.
    Tagged,
    /// Columns of words and categories.
    Tsv,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Whether the sentences of a treebank become tests.
    pub tests: bool,
    /// Whether a treebank gives weights, and patterns for the words that it lacks.
    pub weights: bool,
}

/// Something that was left out or changed on the way.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    pub line: usize,
    pub message: String,
}

#[derive(Clone, Debug, Default)]
pub struct Imported {
    /// The grammar, as the formatter would leave it. It is empty if the source has no entry.
    pub text: String,
    /// In the order of their lines.
    pub notes: Vec<Note>,
}

#[derive(Default)]
struct Notes(Vec<Note>);

impl Notes {
    fn add(&mut self, line: usize, message: impl Into<String>) {
        self.0.push(Note { line, message: message.into() });
    }

    fn left_out(&mut self, line: usize, cause: &str) {
        self.add(line, format!("left out: {cause}"));
    }
}

/// `text` without the characters that would make a word differ from how it looks.
fn visible<'a>(text: &'a str, notes: &mut Notes) -> Cow<'a, str> {
    // A zero-width space parts the pieces of a word, here as in sentences.
    let is_noise = |c: char| is_invisible(c) && c != '\u{200b}';
    let first = |wanted: &dyn Fn(char) -> bool| {
        let mut lines = numbered_lines(text).filter(|(_, line)| !line.is_ascii());
        lines.find_map(|(number, line)| Some((number, line.chars().find(|&c| wanted(c))?)))
    };
    if let Some((line, c)) =
        first(&|c| matches!(look_alike(c), Some('/' | '\\')) && !matches!(c, '¥' | '₩'))
    {
        notes.add(
            line,
            format!("`{c}` is a look-alike; in categories such signs are read as plain slashes"),
        );
    }
    if let Some((line, c)) = first(&|c| is_noise(c) && c != '\u{feff}') {
        notes.left_out(
            line,
            &format!("the invisible character U+{:04X} and its like, here and below", u32::from(c)),
        );
    }
    if text.is_ascii() { text.into() } else { text.replace(is_noise, "").into() }
}

/// Converts what it can, and notes the rest.
pub fn import(source: Source, text: &str, options: Options) -> Imported {
    let mut notes = Notes::default();
    let text = &visible(text, &mut notes);
    let text = match source {
        Source::Nltk => nltk::import(text, &mut notes),
        Source::Auto => treebank::import(auto::read(text, &mut notes), options, &mut notes),
        Source::Tagged => treebank::import(tagged::read(text, &mut notes), options, &mut notes),
        Source::Tsv => tsv::import(text, &mut notes),
    };
    notes.0.sort_by_key(|note| note.line);
    Imported { text: text.unwrap_or_default(), notes: notes.0 }
}

#[cfg(test)]
mod tests;
