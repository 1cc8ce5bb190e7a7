//! The grammars that the open documents belong to, kept up with edits and with the disk.

use crate::buffers::Buffers;
use crate::client::Client;
use crate::family::{Family, Relative};
use crate::imports::Imports;
use crate::outbox::Outbox;
use crate::publish::{self, Findings, Published};
use crate::revision::{Observer, Pipeline, Progress, Relatives, Revision};
use crate::snapshot::{Document, Snapshot};
use crate::sources::{Known, Overlay};
use crate::subject::Subject;
use crate::text::Text;
use crate::{edits, paths};
use cgc_syntax::Span;
use cgc_syntax::ast::{Body, Statement, unquoted};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use tokio::sync::mpsc;
use tower_lsp::lsp_types::notification::ShowMessage;
use tower_lsp::lsp_types::*;
use web_time::Instant;

/// After a survey that nobody asked for, the next waits this many times as long as it took. A huge
/// workspace is so followed more slowly, and does not keep a processor busy.
const REST: u32 = 50;

/// What tells one analysed grammar from another.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    main: PathBuf,
    /// A file's second name, whose text takes the place of the leader's.
    twin: Option<Url>,
}

struct Grammar {
    /// The name of the main file, from which its imports count.
    path: PathBuf,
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
    pub client: Arc<Client>,
    outbox: Outbox,
    observer: Observer,
    relatives: Relatives,
    folders: Vec<PathBuf>,
    buffers: Buffers,
    imports: Imports,
    /// Those that hold an open document.
    grammars: BTreeMap<Key, Grammar>,
    /// The main files that the user has chosen or worked in, the latest last.
    chosen: Vec<PathBuf>,
    published: Published,
    /// See [`Overlay::epoch`].
    epoch: u64,
    next_survey: Instant,
    has_apologised: bool,
}

/// Only the thread that handles messages takes this lock, and never across a wait.
pub struct Shared(Arc<Mutex<Workspace>>);

impl Shared {
    pub fn new(outbox: Outbox) -> Shared {
        Shared(Arc::new_cyclic(|own: &Weak<Mutex<Workspace>>| {
            let weak = own.clone();
            let relatives: Relatives =
                Arc::new(move || Some(Shared(weak.upgrade()?).lock().family(None)));
            let weak = own.clone();
            let observer: Observer = Arc::new(move |revision| {
                if let Some(shared) = weak.upgrade() {
                    Shared(shared).lock().progressed(revision);
                }
            });
            Mutex::new(Workspace {
                client: Arc::default(),
                outbox,
                observer,
                relatives,
                folders: Vec::new(),
                buffers: Buffers::default(),
                imports: Imports::default(),
                grammars: BTreeMap::new(),
                chosen: Vec::new(),
                published: Published::default(),
                epoch: 0,
                next_survey: Instant::now(),
                has_apologised: false,
            })
        }))
    }

    pub fn lock(&self) -> MutexGuard<'_, Workspace> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// What the client and the disk change.
impl Workspace {
    pub fn change_folders(&mut self, removed: &[PathBuf], added: &[PathBuf]) {
        self.folders.retain(|folder| !removed.contains(folder));
        self.folders.extend_from_slice(added);
        self.survey();
    }

    pub fn open(&mut self, TextDocumentItem { uri, version, text, .. }: TextDocumentItem) {
        self.published.forget_version(&uri);
        let document = Document { uri, version: Some(version), text: Text::new(text), focus: 0 };
        let file = self.buffers.open(document);
        self.follow_leader(&file);
        self.survey_after(vec![file]);
    }

