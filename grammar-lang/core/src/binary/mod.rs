//! The `.cgb` format, which `docs/binary-format.md` describes.

mod bytes;
mod tables;
mod words;

use crate::grammar::Grammar;
use bytes::Cursor;
use std::fmt;
use std::sync::Arc;

/// The high byte and the line ends catch a file that was copied as text.
pub const MAGIC: &[u8; 8] = b"\x89CGB\r\n\x1a\n";
pub const VERSION: u32 = 1;
const HEADER: usize = 24;

/// Why bytes could not be opened as a grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LoadError {
    /// The bytes do not start as a `.cgb` does.
    NotAGrammar,
    /// The file has this format version, which only a newer cgc reads.
    Newer(u32),
    /// The file is shorter than it says.
    Truncated,
    /// The file does not match its checksum, or its tables are not sound.
    Damaged,
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            LoadError::NotAGrammar => {
                f.write_str("it is not a compiled grammar, or its first bytes are damaged")
            }
            LoadError::Newer(version) => {
                write!(
                    f,
                    "it has format version {version}, newer than the version {VERSION} that this cgc reads"
                )
            }
            LoadError::Truncated => {
                f.write_str("it is truncated: the file is shorter than its header says")
            }
            LoadError::Damaged => {
                f.write_str("it is damaged: its contents do not match its checksum or its format")
            }
        }
    }
}

impl std::error::Error for LoadError {}

/// The `.cgb` of `grammar`. Equal grammars give equal bytes.
pub fn write(grammar: &Grammar) -> Vec<u8> {
    let lexicon = words::Sorted::of(grammar);
    let mut file = vec![0; HEADER];
    tables::write(grammar, &lexicon.ranked, &mut file);
    lexicon.write(&mut file);
    seal(&mut file);
    file
}

/// Fills in the header of a file whose body is complete.
pub fn seal(file: &mut [u8]) {
    let length = file.len() as u64;
    let Some((header, body)) = file.split_at_mut_checked(HEADER) else { return };
    header[..8].copy_from_slice(MAGIC);
    header[8..12].copy_from_slice(&VERSION.to_le_bytes());
    header[12..16].copy_from_slice(&crc32fast::hash(body).to_le_bytes());
    header[16..].copy_from_slice(&length.to_le_bytes());
}

pub(crate) fn read(bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Grammar, LoadError> {
    let file = bytes.as_ref();
    let mut cursor = Cursor(checked_body(file)?);
    let tables = tables::read(&mut cursor).ok_or(LoadError::Damaged)?;
    let start = file.len() - cursor.0.len();
    let lexicon = words::Packed::open(bytes, start, tables.ranked).ok_or(LoadError::Damaged)?;
    Ok(Grammar {
        signature: Arc::new(tables.signature),
        cats: tables.cats,
        settings: tables.settings,
        lexicon: Arc::new(lexicon),
    })
}

fn checked_body(file: &[u8]) -> Result<&[u8], LoadError> {
    if !file.starts_with(MAGIC) {
        return Err(if MAGIC.starts_with(file) {
            LoadError::Truncated
        } else {
            LoadError::NotAGrammar
        });
    }
    let mut cursor = Cursor(&file[MAGIC.len()..]);
    match cursor.array().map(u32::from_le_bytes).ok_or(LoadError::Truncated)? {
        VERSION => {}
        0 => return Err(LoadError::Damaged),
        newer => return Err(LoadError::Newer(newer)),
    }
    let checksum = cursor.array().map(u32::from_le_bytes).ok_or(LoadError::Truncated)?;
    let length = cursor.array().map(u64::from_le_bytes).ok_or(LoadError::Truncated)?;
    match (crc32fast::hash(cursor.0) == checksum, (file.len() as u64).cmp(&length)) {
        (true, std::cmp::Ordering::Equal) => Ok(cursor.0),
        (false, std::cmp::Ordering::Less) => Err(LoadError::Truncated),
        _ => Err(LoadError::Damaged),
    }
}
