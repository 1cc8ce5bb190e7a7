//! Categories and counts in plain words, and near spellings.

use cgc_core::category::{Atom, Cat, Node};
use cgc_core::grammar::Signature;
use cgc_core::notation::Printer;
use cgc_core::text::listed;

/// `name` with "a" or "an". Short names are read letter by letter.
pub fn article(name: &str) -> String {
    let letters: String = name.trim_start_matches(['(', '?']).chars().take_while(|c| c.is_alphabetic()).collect();
    let letters = letters.to_lowercase();
    let spelled_out = letters.len() <= 2 || !letters.contains(['a', 'e', 'i', 'o', 'u']);
    let vowels = if spelled_out { "aefhilmnorsx" } else { "aeiou" };
    format!("{} {name}", if letters.starts_with(|c| vowels.contains(c)) { "an" } else { "a" })
}

/// What `cat` does, to follow "this": "takes an np on its left and gives an s".
pub fn describe(printer: &Printer, cat: Cat) -> String {
    let named = |cat| article(&printer.print(cat));
    let takes: Vec<String> =
        printer.cats.spine(cat).map(|f| format!("{} on its {}", named(f.arg), f.side.name())).collect();
    match printer.cats.node(cat) {
        Node::Coordinator => "joins two constituents of one category".into(),
        Node::Product(a, b) => format!("is {} followed by {}", named(a), named(b)),
        Node::Fun(_) => {
            let comma = if takes.len() > 1 { "," } else { "" };
            format!("takes {}{comma} and gives {}", takes.join(", then "), named(printer.cats.target(cat)))
        }
        _ => format!("is {} and takes nothing", named(cat)),
    }
}

pub fn number(count: u32) -> String {
    const WORDS: [&str; 10] = ["no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"];
    WORDS.get(count as usize).map_or_else(|| count.to_string(), |word| word.to_string())
}

/// "two np left over, one s missing".
pub fn surplus(signature: &Signature, gaps: &[(Atom, i32)]) -> String {
    let side = |sign: i32, verdict: &str| {
        let each = gaps.iter().filter(|(_, gap)| gap.signum() == sign);
        let each: Vec<String> = each
            .map(|&(atom, gap)| format!("{} {}", number(gap.unsigned_abs()), signature.atoms[usize::from(atom)]))
            .collect();
        (!each.is_empty()).then(|| format!("{} {verdict}", listed(&each, "and")))
    };
    [side(1, "left over"), side(-1, "missing")].into_iter().flatten().collect::<Vec<_>>().join(", ")
}

/// The edit distance from `typed` to `known`, if it is small enough for a slip. Case counts for little.
pub fn slip(typed: &str, known: &str) -> Option<usize> {
    if typed.len().abs_diff(known.len()) > 4 || typed.len() > 100 {
        return None;
    }
    let distance = strsim::osa_distance(&typed.to_lowercase(), &known.to_lowercase());
    let length = typed.chars().count();
    (distance <= (length / 3).clamp(1, 2) && distance < length.max(known.chars().count())).then_some(distance)
}

pub fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let shared = |name: &str| typed.chars().zip(name.chars()).take_while(|(a, b)| a == b).count();
    let scored = known.into_iter().filter_map(|name| Some((slip(typed, name)?, std::cmp::Reverse(shared(name)), name)));
    scored.min().map(|(.., name)| name)
}

/// `text`, cut short if it would swamp a message.
pub fn abridged(text: &str) -> String {
    text.char_indices().nth(120).map_or_else(|| text.into(), |(end, _)| format!("{}…", &text[..end]))
}
