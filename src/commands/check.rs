//! `cgc check`.

use crate::Outcome;
use crate::fix;
use crate::input;
use crate::report::{self, Format, status};
use crate::terminal::{print, say};
use cgc_compiler::internal::expectations::run;
use cgc_compiler::internal::repair::fixing;
use cgc_compiler::internal::{Analysis, Diagnostic, Safety};
use cgc_ide::diagnostics::{Report, Tally};
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Denied {
    Warnings,
}

/// The options that `cgc build` shares.
#[derive(clap::Args)]
pub struct Checking {
    /// The grammar's main source file
    pub file: PathBuf,
    /// Fail on warnings as well as on errors
    #[arg(long, value_name = "WHAT")]
    deny: Option<Denied>,
    /// How to print diagnostics
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

/// Report a grammar's errors, warnings and failing tests
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  cgc check english.cg\n  cgc check english.cg --fix\n  cgc check english.cg --deny warnings --format json"
)]
pub struct Args {
    #[command(flatten)]
    checking: Checking,
    /// Apply the fixes that keep what you meant, then report what is left
    #[arg(long)]
    fix: bool,
    /// With --fix, also apply repairs that change what an entry or a setting says
    #[arg(long, requires = "fix")]
    unsafe_fixes: bool,
}

impl Checking {
    /// Prints every diagnostic, and tells whether the grammar passes.
    pub fn report(&self, analysis: &Analysis, outcomes: &[run::Outcome]) -> Outcome<(bool, Tally)> {
        let report = Report { analysis, diagnostics: run::all_diagnostics(analysis, outcomes) };
        print(report::rendered(&report, self.format))?;
        let tally = report.tally();
        Ok((tally.errors == 0 && (tally.warnings == 0 || self.deny.is_none()), tally))
    }
}

pub fn run(Args { checking, fix, unsafe_fixes }: &Args) -> Outcome {
    let most = if *unsafe_fixes { Safety::Unsafe } else { Safety::Safe };
    let fixed = fix.then(|| fix::apply(&checking.file, most)).transpose()?;
    let (analysis, outcomes) = match &fixed {
        Some(fixed) => (&fixed.analysis, fixed.outcomes.clone()),
        None => input::compile(&checking.file)
            .map(|compiled| (compiled.analysis(), compiled.outcomes()))?,
    };
    let (passes, tally) = checking.report(analysis, &outcomes)?;
    if checking.format == Format::Human {
        say(format!("{}: {tally}", checking.file.display()));
        let is_guess = |found: &Diagnostic| {
            let applies = |most| fixing::would_apply(analysis, found, most);
            applies(Safety::Unsafe) && !applies(Safety::Safe)
        };
        if *fix
            && !*unsafe_fixes
            && run::all_diagnostics(analysis, &outcomes).into_iter().any(is_guess)
        {
            say(
                "some fixes would change what the grammar says; read them, and `--unsafe-fixes` applies them",
            );
        }
    }
    status(passes)
}
