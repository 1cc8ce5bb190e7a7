//! Building, importing and saying a meaning, through the server.

use crate::ENGLISH;
use crate::editor::{Editor, list, strings};
use base64::prelude::{BASE64_STANDARD, Engine};
use cgc_compiler::{Files, compile};
use serde_json::json;

#[test]
fn a_build_has_the_bytes_that_the_compiler_gives() {
    let compiled = compile("g.cg", &mut Files::in_memory().with("g.cg", ENGLISH)).unwrap();
    let built = Editor::on(ENGLISH).ask("build", json!({}));
    assert_eq!(built["bytes"], BASE64_STANDARD.encode(compiled.to_bytes().unwrap()));
    let broken = Editor::on("atoms s\nyes : s\nno : ss\n").ask("build", json!({}));
    assert_eq!(broken, json!({ "bytes": null, "tally": "1 error" }));
}

#[test]
fn an_import_gives_a_grammar_or_the_reason() {
    let mut editor = Editor::on(ENGLISH);
    let mut import = |name: &str, bytes: &[u8]| {
        editor.ask(
            "import",
            json!({ "files": { name: BASE64_STANDARD.encode(bytes) }, "names": [name] }),
        )
    };
    let imported = import("a.txt", b":- S, NP\nKim => NP\nrows => S\\NP\n");
    assert!(imported["text"].as_str().unwrap().contains("Kim : NP"));
    let refused = import("b.txt", b"Nothing here is a lexicon.\n");
    assert_eq!((&refused["text"], &refused["needsFormat"]), (&json!(null), &json!(true)));
    assert_eq!(import("c.cg", b"\xff\xfea\0")["text"], "a");
}

#[test]
fn the_sentences_of_a_meaning_show_their_tests() {
    let mut editor = Editor::on(ENGLISH);
    let said = editor.ask("say", json!({ "meaning": "{ sleeps(John) }" }));
    assert_eq!(strings(list(&said["sentences"]), "sentence"), ["John sleeps"]);
    assert_eq!(said["sentences"][0]["kept"], "accept");
    let phrase = editor.ask("say", json!({ "meaning": "the(dog)", "goal": "np" }));
    assert_eq!(strings(list(&phrase["sentences"]), "sentence"), ["the dog"]);
    let unreadable = editor.ask("say", json!({ "meaning": "sleeps(" }));
    assert!(unreadable["note"].as_str().unwrap().starts_with("cannot read the meaning"));
}
