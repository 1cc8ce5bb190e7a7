//! Telling the client of diagnostics, and taking back those that no longer apply.

use crate::features::diagnostics::Report;
use crate::paths::file_name;
use crate::snapshot::{Document, Snapshot};
use crate::transport::Outbox;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use tower_lsp::lsp_types::notification::PublishDiagnostics;
use tower_lsp::lsp_types::{Diagnostic, DiagnosticSeverity, PublishDiagnosticsParams};

/// What the client shows, by the file's identity.
#[derive(Default)]
pub struct Published(BTreeMap<PathBuf, PublishDiagnosticsParams>);

/// What one grammar says of one file.
struct Opinion<'a> {
    main: &'a Path,
    document: &'a Document,
    diagnostics: &'a [Diagnostic],
}

/// For a file in several grammars. What only some of them find is labelled, or dropped if it is a hint.
fn merged(opinions: &[Opinion]) -> Vec<Diagnostic> {
    if let [only] = opinions {
        return only.diagnostics.to_vec();
    }
    let (mut found, mut known) = (Vec::<(&Diagnostic, BTreeSet<&Path>)>::new(), HashMap::new());
    for Opinion { main, diagnostics, .. } in opinions {
        for diagnostic in *diagnostics {
            let start = diagnostic.range.start;
            let at = *known
                .entry((start.line, start.character, &diagnostic.message))
                .or_insert(found.len());
            found.extend((at == found.len()).then(|| (diagnostic, BTreeSet::new())));
            found[at].1.insert(main);
        }
    }
    let labelled = |(diagnostic, mains): (&Diagnostic, BTreeSet<&Path>)| {
        if mains.len() == opinions.len() {
            return Some(diagnostic.clone());
        }
        let names: Vec<String> = mains.into_iter().map(file_name).collect();
        let message = format!(
            "{}\nnote: as part of {}",
            diagnostic.message,
            cgc_core::text::listed(&names, "and")
        );
        (diagnostic.severity != Some(DiagnosticSeverity::HINT))
            .then(|| Diagnostic { message, ..diagnostic.clone() })
    };
    found.into_iter().filter_map(labelled).collect()
}

impl Published {
    /// Brings the client up to `reports`. Files that are `awaited` keep what they show, as more is to come.
    pub fn update(
        &mut self,
        reports: &[(&Snapshot, &Report)],
        awaited: &BTreeSet<&Path>,
        outbox: &Outbox,
    ) {
        let mut by_file: BTreeMap<&Path, Vec<Opinion>> = BTreeMap::new();
        for (Snapshot { analysis, documents, .. }, report) in reports {
            for ((file, document), diagnostics) in
                analysis.files.iter().zip(documents).zip(report.iter())
            {
                let opinion = Opinion { main: &analysis.files[0].path, document, diagnostics };
                by_file.entry(&file.identity).or_default().push(opinion);
            }
        }
        self.0.retain(|file, shown| {
            let renamed = |opinions: &Vec<Opinion>| opinions[0].document.uri != shown.uri;
            let gone = !awaited.contains(file.as_path())
                && by_file.get(file.as_path()).is_none_or(renamed);
            if gone {
                outbox.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(
                    shown.uri.clone(),
                    Vec::new(),
                    None,
                ));
            }
            !gone
        });
        for (file, opinions) in by_file.iter().filter(|(file, _)| !awaited.contains(*file)) {
            let Document { uri, version, .. } = opinions[0].document;
            let shown = self.0.get(*file).filter(|shown| shown.version == *version);
            if matches!((shown, &opinions[..]), (Some(shown), [only]) if shown.diagnostics == only.diagnostics)
            {
                continue;
            }
            let new = PublishDiagnosticsParams::new(uri.clone(), merged(opinions), *version);
            if shown != Some(&new) {
                outbox.notify::<PublishDiagnostics>(new.clone());
                self.0.insert(file.into(), new);
            }
        }
    }

    /// Makes the next report on `file` go out even if it is the same, as a client that opens it expects.
    pub fn forget_version(&mut self, file: &Path) {
        self.0.get_mut(file).into_iter().for_each(|shown| shown.version = None);
    }
}
