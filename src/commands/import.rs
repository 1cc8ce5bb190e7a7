//! `cgc import`.

use crate::Outcome;
use crate::input;
use crate::output;
use crate::progress::Progress;
use crate::report::status;
use crate::terminal::{colours, say};
use cgc_core::internal::text::counted;
use cgc_disk::output::{Holds, guard};
use cgc_ide::plain::tame;
use cgc_import::{
    ColumnNames, Format, Options, Quotation, Refusal, Request, Warning, import_paths,
};
use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, MietteError,
    MietteSpanContents, Severity, SourceCode, SourceSpan, SpanContents,
};
use rustc_hash::FxHashMap;
use std::io::{self, Write};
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
    /// A grammar of Grail or LinearOne
    Grail,
}

impl Origin {
    fn format(self) -> Option<Format> {
        Format::named(clap::ValueEnum::to_possible_value(&self)?.get_name())
    }
}

/// Turn an NLTK lexicon, an OpenCCG or Grail grammar, a treebank or a table into a grammar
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
        format: args.from.and_then(Origin::format),
        options: Options { tests: args.tests, weights: args.weights, ..Options::default() },
        lexicon: args.lexicon.clone(),
        columns: args.columns.clone(),
        encoding: input::encoding(),
    };
    let progress = Progress::new();
    let conversion =
        import_paths(&args.files, &request, &|work, done, all| progress.show(work, done, all));
    drop(progress);
    let conversion = match conversion {
        Err(Refusal { message, line: Some(line), .. }) => {
            quote(Severity::Error, &message, &line);
            return status(false);
        }
        other => other?,
    };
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
    for Warning { place, message, line } in warnings.iter().take(most) {
        let repeats = repeats.entry(message).or_default();
        *repeats += 1;
        if *repeats <= SHOWN_ALIKE {
            match line {
                Some(line) => quote(Severity::Warning, &format!("{place}: {message}"), line),
                None => say(format!("warning: {place}: {message}")),
            }
            shown += 1;
        }
    }
    if shown < warnings.len() {
        say(format!("and {}", counted(warnings.len() - shown, "more warning")));
    }
}

/// One line of a file, as the whole source of a report.
struct Line {
    number: usize,
    text: String,
}

impl SourceCode for Line {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let whole = (0..self.text.len()).into();
        Ok(Box::new(MietteSpanContents::new(self.text.as_bytes(), whole, self.number - 1, 0, 1)))
    }
}

/// Says `message`, with the line that it is about below it.
fn quote(severity: Severity, message: &str, line: &Quotation) {
    let text = tame(&line.text.replace('\t', "  ")).into_owned();
    let diagnostic = MietteDiagnostic::new(tame(message))
        .with_severity(severity)
        .with_label(LabeledSpan::underline(0..text.len()));
    let report =
        miette::Report::new(diagnostic).with_source_code(Line { number: line.number, text });
    let mut theme = if colours(&io::stderr()) {
        GraphicalTheme::unicode()
    } else {
        GraphicalTheme::unicode_nocolor()
    };
    theme.characters.warning = "warning:".into();
    let handler = GraphicalReportHandler::new_themed(theme)
        .with_wrap_lines(false)
        .without_primary_span_start();
    let mut drawn = String::new();
    let _ = handler.render_report(&mut drawn, report.as_ref());
    let drawn = if severity == Severity::Warning { drawn.trim_start() } else { &drawn };
    let _ = io::stderr().write_all(drawn.as_bytes());
}
