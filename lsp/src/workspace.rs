//! The open documents, and the grammars that they belong to.

use crate::client::Client;
use crate::imports::{self, Imports};
use crate::paths;
use crate::publish::Published;
use crate::revision::{Observer, Pipeline, Progress, Revision};
use crate::snapshot::{Document, Snapshot};
use crate::sources::Overlay;
use crate::text::Text;
use crate::transport::Outbox;
use cgc_syntax::Span;
use cgc_syntax::ast::{Body, Statement, unquoted};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use tokio::sync::{mpsc, watch};
use tower_lsp::lsp_types::notification::ShowMessage;
use tower_lsp::lsp_types::*;

struct Grammar {
    queue: mpsc::UnboundedSender<Arc<Revision>>,
    current: Arc<Revision>,
}

impl Drop for Grammar {
    fn drop(&mut self) {
        self.current.supersede();
    }
}

/// Files are given by their identity.
pub struct Workspace {
    pub client: Client,
    pub outbox: Outbox,
    observer: Observer,
    documents: BTreeMap<PathBuf, Document>,
    imports: Imports,
    /// By main file: those that hold an open document.
    grammars: BTreeMap<PathBuf, Grammar>,
    published: Published,
    epoch: u64,
    has_apologised: bool,
}

/// Only the thread that handles messages takes this lock, and never across a wait.
pub struct Shared(Arc<Mutex<Workspace>>);

impl Shared {
    pub fn new(outbox: Outbox) -> Shared {
        Shared(Arc::new_cyclic(|weak| {
            let weak = weak.clone();
            let observer: Observer = Arc::new(move |revision| {
                weak.upgrade()
                    .into_iter()
                    .for_each(|shared| Shared(shared).lock().progressed(revision));
            });
            let (client, documents, imports, grammars, published, epoch, has_apologised) =
                Default::default();
            Mutex::new(Workspace {
                client,
                outbox,
                observer,
                documents,
                imports,
                grammars,
                published,
                epoch,
                has_apologised,
            })
        }))
    }

    pub fn lock(&self) -> MutexGuard<'_, Workspace> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Workspace {
    /// An open document keeps its identity, whatever happens on disk meanwhile.
    pub fn identity(&self, uri: &Url) -> PathBuf {
        let open = self.documents.iter().find(|(_, document)| document.uri == *uri);
        open.map_or_else(|| paths::identity(&paths::path_of(uri)), |(file, _)| file.clone())
    }

    pub fn add_folder(&mut self, uri: &Url) {
        self.imports.search(&paths::path_of(uri), usize::MAX);
        self.refresh(&[]);
    }

    pub fn remove_folder(&mut self, uri: &Url) {
        self.imports.forget(&paths::identity(&paths::path_of(uri)));
        self.refresh(&[]);
    }

    pub fn open(&mut self, TextDocumentItem { uri, version, text, .. }: TextDocumentItem) {
        let file = self.identity(&uri);
        self.imports.open(&file, paths::path_of(&uri), &text);
        self.published.forget_version(&file);
        self.documents.insert(
            file.clone(),
            Document { uri, version: Some(version), text: Text::new(text), focus: 0 },
        );
        self.refresh(&[file]);
    }

    pub fn change(&mut self, params: DidChangeTextDocumentParams) {
        let file = self.identity(&params.text_document.uri);
        if !self.documents.contains_key(&file) {
            return;
        }
        // Revisions that nobody needs let go of the text first, so that a burst of edits copies nothing.
        self.holders(&file).for_each(|(_, grammar)| grammar.current.supersede());
        let Some(document) = self.documents.get_mut(&file) else { return };
        document.version = Some(params.text_document.version);
        let mut touches_import = false;
        for change in params.content_changes {
            match change.range.map(|range| document.text.span(range)) {
                Some(span) => {
                    touches_import |= document.text.lines_around(span).contains("import");
                    document.text.replace(span, &change.text);
                    let inserted = Span::new(0, change.text.len()).shifted(span.start);
                    touches_import |= document.text.lines_around(inserted).contains("import");
                    document.focus = span.start;
                }
                None => (document.text, touches_import) = (Text::new(change.text), true),
            }
        }
        if touches_import {
            self.imports.set(&file, imports::scan(&document.text.string));
        }
        self.refresh(&[file]);
    }

    pub fn close(&mut self, uri: &Url) {
        let file = self.identity(uri);
        if self.documents.remove(&file).is_some() {
            self.imports.close(&file);
            self.refresh(&[file]);
        }
    }

    pub fn changed_on_disk(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        let mut files = Vec::new();
        for (file, path) in paths.into_iter().map(|path| (paths::identity(&path), path)) {
            if !self.documents.contains_key(&file) {
                self.imports.read(&path, true);
                files.push(file);
            }
        }
        if !files.is_empty() {
            self.epoch += 1;
            self.refresh(&files);
        }
    }

    /// Finds the changes on disk that the client does not report.
    pub fn check_disk(&mut self) {
        let mut changed = Vec::new();
        for (main, grammar) in &self.grammars {
            let snapshot = grammar.current.progress.borrow().snapshot.clone();
            let stamps = snapshot.iter().flat_map(|snapshot| &snapshot.stamps);
            for (path, _) in stamps.filter(|(path, stamp)| paths::stamp(path) != *stamp) {
                changed.push((main.clone(), path.clone()));
            }
        }
        if !changed.is_empty() {
            changed.iter().for_each(|(_, path)| self.imports.read(path, true));
            self.refresh(&changed.into_iter().map(|(main, _)| main).collect::<Vec<_>>());
        }
    }

