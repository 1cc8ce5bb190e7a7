//! Excel's workbooks. They hold a cell's value and its format, and not the text that it shows.

use super::{Grid, Holds, damaged};
use calamine::{Data, Reader, SheetType, SheetVisible, Xlsx};
use memchr::memmem::find;
use rustc_hash::FxHashMap;
use std::io::Cursor;

/// The formats under which a whole number shows as its digits.
const PLAIN_FORMATS: [&str; 3] = ["General", "@", "0"];

/// Whether `part` is a sheet with a hidden row or column.
pub fn hides_cells(part: &[u8]) -> bool {
    let has = |text: &str| find(part, text.as_bytes()).is_some();
    has("sheetData>") && (has(" hidden=\"1\"") || has(" hidden=\"true\""))
}

/// Cell by cell, as one far corner would make a whole range huge.
pub fn read(bytes: &[u8], grid: &mut Grid) -> Result<(), String> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut sheets = book.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    for sheet in sheets {
        if sheet.visible != SheetVisible::Visible {
            grid.pass_over_hidden(&sheet.name);
            continue;
        }
        // A cell that is merged over several rows stands in each. Across columns it stays one cell.
        let merges = book.merge_cells_by_sheet_name(&sheet.name).map_err(damaged)?;
        let last_rows: FxHashMap<(u32, u32), u32> =
            merges.iter().map(|merge| (merge.start, merge.end.0)).collect();

        let mut cells = book.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            let position @ (row, column) = cell.get_position();
            let last_row = u64::from(last_rows.get(&position).map_or(row, |&last| last.max(row)));
            let [row, column] = [row, column].map(u64::from);
            let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref());
            let format = format.map_or("General", |format| &format.format_code);
            let value = Data::from(cell.get_value().clone());
            let text = value.to_string();
            let holds = match value {
                Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => {
                    Some(Holds::Date)
                }
                Data::Error(_) => Some(Holds::Error(text.clone())),
                Data::Bool(_) => Some(Holds::Formatted(text.clone())),
                Data::Int(_) | Data::Float(_) if !shows_as(&text, format) => {
                    Some(Holds::Formatted(text.clone()))
                }
                _ => None,
            };
            if !matches!(holds, Some(Holds::Date | Holds::Error(_))) {
                grid.fill(row..last_row + 1, column..column + 1, &text)?;
            }
            if let Some(holds) = holds {
                grid.doubt(row, column, holds);
            }
        }
        grid.end_sheet(sheet.name)?;
    }
    Ok(())
}

/// Whether a number surely shows as `text`. The sign of a fraction depends on the owner's language.
fn shows_as(text: &str, format: &str) -> bool {
    PLAIN_FORMATS.iter().any(|plain| plain.eq_ignore_ascii_case(format)) && !text.contains('.')
}
