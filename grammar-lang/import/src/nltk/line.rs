//! One line of a lexicon, cut into its parts.

use super::super::python::Line;
use super::super::written::Written;
use cgc_core::internal::text::nfc;

pub enum Content<'a> {
    Nothing,
    Primitives(Vec<String>),
    Family(Definition<'a>),
    Entry(Definition<'a>),
    /// With the cause.
    Unreadable(&'static str),
}

/// `name => category {term} tail`, or the same with `::`.
pub struct Definition<'a> {
    pub name: &'a str,
    pub category: Result<Written, String>,
    /// With its braces, of which the last may be missing. It is empty if there is none.
    pub term: &'a str,
    pub tail: &'a str,
}

pub struct Cut<'a> {
    pub line: &'a Line,
    pub content: Content<'a>,
    /// What follows the `#`.
    pub comment: Option<&'a str>,
}

impl<'a> Cut<'a> {
    pub fn of(line: &'a Line) -> Cut<'a> {
        let (code, comment) = split_comment(&line.text);
        let content = if code.is_empty() {
            Content::Nothing
        } else if line.is_computed {
            Content::Unreadable("this line is known only when the script runs")
        } else if let Some(names) = code.strip_prefix(":-") {
            let names = names.split(',').map(str::trim).filter(|name| !name.is_empty());
            Content::Primitives(names.map(|name| nfc(name).into()).collect())
        } else {
            definition(code).unwrap_or(Content::Unreadable(
                "expected `word => category`, `Family :: category` or `:- S, NP`",
            ))
        };
        Cut { line, content, comment }
    }

    pub fn category(&self) -> Option<&Written> {
        match &self.content {
            Content::Family(definition) | Content::Entry(definition) => {
                definition.category.as_ref().ok()
            }
            _ => None,
        }
    }
}

fn split_comment(line: &str) -> (&str, Option<&str>) {
    // A `#` in a term that is closed further on is part of a constant.
    let term_end = |hash: usize| {
        let last_brace = line[..hash].rfind(['{', '}'])?;
        let is_term = line[last_brace..].starts_with('{') && line[..last_brace].contains('>');
        if is_term { Some(hash + line[hash..].find('}')?) } else { None }
    };
    let from = line.find('#').and_then(term_end).unwrap_or(0);
    match line[from..].find('#') {
        Some(at) => (line[..from + at].trim(), Some(&line[from + at + 1..])),
        None => (line.trim(), None),
    }
}

fn definition(code: &str) -> Option<Content<'_>> {
    let (name, is_family, right) = split_at_arrow(code)?;
    let (category, rest) = right.split_at(right.find('{').unwrap_or(right.len()));
    let (term, tail) = rest.split_at(rest.find('}').map_or(rest.len(), |at| at + 1));
    let category = Written::parse_with_variables(category.trim());
    let definition = Definition { name, category, term, tail: tail.trim() };
    Some(if is_family { Content::Family(definition) } else { Content::Entry(definition) })
}

/// The name, whether it is a family's, and what follows the arrow. The name is as short as it can be.
fn split_at_arrow(code: &str) -> Option<(&str, bool, &str)> {
    let first_space = code.find(char::is_whitespace).unwrap_or(code.len());
    let ends = code[..first_space].char_indices().skip(1).map(|(at, _)| at).chain([first_space]);
    ends.filter(|&end| end == first_space || !code[..end].ends_with(['-', '='])).find_map(|end| {
        let name = &code[..end];
        let rest = code[end..].trim_start();
        let shaftless = rest.trim_start_matches(['-', '=']);
        let arrow = shaftless.strip_prefix('>').filter(|_| shaftless.len() < rest.len());
        let entry =
            arrow.or_else(|| rest.strip_prefix(['→', '⇒'])).map(|right| (name, false, right));
        entry.or_else(|| Some((name, true, rest.strip_prefix("::")?)))
    })
}
