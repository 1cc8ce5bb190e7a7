//! Sets, parameters, paradigms and patterns in the editor.

use crate::editor::{Editor, MAIN, list, strings};

const GRAMMAR: &str = r#"notation lambek
atoms s, np, n
feature num = sg | pl
feature case = nom | acc | n
values direct = nom | acc
type of(c) = np[case=c]
type verb(X) = X\s
paradigm noun = "~" [sg] | "~+s" [pl]
paradigm agreeing = "~+s" [sg] | "~" [pl]
dog, child : of(direct) @inflect(noun)
fish : of(n) @inflect(noun, fish [pl])
run : verb(np[nom, num=?num]) @inflect(agreeing)
`[0-9]+` : np[pl]
accept "dogs run"
accept "12 run"
reject "dog run"
"#;

#[test]
fn a_form_leads_to_its_stem_and_each_name_to_its_declaration() {
    let mut editor = Editor::on(GRAMMAR);
    for (marked, expected) in [
        ("\"do¦gs run", "main.cg:10:dog"),
        ("\"1¦2 run", "main.cg:13:`[0-9]+`"),
        ("of(dir¦ect)", "main.cg:5:direct"),
        ("of(¦n)", "main.cg:4:n"),
        ("case=¦c]", "main.cg:6:c"),
        ("(agree¦ing)", "main.cg:9:agreeing"),
        ("fish [p¦l]", "main.cg:3:pl"),
    ] {
        let found = editor.at("definition", marked);
        assert_eq!(
            Vec::from_iter(list(&found).iter().map(|each| editor.located(each))),
            [expected],
            "{marked}"
        );
    }
}

#[test]
fn a_hover_on_a_stem_shows_its_forms() {
    let mut editor = Editor::on(GRAMMAR);
    let mut hover =
        |marked| editor.at("hover", marked)["contents"]["value"].as_str().unwrap().to_string();
    let table = hover("d¦og, child").replace("&emsp;", "");
    assert!(
        table.contains("| dog | sg | np\\[sg, nom\\|acc\\] |\n| dogs | pl |")
            && !table.contains("childs"),
        "{table}"
    );
    assert!(hover("\"do¦gs run").contains("A form of `dog`."));
    assert!(hover("of(dir¦ect)").contains("values direct = nom | acc"));
}

#[test]
fn renaming_keeps_what_the_grammar_says_or_is_refused() {
    let mut editor = Editor::on(GRAMMAR);
    for (marked, new) in [
        ("feature n¦um", "number"),
        ("values dir¦ect", "plain"),
        ("paradigm no¦un", "nominal"),
        ("of(¦c)", "k"),
        ("acc | ¦n", "neutral"),
        ("= s¦g", "one"),
    ] {
        editor.rename(MAIN, marked, new).unwrap();
        assert!(
            editor.diagnostics(MAIN).iter().all(|found| found["severity"] == 4),
            "{}",
            editor.text(MAIN)
        );
    }
    assert!(
        editor.text(MAIN).contains(
            "of(neutral) @inflect(nominal, fish [pl])\nrun : verb(np[nom, number=?number])"
        )
    );
    for (marked, new) in [
        ("d¦og, child", "hound"),
        ("\"do¦gs run", "hounds"),
        ("verb(¦X)", "s"),
        ("values pl¦ain", "nom"),
    ] {
        assert!(editor.rename(MAIN, marked, new).is_err(), "{marked}");
    }
}

#[test]
fn paradigms_and_sets_are_completed() {
    for (line, expected) in [
        ("cat : n @inflect(¦", &["noun", "agreeing"][..]),
        ("cat : n[case=¦", &["nom", "acc", "n", "direct"]),
    ] {
        let mut editor = Editor::on(&format!("{GRAMMAR}{}\n", line.replace('¦', "")));
        assert_eq!(strings(list(&editor.at("completion", line)["items"]), "label"), expected);
    }
}

#[test]
fn an_edit_to_a_paradigm_or_a_spelling_rule_reaches_every_stem() {
    let mut editor = Editor::on(GRAMMAR);
    let is_unknown =
        |editor: &mut Editor| editor.codes(MAIN).iter().any(|code| code.contains("unknown-word"));
    assert!(!is_unknown(&mut editor));
    editor.replace(MAIN, "\"~+s\" [pl]", "\"~+en\" [pl]");
    assert!(is_unknown(&mut editor));
    editor.replace(MAIN, "accept \"dogs", "spelling `g\\+en` => \"gs\"\naccept \"dogs");
    assert!(!is_unknown(&mut editor));
}

#[test]
fn a_feature_is_renamed_in_the_arguments_of_types_and_in_distribute() {
    let text = "notation lambek\ncalculus ccg\natoms s, np\nfeature num = sg | pl\ndistribute num\n\
        paradigm verb = \"~+s\" [sg] | \"~\" [pl]\ntype subj(v) = np[num=v]\nrun : subj(?num)\\s @inflect(verb)\n";
    for marked in ["feature n¦um", "distribute n¦um", "subj(?n¦um)"] {
        let mut editor = Editor::on(text);
        editor.rename(MAIN, marked, "count").unwrap();
        assert_eq!(editor.text(MAIN), text.replace("num", "count"));
    }
}

#[test]
fn a_rename_that_would_cause_an_error_or_hide_an_open_class_is_refused() {
    let text = "notation lambek\ncalculus ccg\natoms s, np\nfeature num = sg | pl\nfeature onum = sg | pl\n\
        x : s[num=?b]/np[onum=?b]\nold : np[..?a]/np[..?a]\nnot : s$1/s$1\n`[0-9]+` : np\none : np\naccept \"x 1\"\n";
    let mut editor = Editor::on(text);
    for (marked, new, reason) in [
        ("feature num = s¦g", "single", "would cause an error"),
        (": np[..?¦a]", "α", "would cause an error"),
        ("o¦ne :", "1", "already in use"),
    ] {
        let refusal = editor.rename(MAIN, marked, new).unwrap_err();
        assert!(refusal.contains(reason), "{refusal}");
    }
    assert!(editor.at("prepareRename", ": s$¦1").is_null());
}

#[test]
fn a_stem_is_refused_before_a_name_is_asked_for() {
    let mut editor = Editor::on("atoms n\nparadigm p = \"~\" | \"~+s\"\ndog : n @inflect(p)\n");
    let id = editor.client.ask("textDocument/prepareRename", editor.cursor(MAIN, "d¦og"));
    let refusal = editor.client.answer(id)["error"]["message"].take();
    assert!(refusal.as_str().unwrap().contains("is inflected"));
}
