//! `cgc/keepSentence`: the edit that makes a sentence a test.

use super::phrase::{Keyword, Phrase, on_one_line};
use crate::edits;
use crate::snapshot::View;
use cgc_compiler::internal::Place;
use cgc_syntax::ast::{Body, Expectation};
use cgc_syntax::{Edit, Span, Tree};
use serde::Deserialize;
use tower_lsp::lsp_types::{TextDocumentIdentifier, WorkspaceEdit};

/// Starts the comment in which a `reject` keeps what it expected while it was an `accept`.
const SHELVED: &str = " # if accepted:";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    pub text_document: TextDocumentIdentifier,
    #[serde(flatten)]
    phrase: Phrase,
    keyword: Keyword,
}

/// Nothing if the grammar has that test. Those that say the opposite are turned round.
pub fn edit(view: View, params: &Params) -> Result<Option<WorkspaceEdit>, String> {
    let kept = params.phrase.suppose(view)?.kept(view);
    let mut changes = Vec::new();
    if kept.is_empty() {
        let added = addition(view, &params.phrase.statement(params.keyword));
        changes.push((Place::new(view.file, added.span), added.text));
    }
    for (_, test) in kept.into_iter().filter(|(_, test)| Keyword::of(test) != params.keyword) {
        let Place { file, span } = test.statement;
        let turned = turned(view.analysis().files[file].text(), span);
        changes.extend(turned.map(|edit| (Place::new(file, edit.span), edit.text)));
    }
    Ok((!changes.is_empty()).then(|| edits::of_fix(view.snapshot, &changes)))
}

/// Makes the test at `statement` say the opposite. A `reject` can expect no readings or meanings,
/// so those go into a comment, and come back out of it with the `accept`.
fn turned(source: &str, statement: Span) -> Option<Edit> {
    let text = statement.of(source);
    let tree = Tree::new(text);
    let Body::Test(test) = &tree.statements.first()?.body else { return None };
    if !test.accept {
        let is_shelved = source[statement.end as usize..].starts_with(SHELVED);
        let end = statement.end + if is_shelved { SHELVED.len() as u32 } else { 0 };
        return Some(Edit::new(Span { end, ..statement }, text.replacen("reject", "accept", 1)));
    }
    let mut new = format!("reject {}", test.sentence.of(text));
    let mut shelved = String::new();
    for expectation in &test.expectations {
        let (part, keyword, span) = match expectation {
            Expectation::As(category) => (&mut new, "as", category.span),
            Expectation::Readings(span) => (&mut shelved, "readings", *span),
            Expectation::Means(span) => (&mut shelved, "means", *span),
            Expectation::Prefers(span) => (&mut shelved, "prefers", *span),
            Expectation::Paraphrases(_, listed) => {
                (&mut shelved, "paraphrases", listed[0].to(listed[listed.len() - 1]))
            }
        };
        *part += &format!(" {keyword} {}", on_one_line(span.of(text)));
    }
    if !shelved.is_empty() {
        new.extend([SHELVED, &shelved]);
    }
    Some(Edit::new(statement, new))
}

/// Below the file's last test. The first goes at the end, after an empty line.
fn addition(view: View, statement: &str) -> Edit {
    let tree = view.tree();
    if let Some((_, last)) = view.tests().last() {
        return tree.line_after(last.statement.span, statement);
    }
    let trailing = &tree.text[tree.text.trim_end().len()..];
    let has_gap = trailing.len() == tree.text.len() || trailing.matches(tree.newline()).count() > 1;
    let gap = if has_gap { "" } else { tree.newline() };
    tree.line_after(Span::at(view.text().whole().end), &format!("{gap}{statement}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn turn(source: &str) -> String {
        let statement = Tree::new(source).statements[0].span;
        cgc_syntax::apply_edits(source, vec![turned(source, statement).unwrap()])
    }

    #[test]
    fn a_test_that_is_turned_twice_is_as_it_was() {
        let full = "accept \"A b.\" as np readings 2 means { f(a) } prefers { g } # mine\n";
        assert_eq!(
            turn(full),
            "reject \"A b.\" as np # if accepted: readings 2 means { f(a) } prefers { g } # mine\n"
        );
        for source in [full, "reject \"reject\" # mine\n"] {
            assert_eq!(turn(&turn(source)), source);
        }
    }
}
