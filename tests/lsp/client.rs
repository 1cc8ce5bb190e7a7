//! The wire: a running `cgc lsp`, and the messages to and from it.

use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

/// Only so that a server that hangs fails its test instead of blocking the run.
const PATIENCE: Duration = Duration::from_secs(300);

pub struct Client {
    child: Child,
    inbox: Receiver<Value>,
    /// Everything received so far, in order.
    pub log: Vec<Value>,
    requests: u32,
}

impl Client {
    pub fn start() -> Client {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cgc"));
        let mut child =
            command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, inbox)) =
            (BufReader::new(child.stdout.take().unwrap()), channel());
        std::thread::spawn(move || -> Option<()> {
            loop {
                let mut header = String::new();
                (0..2).try_for_each(|_| output.read_line(&mut header).ok().map(drop))?;
                let mut body =
                    vec![0; header.trim().strip_prefix("Content-Length: ")?.parse().ok()?];
                output.read_exact(&mut body).ok()?;
                sender.send(serde_json::from_slice(&body).ok()?).ok()?;
            }
        });
        Client { child, inbox, log: Vec::new(), requests: 0 }
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.child.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn frame(&mut self, body: &[u8]) {
        self.write(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.frame(
            json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string().as_bytes(),
        );
    }

    /// Sends a request without waiting, and gives its id.
    pub fn ask(&mut self, method: &str, params: Value) -> u32 {
        self.requests += 1;
        let request =
            json!({ "jsonrpc": "2.0", "id": self.requests, "method": method, "params": params });
        self.frame(request.to_string().as_bytes());
        self.requests
    }

    pub fn receive(&mut self) -> &Value {
        self.log.push(
            self.inbox.recv_timeout(PATIENCE).expect("the server should send another message"),
        );
        self.log.last().unwrap()
    }

    pub fn answer_so_far(&self, id: u32) -> Option<Value> {
        self.log
            .iter()
            .rfind(|message| message["id"] == id && message.get("method").is_none())
            .cloned()
    }

    pub fn answer(&mut self, id: u32) -> Value {
        if let Some(answer) = self.answer_so_far(id) {
            return answer;
        }
        loop {
            let message = self.receive();
            if message["id"] == id && message.get("method").is_none() {
                return message.clone();
            }
        }
    }

    /// The result of a request that must succeed.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let answer = self.answer(id);
        answer.get("result").unwrap_or_else(|| panic!("{method} failed: {answer}")).clone()
    }

    pub fn hang_up(&mut self) {
        self.child.stdin.take();
    }

    /// Waits for the server to end by itself.
    pub fn exit_code(&mut self) -> Option<i32> {
        loop {
            match self.inbox.recv_timeout(PATIENCE) {
                Ok(message) => self.log.push(message),
                Err(RecvTimeoutError::Disconnected) => return self.child.wait().unwrap().code(),
                Err(RecvTimeoutError::Timeout) => panic!("the server should have ended"),
            }
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
