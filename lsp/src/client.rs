//! What the client has said of itself in `initialize`.
//!
//! The parameters are read as plain JSON. Whatever is missing or malformed counts as not supported.

use crate::paths;
use serde::de::DeserializeOwned;
use serde_json::Value;
use std::path::PathBuf;
use tower_lsp::lsp_types::*;

/// VS Code draws no more than this for one file.
const MAX_DIAGNOSTICS: usize = 1_000;

/// How a client takes code actions.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Actions {
    #[default]
    None,
    /// As commands, for which the server sends the edit.
    Commands,
    Literals,
    /// As literals, and it can ask for the edit later.
    LazyLiterals,
}

/// The changes to files that a client tells of.
#[derive(Default)]
pub struct FileOperations {
    pub will_rename: bool,
    pub did_rename: bool,
    pub did_create: bool,
    pub did_delete: bool,
}

#[derive(Default)]
pub struct Client {
    /// The folders of the workspace at the start.
    pub folders: Vec<PathBuf>,
    pub max_diagnostics: usize,
    /// It wants `cgc/analysed`.
    pub follows_analyses: bool,
    /// It runs the command of the lens by itself.
    pub shows_derivations: bool,

    pub actions: Actions,
    pub preferred_actions: bool,
    pub versioned_edits: bool,
    pub prepares_rename: bool,
    pub markdown_hovers: bool,
    pub nested_symbols: bool,
    pub related_information: bool,
    pub diagnostic_tags: Vec<DiagnosticTag>,
    /// For these, `None` means the kinds of the protocol's first version.
    pub completion_kinds: Option<Vec<CompletionItemKind>>,
    pub document_symbol_kinds: Option<Vec<SymbolKind>>,
    pub workspace_symbol_kinds: Option<Vec<SymbolKind>>,
    /// For these, `None` means that it has not said.
    pub token_types: Option<Vec<SemanticTokenType>>,
    pub token_modifiers: Option<Vec<SemanticTokenModifier>>,

    pub file_operations: FileOperations,
    pub watches_files: bool,
    pub refreshes_hints: bool,
    pub refreshes_tokens: bool,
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

/// The items that can be read of the list at `pointer`, if there is one.
fn list<T: DeserializeOwned>(value: &Value, pointer: &str) -> Option<Vec<T>> {
    let items = value.pointer(pointer)?.as_array()?;
    Some(items.iter().filter_map(|item| T::deserialize(item).ok()).collect())
}

/// The first of the protocol's three ways to name the workspace that names anything.
fn folders(params: &Value) -> Vec<PathBuf> {
    let path = |uri: &Value| Some(paths::path_of(&uri.as_str()?.parse().ok()?));
    let listed = params["workspaceFolders"].as_array().into_iter().flatten();
    let listed: Vec<PathBuf> = listed.filter_map(|folder| path(&folder["uri"])).collect();
    if !listed.is_empty() {
        return listed;
    }
    Vec::from_iter(path(&params["rootUri"]).or_else(|| params["rootPath"].as_str().map(Into::into)))
}

fn actions(capabilities: &Value) -> Actions {
    let support = &capabilities["textDocument"]["codeAction"];
    let resolved: Vec<String> = list(support, "/resolveSupport/properties").unwrap_or_default();
    let is_lazy = support["dataSupport"] == true && resolved.iter().any(|name| name == "edit");
    if support["codeActionLiteralSupport"].is_object() {
        if is_lazy { Actions::LazyLiterals } else { Actions::Literals }
    } else if capabilities["workspace"]["applyEdit"] == true {
        Actions::Commands
    } else {
        Actions::None
    }
}

impl Client {
    pub fn new(params: &Value) -> Client {
        let options = &params["initializationOptions"];
        let document = &params["capabilities"]["textDocument"];
        let workspace = &params["capabilities"]["workspace"];
        let follows_analyses = options["notifyAnalysed"] == true;
        let hover_formats: Vec<MarkupKind> =
            list(document, "/hover/contentFormat").unwrap_or_default();
        Client {
            folders: folders(params),
            max_diagnostics: options["maxDiagnostics"]
                .as_u64()
                .map_or(MAX_DIAGNOSTICS, |limit| limit.max(1) as usize),
            follows_analyses,
            // Following analyses is what a panel of derivations does.
            shows_derivations: options["showsDerivations"].as_bool().unwrap_or(follows_analyses),

            actions: actions(&params["capabilities"]),
            preferred_actions: document["codeAction"]["isPreferredSupport"] == true,
            versioned_edits: workspace["workspaceEdit"]["documentChanges"] == true,
            prepares_rename: document["rename"]["prepareSupport"] == true,
            // Hovers were Markdown before a client could choose.
            markdown_hovers: hover_formats.first() != Some(&MarkupKind::PlainText),
            nested_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            related_information: document["publishDiagnostics"]["relatedInformation"] == true,
            diagnostic_tags: list(document, "/publishDiagnostics/tagSupport/valueSet")
                .unwrap_or_default(),
            completion_kinds: list(document, "/completion/completionItemKind/valueSet"),
            document_symbol_kinds: list(document, "/documentSymbol/symbolKind/valueSet"),
            workspace_symbol_kinds: list(workspace, "/symbol/symbolKind/valueSet"),
            token_types: list(document, "/semanticTokens/tokenTypes"),
            token_modifiers: list(document, "/semanticTokens/tokenModifiers"),

            file_operations: FileOperations {
                will_rename: workspace["fileOperations"]["willRename"] == true,
                did_rename: workspace["fileOperations"]["didRename"] == true,
                did_create: workspace["fileOperations"]["didCreate"] == true,
                did_delete: workspace["fileOperations"]["didDelete"] == true,
            },
            watches_files: workspace["didChangeWatchedFiles"]["dynamicRegistration"] == true,
            refreshes_hints: workspace["inlayHint"]["refreshSupport"] == true,
            refreshes_tokens: workspace["semanticTokens"]["refreshSupport"] == true,
            parent: parent_process().filter(|&parent| params["processId"] == parent),
        }
    }

    /// The end of the input usually tells, but another process may have inherited the pipe.
    pub fn is_alive(&self) -> bool {
        self.parent.is_none() || self.parent == parent_process()
    }
}
