//! What each command prints, and its exit status.

use crate::{Desk, SMALL, example};
use serde_json::json;

fn small() -> Desk {
    Desk::with(&[("g.cg", SMALL)])
}

#[test]
fn a_starter_builds_clean_and_is_never_overwritten() {
    let desk = Desk::with(&[]);
    desk.run(&["init"]).expect(0, "grammar.cg");
    desk.run(&["build", "grammar.cg", "--deny", "warnings"]).expect(0, "no errors or warnings");
    desk.run(&["parse", "grammar.cgb", "The dog sleeps."]).expect(0, "accepted, 1 reading");
    desk.run(&["init"]).expect(2, "already there");
}

#[test]
fn warnings_fail_only_when_denied_and_failing_tests_fail_test() {
    let desk = Desk::with(&[("g.cg", &format!("{SMALL}accept \"sleeps\"\n"))]);
    desk.run(&["check", "g.cg", "--format", "short"])
        .expect(0, "g.cg:8:9: warning[unbalanced-sentence]: ");
    desk.run(&["build", "g.cg", "--deny", "warnings"]).expect(1, "nothing was built");
    assert!(!desk.path("g.cgb").exists());
    assert_eq!(
        desk.run(&["test", "g.cg", "--format", "json"]).expect(1, "").column("passed"),
        ["false"]
    );
    desk.run(&["check", "absent.cg"]).expect(2, "no such file");
    desk.run(&["check"]).expect(2, "Usage");
}

#[test]
fn a_batch_reports_every_line_in_order_on_any_number_of_threads() {
    let (desk, lines) =
        (small(), "John sleeps\n\nsleeps John\nBill sleeps\nthe saw saw the saw\n".repeat(200));
    let one =
        desk.pipe(&["parse", "g.cg", "--format", "json", "--jobs", "1"], &lines).expect(0, "");
    assert_eq!(one.column("status")[..4], ["accepted", "rejected", "unknown-word", "accepted"]);
    assert_eq!(one.column("line")[..3], ["1", "3", "4"]);
    desk.run(&["build", "g.cg"]);
    assert_eq!(
        desk.pipe(&["parse", "g.cgb", "--format", "json", "--jobs", "3"], &lines).out,
        one.out
    );
    desk.run(&["parse", "g.cg", "sleeps John"]).expect(1, "rejected");
}

#[test]
fn readings_are_counted_past_any_integer() {
    let desk = Desk::with(&[("g.cg", "atoms s\na : s\nand : coordinator\n")]);
    let run =
        desk.run(&["parse", "g.cg", &["a"; 81].join(" and "), "--format", "json", "--max", "2"]);
    // The 80th Catalan number.
    assert_eq!(run.column("readings"), ["1136359577947336271931632877004667456667613940"]);
    assert_eq!(run.rows()[0]["derivations"].as_array().unwrap().len(), 2);
}

#[test]
fn a_small_budget_gives_up_and_never_rejects() {
    let run = small()
        .run(&["parse", "g.cg", "John saw the saw", "--budget", "3", "--format", "json"])
        .expect(1, "gave-up");
    assert_eq!(run.column("readings"), ["null"]);
}

#[test]
fn disambiguation_keeps_what_is_used_and_its_counts_add_up() {
    let desk = small();
    let args =
        ["disambiguate", "g.cg", "--format", "json", "--frequencies", "f.tsv", "--jobs", "2"];
    let run = desk
        .pipe(&args, "John saw the saw\nBill sleeps\nthe saw sleeps\n".repeat(100))
        .expect(0, "200 accepted, 100 unknown-word");
    assert_eq!(run.rows()[0]["tokens"][1], json!({ "word": "saw", "categories": ["(np\\s)/np"] }));
    let mut rows: Vec<String> = desk.read("f.tsv").lines().map(String::from).collect();
    rows.sort();
    assert_eq!(rows, ["saw\t(np\\s)/np\t100", "saw\tn\t200", "word\tcategory\tcount"]);
}

#[test]
fn sequents_are_proved_or_ruled_out() {
    let desk = Desk::with(&[]);
    desk.run(&["prove", r"np => s/(np\s)"]).expect(0, "/I1");
    desk.run(&["prove", r"np, np => s"]).expect(1, "two np left over, one s missing");
    desk.run(&["prove", "--notation", "argument-first", "n/np, n => np"]).expect(0, "1 reading");
    desk.run(&["prove", "np, => s"]).expect(1, "column 5");
    let run = desk
        .pipe(&["prove", "--format", "json"], "a/a, a, a\\a => a\nb\\a, b => a\n(\n")
        .expect(0, "");
    assert_eq!(run.column("status"), ["accepted", "rejected", "unreadable"]);
    assert_eq!(run.column("readings")[0], "2");
}

