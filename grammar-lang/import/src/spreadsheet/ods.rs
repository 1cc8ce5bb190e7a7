//! OpenDocument's spreadsheets. They hold the text that each cell shows, so that is what is read.

use super::{Grid, Holds, LARGEST, damaged, too_large};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use rustc_hash::FxHashSet;

/// The cell whose text is being read.
struct Cell {
    text: String,
    /// How many cells in a row are copies of it.
    copies: u64,
    /// How many rows it is merged over.
    height: u64,
    is_error: bool,
    /// For a cell that has no text of its own.
    value: Option<String>,
}

#[derive(Default)]
struct Position {
    /// The style that is being declared, and those that hide a sheet.
    style: String,
    hiding_styles: FxHashSet<String>,
    sheet: String,
    is_hidden: bool,
    row: u64,
    /// How many rows are copies of this one.
    row_copies: u64,
    column: u64,
    cell: Option<Cell>,
    is_in_paragraph: bool,
}

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let attribute = element.try_get_attribute(name).ok()??;
    Some(attribute.normalized_value(XmlVersion::Implicit1_0).ok()?.into())
}

/// The number in an attribute that says how often something stands.
fn count(element: &BytesStart, name: &str) -> Result<u64, String> {
    let Some(text) = attribute(element, name) else { return Ok(1) };
    text.parse::<u32>().map(|count| count.max(1).into()).map_err(damaged)
}

/// `content` is the archive's `content.xml`.
pub fn read(content: &str, grid: &mut Grid) -> Result<(), String> {
    let mut reader = Reader::from_str(content);
    reader.config_mut().expand_empty_elements = true;
    let mut at = Position::default();
    loop {
        match reader.read_event().map_err(damaged)? {
            Event::Start(element) => match element.name().as_ref() {
                "office:text" => {
                    return Err("it is a text document; copy its table into a spreadsheet".into());
                }
                // A comment on a cell, or a drawing over it, is not its text.
                "office:annotation" | "draw:frame" | "draw:custom-shape" => {
                    reader.read_to_end(element.name()).map_err(damaged)?;
                }
                _ => at.open(&element, grid)?,
            },
            Event::End(element) => at.close(element.name().as_ref(), grid)?,
            Event::Text(text) => at.write(&text.xml10_content())?,
            Event::GeneralRef(name) => {
                let reference = format!("&{};", name.xml10_content());
                at.write(&quick_xml::escape::unescape(&reference).map_err(damaged)?)?;
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

impl Position {
    fn write(&mut self, text: &str) -> Result<(), String> {
        if self.is_in_paragraph
            && let Some(cell) = &mut self.cell
        {
            cell.text += text;
            if cell.text.len() as u64 > LARGEST {
                return Err(too_large());
            }
        }
        Ok(())
    }

    fn open(&mut self, element: &BytesStart, grid: &mut Grid) -> Result<(), String> {
        let get = |name| attribute(element, name);
        let is_hidden = || get("table:visibility").is_some_and(|how| how != "visible");
        match element.name().as_ref() {
            "style:style" => self.style = get("style:name").unwrap_or_default(),
            "style:table-properties" if get("table:display").as_deref() == Some("false") => {
                self.hiding_styles.insert(self.style.clone());
            }
            "table:table" => {
                self.sheet = get("table:name").unwrap_or_default();
                self.is_hidden =
                    get("table:style-name").is_some_and(|own| self.hiding_styles.contains(&own));
                self.row = 0;
            }
            "table:table-column" => grid.has_hidden_cells |= is_hidden(),
            "table:table-row" => {
                grid.has_hidden_cells |= is_hidden();
                self.row_copies = count(element, "table:number-rows-repeated")?;
                self.column = 0;
            }
            "table:covered-table-cell" => {
                self.column += count(element, "table:number-columns-repeated")?
            }
            "table:table-cell" => {
                let types = ["office:value-type", "calcext:value-type"].map(get);
                self.cell = Some(Cell {
                    text: String::new(),
                    copies: count(element, "table:number-columns-repeated")?,
                    height: count(element, "table:number-rows-spanned")?,
                    is_error: types.iter().flatten().any(|own| own == "error"),
                    value: get("office:string-value").or_else(|| get("office:value")),
                });
            }
            "text:p" => {
                self.is_in_paragraph = true;
                self.write(" ")?;
            }
            "text:s" | "text:tab" | "text:line-break" => self.write(" ")?,
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, name: &str, grid: &mut Grid) -> Result<(), String> {
        match name {
            "text:p" => self.is_in_paragraph = false,
            "table:table-cell" => {
                let Some(cell) = self.cell.take() else { return Ok(()) };
                let text =
                    if cell.text.is_empty() { cell.value.unwrap_or_default() } else { cell.text };
                if cell.is_error {
                    grid.doubt(self.row, self.column, Holds::Error(text.trim().into()));
                } else {
                    let rows = self.row..self.row + self.row_copies.max(cell.height);
                    grid.fill(rows, self.column..self.column + cell.copies, &text)?;
                }
                self.column += cell.copies;
            }
            "table:table-row" => self.row += self.row_copies,
            "table:table" if self.is_hidden => grid.pass_over_hidden(&self.sheet),
            "table:table" => grid.end_sheet(std::mem::take(&mut self.sheet))?,
            _ => {}
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_are_read_as_they_show() {
        let content = r#"
            <style:style style:name="off"><style:table-properties table:display="false"/></style:style>
            <table:table table:name="Old" table:style-name="off">
              <table:table-row><table:table-cell><text:p>old</text:p></table:table-cell></table:table-row>
            </table:table>
            <table:table table:name="New">
              <table:table-row>
                <table:table-cell office:date-value="2001-09-11" table:number-rows-spanned="2">
                  <office:annotation><text:p>a date</text:p></office:annotation><text:p>9/11</text:p>
                </table:table-cell>
                <table:table-cell><text:p>R&amp;B<text:s/><text:span>hit</text:span></text:p></table:table-cell>
              </table:table-row>
              <table:table-row>
                <table:covered-table-cell/>
                <table:table-cell calcext:value-type="error"><text:p>#NAME?</text:p></table:table-cell>
                <table:table-cell office:value="0.5"><text:p>50%</text:p></table:table-cell>
              </table:table-row>
            </table:table>"#;
        let mut grid = Grid::default();
        read(content, &mut grid).unwrap();
        let [sheet] = &grid.book.sheets[..] else { panic!("one sheet shows") };
        assert_eq!(sheet.text, "9/11\tR&B hit\n9/11\t\t50%");
        assert!(sheet.doubts[0].to_string().contains("column 2 holds the error `#NAME?`"));
        assert_eq!(grid.book.notes, ["passed over the hidden sheet `Old`"]);
    }
}
