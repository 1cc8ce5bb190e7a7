//! Which file imports which, so that a file is checked as part of the grammars that hold it.
//!
//! An edit links only its own file anew. A *survey* rebuilds the whole graph from the open files,
//! the workspace and the folders near the open files, and reads only the files whose stamp is new.
//! That one step follows whatever can happen on disk, whether or not the client reports it.

use crate::paths;
use crate::platform::disk::{self, Stamp};
use crate::platform::folders::Folders;
use cgc_compiler::internal::source::load::imported_paths;
use cgc_syntax::Span;
use cgc_syntax::ast::unquoted;
use cgc_syntax::lexer::{Token, tokens};
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

/// How many folders above an open file are searched for its importers, besides the workspace.
const LEVELS_UP: usize = 2;

/// Where a file's text is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    /// The client has it, so the disk is ignored.
    Open,
    Disk(Stamp),
    Missing,
}

impl Origin {
    fn on_disk(path: &Path) -> Origin {
        Stamp::of_file(path).map_or(Origin::Missing, Origin::Disk)
    }
}

#[derive(PartialEq, Eq)]
struct Node {
    /// As the client, a search or an import named it.
    path: PathBuf,
    origin: Origin,
    names: Vec<String>,
    /// The identities that `names` lead to.
    imports: Vec<PathBuf>,
}

type Nodes = BTreeMap<PathBuf, Node>;

/// Files are given by their identity.
#[derive(Default)]
pub struct Imports {
    nodes: Nodes,
    folders: Folders,
    /// The files that the last survey found in the workspace's folders.
    in_workspace: Vec<PathBuf>,
}

/// The quoted names on the lines that look like imports. This is far quicker than reading the file.
pub fn scan(text: &str) -> Vec<Span> {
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
                names.push(name);
            }
        }
    }
    names
}

pub fn names(text: &str) -> Vec<String> {
    scan(text).into_iter().map(|name| unquoted(name.of(text)).into_owned()).collect()
}

/// Where `import "name"` in the file at `importer` leads: the first spelling that exists, if any does.
pub fn target(importer: &Path, name: &str) -> Option<PathBuf> {
    imported_paths(importer, name).into_iter().min_by_key(|path| Stamp::of_file(path).is_none())
}

/// A file's identity, and a path to it.
type Named = (PathBuf, PathBuf);

fn named(path: PathBuf) -> Named {
    (paths::identity(&path), path)
}

impl Node {
    /// Works out where its names lead now.
    fn link(&mut self) -> Vec<Named> {
        let targets = self.names.iter().filter_map(|name| target(&self.path, name));
        let targets: Vec<Named> = targets.map(named).collect();
        self.imports = targets.iter().map(|(file, _)| file.clone()).collect();
        targets
    }
}

impl Imports {
    pub fn path(&self, file: &Path) -> Option<&Path> {
        self.nodes.get(file).map(|node| node.path.as_path())
    }

    /// The files that are open or in the workspace, and all that they import.
    pub fn own_files(&self) -> BTreeSet<&Path> {
        self.below_all(self.open_files().chain(self.in_workspace.iter().map(PathBuf::as_path)))
    }

    /// Every known file that has an import.
    pub fn importers(&self) -> impl Iterator<Item = &Path> {
        self.nodes.iter().filter(|(_, node)| !node.names.is_empty()).map(|(file, _)| &**file)
    }

    fn open_files(&self) -> impl Iterator<Item = &Path> {
        self.nodes.iter().filter(|(_, node)| node.origin == Origin::Open).map(|(file, _)| &**file)
    }

    /// From now on `file` is at `path` and has the client's `text`.
    pub fn open(&mut self, file: &Path, path: PathBuf, text: &str) {
        let node = Node { path, origin: Origin::Open, names: Vec::new(), imports: Vec::new() };
        self.nodes.insert(file.into(), node);
        self.set(file, names(text));
    }

    /// Makes the next survey read `file` from disk, whatever its stamp. Tells whether it was known.
    pub fn forget(&mut self, file: &Path) -> bool {
        self.nodes.remove(file).is_some()
    }

    /// Records what `file` imports, and tells whether that is news.
    pub fn set(&mut self, file: &Path, names: Vec<String>) -> bool {
        let Some(node) = self.nodes.get_mut(file).filter(|node| node.names != names) else {
            return false;
        };
        node.names = names;
        let targets = node.link();
        self.add(targets.into(), &Nodes::new());
        true
    }

