//! `suspect-inflection`: likely slips with paradigms, which make a wrong lexicon without an error.

use crate::analysis::Analysis;
use crate::lowering::derive::WrittenRule;
use crate::lowering::lexicon::Located;
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Place};
use cgc_syntax::ast::Body;
use cgc_syntax::{Line, Span};

/// An exception that is a whole word, on a line with several stems. Spans count from the start of the chunk.
pub(crate) fn shared_exception(home: Located, line: &Line) -> Option<Diagnostic> {
    if line.words.len() < 2 {
        return None;
    }
    let inflections = line.uses.clone().filter_map(|at| home.chunk().inflection(at));
    let exception = inflections
        .flat_map(|inflection| &inflection.exceptions)
        .find(|cell| !cell.form.of(home.text()).contains('~'))?;
    let hint = Diagnostic::new(
        Code::SuspectInflection,
        Place::new(home.file, exception.form),
        "every stem of this line gets this form",
    );
    Some(hint.help("give the irregular stem a line of its own"))
}

/// Spelling rules that have a `+` between letters, and no boundary.
pub fn bare_boundaries(analysis: &Analysis) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for (number, file) in analysis.files.iter().enumerate() {
        for statement in &file.tree.statements {
            let Body::Spelling(pattern, _) = statement.body else { continue };
            let text = pattern.of(file.text());
            let is_bare = |&(at, _): &(usize, &str)| {
                text[..at].ends_with(char::is_alphabetic)
                    && text[at + 1..].starts_with(char::is_alphabetic)
            };
            let has_boundary = text.contains("\\+") || text.contains("+]");
            if !has_boundary && let Some((at, _)) = text.match_indices('+').find(is_bare) {
                let place = Place::new(number, Span::new(at, at + 1).shifted(pattern.start));
                let hint = Diagnostic::new(
                    Code::SuspectInflection,
                    place,
                    "in a pattern, `+` repeats the letter before it",
                );
                let fix = Fix::new("match the boundary", place, "\\+");
                found.push(hint.help("the boundary is written `\\+`").fixes([fix]));
            }
        }
    }
    found
}

/// Lexical rules that apply to no entry. The grammar has no error, so none has been left out.
pub fn idle_rules(analysis: &Analysis) -> Vec<Diagnostic> {
    let has_applied =
        |number| analysis.lexicon.tables().any(|home| home.table.rules.contains(&number));
    let idle =
        analysis.lexical_rules.iter().enumerate().filter(|(number, _)| !has_applied(*number));
    let warning = |(_, rule): (usize, &WrittenRule)| {
        Diagnostic::new(Code::IgnoredSetting, rule.statement, "this rule applies to no entry").help(
            "a rule sees the entries that are written, and those that the rules above it have made",
        )
    };
    idle.map(warning).collect()
}
