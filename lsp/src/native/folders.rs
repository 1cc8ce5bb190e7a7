//! Finding the `.cg` files in folders, again and again.
//!
//! A folder's stamp changes when an entry comes or goes. So a search lists only the folders whose
//! stamp is new, and an unchanged workspace costs one system call for each folder.

use super::disk::Stamp;
use crate::paths;
use cgc_text::files::is_source;
use std::collections::{BTreeSet, HashMap, HashSet, VecDeque};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

/// How many entries are looked at below one folder, so that a home folder does not stall the server.
const MOST_ENTRIES: usize = 50_000;
/// The coarsest clock of a file system. A folder may change again within this and keep its stamp.
const TICK: Duration = Duration::from_secs(2);

/// The names in one folder that matter.
#[derive(Default)]
struct Listing {
    /// `None` if it is too recent to be trusted.
    stamp: Option<Stamp>,
    entries: usize,
    sources: BTreeSet<OsString>,
    folders: BTreeSet<OsString>,
    /// What they lead to can change while the folder does not.
    links: BTreeSet<OsString>,
}

impl Listing {
    fn read(folder: &Path, stamp: Stamp) -> Listing {
        let is_recent =
            stamp.modified.and_then(|at| at.elapsed().ok()).is_some_and(|age| age < TICK);
        let mut listing = Listing { stamp: (!is_recent).then_some(stamp), ..Listing::default() };
        for entry in folder.read_dir().into_iter().flatten().flatten().take(MOST_ENTRIES) {
            listing.entries += 1;
            let name = entry.file_name();
            if name.as_encoded_bytes().starts_with(b".")
                || name == "node_modules"
                || name == "target"
            {
                continue;
            }
            match entry.file_type() {
                Ok(kind) if kind.is_symlink() => listing.links.insert(name),
                Ok(kind) if kind.is_dir() => listing.folders.insert(name),
                _ if is_source(name.as_ref()) => listing.sources.insert(name),
                _ => continue,
            };
        }
        listing
    }
}

#[derive(Default)]
pub struct Folders {
    listings: HashMap<PathBuf, Arc<Listing>>,
    /// Those of the round before that this round has not asked for yet.
    earlier: HashMap<PathBuf, Arc<Listing>>,
}

impl Folders {
    /// Starts a round of searches, which sees the disk as it is now.
    pub fn start_round(&mut self) {
        self.earlier = std::mem::take(&mut self.listings);
    }

    fn listing(&mut self, folder: &Path) -> Arc<Listing> {
        let current = || match (Stamp::of_folder(folder), self.earlier.remove(folder)) {
            (None, _) => Arc::default(),
            (stamp, Some(known)) if known.stamp == stamp => known,
            (Some(stamp), _) => Arc::new(Listing::read(folder, stamp)),
        };
        self.listings.entry(folder.into()).or_insert_with(current).clone()
    }

    /// The sources in `folder` itself.
    pub fn sources_in(&mut self, folder: &Path) -> Vec<PathBuf> {
        let listing = self.listing(folder);
        let linked = listing.links.iter().filter(|name| is_source(name.as_ref()));
        listing.sources.iter().chain(linked).map(|name| folder.join(name)).collect()
    }

    /// The sources at any depth in `root`. Links are followed last, so that a file's own name
    /// comes before any other.
    pub fn sources_below(&mut self, root: &Path) -> Vec<PathBuf> {
        let real_root = paths::identity(root);
        // Each folder as it is named, and its identity.
        let mut queue = VecDeque::from([(root.to_path_buf(), real_root.clone())]);
        let mut links = VecDeque::<PathBuf>::new();
        let mut visited = HashSet::new();
        let mut sources = Vec::new();
        let mut entries = 0;
        while entries < MOST_ENTRIES {
            if let Some((folder, real)) = queue.pop_front() {
                if visited.insert(real.clone()) {
                    let listing = self.listing(&folder);
                    entries += listing.entries;
                    sources.extend(listing.sources.iter().map(|name| folder.join(name)));
                    links.extend(listing.links.iter().map(|name| folder.join(name)));
                    queue.extend(
                        listing.folders.iter().map(|name| (folder.join(name), real.join(name))),
                    );
                }
            } else if let Some(link) = links.pop_front() {
                let real = paths::identity(&link);
                // A link to a folder above would bring in all that lies beside the workspace.
                if real.is_dir() && !real_root.starts_with(&real) {
                    queue.push_back((link, real));
                } else if is_source(&link) {
                    sources.push(link);
                }
            } else {
                break;
            }
        }
        sources
    }
}
