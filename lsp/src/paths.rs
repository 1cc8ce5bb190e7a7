//! Between the client's URIs and the compiler's paths.
//!
//! A file has an absolute path. A document that is no file, such as `untitled:1` or
//! `vscode-vfs://github/a/b.cg`, gets a relative one that starts with its scheme. It can so import
//! the open documents beside it, and nothing ever looks for it on disk. In WebAssembly no path counts
//! as absolute.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use std::path::{Component, Path, PathBuf};
use tower_lsp::lsp_types::Url;

/// What to escape in a path that is escaped in part. [`Url`] leaves `[`, `|` and `^` as they are,
/// which RFC 3986 forbids.
const ESCAPED: &AsciiSet = &{
    let set = NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
    let set = set.remove(b'/').remove(b'%');
    if cfg!(windows) { set.remove(b':') } else { set }
};

pub fn path_of(uri: &Url) -> PathBuf {
    #[cfg(not(target_family = "wasm"))]
    if let Some(file) = uri.to_file_path().ok().filter(|_| uri.scheme() == "file") {
        return file;
    }
    let path = percent_decode_str(uri.path()).decode_utf8_lossy();
    if cfg!(target_family = "wasm") && uri.scheme() == "file" && !uri.has_host() {
        return path.into_owned().into();
    }
    // The query tells two revisions of one file apart, and is part of its name.
    let query = uri.query().map(|query| format!("?{}", query.replace('/', "%2F")));
    format!("{}:{}/{path}{}", uri.scheme(), uri.authority(), query.unwrap_or_default()).into()
}

pub fn is_on_disk(path: &Path) -> bool {
    path.is_absolute()
}

/// `path` with each `..` taken back as written, whatever links it passes.
pub fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        if part != Component::ParentDir || !plain.pop() {
            plain.push(part);
        }
    }
    plain
}

/// The same for every path to one file, whether or not the file or its folder exists.
pub fn identity(path: &Path) -> PathBuf {
    let resolved = |existing: &Path| {
        let real = is_on_disk(existing).then(|| existing.canonicalize().ok())??;
        Some(real.join(path.strip_prefix(existing).ok()?))
    };
    without_dots(path.ancestors().find_map(resolved).as_deref().unwrap_or(path))
}

/// The URI of a file that is not open. It keeps the links in `path`, by which the client knows the
/// folder.
#[cfg(not(target_family = "wasm"))]
pub fn uri_of(path: &Path) -> Option<Url> {
    let plain = without_dots(path);
    let real = identity(path);
    let mut uri = Url::from_file_path(if identity(&plain) == real { plain } else { real }).ok()?;
    uri.set_path(&utf8_percent_encode(uri.path(), ESCAPED).to_string());
    Some(uri)
}

#[cfg(target_family = "wasm")]
pub fn uri_of(path: &Path) -> Option<Url> {
    let plain = without_dots(path);
    let (origin, rest) = plain.to_str()?.split_once('/')?;
    let origin = if origin.is_empty() { "file:" } else { origin };
    let rest = rest.replace('%', "%25");
    format!("{}/{}", origin.replacen(':', "://", 1), utf8_percent_encode(&rest, ESCAPED))
        .parse()
        .ok()
}

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
