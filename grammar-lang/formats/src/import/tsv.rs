//! A lexicon from a table of words and categories.

use super::Notes;
use super::inventory::Inventory;
use super::output::Output;
use super::table::{Row, rows};
use super::written::{Written, excerpt, is_punctuation, is_reserved};
use cgc_core::meaning::{Dialect, parse};
use cgc_core::text::normal_word;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;

const WORD_HEADINGS: [&str; 9] =
    ["word", "words", "word form", "wordform", "form", "token", "lexeme", "entry", "lemma"];
const CATEGORY_HEADINGS: [&str; 9] =
    ["category", "categories", "ccg category", "supertag", "cat", "ccg", "syntax", "type", "tag"];
const MEANING_HEADINGS: [&str; 3] = ["meaning", "semantics", "term"];

/// How many rows decide the delimiter and the columns.
const SAMPLE: usize = 500;
/// A heading is looked for below this many rows of title.
const MOST_TITLE_ROWS: usize = 10;

struct Columns {
    word: usize,
    category: usize,
    meaning: Option<usize>,
    /// The line of the headings, or 0.
    heading: usize,
}

pub fn import(text: &str, notes: &mut Notes) -> Option<String> {
    let delimiter = delimiter(text);
    let sample: Vec<Row> = rows(text, delimiter).take(SAMPLE).collect();
    let columns = from_headings(&sample).unwrap_or_else(|| from_contents(&sample, notes));
    let headings = sample.iter().find(|row| row.line == columns.heading).map(|row| &row.cells);
    let mut lexicon = Lexicon::default();
    let mut ignored = FxHashSet::default();
    for row in rows(text, delimiter).filter(|row| Some(&row.cells) != headings && !row.text.starts_with("sep=")) {
        let is_title = row.line < columns.heading;
        let outcome = if is_comment(&row, &columns) || is_title {
            Err(None)
        } else {
            lexicon.add(&row, &columns, notes).map_err(Some)
        };
        let remark = row.text.trim().trim_end_matches(delimiter);
        match outcome {
            Ok(()) => {
                let is_read = |at: usize| at == columns.word || at == columns.category || Some(at) == columns.meaning;
                for at in
                    (0..row.cells.len()).filter(|&at| !is_read(at) && !row.cells[at].is_empty() && ignored.insert(at))
                {
                    notes.left_out(row.line, &format!("column {}, here and below", at + 1));
                }
            }
            Err(Some(cause)) if !remark.starts_with('#') => notes.left_out(row.line, &cause),
            Err(_) => {
                lexicon.comments.push(remark.strip_prefix('#').map_or_else(|| format!(" {remark}"), String::from))
            }
        }
    }
    lexicon.write()
}

fn cell<'a>(row: &'a Row, column: usize) -> &'a str {
    row.cells.get(column).map_or("", |cell| cell)
}

/// `#` and `#1` are words, so a comment has a space after its `#`, or no category.
fn is_comment(row: &Row, columns: &Columns) -> bool {
    cell(row, 0).starts_with("# ") || (cell(row, 0).starts_with('#') && cell(row, columns.category).is_empty())
}

fn delimiter(text: &str) -> char {
    let has_entry = |row: &Row| row.cells.len() > 1 && row.cells.iter().any(|cell| Written::parse(cell).is_ok());
    let entries = |&delimiter: &char| Reverse(rows(text, delimiter).take(SAMPLE).filter(has_entry).count());
    ['\t', ';', ',', ' '].into_iter().min_by_key(entries).unwrap_or('\t')
}

fn from_headings(sample: &[Row]) -> Option<Columns> {
    sample.iter().take(MOST_TITLE_ROWS + 1).find_map(|row| {
        let find = |names: &[&str]| {
            names.iter().find_map(|name| {
                row.cells.iter().position(|cell| cell.trim_start_matches(['#', ' ']).eq_ignore_ascii_case(name))
            })
        };
        let (word, category) = (find(&WORD_HEADINGS)?, find(&CATEGORY_HEADINGS)?);
        Some(Columns { word, category, meaning: find(&MEANING_HEADINGS), heading: row.line })
    })
}

