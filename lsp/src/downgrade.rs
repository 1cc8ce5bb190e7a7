//! Cutting a reply down to what the client can take.
//!
//! Features answer in the richest form that the protocol has, and know nothing of the client.

use crate::client::{Actions, Client};
use crate::features::commands;
use crate::{edits, markdown};
use serde_json::json;
use tower_lsp::lsp_types::*;

pub fn diagnostic(client: &Client, mut diagnostic: Diagnostic) -> Diagnostic {
    diagnostic.related_information.take_if(|_| !client.related_information);
    diagnostic.tags.take_if(|tags| !tags.iter().all(|tag| client.diagnostic_tags.contains(tag)));
    diagnostic
}

pub fn edit(client: &Client, edit: WorkspaceEdit) -> WorkspaceEdit {
    if client.versioned_edits {
        return edit;
    }
    let plain = |edit: &OneOf<TextEdit, AnnotatedTextEdit>| match edit {
        OneOf::Left(edit) => edit.clone(),
        OneOf::Right(annotated) => annotated.text_edit.clone(),
    };
    let unversioned = |part: &TextDocumentEdit| {
        (part.text_document.uri.clone(), part.edits.iter().map(plain).collect())
    };
    WorkspaceEdit::new(edits::parts(&edit).iter().map(unversioned).collect())
}

pub fn action(client: &Client, action: CodeAction) -> Option<CodeActionOrCommand> {
    let diagnostics = |all: Vec<_>| all.into_iter().map(|each| diagnostic(client, each)).collect();
    Some(match client.actions {
        Actions::None => return None,
        Actions::Commands => {
            let arguments = Some(vec![json!(action.edit?)]);
            Command::new(action.title, commands::APPLY_EDIT.into(), arguments).into()
        }
        Actions::Literals | Actions::LazyLiterals => CodeActionOrCommand::CodeAction(CodeAction {
            diagnostics: action.diagnostics.map(diagnostics),
            edit: action.edit.map(|versioned| edit(client, versioned)),
            is_preferred: action.is_preferred.filter(|_| client.preferred_actions),
            ..action
        }),
    })
}

pub fn hover(client: &Client, mut hover: Hover) -> Hover {
    if let HoverContents::Markup(content) = &mut hover.contents
        && !client.markdown_hovers
    {
        content.kind = MarkupKind::PlainText;
        content.value = markdown::plain(&content.value);
    }
    hover
}

pub fn completions(client: &Client, mut list: CompletionList) -> CompletionResponse {
    use CompletionItemKind as Kind;
    let fitted = |kind: Kind| {
        let original = match kind {
            Kind::STRUCT => Kind::CLASS,
            Kind::ENUM_MEMBER | Kind::CONSTANT => Kind::VALUE,
            Kind::FOLDER => Kind::MODULE,
            original => original,
        };
        match &client.completion_kinds {
            Some(known) => [kind, original].into_iter().find(|kind| known.contains(kind)),
            None => Some(original),
        }
    };
    for item in &mut list.items {
        item.kind = item.kind.and_then(fitted);
    }
    CompletionResponse::List(list)
}

/// `kind` if it is `known`, or else the nearest that the protocol's first version has.
fn symbol_kind(known: &Option<Vec<SymbolKind>>, kind: SymbolKind) -> SymbolKind {
    match kind {
        _ if known.as_ref().is_some_and(|known| known.contains(&kind)) => kind,
        SymbolKind::STRUCT => SymbolKind::CLASS,
        SymbolKind::ENUM_MEMBER => SymbolKind::CONSTANT,
        SymbolKind::EVENT => SymbolKind::STRING,
        original => original,
    }
}

#[expect(deprecated, reason = "the protocol's structs still have a `deprecated` field")]
pub fn outline(
    client: &Client,
    uri: &Url,
    mut symbols: Vec<DocumentSymbol>,
) -> DocumentSymbolResponse {
    // An outline has two levels: features, and their values.
    for symbol in &mut symbols {
        let children = symbol.children.iter_mut().flatten().map(|child| &mut child.kind);
        for kind in children.chain([&mut symbol.kind]) {
            *kind = symbol_kind(&client.document_symbol_kinds, *kind);
        }
    }
    if client.nested_symbols {
        return DocumentSymbolResponse::Nested(symbols);
    }
    let information =
        |symbol: &DocumentSymbol, parent: Option<&DocumentSymbol>| SymbolInformation {
            name: symbol.name.clone(),
            kind: symbol.kind,
            location: Location::new(uri.clone(), symbol.range),
            container_name: parent.map(|parent| parent.name.clone()),
            tags: None,
            deprecated: None,
        };
    let mut flat = Vec::new();
    for symbol in &symbols {
        flat.push(information(symbol, None));
        flat.extend(symbol.children.iter().flatten().map(|child| information(child, Some(symbol))));
    }
    DocumentSymbolResponse::Flat(flat)
}

pub fn symbols(client: &Client, mut symbols: Vec<SymbolInformation>) -> Vec<SymbolInformation> {
    for symbol in &mut symbols {
        symbol.kind = symbol_kind(&client.workspace_symbol_kinds, symbol.kind);
    }
    symbols
}

pub fn legend(client: &Client, mut legend: SemanticTokensLegend) -> SemanticTokensLegend {
    if let Some(known) = &client.token_types {
        legend.token_types.retain(|kind| known.contains(kind));
    }
    if let Some(known) = &client.token_modifiers {
        legend.token_modifiers.retain(|modifier| known.contains(modifier));
    }
    legend
}
