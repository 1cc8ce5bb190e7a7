//! A lexicon from a table of words and categories.

use super::Notes;
use super::columns::{ColumnNames, Columns, SAMPLE, cell, delimiter, is_comment, names};
use super::conventions::is_variable;
use super::inventory::{FORM, Inventory};
use super::output::Output;
use super::table::{Row, rows};
use super::written::{Tag, Written, excerpt, is_punctuation, is_reserved};
use cgc_core::internal::grammar::Signature;
use cgc_core::internal::meaning::{Dialect, Template, parse};
use cgc_core::internal::text::{normal_word, quoted};
use rustc_hash::{FxHashMap, FxHashSet};

/// What a phrase of category `conj` does, as `coordinator` cannot be the result of a functor.
const JOINING: &str = r"((?X\,?X)/,?X)";

/// How the note on a row without a word or a category starts.
pub const LACKS_A_CELL: &str = "expected a word in column";

/// The columns that [`Lexicon::read`] takes from `text`, if it finds them.
pub fn columns(text: &str, named: Option<&ColumnNames>) -> Option<Columns> {
    let sample: Vec<Row> = rows(text, delimiter(text)).take(SAMPLE).collect();
    Columns::of(&sample, named, &mut Notes::default()).ok()
}

struct Alternative {
    /// Its place among the lexicon's categories, or `None` for a coordinator.
    category: Option<usize>,
    meaning: Option<String>,
}

#[derive(Default)]
pub struct Lexicon {
    inventory: Inventory,
    /// For each category as the table has it, its place in `categories`.
    known: FxHashMap<String, usize>,
    categories: Vec<Written>,
    /// In order of appearance, with the comments that come before each word and its alternatives.
    words: Vec<(Vec<String>, String, Vec<Alternative>)>,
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
            let remark = row.text.trim().trim_end_matches(delimiter);
            if is_comment(&row, &columns) || is_title {
                self.comment(remark);
                continue;
            }
            let added = if delimiter == ' ' && columns.is_torn(&row, &atoms) {
                Err("a word or a category seems to hold a space; part the columns with tabs".into())
            } else {
                self.add(&row, &columns, delimiter, notes)
            };
            match added {
                Ok(()) if named.is_some() => {}
                Ok(()) => {
                    for (at, cell) in row.cells.iter().enumerate() {
                        if !columns.reads(at) && !cell.is_empty() && ignored.insert(at) {
                            notes.left_out(row.line, &format!("column {}, here and below", at + 1));
                        }
                    }
                }
                Err(_) if remark.starts_with('#') => self.comment(remark),
                Err(cause) => notes.left_out(row.line, &cause),
            }
        }
        Ok(())
    }

    fn comment(&mut self, remark: &str) {
        self.comments
            .push(remark.strip_prefix('#').map_or_else(|| format!(" {remark}"), String::from));
    }

    fn add(
        &mut self,
        row: &Row,
        columns: &Columns,
        delimiter: char,
        notes: &mut Notes,
    ) -> Result<(), String> {
        let word = normal_word(cell(row, columns.word));
        let category = cell(row, columns.category);
        if word.is_empty() || category.is_empty() {
            let word = columns.word + 1;
            let category = columns.category + 1;
            return Err(format!("{LACKS_A_CELL} {word} and a category in column {category}"));
        }
        let category = self.category(category, row.line, notes)?;
        let meaning = meaning(row, columns, delimiter).unwrap_or_else(|cause| {
            notes.left_out(row.line, &cause);
            None
        });
        let place = *self.places.entry(word.to_string()).or_insert(self.words.len());
        if place == self.words.len() {
            self.words.push((std::mem::take(&mut self.comments), word.into(), Vec::new()));
        }
        self.words[place].2.push(Alternative { category, meaning });
        Ok(())
    }

    fn category(
        &mut self,
        text: &str,
        line: usize,
        notes: &mut Notes,
    ) -> Result<Option<usize>, String> {
        if matches!(text, "conj" | "coordinator") {
            return Ok(None);
        }
        if let Some(&known) = self.known.get(text) {
            return Ok(Some(known));
        }
        let mut written = Written::parse(text)?;
        mark_variables(&mut written);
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
                if let Some(first) = spellings.first() {
                    notes.add(
                        line,
                        format!("`{name}` is another atom than `{first}`; is it a slip?"),
                    );
                }
                spellings.push(name.clone());
            }
        });
        let mut atoms = Vec::new();
        let mut brackets = Vec::new();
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
        self.known.insert(text.into(), self.categories.len());
        self.categories.push(written);
        Ok(Some(self.categories.len() - 1))
    }

    pub fn write(mut self) -> Option<String> {
        self.inventory.start_with_sentence();
        let signature = self.inventory.signature();
        if signature.atoms.is_empty() {
            return None;
        }
        let mut out = Output::default();
        for comment in std::mem::take(&mut self.words.first_mut()?.0).iter() {
            out.comment(comment);
        }
        out.blank();
        out.line("notation steedman\ncalculus ccg\n");
        out.list("atoms", ',', &signature.atoms);
        out.features(&signature);
        out.list("absorb", ',', signature.atoms.iter().filter(|atom| is_punctuation(atom)));
        out.blank();
        // Where a functor mentions `conj`, as in "rather than", a conjunction must be one too.
        let has_conj = signature.atoms.iter().any(|atom| atom == "conj");
        let printed: Vec<String> =
            self.categories.into_iter().map(|each| settled(each, &signature).print()).collect();
        let text = |Alternative { category, meaning }: &Alternative| {
            let category = category.map_or("coordinator", |at| &printed[at]);
            meaning
                .as_ref()
                .map_or_else(|| category.into(), |term| format!("{category} {{ {term} }}"))
        };
        let further = |alternative: &Alternative| match alternative.category {
            _ if alternative.meaning.is_some() => None,
            None => has_conj.then(|| "conj".into()),
            Some(at) => joining(&printed[at]),
        };
        for (comments, word, alternatives) in &self.words {
            for comment in comments.iter() {
                out.comment(comment);
            }
            let mut seen = FxHashSet::default();
            let all = alternatives.iter().map(text).chain(alternatives.iter().filter_map(further));
            out.entry(word, all.filter(|alternative| seen.insert(alternative.clone())));
        }
        for comment in &self.comments {
            out.comment(comment);
        }
        Some(out.finish())
    }
}

