//! `cgc test`.

use crate::Outcome;
use crate::input;
use crate::options::Budget;
use crate::progress::Progress;
use crate::report::{self, Format, status};
use crate::terminal::print;
use cgc_compiler::internal::Analysis;
use cgc_core::internal::text::counted;
use cgc_engine::internal::Cancel;
use cgc_ide::diagnostics::Report;
use cgc_ide::plain::tame;
use cgc_ide::testing::{self, Coverage, TestResult};
use cgc_ide::to_json;
use std::fmt::Write;
use std::path::PathBuf;

/// Run a grammar's accept and reject tests
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  cgc test english.cg\n  cgc test english.cg --coverage")]
pub struct Args {
    /// The grammar's main source file
    file: PathBuf,
    /// Also list the entries that no accepted test uses
    #[arg(long)]
    coverage: bool,
    #[command(flatten)]
    budget: Budget,
    /// How to print results
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(args: &Args) -> Outcome {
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
