//! The lexicon checks against plain references, and sessions against fresh analyses, on seeded random grammars.

use cgc_compiler::internal::Code;
use cgc_compiler::internal::expectations::run;
use cgc_compiler::internal::repair::fixing;
use cgc_compiler::internal::{Analysis, Safety, Session, Severity, Source, repair};
use cgc_core::internal::category::{Cat, Categories, Node};
use cgc_core::internal::counts::Counts;
use cgc_engine::internal::generate::Generator;
use cgc_engine::internal::lattice::Lattice;
use cgc_engine::internal::{Cancel, Parser};
use cgc_syntax::{Edit, apply_edits};
use fastrand::Rng;
use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

const USELESS: [Code; 3] = [Code::UnbalancedEntry, Code::WrongDirection, Code::UnusableEntry];

fn analyse(session: &mut Session, text: &str) -> Analysis {
    let mut read =
        |path: &Path| Ok(Source { identity: path.into(), text: Arc::new(text.into()), note: None });
    session.analyse(Path::new("g.cg"), &mut read).unwrap()
}

fn category(random: &mut Rng, depth: u32, leaves: &[&str]) -> String {
    if depth == 0 || random.u8(..10) < 3 {
        return leaves[random.usize(..leaves.len())].into();
    }
    let operator = ["/", "\\", "/", "\\", "/", "\\", "*"][random.usize(..7)];
    let inner = depth - 1 - u32::from(depth > 1 && random.bool());
    format!(
        "({}{operator}{})",
        category(random, depth - 1, leaves),
        category(random, inner, leaves)
    )
}

fn grammar(random: &mut Rng, head: &str, leaves: &[&str], extra: &[&str]) -> String {
    let mut cats: Vec<String> =
        (0..random.usize(3..8)).map(|_| category(random, 2, leaves)).collect();
    cats.extend(extra.iter().filter(|_| random.u8(..4) == 0).map(|cat| cat.to_string()));
    let entries: String =
        cats.iter().enumerate().map(|(at, cat)| format!("w{at} : {cat}\n")).collect();
    format!("notation steedman\natoms s, a, b\nfeature f = x | y\n{head}\n{entries}")
}

fn flagged(analysis: &Analysis, codes: &[Code]) -> BTreeSet<Cat> {
    analysis
        .diagnostics
        .iter()
        .filter(|found| codes.contains(&found.code))
        .filter_map(|found| found.topic)
        .collect()
}

fn entries(analysis: &Analysis) -> BTreeSet<Cat> {
    analysis.lexicon.frequencies().into_keys().collect()
}

/// The categories that some sentence of up to `longest` words uses, by parsing every such sentence at once.
fn used(analysis: &Analysis, longest: usize) -> BTreeSet<Cat> {
    let mut used = BTreeSet::new();
    let mut parser = Parser::new(&analysis.grammar).with_budget(200_000);
    for length in 1..=longest {
        let column = || ("_", entries(analysis).into_iter().map(Into::into).collect());
        let parse = parser.parse_lattice(
            Lattice::of_columns((0..length).map(|_| column())),
            &analysis.grammar.settings.starts,
        );
        used.extend(
            parse
                .lattice()
                .edges
                .iter()
                .zip(parse.used_edges())
                .filter(|(_, used)| *used)
                .map(|(edge, _)| edge.entry.cat),
        );
    }
    used
}

#[test]
fn no_entry_that_a_derivation_uses_is_called_useless() {
    let heads = [
        "calculus ab",
        "coordination sequences",
        "calculus lambek",
        "calculus axiomatic\npredict s from a\nextrapose a, b over s\nextract a\ntopicalise b",
        "calculus ccg\nrules composition 2, crossed 2, raising",
        "calculus ccg\nrules composition, substitution",
        "calculus ccg\nrules application\nrule a => b\nrule s\\a => b/b",
        "calculus ccg\nrules application\nabsorb b",
        "calculus ccg\nrules application",
    ];
    let extra =
        ["coordinator", "s", "a", "?X\\?X", "(s/(?X*a))\\(s/?X)", "(?X/b)/?X", "(s/a)/a", "?X/a"];
    for head in heads {
        let mut flags = 0;
        let mut uses = 0;
        for seed in 0..400 {
            let text = grammar(
                &mut Rng::with_seed(seed),
                head,
                &["s", "s", "a", "a", "b", "a[x]", "a[f=?v]"],
                &extra,
            );
            let analysis = analyse(&mut Session::default(), &text);
            let useless = flagged(&analysis, &USELESS);
            let used = used(&analysis, 5);
            assert!(useless.is_disjoint(&used), "{text}");
            (flags, uses) = (flags + useless.len(), uses + used.len());
        }
        assert!(flags > 30 && uses > 200, "{head}: {flags} flagged, {uses} used");
    }
}