/// The categories are the column with most slashes, and the words the first other one that is not numbers.
fn from_contents(sample: &[Row], notes: &mut Notes) -> Columns {
    let width = sample.iter().map(|row| row.cells.len()).max().unwrap_or(0).clamp(2, 100);
    let count = |column, test: &dyn Fn(&str) -> bool| sample.iter().filter(|row| test(cell(row, column))).count();
    let is_functor = |text: &str| matches!(Written::parse(text), Ok(Written::Functor { .. }));
    let has_text =
        |&column: &usize| count(column, &|text| !text.chars().all(|c| c.is_ascii_digit())) * 2 > sample.len();
    let second = (0..width).filter(has_text).nth(1).unwrap_or(1);
    // A word such as `and/or` looks like a functor, but seldom.
    let evidence = |&column: &usize| {
        (
            2 * count(column, &is_functor) + if column <= second { 3 * usize::from(column == second) } else { 2 },
            column == second,
        )
    };
    let category = (0..width).max_by_key(evidence).unwrap_or(1);
    let word = (0..width).filter(|&column| column != category).find(has_text).unwrap_or(usize::from(category == 0));
    // A heading in another language shows as a long word that no category below mentions.
    let first = sample.iter().position(|row| !cell(row, category).is_empty() && !cell(row, 0).starts_with('#'));
    let heading = first.filter(|&at| {
        let name = cell(&sample[at], category);
        let is_long_word = name.chars().count() > 5 && name.chars().all(|c| c.is_alphabetic() || c == ' ');
        is_long_word
            && !is_punctuation(name)
            && count(category, &|text| text.contains(name)) == 1
            && at + 1 < sample.len()
    });
    let heading = heading.map_or(0, |at| sample[at].line);
    if heading > 0 {
        notes.add(heading, "read as the headings of the columns");
    }
    Columns { word, category, meaning: None, heading }
}

#[derive(Default)]
struct Lexicon {
    inventory: Inventory,
    /// Each category as the table has it and as the grammar will.
    printed: FxHashMap<String, String>,
    /// In order of appearance, with the comments that come before each word and its alternatives.
    words: Vec<(Vec<String>, String, Vec<String>)>,
    places: FxHashMap<String, usize>,
    /// Those that await the next new word.
    comments: Vec<String>,
}

impl Lexicon {
    fn add(&mut self, row: &Row, columns: &Columns, notes: &mut Notes) -> Result<(), String> {
        let (word, category) = (normal_word(cell(row, columns.word)), cell(row, columns.category));
        if word.is_empty() || category.is_empty() {
            let (word, category) = (columns.word + 1, columns.category + 1);
            return Err(format!("expected a word in column {word} and a category in column {category}"));
        }
        let mut alternative = self.category(category, row.line, notes)?;
        let meaning =
            columns.meaning.map(|column| cell(row, column).trim_matches(['{', '}'])).filter(|text| !text.is_empty());
        match meaning.map(|text| (text, parse(text, Dialect::Cgc))) {
            Some((_, Ok(parsed))) => alternative += &format!(" {{ {} }}", parsed.term),
            Some((text, Err(error))) => {
                notes.left_out(row.line, &format!("the meaning {}: {}", excerpt(text), error.message))
            }
            None => {}
        }
        let place = *self.places.entry(word.to_string()).or_insert(self.words.len());
        if place == self.words.len() {
            self.words.push((std::mem::take(&mut self.comments), word.into(), Vec::new()));
        }
        self.words[place].2.push(alternative);
        Ok(())
    }

    fn category(&mut self, text: &str, line: usize, notes: &mut Notes) -> Result<String, String> {
        if matches!(text, "conj" | "coordinator") {
            return Ok("coordinator".into());
        }
        if let Some(printed) = self.printed.get(text) {
            return Ok(printed.clone());
        }
        let mut written = Written::parse(text)?;
        written.for_each_name(&mut |name, _| {
            if is_reserved(name) {
                notes.add(line, format!("`{name}` has a meaning of its own in cgc, so the atom is called `{name}2`"));
                name.push('2');
            }
        });
        self.inventory.add(&mut written)?;
        self.printed.insert(text.into(), written.print());
        Ok(written.print())
    }

    fn write(mut self) -> Option<String> {
        self.inventory.start_with_sentence();
        let signature = self.inventory.signature();
        signature.atoms.first()?;
        let mut out = Output::default();
        std::mem::take(&mut self.words.first_mut()?.0).iter().for_each(|comment| out.comment(comment));
        out.blank();
        out.line("notation steedman\ncalculus ccg\n");
        out.list("atoms", ',', &signature.atoms);
        out.features(&signature);
        out.list("absorb", ',', signature.atoms.iter().filter(|atom| is_punctuation(atom)));
        out.blank();
        for (comments, word, alternatives) in &self.words {
            comments.iter().for_each(|comment| out.comment(comment));
            let mut seen = FxHashSet::default();
            out.entry(word, alternatives.iter().filter(|alternative| seen.insert(*alternative)));
        }
        self.comments.iter().for_each(|comment| out.comment(comment));
        Some(out.finish())
    }
}
