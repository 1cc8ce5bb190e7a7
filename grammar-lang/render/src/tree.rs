//! Laying out a derivation as a tree with its words at the top.

use super::scene::{Label, Mark, Measure, Role, Scene};
use super::{category, hypothesis, is_gap, rule_label};
use cgc_engine::internal::Derivation;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// The words stand in one row, and each step underlines all that it covers.
    Underlines,
    /// Premises stand directly on their conclusion.
    Deduction,
}

/// A step with the room that it and all above it need.
struct Block {
    number: usize,
    word: Option<Label>,
    /// None where no bar is drawn.
    rule: Option<Label>,
    category: Label,
    meaning: Option<Label>,
    children: Vec<Block>,
    /// The width of the step's own labels, and of its children side by side.
    own: usize,
    inner: usize,
    width: usize,
    height: usize,
}

/// A bar, a category and a meaning. Rows that stay empty are dropped later.
const ROWS_PER_LEVEL: usize = 3;

pub fn scene(pieces: &[Derivation], style: Style, measure: &Measure) -> Scene {
    let mut layout = Layout { style, measure, scene: Scene::default(), steps: 0 };
    let blocks: Vec<Block> = pieces.iter().map(|piece| layout.block(piece)).collect();
    let mut x = 0;
    for (at, block) in blocks.into_iter().enumerate() {
        if at > 0 {
            layout.scene.gaps.push(x + measure.space);
            x += 2 * measure.space + 1;
        }
        let room = x..x + block.width;
        let level = block.height;
        x = room.end;
        layout.place(block, room, level);
    }
    layout.scene
}

struct Layout<'a> {
    style: Style,
    measure: &'a Measure,
    scene: Scene,
    /// How many have been numbered.
    steps: usize,
}

impl Layout<'_> {
    fn block(&mut self, step: &Derivation) -> Block {
        let measure = self.measure;
        let number = self.steps;
        self.steps += 1;
        let children: Vec<Block> = step.children.iter().map(|child| self.block(child)).collect();
        let inner = children.iter().map(|child| child.width + measure.space).sum::<usize>();
        let inner = inner.saturating_sub(measure.space);
        let word = step.word.as_ref().map(|word| measure.label(word, Role::Word));
        let meaning =
            step.meaning.as_ref().map(|meaning| measure.label_in(meaning, Role::Meaning, inner));
        let (category, rule) = match hypothesis(step) {
            Some(number) => {
                (format!("[{}]{}", step.category, superscript(&number.to_string())), None)
            }
            None if is_gap(step) => (category(step).to_string(), None),
            None => (step.category.clone(), Some(rule_label(step))),
        };
        let category = measure.label_in(&category, Role::Category, inner);
        let rule = rule.map(|r| measure.label(&r, Role::Rule));
        let own = word
            .iter()
            .chain(&meaning)
            .fold(category.width, |widest, label| widest.max(label.width));
        let name = rule.as_ref().map_or(0, |rule| rule.width);
        let width = match self.style {
            Style::Underlines if name == 0 => own.max(inner),
            Style::Underlines => own.max(inner).max(name + measure.shortest_bar),
            Style::Deduction => own.max(inner) + name,
        };
        let height = children.iter().map(|child| child.height + 1).max().unwrap_or(0);
        Block { number, word, rule, category, meaning, children, own, inner, width, height }
    }

    /// Draws `block` in `room`, and returns where its conclusion stands.
    fn place(&mut self, block: Block, mut room: Range<usize>, level: usize) -> Range<usize> {
        let name = block.rule.as_ref().map_or(0, |rule| rule.width);
        let deduction = self.style == Style::Deduction;
        if deduction {
            room.end -= name;
        }
        let count = block.children.len();
        let spare = room.len() - block.inner;
        let mut x = room.start;
        let mut premises = None::<Range<usize>>;
        for (at, child) in block.children.into_iter().enumerate() {
            let width = child.width + spare * (at + 1) / count - spare * at / count;
            let child_level = if deduction { level - 1 } else { child.height };
            let conclusion = self.place(child, x..x + width, child_level);
            premises = Some(premises.map_or(conclusion.start, |all| all.start)..conclusion.end);
            x += width + self.measure.space;
        }
        let span = match premises {
            _ if !deduction => room,
            Some(premises) if premises.len() >= block.own => premises,
            narrow => {
                let around = narrow.unwrap_or(room.clone());
                let start = (around.start + around.end).saturating_sub(block.own) / 2;
                let start = start.clamp(room.start, room.end - block.own);
                start..start + block.own
            }
        };
        let centre = |width: usize| span.start + (span.len() - width) / 2;
        let row = level * ROWS_PER_LEVEL;
        let step = Some(block.number);
        if let Some(rule) = block.rule {
            let length = if deduction { span.len() } else { span.len() - name };
            self.scene.put(row + 1, span.start, Mark::Bar(length), step);
            self.scene.put(row + 1, span.start + length, Mark::Label(rule), step);
        }
        // A word that starts low in a deduction shares the last row of the level above.
        let word_row = if level > 0 && block.meaning.is_none() { row - 1 } else { row };
        for (row, label) in
            [(word_row, block.word), (row + 2, Some(block.category)), (row + 3, block.meaning)]
        {
            if let Some(label) = label {
                self.scene.put(row, centre(label.width), Mark::Label(label), step);
            }
        }
        centre(block.own)..centre(block.own) + block.own
    }
}

fn superscript(number: &str) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    number.chars().map(|c| c.to_digit(10).map_or(c, |digit| DIGITS[digit as usize])).collect()
}
