//! A lexicon from a table of words and categories.

use super::Notes;
use super::columns::{ColumnNames, Columns, SAMPLE, cell, delimiter, is_comment, names};
use super::inventory::Inventory;
use super::output::Output;
use super::table::{Row, rows};
use super::written::{Written, excerpt, is_punctuation, is_reserved};
use cgc_core::meaning::{Dialect, parse};
use cgc_core::text::normal_word;
use rustc_hash::{FxHashMap, FxHashSet};

/// What a phrase of category `conj` does, as `coordinator` cannot be the result of a functor.
const JOINING: &str = r"((?X\,?X)/,?X)";

#[derive(Default)]
pub struct Lexicon {
    inventory: Inventory,
    /// Each category as the table has it and as the grammar will.
    printed: FxHashMap<String, String>,
    /// For each printed functor that gives `conj`, the one that coordinates in its place.
    joining: FxHashMap<String, String>,
    /// In order of appearance, with the comments that come before each word and its alternatives.
    words: Vec<(Vec<String>, String, Vec<String>)>,
    places: FxHashMap<String, usize>,
    /// The atoms that differ only in case or width.
    spellings: FxHashMap<String, Vec<String>>,
    /// Those that await the next new word.
    comments: Vec<String>,
}

impl Lexicon {
    /// Adds the rows of one table. It fails if the columns cannot be found.
    pub fn read(
        &mut self,
        text: &str,
        named: Option<&ColumnNames>,
        notes: &mut Notes,
    ) -> Result<(), String> {
        let delimiter = delimiter(text);
        let sample: Vec<Row> = rows(text, delimiter).take(SAMPLE).collect();
        let columns = Columns::of(&sample, named, notes)?;
        let atoms = columns.sure_atoms(&sample);
        let headings = sample.iter().find(|row| row.line == columns.heading).map(|row| &row.cells);
        let mut ignored = FxHashSet::default();
        for row in rows(text, delimiter)
            .filter(|row| Some(&row.cells) != headings && !row.text.starts_with("sep="))
        {
            let is_title = row.line < columns.heading
                && !names(cell(&row, columns.category)).iter().any(|name| atoms.contains(name));
            let outcome = if is_comment(&row, &columns) || is_title {
                Err(None)
            } else if delimiter == ' ' && columns.is_torn(&row, &atoms) {
                Err(Some(
                    "a word or a category seems to hold a space; part the columns with tabs".into(),
                ))
            } else {
                self.add(&row, &columns, notes).map_err(Some)
            };
            let remark = row.text.trim().trim_end_matches(delimiter);
            match outcome {
                Ok(()) => {
                    let is_read = |at: usize| {
                        at == columns.word || at == columns.category || Some(at) == columns.meaning
                    };
                    for at in (0..row.cells.len()).filter(|&at| {
                        named.is_none()
                            && !is_read(at)
                            && !row.cells[at].is_empty()
                            && ignored.insert(at)
                    }) {
                        notes.left_out(row.line, &format!("column {}, here and below", at + 1));
                    }
                }
                Err(Some(cause)) if !remark.starts_with('#') => notes.left_out(row.line, &cause),
                Err(_) => self.comments.push(
                    remark.strip_prefix('#').map_or_else(|| format!(" {remark}"), String::from),
                ),
            }
        }
        Ok(())
    }

    fn add(&mut self, row: &Row, columns: &Columns, notes: &mut Notes) -> Result<(), String> {
        let (word, category) = (normal_word(cell(row, columns.word)), cell(row, columns.category));
        if word.is_empty() || category.is_empty() {
            let (word, category) = (columns.word + 1, columns.category + 1);
            return Err(format!(
                "expected a word in column {word} and a category in column {category}"
            ));
        }
        let mut alternative = self.category(category, row.line, notes)?;
        let meaning = columns
            .meaning
            .map(|column| cell(row, column).trim_matches(['{', '}']))
            .filter(|text| !text.is_empty());
        match meaning.map(|text| (text, parse(text, Dialect::Cgc))) {
            Some((_, Ok(parsed))) => alternative += &format!(" {{ {} }}", parsed.term),
            Some((text, Err(error))) => notes
                .left_out(row.line, &format!("the meaning {}: {}", excerpt(text), error.message)),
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
                notes.add(
                    line,
                    format!(
                        "`{name}` has a meaning of its own in cgc, so the atom is called `{name}2`"
                    ),
                );
                name.push('2');
            }
            let narrow = |c: char| {
                if ('Ａ'..='ｚ').contains(&c) {
                    char::from((u32::from(c) - 0xfee0) as u8)
                } else {
                    c
                }
            };
            let spellings = self
                .spellings
                .entry(name.chars().map(narrow).flat_map(char::to_lowercase).collect())
                .or_default();
            if !spellings.contains(name) {
                spellings.first().into_iter().for_each(|first| {
                    notes.add(
                        line,
                        format!("`{name}` is another atom than `{first}`; is it a slip?"),
                    )
                });
                spellings.push(name.clone());
            }
        });
        let (mut atoms, mut brackets) = (Vec::new(), Vec::new());
        let is_functor = matches!(written, Written::Functor { .. });
        written.for_each_name(&mut |name, tags| {
            // NLTK's variable.
            if name == "var" && tags.is_empty() && is_functor {
                *name = "?X".into();
            } else {
                atoms.push(name.clone());
                brackets.push(tags.clone());
            }
        });
        self.inventory.add_all(&atoms, &brackets)?;
        let printed = written.print();
        if is_functor
            && printed.trim_start_matches('(').starts_with("conj")
            && atoms[0] == "conj"
            && brackets[0].is_empty()
            && !printed.contains('?')
        {
            self.joining.insert(printed.clone(), printed.replacen("conj", JOINING, 1));
        }
        self.printed.insert(text.into(), printed.clone());
        Ok(printed)
    }

    pub fn write(mut self) -> Option<String> {
        self.inventory.start_with_sentence();
        let signature = self.inventory.signature();
        signature.atoms.first()?;
        let mut out = Output::default();
        std::mem::take(&mut self.words.first_mut()?.0)
            .iter()
            .for_each(|comment| out.comment(comment));
        out.blank();
        out.line("notation steedman\ncalculus ccg\n");
        out.list("atoms", ',', &signature.atoms);
        out.features(&signature);
        out.list("absorb", ',', signature.atoms.iter().filter(|atom| is_punctuation(atom)));
        out.blank();
        // Where a functor mentions `conj`, as in "rather than", a conjunction must be one too.
        let has_conj = signature.atoms.iter().any(|atom| atom == "conj");
        let further = |alternative: &String| match alternative.as_str() {
            "coordinator" => has_conj.then_some("conj"),
            other => self.joining.get(other).map(String::as_str),
        };
        for (comments, word, alternatives) in &self.words {
            comments.iter().for_each(|comment| out.comment(comment));
            let mut seen = FxHashSet::default();
            let all = alternatives
                .iter()
                .map(String::as_str)
                .chain(alternatives.iter().filter_map(further));
            out.entry(word, all.filter(|alternative| seen.insert(*alternative)));
        }
        self.comments.iter().for_each(|comment| out.comment(comment));
        Some(out.finish())
    }
}
