//! `cgc generate`.

use crate::failure::{Failure, Outcome, status};
use crate::input::Stay;
use crate::options::{Format, Parsing};
use crate::terminal::{print, say, tame};
use cgc_compiler::internal::analysis::sequent;
use cgc_core::internal::category::Cat;
use cgc_core::internal::text::{normal_word, spelled};
use cgc_engine::internal::Cancel;
use cgc_engine::internal::generate::Generator;
use serde_json::json;

/// List a grammar's shortest sentences, sample some, or show one that uses an entry
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cgc generate english.cg -n 20
  cgc generate english.cg --as np --seed 7
  cgc generate english.cg --using 'saw : n'")]
pub struct Args {
    #[command(flatten)]
    parsing: Parsing,
    /// How many sentences to give, up to 100000
    #[arg(short = 'n', long, visible_alias = "max", value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    count: u32,
    /// Give random sentences, always the same for one seed
    #[arg(long, conflicts_with = "using")]
    seed: Option<u64>,
    /// Give a short sentence for each entry of a word, or for one written 'word : category'
    #[arg(long, value_name = "ENTRY")]
    using: Option<String>,
    /// The most words in a sentence, up to 100
    #[arg(long, value_name = "N", default_value_t = 12, value_parser = clap::value_parser!(u16).range(1..=100))]
    length: u16,
    /// How to print sentences
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

/// The word and the categories that `--using` names.
fn entries(opened: &mut crate::input::Opened, text: &str) -> Outcome<(String, Vec<Cat>)> {
    let split = text.rsplit_once(':').filter(|_| opened.grammar.any_entries(text).is_empty());
    let (word, category) =
        split.map_or((text, None), |(word, category)| (word, Some(category.trim())));
    let word = normal_word(&cgc_syntax::ast::unquoted(word.trim())).into_owned();
    let mut cats = opened.grammar.cats_of(&word);
    if cats.is_empty() {
        return Err(Failure::input(format!("`{word}` is not in the lexicon")));
    }
    if let Some(category) = category {
        let wanted = if category == "coordinator" {
            Ok(Cat::COORDINATOR)
        } else {
            sequent::category(&mut opened.grammar, opened.source, category)
        };
        let wanted = wanted.map_err(|cause| {
            Failure::call(format!("cannot read the category `{category}`: {cause}"))
        })?;
        if !cats.contains(&wanted) {
            let known = opened.grammar.categories(&word).join(" | ");
            return Err(Failure::input(format!("`{word}` has no entry `{category}`"))
                .help(format!("its entries are {known}")));
        }
        cats = vec![wanted];
    }
    Ok((word, cats))
}

pub fn run(args: &Args) -> Outcome {
    let mut opened = args.parsing.open(Stay::Long)?;
    let using = args.using.as_deref().map(|text| entries(&mut opened, text)).transpose()?;
    let grammar = &opened.grammar;
    let mut generator = Generator::new(
        grammar,
        &grammar.settings.starts,
        args.parsing.budget.steps,
        &Cancel::default(),
    );
    generator.longest = args.length.into();
    let reach = |generator: &Generator| match generator.gave_up_at {
        Some(length) => {
            format!("the search gave up at {}", cgc_core::internal::text::counted(length, "word"))
        }
        None => format!("there is none of up to {} words", args.length),
    };
    let mut lines = Vec::new();
    if let Some((word, cats)) = &using {
        for &cat in cats {
            let category = grammar.print(cat);
            match generator.using(word, cat) {
                Some(sentence) => lines.push((
                    json!({ "sentence": sentence, "word": word, "category": category }),
                    sentence,
                )),
                None => say(format!(
                    "no sentence with `{} : {category}`: {}",
                    spelled(word),
                    reach(&generator)
                )),
            }
        }
    } else {
        let count = args.count as usize;
        let sentences = args
            .seed
            .map(|seed| generator.sample(count, seed))
            .unwrap_or_else(|| generator.shortest(count));
        if sentences.len() < count {
            say(format!(
                "no {}sentence: {}",
                if sentences.is_empty() { "" } else { "further " },
                reach(&generator)
            ));
        }
        lines.extend(
            sentences.into_iter().map(|sentence| (json!({ "sentence": sentence }), sentence)),
        );
    }
    let line = |(object, sentence): &(serde_json::Value, String)| {
        if args.format == Format::Json {
            format!("{object}\n")
        } else {
            format!("{}\n", tame(sentence))
        }
    };
    print(lines.iter().map(line).collect::<String>())?;
    status(!lines.is_empty())
}
