//! Places in a text, and changes to it.

use std::ops::Range;

/// A range of bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    /// The empty span at `offset`.
    pub fn at(offset: u32) -> Span {
        Span { start: offset, end: offset }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn of(self, text: &str) -> &str {
        &text[self.range()]
    }

    /// This span in a text that has `by` more bytes before it. `by` may be a wrapped negative.
    pub fn shifted(self, by: u32) -> Span {
        Span { start: self.start.wrapping_add(by), end: self.end.wrapping_add(by) }
    }

    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    /// This span without its quotes or braces.
    pub fn inner(self) -> Span {
        Span { start: self.start + 1, end: self.end - 1 }
    }

    /// Whether a cursor at `offset` is in this span or at its end.
    pub fn touches(self, offset: u32) -> bool {
        (self.start..=self.end).contains(&offset)
    }

    pub fn contains(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn new(span: Span, text: impl Into<String>) -> Edit {
        Edit { span, text: text.into() }
    }
}

/// `text` after `edits`. Of two edits that overlap, the later one in the text is left out.
pub fn apply_edits(text: &str, mut edits: Vec<Edit>) -> String {
    edits.sort_by_key(|edit| edit.span);
    let (mut out, mut copied) = (String::with_capacity(text.len()), 0);
    for edit in edits {
        if let Some(before) = text.get(copied..edit.span.start as usize) {
            out.push_str(before);
            out.push_str(&edit.text);
            copied = edit.span.end as usize;
        }
    }
    out + &text[copied..]
}
