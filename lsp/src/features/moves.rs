//! Mending imports when files or folders are about to be renamed.
//!
//! An import has two ends, its own file and the one that it names, and either or both may move. It
//! is rewritten if, from the new place of the first, it would not lead to the new place of the second.

use crate::disk::Stamp;
use crate::snapshot::Document;
use crate::sources::Known;
use crate::{edits, imports, paths};
use cgc_core::internal::text::escaped;
use cgc_syntax::Edit;
use cgc_syntax::ast::unquoted;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use tower_lsp::lsp_types::{FileRename, WorkspaceEdit};

/// `path` with the links in its folder followed. If it is a link itself, it is the link that moves.
fn entry(path: &Path) -> Option<PathBuf> {
    Some(paths::identity(path.parent()?).join(path.file_name()?))
}

/// The old and the new place of each file or folder that moves.
struct Moves(Vec<(PathBuf, PathBuf)>);

impl Moves {
    fn of(renames: &[FileRename]) -> Moves {
        let place = |uri: &str| entry(&paths::path_of(&uri.parse().ok()?));
        Moves(
            renames
                .iter()
                .filter_map(|each| place(&each.old_uri).zip(place(&each.new_uri)))
                .collect(),
        )
    }

    /// Where `path` will be, if it moves.
    fn destination(&self, path: &Path) -> Option<PathBuf> {
        let moves = self.0.iter().filter(|(old, _)| path.starts_with(old));
        // A file may move out of a folder that moves as well.
        let (old, new) = moves.max_by_key(|(old, _)| old.components().count())?;
        Some(new.components().chain(path.strip_prefix(old).ok()?.components()).collect())
    }

    /// What the file at `importer` has to write for `name` afterwards, if that is something else.
    fn new_name(&self, importer: &Path, name: &str) -> Option<String> {
        // An import that leads nowhere now may be what the move is to mend.
        let target =
            imports::target(importer, name).filter(|path| Stamp::of_file(path).is_some())?;
        let as_written = paths::without_dots(&target);
        // The name may pass through a link, and either the link or what it leads to may move.
        let moved_target =
            self.destination(&as_written).or_else(|| self.destination(&entry(&target)?));
        let moved_importer = self.destination(importer);
        if moved_target.is_none() && moved_importer.is_none() {
            return None;
        }
        let new_target = moved_target.unwrap_or(as_written);
        let new_importer = moved_importer.as_deref().unwrap_or(importer);
        let mut spellings =
            cgc_compiler::internal::source::load::imported_paths(new_importer, name).into_iter();
        if spellings.any(|path| paths::without_dots(&path) == new_target) {
            return None;
        }
        let relative = pathdiff::diff_paths(&new_target, new_importer.parent()?);
        let path = relative.filter(|_| Path::new(name).is_relative()).unwrap_or(new_target);
        Some(path.to_str()?.replace(MAIN_SEPARATOR, "/"))
    }

    fn edits(&self, file: &Known) -> Option<(Document, Vec<Edit>)> {
        let importer = entry(&file.path)?;
        let document = file.read()?;
        let text = document.text.string.as_str();
        let mended = imports::scan(text).into_iter().filter_map(|quoted| {
            let name = self.new_name(&importer, &unquoted(quoted.of(text)))?;
            Some(Edit::new(quoted.inner(), escaped(&name)))
        });
        let edits: Vec<Edit> = mended.collect();
        (!edits.is_empty()).then_some((document, edits))
    }
}

/// The edit is applied before the move, so it names the files as they are now.
pub fn mend_imports(importers: &[Known], renames: &[FileRename]) -> Option<WorkspaceEdit> {
    let moves = Moves::of(renames);
    let (documents, edits): (Vec<_>, Vec<_>) =
        importers.iter().filter_map(|file| moves.edits(file)).unzip();
    (!documents.is_empty()).then(|| edits::workspace_edit(documents.iter().zip(edits)))
}
