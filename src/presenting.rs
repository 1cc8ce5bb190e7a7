//! What `parse` and `prove` share: one question or a file of them, and the formats of the answers.

use crate::batch::{self, Worker};
use crate::options::Jobs;
use crate::report::status;
use crate::terminal::{print, say, say_once};
use crate::{Failure, Outcome, input, output};
use cgc_core::internal::text::counted;
use cgc_core::internal::{Calculus, Grammar};
use cgc_disk::Draft;
use cgc_disk::output::{Holds, guard};
use cgc_engine::internal::Derivation;
use cgc_ide::figures::Style;
use cgc_ide::parsing::Parsed;
use cgc_ide::plain::tame;
use cgc_ide::verdict::PRUNED;
use cgc_import::export::AutoWriter;
use cgc_render::{Page, Picture};
use std::fmt::Write as _;
use std::io::{self, Write as _};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Output {
    /// Derivations as aligned text; for a batch, as `short` unless an option asks for derivations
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

impl Output {
    /// Whether all answers together make one document of pictures.
    pub fn is_document(self) -> bool {
        matches!(self, Output::Svg | Output::Html | Output::Latex)
    }
}

#[derive(clap::Args)]
pub struct Presenting {
    /// Answer each line of this file [default: standard input]
    #[arg(short, long, value_name = "FILE", conflicts_with = "question")]
    input: Option<PathBuf>,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// What to print
    #[arg(long, value_enum, default_value_t)]
    pub format: Output,
    /// Draw categories, or write AUTO, without features
    #[arg(long)]
    no_features: bool,
    /// Draw what is wider than this many columns in numbered parts
    #[arg(long, value_name = "COLUMNS")]
    width: Option<usize>,
    #[command(flatten)]
    jobs: Jobs,
}

/// A sentence with its derivations, or with its pieces.
struct Drawn {
    line: u64,
    sentence: String,
    is_accepted: bool,
    pictures: Vec<Vec<Derivation>>,
}

/// Takes the answer to one line.
pub struct Reply<'a> {
    /// From 1.
    pub line: u64,
    pub out: &'a mut String,
    format: Output,
    has_features: bool,
    drawn: &'a mut Vec<Drawn>,
}

impl Reply<'_> {
    /// Gives the answer in a format that is the same for every command, and `short` for the others.
    /// `wanted` is the number of derivations that were asked for.
    pub fn present(self, grammar: &Grammar, sentence: &str, parsed: Parsed, wanted: usize) {
        let Reply { line, out, format, has_features, drawn } = self;
        let Parsed { verdict, derivations, cats, available, pieces, .. } = parsed;
        let has_verdict = format != Output::Auto && !format.is_document();
        if !has_verdict && !verdict.is_accepted() {
            say(format!("line {line}: {verdict}"));
        } else if let Some(caveat) = verdict.caveat {
            say_once(format!("note: {caveat}"));
        }
        if verdict.is_pruned {
            say(format!("line {line}: {PRUNED}"));
        }
        if has_verdict {
            let bound = if verdict.is_upper_bound { "<=" } else { "" };
            let readings = verdict.readings.as_deref().unwrap_or("-");
            out.extend([verdict.status.name(), "\t", bound, readings, "\t", &tame(sentence), "\n"]);
        } else if let Some(cats) = &cats {
            let mut writer = AutoWriter::new(grammar, cats, has_features);
            for (rank, derivation) in (1..).zip(&derivations) {
                let tree = writer.tree(derivation);
                let _ = writeln!(out, "ID={line}.{rank} PARSER=cgc NUMPARSE={}", derivations.len());
                let _ = writeln!(out, "{}", tree);
            }
            for doubt in writer.doubts {
                say_once(format!("warning: {doubt}"));
            }
        } else {
            let is_accepted = verdict.is_accepted();
            if format == Output::Svg && is_accepted && available < wanted as u128 {
                let readings = counted(available, "reading");
                say(format!("note: the sentence has {readings}, so this is the last"));
            }
            let mut pictures: Vec<_> = derivations.into_iter().map(|each| vec![each]).collect();
            if !is_accepted {
                pictures.push(pieces);
            }
            drawn.push(Drawn { line, sentence: sentence.into(), is_accepted, pictures });
        }
    }
}

/// One thread's way of answering.
pub trait Answerer {
    /// Tells whether `question` is accepted, or why it cannot be read.
    fn answer(&mut self, question: &str, reply: Reply) -> Result<bool, String>;
}

struct Share<A> {
    answerer: A,
    format: Output,
    has_features: bool,
    drawn: Vec<Drawn>,
    /// Whether the last line was accepted.
    is_accepted: bool,
}

