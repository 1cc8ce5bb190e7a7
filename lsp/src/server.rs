//! The protocol's methods, each handed to its feature with the snapshot that it needs.

use crate::capabilities;
use crate::client::Client;
use crate::features::*;
use crate::paths;
use crate::revision::{Progress, Stage};
use crate::snapshot::View;
use crate::transport::Outbox;
use crate::workspace::Shared;
use cgc_compiler::testing::Outcome;
use cgc_engine::Cancel;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use tokio::sync::watch;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{LanguageServer, LspService};

const REQUEST_FAILED: ErrorCode = ErrorCode::ServerError(-32803);

pub struct Server {
    workspace: Shared,
    shut_down: AtomicBool,
}

pub fn service(outbox: &Outbox) -> LspService<Server> {
    LspService::build(|_| Server {
        workspace: Shared::new(outbox.clone()),
        shut_down: AtomicBool::new(false),
    })
    .custom_method("cgc/derivation", Server::derivation)
    .custom_method("cgc/listTests", Server::list_tests)
    .custom_method("cgc/runTests", Server::run_tests)
    .finish()
    .0
}

fn failed(message: String) -> Error {
    Error { code: REQUEST_FAILED, message: message.into(), data: None }
}

/// Cancelling a request drops its future, and with it this.
struct CancelOnDrop(Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// Runs `work` on another thread, where a panic fails only this request.
async fn apart<T: Send + 'static>(work: impl FnOnce(&Cancel) -> T + Send + 'static) -> Result<T> {
    let guard = CancelOnDrop(Cancel::default());
    let cancel = guard.0.clone();
    let answer =
        tokio::task::spawn_blocking(move || (!cancel.is_cancelled()).then(|| work(&cancel))).await;
    answer
        .map_err(|failure| failed(format!("this is a bug in cgc: {failure}")))?
        .ok_or_else(Error::request_cancelled)
}

/// A document as it stood when a request arrived.
struct Subject {
    file: PathBuf,
    revisions: Vec<watch::Receiver<Progress>>,
}

impl Subject {
    /// Runs `work` once the document's grammars have reached `stage`. There is no answer for an unknown document.
    async fn in_all<T: Send + 'static>(
        &mut self,
        stage: Stage,
        work: impl FnOnce(&[View], &[Outcome]) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let (mut reached, file) = (Vec::new(), self.file.clone());
        for revision in &mut self.revisions {
            let progress =
                revision.wait_for(|progress| progress.stage >= stage || progress.ended).await;
            let progress = progress.map_err(|_| Error::content_modified())?.clone();
            if progress.stage < stage && progress.snapshot.is_some() && progress.failure.is_none() {
                return Err(Error::content_modified());
            }
            reached.extend(progress.snapshot.map(|snapshot| (snapshot, progress.outcomes)));
        }
        apart(move |cancel| {
            reached.retain(|(snapshot, _)| snapshot.file(&file).is_some());
            let views: Vec<View> = reached
                .iter()
                .filter_map(|(snapshot, _)| {
                    Some(View { snapshot, file: snapshot.file(&file)?, cancel })
                })
                .collect();
            work(&views, &reached.first()?.1)
        })
        .await
    }

    /// The same for the first of its grammars.
    async fn after<T: Send + 'static>(
        &mut self,
        stage: Stage,
        work: impl FnOnce(View, &[Outcome]) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.revisions.truncate(1);
        self.in_all(stage, |views, outcomes| work(views[0], outcomes)).await
    }

    async fn view<T: Send + 'static>(
        &mut self,
        work: impl FnOnce(View) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.after(Stage::Analysed, |view, _| work(view)).await
    }
}

impl Server {
    pub fn is_shut_down(&self) -> bool {
        self.shut_down.load(Ordering::Relaxed)
    }

    /// Picks up changes on disk, and tells whether the client is still there.
    pub fn patrol(&self) -> bool {
        let mut workspace = self.workspace.lock();
        workspace.check_disk();
        workspace.client.is_alive()
    }

    fn subject(&self, uri: &Url) -> Subject {
        let workspace = self.workspace.lock();
        let file = workspace.identity(uri);
        Subject { revisions: workspace.revisions(&file), file }
    }

