//! The tokens of a term that was written for NLTK.
//!
//! NLTK has no quotations. A name there is whatever stands between spaces and operators, so `'Pot'`,
//! `@And` and `$0` are names, quotes and all. A term is cut as NLTK cuts it, and if that gives no
//! term, more generously: with cgc's own signs, and with names such as `'New York'` and `3.5`.

use super::Op;
use super::TermError;
use super::lex::{Token, Tokens, is_iota, keyword, quoted, symbol};
use crate::text::{is_letter, nfc};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cutting {
    Exact,
    Generous,
}

/// The signs that are operators or quotes to cgc, and mere letters to NLTK.
const CGC_SIGNS: &str = "\"~λι↔⇔→⇒≠∧∨¬∃∀℩⟨⟩";

/// The ways to cut `text`, the likelier first. Whoever writes `¬p` means a negation, and not a name.
pub fn cuttings(text: &str) -> [Cutting; 2] {
    if text.contains(|c| CGC_SIGNS.contains(c)) {
        [Cutting::Generous, Cutting::Exact]
    } else {
        [Cutting::Exact, Cutting::Generous]
    }
}

/// Whether NLTK reads `name` as one name in the term of a lexicon.
pub fn is_name(name: &str) -> bool {
    let is_operator = keyword(name).is_some_and(|op| !matches!(op, Op::First | Op::Second));
    !name.is_empty()
        && Cutting::Exact.name_length(name) == name.len()
        && !is_operator
        && !name.contains(['#', '{', '}'])
}

impl Cutting {
    fn symbol(self, text: &str) -> Option<(Token, usize)> {
        let is_nltks = |(token, _): &(Token, usize)| {
            !matches!(token, Token::Mark('<' | '>')) && !text.starts_with(|c| CGC_SIGNS.contains(c))
        };
        let is_order =
            |(token, _): &(Token, usize)| matches!(token, Token::Op(op) if op.is_order());
        symbol(text)
            .filter(|found| !is_order(found))
            .filter(|found| self == Cutting::Generous || is_nltks(found))
    }

    fn name_length(self, text: &str) -> usize {
        let is_generous = self == Cutting::Generous;
        if is_generous && let Some(end) = text.strip_prefix('\'').and_then(|rest| rest.find('\'')) {
            return end + 2;
        }
        let joins = |at: usize, c: char| {
            let (before, after) = (&text[..at], &text[at + c.len_utf8()..]);
            match c {
                'λ' => true,
                '-' => after.starts_with(is_letter),
                '.' => {
                    before.bytes().all(|byte| byte.is_ascii_digit())
                        && after.starts_with(|c: char| c.is_ascii_digit())
                }
                _ => false,
            }
        };
        let ends = |&(at, c): &(usize, char)| {
            c.is_whitespace()
                || (self.symbol(&text[at..]).is_some() && !(is_generous && joins(at, c)))
        };
        text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
    }

    pub fn tokens(self, text: &str) -> Result<Tokens, TermError> {
        let mut tokens = Tokens::new();
        let mut rest = text.trim_start();
        while !rest.is_empty() {
            let start = text.len() - rest.len();
            let is_generous = self == Cutting::Generous;
            let (token, length) = if let Some(symbol) = self.symbol(rest) {
                symbol
            } else if is_generous && is_iota(rest, &tokens) {
                (Token::Op(Op::Iota), 'ι'.len_utf8())
            } else if is_generous && rest.starts_with('"') {
                quoted(rest, start)?
            } else {
                let length = self.name_length(rest);
                (Token::Name(nfc(&rest[..length]).into_owned()), length)
            };
            tokens.push((token, start..start + length));
            rest = rest[length..].trim_start();
        }
        tokens.push((Token::End, text.len()..text.len()));
        Ok(tokens)
    }
}
