//! Which entries the tests use.

use crate::editor::{Editor, MAIN, list};
use serde_json::{Value, json};

#[test]
fn each_written_word_has_its_entries_and_those_that_no_test_uses() {
    let nouns =
        "paradigm noun = \"~\" [sg] | \"~+s\" [pl]\ndog, cat : n @inflect(noun)\n`[0-9]+` : n\n";
    let mut editor = Editor::in_folder(&[("nouns.cg", nouns)]);
    let main = "import \"nouns.cg\"\nnotation lambek\natoms s, n\nfeature num = sg | pl\nbark : n\\s | n\nbark : n\naccept \"dogs bark\"\naccept \"12 bark\"\n";
    editor.open_with(MAIN, main);
    let files = editor.ask("coverage", json!({}));
    let described = |file: &Value, word: &Value| {
        let place = editor.located(&json!({ "uri": file["uri"], "range": word["range"] }));
        let unused = Vec::from_iter(list(&word["unused"]).iter().filter_map(Value::as_str));
        format!("{place} {} lacks {}", word["entries"], unused.join(", "))
    };
    let words = list(&files)
        .iter()
        .flat_map(|file| list(&file["words"]).iter().map(|word| described(file, word)));
    let expected = [
        "main.cg:5:bark 2 lacks bark : n",
        "nouns.cg:2:dog 2 lacks dog : n[sg]",
        "nouns.cg:2:cat 2 lacks cat : n[sg], cats : n[pl]",
        "nouns.cg:3:`[0-9]+` 1 lacks ",
    ];
    assert_eq!(Vec::from_iter(words), expected);
}

#[test]
fn only_the_chosen_tests_count() {
    let mut editor = Editor::on("atoms s\nyes, no : s\naccept \"yes\"\naccept \"no\"\n");
    let files = editor.ask("coverage", json!({ "tests": { editor.uri(MAIN): [3] } }));
    let words = &files[0]["words"];
    assert_eq!([&words[0]["unused"], &words[1]["unused"]], [&json!(["yes : s"]), &json!([])]);
}
