//! Turning OpenCCG's names, which may hold anything, into distinct names of the language.

use cgc_core::internal::text::spelled;
use rustc_hash::{FxHashMap, FxHashSet};

/// The names of one namespace.
#[derive(Clone, Default)]
pub struct Namer {
    taken: FxHashSet<String>,
    /// How often each name has been asked for.
    requests: FxHashMap<String, usize>,
}

impl Namer {
    pub fn reserve(&mut self, name: &str) {
        self.taken.insert(name.into());
    }

    /// A new name as near to `wanted` as can be.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let stem = legal(wanted);
        let requests = self.requests.entry(stem.clone()).or_default();
        loop {
            *requests += 1;
            let name = match *requests {
                1 => stem.clone(),
                number if stem.ends_with(|c: char| c.is_ascii_digit()) => {
                    format!("{stem}-{number}")
                }
                number => format!("{stem}{number}"),
            };
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}

fn legal(name: &str) -> String {
    let is_bare = |text: &str| !spelled(text).starts_with('"');
    let is_variable = |c: char| matches!(c, 'α'..='ω' | 'Α'..='Ω') && name.len() == c.len_utf8();
    if name.starts_with(is_variable) || name == "coordinator" {
        return format!("{name}'");
    } else if is_bare(name) {
        return name.into();
    }
    let has_letters = name.contains(char::is_alphanumeric);
    let mut words = String::new();
    for (at, c) in name.char_indices() {
        let is_edge = at == 0 || at + c.len_utf8() == name.len();
        match sign(c) {
            _ if is_bare(c.encode_utf8(&mut [0; 4])) => words.push(c),
            Some(sign) if is_edge || !has_letters => words += &format!(" {sign} "),
            _ if c.is_alphanumeric() || !has_letters => {
                words += &format!(" u{:04x} ", u32::from(c))
            }
            _ => words.push(' '),
        }
    }
    let joined = words.split_whitespace().collect::<Vec<_>>().join("-");
    if joined.is_empty() { "unnamed".into() } else { legal(&joined) }
}

fn sign(c: char) -> Option<&'static str> {
    Some(match c {
        '+' => "plus",
        '-' => "minus",
        ',' => "comma",
        '.' => "stop",
        ':' => "colon",
        ';' => "semicolon",
        '?' => "question",
        '!' => "exclamation",
        '%' => "percent",
        '&' => "ampersand",
        '\'' => "apostrophe",
        _ => return None,
    })
}
