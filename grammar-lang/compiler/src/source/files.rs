//! The source files of a grammar, in memory or on disk.

use crate::source::load::{Source, Sources};
use cgc_text::encoding::{Decoded, Stated, TextEncoding, decode_as};
use cgc_text::files::{ReadError, read_bytes};
use rustc_hash::FxHashMap;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

struct Held {
    text: Arc<String>,
    /// `None` for a text that was never bytes.
    encoding: Option<TextEncoding>,
    note: Option<String>,
}

/// Where [`compile`](crate::compile) finds a grammar's main file and the files that it imports.
pub struct Files {
    /// By identity. A file on disk is read once.
    held: FxHashMap<PathBuf, Held>,
    reads_disk: bool,
    stated: Option<Stated>,
}

/// `path` without `.`, and with each `..` taken back where it can be.
fn tidied(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components().filter(|part| *part != Component::CurDir) {
        if part != Component::ParentDir || tidy.file_name().is_none() || !tidy.pop() {
            tidy.push(part);
        }
    }
    tidy
}

impl Files {
    /// The files on disk.
    pub fn on_disk() -> Files {
        Files { held: FxHashMap::default(), reads_disk: true, stated: None }
    }

    /// No files but those that [`with`](Self::with) adds. No import can reach the disk.
    pub fn in_memory() -> Files {
        Files { held: FxHashMap::default(), reads_disk: false, stated: None }
    }

    /// Gives the file at `path` this text, whatever the disk holds.
    pub fn with(mut self, path: impl AsRef<Path>, text: impl Into<String>) -> Files {
        let held = Held { text: Arc::new(text.into()), encoding: None, note: None };
        self.held.insert(self.identity(path.as_ref()), held);
        self
    }

    /// As [`with`](Self::with), for a file that the caller has read.
    pub fn keep(&mut self, path: &Path, Decoded { text, encoding, note }: Decoded) {
        self.held.insert(
            self.identity(path),
            Held { text: Arc::new(text), encoding: Some(encoding), note },
        );
    }

    /// Reads the files that are not UTF-8 in this encoding, and guesses none.
    pub fn with_encoding(self, stated: Option<Stated>) -> Files {
        Files { stated, ..self }
    }

    /// The encoding in which a file was read.
    pub fn encoding(&self, identity: &Path) -> Option<TextEncoding> {
        self.held.get(identity)?.encoding
    }

    fn identity(&self, path: &Path) -> PathBuf {
        if self.reads_disk
            && let Ok(canonical) = path.canonicalize()
        {
            canonical
        } else {
            tidied(path)
        }
    }
}

impl Sources for Files {
    fn read(&mut self, path: &Path) -> Result<Source, String> {
        let identity = self.identity(path);
        if self.reads_disk && !self.held.contains_key(&identity) {
            let bytes = read_bytes(path).map_err(ReadError::cause)?;
            self.keep(path, decode_as(bytes, self.stated)?);
        }
        let Held { text, note, .. } = self.held.get(&identity).ok_or("there is no such file")?;
        Ok(Source { text: text.clone(), note: note.clone(), identity })
    }
}
