//! The documents that the client has open.
//!
//! One file can be open under several names, through a link or a URI that is spelt another way, and
//! each has a text of its own. The one edited last *leads*: it is the file's text for all other
//! files. The rest are its *twins*.

use crate::paths;
use crate::snapshot::Document;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use tower_lsp::lsp_types::Url;

pub struct Buffer {
    /// The identity of its file.
    pub file: PathBuf,
    pub document: Document,
}

/// Of those that share a file, the first leads.
#[derive(Default)]
pub struct Buffers(Vec<Buffer>);

impl Buffers {
    /// A client need not spell a URI the same way each time.
    fn position(&self, uri: &Url) -> Option<usize> {
        self.0.iter().position(|buffer| buffer.document.uri == *uri).or_else(|| {
            let path = paths::path_of(uri);
            self.0.iter().position(|buffer| paths::path_of(&buffer.document.uri) == path)
        })
    }

    pub fn get(&self, uri: &Url) -> Option<&Buffer> {
        Some(&self.0[self.position(uri)?])
    }

    pub fn leader(&self, file: &Path) -> Option<&Document> {
        self.0.iter().find(|buffer| buffer.file == file).map(|buffer| &buffer.document)
    }

    pub fn is_twin(&self, buffer: &Buffer) -> bool {
        self.leader(&buffer.file).is_some_and(|leader| leader.uri != buffer.document.uri)
    }

    pub fn twins(&self) -> impl Iterator<Item = &Buffer> {
        let mut led = BTreeSet::new();
        self.0.iter().filter(move |buffer| !led.insert(&buffer.file))
    }

    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.0.iter().map(|buffer| buffer.file.as_path())
    }

    /// The text of each open file: its leader's, or else that of `twin`.
    pub fn documents(&self, twin: Option<&Url>) -> BTreeMap<PathBuf, Document> {
        // Of two with one key, the later stays.
        let buffers = self.0.iter().rev().chain(twin.and_then(|uri| self.get(uri)));
        buffers.map(|buffer| (buffer.file.clone(), buffer.document.clone())).collect()
    }

    /// Gives the identity of the document's file.
    pub fn open(&mut self, document: Document) -> PathBuf {
        let file = paths::identity(&paths::path_of(&document.uri));
        self.0.retain(|buffer| buffer.document.uri != document.uri);
        self.0.push(Buffer { file: file.clone(), document });
        file
    }

    /// The document at `uri`, which leads from now on.
    pub fn edit(&mut self, uri: &Url) -> Option<&mut Document> {
        let at = self.position(uri)?;
        self.0[..=at].rotate_right(1);
        Some(&mut self.0[0].document)
    }

    /// Gives the identity of the document's file, if it was open.
    pub fn close(&mut self, uri: &Url) -> Option<PathBuf> {
        Some(self.0.remove(self.position(uri)?).file)
    }

    /// Follows the names that have come to lead elsewhere, as when a link is changed. Gives the
    /// files that they have left and those that they have reached.
    pub fn identify_anew(&mut self) -> Vec<PathBuf> {
        let mut affected = Vec::new();
        for buffer in &mut self.0 {
            let file = paths::identity(&paths::path_of(&buffer.document.uri));
            if file != buffer.file {
                affected.push(std::mem::replace(&mut buffer.file, file.clone()));
                affected.push(file);
            }
        }
        affected
    }
}