    /// Stops all work.
    pub fn clear(&mut self) {
        self.documents.clear();
        self.grammars.clear();
    }

    fn holders<'a>(&'a self, file: &'a Path) -> impl Iterator<Item = (&'a PathBuf, &'a Grammar)> {
        self.grammars.iter().filter(move |(main, _)| self.imports.below(main).contains(file))
    }

    /// The current revisions of the grammars that hold `file`. Those whose main file is open come first.
    pub fn revisions(&self, file: &Path) -> Vec<watch::Receiver<Progress>> {
        let mut holders: Vec<_> = self.holders(file).collect();
        holders.sort_by_key(|(main, _)| !self.documents.contains_key(*main));
        holders.into_iter().map(|(_, grammar)| grammar.current.progress.subscribe()).collect()
    }

    /// The path of every known file, with its document if it is open.
    pub fn files(&self) -> Vec<(PathBuf, Option<Document>)> {
        self.imports
            .files()
            .map(|(file, path)| (path.clone(), self.documents.get(file).cloned()))
            .collect()
    }

    /// Starts and stops grammars as the open documents need, and analyses again those that hold a `changed` file.
    fn refresh(&mut self, changed: &[PathBuf]) {
        let is_main = |file: &Path| self.grammars.contains_key(file);
        let mains: BTreeSet<PathBuf> =
            self.documents.keys().flat_map(|file| self.imports.mains(file, is_main)).collect();
        let before = self.grammars.len();
        self.grammars.retain(|main, _| mains.contains(main));
        let dropped = self.grammars.len() < before;
        for main in mains {
            let below = self.imports.below(&main);
            if self.grammars.contains_key(&main)
                && !changed.iter().any(|file| below.contains(file.as_path()))
            {
                continue;
            }
            let current =
                Revision::new(Overlay { documents: self.documents.clone(), epoch: self.epoch });
            let queue =
                self.grammars.get(&main).map(|grammar| grammar.queue.clone()).unwrap_or_else(
                    || {
                        let main = self.imports.path(&main).unwrap_or(&main).into();
                        Pipeline {
                            main,
                            limit: self.client.max_diagnostics,
                            observer: self.observer.clone(),
                        }
                        .start()
                    },
                );
            if queue.send(current.clone()).is_ok() {
                self.grammars.insert(main, Grammar { queue, current });
            }
        }
        if dropped {
            self.publish();
        }
    }

    fn progressed(&mut self, revision: &Revision) {
        let current =
            self.grammars.iter().find(|(_, grammar)| std::ptr::eq(&*grammar.current, revision));
        let Some(main) = current.map(|(main, _)| main.clone()) else { return };
        let progress = revision.progress.borrow().clone();
        if let Some(failure) =
            progress.failure.filter(|_| !std::mem::replace(&mut self.has_apologised, true))
        {
            let message = format!(
                "cgc could not finish checking {}. This is a bug: {failure}",
                paths::file_name(&main)
            );
            self.outbox
                .notify::<ShowMessage>(ShowMessageParams { typ: MessageType::ERROR, message });
        }
        match (progress.snapshot, progress.report, progress.ended) {
            (Some(snapshot), None, false) => self.analysed(main, &snapshot),
            (None, ..) => {
                // The main file may be gone, and then what it imported stands alone.
                self.imports.read(&main, true);
                self.refresh(&[]);
                self.publish();
            }
            (_, Some(_), true) => {}
            _ => self.publish(),
        }
    }

    /// Corrects the quick scan for imports by what the compiler has read.
    fn analysed(&mut self, main: PathBuf, snapshot: &Snapshot) {
        let (mut relinked, mut outdated) = (false, false);
        for (file, seen) in snapshot.analysis.files.iter().zip(&snapshot.documents) {
            let name = |statement: &Statement| match statement.body {
                Body::Import(name) => Some(unquoted(name.of(file.text())).into_owned()),
                _ => None,
            };
            if self.documents.get(&file.identity).and_then(|document| document.version)
                == seen.version
            {
                relinked |= self
                    .imports
                    .set(&file.identity, file.tree.statements.iter().filter_map(name).collect());
            } else {
                outdated = true;
            }
        }
        if outdated || relinked {
            self.refresh(outdated.then_some(main).as_slice());
        }
        self.client.announce(snapshot, &self.outbox);
    }

    fn publish(&mut self) {
        let all: Vec<(&PathBuf, Progress)> = self
            .grammars
            .iter()
            .map(|(main, grammar)| (main, grammar.current.progress.borrow().clone()))
            .collect();
        let (mut reports, mut awaited) = (Vec::new(), BTreeSet::new());
        for (main, progress) in &all {
            match progress.snapshot.as_deref().zip(progress.report.as_deref()) {
                Some(report) => reports.push(report),
                None if progress.ended => {}
                None => awaited.extend(self.imports.below(main)),
            }
        }
        self.published.update(&reports, &awaited, &self.outbox);
    }
}
