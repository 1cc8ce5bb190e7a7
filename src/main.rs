//! The program.

use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: cgc::Allocator = cgc::Allocator;

fn main() -> ExitCode {
    cgc::main(std::env::args_os())
}
