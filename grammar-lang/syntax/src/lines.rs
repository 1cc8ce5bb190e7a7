//! Lines, which end in LF, CRLF or CR.

use crate::Span;

/// Where the line that holds `from` ends, and where the next one starts.
pub fn line_end(text: &str, from: usize) -> (usize, usize) {
    let bytes = text.as_bytes();
    match memchr::memchr2(b'\n', b'\r', &bytes[from..]) {
        Some(found) => (
            from + found,
            from + found + 1 + usize::from(bytes[from + found..].starts_with(b"\r\n")),
        ),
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
    let lone =
        memchr::memchr_iter(b'\r', bytes).filter(|&at| bytes.get(at + 1) != Some(&b'\n')).count();
    memchr::memchr_iter(b'\n', bytes).count() + lone
}

/// Adds marks from the last one up to `until`.
fn mark(marks: &mut Vec<(usize, usize)>, text: &str, until: usize) {
    while let Some(&(offset, line)) = marks.last().filter(|(offset, _)| offset + STRETCH < until) {
        let (end, next) = line_end(text, offset + STRETCH);
        if end == next || next >= until {
            break;
        }
        marks.push((next, line + breaks(&text.as_bytes()[offset..next])));
    }
}

impl LineIndex {
    pub fn new(text: &str) -> LineIndex {
        let mut marks = vec![(0, 0)];
        mark(&mut marks, text, text.len());
        LineIndex { marks }
    }

    /// The index of `text`, which is the old one with `length` bytes in place of `replaced`.
    pub fn edited(&self, text: &str, replaced: Span, length: usize) -> LineIndex {
        let (start, end) = (replaced.start as usize, replaced.end as usize);
        // A mark that touches the edit may now be in the middle of a line end.
        let mut marks =
            self.marks[..self.marks.partition_point(|&(offset, _)| offset < start).max(1)].to_vec();
        let after = &self.marks[self.marks.partition_point(|&(offset, _)| offset <= end)..];
        let moved = |offset: usize| offset - end + start + length;
        mark(&mut marks, text, after.first().map_or(text.len(), |&(offset, _)| moved(offset)));
        if let (Some(&(from, line)), Some(&(to, old))) = (marks.last(), after.first()) {
            let new = line + breaks(&text.as_bytes()[from..moved(to)]);
            marks.extend(after.iter().map(|&(offset, line)| (moved(offset), line - old + new)));
        }
        LineIndex { marks }
    }

    /// The line of `offset`, and the text of that line before it.
    pub fn locate<'t>(&self, text: &'t str, offset: usize) -> (usize, &'t str) {
        let (from, line) =
            self.marks[self.marks.partition_point(|&(start, _)| start <= offset) - 1];
        let before = &text.as_bytes()[from..offset];
        let start = memchr::memrchr2(b'\n', b'\r', before).map_or(from, |at| from + at + 1);
        (line + breaks(before), &text[start..offset])
    }

    /// Line number `line` without its line end; past the last line, the end of the text.
    pub fn line(&self, text: &str, line: usize) -> Span {
        let (mut start, first) =
            self.marks[self.marks.partition_point(|&(_, number)| number <= line) - 1];
        for _ in first..line.min(first + text.len() + 1) {
            start = line_end(text, start).1;
        }
        Span::new(start, line_end(text, start).0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edited_index_agrees_with_a_new_one() {
        let mut random = fastrand::Rng::with_seed(1);
        let noise = |random: &mut fastrand::Rng, length| -> String {
            (0..length).map(|_| ['a', 'b', '\r', '\n'][random.usize(..4)]).collect()
        };
        let mut text = noise(&mut random, 10 * STRETCH);
        let mut index = LineIndex::new(&text);
        for round in 0..2_000 {
            // Edits next to a mark are the ones that can go wrong.
            let near = index.marks[random.usize(..index.marks.len())].0;
            let most = if round % 20 == 0 { 2 * STRETCH } else { 3 };
            let start = near.saturating_sub(random.usize(..3));
            let (replaced, length) = (
                Span::new(start, text.len().min(start + random.usize(..most))),
                random.usize(..most),
            );
            text.replace_range(replaced.range(), &noise(&mut random, length));
            index = index.edited(&text, replaced, length);
            let fresh = LineIndex::new(&text);
            for &(offset, line) in &index.marks {
                assert_eq!(fresh.line(&text, line).start as usize, offset, "round {round}");
            }
        }
    }
}
