//! Other tools' lexicons and treebanks as `.cg` source, and grammars in other tools' formats.
//!
//! This crate serves the other crates of cgc and may change in any release.

mod auto;
mod cleaning;
mod columns;
pub mod conllu;
mod conventions;
pub mod export;
mod files;
mod grail;
mod inventory;
mod nltk;
pub mod openccg;
mod output;
mod paths;
mod prolog;
mod python;
mod recognition;
mod rules;
pub mod spreadsheet;
mod steps;
mod table;
mod tagged;
pub mod tagset;
mod tree;
mod treebank;
mod tsv;
mod weighted;
mod written;

pub use columns::ColumnNames;
pub(crate) use conventions::treebank_category;
pub use files::{Files, Kind};
pub(crate) use inventory::is_unnamed_feature;
pub use paths::{
    Blame, Conversion, Quotation, Refusal, Request, Warning, import_files, import_paths,
};
pub use recognition::{Format, recognise};

pub(crate) use written::{is_connective, punctuation_atom, punctuation_mark};

use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// A lexicon for `nltk.ccg.lexicon.fromstring`.
    Nltk,
    /// Derivations in CCGbank's AUTO format.
    Auto,
    /// Derivations as Prolog terms.
    Prolog,
    /// Lines of `word|POS|category`.
    Tagged,
    /// Columns of words and categories.
    Tsv,
    /// A grammar of Grail or LinearOne.
    Grail,
}

impl Source {
    /// Whether it holds sentences. Files of all such formats can be imported together.
    pub fn is_treebank(self) -> bool {
        matches!(self, Source::Auto | Source::Prolog | Source::Tagged)
    }
}

/// Is told what long work is being done, how many of its parts are finished, and how many there are.
pub type Progress<'a> = &'a dyn Fn(&'static str, usize, usize);

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Whether the sentences of a treebank become tests.
    pub tests: bool,
    /// Whether a treebank gives weights, and patterns for the words that it lacks.
    pub weights: bool,
    /// Which of an NLTK script's lexicons is read, from 0. Without it the first is, and the others are noted.
    pub lexicon: Option<usize>,
}

/// Something that was left out or changed on the way.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    /// Which of the texts it is about, from 0.
    pub file: usize,
    pub line: usize,
    pub message: String,
}

#[derive(Clone, Debug, Default)]
pub struct Imported {
    /// The grammar, as the formatter would leave it. It is empty if the source has no entry.
    pub text: String,
    /// In the order of their files and lines.
    pub notes: Vec<Note>,
}

#[derive(Clone, Copy)]
struct Place {
    file: usize,
    line: usize,
}

#[derive(Default)]
struct Notes {
    all: Vec<Note>,
    /// The text that is being read.
    file: usize,
}

impl Notes {
    fn place(&self, line: usize) -> Place {
        Place { file: self.file, line }
    }

    fn add_at(&mut self, Place { file, line }: Place, message: impl Into<String>) {
        self.all.push(Note { file, line, message: message.into() });
    }

    fn add(&mut self, line: usize, message: impl Into<String>) {
        self.add_at(self.place(line), message);
    }

    fn left_out(&mut self, line: usize, cause: &str) {
        self.add(line, format!("left out: {cause}"));
    }
}

/// Converts what it can of one text, and notes the rest.
pub fn import(source: Source, text: &str, options: Options) -> Imported {
    import_all(&[(source, text)], options, None, &|_, _, _| {})
        .unwrap_or_else(|refusal| Imported { text: String::new(), notes: vec![refusal] })
}

/// One grammar from several treebanks, from several tables, or from one lexicon. It fails on a
/// table whose columns are in doubt.
pub fn import_all(
    texts: &[(Source, &str)],
    options: Options,
    columns: Option<&ColumnNames>,
    progress: Progress,
) -> Result<Imported, Note> {
    let mut notes = Notes::default();
    let cleaned = texts.iter().enumerate().map(|(file, &(source, text))| {
        notes.file = file;
        (source, cleaning::cleaned(text, &mut notes))
    });
    let cleaned: Vec<(Source, Cow<str>)> = cleaned.collect();
    let mut trees = tree::Trees::default();
    let mut table = tsv::Lexicon::default();
    let mut lexicon = None;
    let mut tagged = tagged::Sentences::default();
    for (file, (source, text)) in cleaned.iter().enumerate() {
        progress("reading", file, texts.len());
        notes.file = file;
        match source {
            Source::Nltk => lexicon = nltk::import(text, options.lexicon, &mut notes),
            Source::Grail => lexicon = grail::import(text, &mut notes),
            Source::Auto => trees.append(auto::read(text, &mut notes)),
            Source::Prolog => trees.append(prolog::read(text, &mut notes)),
            Source::Tagged => tagged.read(text, &mut notes),
            Source::Tsv => table.read(text, columns, &mut notes).map_err(|message| Note {
                file,
                line: 1,
                message,
            })?,
        }
    }
    trees.append(tagged.parse(progress));
    let text = lexicon
        .or_else(|| table.write())
        .or_else(|| treebank::import(trees, options, &mut notes, progress));
    notes.all.sort_by_key(|note| (note.file, note.line));
    Ok(Imported { text: text.unwrap_or_default(), notes: notes.all })
}

#[cfg(test)]
mod tests;
