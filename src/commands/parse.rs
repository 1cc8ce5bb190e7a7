//! `cgc parse`.

use crate::batch::{self, Worker};
use crate::failure::{Failure, Outcome, status};
use crate::input::{Opened, Stay};
use crate::options::{Jobs, Parsing};
use crate::tagged;
use crate::terminal::{print, say, tame};
use crate::verdict::{PRUNED, drawn, verdict};
use cgc_compiler::internal::explain::{gave_up, sole_piece, stuck};
use cgc_core::internal::notation::Notation;
use cgc_core::internal::text::counted;
use cgc_core::internal::{Calculus, Grammar};
use cgc_engine::internal::lattice::Lattice;
use cgc_engine::internal::{Cancel, Derivation, Incremental, Parse, Parser, Status};
use cgc_import::tagset::Tagset;
use cgc_render::{Page, Picture};
use serde_json::{Value, json};
use std::borrow::Cow;
use std::fmt::Write;

/// Derivations that are shown for one sentence unless `--max` says otherwise.
const SHOWN: usize = 10;

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Output {
    /// Derivations as aligned text; for standard input, as `short` unless --max is given
    #[default]
    #[value(alias = "text")]
    Human,
    /// Status, readings and sentence, between tabs
    Short,
    /// One JSON object for each sentence
    Json,
    /// CCGbank's AUTO format
    Auto,
    /// A picture of one derivation
    Svg,
    /// A self-contained page
    Html,
    /// A document that compiles with pdflatex
    #[value(alias = "tex")]
    Latex,
}

/// Parse one sentence, or each line of standard input
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cgc parse english.cgb \"the dog sleeps\"
  cgc parse english.cgb --format json < corpus.txt
  cgc parse treebank.cgb --best --tagged --format auto < scores.jsonl
  cgc parse english.cg \"the dog sleeps\" --meanings --format svg > dog.svg")]
pub struct Args {
    #[command(flatten)]
    parsing: Parsing,
    /// The sentence, in quotes [default: each line of standard input]
    sentence: Option<String>,
    /// Show at most this many derivations and meanings, or in an SVG the N-th [default: 10; for standard input fewer]
    #[arg(long, value_name = "N")]
    max: Option<usize>,
    /// Find only the best derivation, or with --max the N best, and do not count readings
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
    /// What to print
    #[arg(long, value_enum, default_value_t)]
    format: Output,
    #[command(flatten)]
    jobs: Jobs,
}

/// Each word that can be read, with what must and what may come after it.
fn states(grammar: &Grammar, lattice: &Lattice) -> Vec<(String, Vec<String>, Vec<String>)> {
    let mut sentence = Incremental::new(grammar);
    let after = |token: std::ops::Range<u32>| {
        let word = lattice.text(token.start, token.end);
        sentence.push(word).ok().map(|()| (word.into(), sentence.expected(), sentence.optional()))
    };
    lattice.tokens().into_iter().map_while(after).collect()
}

/// A sentence with its derivations, or with its pieces.
struct Drawn {
    line: u64,
    sentence: String,
    accepted: bool,
    pictures: Vec<Vec<Derivation>>,
}

struct Answers<'a> {
    args: &'a Args,
    grammar: &'a Grammar,
    parser: Parser<'a>,
    /// For `--tagged`.
    tagset: Option<Tagset>,
    /// For the formats that make one document.
    pictures: Vec<Drawn>,
    accepted: bool,
}

impl<'a> Answers<'a> {
    fn new(args: &'a Args, opened: &'a Opened) -> Answers<'a> {
        let parser = args.parsing.parser(opened);
        Answers {
            args,
            grammar: &opened.grammar,
            parser: if args.best { parser.with_best(args.derivations()) } else { parser },
            tagset: args.tagged.then(|| Tagset::new(&opened.grammar)),
            pictures: Vec::new(),
            accepted: false,
        }
    }
}

impl Args {
    fn derivations(&self) -> usize {
        self.max.unwrap_or(match self.format {
            Output::Short => 0,
            Output::Svg => 1,
            _ if self.best => 1,
            // Ten drawings that are each wider than any screen help no one.
            Output::Human
                if self
                    .sentence
                    .as_ref()
                    .is_some_and(|text| text.split_whitespace().count() > 40) =>
            {
                1
            }
            _ if self.sentence.is_some() => SHOWN,
            Output::Human => usize::from(self.meanings),
            _ => 1,
        })
    }

