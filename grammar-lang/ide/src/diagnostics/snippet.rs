//! Drawing one diagnostic in its source. Lexicon lines can be thousands of characters long, so the
//! drawing is made from an excerpt: the marked lines, each cut down to the marks and what is near them.

use crate::plain::tame;
use cgc_compiler::internal::{Analysis, Diagnostic, Place, Severity};
use cgc_syntax::Span;
use codespan_reporting::diagnostic::{self as drawn, Label};
use codespan_reporting::files::{Error, Files, Location};
use codespan_reporting::term::{self, termcolor::Buffer};
use std::collections::BTreeMap;
use std::ops::Range;

/// Bytes kept on each side of a mark, and the most that are kept of one mark.
const NEAR: u32 = 48;
const LONGEST: u32 = 160;
/// The most related places that are marked.
const MOST_RELATED: usize = 30;

#[derive(Default)]
struct Excerpt {
    name: String,
    text: String,
    /// The start of each line of `text`, and its number in the file.
    lines: Vec<(usize, usize)>,
    /// Where each mark starts in `text`, and its column in the file.
    columns: BTreeMap<usize, usize>,
}

impl Excerpt {
    /// Adds one line of the file, and gives the range of each of `marks` in the excerpt.
    fn add_line(
        &mut self,
        source: &str,
        number: usize,
        line: Span,
        marks: &[Span],
    ) -> Vec<Range<usize>> {
        // Two empty lines make the renderer draw a break and not the lines between.
        if self.lines.last().is_some_and(|&(_, last)| last + 1 < number) {
            for _ in 0..2 {
                self.lines.push((self.text.len(), number));
                self.text.push('\n');
            }
        }
        self.lines.push((self.text.len(), number));
        let shown = |at: u32| {
            let near = |edge: u32, reach: u32| at + reach >= edge && at < edge + reach;
            line.end - line.start <= LONGEST
                || at < line.start + NEAR / 2
                || marks.iter().any(|m| {
                    near(m.start, NEAR)
                        || near(m.end, NEAR)
                        || (m.end - m.start <= LONGEST && m.touches(at))
                })
        };
        let mut moved = BTreeMap::new();
        let mut skipping = false;
        for (at, c) in line.of(source).char_indices().map(|(at, c)| (line.start + at as u32, c)) {
            if shown(at) {
                moved.insert(at, self.text.len());
                self.text.push_str(&if c == '\t' {
                    "\t".into()
                } else {
                    tame(c.encode_utf8(&mut [0; 4])).into_owned()
                });
            } else if !skipping {
                self.text.push('…');
            }
            skipping = !shown(at);
        }
        let end = self.text.len();
        self.text.push('\n');
        let place = |at: u32| moved.get(&at).copied().unwrap_or(end);
        marks.iter().map(|mark| place(mark.start)..place(mark.end)).collect()
    }
}

struct Excerpts(BTreeMap<usize, Excerpt>);

impl<'a> Files<'a> for Excerpts {
    type FileId = usize;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, file: usize) -> Result<&'a str, Error> {
        Ok(&self.0[&file].name)
    }

    fn source(&'a self, file: usize) -> Result<&'a str, Error> {
        Ok(&self.0[&file].text)
    }

    fn line_index(&'a self, file: usize, byte: usize) -> Result<usize, Error> {
        Ok(self.0[&file].lines.partition_point(|&(start, _)| start <= byte) - 1)
    }

    fn line_number(&'a self, file: usize, line: usize) -> Result<usize, Error> {
        Ok(self.0[&file].lines.get(line).map_or(0, |&(_, number)| number))
    }

    fn location(&'a self, file: usize, byte: usize) -> Result<Location, Error> {
        let column_number = self.0[&file].columns.get(&byte).copied().unwrap_or(1);
        Ok(Location {
            line_number: self.line_number(file, self.line_index(file, byte)?)?,
            column_number,
        })
    }

    fn line_range(&'a self, file: usize, line: usize) -> Result<Range<usize>, Error> {
        let Excerpt { lines, text, .. } = &self.0[&file];
        let start = |line: usize| lines.get(line).map_or(text.len(), |&(start, _)| start);
        Ok(start(line)..start(line + 1))
    }
}

/// `out` is empty, and decides whether there are colours.
pub fn draw(analysis: &Analysis, diagnostic: &Diagnostic, mut out: Buffer) -> String {
    let related = diagnostic.related.iter().take(MOST_RELATED);
    let marks = std::iter::once((diagnostic.place, &diagnostic.label))
        .chain(related.map(|(place, label)| (*place, label)));
    let mut by_line: BTreeMap<_, Vec<(usize, Place, &String)>> = BTreeMap::new();
    for (rank, (place, label)) in marks.enumerate() {
        let (line, _) = analysis.files[place.file].position(place.span.start);
        by_line.entry((place.file, line)).or_default().push((rank, place, label));
    }
    let mut excerpts = Excerpts(BTreeMap::new());
    let mut labels = Vec::new();
    for ((file, number), marks) in by_line {
        let source = &analysis.files[file];
        let line = source.line(number);
        let excerpt = excerpts.0.entry(file).or_insert_with(|| Excerpt {
            name: tame(&source.path.to_string_lossy()).into(),
            ..Excerpt::default()
        });
        let spans: Vec<Span> = marks
            .iter()
            .map(|(_, place, _)| Span { end: place.span.end.min(line.end), ..place.span })
            .collect();
        for ((rank, place, text), range) in
            marks.into_iter().zip(excerpt.add_line(source.text(), number, line, &spans))
        {
            excerpt.columns.insert(range.start, source.position(place.span.start).1);
            let label =
                if rank == 0 { Label::primary(file, range) } else { Label::secondary(file, range) };
            labels.push((rank, label.with_message(tame(text))));
        }
    }
    labels.sort_by_key(|(rank, _)| *rank);
    let severity = match diagnostic.severity {
        Severity::Error => drawn::Severity::Error,
        Severity::Warning => drawn::Severity::Warning,
        Severity::Hint => drawn::Severity::Help,
    };
    let drawing = drawn::Diagnostic::new(severity)
        .with_code(diagnostic.code.name())
        .with_message(tame(&diagnostic.message))
        .with_labels(labels.into_iter().map(|(_, label)| label).collect())
        .with_notes(diagnostic.notes.iter().map(|note| tame(note).into()).collect());

    // Writing to a buffer cannot fail, and the excerpt holds every range.
    let _ = term::emit_to_write_style(&mut out, &term::Config::default(), &excerpts, &drawing);
    let text = String::from_utf8_lossy(out.as_slice());
    // The renderer has no word for a hint.
    if diagnostic.severity == Severity::Hint {
        text.replacen("help[", "hint[", 1)
    } else {
        text.into()
    }
}
