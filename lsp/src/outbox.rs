//! Messages out.

use serde::Serialize;
use std::io::Write;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;
use tower_lsp::lsp_types;

/// How long the last messages may take to leave.
const FAREWELL: Duration = Duration::from_secs(2);

/// Sends messages in the order in which they are handed over, and never blocks.
#[derive(Clone)]
pub struct Outbox {
    /// `None` ends the writer.
    frames: mpsc::Sender<Option<Vec<u8>>>,
    requests: Arc<AtomicU32>,
}

#[derive(Serialize)]
struct Call<P> {
    jsonrpc: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<u32>,
    method: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    params: Option<P>,
}

impl Outbox {
    /// The outbox, and a channel that closes when its writer has finished.
    pub fn open() -> (Outbox, mpsc::Receiver<()>) {
        let (frames, queue) = mpsc::channel::<Option<Vec<u8>>>();
        let (alive, finished) = mpsc::channel();
        std::thread::spawn(move || -> std::io::Result<()> {
            let _alive = alive;
            let mut out = std::io::stdout().lock();
            while let Ok(Some(body)) = queue.recv() {
                write!(out, "Content-Length: {}\r\n\r\n", body.len())?;
                out.write_all(&body)?;
                out.flush()?;
            }
            Ok(())
        });
        (Outbox { frames, requests: Arc::default() }, finished)
    }

    pub fn close(self, writer: mpsc::Receiver<()>) {
        let _ = self.frames.send(None);
        let _ = writer.recv_timeout(FAREWELL);
    }

    pub fn send(&self, message: &impl Serialize) {
        if let Ok(body) = serde_json::to_vec(message) {
            // The writer stops only when the client has gone.
            let _ = self.frames.send(Some(body));
        }
    }

    pub fn notify<N: lsp_types::notification::Notification>(&self, params: N::Params) {
        self.send(&Call { jsonrpc: "2.0", id: None, method: N::METHOD, params: Some(params) });
    }

    /// Sends a request whose answer is of no interest.
    pub fn request<R: lsp_types::request::Request>(&self, params: R::Params) {
        let id = Some(self.requests.fetch_add(1, Ordering::Relaxed));
        let params = serde_json::to_value(params).ok().filter(|params| !params.is_null());
        self.send(&Call { jsonrpc: "2.0", id, method: R::METHOD, params });
    }
}
