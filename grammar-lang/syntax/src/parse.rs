//! The entry points of the generated parser.

use crate::Span;
use crate::ast::{Annotation, Body, Category, Statement, word};
use crate::errors::{SyntaxError, explain};
use crate::grammar::{CategoryParser, SequentParser, StatementParser};
use crate::lexer::{Token, mark_either, mark_prosody, significant};
use cgc_core::internal::limits;
use std::convert::Infallible;

type Failure = lalrpop_util::ParseError<u32, Token, Infallible>;

fn run<T>(
    text: &str,
    tokens: &[(Token, Span)],
    parser: impl FnOnce(&mut dyn Iterator<Item = (u32, Token, u32)>) -> Result<T, Failure>,
) -> Result<T, SyntaxError> {
    let mut depth = 0usize;
    let mut prefixes = 0;
    for &(token, span) in tokens {
        depth = (depth + usize::from(token == Token::Open))
            .saturating_sub(usize::from(token == Token::Close));
        prefixes = if token == Token::Prefix { prefixes + 1 } else { 0 };
        if depth + prefixes > limits::NESTING {
            let message =
                format!("parentheses nest more than {} deep, which is the limit", limits::NESTING);
            return Err(SyntaxError { past_limit: true, ..SyntaxError::new(span, message) });
        }
    }
    parser(&mut tokens.iter().map(|&(token, span)| (span.start, token, span.end))).map_err(
        |failure| match failure {
            Failure::UnrecognizedToken { token: (start, ..), expected } => explain(
                text,
                tokens,
                tokens.partition_point(|(_, span)| span.start < start),
                &expected,
            ),
            Failure::UnrecognizedEof { expected, .. } => {
                explain(text, tokens, tokens.len(), &expected)
            }
            _ => explain(text, tokens, tokens.len().saturating_sub(1), &[]),
        },
    )
}

pub fn parse_statement(text: &str, span: Span) -> Result<Statement, SyntaxError> {
    parse_plainly(text, span).map_err(|error| match error.past_limit {
        true => error,
        false => crate::textbook::recognise(text, span).unwrap_or(error),
    })
}

/// As [`parse_statement`], without looking for other tools' spellings behind an error.
pub(crate) fn parse_plainly(text: &str, span: Span) -> Result<Statement, SyntaxError> {
    let statement =
        run(text, &significant(text, span), |tokens| StatementParser::new().parse(tokens))?;
    if let Body::Entry(words, _) = &statement.body
        && let Some(&empty) =
            words.iter().find(|span| word(span.of(text)).is_empty() || span.of(text) == "``")
    {
        return Err(SyntaxError::new(empty, "a word cannot be empty"));
    }
    if let Body::Entry(_, alternatives) = &statement.body {
        for alternative in alternatives {
            let mut inflections = alternative.annotations.iter().filter_map(|each| match each {
                Annotation::Inflect(inflection) => Some(inflection.span),
                Annotation::Allow(_) => None,
            });
            if let Some(second) = inflections.nth(1) {
                return Err(SyntaxError::new(second, "a category has only one `@inflect`"));
            }
        }
    }
    Ok(statement)
}

/// Outside a statement nothing is a keyword.
fn plain_tokens(text: &str) -> Vec<(Token, Span)> {
    let tokens = crate::lexer::tokens(text, Span::new(0, text.len()));
    let mut list: Vec<_> =
        tokens.filter(|(token, _)| !matches!(token, Token::Comment | Token::Newline)).collect();
    mark_either(text, &mut list);
    mark_prosody(text, &mut list);
    list
}

pub fn parse_category(text: &str) -> Result<Category, SyntaxError> {
    run(text, &plain_tokens(text), |tokens| CategoryParser::new().parse(tokens))
}

/// The antecedent and the succedent of `a, a\b => b`.
pub fn parse_sequent(text: &str) -> Result<(Vec<Category>, Category), SyntaxError> {
    run(text, &plain_tokens(text), |tokens| SequentParser::new().parse(tokens))
}
