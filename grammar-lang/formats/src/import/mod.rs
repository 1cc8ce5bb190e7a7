//! Other tools' lexicons and treebanks as `.cg` source.

mod auto;
mod inventory;
mod nltk;
mod output;
mod steps;
mod table;
mod treebank;
mod tsv;
mod written;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// A lexicon for `nltk.ccg.lexicon.fromstring`.
    Nltk,
    /// Derivations in CCGbank's AUTO format.
    Auto,
    /// Columns of words and categories.
    Tsv,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Whether the sentences of a treebank become tests.
    pub tests: bool,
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

/// Converts what it can, and notes the rest.
pub fn import(source: Source, text: &str, options: Options) -> Imported {
    let mut notes = Notes::default();
    let text = match source {
        Source::Nltk => nltk::import(text, &mut notes),
        Source::Auto => treebank::import(text, options, &mut notes),
        Source::Tsv => tsv::import(text, &mut notes),
    };
    notes.0.sort_by_key(|note| note.line);
    Imported { text: text.unwrap_or_default(), notes: notes.0 }
}

#[cfg(test)]
mod tests;
