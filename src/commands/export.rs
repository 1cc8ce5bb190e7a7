//! `cgc export`.

use crate::Outcome;
use crate::input::{self, Stay};
use crate::output;
use crate::report::status;
use crate::terminal::say;
use cgc_disk::output::{Holds, guard};
use cgc_ide::plain::tame;
use cgc_import::export;
use std::path::PathBuf;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    /// A lexicon for nltk.ccg.lexicon.fromstring
    Nltk,
    /// One JSON object with the settings and every entry
    Json,
}

/// Write a grammar in NLTK's format or as JSON
#[derive(clap::Args)]
#[command(after_help = "Example:\n  cgc export english.cg --to nltk -o lexicon.txt")]
pub struct Args {
    /// A `.cg` or a `.cgb`
    grammar: PathBuf,
    /// The format to write
    #[arg(long, value_enum, value_name = "FORMAT", alias = "format")]
    to: Target,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

pub fn run(args: &Args) -> Outcome {
    let opened = input::open_grammar(&args.grammar, Stay::Long)?;
    if let Some(output) = &args.output {
        guard(output, Holds::Product, opened.inputs(&args.grammar))?;
    }
    match args.to {
        Target::Json => {
            let text = format!("{}\n", export::json(&opened.grammar));
            output::write(args.output.as_deref(), text.as_bytes())?;
        }
        Target::Nltk => {
            let exported = export::nltk(&opened.grammar);
            for note in &exported.notes {
                say(format!("warning: {note}"));
            }
            // A control character in a word or a term would steer the terminal.
            let text: String =
                exported.text.lines().map(|line| format!("{}\n", tame(line))).collect();
            output::write_editable(args.output.as_deref(), &text)?;
        }
    }
    status(true)
}
