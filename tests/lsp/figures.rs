//! Drawing and exporting the steps of a derivation.

use crate::ENGLISH;
use crate::editor::{Editor, list, strings};
use serde_json::{Value, json};
use std::collections::BTreeSet;

const GERMAN: &str = include_str!("../../examples/german.cg");
const LONG: &str = "der alte Mann mit dem kleinen Hund glaubt dass die junge Frau dem müden Kind ein gutes \
                    Buch schenkt weil der Student den großen roten Tisch des alten Freundes sucht";

/// The parameters that draw the first reading of `sentence` in full, or else its pieces.
fn look(editor: &mut Editor, sentence: &str) -> Value {
    let trial = editor.trial(sentence);
    let steps = trial["readings"][0].get("steps").unwrap_or(&trial["pieces"]);
    json!({ "calculus": trial["calculus"], "steps": steps, "features": true, "meanings": true })
}

fn draw(editor: &mut Editor, look: &Value) -> Vec<String> {
    strings(list(&editor.client.request("cgc/drawSteps", look.clone())), "svg")
}

fn numbers(svg: &str, attribute: &str) -> Vec<usize> {
    let start = format!(" {attribute}=\"");
    svg.split(&start).skip(1).map(|rest| rest.split('"').next().unwrap().parse().unwrap()).collect()
}

/// The texts of one class, in the order of the steps.
fn texts<'a>(svg: &'a str, class: &str) -> Vec<&'a str> {
    let start = format!("<text class=\"{class}\"");
    svg.lines()
        .filter(|line| line.starts_with(&start))
        .filter_map(|line| line.split(['<', '>']).nth(2))
        .collect()
}

#[test]
fn a_long_derivation_is_wrapped_into_parts_that_fit_and_leave_nothing_out() {
    let mut editor = Editor::on(GERMAN);
    for sentence in [LONG, &LONG.replace("dem ", "das ")] {
        let mut look = look(&mut editor, sentence);
        assert!(numbers(&draw(&mut editor, &look)[0], "width")[0] > 5_000);
        look["width"] = 600.into();
        let figures = draw(&mut editor, &look);
        assert!(figures.iter().all(|svg| numbers(svg, "width")[0] <= 600));
        let drawn: BTreeSet<usize> =
            figures.iter().flat_map(|svg| numbers(svg, "data-step")).collect();
        assert_eq!(drawn, (0..list(&look["steps"]).len()).collect());
    }
}

#[test]
fn each_part_is_cited_once_by_its_number() {
    let mut editor = Editor::on(GERMAN);
    let mut look = look(&mut editor, LONG);
    look["width"] = 600.into();
    let figures = editor.client.request("cgc/drawSteps", look);
    let all = strings(list(&figures), "svg").concat();
    assert!(list(&figures).len() > 3 && figures[0]["part"].is_null());
    for figure in &list(&figures)[1..] {
        let citation = format!("({})", figure["part"]["number"]);
        assert_eq!(texts(&all, "rule").iter().filter(|rule| **rule == citation).count(), 1);
    }
}

#[test]
fn a_folded_phrase_shows_its_words_and_its_category() {
    let mut editor = Editor::on(ENGLISH);
    let mut look = look(&mut editor, "the dog saw the dog in the park");
    look["folded"] = json!([1, 4]);
    let svg = draw(&mut editor, &look).remove(0);
    assert_eq!(texts(&svg, "word"), ["the dog", "saw … park"]);
    assert_eq!(texts(&svg, "category"), ["s", "np[sg]", "np\\s"]);
    assert_eq!(numbers(&svg, "data-step"), [0, 1, 4]);
}

#[test]
fn features_can_be_hidden_but_the_brackets_of_a_state_stay() {
    let grammar = "notation lambek\ncalculus axiomatic\natoms s, np\nfeature num = sg | pl\nAnn : np[sg]\nrows : np[sg]\\s\n";
    let mut editor = Editor::on(grammar);
    let mut look = look(&mut editor, "Ann rows");
    (look["features"], look["meanings"]) = (false.into(), false.into());
    let svg = draw(&mut editor, &look).remove(0);
    assert_eq!(texts(&svg, "category"), ["[(s\\s)?]", "[(np\\np)?, np\\s]", "np", "np\\s"]);
    assert!(texts(&svg, "meaning").is_empty());
}

#[test]
fn words_stay_text_in_what_is_drawn_and_exported() {
    let word = "<b>&\\input{x}%";
    let mut editor = Editor::on("atoms s\n\"<b>&\\\\input{x}%\" : s\n");
    let mut look = look(&mut editor, word);
    look["format"] = "svg".into();
    let saved = editor.client.request("cgc/exportSteps", look.clone());
    for svg in [saved.as_str().unwrap(), &draw(&mut editor, &look)[0]] {
        assert_eq!(texts(svg, "word"), ["&lt;b&gt;&amp;\\input{x}%"]);
    }
    look["format"] = "latex".into();
    let latex = editor.client.request("cgc/exportSteps", look);
    assert!(latex.as_str().unwrap().contains(r"\&$\backslash$input\{x\}\%"), "{latex}");
}

#[test]
fn a_sentence_of_the_greatest_length_is_drawn() {
    let mut editor = Editor::on("notation lambek\natoms s\nend : s\nvery : s/s\n");
    let mut look = look(&mut editor, &format!("{}end", "very ".repeat(999)));
    look["width"] = 700.into();
    let words = draw(&mut editor, &look).concat();
    assert_eq!(texts(&words, "word").iter().filter(|word| **word == "very").count(), 999);
}

#[test]
fn steps_that_are_no_derivation_are_refused() {
    let mut editor = Editor::on(ENGLISH);
    let mut look = look(&mut editor, "John sleeps");
    look["steps"].as_array_mut().unwrap().pop();
    let id = editor.client.ask("cgc/drawSteps", look);
    assert_eq!(editor.client.answer(id)["error"]["message"], "a step lacks a premise");
}

#[test]
fn copied_latex_warns_of_letters_that_its_fonts_lack() {
    let mut editor = Editor::on("atoms s\nyes, да : s\n");
    for (word, is_warned) in [("yes", false), ("да", true)] {
        let steps = editor.trial(word)["readings"][0]["steps"].take();
        let look = json!({
            "calculus": "ab", "steps": steps, "features": true, "meanings": false, "format": "latex",
        });
        let latex = editor.client.request("cgc/exportSteps", look);
        let warning = editor.client.request("cgc/latexWarning", json!({ "latex": latex }));
        assert_eq!(warning.is_string(), is_warned, "{word}");
    }
}