/// The textbook search for useful symbols, over every part of every category.
fn useful(cats: &Categories, entries: &BTreeSet<Cat>, goal: Cat) -> BTreeSet<Cat> {
    let mut rules = Vec::new();
    for &entry in entries {
        cats.walk(entry, &mut |part| match cats.node(part) {
            Node::Fun(f) => rules.push((f.result, [part, f.arg])),
            Node::Product(a, b) => rules.push((part, [a, b])),
            _ => {}
        });
    }
    let mut derivable = entries.clone();
    let mut useful = BTreeSet::new();
    for _ in 0..2 * rules.len() + 2 {
        if derivable.contains(&goal) {
            useful.insert(goal);
        }
        for (whole, parts) in &rules {
            if parts.iter().all(|part| derivable.contains(part)) {
                derivable.insert(*whole);
                useful.extend(parts.iter().filter(|_| useful.contains(whole)).collect::<Vec<_>>());
            }
        }
    }
    useful
}

#[test]
fn usability_is_exact_for_plain_ab() {
    for seed in 0..2_000 {
        let text = grammar(&mut Rng::with_seed(seed), "", &["s", "a", "b"], &["s", "a", "s\\a"]);
        let analysis = analyse(&mut Session::default(), &text);
        let useful = useful(
            &analysis.grammar.cats,
            &entries(&analysis),
            analysis.grammar.settings.starts[0],
        );
        let useless = flagged(&analysis, &USELESS);
        assert_eq!(useless, &entries(&analysis) - &useful, "{text}");
        let warned = analysis.diagnostics.iter().any(|found| found.severity == Severity::Warning);
        assert_eq!(warned, !useless.is_empty(), "every hint has a warning for its cause\n{text}");
    }
}

#[test]
fn an_entry_in_a_bag_that_balances_is_never_called_unbalanced() {
    let mut flags = 0;
    for seed in 0..600 {
        let text = grammar(&mut Rng::with_seed(seed), "calculus lambek", &["s", "a", "b"], &["s"]);
        let analysis = analyse(&mut Session::default(), &text);
        let vector = |cat| {
            [0, 1, 2].map(|atom| {
                Counts::of(&analysis.grammar.cats, cat)
                    .get(cgc_core::internal::category::Atom(atom))
            })
        };
        for cat in flagged(&analysis, &[Code::UnbalancedEntry]) {
            let mut sums = BTreeSet::from([vector(cat)]);
            for other in entries(&analysis).iter().copied().map(vector).cycle().take(30) {
                sums.extend(
                    sums.clone()
                        .iter()
                        .map(|sum| [0, 1, 2].map(|atom| sum[atom] + other[atom]))
                        .filter(|sum| sum.iter().all(|n| n.abs() < 7)),
                );
            }
            assert!(!sums.contains(&[1, 0, 0]), "{text}");
            flags += 1;
        }
    }
    assert!(flags > 200, "{flags}");
}

#[test]
fn every_offered_repair_mends_its_test_and_breaks_none() {
    let mut offered = 0;
    for seed in 0..360 {
        let random = &mut Rng::with_seed(seed);
        let head = [
            "calculus ab",
            "calculus lambek",
            "calculus ccg",
            "calculus axiomatic\npredict s from a",
        ][seed as usize % 4];
        let mut text = grammar(random, head, &["s", "a", "b"], &["s", "a"]);
        for _ in 0..4 {
            let words: Vec<String> =
                (0..random.usize(1..4)).map(|_| format!("w{}", random.usize(..4))).collect();
            text += &format!(
                "{} \"{}\"\n",
                ["accept", "accept", "reject"][random.usize(..3)],
                words.join(" ")
            );
        }
        let analysis = analyse(&mut Session::default(), &text);
        let cancel = Cancel::default();
        let mut outcomes = run::run(&analysis, &cancel);
        repair::suggest(&analysis, &mut outcomes, &cancel);
        for (test, outcome) in outcomes.iter().enumerate() {
            for fix in outcome
                .diagnostic
                .iter()
                .flat_map(|found| &found.fixes)
                .filter(|fix| !fix.title.starts_with("change to"))
            {
                let new = apply_edits(
                    &text,
                    fix.edits.iter().map(|(place, text)| Edit::new(place.span, text)).collect(),
                );
                let after = run::run(&analyse(&mut Session::default(), &new), &cancel);
                let kept = outcomes
                    .iter()
                    .zip(&after)
                    .all(|(before, after)| before.has_failed() || !after.has_failed());
                assert!(kept && !after[test].has_failed(), "{}\n{text}", fix.title);
                offered += 1;
            }
        }
    }
    assert!(offered > 300, "{offered}");
}

