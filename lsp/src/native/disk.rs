//! Reading files that are not open, and telling when they have changed.

use crate::paths::is_on_disk;
use cgc_text::encoding::Decoded;
use cgc_text::files::{ReadError, read_text};
use std::fs::Metadata;
use std::path::Path;
use std::time::SystemTime;

/// What changes when a file or folder is written or replaced.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Stamp {
    pub modified: Option<SystemTime>,
    length: u64,
    /// The inode and its time of change, which tell even if a copy keeps its date and length.
    #[cfg(unix)]
    inode: (u64, i64, i64),
}

impl Stamp {
    /// Nothing unless `path` leads to a regular file.
    pub fn of_file(path: &Path) -> Option<Stamp> {
        Stamp::of(path, Metadata::is_file)
    }

    pub fn of_folder(path: &Path) -> Option<Stamp> {
        Stamp::of(path, Metadata::is_dir)
    }

    fn of(path: &Path, is_right_kind: fn(&Metadata) -> bool) -> Option<Stamp> {
        #[cfg(unix)]
        use std::os::unix::fs::MetadataExt;
        let metadata = is_on_disk(path).then(|| path.metadata().ok())?.filter(is_right_kind)?;
        Some(Stamp {
            modified: metadata.modified().ok(),
            length: metadata.len(),
            #[cfg(unix)]
            inode: (metadata.ino(), metadata.ctime(), metadata.ctime_nsec()),
        })
    }
}

/// The text of a file, or why there is none.
pub fn read(path: &Path) -> Result<Decoded, String> {
    if !is_on_disk(path) {
        return Err("this file is not on disk, so it can import only files that are open".into());
    }
    read_text(path).map_err(ReadError::cause)
}
