//! A derivation as text that is narrow enough for a hover.
//!
//! Editors wrap long lines, and a wrapped proof cannot be read. So one that is too wide becomes an
//! outline, which grows downwards: each step, and under it, indented, what it combines.
//!
//! ```text
//! s  (<)
//!   John : np
//!   np\s  (>)
//!     saw : (np\s)/np
//!     Mary : np
//! ```

use cgc_core::internal::text::printable;
use cgc_engine::internal::Derivation;
use cgc_render::Picture;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// VS Code wraps a hover at about 88 columns.
const COLUMNS: usize = 80;
/// An outline that is deeper or longer is left to the panel.
const DEEPEST: usize = 28;
const MOST_LINES: usize = 250;

/// Nothing if there is nothing to draw, or too much.
pub fn sketch(picture: &Picture) -> Option<String> {
    let drawn = cgc_render::text(picture);
    let fits = drawn.lines().all(|line| line.width() <= COLUMNS);
    let text = if fits { drawn } else { outline(picture.pieces)? };
    (1..=MOST_LINES).contains(&text.lines().count()).then_some(text)
}

fn outline(pieces: &[Derivation]) -> Option<String> {
    let mut out = String::new();
    let mut stack: Vec<(usize, &Derivation)> =
        pieces.iter().rev().map(|piece| (0, piece)).collect();
    while let Some((depth, step)) = stack.pop() {
        if depth > DEEPEST {
            return None;
        }
        let indent = "  ".repeat(depth);
        let category = if step.category.is_empty() { "?" } else { &step.category };
        let (label, rule) = match &step.word {
            Some(word) if step.children.is_empty() => {
                (format!("{word} : {category}"), String::new())
            }
            _ => (category.into(), format!("  ({})", step.rule)),
        };
        let room = COLUMNS.saturating_sub(indent.len() + rule.width());
        let label: String = label.chars().map(printable).collect();
        out += &format!("{indent}{}{rule}\n", clipped(&label, room));
        stack.extend(step.children.iter().rev().map(|child| (depth + 1, child)));
    }
    Some(out)
}

/// `text` in at most `columns`, with an ellipsis for what is cut off.
fn clipped(text: &str, columns: usize) -> String {
    if text.width() <= columns {
        return text.into();
    }
    let mut used = 0;
    let kept = text.chars().take_while(|c| {
        used += c.width().unwrap_or(1);
        used < columns
    });
    kept.chain(['…']).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_letters_are_clipped_by_their_columns() {
        assert_eq!(clipped("猫猫猫", 6), "猫猫猫");
        assert_eq!(clipped("猫猫猫", 5), "猫猫…");
    }
}
