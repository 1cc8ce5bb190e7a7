//! A file's next content, which takes its place in one step or not at all.
//!
//! A draft has no name while it is written, so a process that is killed leaves nothing behind. Only
//! for the last step does it get one, beside its target, and that is then renamed.

use crate::{Failure, backup};
use cgc_text::files::cause;
use std::fs::{self, File, Metadata};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

/// How many links in a row are followed, as the systems themselves limit it.
const LINKS: usize = 40;

pub struct Draft {
    /// As the user named it.
    path: PathBuf,
    file: File,
    /// Where `path` leads. `None` for a pipe or a device, which `file` is itself.
    target: Option<PathBuf>,
}

/// Where `path` leads, whether or not a file is there yet.
pub(crate) fn behind_links(path: &Path) -> PathBuf {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.into()), follow).take(LINKS).last().unwrap_or_default()
}

/// Whether something is there that cannot be replaced, but only written to.
pub(crate) fn is_special(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|kind| !kind.is_file())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn inherit(new: &File, old: &Metadata) -> io::Result<()> {
    // Only the superuser may give a file away, but anyone may keep a group that they are in.
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ = fchown(new, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(new, None, Some(old.gid())));
    }
    new.set_permissions(old.permissions())
}

/// Gives `file` the owner and the permissions of `target`, and sees it onto the disk.
fn settle(file: &File, target: &Path) -> io::Result<()> {
    if let Ok(old) = fs::metadata(target) {
        inherit(file, &old)?;
    }
    file.sync_all()
}

#[cfg(target_os = "linux")]
fn link(nameless: &File, name: &Path) -> io::Result<()> {
    use rustix::fs::{AtFlags, CWD, linkat};
    let handle = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(nameless));
    Ok(linkat(CWD, handle, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
}

#[cfg(not(target_os = "linux"))]
fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// `file` under a name beside `target`: by a link where the system can, and else as a copy.
fn named(mut file: &File, target: &Path) -> io::Result<TempPath> {
    let mut names = tempfile::Builder::new();
    names.prefix(".cgc-").suffix(".tmp");
    if cfg!(target_os = "linux") {
        settle(file, target)?;
    }
    if let Ok(linked) = names.make_in(folder_of(target), |name| link(file, name)) {
        return Ok(linked.into_temp_path());
    }
    let mut copy = names.make_in(folder_of(target), |name| File::create_new(name))?;
    file.rewind()?;
    io::copy(&mut file, copy.as_file_mut())?;
    settle(copy.as_file(), target)?;
    Ok(copy.into_temp_path())
}

impl Draft {
    pub fn new(path: &Path) -> Result<Draft, Failure> {
        let target = (!is_special(path)).then(|| behind_links(path));
        let opened = match &target {
            Some(target) => tempfile::tempfile_in(folder_of(target)),
            None => File::create(path),
        };
        let file = opened.map_err(|error| Failure::unwritable(path, &error))?;
        Ok(Draft { path: path.into(), file, target })
    }

    pub fn of(path: &Path, bytes: &[u8]) -> Result<Draft, Failure> {
        let mut draft = Draft::new(path)?;
        draft.write_all(bytes).map_err(|error| Failure::unwritable(path, &error))?;
        Ok(draft)
    }

    /// Takes the file's place, keeping its owner, its permissions and any symbolic link that leads
    /// to it. `last_look` runs when nothing else is left to do, and may call that off.
    pub fn replace(self, last_look: impl FnOnce() -> Result<(), Failure>) -> Result<(), Failure> {
        let Some(target) = &self.target else { return Ok(()) };
        let unwritable = |error| Failure::unwritable(&self.path, &error);
        let new = named(&self.file, target).map_err(unwritable)?;
        last_look()?;
        new.persist(target).map_err(|refusal| unwritable(refusal.error))
    }

    /// As [`replace`](Self::replace), for an output that the user names. What it would destroy is
    /// kept beside it, and the note then says where.
    pub fn replace_with_backup(self) -> Result<Option<String>, Failure> {
        let Some(target) = &self.target else { return Ok(None) };
        let shown = self.path.display().to_string();
        let kept = backup::make(target, &self.file).map_err(|error| {
            let cause = cause(&error);
            Failure::call(format!("cannot keep the old `{shown}` before replacing it: {cause}"))
        })?;
        if let Err(failure) = self.replace(|| Ok(())) {
            // The old file is still in its place.
            if let Some(kept) = kept {
                let _ = fs::remove_file(kept);
            }
            return Err(failure);
        }
        Ok(kept.map(|kept| {
            let kept = kept.display();
            format!("`{shown}` held something that cgc cannot make again; that is now `{kept}`")
        }))
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(unix)]
    fn a_draft_has_no_name_until_it_is_an_ordinary_file() {
        let folder = tempfile::tempdir().unwrap();
        let names = || fs::read_dir(folder.path()).unwrap().count();
        let path = folder.path().join("out");
        let draft = Draft::of(&path, b"new").unwrap();
        assert_eq!(names(), 0);

        draft.replace(|| Ok(())).unwrap();
        assert_eq!(names(), 1);
        assert_eq!(fs::read(&path).unwrap(), b"new");
        let ordinary = File::create(folder.path().join("other")).unwrap().metadata().unwrap();
        assert_eq!(fs::metadata(&path).unwrap().permissions(), ordinary.permissions());
    }
}
