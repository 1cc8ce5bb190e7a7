//! References and renaming where grammars share files.

use crate::editor::{Editor, list, strings};
use serde_json::json;

const CORE: (&str, &str) = ("core.cg", "atoms s, np\nJohn : np\n");

#[test]
fn a_rename_spreads_through_every_shared_file() {
    let mut editor = Editor::in_folder(&[
        CORE,
        ("a.cg", "import \"core.cg\"\nMary : np\n"),
        ("deep/b.cg", "import \"../core.cg\"\nimport \"names.cg\"\n"),
        ("deep/names.cg", "Sue : np\n"),
        ("deep/c.cg", "import \"names.cg\"\natoms np\n"),
        ("apart.cg", "import \"other.cg\"\natoms np\n"),
        ("other.cg", "Bo : np\n"),
    ]);
    editor.open("a.cg");
    let mut params = editor.cursor("a.cg", "n¦p");
    params["context"] = json!({ "includeDeclaration": true });
    let found = editor.client.request("textDocument/references", params);
    let found = Vec::from_iter(list(&found).iter().map(|location| editor.located(location)));
    assert_eq!(
        found,
        ["a.cg:2:np", "core.cg:1:np", "core.cg:2:np", "deep/c.cg:2:np", "deep/names.cg:1:np"]
    );
    editor.rename("a.cg", "n¦p", "dp").unwrap();
    assert_eq!(
        Vec::from_iter(editor.buffers.keys()),
        ["a.cg", "core.cg", "deep/c.cg", "deep/names.cg"]
    );
    assert_eq!(editor.text("deep/names.cg"), "Sue : dp\n");
}

#[test]
fn names_that_only_look_alike_are_left_alone() {
    let own = "import \"core.cg\"\natoms pp\n";
    let mut editor = Editor::in_folder(&[CORE, ("a.cg", own), ("b.cg", own)]);
    editor.open("a.cg");
    editor.rename("a.cg", "p¦p", "to").unwrap();
    assert_eq!(editor.text("b.cg"), own);
}

#[test]
fn a_rename_is_refused_for_the_sake_of_another_grammar() {
    let mut editor = Editor::in_folder(&[
        CORE,
        ("a.cg", "import \"core.cg\"\nMary : np\n"),
        ("b.cg", "import \"core.cg\"\natoms dp\nbroken : (John\n"),
    ]);
    editor.open("a.cg");
    assert!(editor.rename("a.cg", "n¦p", "dp").unwrap_err().ends_with("the grammar of b.cg"));
    editor.open("core.cg");
    assert!(editor.rename("core.cg", "J¦ohn", "Jo").unwrap_err().starts_with("line 3 of b.cg"));
}

#[test]
fn a_rename_fits_unsaved_text_and_files_that_have_only_just_changed() {
    let importer = "import \"core.cg\"\nx : np\n";
    let mut editor = Editor::in_folder(&[CORE, ("closed.cg", importer), ("open.cg", importer)]);
    editor.open("core.cg");
    editor.open("open.cg");
    editor.settle();
    editor.replace("open.cg", "x :", "\nlonger :");
    editor.write("closed.cg", &format!("# moved down\n{importer}"));
    editor.write("new/born.cg", &importer.replace("core", "../core"));
    editor.rename("core.cg", "s, n¦p", "dp").unwrap();
    for name in ["closed.cg", "open.cg", "new/born.cg"] {
        assert!(editor.text(name).ends_with(" : dp\n"), "{}", editor.text(name));
    }
}

#[test]
fn a_fix_fits_a_file_that_has_only_just_changed() {
    let verbs = "notation lambek\nsleeps : np\\s\nlikes : np\\s\nsees : (np\\s)/np\n";
    let main = "import \"verbs.cg\"\natoms s, np\nJohn : np\naccept \"John likes John\"\n";
    let mut editor = Editor::in_folder(&[("verbs.cg", verbs), ("a.cg", main)]);
    editor.open("a.cg");
    let range = editor.diagnostics("a.cg").pop().unwrap()["range"].take();
    editor.write("verbs.cg", &format!("# moved down\n{verbs}"));
    let action = editor.actions("a.cg", &range, "quickfix").remove(0);
    editor.apply(&action["edit"]);
    assert!(editor.text("verbs.cg").contains("sleeps : np\\s\nlikes : (np\\s)/np"));
}

#[test]
fn no_fix_removes_what_another_grammar_needs() {
    let core = ("core.cg", "atoms s, pp\ntype t = pp\n");
    for (other, is_offered) in [("x : t\ny : s/t\n", false), ("x : s\n", true)] {
        let other = format!("import \"core.cg\"\n{other}");
        let mut editor = Editor::in_folder(&[
            core,
            ("m.cg", "import \"core.cg\"\na : s\n"),
            ("other.cg", &other),
        ]);
        editor.open("core.cg");
        editor.settle();
        let titles = strings(
            &editor.actions("core.cg", &editor.whole_range("core.cg"), "quickfix"),
            "title",
        );
        assert_eq!(titles.contains(&"remove `t`".into()), is_offered, "{titles:?}");
    }
}
