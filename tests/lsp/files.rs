//! Files and folders that move, appear, have two names or are not on disk.

use crate::editor::{Editor, MAIN};
use serde_json::json;

const NONE: [&str; 0] = [];
const TESTED: &str = "atoms s\nyes : s\naccept \"yes\"\n";
const NAMES: (&str, &str) = ("lex/names.cg", "Mary : np\n");
const IMPORTER: &str = "import \"../lex/names.cg\"\natoms np\naccept \"Mary\"\n";

#[test]
fn a_folder_that_moves_is_followed_whether_or_not_the_client_tells() {
    for tells in [true, false] {
        let mut editor =
            Editor::in_folder(&[NAMES, ("one/m.cg", &format!("{IMPORTER}x : oops\n"))]);
        editor.open(NAMES.0);
        editor.await_codes("one/m.cg", &["unknown-atom"]);
        editor.move_on_disk("one", "two");
        if tells {
            let changes = json!([{ "uri": editor.uri("one"), "type": 3 }, { "uri": editor.uri("two"), "type": 1 }]);
            editor.client.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
        }
        editor.await_codes("two/m.cg", &["unknown-atom"]);
        assert_eq!(editor.codes("one/m.cg"), NONE);
        assert_eq!(editor.codes(NAMES.0), NONE);
        assert_eq!(editor.tested_files(), ["two/m.cg"]);
    }
}

#[test]
fn an_importer_that_appears_or_changes_its_mind_is_noticed() {
    let mut editor = Editor::in_folder(&[NAMES, ("old/m.cg", "atoms np\n")]);
    editor.open(NAMES.0);
    assert!(!editor.codes(NAMES.0).is_empty());
    editor.write("new/m.cg", IMPORTER);
    editor.await_codes(NAMES.0, &[]);
    std::fs::remove_dir_all(editor.path("new")).unwrap();
    while editor.shown(NAMES.0).is_empty() {
        editor.client.receive();
    }
    editor.write("old/m.cg", IMPORTER);
    editor.await_codes(NAMES.0, &[]);
}

