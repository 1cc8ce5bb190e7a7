//! The other ways in which a lexicon may spell what someone has typed.

use super::punctuation::{lowered, visible};
use cgc_core::internal::text::{is_letter, nfc};

pub const APOSTROPHES: [char; 6] = ['\'', '’', 'ʼ', '‘', '´', '′'];
pub const HYPHENS: [char; 5] = ['-', '\u{2010}', '\u{2011}', '–', '−'];
const QUOTES: [char; 6] = ['"', '“', '”', '„', '«', '»'];

/// Which capitals may be the sentence's and not the word's.
#[derive(Clone, Copy)]
pub struct Capitals {
    /// The word opens the sentence.
    pub first: bool,
    /// A word in capitals throughout may be any word.
    pub all: bool,
}

/// Turkish and Azeri pair `İ` with `i`, and `I` with `ı`.
fn dotted(text: &str) -> String {
    text.replace('İ', "i").replace('I', "ı")
}

/// `word` without its initial capital, in each way that languages have. None if it has no capital.
pub fn uncapitalised(word: &str) -> Vec<String> {
    let Some(first) = word.chars().next() else { return Vec::new() };
    let (initial, rest) = word.split_at(first.len_utf8());
    let mut words = vec![nfc(&lowered(word)).into_owned(), format!("{}{rest}", dotted(initial))];
    // Dutch capitalises both letters of `ij`.
    words.extend(word.strip_prefix("IJ").map(|rest| format!("ij{rest}")));
    words.retain(|lower| lower != word);
    words.dedup();
    words
}

/// `word`, which is in capitals, in lower case and as a name.
fn unshouted(word: &str) -> Vec<String> {
    let mut words = Vec::new();
    for lower in [
        |text: &str| text.to_lowercase(),
        |text: &str| dotted(text).to_lowercase(),
        |text: &str| text.to_lowercase().replace("ss", "ß"),
    ] {
        let capitalised = |text: &str| {
            let initial = text.chars().next().map_or(0, char::len_utf8);
            format!("{}{}", &text[..initial], lower(&text[initial..]))
        };
        let each_part = word.split_inclusive(|c| !is_letter(c)).map(capitalised).collect();
        let last_part = match word.rfind(APOSTROPHES).map(|at| word.split_at(at)) {
            Some((clitic, rest)) => {
                lower(clitic)
                    + &rest.split_inclusive(APOSTROPHES).map(capitalised).collect::<String>()
            }
            None => lower(word),
        };
        words.extend([lower(word), capitalised(word), each_part, last_part]);
    }
    words
}

/// Every spelling of `typed`, the nearest first.
pub fn of(typed: &str, capitals: Capitals) -> Vec<String> {
    let typed = visible(typed);
    let mut words = vec![typed.clone()];
    if capitals.first {
        words.extend(uncapitalised(&typed));
    }
    if capitals.all && typed.contains(char::is_uppercase) && !typed.contains(char::is_lowercase) {
        words.extend(unshouted(&typed));
    }
    for alike in
        [&APOSTROPHES[..], &HYPHENS, &QUOTES].into_iter().filter(|alike| typed.contains(*alike))
    {
        let with = |mark: &char| {
            words.iter().map(|word| word.replace(alike, &mark.to_string())).collect::<Vec<_>>()
        };
        let more: Vec<String> = alike.iter().flat_map(with).collect();
        words.extend(more);
    }
    let mut seen = rustc_hash::FxHashSet::default();
    words.retain(|word| !word.is_empty() && seen.insert(word.clone()));
    words
}
