//! The command line, from within Python.

use crate::worker;
use cgc::terminal::recording;
use pyo3::prelude::*;
use std::ffi::OsString;
use std::process::ExitCode;

/// The `cgc` command. It gives the exit status.
#[pyfunction]
pub fn main(py: Python, arguments: Vec<OsString>) -> u8 {
    let status = py.detach(|| cgc::main(arguments));
    // An `ExitCode` can be compared, but does not give its number.
    (0..=u8::MAX).find(|&number| ExitCode::from(number) == status).unwrap_or(1)
}

/// What a command prints, and the lines that it says on standard error.
#[pyfunction]
pub fn call(py: Python, arguments: Vec<OsString>) -> PyResult<(String, Vec<String>)> {
    worker::run(py, move |_| {
        let (outcome, transcript) = recording(|| cgc::call(arguments));
        match outcome {
            Ok(_) => Ok((String::from_utf8_lossy(&transcript.printed).into(), transcript.said)),
            Err(failure) => Err([transcript.said, vec![failure.text()]].concat().join("\n").into()),
        }
    })
}
