//! Quick fixes, repairs, conversion and formatting.

use crate::ENGLISH;
use crate::editor::{Editor, MAIN, list, strings};
use serde_json::{Value, json};

/// Applies the first fix of the last diagnostic, and gives its title.
fn mend(editor: &mut Editor) -> String {
    let diagnostic = editor.diagnostics(MAIN).pop().unwrap();
    let action = editor.actions(MAIN, &diagnostic["range"], "quickfix").remove(0);
    assert_eq!(action["diagnostics"], json!([diagnostic]));
    editor.apply(&action["edit"]);
    assert!(editor.codes(MAIN).is_empty(), "{}", editor.text(MAIN));
    action["title"].as_str().unwrap().into()
}

#[test]
fn a_quick_fix_makes_its_warning_go() {
    let mut editor = Editor::on(&ENGLISH.replace("coordinator", r"(?X\?X)/?X"));
    assert_eq!(mend(&mut editor), "use `coordinator`");
    assert_eq!(editor.text(MAIN), ENGLISH);
}

#[test]
fn a_repair_edits_the_imported_file_that_is_at_fault() {
    let verbs = "notation lambek\nsleeps : np\\s\nlikes : np\\s\nsees : (np\\s)/np\n";
    let mut editor = Editor::in_folder(&[("verbs.cg", verbs)]);
    editor.open_with(
        MAIN,
        "import \"verbs.cg\"\natoms s, np\nJohn : np\naccept \"John likes John\"\n",
    );
    mend(&mut editor);
    assert!(editor.text("verbs.cg").contains(r"likes : (np\s)/np"));
}

#[test]
fn an_unknown_word_gets_an_entry_without_the_client_waiting_for_diagnostics() {
    let mut editor = Editor::on(&format!("{ENGLISH}accept \"John admires Mary\"\n"));
    let start = editor.cursor(MAIN, "¦accept \"John admires")["position"].clone();
    let actions = editor.actions(MAIN, &json!({ "start": start, "end": start }), "quickfix");
    assert_eq!(actions[0]["title"], "add `admires : tv`");
}

#[test]
fn a_file_converts_to_another_notation_and_back() {
    let mut editor = Editor::on(ENGLISH);
    let actions = editor.actions(MAIN, &editor.whole_range(MAIN), "refactor");
    let titles =
        ["convert this file to steedman notation", "convert this file to argument-first notation"];
    assert_eq!(strings(&actions, "title"), titles);
    editor.apply(&actions[0]["edit"]);
    assert!(editor.text(MAIN).contains(r"type iv = s\np") && editor.codes(MAIN).is_empty());
    let back = editor.actions(MAIN, &editor.whole_range(MAIN), "refactor").remove(0);
    editor.apply(&back["edit"]);
    assert_eq!(editor.text(MAIN), ENGLISH);
}

#[test]
fn a_conversion_is_computed_late_for_a_client_that_can_ask() {
    let actions = json!({ "codeActionLiteralSupport": {}, "dataSupport": true, "resolveSupport": { "properties": ["edit"] } });
    let support = json!({ "textDocument": { "codeAction": actions }, "workspace": { "workspaceEdit": { "documentChanges": true } } });
    let mut editor = Editor::with(&[(MAIN, ENGLISH)], json!({ "capabilities": support }));
    editor.open(MAIN);
    let action = editor.actions(MAIN, &editor.whole_range(MAIN), "refactor").remove(0);
    assert!(action.get("edit").is_none());
    let resolved = editor.client.request("codeAction/resolve", action);
    editor.apply(&resolved["edit"]);
    assert!(editor.text(MAIN).starts_with("notation steedman"));
}

