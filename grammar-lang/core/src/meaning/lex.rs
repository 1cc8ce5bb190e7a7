//! The tokens of a term, in ASCII, NLTK's words and Unicode.

use super::{Op, TermError};
use crate::text::{is_letter, nfc};
use std::ops::Range;

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Name(String),
    Quoted(String),
    Lambda,
    Op(Op),
    Unequal,
    Mark(char),
    End,
}

/// A spelling comes before any that it starts with.
const SYMBOLS: &[(&[&str], Token)] = &[
    (&["<->", "<=>", "↔", "⇔"], Token::Op(Op::Iff)),
    (&["->", "=>", "→", "⇒"], Token::Op(Op::Implies)),
    (&["!=", "≠"], Token::Unequal),
    (&["==", "="], Token::Op(Op::Equal)),
    (&["&", "^", "∧"], Token::Op(Op::And)),
    (&["|", "∨"], Token::Op(Op::Or)),
    (&["-", "!", "~", "¬"], Token::Op(Op::Not)),
    (&["∃"], Token::Op(Op::Exists)),
    (&["∀"], Token::Op(Op::All)),
    (&["℩"], Token::Op(Op::Iota)),
    (&["\\", "λ"], Token::Lambda),
    (&["<", "⟨"], Token::Mark('<')),
    (&[">", "⟩"], Token::Mark('>')),
    (&["("], Token::Mark('(')),
    (&[")"], Token::Mark(')')),
    (&[","], Token::Mark(',')),
    (&["."], Token::Mark('.')),
];

/// The operator that a name spells where an operator can stand.
pub fn keyword(name: &str) -> Option<Op> {
    Some(match name {
        "not" => Op::Not,
        "and" => Op::And,
        "or" => Op::Or,
        "implies" => Op::Implies,
        "iff" => Op::Iff,
        "exists" | "exist" | "some" => Op::Exists,
        "all" | "forall" => Op::All,
        "iota" => Op::Iota,
        "fst" | "π1" | "π₁" => Op::First,
        "snd" | "π2" | "π₂" => Op::Second,
        _ => return None,
    })
}

/// The length of the name that `text` starts with.
pub fn name_length(text: &str) -> usize {
    let inner = |at: usize, c: char| {
        at > 0 && (c == '\'' || (c == '-' && text[at + 1..].starts_with(is_letter)))
    };
    text.char_indices()
        .find(|&(at, c)| !(is_letter(c) || inner(at, c)))
        .map_or(text.len(), |(at, _)| at)
}

pub fn tokens(text: &str) -> Result<Vec<(Token, Range<usize>)>, TermError> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        let symbol = SYMBOLS.iter().find_map(|(spellings, token)| {
            spellings
                .iter()
                .find(|spelling| rest.starts_with(**spelling))
                .map(|s| (token.clone(), s.len()))
        });
        let (token, length) = match (symbol, name_length(rest)) {
            (Some(symbol), _) => symbol,
            _ if is_iota(rest, &tokens) => (Token::Op(Op::Iota), 'ι'.len_utf8()),
            (None, 0) if first == '"' => quoted(rest).ok_or_else(|| {
                TermError::new("this quotation is never closed", start..text.len())
            })?,
            (None, 0)
                if first == '$'
                    && matches!(&rest[..1 + name_length(&rest[1..])], "$word" | "$stem") =>
            {
                let placeholder = &rest[..1 + name_length(&rest[1..])];
                (Token::Quoted(placeholder.into()), placeholder.len())
            }
            (None, 0) if first == '$' => {
                let message =
                    "`$` starts `$word` or `$stem`; a constant with it needs double quotes";
                return Err(TermError::new(message, start..start + 1 + name_length(&rest[1..])));
            }
            (None, 0) => {
                let message = format!(
                    "`{first}` has no meaning in a term; a constant with it needs double quotes"
                );
                return Err(TermError::new(message, start..start + first.len_utf8()));
            }
            (None, length) => (Token::Name(nfc(&rest[..length]).into_owned()), length),
        };
        tokens.push((token, start..start + length));
        rest = rest[length..].trim_start();
    }
    tokens.push((Token::End, text.len()..text.len()));
    Ok(tokens)
}

/// Whether `text` starts with the `ι` of `ιx.` or `ι x.`. Anywhere else it is a Greek letter.
fn is_iota(text: &str, before: &[(Token, Range<usize>)]) -> bool {
    let Some(variable) = text.strip_prefix('ι').map(str::trim_start) else { return false };
    let binds = variable.starts_with(|c: char| c.is_ascii_alphabetic())
        && variable[name_length(variable)..].trim_start().starts_with('.');
    let is_among_variables = matches!(
        before.last(),
        Some((Token::Lambda | Token::Name(_) | Token::Op(Op::All | Op::Exists | Op::Iota), _))
    );
    binds && !is_among_variables
}

fn quoted(text: &str) -> Option<(Token, usize)> {
    let (mut name, mut chars) = (String::new(), text.char_indices().skip(1));
    loop {
        match chars.next()? {
            (at, '"') => return Some((Token::Quoted(nfc(&name).into_owned()), at + 1)),
            (_, '\\') => name.push(chars.next()?.1),
            (_, c) => name.push(c),
        }
    }
}
