//! `--fix` and `fmt`.

use crate::{Desk, SMALL, files_in};

/// What fixing makes of `text`, which must then be clean.
fn fixed_with(options: &[&str], text: &str) -> String {
    let desk = Desk::with(&[("g.cg", text)]);
    desk.run(&[&["check", "g.cg", "--deny", "warnings"], options].concat())
        .expect(0, "fixed g.cg:");
    desk.read("g.cg")
}

fn fixed(text: &str) -> String {
    fixed_with(&["--fix"], text)
}

/// What `--unsafe-fixes` makes of `text`, which `--fix` alone must leave as it is.
fn repaired(text: &str) -> String {
    let desk = Desk::with(&[("g.cg", text)]);
    desk.run(&["check", "g.cg", "--fix"]).expect(0, "`--unsafe-fixes` applies them");
    assert_eq!(desk.read("g.cg"), text);
    fixed_with(&["--fix", "--unsafe-fixes"], text)
}

/// The titles of the fixes of each diagnostic.
fn titles(text: &str) -> Vec<Vec<String>> {
    let rows = Desk::with(&[("g.cg", text)]).run(&["check", "g.cg", "--format", "json"]).rows();
    let title = |fix: &serde_json::Value| fix["title"].as_str().unwrap().to_string();
    rows.iter().map(|row| row["fixes"].as_array().unwrap().iter().map(title).collect()).collect()
}

#[test]
fn fixes_mend_pasted_text_and_names() {
    for (wrong, right) in [
        ("runs : np∖s\naccept “John runs”\n", "runs : np\\s\naccept \"John runs\"\n"),
        ("Mary : NP\n", "Mary : np\n"),
        ("¥100, ×, « : np\n, : np\n", "\"¥100\", \"×\", \"«\" : np\n\",\" : np\n"),
        ("“New York”，Bo : np\n", "\"New York\",Bo : np\n"),
        ("run\u{ad}s : np¥s { ∖x. run(x, “a b”) }\n", "runs : np\\s { \\x. run(x, \"a b\") }\n"),
        (
            "Mr. : (np/np\naccept \"Mr. John sleeps\n",
            "\"Mr.\" : (np/np)\naccept \"Mr. John sleeps\"\n",
        ),
        ("Mary, John : np\n", "Mary : np\n"),
    ] {
        assert_eq!(fixed(&format!("{SMALL}{wrong}")), format!("{SMALL}{right}"));
    }
}

#[test]
fn fixes_translate_textbook_spellings() {
    for (wrong, right) in [
        (
            "Ann -> np\nBo => np\nCy := np\nDi → np\nEd->np\n",
            "Ann : np\nBo : np\nCy : np\nDi : np\nEd:np\n",
        ),
        ("Ann := np : ann' # a name\n", "Ann : np { ann' } # a name\n"),
        ("runs : np\\s : λx.run' x\n", "runs : np\\s { λx.run' x }\n"),
        ("and : (X\\X)/X\nor : conj\n", "and : coordinator\nor : coordinator\n"),
        (
            "then := (X\\X)/X : \\r l. before(l, r)\n",
            "then : coordinator { \\l r. before(l, r) }\n",
        ),
        (
            "feature num = sg | pl\na : np[?n]/n[?n]\n",
            "feature num = sg | pl\na : np[num=?n]/n[num=?n]\n",
        ),
        (
            "accept \"John sleeps\"\n  means { sleeps(John) }\n",
            "accept \"John sleeps\" means { sleeps(John) }\n",
        ),
    ] {
        assert_eq!(fixed(&format!("{SMALL}{wrong}")), format!("{SMALL}{right}"));
    }
    // A rule or an abbreviation is no entry.
    for rest in ["n => np\n", "TV := (np\\s)/np\n", "x : (s|np)/np\n"] {
        let desk = Desk::with(&[("g.cg", &format!("{SMALL}{rest}"))]);
        desk.run(&["check", "g.cg", "--fix"]).expect(1, "1 error");
        assert_eq!(desk.read("g.cg"), format!("{SMALL}{rest}"));
    }
}