impl<A: Answerer> Worker for Share<A> {
    type Summary = Vec<Drawn>;

    fn answer(&mut self, line: u64, question: Result<&str, &str>, out: &mut String) {
        let reply = Reply {
            line,
            out,
            format: self.format,
            has_features: self.has_features,
            drawn: &mut self.drawn,
        };
        let answered =
            question.map_err(String::from).and_then(|text| self.answerer.answer(text, reply));
        self.is_accepted = answered == Ok(true);
        let Err(reason) = answered else { return };
        match self.format {
            Output::Human | Output::Short => batch::refuse(line, &reason, false, out),
            Output::Json => batch::refuse(line, &reason, true, out),
            _ => say(format!("line {line}: {reason}")),
        }
    }

    fn finish(self) -> Vec<Drawn> {
        self.drawn
    }
}

impl Presenting {
    pub fn style(&self, calculus: Calculus) -> Style {
        Style { calculus, features: !self.no_features, columns: self.width }
    }

    /// Refuses the options that do not go together. `name` is that of the command's one question.
    pub fn check(&self, question: Option<&str>, name: &str) -> Outcome<()> {
        let is_drawing = self.format == Output::Human || self.format.is_document();
        if self.format == Output::Svg && question.is_none() {
            let message = format!("an SVG holds one derivation, so it needs a {name}");
            return Err(Failure::call(message).help("`--format html` holds many"));
        }
        if self.no_features && !is_drawing && self.format != Output::Auto {
            return Err(Failure::call("`--no-features` is for drawings, and this format has none"));
        }
        if self.width.is_some() && (!is_drawing || self.format == Output::Html) {
            return Err(Failure::call("`--width` is for the formats `human`, `svg` and `latex`"));
        }
        Ok(())
    }

    /// Answers `question`, or else each line of the input. `sources` must not be overwritten.
    pub fn run<A: Answerer>(
        &self,
        question: Option<&str>,
        calculus: Calculus,
        sources: Vec<&Path>,
        answerer: impl Fn() -> A + Sync,
    ) -> Outcome {
        let mut draft = None;
        if let Some(path) = output::file(self.output.as_deref()) {
            guard(path, Holds::Product, sources.into_iter().chain(self.input.as_deref()))?;
            draft = Some(Draft::new(path)?);
        }
        let format = self.format;
        let share = || Share {
            answerer: answerer(),
            format,
            has_features: !self.no_features,
            drawn: Vec::new(),
            is_accepted: false,
        };
        // What is left to write once every line is answered.
        let mut rest = String::new();
        let (drawn, is_good) = if let Some(question) = question {
            let mut share = share();
            share.answer(1, Ok(question), &mut rest);
            (share.drawn, share.is_accepted)
        } else {
            let (lines, _) = input::stream(self.input.as_deref().unwrap_or(Path::new("-")))?;
            let shares = match &mut draft {
                Some(draft) => batch::run(lines, draft, self.jobs.count(), share)?,
                None => batch::run(lines, io::stdout(), self.jobs.count(), share)?,
            };
            (shares.into_iter().flatten().collect(), true)
        };
        if format.is_document() {
            rest += &self.document(calculus, drawn);
        }
        match draft {
            Some(mut draft) => {
                draft.write_all(rest.as_bytes())?;
                output::finish(draft)?;
            }
            None => print(rest)?,
        }
        status(is_good)
    }

    fn document(&self, calculus: Calculus, mut sentences: Vec<Drawn>) -> String {
        let style = self.style(calculus);
        if self.format == Output::Svg {
            let last = sentences.pop().and_then(|mut sentence| sentence.pictures.pop());
            return last.map(|pieces| style.svg(pieces)).unwrap_or_default();
        }
        sentences.sort_by_key(|sentence| sentence.line);
        for sentence in &mut sentences {
            let pictures = std::mem::take(&mut sentence.pictures).into_iter();
            sentence.pictures.extend(pictures.flat_map(|pieces| style.figures(pieces)));
        }
        let pages = sentences.iter().map(|drawn| Page {
            sentence: &drawn.sentence,
            accepted: drawn.is_accepted,
            pictures: drawn.pictures.iter().map(|pieces| Picture { calculus, pieces }).collect(),
        });
        if self.format == Output::Html {
            return cgc_render::html(&Vec::from_iter(pages));
        }
        let document = cgc_render::latex(&Vec::from_iter(pages.flat_map(|page| page.pictures)));
        if let Some(warning) = cgc_render::latex_warning(&document) {
            say(format!("warning: {warning}"));
        }
        document
    }
}
