//! `cgc explain`.

use crate::Outcome;
use crate::input::Stay;
use crate::options::Parsing;
use crate::report::{Format, status};
use crate::terminal::print;

use cgc_engine::internal::Cancel;
use cgc_ide::explanation::{COLUMNS, Question};
use cgc_ide::to_json;

/// Show how the filters prune a sentence's assignments, and why it fails
#[derive(clap::Args)]
#[command(after_help = "Example:\n  cgc explain english.cg \"the dog sleeps the cat\"")]
pub struct Args {
    #[command(flatten)]
    parsing: Parsing,
    /// The sentence, in quotes
    sentence: String,
    /// How to print the explanation; `short` is the table and the verdict alone
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Keep tables and drawings to about this many columns
    #[arg(long, value_name = "COLUMNS", default_value_t = COLUMNS)]
    width: usize,
}

pub fn run(Args { parsing, sentence, format, width }: &Args) -> Outcome {
    let opened = parsing.open(Stay::Brief)?;
    let grammar = &opened.grammar;
    let question = Question {
        grammar,
        sentence,
        goals: if parsing.has_goal() { &grammar.settings.starts } else { &[] },
        budget: parsing.budget.steps,
        compares_readings: *format != Format::Short,
        cancel: &Cancel::default(),
    };
    let explanation = question.explain(parsing.parser(&opened).parse(sentence));
    print(match format {
        Format::Human => explanation.text(*width),
        Format::Short => explanation.brief(),
        Format::Json => to_json(&explanation) + "\n",
    })?;
    status(explanation.verdict.is_accepted())
}