#[test]
fn repairs_need_unsafe_fixes() {
    for (wrong, right) in [
        ("and : (?X\\?X)/?X\n", "and : coordinator\n"),
        ("or : (?X\\?X)/?X { \\r l. l | r }\n", "or : coordinator { \\l r. l | r }\n"),
        ("likes : (np\\s)/np { λyx. like(x, y) }\n", "likes : (np\\s)/np { λy x. like(x, y) }\n"),
        ("who : (n\\n)/(s/np) # turned\n", "who : (n\\n)/(np\\s) # turned\n"),
        ("runs : s\\np\naccept \"John runs\"\n", "runs : np\\s\naccept \"John runs\"\n"),
        (
            "type iv = np\\s\nruns : iv\naccept \"John walks\"\n",
            "type iv = np\\s\nruns : iv\nwalks : iv\naccept \"John walks\"\n",
        ),
    ] {
        assert_eq!(repaired(&format!("{SMALL}{wrong}")), format!("{SMALL}{right}"));
    }
}

#[test]
fn no_repair_changes_one_of_two_lines_that_give_the_same_entry() {
    let grammar = |names: &str| {
        format!(
            "notation steedman\natoms s, np\nfeature num = sg | pl\n{names}\nsing : s\\np[pl]\n\
             sang : s\\np\naccept \"Ann sang\"\naccept \"Bo sing\"\nreject \"Ann sing\"\n"
        )
    };
    let repairs = |names| titles(&grammar(names)).concat().join("\n");
    assert!(repairs("Ann : np\nBo : np").contains("Ann : np[sg]"));
    for twice in ["Ann : np\nBo, Ann : np", "Ann : np @0.5\nAnn : np @0.1\nBo : np"] {
        assert!(!repairs(twice).contains("Ann : np[sg]"), "{twice}");
    }
}

/// The codes of the warnings that are left after each fix of the first diagnostic, by its title.
fn after_each_fix(text: &str) -> Vec<(String, Vec<String>)> {
    let check =
        |text: &str| Desk::with(&[("g.cg", text)]).run(&["check", "g.cg", "--format", "json"]);
    let offset = |line: &serde_json::Value, column: &serde_json::Value| {
        let [line, column] = [line, column].map(|number| number.as_u64().unwrap() as usize - 1);
        text.split_inclusive('\n').take(line).map(str::len).sum::<usize>() + column
    };
    let mut outcomes = Vec::new();
    for fix in check(text).rows()[0]["fixes"].as_array().unwrap() {
        let mut fixed = text.to_string();
        for edit in fix["edits"].as_array().unwrap().iter().rev() {
            let range = offset(&edit["line"], &edit["column"])
                ..offset(&edit["end_line"], &edit["end_column"]);
            fixed.replace_range(range, edit["text"].as_str().unwrap());
        }
        let mut left = check(&fixed).rows();
        left.retain(|row| row["severity"] != "hint");
        let codes = left.iter().map(|row| row["code"].as_str().unwrap().into()).collect();
        outcomes.push((fix["title"].as_str().unwrap().into(), codes));
    }
    outcomes
}

#[test]
fn warnings_of_counts_and_variables_have_fixes_that_end_them() {
    for (entry, first) in [
        ("atoms pp\nrelies : (np\\s)/pp", "add an entry that gives a pp"),
        ("atoms pp\nthere : pp", "add an entry that takes a pp"),
        ("very : (n/n)/(n/n)", "add an entry that gives an n/n"),
        ("both : (s/?X)/?X", "change to `(s/s)/s`"),
        ("just : ?X/?Y", "change to `?X/?X`"),
        ("thing : s/?X", "change to `s/s`"),
        ("type two = (s/?X)/?X\nboth : two", "change to `(s/s)/s`"),
    ] {
        let outcomes = after_each_fix(&format!("{SMALL}{entry}\n"));
        assert_eq!(outcomes[0].0, first);
        assert!(
            outcomes.len() > 1 && outcomes.iter().all(|(_, left)| left.is_empty()),
            "{outcomes:?}"
        );
    }
}

const AGREEING: &str = "notation lambek\natoms s, np, n\nfeature num = sg | pl\n\
                        the : np[num=?n]/n[num=?n]\ndog : n[sg]\nbarks : np[sg]\\s\nbark : np[pl]\\s\n";

