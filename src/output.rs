//! Writing what a command makes, to a file or to standard output.

use crate::Outcome;
use crate::terminal::{print, say};
use cgc_disk::{Draft, backup};
use std::path::Path;

/// The file that `-o` names, unless that is `-`.
pub fn file(output: Option<&Path>) -> Option<&Path> {
    output.filter(|path| *path != Path::new("-"))
}

/// Puts `draft` in its place. What that would destroy is kept beside it.
pub fn finish(draft: Draft) -> Outcome<()> {
    if let Some(note) = draft.replace_with_backup()? {
        say(format!("note: {note}"));
    }
    Ok(())
}

pub fn write(output: Option<&Path>, bytes: &[u8]) -> Outcome<()> {
    match file(output) {
        Some(path) => finish(Draft::of(path, bytes)?),
        None => print(bytes),
    }
}

/// For text that people go on to edit. A file gets a seal, which shows later whether they have.
pub fn write_editable(output: Option<&Path>, text: &str) -> Outcome<()> {
    match file(output) {
        Some(_) => write(output, backup::sealed(text).as_bytes()),
        None => print(text),
    }
}
