//! Input at and past the limits gets an answer or a clear refusal.

use crate::{Desk, SMALL};

fn check(text: &str) -> crate::Run {
    Desk::with(&[("g.cg", text)]).run(&["check", "g.cg", "--format", "short"])
}

#[test]
fn nesting_is_refused_only_past_the_limit() {
    let nested = |depth: usize| {
        format!("atoms s\na : {}s{}\nb : s\n", "(".repeat(depth), "/s)".repeat(depth))
    };
    check(&nested(199)).expect(0, "");
    check(&nested(200)).expect(1, "limit-exceeded");
    let term = |depth: usize| {
        format!("atoms s\na : s {{ {}x{} }}\n", "(".repeat(depth), ")".repeat(depth))
    };
    check(&term(199)).expect(0, "");
    check(&term(200)).expect(1, "limit-exceeded");
    check("atoms s\naccept \"a\" \"the limit\"\n").expect(1, "syntax-error");
    check(&nested(100_000)).expect(1, "limit-exceeded");
    check(&format!("atoms s\na : s{}\n", "/s".repeat(100_000))).expect(1, "limit-exceeded");
    check(&format!("atoms s\na : s {{ {}x{} }}\n", "f(".repeat(100_000), ")".repeat(100_000)))
        .expect(1, "limit-exceeded");
}

#[test]
fn types_that_double_or_chain_are_refused_once() {
    let doubling: String =
        (1..100).map(|step| format!("type t{step} = t{0}/t{0}\n", step - 1)).collect();
    assert_eq!(
        check(&format!("atoms t0\n{doubling}a : t99\n"))
            .expect(1, "limit-exceeded")
            .out
            .lines()
            .count(),
        1
    );
    let chain: String = (0..5_000).map(|step| format!("type t{step} = t{}\n", step + 1)).collect();
    check(&format!("atoms t5000\n{chain}a : t0\n")).expect(1, "limit-exceeded");
}

#[test]
fn a_long_chain_of_useless_entries_has_one_warning() {
    let atoms: String = (1..=1_000).map(|at| format!(", a{at}")).collect();
    let chain: String = (0..1_000).map(|at| format!("w{at} : a{at}/a{}\n", at + 1)).collect();
    assert_eq!(
        check(&format!("atoms a0{atoms}\nyes : a0\n{chain}")).out.matches("warning[").count(),
        1
    );
}

#[test]
fn a_category_that_outgrows_the_limit_is_named_as_the_cause() {
    check("calculus ccg\nrule ?X => ?X/?X\natoms s\na : s\naccept \"a a\"\n")
        .expect(0, "grew past 100000 parts");
}

#[test]
fn imports_nest_only_so_deep() {
    let desk = Desk::with(&[("150.cg", SMALL)]);
    (0..150).for_each(|step| {
        desk.write(&format!("{step}.cg"), format!("import \"{}.cg\"\n", step + 1))
    });
    desk.run(&["check", "49.cg"]).expect(1, "imports nest more than 100 deep");
    desk.run(&["check", "50.cg"]).expect(0, "no errors");
}

