//! The `cgc` command that pip installs. Nothing else here calls the command line.

use pyo3::prelude::*;
use std::ffi::OsString;
use std::process::ExitCode;

/// Without it, running out of memory would abort with no word of why.
#[global_allocator]
static ALLOCATOR: cgc::Allocator = cgc::Allocator;

/// It gives the exit status.
#[pyfunction]
pub fn main(py: Python, arguments: Vec<OsString>) -> u8 {
    let status = py.detach(|| cgc::main(arguments));
    // An `ExitCode` can be compared, but does not give its number.
    (0..=u8::MAX).find(|&number| ExitCode::from(number) == status).unwrap_or(1)
}
