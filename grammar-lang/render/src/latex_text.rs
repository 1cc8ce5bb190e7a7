//! Users' text as LaTeX that prints it.

use super::printable;

/// Lower-case Greek from alpha on. Every TeX has these letters in its mathematical fonts.
const GREEK: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi mathit{o} pi rho \
                     varsigma sigma tau upsilon varphi chi psi omega";

fn symbol(c: char) -> Option<&'static str> {
    Some(match c {
        '\\' => "backslash",
        '∃' => "exists",
        '∀' => "forall",
        '¬' => "neg",
        '∧' => "wedge",
        '∨' => "vee",
        '→' => "rightarrow",
        '⇒' => "Rightarrow",
        '⊗' => "otimes",
        '⊙' => "odot",
        '◇' => "diamond",
        '□' => "sqcap\\mkern-12mu\\sqcup",
        '↑' => "uparrow",
        '↓' => "downarrow",
        '↾' => "mid",
        '⊢' => "vdash",
        '⟨' => "langle",
        '⟩' => "rangle",
        'Φ' => "Phi",
        'α'..='ω' => GREEK.split(' ').nth(c as usize - 'α' as usize)?,
        _ => return None,
    })
}

/// Whether Latin Modern has `c` under all three engines.
pub fn is_in_usual_fonts(c: char) -> bool {
    match c {
        'Ħ' | 'ħ' | 'ĸ' | 'Ŀ' | 'ŀ' | 'ŉ' | 'Ŧ' | 'ŧ' | 'ſ' => false,
        '\0'..='\x7f' | '¡'..='ž' | 'Ș'..='ț' => true,
        _ => "–—‘’‚“”„†‡•…‰‹›€".contains(c),
    }
}

/// `text` for use in text mode.
pub fn escaped(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars().map(printable) {
        match (c, symbol(c)) {
            (_, Some(name)) => out += &format!("$\\{name}$"),
            ('#' | '$' | '%' | '&' | '_' | '{' | '}', _) => out.extend(['\\', c]),
            ('<' | '>' | '|', _) => out.extend(['$', c, '$']),
            ('~', _) => out += "\\textasciitilde{}",
            ('^', _) => out += "\\textasciicircum{}",
            ('"', _) => out += "\\texttt{\\char34}",
            ('`', _) => out += "\\textasciigrave{}",
            // These would join the character before them, or be read as options of a `\\`.
            ('-' | '\'' | ',', _) if out.ends_with(c) => out.extend(['{', '}', c]),
            ('[' | '*', _) if out.is_empty() => out.extend(['{', c, '}']),
            _ if c.is_ascii() || (('À'..='ÿ').contains(&c) && c.is_alphabetic()) => out.push(c),
            _ => out += &format!("\\cgchar{{{:04X}}}{{{c}}}", u32::from(c)),
        }
    }
    out
}

/// A meaning, with the symbols of logic in place of their ASCII spellings.
pub fn formula(term: &str) -> String {
    const SPELLINGS: [(&str, &str); 6] = [
        ("\\", "λ"),
        (" & ", " ∧ "),
        (" | ", " ∨ "),
        (" -> ", " → "),
        ("exists ", "∃"),
        ("all ", "∀"),
    ];
    let mut out = String::new();
    let mut rest = term;
    let mut quoted = false;
    while let Some(c) = rest.chars().next() {
        let in_name = c.is_alphabetic() && out.ends_with(cgc_core::internal::text::is_letter);
        let spelling =
            SPELLINGS.iter().find(|(ascii, _)| !quoted && !in_name && rest.starts_with(ascii));
        let escape = if quoted && c == '\\' {
            rest[1..].chars().next().map_or(0, char::len_utf8)
        } else {
            0
        };
        let own = &rest[..c.len_utf8() + escape];
        let (read, written) = spelling.copied().unwrap_or((own, own));
        quoted ^= c == '"';
        out += written;
        rest = &rest[read.len()..];
    }
    escaped(&out)
}
