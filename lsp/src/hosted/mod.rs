//! The server inside a host that has neither threads nor a disk to give, such as a web worker.

pub mod analyst;
pub mod disk;
pub mod folders;
pub mod tasks;

use crate::features::products::Bytes;
use crate::outbox::Outbox;
use crate::paths;
use crate::server::{self, Server};
use crate::transport::{decode, dispatch};
use futures::FutureExt;
use serde::Deserialize;
use serde_json::json;
use std::sync::mpsc;
use std::time::Duration;
use tower_lsp::LspService;
use tower_lsp::lsp_types::Url;

/// The notification `cgc/hold`: the content of a file that is not open, or that it is gone.
#[derive(Deserialize)]
struct Held {
    uri: Url,
    bytes: Option<Bytes>,
}

impl Server {
    async fn hold(&self, Held { uri, bytes }: Held) {
        if disk::hold(paths::path_of(&uri), bytes.map(|bytes| bytes.0)) {
            self.survey();
        }
    }
}

/// The server, which works only while its host calls it. A thread can have one.
pub struct Hosted {
    service: LspService<Server>,
    outbox: Outbox,
    sent: mpsc::Receiver<Vec<u8>>,
}

impl Default for Hosted {
    fn default() -> Hosted {
        let (sender, sent) = mpsc::channel();
        let outbox = Outbox::new(move |body| drop(sender.send(body)));
        let service = server::routes(&outbox).custom_method("cgc/hold", Server::hold).finish().0;
        Hosted { service, outbox, sent }
    }
}

impl Hosted {
    /// Takes in one message. This is quick, as it only starts the work.
    pub fn receive(&mut self, message: Vec<u8>) {
        match decode(message) {
            Ok(Some(request)) => {
                _ = dispatch(&mut self.service, request, &self.outbox).now_or_never()
            }
            Ok(None) => {}
            Err(refusal) => self.outbox.send(&refusal),
        }
    }

    /// Does all that can be done without a search, and tells when there will be more. That is at once if a
    /// search is waiting.
    pub fn advance(&mut self) -> Option<Duration> {
        let wait = tasks::advance();
        for uri in disk::take_wanted().iter().filter_map(|path| paths::uri_of(path)) {
            self.outbox.send(
                &json!({ "jsonrpc": "2.0", "method": "cgc/wanted", "params": { "uri": uri } }),
            );
        }
        wait
    }

    /// Runs the search that has waited longest, which can take seconds.
    pub fn search(&mut self) {
        tasks::run_search();
    }

    /// The messages for the client since the last call.
    pub fn outgoing(&mut self) -> Vec<Vec<u8>> {
        self.sent.try_iter().collect()
    }
}
