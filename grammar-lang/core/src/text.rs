//! How words are compared and written.

use regex_syntax::hir::{Class, Hir, HirKind};
use std::borrow::Cow;
use std::sync::LazyLock;
use unicode_normalization::{
    IsNormalized, UnicodeNormalization, char::is_combining_mark, is_nfc_quick,
};

/// `text` in NFC.
pub fn nfc(text: &str) -> Cow<'_, str> {
    // NFC changes no text below U+0300, and in UTF-8 that is every byte below 0xCC.
    if text.bytes().all(|byte| byte < 0xcc) || is_nfc_quick(text.chars()) == IsNormalized::Yes {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.nfc().collect())
    }
}

/// `text` in NFD, as macOS may spell the name of a file.
pub fn nfd(text: &str) -> String {
    text.nfd().collect()
}

/// Whether `c` parts the pieces of a sentence, or of a word.
pub fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')
}

/// A word as the lexicon stores it: in NFC, with one space between its pieces.
pub fn normal_word(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| byte.is_ascii_graphic()) {
        Cow::Borrowed(text)
    } else if text.contains(is_space) {
        let spaced = nfc(text)
            .split(is_space)
            .filter(|piece| !piece.is_empty())
            .collect::<Vec<_>>()
            .join(" ");
        // A word of nothing but zero-width spaces is useless, but it is not empty.
        if spaced.is_empty() { text.trim().into() } else { spaced.into() }
    } else {
        nfc(text)
    }
}

/// Whether `c` is a letter or digit, or part of one.
pub fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || is_combining_mark(c) || matches!(c, '\u{200c}' | '\u{200d}')
}

/// Whether `c` shows as nothing, and comes along when text is copied or files are joined.
pub fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}')
}

/// Whether `c` ends a sentence in some script.
pub fn is_stop(c: char) -> bool {
    static STOPS: LazyLock<Vec<(char, char)>> =
        LazyLock::new(|| class(r"[\p{Sentence_Terminal}…།]"));
    STOPS.iter().any(|&(first, last)| (first..=last).contains(&c))
}

/// Whether `c` is a quotation mark in some script, or opens a Spanish question or exclamation.
pub fn is_quote(c: char) -> bool {
    static QUOTES: LazyLock<Vec<(char, char)>> = LazyLock::new(|| class(r"[\p{Quotation_Mark}¿¡]"));
    QUOTES.iter().any(|&(first, last)| (first..=last).contains(&c))
}

/// The ranges of a character class, from Unicode's tables.
fn class(pattern: &str) -> Vec<(char, char)> {
    match regex_syntax::parse(pattern).map(Hir::into_kind) {
        Ok(HirKind::Class(Class::Unicode(class))) => {
            class.iter().map(|range| (range.start(), range.end())).collect()
        }
        _ => unreachable!("the pattern is a class"),
    }
}

/// The character that one pasted from a paper or a word processor stands for.
pub fn look_alike(c: char) -> Option<char> {
    Some(match c {
        '“' | '”' | '„' | '‟' | '«' | '»' | '＂' | '″' | '‘' | '’' => '"',
        '∕' | '⁄' | '／' | '⧸' | '╱' | '⟋' => '/',
        // Japanese and Korean fonts draw the backslash as their currency's sign.
        '∖' | '＼' | '⧵' | '⧹' | '╲' | '﹨' | '⟍' | '¥' | '₩' => '\\',
        '∗' | '×' | '•' | '·' | '＊' | '∙' => '*',
        '：' | '∶' => ':',
        '，' | '、' => ',',
        '｜' | '∣' | '│' => '|',
        '（' => '(',
        '）' => ')',
        _ => return None,
    })
}

/// `c`, unless it would steer a terminal, break a table or be illegal in XML.
pub fn printable(c: char) -> char {
    match c {
        _ if c.is_control() && c.is_whitespace() => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => {
            char::REPLACEMENT_CHARACTER
        }
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}

/// The first `most` characters of `text`, and `…` if there are more.
pub fn shortened(text: &str, most: usize) -> String {
    text.char_indices()
        .nth(most)
        .map_or_else(|| text.into(), |(end, _)| format!("{}…", &text[..end]))
}

/// `text` as it is written between double quotes.
pub fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"")
}

/// `text` in double quotes, as the language writes it.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", escaped(text))
}

/// `word` as an entry writes it: bare where that reads back the same.
pub fn spelled(word: &str) -> Cow<'_, str> {
    let plain = |c: char| c.is_ascii_alphanumeric() || (c.is_alphabetic() && c < '\u{2000}');
    let bare =
        word.starts_with(plain) && word.chars().all(|c| plain(c) || matches!(c, '\'' | '-' | '_'));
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
