//! Weights, `--best`, `--tagged` and `import --weights`, as a user calls them.

use crate::Desk;

const WEIGHTED: &str = include_str!("../cases/weights.cg");
const TAGGED: &str = r"We|PRP|NP sell|VBP|(S[dcl]\NP)/NP tea|NN|N .|.|.
They|PRP|NP buy|VBP|(S[dcl]\NP)/NP green|JJ|N/N tea|NN|N and|CC|conj rice|NN|N .|.|.
Farmers|NNS|N sell|VBP|(S[dcl]\NP)/NP rice|NN|N ,|,|, tea|NN|N and|CC|conj corn|NN|N .|.|.
We|PRP|NP often|RB|(S\NP)/(S\NP) sleep|VBP|S[dcl]\NP .|.|.
";

fn learnt() -> Desk {
    let desk = Desk::with(&[("corpus.txt", TAGGED)]);
    desk.run(&["import", "--from", "tagged", "corpus.txt", "--weights", "--tests", "-o", "g.cg"])
        .expect(0, "");
    desk
}

#[test]
fn best_gives_one_derivation_with_its_score_and_no_count() {
    let desk = Desk::with(&[("g.cg", WEIGHTED)]);
    let row =
        &desk.run(&["parse", "g.cg", "Ann saw Bo with Cy", "--best", "--format", "json"]).rows()[0];
    assert!(row["readings"].is_null() && row["pruned"].is_null());
    assert_eq!(row["derivations"].as_array().unwrap().len(), 1);
    assert_eq!(
        (&row["derivations"][0]["score"], &row["meanings"][0]),
        (&0.7.into(), &"using(see(Ann, Bo), Cy)".into())
    );
    desk.run(&["parse", "g.cg", "Ann saw Bo near Cy", "--best", "--max", "2"])
        .expect(0, "score 2\nmeans see(Ann, beside");
}

#[test]
fn a_count_that_runs_out_falls_back_on_the_best_reading() {
    let source =
        "notation steedman\ncalculus ccg\natoms s\na : s | s/s | s\\s | (s\\s)/s | (s/s)/s\n";
    let desk = Desk::with(&[("g.cg", source)]);
    let row = &desk
        .run(&["parse", "g.cg", &"a ".repeat(30), "--budget", "200000", "--format", "json"])
        .rows()[0];
    assert_eq!((&row["status"], row["readings"].is_null()), (&"accepted".into(), true));
}

#[test]
fn a_search_that_prunes_says_so() {
    // A sentence needs the one costly entry, so all that can be built without it comes first.
    let source = r"notation steedman
calculus ccg
rules composition 2, crossed 2
atoms s, n
a : n | n/n | n\n | n/n/n | n/n/n\n | n/n/n/n | n/n/n/n\n | s/s @0.1 | s\n @1e-9
";
    let desk = Desk::with(&[("g.cg", source)]);
    let run = |words| {
        let sentence = "a ".repeat(words);
        let call =
            ["parse", "g.cg", &sentence, "--best", "--budget", "4000000", "--format", "json"];
        desk.run(&call).rows().remove(0)
    };
    let short = run(4);
    assert_eq!(
        (&short["status"], &short["pruned"]),
        (&"accepted".into(), &serde_json::Value::Null)
    );
    let long = run(30);
    assert_eq!((&long["status"], &long["pruned"]), (&"accepted".into(), &true.into()));
}

#[test]
fn a_learnt_grammar_accepts_its_sentences_and_tags_new_ones() {
    let desk = learnt();
    desk.run(&["test", "g.cg"]).expect(0, "4 passed");
    desk.run(&["fmt", "--check", "g.cg"]).expect(0, "");
    desk.write("new.txt", "They sell barley , oats and U.S. corn .\n");
    let row =
        &desk.run(&["disambiguate", "g.cg", "new.txt", "--best", "--format", "json"]).rows()[0];
    let tags: Vec<&str> = row["tokens"]
        .as_array()
        .unwrap()
        .iter()
        .map(|token| token["categories"][0].as_str().unwrap())
        .collect();
    assert_eq!(tags, ["NP", r"(S[dcl]\NP)/NP", "N", "Comma", "N", "conj", "N/N", "N", "Period"]);
}

#[test]
fn tagged_lines_take_the_place_of_the_lexicon() {
    let desk = learnt();
    let token = |word: &str, categories: &[&str], weights: &[f64]| serde_json::json!({"word": word, "categories": categories, "weights": weights});
    let line = serde_json::json!({"tokens": [
        token("Bo", &["NP[nb]/N", "NP", "XP"], &[0.5, 0.4, 0.1]),
        token("never", &[r"(S[X]\NP)/(S[X]\NP)"], &[1.0]),
        token("rows", &["N", r"S[dcl]\NP"], &[0.5, 0.5]),
        token("!", &["."], &[1.0]),
    ]});
    let run =
        desk.run(&["parse", "g.cg", &line.to_string(), "--tagged", "--best", "--format", "json"]);
    assert!(run.err.contains("left out the category `XP`"), "{}", run.err);
    let best = &run.rows()[0]["derivations"][0];
    assert_eq!((&best["category"], &best["score"]), (&"S[dcl]".into(), &0.2.into()));

    desk.write("own.txt", "We often sell tea and rice .\n");
    let written = desk.run(&["disambiguate", "g.cg", "own.txt", "--best", "--format", "json"]).out;
    desk.run(&["parse", "g.cg", written.trim(), "--tagged"]).expect(0, "accepted");
    let logarithms = serde_json::json!({"tokens": [token("Bo", &["NP"], &[-0.2])]});
    desk.run(&["parse", "g.cg", &logarithms.to_string(), "--tagged"]).expect(1, "not logarithms");
    desk.run(&["parse", "g.cg", "Bo rows", "--tagged"]).expect(1, "unreadable");
}
