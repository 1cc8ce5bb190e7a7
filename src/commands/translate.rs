//! `cgc translate`.

use crate::batch::{self, Worker};
use crate::input::{Stay, open_grammar};
use crate::options::{Budget, Jobs};
use crate::report::{Format, status};
use crate::terminal::{print, say};
use crate::{Failure, Outcome};
use cgc_engine::internal::{Cancel, Parser, Realiser};
use cgc_ide::plain::tame;
use cgc_ide::saying::{self, Translation};
use cgc_ide::to_json;
use std::fmt::Write;
use std::path::PathBuf;

/// Parse with one grammar, and say each meaning with another that has the same constants
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cgc translate english.cg german.cg \"the dog laughs\"
  cgc translate english.cg german.cg --format short < sentences.txt")]
pub struct Args {
    /// The grammar to parse with, as source (.cg) or compiled (.cgb)
    from: PathBuf,
    /// The grammar to say it with
    to: PathBuf,
    /// The sentence [default: each line of standard input]
    sentence: Option<String>,
    /// How many meanings to give, and how many sentences for each
    #[arg(short = 'n', long, visible_alias = "max", value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    count: u32,
    #[command(flatten)]
    budget: Budget,
    #[command(flatten)]
    jobs: Jobs,
    /// How to print translations; short gives the best one alone
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

struct Translator<'a> {
    args: &'a Args,
    parser: Parser<'a>,
    realiser: Realiser<'a>,
}

impl Translator<'_> {
    /// Tells whether there is a translation.
    fn write(&mut self, sentence: &str, out: &mut String) -> bool {
        let parse = self.parser.parse(sentence);
        let translation =
            Translation::of(sentence, parse, &mut self.realiser, self.args.count as usize);
        let mut sentences = translation.meanings.iter().flat_map(|saying| &saying.sentences);
        let _ = match self.args.format {
            Format::Json => writeln!(out, "{}", to_json(&translation)),
            Format::Short => {
                writeln!(out, "{}", tame(sentences.next().map_or("", |best| &best.sentence)))
            }
            Format::Human => translation.meanings.iter().try_for_each(|saying| {
                writeln!(out, "means {}", tame(&saying.meaning))?;
                saying
                    .sentences
                    .iter()
                    .try_for_each(|each| writeln!(out, "  {}", tame(&each.sentence)))
            }),
        };
        if self.args.format != Format::Json {
            let unsaid = translation.meanings.iter().filter(|saying| saying.sentences.is_empty());
            for note in translation.message.iter().chain(unsaid.flat_map(|saying| &saying.note)) {
                say(format!("{sentence}: {note}"));
            }
        }
        translation.has_sentence()
    }
}

impl Worker for Translator<'_> {
    type Summary = ();

    fn answer(&mut self, number: u64, line: Result<&str, &str>, out: &mut String) {
        match line {
            Ok(sentence) => _ = self.write(sentence, out),
            Err(cause) => batch::refuse(number, cause, self.args.format == Format::Json, out),
        }
    }

    fn finish(self) {}
}

pub fn run(args: &Args) -> Outcome {
    let from = open_grammar(&args.from, Stay::Long)?.grammar;
    let to = open_grammar(&args.to, Stay::Long)?.grammar;
    if let Some(cause) = saying::mismatch(&from, &to) {
        return Err(Failure::input(format!("cannot translate: {cause}")));
    }
    let translator = || Translator {
        args,
        parser: Parser::new(&from).with_budget(args.budget.steps),
        realiser: Realiser::new(&to, &to.settings.starts, args.budget.steps, &Cancel::default()),
    };
    let Some(sentence) = &args.sentence else {
        batch::run(std::io::stdin().lock(), std::io::stdout(), args.jobs.count(), translator)?;
        return status(true);
    };
    let mut out = String::new();
    let is_translated = translator().write(sentence, &mut out);
    print(out)?;
    status(is_translated)
}
