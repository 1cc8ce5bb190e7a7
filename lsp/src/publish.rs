//! Telling the client of diagnostics, and taking back those that no longer apply.

use crate::client::Client;
use crate::downgrade;
use crate::features::diagnostics::Report;
use crate::outbox::Outbox;
use crate::paths::file_name;
use crate::snapshot::{Document, Snapshot};
use serde_json::{Value, json};
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use tower_lsp::lsp_types::notification::{Notification, PublishDiagnostics};
use tower_lsp::lsp_types::request::{InlayHintRefreshRequest, SemanticTokensRefresh};
use tower_lsp::lsp_types::{Diagnostic, DiagnosticSeverity, PublishDiagnosticsParams, Url};

/// What the client shows for each document.
#[derive(Default)]
pub struct Published(BTreeMap<Url, Shown>);

struct Shown {
    /// The identity of the document's file.
    file: PathBuf,
    version: Option<i32>,
    diagnostics: Vec<Diagnostic>,
}

/// What has been found in one grammar.
pub struct Findings<'a> {
    pub snapshot: &'a Snapshot,
    pub report: &'a Report,
    /// If it was analysed for a file's second name, it speaks of that document alone.
    pub twin: Option<&'a Url>,
}

/// What one grammar says of one file.
struct Opinion<'a> {
    main: &'a Path,
    document: &'a Document,
    diagnostics: &'a [Diagnostic],
}

/// For a file in several grammars. What only some of them find is labelled, or dropped if it is a hint.
fn merged<'a>(opinions: &[Opinion<'a>]) -> Cow<'a, [Diagnostic]> {
    if let [only] = opinions {
        return only.diagnostics.into();
    }
    let mut found = Vec::<(&Diagnostic, BTreeSet<&Path>)>::new();
    let mut known = HashMap::new();
    for Opinion { main, diagnostics, .. } in opinions {
        for diagnostic in *diagnostics {
            let start = diagnostic.range.start;
            let at = *known
                .entry((start.line, start.character, &diagnostic.message))
                .or_insert(found.len());
            if at == found.len() {
                found.push((diagnostic, BTreeSet::new()));
            }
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
            cgc_core::internal::text::listed(&names, "and")
        );
        (diagnostic.severity != Some(DiagnosticSeverity::HINT))
            .then(|| Diagnostic { message, ..diagnostic.clone() })
    };
    found.into_iter().filter_map(labelled).collect()
}

impl Published {
    /// Brings the client up to `findings`. Files that are `awaited` keep what they show, as more is
    /// to come.
    pub fn update(
        &mut self,
        findings: &[Findings],
        awaited: &BTreeSet<&Path>,
        client: &Client,
        outbox: &Outbox,
    ) {
        // Grammars may reach a closed file under different names, so they meet by its identity.
        let mut by_file: BTreeMap<(&Path, Option<&Url>), Vec<Opinion>> = BTreeMap::new();
        for &Findings { snapshot, report, twin } in findings {
            let files = &snapshot.analysis.files;
            for ((file, document), diagnostics) in files.iter().zip(&snapshot.documents).zip(report)
            {
                if twin.is_none_or(|twin| *twin == document.uri) {
                    let opinion = Opinion { main: &files[0].path, document, diagnostics };
                    by_file.entry((&file.identity, twin)).or_default().push(opinion);
                }
            }
        }
        let named: BTreeSet<&Url> =
            by_file.values().map(|opinions| &opinions[0].document.uri).collect();
        let send = |uri: &Url, diagnostics: &[Diagnostic], version| {
            let fitted = diagnostics.iter().map(|each| downgrade::diagnostic(client, each.clone()));
            let params = PublishDiagnosticsParams::new(uri.clone(), fitted.collect(), version);
            outbox.notify::<PublishDiagnostics>(params);
        };
        self.0.retain(|uri, shown| {
            let stays = awaited.contains(shown.file.as_path()) || named.contains(uri);
            if !stays {
                send(uri, &[], None);
            }
            stays
        });
        for ((file, _), opinions) in by_file.iter().filter(|((file, _), _)| !awaited.contains(file))
        {
            let Document { uri, version, .. } = opinions[0].document;
            let diagnostics = merged(opinions);
            let is_shown =
                |shown: &Shown| shown.version == *version && shown.diagnostics == *diagnostics;
            if !self.0.get(uri).is_some_and(is_shown) {
                send(uri, &diagnostics, *version);
                let shown =
                    Shown { file: file.into(), version: *version, diagnostics: diagnostics.into() };
                self.0.insert(uri.clone(), shown);
            }
        }
    }

    /// Makes the next report on a document go out even if it is the same, as a client that opens it
    /// expects.
    pub fn forget_version(&mut self, uri: &Url) {
        if let Some(shown) = self.0.get_mut(uri) {
            shown.version = None;
        }
    }
}

/// `cgc/analysed`: the grammar that holds these files has changed.
enum Analysed {}

impl Notification for Analysed {
    type Params = Value;
    const METHOD: &'static str = "cgc/analysed";
}

/// A client asks again about the file that was edited, but cannot know that others depend on it.
pub fn announce(snapshot: &Snapshot, client: &Client, outbox: &Outbox) {
    let several = snapshot.documents.len() > 1;
    if several && client.refreshes_hints {
        outbox.request::<InlayHintRefreshRequest>(());
    }
    if several && client.refreshes_tokens {
        outbox.request::<SemanticTokensRefresh>(());
    }
    if client.follows_analyses {
        let uris: Vec<&Url> = snapshot.documents.iter().map(|document| &document.uri).collect();
        outbox.notify::<Analysed>(json!({ "uris": uris }));
    }
}
