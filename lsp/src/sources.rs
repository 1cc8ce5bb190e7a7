//! Analysing a grammar whose files are open in the editor or lie on disk.

use crate::paths;
use crate::platform::disk::{self, Stamp};
use crate::snapshot::{Document, Snapshot};
use crate::text::Text;
use cgc_compiler::internal::{Session, Source};
use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

/// What the editor held at one moment.
pub struct Overlay {
    /// By identity.
    pub documents: BTreeMap<PathBuf, Document>,
    /// Counts the changes on disk that the client has reported, which a stamp may be too coarse to show.
    pub epoch: u64,
}

/// A file that need not be part of an open grammar.
pub struct Known {
    pub path: PathBuf,
    pub open: Option<Document>,
}

impl Known {
    /// Its text in the editor, or else on disk.
    pub fn read(&self) -> Option<Document> {
        self.open.clone().or_else(|| {
            let text = Text::new(disk::read(&self.path).ok()?.text);
            Some(Document::closed(paths::uri_of(&self.path)?, text))
        })
    }
}

#[derive(Clone)]
struct OnDisk {
    read_at: (Option<Stamp>, u64),
    text: Text,
    note: Option<String>,
}

/// Keeps what makes the next analysis of one grammar cheap.
#[derive(Default)]
pub struct Analyser {
    session: Session,
    disk: HashMap<PathBuf, OnDisk>,
}

impl Analyser {
    /// Fails if the main file cannot be read.
    pub fn analyse(&mut self, main: &Path, overlay: &Overlay) -> Option<Snapshot> {
        let mut known = std::mem::take(&mut self.disk);
        let mut read = |path: &Path| {
            let identity = paths::identity(path);
            if let Some(document) = overlay.documents.get(&identity) {
                return Ok(Source { identity, text: document.text.string.clone(), note: None });
            }
            let read_at = (Stamp::of_file(path), overlay.epoch);
            let unchanged = known.remove(&identity).filter(|file| file.read_at == read_at);
            let file = match self.disk.get(&identity).cloned().or(unchanged) {
                Some(file) => file,
                None => {
                    let decoded = disk::read(path)?;
                    OnDisk { read_at, text: Text::new(decoded.text), note: decoded.note }
                }
            };
            self.disk.insert(identity.clone(), file.clone());
            Ok(Source { identity, text: file.text.string, note: file.note })
        };
        let analysis = self.session.analyse(main, &mut read).ok()?;
        let document = |file: &cgc_compiler::internal::File| {
            let closed = || {
                Some(Document::closed(
                    paths::uri_of(&file.path)?,
                    self.disk.get(&file.identity)?.text.clone(),
                ))
            };
            overlay.documents.get(&file.identity).cloned().or_else(closed)
        };
        let documents = analysis.files.iter().map(document).collect::<Option<_>>()?;
        Some(Snapshot { analysis, documents })
    }
}
