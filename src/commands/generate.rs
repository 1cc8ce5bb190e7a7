//! `cgc generate`.

use crate::input::{Opened, Stay};
use crate::options::Parsing;
use crate::report::{Format, status};
use crate::terminal::{print, say};
use crate::{Failure, Outcome};
use cgc_ide::plain::tame;

use cgc_core::internal::category::Cat;

use cgc_engine::internal::Cancel;
use cgc_ide::samples::{Choice, Question};
use cgc_ide::to_json;

/// List a grammar's shortest sentences, sample some, or show one that uses an entry
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cgc generate english.cg -n 20
  cgc generate english.cg --as np --seed 7
  cgc generate english.cg --using 'saw : n'")]
pub struct Args {
    #[command(flatten)]
    parsing: Parsing,
    /// How many sentences to give, up to 100000
    #[arg(short = 'n', long, visible_alias = "max", value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    count: u32,
    /// Give random sentences, always the same for one seed
    #[arg(long, conflicts_with = "using")]
    seed: Option<u64>,
    /// Give a short sentence for each entry of a word, or for one written 'word : category'
    #[arg(long, value_name = "ENTRY")]
    using: Option<String>,
    /// The most words in a sentence, up to 100
    #[arg(long, value_name = "N", default_value_t = 12, value_parser = clap::value_parser!(u16).range(1..=100))]
    length: u16,
    /// How to print sentences
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

/// The entries that `--using` names.
fn using(opened: &mut Opened, text: &str) -> Outcome<Choice> {
    let split = text.rsplit_once(':').filter(|_| opened.grammar.any_entries(text).is_empty());
    let word = cgc_syntax::ast::unquoted(split.map_or(text, |(word, _)| word).trim());
    let mut choice = Choice::using(&opened.grammar, &word).map_err(Failure::input)?;
    if let Some((_, category)) = split
        && let Choice::Using { word, cats } = &mut choice
    {
        let category = category.trim();
        let wanted =
            if category == "coordinator" { Cat::COORDINATOR } else { opened.category(category)? };
        if !cats.contains(&wanted) {
            let known = opened.grammar.categories(word).join(" | ");
            let failure = Failure::input(format!("`{word}` has no entry `{category}`"));
            return Err(failure.help(format!("its entries are {known}")));
        }
        *cats = vec![wanted];
    }
    Ok(choice)
}

pub fn run(args: &Args) -> Outcome {
    let mut opened = args.parsing.open(Stay::Long)?;
    let count = args.count as usize;
    let choice = match (&args.using, args.seed) {
        (Some(entry), _) => using(&mut opened, entry)?,
        (None, Some(seed)) => Choice::Random { count, seed },
        (None, None) => Choice::Shortest { count },
    };
    let question = Question {
        grammar: &opened.grammar,
        longest: args.length.into(),
        budget: args.parsing.budget.steps,
        cancel: &Cancel::default(),
    };
    let samples = question.generate(&choice);
    samples.notes.iter().for_each(say);
    let mut out = String::new();
    for sample in &samples.sentences {
        match args.format {
            Format::Json => out += &to_json(sample),
            Format::Human | Format::Short => out += &tame(&sample.sentence),
        }
        out.push('\n');
    }
    print(out)?;
    status(!samples.sentences.is_empty())
}
