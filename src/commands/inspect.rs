//! `cgc inspect`.

use crate::input::{Opened, Stay, open_grammar};
use crate::report::{Format, status};
use crate::terminal::print;
use crate::{Failure, Outcome};
use cgc_core::internal::Grammar;
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::text::spelled;
use cgc_ide::plain::tame;
use serde_json::{Value, json};
use std::collections::HashSet;
use std::path::PathBuf;

/// Show a grammar's figures, or a word's entries
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  cgc inspect english.cgb\n  cgc inspect english.cgb saw")]
pub struct Args {
    /// A grammar, as source (.cg) or compiled (.cgb)
    grammar: PathBuf,
    /// The words to look up
    words: Vec<String>,
    /// How to print them
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

fn figures(Opened { grammar, bytes, version, .. }: &Opened) -> Value {
    let mut words = 0;
    let mut entries = 0;
    let mut meanings = 0;
    let mut cats = HashSet::new();
    grammar.lexicon.for_each(&mut |_, own| {
        words += 1;
        entries += own.len();
        meanings += own.iter().filter(|entry| entry.meaning.is_some()).count();
        cats.extend(own.iter().map(|entry| entry.cat));
    });
    json!({
        "format_version": version,
        "bytes": bytes,
        "calculus": grammar.calculus().name(),
        "notation": grammar.settings.notation.name(),
        "start": grammar.settings.starts.iter().map(|&start| grammar.print(start)).collect::<Value>(),
        "atoms": grammar.signature.atoms,
        "features": grammar.signature.features.iter().map(|feature| feature.name.as_str()).collect::<Value>(),
        "words": words,
        "entries": entries,
        "categories": cats.len(),
        "meanings": meanings,
        "patterns": grammar.lexicon.open_classes().len(),
    })
}

fn plain(value: &Value) -> String {
    match value {
        Value::Array(items) if items.is_empty() => "none".into(),
        Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(", "),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

fn word(grammar: &Grammar, word: &str, format: Format) -> Outcome<String> {
    let entries = grammar.any_entries(word);
    if entries.is_empty() {
        return Err(Failure::input(format!("`{word}` is not in the lexicon")));
    }
    let object = |entry: &Entry| {
        cgc_import::export::weighed(
            json!({ "category": grammar.print(entry.cat), "meaning": entry.meaning.as_deref() }),
            entry.weight,
        )
    };
    let line = |entry: &Entry| {
        let term = entry.meaning.as_ref().map_or(String::new(), |term| format!(" {{ {term} }}"))
            + &entry.weight.annotation();
        format!("{}\n", tame(&format!("{} : {}{term}", spelled(word), grammar.print(entry.cat))))
    };
    Ok(match format {
        Format::Json => {
            format!(
                "{}\n",
                json!({ "word": word, "entries": entries.iter().map(object).collect::<Value>() })
            )
        }
        _ => entries.iter().map(line).collect(),
    })
}

pub fn run(args: &Args) -> Outcome {
    let opened = open_grammar(&args.grammar, Stay::Brief)?;
    for each in &args.words {
        print(word(&opened.grammar, each, args.format)?)?;
    }
    if args.words.is_empty() {
        let figures = figures(&opened);
        let rows = figures
            .as_object()
            .into_iter()
            .flatten()
            .map(|(name, value)| format!("{:16}{}\n", name.replace('_', " "), plain(value)));
        print(if args.format == Format::Json { format!("{figures}\n") } else { rows.collect() })?;
    }
    status(true)
}
