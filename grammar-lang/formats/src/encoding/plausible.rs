//! Whether text that was decoded by a guess reads as writing.
//!
//! The detector knows the Windows and ISO pages only, and answers with one of them whatever it is given.
//! Text from a Mac or DOS page then comes out with signs in the middle of its words.

use std::ops::Range;

/// So many accented Latin letters in a row are another alphabet, misread.
const LONGEST_ACCENTED_RUN: usize = 3;

fn is_accented_latin(c: char) -> bool {
    c.is_alphabetic() && ('\u{c0}'..'\u{250}').contains(&c)
}

fn is_odd(before: char, c: char, after: char, run: usize) -> bool {
    // Quotation marks, slashes and products are pasted between names on purpose.
    let joins = "’‘´·•×–—…\u{ad}".contains(c) || c.is_whitespace();
    match c {
        _ if c.is_alphabetic() => run > LONGEST_ACCENTED_RUN || (c.is_uppercase() && before.is_lowercase()),
        '‚' | '„' | '‹' | '¡' | '¿' => before.is_alphabetic(),
        'ˆ' | '˜' | '¨' | '¸' | '¯' | '¤' | '‰' | '‡' => before.is_alphabetic() || after.is_alphabetic(),
        _ => !joins && before.is_alphabetic() && after.is_alphabetic(),
    }
}

fn word_around(text: &str, at: usize) -> Range<usize> {
    let parts = |c: char| c.is_ascii() && !c.is_ascii_alphanumeric();
    text[..at].rfind(parts).map_or(0, |found| found + 1)..text[at..].find(parts).map_or(text.len(), |found| at + found)
}

fn shown(text: &str, at: usize) -> String {
    text[word_around(text, at)].chars().take(30).map(|c| if c.is_control() { '?' } else { c }).collect()
}

/// The first word that is not ASCII, by which a reader can judge the guess.
pub fn sample(text: &str) -> Option<String> {
    text.find(|c: char| !c.is_ascii()).map(|at| shown(text, at))
}

/// A word that shows `text` to be garbled, if enough of it is.
pub fn garbled(text: &str) -> Option<String> {
    let (mut odd, mut last, mut first) = (0, 0, None);
    let (mut before, mut run, mut words) = (' ', 0, 0);
    let mut chars = text.char_indices().peekable();
    while let Some((at, c)) = chars.next() {
        run = if is_accented_latin(c) { run + 1 } else { 0 };
        if !c.is_ascii() {
            if c.is_control() {
                return Some(shown(text, at));
            }
            // Counting by stretches keeps one long word from outweighing many short ones.
            words += usize::from(before.is_ascii());
            if is_odd(before, c, chars.peek().map_or(' ', |next| next.1), run) && last < words {
                (odd, last) = (odd + 1, words);
                first.get_or_insert(at);
            }
        }
        before = c;
    }
    first.filter(|_| 4 * odd > words).map(|at| shown(text, at))
}
