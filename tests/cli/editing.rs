//! `--fix` and `fmt`.

use crate::{Desk, SMALL, files_in};

/// What `--fix` makes of `text`, which must then be clean.
fn fixed(text: &str) -> String {
    let desk = Desk::with(&[("g.cg", text)]);
    desk.run(&["check", "g.cg", "--fix", "--deny", "warnings"]).expect(0, "fixed g.cg:");
    desk.read("g.cg")
}

#[test]
fn fixes_mend_pasted_text_names_and_entries() {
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
        ("and : (?X\\?X)/?X\n", "and : coordinator\n"),
        ("who : (n\\n)/(s/np) # turned\n", "who : (n\\n)/(np\\s) # turned\n"),
        ("Mary, John : np\n", "Mary : np\n"),
        ("runs : s\\np\naccept \"John runs\"\n", "runs : np\\s\naccept \"John runs\"\n"),
        (
            "type iv = np\\s\nruns : iv\naccept \"John walks\"\n",
            "type iv = np\\s\nruns : iv\nwalks : iv\naccept \"John walks\"\n",
        ),
    ] {
        assert_eq!(fixed(&format!("{SMALL}{wrong}")), format!("{SMALL}{right}"));
    }
}

#[test]
fn a_whole_file_in_another_notation_gets_its_declaration_changed() {
    let body =
        "atoms s, np\nJohn : np\nsleeps : s\\np\nlikes : (s\\np)/np\naccept \"John likes John\"\n";
    assert_eq!(fixed(&format!("notation lambek\n{body}")), format!("notation steedman\n{body}"));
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
        desk.run(&["check", "g.cg", "--fix"]).expect(0, "1 warning");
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
        // A test that passes vouches for `John` and `sleeps` as they are.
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
    desk.run(&["check", "g.cg", "--fix"]).expect(
        0,
        "fixed g.cg:8:15: rewrite from steedman notation: `runs, … : np\\s`, in place of `s\\np`",
    );
    desk.write(
        "g.cg",
        "notation lambek\natoms s, np\nJohn : np\nsleeps : np\\s\naccept \"John\"\n",
    );
    desk.run(&["check", "g.cg", "--fix"]);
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
            ("accept \"John runs\" means { run(John) }\n", "add `runs : np\\s`"),
            ("accept \"John sleps\"\n", "change to `sleeps`"),
        ] {
            let desk = Desk::with(&[("g.cg", &format!("calculus {calculus}\n{SMALL}{rest}"))]);
            assert_eq!(
                desk.run(&["check", "g.cg", "--format", "json"]).rows()[0]["fixes"][0]["title"],
                title,
                "{calculus}"
            );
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
        let text = std::fs::read_to_string(&path).unwrap();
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
