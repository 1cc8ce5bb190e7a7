//! Source files: telling one by its name, and reading it whole as text.

use crate::encoding::{Decoded, decode};
use std::io::{ErrorKind, Read};
use std::path::Path;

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

/// All of `reader`, as text. `size` is how much to expect.
pub fn read_all(reader: impl Read, size: u64) -> Result<Decoded, ReadError> {
    decode(all_bytes(reader, size)?).map_err(ReadError::Undecodable)
}

fn all_bytes(reader: impl Read, size: u64) -> Result<Vec<u8>, ReadError> {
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
    reader
        .take(LARGEST_FILE + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| ReadError::Unreadable(cause(&error)))?;
    if bytes.len() as u64 > LARGEST_FILE { Err(too_large()) } else { Ok(bytes) }
}

/// The text of a regular file. A pipe or a device is refused, as it might never end.
pub fn read_text(path: &Path) -> Result<Decoded, ReadError> {
    decode(read_bytes(path)?).map_err(ReadError::Undecodable)
}

/// As [`read_text`], for a file that names its own encoding.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, ReadError> {
    let unreadable = |error| ReadError::Unreadable(cause(&error));
    let metadata = std::fs::metadata(path).map_err(unreadable)?;
    if !metadata.is_file() {
        return Err(ReadError::Unreadable(
            if metadata.is_dir() { "it is a folder" } else { "it is not a regular file" }.into(),
        ));
    }
    all_bytes(std::fs::File::open(path).map_err(unreadable)?, metadata.len())
}
