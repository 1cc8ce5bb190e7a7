//! Reading grammars, and writing files so that none is ever half written.

use crate::failure::{Failure, Outcome, say};
use crate::report;
use cgc_compiler::{Analysis, Session, Severity, Source, Sources};
use cgc_core::{Grammar, LoadError, binary};
use cgc_formats::encoding::{Decoded, TextEncoding};
use cgc_formats::files::{ReadError, cause, read_all, read_text};
use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub fn unreadable(path: &Path, error: &io::Error) -> Failure {
    Failure::call(format!("cannot read `{}`: {}", path.display(), cause(error)))
}

/// A file that the user names, which may be a pipe, or `-` for standard input.
pub fn read(path: &Path) -> Outcome<Decoded> {
    let decoded = match fs::metadata(path) {
        _ if path == Path::new("-") => read_all(io::stdin().lock(), 0),
        Ok(kind) if !kind.is_file() && !kind.is_dir() => {
            read_all(File::open(path).map_err(|error| unreadable(path, &error))?, 0)
        }
        _ => read_text(path),
    };
    decoded.map_err(|error| match error {
        ReadError::Unreadable(cause) => Failure::call(format!("cannot read `{}`: {cause}", path.display())),
        ReadError::Undecodable(_) if is_compiled(path) => {
            Failure::call(format!("`{}` is a compiled grammar, and this needs source text", path.display()))
        }
        ReadError::Undecodable(cause) => Failure::input(format!("cannot read `{}` as text: {cause}", path.display())),
    })
}

/// As [`read`], telling the user if the encoding had to be guessed.
pub fn read_noting(path: &Path) -> Outcome<Decoded> {
    let decoded = read(path)?;
    decoded.note.iter().for_each(|note| say(format!("note: {}: {note}", path.display())));
    Ok(decoded)
}

pub struct Loaded {
    pub text: Arc<String>,
    pub encoding: TextEncoding,
    note: Option<String>,
}

/// The source files of one grammar, each read once, so that they can be edited in memory.
#[derive(Default)]
pub struct Disk {
    pub files: HashMap<PathBuf, Loaded>,
}

fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.into())
}

impl Disk {
    pub fn with_main(path: &Path) -> Outcome<Disk> {
        let mut disk = Disk::default();
        disk.keep(identity(path), read(path)?);
        Ok(disk)
    }

    fn keep(&mut self, identity: PathBuf, Decoded { text, encoding, note }: Decoded) {
        self.files.insert(identity, Loaded { text: Arc::new(text), encoding, note });
    }
}

impl Sources for Disk {
    fn read(&mut self, path: &Path) -> Result<Source, String> {
        let identity = identity(path);
        if !self.files.contains_key(&identity) {
            self.keep(identity.clone(), read_text(path).map_err(ReadError::cause)?);
        }
        let Loaded { text, note, .. } = &self.files[&identity];
        Ok(Source { text: text.clone(), note: note.clone(), identity })
    }
}

pub fn analyse(path: &Path) -> Outcome<Analysis> {
    let mut session = Session::default();
    let analysis = session.analyse(path, &mut Disk::with_main(path)?).map_err(Failure::call);
    // The process is about to end, and freeing a large lexicon's caches takes a tenth of the time to check it.
    std::mem::forget(session);
    analysis
}

pub fn is_compiled(path: &Path) -> bool {
    let mut start = [0; 4];
    let marked = || path.is_file() && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok();
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("cgb"))
        || ({ marked }() && binary::MAGIC.starts_with(&start))
}

pub struct Opened {
    pub grammar: Grammar,
    pub source: Option<Analysis>,
    /// The size of the `.cgb`.
    pub bytes: usize,
}

