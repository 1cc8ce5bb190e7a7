//! Which columns of a table hold its words, categories and meanings.

use super::Notes;
use super::table::{Row, rows};
use super::written::{Written, is_punctuation};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::{Ordering, Reverse};

const WORD_HEADINGS: [&str; 9] =
    ["word", "words", "word form", "wordform", "form", "token", "lexeme", "entry", "lemma"];
const CATEGORY_HEADINGS: [&str; 9] =
    ["category", "categories", "ccg category", "supertag", "cat", "ccg", "syntax", "type", "tag"];
const MEANING_HEADINGS: [&str; 3] = ["meaning", "semantics", "term"];

/// How many rows decide the delimiter and the columns.
pub const SAMPLE: usize = 500;
/// A heading is looked for below this many rows of title.
const MOST_TITLE_ROWS: usize = 10;

pub struct Columns {
    pub word: usize,
    pub category: usize,
    pub meaning: Option<usize>,
    /// The line of the headings, or 0.
    pub heading: usize,
}

impl Columns {
    pub fn of(sample: &[Row], notes: &mut Notes) -> Columns {
        from_headings(sample).unwrap_or_else(|| from_contents(sample, notes))
    }

    /// The atoms in those rows below the headings that have the usual number of cells.
    pub fn sure_atoms(&self, sample: &[Row]) -> FxHashSet<String> {
        let rows = || sample.iter().filter(|row| row.line > self.heading && row.cells.len() > 1);
        let mut widths: Vec<usize> = rows().map(|row| row.cells.len()).collect();
        widths.sort_unstable();
        let usual = widths.get(widths.len().saturating_sub(1) / 2);
        rows()
            .filter(|row| Some(&row.cells.len()) <= usual)
            .flat_map(|row| names(cell(row, self.category)))
            .collect()
    }

    /// Whether a space in its word or category has torn a row apart, as in `New York NP` and `sees S / NP`.
    pub fn is_torn(&self, row: &Row, atoms: &FxHashSet<String>) -> bool {
        let [_, second, .., last] = &row.cells[..] else { return false };
        let is_known = |text: &str| names(text).iter().any(|name| atoms.contains(name));
        let goes_on = Written::parse(&row.cells[1..].join(" ")).is_ok();
        (self.word, self.category, self.meaning) == (0, 1, None)
            && (goes_on || (!is_known(second) && is_known(last)))
    }
}

/// The names in a category; none if `text` is not one.
pub fn names(text: &str) -> Vec<String> {
    Written::parse(text).map(Written::names).unwrap_or_default()
}

pub fn cell<'a>(row: &'a Row, column: usize) -> &'a str {
    row.cells.get(column).map_or("", |cell| cell)
}

/// `#` and `#1` are words, so a comment has a space after its `#`, or no category.
pub fn is_comment(row: &Row, columns: &Columns) -> bool {
    cell(row, 0).starts_with("# ")
        || (cell(row, 0).starts_with('#') && cell(row, columns.category).is_empty())
}

pub fn delimiter(text: &str) -> char {
    let has_entry = |row: &Row| {
        row.cells.len() > 1 && row.cells.iter().any(|cell| Written::parse(cell).is_ok())
    };
    let entries =
        |&delimiter: &char| Reverse(rows(text, delimiter).take(SAMPLE).filter(has_entry).count());
    ['\t', ';', ',', ' '].into_iter().min_by_key(entries).unwrap_or('\t')
}

fn from_headings(sample: &[Row]) -> Option<Columns> {
    sample.iter().take(MOST_TITLE_ROWS + 1).find_map(|row| {
        let find = |names: &[&str]| {
            names.iter().find_map(|name| {
                row.cells
                    .iter()
                    .position(|cell| cell.trim_start_matches(['#', ' ']).eq_ignore_ascii_case(name))
            })
        };
        let (word, category) = (find(&WORD_HEADINGS)?, find(&CATEGORY_HEADINGS)?);
        Some(Columns { word, category, meaning: find(&MEANING_HEADINGS), heading: row.line })
    })
}

/// How much the slashes in a column look like those of categories. In words such as `and/or` and `km/h`
/// they point forward, between names in lower case that occur nowhere else.
fn slashes(sample: &[Row], column: usize, may_be_words: bool) -> usize {
    let texts: FxHashSet<&str> = sample.iter().map(|row| cell(row, column)).collect();

    let mut uses: FxHashMap<String, usize> = FxHashMap::default();
    texts.iter().flat_map(|text| names(text)).for_each(|name| *uses.entry(name).or_default() += 1);
    let is_atom = |name: &String| uses[name] > 1 || name.starts_with(char::is_uppercase);
    let weight = |text: &str| match names(text) {
        names if names.len() < 2 => 0,
        _ if text.contains('\\') => 4,
        names => 2 * usize::from(!may_be_words || names.iter().any(is_atom)),
    };
    sample.iter().map(|row| weight(cell(row, column))).sum()
}

/// The categories are the column with most slashes, and the words the first other one that is not numbers.
fn from_contents(sample: &[Row], notes: &mut Notes) -> Columns {
    let width = sample.iter().map(|row| row.cells.len()).max().unwrap_or(0).clamp(2, 100);
    let count = |column, test: &dyn Fn(&str) -> bool| {
        sample.iter().filter(|row| test(cell(row, column))).count()
    };

    let has_text = |&column: &usize| {
        count(column, &|text| !text.chars().all(|c| c.is_ascii_digit())) * 2 > sample.len()
    };
    let second = (0..width).filter(has_text).nth(1).unwrap_or(1);
    // The second column is the usual one, so another needs more than a single word such as `AC/DC`.
    let head_start = |column: usize| match column.cmp(&second) {
        Ordering::Less => 0,
        Ordering::Equal => 3,
        Ordering::Greater => 2,
    };
    let evidence = |&column: &usize| {
        (slashes(sample, column, column < second) + head_start(column), column == second)
    };
    let category = (0..width).max_by_key(evidence).unwrap_or(1);
    let word = (0..width)
        .filter(|&column| column != category)
        .find(has_text)
        .unwrap_or(usize::from(category == 0));
    // A heading in another language shows as a long word that no category below mentions.
    let first = sample
        .iter()
        .position(|row| !cell(row, category).is_empty() && !cell(row, 0).starts_with('#'));
    let heading = first.filter(|&at| {
        let name = cell(&sample[at], category);
        let is_long_word =
            name.chars().count() > 5 && name.chars().all(|c| c.is_alphabetic() || c == ' ');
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
