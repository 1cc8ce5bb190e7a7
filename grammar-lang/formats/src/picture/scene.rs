//! A picture as labels and bars in rows, ready to be drawn.

use super::{Picture, printable, transitions, tree};
use cgc_core::Calculus;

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
}

pub struct Label {
    pub text: String,
    pub role: Role,
    pub width: usize,
    /// Whether the label belongs in the middle of its width, should that be an estimate.
    pub centred: bool,
}

impl Measure {
    pub fn label(&self, text: &str, role: Role) -> Label {
        let text: String = text.chars().map(printable).collect();
        Label { width: (self.width)(&text, role), text, role, centred: role != Role::Rule }
    }
}

pub enum Mark {
    Label(Label),
    /// A horizontal line of this length.
    Bar(usize),
}

#[derive(Default)]
pub struct Scene {
    /// From the top. Each holds its marks from the left, with where they start.
    pub rows: Vec<Vec<(usize, Mark)>>,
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
        scene.rows.iter_mut().for_each(|row| row.sort_by_key(|(x, _)| *x));
        scene
    }

    pub fn put(&mut self, row: usize, x: usize, mark: Mark) {
        let width = match &mark {
            Mark::Label(label) if label.text.is_empty() => return,
            Mark::Label(label) => label.width,
            Mark::Bar(length) => *length,
        };
        if self.rows.len() <= row {
            self.rows.resize_with(row + 1, Vec::new);
        }
        self.width = self.width.max(x + width);
        self.rows[row].push((x, mark));
    }
}
