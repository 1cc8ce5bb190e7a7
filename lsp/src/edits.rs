//! Edits as the client gets them: small, and tied to the version of the text that they fit.

use crate::snapshot::{Document, Snapshot};
use cgc_compiler::internal::Place;
use cgc_syntax::{Edit, Span};
use similar::{Algorithm, capture_diff_slices_deadline};
use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::time::Duration;
use tower_lsp::lsp_types::{
    DocumentChanges, OneOf, OptionalVersionedTextDocumentIdentifier, TextDocumentEdit, TextEdit,
    WorkspaceEdit,
};
use web_time::Instant;

/// Editors are slow to apply more than this to one file, so neighbours are then joined.
const MOST_EDITS: usize = 5_000;
/// After this a comparison settles for larger edits.
const PATIENCE: Duration = Duration::from_millis(500);

/// `edits` must not overlap.
pub fn text_edits(document: &Document, mut edits: Vec<Edit>) -> Vec<TextEdit> {
    edits.sort_by_key(|edit| edit.span);
    let text = &document.text;
    let joined = |neighbours: &[Edit]| {
        let mut span = Span::at(neighbours[0].span.start);
        let mut new = String::new();
        for edit in neighbours {
            new += text.string.get(span.end as usize..edit.span.start as usize).unwrap_or_default();
            new += &edit.text;
            span.end = edit.span.end;
        }
        TextEdit::new(text.range(span), new)
    };
    edits.chunks(edits.len().div_ceil(MOST_EDITS).max(1)).map(joined).collect()
}

pub fn workspace_edit<'a>(
    changes: impl IntoIterator<Item = (&'a Document, Vec<Edit>)>,
) -> WorkspaceEdit {
    let versioned = |(document, edits): (&Document, Vec<Edit>)| TextDocumentEdit {
        text_document: OptionalVersionedTextDocumentIdentifier {
            uri: document.uri.clone(),
            version: document.version,
        },
        edits: text_edits(document, edits).into_iter().map(OneOf::Left).collect(),
    };
    let changes = DocumentChanges::Edits(changes.into_iter().map(versioned).collect());
    WorkspaceEdit { document_changes: Some(changes), ..WorkspaceEdit::default() }
}

/// The edits of one of the compiler's fixes, by the number of their file.
pub fn by_file(edits: &[(Place, String)]) -> BTreeMap<usize, Vec<Edit>> {
    let mut by_file: BTreeMap<usize, Vec<Edit>> = BTreeMap::new();
    for (place, text) in edits {
        by_file.entry(place.file).or_default().push(Edit::new(place.span, text.clone()));
    }
    by_file
}

/// `edits` go by the number of their file.
pub fn in_grammar(snapshot: &Snapshot, edits: BTreeMap<usize, Vec<Edit>>) -> WorkspaceEdit {
    workspace_edit(edits.into_iter().map(|(file, edits)| (&snapshot.documents[file], edits)))
}

/// The edit for one of the compiler's fixes.
pub fn of_fix(snapshot: &Snapshot, edits: &[(Place, String)]) -> WorkspaceEdit {
    in_grammar(snapshot, by_file(edits))
}

/// The documents of an edit that [`workspace_edit`] has made.
pub fn parts(edit: &WorkspaceEdit) -> &[TextDocumentEdit] {
    match &edit.document_changes {
        Some(DocumentChanges::Edits(parts)) => parts,
        _ => &[],
    }
}

/// A text cut into lines, each with its line end.
struct Lines {
    /// Where each starts, and then where the text ends.
    starts: Vec<usize>,
    /// For each, a hash of all but its white space.
    keys: Vec<u64>,
}

impl Lines {
    fn of(text: &str) -> Lines {
        let ends = text.match_indices(['\n', '\r']).map(|(at, _)| at + 1);
        let mut starts = vec![0];
        starts.extend(ends.filter(|&end| is_place(text, end)).chain([text.len()]));
        starts.dedup();
        let key = |line: &[usize]| {
            let mut hasher = DefaultHasher::new();
            let letters = text[line[0]..line[1]].chars().filter(|c| !c.is_whitespace());
            for letter in letters {
                letter.hash(&mut hasher);
            }
            hasher.finish()
        };
        Lines { keys: starts.windows(2).map(key).collect(), starts }
    }

    fn bytes(&self, lines: Range<usize>) -> Range<usize> {
        self.starts[lines.start]..self.starts[lines.end]
    }
}

/// Small edits that turn `old` into `new`, so that cursors, folds and marks stay where they are.
///
/// Lines are paired by what they hold apart from white space. Formatting leaves that alone, so the
/// pairing is quick even if every line changes. Each pair then gives one edit, without the start
/// and end that its two sides share.
pub fn difference(old: &str, new: &str) -> Vec<Edit> {
    let before = Lines::of(old);
    let after = Lines::of(new);
    let deadline = Some(Instant::now() + PATIENCE);
    let mut edits = Vec::new();
    let mut pair = |from: Range<usize>, to: Range<usize>| {
        let from = before.bytes(from);
        edits.extend(trimmed(from.start, &old[from], &new[after.bytes(to)]));
    };
    // Only the lengths of the runs are used, so the pairs cover both texts in order.
    let mut from = 0;
    let mut to = 0;
    for run in capture_diff_slices_deadline(Algorithm::Myers, &before.keys, &after.keys, deadline) {
        let from_end = from + run.old_range().len();
        let to_end = to + run.new_range().len();
        while from < from_end && to < to_end {
            pair(from..from + 1, to..to + 1);
            from += 1;
            to += 1;
        }
        pair(from..from_end, to..to_end);
        from = from_end;
        to = to_end;
    }
    edits
}

/// No position lies inside a character or a line end.
fn is_place(text: &str, at: usize) -> bool {
    text.is_char_boundary(at) && !(text[..at].ends_with('\r') && text[at..].starts_with('\n'))
}

/// The edit that turns `old`, which stands at `offset`, into `new`, unless they are the same.
fn trimmed(offset: usize, old: &str, new: &str) -> Option<Edit> {
    if old == new {
        return None;
    }
    let same = old.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count();
    let start = (0..=same).rfind(|&at| is_place(old, at))?;
    let backwards = old[start..].bytes().rev().zip(new[start..].bytes().rev());
    let same = backwards.take_while(|(a, b)| a == b).count();
    let kept = (0..=same).rfind(|&kept| is_place(old, old.len() - kept))?;
    let span = Span::new(offset + start, offset + old.len() - kept);
    Some(Edit::new(span, &new[start..new.len() - kept]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_difference_turns_any_text_into_any_other() {
        let pieces = ["", "a", " a", "é", "è", "\n", "\r\n", "\r"];
        let texts: Vec<String> = (0..pieces.len().pow(3))
            .map(|number| [number % 8, number / 8 % 8, number / 64].map(|at| pieces[at]).concat())
            .collect();
        for (old, new) in texts.iter().flat_map(|old| texts.iter().map(move |new| (old, new))) {
            let mut text = old.clone();
            for edit in difference(old, new).iter().rev() {
                let range = edit.span.range();
                assert!(is_place(old, range.start) && is_place(old, range.end), "{old:?} {new:?}");
                text.replace_range(range, &edit.text);
            }
            assert_eq!(text, *new, "from {old:?}");
        }
    }
}
