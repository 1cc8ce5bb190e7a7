//! A diagnostic with its places as files, lines and columns.

use cgc_compiler::internal::{Analysis, Diagnostic, Fix, Place, Safety};
use serde::Serialize;
use std::fmt;

/// Lines and columns count from 1, and columns in characters. It prints as `file:line:column`.
#[derive(Serialize)]
pub struct Location {
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub end_line: usize,
    pub end_column: usize,
}

impl Location {
    pub fn of(analysis: &Analysis, place: Place) -> Location {
        let file = &analysis.files[place.file];
        let (line, column) = file.position(place.span.start);
        let (end_line, end_column) = file.position(place.span.end);
        Location { file: file.path.display().to_string(), line, column, end_line, end_column }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file, self.line, self.column)
    }
}

#[derive(Serialize)]
pub struct Record {
    pub code: &'static str,
    pub severity: &'static str,
    pub message: String,
    #[serde(flatten)]
    pub location: Location,
    pub notes: Vec<String>,
    pub related: Vec<Related>,
    /// Best first.
    pub fixes: Vec<FixRecord>,
}

#[derive(Serialize)]
pub struct Related {
    pub message: String,
    #[serde(flatten)]
    pub location: Location,
}

#[derive(Serialize)]
pub struct FixRecord {
    pub title: String,
    /// Whether `--fix` applies it.
    pub automatic: bool,
    pub safety: &'static str,
    pub edits: Vec<Replacement>,
}

#[derive(Serialize)]
pub struct Replacement {
    pub text: String,
    #[serde(flatten)]
    pub location: Location,
}

/// The message with its label.
pub fn headline(Diagnostic { message, label, .. }: &Diagnostic) -> String {
    if label.is_empty() { message.clone() } else { format!("{message}: {label}") }
}

impl Record {
    pub fn of(analysis: &Analysis, diagnostic: &Diagnostic) -> Record {
        let related = diagnostic.related.iter().map(|(place, message)| Related {
            message: message.clone(),
            location: Location::of(analysis, *place),
        });
        Record {
            code: diagnostic.code.name(),
            severity: diagnostic.severity.name(),
            message: headline(diagnostic),
            location: Location::of(analysis, diagnostic.place),
            notes: diagnostic.notes.clone(),
            related: related.collect(),
            fixes: diagnostic.fixes.iter().map(|fix| FixRecord::of(analysis, fix)).collect(),
        }
    }
}

impl FixRecord {
    fn of(analysis: &Analysis, fix: &Fix) -> FixRecord {
        let edits = fix.edits.iter().map(|(place, text)| Replacement {
            text: text.clone(),
            location: Location::of(analysis, *place),
        });
        FixRecord {
            title: fix.title.clone(),
            automatic: fix.safety == Safety::Safe,
            safety: fix.safety.name(),
            edits: edits.collect(),
        }
    }
}
