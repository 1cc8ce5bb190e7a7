//! Where the files to import come from: the disk, or memory where there is none.

use cgc_text::files::{ReadError, all_bytes, files_below, read_unzipped};
use cgc_text::gzip::unzipped;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    File,
    Folder,
    /// A pipe or a device. It may never end, so it is read only if the user names it.
    Stream,
}

pub trait Files {
    /// `None` if there is nothing at `path`.
    fn kind(&self, path: &Path) -> Option<Kind>;

    /// The bytes of a file, unpacked if they are gzipped.
    fn read(&self, path: &Path) -> Result<Vec<u8>, ReadError>;

    /// The files in a folder and its subfolders, sorted and without hidden ones.
    fn below(&self, folder: &Path) -> Result<Vec<PathBuf>, String>;

    /// Whether `path` leads to something in `folder` or its subfolders, whatever links it follows.
    fn is_within(&self, path: &Path, folder: &Path) -> bool;
}

/// The files on disk. `-` is standard input.
pub struct Disk;

impl Files for Disk {
    fn kind(&self, path: &Path) -> Option<Kind> {
        let metadata = path.metadata().ok()?;
        Some(if metadata.is_file() {
            Kind::File
        } else if metadata.is_dir() {
            Kind::Folder
        } else {
            Kind::Stream
        })
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>, ReadError> {
        read_unzipped(path)
    }

    fn below(&self, folder: &Path) -> Result<Vec<PathBuf>, String> {
        files_below(folder)
    }

    fn is_within(&self, path: &Path, folder: &Path) -> bool {
        match (path.canonicalize(), folder.join(".").canonicalize()) {
            (Ok(path), Ok(folder)) => path.starts_with(folder),
            _ => false,
        }
    }
}

/// Files in memory, by paths without `.` or `..`. A folder is what their paths start with.
impl Files for BTreeMap<PathBuf, Vec<u8>> {
    fn kind(&self, path: &Path) -> Option<Kind> {
        if self.contains_key(path) {
            return Some(Kind::File);
        }
        self.keys().any(|file| file.starts_with(path)).then_some(Kind::Folder)
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>, ReadError> {
        let bytes = self.get(path).ok_or(std::io::Error::from(std::io::ErrorKind::NotFound))?;
        all_bytes(unzipped(&bytes[..])?, 0)
    }

    fn below(&self, folder: &Path) -> Result<Vec<PathBuf>, String> {
        let is_shown = |file: &&PathBuf| {
            let is_hidden = |part: &std::ffi::OsStr| part.as_encoded_bytes().starts_with(b".");
            file.strip_prefix(folder).is_ok_and(|rest| !rest.iter().any(is_hidden))
        };
        Ok(self.keys().filter(is_shown).cloned().collect())
    }

    fn is_within(&self, path: &Path, folder: &Path) -> bool {
        self.contains_key(path) && path.starts_with(folder)
    }
}
