//! Reading the terms of entries: `meaning-mismatch` and `divergent-meaning`.

pub mod lambdas;
pub mod typing;
mod variables;

use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Place, Safety, Severity};
use cgc_core::internal::Grammar;
use cgc_core::internal::category::Cat;
use cgc_core::internal::meaning::{Dialect, Parsed, Template, normalise, parse};
use cgc_core::internal::text::{look_alike, nfc};
use cgc_syntax::Span;
use std::sync::Arc;
use typing::misfit;
use variables::Written;

/// The text that a grammar keeps of a term that is written with its braces.
pub fn text(braced: &str) -> Arc<str> {
    nfc(braced[1..braced.len() - 1].trim()).into()
}

fn inside(braces: Place, range: std::ops::Range<usize>) -> Place {
    braces.with(Span::new(range.start, range.end).shifted(braces.span.start + 1))
}

/// `braces` is a span of `source`.
pub fn read(source: &str, braces: Place) -> Result<Parsed, Diagnostic> {
    parse(braces.span.inner().of(source), Dialect::Cgc).map_err(|error| {
        let code = if error.past_limit { Code::LimitExceeded } else { Code::SyntaxError };
        let place = inside(braces, error.span);
        pasted(source, braces, place).unwrap_or_else(|| Diagnostic::new(code, place, error.message))
    })
}

/// The error for a term that stopped at a character which only looks like one of its marks.
fn pasted(source: &str, braces: Place, place: Place) -> Option<Diagnostic> {
    let found: char = place.span.of(source).parse().ok()?;
    let plain =
        look_alike(found).filter(|plain| "\"\\(),|".contains(*plain) && !"‘’¥₩".contains(found))?;
    let is_alike = |&(_, c): &(usize, char)| c == found || (plain == '"' && "“”„«»".contains(c));
    let term = braces.span.inner().of(source);
    let edits = term
        .char_indices()
        .filter(is_alike)
        .map(|(at, c)| (inside(braces, at..at + c.len_utf8()), plain.into()));
    // Between plain quotes the character may be meant.
    let fix = Fix {
        title: format!("replace `{found}` with `{plain}`"),
        edits: edits.collect(),
        safety: Safety::sure(!term.contains('"')),
    };
    Some(
        Diagnostic::new(
            Code::SyntaxError,
            place,
            format!("`{found}` is a look-alike, where a plain `{plain}` is needed"),
        )
        .fixes([fix]),
    )
}

pub fn check(source: &str, braces: Place, owner: Option<(&Grammar, Cat)>) -> Vec<Diagnostic> {
    let parsed = match read(source, braces) {
        Ok(parsed) => parsed,
        Err(error) => return vec![error],
    };
    let Ok(normal) = normalise(&parsed.term) else {
        let warning = Diagnostic::new(
            Code::DivergentMeaning,
            braces,
            "this term does not reduce to a normal form within the limit",
        );
        return vec![
            warning.note("sentences that use it still parse, but may have no meaning to show"),
        ];
    };
    let arity = owner.map(|(grammar, cat)| grammar.cats.spine(cat).count());
    let text = braces.span.inner().of(source);
    let mut found = Written { text, braces, parsed: &parsed, arity }.check();
    if let Some(reason) = owner.and_then(|(grammar, cat)| misfit(grammar, &normal, cat)) {
        let warning =
            Diagnostic::new(Code::MeaningMismatch, braces, "this term cannot fit its category");
        found.retain(|each| each.severity == Severity::Hint);
        found.push(warning.label(reason));
    }
    found
}

/// The error for `$word` or `$stem` in a term that belongs to no word.
pub fn stray_placeholder(source: &str, braces: Place) -> Option<Diagnostic> {
    let place = inside(braces, Template::of(braces.span.inner().of(source))?.first());
    let message = format!("`{}` can stand only in the term of an entry", place.span.of(source));
    Some(Diagnostic::new(Code::SyntaxError, place, message))
}

/// The diagnostics for the term of a rule or a test.
pub fn check_wordless(source: &str, braces: Place) -> Vec<Diagnostic> {
    stray_placeholder(source, braces)
        .map_or_else(|| check(source, braces, None), |error| vec![error])
}
