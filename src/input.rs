//! Reading the files that the user names.

use crate::terminal::say;
use crate::{Failure, Outcome};
use crate::{mapping, report};
use cgc_compiler::internal::analysis::sequent;
use cgc_compiler::internal::{Analysis, Code, Compilation, Files, Severity};
use cgc_core::internal::category::Cat;
use cgc_core::internal::{Grammar, binary};
use cgc_disk::input::{is_compiled, open, read_compiled, unloadable};
use cgc_learn::pairs::Pair;
use cgc_text::encoding::{Decoded, Lines, Stated};
use cgc_text::files::cause;
use cgc_text::gzip::unzipped;
use std::cell::Cell;
use std::io::{self, Read};
use std::path::Path;

const BAD_PAIRS_SHOWN: usize = 50;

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
    unzipped(stream(path)?.0).map_err(|error| Failure::unreadable(path, &error))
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

/// The text of a file, a pipe or `-`. The user is told if the encoding had to be guessed.
pub fn read(path: &Path) -> Outcome<Decoded> {
    let decoded = cgc_disk::input::read(path, encoding())?;
    if let Some(note) = &decoded.note {
        say(format!("note: {}: {note}", path.display()));
    }
    Ok(decoded)
}

/// The pairs in a file, and whether all its lines were good. The user is told of the others.
pub fn pairs(path: &Path) -> Outcome<(Vec<Pair>, bool)> {
    let (pairs, bad) = cgc_learn::pairs::read(&read(path)?.text);
    for each in bad.iter().take(BAD_PAIRS_SHOWN) {
        say(format!("warning: {}:{}: left out: {}", path.display(), each.line, each.cause));
    }
    if bad.len() > BAD_PAIRS_SHOWN {
        say(format!("and {} more", bad.len() - BAD_PAIRS_SHOWN));
    }
    if pairs.is_empty() {
        let failure = Failure::input(format!("`{}` has no pairs", path.display()));
        return Err(failure.help("a pair is a line with a sentence, a tab and a term"));
    }
    Ok((pairs, bad.is_empty()))
}

pub fn files(main: &Path) -> Outcome<Files> {
    cgc_disk::input::files(main, encoding())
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
    if is_compiled(path) {
        if stay == Stay::Brief
            && let Some(bytes) = mapping::mapped(path)
        {
            return Opened::of(path, bytes, None);
        }
        return Opened::of(path, read_compiled(path)?, None);
    }
    let analysis = analyse(path)?;
    report::refuse_errors(analysis)?;
    for found in &analysis.diagnostics {
        if matches!(found.code, Code::LegacyEncoding | Code::MissingNotation) {
            let kind = if found.severity == Severity::Hint { "note" } else { "warning" };
            let file = analysis.files[found.place.file].path.display();
            say(format!("{kind}: {file}: {}", found.message));
        }
    }
    Opened::of(path, binary::write(&analysis.grammar), Some(analysis))
}

impl Opened {
    fn of(
        path: &Path,
        compiled: impl AsRef<[u8]> + Send + Sync + 'static,
        source: Option<&'static Analysis>,
    ) -> Outcome<Opened> {
        Ok(Opened {
            bytes: compiled.as_ref().len(),
            version: binary::version(compiled.as_ref()).unwrap_or_default(),
            grammar: Grammar::from_bytes(compiled).map_err(|error| unloadable(path, &error))?,
            source,
        })
    }

    /// A category that the user has typed, which the grammar's table has from now on.
    pub fn category(&mut self, text: &str) -> Outcome<Cat> {
        sequent::category(&mut self.grammar, self.source, text)
            .map_err(|cause| Failure::call(format!("cannot read the category `{text}`: {cause}")))
    }

    /// The files that the grammar came from.
    pub fn inputs<'a>(&'a self, path: &'a Path) -> impl Iterator<Item = &'a Path> {
        self.source
            .iter()
            .flat_map(|source| &source.files)
            .map(|file| file.path.as_path())
            .chain([path])
    }
}
