//! Which columns of a table hold its words, categories and meanings.

use super::Notes;
use super::table::{Row, rows};
use super::written::{Written, excerpt, is_connective};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::{Ordering, Reverse};
use std::str::FromStr;

const WORD_HEADINGS: [&str; 9] =
    ["word", "words", "word form", "wordform", "form", "token", "lexeme", "entry", "lemma"];
const CATEGORY_HEADINGS: [&str; 9] =
    ["category", "categories", "ccg category", "supertag", "cat", "ccg", "syntax", "type", "tag"];
const MEANING_HEADINGS: [&str; 3] = ["meaning", "semantics", "term"];
/// The heading of the words in other languages.
const FOREIGN_WORD_HEADINGS: [&str; 20] = [
    "ord",
    "wort",
    "woord",
    "mot",
    "palabra",
    "palavra",
    "parola",
    "sana",
    "szó",
    "słowo",
    "slovo",
    "слово",
    "kelime",
    "sözcük",
    "kata",
    "λέξη",
    "単語",
    "語",
    "词",
    "단어",
];
/// How the heading of the categories starts in many languages.
const CATEGORY_STEMS: [&str; 12] =
    ["cat", "kat", "typ", "tip", "tag", "кат", "тип", "κατ", "範疇", "范畴", "カテゴリ", "범주"];
/// Atoms that nearly every grammar has some of, and no gloss consists of.
const USUAL_ATOMS: [&str; 6] = ["s", "np", "n", "pp", "vp", "var"];

/// How many rows decide the delimiter and the columns.
pub const SAMPLE: usize = 500;
/// A heading is looked for below this many rows of title.
const MOST_TITLE_ROWS: usize = 10;
/// A line with more words than this looks like prose.
const MOST_SPACED_COLUMNS: usize = 5;

/// Without headings, the categories are usually in one of so many columns. Between spaces they must be.
const NEAR_COLUMNS: usize = 3;
/// What other formats write between a word and its category.
const SIGNS: [&str; 12] = [":", "::", ":=", "::=", ":-", "=", "=>", "->", "<-", "→", "|", "#"];

// The evidence that a column holds categories.
/// For each cell with a backslash, and for one with only forward slashes.
const BACKSLASH: usize = 4;
const SLASH: usize = 2;
/// For being the second column with text, or a later one.
const SECOND_COLUMN: usize = 3;
const LATER_COLUMN: usize = 2;
/// Another column is a rival with a quarter of the evidence, or of this much if that is more.
const CLEAR_EVIDENCE: usize = 16;

/// The columns of the words, the categories and perhaps the meanings, each by heading or by number from 1.
#[derive(Clone, Debug)]
pub struct ColumnNames(Vec<String>);

impl FromStr for ColumnNames {
    type Err = String;

    fn from_str(text: &str) -> Result<ColumnNames, String> {
        let names: Vec<String> = text.split(',').map(|name| name.trim().into()).collect();
        if !(2..=3).contains(&names.len()) || names.iter().any(String::is_empty) {
            Err("name two or three columns, as in `word,category` or `1,3,4`".into())
        } else if names.iter().any(|name| name.parse() == Ok(0_usize)) {
            Err("columns are counted from 1".into())
        } else {
            Ok(ColumnNames(names))
        }
    }
}

pub struct Columns {
    pub word: usize,
    pub category: usize,
    pub meaning: Option<usize>,
    /// The line of the headings, or 0.
    pub heading: usize,
}

impl Columns {
    pub fn of(
        sample: &[Row],
        named: Option<&ColumnNames>,
        notes: &mut Notes,
    ) -> Result<Columns, String> {
        match named {
            Some(named) => from_names(sample, named, notes),
            None => from_headings(sample).map_or_else(|| from_contents(sample, notes), Ok),
        }
    }

