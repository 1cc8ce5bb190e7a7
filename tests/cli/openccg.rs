//! `cgc import --from openccg`. The verdicts in the testbeds of these grammars are OpenCCG's own.

use crate::{Desk, Run, files_in};

/// A desk with a copy of one of the grammars.
fn desk(grammar: &str) -> Desk {
    let desk = Desk::with(&[]);
    for path in files_in(&format!("tests/cli/openccg/{grammar}"), "xml") {
        desk.write(path.file_name().unwrap().to_str().unwrap(), std::fs::read(&path).unwrap());
    }
    desk
}

/// The grammar `harbour`, with the first `old` in one file replaced.
fn edited(file: &str, old: &str, new: &str) -> Desk {
    let desk = desk("harbour");
    assert!(desk.read(file).contains(old), "{file} has no {old}");
    desk.write(file, desk.read(file).replacen(old, new, 1));
    desk
}

fn import(desk: &Desk) -> Run {
    desk.run(&["import", "--from", "openccg", "grammar.xml"])
}

#[test]
fn grammars_pass_their_testbeds_and_are_formatted() {
    for grammar in ["harbour", "accents", "limits"] {
        let desk = desk(grammar);
        let imported = import(&desk);
        assert!(imported.status == 0 && !imported.err.contains("warning"), "{imported:?}");
        insta::assert_snapshot!(grammar, imported.out);
        desk.write("g.cg", &imported.out);
        let tests = desk.run(&["test", "g.cg", "--format", "json"]);
        let items = desk.read("testbed.xml");
        let due = items.matches("<item").count() - items.matches("known=").count();
        assert_eq!((tests.status, tests.rows().len()), (0, due), "{tests:?}");
        let check = desk.run(&["check", "g.cg", "--format", "json"]);
        assert!(check.column("severity").iter().all(|severity| severity == "hint"), "{check:?}");
        desk.run(&["fmt", "g.cg"]);
        assert_eq!(desk.read("g.cg"), imported.out);
    }
}

#[test]
fn samples_are_sentences_although_fragments_parse() {
    let desk = desk("harbour");
    desk.write("g.cg", import(&desk).out);
    let samples = desk.run(&["generate", "g.cg", "-n", "5"]).expect(0, "\n").out;
    desk.write("s.cg", desk.read("g.cg").replace("start ?X", "start s"));
    let parsed = desk.pipe(&["parse", "s.cg", "--format", "json"], samples);
    assert_eq!(parsed.column("status"), ["accepted"; 5]);
}

#[test]
fn a_grammar_that_loses_nothing_gets_no_warning() {
    for name in ["harbour", "accents"] {
        assert_eq!(import(&desk(name)).err, "");
    }
}

