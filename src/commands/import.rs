//! `cgc import`.

use crate::failure::{Failure, Outcome, status};
use crate::input;

use crate::output::{self, Holds};
use crate::terminal::say;
use cgc_core::text::counted;
use cgc_formats::import::{Options, Source, import};
use rustc_hash::FxHashMap;
use std::path::PathBuf;

/// Notes that are shown for a file with no entry, which is most likely in another format.
const SHOWN_ON_FAILURE: usize = 5;
/// Notes that are shown with the very same message.
const SHOWN_ALIKE: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Origin {
    /// A lexicon for nltk.ccg.lexicon.fromstring
    Nltk,
    /// Derivations in CCGbank's AUTO format
    Auto,
    /// Columns of words and categories, between tabs, commas or semicolons
    #[value(alias = "csv")]
    Tsv,
}

/// Turn an NLTK lexicon, a treebank or a table into a grammar
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cgc import --from nltk lexicon.txt -o lexicon.cg
  cgc import --from auto treebank.auto --tests -o treebank.cg")]
pub struct Args {
    /// The format of the file
    #[arg(long, value_enum, value_name = "FORMAT")]
    from: Origin,
    /// The file to read, or `-` for standard input
    file: PathBuf,
    /// The `.cg` to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Add each sentence of a treebank as a test
    #[arg(long)]
    tests: bool,
}

pub fn run(args: &Args) -> Outcome {
    if args.tests && args.from != Origin::Auto {
        return Err(Failure::call("only a treebank has sentences to make tests of")
            .help("leave out `--tests`"));
    }
    if let Some(output) = &args.output {
        output::guard(output, Holds::Source, [args.file.as_path()])?;
    }
    let (source, expected) = match args.from {
        Origin::Nltk => {
            (Source::Nltk, "NLTK's format has a line `:- S, NP`, then lines such as `John => NP`")
        }
        Origin::Auto => {
            (Source::Auto, "AUTO has one derivation on a line, starting with `(<T` or `(<L`")
        }
        Origin::Tsv => {
            (Source::Tsv, "a table has a word and a category, such as `S\\NP`, in each row")
        }
    };
    let imported =
        import(source, &input::read_corpus(&args.file)?.text, Options { tests: args.tests });
    let (file, failed) = (args.file.display(), imported.text.is_empty());
    let (mut shown, mut repeats) = (0, FxHashMap::<&str, usize>::default());
    for note in imported.notes.iter().take(if failed { SHOWN_ON_FAILURE } else { usize::MAX }) {
        let repeats = repeats.entry(&note.message).or_default();
        *repeats += 1;
        if *repeats <= SHOWN_ALIKE {
            say(format!("warning: {file}:{}: {}", note.line, note.message));
            shown += 1;
        }
    }
    if shown < imported.notes.len() {
        say(format!("and {}", counted(imported.notes.len() - shown, "more warning")));
    }
    if failed {
        return Err(
            Failure::input(format!("`{file}` holds no entry that can be imported")).help(expected)
        );
    }
    output::write_editable(args.output.as_deref(), &imported.text)?;
    status(true)
}
