//! The sheets of an `.xlsx` or `.ods` file as their owner sees them, as text with tabs.
//!
//! Both are zip archives that can stand for far more than their size. So each is measured by
//! unpacking it, and a [`Grid`] counts the cells that repetitions and merges add.

mod ods;
mod xlsx;

use std::fmt;
use std::io::{Cursor, Read};
use std::ops::Range;
use std::rc::Rc;
use zip::ZipArchive;

/// The bytes that a file may unpack to, and that the text of its cells may have.
const LARGEST: u64 = 256 << 20;
const MOST_CELLS: u64 = 8_000_000;

/// Other documents that are zip archives, by a part that each has.
const OTHER_ARCHIVES: [(&str, &str); 4] = [
    ("Index/Document.iwa", NUMBERS),
    ("Index.zip", NUMBERS),
    ("word/document.xml", "a Word document; copy its table into a spreadsheet, or save it as text"),
    ("xl/workbook.bin", "a binary Excel workbook; save it as `.xlsx`"),
];
const NUMBERS: &str = "a document of Numbers or Pages; export it to Excel or CSV";

#[derive(Default)]
pub struct Book {
    /// Those that are neither empty nor hidden.
    pub sheets: Vec<Sheet>,
    /// What is hidden, and what became of it.
    pub notes: Vec<String>,
}

pub struct Sheet {
    pub name: String,
    /// A line for each row, so that their numbers agree.
    pub text: String,
    pub doubts: Vec<Doubt>,
}

/// A cell that the spreadsheet may have made into something else than was typed.
pub struct Doubt {
    /// From 1.
    pub line: usize,
    /// From 0.
    pub column: usize,
    holds: Holds,
}

enum Holds {
    /// The text of the sheet lacks these two.
    Date,
    Error(String),
    /// A number or a truth value, which the text has in this form.
    Formatted(String),
}

impl fmt::Display for Doubt {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        const ADVICE: &str = "format the column as text, and type the cell again";
        let column = self.column + 1;
        match &self.holds {
            Holds::Date => {
                write!(out, "left out: column {column} holds a date or a time; {ADVICE}")
            }
            Holds::Error(error) => {
                write!(out, "left out: column {column} holds the error `{error}`; {ADVICE}")
            }
            Holds::Formatted(text) => write!(
                out,
                "column {column} is read as `{text}`; if the sheet shows it otherwise, {ADVICE}"
            ),
        }
    }
}

pub fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

fn too_large() -> String {
    format!("it unpacks to more than {} MB, which is the limit", LARGEST >> 20)
}

fn damaged(error: impl ToString) -> String {
    format!("it is damaged, cut short or locked ({})", error.to_string())
}

pub fn read(bytes: &[u8]) -> Result<Book, String> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let has = |part: &str| archive.index_for_name(part).is_some();
    let is_xlsx = has("xl/workbook.xml");
    let content = archive.index_for_name("content.xml");
    if !is_xlsx && content.is_none() {
        let other = OTHER_ARCHIVES.iter().find(|(part, _)| has(part)).map(|(_, what)| *what);
        let what = other.unwrap_or("a zip archive, but no `.xlsx` or `.ods`; unpack it first");
        return Err(format!("it is {what}"));
    }

    let mut grid = Grid::default();
    // The sizes that an archive states may be false.
    let mut room = LARGEST;
    for at in 0..archive.len() {
        let mut part = Vec::new();
        archive
            .by_index(at)
            .map_err(damaged)?
            .take(room + 1)
            .read_to_end(&mut part)
            .map_err(damaged)?;
        room = room.checked_sub(part.len() as u64).ok_or_else(too_large)?;
        if is_xlsx {
            grid.has_hidden_cells |= xlsx::hides_cells(&part);
        } else if Some(at) == content {
            ods::read(str::from_utf8(&part).map_err(damaged)?, &mut grid)?;
        }
    }
    if is_xlsx {
        xlsx::read(bytes, &mut grid)?;
    }
    if grid.has_hidden_cells {
        grid.book.notes.push("its hidden rows and columns are read like the others".into());
    }
    Ok(grid.book)
}

/// Takes the cells of one sheet after another, in any order. Rows and columns count from 0.
#[derive(Default)]
struct Grid {
    book: Book,
    has_hidden_cells: bool,
    cells: Vec<(u64, u64, Rc<str>)>,
    doubts: Vec<Doubt>,
    /// Of all sheets so far.
    count: u64,
    bytes: u64,
}

impl Grid {
    fn spend(&mut self, cells: u64, bytes: u64) -> Result<(), String> {
        self.count = self.count.saturating_add(cells);
        self.bytes = self.bytes.saturating_add(bytes);
        if self.count > MOST_CELLS {
            Err(format!("it has more than {MOST_CELLS} cells, which is the limit"))
        } else if self.bytes > LARGEST {
            Err(too_large())
        } else {
            Ok(())
        }
    }

    /// Gives `text` to each cell of a block.
    fn fill(&mut self, rows: Range<u64>, columns: Range<u64>, text: &str) -> Result<(), String> {
        let text: Rc<str> = text.trim().replace(['\t', '\n', '\r'], " ").into();
        if text.is_empty() {
            return Ok(());
        }
        let cells = (rows.end - rows.start).saturating_mul(columns.end - columns.start);
        self.spend(cells, cells.saturating_mul(text.len() as u64))?;
        for row in rows {
            self.cells.extend(columns.clone().map(|column| (row, column, text.clone())));
        }
        Ok(())
    }

    fn doubt(&mut self, row: u64, column: u64, holds: Holds) {
        self.doubts.push(Doubt {
            line: (row as usize).saturating_add(1),
            column: column as usize,
            holds,
        });
    }

    fn pass_over_hidden(&mut self, name: &str) {
        self.cells.clear();
        self.doubts.clear();
        self.book.notes.push(format!("passed over the hidden sheet `{name}`"));
    }

    fn end_sheet(&mut self, name: String) -> Result<(), String> {
        let mut cells = std::mem::take(&mut self.cells);
        cells.sort_by_key(|&(row, column, _)| (row, column));
        cells.dedup_by_key(|(row, column, _)| (*row, *column));
        let mut text = String::new();
        let mut last_row = 0;
        let mut last_column = 0;
        for (row, column, cell) in cells {
            let lines = row - last_row;
            let tabs = if lines == 0 { column - last_column } else { column };
            self.spend(0, lines.saturating_add(tabs))?;
            text.extend(["\n".repeat(lines as usize), "\t".repeat(tabs as usize)]);
            if cell.starts_with('"') {
                text += &format!("\"{}\"", cell.replace('"', "\"\""));
            } else {
                text += &cell;
            }
            last_row = row;
            last_column = column;
        }
        let doubts = std::mem::take(&mut self.doubts);
        if !text.is_empty() {
            self.book.sheets.push(Sheet { name, text, doubts });
        }
        Ok(())
    }
}
