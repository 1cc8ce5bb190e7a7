//! `cgc parse`.

use crate::input::Stay;
use crate::options::Parsing;
use crate::presenting::{Answerer, Output, Presenting, Reply};
use crate::{Failure, Outcome, tagged};
use cgc_compiler::internal::explain::sole_piece;
use cgc_core::internal::notation::Notation;
use cgc_core::internal::{Calculus, Grammar};
use cgc_engine::internal::{Cancel, Parse, Parser, Status};
use cgc_ide::figures::Style;
use cgc_ide::parsing::{Parsed, State, Wanted, has_terms};
use cgc_ide::plain::tame;
use cgc_ide::to_json;
use cgc_import::tagset::Tagset;
use serde::Serialize;
use std::borrow::Cow;
use std::fmt::Write;

/// Derivations that are shown for one sentence unless `--max` says otherwise.
const SHOWN: usize = 10;
/// Past this many words, ten drawings that are each wider than any screen help no one.
const LONG_SENTENCE: usize = 40;

/// Parse one sentence, or each line of a file
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cgc parse english.cgb \"the dog sleeps\"
  cgc parse english.cgb --input corpus.txt --format json -o parses.jsonl
  cgc parse treebank.cgb --best --tagged --format auto --input scores.jsonl
  cgc parse english.cg \"the dog sleeps\" --meanings --format svg -o dog.svg")]
pub struct Args {
    #[command(flatten)]
    parsing: Parsing,
    /// The sentence, in quotes [default: each line of the input]
    #[arg(id = "question", value_name = "SENTENCE")]
    sentence: Option<String>,
    /// Show at most this many derivations and meanings, or in an SVG the N-th [default: 10; for a batch fewer]
    #[arg(long, value_name = "N")]
    max: Option<usize>,
    /// Find and show only the best derivation, or with --max the N best, and do not count readings
    #[arg(long)]
    best: bool,
    /// Take each word's categories from JSON lines, as a supertagger or `disambiguate` gives them
    #[arg(long)]
    tagged: bool,
    /// Show the meaning of every step
    #[arg(long)]
    meanings: bool,
    /// Show what is expected after each word, by the axiomatic calculus
    #[arg(long)]
    states: bool,
    #[command(flatten)]
    presenting: Presenting,
}

impl Args {
    /// How many to show.
    fn derivations(&self) -> usize {
        let is_long = |text: &str| text.split_whitespace().count() > LONG_SENTENCE;
        self.max.unwrap_or_else(|| match (self.presenting.format, &self.sentence) {
            (Output::Short, _) => 0,
            (Output::Svg, _) => 1,
            _ if self.best => 1,
            (Output::Human, Some(sentence)) if is_long(sentence) => 1,
            (_, Some(_)) => SHOWN,
            (Output::Human, None) => usize::from(self.meanings),
            (_, None) => 1,
        })
    }

    /// The format of each answer. A batch that has nothing to draw is `short`.
    fn format(&self) -> Output {
        let is_bare = self.sentence.is_none() && self.derivations() == 0 && !self.states;
        match self.presenting.format {
            Output::Human if is_bare => Output::Short,
            format => format,
        }
    }

    /// What the format shows of `parse`.
    fn wanted(&self, parse: &mut Parse) -> Wanted {
        let derivations = self.derivations();
        let drawings = Wanted {
            derivations,
            step_meanings: self.meanings,
            for_people: true,
            ..Wanted::default()
        };
        match self.format() {
            Output::Short => Wanted::default(),
            Output::Auto => Wanted { step_meanings: false, cats: true, ..drawings },
            Output::Svg => Wanted { only_last: true, pieces: true, ..drawings },
            Output::Html | Output::Latex => Wanted { pieces: true, ..drawings },
            Output::Json => Wanted {
                meanings: if has_terms(parse) { self.max.unwrap_or(SHOWN) } else { derivations },
                stop: !self.tagged,
                states: self.states,
                for_people: false,
                ..drawings
            },
            Output::Human => {
                let shows_meanings = self.meanings || has_terms(parse);
                // The first readings may share a meaning, and --max also says how many meanings to show.
                let seeks_more = shows_meanings && parse.available() > derivations as u128;
                Wanted {
                    reading_meanings: shows_meanings,
                    meanings: if seeks_more { derivations } else { 0 },
                    pieces: derivations > 0 && parse.status() == Status::Rejected,
                    stop: derivations > 0 && !self.tagged,
                    states: self.states,
                    ..drawings
                }
            }
        }
    }
}

