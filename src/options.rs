//! Options that several subcommands share.

use crate::Outcome;
use crate::input::{self, Opened, Stay, open_grammar};
use cgc_core::internal::Calculus;
use cgc_core::internal::notation::Notation;
use cgc_engine::internal::Parser;
use cgc_engine::internal::budget::DEFAULT_BUDGET;
use cgc_text::encoding::Stated;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::path::PathBuf;

// The arguments of a command that reads text. A doc comment would replace that command's help.
#[derive(clap::Args)]
pub struct Reading<A: clap::Args> {
    #[command(flatten)]
    own: A,
    /// Read text that is not UTF-8 in this encoding, such as latin2 or shift_jis [default: a guess]
    #[arg(long, value_name = "LABEL")]
    encoding: Option<Stated>,
}

impl<A: clap::Args> Reading<A> {
    pub fn run(&self, command: fn(&A) -> Outcome) -> Outcome {
        input::with_encoding(self.encoding, || command(&self.own))
    }
}

pub fn notations() -> impl TypedValueParser<Value = Notation> {
    PossibleValuesParser::new(Notation::ALL.map(Notation::name))
        .map(|name| Notation::from_name(&name).unwrap_or_default())
}

fn calculi() -> impl TypedValueParser<Value = Calculus> {
    PossibleValuesParser::new(cgc_core::internal::CALCULI.map(Calculus::name))
        .map(|name| Calculus::from_name(&name).unwrap_or_default())
}

#[derive(Clone, Copy, clap::Args)]
pub struct Budget {
    /// Give up on a search after this many steps
    #[arg(long = "budget", value_name = "STEPS", default_value_t = DEFAULT_BUDGET)]
    pub steps: u64,
}

/// A grammar, and how to parse with it.
#[derive(clap::Args)]
pub struct Parsing {
    /// A grammar, as source (.cg) or compiled (.cgb)
    pub grammar: PathBuf,
    /// Use this calculus instead of the grammar's own
    #[arg(long, value_parser = calculi())]
    calculus: Option<Calculus>,
    /// Take this category in place of a sentence's
    #[arg(long = "as", visible_alias = "category", value_name = "CATEGORY")]
    goal: Option<String>,
    #[command(flatten)]
    pub budget: Budget,
}

impl Parsing {
    /// The grammar with these choices in place of its own.
    pub fn open(&self, stay: Stay) -> Outcome<Opened> {
        let mut opened = open_grammar(&self.grammar, stay)?;
        if let Some(text) = &self.goal {
            opened.grammar.settings.starts = vec![opened.category(text)?];
        }
        opened.grammar.settings.calculus = self.calculus.unwrap_or(opened.grammar.calculus());
        Ok(opened)
    }

    pub fn has_goal(&self) -> bool {
        self.goal.is_some()
    }

    pub fn parser<'g>(&self, opened: &'g Opened) -> Parser<'g> {
        Parser::new(&opened.grammar).with_budget(self.budget.steps)
    }
}

#[derive(Clone, Copy, clap::Args)]
pub struct Jobs {
    /// Threads to work on, up to 1024 [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
}

impl Jobs {
    pub fn count(self) -> usize {
        self.jobs.map_or_else(
            || std::thread::available_parallelism().map_or(1, usize::from),
            usize::from,
        )
    }
}
