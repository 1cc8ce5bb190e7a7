//! What the server offers to one client.

use crate::client::{Actions, Client};
use crate::downgrade;
use crate::features::{commands, fix_all, semantic_tokens};
use serde_json::json;
use tower_lsp::lsp_types::*;

const SOURCES: &str = "**/*.cg";

pub fn offered(client: &Client) -> ServerCapabilities {
    let triggers = ["\"", "/", "\\", "[", "=", "("].map(String::from).to_vec();
    ServerCapabilities {
        text_document_sync: Some(TextDocumentSyncKind::INCREMENTAL.into()),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(triggers),
            ..Default::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        rename_provider: Some(rename(client)),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        inlay_hint_provider: Some(OneOf::Left(true)),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: None }),
        code_action_provider: Some(code_actions(client)),
        execute_command_provider: commands(client),
        semantic_tokens_provider: Some(
            SemanticTokensOptions {
                legend: legend(client),
                range: Some(true),
                full: Some(SemanticTokensFullOptions::Bool(true)),
                ..Default::default()
            }
            .into(),
        ),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(WorkspaceFoldersServerCapabilities {
                supported: Some(true),
                change_notifications: Some(OneOf::Left(true)),
            }),
            file_operations: Some(file_operations(client)),
        }),
        ..Default::default()
    }
}

pub fn legend(client: &Client) -> SemanticTokensLegend {
    downgrade::legend(client, semantic_tokens::legend())
}

fn rename(client: &Client) -> OneOf<bool, RenameOptions> {
    if !client.prepares_rename {
        return OneOf::Left(true);
    }
    OneOf::Right(RenameOptions {
        prepare_provider: Some(true),
        work_done_progress_options: Default::default(),
    })
}

fn code_actions(client: &Client) -> CodeActionProviderCapability {
    match client.actions {
        Actions::None => false.into(),
        Actions::Commands => true.into(),
        Actions::Literals | Actions::LazyLiterals => CodeActionOptions {
            code_action_kinds: Some(vec![
                CodeActionKind::QUICKFIX,
                CodeActionKind::REFACTOR_REWRITE,
                CodeActionKind::REFACTOR_EXTRACT,
                fix_all::KIND,
            ]),
            resolve_provider: Some(true),
            ..Default::default()
        }
        .into(),
    }
}

/// Only those that the client needs. VS Code would refuse a command that it has itself.
fn commands(client: &Client) -> Option<ExecuteCommandOptions> {
    let mut commands = Vec::new();
    if !client.shows_derivations {
        commands.push(commands::SHOW_DERIVATION.into());
    }
    if client.actions == Actions::Commands {
        commands.push(commands::APPLY_EDIT.into());
    }
    (!commands.is_empty()).then(|| ExecuteCommandOptions { commands, ..Default::default() })
}

fn file_operations(client: &Client) -> WorkspaceFileOperationsServerCapabilities {
    let filter = |glob: &str, matches| FileOperationFilter {
        scheme: Some("file".into()),
        pattern: FileOperationPattern { glob: glob.into(), matches, options: None },
    };
    let sources_and_folders = || FileOperationRegistrationOptions {
        filters: vec![
            filter(SOURCES, Some(FileOperationPatternKind::File)),
            filter("**", Some(FileOperationPatternKind::Folder)),
        ],
    };
    // Of what is gone, a client cannot always tell whether it was a file or a folder.
    let anything = || FileOperationRegistrationOptions { filters: vec![filter("**", None)] };
    let told = &client.file_operations;
    WorkspaceFileOperationsServerCapabilities {
        will_rename: told.will_rename.then(sources_and_folders),
        did_rename: told.did_rename.then(anything),
        did_create: told.did_create.then(sources_and_folders),
        did_delete: told.did_delete.then(anything),
        ..Default::default()
    }
}

/// What has to be asked for once the session has begun.
pub fn registrations(client: &Client) -> Option<RegistrationParams> {
    let watcher = Registration {
        id: "sources".into(),
        method: "workspace/didChangeWatchedFiles".into(),
        register_options: Some(json!({ "watchers": [{ "globPattern": SOURCES }] })),
    };
    client.watches_files.then(|| RegistrationParams { registrations: vec![watcher] })
}
