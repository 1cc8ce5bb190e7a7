//! Lines, which end in LF, CRLF or CR.

use crate::Span;

/// Where the line that holds `from` ends, and where the next one starts.
pub fn line_end(text: &str, from: usize) -> (usize, usize) {
    let bytes = text.as_bytes();
    match memchr::memchr2(b'\n', b'\r', &bytes[from..]) {
        Some(found) => (from + found, from + found + 1 + usize::from(bytes[from + found..].starts_with(b"\r\n"))),
        None => (text.len(), text.len()),
    }
}

/// Converts between offsets and lines, counted from 0. It keeps only a few marks and counts from
/// them, because building a table of every line would cost more than the rest of an edit.
pub struct LineIndex {
    /// The offset and number of one line start in every stretch of the text.
    marks: Vec<(usize, usize)>,
}

const STRETCH: usize = 2048;

fn breaks(bytes: &[u8]) -> usize {
    let lone = memchr::memchr_iter(b'\r', bytes).filter(|&at| bytes.get(at + 1) != Some(&b'\n')).count();
    memchr::memchr_iter(b'\n', bytes).count() + lone
}

impl LineIndex {
    pub fn new(text: &str) -> LineIndex {
        let mut marks = vec![(0, 0)];
        while let Some(&(offset, line)) = marks.last().filter(|(offset, _)| offset + STRETCH < text.len()) {
            let (end, next) = line_end(text, offset + STRETCH);
            if end == next {
                break;
            }
            marks.push((next, line + breaks(&text.as_bytes()[offset..next])));
        }
        LineIndex { marks }
    }

    /// The line of `offset`, and the text of that line before it.
    pub fn locate<'t>(&self, text: &'t str, offset: usize) -> (usize, &'t str) {
        let (from, line) = self.marks[self.marks.partition_point(|&(start, _)| start <= offset) - 1];
        let before = &text.as_bytes()[from..offset];
        let start = memchr::memrchr2(b'\n', b'\r', before).map_or(from, |at| from + at + 1);
        (line + breaks(before), &text[start..offset])
    }

    /// Line number `line` without its line end; past the last line, the end of the text.
    pub fn line(&self, text: &str, line: usize) -> Span {
        let (mut start, first) = self.marks[self.marks.partition_point(|&(_, number)| number <= line) - 1];
        for _ in first..line.min(first + text.len() + 1) {
            start = line_end(text, start).1;
        }
        Span::new(start, line_end(text, start).0)
    }
}
