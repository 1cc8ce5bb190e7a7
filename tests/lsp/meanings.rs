//! Constants, sorts and the types of terms.

use crate::editor::{Editor, MAIN, list, strings};
use serde_json::json;

const TYPED: &str = r#"notation lambek
atoms s, np
sort city < e
denotes np = e
constant oslo, Bergen : city
constant near : city -> e -> t

Oslo : np { oslo }
Bergen : np
borders : (np\s)/np { \y x. near(x, y) }
accept "Oslo borders Bergen" means { near(oslo, Bergen) }
"#;

fn hover(editor: &mut Editor, marked: &str) -> String {
    editor.at("hover", marked)["contents"]["value"].as_str().unwrap().into()
}

#[test]
fn every_part_of_a_term_shows_its_type() {
    let mut editor = Editor::on(TYPED);
    assert!(hover(&mut editor, "x. ne¦ar").contains("constant near : city -> e -> t"));
    assert!(hover(&mut editor, "near(x, ¦y)").contains("y : e"));
    assert!(hover(&mut editor, "near : ci¦ty").contains("sort city < e"));
}

#[test]
fn constants_and_sorts_are_found_and_completed() {
    let mut editor = Editor::on(TYPED);
    let found = editor.at("definition", "{ os¦lo }");
    assert_eq!(editor.located(&found[0]), "main.cg:5:oslo");
    let mut params = editor.cursor(MAIN, "constant ne¦ar");
    params["context"] = json!({ "includeDeclaration": false });
    assert_eq!(list(&editor.client.request("textDocument/references", params)).len(), 2);
    let mut labels = |marked| strings(list(&editor.at("completion", marked)["items"]), "label");
    assert_eq!(labels("x. n¦ear"), ["oslo", "Bergen", "near"]);
    assert_eq!(labels("Bergen : c¦ity"), ["e", "t", "city"]);
    assert!(labels("{ \\y¦ x").is_empty());
}

#[test]
fn renaming_a_constant_keeps_every_meaning() {
    let mut editor = Editor::on(TYPED);
    assert!(editor.rename(MAIN, "x. ne¦ar", "x").unwrap_err().contains("is a variable"));
    assert!(editor.rename(MAIN, "oslo, Ber¦gen :", "b").unwrap_err().contains("means itself"));
    editor.rename(MAIN, "x. ne¦ar", "next_to").unwrap();
    editor.rename(MAIN, "sort ci¦ty", "town").unwrap();
    assert_eq!(editor.text(MAIN), TYPED.replace("near", "next_to").replace("city", "town"));
}

#[test]
fn all_constants_can_be_declared_at_once() {
    let untyped: Vec<&str> = TYPED.lines().filter(|line| !line.starts_with("constant")).collect();
    let mut editor = Editor::on(&(untyped.join("\n") + "\ndenotes s = t\n"));
    let at = editor.cursor(MAIN, "x. ne¦ar")["position"].clone();
    let actions = editor.actions(MAIN, &json!({ "start": at, "end": at }), "refactor");
    let resolved = editor.client.request("codeAction/resolve", actions[0].clone());
    editor.apply(&resolved["edit"]);
    assert!(editor.text(MAIN).contains("constant near : e -> e -> t"), "{}", editor.text(MAIN));
    assert!(!editor.codes(MAIN).contains(&"unknown-constant".into()));
}
