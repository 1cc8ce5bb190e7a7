//! A picture as labels and bars in rows, ready to be drawn.

use super::{Picture, printable, transitions, tree};
use cgc_core::internal::Calculus;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Word,
    Category,
    Meaning,
    Rule,
    Heading,
}

/// The sizes of a medium, in its own unit.
pub struct Measure {
    pub width: fn(&str, Role) -> usize,
    /// Between neighbouring constituents.
    pub space: usize,
    /// The least that shows of a bar beside its rule's name.
    pub shortest_bar: usize,
    /// If categories and meanings may take several lines: the width that a line may always have.
    pub line: Option<usize>,
}

pub struct Label {
    /// With a line feed between its lines.
    pub text: String,
    pub role: Role,
    pub width: usize,
    /// Whether the label belongs in the middle of its width, should that be an estimate.
    pub centred: bool,
}

impl Measure {
    pub fn label(&self, text: &str, role: Role) -> Label {
        self.label_in(text, role, 0)
    }

    /// A label that has `room` at no cost.
    pub fn label_in(&self, text: &str, role: Role, room: usize) -> Label {
        let mut text: String = text.chars().map(printable).collect();
        if let Some(line) = self.line.filter(|_| matches!(role, Role::Category | Role::Meaning)) {
            text = in_lines(&text, |text| (self.width)(text, role) <= line.max(room));
        }
        let width = text.lines().map(|line| (self.width)(line, role)).max().unwrap_or(0);
        Label { width, text, role, centred: role != Role::Rule }
    }
}

/// Breaks before a slash where that is enough, and else after a space too.
fn in_lines(text: &str, fits: impl Fn(&str) -> bool) -> String {
    let slashes = text.match_indices(['/', '\\']).map(|(at, _)| at);
    let ends = slashes.filter(|&at| text[..at].ends_with([']', ')'])).chain([text.len()]);
    let mut lines = Vec::new();
    let mut line = 0..0;
    for end in ends {
        let operand = &text[line.end..end];
        for (number, part) in operand.split_inclusive(' ').enumerate() {
            // An operand that does not fit whole starts a line.
            let wanted = if number == 0 { end } else { line.end + part.len() };
            if !line.is_empty() && !fits(text[line.start..wanted].trim_end()) {
                lines.push(text[line.clone()].trim_end());
                line.start = line.end;
            }
            line.end += part.len();
        }
    }
    lines.push(&text[line]);
    lines.join("\n")
}

pub enum Mark {
    Label(Label),
    /// A horizontal line of this length.
    Bar(usize),
}

pub struct Placed {
    /// Where it starts.
    pub x: usize,
    pub mark: Mark,
    /// The step that it shows. Steps count from 0 through all pieces, each before its premises.
    pub step: Option<usize>,
}

#[derive(Default)]
pub struct Scene {
    /// From the top. Each holds its marks from the left.
    pub rows: Vec<Vec<Placed>>,
    /// Where upright lines part the pieces of a failing sentence.
    pub gaps: Vec<usize>,
    pub width: usize,
}

impl Scene {
    pub fn of(picture: &Picture, measure: &Measure) -> Scene {
        let mut scene = match picture.layout() {
            Calculus::Axiomatic => transitions::scene(picture.pieces, measure),
            Calculus::Lambek => tree::scene(picture.pieces, tree::Style::Deduction, measure),
            _ => tree::scene(picture.pieces, tree::Style::Underlines, measure),
        };
        scene.rows.retain(|row| !row.is_empty());
        for row in &mut scene.rows {
            row.sort_by_key(|placed| placed.x);
        }
        scene
    }

    pub fn put(&mut self, row: usize, x: usize, mark: Mark, step: Option<usize>) {
        let width = match &mark {
            Mark::Label(label) if label.text.is_empty() => return,
            Mark::Label(label) => label.width,
            Mark::Bar(length) => *length,
        };
        if self.rows.len() <= row {
            self.rows.resize_with(row + 1, Vec::new);
        }
        self.width = self.width.max(x + width);
        self.rows[row].push(Placed { x, mark, step });
    }
}
