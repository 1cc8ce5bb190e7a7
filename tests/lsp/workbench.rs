//! Trying sentences, repairing and keeping them, and generating samples.

use crate::ENGLISH;
use crate::editor::{Editor, MAIN, list, strings};
use serde_json::{Value, json};

const CLASHING: &str =
    "notation lambek\natoms s, np\nfeature num = sg | pl\nthey : np[pl]\nsleep : np[sg]\\s";

fn keep(editor: &mut Editor, keyword: &str, sentence: &str) {
    let edit = editor.ask("keepSentence", json!({ "sentence": sentence, "keyword": keyword }));
    editor.apply(&edit);
}

fn repairs(editor: &mut Editor, sentence: &str) -> Vec<Value> {
    list(&editor.ask("repairSentence", json!({ "sentence": sentence }))["repairs"]).to_vec()
}

#[test]
fn readings_come_best_first_with_meanings_and_scores() {
    let grammar = "atoms s\nbank : s { shore } @0.25 | s { lender } @0.75\n";
    let trial = Editor::on(grammar).trial("bank");
    assert_eq!((&trial["status"], &trial["count"]), (&json!("accepted"), &json!("2")));
    assert_eq!(strings(list(&trial["readings"]), "meaning"), ["lender", "shore"]);
    assert_eq!(strings(list(&trial["readings"]), "score"), ["0.75", "0.25"]);
    assert!(trial["problem"].is_null() && trial["kept"].is_null());
}

#[test]
fn further_readings_come_on_request() {
    let mut editor = Editor::on(ENGLISH);
    let sentence = "John saw the dog in the park in the park in New York";
    let first = editor.trial(sentence);
    assert_eq!((list(&first["readings"]).len(), &first["hasMore"]), (5, &json!(true)));
    let all = editor.ask("trySentence", json!({ "sentence": sentence, "most": 100 }));
    assert_eq!(json!(list(&all["readings"]).len().to_string()), first["count"]);
    assert_eq!(list(&all["readings"])[..5], *list(&first["readings"]));
    assert_eq!(all["hasMore"], false);
}

#[test]
fn a_word_leads_to_the_entry_that_its_reading_uses() {
    let mut editor = Editor::in_folder(&[("more.cg", "bank : s { lender }\n")]);
    editor.open_with(MAIN, "import \"more.cg\"\natoms s\nbank : s { shore }\n");
    let trial = editor.trial("bank");
    let source = |reading: &Value| {
        format!("{} {}", reading["meaning"], editor.located(&reading["steps"][0]["entry"]))
    };
    let sources = Vec::from_iter(list(&trial["readings"]).iter().map(source));
    assert_eq!(sources, ["\"shore\" main.cg:3:s", "\"lender\" more.cg:1:s"]);
}

#[test]
fn a_clash_is_explained_and_its_repair_lets_the_sentence_through() {
    let mut editor = Editor::on(CLASHING);
    let trial = editor.trial("they sleep");
    assert_eq!(trial["status"], "rejected");
    assert_eq!(strings(list(&trial["pieces"]), "word"), ["they", "sleep"]);
    assert_eq!(strings(list(&trial["problem"]["related"]), "text"), ["np[sg]\\s", "np[pl]"]);
    let repair = repairs(&mut editor, "they sleep").remove(0);
    editor.apply(&repair["edit"]);
    assert_eq!(editor.trial("they sleep")["status"], "accepted");
    assert!(editor.codes(MAIN).is_empty() && !editor.text(MAIN).contains("accept"));
}

#[test]
fn a_new_entry_gets_its_own_line_however_the_file_ends() {
    for (line_end, ending) in [("\n", ""), ("\n", "\n"), ("\r\n", ""), ("\r\n", "\r\n")] {
        let lines = ["notation lambek", "atoms s, np", "rows : np\\s", "Ann : np"].join(line_end);
        let mut editor = Editor::on(&format!("{lines}{ending}"));
        let repair = repairs(&mut editor, "Bartholomew rows").remove(0);
        editor.apply(&repair["edit"]);
        assert_eq!(editor.text(MAIN), format!("{lines}{line_end}Bartholomew : np{line_end}"));
    }
}

#[test]
fn a_repair_may_change_what_was_asked_instead() {
    let mut editor = Editor::on(ENGLISH);
    let misspelt = repairs(&mut editor, "John slepes");
    assert_eq!(misspelt[0]["phrase"], json!({ "sentence": "John sleeps", "goal": "" }));
    let phrase = repairs(&mut editor, "the dog").remove(0)["phrase"].take();
    assert_eq!(phrase["sentence"], "the dog");
    assert_eq!(editor.ask("trySentence", phrase)["status"], "accepted");
}

#[test]
fn no_repair_breaks_a_test() {
    let mut editor = Editor::on(&format!("{CLASHING}\nreject \"they sleep\"\n"));
    assert_eq!(repairs(&mut editor, "they sleep"), Vec::<Value>::new());
}

#[test]
fn errors_in_the_goal_and_in_the_grammar_are_named() {
    let mut editor = Editor::on(&format!("{ENGLISH}cat : noun\n"));
    let trial = editor.ask("trySentence", json!({ "sentence": "dog", "goal": "nn" }));
    assert_eq!(trial["status"], "unreadable");
    assert!(trial["problem"]["message"].as_str().unwrap().contains("`nn`"), "{trial}");
    assert_eq!(
        strings(list(&editor.trial("the cat sleeps")["problem"]["related"]), "text"),
        ["noun"]
    );
    assert_eq!(editor.trial("the dog sleeps")["status"], "accepted");
}

