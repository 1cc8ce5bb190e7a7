//! Order, cancellation, bad messages and the end of a session.

use crate::ENGLISH;
use crate::client::Client;
use crate::editor::{Editor, MAIN, list};
use serde_json::json;

/// Tests that each use up the whole budget, after an entry with a warning.
fn slow() -> String {
    let test = format!("accept \"{}\"\n", ["a"; 900].join(" "));
    format!(
        "notation lambek\natoms s\na : s | s/s | s\\s | (s\\s)/s\nb : (?X\\?X)/?X\n{}",
        test.repeat(200)
    )
}

#[test]
fn exit_ends_the_server_while_its_input_is_still_open() {
    for (orderly, code) in [(true, 0), (false, 1)] {
        let mut editor = Editor::on(&slow());
        if orderly {
            assert!(editor.client.request("shutdown", json!(null)).is_null());
        }
        editor.client.notify("exit", json!(null));
        assert_eq!(editor.client.exit_code(), Some(code));
    }
}

#[test]
fn the_server_ends_when_its_input_is_cut_off() {
    let mut editor = Editor::on(&slow());
    editor.await_codes(MAIN, &["nonlinear-type"]);
    editor.client.write(b"Content-Length: 500\r\n\r\n{\"cut\":");
    editor.client.hang_up();
    assert_eq!(editor.client.exit_code(), Some(1));
}

#[test]
fn nothing_is_answered_before_initialize() {
    let mut client = Client::start();
    let id = client.ask("workspace/symbol", json!({ "query": "" }));
    assert_eq!(client.answer(id)["error"]["code"], -32002);
}

#[test]
fn slow_tests_hold_up_nothing_and_waiting_for_them_can_be_cancelled() {
    let mut editor = Editor::on(&slow());
    let [cancelled, overtaken] =
        [(); 2].map(|()| editor.client.ask("cgc/runTests", editor.about(MAIN)));
    editor.await_codes(MAIN, &["nonlinear-type"]);
    assert!(editor.at("hover", "a : ¦s").is_object());
    assert_eq!(editor.client.answer_so_far(cancelled), None);
    editor.client.notify("$/cancelRequest", json!({ "id": cancelled }));
    assert_eq!(editor.client.answer(cancelled)["error"]["code"], -32800);
    editor.replace(MAIN, "(?X\\?X)/?X", "oops");
    assert_eq!(editor.client.answer(overtaken)["error"]["code"], -32801);
    editor.await_codes(MAIN, &["unknown-atom"]);
}