#[test]
fn the_longest_sentence_parses_in_every_calculus_and_a_longer_one_is_refused() {
    let desk =
        Desk::with(&[("g.cg", "calculus ccg\nrules application\natoms s\na : s/s\nb : s\n")]);
    for calculus in ["ab", "lambek", "axiomatic", "ccg"] {
        let args = ["parse", "g.cg", "--calculus", calculus, "--format", "json", "--jobs", "2"];
        desk.pipe(&args, format!("{}b\n", "a ".repeat(999)))
            .expect(0, r#""status":"accepted","readings":"1""#);
        desk.pipe(&args, format!("{}b\n", "a ".repeat(100_000))).expect(0, "more than 1000 words");
    }
}

#[test]
fn a_damaged_binary_is_refused_with_its_cause() {
    let desk = Desk::with(&[("g.cg", SMALL)]);
    desk.run(&["build", "g.cg"]);
    let good = desk.bytes("g.cgb");
    let changed = |at: usize| [&good[..at], &[good[at] ^ 8], &good[at + 1..]].concat();
    let cases = [
        (good[..40].to_vec(), "truncated"),
        (Vec::new(), "truncated"),
        (changed(50), "damaged"),
        (changed(8), "format version 9"),
    ];
    for (bytes, cause) in cases.into_iter().chain([(SMALL.into(), "not a compiled grammar")]) {
        desk.write("bad.cgb", bytes);
        desk.run(&["parse", "bad.cgb", "John sleeps"]).expect(1, cause);
    }
    desk.run(&["check", "g.cgb"]).expect(2, "is a compiled grammar");
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let desk = Desk::with(&[("g.cg", "atoms s\n\"a\u{1b}[2J\" : s\naccept \"b\u{1b}[2J\"\n")]);
    for args in [&["check", "g.cg"][..], &["generate", "g.cg"], &["parse", "g.cg", "a\u{1b}[2J"]] {
        assert!(!desk.run(args).expect(0, "[2J").out.contains('\u{1b}'));
    }
    assert!(!desk.run(&["check", "x\u{1b}[2J.cg"]).expect(2, "[2J").err.contains('\u{1b}'));
}

#[test]
fn a_sentence_past_the_limit_is_not_judged_by_its_start() {
    let desk = Desk::with(&[("g.cg", "atoms s\na : s/s\nb : s\n")]);
    let sentence = format!("{}b", "a ".repeat(1_200));
    desk.run(&["explain", "g.cg", &sentence]).expect(1, "more than 1000 words");
    assert_eq!(
        desk.run(&["explain", "g.cg", &sentence, "--format", "json"]).column("code"),
        ["null"]
    );
}

#[test]
fn the_meanings_of_steps_are_bounded() {
    let desk = Desk::with(&[("g.cg", "atoms s\na : s/s { \\x. f(x, x) }\nb : s\n")]);
    let sentence = format!("{}b", "a ".repeat(300));
    assert!(
        desk.run(&["parse", "g.cg", &sentence, "--meanings", "--format", "json"])
            .expect(0, "f(b, b)")
            .out
            .len()
            < 10_000_000
    );
}

#[test]
fn guesses_at_misspelt_names_run_out_in_a_file_full_of_them() {
    let lines: String = (0..3_000).map(|at| format!("type ty{at} = s\nw{at} : tz{at}\n")).collect();
    let run = Desk::with(&[("g.cg", &format!("atoms s\n{lines}"))])
        .run(&["check", "g.cg", "--format", "json"]);
    assert!((1..100).contains(&run.expect(1, "unknown-atom").out.matches("did you mean").count()));
}

#[test]
fn a_word_in_the_table_of_frequencies_stays_text() {
    let desk = Desk::with(&[("g.cg", "atoms s, n\n\"=1+1\", \"-LRB-\", \"a\u{1b}\" : s | n\n")]);
    desk.pipe(&["disambiguate", "g.cg", "--frequencies", "f.tsv"], "=1+1\n-LRB-\na\u{1b}\n")
        .expect(0, "3 accepted");
    assert!(
        ["\n'=1+1\ts\t1", "\n-LRB-\ts\t1", "\na\u{fffd}\ts\t1"]
            .iter()
            .all(|row| desk.read("f.tsv").contains(row))
    );
}

#[test]
fn too_many_forms_are_refused_without_being_spelt() {
    let cells = Vec::from_iter((0..1_500).map(|number| format!("\"~{number}\""))).join(" | ");
    let stems = Vec::from_iter((0..100).map(|number| format!("w{number}x"))).join(", ");
    let entries = format!("{stems} : s @inflect(p)\n").repeat(140);
    // Spelling the first form would be an error of its own.
    let grammar = format!("atoms s\nspelling `^w0x0$` => \"\"\nparadigm p = {cells}\n{entries}");
    let desk = Desk::with(&[("g.cg", &grammar)]);
    let checked =
        desk.run(&["check", "g.cg", "--format", "short"]).expect(1, "paradigms make more");
    assert!(!checked.out.contains("bad-paradigm"), "{}", checked.out);
}
