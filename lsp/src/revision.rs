//! One version of a grammar on its way through the three stages: lexicon, tests, repairs.

use crate::family::Family;
use crate::features::diagnostics::{self, Report};
use crate::features::side_effects;
use crate::platform::analyst::Analyst;
use crate::platform::tasks;
use crate::snapshot::Snapshot;
use crate::sources::Overlay;
use cgc_compiler::internal::expectations::run::{self, Outcome};
use cgc_compiler::internal::repair;
use cgc_engine::internal::Cancel;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;
use tokio::sync::{mpsc, watch};

/// Tests that finish this soon are published with the lexicon, so that their warnings do not blink.
const GRACE: Duration = Duration::from_millis(20);
/// Repairs are not looked for between keystrokes.
const PAUSE: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    #[default]
    Queued,
    Analysed,
    Tested,
    Repaired,
}

#[derive(Clone, Default)]
pub struct Progress {
    pub stage: Stage,
    pub snapshot: Option<Arc<Snapshot>>,
    /// Empty until the tests have run.
    pub outcomes: Arc<Vec<Outcome>>,
    pub report: Option<Arc<Report>>,
    /// No further stage will come.
    pub ended: bool,
    /// What went wrong inside cgc, if something did.
    pub failure: Option<String>,
}

pub struct Revision {
    overlay: Mutex<Option<Overlay>>,
    superseded: Cancel,
    /// Requests subscribe to it.
    pub progress: watch::Sender<Progress>,
}

type Searched = (Arc<Vec<Outcome>>, Report);

/// Is told of every step that a revision takes.
pub type Observer = Arc<dyn Fn(&Revision) + Send + Sync>;

/// Gives the grammars of the workspace as they are now, for as long as there is one.
pub type Relatives = Arc<dyn Fn() -> Option<Family> + Send + Sync>;

impl Revision {
    pub fn new(overlay: Overlay) -> Arc<Revision> {
        let overlay = Mutex::new(Some(overlay));
        let progress = watch::Sender::default();
        Arc::new(Revision { overlay, superseded: Cancel::default(), progress })
    }

    fn take_overlay(&self) -> Option<Overlay> {
        self.overlay.lock().ok()?.take()
    }

    /// Stops its searches. If no request waits for it, it is not even analysed.
    pub fn supersede(&self) {
        self.superseded.cancel();
        if self.progress.receiver_count() == 0 {
            self.take_overlay();
        }
    }

    fn advance(&self, observer: &Observer, change: impl FnOnce(&mut Progress)) {
        self.progress.send_modify(change);
        observer(self);
    }

    fn end(&self, observer: &Observer, failure: Option<String>) {
        self.advance(observer, |progress| {
            progress.ended = true;
            progress.failure = failure;
        });
    }
}

/// The revisions of one grammar are analysed in turn by one session, which is what makes that cheap.
#[derive(Clone)]
pub struct Pipeline {
    pub main: PathBuf,
    /// The most diagnostics to show for one file.
    pub limit: usize,
    pub observer: Observer,
    pub relatives: Relatives,
}

impl Pipeline {
    /// Runs until the sender is dropped.
    pub fn start(self) -> mpsc::UnboundedSender<Arc<Revision>> {
        let (sender, queue) = mpsc::unbounded_channel();
        tasks::spawn(self.run(queue));
        sender
    }

    async fn run(self, mut queue: mpsc::UnboundedReceiver<Arc<Revision>>) {
        let mut analyst = Analyst::start(self.main.clone(), self.limit);
        while let Some(revision) = queue.recv().await {
            let Some(overlay) = revision.take_overlay() else { continue };
            let (snapshot, report) = match analyst.analyse(overlay).await {
                Ok(Some((snapshot, report))) => (Arc::new(snapshot), report),
                failed => {
                    revision.end(
                        &self.observer,
                        failed.err().map(|_| "the analysis stopped short".into()),
                    );
                    continue;
                }
            };
            revision.advance(&self.observer, |progress| {
                progress.stage = Stage::Analysed;
                progress.snapshot = Some(snapshot.clone());
            });
            let pipeline = self.clone();
            tasks::spawn(async move {
                let failure = pipeline.finish(&revision, snapshot, report).await.err();
                revision.end(&pipeline.observer, failure);
            });
        }
    }

    /// Runs one of the later stages. It gives nothing if the revision is superseded meanwhile.
    fn search(
        &self,
        revision: &Revision,
        snapshot: &Arc<Snapshot>,
        work: impl FnOnce(&Snapshot, &Cancel) -> Vec<Outcome> + Send + 'static,
    ) -> impl Future<Output = Result<Option<Searched>, String>> + Unpin {
        let snapshot = snapshot.clone();
        let cancel = revision.superseded.clone();
        let limit = self.limit;
        tasks::search(move || {
            let outcomes = (!cancel.is_cancelled()).then(|| work(&snapshot, &cancel))?;
            let report = (!cancel.is_cancelled())
                .then(|| diagnostics::report(&snapshot, &outcomes, limit))?;
            Some((Arc::new(outcomes), report))
        })
    }

    /// The stages that parse sentences. The next revision's analysis does not wait for them.
    async fn finish(
        &self,
        revision: &Revision,
        snapshot: Arc<Snapshot>,
        lexical: Report,
    ) -> Result<(), String> {
        let show = |stage, outcomes, report| {
            revision.advance(&self.observer, |progress| {
                progress.stage = stage;
                progress.outcomes = outcomes;
                progress.report = Some(Arc::new(report));
            })
        };
        if snapshot.analysis.tests.is_empty() {
            show(Stage::Repaired, Arc::default(), lexical);
            return Ok(());
        }
        let mut tests = self
            .search(revision, &snapshot, |snapshot, cancel| run::run(&snapshot.analysis, cancel));
        let tested = match tasks::within(GRACE, &mut tests).await {
            Some(Ok(tested)) => tested,
            late => {
                show(Stage::Analysed, Arc::default(), lexical);
                if let Some(failed) = late { failed? } else { tests.await? }
            }
        };
        let Some((outcomes, report)) = tested else { return Ok(()) };
        let mut copies: Vec<Outcome> = outcomes.to_vec();
        if !copies.iter().any(Outcome::has_failed) {
            show(Stage::Repaired, outcomes, report);
            return Ok(());
        }
        show(Stage::Tested, outcomes, report);
        tasks::sleep(PAUSE).await;
        let family = if snapshot.documents.len() > 1 { (self.relatives)() } else { None };
        let repairs = self.search(revision, &snapshot, move |snapshot, cancel| {
            repair::suggest(&snapshot.analysis, &mut copies, cancel);
            if let Some(family) = &family {
                side_effects::note(snapshot, family, &mut copies, cancel);
            }
            copies
        });
        if let Some((outcomes, report)) = repairs.await? {
            show(Stage::Repaired, outcomes, report);
        }
        Ok(())
    }
}
