//! Multimodal CCG against a slow reference, on seeded random sentences: the meanings and their
//! number, and that no filter, check, printer or `.cgb` loses any. `CGC_SEEDS` multiplies the cases.

mod category;
mod grow;
mod reference;

use cgc_compiler::internal::Code;
use cgc_compiler::internal::{Files, compile};
use cgc_core::internal::Grammar;
use cgc_engine::internal::budget::{DEFAULT_BUDGET, Meter};
use cgc_engine::internal::filters::Filters;
use cgc_engine::internal::lattice::Lattice;
use cgc_engine::internal::{Cancel, Parser};
use grow::Mix;

fn compiled(source: &str) -> (Grammar, Vec<Code>) {
    let compilation = compile("case.cg", &mut Files::in_memory().with("case.cg", source)).unwrap();
    let codes = compilation.analysis().diagnostics.iter().map(|message| message.code).collect();
    (compilation.grammar().unwrap_or_else(|| panic!("{codes:?} in\n{source}")).clone(), codes)
}

/// The key of each reading's meaning, with any repeats.
fn meanings(grammar: &Grammar, sentence: &str) -> Vec<String> {
    let mut parser = Parser::new(grammar);
    let mut parse = parser.parse(sentence);
    assert!(parse.answer().is_complete() && !parse.count().is_bound());
    let mut keys: Vec<String> =
        (0..parse.available()).map(|at| reference::key(&parse.meaning(at).unwrap())).collect();
    keys.sort();
    keys
}

/// `source` with each entry as the printer writes it.
fn reprinted(source: &str, grammar: &Grammar) -> String {
    let line = |line: &str| match line.split_once(" : ") {
        Some((word, _)) => format!("{word} : {}\n", grammar.categories(word)[0]),
        None => format!("{line}\n"),
    };
    source.lines().map(line).collect()
}

fn compare(count: u64, mix: Mix) {
    let count = count * std::env::var("CGC_SEEDS").map_or(1, |times| times.parse().unwrap());
    let (mut accepted, mut failures) = (0, Vec::new());
    for seed in 0..count {
        let case = grow::case(&mut fastrand::Rng::with_seed(seed), mix);
        let (source, sentence) = (case.source(), case.sentence());
        let (grammar, codes) = compiled(&source);
        let (found, expected) =
            (meanings(&grammar, &sentence), Vec::from_iter(reference::meanings(&case)));
        if found != expected {
            failures.push(format!("{source}found {found:#?}\nexpected {expected:#?}"));
        }
        let mut best = Parser::new(&grammar).with_best(100);
        assert_eq!(best.parse(&sentence).available(), found.len() as u128, "{source}");
        if found.is_empty() {
            continue;
        }
        accepted += 1;
        let useless =
            [Code::UnusableEntry, Code::UnbalancedEntry, Code::WrongDirection, Code::UnmetValue];
        assert!(!codes.iter().any(|code| useless.contains(code)), "{codes:?} in\n{source}");
        let lattice = &Lattice::new(&grammar, &sentence);
        let filters = Filters { grammar: &grammar, lattice, goals: &grammar.settings.starts };
        assert!(
            filters.prune(&mut Meter::new(DEFAULT_BUDGET, &Cancel::default())).fault.is_none(),
            "{source}"
        );
        let opened = Grammar::from_bytes(cgc_core::internal::binary::write(&grammar)).unwrap();
        assert_eq!(meanings(&opened, &sentence), found, "{source}");
        assert_eq!(
            meanings(&compiled(&reprinted(&source, &grammar)).0, &sentence),
            found,
            "{source}"
        );
    }
    failures.sort_by_key(String::len);
    assert!(failures.is_empty(), "{} cases differ; the shortest:\n{}", failures.len(), failures[0]);
    assert!(
        accepted > count / 4 && accepted < count * 9 / 10,
        "{accepted} of {count} are accepted"
    );
}

#[test]
fn restricted_rules_and_coordinators() {
    compare(600, Mix { coordinators: true, ..Mix::default() });
}

#[test]
fn modes() {
    compare(1000, Mix { modes: true, ..Mix::default() });
}

#[test]
fn sets() {
    compare(500, Mix { sets: true, coordinators: true, ..Mix::default() });
    compare(500, Mix { sets: true, modes: true, ..Mix::default() });
}

#[test]
fn stacks() {
    compare(300, Mix { stacks: true, coordinators: true, ..Mix::default() });
    compare(400, Mix { stacks: true, sets: true, modes: true, ..Mix::default() });
}
