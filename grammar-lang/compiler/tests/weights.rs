//! The readings of weighted grammars against listing and sorting all derivations, on seeded random
//! sentences in every calculus. The reference parses the same grammar without its weights, and
//! multiplies them itself.

use cgc_compiler::internal::{Files, compile};
use cgc_core::internal::Grammar;
use cgc_engine::internal::{Derivation, Parser, Status};
use fastrand::Rng;

const HEADS: [&str; 8] = [
    "calculus ab",
    "calculus ab\ncoordination sequences",
    "calculus lambek",
    "calculus axiomatic",
    "calculus ccg",
    "calculus ccg\nrules composition 2, crossed, substitution, inner-raising\nabsorb c",
    "calculus ccg\nrules composition, backward-crossed over s\\np, raising of np to s$",
    "calculus ccg\nrules application\nabsorb c",
];
const WEIGHTS: [f64; 6] = [1.0, 0.5, 0.25, 0.3, 2.0, 0.07];

/// Kinds of word, each with the categories that it may have.
const KINDS: [&[&str]; 7] = [
    &["np", "np", "n", "np/n", "s/(s\\np)"],
    &["(s\\np)/np", "(s\\np)/np", "(s\\np)/s", "((s\\np)/np)/np", "(np\\np)/np"],
    &["s\\np", "s\\np", "np\\np", "s\\s", "np"],
    &["(np\\np)/np", "(np\\np)/np", "(s\\s)/np", "((s\\np)\\(s\\np))/np", "(n\\n)/np"],
    &["np/np", "s/s", "n/n", "np/n", "?X/?X"],
    &["coordinator", "coordinator", "(np\\np)/np"],
    &["c", "c", "np\\np"],
];
const SENTENCES: [&[usize]; 8] = [
    &[0, 1, 0, 3, 0],
    &[4, 0, 1, 4, 0, 2],
    &[0, 3, 0, 2, 2],
    &[0, 5, 0, 1, 0],
    &[0, 1, 0, 5, 1, 0],
    &[0, 1, 0, 3, 0, 3, 0],
    &[0, 6, 1, 0, 6],
    &[4, 0, 3, 0],
];

