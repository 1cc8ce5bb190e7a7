//! Finding files, and reading them whole.

use crate::encoding::{Decoded, decode};
use crate::gzip::unzipped;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

/// The largest file that is read whole.
pub const LARGEST_FILE: u64 = 1 << 30;

pub enum ReadError {
    /// The file cannot be opened or read.
    Unreadable(String),
    /// Its bytes are not text.
    Undecodable(String),
}

impl ReadError {
    pub fn cause(self) -> String {
        let (ReadError::Unreadable(cause) | ReadError::Undecodable(cause)) = self;
        cause
    }
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> ReadError {
        match error.kind() {
            ErrorKind::InvalidData => ReadError::Undecodable(cause(&error)),
            _ => ReadError::Unreadable(cause(&error)),
        }
    }
}

pub fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("cg"))
}

/// Why a file could not be read or written, without the system's error number.
pub fn cause(error: &std::io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound => "there is no such file or folder".into(),
        ErrorKind::IsADirectory => "it is a folder".into(),
        _ => error.to_string().split(" (os error").next().unwrap_or_default().to_lowercase(),
    }
}

/// All of `reader`, up to the limit. `size` is how much to expect.
pub fn all_bytes(reader: impl Read, size: u64) -> Result<Vec<u8>, ReadError> {
    let too_large = || {
        ReadError::Undecodable(format!(
            "it is larger than {} GB, which is the limit",
            LARGEST_FILE >> 30
        ))
    };
    if size > LARGEST_FILE {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    reader.take(LARGEST_FILE + 1).read_to_end(&mut bytes).map_err(ReadError::from)?;
    if bytes.len() as u64 > LARGEST_FILE { Err(too_large()) } else { Ok(bytes) }
}

/// The text of a regular file. A pipe or a device is refused, as it might never end.
pub fn read_text(path: &Path) -> Result<Decoded, ReadError> {
    decode(read_bytes(path)?).map_err(ReadError::Undecodable)
}

/// As [`read_text`], for a file that names its own encoding.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, ReadError> {
    let metadata = std::fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(ReadError::Unreadable(
            if metadata.is_dir() { "it is a folder" } else { "it is not a regular file" }.into(),
        ));
    }
    all_bytes(std::fs::File::open(path)?, metadata.len())
}

/// The bytes of a file, of a pipe or for `-` of standard input, unpacked if they are gzipped.
pub fn read_unzipped(path: &Path) -> Result<Vec<u8>, ReadError> {
    if path == Path::new("-") {
        return all_bytes(unzipped(io::stdin().lock())?, 0);
    }
    let file = std::fs::File::open(path)?;
    let size = file.metadata()?.len();
    all_bytes(unzipped(file)?, size)
}

/// The files in a folder and its subfolders, sorted and without hidden ones. Links to folders are not
/// followed, as they may form a circle.
pub fn files_below(root: &Path) -> Result<Vec<PathBuf>, String> {
    let mut files = Vec::new();
    let mut folders = vec![root.to_owned()];
    while let Some(folder) = folders.pop() {
        let unreadable = |error| format!("cannot read `{}`: {}", folder.display(), cause(&error));
        for entry in std::fs::read_dir(&folder).map_err(unreadable)? {
            let entry = entry.map_err(unreadable)?;
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            } else if entry.file_type().map_err(unreadable)?.is_dir() {
                folders.push(entry.path());
            } else if entry.path().is_file() {
                files.push(entry.path());
            }
        }
    }
    files.sort();
    Ok(files)
}
