//! The protocol on standard input and output.

use crate::outbox::Outbox;
use crate::server::{self, Server};
use crate::transport::{decode, dispatch};
use std::io::{BufRead, Read, Write};
use std::process::ExitCode;
use std::sync::mpsc;
use std::time::Duration;
use tower_lsp::LspService;

/// Each thread reserves a large stack, so their number is bounded.
const THREADS: usize = 32;
/// How long the last messages may take to leave.
const FAREWELL: Duration = Duration::from_secs(2);
const LONGEST_HEADER: u64 = 1 << 16;
/// How many messages are read ahead of the one being handled.
const BACKLOG: usize = 64;
/// How often to look for what no message announces: changed files, and a client that has died.
const PATROL: Duration = Duration::from_millis(500);

/// The next body, or `None` at the end of the input. Whatever precedes a length is skipped.
fn read_frame(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    let mut line = Vec::new();
    loop {
        line.clear();
        input.take(LONGEST_HEADER).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let header = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, number)) = header.rsplit_once("content-length:") {
            length = number.trim().parse::<u32>().ok();
        } else if let Some(length) = length.filter(|_| header.trim().is_empty()) {
            let mut body = Vec::new();
            input
                .take(length.into())
                .read_to_end(&mut body)
                .ok()
                .filter(|&count| count == length as usize)?;
            return Some(body);
        }
    }
}

/// Speaks the Language Server Protocol on standard input and output until the client leaves.
///
/// The status is success if the client asked for `shutdown` first, as the protocol has it.
pub fn serve() -> ExitCode {
    let mut builder = tokio::runtime::Builder::new_current_thread();
    builder
        .enable_time()
        .thread_stack_size(cgc_core::internal::limits::STACK_BYTES)
        .max_blocking_threads(THREADS);
    let Ok(runtime) = builder.build() else { return ExitCode::FAILURE };
    let (frames, queue) = mpsc::channel::<Option<Vec<u8>>>();
    let (alive, finished) = mpsc::channel::<()>();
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
    let sender = frames.clone();
    // The writer stops only when the client has gone.
    let outbox = Outbox::new(move |body| drop(sender.send(Some(body))));
    let orderly = runtime.block_on(run(server::routes(&outbox).finish().0, &outbox));
    // Searches that are still running have nobody to answer to.
    runtime.shutdown_background();
    let _ = frames.send(None);
    let _ = finished.recv_timeout(FAREWELL);
    if orderly { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Handles messages until the client leaves, and tells whether it asked for `shutdown` first.
async fn run(mut service: LspService<Server>, outbox: &Outbox) -> bool {
    let (sender, mut inbox) = tokio::sync::mpsc::channel(BACKLOG);
    std::thread::spawn(move || {
        let mut input = std::io::stdin().lock();
        while read_frame(&mut input).is_some_and(|body| sender.blocking_send(decode(body)).is_ok())
        {
        }
    });
    let mut patrol = tokio::time::interval(PATROL);
    patrol.set_missed_tick_behavior(tokio::time::MissedTickBehavior::Delay);
    loop {
        let message = tokio::select! {
            message = inbox.recv() => message,
            _ = patrol.tick() => service.inner().patrol().then_some(Ok(None)),
        };
        match message {
            None => break,
            Some(Ok(Some(request))) if request.method() == "exit" => break,
            Some(Ok(Some(request))) => dispatch(&mut service, request, outbox).await,
            Some(Ok(None)) => {}
            Some(Err(refusal)) => outbox.send(&refusal),
        }
    }
    service.inner().is_shut_down()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_is_found_after_noise_and_only_if_it_is_whole() {
        let mut input: &[u8] = b"noise Content-Length: 2\r\n\r\n{}content-length: 9\r\n\r\n{}";
        assert_eq!(read_frame(&mut input).unwrap(), b"{}");
        assert_eq!(read_frame(&mut input), None);
    }
}