struct Case {
    /// With `@` before each weight.
    lines: Vec<String>,
    sentence: String,
    /// By word: each category with its weight.
    entries: Vec<Vec<(&'static str, f64)>>,
    change: f64,
    starts: [f64; 2],
}

fn case(random: &mut Rng, head: &str) -> Case {
    let weight = |random: &mut Rng| random.choice(WEIGHTS).unwrap();
    let change = weight(random);
    let starts = [weight(random), weight(random)];
    let mut lines = vec![format!("notation steedman\natoms s, np, n, c\n{head}")];
    lines.extend([format!("start s @{}", starts[0]), format!("start np @{}", starts[1])]);
    if head.contains("ccg") {
        lines.push(format!("rule n => np {{ bare }} @{change}"));
    }
    let mut entries = Vec::new();
    for (at, &kind) in random.choice(SENTENCES).unwrap().iter().enumerate() {
        let is_fit = |cat: &&str| !cat.contains('?') || head == "calculus ab";
        let mut own: Vec<&str> =
            (0..3).map(|_| *random.choice(KINDS[kind]).unwrap()).filter(is_fit).collect();
        own.push(KINDS[kind][0]);
        own.sort_unstable();
        own.dedup();
        entries.push(Vec::from_iter(own.into_iter().map(|cat| (cat, weight(random)))));
        for (number, (cat, weight)) in entries[at].iter().enumerate() {
            let term =
                if *cat == "coordinator" { String::new() } else { format!("{{ e{at}x{number} }}") };
            lines.push(format!("w{at} : {cat} {term} @{weight}"));
        }
    }
    let sentence = Vec::from_iter((0..entries.len()).map(|at| format!("w{at}"))).join(" ");
    Case { lines, sentence, entries, change, starts }
}

fn grammar(lines: impl Iterator<Item = impl AsRef<str>>) -> Grammar {
    let source: String = lines.map(|line| format!("{}\n", line.as_ref())).collect();
    let compilation =
        compile("case.cg", &mut Files::in_memory().with("case.cg", source.as_str())).unwrap();
    compilation.grammar().unwrap_or_else(|| panic!("{source}")).clone()
}

fn changes(step: &Derivation) -> i32 {
    i32::from(step.rule.to_string() == "tc") + step.children.iter().map(changes).sum::<i32>()
}

/// Every reading's score and meaning, best first. Each goal is asked for by itself.
fn reference(case: &Case) -> Vec<(f64, String)> {
    let mut all = Vec::new();
    for (goal, start) in ["s", "np"].into_iter().zip(case.starts) {
        let is_kept = |line: &&String| {
            !line.starts_with("start") || line.starts_with(&format!("start {goal} "))
        };
        let plain =
            grammar(case.lines.iter().filter(is_kept).map(|line| line.split(" @").next().unwrap()));
        let mut parser = Parser::new(&plain);
        let mut parse = parser.parse(&case.sentence);
        for reading in 0..parse.available() {
            let mut score = start * case.change.powi(changes(&parse.derivation(reading, false)));
            for edge in parse.edges_of_reading(reading) {
                let edge = &parse.lattice().edges[edge];
                let number = edge
                    .entry
                    .meaning
                    .as_ref()
                    .and_then(|term| term.split_once('x')?.1.parse::<usize>().ok());
                let own = &case.entries[edge.start as usize];
                score *= number.map_or_else(
                    || own.iter().find(|(cat, _)| *cat == "coordinator").unwrap().1,
                    |at| own[at].1,
                );
            }
            all.push((score, parse.meaning(reading).unwrap().key()));
        }
    }
    all.sort_by(|a, b| b.0.total_cmp(&a.0));
    all
}

fn readings(parser: &mut Parser, sentence: &str) -> Vec<(f64, String)> {
    let mut parse = parser.parse(sentence);
    assert!(parse.status() != Status::GaveUp && parse.is_exact());
    (0..parse.available())
        .map(|at| (parse.score(at).value(), parse.meaning(at).unwrap().key()))
        .collect()
}

/// `found` has the first scores of `all`, each with a reading that has that score, and none twice.
fn is_prefix(found: &[(f64, String)], all: &[(f64, String)]) -> bool {
    let is_near = |a: f64, b: f64| (a / b - 1.0).abs() < 1e-6;
    let mut unused = all.to_vec();
    found.iter().zip(all).all(|((score, meaning), (due, _))| {
        let same = unused.iter().position(|(own, key)| is_near(*own, *score) && key == meaning);
        is_near(*score, *due) && same.map(|at| unused.remove(at)).is_some()
    })
}

#[test]
fn the_best_readings_are_those_of_listing_and_sorting() {
    let seeds = 60 * std::env::var("CGC_SEEDS").map_or(1, |times| times.parse().unwrap());
    for head in HEADS {
        let mut ambiguous = 0;
        for seed in 0..seeds {
            let case = case(&mut Rng::with_seed(seed), head);
            let weighted = grammar(case.lines.iter());
            let all = reference(&case);
            let shown = case.lines.join("\n");
            let counted = readings(&mut Parser::new(&weighted), &case.sentence);
            assert!(
                counted.len() == all.len() && is_prefix(&counted, &all),
                "{shown}\n{counted:?}\n{all:?}"
            );
            let opened = Grammar::from_bytes(cgc_core::internal::binary::write(&weighted)).unwrap();
            assert_eq!(readings(&mut Parser::new(&opened), &case.sentence), counted, "{shown}");
            for wanted in [1, 2, 7] {
                let best = readings(&mut Parser::new(&weighted).with_best(wanted), &case.sentence);
                assert!(
                    best.len() == wanted.min(all.len()) && is_prefix(&best, &all),
                    "{wanted}: {shown}\n{best:?}\n{all:?}"
                );
            }
            ambiguous += u64::from(all.len() > 2);
        }
        assert!(ambiguous > seeds / 5, "{head}: {ambiguous}");
    }
}

#[test]
fn a_reading_weighs_what_its_best_derivation_does() {
    let source = r"notation steedman
        calculus ccg
        rules forward-composition @0.5, forward-composition of s/s with s/s @4, backward-crossed @0.1
        atoms s, np
        a, b : s/s
        c : s
        saw : (s\np)/np
        today : (s\np)\(s\np)
        Ann : np";
    let weighted = grammar(source.lines());
    for mut parser in [Parser::new(&weighted), Parser::new(&weighted).with_best(3)] {
        let mut scores = |sentence| {
            Vec::from_iter(readings(&mut parser, sentence).into_iter().map(|(score, _)| score))
        };
        assert_eq!(
            [scores("a c"), scores("a b c"), scores("Ann saw today Ann")],
            [[1.0], [4.0], [0.1]]
        );
    }
}
