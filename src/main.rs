//! The program.

use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: cgc::Allocator = cgc::Allocator;

fn main() -> ExitCode {
    // The shells of Windows leave wildcards to the program.
    #[cfg(windows)]
    let arguments = wild::args_os();
    #[cfg(not(windows))]
    let arguments = std::env::args_os();
    cgc::main(arguments)
}
