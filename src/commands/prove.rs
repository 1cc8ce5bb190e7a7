//! `cgc prove`.

use crate::batch::{self, Worker};
use crate::failure::{Failure, Outcome, status};
use crate::options::{Budget, Format, Jobs, notations};
use crate::terminal::{print, tame};
use crate::verdict::{drawn, verdict};
use cgc_compiler::internal::analysis::sequent;
use cgc_compiler::internal::report::wording::surplus;
use cgc_core::internal::counts::Counts;
use cgc_core::internal::notation::Notation;
use cgc_core::internal::{Calculus, Grammar};
use cgc_engine::internal::lattice::Lattice;
use cgc_engine::internal::{Parser, Status};
use serde_json::{Value, json};
use std::fmt::Write;

/// Decide a sequent of the Lambek calculus, or each line of standard input
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  cgc prove 'np, np\\s => s'\n  cgc prove --notation steedman 'NP => S/(S\\NP)'"
)]
pub struct Args {
    /// Categories between commas, then => and a category [default: each line of standard input]
    sequent: Option<String>,
    /// How to read and write slashes
    #[arg(long, value_parser = notations(), default_value = "lambek")]
    notation: Notation,
    /// Show at most this many proofs [default: 10; for standard input 0]
    #[arg(long, value_name = "N")]
    max: Option<usize>,
    #[command(flatten)]
    budget: Budget,
    /// How to print results
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    jobs: Jobs,
}

/// How the counts of the two sides differ, if that is known and they do.
fn imbalance(grammar: &Grammar, lattice: &Lattice) -> Option<String> {
    let given = lattice.edges.iter().map(|edge| (edge.entry.cat, 1));
    let mut total = Counts::default();
    for (cat, sign) in given.chain([(grammar.settings.starts[0], -1)]) {
        if grammar.cats.is_coordinator(cat) || !Counts::of(&grammar.cats, cat).variables.is_empty()
        {
            return None;
        }
        total.add(&grammar.cats, cat, sign);
    }
    (!total.atoms.is_empty())
        .then(|| format!("the counts rule it out: {}", surplus(&grammar.signature, &total.atoms)))
}

impl Args {
    /// Appends the answer and tells whether the sequent holds, or says why it cannot be read.
    fn decide(&self, text: &str, number: Option<u64>, out: &mut String) -> Result<bool, String> {
        let (grammar, lattice) =
            sequent::read(text, self.notation).map_err(|(span, message)| {
                format!("at column {}: {message}", text[..span.start as usize].chars().count() + 1)
            })?;
        let (mut parser, reason) =
            (Parser::new(&grammar).with_budget(self.budget.steps), imbalance(&grammar, &lattice));

        let mut parse = parser.parse_lattice(lattice, &grammar.settings.starts);
        let caveat = cgc_compiler::internal::explain::caveat(parse.answer());
        let most = self.max.unwrap_or(if number.is_some() { 0 } else { 10 });
        let (proofs, readings, name) =
            (parse.derivations(most, true), parse.count().digits(), parse.status().name());
        let _ = match self.format {
            Format::Json => {
                let proofs: Vec<Value> = proofs.iter().map(cgc_render::json).collect();
                let mut object = json!({ "sequent": text, "status": name, "readings": readings, "derivations": proofs, "meanings": parse.meanings(most) });
                reason.into_iter().for_each(|reason| object["message"] = reason.into());
                number.into_iter().for_each(|number| object["line"] = number.into());
                writeln!(out, "{object}")
            }
            Format::Human if number.is_none() || most > 0 => {
                proofs.iter().for_each(|proof| {
                    _ = writeln!(out, "{}", drawn(Calculus::Lambek, std::slice::from_ref(proof)))
                });
                let reason = reason.or((parse.status() == Status::Rejected).then(|| {
                    caveat.unwrap_or("no count rules it out, but it has no proof").into()
                }));
                writeln!(
                    out,
                    "{}{}",
                    verdict(&mut parse),
                    reason.map_or(String::new(), |reason| format!(": {reason}"))
                )
            }
            _ => writeln!(out, "{name}\t{}\t{}", readings.as_deref().unwrap_or("-"), tame(text)),
        };
        Ok(parse.status() == Status::Accepted)
    }
}

impl Worker for &Args {
    type Summary = ();

    fn answer(&mut self, number: u64, line: Result<&str, &str>, out: &mut String) {
        if let Err(reason) =
            line.map_err(String::from).and_then(|text| self.decide(text.trim(), Some(number), out))
        {
            batch::refuse(number, &reason, self.format == Format::Json, out);
        }
    }

    fn finish(self) {}
}

pub fn run(args: &Args) -> Outcome {
    let Some(text) = &args.sequent else {
        batch::run(std::io::stdin().lock(), args.jobs.count(), || args)?;
        return status(true);
    };
    let mut out = String::new();
    let refused = |reason| {
        Failure::input(format!("cannot read the sequent {reason}"))
            .help("write it as in 'np, np\\s => s', in single quotes")
    };
    let holds = args.decide(text, None, &mut out).map_err(refused)?;
    print(out)?;
    status(holds)
}