    async fn at<T: Send + 'static>(
        &self,
        TextDocumentPositionParams { text_document, position }: TextDocumentPositionParams,
        feature: fn(View, u32) -> Option<T>,
    ) -> Result<Option<T>> {
        self.subject(&text_document.uri)
            .view(move |view| feature(view, view.text().offset(position)))
            .await
    }

    async fn derivation(&self, params: derivation::Params) -> Result<Option<derivation::Drawing>> {
        self.subject(&params.text_document.uri)
            .view(move |view| derivation::draw(view, &params))
            .await
    }

    async fn list_tests(&self, params: testing::ListParams) -> Result<Vec<testing::Listing>> {
        let mut files = self.workspace.lock().files();
        if let Some(only) = params.text_document {
            let wanted = paths::identity(&paths::path_of(&only.uri));
            files.retain(|(path, _)| paths::identity(path) == wanted);
        }
        apart(move |cancel| outline::read(files, cancel).filter_map(testing::list).collect()).await
    }

    async fn run_tests(&self, params: testing::RunParams) -> Result<Option<Vec<testing::Judged>>> {
        let mut subject = self.subject(&params.text_document.uri);
        subject.after(Stage::Repaired, |view, outcomes| Some(testing::judge(view, outcomes))).await
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let mut workspace = self.workspace.lock();
        workspace.client = Client::new(&params);
        match &params.workspace_folders {
            Some(folders) => folders.iter().for_each(|folder| workspace.add_folder(&folder.uri)),
            None => params.root_uri.iter().for_each(|uri| workspace.add_folder(uri)),
        }
        let server_info = Some(ServerInfo {
            name: "cgc".into(),
            version: Some(env!("CARGO_PKG_VERSION").into()),
        });
        Ok(InitializeResult { capabilities: capabilities::offered(), server_info })
    }

    async fn initialized(&self, _: InitializedParams) {
        let workspace = self.workspace.lock();
        workspace.client.watch_files(&workspace.outbox);
    }

    async fn shutdown(&self) -> Result<()> {
        self.shut_down.store(true, Ordering::Relaxed);
        self.workspace.lock().clear();
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.workspace.lock().open(params.text_document);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.workspace.lock().change(params);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.workspace.lock().close(&params.text_document.uri);
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.workspace
            .lock()
            .changed_on_disk(params.changes.iter().map(|change| paths::path_of(&change.uri)));
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        params
            .event
            .removed
            .iter()
            .for_each(|folder| self.workspace.lock().remove_folder(&folder.uri));
        params.event.added.iter().for_each(|folder| self.workspace.lock().add_folder(&folder.uri));
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.at(params.text_document_position_params, hover::hover).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        Ok(self
            .at(params.text_document_position, completion::complete)
            .await?
            .map(CompletionResponse::List))
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        Ok(self
            .at(params.text_document_position_params, definition::definition)
            .await?
            .map(Into::into))
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let (at, declarations) =
            (params.text_document_position, params.context.include_declaration);
        let mut subject = self.subject(&at.text_document.uri);
        subject
            .in_all(Stage::Analysed, move |views, _| {
                references::references(views, at.position, declarations)
            })
            .await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.at(params, rename::prepare).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let (at, name) = (params.text_document_position, params.new_name);
        let mut subject = self.subject(&at.text_document.uri);
        let edit = subject
            .in_all(Stage::Analysed, move |views, _| rename::rename(views, at.position, &name))
            .await?;
        edit.transpose().map_err(failed)
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.subject(&params.text_document.uri)
            .view(|view| Some(outline::of_document(view).into()))
            .await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        let files = self.workspace.lock().files();
        apart(move |cancel| Some(outline::search(outline::read(files, cancel), &params.query)))
            .await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        let mut subject = self.subject(&params.text_document.uri);
        subject
            .view(|view| semantic_tokens::tokens(view, view.text().whole()).map(Into::into))
            .await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        let mut subject = self.subject(&params.text_document.uri);
        subject
            .view(move |view| {
                semantic_tokens::tokens(view, view.text().span(params.range)).map(Into::into)
            })
            .await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let mut subject = self.subject(&params.text_document.uri);
        subject
            .after(Stage::Tested, move |view, outcomes| {
                Some(inlay_hints::hints(view, outcomes, params.range))
            })
            .await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.subject(&params.text_document.uri).view(|view| Some(derivation::lenses(view))).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.subject(&params.text_document.uri).view(|view| Some(formatting::format(view))).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let (mut subject, range) = (self.subject(&params.text_document.uri), params.range);
        let lazy = self.workspace.lock().client.resolves_edits;
        // Only a request about tests alone waits for their repairs.
        let waits =
            subject.view(move |view| Some(code_actions::needs_repairs(view, range))).await?;
        let stage = if waits == Some(true) { Stage::Repaired } else { Stage::Analysed };
        subject
            .after(stage, move |view, outcomes| {
                Some(code_actions::actions(view, outcomes, &params, lazy))
            })
            .await
    }

    async fn code_action_resolve(&self, action: CodeAction) -> Result<CodeAction> {
        let Some(conversion) = code_actions::Conversion::of(&action) else { return Ok(action) };
        let edit =
            self.subject(&conversion.uri).view(move |view| Some(conversion.edit(view))).await?;
        Ok(CodeAction { edit: edit.transpose().map_err(failed)?, ..action })
    }
}
