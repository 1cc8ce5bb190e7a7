//! Why a request could not be carried out.

use cgc_import::Refusal;
use cgc_text::files::cause;
use std::io::{self, ErrorKind};
use std::path::Path;

#[derive(Debug)]
pub struct Failure {
    pub blame: Blame,
    pub message: String,
    pub help: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blame {
    /// What a file says is at fault.
    Input,
    /// The call is wrong, or a file cannot be read or written.
    Call,
    /// The reader of the output has gone, as `head` does once it has had enough.
    Nobody,
}

impl Failure {
    pub fn input(message: impl Into<String>) -> Failure {
        Failure { blame: Blame::Input, message: message.into(), help: None }
    }

    pub fn call(message: impl Into<String>) -> Failure {
        Failure { blame: Blame::Call, message: message.into(), help: None }
    }

    pub fn help(self, help: impl Into<String>) -> Failure {
        Failure { help: Some(help.into()), ..self }
    }

    pub fn unreadable(path: &Path, error: &io::Error) -> Failure {
        Failure::call(format!("cannot read `{}`: {}", path.display(), cause(error)))
    }

    pub fn unwritable(path: &Path, error: &io::Error) -> Failure {
        Failure::call(format!("cannot write `{}`: {}", path.display(), cause(error)))
    }
}

/// A failure to write the output.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        let failure = Failure::call(format!("cannot write the output: {}", cause(&error)));
        match error.kind() {
            ErrorKind::BrokenPipe => Failure { blame: Blame::Nobody, ..failure },
            _ => failure,
        }
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Failure {
        let blame = match refusal.blame {
            cgc_import::Blame::Call => Blame::Call,
            cgc_import::Blame::Input => Blame::Input,
        };
        Failure { blame, message: refusal.message, help: refusal.help }
    }
}
