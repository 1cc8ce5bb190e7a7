//! Writing to the terminal, or to whatever stands in for it.

use crate::failure::Outcome;
use cgc_core::internal::text::printable;
use std::borrow::Cow;
use std::cell::RefCell;
use std::io::{self, ErrorKind, IsTerminal, Write};

/// Whether to colour what goes to `stream`.
pub fn colours(stream: &impl IsTerminal) -> bool {
    let plain = std::env::var_os("NO_COLOR").is_some_and(|set| !set.is_empty());
    let is_able = std::env::var_os("TERM").is_none_or(|term| term != "dumb");
    // A Windows console shows the codes for colours as text until it is told not to.
    stream.is_terminal()
        && !plain
        && is_able
        && anstyle_query::windows::enable_ansi_colors() != Some(false)
}

/// `text` without the characters that would steer a terminal or break a table.
pub fn tame(text: &str) -> Cow<'_, str> {
    // Only these bytes can start such a character. Not stopping at the first lets many be tested at once.
    let is_suspect = text
        .bytes()
        .fold(false, |found, byte| found | matches!(byte, ..b' ' | 0x7f | 0xc2 | 0xe2 | 0xef));
    let is_plain = !is_suspect || text.chars().all(|c| printable(c) == c);
    if is_plain { text.into() } else { text.chars().map(printable).collect() }
}

/// What [`print`] and [`say`] were given.
#[derive(Default)]
pub struct Transcript {
    pub printed: Vec<u8>,
    pub said: Vec<String>,
}

thread_local! {
    static TRANSCRIPT: RefCell<Option<Transcript>> = const { RefCell::new(None) };
}

/// Does `work`, with a transcript in place of the terminal.
pub fn recording<T>(work: impl FnOnce() -> T) -> (T, Transcript) {
    TRANSCRIPT.set(Some(Transcript::default()));
    let result = work();
    (result, TRANSCRIPT.take().unwrap_or_default())
}

/// A line for the person at the terminal. It does not matter if no one is there.
pub fn say(line: impl AsRef<str>) {
    let line = tame(line.as_ref());
    TRANSCRIPT.with_borrow_mut(|transcript| match transcript {
        Some(transcript) => transcript.said.push(line.into()),
        None => _ = writeln!(io::stderr(), "{line}"),
    });
}

/// For commands whose status says more than that they printed: a closed pipe changes nothing.
fn unless_closed(written: io::Result<()>) -> Outcome<()> {
    written.or_else(
        |error| if error.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(error.into()) },
    )
}

/// Writes `text` to standard output.
pub fn print(text: impl AsRef<[u8]>) -> Outcome<()> {
    TRANSCRIPT.with_borrow_mut(|transcript| match transcript {
        Some(transcript) => {
            transcript.printed.extend_from_slice(text.as_ref());
            Ok(())
        }
        None => {
            let mut out = io::stdout().lock();
            unless_closed(out.write_all(text.as_ref()).and_then(|()| out.flush()))
        }
    })
}
