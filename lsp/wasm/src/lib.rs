//! The language server for JavaScript. `editors/vscode/src/hosted` runs it in a worker.
#![cfg(target_family = "wasm")]

use cgc_lsp::Hosted;
use wasm_bindgen::prelude::wasm_bindgen;

/// See [`Hosted`] for its methods.
#[wasm_bindgen]
#[derive(Default)]
pub struct Server(Hosted);

#[wasm_bindgen]
impl Server {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Server {
        Server::default()
    }

    pub fn receive(&mut self, message: String) {
        self.0.receive(message.into_bytes());
    }

    /// In milliseconds.
    pub fn advance(&mut self) -> f64 {
        self.0.advance().map_or(f64::INFINITY, |wait| wait.as_secs_f64() * 1000.0)
    }

    pub fn search(&mut self) {
        self.0.search();
    }

    pub fn outgoing(&mut self) -> Vec<String> {
        self.0.outgoing().into_iter().flat_map(String::from_utf8).collect()
    }
}
