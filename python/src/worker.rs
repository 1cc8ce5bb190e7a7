//! Work on a thread with a large stack, while Python's thread lets go of the GIL and heeds Ctrl-C.
//!
//! Each Python thread keeps one worker, which ends with it. Starting one for every call would take
//! longer than parsing a sentence does.

use crate::error::Fault;
use cgc_engine::internal::Cancel;
use pyo3::prelude::*;
use std::cell::Cell;
use std::ops::{Deref, DerefMut};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

/// How long Ctrl-C may go unnoticed.
const PATIENCE: Duration = Duration::from_millis(50);

/// How long a thread stays awake for a message. Waking it takes longer than parsing a short sentence.
const VIGIL: Duration = Duration::from_micros(50);

/// The next message, if it comes at once.
fn soon<T>(messages: &Receiver<T>) -> Option<T> {
    let start = Instant::now();
    while start.elapsed() < VIGIL {
        match messages.try_recv() {
            Ok(message) => return Some(message),
            Err(_) => std::thread::yield_now(),
        }
    }
    None
}

/// A thread with stack for input as deep as the limits allow.
pub fn deep_thread() -> std::thread::Builder {
    std::thread::Builder::new().stack_size(cgc_core::internal::limits::STACK_BYTES)
}

type Job = Box<dyn FnOnce() + Send>;

struct Worker {
    jobs: Sender<Job>,
    /// A forked process inherits the worker without its thread.
    process: u32,
}

thread_local! {
    static IDLE: Cell<Option<Worker>> = const { Cell::new(None) };
}

impl Worker {
    /// This thread's worker, or a new one if that is gone or busy.
    fn hire() -> std::io::Result<Worker> {
        let process = std::process::id();
        match IDLE.try_with(Cell::take).ok().flatten() {
            Some(worker) if worker.process == process => return Ok(worker),
            // Its channel may have been locked at the fork.
            inherited => std::mem::forget(inherited),
        }
        let (jobs, queue) = channel::<Job>();
        deep_thread().spawn(move || {
            while let Some(job) = soon(&queue).or_else(|| queue.recv().ok()) {
                job();
            }
        })?;
        Ok(Worker { jobs, process })
    }

    fn release(self) {
        let _ = IDLE.try_with(|idle| idle.set(Some(self)));
    }
}

/// The result of `work`. If a signal handler raises first, the work is cancelled and left to end.
pub fn run<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(&Cancel) -> Result<T, Fault> + Send + 'static,
) -> PyResult<T> {
    let worker = Worker::hire()?;
    let cancel = Cancel::default();
    let (reply, mut answer) = channel();
    let heeded = cancel.clone();
    let _ = worker.jobs.send(Box::new(move || drop(reply.send(work(&heeded)))));
    loop {
        let waiting = &mut answer;
        match py.detach(move || soon(waiting).map_or_else(|| waiting.recv_timeout(PATIENCE), Ok)) {
            Ok(result) => {
                worker.release();
                return Ok(result?);
            }
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| cancel.cancel())?
            }
            Err(RecvTimeoutError::Disconnected) => return Err(Fault::Panic.into()),
        }
    }
}

/// A value that may be too deeply nested to be freed on Python's stack.
pub struct Deep<T: Send + 'static>(Option<T>);

impl<T: Send> Deep<T> {
    pub fn new(value: T) -> Deep<T> {
        Deep(Some(value))
    }
}

impl<T: Send> Deref for Deep<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_ref().expect("it is only taken when it is dropped")
    }
}

impl<T: Send> DerefMut for Deep<T> {
    fn deref_mut(&mut self) -> &mut T {
        self.0.as_mut().expect("it is only taken when it is dropped")
    }
}

impl<T: Send> Drop for Deep<T> {
    fn drop(&mut self) {
        let value = self.0.take();
        match Worker::hire() {
            Ok(worker) => {
                let _ = worker.jobs.send(Box::new(move || drop(value)));
                worker.release();
            }
            Err(_) => std::mem::forget(value),
        }
    }
}
