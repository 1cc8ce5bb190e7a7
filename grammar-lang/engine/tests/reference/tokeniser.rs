//! How a sentence is cut into the words of the lexicon.

use crate::case::{Rules, grammar_of};
use crate::category::atom;
use crate::compare::seeds;
use cgc_core::internal::{Calculus, Grammar};
use cgc_engine::internal::lattice::Lattice;

fn grammar() -> Grammar {
    let words = "the|dog|John|Mr.|New York|York|in front of|,|\"|(|)|Zoë|O'Neill|well-being|#1|猫|été|May|may|...";
    grammar_of(
        &Rules::of(Calculus::Ab),
        &words.split('|').map(|word| (word.into(), atom(0))).collect::<Vec<_>>(),
    )
}

#[test]
fn pieces_are_mended_only_where_they_are_unknown() {
    let grammar = grammar();
    for (sentence, words, unknown) in [
        ("  the\tdog\u{a0}John\n", "the|dog|John", ""),
        ("The dog.", "the|dog", ""),
        ("the dog ?!", "the|dog", ""),
        ("May may", "May|may", ""),
        ("the Dog", "the|Dog", "Dog"),
        ("Cat dog", "Cat|dog", "Cat"),
        ("Mr. John, Mr.", "Mr.|John|,|Mr.", ""),
        ("the Mr.,", "the|Mr.|,", ""),
        ("\"The dog\" (John).", "\"|the|dog|\"|(|John|)", ""),
        ("the. dog", "the|.|dog", "."),
        ("New York, New York.", "New York|,|New York", ""),
        ("(New York)", "(|New York|)", ""),
        ("In front of John!", "in front of|John", ""),
        ("in front John", "in|front|John", "in|front"),
        ("Zoe\u{308}, O'Neill, well-being, #1.", "Zoë|,|O'Neill|,|well-being|,|#1", ""),
        ("Été 猫.", "été|猫", ""),
        ("dog... John", "dog|...|John", ""),
        (".", ".", "."),
        ("", "", ""),
    ] {
        let lattice = Lattice::new(&grammar, sentence);
        let tokens: Vec<&str> = lattice
            .tokens()
            .into_iter()
            .map(|token| lattice.text(token.start, token.end))
            .collect();
        let missing: Vec<&str> = lattice.unknown.iter().map(|&at| lattice.piece(at)).collect();
        assert_eq!(
            (tokens.join("|").as_str(), missing.join("|").as_str()),
            (words, unknown),
            "{sentence}"
        );
    }
}

#[test]
fn pieces_cover_any_text_in_order() {
    let grammar = grammar();
    let scraps = [
        "The", "dog", "New", "York", "Mr", ".", ",", "\"", " ", " ", "e\u{308}", "\u{308}", "İ",
        "猫", "!", "…",
    ];
    for mut random in seeds(3000) {
        let sentence: String =
            (0..random.usize(..9)).map(|_| scraps[random.usize(..scraps.len())]).collect();
        let pieces = Lattice::new(&grammar, &sentence).pieces;
        let covered: String = pieces.iter().map(|piece| &sentence[piece.source.clone()]).collect();
        let dropped = sentence.replace(' ', "").strip_prefix(&covered).map(String::from);
        assert!(
            dropped.is_some_and(|rest| rest.chars().all(|c| ".!…".contains(c))),
            "{sentence:?}"
        );
    }
}
