//! A text with its lines, and the protocol's positions, which count UTF-16 units.

use cgc_syntax::{LineIndex, Span};
use std::sync::{Arc, OnceLock};
use tower_lsp::lsp_types::{Position, Range};

#[derive(Clone)]
pub struct Text {
    pub string: Arc<String>,
    lines: Arc<OnceLock<LineIndex>>,
}

pub fn utf16_length(text: &str) -> u32 {
    (if text.is_ascii() { text.len() } else { text.encode_utf16().count() }) as u32
}

impl Text {
    pub fn new(string: impl Into<Arc<String>>) -> Text {
        Text { string: string.into(), lines: Arc::default() }
    }

    fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| LineIndex::new(&self.string))
    }

    pub fn whole(&self) -> Span {
        Span::new(0, self.string.len())
    }

    /// A position past the end of its line or of the text means that end.
    pub fn offset(&self, position: Position) -> u32 {
        let line = self.lines().line(&self.string, position.line as usize);
        let mut units = 0;
        let reached = line.of(&self.string).char_indices().find(|(_, c)| {
            units += c.len_utf16();
            units > position.character as usize
        });
        reached.map_or(line.end, |(at, _)| line.start + at as u32)
    }

    pub fn span(&self, range: Range) -> Span {
        let start = self.offset(range.start);
        let end = self.offset(range.end);
        Span { start: start.min(end), end: start.max(end) }
    }

    pub fn position(&self, offset: u32) -> Position {
        let (line, before) = self.lines().locate(&self.string, offset as usize);
        Position::new(line as u32, utf16_length(before))
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    /// The whole lines that `span` lies on.
    pub fn lines_around(&self, span: Span) -> &str {
        let before = &self.string[..span.start as usize];
        let after = &self.string[span.end as usize..];
        let start = before.rfind(['\n', '\r']).map_or(0, |at| at + 1);
        &self.string[start..span.end as usize + after.find(['\n', '\r']).unwrap_or(after.len())]
    }

    pub fn replace(&mut self, span: Span, new: &str) {
        debug_assert!(
            self.string.get(span.range()).is_some(),
            "a span comes from positions in this text"
        );
        match Arc::get_mut(&mut self.string) {
            Some(string) => string.replace_range(span.range(), new),
            None => {
                let parts =
                    [&self.string[..span.start as usize], new, &self.string[span.end as usize..]];
                self.string = Arc::new(parts.concat());
            }
        }
        let lines = self.lines.get().map(|lines| lines.edited(&self.string, span, new.len()));
        self.lines = Arc::new(lines.map(OnceLock::from).unwrap_or_default());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_utf16_and_stay_right_after_an_edit() {
        let mut text = Text::new("a😀b\r\nc".to_string());
        assert_eq!(text.position(5), Position::new(0, 3));
        assert_eq!([2, 3, 99].map(|column| text.offset(Position::new(0, column))), [1, 5, 6]);
        text.replace(Span::new(1, 5), "\n");
        assert_eq!(text.position(text.whole().end), Position::new(2, 1));
    }
}