    fn json(&self, grammar: &Grammar, sentence: &str, parse: &mut Parse) -> Value {
        let written = parse.lattice().edges.iter().any(|edge| edge.entry.meaning.is_some());
        let derivations: Vec<Value> = parse
            .derivations(self.derivations(), self.meanings)
            .iter()
            .map(cgc_render::json)
            .collect();
        let meanings =
            parse.meanings(if written { self.max.unwrap_or(SHOWN) } else { self.derivations() });
        let mut object = json!({ "sentence": sentence, "status": parse.status().name(), "readings": parse.count().digits() });
        if !parse.is_exact() {
            object["pruned"] = true.into();
        }
        if parse.count().is_bound() {
            object["upper_bound"] = true.into();
        }
        (object["derivations"], object["meanings"]) = (derivations.into(), meanings.into());
        let lattice = parse.lattice();
        match parse.status() {
            Status::UnknownWord => object["unknown"] = json!(parse.unknown_words()),
            Status::GaveUp => object["message"] = gave_up(parse).into(),
            Status::Rejected if !self.tagged => {
                let found = stuck(grammar, lattice, &grammar.settings.starts, &Cancel::default());
                found.into_iter().for_each(|(_, reason)| object["message"] = reason.into());
            }
            _ => {}
        }
        if self.states {
            let each = states(grammar, lattice).into_iter();
            object["states"] = each
                .map(|(word, must, may)| json!({ "word": word, "expected": must, "optional": may }))
                .collect();
        }
        object
    }

    fn human(&self, grammar: &Grammar, mut parse: Parse, out: &mut String) {
        let (calculus, derivations) =
            (grammar.calculus(), parse.derivations(self.derivations(), self.meanings));
        let has_terms =
            self.meanings || parse.lattice().edges.iter().any(|edge| edge.entry.meaning.is_some());
        let mut shown = Vec::new();
        for (reading, derivation) in (0..).zip(&derivations) {
            out.push_str(&drawn(calculus, std::slice::from_ref(derivation)));
            derivation
                .score
                .into_iter()
                .for_each(|score| out.push_str(&format!("score {score}\n")));
            if has_terms {
                let meaning = parse.meaning(reading).map(|term| term.to_string());
                let _ = match &meaning {
                    Some(term) => writeln!(out, "means {}", tame(term)),
                    None => writeln!(out, "its meaning does not reduce within the limit"),
                };
                shown.extend(meaning);
            }
            out.push('\n');
        }
        if has_terms && parse.available() > derivations.len() as u128 {
            // The first readings may share a meaning, and --max also says how many meanings to show.
            for term in
                parse.meanings(self.derivations()).iter().filter(|term| !shown.contains(term))
            {
                let _ = writeln!(out, "another reading means {}", tame(term));
            }
        }
        for (word, must, may) in
            if self.states { states(grammar, parse.lattice()) } else { Vec::new() }
        {
            let may = may.iter().map(|cat| format!("({cat})?"));
            let _ = writeln!(
                out,
                "after {}: {}",
                tame(&word),
                must.into_iter().chain(may).collect::<Vec<_>>().join(" | ")
            );
        }
        let mut last = verdict(&mut parse);
        if !derivations.is_empty() && parse.available() > derivations.len() as u128 {
            let _ = write!(last, " ({} shown; --max shows more)", derivations.len());
        }
        if parse.status() == Status::Rejected && self.derivations() > 0 {
            let found = (!self.tagged)
                .then(|| {
                    stuck(grammar, parse.lattice(), &grammar.settings.starts, &Cancel::default())
                })
                .flatten();
            let pieces = parse.pieces();
            let _ = match found {
                Some((_, reason)) => write!(last, ": {}", tame(&reason)),
                None if pieces.is_empty() => write!(last, ": the sentence is empty"),
                None => {
                    let said = sole_piece(&pieces).unwrap_or("these are its largest pieces".into());
                    writeln!(out, "{}", drawn(calculus, &pieces)).and(write!(
                        last,
                        ": {}; `cgc explain` says more",
                        tame(&said)
                    ))
                }
            };
        }
        let _ = writeln!(out, "{last}");
    }
}

