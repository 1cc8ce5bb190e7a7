//! Reading the files that the user names.

use crate::failure::{Failure, Outcome};
use crate::report;
use crate::terminal::say;
use cgc_compiler::internal::Code;
use cgc_compiler::internal::{Analysis, Compilation, Files, Severity};
use cgc_core::internal::{Grammar, LoadError, binary};
use cgc_text::encoding::{Decoded, Lines, Stated, decode_as};
use cgc_text::files::{LARGEST_FILE, ReadError, all_bytes, cause, read_bytes};
use cgc_text::gzip::unzipped;
use std::cell::Cell;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

/// A smaller `.cgb` is read sooner than it is mapped.
const MAPPED_FROM: u64 = 1 << 18;

thread_local! {
    /// `--encoding`. A command does all its reading on the thread that runs it.
    static ENCODING: Cell<Option<Stated>> = const { Cell::new(None) };
}

/// Runs `command`, whose files are in this encoding unless they are UTF-8.
pub fn with_encoding<T>(stated: Option<Stated>, command: impl FnOnce() -> T) -> T {
    let before = ENCODING.replace(stated);
    let outcome = command();
    ENCODING.set(before);
    outcome
}

pub fn encoding() -> Option<Stated> {
    ENCODING.get()
}

pub fn lines<R: Read>(reader: R) -> Lines<R> {
    Lines::new(reader).with_encoding(encoding())
}

fn unreadable(path: &Path, error: &io::Error) -> Failure {
    Failure::call(format!("cannot read `{}`: {}", path.display(), cause(error)))
}

/// A file that the user names, which may be a pipe, or `-` for standard input.
pub fn read(path: &Path) -> Outcome<Decoded> {
    let bytes = match fs::metadata(path) {
        _ if path == Path::new("-") => all_bytes(io::stdin().lock(), 0),
        Ok(kind) if !kind.is_file() && !kind.is_dir() => all_bytes(open(path)?, 0),
        _ => read_bytes(path),
    };
    let decoded =
        bytes.and_then(|bytes| decode_as(bytes, encoding()).map_err(ReadError::Undecodable));
    decoded.map_err(|error| refusal(path, error))
}

fn refusal(path: &Path, error: ReadError) -> Failure {
    match error {
        ReadError::Unreadable(cause) => {
            Failure::call(format!("cannot read `{}`: {cause}", path.display()))
        }
        ReadError::Undecodable(_) if is_compiled(path) => Failure::call(format!(
            "`{}` is a compiled grammar, and this needs source text",
            path.display()
        )),
        ReadError::Undecodable(cause) => {
            Failure::input(format!("cannot read `{}` as text: {cause}", path.display()))
        }
    }
}

/// A file to be read line by line, or `-` for standard input, with its size if it has one.
pub fn stream(path: &Path) -> Outcome<(Box<dyn Read>, Option<u64>)> {
    if path == Path::new("-") {
        return Ok((Box::new(io::stdin().lock()), None));
    }
    let file = open(path)?;
    let size = file.metadata().ok().filter(|kind| kind.is_file()).map(|kind| kind.len());
    Ok((Box::new(file), size))
}

/// As [`stream`], unpacked if it is gzipped.
pub fn corpus(path: &Path) -> Outcome<Box<dyn Read>> {
    unzipped(stream(path)?.0).map_err(|error| unreadable(path, &error))
}

fn noted(path: &Path, decoded: Decoded) -> Decoded {
    decoded.note.iter().for_each(|note| say(format!("note: {}: {note}", path.display())));
    decoded
}

fn open(path: &Path) -> Outcome<File> {
    let opened =
        if path.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { File::open(path) };
    opened.map_err(|error| unreadable(path, &error))
}

/// Why a stream of lines ended early.
pub fn broken_stream(name: &str, error: &io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::InvalidData => {
            Failure::input(format!("cannot read {name} as text: {error}"))
        }
        _ => Failure::call(format!("cannot read {name}: {}", cause(error))),
    }
}

/// As [`read`], telling the user if the encoding had to be guessed.
pub fn read_noting(path: &Path) -> Outcome<Decoded> {
    Ok(noted(path, read(path)?))
}

