//! `cgc prove`.

use crate::options::{Budget, notations};
use crate::presenting::{Answerer, Output, Presenting, Reply};
use crate::{Failure, Outcome};
use cgc_core::internal::Calculus;
use cgc_core::internal::notation::Notation;
use cgc_core::internal::typelogical::Ready;
use cgc_engine::internal::{Cancel, Status};
use cgc_ide::parsing::{Parsed, Wanted};
use cgc_ide::sequents::Sequent;
use cgc_ide::to_json;
use serde::Serialize;
use std::fmt::Write;

/// Proofs that are shown for one sequent unless `--max` says otherwise.
const SHOWN: usize = 10;

/// Decide a sequent of the Lambek calculus or of type-logical grammar, or each line of a file
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cgc prove 'np, np\\s => s'
  cgc prove --notation steedman 'NP => S/(S\\NP)'
  cgc prove 'np => s/(np\\s)' --format latex -o raising.tex")]
pub struct Args {
    /// Categories between commas, then => and a category [default: each line of the input]
    #[arg(id = "question", value_name = "SEQUENT")]
    sequent: Option<String>,
    /// How to read and write slashes
    #[arg(long, value_parser = notations(), default_value = "lambek")]
    notation: Notation,
    /// Prove it in `calculus typelogical`, with these forms [default for a sequent with its connectives: associative,gaps,infixes]
    #[arg(long, value_name = "FORMS", value_delimiter = ',', value_parser = ["none", "associative", "gaps", "infixes", "empty"])]
    structure: Vec<String>,
    /// Show at most this many proofs, or in an SVG the N-th [default: 10; for a batch fewer]
    #[arg(long, value_name = "N")]
    max: Option<usize>,
    #[command(flatten)]
    budget: Budget,
    #[command(flatten)]
    presenting: Presenting,
}

#[derive(Serialize)]
struct Row<'a> {
    sequent: &'a str,
    #[serde(flatten)]
    parsed: Parsed,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<u64>,
}

impl Args {
    fn read(&self, text: &str) -> Result<Sequent, String> {
        let forms = Vec::from_iter(
            Ready::ALL
                .into_iter()
                .filter(|form| self.structure.iter().any(|name| name == form.name())),
        );
        Sequent::read(text, self.notation, (!self.structure.is_empty()).then_some(&forms))
    }

    fn wanted(&self) -> Wanted {
        let format = self.presenting.format;
        let derivations = match (format, self.max) {
            (Output::Short, _) => 0,
            (_, Some(most)) => most,
            (Output::Svg, None) => 1,
            _ if self.sequent.is_some() => SHOWN,
            (Output::Human | Output::Json, None) => 0,
            _ => 1,
        };
        Wanted {
            derivations,
            only_last: format == Output::Svg,
            step_meanings: true,
            meanings: if format == Output::Json { derivations } else { 0 },
            pieces: format.is_document(),
            ..Wanted::default()
        }
    }

    fn write_human(&self, Parsed { mut verdict, derivations, .. }: Parsed, out: &mut String) {
        let style = self.presenting.style(Calculus::Lambek);
        for proof in &derivations {
            let _ = writeln!(out, "{}", style.text(std::slice::from_ref(proof)));
        }
        if verdict.status == Status::Rejected && verdict.caveat.is_none() {
            verdict.message.get_or_insert("no count rules it out, but it has no proof".into());
        }
        let _ = writeln!(out, "{verdict}");
    }
}

impl Answerer for &Args {
    fn answer(&mut self, line: &str, reply: Reply) -> Result<bool, String> {
        let is_batch = self.sequent.is_none();
        let text = if is_batch { line.trim() } else { line };
        let mut sequent = self.read(text)?;
        if self.presenting.format == Output::Auto {
            // Whatever reads AUTO expects CCGbank's way with slashes.
            sequent.grammar.settings.notation = Notation::Steedman;
        }
        let wanted = Wanted { cats: self.presenting.format == Output::Auto, ..self.wanted() };
        let parsed = sequent.prove(wanted, self.budget.steps, &Cancel::default());
        let holds = parsed.verdict.is_accepted();
        match self.presenting.format {
            Output::Json => {
                let row = Row { sequent: text, parsed, line: is_batch.then_some(reply.line) };
                reply.out.extend([&to_json(&row), "\n"]);
            }
            Output::Human if !is_batch || wanted.derivations > 0 => {
                self.write_human(parsed, reply.out)
            }
            _ => reply.present(&sequent.grammar, text, parsed, wanted.derivations),
        }
        Ok(holds)
    }
}

pub fn run(args: &Args) -> Outcome {
    let sequent = args.sequent.as_deref();
    args.presenting.check(sequent, "SEQUENT")?;
    if let Some(Err(reason)) = sequent.map(|text| args.read(text)) {
        let failure = Failure::input(format!("cannot read the sequent {reason}"));
        return Err(failure.help("write it as in 'np, np\\s => s', in single quotes"));
    }
    args.presenting.run(sequent, Calculus::Lambek, Vec::new(), || args)
}
