//! Taking out what a text has picked up on its way: from a terminal, a chat or a word processor.

use super::Notes;
use cgc_core::internal::text::{is_invisible, look_alike};
use cgc_text::encoding::{is_code_fence, numbered_lines, offset_in};
use std::borrow::Cow;

/// Every line keeps its number.
pub fn cleaned<'a>(text: &'a str, notes: &mut Notes) -> Cow<'a, str> {
    let text = visible(text, notes);
    let text = without_colours(&text, notes).map_or(text, Cow::Owned);
    without_fences(&text).map_or(text, Cow::Owned)
}

/// `text` without the characters that would make a word differ from how it looks.
fn visible<'a>(text: &'a str, notes: &mut Notes) -> Cow<'a, str> {
    // A zero-width space parts the pieces of a word, here as in sentences.
    let is_noise = |c: char| is_invisible(c) && c != '\u{200b}';
    let first = |wanted: &dyn Fn(char) -> bool| {
        let mut lines = numbered_lines(text).filter(|(_, line)| !line.is_ascii());
        lines.find_map(|(number, line)| Some((number, line.chars().find(|&c| wanted(c))?)))
    };
    if let Some((line, c)) =
        first(&|c| matches!(look_alike(c), Some('/' | '\\')) && !matches!(c, '¥' | '₩'))
    {
        notes.add(
            line,
            format!("`{c}` is a look-alike; in categories such signs are read as plain slashes"),
        );
    }
    if let Some((line, c)) = first(&|c| is_noise(c) && c != '\u{feff}') {
        notes.left_out(
            line,
            &format!("the invisible character U+{:04X} and its like, here and below", u32::from(c)),
        );
    }
    if text.is_ascii() { text.into() } else { text.replace(is_noise, "").into() }
}

/// `None` if there are none of the codes that `grep --color` leaves.
fn without_colours(text: &str, notes: &mut Notes) -> Option<String> {
    const OPENING: &str = "\x1b[";
    let (first, rest) = text.split_once(OPENING)?;
    let mut plain = first.to_string();
    for part in rest.split(OPENING) {
        let end = part.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
        match end.strip_prefix(['m', 'K']) {
            Some(after) => plain += after,
            None => plain.extend([OPENING, part]),
        }
    }
    let (line, _) = numbered_lines(text).find(|(_, line)| line.contains(OPENING))?;
    if plain.len() == text.len() {
        return None;
    }
    notes.left_out(line, "a terminal's colour codes, here and below");
    Some(plain)
}

/// `None` unless `text` is one block of Markdown.
fn without_fences(text: &str) -> Option<String> {
    let (first, rest) = text.trim().split_once(['\n', '\r'])?;
    let (_, last) = rest.rsplit_once(['\n', '\r'])?;
    let start = offset_in(text, first);
    let end = offset_in(text, last);
    (is_code_fence(first) && is_code_fence(last))
        .then(|| [&text[..start], &text[start + first.len()..end]].concat())
}
