//! What the client can take, and what it is told.

use crate::snapshot::Snapshot;
use crate::transport::Outbox;
use serde_json::{Value, json};
use tower_lsp::lsp_types::request::{
    InlayHintRefreshRequest, RegisterCapability, SemanticTokensRefresh,
};
use tower_lsp::lsp_types::*;

/// VS Code draws no more than this for one file.
const MAX_DIAGNOSTICS: usize = 1_000;

/// `cgc/analysed`: the grammar that holds these files has changed.
enum Analysed {}

impl notification::Notification for Analysed {
    type Params = Value;
    const METHOD: &'static str = "cgc/analysed";
}

#[derive(Clone, Copy, Default)]
pub struct Client {
    pub max_diagnostics: usize,
    /// It can ask for the edit of a code action later.
    pub resolves_edits: bool,
    watches_files: bool,
    refreshes_hints: bool,
    refreshes_tokens: bool,
    follows_analyses: bool,
    /// Its process, if that is the server's parent.
    parent: Option<u32>,
}

#[cfg(unix)]
fn parent_process() -> Option<u32> {
    Some(std::os::unix::process::parent_id())
}

#[cfg(not(unix))]
fn parent_process() -> Option<u32> {
    None
}

impl Client {
    pub fn new(params: &InitializeParams) -> Client {
        let (capabilities, options) =
            (json!(params.capabilities), json!(params.initialization_options));
        let has = |path: &str| capabilities.pointer(path) == Some(&Value::Bool(true));
        let lazy = capabilities
            .pointer("/textDocument/codeAction/resolveSupport/properties")
            .and_then(Value::as_array);
        Client {
            max_diagnostics: options["maxDiagnostics"]
                .as_u64()
                .map_or(MAX_DIAGNOSTICS, |limit| limit.max(1) as usize),
            resolves_edits: lazy.is_some_and(|properties| properties.contains(&json!("edit"))),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            refreshes_tokens: has("/workspace/semanticTokens/refreshSupport"),
            follows_analyses: options["notifyAnalysed"] == true,
            parent: params.process_id.filter(|&process| Some(process) == parent_process()),
        }
    }

    /// The end of the input usually tells, but another process may have inherited the pipe.
    pub fn is_alive(&self) -> bool {
        self.parent.is_none() || self.parent == parent_process()
    }

    pub fn watch_files(&self, outbox: &Outbox) {
        if self.watches_files {
            let registration = Registration {
                id: "sources".into(),
                method: "workspace/didChangeWatchedFiles".into(),
                register_options: Some(json!({ "watchers": [{ "globPattern": "**/*.cg" }] })),
            };
            outbox.request::<RegisterCapability>(RegistrationParams {
                registrations: vec![registration],
            });
        }
    }

    /// A client asks again about the file that was edited, but cannot know that others depend on it.
    pub fn announce(&self, snapshot: &Snapshot, outbox: &Outbox) {
        let several = snapshot.documents.len() > 1;
        if several && self.refreshes_hints {
            outbox.request::<InlayHintRefreshRequest>(());
        }
        if several && self.refreshes_tokens {
            outbox.request::<SemanticTokensRefresh>(());
        }
        if self.follows_analyses {
            let uris: Vec<&Url> = snapshot.documents.iter().map(|document| &document.uri).collect();
            outbox.notify::<Analysed>(json!({ "uris": uris }));
        }
    }
}
