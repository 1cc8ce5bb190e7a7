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

pub type Tokens = Vec<(Token, Range<usize>)>;

/// A spelling comes before any that it starts with.
const SYMBOLS: &[(&[&str], Token)] = &[
    (&["<->", "<=>", "↔", "⇔"], Token::Op(Op::Iff)),
    (&["->", "=>", "→", "⇒"], Token::Op(Op::Implies)),
    (&["!=", "≠"], Token::Unequal),
    (&["==", "="], Token::Op(Op::Equal)),
    (&["≤"], Token::Op(Op::AtMost)),
    (&["≥"], Token::Op(Op::AtLeast)),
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

/// Whether `name` is digits, with at most a decimal point among them.
pub fn is_number(name: &str) -> bool {
    name.splitn(2, '.')
        .all(|digits| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
}

/// The length of the name or the decimal number that `text` starts with.
fn operand_length(text: &str, before: &[(Token, Range<usize>)]) -> usize {
    let whole = name_length(text);
    let Some(fraction) = text[whole..].strip_prefix('.') else { return whole };
    let length = whole + 1 + name_length(fraction);
    // After a lambda, even digits name a variable.
    let binder = before.iter().rfind(|(token, _)| !matches!(token, Token::Name(_)));
    if is_number(&text[..length]) && !matches!(binder, Some((Token::Lambda, _))) {
        length
    } else {
        whole
    }
}

/// The operator or mark that `text` starts with, and its length.
pub fn symbol(text: &str) -> Option<(Token, usize)> {
    SYMBOLS.iter().find_map(|(spellings, token)| {
        let spelling = spellings.iter().find(|spelling| text.starts_with(**spelling))?;
        Some((token.clone(), spelling.len()))
    })
}

pub fn tokens(text: &str) -> Result<Tokens, TermError> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        let (token, length) = match (symbol(rest), operand_length(rest, &tokens)) {
            (Some(symbol), _) => symbol,
            _ if is_iota(rest, &tokens) => (Token::Op(Op::Iota), 'ι'.len_utf8()),
            (None, 0) if first == '"' => quoted(rest, start)?,
            (None, 0)
                if first == '$'
                    && matches!(
                        &rest[..1 + name_length(&rest[1..])],
                        "$word" | "$stem" | "$lemma"
                    ) =>
            {
                let placeholder = &rest[..1 + name_length(&rest[1..])];
                (Token::Quoted(placeholder.into()), placeholder.len())
            }
            (None, 0) if first == '?' && name_length(&rest[1..]) > 0 => {
                let mut length = 1 + name_length(&rest[1..]);
                if is_number(&rest[1..length]) && rest[length..].starts_with('.') {
                    length += 1 + name_length(&rest[length + 1..]);
                }
                (Token::Quoted(nfc(&rest[..length]).into_owned()), length)
            }
            (None, 0) if first == '$' => {
                let message = "`$` starts `$word`, `$stem` or `$lemma`; a constant with it needs double quotes";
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
pub fn is_iota(text: &str, before: &[(Token, Range<usize>)]) -> bool {
    let Some(variable) = text.strip_prefix('ι').map(str::trim_start) else { return false };
    let binds = variable.starts_with(|c: char| c.is_ascii_alphabetic())
        && variable[name_length(variable)..].trim_start().starts_with('.');
    let is_among_variables = matches!(
        before.last(),
        Some((Token::Lambda | Token::Name(_) | Token::Op(Op::All | Op::Exists | Op::Iota), _))
    );
    binds && !is_among_variables
}

/// The quotation that `text` starts with, and its length. `start` is where `text` lies in its term.
pub fn quoted(text: &str, start: usize) -> Result<(Token, usize), TermError> {
    let mut name = String::new();
    let mut chars = text.char_indices().skip(1);
    while let Some((at, c)) = chars.next() {
        match c {
            '"' => return Ok((Token::Quoted(nfc(&name).into_owned()), at + 1)),
            '\\' => name.extend(chars.next().map(|(_, escaped)| escaped)),
            _ => name.push(c),
        }
    }
    Err(TermError::new("this quotation is never closed", start..start + text.len()))
}