#[test]
fn a_wrong_form_in_the_test_comes_before_a_change_to_a_sound_lexicon() {
    let outcomes = after_each_fix(&format!("{AGREEING}dogs : n[pl]\naccept \"The dogs barks\"\n"));
    assert_eq!(
        [&outcomes[0].0, &outcomes[1].0],
        ["change `barks` to `bark`", "change `dogs` to `dog`"]
    );
    assert!(outcomes.iter().all(|(_, left)| left.is_empty()), "{outcomes:?}");
    // Two forms with one category show that the slip is in the lexicon.
    let slip = titles(&format!(
        "{AGREEING}dogs : n[sg]\nthey : np[pl]\naccept \"they bark\"\naccept \"the dogs bark\"\n"
    ));
    assert_eq!(slip[0][0], "change a feature: `dogs : n[pl]`");
}

#[test]
fn repairs_of_german_keep_its_types_and_blame_the_nearest_clash() {
    let small = r#"notation lambek
calculus ccg
rules application
atoms s, np, n
feature case = nom | dat
feature num = sg | pl
feature gender = masc | fem
type noun(g) = n[g]
type agreeing = n[case=?case, num=?num, gender=?gender]
paradigm article = "~+er" [nom, sg, masc] | "~+er" [dat, sg, fem] | "~+ie" [nom, pl]
paradigm e_plural = "~" [sg] | "~+e" [pl]
paradigm verb = "~+t" [sg] | "~+en" [pl]
d : np[case=?case, num=?num]/agreeing @inflect(article)
Hund : noun(masc) @inflect(e_plural)
Wurst : noun(fem) @inflect(e_plural)
lach : np[nom, num=?num]\s @inflect(verb)
accept "der Hund lacht"
accept "die Hunde lachen"
"#;
    for german in [crate::self_contained("german.cg"), small.into()] {
        let with = |gender, sentence| {
            format!("{german}Tag : noun({gender}) @inflect(e_plural)\naccept \"{sentence}\"\n")
        };
        let desk = Desk::with(&[("g.cg", &with("fem", "der Tag lacht"))]);
        desk.run(&["check", "g.cg"])
            .expect(0, "features clash: `der` needs gender=masc")
            .expect(0, "with `Tag : noun(masc)` this sentence parses");
        assert_eq!(titles(&with("masc", "der Tag lachen"))[0][0], "change `lachen` to `lacht`");
    }
}

#[test]
fn a_repair_does_not_mix_up_the_variables_of_two_entries() {
    // No change mends both tests, so every candidate is tried.
    let grammar = r#"notation lambek
atoms s, np
feature case = nom | acc
feature num = sg | dual | few | pl
paradigm verb = "~+s" [sg] | "~" [dual] | "~" [few] | "~" [pl]
they, him : np
own, very : np[case=?c]/np[case=?c]
see : np[nom, num=?num]\s @inflect(verb)
accept "they see him"
accept "him him him him"
"#;
    assert_eq!(titles(grammar)[0][0], r"change the arguments: `see : (np[nom, num=?num]\s)/np`");
}

#[test]
fn losing_a_sentence_is_no_reason_for_the_axiomatic_calculus() {
    let entries =
        "notation lambek\natoms s, np\nJohn : np\nsees : (np\\s)/np\nwith : (np\\np)/np\n";
    let all = titles(&format!("{entries}reject \"John sees John with John\"\n"));
    assert!(all.len() == 1 && !all[0].concat().contains("axiomatic"), "{all:?}");
}

#[test]
fn a_missing_atoms_line_is_one_error_with_one_fix() {
    let entries = "the : NP/N\ndog : N\nand : conj\nsleeps : S\\NP\naccept \"the dog sleeps\"\n";
    assert_eq!(titles(entries)[0], ["declare `atoms S, NP, N`"]);
    assert_eq!(
        fixed(entries),
        format!("notation steedman\natoms S, NP, N\n{}", entries.replace("conj", "coordinator"))
    );
}

