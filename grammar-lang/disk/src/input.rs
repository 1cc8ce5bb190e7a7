//! Reading a file that the user names, as text or as a grammar.

use crate::Failure;
use cgc_compiler::internal::Files;
use cgc_core::internal::{LoadError, binary};
use cgc_text::encoding::{Decoded, Stated, decode_as};
use cgc_text::files::{LARGEST_FILE, ReadError, all_bytes, read_bytes};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

pub fn open(path: &Path) -> Result<File, Failure> {
    let opened =
        if path.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { File::open(path) };
    opened.map_err(|error| Failure::unreadable(path, &error))
}

/// The text of a file, of a pipe, or for `-` of standard input. What is not UTF-8 is read in the
/// `stated` encoding, or else in the likeliest.
pub fn read(path: &Path, stated: Option<Stated>) -> Result<Decoded, Failure> {
    let bytes = match fs::metadata(path) {
        _ if path == Path::new("-") => all_bytes(io::stdin().lock(), 0),
        Ok(kind) if !kind.is_file() && !kind.is_dir() => all_bytes(open(path)?, 0),
        _ => read_bytes(path),
    };
    let decoded = bytes.and_then(|bytes| decode_as(bytes, stated).map_err(ReadError::Undecodable));
    let shown = path.display();
    decoded.map_err(|error| match error {
        ReadError::Unreadable(cause) => Failure::call(format!("cannot read `{shown}`: {cause}")),
        ReadError::Undecodable(_) if is_compiled(path) => {
            Failure::call(format!("`{shown}` is a compiled grammar, and this needs source text"))
        }
        ReadError::Undecodable(cause) => {
            Failure::input(format!("cannot read `{shown}` as text: {cause}"))
        }
    })
}

/// The files on disk, with the main one read already, as it may be a pipe.
pub fn files(main: &Path, stated: Option<Stated>) -> Result<Files, Failure> {
    let mut files = Files::on_disk().with_encoding(stated);
    files.keep(main, read(main, stated)?);
    Ok(files)
}

/// Whether its name or its first bytes make it a `.cgb`.
pub fn is_compiled(path: &Path) -> bool {
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("cgb")) {
        return true;
    }
    let mut start = [0; 4];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && binary::MAGIC.starts_with(&start)
}

/// The bytes of a `.cgb`.
pub fn read_compiled(path: &Path) -> Result<Vec<u8>, Failure> {
    let file = open(path)?;
    let size = file.metadata().map_or(0, |metadata| metadata.len()).min(LARGEST_FILE);
    let mut bytes = Vec::with_capacity(size as usize + 1);
    let read = file.take(LARGEST_FILE).read_to_end(&mut bytes);
    read.map_err(|error| Failure::unreadable(path, &error))?;
    Ok(bytes)
}

/// For a `.cgb` whose bytes are no grammar.
pub fn unloadable(path: &Path, error: &LoadError) -> Failure {
    let help = match error {
        LoadError::Newer(_) | LoadError::UnknownSection(..) => {
            "upgrade cgc, or build it again from its source"
        }
        _ => "build it again from its source",
    };
    Failure::input(format!("cannot open `{}`: {error}", path.display())).help(help)
}
