//! Drawing in a terminal.

use super::Picture;
use super::scene::{Mark, Measure, Placed, Scene};
use std::iter::repeat_n;
use unicode_width::UnicodeWidthStr;

pub const CELLS: Measure =
    Measure { width: |text, _| text.width(), space: 2, shortest_bar: 2, line: None };

/// The picture in lines that each end with a line feed.
pub fn text(picture: &Picture) -> String {
    let scene = Scene::of(picture, &CELLS);
    let mut out = String::new();
    for row in &scene.rows {
        let mut column = 0;
        let mut gaps = scene.gaps.iter().peekable();
        let mut write = |x: usize, text: &str, width: usize| {
            out.extend(repeat_n(' ', x.saturating_sub(column)));
            out.push_str(text);
            // Without this mark, neighbouring right-to-left words would swap columns.
            if text.contains(is_right_to_left) {
                out.push('\u{200e}');
            }
            column = x + width;
        };
        for Placed { x, mark, .. } in row {
            while let Some(&gap) = gaps.next_if(|gap| *gap < x) {
                write(gap, "|", 1);
            }
            match mark {
                Mark::Label(label) => write(*x, &label.text, label.width),
                Mark::Bar(length) => write(*x, &"-".repeat(*length), *length),
            }
        }
        for &gap in gaps {
            write(gap, "|", 1);
        }
        out.push('\n');
    }
    out
}

fn is_right_to_left(c: char) -> bool {
    matches!(c, '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}')
}
