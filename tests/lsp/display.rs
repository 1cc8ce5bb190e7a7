//! What is drawn in and beside the text: tokens, hints, lenses, derivations and test results.

use crate::ENGLISH;
use crate::client::Client;
use crate::editor::{Editor, MAIN, list, strings};
use serde_json::{Value, json};

/// Each token as `text=type`.
fn decoded(editor: &Editor, tokens: &Value) -> String {
    let offered = Client::start().request("initialize", json!({ "capabilities": {} }));
    let types = &offered["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"];
    let (numbers, mut line, mut column) =
        (Vec::from_iter(list(&tokens["data"]).iter().filter_map(Value::as_u64)), 0, 0);
    let token = |token: &[u64]| {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        let [start, end] = [column, column + token[2]]
            .map(|character| json!({ "line": line, "character": character }));
        let text = editor.covered(MAIN, &json!({ "start": start, "end": end }));
        format!("{text}={}", types[token[3] as usize].as_str().unwrap())
    };
    numbers.chunks(5).map(token).collect::<Vec<_>>().join(" ")
}

#[test]
fn semantic_tokens_tell_names_apart() {
    let mut editor = Editor::on(
        "atoms s\r\nfeature f = x\r\ntype t = s\r\n\"😀\", type : t[f=x]/α #c\r\naccept \"a\" readings 2",
    );
    let entry = "\"😀\"=function type=function t=interface f=property x=enumMember /=operator α=typeParameter #c=comment";
    let declarations = "atoms=keyword s=type feature=keyword f=property x=enumMember type=keyword t=interface s=type";
    let all = editor.client.request("textDocument/semanticTokens/full", editor.about(MAIN));
    assert_eq!(
        decoded(&editor, &all),
        format!("{declarations} {entry} accept=keyword \"a\"=string readings=keyword 2=number")
    );
    let mut params = editor.about(MAIN);
    params["range"] =
        json!({ "start": { "line": 3, "character": 0 }, "end": { "line": 3, "character": 99 } });
    let part = editor.client.request("textDocument/semanticTokens/range", params);
    assert_eq!(decoded(&editor, &part), entry);
}

#[test]
fn a_hint_gives_the_readings_and_can_be_pinned() {
    let mut editor = Editor::on(ENGLISH);
    let mut params = editor.about(MAIN);
    params["range"] = editor.whole_range(MAIN);
    let hints = editor.client.request("textDocument/inlayHint", params);
    assert_eq!(strings(list(&hints), "label"), ["2 readings", "1 reading"]);
    editor.apply_to(MAIN, &hints[0]["textEdits"]);
    assert!(editor.text(MAIN).contains("New York\" readings 2\n"));
}

#[test]
fn a_lens_leads_to_each_reading() {
    let mut editor = Editor::on(ENGLISH);
    let lenses = editor.client.request("textDocument/codeLens", editor.about(MAIN));
    assert_eq!(list(&lenses).len(), 4);
    let arguments = &lenses[1]["command"]["arguments"];
    let [first, second, beyond] = [0, 1, 7].map(|reading| {
        let params = json!({ "textDocument": { "uri": arguments[0] }, "position": arguments[1], "reading": reading });
        editor.client.request("cgc/derivation", params)
    });
    assert_eq!(
        (&first["readings"], &first["hasNext"], &second["hasNext"]),
        (&json!("2"), &json!(true), &json!(false))
    );
    assert_ne!(first["svg"], second["svg"]);
    assert_eq!(second, beyond);
}

#[test]
fn a_failing_sentence_is_drawn_in_pieces_with_its_words_escaped() {
    let mut editor = Editor::on(&format!("{ENGLISH}\"<b>\" : np\naccept \"<b> the dog\"\n"));
    let drawing = editor.client.request("cgc/derivation", editor.cursor(MAIN, "¦<b> the"));
    let svg = drawing["svg"].as_str().unwrap();
    assert!(
        svg.contains("class=\"gap\"") && svg.contains("&lt;b&gt;") && !svg.contains("<b>"),
        "{svg}"
    );
    assert!(drawing["problem"].as_str().unwrap().contains("no choice of categories"));
    assert!(editor.client.request("cgc/derivation", editor.cursor(MAIN, "¦atoms")).is_null());
}

#[test]
fn tests_are_listed_unopened_and_judged_when_open() {
    let grammar = "atoms s\nyes : s\nodd : oops\naccept \"yes\"\nreject \"yes\"\naccept \"odd\"\n";
    let mut editor = Editor::in_folder(&[(MAIN, grammar), ("other.cg", "atoms s\n")]);
    let listed = editor.client.request("cgc/listTests", json!({}));
    assert_eq!(strings(list(&listed), "uri"), [editor.uri(MAIN)]);
    assert_eq!(
        strings(list(&listed[0]["tests"]), "label"),
        ["accept \"yes\"", "reject \"yes\"", "accept \"odd\""]
    );
    editor.open(MAIN);
    let judged = editor.client.request("cgc/runTests", editor.about(MAIN));
    assert_eq!(strings(list(&judged), "verdict"), ["errored"; 3]);
    editor.replace(MAIN, "oops", "s");
    let judged = editor.client.request("cgc/runTests", editor.about(MAIN));
    assert_eq!(strings(list(&judged), "verdict"), ["passed", "failed", "passed"]);
    assert!(judged[1]["message"].as_str().unwrap().contains("should be rejected"));
}

#[test]
fn tests_are_listed_by_file_however_it_was_reached_and_go_with_their_folder() {
    let mut editor = Editor::with(
        &[
            ("a/main.cg", "import \"../lib/t.cg\"\n"),
            ("lib/t.cg", "atoms s\nyes : s\naccept \"yes\"\n"),
        ],
        json!({}),
    );
    assert_eq!(list(&editor.client.request("cgc/listTests", editor.about("lib/t.cg"))).len(), 1);
    let removed = json!([{ "uri": editor.uri(""), "name": "" }]);
    editor.client.notify(
        "workspace/didChangeWorkspaceFolders",
        json!({ "event": { "added": [], "removed": removed } }),
    );
    assert_eq!(editor.client.request("cgc/listTests", json!({})), json!([]));
}
