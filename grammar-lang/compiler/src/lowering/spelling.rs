//! Spelling an inflected form: the stem goes into the cell, each rule rewrites it once, and the boundaries go.

use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Place};
use cgc_core::internal::limits;
use cgc_core::internal::pattern::{self, PatternError};
use cgc_core::internal::text::{nfc, normal_word};
use cgc_syntax::Span;
use cgc_syntax::Tree;
use cgc_syntax::ast::{Body, unquoted};
use regex::{CaptureLocations, Regex};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

/// Stands in for a `+` of the stem itself, as in `C++`, which is no boundary.
const OWN_PLUS: char = '\u{f8f0}';

/// Regular expressions by their text. Compiling one takes longer than the rest of an edit.
pub type Compiled = FxHashMap<String, Result<Regex, PatternError>>;

enum Piece {
    Text(String),
    Group(usize),
}

struct Rule {
    regex: Regex,
    replacement: Vec<Piece>,
}

/// The `spelling` rules of one file, in order.
#[derive(Default)]
pub struct Spelling {
    rules: Vec<Rule>,
}

/// The error for the pattern at `place`, which has its backquotes.
pub fn bad_pattern(place: Place, error: PatternError) -> Diagnostic {
    let span = Span::new(error.span.start, error.span.end).shifted(place.span.start + 1);
    let code = if error.past_limit { Code::LimitExceeded } else { Code::BadPattern };
    Diagnostic::new(
        code,
        place.with(span),
        format!("this pattern cannot be used: {}", error.message),
    )
}

/// `$1ies` is group 1 and then `ies`.
fn pieces(replacement: &str) -> Vec<Piece> {
    let mut parts = replacement.split('$');
    let mut pieces = Vec::from_iter(parts.next().map(|text| Piece::Text(text.into())));
    for part in parts {
        match part.chars().next().and_then(|digit| digit.to_digit(10)) {
            Some(group) => {
                pieces.extend([Piece::Group(group as usize), Piece::Text(part[1..].into())])
            }
            None => pieces.push(Piece::Text(format!("${part}"))),
        }
    }
    pieces
}

impl Spelling {
    /// `None` if a rule has an error, or is on a broken line.
    pub fn of(
        tree: &Tree,
        file: usize,
        compiled: &mut Compiled,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Spelling> {
        let mut rules = Vec::new();
        let errors = diagnostics.len();
        for statement in &tree.statements {
            let Body::Spelling(pattern, replacement) = statement.body else { continue };
            if rules.len() == limits::CELLS {
                let message = format!(
                    "this file has more than {} spelling rules, which is the limit",
                    limits::CELLS
                );
                diagnostics.push(Diagnostic::new(
                    Code::LimitExceeded,
                    Place::new(file, statement.span),
                    message,
                ));
                break;
            }
            let source = pattern.inner().of(&tree.text);
            let regex = compiled
                .entry(source.into())
                .or_insert_with(|| compile(source, pattern::searching));
            let pieces = pieces(&nfc(&unquoted(replacement.of(&tree.text))));
            let highest = pieces
                .iter()
                .filter_map(
                    |piece| if let Piece::Group(group) = piece { Some(*group) } else { None },
                )
                .max();
            match (regex.clone(), highest) {
                (Err(error), _) => diagnostics.push(bad_pattern(Place::new(file, pattern), error)),
                (Ok(regex), Some(group)) if group >= regex.captures_len() => {
                    let error = Diagnostic::new(
                        Code::BadPattern,
                        Place::new(file, replacement),
                        format!("the pattern has no group {group}"),
                    );
                    diagnostics.push(error.help("a group is a part of the pattern in parentheses"));
                }
                (Ok(regex), _) => rules.push(Rule { regex, replacement: pieces }),
            }
        }
        let is_broken =
            tree.broken.iter().any(|broken| broken.span.of(&tree.text).starts_with("spelling"));
        (diagnostics.len() == errors && !is_broken).then_some(Spelling { rules })
    }
}

/// Compiles `source` in NFC, as words are. An error is of the text as it was written.
pub fn compile<T>(
    source: &str,
    build: fn(&str) -> Result<T, PatternError>,
) -> Result<T, PatternError> {
    match nfc(source) {
        Cow::Borrowed(_) => build(source),
        Cow::Owned(composed) => build(source).and_then(|_| {
            build(&composed).map_err(|error| PatternError { span: 0..source.len(), ..error })
        }),
    }
}

/// The buffers for spelling one form after another.
#[derive(Default)]
pub struct Speller {
    form: String,
    next: String,
}

impl Speller {
    /// The word that `cell`, such as `~+s`, makes of `stem`. `None` if it grows past the limit.
    pub fn spell(&mut self, spelling: &Spelling, cell: &str, stem: &str) -> Option<Cow<'_, str>> {
        let has_plus = stem.contains('+');
        let stem: Cow<str> =
            if has_plus { stem.replace('+', &OWN_PLUS.to_string()).into() } else { stem.into() };
        self.form.clear();
        for (at, part) in cell.split('~').enumerate() {
            if at > 0 {
                self.form.push_str(&stem);
            }
            self.form.push_str(part);
            if self.form.len() > limits::FORM_BYTES {
                return None;
            }
        }
        for rule in &spelling.rules {
            // Finding the groups is far slower than this test, and most rules do not apply.
            if rule.regex.is_match(&self.form) {
                self.rewrite(rule)?;
            }
        }
        self.form.retain(|c| c != '+');
        if has_plus {
            self.form = self.form.replace(OWN_PLUS, "+");
        }
        Some(normal_word(&self.form))
    }

    fn rewrite(&mut self, rule: &Rule) -> Option<()> {
        let mut groups: Option<CaptureLocations> = None;
        self.next.clear();
        let mut copied = 0;
        for found in rule.regex.find_iter(&self.form) {
            self.next.push_str(&self.form[copied..found.start()]);
            if rule.replacement.len() > 1 {
                rule.regex.captures_read_at(
                    groups.get_or_insert_with(|| rule.regex.capture_locations()),
                    &self.form,
                    found.start(),
                );
            }
            for piece in &rule.replacement {
                self.next.push_str(match piece {
                    Piece::Text(text) => text,
                    Piece::Group(group) => groups
                        .as_ref()?
                        .get(*group)
                        .map_or("", |(start, end)| &self.form[start..end]),
                });
                if self.next.len() > limits::FORM_BYTES {
                    return None;
                }
            }
            copied = found.end();
        }
        self.next.push_str(&self.form[copied..]);
        std::mem::swap(&mut self.form, &mut self.next);
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_see_the_boundary_but_not_a_plus_of_the_stem() {
        let regex = Regex::new(r"([^aeiou])y\+s").unwrap();
        let spelling = Spelling { rules: vec![Rule { regex, replacement: pieces("$1ies") }] };
        let mut speller = Speller::default();
        for (stem, form) in [("fly", "flies"), ("boy", "boys"), ("C++", "C++s")] {
            assert_eq!(speller.spell(&spelling, "~+s", stem).unwrap(), form);
        }
    }
}