#[test]
fn a_setting_is_blamed_before_an_entry() {
    let lexicon = "John, Mary : NP\nthe : NP/N\ndog : N\nthat : (N\\N)/(S/NP)\nlikes : (S\\NP)/NP\n\
                   gave : ((S\\NP)/NP)/NP\nsleeps : S\\NP\nand : coordinator\n";
    let relative = "the dog that John likes sleeps";
    for (head, sentence, added) in [
        ("atoms S, NP, N\n", relative, "calculus ccg\natoms S, NP, N\n"),
        (
            "calculus ccg\nrules composition\natoms S, NP, N\n",
            relative,
            "calculus ccg\nrules composition, raising\natoms S, NP, N\n",
        ),
        (
            "calculus ccg\natoms NP, N, S\n",
            "John sleeps",
            "calculus ccg\natoms NP, N, S\nstart S\n",
        ),
    ] {
        let grammar =
            |head: &str| format!("notation steedman\n{head}{lexicon}accept \"{sentence}\"\n");
        assert_eq!(repaired(&grammar(head)), grammar(added));
    }
    let gapped = format!(
        "{SMALL}gave : ((np\\s)/np)/np\nand : coordinator\naccept \"John gave Zoë John and John Zoë\"\n"
    );
    assert_eq!(titles(&gapped)[0][0], "declare `coordination sequences`");
    assert_eq!(
        titles(&format!("{SMALL}accept \"the saw\"\n"))[0][0],
        "expect an np: write `as np`"
    );
}

#[test]
fn a_phrase_is_recognised_only_if_it_has_the_meaning_of_its_test() {
    let first = |meaning: &str| {
        let text = format!("{SMALL}accept \"the saw\" means {{ {meaning} }}\n");
        titles(&text)[0].first().cloned()
    };
    let expected = Some("expect an np: write `as np`".to_string());
    assert_eq!(first("the(saw)"), expected);
    assert_ne!(first("saw(the)"), expected);
}

#[test]
fn a_statement_of_another_calculus_comes_with_that_calculus_as_a_fix() {
    for head in ["", "calculus lambek\n"] {
        let text = format!("{head}{SMALL}topicalise np\n");
        assert_eq!(titles(&text), [["declare `calculus axiomatic`"]]);
        let desk = Desk::with(&[("g.cg", &text)]);
        desk.run(&["check", "g.cg", "--fix", "--unsafe-fixes"]);
        assert_eq!(desk.read("g.cg"), text);
    }
}

const FORMS: &str = "notation lambek\natoms s, np\nfeature form = base | finite\n\
                     feature tense = past | present\nwe : np\n";

#[test]
fn a_start_category_without_its_value_is_blamed_for_clauses_that_cannot_stand_alone() {
    let verbs = "sing : np\\s[base] | np\\s[finite]\ncan : (np\\s[finite])/(np\\s[base])\n";
    let text = format!("{FORMS}{verbs}accept \"we sing\" readings 1\n");
    assert_eq!(titles(&text), [["declare `start s[finite]`", "expect 2 readings"]]);
    // Nothing asks for either tense, so `start s[past]` would leave the other entry without a use.
    let text = format!("{FORMS}cut : np\\s[past] | np\\s[present]\naccept \"we cut\" readings 1\n");
    assert_eq!(titles(&text), [["expect 2 readings"]]);
}

#[test]
fn a_notation_is_blamed_for_paradigms_that_fit_in_another() {
    let body = "atoms s, np, n\nfeature form = base | finite\nparadigm verb = \"~s\" [finite]\n\
                the : np/n\ncat : n\n\
                sing : np\\s[base]\nseem : (np\\s)/(np\\s[base]) @inflect(verb)\n\
                accept \"the cat seems sing\"\n";
    let lambek = format!("notation lambek\n{body}");
    assert_eq!(
        titles(&lambek.replace("lambek", "argument-first")),
        [["declare `notation lambek`"]]
    );
    // This clash goes in Steedman's notation, but there the lexicon is useless.
    let clash = lambek.replace("seem : (np\\s)", "seem : (np\\s[base])");
    assert_eq!(titles(&clash), [[""; 0]]);
}

#[test]
fn a_clashing_value_is_replaced_rather_than_dropped() {
    let text = format!(
        "{SMALL}feature num = sg | pl\nthey : np[pl]\nsleep : np[sg]\\s\naccept \"they sleep\"\n"
    );
    assert_eq!(
        titles(&text).last().unwrap()[..],
        ["change a feature: `sleep : np[pl]\\s`", "change a feature: `they : np[sg]`"]
    );
}

