//! The command line's own failures, and its exit status.

use miette::{GraphicalReportHandler, GraphicalTheme, MietteDiagnostic};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::process::ExitCode;

pub type Outcome<T = ExitCode> = Result<T, Failure>;

pub struct Failure {
    status: u8,
    /// Empty if all has been said.
    message: String,
    help: Option<String>,
}

/// Status 0 if the input was as it should be, and 1 if not.
pub fn status(good: bool) -> Outcome {
    Ok(ExitCode::from(u8::from(!good)))
}

/// Whether to colour what goes to `stream`.
pub fn colours(stream: &impl IsTerminal) -> bool {
    let plain = std::env::var_os("NO_COLOR").is_some_and(|set| !set.is_empty());
    stream.is_terminal() && !plain && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// `text` without the characters that would steer a terminal or break a table.
pub fn tame(text: &str) -> std::borrow::Cow<'_, str> {
    let steers = |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let replace = |c: char| {
        if !steers(c) {
            c
        } else if c.is_whitespace() {
            ' '
        } else {
            char::REPLACEMENT_CHARACTER
        }
    };
    if text.contains(steers) { text.chars().map(replace).collect::<String>().into() } else { text.into() }
}

/// A line for the person at the terminal. It does not matter if no one is there.
pub fn say(line: impl AsRef<str>) {
    let _ = writeln!(io::stderr(), "{}", tame(line.as_ref()));
}

impl Failure {
    /// The input is at fault.
    pub fn input(message: impl Into<String>) -> Failure {
        Failure { status: 1, message: message.into(), help: None }
    }

    /// The call is wrong, or a file cannot be read or written.
    pub fn call(message: impl Into<String>) -> Failure {
        Failure { status: 2, ..Failure::input(message) }
    }

    pub fn help(self, help: impl Into<String>) -> Failure {
        Failure { help: Some(help.into()), ..self }
    }

    pub fn report(self) -> ExitCode {
        if !self.message.is_empty() {
            let diagnostic = MietteDiagnostic { help: self.help, ..MietteDiagnostic::new(tame(&self.message)) };
            let theme =
                if colours(&io::stderr()) { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
            let mut text = String::new();
            let _ =
                GraphicalReportHandler::new_themed(theme).with_wrap_lines(false).render_report(&mut text, &diagnostic);
            let _ = io::stderr().write_all(text.as_bytes());
        }
        ExitCode::from(self.status)
    }
}

/// A failure to write the output. A reader that has gone, such as `head`, has simply had enough.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        match error.kind() {
            ErrorKind::BrokenPipe => Failure { status: 0, ..Failure::input("") },
            _ => Failure::call(format!("cannot write the output: {}", cgc_formats::files::cause(&error))),
        }
    }
}

/// For commands whose status says more than that they printed: a closed pipe changes nothing.
pub fn unless_closed(written: io::Result<()>) -> Outcome<()> {
    written.or_else(|error| if error.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(error.into()) })
}

/// Writes `text` to standard output.
pub fn print(text: impl AsRef<[u8]>) -> Outcome<()> {
    let mut out = io::stdout().lock();
    unless_closed(out.write_all(text.as_ref()).and_then(|()| out.flush()))
}
