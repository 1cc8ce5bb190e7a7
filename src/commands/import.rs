//! `cgc import`.

use crate::Outcome;
use crate::input;
use crate::output;
use crate::progress::Progress;
use crate::report::status;
use crate::terminal::say;
use cgc_core::internal::text::counted;
use cgc_disk::output::{Holds, guard};
use cgc_import::{ColumnNames, Format, Options, Request, Source, Warning, import_paths};
use rustc_hash::FxHashMap;
use std::path::PathBuf;

/// Warnings that are shown for a file with no entry, which is most likely in another format.
const SHOWN_ON_FAILURE: usize = 5;
/// Warnings that are shown with the very same message.
const SHOWN_ALIKE: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Origin {
    /// A lexicon for nltk.ccg.lexicon.fromstring
    Nltk,
    /// Derivations in CCGbank's AUTO format
    Auto,
    /// Derivations in Prolog, from C&C, Boxer or the Parallel Meaning Bank
    Prolog,
    /// Lines of word|POS|category
    Tagged,
    /// Columns of words and categories, between tabs, commas or semicolons, or in .xlsx or .ods
    #[value(aliases = ["csv", "xlsx", "ods"])]
    Tsv,
    /// OpenCCG's grammar.xml, with the files that it names
    Openccg,
}

impl Origin {
    fn format(self) -> Format {
        match self {
            Origin::Nltk => Format::Readable(Source::Nltk),
            Origin::Auto => Format::Readable(Source::Auto),
            Origin::Prolog => Format::Readable(Source::Prolog),
            Origin::Tagged => Format::Readable(Source::Tagged),
            Origin::Tsv => Format::Readable(Source::Tsv),
            Origin::Openccg => Format::OpenCcg,
        }
    }
}

/// Turn an NLTK lexicon, an OpenCCG grammar, a treebank or a table into a grammar
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cgc import --from nltk lexicon.txt -o lexicon.cg
  cgc import --from openccg grammar.xml -o grammar.cg
  cgc import treebank/ --weights --tests -o treebank.cg
  cgc import words.xlsx --columns word,category -o words.cg")]
pub struct Args {
    /// The format of the files [default: what their content shows]
    #[arg(long, value_enum, value_name = "FORMAT")]
    from: Option<Origin>,
    /// The files or folders to read, or `-` for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The `.cg` to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Add each sentence of a treebank as a test
    #[arg(long)]
    tests: bool,
    /// From a treebank or tagged lines: add weights, and patterns for words that were not seen
    #[arg(long)]
    weights: bool,
    /// A table's columns of words, categories and perhaps meanings, by heading or by number from 1
    #[arg(long, value_name = "WORD,CATEGORY[,MEANING]")]
    columns: Option<ColumnNames>,
    /// Which of an NLTK script's lexicons to import, by its variable or by its number from 1
    #[arg(long, value_name = "NAME")]
    lexicon: Option<String>,
}

pub fn run(args: &Args) -> Outcome {
    let guard_against = |inputs: &[PathBuf]| match &args.output {
        Some(output) => guard(output, Holds::Source, inputs.iter().map(PathBuf::as_path)),
        None => Ok(()),
    };
    guard_against(&args.files)?;
    let request = Request {
        format: args.from.map(Origin::format),
        options: Options { tests: args.tests, weights: args.weights, ..Options::default() },
        lexicon: args.lexicon.clone(),
        columns: args.columns.clone(),
        encoding: input::encoding(),
    };
    let progress = Progress::new();
    let conversion =
        import_paths(&args.files, &request, &|work, done, all| progress.show(work, done, all))?;
    drop(progress);
    guard_against(&conversion.inputs)?;
    for note in &conversion.notes {
        say(format!("note: {note}"));
    }
    warn(&conversion.warnings, if conversion.text.is_ok() { usize::MAX } else { SHOWN_ON_FAILURE });
    output::write_editable(args.output.as_deref(), &conversion.text?)?;
    status(true)
}

fn warn(warnings: &[Warning], most: usize) {
    let mut shown = 0;
    let mut repeats = FxHashMap::<&str, usize>::default();
    for Warning { place, message } in warnings.iter().take(most) {
        let repeats = repeats.entry(message).or_default();
        *repeats += 1;
        if *repeats <= SHOWN_ALIKE {
            say(format!("warning: {place}: {message}"));
            shown += 1;
        }
    }
    if shown < warnings.len() {
        say(format!("and {}", counted(warnings.len() - shown, "more warning")));
    }
}
