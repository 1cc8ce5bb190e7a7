//! Tests, repairs and trials where two grammars share a file.

use crate::editor::{Editor, list, strings};
use serde_json::{Value, json};

const CORE: &str = "notation lambek\natoms s, np\nfeature num = sg | pl\nsleep : np[sg]\\s\n";

/// `a.cg` and `b.cg` import `core.cg`. Each has these further lines, and none is open.
fn sharing(core: &str, a: &str, b: &str) -> Editor {
    let importing = |lines: &str| format!("import \"core.cg\"\n{lines}\n");
    let core = format!("{CORE}{core}\n");
    Editor::in_folder(&[("core.cg", &core), ("a.cg", &importing(a)), ("b.cg", &importing(b))])
}

fn ask(editor: &mut Editor, name: &str, method: &str, mut params: Value) -> Value {
    params["textDocument"] = json!({ "uri": editor.uri(name) });
    editor.client.request(&format!("cgc/{method}"), params)
}

fn titles_at(editor: &mut Editor, name: &str, marked: &str) -> Vec<String> {
    let at = editor.cursor(name, marked)["position"].take();
    strings(&editor.actions(name, &json!({ "start": at, "end": at }), "quickfix"), "title")
}

#[test]
fn a_shared_test_has_a_result_and_fixes_for_each_grammar() {
    let mut editor = sharing("accept \"it sleep\"", "it : np[sg]", "it : np[pl]");
    let listed = editor.client.request("cgc/listTests", json!({}));
    assert_eq!(listed[0]["grammars"], json!([editor.uri("a.cg"), editor.uri("b.cg")]));

    editor.open("core.cg");
    let judged = ask(&mut editor, "core.cg", "runTests", json!({}))[0].take();
    assert_eq!(strings(list(&judged["grammars"]), "verdict"), ["passed", "failed"]);
    assert_eq!(judged["verdict"], "failed");
    assert!(judged["message"].as_str().unwrap().starts_with("in b.cg: "));
    let titles = titles_at(&mut editor, "core.cg", "¦accept");
    assert!(!titles.is_empty() && titles.iter().all(|title| title.starts_with("for b.cg: ")));
}

#[test]
fn the_chosen_grammar_answers_and_is_named() {
    let mut editor = sharing("accept \"it sleep\"", "it : np[sg]", "it, she : np[sg]");
    editor.open("core.cg");
    for (chosen, status) in [("b.cg", "accepted"), ("a.cg", "unknown-word")] {
        ask(&mut editor, chosen, "chooseGrammar", json!({}));
        let grammars = ask(&mut editor, "core.cg", "grammars", json!({}));
        assert_eq!((list(&grammars).len(), &grammars[0]), (2, &json!(editor.uri(chosen))));
        let trial = ask(&mut editor, "core.cg", "trySentence", json!({ "sentence": "she sleep" }));
        assert_eq!(trial["status"], status);
        let hover =
            editor.client.request("textDocument/hover", editor.cursor("core.cg", "a¦ccept"));
        assert!(
            hover["contents"]["value"].as_str().unwrap().starts_with(&format!("In `{chosen}`"))
        );
    }
}

#[test]
fn a_repair_of_a_shared_file_is_checked_against_a_closed_grammar() {
    let a = "they : np[pl]\naccept \"they sleep\"";
    let mut editor = sharing("", a, "we : np[pl]\nreject \"we sleep\"");
    editor.open("a.cg");
    let harm = "breaks `reject \"we sleep\"` in b.cg";
    let said = strings(&editor.diagnostics("a.cg"), "message").join("\n");
    assert!(said.contains(harm) && !said.contains("no other test breaks"), "{said}");

    let found = ask(&mut editor, "a.cg", "repairSentence", json!({ "sentence": "they sleep" }));
    let in_panel = strings(list(&found["repairs"]), "title");
    for titles in [titles_at(&mut editor, "a.cg", "¦accept"), in_panel] {
        assert!(titles.iter().any(|title| title.ends_with(harm)), "{titles:?}");
        assert!(titles.iter().all(|title| title.ends_with(harm) == title.contains("`sleep")));
        assert!(titles.is_sorted_by_key(|title| title.ends_with(harm)));
    }
}

#[test]
fn fix_all_does_not_take_what_another_grammar_needs() {
    let main = "it : np\nimport \"more.cg\"\natoms s, np\nyes : s/np\n";
    let other = "import \"more.cg\"\natoms s, NP\nyes : s/NP\n";
    let mut editor =
        Editor::in_folder(&[("a.cg", main), ("b.cg", other), ("more.cg", "he : NP\n")]);
    editor.open("a.cg");
    assert_eq!(
        editor.actions("a.cg", &editor.whole_range("a.cg"), "source.fixAll"),
        [] as [Value; 0]
    );
    editor.write("b.cg", "atoms s\n");
    editor.tested_files();
    assert_eq!(editor.actions("a.cg", &editor.whole_range("a.cg"), "source.fixAll").len(), 1);
}

#[test]
fn an_entry_has_the_fix_of_a_test_in_another_file_that_blames_it() {
    let a = "they : np[pl]\naccept \"they sleep\"\naccept \"They sleep.\"";
    let mut editor = sharing("other : s", a, "");
    editor.open("core.cg");
    let titles = titles_at(&mut editor, "core.cg", "sl¦eep");
    assert!(titles[0].contains("`sleep : "), "{titles:?}");
    assert_eq!(titles.iter().filter(|title| **title == titles[0]).count(), 1);
    assert_eq!(titles_at(&mut editor, "core.cg", "ot¦her"), [""; 0]);
}

#[test]
fn an_import_follows_a_move_that_is_told_afterwards() {
    let mut editor = sharing("", "", "");
    editor.open("a.cg");
    editor.move_on_disk("core.cg", "lib/core.cg");
    editor.move_on_disk("b.cg", "deep/b.cg");
    editor.await_codes("a.cg", &["missing-import"]);
    assert_eq!(titles_at(&mut editor, "a.cg", "co¦re"), ["import `lib/core.cg`"]);

    let moved = |old, new| json!({ "oldUri": editor.uri(old), "newUri": editor.uri(new) });
    let files = json!({ "files": [moved("core.cg", "lib/core.cg"), moved("b.cg", "deep/b.cg")] });
    let edit = editor.client.request("cgc/mendImports", files.clone());
    editor.apply(&edit);
    assert!(editor.text("a.cg").starts_with("import \"lib/core.cg\""));
    assert!(editor.text("deep/b.cg").starts_with("import \"../lib/core.cg\""));
    assert!(editor.client.request("cgc/mendImports", files).is_null());
}
