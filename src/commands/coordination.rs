//! `cgc coordination`.

use crate::batch::{self, Worker};
use crate::input::{self, Stay};
use crate::report::{Format, status};
use crate::terminal::{print, say};
use crate::{Failure, Outcome};
use cgc_core::internal::text::{counted, listed};
use cgc_core::internal::{Grammar, limits};
use cgc_engine::internal::lattice::Lattice;
use cgc_engine::internal::reconnaissance::{Principles, Token, tokens_of, verdicts};
use cgc_ide::plain::tame;
use cgc_import::conllu;
use serde_json::json;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

/// Words that are shown on each side of a conjunction.
const CONTEXT: usize = 4;
/// Sentences without tags that are reported one by one.
const UNTAGGED_SHOWN: usize = 20;

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Choice {
    /// The five constraints of Kac and Rindflesch
    Paper,
    /// Those, and cues in the words around the conjunction
    #[default]
    All,
}

/// Tell, without parsing, whether each conjunction joins predicates
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cgc coordination english.cg \"John likes Mary and Peter sleeps\"
  cgc coordination --conllu corpus.conllu --format json")]
pub struct Args {
    /// A `.cg` or a `.cgb`, whose categories give the word classes
    #[arg(required_unless_present = "conllu")]
    grammar: Option<PathBuf>,
    /// The sentence, in quotes [default: each line of standard input]
    sentence: Option<String>,
    /// Read tagged sentences from this file, or `-` for standard input
    #[arg(long, value_name = "FILE", conflicts_with = "grammar")]
    conllu: Option<PathBuf>,
    /// Which principles decide
    #[arg(long, value_enum, default_value_t)]
    principles: Choice,
    /// How to print results; `short` gives sentence, token, verdict and principle between tabs
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Args {
    /// A line for each conjunction.
    fn findings(&self, sentence: u64, tokens: &[Token]) -> String {
        let principles = match self.principles {
            Choice::Paper => Principles::Paper,
            Choice::All => Principles::All,
        };
        let places = |list: &[usize]| list.iter().map(|at| at + 1).collect::<Vec<_>>();
        let lines = verdicts(tokens, principles).into_iter().map(|found| {
let token = found.token + 1;
let verdict = found.verdict.name();
let by = found.by;
            match self.format {
                Format::Short => format!("{sentence}\t{token}\t{verdict}\t{by}\n"),
                Format::Human => {
                    let reason = if by == "none" { String::new() } else { format!(", by {by}") };
                    format!(
                        "sentence {sentence}, word {token}: {verdict}{reason}: {}\n",
                        in_context(tokens, found.token)
                    )
                }
                Format::Json => {
                    let object = json!({
                        "sentence": sentence, "token": token, "word": tokens[found.token].word,
                        "verdict": verdict, "by": by, "left": places(&found.left), "right": places(&found.right),
                    });
                    format!("{object}\n")
                }
            }
        });
        lines.collect()
    }
}

fn in_context(tokens: &[Token], conjunction: usize) -> String {
    let shown = conjunction.saturating_sub(CONTEXT)..tokens.len().min(conjunction + CONTEXT + 1);
    let before = if shown.start > 0 { "… " } else { "" };
    let after = if shown.end < tokens.len() { " …" } else { "" };
    let word = |at: usize| {
        if at == conjunction { format!("[{}]", tokens[at].word) } else { tokens[at].word.clone() }
    };
    format!("{before}{}{after}", tame(&shown.map(word).collect::<Vec<_>>().join(" ")))
}

/// The classes of a sentence's words. A word that the lexicon lacks might be a verb, so it must be declared.
fn classified(grammar: &Grammar, sentence: &str) -> Result<Vec<Token>, String> {
    let lattice = Lattice::new(grammar, sentence);
    if lattice.is_too_long() {
        return Err(format!(
            "the sentence has more than {} words, which is the limit",
            limits::SENTENCE_LENGTH
        ));
    }
    let is_declared =
        |word: &&str| grammar.settings.classes.iter().any(|(declared, _)| declared == word);
    let unknown =
        lattice.unknown.iter().map(|&at| lattice.piece(at)).filter(|word| !is_declared(word));
    let unknown: Vec<String> = unknown.map(|word| format!("`{word}`")).collect();
    if !unknown.is_empty() {
        return Err(format!("the lexicon lacks {}", listed(&unknown, "and")));
    }
    let words: Vec<&str> = lattice.token_texts();
    Ok(tokens_of(grammar, &words))
}

struct SentenceWorker<'a> {
    args: &'a Args,
    grammar: &'a Grammar,
}

