//! Reading a grammar's XML files, with the files that their entities include.
//!
//! An entity may name a file in the grammar's own folder and no other, or importing a stranger's
//! grammar could copy any file into the result.

use super::Remark;
use super::xml::{self, Element, Include};
use crate::files::{Files, Kind};
use cgc_text::encoding::Stated;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The bytes that entities may add to a grammar.
const EXPANSION: usize = 64 << 20;

pub struct Loader<'a> {
    files: &'a dyn Files,
    encoding: Option<Stated>,
    /// The text of each file that has been read.
    pub texts: BTreeMap<PathBuf, String>,
    /// What is left of [`EXPANSION`].
    room: usize,
}

impl<'a> Loader<'a> {
    /// `encoding` is for the files that declare none but UTF-8.
    pub fn new(files: &'a dyn Files, encoding: Option<Stated>) -> Loader<'a> {
        Loader { files, encoding, texts: BTreeMap::new(), room: EXPANSION }
    }

    /// The file that `url` names, seen from `folder`. OpenCCG takes each such name for a URL.
    pub(super) fn locate(&self, folder: &Path, url: &str) -> PathBuf {
        let as_written = folder.join(url);
        if self.files.kind(&as_written).is_some() { as_written } else { folder.join(path_of(url)) }
    }

    /// The root element of the file at `path`, or `None` if there is no such file.
    pub(super) fn root(
        &mut self,
        path: &Path,
        folder: &Path,
        losses: &mut Vec<Remark>,
    ) -> Result<Option<Element>, Remark> {
        if self.files.kind(path).is_none() {
            return Ok(None);
        }
        let text = self.text(path, losses)?;
        let mut inclusion = Inclusion { loader: self, losses, folder, chain: vec![path.into()] };
        xml::parse(path, text, 0, &mut inclusion).map(Some)
    }

    fn text(&mut self, path: &Path, losses: &mut Vec<Remark>) -> Result<String, Remark> {
        let remark = |message| Remark { file: path.into(), line: None, message };
        if self.files.kind(path) != Some(Kind::File) {
            return Err(remark("it is not a regular file".into()));
        }
        let bytes = self.files.read(path).map_err(|error| remark(error.cause()))?;
        let (text, guess) = xml::decoded(bytes, self.encoding).map_err(remark)?;
        losses.extend(guess.map(remark));
        self.texts.insert(path.into(), text.clone());
        Ok(text)
    }
}

/// Follows the entities of one file.
struct Inclusion<'l, 'a> {
    loader: &'l mut Loader<'a>,
    losses: &'l mut Vec<Remark>,
    /// That of `grammar.xml`.
    folder: &'l Path,
    /// The file that declares the entities, and then each that is being included.
    chain: Vec<PathBuf>,
}

impl Include for Inclusion<'_, '_> {
    fn spend(&mut self, bytes: usize) -> Result<(), String> {
        let limit = || {
            format!("its entities stand for more than {} MB, which is the limit", EXPANSION >> 20)
        };
        self.loader.room = self.loader.room.checked_sub(bytes).ok_or_else(limit)?;
        Ok(())
    }

    fn elements(
        &mut self,
        url: &str,
        prologue: &str,
        parent: &Element,
        depth: usize,
    ) -> Result<Vec<Element>, Remark> {
        let path = self.loader.locate(self.chain[0].parent().unwrap_or(self.folder), url);
        if !self.loader.files.is_within(&path, self.folder) {
            let message =
                format!("an entity names `{url}`, which is no file in the grammar's own folder");
            return Err(parent.remark(message));
        } else if self.chain.contains(&path) {
            return Err(parent.remark(format!("`{url}` includes itself")));
        }
        let text = self.loader.text(&path, self.losses)?;
        let document = xml::enclosed(prologue, &text);
        // Even an empty file takes time to open.
        self.spend(document.len().max(4_096)).map_err(|cause| parent.remark(cause))?;
        self.chain.push(path.clone());
        let whole = xml::parse(&path, document, depth, self)?;
        self.chain.pop();
        Ok(whole.children)
    }
}

/// The path in a relative or a `file:` URL.
fn path_of(url: &str) -> String {
    let path = url.strip_prefix("file://").or(url.strip_prefix("file:")).unwrap_or(url);
    let mut pieces = path.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => {
                bytes.push(byte);
                bytes.extend(piece[2..].bytes());
            }
            None => {
                bytes.push(b'%');
                bytes.extend(piece.bytes());
            }
        }
    }
    String::from_utf8_lossy(&bytes).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_url_gives_its_path() {
        assert_eq!(path_of("my%20m%C3%B6rph.xml"), "my mörph.xml");
        assert_eq!(path_of("file:///grammars/100%.xml"), "/grammars/100%.xml");
        assert_eq!(path_of("file:rules.xml"), "rules.xml");
    }
}
