//! Completing the path of an import.

use super::item::{item, replacing};
use crate::paths;
use crate::snapshot::View;
use cgc_compiler::internal::source::load::imported_paths;
use cgc_core::internal::text::escaped;
use cgc_syntax::Span;
use tower_lsp::lsp_types::{CompletionItemKind as Kind, CompletionList};

const MOST: usize = 1_000;

/// `typed` runs from the opening quote to the cursor.
pub fn complete(view: View, typed: Span) -> Option<CompletionList> {
    let file = &view.analysis().files[view.file];
    let text = typed.of(&view.tree().text);
    let folder = &text[..text.rfind('/').map_or(0, |slash| slash + 1)];
    let name = Span { start: typed.start + folder.len() as u32, ..typed };
    let mut folders =
        imported_paths(&file.path, folder).into_iter().filter(|path| paths::is_on_disk(path));
    let entries = folders.find_map(|path| path.join(".").read_dir().ok())?;
    let mut items = Vec::new();
    for entry in entries.flatten() {
        let path = entry.path();
        let label = entry.file_name().to_string_lossy().into_owned();
        if label.starts_with('.') || items.len() == MOST {
            continue;
        }
        let (label, kind) = if path.is_dir() {
            (label + "/", Kind::FOLDER)
        } else if cgc_text::files::is_source(&path) && paths::identity(&path) != file.identity {
            (label, Kind::FILE)
        } else {
            continue;
        };
        items.push(replacing(view, name, escaped(&label), item(&label, kind, None)));
    }
    items.sort_by(|a, b| a.label.cmp(&b.label));
    Some(CompletionList { is_incomplete: false, items })
}