impl Worker for Answers<'_> {
    type Summary = Vec<Drawn>;

    fn answer(&mut self, number: u64, line: Result<&str, &str>, out: &mut String) {
        let (args, grammar, alone) = (self.args, self.grammar, self.args.sentence.is_some());
        let read = line.map_err(String::from).and_then(|line| match &mut self.tagset {
            Some(tagset) => tagged::parse(tagset, &mut self.parser, line)
                .map(|(words, parse)| (Cow::from(words), parse)),
            None => Ok((line.trim().into(), self.parser.parse(line.trim()))),
        });
        let (sentence, mut parse) = match read {
            Ok(read) => read,
            Err(reason) if matches!(args.format, Output::Human | Output::Short | Output::Json) => {
                return batch::refuse(number, &reason, args.format == Output::Json, out);
            }
            Err(reason) => return say(format!("line {number}: {}", tame(&reason))),
        };
        let sentence = &*sentence;
        let output_tells = args.format == Output::Json || (args.format == Output::Human && alone);
        if !parse.is_exact() && !output_tells {
            say(format!("line {number}: {PRUNED}"));
        }
        self.accepted = parse.status() == Status::Accepted;
        match args.format {
            Output::Json => {
                let mut object = args.json(grammar, sentence, &mut parse);
                if !alone {
                    object["line"] = number.into();
                }
                let _ = writeln!(out, "{object}");
            }
            Output::Human if alone => args.human(grammar, parse, out),
            Output::Human if args.derivations() > 0 || args.states => {
                let _ = writeln!(out, "# {}", tame(sentence));
                args.human(grammar, parse, out);
                out.push('\n');
            }
            Output::Human | Output::Short => {
                let readings = parse.count().digits();
                out.extend([
                    parse.status().name(),
                    if parse.count().is_bound() { "\t<=" } else { "\t" },
                    readings.as_deref().unwrap_or("-"),
                    "\t",
                    &tame(sentence),
                    "\n",
                ]);
            }
            Output::Auto => {
                let derivations = parse.derivations(args.derivations(), false);
                for (rank, derivation) in (1..).zip(&derivations) {
                    let _ = writeln!(
                        out,
                        "ID={number}.{rank} PARSER=cgc NUMPARSE={}\n{}",
                        derivations.len(),
                        cgc_import::export::auto(derivation, grammar).trim_end()
                    );
                }
                if !self.accepted {
                    say(format!("line {number}: {}", verdict(&mut parse)));
                }
            }
            Output::Svg | Output::Html | Output::Latex => {
                let (wanted, readings) = (args.derivations() as u128, parse.available());
                let shown = wanted.min(readings);
                let first = if args.format == Output::Svg { shown.saturating_sub(1) } else { 0 };
                if args.format == Output::Svg && self.accepted && shown < wanted {
                    say(format!(
                        "note: the sentence has {}, so this is the last",
                        counted(readings, "reading")
                    ));
                }
                let mut pictures: Vec<_> = (first..shown)
                    .map(|reading| vec![parse.derivation(reading, args.meanings)])
                    .collect();
                if !self.accepted {
                    say(format!("line {number}: {}", verdict(&mut parse)));
                    pictures.push(parse.pieces());
                }
                self.pictures.push(Drawn {
                    line: number,
                    sentence: sentence.into(),
                    accepted: self.accepted,
                    pictures,
                });
            }
        }
    }

    fn finish(self) -> Self::Summary {
        self.pictures
    }
}

/// The document for the formats that make one; `None` for the others.
fn document<'a>(format: Output, calculus: Calculus, sentences: &'a [Drawn]) -> Option<String> {
    let page = |Drawn { sentence, accepted, pictures, .. }: &'a Drawn| {
        let pictures = pictures.iter().map(|pieces| Picture { calculus, pieces }).collect();
        Page { sentence, accepted: *accepted, pictures }
    };
    let pages: Vec<Page> = sentences.iter().map(page).collect();
    let all: Vec<Picture> = pages.iter().flat_map(|page| &page.pictures).copied().collect();
    match format {
        Output::Svg => all.last().map(cgc_render::svg),
        Output::Html => Some(cgc_render::html(&pages)),
        Output::Latex => Some(cgc_render::latex(&all)),
        _ => None,
    }
}

pub fn run(args: &Args) -> Outcome {
    if args.format == Output::Svg && args.sentence.is_none() {
        return Err(Failure::call("an SVG holds one derivation, so it needs a SENTENCE")
            .help("`--format html` holds many"));
    }
    let mut opened =
        args.parsing.open(if args.sentence.is_some() { Stay::Brief } else { Stay::Long })?;
    if args.format == Output::Auto && opened.grammar.calculus() == Calculus::Axiomatic {
        return Err(Failure::call(
            "AUTO holds trees of categories, and an axiomatic derivation is a chain of states",
        )
        .help("use `--format json`, or another `--calculus`"));
    }
    if args.format == Output::Auto {
        // Whatever reads AUTO expects CCGbank's way with slashes.
        opened.grammar.settings.notation = Notation::Steedman;
    }
    if args.states && args.tagged {
        return Err(Failure::call("`--states` reads the lexicon, so it cannot go with `--tagged`"));
    }
    if args.states && opened.grammar.calculus() != Calculus::Axiomatic {
        return Err(Failure::call("only the axiomatic calculus has states")
            .help("add `--calculus axiomatic`"));
    }
    let (mut pictures, good) = match &args.sentence {
        Some(sentence) => {
            let (mut answers, mut out) = (Answers::new(args, &opened), String::new());
            answers.answer(1, Ok(sentence), &mut out);
            print(out)?;
            (answers.pictures, answers.accepted)
        }
        None => {
            let shares = batch::run(std::io::stdin().lock(), args.jobs.count(), || {
                Answers::new(args, &opened)
            })?;
            (shares.into_iter().flatten().collect(), true)
        }
    };
    pictures.sort_by_key(|drawn| drawn.line);
    document(args.format, opened.grammar.calculus(), &pictures).into_iter().try_for_each(print)?;
    status(good)
}
