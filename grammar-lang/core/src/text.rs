//! How words are compared and written.

use std::borrow::Cow;
use unicode_normalization::{IsNormalized, UnicodeNormalization, char::is_combining_mark, is_nfc_quick};

/// `text` in NFC.
pub fn nfc(text: &str) -> Cow<'_, str> {
    // Nothing below U+0300 combines or decomposes, and in UTF-8 that is every byte below 0xCC.
    if text.bytes().all(|byte| byte < 0xcc) || is_nfc_quick(text.chars()) == IsNormalized::Yes {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.nfc().collect())
    }
}

/// A word as the lexicon stores it: in NFC, with one space between its pieces.
pub fn normal_word(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| byte.is_ascii_graphic()) {
        Cow::Borrowed(text)
    } else if text.contains(char::is_whitespace) {
        Cow::Owned(nfc(text).split_whitespace().collect::<Vec<_>>().join(" "))
    } else {
        nfc(text)
    }
}

/// Whether `c` is a letter or digit, or part of one.
pub fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || is_combining_mark(c) || matches!(c, '\u{200c}' | '\u{200d}')
}

/// `text` in double quotes, as the language writes it.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// `word` as an entry writes it: bare where that reads back the same.
pub fn spelled(word: &str) -> Cow<'_, str> {
    let plain = |c: char| c.is_ascii_alphanumeric() || (c.is_alphabetic() && c < '\u{2000}');
    let bare = word.starts_with(plain) && word.chars().all(|c| plain(c) || matches!(c, '\'' | '-' | '_'));
    if bare { Cow::Borrowed(word) } else { Cow::Owned(quoted(word)) }
}

/// `count` and `noun`, in the plural where it needs one.
pub fn counted(count: impl ToString, noun: &str) -> String {
    let count = count.to_string();
    match noun.strip_suffix('y') {
        _ if count == "1" => format!("1 {noun}"),
        Some(stem) => format!("{count} {stem}ies"),
        None => format!("{count} {noun}s"),
    }
}

/// `items` as running text: "a, b and c".
pub fn listed(items: &[String], conjunction: &str) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [rest @ .., last] => format!("{} {conjunction} {last}", rest.join(", ")),
    }
}
