//! The grammars that may share a file with the one that a request is about.
//!
//! Most have no open file, and so no analysis. One is made when a request first needs it.

use crate::snapshot::Snapshot;
use crate::sources::{Analyser, Overlay};
use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Files are given by their identity.
pub struct Relative {
    pub main: PathBuf,
    /// The name of the main file, from which its imports count.
    pub path: PathBuf,
    pub files: BTreeSet<PathBuf>,
    /// Holds `None` if the main file cannot be read.
    pub snapshot: OnceCell<Option<Arc<Snapshot>>>,
}

pub struct Family {
    pub relatives: Vec<Relative>,
    pub overlay: Overlay,
}

impl Family {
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
