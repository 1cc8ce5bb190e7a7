//! Following imports. Files come through [`Sources`], so that nothing here touches the disk.

use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Place, Safety};
use cgc_core::internal::limits;
use cgc_core::internal::notation::Notation;
use cgc_core::internal::text::{nfc, nfd};
use cgc_syntax::ast::{Body, unquoted};
use cgc_syntax::notation::declared_notation;
use cgc_syntax::{LineIndex, Reader, Span, Tree};
use rustc_hash::FxHashMap;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, OnceLock};

#[derive(Clone)]
pub struct Source {
    /// The same for every path that leads to this file.
    pub identity: PathBuf,
    pub text: Arc<String>,
    /// What the reader should know about how it was decoded.
    pub note: Option<String>,
}

pub trait Sources {
    /// The file at `path`, or why it cannot be read.
    fn read(&mut self, path: &Path) -> Result<Source, String>;
}

impl<F: FnMut(&Path) -> Result<Source, String>> Sources for F {
    fn read(&mut self, path: &Path) -> Result<Source, String> {
        self(path)
    }
}

#[derive(Clone)]
pub struct File {
    /// As the user named it, or as its import does from there.
    pub path: PathBuf,
    /// The paths by which further imports reach it.
    pub(crate) also_at: Vec<PathBuf>,
    pub identity: PathBuf,
    pub tree: Arc<Tree>,
    pub notation: Notation,
    /// The codes of its `allow` statements.
    pub(crate) allowed: Vec<String>,
    lines: Arc<OnceLock<LineIndex>>,
}

impl File {
    pub fn text(&self) -> &str {
        &self.tree.text
    }

    pub(crate) fn with_tree(&self, tree: Tree) -> File {
        File { tree: Arc::new(tree), lines: Arc::default(), ..self.clone() }
    }

    fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| LineIndex::new(self.text()))
    }

    /// The line and the column of `offset`, in characters, both from 1.
    pub fn position(&self, offset: u32) -> (usize, usize) {
        let (line, before) = self.lines().locate(self.text(), offset as usize);
        (line + 1, before.chars().count() + 1)
    }

    /// Line `number`, counted from 1, without its line end.
    pub fn line(&self, number: usize) -> Span {
        self.lines().line(self.text(), number - 1)
    }
}

/// Whether `name` looks like a category, as on the left of `N => NP` or `TV := (S\NP)/NP`.
fn is_category(tree: &Tree, name: Span) -> bool {
    let name = name.of(&tree.text).trim();
    let is_atom = tree.statements.iter().any(|statement| {
        matches!(&statement.body, Body::Atoms(atoms) if atoms.iter().any(|atom| atom.of(&tree.text) == name))
    });
    let is_abbreviation = (name != "I" && name != "A")
        && name.len() <= 3
        && name.bytes().all(|byte| byte.is_ascii_uppercase());
    is_atom || is_abbreviation
}

/// Where `import "name"` in the file at `importer` may lead, as written first. Systems differ in how they
/// spell accents and part folders, and a grammar should move between them.
pub fn imported_paths(importer: &Path, name: &str) -> Vec<PathBuf> {
    let portable = name.replace('\\', "/");
    let path = |name: &str| -> PathBuf {
        let joined = importer.parent().unwrap_or(Path::new("")).join(name);
        joined.components().filter(|part| *part != Component::CurDir).collect()
    };
    let mut paths = vec![path(name), path(&portable), path(&nfc(&portable)), path(&nfd(&portable))];
    paths.dedup();
    paths
}

/// The files of a grammar, the main one first.
pub(crate) struct Loaded {
    pub files: Vec<File>,
    /// Whether an import could not be followed.
    pub is_partial: bool,
    pub diagnostics: Vec<Diagnostic>,
}

/// Reads `main` and all that it imports. `readers` keep each file's last version, and only those that are still in use.
pub(crate) fn all(
    main: &Path,
    sources: &mut dyn Sources,
    readers: &mut FxHashMap<PathBuf, Reader>,
) -> Result<Loaded, String> {
    let source = sources.read(main)?;
    let mut loader = Loader {
        sources,
        readers,
        files: Vec::new(),
        numbers: FxHashMap::default(),
        is_partial: false,
        diagnostics: Vec::new(),
        chain: Vec::new(),
    };
    loader.load(main.into(), source);
    let Loader { files, numbers, is_partial, diagnostics, .. } = loader;
    readers.retain(|identity, _| numbers.contains_key(identity));
    Ok(Loaded { files, is_partial, diagnostics })
}