/// The term of a row, as the grammar will have it.
fn meaning(row: &Row, columns: &Columns, delimiter: char) -> Result<Option<String>, String> {
    let Some(column) = columns.meaning else { return Ok(None) };
    let text = cell(row, column).trim_matches(['{', '}']);
    // A spreadsheet quotes every cell, or else those that need it. Other quotes are the term's own.
    let is_constant = row.is_quoted(column)
        && !row.is_quoted(columns.category)
        && !text.contains([delimiter, '"', ',', ';', '\n', '(', '\\', 'λ']);
    let text = if is_constant && !text.is_empty() { &quoted(text) } else { text };
    if text.is_empty() {
        return Ok(None);
    }
    let parsed = parse(text, Dialect::Cgc)
        .map_err(|error| format!("the meaning {}: {}", excerpt(text), error.message))?;
    // Printing would put `$word` in quotes, and so make it a constant.
    let names_word = Template::of(text).is_some();
    Ok(Some(if names_word {
        text.trim().replace(['\n', '\r'], " ")
    } else {
        parsed.term.to_string()
    }))
}

/// Makes variables of the tags such as `X` and `case=X1` that occur twice, and so pass a value on.
fn mark_variables(category: &mut Written) {
    let mut all: Vec<Tag> = Vec::new();
    category.for_each_name(&mut |_, tags| {
        all.extend(tags.iter().filter(|tag| is_variable(tag)).cloned())
    });
    category.for_each_name(&mut |_, tags| {
        for tag in tags.iter_mut().filter(|tag| all.iter().filter(|other| other == tag).count() > 1)
        {
            let name = tag.feature.as_deref().unwrap_or(FORM);
            *tag = Tag { value: format!("?{name}{}", &tag.value[1..]), feature: Some(name.into()) };
        }
    });
}

/// `category` as cgc can read it once all features are known. A value of several features is given to the first,
/// and a variable goes if its feature has no values.
fn settled(mut category: Written, signature: &Signature) -> Written {
    category.for_each_name(&mut |_, tags| {
        let is_declared = |name: &String| signature.feature_named(name).is_some();
        tags.retain(|tag| tag.feature.as_ref().is_none_or(is_declared));
        for at in 0..tags.len() {
            let value = tags[at].value.clone();
            if tags[at].feature.is_none() && signature.owners(&value).nth(1).is_some() {
                let mut names =
                    signature.owners(&value).map(|(own, _)| &signature.feature(own).name);
                let is_free =
                    |name: &&String| tags.iter().all(|tag| tag.feature.as_ref() != Some(name));
                tags[at].feature = names.find(is_free).cloned();
            }
        }
        tags.retain(|tag| tag.feature.is_some() || signature.owners(&tag.value).nth(1).is_none());
    });
    category
}

/// For a printed functor that gives `conj`, the one that coordinates in its place.
fn joining(printed: &str) -> Option<String> {
    let gives_conj = printed.trim_start_matches('(').strip_prefix("conj")?.starts_with(['/', '\\']);
    (gives_conj && !printed.contains('?')).then(|| printed.replacen("conj", JOINING, 1))
}
