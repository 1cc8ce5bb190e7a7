//! Paradigms and sets in every command, and one answer from source and `.cgb`.

use crate::{Desk, example};

const VERBS: &str = "notation steedman\natoms s, np\nfeature num = sg | pl\n\
    paradigm verb = \"~+s\" [sg] | \"~\" [pl]\nit : np[sg]\nthey : np[pl]\n";

#[test]
fn a_repair_changes_the_stem_at_fault_and_keeps_its_paradigm() {
    let entry = "run, sing : s/np[num=?num] { \\x. $stem(x) } @inflect(verb)\n";
    let tests =
        "accept \"it runs\" means { run(it) }\naccept \"sing they\"\nreject \"they runs\"\n";
    let desk = Desk::with(&[("g.cg", &format!("{VERBS}{entry}{tests}"))]);
    desk.run(&["check", "g.cg", "--fix", "--unsafe-fixes"]).expect(0, "no errors or warnings");
    let mended = "sing : s/np[num=?num] { \\x. $stem(x) } @inflect(verb)\nrun : s\\np[num=?num] { \\x. $stem(x) } @inflect(verb)\n";
    assert_eq!(desk.read("g.cg"), format!("{VERBS}{mended}{tests}"));
}

#[test]
fn nltk_gets_every_form_and_every_value_of_a_set() {
    let desk = Desk::with(&[(
        "g.cg",
        &format!("{VERBS}run : s\\np[num=?num] @inflect(verb)\nran : s\\np[sg|pl]\n"),
    )]);
    let lines = "ran => s\\np[sg]\nran => s\\np[pl]\nrun => s\\np[pl]\nruns => s\\np[sg]\n";
    desk.run(&["export", "g.cg", "--to", "nltk"]).expect(0, lines);
}

#[test]
fn the_examples_mean_the_same_in_another_notation_and_as_binaries() {
    for name in ["english.cg", "german.cg", "turkish.cg"] {
        let desk = Desk::with(&[(name, &crate::self_contained(name))]);
        let tests = desk.run(&["test", name, "--format", "json"]);
        desk.run(&["fmt", name, "--notation", "argument-first"]).expect(0, "");
        desk.run(&["build", name, "-o", "g.cgb", "--deny", "warnings"]).expect(0, "built");
        let generated = desk.run(&["generate", "g.cgb", "--seed", "1", "-n", "20"]).out;
        assert_eq!(
            desk.pipe(&["parse", "g.cgb", "--format", "json"], generated).column("status"),
            ["accepted"; 20]
        );
        let parsed =
            desk.pipe(&["parse", "g.cgb", "--format", "json"], tests.column("sentence").join("\n"));
        for (test, parse) in tests
            .rows()
            .iter()
            .zip(parsed.rows())
            .filter(|(test, _)| test["sentence"] != "the very old house")
        {
            assert_eq!(test["readings"], parse["readings"], "{test}");
        }
    }
}

#[test]
fn lambek_readings_do_not_depend_on_other_words() {
    let source = "notation lambek\ncalculus lambek\natoms s, a, b\nq : ?X/?X\nr : a/b | ?X/?X\ng : s/?X\nx : b\naccept \"g q q q r x\"\n";
    let desk = Desk::with(&[("g.cg", source), ("more.cg", &format!("{source}u, v, w : a/b\n"))]);
    let tested = desk.run(&["test", "g.cg", "--format", "json"]).column("readings");
    assert!(tested[0].parse::<u32>().unwrap() > 1_000);
    for name in ["g.cg", "more.cg"] {
        assert_eq!(
            desk.run(&["parse", name, "g q q q r x", "--format", "json"]).column("readings"),
            tested
        );
    }
}