#[test]
fn a_repair_changes_only_the_word_at_fault() {
    let line = "ran, ate, sang : np/np | (s/np)\\np { \\x y. do(x, y) } # past\n";
    let text = format!(
        "{SMALL}feature f = a | b\nold, red, big : n[a]/n[a] {{ \\P. P }} # sizes\nowl : n[b]\naccept \"the red owl sleeps\"\naccept \"John saw the saw\"\n{line}"
    );
    let rows = Desk::with(&[("g.cg", &text)]).run(&["check", "g.cg", "--format", "json"]).rows();
    assert!(
        rows.iter()
            .flat_map(|row| row["fixes"].as_array().unwrap())
            .all(|fix| !fix["title"].as_str().unwrap().contains('…'))
    );
    let verbs = "notation lambek\natoms s, np\nAnn, Bo : np\nmet, ate, saw : (np\\s)/np # past\naccept \"Ann ate\"\n";
    let desk = Desk::with(&[("g.cg", &repaired(verbs))]);
    for sentence in ["Ann ate", "Ann met Bo", "Ann saw Bo"] {
        desk.run(&["parse", "g.cg", sentence]).expect(0, "accepted");
    }
    desk.run(&["parse", "g.cg", "Ann met"]).expect(1, "rejected");
}

#[test]
fn a_repair_carries_its_term_along_and_says_what_else_it_does() {
    let text = format!(
        "{SMALL}atoms pp\nto : pp/np {{ \\x. x }}\ngave : ((np\\s)/np)/pp {{ \\z y x. give(x, y, z) }}\naccept \"John gave the saw to Zoë\"\n"
    );
    let desk = Desk::with(&[("g.cg", &text)]);
    desk.run(&["check", "g.cg"])
        .expect(0, "newly accepts \"John gave")
        .expect(0, "and loses \"John gave to");
    desk.write("g.cg", repaired(&text));
    desk.run(&["parse", "g.cg", "John gave the saw to Zoë"])
        .expect(0, "means give(John, the(saw), Zoë)");
}

#[test]
fn a_wrong_meaning_is_first_a_wrong_order_of_lambdas() {
    for (term, mended) in
        [(" { \\x y. likes(x, y) }", " { \\y x. likes(x, y) }"), ("", " { \\x y. likes(y, x) }")]
    {
        let grammar = |term: &str| {
            format!(
                "{SMALL}likes : (np\\s)/np{term}\naccept \"John likes Zoë\" means {{ likes(John, Zoë) }}\n"
            )
        };
        assert_eq!(repaired(&grammar(term)), grammar(mended));
    }
}

#[test]
fn no_repair_is_offered_where_all_would_be_absurd() {
    let twice = "feature num = sg | pl\nyou : np\nbuy : (np[sg]\\s)/np | (np[pl]\\s)/np\naccept \"you buy John\" readings 1\n";
    assert_eq!(titles(&format!("{SMALL}{twice}")), [["expect 2 readings"]]);
    assert_eq!(titles(&format!("{SMALL}reject \"John sleeps\"\n")), [[""; 0]]);
}

#[test]
fn a_file_without_a_notation_is_not_converted_on_a_guess() {
    let convert = |text: &str, to: &str| {
        let desk = Desk::with(&[("g.cg", text)]);
        (desk.run(&["fmt", "--notation", to, "g.cg"]).status, desk.read("g.cg"))
    };
    let (steedman, unclear) = ("atoms S, NP\nsleeps : S\\NP\n", "atoms a, b\nx : a\\b\n");
    assert_eq!(convert(steedman, "steedman"), (0, format!("notation steedman\n{steedman}")));
    assert_eq!(
        convert("atoms S, NP\nsleeps : NP\\S\n", "steedman"),
        (0, format!("notation steedman\n{steedman}"))
    );
    assert_eq!(convert(steedman, "argument-first"), (1, steedman.into()));
    assert_eq!(convert(unclear, "steedman"), (1, unclear.into()));
}

#[test]
fn a_whole_file_in_another_notation_gets_its_declaration_changed() {
    let body =
        "atoms s, np\nJohn : np\nsleeps : s\\np\nlikes : (s\\np)/np\naccept \"John likes John\"\n";
    assert_eq!(repaired(&format!("notation lambek\n{body}")), format!("notation steedman\n{body}"));
    assert_eq!(fixed(body), format!("notation steedman\n{body}"));
}