/// Opens a `.cgb`, or compiles a `.cg` to one in memory, so that the two cannot behave differently.
pub fn open_grammar(path: &Path) -> Outcome<Opened> {
    let refused = |error: LoadError| {
        let help = if matches!(error, LoadError::Newer(_)) {
            "upgrade cgc, or build it again from its source"
        } else {
            "build it again from its source"
        };
        Failure::input(format!("cannot open `{}`: {error}", path.display())).help(help)
    };
    if !is_compiled(path) {
        let analysis = analyse(path)?;
        report::refuse_errors(&analysis)?;
        let notes = analysis
            .diagnostics
            .iter()
            .filter(|found| found.code == "legacy-encoding" || found.code == "missing-notation");
        for found in notes {
            let kind = if found.severity == Severity::Hint { "note" } else { "warning" };
            say(format!("{kind}: {}: {}", analysis.files[found.place.file].path.display(), found.message));
        }
        let compiled = binary::write(&analysis.grammar);
        return Ok(Opened {
            bytes: compiled.len(),
            grammar: Grammar::from_bytes(compiled).map_err(refused)?,
            source: Some(analysis),
        });
    }
    let mut file = File::open(path).map_err(|error| unreadable(path, &error))?;
    // SAFETY: cgc replaces a `.cgb` by renaming and never writes into one, so the mapped bytes do not change.
    let (bytes, grammar) = match unsafe { memmap2::MmapOptions::new().populate().map(&file) } {
        Ok(mapped) if path.is_file() => (mapped.len(), Grammar::from_bytes(mapped)),
        _ => {
            let mut bytes = Vec::new();
            (&mut file)
                .take(cgc_formats::files::LARGEST_FILE)
                .read_to_end(&mut bytes)
                .map_err(|error| unreadable(path, &error))?;
            (bytes.len(), Grammar::from_bytes(bytes))
        }
    };
    Ok(Opened { grammar: grammar.map_err(refused)?, source: None, bytes })
}

impl Opened {
    /// The files that the grammar came from.
    pub fn inputs<'a>(&'a self, path: &'a Path) -> impl Iterator<Item = &'a Path> {
        self.source.iter().flat_map(|source| &source.files).map(|file| file.path.as_path()).chain([path])
    }
}

/// Refuses an output that is one of the inputs, under any name.
pub fn guard<'a>(output: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Outcome<()> {
    let same =
        |input: &&Path| output.is_file() && input.is_file() && same_file::is_same_file(input, output).unwrap_or(false);
    match inputs.into_iter().find(same) {
        Some(input) => Err(Failure::call(format!(
            "writing `{}` would overwrite the input `{}`",
            output.display(),
            input.display()
        ))
        .help("name another output file")),
        None => Ok(()),
    }
}

/// Replaces a file in one step, keeping its permissions and any link that leads to it. `-` is standard output.
pub fn write(path: &Path, bytes: &[u8]) -> Outcome<()> {
    if path == Path::new("-") {
        return crate::failure::print(bytes);
    }
    let (target, old) = (identity(path), fs::metadata(path).ok());
    let replace = || {
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return fs::write(path, bytes);
        }
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut new =
            tempfile::Builder::new().prefix(".cgc-").suffix(".tmp").make_in(folder, |path| File::create_new(path))?;
        old.iter().try_for_each(|old| new.as_file().set_permissions(old.permissions()))?;
        new.as_file_mut().write_all(bytes)?;
        new.as_file().sync_all()?;
        new.persist(&target).map(drop).map_err(|error| error.error)
    };
    replace().map_err(|error| Failure::call(format!("cannot write `{}`: {}", path.display(), cause(&error))))
}

/// `text` as a file of that encoding holds it.
pub fn encoded(path: &Path, text: &str, encoding: TextEncoding) -> Outcome<Vec<u8>> {
    encoding.encode(text).map_err(|cause| {
        Failure::input(format!("cannot write `{}`: {cause}", path.display())).help("save it as UTF-8 first")
    })
}

/// Refuses to write anything but a grammar over a `.cg`.
pub fn guard_source(output: &Path) -> Outcome<()> {
    if output.is_file() && output.extension().is_some_and(|extension| extension == "cg") {
        return Err(Failure::call(format!("writing `{}` would overwrite a source file", output.display()))
            .help("name another output file"));
    }
    Ok(())
}

/// Refuses an output that standard input is being read from.
pub fn guard_standard_input(output: &Path) -> Outcome<()> {
    let handles = output.is_file().then(|| (same_file::Handle::stdin(), same_file::Handle::from_path(output)));
    match handles {
        Some((Ok(input), Ok(written))) if input == written => {
            Err(Failure::call(format!("writing `{}` would overwrite the input", output.display())))
        }
        _ => Ok(()),
    }
}

/// Fails now, and not after a long run, if the folder for `output` is missing.
pub fn check_folder(output: &Path) -> Outcome<()> {
    match output.parent().filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        Some(folder) => Err(Failure::call(format!(
            "cannot write `{}`: there is no folder `{}`",
            output.display(),
            folder.display()
        ))),
        None => Ok(()),
    }
}
