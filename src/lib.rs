//! The command line. The subcommands are in `commands`, and what they share is beside it.
//!
//! It is a library so that the Python package can hold the command. Nothing here is for other
//! programs, which have `cgc-compiler` and `cgc-engine`.

mod batch;
mod commands;
mod fix;
mod input;
mod mapping;
mod memory;
mod options;
mod output;
mod presenting;
mod progress;
mod report;
mod tagged;
mod terminal;

pub use memory::Allocator;

use cgc_disk::Failure;
use clap::{CommandFactory, Parser, Subcommand};
use commands::{
    build, check, completions, coordination, disambiguate, explain, export, fmt, generate, import,
    init, inspect, learn, parse, prove, test, translate,
};

use options::Reading;
use std::ffi::OsString;
use std::process::ExitCode;

type Outcome<T = ExitCode> = Result<T, Failure>;

const EXAMPLES: &str = "Examples:
  cgc init english.cg                      write a grammar to start from
  cgc build english.cg                     check it and write english.cgb
  cgc parse english.cgb \"the dog sleeps\"   parse a sentence

Exit status: 0 for success, 1 when the input is at fault, 2 for a wrong call or a file that cannot be read or written.";

/// A compiler and language server for categorial grammars
#[derive(Parser)]
#[command(name = "cgc", version, after_help = EXAMPLES, max_term_width = 120)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Check(Reading<check::Args>),
    Build(Reading<build::Args>),
    Test(Reading<test::Args>),
    Parse(Reading<parse::Args>),
    Explain(Reading<explain::Args>),
    Prove(Reading<prove::Args>),
    Disambiguate(Reading<disambiguate::Args>),
    Coordination(Reading<coordination::Args>),
    Generate(Reading<generate::Args>),
    Translate(Reading<translate::Args>),
    Learn(Reading<learn::Args>),
    Import(Reading<import::Args>),
    Export(Reading<export::Args>),
    Fmt(Reading<fmt::Args>),
    Inspect(Reading<inspect::Args>),
    Init(init::Args),
    Completions(completions::Args),
    /// Run the language server on standard input and output
    #[command(
        after_help = "Example:\n  cgc lsp    (an editor starts this; it is not for typing at)"
    )]
    Lsp {
        /// Accepted because editors pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
    },
}

fn run(command: Command) -> Outcome {
    match command {
        Command::Check(args) => args.run(check::run),
        Command::Build(args) => args.run(build::run),
        Command::Test(args) => args.run(test::run),
        Command::Parse(args) => args.run(parse::run),
        Command::Explain(args) => args.run(explain::run),
        Command::Prove(args) => args.run(prove::run),
        Command::Disambiguate(args) => args.run(disambiguate::run),
        Command::Coordination(args) => args.run(coordination::run),
        Command::Generate(args) => args.run(generate::run),
        Command::Translate(args) => args.run(translate::run),
        Command::Learn(args) => args.run(learn::run),
        Command::Import(args) => args.run(import::run),
        Command::Export(args) => args.run(export::run),
        Command::Fmt(args) => args.run(fmt::run),
        Command::Inspect(args) => args.run(inspect::run),
        Command::Init(args) => init::run(&args),
        Command::Completions(args) => completions::run(&args, Cli::command()),
        Command::Lsp { .. } => Ok(cgc_lsp::serve()),
    }
}

/// The whole program. `arguments` start with its name.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let command = Cli::parse_from(arguments).command;
    let ends = !matches!(command, Command::Lsp { .. });
    if ends {
        memory::grow_in_large_steps();
    }
    let worker = memory::deep_thread().spawn(move || {
        if ends {
            memory::prefer_huge_pages();
        }
        run(command).unwrap_or_else(report::failed)
    });
    match worker {
        Ok(worker) => worker.join().unwrap_or(ExitCode::from(101)),
        Err(error) => {
            let megabytes = cgc_core::internal::limits::STACK_BYTES >> 20;
            let message = format!("cannot start a thread with {megabytes} MB of stack: {error}");
            report::failed(Failure::call(message))
        }
    }
}
