//! Categories and counts in plain words.

use cgc_core::internal::category::{Atom, Cat, Mode, Node};
use cgc_core::internal::grammar::Signature;
use cgc_core::internal::notation::Printer;
use cgc_core::internal::text::{listed, shortened};
use cgc_core::internal::typelogical::Connective;

/// `name` with "a" or "an". Short names are read letter by letter.
pub(crate) fn article(name: &str) -> String {
    let letters: String =
        name.trim_start_matches(['(', '?']).chars().take_while(|c| c.is_alphabetic()).collect();
    let letters = letters.to_lowercase();
    let spelled_out = letters.len() <= 2 || !letters.contains(['a', 'e', 'i', 'o', 'u']);
    let vowels = if spelled_out { "aefhilmnorsx" } else { "aeiou" };
    format!("{} {name}", if letters.starts_with(|c| vowels.contains(c)) { "an" } else { "a" })
}

/// What `cat` does, to follow "this": "takes an np on its left and gives an s".
pub fn describe(printer: &Printer, cat: Cat) -> String {
    let named = |cat| article(&printer.print(cat));
    let mut takes: Vec<String> = Vec::new();
    let mut members = Vec::new();
    for f in printer.cats.spine(cat) {
        let what = if f.mode.is(Mode::STACK) { "any arguments".into() } else { named(f.arg) };
        members.push(if !f.mode.is(Mode::UNDIRECTED) {
            format!("{what} on its {}", f.side.name())
        } else if f.mode.is(Mode::STACK) {
            what
        } else {
            format!("{what} on either side")
        });
        if !f.mode.is(Mode::GROUPED) {
            let order = if members.len() > 1 { " in any order" } else { "" };
            takes.push(listed(&std::mem::take(&mut members), "and") + order);
        }
    }
    match printer.cats.node(cat) {
        Node::Coordinator(_) => "joins two constituents of one category".into(),
        Node::Product(a, b) => format!("is {} followed by {}", named(a), named(b)),
        _ if printer.cats.has_sign(cat, |own| own != Connective::Moded) => {
            format!("is {}", named(cat))
        }
        Node::Fun(_) => {
            let comma = if takes.len() > 1 { "," } else { "" };
            format!(
                "takes {}{comma} and gives {}",
                takes.join(", then "),
                named(printer.cats.target(cat))
            )
        }
        _ => format!("is {} and takes nothing", named(cat)),
    }
}

pub fn number(count: u32) -> String {
    const WORDS: [&str; 10] =
        ["no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"];
    WORDS.get(count as usize).map_or_else(|| count.to_string(), |word| word.to_string())
}

/// "two np left over, one s missing".
pub fn surplus(signature: &Signature, gaps: &[(Atom, i32)]) -> String {
    let mut parts = Vec::new();
    for (sign, verdict) in [(1, "left over"), (-1, "missing")] {
        let each: Vec<String> = gaps
            .iter()
            .filter(|(_, gap)| gap.signum() == sign)
            .map(|&(atom, gap)| format!("{} {}", number(gap.unsigned_abs()), signature.atom(atom)))
            .collect();
        if !each.is_empty() {
            parts.push(format!("{} {verdict}", listed(&each, "and")));
        }
    }
    parts.join(", ")
}

/// `text`, cut short if it would swamp a message.
pub fn abridged(text: &str) -> String {
    shortened(text, 120)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_article_follows_the_sound() {
        let said = ["np", "pp", "s\\np", "(s/np)/np", "noun", "adj"].map(article);
        assert_eq!(said, ["an np", "a pp", "an s\\np", "an (s/np)/np", "a noun", "an adj"]);
    }
}