#[test]
fn explain_counts_the_readings_of_each_choice() {
    let run = Desk::with(&[]).run(&[
        "explain",
        &example("english.cg"),
        "I saw the man with the telescope in the park",
        "--format",
        "json",
    ]);
    let row = &run.rows()[0];
    assert_eq!(
        (&row["readings"], &row["choices"][0]["about"]),
        (&"5".into(), &"the entry for `in`".into())
    );
    for choice in row["choices"].as_array().unwrap() {
        let counts = choice["alternatives"]
            .as_array()
            .unwrap()
            .iter()
            .map(|each| each["readings"].as_u64().unwrap());
        assert_eq!(counts.sum::<u64>(), 5, "{choice}");
    }
}

#[test]
fn no_repair_takes_away_a_variable_that_the_paradigm_fills() {
    let entry = "sleep : s\\np[num=?num] @inflect(verb)\n";
    let desk = Desk::with(&[(
        "g.cg",
        &format!("{VERBS}{entry}accept \"it sleeps\"\naccept \"it sleep\"\n"),
    )]);
    desk.run(&["check", "g.cg", "--fix", "--unsafe-fixes"]).expect(0, "");
    assert!(desk.read("g.cg").contains(entry), "{}", desk.read("g.cg"));
}

#[test]
fn parameters_and_values_are_not_declared_as_atoms() {
    let source = "notation lambek\nfeature num = sg | pl\ntype t(X) = X/X\ntype c(v) = s[num=v]\na : np\nb : np\\c(sg)\nd : t(np)\n";
    let desk = Desk::with(&[("g.cg", source)]);
    desk.run(&["check", "g.cg", "--fix"]).expect(0, "declare `atoms s, np`");
}

#[test]
fn an_inflected_modifier_is_made_to_agree_in_all_that_its_nouns_have() {
    let source = "notation lambek\natoms s, np\nfeature num = sg | pl\nfeature gen = m | f\nfeature degree = plain\n\
        paradigm adj = \"~+us\" [m, sg, plain] | \"~+a\" [f, sg, plain] | \"~+i\" [m, pl, plain]\n\
        puella : np[f, sg]\npueri : np[m, pl]\nbon : np\\np @inflect(adj)\ncurrit : np[sg]\\s\ncurrunt : np[pl]\\s\n";
    let desk = Desk::with(&[("g.cg", source)]);
    let mended = r"np[num=?num, gen=?gen]\np[num=?num, gen=?gen]";
    let run = desk.run(&["check", "g.cg"]).expect(0, mended);
    assert_eq!(format!("{}{}", run.out, run.err).matches("dropped-features").count(), 1);
    desk.write("g.cg", source.replace(r"np\np", mended));
    let run = desk
        .pipe(&["parse", "g.cg", "--format", "json"], "puella bona currit\npuella bonus currit\n");
    assert_eq!(run.column("status"), ["accepted", "rejected"]);
}

#[test]
fn a_category_that_is_added_to_a_form_still_means_the_stem() {
    let source = "notation lambek\natoms s, np\nfeature num = sg | pl\nparadigm v = \"~+t\" [sg] | \"~+nt\" [pl]\n\
        puella : np[sg]\nvide : np[num=?num]\\s { \\x. $stem(x) } @inflect(v)\n\
        accept \"puella videt\"\naccept \"puella videt puella\"\n";
    let desk = Desk::with(&[("g.cg", source)]);
    desk.run(&["check", "g.cg", "--fix", "--unsafe-fixes"]).expect(0, "");
    let run = desk.pipe(&["parse", "g.cg", "--format", "json"], "puella videt puella\n");
    assert_eq!(run.column("meanings"), [r#"["vide(puella, puella)"]"#]);
}

#[test]
fn a_repair_finds_the_entry_that_a_lexical_rule_no_longer_fits() {
    let right = crate::self_contained(crate::example("german.cg"));
    let broken = right.replace(r"trink : np[acc]\last", r"trink : np[acc]\(adv\last)");
    assert_ne!(broken, right);
    let desk = Desk::with(&[("german.cg", &broken)]);
    desk.run(&["check", "german.cg", "--fix", "--unsafe-fixes"]);
    assert_eq!(desk.read("german.cg"), right);
}
