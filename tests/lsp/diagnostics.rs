//! Diagnostics across edits, imports and the disk.

use crate::ENGLISH;
use crate::editor::{Editor, MAIN, list, strings};
use serde_json::json;

const NONE: [&str; 0] = [];
const IMPORTER: &str = "notation lambek\nimport \"words/nouns.cg\"\natoms s, np\nsleeps : np\\s\naccept \"John sleeps\"\n";
const NOUNS: &str = "words/nouns.cg";

#[test]
fn warnings_come_and_go_with_unsaved_text() {
    let mut editor = Editor::on(ENGLISH);
    assert_eq!(editor.codes(MAIN), NONE);
    assert_eq!(editor.publications(MAIN).next_back().unwrap()["version"], 1);
    editor.replace(MAIN, "coordinator", r"(?X\?X)/?X");
    let [warning] = &editor.diagnostics(MAIN)[..] else { panic!("expected one warning") };
    assert_eq!((&warning["code"], &warning["severity"]), (&json!("nonlinear-type"), &json!(2)));
    assert_eq!(editor.covered(MAIN, &warning["range"]), r"(?X\?X)/?X");
    let related: Vec<String> = list(&warning["relatedInformation"])
        .iter()
        .map(|each| editor.located(&each["location"]))
        .collect();
    assert_eq!(related, ["main.cg:14:?X"; 3]);
    editor.replace(MAIN, r"(?X\?X)/?X", "coordinator");
    assert_eq!(editor.codes(MAIN), NONE);
}

#[test]
fn what_is_unused_is_faded() {
    let hints = Editor::on(&format!("{ENGLISH}type spare = n/n\n")).diagnostics(MAIN);
    assert_eq!(strings(&hints, "code"), ["unused-type"]);
    assert_eq!((&hints[0]["severity"], &hints[0]["tags"]), (&json!(4), &json!([1])));
}

#[test]
fn positions_count_utf16_units_under_every_line_end() {
    for newline in ["\n", "\r\n", "\r"] {
        let mut editor =
            Editor::on(&["atoms s", "# 😀", "été, 猫, \"😀😀\" : s | oops", ""].join(newline));
        let range = json!({ "start": { "line": 2, "character": 21 }, "end": { "line": 2, "character": 25 } });
        assert_eq!(editor.diagnostics(MAIN)[0]["range"], range);
        editor.replace(MAIN, " | oops", "");
        assert_eq!(editor.codes(MAIN), NONE);
    }
}

#[test]
fn an_imported_file_opened_alone_is_checked_as_part_of_its_grammar() {
    let mut editor = Editor::in_folder(&[
        ("deep/in/main.cg", &IMPORTER.replace("words", "../../words")),
        (NOUNS, "John : np\n"),
    ]);
    editor.open(NOUNS);
    assert_eq!(editor.codes(NOUNS), NONE);
    editor.replace(NOUNS, "John", "Mary");
    assert_eq!(editor.codes("deep/in/main.cg"), ["unknown-word"]);
    // Closing drops the unsaved text, and with the last open file the grammar's diagnostics.
    editor.close(NOUNS);
    editor.await_codes("deep/in/main.cg", &[]);
}

#[test]
fn a_file_stands_alone_for_as_long_as_nothing_imports_it() {
    let mut editor = Editor::in_folder(&[(MAIN, IMPORTER), (NOUNS, "John : np\n")]);
    editor.open(MAIN);
    editor.open(NOUNS);
    editor.replace(MAIN, "import", "# import");
    assert_eq!(editor.codes(NOUNS), ["missing-atoms"]);
    editor.replace(MAIN, "# import", "import");
    assert_eq!(editor.codes(NOUNS), NONE);
}

#[test]
fn a_ring_of_imports_is_reported_once() {
    let mut editor =
        Editor::in_folder(&[(MAIN, IMPORTER), (NOUNS, "import \"../main.cg\"\nJohn : np\n")]);
    editor.open(MAIN);
    editor.open(NOUNS);
    assert_eq!([editor.codes(MAIN), editor.codes(NOUNS)].concat(), ["import-cycle"]);
}

#[test]
fn a_shared_file_says_which_grammar_finds_fault() {
    let other = "import \"words/nouns.cg\"\natoms s\n";
    let mut editor =
        Editor::in_folder(&[(MAIN, IMPORTER), ("other.cg", other), (NOUNS, "John : np\n")]);
    editor.open(NOUNS);
    editor.await_codes(NOUNS, &["unknown-atom"]);
    assert!(strings(&editor.shown(NOUNS), "message")[0].ends_with("as part of other.cg"));
}

#[test]
fn changes_on_disk_are_picked_up_whether_or_not_the_client_reports_them() {
    let watching = json!({ "capabilities": { "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } } });
    let mut editor = Editor::with(&[(MAIN, IMPORTER)], watching);
    editor.open(MAIN);
    assert_eq!(editor.codes(MAIN), ["missing-import"]);
    assert!(
        editor.client.log.iter().any(|message| message["method"] == "client/registerCapability")
    );
    editor.write(NOUNS, "Mary : np\n");
    editor.await_codes(MAIN, &["unknown-word"]);
    editor.write(NOUNS, "John : np\n");
    editor.client.notify(
        "workspace/didChangeWatchedFiles",
        json!({ "changes": [{ "uri": editor.uri(NOUNS), "type": 2 }] }),
    );
    assert_eq!(editor.codes(MAIN), NONE);
    editor.open(NOUNS);
    editor.close(MAIN);
    std::fs::remove_file(editor.path(MAIN)).unwrap();
    editor.await_codes(NOUNS, &["missing-atoms"]);
}

#[test]
fn an_untitled_buffer_is_checked_and_cleared_when_it_closes() {
    let (mut editor, name) = (Editor::in_folder(&[]), "untitled:Untitled-1");
    editor.open_with(name, "atoms s\nyes : t\n");
    assert_eq!(editor.codes(name), ["unknown-atom"]);
    editor.close(name);
    editor.await_codes(name, &[]);
}

#[test]
fn of_thousands_of_problems_those_near_the_last_edit_are_shown() {
    let entries: String = (0..5_000).map(|number| format!("w{number} : oops\n")).collect();
    let mut editor = Editor::on(&format!("atoms s\n{entries}"));
    editor.replace(MAIN, "w4000 ", "edited ");
    let shown = editor.diagnostics(MAIN);
    assert_eq!(shown.len(), 1_001);
    assert!(shown[1_000]["message"].as_str().unwrap().contains("4000 problems"));
    assert!(
        shown[..1_000].iter().all(|each| each["range"]["start"]["line"]
            .as_u64()
            .unwrap()
            .abs_diff(4_001)
            <= 510)
    );

    let mut editor =
        Editor::with(&[], json!({ "initializationOptions": { "maxDiagnostics": 9_000 } }));
    editor.open_with(MAIN, &format!("atoms s\n{entries}"));
    assert_eq!(editor.diagnostics(MAIN).len(), 5_000);
}
