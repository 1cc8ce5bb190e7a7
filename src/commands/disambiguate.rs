//! `cgc disambiguate`.

use crate::Outcome;
use crate::batch::{self, Worker};
use crate::input::{self, Stay};
use crate::options::{Jobs, Parsing};
use crate::output;
use crate::report::{Format, status};
use crate::terminal::{say, say_once};
use cgc_compiler::internal::explain::disambiguate::{self, Totals};
use cgc_core::internal::Grammar;
use cgc_core::internal::category::Cat;
use cgc_core::internal::text::counted;
use cgc_disk::backup::FREQUENCIES_HEADING;
use cgc_disk::output::{Holds, guard};
use cgc_engine::internal::Parser;
use cgc_ide::plain::tame;
use cgc_ide::verdict::{PRUNED, caveat_of};
use indicatif::{ProgressBar, ProgressStyle};
use rustc_hash::FxHashMap;
use std::fmt::Write;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

/// Keep, for every word of a corpus, the categories that some derivation uses
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cgc disambiguate english.cgb corpus.txt
  cgc disambiguate english.cgb corpus.txt --format json --frequencies counts.tsv > tagged.jsonl")]
pub struct Args {
    #[command(flatten)]
    parsing: Parsing,
    /// A file with one sentence on each line [default: standard input]
    corpus: Option<PathBuf>,
    /// Give each word only its category in the best derivation
    #[arg(long)]
    best: bool,
    /// Write how often each category of each ambiguous word survives, as a table with tabs
    #[arg(long, value_name = "OUT")]
    frequencies: Option<PathBuf>,
    /// How to print results; `short` gives only each sentence's status
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    jobs: Jobs,
}

struct Sieve<'a> {
    args: &'a Args,
    parser: Parser<'a>,
    /// The lexicon's categories as they are to be printed.
    names: &'a [String],
    totals: Totals,
}

/// JSON is written by hand here, as a corpus has millions of words and each would be a value.
fn push_json(out: &mut String, text: &str) {
    if text.bytes().all(|byte| byte >= b' ' && byte != b'"' && byte != b'\\') {
        out.extend(["\"", text, "\""]);
    } else {
        out.push_str(&serde_json::Value::from(text).to_string());
    }
}

fn push_joined<'a>(out: &mut String, items: impl Iterator<Item = &'a str>, separator: &str) {
    for (at, item) in items.enumerate() {
        if at > 0 {
            out.push_str(separator);
        }
        out.push_str(item);
    }
}

