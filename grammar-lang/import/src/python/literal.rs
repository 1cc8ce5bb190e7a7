//! What a string literal says.

/// A stretch of a string that is within one line.
pub struct Fragment {
    /// The line of the script that it starts on.
    pub line: usize,
    pub text: String,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Text,
    /// Text with a line end after it.
    Line,
    /// The `{name}` of an f-string.
    Field,
    /// A place that `%` or `format` fills.
    Blank,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Formatting {
    None,
    Interpolated,
    Method,
    Percent,
}

pub struct Literal {
    is_raw: bool,
    is_long: bool,
    formatting: Formatting,
}

impl Literal {
    /// `prefix` is in lower case, and `after` is the code that follows the literal.
    pub fn new(prefix: &str, quote: &str, after: &str) -> Literal {
        let after = after.trim_start_matches([' ', '\t']);
        let formatting = if prefix.contains('f') {
            Formatting::Interpolated
        } else if after.starts_with(".format(") {
            Formatting::Method
        } else if after.starts_with('%') {
            Formatting::Percent
        } else {
            Formatting::None
        };
        Literal { is_raw: prefix.contains('r'), is_long: quote.len() > 1, formatting }
    }

    /// Adds the fragments of `body`, which starts on line `number`.
    pub fn read(&self, mut body: &str, mut number: usize, fragments: &mut Vec<Fragment>) {
        let mut line = LineSoFar::new(number);
        while let Some(first) = body.chars().next() {
            if let Some((kind, length)) = self.placeholder(body) {
                fragments.push(line.take(Kind::Text));
                fragments.push(Fragment { line: number, text: body[..length].into(), kind });
                body = &body[length..];
                continue;
            }
            body = &body[first.len_utf8()..];
            number += usize::from(first == '\n');
            let (c, length) = match first {
                // A long string often opens with a backslash to hide its first line end, even when it is raw.
                '\\' if body.starts_with('\n') && (!self.is_raw || line.text.is_empty()) => {
                    body = &body[1..];
                    number += 1;
                    continue;
                }
                '\\' if !self.is_raw => self.escape(body, &line).unwrap_or((first, 0)),
                _ if self.doubles(first) && body.starts_with(first) => (first, 1),
                _ => (first, 0),
            };
            body = &body[length..];
            if c == '\n' {
                fragments.push(line.take(Kind::Line));
                line = LineSoFar::new(number);
            } else {
                line.push(c);
            }
        }
        fragments.push(line.take(Kind::Text));
    }

    /// Whether `c` is written twice to stand for itself.
    fn doubles(&self, c: char) -> bool {
        match self.formatting {
            Formatting::None => false,
            Formatting::Interpolated | Formatting::Method => matches!(c, '{' | '}'),
            Formatting::Percent => c == '%',
        }
    }

    /// The placeholder that `text` starts with, and its length.
    fn placeholder(&self, text: &str) -> Option<(Kind, usize)> {
        let braced = || {
            let inside = text.strip_prefix('{')?;
            let end = inside.find(['{', '}', '\n'])?;
            inside[end..].starts_with('}').then_some(end + 2)
        };
        match self.formatting {
            Formatting::None => None,
            Formatting::Interpolated => Some((Kind::Field, braced()?)),
            Formatting::Method => Some((Kind::Blank, braced()?)),
            Formatting::Percent => {
                (text.starts_with('%') && !text.starts_with("%%")).then_some((Kind::Blank, 1))
            }
        }
    }

    /// The character that a backslash and the start of `text` spell, and the bytes that it takes of `text`.
    fn escape(&self, text: &str, line: &LineSoFar) -> Option<(char, usize)> {
        let coded = |digits: usize| {
            let code = u32::from_str_radix(text.get(1..=digits)?, 16).ok()?;
            Some((char::from_u32(code).filter(|c| !c.is_ascii())?, digits + 1))
        };
        // People leave the backslashes of `s\np` and `\t.p(t)` single, though Python would misread them.
        let is_slash = || {
            let ends_operand = |c: char| c.is_alphanumeric() || matches!(c, ')' | ']');
            line.has_arrow
                && line.text.trim_end().ends_with(ends_operand)
                && text[1..].starts_with(char::is_alphabetic)
        };
        match text.chars().next()? {
            c @ ('\\' | '\'' | '"') => Some((c, 1)),
            'x' if !line.is_in_term => coded(2),
            'u' => coded(4),
            'U' => coded(8),
            'n' | 't' | 'r' if self.is_long && (line.is_in_term || is_slash()) => None,
            'n' => Some(('\n', 1)),
            't' | 'r' => Some((' ', 1)),
            _ => None,
        }
    }
}

struct LineSoFar {
    number: usize,
    /// What is in no fragment yet.
    text: String,
    has_arrow: bool,
    is_in_term: bool,
}

impl LineSoFar {
    fn new(number: usize) -> LineSoFar {
        LineSoFar { number, text: String::new(), has_arrow: false, is_in_term: false }
    }

    fn push(&mut self, c: char) {
        self.text.push(c);
        self.has_arrow |= matches!(c, '>' | ':');
        self.is_in_term = c == '{' || (self.is_in_term && c != '}');
    }

    fn take(&mut self, kind: Kind) -> Fragment {
        Fragment { line: self.number, text: std::mem::take(&mut self.text), kind }
    }
}
