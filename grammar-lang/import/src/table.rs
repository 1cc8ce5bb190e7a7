//! Rows and cells as a spreadsheet or a script writes them.
//!
//! Scripts do not quote, and a lexicon has words such as `"` and `"Hello`. So, unlike in strict CSV,
//! a quotation mark opens a quoted cell only if a matching one ends that cell.

use std::borrow::Cow;

pub struct Row<'a> {
    pub line: usize,
    /// The row as the file has it.
    pub text: &'a str,
    /// Trimmed. Only those that stood in quotes are owned.
    pub cells: Vec<Cow<'a, str>>,
}

impl Row<'_> {
    pub fn is_quoted(&self, column: usize) -> bool {
        matches!(self.cells.get(column), Some(Cow::Owned(_)))
    }
}

/// The rows that are not empty. A space as `delimiter` stands for any run of white space.
pub fn rows(text: &str, delimiter: char) -> impl Iterator<Item = Row<'_>> {
    let mut rest = text;
    let mut next_line = 1;
    let all = std::iter::from_fn(move || {
        if rest.is_empty() {
            return None;
        }
        let start = rest;
        let line = next_line;
        let mut cells = Vec::new();
        loop {
            let (cell, after) = cell(rest, delimiter, cells.len());
            next_line += cell.matches('\n').count();
            if delimiter != ' ' || !cell.is_empty() {
                cells.push(cell);
            }
            rest = after;
            match after.strip_prefix(delimiter) {
                Some(after) => rest = after,
                None => break,
            }
        }
        let text = &start[..start.len() - rest.len()];
        rest = rest.strip_prefix("\r\n").or_else(|| rest.get(1..)).unwrap_or_default();
        next_line += 1;
        Some(Row { line, text, cells })
    });
    all.filter(|row| row.cells.iter().any(|cell| !cell.is_empty()))
}

fn cell(text: &str, delimiter: char, column: usize) -> (Cow<'_, str>, &str) {
    let ends = [delimiter, '\n', '\r'];
    let is_padding = |c: char| c.is_whitespace() && !ends.contains(&c);
    // Two stray marks must not swallow the cells or rows between them. Only a remark, which follows the word
    // and its category, can hold both a line break and a comma.
    let is_one_cell = |cell: &str| {
        if cell.contains(['\n', '\r']) {
            !cell.contains(delimiter) || (column >= 2 && delimiter != '\t')
        } else {
            !cell.starts_with('\t')
        }
    };
    let quoted = text.trim_start_matches(is_padding).strip_prefix('"').and_then(unquote);
    let quoted = quoted.filter(|(cell, _)| is_one_cell(cell));
    if let Some((cell, after)) =
        quoted.map(|(cell, after)| (cell, after.trim_start_matches(is_padding)))
        && (after.is_empty() || after.starts_with(ends))
    {
        return (Cow::Owned(cell.trim().into()), after);
    }
    let (cell, after) = text.split_at(text.find(ends).unwrap_or(text.len()));
    (Cow::Borrowed(cell.trim()), after)
}

/// What stands before the closing quotation mark, and what follows it.
fn unquote(text: &str) -> Option<(String, &str)> {
    let mut cell = String::new();
    let mut chars = text.char_indices().peekable();
    while let Some((at, c)) = chars.next() {
        match c {
            '"' if chars.next_if(|(_, next)| *next == '"').is_none() => {
                return Some((cell, &text[at + 1..]));
            }
            _ => cell.push(c),
        }
    }
    None
}
