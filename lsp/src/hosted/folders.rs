//! Finding the files that the host has handed over, by their folders.

use super::disk;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Folders {}

impl Folders {
    pub fn start_round(&mut self) {}

    pub fn sources_in(&mut self, folder: &Path) -> Vec<PathBuf> {
        disk::paths(|path| path.parent() == Some(folder))
    }

    pub fn sources_below(&mut self, root: &Path) -> Vec<PathBuf> {
        disk::paths(|path| path.starts_with(root))
    }
}
