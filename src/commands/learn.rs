//! `cgc learn`.

use crate::options::Jobs;
use crate::progress::Progress;
use crate::report::{self, status};
use crate::terminal::say;
use crate::{Failure, Outcome, input, output};
use cgc_core::internal::Calculus;
use cgc_core::internal::text::counted;
use cgc_disk::output::{Holds, guard};
use cgc_engine::internal::budget::DEFAULT_BUDGET;
use cgc_learn::pairs::{self, Pair};
use cgc_learn::{Options, learn};
use std::path::PathBuf;

/// With fewer pairs to hold out, their score would say nothing.
const FEWEST_HELD: usize = 3;
/// How many lines are named of those that got no derivation.
const NAMED: usize = 10;

/// Learn entries and weights from sentences with their meanings
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cgc learn names.cg pairs.tsv -o learnt.cg
  cgc learn english.cg -o learnt.cg    (from its tests with `means`)")]
pub struct Args {
    /// The grammar to start from. It may have names alone
    grammar: PathBuf,
    /// Lines of a sentence, a tab and a term [default: the grammar's tests that state a meaning]
    pairs: Option<PathBuf>,
    /// Where to write the learnt grammar [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// First learn without this share of the pairs, and report how many of them come out right
    #[arg(long, value_name = "PERCENT", default_value_t = 10, value_parser = clap::value_parser!(u8).range(0..=90))]
    hold_out: u8,
    /// Never pass over a word. This is the default if the grammar has `reject` tests
    #[arg(long)]
    no_skipping: bool,
    /// Chooses the pairs that are held out, and the order of learning
    #[arg(long, default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    jobs: Jobs,
}

pub fn run(args: &Args) -> Outcome {
    let analysis = input::analyse(&args.grammar)?;
    report::refuse_errors(analysis)?;
    if let Some(path) = output::file(args.output.as_deref()) {
        let sources = analysis.files.iter().map(|file| file.path.as_path());
        guard(path, Holds::Source, sources.chain(args.pairs.as_deref()))?;
    }
    let all = match &args.pairs {
        Some(path) => input::pairs(path)?.0,
        None => pairs::of_tests(analysis),
    };
    if all.is_empty() {
        return Err(Failure::input("there is nothing to learn from")
            .help("name a file of pairs, or give the grammar tests with `means`"));
    }
    if !matches!(analysis.grammar.calculus(), Calculus::Ab | Calculus::Ccg) {
        say("note: the learnt grammar is CCG, without the rules of this grammar's calculus");
    }
    let skips = !args.no_skipping && analysis.tests.iter().all(|test| test.accept);
    let learn_from = |pairs: &[Pair]| {
        let bar = Progress::new();
        let progress = |step, done, all| bar.show(step, done, all);
        learn(
            analysis,
            pairs,
            &Options { seed: args.seed, jobs: args.jobs.count(), skips, progress: &progress },
        )
        .map_err(Failure::input)
    };
    let (rest, held) = pairs::split(&all, args.hold_out, args.seed);
    if held.len() >= FEWEST_HELD {
        let scores = pairs::score(
            &learn_from(&rest)?.grammar,
            &held,
            DEFAULT_BUDGET,
            args.jobs.count(),
            &|_| {},
        );
        say(format!("held out {}: {}", counted(held.len(), "pair"), pairs::tally(&scores)));
    }
    let learnt = learn_from(&all)?;
    output::write_editable(args.output.as_deref(), &learnt.source)?;
    if !learnt.underived.is_empty() {
        let lines: Vec<String> =
            learnt.underived.iter().take(NAMED).map(usize::to_string).collect();
        let more = if learnt.underived.len() > NAMED { ", …" } else { "" };
        say(format!(
            "note: no derivation was found for {}, on line {}{more}",
            counted(learnt.underived.len(), "pair"),
            lines.join(", ")
        ));
    }
    say(format!(
        "learnt {} from {}",
        counted(learnt.entries, "entry"),
        counted(all.len() - learnt.underived.len(), "pair")
    ));
    status(learnt.underived.len() < all.len())
}