#[test]
fn tests_are_those_of_the_folders_that_remain() {
    let mut editor = Editor::uninitialized(&[
        ("A/a.cg", TESTED),
        ("A/sub/b.cg", TESTED),
        ("outside.cg", TESTED),
    ]);
    let [outer, inner] =
        ["A", "A/sub"].map(|name| json!({ "uri": editor.uri(name), "name": name }));
    editor.initialize(json!({ "workspaceFolders": [outer, inner] }));
    editor.open("A/a.cg");
    let event = json!({ "added": [], "removed": [inner] });
    editor.client.notify("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
    assert_eq!(editor.tested_files(), ["A/a.cg", "A/sub/b.cg"]);
}

/// Asks for the edit, saves it, and then moves the files.
fn move_files(editor: &mut Editor, moves: &[(&str, &str)]) {
    let files = moves
        .iter()
        .map(|(old, new)| json!({ "oldUri": editor.uri(old), "newUri": editor.uri(new) }));
    let params = json!({ "files": Vec::from_iter(files) });
    let edit = editor.client.request("workspace/willRenameFiles", params);
    if !edit.is_null() {
        editor.apply(&edit);
    }
    for name in Vec::from_iter(editor.buffers.keys().cloned()) {
        editor.write(&name, &editor.text(&name));
        editor.close(&name);
    }
    moves.iter().for_each(|(old, new)| editor.move_on_disk(old, new));
}

#[test]
fn imports_are_mended_when_either_end_moves() {
    let main = "import \"./near.cg\" # why\nimport \"../lex/names.cg\"\nimport \"missing.cg\"\n";
    for (moves, importer, [near, far]) in [
        (&[("lex/names.cg", "lex/é #.cg")][..], "g/m.cg", ["./near.cg", "../lex/é #.cg"]),
        (&[("lex", "g/words")], "g/m.cg", ["./near.cg", "words/names.cg"]),
        (&[("g/m.cg", "m.cg")], "m.cg", ["g/near.cg", "lex/names.cg"]),
        (&[("g", "deep/er")], "deep/er/m.cg", ["./near.cg", "../../lex/names.cg"]),
        (&[("g", "x/g"), ("lex", "x/lex")], "x/g/m.cg", ["./near.cg", "../lex/names.cg"]),
    ] {
        let mut editor = Editor::in_folder(&[NAMES, ("g/m.cg", main), ("g/near.cg", "")]);
        assert!(editor.offered["workspace"]["fileOperations"]["willRename"].is_object());
        move_files(&mut editor, moves);
        let mended = format!("import \"{near}\" # why\nimport \"{far}\"\nimport \"missing.cg\"\n");
        assert_eq!(editor.text(importer), mended, "{moves:?}");
    }
}

#[test]
fn an_unsaved_import_is_mended_too() {
    let mut editor = Editor::in_folder(&[NAMES]);
    editor.open_with(MAIN, "\nimport \"lex/names.cg\"\n");
    move_files(&mut editor, &[("lex", "words")]);
    assert_eq!(editor.text(MAIN), "\nimport \"words/names.cg\"\n");
}

#[test]
fn the_uri_of_a_closed_file_is_valid() {
    let mut editor = Editor::in_folder(&[("a[1]^ 100%.cg", TESTED)]);
    assert_eq!(editor.tested_files(), ["a%5B1%5D%5E%20100%25.cg"]);
}

#[test]
fn a_document_that_is_no_file_imports_open_documents_and_nothing_from_disk() {
    let mut editor = Editor::in_folder(&[]);
    let [main, names] = ["m.cg", "lex/n%C3%A9.cg"].map(|name| format!("vfs://host/repo/{name}"));
    // The server's working folder is the project's.
    editor.open_with(&main, "import \"examples/english.cg\"\nimport \"examples/\"\n");
    assert_eq!(editor.codes(&main), ["missing-import"; 2]);
    let paths =
        editor.client.request("textDocument/completion", editor.cursor(&main, "examples/¦\""));
    assert!(paths.is_null(), "{paths}");
    editor.open_with(&main, "import \"lex/né.cg\"\natoms np\naccept \"Mary\"\n");
    editor.open_with(&names, NAMES.1);
    assert_eq!([editor.codes(&main), editor.codes(&names)].concat(), NONE);
}

/// `first` and `second` are two names of the file that `g/m.cg` imports.
fn assert_each_name_has_its_own_text(mut editor: Editor, first: &str, second: &str) {
    editor.open_with(first, NAMES.1);
    editor.open_with(second, "\n\nMary : np | oops\n");
    assert_eq!(editor.codes(first), NONE);
    assert_eq!(editor.codes(second), ["unknown-atom"]);
    for name in [first, second] {
        let hover = editor.client.request("textDocument/hover", editor.cursor(name, "M¦ary"));
        assert_eq!(editor.covered(name, &hover["range"]), "Mary");
    }
    // Other files see the one that was edited last.
    editor.replace(second, "Mary : np | oops", "Sue : np");
    assert_eq!(editor.codes("g/m.cg"), ["unknown-word"]);
    assert_eq!(editor.codes(second), NONE);
    editor.replace(first, "\n", " | oops\n");
    assert_eq!(editor.codes(first), ["unknown-atom"]);
    assert_eq!(editor.codes(second), NONE);
    editor.close(first);
    assert_eq!(editor.codes("g/m.cg"), ["unknown-word"]);
    assert_eq!(editor.codes(first), NONE);
    editor.rename(second, "n¦p", "dp").unwrap();
    assert_eq!(editor.text(second), "\n\nSue : dp\n");
}

#[test]
fn a_file_can_be_open_under_two_spellings_of_its_uri() {
    let editor = Editor::in_folder(&[NAMES, ("g/m.cg", IMPORTER)]);
    let respelt = editor.uri(NAMES.0).replace("%C3%A9", "%c3%a9");
    assert_each_name_has_its_own_text(editor, NAMES.0, &respelt);
}

#[cfg(unix)]
mod links {
    use super::*;
    use std::os::unix::fs::symlink;

    #[test]
    fn a_file_can_be_open_under_its_own_name_and_through_a_link() {
        let editor = Editor::in_folder(&[NAMES, ("g/m.cg", IMPORTER)]);
        symlink("lex", editor.path("alias")).unwrap();
        assert_each_name_has_its_own_text(editor, NAMES.0, "alias/names.cg");
    }

    #[test]
    fn a_file_that_two_grammars_reach_by_different_names_is_edited_once() {
        let by_link = IMPORTER.replace("lex", "alias");
        let mut editor = Editor::in_folder(&[NAMES, ("g/a.cg", IMPORTER), ("g/b.cg", &by_link)]);
        symlink("lex", editor.path("alias")).unwrap();
        editor.open("g/a.cg");
        editor.rename("g/a.cg", "n¦p", "dp").unwrap();
        assert_eq!(Vec::from_iter(editor.buffers.keys()), ["g/a.cg", "g/b.cg", NAMES.0]);
    }

    #[test]
    fn a_link_that_is_turned_elsewhere_is_followed() {
        let mut editor =
            Editor::in_folder(&[("one/names.cg", NAMES.1), ("two/names.cg", "Sue  : np\n")]);
        symlink("one", editor.path("lex")).unwrap();
        editor.open_with("g/m.cg", &IMPORTER.replace("..", editor.path("").to_str().unwrap()));
        assert_eq!(editor.codes("g/m.cg"), NONE);
        symlink("two", editor.path("turned")).unwrap();
        editor.move_on_disk("turned", "lex");
        editor.await_codes("g/m.cg", &["unknown-word"]);
    }

    #[test]
    fn linked_folders_are_searched_once_and_rings_of_links_end() {
        let mut editor = Editor::uninitialized(&[
            ("ws/a.cg", TESTED),
            ("beside/b.cg", TESTED),
            ("c.cg", TESTED),
        ]);
        for (target, link) in [
            ("../beside", "ws/in"),
            ("../beside", "ws/too"),
            (".", "beside/ring"),
            ("..", "ws/up"),
            ("self.cg", "ws/self.cg"),
        ] {
            symlink(target, editor.path(link)).unwrap();
        }
        editor.initialize(json!({ "rootUri": editor.uri("ws") }));
        assert_eq!(editor.tested_files(), ["ws/in/b.cg", "ws/a.cg"]);
    }
}
