//! Writing to the terminal, or to whatever stands in for it.

use crate::Outcome;
use cgc_ide::plain::tame;
use std::collections::BTreeSet;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::{Mutex, PoisonError};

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

/// A line for the person at the terminal. It does not matter if no one is there.
pub fn say(line: impl AsRef<str>) {
    let _ = writeln!(io::stderr(), "{}", tame(line.as_ref()));
}

/// As [`say`], for what many lines of a batch would repeat, on whichever threads.
pub fn say_once(line: String) {
    static SAID: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let mut said = SAID.lock().unwrap_or_else(PoisonError::into_inner);
    if !said.contains(&line) {
        say(&line);
        said.insert(line);
    }
}

/// Writes `text` to standard output. A closed pipe is no failure, as a command's status says more
/// than that it has printed.
pub fn print(text: impl AsRef<[u8]>) -> Outcome<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}
