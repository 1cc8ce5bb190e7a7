//! The sheets of an `.xlsx` or `.ods` file, as text with tabs.
//!
//! Both are zip archives that can stand for far more than their size, so each is measured before it is
//! read: by unpacking it, and for `.ods` by adding up its repeated rows and cells.

use calamine::{Data, Ods, Reader, Xlsx};
use std::io::{self, Cursor, Read};
use zip::ZipArchive;

/// The bytes that a file may unpack to, and that the text of its cells may have.
const LARGEST: u64 = 256 << 20;
/// The cells of an `.ods`, with the empty ones between them.
const MOST_CELLS: u64 = 8_000_000;

pub struct Sheet {
    pub name: String,
    /// A line for each row, so that their numbers agree.
    pub text: String,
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

/// The sheets that are not empty.
pub fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>, String> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let is_xlsx = archive.index_for_name("xl/workbook.xml").is_some();
    if !is_xlsx && archive.index_for_name("content.xml").is_none() {
        return Err("it is a zip archive, but no `.xlsx` or `.ods`; unpack it first".into());
    }
    // The sizes that an archive states may be false.
    let mut room = LARGEST;
    for at in 0..archive.len() {
        let mut part = archive.by_index(at).map_err(damaged)?.take(room + 1);
        let size = io::copy(&mut part, &mut io::sink()).map_err(damaged)?;
        room = room.checked_sub(size).ok_or_else(too_large)?;
    }
    let mut grid = Grid::default();
    if is_xlsx {
        read_xlsx(bytes, &mut grid)?;
    } else {
        let mut content = String::new();
        archive
            .by_name("content.xml")
            .map_err(damaged)?
            .read_to_string(&mut content)
            .map_err(damaged)?;
        measure_ods(&content)?;
        read_ods(bytes, &mut grid)?;
    }
    Ok(grid.sheets)
}

/// Cell by cell, as one far corner would make a whole range huge.
fn read_xlsx(bytes: &[u8], grid: &mut Grid) -> Result<(), String> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let all = book.sheets_metadata().iter();
    let tables = all.filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    for name in tables.map(|sheet| sheet.name.clone()).collect::<Vec<_>>() {
        let mut cells = book.worksheet_cells_reader(&name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let (row, column) = cell.get_position();
            grid.put(row.into(), column.into(), &cell.get_value().clone().into())?;
        }
        grid.end_sheet(name);
    }
    Ok(())
}

fn read_ods(bytes: &[u8], grid: &mut Grid) -> Result<(), String> {
    for (name, range) in Ods::new(Cursor::new(bytes)).map_err(damaged)?.worksheets() {
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            grid.put(u64::from(top) + row as u64, u64::from(left) + column as u64, value)?;
        }
        grid.end_sheet(name);
    }
    Ok(())
}

/// Refuses `content` if it is too large with its repetitions spelled out.
fn measure_ods(content: &str) -> Result<(), String> {
    let repeats = |tag: &str, attribute: &str| match tag.split_once(attribute) {
        Some((_, after)) => after
            .split(['"', '\''])
            .nth(1)
            .and_then(|count| count.parse().ok())
            .map_or(f64::INFINITY, |count: u32| count.into()),
        None => 1.0,
    };
    // In floating point, so that no product overflows.
    let [mut rows, mut columns, mut row_repeats, mut copies] = [0.0; 4];
    let [mut width, mut area, mut earlier_sheets, mut text] = [0.0_f64; 4];
    for tag in content.split('<') {
        match tag.split(|c: char| c.is_whitespace() || c == '>' || c == '/').next() {
            Some("table:table") => {
                (earlier_sheets, area, width, rows) = (earlier_sheets + area, 0.0, 0.0, 0.0)
            }
            Some("table:table-row") => {
                row_repeats = repeats(tag, "table:number-rows-repeated");
                (rows, columns) = (rows + row_repeats, 0.0);
            }
            Some("table:table-cell" | "table:covered-table-cell") => {
                let own = repeats(tag, "table:number-columns-repeated");
                (columns, copies) = (columns + own, 0.0);
                if tag.contains("value") || tag.contains("formula") {
                    width = width.max(columns);
                    (area, copies) = (width * rows, own * row_repeats);
                }
            }
            Some("text:s") => text += copies * repeats(tag, "text:c"),
            _ => {}
        }
        text += copies * tag.len() as f64;
        if earlier_sheets + area > MOST_CELLS as f64 {
            return Err(format!("it spans more than {MOST_CELLS} cells, which is the limit"));
        } else if text > LARGEST as f64 {
            return Err(too_large());
        }
    }
    Ok(())
}

/// Takes cells in reading order.
#[derive(Default)]
struct Grid {
    sheets: Vec<Sheet>,
    text: String,
    row: u64,
    column: u64,
    size: u64,
}

impl Grid {
    fn put(&mut self, row: u64, column: u64, value: &Data) -> Result<(), String> {
        let mut cell = value.to_string().trim().replace(['\t', '\n', '\r'], " ");
        if cell.is_empty() {
            return Ok(());
        } else if !self.text.is_empty() && (row, column) <= (self.row, self.column) {
            return Err(damaged("its cells are out of order"));
        } else if cell.starts_with('"') {
            cell = format!("\"{}\"", cell.replace('"', "\"\""));
        }
        let lines = row - self.row;
        let tabs = column - if row == self.row { self.column } else { 0 };
        self.size += lines + tabs + cell.len() as u64;
        if self.size > LARGEST {
            return Err(too_large());
        }
        self.text.extend(["\n".repeat(lines as usize), "\t".repeat(tabs as usize), cell]);
        (self.row, self.column) = (row, column);
        Ok(())
    }

    fn end_sheet(&mut self, name: String) {
        let text = std::mem::take(&mut self.text);
        self.sheets.extend((!text.is_empty()).then_some(Sheet { name, text }));
        (self.row, self.column) = (0, 0);
    }
}
