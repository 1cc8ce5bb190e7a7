//! `cgc generate`.

use crate::batch::{self, Worker};
use crate::input::{Opened, Stay};
use crate::options::Parsing;
use crate::report::{Format, status};
use crate::terminal::{print, say};
use crate::{Failure, Outcome};
use cgc_ide::plain::tame;

use cgc_core::internal::category::Cat;

use cgc_engine::internal::{Cancel, Realiser};
use cgc_ide::samples::{Choice, Question};
use cgc_ide::{saying, to_json};

/// List a grammar's shortest sentences, sample some, or give those that have a meaning
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cgc generate english.cg -n 20
  cgc generate english.cg --as np --seed 7
  cgc generate english.cg --using 'saw : n'
  cgc generate english.cg --means 'past(see(John, Mary))'")]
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
    /// Give the sentences that have this meaning, the best and shortest first. With -, do that for each line of standard input
    #[arg(long, value_name = "TERM", conflicts_with_all = ["using", "seed"], allow_hyphen_values = true)]
    means: Option<String>,
    /// The most words in a sentence, up to 100 [default: 12, or 100 with --means]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=100))]
    length: Option<u16>,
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

struct Sayer<'a> {
    args: &'a Args,
    realiser: Realiser<'a>,
}

impl Worker for Sayer<'_> {
    type Summary = ();

    /// Without JSON, a line has its number, a tab and a sentence.
    fn answer(&mut self, number: u64, line: Result<&str, &str>, out: &mut String) {
        let is_json = self.args.format == Format::Json;
        let saying = match line.map_err(String::from).and_then(saying::meaning) {
            Ok(meaning) => saying::say(&mut self.realiser, &meaning, self.args.count as usize),
            Err(cause) => return batch::refuse(number, &cause, is_json, out),
        };
        if is_json {
            return out.extend([&to_json(&saying), "\n"]);
        }
        out.extend(
            saying.sentences.iter().map(|each| format!("{number}\t{}\n", tame(&each.sentence))),
        );
        if let Some(note) = saying.note {
            say(format!("line {number}: {note}"));
        }
    }

    fn finish(self) {}
}

fn say_meanings(args: &Args, opened: &Opened, text: &str) -> Outcome {
    let grammar = &opened.grammar;
    let sayer = || {
        let budget = args.parsing.budget.steps;
        let mut realiser =
            Realiser::new(grammar, &grammar.settings.starts, budget, &Cancel::default());
        realiser.longest = args.length.map_or(Realiser::LONGEST, usize::from);
        Sayer { args, realiser }
    };
    if text == "-" {
        batch::run(std::io::stdin().lock(), std::io::stdout(), 1, sayer)?;
        return status(true);
    }
    let meaning = saying::meaning(text).map_err(Failure::call)?;
    let saying = saying::say(&mut sayer().realiser, &meaning, args.count as usize);
    saying.note.iter().for_each(say);
    let line = |each: &saying::Sentence| match args.format {
        Format::Json => to_json(each) + "\n",
        Format::Human | Format::Short => format!("{}\n", tame(&each.sentence)),
    };
    print(saying.sentences.iter().map(line).collect::<String>())?;
    status(!saying.sentences.is_empty())
}

pub fn run(args: &Args) -> Outcome {
    let mut opened = args.parsing.open(Stay::Long)?;
    let count = args.count as usize;
    if let Some(meaning) = &args.means {
        return say_meanings(args, &opened, meaning);
    }
    let choice = match (&args.using, args.seed) {
        (Some(entry), _) => using(&mut opened, entry)?,
        (None, Some(seed)) => Choice::Random { count, seed },
        (None, None) => Choice::Shortest { count },
    };
    let question = Question {
        grammar: &opened.grammar,
        longest: args.length.unwrap_or(12).into(),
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