#[test]
fn formatting_keeps_comments_and_line_ends() {
    let mut editor = Editor::on("atoms s ,é\r\n\r\n\r\n\"😀\":s / é   # why\r\n");
    let mut params = editor.about(MAIN);
    params["options"] = json!({ "tabSize": 4, "insertSpaces": true });
    let edits = editor.client.request("textDocument/formatting", params.clone());
    editor.apply_to(MAIN, &edits);
    assert_eq!(editor.text(MAIN), "atoms s, é\r\n\r\n\"😀\" : s/é # why\r\n");
    assert_eq!(editor.client.request("textDocument/formatting", params), json!([]));
}

fn formatting(editor: &mut Editor) -> Value {
    let mut params = editor.about(MAIN);
    params["options"] = json!({ "tabSize": 4, "insertSpaces": true });
    editor.client.request("textDocument/formatting", params)
}

#[test]
fn formatting_and_converting_touch_only_what_changes() {
    let entries: String = (0..50).map(|number| format!("w{number} : s\n")).collect();
    let mut editor = Editor::on(&format!("notation lambek\natoms   s, n\n\n\n\n{entries}z:n\\s\n"));
    let replaced = |editor: &Editor, edits: &Value| {
        Vec::from_iter(list(edits).iter().map(|edit| editor.covered(MAIN, &edit["range"])))
    };
    let edits = formatting(&mut editor);
    assert_eq!(replaced(&editor, &edits), ["  ", "\n\n", ":"]);
    editor.apply_to(MAIN, &edits);
    let conversion = editor.actions(MAIN, &editor.whole_range(MAIN), "refactor").remove(0);
    let edits = &conversion["edit"]["documentChanges"][0]["edits"];
    assert_eq!(replaced(&editor, edits), ["lambek", "n\\s"]);
}

#[test]
fn very_many_edits_are_joined_and_still_right() {
    let entries =
        |colon| String::from_iter((0..12_000).map(|number| format!("w{number}{colon}s\n")));
    let mut editor = Editor::on(&format!("atoms s\n{}", entries(":")));
    let edits = formatting(&mut editor);
    assert_eq!(list(&edits).len(), 4_000);
    let first = &edits[0];
    assert_eq!(editor.covered(MAIN, &first["range"]), ":s\nw1:s\nw2:");
    assert_eq!(first["newText"], " : s\nw1 : s\nw2 : ");
}

#[test]
fn a_kind_of_action_is_matched_by_whole_parts() {
    let mut editor = Editor::on(ENGLISH);
    for (only, count) in [("refactor.rewrite", 2), ("", 2), ("ref", 0), ("refactor.inline", 0)] {
        assert_eq!(editor.actions(MAIN, &editor.whole_range(MAIN), only).len(), count, "{only}");
    }
}

#[test]
fn fix_all_makes_the_safe_fixes_in_every_file_and_no_others() {
    let mut editor = Editor::in_folder(&[("names.cg", "Ann : np\nBo : NP\n")]);
    let text = |twice| {
        format!(
            "import \"names.cg\"\nnotation lambek\natoms s, np\nrows : np\\s{twice}\naccept \"Ann rows Bo\"\n"
        )
    };
    editor.open_with(MAIN, &text(" | np\\s"));
    let actions = editor.actions(MAIN, &editor.whole_range(MAIN), "source.fixAll");
    assert_eq!(strings(&actions, "kind"), ["source.fixAll.cgc"]);
    editor.apply(&actions[0]["edit"]);
    assert_eq!([editor.text(MAIN), editor.text("names.cg")], [&text(""), "Ann : np\nBo : np\n"]);
    assert_eq!(editor.codes(MAIN), ["unbalanced-sentence"]);
    assert!(editor.actions(MAIN, &editor.whole_range(MAIN), "source.fixAll").is_empty());
}

#[test]
fn no_conversion_is_offered_away_from_the_notation_line() {
    let mut editor = Editor::on(ENGLISH);
    let at = editor.cursor(MAIN, "sleeps : iv¦")["position"].take();
    assert!(editor.actions(MAIN, &json!({ "start": at, "end": at }), "").is_empty());
}