#[test]
fn malformed_messages_are_refused_one_by_one() {
    let mut editor = Editor::on(ENGLISH);
    let deep = "[".repeat(100_000);
    for (body, code) in [
        (&b"{oops"[..], -32700),
        (b"\xff\xfe", -32700),
        (b"", -32700),
        (deep.as_bytes(), -32700),
        (b"[1]", -32600),
        (b"{}", -32600),
    ] {
        editor.client.frame(body);
        let refusal = std::iter::repeat_with(|| editor.client.receive()["error"]["code"].as_i64())
            .flatten()
            .next();
        assert_eq!(refusal, Some(code));
    }
    editor.client.write(b"noise\r\n\r\nContent-Length: many\r\n\r\n{}");
    editor.client.notify("textDocument/didChange", json!({ "textDocument": 7 }));
    editor.client.frame(br#"{"jsonrpc":"2.0","id":"unasked","result":null}"#);
    for (method, code) in [("no/such", -32601), ("textDocument/hover", -32602)] {
        let id = editor.client.ask(method, json!({}));
        assert_eq!(editor.client.answer(id)["error"]["code"], code);
    }
    let nowhere = json!({ "textDocument": { "uri": editor.uri("unopened.cg") }, "position": { "line": 0, "character": 0 } });
    assert!(editor.client.request("textDocument/hover", nowhere).is_null());
    assert!(editor.at("hover", "saw : ¦tv").is_object());
}

#[test]
fn edits_out_of_range_and_half_characters_are_taken_in_stride() {
    let mut editor = Editor::on("atoms s\n# ");
    let far = json!({ "line": u32::MAX, "character": u32::MAX });
    let change = json!({ "range": { "start": far, "end": far }, "text": "HALF\nyes : oops" });
    let params = json!({ "textDocument": { "uri": editor.uri(MAIN), "version": 2 }, "contentChanges": [change] });
    let message = json!({ "jsonrpc": "2.0", "method": "textDocument/didChange", "params": params });
    editor.client.frame(message.to_string().replace("HALF", "\\ud83d").as_bytes());
    assert_eq!(editor.diagnostics(MAIN)[0]["range"]["start"], json!({ "line": 2, "character": 6 }));
    let params = json!({ "textDocument": { "uri": editor.uri(MAIN), "version": 3 }, "contentChanges": [{ "text": ENGLISH }] });
    editor.client.notify("textDocument/didChange", params);
    assert!(editor.codes(MAIN).is_empty());
}

#[test]
fn a_burst_of_edits_is_applied_in_order_and_nothing_stale_follows() {
    let mut editor = Editor::on("atoms s\nyes : t1\n");
    let mut requests = Vec::new();
    for version in 2..=10_001 {
        editor.replace(MAIN, &format!("t{}\n", version - 1), &format!("t{version}\n"));
        if version % 1_000 == 0 {
            let mut params = editor.about(MAIN);
            (params["range"], params["context"]) =
                (editor.whole_range(MAIN), json!({ "diagnostics": [] }));
            requests.push((version, editor.client.ask("textDocument/codeAction", params)));
        }
    }
    editor.settle();
    for (version, id) in requests {
        assert_eq!(
            editor.client.answer(id)["result"][0]["title"],
            format!("declare the atom `t{version}`")
        );
    }
    let versions: Vec<i64> =
        editor.publications(MAIN).map(|params| params["version"].as_i64().unwrap()).collect();
    assert!(versions.is_sorted() && versions.ends_with(&[10_001]), "{versions:?}");
    for params in editor.publications(MAIN) {
        let message = list(&params["diagnostics"])[0]["message"].as_str().unwrap();
        assert!(message.starts_with(&format!("`t{}`", params["version"])), "{params}");
    }
}

#[test]
fn an_unknown_dollar_request_is_refused_and_such_a_notification_ignored() {
    let mut editor = Editor::in_folder(&[]);
    editor.client.notify("$/unknown", json!({}));
    let id = editor.client.ask("$/unknown", json!({}));
    assert_eq!(editor.client.answer(id)["error"]["code"], -32601);
    assert_eq!(editor.client.log.len(), 2);
}

#[test]
fn the_workspace_is_found_however_initialize_names_it() {
    for form in 0..4 {
        let mut editor = Editor::uninitialized(&[("a.cg", ENGLISH)]);
        let folders = json!([{ "uri": "" }, { "uri": editor.uri("") }]);
        let mut forms = json!([
            { "workspaceFolders": [] },
            { "rootUri": "", "rootPath": editor.path("") },
            { "rootUri": null, "workspaceFolders": folders },
            { "processId": -1, "trace": "compact", "capabilities": { "textDocument": [], "workspace": 7 } },
        ]);
        editor.initialize(forms[form].take());
        assert_eq!(editor.tested_files(), ["a.cg"], "form {form}");
    }
}

#[test]
fn a_second_initialize_is_refused_and_changes_nothing() {
    let mut editor = Editor::on(ENGLISH);
    let id = editor.client.ask("initialize", json!({ "capabilities": {} }));
    assert_eq!(editor.client.answer(id)["error"]["code"], -32600);
    assert_eq!(editor.rename(MAIN, "type i¦v", "vp"), Ok(()));
}
