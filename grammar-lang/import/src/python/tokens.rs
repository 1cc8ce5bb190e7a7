//! Python's tokens, as far as they show where strings and lists go. Any text has some.

use super::literal::{Fragment, Literal};
use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    Name(&'a str),
    /// The fragments of one literal, or of several with only space or `+` between them.
    String(Range<usize>),
    Mark(char),
    /// `+=`.
    Append,
    EndOfStatement,
}

#[derive(Default)]
pub struct Code<'a> {
    /// Each with its line.
    pub tokens: Vec<(Token<'a>, usize)>,
    pub fragments: Vec<Fragment>,
}

fn in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

impl<'a> Code<'a> {
    pub fn read(source: &'a str) -> Code<'a> {
        let mut code = Code::default();
        let mut rest = source;
        let mut line = 1;
        let mut open_brackets = 0_usize;
        while let Some(first) = rest.chars().next() {
            let name = &rest[..rest.find(|c| !in_name(c)).unwrap_or(rest.len())];
            let (token, length) = match first {
                _ if name.len() <= 2 && rest[name.len()..].starts_with(['"', '\'']) => {
                    (None, name.len() + code.string(name, &rest[name.len()..], line))
                }
                _ if !name.is_empty() => (Some(Token::Name(name)), name.len()),
                '#' => (None, rest.find('\n').unwrap_or(rest.len())),
                '\\' if rest.starts_with("\\\n") => (None, 2),
                '\n' | ';' if open_brackets == 0 => (Some(Token::EndOfStatement), 1),
                '+' if rest.starts_with("+=") => (Some(Token::Append), 2),
                // A comparison is no assignment.
                '=' | '!' | '<' | '>' if rest[1..].starts_with('=') => (Some(Token::Mark('<')), 2),
                _ => ((!first.is_whitespace()).then_some(Token::Mark(first)), first.len_utf8()),
            };
            match first {
                '(' | '[' | '{' => open_brackets += 1,
                ')' | ']' | '}' => open_brackets = open_brackets.saturating_sub(1),
                _ => {}
            }
            code.tokens.extend(token.map(|token| (token, line)));
            line += rest[..length].matches('\n').count();
            rest = &rest[length..];
        }
        code
    }

    /// Adds the literal that `text` starts with, and gives its length.
    fn string(&mut self, prefix: &str, text: &str, line: usize) -> usize {
        let quote =
            ["\"\"\"", "'''"].into_iter().find(|long| text.starts_with(long)).unwrap_or(&text[..1]);
        let Some((body, after)) = closed(&text[quote.len()..], quote) else {
            // Going on from the next line keeps a file of stray quotes from taking quadratic time.
            return text.find('\n').filter(|_| quote.len() == 1).unwrap_or(text.len());
        };
        let (start, kept) = match &self.tokens[..] {
            [before @ .., (Token::String(joined), _)]
            | [before @ .., (Token::String(joined), _), (Token::Mark('+'), _)] => {
                (joined.start, before.len())
            }
            all => (self.fragments.len(), all.len()),
        };
        self.tokens.truncate(kept);
        let literal = Literal::new(&prefix.to_ascii_lowercase(), quote, after);
        literal.read(body, line, &mut self.fragments);
        self.tokens.push((Token::String(start..self.fragments.len()), line));
        text.len() - after.len()
    }
}

/// The body of a literal, and what follows its closing `quote`.
fn closed<'a>(text: &'a str, quote: &str) -> Option<(&'a str, &'a str)> {
    let mut chars = text.char_indices();
    loop {
        match chars.next()? {
            (_, '\\') => _ = chars.next(),
            (_, '\n') if quote.len() == 1 => return None,
            (at, _) if text[at..].starts_with(quote) => {
                return Some((&text[..at], &text[at + quote.len()..]));
            }
            _ => {}
        }
    }
}
