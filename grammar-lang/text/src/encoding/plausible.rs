//! Whether text that was decoded by a guess reads as writing.
//!
//! The detector knows the Windows and ISO pages only, and answers with one of them whatever it is given.
//! Mac and DOS pages keep their accented letters where those have signs, which then turn up inside words.

use encoding_rs::{Encoding, WINDOWS_1252};

/// A Western word of more letters than this, all accented, is another alphabet misread.
const ALL_ACCENTED: usize = 3;

fn is_misplaced(before: char, sign: char, after: char) -> bool {
    match sign {
        'Š' | 'Œ' | 'Ž' | 'Ÿ' => before.is_ascii_lowercase(),
        '‚' | '„' | '‹' | 'ˆ' | '˜' | '‰' => before.is_ascii_alphabetic(),
        '“' | '”' | '›' | '†' | '‡' | 'ƒ' | '¡' | '¢' | '£' | '¤' => {
            before.is_ascii_alphabetic() && after.is_ascii_alphabetic()
        }
        _ => false,
    }
}

/// The stretches between spaces and ASCII punctuation that are not ASCII.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty() && !word.is_ascii())
}

fn shown(word: &str) -> String {
    word.chars().take(30).map(|c| if c.is_control() { '?' } else { c }).collect()
}

/// A word by which a reader can judge the guess.
pub fn sample(text: &str) -> Option<String> {
    words(text).next().map(shown)
}

/// A word that shows `text` to be garbled, if a control character or a good share of the words do.
pub fn garbled(text: &str, page: &'static Encoding) -> Option<String> {
    let is_odd = |word: &&str| {
        let chars: Vec<char> = word.chars().chain([' ']).collect();
        let is_alien =
            chars.len() > ALL_ACCENTED + 1 && word.chars().all(|c| c >= 'À' && c.is_alphabetic());
        (is_alien && page == WINDOWS_1252)
            || chars.windows(3).any(|near| is_misplaced(near[0], near[1], near[2]))
    };
    let has_many = 4 * words(text).filter(is_odd).count() > words(text).count();
    words(text)
        .find(|word| word.contains(char::is_control) || (has_many && is_odd(word)))
        .map(shown)
}