#[test]
fn the_dutch_sentence_is_pruned_from_over_a_million_million() {
    let (path, desk) = (example("dutch.cg"), Desk::with(&[]));
    let text = std::fs::read_to_string(&path).unwrap();
    let sentence =
        text.lines().find_map(|line| line.strip_prefix("accept \"")).unwrap().trim_end_matches('"');
    let row = desk
        .run(&["explain", &path, sentence, "--format", "json"])
        .expect(0, "accepted")
        .rows()
        .remove(0);
    let stage = |name: &str| row["assignments"][name].as_str().unwrap().parse::<u64>().unwrap();
    assert!(
        stage("possible") > 1_000_000_000_000
            && stage("conjoinable") < stage("directional") / 1_000,
        "{row}"
    );
    assert!(!row["registers"].as_array().unwrap().is_empty());
}

#[test]
fn explain_names_the_stage_that_rules_a_sentence_out() {
    let row = small()
        .run(&["explain", "g.cg", "sleeps the saw", "--format", "json"])
        .expect(1, "")
        .rows()
        .remove(0);
    assert_eq!(
        row["assignments"],
        json!({ "possible": "2", "balanced": "1", "directional": "0", "conjoinable": "0" })
    );
    assert_eq!(
        (&row["code"], row["pieces"].as_array().unwrap().len()),
        (&json!("wrong-direction"), 2)
    );
}

#[test]
fn meanings_come_from_the_binary_and_are_the_same_every_time() {
    let desk = Desk::with(&[]);
    desk.run(&["build", &example("scope.cg"), "-o", "s.cgb"]).expect(0, "built");
    let lines =
        "everyone likes someone\nthe cat of the woman sleeps\nthe cat of the woman sleeps\n";
    let meanings = desk.pipe(&["parse", "s.cgb", "--format", "json"], lines).column("meanings");
    assert!(
        meanings[0].contains("all x. exists y. like(x, y)")
            && meanings[0].contains("exists x. all y. like(y, x)")
    );
    assert!(
        meanings[1] == meanings[2] && meanings[1].contains("of(x, iota y. woman(y))"),
        "{meanings:?}"
    );
}

#[test]
fn an_axiomatic_failure_names_the_word_and_what_was_expected() {
    let (desk, grammar) = (Desk::with(&[]), example("axiomatic.cg"));
    desk.run(&["parse", &grammar, "John likes the sits"])
        .expect(1, "`sits` cannot continue the sentence: expected an n");
    desk.run(&["parse", &grammar, "John likes", "--states"]).expect(1, "after likes: np");
}

#[test]
fn generated_sentences_parse_and_repeat_by_seed() {
    for grammar in ["english.cg", "scope.cg", "axiomatic.cg", "ccg.cg", "anbncn.cg"].map(example) {
        let (desk, args) =
            (Desk::with(&[]), ["generate", &grammar, "--seed", "5", "--length", "6"]);
        let sentences = desk.run(&args).expect(0, "").out;
        assert_eq!(desk.run(&args).out, sentences);
        assert_eq!(
            desk.pipe(&["parse", &grammar, "--format", "json"], &sentences).column("status"),
            ["accepted"; 10]
        );
    }
    assert_eq!(small().run(&["generate", "g.cg", "--using", "saw : n"]).out, "the saw sleeps\n");
}

#[test]
fn coverage_lists_the_entries_that_no_test_uses() {
    let desk = Desk::with(&[("g.cg", &format!("{SMALL}accept \"John saw Zoë\"\n"))]);
    let run = desk.run(&["test", "g.cg", "--coverage"]).expect(0, "the tests use 3 of 6 entries");
    assert!(run.out.contains("g.cg:6:7: no test uses saw : n") && !run.out.contains("John"));
}

#[test]
fn words_stay_text_in_pictures() {
    let desk = Desk::with(&[("g.cg", "atoms s\n\"<b>&%\" : s\n")]);
    for (format, escaped) in
        [("svg", "&lt;b&gt;&amp;"), ("html", "&lt;b&gt;&amp;"), ("latex", "\\%")]
    {
        assert!(
            !desk
                .run(&["parse", "g.cg", "<b>&%", "--format", format])
                .expect(0, escaped)
                .out
                .contains("<b>&%")
        );
    }
}