fn write_readings(parsed: &Parsed, style: Style, out: &mut String) {
    for (number, derivation) in parsed.derivations.iter().enumerate() {
        *out += &style.text(std::slice::from_ref(derivation));
        if let Some(score) = derivation.score {
            let _ = writeln!(out, "score {score}");
        }
        match parsed.reading_meanings.get(number) {
            Some(Some(term)) => out.extend(["means ", &tame(term), "\n"]),
            Some(None) => *out += "its meaning does not reduce within the limit\n",
            None => {}
        }
        out.push('\n');
    }
    for term in &parsed.meanings {
        if !parsed.reading_meanings.iter().flatten().any(|shown| shown == term) {
            let _ = writeln!(out, "another reading means {}", tame(term));
        }
    }
}

fn write_human(mut parsed: Parsed, wanted: Wanted, style: Style, out: &mut String) {
    write_readings(&parsed, style, out);
    for State { word, expected, optional } in parsed.states.iter().flatten() {
        let mut next = expected.clone();
        next.extend(optional.iter().map(|category| format!("({category})?")));
        let _ = writeln!(out, "after {}: {}", tame(word), next.join(" | "));
    }
    if wanted.pieces && parsed.verdict.message.is_none() {
        parsed.verdict.message = Some(if parsed.pieces.is_empty() {
            "the sentence is empty".into()
        } else {
            let _ = writeln!(out, "{}", style.text(&parsed.pieces));
            let said = sole_piece(&parsed.pieces).unwrap_or("these are its largest pieces".into());
            format!("{said}; `cgc explain` says more")
        });
    }
    let _ = write!(out, "{}", parsed.verdict);
    let shown = parsed.derivations.len();
    if shown > 0 && parsed.available > shown as u128 {
        let _ = write!(out, " ({shown} shown; --max shows more)");
    }
    out.push('\n');
}

#[derive(Serialize)]
struct Row<'a> {
    sentence: &'a str,
    #[serde(flatten)]
    parsed: Parsed,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<u64>,
}

struct SentenceAnswerer<'a> {
    args: &'a Args,
    grammar: &'a Grammar,
    parser: Parser<'a>,
    /// For `--tagged`.
    tagset: Option<Tagset>,
    /// Never raised.
    cancel: Cancel,
}

impl Answerer for SentenceAnswerer<'_> {
    fn answer(&mut self, line: &str, reply: Reply) -> Result<bool, String> {
        let SentenceAnswerer { args, grammar, parser, tagset, cancel } = self;
        let (sentence, mut parse) = match tagset {
            Some(tagset) => {
                let (words, parse) = tagged::parse(tagset, parser, line)?;
                (Cow::from(words), parse)
            }
            None => (line.trim().into(), parser.parse(line.trim())),
        };
        let wanted = args.wanted(&mut parse);
        let parsed = Parsed::of(grammar, parse, wanted, cancel);
        let is_accepted = parsed.verdict.is_accepted();
        let is_batch = args.sentence.is_none();
        let style = args.presenting.style(grammar.calculus());
        match args.format() {
            Output::Json => {
                let row = Row { sentence: &sentence, parsed, line: is_batch.then_some(reply.line) };
                reply.out.extend([&to_json(&row), "\n"]);
            }
            Output::Human if is_batch => {
                reply.out.extend(["# ", &tame(&sentence), "\n"]);
                write_human(parsed, wanted, style, reply.out);
                reply.out.push('\n');
            }
            Output::Human => write_human(parsed, wanted, style, reply.out),
            _ => reply.present(grammar, &sentence, parsed, wanted.derivations),
        }
        Ok(is_accepted)
    }
}

pub fn run(args: &Args) -> Outcome {
    let Args { parsing, presenting, .. } = args;
    let sentence = args.sentence.as_deref();
    presenting.check(sentence, "SENTENCE")?;
    let mut opened = parsing.open(if sentence.is_some() { Stay::Brief } else { Stay::Long })?;
    let calculus = opened.grammar.calculus();
    if presenting.format == Output::Auto {
        if calculus == Calculus::Axiomatic {
            let message =
                "AUTO holds trees of categories, and an axiomatic derivation is a chain of states";
            return Err(Failure::call(message).help("use `--format json`, or another `--calculus`"));
        }
        // Whatever reads AUTO expects CCGbank's way with slashes.
        opened.grammar.settings.notation = Notation::Steedman;
    }
    if args.states && args.tagged {
        return Err(Failure::call("`--states` reads the lexicon, so it cannot go with `--tagged`"));
    }
    if args.states && calculus != Calculus::Axiomatic {
        let failure = Failure::call("only the axiomatic calculus has states");
        return Err(failure.help("add `--calculus axiomatic`"));
    }
    presenting.run(sentence, calculus, opened.inputs(&parsing.grammar).collect(), || {
        let parser = parsing.parser(&opened);
        SentenceAnswerer {
            args,
            grammar: &opened.grammar,
            parser: if args.best { parser.with_best(args.derivations()) } else { parser },
            tagset: args.tagged.then(|| Tagset::new(&opened.grammar)),
            cancel: Cancel::default(),
        }
    })
}
