//! `cgc test`.

use crate::failure::{Outcome, status};
use crate::input;
use crate::options::{Budget, Format};
use crate::report::{self, Locator};
use crate::terminal::{colours, print, tame};
use cgc_compiler::testing::{self, Runner};
use cgc_compiler::{Analysis, Diagnostic, repair};
use cgc_core::text::{counted, spelled};
use cgc_engine::Cancel;
use serde_json::json;
use std::collections::HashSet;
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
    report::refuse_errors(&analysis)?;
    let (mut runner, locator) =
        (Runner::new(&analysis, args.budget.steps, &cancel), Locator::new(&analysis));
    let mut outcomes: Vec<testing::Outcome> =
        analysis.tests.iter().map(|test| runner.run(test)).collect();
    repair::suggest(&analysis, &mut outcomes, &cancel);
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
        let fields = json!({
            "kind": if test.accept { "accept" } else { "reject" },
            "sentence": test.sentence,
            "passed": !outcome.has_failed(),
            "status": outcome.status.name(),
            "readings": outcome.readings,
            "diagnostic": outcome.diagnostic.as_ref().map(|found| locator.json(found)),
        });
        let _ = writeln!(out, "{}", locator.placed(test.statement, fields));
    }
    if args.coverage {
        coverage(&analysis, &mut runner, &locator, args.format, &mut out);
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
    let mut used = HashSet::new();
    for test in analysis.tests.iter().filter(|test| test.accept) {
        let parse = runner.parse(test);
        let edges = parse.lattice().edges.iter().zip(parse.used_edges()).filter(|(_, used)| *used);
        used.extend(
            edges.map(|(edge, _)| (parse.lattice().word(edge).to_string(), edge.entry.clone())),
        );
    }
    let (mut all, mut unused) = (HashSet::new(), 0);
    for site in analysis.lexicon.sites(|_, _| true) {
        let Some(entry) = site.entry() else { continue };
        let category = analysis.printer(site.file, &analysis.grammar.cats).print(entry.cat);
        for (word, _) in site.words() {
            let key = (word.to_string(), entry.clone());
            if used.contains(&key) || !all.insert(key) {
                continue;
            }
            unused += 1;
            let _ = match format {
                Format::Json => writeln!(
                    out,
                    "{}",
                    locator.placed(
                        site.category(),
                        json!({ "kind": "unused", "word": word, "category": category })
                    )
                ),
                _ => writeln!(
                    out,
                    "{}",
                    tame(&format!(
                        "{}: no test uses {} : {category}",
                        locator.name(site.category()),
                        spelled(&word)
                    ))
                ),
            };
        }
    }
    if format != Format::Json {
        let _ = writeln!(
            out,
            "the tests use {} of {}",
            used.len(),
            counted(used.len() + unused, "entry")
        );
    }
}
