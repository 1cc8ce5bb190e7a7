//! Hovers.

use crate::ENGLISH;
use crate::editor::Editor;

#[track_caller]
fn assert_says(grammar: &str, marked: &str, parts: &[&str]) {
    let hover = Editor::on(grammar).at("hover", marked);
    let text = hover["contents"]["value"].as_str().unwrap_or_default();
    parts.iter().for_each(|part| assert!(text.contains(part), "no {part:?} in:\n{text}"));
}

#[test]
fn a_category_is_put_in_plain_words() {
    let action = "takes an np on its right, then an np on its left, and gives an s";
    assert_says(
        ENGLISH,
        "saw : t¦v",
        &[r"(np\s)/np", action, "s +1, np -2", "no category variable", "Example: `"],
    );
    assert_says(ENGLISH, "type t¦v", &[action]);
    assert_says(
        &format!("{ENGLISH}or : (?X\\?X)/?X"),
        "or : (¦?X",
        &["Not linear: its variable occurs three times"],
    );
    assert_says(ENGLISH, "np[s¦g]", &["feature num = sg | pl"]);
}

#[test]
fn a_word_shows_its_entries_and_a_sentence_that_uses_it() {
    assert_says(ENGLISH, "¦in :", &[r"in : (n\n)/np", r"in : ((np\s)\(np\s))/np"]);
    assert_says(ENGLISH, "sle¦eps :", &["Example: `John sleeps`"]);
    assert_says(ENGLISH, "in New Y¦ork", &["\"New York\" : np[sg]", "2 readings"]);
}

#[test]
fn a_test_shows_its_readings_derivation_and_pruning() {
    assert_says(
        ENGLISH,
        "acc¦ept \"Mary",
        &["2 readings", "New York", "---", "| possible | 2 | 100% |", "| conjoinable |"],
    );
    assert_says(ENGLISH, "rej¦ect", &["No derivation", "| directional | 0 |", "wrong side"]);
    assert_says(
        &format!("{ENGLISH}accept \"a b\""),
        "acc¦ept \"a b",
        &["Not in the lexicon:** `a`, `b`"],
    );
}

#[test]
fn a_conjunction_shows_what_it_joins() {
    assert_says(ENGLISH, "John a¦nd sleeps", &["Reconnaissance: **predicate**"]);
}

#[test]
fn meanings_are_shown() {
    let grammar = "notation lambek\natoms s, np\nAnn : np { ann }\nruns : np\\s { \\x. run(x) }\naccept \"Ann runs\"\n";
    assert_says(grammar, "ac¦cept", &["Meaning: `run(ann)`"]);
    assert_says(grammar, "r¦uns :", &[r"{ \x. run(x) }"]);
}

#[test]
fn markdown_in_a_word_stays_text() {
    let grammar = "atoms s, _a_\n\"```[x](y)\" : s\nb : s/_a_ | _a_\n";
    assert_says(grammar, "\"`¦``[x]", &["````cg\n\"```[x](y)\" : s\n````", "```` ```[x](y) ````"]);
    assert_says(grammar, "| _¦a_", &[r"This is a \_a\_"]);
}

#[test]
fn nothing_is_said_of_nothing() {
    assert!(Editor::on("# a comment\natoms s\n").at("hover", "com¦ment").is_null());
}

/// The derivation in the hover on the test that starts as `marked` does.
fn picture(editor: &mut Editor, marked: &str) -> String {
    let hover = editor.at("hover", marked);
    let text = hover["contents"]["value"].as_str().unwrap();
    let (_, rest) =
        text.split_once("```text\n").unwrap_or_else(|| panic!("no picture in:\n{text}"));
    rest.split_once("```").unwrap().0.into()
}

#[test]
fn no_derivation_of_the_example_is_wider_than_a_hover() {
    let example = include_str!("../../examples/english.cg");
    let mut editor = Editor::on(example);
    let tests = Vec::from_iter(example.lines().filter(|line| line.starts_with("accept \"")));
    assert!(!tests.is_empty());
    for test in tests {
        let picture = picture(&mut editor, &format!("\n¦{test}"));
        assert!(picture.lines().all(|line| line.chars().count() <= 80), "{picture}");
    }
}

#[test]
fn a_wide_derivation_becomes_an_outline_in_every_calculus() {
    let sentence = "Mary saw the dog in the park in the park in the park in New York";
    for calculus in ["ab", "lambek", "axiomatic", "ccg"] {
        let tests = format!("accept \"{sentence}\"\nreject \"dog {sentence}\"\n");
        let mut editor = Editor::on(&format!("calculus {calculus}\n{ENGLISH}{tests}"));
        for marked in [format!("¦accept \"{sentence}"), "¦reject \"dog".into()] {
            let picture = picture(&mut editor, &marked);
            assert!(picture.lines().all(|line| line.chars().count() <= 80), "{picture}");
            assert_eq!(picture.matches("park : ").count(), 3, "{calculus}:\n{picture}");
        }
    }
}

#[test]
fn wide_letters_count_double_in_a_picture() {
    let word = "猫".repeat(50);
    let mut editor = Editor::on(&format!("atoms s\n{word} : s\naccept \"{word}\"\n"));
    assert_eq!(picture(&mut editor, "¦accept"), format!("{}…\n", "猫".repeat(39)));
}
