//! Which file imports which, so that a file is checked as part of the grammars that hold it.

use crate::paths::{self, Stamp};
use cgc_compiler::load::imported_paths;
use cgc_formats::files::read_text;
use cgc_syntax::Span;
use cgc_syntax::ast::unquoted;
use cgc_syntax::lexer::{Token, tokens};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use walkdir::{DirEntry, WalkDir};

/// How many directory entries one search looks at, so that a home folder does not stall the server.
const SEARCHED: usize = 50_000;
/// How many folders above a file are searched for its importers, besides the workspace.
const LEVELS_UP: usize = 2;

#[derive(Default)]
struct Node {
    /// As the client or an import named it.
    path: PathBuf,
    names: Vec<String>,
    /// The identities that `names` lead to.
    imports: Vec<PathBuf>,
    stamp: Stamp,
    /// The client has its text, so the disk is ignored.
    open: bool,
}

/// Files are given by their identity.
#[derive(Default)]
pub struct Imports(BTreeMap<PathBuf, Node>);

/// What the lines that look like imports name. This is far quicker than reading the file.
pub fn scan(text: &str) -> Vec<String> {
    let mut names = Vec::new();
    for at in memchr::memmem::find_iter(text.as_bytes(), "import") {
        let before = text[..at].trim_end_matches(|c: char| {
            !matches!(c, '\n' | '\r') && c.is_whitespace() || c == '\u{feff}'
        });
        if before.is_empty() || before.ends_with(['\n', '\r']) {
            let line: Vec<_> = tokens(text, Span::new(at, text.len())).take(3).collect();
            if let [(_, keyword), (Token::Quoted, name), ref rest @ ..] = line[..]
                && keyword.of(text) == "import"
                && matches!(rest, [] | [(Token::Newline | Token::Comment, _)])
            {
                names.push(unquoted(name.of(text)).into_owned());
            }
        }
    }
    names
}

impl Imports {
    pub fn path(&self, file: &Path) -> Option<&Path> {
        self.0.get(file).map(|node| node.path.as_path())
    }

    /// The identity and path of every file that is open or exists.
    pub fn files(&self) -> impl Iterator<Item = (&PathBuf, &PathBuf)> {
        self.0
            .iter()
            .filter(|(_, node)| node.open || node.stamp.is_some())
            .map(|(file, node)| (file, &node.path))
    }

    pub fn open(&mut self, file: &Path, path: PathBuf, text: &str) {
        let folders: Vec<PathBuf> =
            path.ancestors().skip(1).take(1 + LEVELS_UP).map(Into::into).collect();
        self.0.insert(file.into(), Node { path, open: true, ..Node::default() });
        self.set(file, scan(text));
        folders.iter().for_each(|folder| self.search(folder, 1));
    }

    pub fn close(&mut self, file: &Path) {
        if let Some(node) = self.0.remove(file) {
            self.read(&node.path, true);
        }
    }

    /// Records what `file` imports, and tells whether that is news.
    pub fn set(&mut self, file: &Path, names: Vec<String>) -> bool {
        let mut unread = Vec::new();
        let changed = self.link(file, names, &mut unread);
        self.read_all(unread, false);
        changed
    }

    fn link(&mut self, file: &Path, names: Vec<String>, unread: &mut Vec<PathBuf>) -> bool {
        let Some(node) = self.0.get_mut(file).filter(|node| node.names != names) else {
            return false;
        };
        let likeliest = |name: &String| {
            imported_paths(&node.path, name).into_iter().min_by_key(|path| !path.exists())
        };
        let paths: Vec<PathBuf> = names.iter().filter_map(likeliest).collect();
        (node.imports, node.names) =
            (paths.iter().map(|path| paths::identity(path)).collect(), names);
        unread.extend(paths);
        true
    }

    /// Reads the imports of a file on disk and of what it imports. Unless `forced`, it trusts the stamp.
    pub fn read(&mut self, path: &Path, forced: bool) {
        self.read_all(vec![path.into()], forced);
    }

    fn read_all(&mut self, mut unread: Vec<PathBuf>, mut forced: bool) {
        while let Some(path) = unread.pop() {
            let (file, stamp) = (paths::identity(&path), paths::stamp(&path));
            let node = self
                .0
                .entry(file.clone())
                .or_insert_with(|| Node { path: path.clone(), ..Node::default() });
            if !node.open && (forced || node.stamp != stamp) {
                node.stamp = stamp;
                self.link(
                    &file,
                    read_text(&path).map(|decoded| scan(&decoded.text)).unwrap_or_default(),
                    &mut unread,
                );
            }
            // A half-typed import should leave nothing behind.
            if stamp.is_none() && !self.0[&file].open {
                self.0.remove(&file);
            }
            forced = false;
        }
    }

    /// Forgets the closed files in `folder` that no file outside it or open in it imports.
    pub fn forget(&mut self, folder: &Path) {
        let staying = self.0.iter().filter(|(file, node)| node.open || !file.starts_with(folder));
        let kept: BTreeSet<PathBuf> =
            staying.flat_map(|(file, _)| self.below(file)).map(Into::into).collect();
        self.0.retain(|file, _| kept.contains(file));
    }

    /// Reads the `.cg` files down to `depth` in `folder`.
    pub fn search(&mut self, folder: &Path, depth: usize) {
        let wanted = |entry: &DirEntry| {
            let name = entry.file_name().to_string_lossy();
            entry.depth() == 0
                || !(name.starts_with('.') || name == "node_modules" || name == "target")
        };
        let entries = WalkDir::new(folder)
            .max_depth(depth)
            .into_iter()
            .filter_entry(wanted)
            .take(SEARCHED)
            .flatten();
        entries
            .filter(|entry| cgc_formats::files::is_source(entry.path()))
            .for_each(|entry| self.read(entry.path(), false));
    }

    fn closure<'a>(file: &'a Path, next: impl Fn(&Path) -> Vec<&'a Path>) -> BTreeSet<&'a Path> {
        let (mut found, mut queue) = (BTreeSet::new(), vec![file]);
        while let Some(file) = queue.pop() {
            if found.insert(file) {
                queue.extend(next(file));
            }
        }
        found
    }

    /// `file` and all that it imports, however indirectly.
    pub fn below<'a>(&'a self, file: &'a Path) -> BTreeSet<&'a Path> {
        Self::closure(file, |file| {
            self.0.get(file).iter().flat_map(|node| &node.imports).map(|p| &**p).collect()
        })
    }

    /// The main files of the grammars that hold `file`. Of a ring of imports, one that `is_main` already is kept.
    pub fn mains(&self, file: &Path, is_main: impl Fn(&Path) -> bool) -> Vec<PathBuf> {
        let mut importers: BTreeMap<&Path, Vec<&Path>> = BTreeMap::new();
        for (importer, node) in &self.0 {
            node.imports
                .iter()
                .for_each(|imported| importers.entry(imported).or_default().push(importer));
        }
        let mut above = Vec::from_iter(Self::closure(file, |file| {
            importers.get(file).cloned().unwrap_or_default()
        }));
        above.sort_by_key(|file| (importers.contains_key(file), !is_main(file)));
        let (mut mains, mut covered) = (Vec::<&Path>::new(), BTreeSet::new());
        for candidate in above {
            if !covered.contains(candidate) {
                let below = self.below(candidate);
                mains.retain(|main| !below.contains(main));
                mains.push(candidate);
                covered.extend(below);
            }
        }
        mains.into_iter().map(Into::into).collect()
    }
}