/// The verdict and the meanings of each sentence.
fn answers(analysis: &Analysis, sentences: &[String]) -> Vec<(&'static str, BTreeSet<String>)> {
    let mut parser = Parser::new(&analysis.grammar);
    let answer = |sentence: &String| {
        let mut parse = parser.parse(sentence);
        (parse.status().name(), parse.meanings(1_000).into_iter().collect())
    };
    sentences.iter().map(answer).collect()
}

#[test]
fn safe_fixes_change_no_verdict_and_no_meaning() {
    let extra = [
        "s",
        "a",
        "s\\a",
        "(s\\a)/a { \\x y. f(x, y) }",
        "(s\\a)/b { λxy. g(y, x) }",
        "(?X\\?X)/?X",
        "(?X\\?X)/?X { \\r l. h(l, r) }",
        "a | a",
        "s/(s/a)",
    ];
    let mut changed = 0;
    let mut harmed = 0;
    let mut accepted = 0;
    for seed in 0..120 {
        let random = &mut Rng::with_seed(seed);
        let head = format!("calculus {}", ["ab", "lambek", "ccg", "axiomatic"][seed as usize % 4]);
        let mut text =
            grammar(random, &head, &["s", "a", "b", "a[x]"], &extra) + "w0 : a\nw0, w1 : a\n";
        let mut string = || {
            (0..random.usize(1..4))
                .map(|_| format!("w{}", random.usize(..6)))
                .collect::<Vec<_>>()
                .join(" ")
        };
        text +=
            &format!("accept \"{}\"\naccept \"{}\"\nreject \"{}\"\n", string(), string(), string());
        let before = analyse(&mut Session::default(), &text);
        assert!(!before.has_errors(), "{text}");
        let [safe, all] = [Safety::Safe, Safety::Unsafe].map(|most| {
            let mut read = |path: &Path| {
                Ok(Source { identity: path.into(), text: Arc::new(text.clone()), note: None })
            };
            fixing::fix(Path::new("g.cg"), &mut read, most).unwrap()
        });
        let mut sentences: Vec<String> = (0..20).map(|_| string()).collect();
        for analysis in [&before, &safe.analysis] {
            let grammar = &analysis.grammar;
            let cancel = Cancel::default();
            let mut generator = Generator::new(grammar, &grammar.settings.starts, 100_000, &cancel);
            generator.longest = 4;
            sentences.extend(generator.shortest(15));
        }
        let expected = answers(&before, &sentences);
        assert_eq!(answers(&safe.analysis, &sentences), expected, "{text}");
        changed += safe.changed.len();
        accepted += expected.iter().filter(|(status, _)| *status == "accepted").count();
        harmed += usize::from(answers(&all.analysis, &sentences) != expected);
    }
    // The same comparison does notice what unsafe fixes do.
    assert!(changed > 100 && accepted > 1_000 && harmed > 40, "{changed} {accepted} {harmed}");
}

#[test]
fn a_session_answers_as_a_new_one_would() {
    let scraps = [
        "\n",
        " | ",
        ":",
        "a",
        "s/b",
        "(",
        ")",
        ", ",
        "w1",
        "\"",
        "# ",
        "atoms c\n",
        "type t = a\\s\n",
        "t",
        " { \\x. y }",
        "w1 : a\n",
        "",
    ];
    for seed in 0..12 {
        let random = &mut Rng::with_seed(seed);
        let mut session = Session::default();
        let entries: String = (0..90)
            .map(|at| format!("w{} : {}\n", at % 70, category(random, 1, &["s", "a", "b"])))
            .collect();
        let start = format!("notation lambek\natoms s, a, b\n{entries}accept \"w1 w2\"\n");
        let mut text = start.clone();
        for _ in 0..150 {
            if random.u8(..3) == 0 {
                text.clone_from(&start);
            }
            let at = random.usize(..text.len());
            text.replace_range(
                at..text.len().min(at + random.usize(..3)),
                scraps[random.usize(..scraps.len())],
            );
            let [old, new] = [&mut session, &mut Session::default()].map(|session| {
                let analysis = analyse(session, &text);
                let each =
                    analysis.diagnostics.iter().flat_map(|found| found.each()).map(|found| {
                        format!("{:?}", cgc_compiler::internal::Diagnostic { topic: None, ..found })
                    });
                (
                    each.collect::<BTreeSet<_>>(),
                    (!analysis.has_errors())
                        .then(|| cgc_core::internal::binary::write(&analysis.grammar)),
                )
            });
            assert_eq!(old, new, "{text}");
        }
    }
}