#[test]
fn every_help_has_an_example() {
    let desk = Desk::with(&[]);
    let help = desk.run(&["--help"]).expect(0, "Examples:").out;
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed
        .filter_map(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
        .collect();
    assert_eq!(commands.len(), 18);
    for command in commands {
        desk.run(&[command, "--help"]).expect(0, "Example").expect(0, &format!("  cgc {command}"));
    }
    desk.run(&["completions", "bash"]).expect(0, "disambiguate");
    desk.run(&["completions", "--man"]).expect(0, "CGC PARSE");
}

#[test]
fn a_clash_of_features_is_named_with_its_words() {
    let explained = Desk::with(&[]).run(&["explain", &example("english.cg"), "John often sleep"]);
    explained.expect(1, "features clash: `sleep` needs agr=first|plural, and `John` gives third");
}

#[test]
fn pictures_say_what_they_are_of() {
    let desk = Desk::with(&[("g.cg", SMALL)]);
    desk.run(&["parse", "g.cg", "the saw", "--format", "html"])
        .expect(1, "<figcaption>No derivation.");
    desk.run(&["parse", "g.cg", "John sleeps", "--format", "svg", "--max", "5"])
        .expect(0, "has 1 reading");
    desk.run(&["parse", "g.cg", "John sleeps", "--format", "auto", "--calculus", "axiomatic"])
        .expect(2, "AUTO holds");
}

#[test]
fn the_two_sides_of_an_exported_rule_share_their_variables() {
    let desk = Desk::with(&[("g.cg", "calculus ccg\nrule ?A/?B => ?B\natoms s\na : s\n")]);
    desk.run(&["export", "g.cg", "--to", "json"]).expect(0, r#""from":"?X/?Y","to":"?Y""#);
}

#[test]
fn parse_and_prove_read_a_file_and_write_one() {
    let desk = Desk::with(&[("g.cg", SMALL), ("in.txt", "Zoë sleeps\n"), ("l.txt", "s => s\n")]);
    desk.run(&["parse", "g.cg", "-i", "in.txt", "-o", "out.txt"]).expect(0, "");
    assert_eq!(desk.read("out.txt"), "accepted\t1\tZoë sleeps\n");
    desk.run(&["prove", "--input", "l.txt", "-o", "out.txt"]).expect(0, "`out.txt.bak`");
    assert_eq!(desk.read("out.txt"), "accepted\t1\ts => s\n");
    desk.run(&["prove", "--input", "l.txt", "-o", "out.txt"]).expect(0, "");
    assert!(!desk.path("out.txt.2.bak").exists());
    for input in ["in.txt", "g.cg"] {
        desk.run(&["parse", "g.cg", "-i", "in.txt", "-o", input]).expect(2, "would overwrite");
    }
    desk.run(&["parse", "g.cg", "John", "-i", "in.txt"]).expect(2, "cannot be used with");
    desk.run(&["parse", "g.cg", "-i", "in.txt", "-o", "."]).expect(2, "it is a folder");
}

#[test]
fn a_proof_is_drawn_in_every_format() {
    let desk = Desk::with(&[]);
    let formats = [("svg", "<svg"), ("html", "<figure>"), ("latex", "\\cginfer"), ("auto", "(<T ")];
    for (format, mark) in formats {
        desk.run(&["prove", "np => s/(np\\s)", "--format", format]).expect(0, mark);
        desk.run(&["prove", "np => s", "--format", format]).expect(1, "the counts rule it out");
    }
    desk.pipe(&["prove", "--format", "html"], "s => s\nnp => np\n").expect(0, "np =&gt; np");
}

#[test]
fn drawings_hide_features_and_wrap() {
    let grammar = "notation lambek\natoms s, np\nfeature num = sg | pl\nAnn : np[sg]\n\
        thinks : (np[sg]\\s)/s\nrows : np[sg]\\s\n";
    let desk = Desk::with(&[("g.cg", grammar)]);
    let parse = |flags: &[&str]| {
        desk.run(&[&["parse", "g.cg", "Ann thinks Ann thinks Ann thinks Ann rows"], flags].concat())
    };
    for format in ["human", "svg", "latex"] {
        let plain = parse(&["--format", format, "--no-features", "--width", "40"]).expect(0, "(1)");
        assert!(!plain.out.contains("sg") && parse(&["--format", format]).out.contains("sg"));
    }
    let wrapped = parse(&["--width", "40"]).out;
    let mut drawn = wrapped.lines().filter(|line| !line.starts_with("accepted"));
    assert!(drawn.all(|line| line.len() <= 40), "{wrapped}");
    parse(&["--format", "json", "--no-features"]).expect(2, "is for drawings");
}

#[test]
fn every_format_tells_that_only_application_was_tried() {
    let grammar = "notation steedman\ncalculus ccg\natoms S, NP\nAnn : NP\nnot : S$/S$\n";
    let desk = Desk::with(&[("g.cg", grammar)]);
    let caveat = "only application was tried";
    for format in ["human", "short", "json", "auto", "html"] {
        let call = ["parse", "g.cg", "--calculus", "lambek", "--format", format];
        desk.run(&[&call[..], &["not not"]].concat()).expect(1, caveat);
        desk.pipe(&call, "not not\n").expect(0, caveat);
    }
    desk.pipe(&["disambiguate", "g.cg", "--calculus", "lambek"], "not not\n").expect(0, caveat);
}
