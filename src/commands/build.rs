//! `cgc build`.

use crate::commands::check::Checking;
use crate::input;
use crate::output;
use crate::report::{Format, status};
use crate::terminal::say;
use crate::{Failure, Outcome};
use cgc_core::internal::text::counted;
use cgc_disk::output::{Holds, guard};
use std::path::{Path, PathBuf};

/// Check a grammar and compile it to a .cgb
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  cgc build english.cg\n  cgc build english.cg -o latest.cgb --deny warnings"
)]
pub struct Args {
    #[command(flatten)]
    checking: Checking,
    /// Where to write [default: FILE with the ending .cgb]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

pub fn run(Args { checking, output }: &Args) -> Outcome {
    let output = output.clone().unwrap_or_else(|| checking.file.with_extension("cgb"));
    if output == Path::new("-") {
        return Err(Failure::call(
            "a compiled grammar cannot go to standard output, where the diagnostics go",
        ));
    }
    let compilation = input::compile(&checking.file)?;
    let analysis = compilation.analysis();
    guard(&output, Holds::Product, analysis.files.iter().map(|file| file.path.as_path()))?;

    let (passes, tally) = checking.report(analysis, &compilation.outcomes())?;
    let compiled = if passes { compilation.to_bytes() } else { None };
    let summary = if let Some(bytes) = compiled {
        output::write(Some(&output), &bytes)?;
        format!("built {} ({}) with {tally}", output.display(), counted(bytes.len(), "byte"))
    } else {
        format!("{}: {tally}; nothing was built", checking.file.display())
    };
    if checking.format == Format::Human {
        say(summary);
    }
    status(passes)
}
