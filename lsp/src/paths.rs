//! Between the client's URIs and the compiler's paths.

use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;
use tower_lsp::lsp_types::Url;

/// The path of a document. One that is not a file gets a name that lies in no folder.
pub fn path_of(uri: &Url) -> PathBuf {
    let file = (uri.scheme() == "file").then(|| uri.to_file_path().ok()).flatten();
    file.unwrap_or_else(|| uri.as_str().replace('/', "%2F").replace('\\', "%5C").into())
}

fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        if part != Component::ParentDir || !plain.pop() {
            plain.push(part);
        }
    }
    plain
}

/// The same for every path to one file, whether or not the file exists.
pub fn identity(path: &Path) -> PathBuf {
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| without_dots(path))
}

/// The URI of a file that is not open. It keeps the links in `path`, by which the client knows the folder.
pub fn uri_of(path: &Path) -> Option<Url> {
    let (plain, real) = (without_dots(path), identity(path));
    Url::from_file_path(if plain.is_absolute() && identity(&plain) == real { plain } else { real })
        .ok()
}

/// What changes when a file is written. A missing file has none.
pub type Stamp = Option<(Option<SystemTime>, u64)>;

pub fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().map(|metadata| (metadata.modified().ok(), metadata.len()))
}

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
