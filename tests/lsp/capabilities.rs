//! Replies keep to what the client has said that it can take.

use crate::ENGLISH;
use crate::editor::{Editor, MAIN, list, strings};
use serde_json::{Value, json};

fn opened(text: &str, capabilities: Value) -> Editor {
    let mut editor = Editor::with(&[], json!({ "capabilities": capabilities }));
    editor.open_with(MAIN, text);
    editor
}

/// The parameters of the last `method` that the server has sent.
fn last_sent(editor: &Editor, method: &str) -> Value {
    editor.client.log.iter().rfind(|message| message["method"] == method).unwrap()["params"].clone()
}

#[test]
fn a_hover_is_plain_text_for_a_client_that_prefers_that() {
    let plain =
        json!({ "textDocument": { "hover": { "contentFormat": ["plaintext", "markdown"] } } });
    let mut editor = opened(&format!("{ENGLISH}atoms _a_\n\"**\" : _a_\n"), plain);
    let hover = editor.at("hover", "acc¦ept \"John")["contents"].clone();
    let text = hover["value"].as_str().unwrap();
    assert_eq!(hover["kind"], "plaintext");
    assert!(text.starts_with("1 reading\n\n") && text.contains("\npossible  1  100%\n"), "{text}");
    assert!(!text.contains(['`', '*', '|']), "{text}");
    let hover = editor.at("hover", "\"*¦*\"");
    assert_eq!(hover["contents"]["value"], "\"**\" : _a_");
}

#[test]
fn a_client_that_says_nothing_gets_the_oldest_forms() {
    let mut editor = opened(&format!("{ENGLISH}type spare = n\nor : (?X\\?X)/?X\n"), json!({}));
    assert_eq!(editor.offered["renameProvider"], true);
    assert_eq!(editor.offered["codeActionProvider"], false);
    assert_eq!(editor.offered["workspace"]["fileOperations"], json!({}));
    assert!(editor.actions(MAIN, &editor.whole_range(MAIN), "quickfix").is_empty());

    let diagnostics = editor.diagnostics(MAIN);
    assert_eq!(strings(&diagnostics, "code"), ["unused-type", "nonlinear-type"]);
    assert!(
        diagnostics[0].get("tags").is_none() && diagnostics[1].get("relatedInformation").is_none()
    );

    let outline = editor.client.request("textDocument/documentSymbol", editor.about(MAIN));
    let value = list(&outline).iter().find(|symbol| symbol["name"] == "sg").unwrap();
    assert_eq!(value["containerName"], "num");
    assert_eq!(editor.located(&value["location"]), "main.cg:3:sg");

    let symbols = editor.client.request("workspace/symbol", json!({ "query": "" }));
    let [atoms, values] =
        ["saw : ¦", "np[¦sg"].map(|at| editor.at("completion", at)["items"].take());
    for items in [outline, symbols, atoms, values] {
        let newest = list(&items).iter().map(|item| item["kind"].as_u64().unwrap()).max();
        assert!(newest.unwrap() <= 18, "{items}");
    }

    let mut params = editor.cursor(MAIN, "type t¦v");
    params["newName"] = "verb".into();
    let edit = editor.client.request("textDocument/rename", params);
    assert!(edit.get("documentChanges").is_none());
    assert_eq!(list(&edit["changes"][editor.uri(MAIN)]).len(), 2);
}

#[test]
fn a_fix_is_a_command_for_a_client_without_literals() {
    let broken = ENGLISH.replace("coordinator", r"(?X\?X)/?X");
    let mut editor = opened(&broken, json!({ "workspace": { "applyEdit": true } }));
    let command = editor.actions(MAIN, &editor.whole_range(MAIN), "quickfix").remove(0);
    assert!(
        list(&editor.offered["executeCommandProvider"]["commands"]).contains(&command["command"])
    );
    editor.client.request("workspace/executeCommand", command.clone());
    let edit = last_sent(&editor, "workspace/applyEdit");
    editor.apply_to(MAIN, &edit["edit"]["changes"][editor.uri(MAIN)]);
    assert_eq!(editor.text(MAIN), ENGLISH);
    // The text has changed since the command was made.
    let id = editor.client.ask("workspace/executeCommand", command);
    assert_eq!(editor.client.answer(id)["error"]["code"], -32801);
}

#[test]
fn the_server_runs_the_lens_unless_the_client_does() {
    let mut editor = Editor::on(ENGLISH);
    let lenses = editor.client.request("textDocument/codeLens", editor.about(MAIN));
    let command = &lenses[0]["command"];
    assert_eq!(editor.offered["executeCommandProvider"]["commands"], json!([command["command"]]));
    editor.replace(MAIN, "accept", "accept \"Mary sleeps\"\naccept");
    editor.client.request("workspace/executeCommand", command.clone());
    let shown = last_sent(&editor, "window/showMessage")["message"].to_string();
    assert!(shown.contains("John") && shown.contains("np[sg]"), "{shown}");

    for bad in [json!({ "command": "cgc.showDerivation" }), json!({ "command": "other" })] {
        let id = editor.client.ask("workspace/executeCommand", bad);
        assert_eq!(editor.client.answer(id)["error"]["code"], -32602);
    }
    for option in ["showsDerivations", "notifyAnalysed"] {
        let editor = Editor::with(&[], json!({ "initializationOptions": { option: true } }));
        assert!(editor.offered.get("executeCommandProvider").is_none());
    }
}

#[test]
fn tokens_keep_to_the_types_that_the_client_knows() {
    let tokens = json!({ "tokenTypes": ["type", "class"], "tokenModifiers": [] });
    let mut editor =
        opened("atoms s # c\n", json!({ "textDocument": { "semanticTokens": tokens } }));
    let legend = json!({ "tokenTypes": ["type"], "tokenModifiers": [] });
    assert_eq!(editor.offered["semanticTokensProvider"]["legend"], legend);
    let tokens = editor.client.request("textDocument/semanticTokens/full", editor.about(MAIN));
    assert_eq!(tokens["data"], json!([0, 6, 1, 0, 0]));
}
