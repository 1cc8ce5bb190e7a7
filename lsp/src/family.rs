//! The grammars that may share a file with the one that a request is about.
//!
//! Most have no open file, and so no analysis. One is made when a request first needs it.

use crate::paths;
use crate::snapshot::Snapshot;
use crate::sources::{Analyser, Overlay};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::OnceLock;
use tower_lsp::lsp_types::Url;

/// Files are given by their identity.
pub struct Relative {
    pub main: PathBuf,
    /// The name of the main file, from which its imports count.
    pub path: PathBuf,
    pub files: BTreeSet<PathBuf>,
    /// Holds `None` if the main file cannot be read.
    pub snapshot: OnceLock<Option<Arc<Snapshot>>>,
}

pub struct Family {
    pub relatives: Vec<Relative>,
    /// A path to each file that is open or in the workspace, or that one of those imports.
    pub known: Vec<PathBuf>,
    pub overlay: Overlay,
}

impl Family {
    /// The main files of the grammars that hold the document at `uri`.
    pub fn mains(&self, uri: &Url) -> Vec<Url> {
        let file = paths::identity(&paths::path_of(uri));
        let holders = self.relatives.iter().filter(|relative| relative.files.contains(&file));
        let mains =
            holders.filter_map(|relative| match self.overlay.documents.get(&relative.main) {
                Some(open) => Some(open.uri.clone()),
                None => paths::uri_of(&relative.path),
            });
        let mains: Vec<Url> = mains.collect();
        if mains.is_empty() { vec![uri.clone()] } else { mains }
    }

    /// The grammars that hold `file`, but for the one whose main file is `own`.
    pub fn sharing<'a>(
        &'a self,
        file: &'a Path,
        own: &'a Path,
    ) -> impl Iterator<Item = &'a Snapshot> {
        let others = self.relatives.iter().filter(move |relative| relative.main != own);
        others.filter(move |relative| relative.files.contains(file)).filter_map(|relative| {
            let analyse =
                || Analyser::default().analyse(&relative.path, &self.overlay).map(Arc::new);
            relative.snapshot.get_or_init(analyse).as_deref()
        })
    }
}
