//! Choosing among the lexicons of a script.

use super::super::Notes;
use super::super::python::{Lexicon, Script};
use cgc_core::internal::text::listed;
use rustc_hash::FxHashMap;

/// The lexicons that an error lists.
const LISTED: usize = 10;

/// The place, from 0, of the lexicon in `text` that `wanted` names: by a variable that holds it, or by
/// its number from 1.
pub fn choose_lexicon(text: &str, wanted: &str) -> Result<usize, String> {
    let lexicons = Script::read(text).lexicons;
    let is_meant = |&at: &usize| {
        wanted.parse() == Ok(at + 1) || lexicons[at].names.iter().any(|name| name == wanted)
    };
    let meant: Vec<usize> = (0..lexicons.len()).filter(is_meant).collect();
    let (fault, offered) = match meant[..] {
        [only] => return Ok(only),
        [] => ("no lexicon is", (0..lexicons.len()).collect()),
        _ => ("several lexicons are", meant),
    };
    let labels = labels(&lexicons);
    let offer = |&at: &usize| format!("`{}` (line {})", labels[at], lexicons[at].line());
    let offers: Vec<String> = offered.iter().take(LISTED).map(offer).collect();
    Err(format!("{fault} called `{wanted}`; choose {}", listed(&offers, "or")))
}

/// What chooses each lexicon: a name that no other has, or else its number.
fn labels(lexicons: &[Lexicon]) -> Vec<String> {
    let mut uses = FxHashMap::<&str, usize>::default();
    for name in lexicons.iter().flat_map(|lexicon| &lexicon.names) {
        *uses.entry(name).or_default() += 1;
    }
    let label = |(at, lexicon): (usize, &Lexicon)| {
        let own = lexicon.names.iter().find(|name| uses[name.as_str()] == 1);
        own.cloned().unwrap_or_else(|| (at + 1).to_string())
    };
    lexicons.iter().enumerate().map(label).collect()
}

/// The lexicon at `place`. Without one it is the first, and the others are noted.
pub fn chosen<'a>(
    lexicons: &'a [Lexicon],
    place: Option<usize>,
    notes: &mut Notes,
) -> Option<&'a Lexicon> {
    if place.is_none() {
        for (other, label) in lexicons.iter().zip(labels(lexicons)).skip(1) {
            let cause =
                format!("another lexicon; `--lexicon {label}` imports it in place of the first");
            notes.left_out(other.line(), &cause);
        }
    }
    lexicons.get(place.unwrap_or(0))
}
