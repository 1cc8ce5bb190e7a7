//! Answering each line of a stream, on several threads, in order and in flat memory.

use crate::input;
use crate::memory::deep_thread;
use crate::terminal::say;
use crate::{Failure, Outcome};
use cgc_ide::plain::tame;
use cgc_text::encoding::Lines;
use cgc_text::gzip::unzipped;
use serde_json::json;
use std::fmt::Write as _;
use std::io::{Read, Write};
use std::ops::RangeInclusive;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, SyncSender, channel, sync_channel};
use std::thread;

/// Lines that are handed to a thread at once: few at first, so that a short input is shared evenly, and
/// then more, as each block wakes the reader and the writer.
const BLOCK: RangeInclusive<usize> = 32..=160;
/// Blocks for each thread that may wait behind a slow one.
const AHEAD: usize = 8;

/// A line's number, and its text or why it has none.
type Block = Vec<(u64, Result<String, String>)>;

/// One thread's share of the work.
pub trait Worker {
    /// What is left of it at the end.
    type Summary: Send;

    /// Appends the answer for a line that is not blank.
    fn answer(&mut self, number: u64, line: Result<&str, &str>, out: &mut String);

    fn finish(self) -> Self::Summary;
}

/// The answer for a line that cannot be read.
pub fn refuse(number: u64, reason: &str, is_json: bool, out: &mut String) {
    if is_json {
        let object = json!({ "line": number, "status": "unreadable", "message": reason });
        let _ = writeln!(out, "{object}");
    } else {
        let _ = writeln!(out, "unreadable\t-\tline {number}: {}", tame(reason));
    }
}

struct Blocks<R> {
    lines: Lines<R>,
    number: u64,
}

impl<R: Read> Blocks<R> {
    /// The next lines. It stops short of one that has not come yet, so that a typed line is answered at once.
    fn next(&mut self) -> Outcome<Option<Block>> {
        let size = (self.number as usize / 64).clamp(*BLOCK.start(), *BLOCK.end());
        let mut block = Block::with_capacity(size);
        while block.len() < size && (block.is_empty() || self.lines.has_buffered_line()) {
            let Some(line) = self.lines.next() else { break };
            self.number += 1;
            let line = line.map_err(|error| input::broken_stream("the input", &error))?;
            let is_blank = line.as_ref().is_ok_and(|text| text.trim().is_empty());
            if !is_blank {
                block.push((self.number, line));
            }
        }
        Ok((!block.is_empty()).then_some(block))
    }
}

fn answers(worker: &mut impl Worker, block: Block) -> String {
    let mut out = String::new();
    for (number, line) in &block {
        worker.answer(*number, line.as_deref().map_err(String::as_str), &mut out);
    }
    out
}

/// Writes the answers for `input` to `out`, and gives each thread's summary.
pub fn run<W: Worker>(
    input: impl Read,
    mut out: impl Write + Send,
    jobs: usize,
    worker: impl Fn() -> W + Sync,
) -> Outcome<Vec<W::Summary>> {
    let input = unzipped(input).map_err(|error| input::broken_stream("the input", &error))?;
    let mut blocks = Blocks { lines: input::lines(input), number: 0 };
    let summaries = if jobs > 1 {
        in_parallel(&mut blocks, out, jobs, worker)?
    } else {
        let mut worker = worker();
        while let Some(block) = blocks.next()? {
            out.write_all(answers(&mut worker, block).as_bytes())?;
        }
        vec![worker.finish()]
    };
    if let Some(note) = blocks.lines.note() {
        say(format!("note: {note}"));
    }
    Ok(summaries)
}

fn in_parallel<W: Worker>(
    blocks: &mut Blocks<impl Read>,
    mut out: impl Write + Send,
    jobs: usize,
    worker: impl Fn() -> W + Sync,
) -> Outcome<Vec<W::Summary>> {
    // The promises bound the queue: a block is sent only once its place in the output is taken.
    let (work, queue) = channel::<(Block, SyncSender<String>)>();
    let (promises, in_order) = sync_channel::<Receiver<String>>(jobs * AHEAD);
    let queue = Mutex::new(queue);
    let labour = || {
        let mut worker = worker();
        while let Some((block, reply)) = { queue.lock().ok().and_then(|queue| queue.recv().ok()) } {
            // The writer has gone if the pipe is closed, and the work left is then dropped with it.
            if reply.send(answers(&mut worker, block)).is_err() {
                break;
            }
        }
        worker.finish()
    };
    thread::scope(|scope| {
        let workers: Vec<_> =
            (0..jobs).map_while(|_| deep_thread().spawn_scoped(scope, labour).ok()).collect();
        if workers.is_empty() {
            return Err(Failure::call("cannot start a thread").help("try `--jobs 1`"));
        }
        let writer = scope.spawn(move || {
            in_order
                .iter()
                .map_while(|promise| promise.recv().ok())
                .try_for_each(|text| out.write_all(text.as_bytes()))
        });
        let mut feed = move || {
            while let Some(block) = blocks.next()? {
                let (reply, promise) = sync_channel(1);
                if promises.send(promise).is_err() || work.send((block, reply)).is_err() {
                    break;
                }
            }
            Outcome::Ok(())
        };
        let fed = feed();
        drop(feed);
        let summaries = workers
            .into_iter()
            .map(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect();
        writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        fed.map(|()| summaries)
    })
}