    pub fn change(&mut self, params: DidChangeTextDocumentParams) {
        let uri = &params.text_document.uri;
        let Some(buffer) = self.buffers.get(uri) else { return };
        let file = buffer.file.clone();
        let mut imports_may_differ = self.buffers.is_twin(buffer);
        // Revisions that nobody needs let go of the text first, so that a burst of edits copies nothing.
        for (_, grammar) in self.holders(&file) {
            grammar.current.supersede();
        }
        let Some(document) = self.buffers.edit(uri) else { return };
        document.version = Some(params.text_document.version);
        for change in params.content_changes {
            match change.range.map(|range| document.text.span(range)) {
                Some(span) => {
                    imports_may_differ |= document.text.lines_around(span).contains("import");
                    document.text.replace(span, &change.text);
                    let inserted = Span::new(0, change.text.len()).shifted(span.start);
                    imports_may_differ |= document.text.lines_around(inserted).contains("import");
                    document.focus = span.start;
                }
                None => {
                    document.text = Text::new(change.text);
                    imports_may_differ = true;
                }
            }
        }
        if imports_may_differ {
            self.follow_leader(&file);
        }
        self.refresh(&[file]);
    }

    pub fn close(&mut self, uri: &Url) {
        if let Some(file) = self.buffers.close(uri) {
            self.follow_leader(&file);
            self.survey_after(vec![file]);
        }
    }

    /// Takes the imports of `file` from the document that leads it, or leaves them to the next survey.
    fn follow_leader(&mut self, file: &Path) {
        match self.buffers.leader(file) {
            Some(leader) => {
                self.imports.open(file, paths::path_of(&leader.uri), &leader.text.string)
            }
            None => _ = self.imports.forget(file),
        }
    }

    /// The client's word counts even where a stamp is too coarse to show the change.
    pub fn changed_on_disk(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        for file in paths.into_iter().map(|path| paths::identity(&path)) {
            if self.buffers.leader(&file).is_none() && self.imports.forget(&file) {
                self.epoch += 1;
            }
        }
        self.survey();
    }

    /// Catches up with the disk.
    pub fn survey(&mut self) {
        self.survey_after(Vec::new());
    }

    /// The same, when the `changed` files have to be analysed again in any case.
    fn survey_after(&mut self, mut changed: Vec<PathBuf>) {
        for file in self.buffers.identify_anew() {
            self.follow_leader(&file);
            changed.push(file);
        }
        changed.extend(self.imports.survey(&self.folders));
        self.refresh(&changed);
    }

    /// Finds the changes on disk that the client does not report.
    pub fn patrol(&mut self) {
        let started = Instant::now();
        let is_due = started >= self.next_survey && !self.grammars.is_empty();
        if is_due || self.grammars.keys().any(|key| self.imports.is_outdated(&key.main)) {
            self.survey();
            self.next_survey = started + started.elapsed() * REST;
        }
    }

    /// From now on a file that this grammar shares with others is answered for as part of it.
    pub fn choose(&mut self, main: &Url) {
        let main = self.identity(main);
        if self.chosen.last() == Some(&main) {
            return;
        }
        self.chosen.retain(|earlier| *earlier != main);
        self.chosen.push(main.clone());
        if let Some(grammar) = self.grammars.get(&Key { main, twin: None })
            && let Some(snapshot) = &grammar.current.progress.borrow().snapshot
            && snapshot.documents.len() > 1
        {
            publish::announce(snapshot, &self.client, &self.outbox);
        }
    }

    /// Stops all work.
    pub fn clear(&mut self) {
        self.buffers = Buffers::default();
        self.grammars.clear();
    }
}

/// What requests ask for.
impl Workspace {
    fn identity(&self, uri: &Url) -> PathBuf {
        let open = self.buffers.get(uri).map(|buffer| buffer.file.clone());
        open.unwrap_or_else(|| paths::identity(&paths::path_of(uri)))
    }

    /// The document's own URI, if it is a twin.
    fn twin(&self, uri: &Url) -> Option<Url> {
        let twin = self.buffers.get(uri).filter(|buffer| self.buffers.is_twin(buffer));
        twin.map(|buffer| buffer.document.uri.clone())
    }

    fn holders<'a>(&'a self, file: &'a Path) -> impl Iterator<Item = (&'a Key, &'a Grammar)> {
        self.grammars.iter().filter(move |(key, _)| self.imports.below(&key.main).contains(file))
    }

