//! Mending imports when files or folders are renamed.
//!
//! An import has two ends, its own file and the one that it names, and either or both may move. It
//! is rewritten if, from the new place of the first, it would not lead to the new place of the second.

use crate::platform::disk::Stamp;
use crate::snapshot::{Document, View, meet};
use crate::sources::Known;
use crate::{edits, imports, paths};
use cgc_compiler::internal::source::load::imported_paths;
use cgc_compiler::internal::{Fix, Place, Safety};
use cgc_core::internal::text::escaped;
use cgc_syntax::ast::unquoted;
use cgc_syntax::{Edit, Span};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use tower_lsp::lsp_types::{FileRename, WorkspaceEdit};

/// `path` with the links in its folder followed. If it is a link itself, it is the link that moves.
fn entry(path: &Path) -> Option<PathBuf> {
    Some(paths::identity(path.parent()?).join(path.file_name()?))
}

/// What the file at `importer` has to write for `target`: a relative path, if its `old` name was one.
fn respelt(old: &str, importer: &Path, target: PathBuf) -> Option<String> {
    let relative = pathdiff::diff_paths(&target, importer.parent()?);
    let path = relative.filter(|_| Path::new(old).is_relative()).unwrap_or(target);
    Some(path.to_str()?.replace(MAIN_SEPARATOR, "/"))
}

/// When the edits are asked for. An editor that undoes a move tells of it only afterwards.
#[derive(Clone, Copy)]
pub enum Time {
    Before,
    After,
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
        let mut spellings = imported_paths(new_importer, name).into_iter();
        if spellings.any(|path| paths::without_dots(&path) == new_target) {
            return None;
        }
        respelt(name, new_importer, new_target)
    }

    /// As [`new_name`](Self::new_name), once the files have moved. Only an import that leads nowhere is touched.
    fn late_name(&self, importer: &Path, name: &str) -> Option<String> {
        let exists = |path: &PathBuf| Stamp::of_file(path).is_some();
        if imported_paths(importer, name).iter().any(exists) {
            return None;
        }
        let back = Moves(self.0.iter().map(|(old, new)| (new.clone(), old.clone())).collect());
        let old_importer = back.destination(importer).unwrap_or_else(|| importer.into());
        let old_targets = imported_paths(&old_importer, name).into_iter();
        let mut targets = old_targets
            .map(|path| paths::without_dots(&path))
            .map(|path| self.destination(&path).unwrap_or(path));
        respelt(name, importer, targets.find(exists)?)
    }

    fn edits(&self, file: &Known, time: Time) -> Option<(Document, Vec<Edit>)> {
        let importer = entry(&file.path)?;
        let document = file.read()?;
        let text = document.text.string.as_str();
        let mended = imports::scan(text).into_iter().filter_map(|quoted| {
            let old = unquoted(quoted.of(text));
            let name = match time {
                Time::Before => self.new_name(&importer, &old)?,
                Time::After => self.late_name(&importer, &old)?,
            };
            Some(Edit::new(quoted.inner(), escaped(&name)))
        });
        let edits: Vec<Edit> = mended.collect();
        (!edits.is_empty()).then_some((document, edits))
    }
}

/// The edit names the files as they are now.
pub fn mend_imports(
    importers: &[Known],
    renames: &[FileRename],
    time: Time,
) -> Option<WorkspaceEdit> {
    let moves = Moves::of(renames);
    let (documents, edits): (Vec<_>, Vec<_>) =
        importers.iter().filter_map(|file| moves.edits(file, time)).unzip();
    (!documents.is_empty()).then(|| edits::workspace_edit(documents.iter().zip(edits)))
}

/// For the import at `span`, which leads nowhere: a fix for each of the `known` files that has its name.
pub fn namesakes(view: View, known: &[PathBuf], span: Span) -> Vec<Fix> {
    let text = view.text().string.as_str();
    let Some(quoted) = imports::scan(text).into_iter().find(|&name| meet(name, span)) else {
        return Vec::new();
    };
    let old = unquoted(quoted.of(text));
    let importer = paths::without_dots(&view.analysis().files[view.file].path);
    let is_namesake = |path: &&PathBuf| {
        path.file_name() == Path::new(&*old).file_name()
            && paths::identity(path) != view.identity()
            && Stamp::of_file(path).is_some()
    };
    let names = known.iter().filter(is_namesake);
    let names = names.filter_map(|path| respelt(&old, &importer, paths::without_dots(path)));
    let fixes = names.map(|name| Fix {
        title: format!("import `{name}`"),
        edits: vec![(Place::new(view.file, quoted.inner()), escaped(&name))],
        safety: Safety::Manual,
    });
    fixes.collect()
}
