//! Definitions, references, renaming and symbols.

use crate::ENGLISH;
use crate::editor::{Editor, MAIN, list, strings};
use serde_json::{Value, json};

fn located(editor: &Editor, locations: &Value) -> Vec<String> {
    list(locations).iter().map(|location| editor.located(location)).collect()
}

fn with_import() -> Editor {
    let mut editor = Editor::in_folder(&[("more.cg", "saw : n[sg]\n")]);
    editor.open_with(MAIN, &format!("{ENGLISH}import \"more.cg\"\n"));
    editor
}

#[test]
fn every_name_leads_to_its_definition() {
    let mut editor = with_import();
    for (marked, expected) in [
        ("saw : t¦v", &["main.cg:5:tv"][..]),
        ("iv = np\\¦s", &["main.cg:2:s"]),
        ("n[p¦l]", &["main.cg:3:pl"]),
        ("np[nu¦m=", &["main.cg:3:num"]),
        ("Mary s¦aw", &["main.cg:12:saw", "more.cg:1:saw"]),
        ("\"T¦he dog", &["main.cg:8:the"]),
        ("in New Yo¦rk", &["main.cg:7:\"New York\""]),
        ("\"mo¦re.cg", &["more.cg:1:"]),
    ] {
        let found = editor.at("definition", marked);
        assert_eq!(located(&editor, &found), expected, "{marked}");
    }
}

#[test]
fn references_cross_files() {
    let mut editor = with_import();
    let mut params = editor.cursor(MAIN, "= s¦g");
    params["context"] = json!({ "includeDeclaration": false });
    let found = editor.client.request("textDocument/references", params.clone());
    assert_eq!(located(&editor, &found), ["main.cg:7:sg", "main.cg:9:sg", "more.cg:1:sg"]);
    params["context"]["includeDeclaration"] = true.into();
    assert_eq!(list(&editor.client.request("textDocument/references", params)).len(), 4);
}

#[test]
fn renaming_keeps_the_grammar_clean() {
    let mut editor = with_import();
    assert_eq!(editor.at("prepareRename", "in New¦ York")["placeholder"], "New York");
    assert!(editor.at("prepareRename", "coord¦inator").is_null());
    for (marked, new) in [
        ("np, ¦n", "名詞"),
        ("type i¦v", "vp"),
        ("s¦g |", "one"),
        ("nu¦m =", "number"),
        ("=?¦n]", "k"),
        ("t¦he :", "this very"),
        ("sa¦w :", "s\"aw"),
    ] {
        editor.rename(MAIN, marked, new).unwrap();
        assert!(editor.codes(MAIN).is_empty(), "{}", editor.text(MAIN));
    }
    assert_eq!(editor.text("more.cg"), "\"s\\\"aw\" : 名詞[one]\n");
    for line in [
        r#""this very" : np[number=?k]/名詞[number=?k]"#,
        r#"accept "This very dog s\"aw"#,
        "type tv = vp/np",
    ] {
        assert!(editor.text(MAIN).contains(line), "{}", editor.text(MAIN));
    }
}

#[test]
fn a_rename_that_would_change_the_grammar_is_refused() {
    let mut editor = Editor::on(&format!("{ENGLISH}broken : (tv\n"));
    for (marked, new, reason) in [
        ("type i¦v", "np", "already in use"),
        ("d¦og,", "park", "already in use"),
        ("type i¦v", "a b", "cannot be used"),
        ("type i¦v", "α", "cannot be used"),
        ("type t¦v", "verb", "line 20"),
    ] {
        assert!(editor.rename(MAIN, marked, new).unwrap_err().contains(reason), "{new}");
    }
    let mut editor = Editor::on("calculus axiomatic\natoms s, np\nJohn : np\n");
    assert!(editor.rename(MAIN, "s, n¦p", "dp").unwrap_err().contains("by name"));
}

#[test]
fn the_meanings_of_tests_follow_a_word_that_means_itself() {
    let grammar = |name: &str, constant: &str, verb: &str| {
        format!(
            "notation steedman\natoms s, np\n{name} : np\n{verb} : s\\np {{ \\x. sleeps(x) }}\n\
             accept \"{} {verb}\" means {{ sleeps({constant}) }}\n",
            name.trim_matches('"')
        )
    };
    let mut editor = Editor::on(&grammar("John", "John", "sleeps"));
    editor.rename(MAIN, "J¦ohn :", "Mary Ann").unwrap();
    editor.rename(MAIN, "sl¦eeps :", "dozes").unwrap();
    assert_eq!(editor.text(MAIN), grammar("\"Mary Ann\"", "\"Mary Ann\"", "dozes"));
    assert!(editor.codes(MAIN).is_empty());
}

#[test]
fn a_rename_that_would_part_a_word_from_a_term_with_its_meaning_is_refused() {
    let mut editor = Editor::on(
        "notation steedman\natoms s, np\nJohn : np\nhim : np { John }\nsaw : (s\\np)/np\n\
         accept \"John saw him\" means { saw(John, John) }\n",
    );
    let refusal = editor.rename(MAIN, "J¦ohn :", "Jo").unwrap_err();
    assert_eq!(refusal, "the meaning that line 6 of main.cg expects would be lost");
}

#[test]
fn renaming_in_a_shared_file_reaches_every_grammar() {
    let importer = "import \"core.cg\"\nyes : s\n";
    let mut editor =
        Editor::in_folder(&[("a.cg", importer), ("b.cg", importer), ("core.cg", "atoms s\n")]);
    editor.open("core.cg");
    editor.rename("core.cg", "atoms ¦s", "t").unwrap();
    assert!(
        editor.text("a.cg").ends_with("yes : t\n") && editor.text("b.cg").ends_with("yes : t\n")
    );
}

#[test]
fn the_outline_follows_the_file() {
    let mut editor = Editor::on(
        "atoms s\n\"a b\", c : s | t\nfeature f = x | y\ntype t = s\naccept \"c\" readings 1\n",
    );
    let symbols = editor.client.request("textDocument/documentSymbol", editor.about(MAIN));
    assert_eq!(strings(list(&symbols), "name"), ["s", "a b", "c", "f", "t", "accept \"c\""]);
    assert_eq!(symbols[1]["detail"], "s | t");
    assert_eq!(strings(list(&symbols[3]["children"]), "name"), ["x", "y"]);
}

#[test]
fn workspace_symbols_cover_files_that_are_not_open() {
    let mut editor =
        Editor::in_folder(&[("a.cg", "hotdog : n\n"), ("deep/b.cg", "Dog, cat : n\n")]);
    let found = editor.client.request("workspace/symbol", json!({ "query": "dog" }));
    let places: Vec<String> =
        list(&found).iter().map(|symbol| editor.located(&symbol["location"])).collect();
    assert_eq!(places, ["deep/b.cg:1:Dog", "a.cg:1:hotdog"]);
}
