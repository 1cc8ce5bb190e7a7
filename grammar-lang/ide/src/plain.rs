//! Plain text that is safe to print.

use cgc_core::internal::text::printable;
use std::borrow::Cow;
use unicode_width::UnicodeWidthStr;

/// `text` without the characters that would steer a terminal or break a table.
pub fn tame(text: &str) -> Cow<'_, str> {
    // Only these bytes can start such a character. Not stopping at the first lets many be tested at once.
    let is_suspect = text
        .bytes()
        .fold(false, |found, byte| found | matches!(byte, ..b' ' | 0x7f | 0xc2 | 0xe2 | 0xef));
    let is_plain = !is_suspect || text.chars().all(|c| printable(c) == c);
    if is_plain { text.into() } else { text.chars().map(printable).collect() }
}

/// Rows in columns, of which the first `flush_left` are set flush left and the rest flush right.
pub(crate) fn table(rows: &[Vec<String>], flush_left: usize) -> String {
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = tame(cell).width().max(*width);
        }
    }
    let mut out = String::new();
    for row in rows {
        let mut line = String::new();
        for (column, cell) in row.iter().map(|cell| tame(cell)).enumerate() {
            let padding = " ".repeat(widths[column] - cell.width());
            if column < flush_left {
                line.extend([&*cell, &padding, "  "]);
            } else {
                line.extend([&padding, &*cell, "  "]);
            }
        }
        out.extend([line.trim_end(), "\n"]);
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_control_characters_are_changed() {
        assert!(matches!(tame("Zoë “sleeps”"), Cow::Borrowed(_)));
        assert!(!tame("a\u{1b}[2J\tb").contains(char::is_control));
    }

    #[test]
    fn columns_are_as_wide_as_their_cells_look() {
        let rows = [["猫", "1"], ["cat", "100"]].map(|row| row.map(String::from).to_vec());
        assert_eq!(table(&rows, 1), "猫     1\ncat  100\n");
    }
}
