//! `cgc test`.

use crate::failure::{Outcome, status};
use crate::input;
use crate::options::{Budget, Format};
use crate::progress::Progress;
use crate::report::{self, Locator};
use crate::terminal::{colours, print, tame};
use cgc_compiler::internal::expectations::coverage::{self, Coverage};
use cgc_compiler::internal::expectations::run::{self, Runner};
use cgc_compiler::internal::{Analysis, Diagnostic, repair};
use cgc_core::internal::text::{counted, spelled};
use cgc_engine::internal::Cancel;
use serde_json::json;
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
    let (analysis, cancel) = (input::analyse(&args.file)?, Cancel::default());
    report::refuse_errors(analysis)?;
    let (mut runner, locator) =
        (Runner::new(analysis, args.budget.steps, &cancel), Locator::new(analysis));
    let (progress, mut outcomes) = (Progress::new(), Vec::<run::Outcome>::new());
    for test in &analysis.tests {
        progress.show("testing", outcomes.len(), analysis.tests.len());
        outcomes.push(runner.run(test));
    }
    drop(progress);
    repair::suggest(analysis, &mut outcomes, &cancel);
    let failures: Vec<&Diagnostic> = outcomes
        .iter()
        .filter(|outcome| outcome.has_failed())
        .filter_map(|o| o.diagnostic.as_ref())
        .collect();
    let mut out = String::new();
    if args.format != Format::Json {
        out = String::from_utf8_lossy(&locator.render(
            &failures,
            args.format,
            colours(&std::io::stdout()),
        ))
        .into();
    }
    for (test, outcome) in
        analysis.tests.iter().zip(&outcomes).filter(|_| args.format == Format::Json)
    {
        let mut fields = json!({
            "kind": if test.accept { "accept" } else { "reject" },
            "sentence": test.sentence,
            "passed": !outcome.has_failed(),
            "status": outcome.status.name(),
            "readings": outcome.count.digits(),
            "diagnostic": outcome.diagnostic.as_ref().map(|found| locator.json(found)),
        });
        if outcome.count.is_bound() {
            fields["upper_bound"] = true.into();
        }
        let _ = writeln!(out, "{}", locator.placed(test.statement, fields));
    }
    if args.coverage {
        coverage(analysis, &mut runner, &locator, args.format, &mut out);
    }
    let failed = outcomes.iter().filter(|outcome| outcome.has_failed()).count();
    if args.format != Format::Json {
        let _ = writeln!(
            out,
            "{}: {} passed, {failed} failed",
            counted(outcomes.len(), "test"),
            outcomes.len() - failed
        );
    }
    print(out)?;
    status(failed == 0)
}

fn coverage(
    analysis: &Analysis,
    runner: &mut Runner,
    locator: &Locator,
    format: Format,
    out: &mut String,
) {
    let Coverage { used, unused } = coverage::of(analysis, runner);
    for each in &unused {
        let (place, word) = (each.origin.site.category(), each.word);
        let category = analysis.printer(place.file, &analysis.grammar.cats).print(each.entry.cat);
        let _ = if format == Format::Json {
            writeln!(
                out,
                "{}",
                locator
                    .placed(place, json!({ "kind": "unused", "word": word, "category": category }))
            )
        } else {
            let word = if each.origin.is_pattern() { word.into() } else { spelled(word) };
            writeln!(
                out,
                "{}",
                tame(&format!("{}: no test uses {word} : {category}", locator.name(place)))
            )
        };
    }
    if format != Format::Json {
        let _ =
            writeln!(out, "the tests use {} of {}", used, counted(used + unused.len(), "entry"));
    }
}
