//! Sentences from meanings, and translation.

use crate::{Desk, example, files_in, root, run_in};

const AMPLE: &str = "50000000";
/// A search that has to try all strings uses any budget up, and then says so.
const SCANT: &str = "300000";

/// The sentences of each meaning in a row of `translate`.
fn translations(row: &serde_json::Value) -> Vec<&str> {
    let sayings = row["meanings"].as_array().unwrap().iter();
    let sentences = sayings.flat_map(|saying| saying["sentences"].as_array().unwrap());
    sentences.map(|each| each["sentence"].as_str().unwrap()).collect()
}

fn translate(from: &str, to: &str, sentences: &[String], budget: &str) -> Vec<serde_json::Value> {
    let arguments = ["translate", from, to, "--format", "json", "-n", "200", "--budget", budget];
    let rows = run_in(root(), &arguments, sentences.join("\n").as_bytes()).rows();
    assert_eq!(rows.len(), sentences.len());
    rows
}

#[test]
fn sentences_translate_both_ways_among_three_languages() {
    let subjects = [
        ["the man", "der Mann", "adam"],
        ["the woman", "die Frau", "kadın"],
        ["the child", "das Kind", "çocuk"],
        ["a man", "ein Mann", "bir adam"],
        ["this woman", "diese Frau", "bu kadın"],
        ["the small dog", "der kleine Hund", "küçük köpek"],
    ];
    let predicates = [
        ["laughed", "lachte", "güldü"],
        ["loved the cat", "liebte die Katze", "kediyi sevdi"],
        ["found the books", "fand die Bücher", "kitapları buldu"],
        ["loved me", "liebte mich", "beni sevdi"],
        ["gave the children the book", "schenkte den Kindern das Buch", "çocuklara kitabı verdi"],
    ];
    let grammars = ["english.cg", "german.cg", "turkish.cg"].map(example);
    let sentences = [0, 1, 2].map(|language| {
        let whole = |subject: &[&str; 3]| {
            predicates.map(|rest| format!("{} {}", subject[language], rest[language]))
        };
        Vec::from_iter(subjects.iter().flat_map(whole))
    });
    for (from, to) in [(0, 1), (1, 0), (0, 2), (2, 0), (1, 2), (2, 1)] {
        let rows = translate(&grammars[from], &grammars[to], &sentences[from], AMPLE);
        for (row, wanted) in rows.iter().zip(&sentences[to]) {
            assert!(translations(row).contains(&wanted.as_str()), "{wanted}: {row}");
        }
    }
}

#[test]
fn the_sentences_of_the_examples_come_back_from_their_meanings() {
    let words =
        |sentence: &str| sentence.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let mut missed = Vec::new();
    for path in files_in("examples", "cg") {
        let text = std::fs::read_to_string(&path).unwrap();
        let tests = text.lines().filter_map(|line| line.strip_prefix("accept \"")?.split_once('"'));
        let sentences = tests.filter(|(_, rest)| !rest.starts_with(" as "));
        let sentences = Vec::from_iter(sentences.map(|(sentence, _)| sentence.to_string()));
        let path = path.to_str().unwrap();
        let is_exact = ["english", "german", "turkish"].iter().any(|name| path.contains(name));
        let rows = translate(path, path, &sentences, if is_exact { AMPLE } else { SCANT });
        for (row, sentence) in rows.iter().zip(&sentences) {
            let admits = |saying: &serde_json::Value| !saying["complete_to"].is_null();
            let has_stopped = row["meanings"].as_array().unwrap().iter().any(admits)
                || row["status"] == "gave-up";
            if !translations(row).iter().any(|said| words(said) == words(sentence))
                && (is_exact || !has_stopped)
            {
                missed.push(format!("{path}: {sentence}: {row}"));
            }
        }
    }
    assert!(missed.is_empty(), "{missed:#?}");
}

#[test]
fn a_meaning_without_a_sentence_is_told_why() {
    let desk = Desk::with(&[]);
    let say = |meaning| desk.run(&["generate", &example("english.cg"), "--means", meaning]);
    assert_eq!(say("laugh(the(dog))").out, "the dog laughs\n");
    say("laugh(the(unicorn))").expect(1, "no word has the meaning `unicorn`");
    say("laugh(the(dog), the(cat))").expect(1, "that can be said");
    say("laugh(").expect(2, "cannot read the meaning");
}

#[test]
fn a_distributed_feature_is_part_of_a_flat_meaning_both_ways() {
    let grammar = r#"notation steedman
calculus ccg
rules openccg
atoms s, np
feature info = th | rh | phr
index ref
distribute info
`(?<stem>[0-9]+)!` : np[?x, info=?i] { $stem(?x) & info(?x, ?i) }
wins : s[?e, info=?i]\np[?x] { win(?e) & agent(?e, ?x) & info(?e, ?i) }
WINS : s[?e, rh]\np[?x] { win(?e) & agent(?e, ?x) & info(?e, rh) }
LL : s[?e, phr]\s[?e, info=?i:th|rh] { true }
"#;
    let meaning = |info| {
        format!("exists e x. win(e) & agent(e, x) & 7(x) & info(e, {info}) & info(x, {info})")
    };
    let tests = format!(
        "accept \"7! WINS LL\" means {{ {} }}\naccept \"7! wins LL\" means {{ {} }}\n",
        meaning("rh"),
        meaning("null")
    );
    let desk = Desk::with(&[("tones.cg", &format!("{grammar}{tests}"))]);
    desk.run(&["test", "tones.cg"]).expect(0, "2 passed");
    let said = desk.run(&["generate", "tones.cg", "--means", &meaning("rh")]).out;
    assert_eq!(said, "7! WINS\n7! WINS LL\n");
}

#[test]
fn a_noun_with_many_adjectives_is_said_although_the_search_stops() {
    let adjectives = Vec::from_iter((0..40).map(|number| format!("a{number}")));
    let mut grammar = String::from(
        "notation lambek\natoms s, n\nindex ref\ndog : n { dog }\nbarks : n[?x]\\s[?x] { bark(?x) }\n",
    );
    grammar
        .extend(adjectives.iter().map(|word| format!("{word} : n[?x]/n[?x] {{ {word}(?x) }}\n")));
    let meaning = format!("exists x. bark(x) & dog(x) & {}(x)", adjectives.join("(x) & "));
    let desk = Desk::with(&[("many.cg", &grammar)]);
    let said =
        desk.run(&["generate", "many.cg", "--means", &meaning, "-n", "1", "--budget", SCANT]);
    assert!(said.out.ends_with("dog barks\n"), "{}", said.out);
    assert_eq!(said.out.split_whitespace().count(), 42);
    assert!(adjectives.iter().all(|word| said.out.split(' ').any(|own| own == word)));
}
