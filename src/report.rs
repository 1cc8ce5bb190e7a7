//! Printing diagnostics and failures, and the exit status.

use crate::terminal::colours;
use crate::{Failure, Outcome};
use cgc_compiler::internal::Analysis;
use cgc_disk::Blame;
use cgc_ide::diagnostics::Report;
use cgc_ide::plain::tame;
use cgc_ide::to_json;
use miette::{GraphicalReportHandler, GraphicalTheme, MietteDiagnostic};
use std::io::{self, Write};
use std::process::ExitCode;

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// For reading
    #[default]
    Human,
    /// One line for each result
    Short,
    /// One JSON object on each line
    Json,
}

/// Status 0 if the input was as it should be, and 1 if not.
pub fn status(is_good: bool) -> Outcome {
    Ok(ExitCode::from(u8::from(!is_good)))
}

/// Says what has gone wrong, and gives the status for it.
pub fn failed(Failure { blame, message, help }: Failure) -> ExitCode {
    let status = match blame {
        Blame::Nobody => return ExitCode::SUCCESS,
        Blame::Input => 1,
        Blame::Call => 2,
    };
    let theme = if colours(&io::stderr()) {
        GraphicalTheme::unicode()
    } else {
        GraphicalTheme::unicode_nocolor()
    };
    let diagnostic = MietteDiagnostic { help, ..MietteDiagnostic::new(tame(&message)) };
    let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false);
    let mut text = String::new();
    let _ = handler.render_report(&mut text, &diagnostic);
    let _ = io::stderr().write_all(text.as_bytes());
    ExitCode::from(status)
}

/// `report` for standard output.
pub fn rendered(report: &Report, format: Format) -> String {
    match format {
        Format::Human => report.drawn(colours(&io::stdout())),
        Format::Short => report.lines(),
        Format::Json => report.records().map(|record| to_json(&record) + "\n").collect(),
    }
}

/// For commands whose output is something else: fails if there are errors, showing them on standard error.
pub fn refuse_errors(analysis: &Analysis) -> Outcome<()> {
    let errors = Report::of_errors(analysis);
    if errors.diagnostics.is_empty() {
        return Ok(());
    }
    let _ = io::stderr().write_all(errors.drawn(colours(&io::stderr())).as_bytes());
    Err(Failure::input(format!("`{}` has {}", analysis.files[0].path.display(), errors.tally())))
}
