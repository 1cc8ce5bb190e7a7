//! `cgc test`.

use crate::Outcome;
use crate::input::{self, Stay};
use crate::options::Budget;
use crate::progress::Progress;
use crate::report::{self, Format, status};
use crate::terminal::print;
use cgc_compiler::internal::Analysis;
use cgc_core::internal::meaning::Term;
use cgc_core::internal::text::counted;
use cgc_engine::internal::Cancel;
use cgc_ide::diagnostics::Report;
use cgc_ide::plain::tame;
use cgc_ide::testing::{self, Coverage, TestResult};
use cgc_ide::to_json;
use cgc_learn::pairs;
use std::fmt::Write;
use std::path::{Path, PathBuf};

/// Run a grammar's accept and reject tests, or score it on sentences with their meanings
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  cgc test english.cg\n  cgc test english.cg --coverage\n  cgc test learnt.cg pairs.tsv"
)]
pub struct Args {
    /// The grammar's main source file
    file: PathBuf,
    /// Lines of a sentence, a tab and the meaning that its best reading should have. The grammar may then be a .cgb
    pairs: Option<PathBuf>,
    /// Also list the entries that no accepted test uses
    #[arg(long, conflicts_with = "pairs")]
    coverage: bool,
    #[command(flatten)]
    budget: Budget,
    /// How to print results
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

/// How one pair came out.
#[derive(serde::Serialize)]
#[serde(tag = "kind", rename = "pair")]
struct PairResult<'a> {
    line: usize,
    sentence: &'a str,
    passed: bool,
    status: &'static str,
    expected: String,
    found: Option<String>,
}

fn score(args: &Args, path: &Path) -> Outcome {
    let grammar = input::open_grammar(&args.file, Stay::Long)?.grammar;
    let (all, is_whole) = input::pairs(path)?;
    let jobs = std::thread::available_parallelism().map_or(1, usize::from);
    let progress = Progress::new();
    let scores = pairs::score(&grammar, &all, args.budget.steps, jobs, &|done| {
        progress.show("testing", done, all.len())
    });
    drop(progress);
    let mut out = String::new();
    for (pair, scored) in all.iter().zip(&scores) {
        let result = PairResult {
            line: pair.line,
            sentence: &pair.sentence,
            passed: scored.is_right,
            status: scored.status.name(),
            expected: pair.meaning.for_people(),
            found: scored.best.as_ref().map(Term::for_people),
        };
        let place = format!("{}:{}: {}", path.display(), result.line, tame(result.sentence));
        let found = tame(result.found.as_deref().unwrap_or(result.status));
        let _ = match args.format {
            Format::Json => writeln!(out, "{}", to_json(&result)),
            _ if result.passed => Ok(()),
            Format::Short => writeln!(out, "{place}: {found}"),
            Format::Human => {
                writeln!(out, "{place}\n  expected {}\n  found    {found}", tame(&result.expected))
            }
        };
    }
    if args.format != Format::Json {
        let _ = writeln!(out, "{}: {}", counted(all.len(), "pair"), pairs::tally(&scores));
    }
    print(out)?;
    status(is_whole && scores.iter().all(|scored| scored.is_right))
}

pub fn run(args: &Args) -> Outcome {
    if let Some(path) = &args.pairs {
        return score(args, path);
    }
    let analysis = input::analyse(&args.file)?;
    report::refuse_errors(analysis)?;
    let all = analysis.tests.len();
    let progress = Progress::new();
    let show_progress = move |done| progress.show("testing", done, all);
    let outcomes = testing::run(analysis, args.budget.steps, &Cancel::default(), show_progress);
    let failures = || outcomes.iter().filter(|outcome| outcome.has_failed());

    let mut out = String::new();
    if args.format == Format::Json {
        for (test, outcome) in analysis.tests.iter().zip(&outcomes) {
            let _ = writeln!(out, "{}", to_json(&TestResult::of(analysis, test, outcome)));
        }
    } else {
        let diagnostics = failures().filter_map(|outcome| outcome.diagnostic.as_ref()).collect();
        out += &report::rendered(&Report { analysis, diagnostics }, args.format);
    }
    if args.coverage {
        write_coverage(analysis, args, &mut out);
    }
    let failed = failures().count();
    if args.format != Format::Json {
        let _ = writeln!(out, "{}: {} passed, {failed} failed", counted(all, "test"), all - failed);
    }
    print(out)?;
    status(failed == 0)
}

fn write_coverage(analysis: &Analysis, args: &Args, out: &mut String) {
    let Coverage { used, unused } =
        testing::coverage(analysis, &analysis.tests, args.budget.steps, &Cancel::default());
    if args.format == Format::Json {
        out.extend(unused.iter().map(|entry| to_json(entry) + "\n"));
        return;
    }
    for entry in &unused {
        let line = format!("{}: no test uses {}", entry.location, entry.written);
        out.extend([&tame(&line), "\n"]);
    }
    let _ = writeln!(out, "the tests use {used} of {}", counted(used + unused.len(), "entry"));
}