impl Worker for SentenceWorker<'_> {
    type Summary = ();

    fn answer(&mut self, number: u64, line: Result<&str, &str>, out: &mut String) {
        match line.map_err(String::from).and_then(|sentence| classified(self.grammar, sentence)) {
            Ok(tokens) => out.push_str(&self.args.findings(number, &tokens)),
            Err(cause) => say(format!("warning: line {number} has no verdicts: {cause}")),
        }
    }

    fn finish(self) {}
}

fn run_tagged(args: &Args, path: &Path) -> Outcome {
    let mut lines = input::lines(input::corpus(path)?);
    let mut reader = conllu::Sentences::default();
    let mut out = BufWriter::new(io::stdout().lock());
    let mut sentences = 0;
    let mut has_findings = false;
    let mut untagged = 0;
    let mut report = |sentence: conllu::Sentence| {
        sentences += 1;
        match sentence {
            Ok(tokens) => {
                let findings = args.findings(sentences, &tokens);
                has_findings |= !findings.is_empty();
                out.write_all(findings.as_bytes())
            }
            Err(conllu::Untagged { line, cause }) => {
                untagged += 1;
                if untagged <= UNTAGGED_SHOWN {
                    say(format!(
                        "warning: {}:{line}: sentence {sentences} has no verdicts: {cause}",
                        path.display()
                    ));
                }
                Ok(())
            }
        }
    };
    for (number, line) in (1_u64..).zip(&mut lines) {
        let line =
            line.map_err(|error| input::broken_stream(&format!("`{}`", path.display()), &error))?;
        let finished = line.and_then(|line| reader.line(&line));
        let finished = finished
            .map_err(|cause| Failure::input(format!("{}:{number}: {cause}", path.display())))?;
        if let Some(sentence) = finished {
            report(sentence)?;
        }
    }
    let no_sentence = || Failure::input(format!("`{}` holds no sentence", path.display()));
    report(reader.finish().ok_or_else(no_sentence)?)?;
    out.flush()?;
    if let Some(note) = lines.note() {
        say(format!("note: {}: {note}", path.display()));
    }
    if untagged > 0 && !has_findings {
        let lacking = counted(untagged, "sentence");
        return Err(Failure::input(format!(
            "`{}` gives no verdict, and lacks tags in {lacking}",
            path.display()
        )));
    } else if untagged > UNTAGGED_SHOWN {
        say(format!("and {}", counted(untagged - UNTAGGED_SHOWN, "more warning")));
    }
    status(true)
}

pub fn run(args: &Args) -> Outcome {
    let Some(path) = &args.grammar else {
        return run_tagged(args, args.conllu.as_deref().unwrap_or(Path::new("-")));
    };
    let grammar = &input::open_grammar(path, Stay::Long)?.grammar;
    let Some(sentence) = &args.sentence else {
        batch::run(io::stdin().lock(), io::stdout(), 1, || SentenceWorker { args, grammar })?;
        return status(true);
    };
    let findings = args.findings(1, &classified(grammar, sentence).map_err(Failure::input)?);
    if findings.is_empty() {
        say("the sentence has no conjunction");
    }
    print(findings)?;
    status(true)
}
