//! `cgc import`.

use crate::failure::{Failure, Outcome, status};
use crate::input;

use crate::output::{self, Holds};
use crate::terminal::say;
use cgc_core::text::counted;
use cgc_formats::files::{ReadError, read_bytes};
use cgc_formats::import::{Options, Source, import, openccg};
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};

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
    /// Lines of word|POS|category
    Tagged,
    /// Columns of words and categories, between tabs, commas or semicolons
    #[value(alias = "csv")]
    Tsv,
    /// OpenCCG's grammar.xml, with the files that it names
    Openccg,
}

/// Turn an NLTK lexicon, an OpenCCG grammar, a treebank or a table into a grammar
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cgc import --from nltk lexicon.txt -o lexicon.cg
  cgc import --from openccg grammar.xml -o grammar.cg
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
    /// From a treebank or tagged lines: add weights, and patterns for words that were not seen
    #[arg(long)]
    weights: bool,
}

pub fn run(args: &Args) -> Outcome {
    if args.tests && !matches!(args.from, Origin::Auto | Origin::Tagged | Origin::Openccg) {
        return Err(Failure::call("only a treebank has sentences to make tests of")
            .help("leave out `--tests`"));
    }
    if args.weights && !matches!(args.from, Origin::Auto | Origin::Tagged) {
        return Err(Failure::call("only a treebank has counts to make weights of")
            .help("leave out `--weights`"));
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
        Origin::Tagged => (Source::Tagged, "a tagged line is a sentence of `word|POS|category`"),
        Origin::Tsv => {
            (Source::Tsv, "a table has a word and a category, such as `S\\NP`, in each row")
        }
        Origin::Openccg => return from_openccg(args),
    };
    let imported = import(
        source,
        &input::read_corpus(&args.file)?.text,
        Options { tests: args.tests, weights: args.weights },
    );
    let file = args.file.display();
    let notes = imported.notes.iter().map(|note| (format!("{file}:{}", note.line), &note.message));
    finish(args, &imported.text, notes.collect(), expected)
}

fn from_openccg(args: &Args) -> Outcome {
    let file = args.file.display();
    if args.file.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("ccg")) {
        return Err(Failure::input(format!("`{file}` is in OpenCCG's source format, not in XML"))
            .help("run OpenCCG's `ccg2xml` on it, and import the `grammar.xml` that this writes"));
    } else if args.file == Path::new("-") {
        return Err(Failure::call("an OpenCCG grammar is several files, so it cannot be piped in")
            .help("name its `grammar.xml`"));
    }
    let main = if args.file.is_dir() { args.file.join("grammar.xml") } else { args.file.clone() };
    if !main.exists() {
        return Err(Failure::call(format!(
            "cannot read `{}`: there is no such file",
            main.display()
        )));
    }
    let mut inputs = Vec::new();
    let converted = openccg::import(&main, &mut |path| {
        inputs.push(path.to_owned());
        path.exists().then(|| read_bytes(path).map_err(ReadError::cause)).transpose()
    });
    let converted = converted.map_err(|fault| Failure::input(fault.to_string()))?;
    if let Some(output) = &args.output {
        output::guard(output, Holds::Source, inputs.iter().map(PathBuf::as_path))?;
    }
    if converted.has_logical_forms && !converted.text.is_empty() {
        say("note: logical forms are not carried over, apart from what in them can block a parse");
    }
    let notes = converted.losses.iter().map(|loss| (loss.place(), &loss.message));
    let expected = "a word of the morphology needs a family with its part of speech";
    finish(args, &converted.text, notes.collect(), expected)
}

/// Shows `notes`, each a place and a message, and writes `text`. `expected` is the help if that is empty.
fn finish(args: &Args, text: &str, notes: Vec<(String, &String)>, expected: &str) -> Outcome {
    let failed = text.is_empty();
    let (mut shown, mut repeats) = (0, FxHashMap::<&str, usize>::default());
    for (place, message) in notes.iter().take(if failed { SHOWN_ON_FAILURE } else { usize::MAX }) {
        let repeats = repeats.entry(message).or_default();
        *repeats += 1;
        if *repeats <= SHOWN_ALIKE {
            say(format!("warning: {place}: {message}"));
            shown += 1;
        }
    }
    if shown < notes.len() {
        say(format!("and {}", counted(notes.len() - shown, "more warning")));
    }
    if failed {
        let file = args.file.display();
        return Err(
            Failure::input(format!("`{file}` holds no entry that can be imported")).help(expected)
        );
    }
    output::write_editable(args.output.as_deref(), text)?;
    status(true)
}
