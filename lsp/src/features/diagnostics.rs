//! The compiler's diagnostics as the protocol has them.

use crate::snapshot::Snapshot;
use cgc_compiler::internal::Code;
use cgc_compiler::internal::expectations::run::{Outcome, all_diagnostics};
use cgc_compiler::internal::{Diagnostic, Place, Severity};
use cgc_core::internal::text::counted;
use tower_lsp::lsp_types as lsp;

/// What to show for each file of a snapshot.
pub type Report = Vec<Vec<lsp::Diagnostic>>;

/// A file with more than `limit` shows the most severe, and of those the nearest to its last edit.
pub fn report(snapshot: &Snapshot, outcomes: &[Outcome], limit: usize) -> Report {
    let mut by_file: Vec<Vec<(&Diagnostic, Place)>> = vec![Vec::new(); snapshot.documents.len()];
    for diagnostic in all_diagnostics(&snapshot.analysis, outcomes) {
        for place in diagnostic.places() {
            by_file[place.file].push((diagnostic, place));
        }
    }
    let mut report = Report::new();
    for (mut found, document) in by_file.into_iter().zip(&snapshot.documents) {
        let hidden = found.len().saturating_sub(limit);
        if hidden > 0 {
            found.select_nth_unstable_by_key(limit, |(each, place)| {
                (each.severity, place.span.start.abs_diff(document.focus))
            });
            found.truncate(limit);
        }
        found.sort_by_key(|(diagnostic, place)| (*place, diagnostic.code));
        let shown = found.into_iter().map(|(diagnostic, place)| {
            convert(snapshot, &diagnostic.moved(diagnostic.place, place))
        });
        let mut shown: Vec<_> = shown.collect();
        if hidden > 0 {
            shown.push(overflow(hidden));
        }
        report.push(shown);
    }
    report
}

fn overflow(hidden: usize) -> lsp::Diagnostic {
    lsp::Diagnostic {
        severity: Some(lsp::DiagnosticSeverity::INFORMATION),
        source: Some("cgc".into()),
        message: format!(
            "not shown: {} further from the last edit; `cgc check` lists all",
            counted(hidden, "problem")
        ),
        ..Default::default()
    }
}

/// The message, then the label and each note on a line of its own.
pub fn message(diagnostic: &Diagnostic) -> String {
    let lines = [&diagnostic.message, &diagnostic.label].into_iter().chain(&diagnostic.notes);
    lines.filter(|line| !line.is_empty()).map(String::as_str).collect::<Vec<_>>().join("\n")
}

pub fn convert(snapshot: &Snapshot, diagnostic: &Diagnostic) -> lsp::Diagnostic {
    let severity = match diagnostic.severity {
        Severity::Error => lsp::DiagnosticSeverity::ERROR,
        Severity::Warning => lsp::DiagnosticSeverity::WARNING,
        Severity::Hint => lsp::DiagnosticSeverity::HINT,
    };
    let is_spare = diagnostic.code.is_tidiness()
        || (diagnostic.severity == Severity::Hint && diagnostic.code == Code::UnusableEntry);
    let related =
        diagnostic.related.iter().map(|(place, message)| lsp::DiagnosticRelatedInformation {
            location: snapshot.location(*place),
            message: message.clone(),
        });
    lsp::Diagnostic {
        range: snapshot.range(diagnostic.place),
        severity: Some(severity),
        code: Some(lsp::NumberOrString::String(diagnostic.code.to_string())),
        source: Some("cgc".into()),
        message: message(diagnostic),
        related_information: (!diagnostic.related.is_empty()).then(|| related.collect()),
        tags: is_spare.then(|| vec![lsp::DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}