#[test]
fn a_test_is_tried_by_its_line_and_says_why_it_fails() {
    let mut editor = Editor::on(&format!("{ENGLISH}accept \"the dog\" as np readings 2\n"));
    let trial = editor.client.request("cgc/trySentence", editor.cursor(MAIN, "¦as np"));
    assert_eq!([&trial["sentence"], &trial["goal"], &trial["kept"]], ["the dog", "np", "accept"]);
    assert_eq!(trial["problem"]["message"], "this sentence has 1 reading, not 2");
    assert!(editor.client.request("cgc/trySentence", editor.cursor(MAIN, "¦atoms")).is_null());
}

#[test]
fn a_sentence_is_kept_once_below_the_last_test() {
    let mut editor = Editor::on(&format!("{ENGLISH}cat : n\n"));
    keep(&mut editor, "accept", "Mary sleeps");
    assert_eq!(editor.text(MAIN), format!("{ENGLISH}accept \"Mary sleeps\"\ncat : n\n"));
    assert_eq!(editor.trial("Mary sleeps")["kept"], "accept");
    let again = json!({ "sentence": " Mary sleeps ", "keyword": "accept" });
    assert!(editor.ask("keepSentence", again).is_null());
    keep(&mut editor, "reject", "Mary sleeps");
    assert_eq!(editor.text(MAIN), format!("{ENGLISH}reject \"Mary sleeps\"\ncat : n\n"));
}

#[test]
fn a_kept_sentence_stays_one_sentence_whatever_it_holds() {
    for ending in ["", "\r\n", "\r\n\r\n"] {
        let mut editor = Editor::on(&format!("atoms s\r\nyes : s{ending}"));
        keep(&mut editor, "reject", "a \"b\" \\\natoms # c");
        let test = r#"reject "a \"b\" \\ atoms # c""#;
        assert_eq!(editor.text(MAIN), format!("atoms s\r\nyes : s\r\n\r\n{test}\r\n"));
    }
}

#[test]
fn samples_are_sentences_that_stay_while_they_are_kept() {
    let mut editor = Editor::on(ENGLISH);
    let samples = |editor: &mut Editor, seed: u32| {
        list(&editor.ask("samples", json!({ "seed": seed, "longest": 5 }))["sentences"]).to_vec()
    };
    let sentences = strings(&samples(&mut editor, 1), "sentence");
    assert_eq!(sentences.len(), 10);
    for sentence in &sentences {
        assert_eq!(editor.trial(sentence)["status"], "accepted", "{sentence}");
        assert!(sentence.replace("New York", "York").split(' ').count() <= 5, "{sentence}");
    }
    keep(&mut editor, "reject", &sentences[3]);
    let after = samples(&mut editor, 1);
    assert_eq!(strings(&after, "sentence"), sentences);
    assert_eq!([&after[3]["kept"], &after[3]["verdict"]], ["reject", "failed"]);
    assert_ne!(strings(&samples(&mut editor, 2), "sentence"), sentences);
}

#[test]
fn the_files_of_a_grammar_start_with_its_main_one() {
    let mut editor = Editor::in_folder(&[("top.cg", "import \"main.cg\"\n"), (MAIN, "atoms s\n")]);
    editor.open(MAIN);
    assert_eq!(editor.ask("files", json!({})), json!([editor.uri("top.cg"), editor.uri(MAIN)]));
}

#[test]
fn keeping_turns_the_test_of_the_same_words_and_loses_nothing() {
    let text =
        format!("{ENGLISH}accept \"the dog sleeps\" readings 1 means {{ sleeps(the(dog)) }}\n");
    let mut editor = Editor::on(&text);
    keep(&mut editor, "reject", "The dog sleeps.");
    let added = editor.text(MAIN).replace(ENGLISH, "");
    assert!(added.starts_with("reject \"the dog sleeps\" # ") && added.lines().count() == 1);
    keep(&mut editor, "accept", "the dog sleeps");
    assert_eq!(editor.text(MAIN), text);
}

#[test]
fn a_typed_sentence_tells_of_its_failing_test_and_repairs_that() {
    for (test, sentence) in
        [("\"Mary sleeps\" readings 2", "Mary sleeps"), ("\"the dgo sleeps\"", "the dgo sleeps")]
    {
        let mut editor = Editor::on(&format!("{ENGLISH}accept {test}\n"));
        let trial = editor.trial(sentence);
        assert!(trial["verdict"] == "failed" && !trial["problem"].is_null(), "{trial}");
        let repair = repairs(&mut editor, sentence).remove(0);
        editor.apply(&repair["edit"]);
        assert_eq!(editor.codes(MAIN), [""; 0], "{}", editor.text(MAIN));
    }
}

#[test]
fn no_test_passes_while_the_grammar_has_an_error() {
    let mut editor = Editor::on(&format!("{ENGLISH}fox : nn\n"));
    let judged = editor.ask("runTests", json!({}));
    assert_eq!(strings(list(&judged), "verdict"), ["errored"; 4]);
    assert!(judged[0]["message"].as_str().unwrap().contains("main.cg, line 20: "));
    assert_eq!(editor.trial("John sleeps")["verdict"], "errored");
    assert_eq!(editor.ask("coverage", json!({})), json!([]));
}
