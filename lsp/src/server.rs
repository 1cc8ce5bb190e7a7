//! The protocol's methods, each handed to its feature with the snapshot that it needs.

use crate::client::{Actions, Client};
use crate::family::Family;
use crate::features::commands::Call;
use crate::features::workbench::{figures, keep, repairs, samples, sayings, trial};
use crate::features::*;
use crate::outbox::Outbox;
use crate::revision::Stage;
use crate::snapshot::View;
use crate::subject::{Subject, apart, failed};
use crate::workspace::{Shared, Workspace};
use crate::{capabilities, downgrade, paths};
use cgc_ide::figures::{Figure, Look};
use serde::Deserialize;
use serde_json::Value;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, MutexGuard};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::notification::ShowMessage;
use tower_lsp::lsp_types::request::{ApplyWorkspaceEdit, RegisterCapability};
use tower_lsp::lsp_types::*;
use tower_lsp::{LanguageServer, LspService, LspServiceBuilder};

pub struct Server {
    workspace: Shared,
    outbox: Outbox,
    introduced: AtomicBool,
    shut_down: AtomicBool,
}

/// The parameters of a request that names a document and no more.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct DocumentParams {
    text_document: TextDocumentIdentifier,
}

pub fn routes(outbox: &Outbox) -> LspServiceBuilder<Server> {
    LspService::build(|_| Server {
        workspace: Shared::new(outbox.clone()),
        outbox: outbox.clone(),
        introduced: AtomicBool::new(false),
        shut_down: AtomicBool::new(false),
    })
    .custom_method("cgc/derivation", Server::derivation)
    .custom_method("cgc/listTests", Server::list_tests)
    .custom_method("cgc/runTests", Server::run_tests)
    .custom_method("cgc/coverage", Server::coverage)
    .custom_method("cgc/files", Server::files)
    .custom_method("cgc/grammars", Server::grammars)
    .custom_method("cgc/chooseGrammar", Server::choose_grammar)
    .custom_method("cgc/mendImports", Server::mend_imports)
    .custom_method("cgc/trySentence", Server::try_sentence)
    .custom_method("cgc/repairSentence", Server::repair_sentence)
    .custom_method("cgc/keepSentence", Server::keep_sentence)
    .custom_method("cgc/samples", Server::samples)
    .custom_method("cgc/drawSteps", Server::draw_steps)
    .custom_method("cgc/exportSteps", Server::export_steps)
    .custom_method("cgc/latexWarning", Server::latex_warning)
    .custom_method("cgc/say", Server::say)
    .custom_method("cgc/build", Server::build)
    .custom_method("cgc/import", Server::import)
    .custom_method("cgc/starter", Server::starter)
}

impl Server {
    /// Takes in the parameters of `initialize`, just before it is handled. Only the first counts.
    pub fn introduce(&self, params: &Value) {
        if !self.introduced.swap(true, Ordering::Relaxed) {
            self.workspace.lock().client = Arc::new(Client::new(params));
        }
    }

    pub fn is_shut_down(&self) -> bool {
        self.shut_down.load(Ordering::Relaxed)
    }

    /// Picks up changes on disk, and tells whether the client is still there.
    pub fn patrol(&self) -> bool {
        let mut workspace = self.workspace.lock();
        workspace.patrol();
        workspace.client.is_alive()
    }

    pub fn survey(&self) {
        self.workspace.lock().survey();
    }

    fn client(&self) -> Arc<Client> {
        self.workspace.lock().client.clone()
    }

