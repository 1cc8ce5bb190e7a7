//! Why a sentence fails, in parts that a panel can lay out.

use crate::snapshot::Snapshot;
use cgc_compiler::internal::{Diagnostic, Place, Severity};
use serde::Serialize;
use tower_lsp::lsp_types::Location;

#[derive(Serialize)]
pub struct Problem {
    message: String,
    notes: Vec<String>,
    related: Vec<Related>,
}

#[derive(Serialize)]
struct Related {
    /// What is written there.
    text: String,
    message: String,
    location: Location,
}

impl Related {
    /// Nothing for a place in a supposed test, which no document has.
    fn at(snapshot: &Snapshot, place: Place, message: &str) -> Option<Related> {
        let text = snapshot.documents[place.file].text.string.get(place.span.range())?;
        Some(Related {
            text: text.into(),
            message: message.into(),
            location: snapshot.location(place),
        })
    }
}

impl Problem {
    pub fn plain(message: String) -> Problem {
        Problem { message, notes: Vec::new(), related: Vec::new() }
    }

    pub fn of(snapshot: &Snapshot, diagnostic: &Diagnostic) -> Problem {
        let notes = [&diagnostic.label].into_iter().chain(&diagnostic.notes);
        let related = diagnostic.related.iter();
        Problem {
            message: diagnostic.message.clone(),
            notes: notes.filter(|note| !note.is_empty()).cloned().collect(),
            related: related
                .filter_map(|(place, said)| Related::at(snapshot, *place, said))
                .collect(),
        }
    }

    /// `message`, with the grammar's first errors.
    pub fn of_errors(snapshot: &Snapshot, message: &str) -> Problem {
        let all = snapshot.analysis.diagnostics.iter();
        let errors = all.filter(|found| found.severity == Severity::Error).take(3);
        Problem {
            related: errors
                .filter_map(|error| Related::at(snapshot, error.place, &error.message))
                .collect(),
            ..Problem::plain(message.into())
        }
    }
}