#[test]
fn fixing_loses_no_test_and_no_entry() {
    for rest in [
        "accept \"Joan sleeps\"\n",
        "who : (n\\n)/(s/np) | (n\\n)/(np\\s)\n",
        "who : (n\\n)/(s/np)\nreject \"the saw who sleeps sleeps\"\n",
    ] {
        let desk = Desk::with(&[("g.cg", &format!("{SMALL}{rest}"))]);
        desk.run(&["check", "g.cg", "--fix", "--unsafe-fixes"]).expect(0, "1 warning");
        assert_eq!(desk.read("g.cg"), format!("{SMALL}{rest}"));
    }
}

#[test]
fn a_guess_is_offered_but_not_applied() {
    for (rest, offered) in [
        ("Ann Bob : np\n", true),
        ("Ann,, Bob : np\n", false),
        ("K”ln : np\n", true),
        ("accept \"John sleeps readings 1 # why\n", true),
        ("likes : (np\\s/np\n", true),
        ("atoms иг\nx : пг\n", true),
        ("atoms vp_inf\nto : vp_ing\n", true),
        ("accept \"John sleeps\"\naccept \"John John\"\n", true),
    ] {
        let desk = Desk::with(&[("g.cg", &format!("{SMALL}{rest}"))]);
        let rows = desk.run(&["check", "g.cg", "--format", "json"]).rows();
        assert_eq!(rows.iter().any(|row| row["fixes"][0].is_object()), offered, "{rest}");
        desk.run(&["check", "g.cg", "--fix"]);
        let fixed = desk.read("g.cg").replace("\"K”ln\"", "K”ln").replace("atoms иг\n", "");
        assert_eq!(fixed, format!("{SMALL}{}", rest.replace("atoms иг\n", "")));
    }
}

#[test]
fn a_repair_is_logged_where_it_is_made_and_undone_if_it_spoils_an_entry() {
    let desk =
        Desk::with(&[("g.cg", &format!("{SMALL}runs, walks : s\\np\naccept \"John runs\"\n"))]);
    desk.run(&["check", "g.cg", "--fix", "--unsafe-fixes"]).expect(
        0,
        "fixed g.cg:8:15: rewrite from steedman notation: `runs, … : np\\s`, in place of `s\\np`",
    );
    desk.write(
        "g.cg",
        "notation lambek\natoms s, np\nJohn : np\nsleeps : np\\s\naccept \"John\"\n",
    );
    desk.run(&["check", "g.cg", "--fix", "--unsafe-fixes"]);
    assert!(desk.read("g.cg").contains("John : np\n"));
}

#[test]
fn an_entry_that_another_grammar_may_need_stays_in_its_file() {
    let desk = Desk::with(&[("g.cg", "import \"shared.cg\"\nJohn : np\n"), ("shared.cg", SMALL)]);
    desk.run(&["check", "g.cg", "--fix"]).expect(0, "duplicate-entry");
    assert_eq!(desk.read("shared.cg"), SMALL);
}

#[test]
fn an_underscore_after_a_slash_stays_part_of_its_name() {
    let desk = Desk::with(&[(
        "g.cg",
        "notation lambek\natoms s, _a\na : _a\nb : _a\\s\naccept \"a b\"\n",
    )]);
    desk.run(&["fmt", "--notation", "steedman", "g.cg"]).expect(0, "");
    desk.run(&["test", "g.cg"]).expect(0, "1 passed");
    desk.run(&["inspect", "g.cg", "b"]).expect(0, "s\\ _a");
}

#[test]
fn the_plainest_repair_comes_first() {
    for calculus in ["ab", "lambek", "axiomatic", "ccg"] {
        for (rest, title) in [
            (
                "gives : (np\\s)/np\naccept \"the saw saw Zoë\"\naccept \"John gives Zoë the saw\"\n",
                "change the arguments: `gives : ((np\\s)/np)/np`",
            ),
            (
                "says : (np\\s)/s\nand : coordinator\naccept \"John sleeps\"\naccept \"John thinks Zoë sleeps\"\n",
                "add `thinks : (np\\s)/s`",
            ),
            ("accept \"John runs\" means { run(John) }\n", "add `runs : np\\s { run }`"),
            ("accept \"John sleep\" means { doze(John) }\n", "add `sleep : np\\s { doze }`"),
            ("accept \"John sleeeps\" means { sleeps(John) }\n", "change to `sleeps`"),
            (
                "accept \"Zoë runs\"\naccept \"John runs\" means { run(John) }\n",
                "add `runs : np\\s { run }`",
            ),
            ("accept \"John sleps\"\n", "change to `sleeps`"),
        ] {
            let desk = Desk::with(&[("g.cg", &format!("calculus {calculus}\n{SMALL}{rest}"))]);
            let rows = desk.run(&["check", "g.cg", "--format", "json"]).rows();
            let warning = rows.iter().find(|row| row["severity"] == "warning").unwrap();
            assert_eq!(warning["fixes"][0]["title"], title, "{calculus}");
        }
    }
}