    /// The workspace, for a request that must not miss a file that has only just come or changed.
    fn surveyed(&self) -> MutexGuard<'_, Workspace> {
        let mut workspace = self.workspace.lock();
        workspace.survey();
        workspace
    }

    fn subject(&self, uri: &Url) -> Subject {
        self.workspace.lock().subject(uri)
    }

    fn subject_with_family(&self, uri: &Url) -> (Subject, Family) {
        let mut workspace = self.surveyed();
        (workspace.subject(uri), workspace.family(Some(uri)))
    }

    /// `edit` as the client takes it. One that gets no versions cannot tell that an edit is stale.
    fn deliverable(&self, edit: WorkspaceEdit) -> Result<WorkspaceEdit> {
        let workspace = self.workspace.lock();
        if !workspace.client.versioned_edits && !workspace.fits(&edit) {
            return Err(Error::content_modified());
        }
        Ok(downgrade::edit(&workspace.client, edit))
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
        let (files, family) = {
            let workspace = self.surveyed();
            let files = match params.text_document {
                None => workspace.files(),
                Some(only) if workspace.owns(&only.uri) => vec![workspace.file(&only.uri)],
                Some(_) => Vec::new(),
            };
            (files, workspace.family(None))
        };
        let list = move |file| testing::list(file, &family);
        apart(move |cancel| outline::read(files, cancel).filter_map(list).collect()).await
    }

    async fn run_tests(&self, params: DocumentParams) -> Result<Option<Vec<testing::Judged>>> {
        let subjects = self.workspace.lock().subjects(&params.text_document.uri);
        let mut judged = Vec::new();
        for mut subject in subjects {
            let own = subject
                .after(Stage::Repaired, |view, outcomes| Some(testing::judge(view, outcomes)));
            judged.extend(own.await?);
        }
        Ok(judged.into_iter().reduce(testing::merged))
    }

    async fn coverage(&self, params: coverage::Params) -> Result<Option<Vec<coverage::File>>> {
        self.subject(&params.text_document.uri)
            .view(move |view| Some(coverage::of(view, &params)))
            .await
    }

    /// The main files of the grammars that hold a document, the one that answers for it first.
    async fn grammars(&self, params: DocumentParams) -> Result<Vec<Url>> {
        let subjects = self.workspace.lock().subjects(&params.text_document.uri);
        let mut mains = Vec::new();
        for mut subject in subjects {
            mains.extend(subject.view(|view| Some(view.snapshot.documents[0].uri.clone())).await?);
        }
        Ok(mains)
    }

    async fn choose_grammar(&self, main: DocumentParams) -> Result<()> {
        self.workspace.lock().choose(&main.text_document.uri);
        Ok(())
    }

    async fn moved_imports(
        &self,
        params: RenameFilesParams,
        time: moves::Time,
    ) -> Result<Option<WorkspaceEdit>> {
        let importers = self.surveyed().importers();
        let edit = apart(move |_| moves::mend_imports(&importers, &params.files, time)).await?;
        edit.map(|edit| self.deliverable(edit)).transpose()
    }

    async fn mend_imports(&self, params: RenameFilesParams) -> Result<Option<WorkspaceEdit>> {
        self.moved_imports(params, moves::Time::After).await
    }

    async fn files(&self, params: DocumentParams) -> Result<Option<Vec<Url>>> {
        let uris = |view: View| {
            Some(view.snapshot.documents.iter().map(|document| document.uri.clone()).collect())
        };
        self.subject(&params.text_document.uri).view(uris).await
    }

    async fn try_sentence(&self, params: trial::Params) -> Result<Option<trial::Trial>> {
        self.subject(&params.text_document.uri).view(move |view| trial::run(view, &params)).await
    }

    async fn repair_sentence(&self, params: repairs::Params) -> Result<Option<repairs::Repairs>> {
        let (mut subject, family) = self.subject_with_family(&params.text_document.uri);
        subject
            .after(Stage::Tested, move |view, outcomes| {
                repairs::find(view, &family, outcomes, &params)
            })
            .await
    }

    async fn keep_sentence(&self, params: keep::Params) -> Result<Option<WorkspaceEdit>> {
        let mut subject = self.subject(&params.text_document.uri);
        let edit = subject.view(move |view| keep::edit(view, &params).transpose()).await?;
        edit.map(|edit| self.deliverable(edit.map_err(failed)?)).transpose()
    }

    async fn samples(&self, params: samples::Params) -> Result<Option<samples::Samples>> {
        let mut subject = self.subject(&params.text_document.uri);
        subject.view(move |view| Some(samples::generate(view, &params))).await
    }

    async fn say(&self, params: sayings::Params) -> Result<Option<sayings::Sayings>> {
        let mut subject = self.subject(&params.text_document.uri);
        subject.view(move |view| Some(sayings::find(view, &params))).await
    }

    async fn build(&self, params: DocumentParams) -> Result<Option<products::Built>> {
        let mut subject = self.surveyed().subject(&params.text_document.uri);
        subject.after(Stage::Tested, products::build).await
    }

    async fn import(&self, params: products::ImportParams) -> Result<products::Imported> {
        apart(move |_| products::import(params)).await
    }

    async fn starter(&self, params: products::StarterParams) -> Result<&'static str> {
        Ok(cgc_ide::starter(params.ccg))
    }

    async fn draw_steps(&self, look: Look) -> Result<Vec<Figure>> {
        apart(move |_| look.figures()).await?.map_err(Error::invalid_params)
    }

    async fn latex_warning(&self, params: figures::WarningParams) -> Result<Option<String>> {
        apart(move |_| figures::warning(&params)).await
    }

    async fn export_steps(&self, params: figures::ExportParams) -> Result<String> {
        apart(move |_| figures::export(params)).await?.map_err(Error::invalid_params)
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, _: InitializeParams) -> Result<InitializeResult> {
        let client = self.client();
        self.workspace.lock().change_folders(&[], &client.folders);
        let server_info = Some(ServerInfo {
            name: "cgc".into(),
            version: Some(env!("CARGO_PKG_VERSION").into()),
        });
        Ok(InitializeResult { capabilities: capabilities::offered(&client), server_info })
    }

    async fn initialized(&self, _: InitializedParams) {
        if let Some(registrations) = capabilities::registrations(&self.client()) {
            self.outbox.request::<RegisterCapability>(registrations);
        }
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
        let paths = |folders: &[WorkspaceFolder]| {
            Vec::from_iter(folders.iter().map(|folder| paths::path_of(&folder.uri)))
        };
        self.workspace
            .lock()
            .change_folders(&paths(&params.event.removed), &paths(&params.event.added));
    }

    async fn will_rename_files(&self, params: RenameFilesParams) -> Result<Option<WorkspaceEdit>> {
        self.moved_imports(params, moves::Time::Before).await
    }

    async fn did_rename_files(&self, _: RenameFilesParams) {
        self.survey();
    }

    async fn did_create_files(&self, _: CreateFilesParams) {
        self.survey();
    }

    async fn did_delete_files(&self, _: DeleteFilesParams) {
        self.survey();
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let hover = self.at(params.text_document_position_params, hover::hover).await?;
        Ok(hover.map(|hover| downgrade::hover(&self.client(), hover)))
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let list = self.at(params.text_document_position, completion::complete).await?;
        Ok(list.map(|list| downgrade::completions(&self.client(), list)))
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
        let at = params.text_document_position;
        let declarations = params.context.include_declaration;
        let (mut subject, family) = self.subject_with_family(&at.text_document.uri);
        let found = subject
            .view(move |view| references::references(view, &family, at.position, declarations));
        found.await?.transpose().map_err(failed)
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.at(params, rename::prepare).await?.transpose().map_err(failed)
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let at = params.text_document_position;
        let (mut subject, family) = self.subject_with_family(&at.text_document.uri);
        let edit =
            subject.view(move |view| rename::rename(view, &family, at.position, &params.new_name));
        edit.await?.map(|edit| self.deliverable(edit.map_err(failed)?)).transpose()
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        let uri = &params.text_document.uri;
        let symbols = self.subject(uri).view(|view| Some(outline::of_document(view))).await?;
        Ok(symbols.map(|symbols| downgrade::outline(&self.client(), uri, symbols)))
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        let files = self.surveyed().files();
        let found =
            apart(move |cancel| outline::search(outline::read(files, cancel), &params.query));
        Ok(Some(downgrade::symbols(&self.client(), found.await?)))
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        let mut subject = self.subject(&params.text_document.uri);
        let legend = capabilities::legend(&self.client());
        subject
            .view(move |view| {
                semantic_tokens::tokens(view, view.text().whole(), &legend).map(Into::into)
            })
            .await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        let mut subject = self.subject(&params.text_document.uri);
        let legend = capabilities::legend(&self.client());
        subject
            .view(move |view| {
                semantic_tokens::tokens(view, view.text().span(params.range), &legend)
                    .map(Into::into)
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
        let client = self.client();
        let subjects = self.workspace.lock().subjects(&params.text_document.uri);
        let request = Arc::new(code_actions::Request {
            // This is asked at every move of the cursor, which is too often to search the folders again.
            family: self.workspace.lock().family(Some(&params.text_document.uri)),
            is_lazy: client.actions == Actions::LazyLiterals,
            params,
        });
        let mut actions = None;
        for mut subject in subjects {
            let asked = request.clone();
            let waits = subject.view(move |view| Some(asked.needs_repairs(view))).await?;
            let stage = if waits == Some(true) { Stage::Repaired } else { Stage::Analysed };
            let asked = request.clone();
            let earlier = actions.clone();
            let answer = subject.after(stage, move |view, outcomes| match earlier {
                Some(earlier) => Some(asked.with_further(view, outcomes, earlier)),
                None => Some(asked.actions(view, outcomes)),
            });
            actions = answer.await?.or(actions);
        }
        let fitted = |action| downgrade::action(&client, action);
        Ok(actions.map(|all: Vec<CodeAction>| all.into_iter().filter_map(fitted).collect()))
    }

    async fn code_action_resolve(&self, action: CodeAction) -> Result<CodeAction> {
        let Some(deferred) = code_actions::Deferred::of(&action) else { return Ok(action) };
        let (mut subject, family) = self.subject_with_family(&deferred.uri);
        let edit = subject.view(move |view| Some(deferred.edit(view, &family))).await?;
        let edit = edit.map(|edit| self.deliverable(edit.map_err(failed)?)).transpose()?;
        Ok(CodeAction { edit, ..action })
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        match Call::of(params).map_err(Error::invalid_params)? {
            Call::ApplyEdit(edit) => {
                let params =
                    ApplyWorkspaceEditParams { label: None, edit: self.deliverable(edit)? };
                self.outbox.request::<ApplyWorkspaceEdit>(params);
            }
            Call::ShowDerivation { uri, position, sentence } => {
                let mut subject = self.subject(&uri);
                let drawn =
                    subject.view(move |view| derivation::as_text(view, position, &sentence));
                let message = drawn.await?.ok_or_else(|| failed("this test is gone".into()))?;
                self.outbox
                    .notify::<ShowMessage>(ShowMessageParams { typ: MessageType::INFO, message });
            }
        }
        Ok(None)
    }
}
