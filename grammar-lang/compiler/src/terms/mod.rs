//! Reading the terms of entries: `meaning-mismatch` and `divergent-meaning`.

pub mod lambdas;
pub mod needs;
pub mod shape;
mod variables;

use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Place, Safety, Severity};
use cgc_core::internal::Grammar;
use cgc_core::internal::category::Cat;
use cgc_core::internal::grammar::Signature;
use cgc_core::internal::meaning::{Dialect, Parsed, Template, Term, flat, normalise, parse};
use cgc_core::internal::text::{look_alike, nfc};
use cgc_syntax::Span;
use shape::misfit;
use std::sync::Arc;
use variables::Written;

/// The text that a grammar keeps of a term that is written with its braces.
pub fn text(braced: &str) -> Arc<str> {
    nfc(braced[1..braced.len() - 1].trim()).into()
}

/// The term of `text`. One with an error, which is reported where it is written, is a constant.
pub fn parsed(text: &str) -> Term {
    parse(text, Dialect::Cgc).map_or_else(|_| Term::constant(text), |parsed| parsed.term)
}

/// The text of the constant `name`.
pub fn constant(name: &str) -> String {
    Term::constant(name).for_people()
}

/// The text of `term`, in normal form if it has one.
pub fn reduced(term: &Term) -> Arc<str> {
    normalise(term).as_ref().unwrap_or(term).for_people().into()
}

/// `printed`, in which each placeholder of `original` is in quotes like a constant, without those.
fn with_placeholders(printed: &str, original: &str) -> String {
    let restored = |printed: String, name| {
        let constant = format!("\"{name}\"");
        if original.contains(&constant) { printed } else { printed.replace(&constant, name) }
    };
    ["$word", "$stem", "$lemma"].into_iter().fold(printed.into(), restored)
}

/// `function` for an argument that first takes `count` others. For one: `\V x. function(V(x))`.
pub fn handing_on(function: &str, count: u32) -> Arc<str> {
    let given = (1..=count).map(Term::var).fold(Term::var(0), Term::app);
    reduced(&(0..=count).rev().fold(parsed(function).app(given), |body, var| Term::lam(var, body)))
}

/// The text of `function` applied to `argument`, which may have placeholders.
pub fn applied(function: &str, argument: &str) -> Arc<str> {
    keeping_placeholders(&parsed(function).app(parsed(argument)), argument)
}

/// The term that a cell's makes of an entry's `own`. A flat meaning gains what the cell states.
pub fn inflected(cell: &str, own: &str, signature: &Signature) -> Arc<str> {
    if signature.main_index().is_none() {
        return applied(cell, own);
    }
    let both = [own, cell].map(|text| flat::statement(parsed(text), signature));
    keeping_placeholders(&flat::block(0..0, both), own)
}

fn keeping_placeholders(term: &Term, argument: &str) -> Arc<str> {
    let text = reduced(term);
    if argument.contains('$') { with_placeholders(&text, argument).into() } else { text }
}

pub fn inside(braces: Place, range: std::ops::Range<usize>) -> Place {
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

/// The hint for `!row`, which in CCGlab is the constant `row`.
fn negated_constant(text: &str, braces: Place, parsed: &Parsed) -> Option<Diagnostic> {
    let is_marked = |at: &&std::ops::Range<usize>| {
        text[..at.start].ends_with('!') && !text[at.end..].starts_with('(')
    };
    let name = parsed.constants.iter().find(is_marked)?;
    let mark = inside(braces, name.start - 1..name.start);
    let hint = Diagnostic::new(
        Code::NegatedConstant,
        mark,
        format!("this `!` negates `{}`", &text[name.clone()]),
    );
    let fixes = [Fix::new("remove the `!`", mark, ""), Fix::new("write `-`", mark, "-")];
    Some(hint.help("a constant needs no mark; for a negation, `-` is clearer").fixes(fixes))
}

/// The diagnostics of a term that need no declared type.
pub fn check(
    source: &str,
    braces: Place,
    parsed: &Parsed,
    owner: Option<(&Grammar, Cat)>,
) -> Vec<Diagnostic> {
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
    let mut found = Written { text, braces, parsed, arity }.check();
    found.extend(negated_constant(text, braces, parsed));
    if let Some(reason) = owner.and_then(|(grammar, cat)| misfit(grammar, &normal, cat)) {
        let warning =
            Diagnostic::new(Code::MeaningMismatch, braces, "this term cannot fit its category");
        found.retain(|each| each.severity == Severity::Hint);
        found.push(warning.label(reason));
    }
    found
}

/// The error for `$word` or the like in a term that belongs to no word.
pub fn stray_placeholder(source: &str, braces: Place) -> Option<Diagnostic> {
    let text = braces.span.inner().of(source);
    let first = Template::of(text).map(|template| template.first());
    let place = inside(braces, first.or_else(|| flat::variables(text).into_iter().next())?);
    let message = format!("`{}` can stand only in the term of an entry", place.span.of(source));
    Some(Diagnostic::new(Code::SyntaxError, place, message))
}

/// The diagnostics for the term of a type change, which may have the variables of its categories.
pub fn check_rule(source: &str, braces: Place) -> Vec<Diagnostic> {
    match (Template::of(braces.span.inner().of(source)), read(source, braces)) {
        (None, Ok(parsed)) => check(source, braces, &parsed, None),
        (None, Err(error)) => vec![error],
        (Some(_), _) => check_wordless(source, braces),
    }
}

/// The diagnostics for the term of a cell, a lexical rule or a test.
pub fn check_wordless(source: &str, braces: Place) -> Vec<Diagnostic> {
    match stray_placeholder(source, braces).map_or_else(|| read(source, braces), Err) {
        Ok(parsed) => check(source, braces, &parsed, None),
        Err(error) => vec![error],
    }
}
