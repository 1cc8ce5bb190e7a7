//! A supertagger's categories and weights, whatever they are, are parsed or refused.
#![no_main]

use cgc_engine::internal::Parser;
use cgc_import::tagset::{Tagged, Tagset};

const GRAMMAR: &str = r"notation steedman
calculus ccg
atoms S, NP, N, Comma, Period
feature form = dcl | b
feature num = sg | pl
absorb Comma, Period
rule N => NP @0.5
Ann : NP { ann }
and : coordinator
";

// A line is a word, and then its categories as `category@weight`.
libfuzzer_sys::fuzz_target!(|text: &str| {
    let grammar = cgc_fuzz::analyse(GRAMMAR).grammar;
    let columns = text.lines().map(|line| {
        let (word, rest) = line.split_once(' ').unwrap_or((line, ""));
        let items = rest.split(' ').map(|item| item.rsplit_once('@').unwrap_or((item, "1")));
        let (categories, weights): (Vec<&str>, Vec<f64>) =
            items.map(|(category, weight)| (category, weight.parse().unwrap_or(1.0))).unzip();
        (word, categories, weights)
    });
    let columns: Vec<_> = columns.collect();
    let tokens = columns.iter().map(|(word, categories, weights)| Tagged {
        word,
        categories,
        weights: Some(weights),
    });
    let tokens: Vec<Tagged<&str>> = tokens.collect();
    for mut parser in [Parser::new(&grammar), Parser::new(&grammar).with_best(2)] {
        parser = parser.with_budget(cgc_fuzz::BUDGET);
        let parsed = Tagset::new(&grammar).parse(&mut parser, &tokens, &grammar.settings.starts);
        if let Ok(mut parse) = parsed {
            let _ = (parse.count().digits(), parse.derivations(2, true), parse.meanings(1));
        }
    }
});