struct Loader<'a> {
    sources: &'a mut dyn Sources,
    readers: &'a mut FxHashMap<PathBuf, Reader>,
    files: Vec<File>,
    /// The number of each file, by its identity.
    numbers: FxHashMap<PathBuf, usize>,
    is_partial: bool,
    diagnostics: Vec<Diagnostic>,
    /// The files whose imports are being followed.
    chain: Vec<usize>,
}

impl Loader<'_> {
    fn load(&mut self, path: PathBuf, source: Source) {
        let tree = self.readers.entry(source.identity.clone()).or_default().read(source.text);
        let file = self.files.len();
        let text = tree.text.as_str();
        let notation = declared_notation(&tree).and_then(|(_, known)| known).unwrap_or_default();
        let allowed = tree
            .statements
            .iter()
            .flat_map(|s| if let Body::Allow(codes) = &s.body { &codes[..] } else { &[] });
        let allowed = allowed.map(|code| code.of(text).into()).collect();
        self.numbers.insert(source.identity.clone(), file);
        self.files.push(File {
            path,
            also_at: Vec::new(),
            identity: source.identity,
            tree: tree.clone(),
            notation,
            allowed,
            lines: Arc::default(),
        });
        if let Some(note) = source.note {
            let start = Place::new(file, Span::at(0));
            self.diagnostics.push(Diagnostic::new(Code::LegacyEncoding, start, note));
        }
        for error in tree.broken.iter().map(|broken| broken.error.clone()) {
            let is_sure = error.is_sure && !error.word.is_some_and(|word| is_category(&tree, word));
            let fix = error.fix.map(|(title, edits)| {
                Fix::of_edits(title, file, edits).with(Safety::sure(is_sure))
            });
            let code = if error.past_limit { Code::LimitExceeded } else { Code::SyntaxError };
            let diagnostic =
                Diagnostic::new(code, Place::new(file, error.span), error.message).fixes(fix);
            self.diagnostics.push(error.help.into_iter().fold(diagnostic, Diagnostic::help));
        }
        self.chain.push(file);
        for statement in &tree.statements {
            if let Body::Import(name) = statement.body {
                self.import(Place::new(file, name), &unquoted(name.of(text)));
            }
        }
        self.chain.pop();
    }

    /// The error for the import at `place`, which leads back to the file `known`.
    fn cycle(&self, place: Place, known: usize) -> Diagnostic {
        let cycle = self.chain.iter().skip_while(|&&file| file != known).chain([&known]);
        let cycle: Vec<_> =
            cycle.map(|&file| self.files[file].path.display().to_string()).collect();
        let message = format!("the imports go round: {}", cycle.join(" → "));
        Diagnostic::new(Code::ImportCycle, place, message)
            .help("names hold across all files of a grammar, so this import can go")
    }

    fn import(&mut self, place: Place, name: &str) {
        let tries = imported_paths(&self.files[place.file].path, name).into_iter();
        let mut tries = tries.map(|path| (self.sources.read(&path), path));
        let Some(first) = tries.next() else { return };
        let (read, path) = if first.0.is_ok() {
            first
        } else {
            tries.find(|(read, _)| read.is_ok()).unwrap_or(first)
        };
        let problem = match read {
            Err(cause) => Diagnostic::new(
                Code::MissingImport,
                place,
                format!("cannot import `{}`: {cause}", path.display()),
            )
            .note("an import is looked for from the folder of the file that names it"),
            Ok(source) => match self.numbers.get(&source.identity).copied() {
                Some(known) if self.chain.contains(&known) => {
                    let error = self.cycle(place, known);
                    self.diagnostics.push(error);
                    return;
                }
                Some(known) => return self.files[known].also_at.push(path),
                None if self.chain.len() > limits::IMPORT_DEPTH => {
                    let message = format!(
                        "imports nest more than {} deep, which is the limit",
                        limits::IMPORT_DEPTH
                    );
                    Diagnostic::new(Code::LimitExceeded, place, message)
                }
                None => return self.load(path, source),
            },
        };
        self.is_partial = true;
        self.diagnostics.push(problem);
    }
}
