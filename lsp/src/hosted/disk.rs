//! The files that the host has handed over, in the place of a disk.

use crate::paths::without_dots;
use cgc_text::encoding::{Decoded, decode};
use cgc_text::files::cause;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

#[derive(Default)]
struct Disk {
    files: BTreeMap<PathBuf, (Stamp, Vec<u8>)>,
    changes: u64,
    /// The files that have been missed, and those of them that the host has not heard of.
    missed: BTreeSet<PathBuf>,
    wanted: Vec<PathBuf>,
}

thread_local! {
    static DISK: RefCell<Disk> = RefCell::default();
}

/// What changes when a file is handed over anew.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Stamp(u64);

impl Stamp {
    pub fn of_file(path: &Path) -> Option<Stamp> {
        DISK.with_borrow(|disk| Some(disk.files.get(&without_dots(path))?.0))
    }
}

/// Tells whether that is a change.
pub fn hold(path: PathBuf, bytes: Option<Vec<u8>>) -> bool {
    DISK.with_borrow_mut(|disk| {
        if disk.files.get(&path).map(|(_, held)| held) == bytes.as_ref() {
            return false;
        }
        disk.changes += 1;
        match bytes {
            Some(bytes) => disk.files.insert(path, (Stamp(disk.changes), bytes)),
            None => disk.files.remove(&path),
        };
        true
    })
}

/// The text of a file, or why there is none. The host is then asked for it, once.
pub fn read(path: &Path) -> Result<Decoded, String> {
    let path = without_dots(path);
    DISK.with_borrow_mut(|disk| {
        if let Some((_, bytes)) = disk.files.get(&path) {
            return decode(bytes.clone());
        }
        if disk.missed.insert(path.clone()) {
            disk.wanted.push(path);
        }
        Err(cause(&std::io::ErrorKind::NotFound.into()))
    })
}

pub fn take_wanted() -> Vec<PathBuf> {
    DISK.with_borrow_mut(|disk| std::mem::take(&mut disk.wanted))
}

pub fn paths(is_wanted: impl Fn(&Path) -> bool) -> Vec<PathBuf> {
    DISK.with_borrow(|disk| disk.files.keys().filter(|path| is_wanted(path)).cloned().collect())
}