#[test]
fn a_repair_that_would_break_another_test_is_not_offered() {
    let desk = Desk::with(&[(
        "g.cg",
        &format!("{SMALL}accept \"John sleeps\"\naccept \"John sleeps Zoë\"\n"),
    )]);
    let fixes = desk.run(&["check", "g.cg", "--format", "json"]).rows().remove(0)["fixes"].clone();
    assert_eq!(fixes[0]["title"], "add `sleeps : (np\\s)/np`");
    assert!(
        fixes.as_array().unwrap().iter().all(|fix| fix["edits"][0]["text"] != "(np\\s)/np"),
        "{fixes}"
    );
}

#[test]
fn formatting_and_converting_keep_the_compiled_grammar() {
    for path in files_in("examples", "cg") {
        let text = crate::self_contained(&path);
        let desk = Desk::with(&[
            ("a.cg", &text),
            ("b.cg", &text.replace(" : ", ":").replace(" | ", "\t|  ")),
        ]);
        desk.run(&["fmt", "--check", "b.cg"]).expect(1, "b.cg is not formatted");
        desk.run(&["fmt", "b.cg"]).expect(0, "");
        desk.run(&["fmt", "--check", "b.cg"]).expect(0, "");
        let own = text.lines().find_map(|line| line.strip_prefix("notation ")).unwrap();
        for notation in ["steedman", "argument-first", "lambek", own] {
            desk.run(&["fmt", "--notation", notation, "b.cg"]).expect(0, "");
        }
        ["a.cg", "b.cg"]
            .into_iter()
            .for_each(|file| drop(desk.run(&["build", file]).expect(0, "built")));
        assert_eq!(desk.bytes("a.cgb"), desk.bytes("b.cgb"), "{}", path.display());
        assert_eq!(desk.read("b.cg").matches('#').count(), text.matches('#').count());
    }
}

#[test]
fn a_broken_file_is_not_formatted() {
    let desk = Desk::with(&[("g.cg", "atoms  s\na : (s\n")]);
    desk.run(&["fmt", "g.cg"]).expect(1, "g.cg:2:6");
    assert_eq!(desk.read("g.cg"), "atoms  s\na : (s\n");
}

#[test]
fn a_coordinators_term_waits_until_its_binders_are_mended() {
    let source = "notation steedman\natoms S, NP\nJan : NP\nlacht : S\\NP\nen : (X\\X)/X { λqλp.both(p,q) }\n";
    let desk = Desk::with(&[("g.cg", source)]);
    let run = desk.run(&["check", "g.cg", "--fix"]).expect(1, "put spaces between variables");
    assert!(!run.err.contains("--unsafe-fixes"), "{run:?}");
    assert_eq!(desk.read("g.cg"), source);
    let mended = fixed(&source.replace("qλp", "q p"));
    assert!(mended.ends_with("en : coordinator { λp q.both(p,q) }\n"), "{mended}");
}

#[test]
fn a_weight_stays_after_a_meaning_that_gets_braces() {
    let head = "notation lambek\natoms s, np\nJo : np\n";
    assert_eq!(
        fixed(&format!("{head}runs := np\\s : \\x. run(x) @0.3\n")),
        format!("{head}runs : np\\s {{ \\x. run(x) }} @0.3\n")
    );
}

#[test]
fn a_stray_closing_parenthesis_is_named() {
    let desk = Desk::with(&[("g.cg", "notation lambek\natoms s, np\nsees : np\\s)/np\n")]);
    desk.run(&["check", "g.cg"]).expect(1, "this `)` has no `(` before it");
}