    /// Adds the files of `queue` that are new, and all that they import. A file that is the same as
    /// in `known` is not read again.
    fn add(&mut self, mut queue: VecDeque<Named>, known: &Nodes) {
        while let Some((file, path)) = queue.pop_front() {
            if self.nodes.contains_key(&file) {
                continue;
            }
            let known = known.get(&file);
            let is_open = known.is_some_and(|node| node.origin == Origin::Open);
            let origin = if is_open { Origin::Open } else { Origin::on_disk(&path) };
            let names = match known.filter(|node| node.origin == origin) {
                Some(node) => node.names.clone(),
                None => disk::read(&path).map(|decoded| names(&decoded.text)).unwrap_or_default(),
            };
            let mut node = Node { path, origin, names, imports: Vec::new() };
            queue.extend(node.link());
            self.nodes.insert(file, node);
        }
    }

    /// The folders in which an importer is likely to be, even outside the workspace.
    fn nearby_folders(&self) -> BTreeSet<PathBuf> {
        let mut folders = BTreeSet::new();
        for node in
            self.below_all(self.open_files()).iter().filter_map(|&file| self.nodes.get(file))
        {
            let levels = if node.origin == Origin::Open { 1 + LEVELS_UP } else { 1 };
            folders.extend(
                paths::without_dots(&node.path).ancestors().skip(1).take(levels).map(Into::into),
            );
        }
        folders
    }

    /// Brings the graph up to the disk, and gives the files that are new or have changed.
    pub fn survey(&mut self, workspace: &[PathBuf]) -> Vec<PathBuf> {
        self.folders.start_round();
        let inside = workspace.iter().flat_map(|folder| self.folders.sources_below(folder));
        let inside: Vec<Named> = inside.map(named).collect();
        self.in_workspace = inside.iter().map(|(file, _)| file.clone()).collect();
        // A file keeps the first name under which it is met, and the client's own is the best.
        let mut queue: VecDeque<Named> =
            self.open_files().map(|file| (file.into(), self.nodes[file].path.clone())).collect();
        queue.extend(inside);
        for folder in self.nearby_folders() {
            queue.extend(self.folders.sources_in(&folder).into_iter().map(named));
        }
        let known = std::mem::take(&mut self.nodes);
        self.add(queue, &known);
        let changed = self.nodes.iter().filter(|(file, node)| known.get(*file) != Some(node));
        changed.map(|(file, _)| file.clone()).collect()
    }

    /// Whether a closed file of the grammar of `main` has changed since the last survey.
    pub fn is_outdated(&self, main: &Path) -> bool {
        let mut nodes = self.below(main).into_iter().filter_map(|file| self.nodes.get(file));
        nodes.any(|node| node.origin != Origin::Open && node.origin != Origin::on_disk(&node.path))
    }

    fn below_all<'a>(&'a self, files: impl IntoIterator<Item = &'a Path>) -> BTreeSet<&'a Path> {
        closure(files, |file| {
            self.nodes.get(file).into_iter().flat_map(|node| &node.imports).map(PathBuf::as_path)
        })
    }

    /// `file` and all that it imports, however indirectly.
    pub fn below<'a>(&'a self, file: &'a Path) -> BTreeSet<&'a Path> {
        self.below_all([file])
    }

    /// The main files of the grammars that hold any of `files`: those that nothing imports. Of a
    /// ring of imports one file is taken, and one that `is_main` already is preferred.
    pub fn mains<'a>(
        &'a self,
        files: impl IntoIterator<Item = &'a Path>,
        is_main: impl Fn(&Path) -> bool,
    ) -> Vec<PathBuf> {
        let mut importers: BTreeMap<&Path, Vec<&Path>> = BTreeMap::new();
        for (importer, node) in &self.nodes {
            for imported in &node.imports {
                importers.entry(imported).or_default().push(importer);
            }
        }
        let above = closure(files, |file| importers.get(file).into_iter().flatten().copied());
        let mut candidates = Vec::from_iter(above);
        candidates.sort_by_key(|file| (importers.contains_key(file), !is_main(file)));
        let mut mains = Vec::<&Path>::new();
        let mut covered = BTreeSet::new();
        for candidate in candidates {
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

/// `files`, and all that can be reached from them by steps of `next`.
fn closure<'a, Next: Iterator<Item = &'a Path>>(
    files: impl IntoIterator<Item = &'a Path>,
    next: impl Fn(&'a Path) -> Next,
) -> BTreeSet<&'a Path> {
    let mut found = BTreeSet::new();
    let mut queue = Vec::from_iter(files);
    while let Some(file) = queue.pop() {
        if found.insert(file) {
            queue.extend(next(file));
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_import_lines_are_found() {
        let text =
            "import \"a\"\n# import \"b\"\n  import \"c\" # why\nimport : \"d\"\nimport \"e\" f";
        assert_eq!(names(text), ["a", "c"]);
    }
}