#[test]
fn what_is_lost_is_reported_with_its_line_and_the_rest_builds() {
    let tokenizer = r#"<tokenizer classname="my.Splitter"/><rules "#;
    let cases = [
        ("morph.xml", "@pl", "@dual", "morph.xml:4: left out: there is no macro `@dual`"),
        (
            "morph.xml",
            "Loading.P",
            "Lading.P",
            "morph.xml:15: left out: there is no family or entry",
        ),
        (
            "morph.xml",
            r#""up" pos="Prt""#,
            r#""up" pos="P""#,
            "morph.xml:16: left out: no family has",
        ),
        ("morph.xml", "deck_hand", "deck hand", "morph.xml:3: left out: \"deck hand\" is not one"),
        (
            "lexicon.xml",
            r#"pos="Det""#,
            r#"pos="D""#,
            "lexicon.xml:10: left out: no word has the family",
        ),
        (
            "lexicon.xml",
            r#"id="2""#,
            r#"id="two""#,
            "lexicon.xml:5: left out: `id` must be a number",
        ),
        (
            "lexicon.xml",
            r#"<sl d="/" m="^"/>"#,
            "",
            "lexicon.xml:12: left out: `<ac>` stands where a slash",
        ),
        ("lexicon.xml", "inheritsFrom", "id", "lexicon.xml:57: left out: this entry for `never`"),
        ("types.xml", "mover cargo", "mover freight", "types.xml:6: left out: `freight` is not"),
        (
            "rules.xml",
            "<typeraising",
            "<lifting",
            "rules.xml:6: left out: `<lifting>` is not a rule",
        ),
        (
            "rules.xml",
            r#"<application dir="backward"/>"#,
            "",
            "rules.xml:1: backward application is added",
        ),
        (
            "grammar.xml",
            "<rules ",
            tokenizer,
            "grammar.xml:5: left out: the tokenizer `my.Splitter`",
        ),
        ("testbed.xml", r#"Parses="1""#, r#"Parses="""#, "testbed.xml:2: left out: `numOfParses`"),
        ("testbed.xml", "</regression>", "", "left out: malformed XML"),
    ];
    for (file, old, new, said) in cases {
        let desk = edited(file, old, new);
        desk.write("g.cg", import(&desk).expect(0, said).out);
        let check = desk.run(&["check", "g.cg", "--format", "json"]);
        assert!(!check.column("severity").contains(&"error".into()), "{said}: {check:?}");
    }
}

#[test]
fn a_grammar_that_cannot_be_loaded_is_refused() {
    let deep = format!("{}{}</rules>", "<a>".repeat(100_000), "</a>".repeat(100_000));
    let including =
        |url| format!(r#"<!DOCTYPE rules [<!ENTITY more SYSTEM "{url}">]><rules>&more;"#);
    let swelling = format!(
        r#"<!DOCTYPE rules [<!ENTITY a "{}"><!ENTITY b "{}">]><rules>{}"#,
        "a".repeat(10_000),
        "&a;".repeat(200),
        "&b;".repeat(1_000)
    );
    let cases = [
        ("grammar.xml", "morph.xml", "forms.xml", "grammar.xml:4: there is no file `forms.xml`"),
        ("grammar.xml", "<rules", "<laws", "grammar.xml:2: `<grammar>` has no `<rules>`"),
        ("lexicon.xml", "</entry>", "</entri>", "lexicon.xml:8: malformed XML"),
        ("types.xml", r#""thing"/>"#, r#""thing" parents="boat"/>"#, "is its own ancestor"),
        ("rules.xml", "</rules>", &deep, "rules.xml:11: elements nest more than 100 deep"),
        ("rules.xml", "<rules>", &including("rules.xml"), "`rules.xml` includes itself"),
        ("rules.xml", "<rules>", &including("absent.xml"), "no file in the grammar's own folder"),
        ("rules.xml", "<rules>", &swelling, "its entities stand for more than"),
        ("grammar.xml", "?>", r#" encoding="runic"?>"#, "the unknown encoding `runic`"),
    ];
    for (file, old, new, said) in cases {
        assert_eq!(import(&edited(file, old, new)).expect(1, said).out, "");
    }
}

#[test]
fn what_openccg_loads_is_imported_alike() {
    let plain = import(&desk("harbour")).out;
    let schema = r#"<rules xsi:noNamespaceSchemaLocation="../rules.xsd">"#;
    assert_eq!(import(&edited("rules.xml", "<rules>", schema)).out, plain);

    let desk = edited("grammar.xml", "morph.xml", "file:my%20words.xml");
    let morphology = desk.read("morph.xml");
    let (_, entries) = morphology.split_once('\n').unwrap();
    let entries = entries.replace("</morph>", "").replace("deck_hand", "&hand;");
    desk.write("parts/words.xml", format!("<?xml version=\"1.0\"?>\n{entries}"));
    let entities = r#"<!ENTITY hand "deck_hand"> <!ENTITY words SYSTEM "parts/words.xml">"#;
    desk.write(
        "my words.xml",
        format!("<!DOCTYPE morph [\n{entities}\n]>\n<morph>&words;</morph>"),
    );
    assert_eq!(import(&desk).out, plain);
    desk.write("parts/words.xml", desk.read("parts/words.xml").replacen("@pl", "@dual", 1));
    import(&desk).expect(0, "words.xml:4: left out: there is no macro `@dual`");

    let nameless = import(&edited("lexicon.xml", r#"name="Intransitive""#, ""));
    assert!(!nameless.err.contains("warning") && nameless.out.contains("drifts"), "{nameless:?}");
}

#[test]
fn an_entity_reads_no_file_outside_the_grammars_folder() {
    let desk = Desk::with(&[("outside.xml", r#"<application dir="forward"/>"#)]);
    for path in files_in("tests/cli/openccg/harbour", "xml") {
        desk.write(
            &format!("g/{}", path.file_name().unwrap().display()),
            std::fs::read(&path).unwrap(),
        );
    }
    let mut urls = vec![
        "../outside.xml".into(),
        "%2e%2e/outside.xml".into(),
        desk.path("outside.xml").display().to_string(),
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../outside.xml", desk.path("g/link.xml")).unwrap();
        urls.push("link.xml".into());
    }
    for url in urls {
        desk.write(
            "g/rules.xml",
            format!(r#"<!DOCTYPE rules [<!ENTITY e SYSTEM "{url}">]><rules>&e;</rules>"#),
        );
        desk.run(&["import", "g"]).expect(1, "no file in the grammar's own folder");
    }
}

#[test]
fn a_word_without_an_entry_is_told_why_with_its_line() {
    let entry = r#"<entry word="under" pos="Q"/>"#;
    let desk = edited("morph.xml", "</morph>", &format!("{entry}</morph>"));
    let families = r#"<family name="Closed" pos="Q" closed="true"/></ccg-lexicon>"#;
    desk.write("lexicon.xml", desk.read("lexicon.xml").replace("</ccg-lexicon>", families));

    import(&desk)
        .expect(0, "`under` as `Q`, since the family `Closed` is closed")
        .expect(0, r#"│ <entry word="under" pos="Q"/>"#);
}

#[test]
fn the_wrong_file_gets_advice() {
    let desk = desk("harbour");
    desk.write("harbour.ccg", "family Noun { entry: n; }");
    let run = |rest: &[&str]| desk.run(&[&["import", "--from", "openccg"], rest].concat());
    run(&["harbour.ccg"]).expect(1, "ccg2xml");
    run(&["lexicon.xml"]).expect(1, "usually `grammar.xml`");
    run(&["absent.xml"]).expect(2, "there is no such file");
    run(&["-"]).expect(2, "several files");
    run(&["grammar.xml", "-o", "morph.xml"]).expect(2, "would overwrite the input");
    assert_eq!(run(&["."]).out, import(&desk).out);
}

#[test]
fn the_declared_encoding_is_used() {
    let desk = desk("harbour");
    let morphology = desk.read("morph.xml");
    let (before, after) = morphology.split_once("deck_hand").unwrap();
    let declaration = br#"<?xml version="1.0" encoding="ISO-8859-9"?>"#;
    desk.write(
        "morph.xml",
        [declaration, before.as_bytes(), b"kay\xfdk\xe7\xfd", after.as_bytes()].concat(),
    );
    import(&desk).expect(0, "kayıkçı");
}

#[test]
fn names_that_the_language_cannot_hold_are_respelled() {
    let desk = desk("harbour");
    let lexicon = desk.read("lexicon.xml").replace(r#"t="prt""#, r#"t="coordinator""#);
    let lexicon = lexicon.replace(r#"t="text""#, r#"t="α""#).replace(r#"v="q""#, r#"v="?""#);
    desk.write("lexicon.xml", lexicon.replace("Intransitive", "np").replace("Function", "_a b.c"));
    desk.write("g.cg", import(&desk).expect(0, "question").out);
    assert_eq!(desk.run(&["test", "g.cg"]).status, 0);
}
