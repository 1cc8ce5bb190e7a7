//! The command line's own failures, and its exit status.

use crate::terminal::{colours, tame};
use miette::{GraphicalReportHandler, GraphicalTheme, MietteDiagnostic};
use std::io::{self, ErrorKind, Write};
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

    /// Whether the call or a file is at fault, and not what a file says.
    pub fn is_of_call(&self) -> bool {
        self.status == 2
    }

    /// The message and the help, undecorated.
    pub fn text(&self) -> String {
        let help = self.help.iter().map(|help| format!("\nhelp: {help}"));
        tame(&self.message).into_owned() + &help.collect::<String>()
    }

    pub fn report(self) -> ExitCode {
        if !self.message.is_empty() {
            let diagnostic =
                MietteDiagnostic { help: self.help, ..MietteDiagnostic::new(tame(&self.message)) };
            let theme = if colours(&io::stderr()) {
                GraphicalTheme::unicode()
            } else {
                GraphicalTheme::unicode_nocolor()
            };
            let mut text = String::new();
            let _ = GraphicalReportHandler::new_themed(theme)
                .with_wrap_lines(false)
                .render_report(&mut text, &diagnostic);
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
            _ => Failure::call(format!(
                "cannot write the output: {}",
                cgc_text::files::cause(&error)
            )),
        }
    }
}