    pub fn reads(&self, column: usize) -> bool {
        column == self.word || column == self.category || Some(column) == self.meaning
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

/// Whether `text` is surely a table of words and categories. Most of its rows must have a
/// category in one column, and none of the signs that other formats put before one.
pub fn is_lexicon(text: &str) -> bool {
    let delimiter = delimiter(text);
    let mut sample: Vec<Row> = rows(text, delimiter).take(SAMPLE).collect();
    let headed = from_headings(&sample);
    let heading = headed.as_ref().map_or(0, |columns| columns.heading);
    let is_clearly_headed = sample
        .iter()
        .any(|row| row.line == heading && row.cells.iter().any(|cell| is_clear_heading(cell)));
    sample.retain(|row| row.line > heading && !row.text.starts_with("# "));
    let most = |test: &dyn Fn(&Row) -> bool| {
        sample.iter().filter(|row| test(row)).count() * 2 > sample.len()
    };
    let is_laid_out = |column: usize| {
        let readable = sample
            .iter()
            .filter(|row| row.cells.len() > 1 && Written::parse(cell(row, column)).is_ok());
        // The headings count as one good row.
        let votes = 2 * readable.count() + usize::from(heading > 0);
        votes > sample.len() && !most(&|row| has_sign_before(row, column))
    };
    match headed {
        Some(Columns { category, .. }) => {
            // Prose may mention words and categories in one line, but its lines are long.
            let is_tabular =
                delimiter != ' ' || most(&|row| row.cells.len() <= MOST_SPACED_COLUMNS);
            is_laid_out(category)
                && ((is_clearly_headed && is_tabular) || holds_categories(&sample, category))
        }
        None => {
            let columns = if delimiter == ' ' { NEAR_COLUMNS } else { width(&sample) };
            (0..columns).any(|column| is_laid_out(column) && holds_categories(&sample, column))
        }
    }
}

/// Whether `heading` stands over categories and little else. `type` and `tag` may head anything.
fn is_clear_heading(heading: &str) -> bool {
    let heading = heading.trim_start_matches(['#', ' ']).to_lowercase();
    CATEGORY_HEADINGS.contains(&heading.as_str()) && !["type", "tag"].contains(&heading.as_str())
}

fn has_sign_before(row: &Row, column: usize) -> bool {
    let before = row.cells.iter().take(column).flat_map(|cell| cell.split_whitespace());
    before.skip(1).any(|token| SIGNS.contains(&token))
}

/// Whether a column has the usual atoms or telling slashes, and most of its cells have an atom that
/// is a usual one or occurs in its functors.
fn holds_categories(sample: &[Row], column: usize) -> bool {
    let cells: Vec<Vec<String>> = sample.iter().map(|row| names(cell(row, column))).collect();
    let in_functors: FxHashSet<&String> =
        cells.iter().filter(|names| names.len() > 1).flatten().collect();
    let is_known =
        |name: &String| is_usual(name) || is_connective(name) || in_functors.contains(name);
    let known = cells.iter().filter(|names| names.iter().any(is_known)).count();
    let (functors, atoms) = usual(sample, column);
    let is_telling =
        functors > 0 || atoms * 2 > sample.len() || slashes(sample, column, true) >= BACKSLASH;
    // Far from the words, a column of atoms is more likely a code, such as a part of speech.
    let has_functors = cells.iter().filter(|names| names.len() > 1).count() * 5 > sample.len();
    is_telling && known * 2 > sample.len() && (column < NEAR_COLUMNS || has_functors)
}

fn width(sample: &[Row]) -> usize {
    sample.iter().map(|row| row.cells.len()).max().unwrap_or(0).clamp(2, 100)
}

fn from_names(
    sample: &[Row],
    ColumnNames(names): &ColumnNames,
    notes: &mut Notes,
) -> Result<Columns, String> {
    let number = |name: &String| name.parse::<usize>().ok().map(|number| number - 1);
    let found = sample.iter().take(MOST_TITLE_ROWS + 1).find_map(|row| {
        let place = |name: &String| {
            let is_named = |cell: &str| {
                cell.trim_start_matches(['#', ' ']).to_lowercase() == name.to_lowercase()
            };
            number(name).or_else(|| row.cells.iter().position(|cell| is_named(cell)))
        };
        Some((row.line, names.iter().map(place).collect::<Option<Vec<usize>>>()?))
    });
    let first = || excerpt(&sample.first().map(|row| row.cells.join(", ")).unwrap_or_default());
    let (line, places) = found.ok_or_else(|| {
        format!("no row has the headings `{}`; the first is {}", names.join(","), first())
    })?;
    let word = places[0];
    let category = places[1];
    if let Some(beyond) = places.iter().find(|&&at| sample.iter().all(|row| row.cells.len() <= at))
    {
        return Err(format!("there is no column {}; the first row is {}", beyond + 1, first()));
    } else if word == category {
        return Err(format!("column {} cannot hold both the words and the categories", word + 1));
    }
    let heading = if names.iter().all(|name| number(name).is_some()) {
        from_headings(sample)
            .map_or_else(|| foreign_heading(sample, word, category, notes), |own| own.heading)
    } else {
        line
    };
    Ok(Columns { word, category, meaning: places.get(2).copied(), heading })
}

fn is_usual(atom: &str) -> bool {
    USUAL_ATOMS.iter().any(|usual| usual.eq_ignore_ascii_case(atom))
}

/// How many cells of a column are functors of the usual atoms alone, and how many are one such atom.
fn usual(sample: &[Row], column: usize) -> (usize, usize) {
    let cells = sample.iter().map(|row| names(cell(row, column)));
    let cells = cells.filter(|names| names.iter().all(|name| is_usual(name)));
    cells.fold((0, 0), |(functors, atoms), names| {
        (functors + usize::from(names.len() > 1), atoms + usize::from(names.len() == 1))
    })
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
        let word = find(&WORD_HEADINGS)?;
        let category = find(&CATEGORY_HEADINGS)?;
        Some(Columns { word, category, meaning: find(&MEANING_HEADINGS), heading: row.line })
    })
}

