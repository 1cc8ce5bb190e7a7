//! Writing files so that none is ever half written, and no input is lost.

use crate::failure::{Failure, Outcome};
use crate::keeping;
use crate::terminal::{print, say};
use cgc_text::encoding::TextEncoding;
use cgc_text::files::{cause, is_source};
use same_file::Handle;
use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// How many links in a row are followed, as the systems themselves limit it.
const LINKS: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holds {
    Source,
    /// Anything else, which must not take the place of a `.cg`.
    Product,
}

/// Refuses now, and not after a long run, an output that would lose the user's work or cannot be written.
pub fn guard<'a>(
    output: &Path,
    holds: Holds,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Outcome<()> {
    let shown = output.display();
    if let Some(folder) =
        output.parent().filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir())
    {
        return Err(Failure::call(format!(
            "cannot write `{shown}`: there is no folder `{}`",
            folder.display()
        )));
    }
    if !output.is_file() {
        return Ok(());
    }
    let is_output =
        |input: &&Path| input.is_file() && same_file::is_same_file(input, output).unwrap_or(false);
    let lost =
        match (inputs.into_iter().find(is_output), Handle::stdin(), Handle::from_path(output)) {
            (Some(input), ..) => format!("the input `{}`", input.display()),
            (_, Ok(piped), Ok(written)) if piped == written => "the input".into(),
            _ if holds == Holds::Product
                && (is_source(output) || is_source(&behind_links(output))) =>
            {
                "a source file".into()
            }
            _ => return Ok(()),
        };
    Err(Failure::call(format!("writing `{shown}` would overwrite {lost}"))
        .help("name another output file"))
}

/// Where `path` leads, whether or not a file is there yet.
fn behind_links(path: &Path) -> PathBuf {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.into()), follow).take(LINKS).last().unwrap_or_default()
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

/// Replaces a file in one step, keeping its owner, its permissions and any symbolic link that leads to it.
/// `-` is standard output.
pub fn write(path: &Path, bytes: &[u8]) -> Outcome<()> {
    if path == Path::new("-") {
        return print(bytes);
    }
    let (target, old) = (behind_links(path), fs::metadata(path).ok());
    let replace = || {
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return fs::write(path, bytes);
        }
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let mut new = tempfile::Builder::new()
            .prefix(".cgc-")
            .suffix(".tmp")
            .make_in(folder, |path| File::create_new(path))?;
        old.iter().try_for_each(|old| inherit(new.as_file(), old))?;
        new.as_file_mut().write_all(bytes)?;
        new.as_file().sync_all()?;
        new.persist(&target).map(drop).map_err(|error| error.error)
    };
    replace().map_err(|error| {
        Failure::call(format!("cannot write `{}`: {}", path.display(), cause(&error)))
    })
}

/// As [`write`], for an output that the user names. What it would destroy is kept beside it.
pub fn write_keeping(path: &Path, bytes: &[u8]) -> Outcome<()> {
    if path == Path::new("-") {
        return print(bytes);
    }
    let kept = keeping::keep(&behind_links(path), bytes).map_err(|error| {
        Failure::call(format!(
            "cannot keep the old `{}` before replacing it: {}",
            path.display(),
            cause(&error)
        ))
    })?;
    let written = write(path, bytes);
    match kept {
        Some(kept) if written.is_ok() => say(format!(
            "note: `{}` held something that cgc cannot make again; that is now `{}`",
            path.display(),
            kept.display()
        )),
        Some(kept) => drop(fs::remove_file(kept)),
        None => {}
    }
    written
}

/// As [`write_keeping`], for text that people go on to edit. A file gets a seal, which shows later whether they have.
pub fn write_editable(path: Option<&Path>, text: &str) -> Outcome<()> {
    match path.filter(|path| *path != Path::new("-")) {
        Some(path) => write_keeping(path, keeping::sealed(text).as_bytes()),
        None => print(text),
    }
}

/// `text` as a file of that encoding holds it.
pub fn encoded(path: &Path, text: &str, encoding: TextEncoding) -> Outcome<Vec<u8>> {
    encoding.encode(text).map_err(|cause| {
        Failure::input(format!("cannot write `{}`: {cause}", path.display()))
            .help("save it as UTF-8 first")
    })
}