/// The files on disk, with the main one read already, as it may be a pipe.
pub fn files(main: &Path) -> Outcome<Files> {
    let mut files = Files::on_disk().with_encoding(encoding());
    files.keep(main, read(main)?);
    Ok(files)
}

/// It is never freed: the process ends with its one command, and freeing a large lexicon takes long.
pub fn compile(path: &Path) -> Outcome<&'static Compilation> {
    let compilation = cgc_compiler::internal::compile(path, &mut files(path)?)
        .map_err(|error| Failure::call(error.to_string()))?;
    Ok(Box::leak(Box::new(compilation)))
}

pub fn analyse(path: &Path) -> Outcome<&'static Analysis> {
    compile(path).map(Compilation::analysis)
}

pub fn is_compiled(path: &Path) -> bool {
    let mut start = [0; 4];
    let marked = || {
        path.is_file() && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
    };
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("cgb"))
        || ({ marked }() && binary::MAGIC.starts_with(&start))
}

pub struct Opened {
    pub grammar: Grammar,
    pub source: Option<&'static Analysis>,
    /// The size of the `.cgb`.
    pub bytes: usize,
    /// The version of its format.
    pub version: u32,
}

/// How long a grammar will be in use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stay {
    /// For one answer, which should not wait for a large file to be copied.
    Brief,
    /// For a stream, during which the file may well be overwritten.
    Long,
}

/// Opens a `.cgb`, or compiles a `.cg` to one in memory, so that the two cannot behave differently.
pub fn open_grammar(path: &Path, stay: Stay) -> Outcome<Opened> {
    let refused = |error: LoadError| {
        let help = if matches!(error, LoadError::Newer(_) | LoadError::UnknownSection(..)) {
            "upgrade cgc, or build it again from its source"
        } else {
            "build it again from its source"
        };
        Failure::input(format!("cannot open `{}`: {error}", path.display())).help(help)
    };
    if !is_compiled(path) {
        let analysis = analyse(path)?;
        report::refuse_errors(analysis)?;
        let notes = analysis.diagnostics.iter().filter(|found| {
            found.code == Code::LegacyEncoding || found.code == Code::MissingNotation
        });
        for found in notes {
            let kind = if found.severity == Severity::Hint { "note" } else { "warning" };
            say(format!(
                "{kind}: {}: {}",
                analysis.files[found.place.file].path.display(),
                found.message
            ));
        }
        let compiled = binary::write(&analysis.grammar);
        return Ok(Opened {
            bytes: compiled.len(),
            version: binary::version(&compiled).unwrap_or_default(),
            grammar: Grammar::from_bytes(compiled).map_err(refused)?,
            source: Some(analysis),
        });
    }
    let file = open(path)?;
    let size = file.metadata().map_or(0, |metadata| metadata.len()).min(LARGEST_FILE);
    // SAFETY: the bytes change only if another program writes into the file in the moment that it is mapped.
    // cgc itself replaces a `.cgb` by renaming.
    let map = || unsafe { memmap2::MmapOptions::new().populate().map(&file) }.ok();
    let (bytes, version, grammar) =
        match (stay == Stay::Brief && size > MAPPED_FROM).then(map).flatten() {
            Some(mapped) => (mapped.len(), binary::version(&mapped), Grammar::from_bytes(mapped)),
            None => {
                let mut bytes = Vec::with_capacity(size as usize + 1);
                (&file)
                    .take(LARGEST_FILE)
                    .read_to_end(&mut bytes)
                    .map_err(|error| unreadable(path, &error))?;
                (bytes.len(), binary::version(&bytes), Grammar::from_bytes(bytes))
            }
        };
    Ok(Opened {
        grammar: grammar.map_err(refused)?,
        source: None,
        bytes,
        version: version.unwrap_or_default(),
    })
}

impl Opened {
    /// The files that the grammar came from.
    pub fn inputs<'a>(&'a self, path: &'a Path) -> impl Iterator<Item = &'a Path> {
        self.source
            .iter()
            .flat_map(|source| &source.files)
            .map(|file| file.path.as_path())
            .chain([path])
    }
}
