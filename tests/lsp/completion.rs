//! Completion, mostly on lines that are still broken.

use crate::ENGLISH;
use crate::editor::{Editor, MAIN, list, strings};
use serde_json::{Value, json};

/// What is offered at the `¦` of `line`, which is added to `grammar`.
fn offered(grammar: &str, line: &str) -> (Editor, Vec<Value>) {
    let mut editor =
        Editor::in_folder(&[("nouns.cg", ""), ("notes.txt", ""), ("more/verbs.cg", "")]);
    editor.open_with(MAIN, &format!("{grammar}#\n{}\n", line.replace('¦', "")));
    let answer = editor.at("completion", &format!("#\n{line}"));
    (editor, if answer.is_null() { Vec::new() } else { list(&answer["items"]).to_vec() })
}

fn labels(line: &str) -> Vec<String> {
    strings(&offered(ENGLISH, line).1, "label")
}

#[test]
fn a_category_takes_atoms_and_types() {
    for line in [
        "cat : (n¦",
        "type x = iv/¦",
        "accept \"dog\" as ¦",
        "cat : n |\n  # why\n  np/¦",
        "cat : n\n  | np/¦",
    ] {
        assert_eq!(labels(line), ["s", "np", "n", "iv", "tv"], "{line}");
    }
    assert!(labels("or : co¦").contains(&"coordinator".into()));
}

#[test]
fn brackets_take_features() {
    assert_eq!(labels("cats : n[¦]"), ["sg", "pl", "num"]);
    assert_eq!(labels("feature case = nom\ncats : n[case=¦"), ["nom"]);
}

#[test]
fn statements_take_their_keywords() {
    assert!(labels("acc¦").contains(&"accept".into()));
    assert_eq!(labels("calculus ¦"), ["ab", "lambek", "axiomatic", "ccg", "typelogical"]);
    assert_eq!(
        labels("accept \"John sleeps\" re¦"),
        ["as", "readings", "means", "prefers", "paraphrases"]
    );
    assert!(labels("rules composition 2, ¦").contains(&"raising".into()));
    assert_eq!(labels("rules raising o¦"), ["of", "to", "with", "over"]);
    assert!(labels("cat : n @allow(¦").contains(&"unusable-entry".into()));
}

#[test]
fn comments_and_new_names_take_nothing() {
    for line in ["cat : n # n¦", "atoms p¦", "cat, d¦"] {
        assert!(labels(line).is_empty(), "{line}");
    }
}

#[test]
fn an_import_takes_paths() {
    assert_eq!(labels("import \"¦\""), ["more/", "nouns.cg"]);
    assert_eq!(labels("import \"more/v¦"), ["verbs.cg"]);
}

#[test]
fn a_sentence_takes_words() {
    assert_eq!(labels("accept \"the do¦\""), ["dog", "dogs"]);
    let (mut editor, items) = offered(ENGLISH, "accept \"in new Y¦");
    editor.apply_to(MAIN, &json!([items[0]["textEdit"]]));
    assert!(editor.text(MAIN).ends_with("accept \"in New York\n"));
}

#[test]
fn a_large_lexicon_is_offered_in_part() {
    let entries: String = (0..1_000).map(|number| format!("w{number} : s\n")).collect();
    let answer = Editor::on(&format!("atoms s\n{entries}accept \"w\"")).at("completion", "\"w¦\"");
    assert_eq!((list(&answer["items"]).len(), &answer["isIncomplete"]), (200, &json!(true)));
}

#[test]
fn an_axiomatic_grammar_offers_first_what_can_come_next() {
    let grammar = "notation lambek\ncalculus axiomatic\natoms s, np, n\nAnn : np\nthe : np/n\nzebra : n\nruns : np\\s\n";
    let (_, mut items) = offered(grammar, "accept \"the ¦\"");
    items.sort_by_key(|item| item["sortText"].to_string());
    assert_eq!(strings(&items, "label"), ["zebra", "Ann", "runs", "the"]);
}

#[test]
fn nothing_is_offered_straight_after_what_may_end_a_line() {
    for line in [
        "accept \"John sleeps\"¦",
        "import \"nouns.cg\"¦",
        "cat : n[sg]¦",
        "cat : n[num=?n¦",
        "cat : n @allow(unusable-entry)¦",
        "accept \"dog\" as (n/n)¦",
        "accept \"dog\" means { x }¦",
        "accept \"dog\" prefers { x }¦",
        "rules raising of np to s$¦",
        "cat : n @0.5¦",
    ] {
        assert!(labels(line).is_empty(), "{line}");
    }
    assert_eq!(
        labels("accept \"John sleeps\" ¦"),
        ["as", "readings", "means", "prefers", "paraphrases"]
    );
}

#[test]
fn a_bracket_between_backquotes_takes_no_features() {
    assert!(labels("`[¦").is_empty());
}

#[test]
fn the_arguments_of_a_type_may_be_values() {
    let head = "atoms n\nfeature gender = fem | masc\ntype noun(g) = n[gender=g]\n";
    for (line, has_values) in [("Tag : noun(fe", true), ("Tag : noun(fem)/(fe", false)] {
        let mut editor = Editor::on(&format!("{head}{line}\n"));
        let found = editor.at("completion", &format!("{line}¦"));
        let labels = crate::editor::strings(crate::editor::list(&found["items"]), "label");
        assert_eq!(labels.contains(&"fem".into()), has_values, "{line}");
    }
}
