//! Running a request's work on another thread, on the text that it was asked about.

use crate::platform::tasks;
use crate::revision::{Progress, Stage};
use crate::snapshot::View;
use cgc_compiler::internal::expectations::run::Outcome;
use cgc_engine::internal::Cancel;
use std::path::PathBuf;
use tokio::sync::watch;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};

const REQUEST_FAILED: ErrorCode = ErrorCode::ServerError(-32803);

pub fn failed(message: String) -> Error {
    Error { code: REQUEST_FAILED, message: message.into(), data: None }
}

/// Cancelling a request drops its future, and with it this.
struct CancelOnDrop(Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// Runs `work` on another thread, where a panic fails only this request.
pub async fn apart<T: Send + 'static>(
    work: impl FnOnce(&Cancel) -> T + Send + 'static,
) -> Result<T> {
    let guard = CancelOnDrop(Cancel::default());
    let cancel = guard.0.clone();
    let answer = tasks::search(move || (!cancel.is_cancelled()).then(|| work(&cancel))).await;
    answer
        .map_err(|failure| failed(format!("this is a bug in cgc: {failure}")))?
        .ok_or_else(Error::request_cancelled)
}

/// A document as it stood when a request arrived.
#[derive(Default)]
pub struct Subject {
    /// The identity of its file.
    pub file: PathBuf,
    /// That of its grammar. `None` if it is not part of an open one.
    pub progress: Option<watch::Receiver<Progress>>,
    /// Whether other grammars have the file too.
    pub is_shared: bool,
}

impl Subject {
    /// Runs `work` once the grammar has reached `stage`. There is no answer for an unknown document.
    pub async fn after<T: Send + 'static>(
        &mut self,
        stage: Stage,
        work: impl FnOnce(View, &[Outcome]) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(progress) = &mut self.progress else { return Ok(None) };
        let reached = progress.wait_for(|progress| progress.stage >= stage || progress.ended).await;
        let reached = reached.map_err(|_| Error::content_modified())?.clone();
        let Some(snapshot) = reached.snapshot else { return Ok(None) };
        if reached.stage < stage && reached.failure.is_none() {
            return Err(Error::content_modified());
        }
        let Some(file) = snapshot.file(&self.file) else { return Ok(None) };
        let is_shared = self.is_shared;
        apart(move |cancel| {
            work(View { snapshot: &snapshot, file, cancel, is_shared }, &reached.outcomes)
        })
        .await
    }

    /// The same for work that needs only the lexicon.
    pub async fn view<T: Send + 'static>(
        &mut self,
        work: impl FnOnce(View) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.after(Stage::Analysed, |view, _| work(view)).await
    }
}
