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