    /// A document as it is now, in each of its grammars. First comes the one that was last chosen,
    /// or else one whose main file is open.
    pub fn subjects(&mut self, uri: &Url) -> Vec<Subject> {
        let file = self.identity(uri);
        if self.holders(&file).any(|(key, _)| self.imports.is_outdated(&key.main)) {
            self.survey();
        }
        let twin = self.twin(uri);
        let mut holders: Vec<_> = self.holders(&file).filter(|(key, _)| key.twin == twin).collect();
        holders.sort_by_key(|(key, _)| {
            let chosen = self.chosen.iter().position(|main| *main == key.main);
            (Reverse(chosen), self.buffers.leader(&key.main).is_none())
        });
        let subjects = holders.iter().map(|(_, grammar)| Subject {
            file: file.clone(),
            progress: Some(grammar.current.progress.subscribe()),
            is_shared: holders.len() > 1,
        });
        subjects.collect()
    }

    /// The first of [`Workspace::subjects`], or one that gives no answers.
    pub fn subject(&mut self, uri: &Url) -> Subject {
        self.subjects(uri).into_iter().next().unwrap_or_default()
    }

    /// Every grammar of several files, with the text of the document at `uri`.
    pub fn family(&self, uri: Option<&Url>) -> Family {
        let twin = uri.and_then(|uri| self.twin(uri));
        let relative = |main: PathBuf| {
            let key = Key { main, twin: twin.clone() };
            let analysed = self.grammars.get(&key);
            let ready =
                analysed.and_then(|grammar| grammar.current.progress.borrow().snapshot.clone());
            Relative {
                path: self.path(&key.main),
                files: self.imports.below(&key.main).into_iter().map(Into::into).collect(),
                snapshot: ready.map_or_else(OnceLock::new, |snapshot| Some(snapshot).into()),
                main: key.main,
            }
        };
        let relatives = self.mains(self.imports.importers()).into_iter().map(relative).collect();
        let known = self.imports.own_files().into_iter().map(|file| self.path(file)).collect();
        Family { relatives, known, overlay: self.overlay(twin.as_ref()) }
    }

    fn known(&self, file: &Path) -> Known {
        Known { path: self.path(file), open: self.buffers.leader(file).cloned() }
    }

    pub fn file(&self, uri: &Url) -> Known {
        Known {
            path: paths::path_of(uri),
            open: match self.buffers.get(uri) {
                Some(buffer) => Some(buffer.document.clone()),
                None => self.buffers.leader(&self.identity(uri)).cloned(),
            },
        }
    }

    /// Whether the document at `uri` is among [`Workspace::files`].
    pub fn owns(&self, uri: &Url) -> bool {
        self.imports.own_files().contains(self.identity(uri).as_path())
    }

    /// The files that are open or in the workspace, and all that they import.
    pub fn files(&self) -> Vec<Known> {
        self.imports.own_files().into_iter().map(|file| self.known(file)).collect()
    }

    pub fn importers(&self) -> Vec<Known> {
        self.imports.importers().map(|file| self.known(file)).collect()
    }

    /// Whether the open documents are still those that `edit` was made for.
    pub fn fits(&self, edit: &WorkspaceEdit) -> bool {
        edits::parts(edit).iter().map(|part| &part.text_document).all(|edited| {
            self.buffers.get(&edited.uri).and_then(|buffer| buffer.document.version)
                == edited.version
        })
    }
}

/// Running the analyses.
impl Workspace {
    fn path(&self, file: &Path) -> PathBuf {
        self.imports.path(file).unwrap_or(file).into()
    }

    fn overlay(&self, twin: Option<&Url>) -> Overlay {
        Overlay { documents: self.buffers.documents(twin), epoch: self.epoch }
    }

