//! Messages out.

use serde::Serialize;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use tower_lsp::lsp_types;

/// Sends messages in the order in which they are handed over, and never blocks.
#[derive(Clone)]
pub struct Outbox {
    deliver: Arc<dyn Fn(Vec<u8>) + Send + Sync>,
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
    pub fn new(deliver: impl Fn(Vec<u8>) + Send + Sync + 'static) -> Outbox {
        Outbox { deliver: Arc::new(deliver), requests: Arc::default() }
    }

    pub fn send(&self, message: &impl Serialize) {
        if let Ok(body) = serde_json::to_vec(message) {
            (self.deliver)(body);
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
