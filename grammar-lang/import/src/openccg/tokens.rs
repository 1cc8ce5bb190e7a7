//! Words as OpenCCG's default tokenizer reads them: a form, a pitch accent and further factors.

use cgc_core::internal::text::{is_invisible, is_space, spelled};

const ACCENTS: [&str; 6] = ["H*", "L*", "L+H*", "L*+H", "H*+L", "H+L*"];
pub const ACCENT: &str = "A";

const NUMBER: &str = r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)";

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Token {
    /// Empty in a coarticulation, which is only factors.
    pub form: String,
    /// Each with its value. The pitch accent comes first.
    pub factors: Vec<(String, String)>,
}

impl Token {
    /// `word`, `word_H*` or `word:NAME-value:NAME-value`.
    pub fn read(written: &str) -> Token {
        let factored = written.find(':').is_some_and(|at| at > 0) && written.find('-') > Some(0);
        let token = if factored { Token::factored(written) } else { None };
        let mut token = token.unwrap_or(Token { form: written.into(), factors: Vec::new() });
        if let Some((form, accent)) = token.form.rsplit_once('_')
            && !form.is_empty()
            && ACCENTS.contains(&accent)
        {
            token.factors.retain(|(name, _)| name != ACCENT);
            token.factors.insert(0, (ACCENT.into(), accent.into()));
            token.form.truncate(form.len());
        }
        Token { form: unescaped(&token.form), ..token }
    }

    /// Factors between colons, of which the first may be a bare form.
    pub fn factored(written: &str) -> Option<Token> {
        let mut token = Token::default();
        for (at, part) in written.split(':').enumerate() {
            match part.split_once('-') {
                None if at == 0 => token.form = part.into(),
                None => return None,
                Some(("W", form)) => token.form = form.into(),
                // The stem, part of speech, supertag and class play no part in looking a word up.
                Some(("S" | "P" | "T" | "C", _)) => {}
                Some((name, value)) => token.factors.push((unescaped(name), unescaped(value))),
            }
        }
        Some(token.with(&[]))
    }

    pub fn with(mut self, factors: &[(String, String)]) -> Token {
        self.factors.extend_from_slice(factors);
        self.factors.sort_by_key(|(name, _)| name != ACCENT);
        self
    }

    /// As it is typed in a sentence.
    pub fn text(&self) -> String {
        format!("{}{}", self.form, self.suffix())
    }

    pub fn can_be_typed(&self) -> bool {
        let is_unfit = |c: char| is_space(c) || c.is_control() || is_invisible(c);
        !self.form.is_empty() && !self.text().contains(is_unfit)
    }

    /// As the head of an entry: a word, or the pattern of its class.
    pub fn head(&self) -> String {
        let Some(pattern) = self.class_pattern() else { return spelled(&self.text()).into() };
        let literal = |c: char| match c {
            '`' => r"\x60".into(),
            _ if r"\.+*?()|[]{}^$".contains(c) => format!("\\{c}"),
            _ => c.to_string(),
        };
        match self.suffix().chars().map(literal).collect::<String>().as_str() {
            "" => format!("`{pattern}`"),
            suffix => format!("`(?<stem>{pattern}){suffix}`"),
        }
    }

    /// For a form that stands for all dates, times, numbers, amounts of money or durations.
    pub fn class_pattern(&self) -> Option<String> {
        Some(match self.form.as_str() {
            "[*DATE*]" => r"([0-9]+|\*)\.(0?[1-9]|1[0-2])\.(0?[1-9]|[12][0-9]|3[01])".into(),
            "[*TIME*]" => "([01]?[0-9]|2[0-3]):[0-5]?[0-9]".into(),
            "[*NUM*]" => NUMBER.into(),
            "[*AMT*]" => format!("{NUMBER}[A-Z]{{3}}"),
            "[*DUR*]" => "-?P(([0-9]+[YMD])+|([0-9]+[YMD])*T([0-9.]+[HMS])+)".into(),
            _ => return None,
        })
    }

    fn suffix(&self) -> String {
        let written = |(name, value): &(String, String)| match name.as_str() {
            ACCENT => format!("_{value}"),
            _ => format!(":{name}-{value}"),
        };
        self.factors.iter().map(written).collect()
    }
}

/// The tokenizer has escapes of its own, on top of XML's.
fn unescaped(text: &str) -> String {
    let mut pieces = text.split('&');
    let mut plain = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.split_once(';').and_then(|(name, rest)| Some((escape(name)?, rest))) {
            Some((c, rest)) => plain.extend([c].into_iter().chain(rest.chars())),
            None => plain.extend(["&", piece]),
        }
    }
    plain
}

fn escape(name: &str) -> Option<char> {
    match name {
        "lt" => Some('<'),
        "gt" => Some('>'),
        "amp" => Some('&'),
        "apos" => Some('\''),
        "quot" => Some('"'),
        _ => char::from_u32(name.strip_prefix('#')?.parse().ok()?),
    }
}