/// How much the slashes in a column look like those of categories. In words such as `and/or` and `km/h`
/// they point forward, between names in lower case that occur nowhere else.
fn slashes(sample: &[Row], column: usize, may_be_words: bool) -> usize {
    let texts: FxHashSet<&str> = sample.iter().map(|row| cell(row, column)).collect();

    let mut uses: FxHashMap<String, usize> = FxHashMap::default();
    for name in texts.iter().flat_map(|text| names(text)) {
        *uses.entry(name).or_default() += 1;
    }
    let is_atom = |name: &String| uses[name] > 1 || name.starts_with(char::is_uppercase);
    let weight = |text: &str| match names(text) {
        names if names.len() < 2 => 0,
        _ if text.contains('\\') => BACKSLASH,
        names if !may_be_words || names.iter().any(is_atom) => SLASH,
        _ => 0,
    };
    sample.iter().map(|row| weight(cell(row, column))).sum()
}

/// The categories are the column with the usual atoms, or else with most slashes. The words are the first
/// other one that is not numbers.
fn from_contents(sample: &[Row], notes: &mut Notes) -> Result<Columns, String> {
    let width = width(sample);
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
        Ordering::Equal => SECOND_COLUMN,
        Ordering::Greater => LATER_COLUMN,
    };
    let evidence = |&column: &usize| {
        (slashes(sample, column, column < second) + head_start(column), column == second)
    };
    let most_slashes = (0..width).max_by_key(evidence).unwrap_or(1);
    let has_usual_atoms = |&column: &usize| match usual(sample, column) {
        (0, atoms) => column == second && atoms == sample.len(),
        _ => column >= second || column == most_slashes,
    };
    let familiar = (0..width)
        .filter(has_usual_atoms)
        .max_by_key(|&column| (usual(sample, column), Reverse(column)));
    let category = familiar.unwrap_or(most_slashes);
    let is_rival = |&column: &usize| {
        column != category
            && slashes(sample, column, true) * 4
                >= slashes(sample, category, false).max(CLEAR_EVIDENCE)
    };
    if familiar.is_none()
        && let Some(rival) = (second..width).find(is_rival)
    {
        let first = category.min(rival) + 1;
        let last = category.max(rival) + 1;
        return Err(format!("both column {first} and column {last} could hold the categories"));
    }
    let word = (0..width)
        .filter(|&column| column != category)
        .find(has_text)
        .unwrap_or(usize::from(category == 0));
    if let Some(heading) = sample.first().map(|row| cell(row, word))
        && MEANING_HEADINGS.iter().any(|name| name.eq_ignore_ascii_case(heading))
        && is_clear_heading(cell(&sample[0], category))
    {
        return Err(format!("column {} is headed `{heading}`, and none holds the words", word + 1));
    }
    Ok(Columns {
        word,
        category,
        meaning: None,
        heading: foreign_heading(sample, word, category, notes),
    })
}