    fn mains<'a>(&'a self, files: impl IntoIterator<Item = &'a Path>) -> Vec<PathBuf> {
        self.imports.mains(files, |file| self.grammars.keys().any(|key| key.main == file))
    }

    /// The grammars that hold an open file, and once more those of each twin.
    fn needed(&self) -> BTreeSet<Key> {
        let mains = self.mains(self.buffers.files());
        let mut keys: BTreeSet<Key> =
            mains.into_iter().map(|main| Key { main, twin: None }).collect();
        for buffer in self.buffers.twins() {
            let key = |main| Key { main, twin: Some(buffer.document.uri.clone()) };
            keys.extend(self.mains([buffer.file.as_path()]).into_iter().map(key));
        }
        keys
    }

    /// Starts and stops grammars as the open documents need, and analyses again those that hold a
    /// `changed` file.
    fn refresh(&mut self, changed: &[PathBuf]) {
        let needed = self.needed();
        let before = self.grammars.len();
        self.grammars.retain(|key, _| needed.contains(key));
        let dropped = self.grammars.len() < before;
        for key in needed {
            let path = self.path(&key.main);
            let below = self.imports.below(&key.main);
            let queue = match self.grammars.get(&key).filter(|grammar| grammar.path == path) {
                Some(_) if !changed.iter().any(|file| below.contains(file.as_path())) => continue,
                Some(grammar) => grammar.queue.clone(),
                None => {
                    let limit = self.client.max_diagnostics;
                    Pipeline {
                        main: path.clone(),
                        limit,
                        observer: self.observer.clone(),
                        relatives: self.relatives.clone(),
                    }
                    .start()
                }
            };
            let current = Revision::new(self.overlay(key.twin.as_ref()));
            if queue.send(current.clone()).is_ok() {
                self.grammars.insert(key, Grammar { path, queue, current });
            }
        }
        if dropped {
            self.publish();
        }
    }

    fn progressed(&mut self, revision: &Revision) {
        let current =
            self.grammars.iter().find(|(_, grammar)| std::ptr::eq(&*grammar.current, revision));
        let Some(key) = current.map(|(key, _)| key.clone()) else { return };
        let progress = revision.progress.borrow().clone();
        if let Some(failure) = progress.failure
            && !self.has_apologised
        {
            self.has_apologised = true;
            let message = format!(
                "cgc could not finish checking {}. This is a bug: {failure}",
                paths::file_name(&key.main)
            );
            self.outbox
                .notify::<ShowMessage>(ShowMessageParams { typ: MessageType::ERROR, message });
        }
        match (progress.snapshot, progress.report, progress.ended) {
            (Some(snapshot), None, false) => {
                if key.twin.is_none() {
                    self.correct_imports(key.main, &snapshot);
                }
                publish::announce(&snapshot, &self.client, &self.outbox);
            }
            (None, ..) => {
                // The main file may be gone, and then what it imported stands alone.
                self.survey();
                self.publish();
            }
            (_, Some(_), true) => {}
            _ => self.publish(),
        }
    }

    /// Corrects the quick scan for imports by what the compiler has read.
    fn correct_imports(&mut self, main: PathBuf, snapshot: &Snapshot) {
        let mut relinked = false;
        let mut outdated = false;
        for (file, seen) in snapshot.analysis.files.iter().zip(&snapshot.documents) {
            let name = |statement: &Statement| match statement.body {
                Body::Import(name) => Some(unquoted(name.of(file.text())).into_owned()),
                _ => None,
            };
            if self.buffers.leader(&file.identity).and_then(|leader| leader.version) == seen.version
            {
                let names = file.tree.statements.iter().filter_map(name).collect();
                relinked |= self.imports.set(&file.identity, names);
            } else {
                outdated = true;
            }
        }
        if outdated || relinked {
            self.refresh(outdated.then_some(main).as_slice());
        }
    }

    fn publish(&mut self) {
        let all: Vec<(&Key, Progress)> = self
            .grammars
            .iter()
            .map(|(key, grammar)| (key, grammar.current.progress.borrow().clone()))
            .collect();
        let mut findings = Vec::new();
        let mut awaited = BTreeSet::new();
        for (Key { main, twin }, progress) in &all {
            match progress.snapshot.as_deref().zip(progress.report.as_deref()) {
                Some((snapshot, report)) => {
                    findings.push(Findings { snapshot, report, twin: twin.as_ref() })
                }
                None if progress.ended => {}
                None => awaited.extend(self.imports.below(main)),
            }
        }
        self.published.update(&findings, &awaited, &self.client, &self.outbox);
    }
}