impl Worker for Sieve<'_> {
    type Summary = Totals;

    fn answer(&mut self, number: u64, line: Result<&str, &str>, out: &mut String) {
        let format = self.args.format;
        let json = self.args.format == Format::Json;
        let sentence = match line {
            Ok(sentence) => sentence.trim(),
            Err(reason) => {
                *self.totals.sentences.entry("unreadable").or_default() += 1;
                return batch::refuse(number, reason, json, out);
            }
        };
        let mut parse = self.parser.parse(sentence);
        let is_pruned = self.args.best && !parse.is_exact();
        let status = disambiguate::status(&parse);
        if let Some(caveat) = caveat_of(&parse) {
            say_once(format!("note: {caveat}"));
        }
        let _ = match format {
            Format::Json => {
                let pruned = if is_pruned { r#""pruned":true,"# } else { "" };
                write!(out, r#"{{"line":{number},"status":"{}",{pruned}"tokens":["#, status.name())
            }
            Format::Human if is_pruned => writeln!(out, "# line {number}: accepted; {PRUNED}"),
            Format::Human => writeln!(out, "# line {number}: {}", status.name()),
            Format::Short => writeln!(out, "{}\t{}", status.name(), tame(sentence)),
        };
        let mut tokens = 0;
        self.totals.sift(&mut parse, |word, kept| {
            let names = kept
                .iter()
                .filter(|(_, survives)| *survives > 0)
                .map(|(cat, _)| self.names[cat.index()].as_str());
            if json {
                out.push_str(if tokens == 0 { r#"{"word":"# } else { r#",{"word":"# });
                push_json(out, word);
                out.push_str(r#","categories":["#);
                push_joined(out, names, ",");
                out.push_str("]}");
            } else if format == Format::Human {
                out.extend([&tame(word), "\t"]);
                push_joined(out, names, " | ");
                out.push('\n');
            }
            tokens += 1;
        });
        let unknown = parse.unknown_words();
        let _ = match format {
            Format::Json if unknown.is_empty() => writeln!(out, "]}}"),
            Format::Json => writeln!(out, r#"],"unknown":{}}}"#, serde_json::json!(unknown)),
            Format::Human if unknown.is_empty() => writeln!(out),
            Format::Human => writeln!(out, "# unknown: {}\n", tame(&unknown.join(" "))),
            Format::Short => Ok(()),
        };
    }

    fn finish(self) -> Totals {
        self.totals
    }
}

/// `word` as a cell that a spreadsheet takes for text. Plain words such as `-LRB-` and the clitic `=ka` stay as they are.
fn cell(word: &str) -> String {
    let is_formula = word.strip_prefix(['=', '+', '-', '@']).is_some_and(|rest| {
        let is_number = !word.starts_with('=') && rest.parse::<f64>().is_ok();
        let is_plain = rest.chars().all(|c| c.is_alphabetic() || "-'’".contains(c));
        !is_number && !is_plain && rest.contains(char::is_alphanumeric)
    });
    let word = format!("{}{}", if is_formula { "'" } else { "" }, tame(word));
    if word.contains('"') { format!("\"{}\"", word.replace('"', "\"\"")) } else { word }
}

fn table(grammar: &Grammar, totals: &Totals) -> String {
    let mut rows: Vec<_> = totals.frequencies.iter().flatten().collect();
    rows.sort_unstable_by_key(|(word, _)| *word);
    let mut out = format!("{FREQUENCIES_HEADING}\n");
    let mut names = FxHashMap::default();
    for (word, counts) in rows {
        let word = cell(word);
        for &(cat, count) in counts.iter() {
            let _ = writeln!(
                out,
                "{word}\t{}\t{count}",
                names.entry(cat).or_insert_with(|| grammar.print(cat))
            );
        }
    }
    out
}

pub fn run(args: &Args) -> Outcome {
    let opened = args.parsing.open(Stay::Long)?;
    let corpus = args.corpus.as_deref().unwrap_or(Path::new("-"));
    if let Some(output) = &args.frequencies {
        guard(output, Holds::Product, opened.inputs(&args.parsing.grammar).chain([corpus]))?;
    }
    let (input, size) = input::stream(corpus)?;
    // The bar would tear results that go to the same terminal.
    let bar = if io::stdout().is_terminal() {
        ProgressBar::hidden()
    } else {
        size.map_or_else(ProgressBar::no_length, ProgressBar::new)
    };
    let template = if size.is_some() {
        "{wide_bar} {bytes} of {total_bytes}, {eta} left"
    } else {
        "{spinner} {bytes} in {elapsed}"
    };
    bar.set_style(ProgressStyle::with_template(template).expect("the template is well formed"));

    let grammar = &opened.grammar;
    let name = |cat| {
        if args.format == Format::Json {
            serde_json::json!(grammar.print(cat)).to_string()
        } else {
            grammar.print(cat)
        }
    };
    let names: Vec<String> = (0..grammar.cats.count() as u32).map(Cat).map(name).collect();
    let sieve = || Sieve {
        args,
        parser: match args.parsing.parser(&opened) {
            parser if args.best => parser.with_best(1),
            parser => parser,
        },
        names: &names,
        totals: Totals::new(args.frequencies.is_some()),
    };
    let shares = batch::run(bar.wrap_read(input), io::stdout(), args.jobs.count(), sieve);
    bar.finish_and_clear();
    let totals = shares?.into_iter().reduce(Totals::merged).unwrap_or_default();
    if let Some(path) = &args.frequencies {
        output::write(Some(path), table(grammar, &totals).as_bytes())?;
    }
    let each: String =
        totals.sentences.iter().map(|(status, count)| format!(", {count} {status}")).collect();
    let Totals { words, categories: before, survivors: after, .. } = totals;
    say(format!(
        "{}{each}; the {} of those accepted keep {after} of {}",
        counted(totals.sentences.values().sum::<u64>(), "sentence"),
        counted(words, "word"),
        counted(before, "category")
    ));
    status(true)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_formula_is_marked_as_text() {
        let cells = ["=A1", "=ka", "-LRB-", "-1.5", "a\"b"].map(cell);
        assert_eq!(cells, ["'=A1", "=ka", "-LRB-", "-1.5", "\"a\"\"b\""]);
    }
}