/// The line of headings that are not in English, or 0. They show as a name that no category below
/// mentions, if it is a long word or either cell reads like a heading.
fn foreign_heading(sample: &[Row], word: usize, category: usize, notes: &mut Notes) -> usize {
    let mut rows = sample
        .iter()
        .filter(|row| !cell(row, category).is_empty() && !cell(row, 0).starts_with('#'));
    let (Some(first), Some(_)) = (rows.next(), rows.clone().next()) else { return 0 };
    let label = cell(first, word);
    let name = cell(first, category);
    if is_connective(name)
        || is_usual(name)
        || name.contains(['/', '\\', '['])
        || rows.clone().any(|row| cell(row, category).contains(name))
    {
        return 0;
    }
    let is_long_word =
        name.chars().count() > 5 && name.chars().all(|c| c.is_alphabetic() || c == ' ');
    let is_title =
        |text: &str| text.starts_with(char::is_uppercase) && text.contains(char::is_lowercase);
    let is_word_heading =
        WORD_HEADINGS.iter().chain(&FOREIGN_WORD_HEADINGS).any(|own| *own == label.to_lowercase());
    // `Kat` stands out among atoms such as `NP`, but not among `Noun` and `Verb`.
    let stands_out = is_title(name)
        && label.starts_with(char::is_uppercase)
        && !rows
            .clone()
            .flat_map(|row| names(cell(row, category)))
            .any(|atom| is_title(&atom) && !is_connective(&atom));
    let has_functors = rows.any(|row| names(cell(row, category)).len() > 1);
    if is_long_word
        || CATEGORY_STEMS.iter().any(|stem| name.to_lowercase().starts_with(stem))
        || (has_functors && (is_word_heading || stands_out))
    {
        notes.add(first.line, "read as the headings of the columns");
        return first.line;
    }
    if has_functors && names(name) == [name] {
        let doubt = format!(
            "no other row has `{name}`; if this one holds the headings, name them with `--columns`"
        );
        notes.add(first.line, doubt);
    }
    0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn meanings_do_not_stand_in_for_missing_words() {
        let columns = |text| {
            let sample: Vec<Row> = rows(text, ',').collect();
            Columns::of(&sample, None, &mut Notes::default()).map(|columns| columns.word)
        };
        assert!(columns("category,meaning\nNP,ann\nS\\NP,run").is_err());
        assert_eq!(columns("meaning,N\nruns,S\\NP"), Ok(0));
    }

    #[test]
    fn a_table_needs_a_column_of_categories() {
        for table in [
            "Ann\tNP\nruns\tS\\NP",
            "ann e\nruns t\\e\nfast (t\\e)\\(t\\e)",
            "word,category\nAnn,Name",
            "token;tag\nAnn;NP\nruns;S\\NP",
        ] {
            assert!(is_lexicon(table), "{table}");
        }
        for other in [
            "token,tag\nAnn,NNP\nruns,VBZ",
            "name,login\nAnn,ann\nBo,staff\\bo\nCy,cy\nDi,di",
            "Ann = NP\nruns = S\\NP",
            "accepted\t1\t3\ts\tAnn runs\nrejected\t0\t2\ts\truns Ann",
            "Ann\t::=\tNP\nruns\t::=\tS\\NP",
            "let Ann be NP\nlet runs be S\\NP",
        ] {
            assert!(!is_lexicon(other), "{other}");
        }
    }
}
