//! Reading word by word agrees with itself and with the parser.

use crate::axiomatic::{ENGLISH, english};
use crate::compare::seeds;
use cgc_engine::internal::{Incremental, Parser, Status};

#[test]
fn the_next_words_are_those_that_push_accepts() {
    let grammar = english(&format!("{ENGLISH}\nNew York : np\nas well as : &"));
    let mut words = Vec::new();
    grammar.lexicon.for_each(&mut |word, _| words.push(word.to_string()));
    words.sort();
    let (mut parser, mut complete) = (Parser::new(&grammar), 0);
    for mut random in seeds(30) {
        let (mut sentence, mut text) = (Incremental::new(&grammar), String::new());
        for _ in 0..8 {
            let offered = sentence.next_words();
            for word in &words {
                let accepted = Incremental::new(&grammar).push(&format!("{text} {word}")).is_ok();
                assert_eq!(offered.contains(word), accepted, "{word} after {text}");
            }
            if let Some(refused) = words.iter().find(|word| !offered.contains(word)) {
                assert_eq!(sentence.push(refused), Err(Status::Rejected));
                assert_eq!(sentence.next_words(), offered);
            }
            let Some(word) = random.choice(&offered) else { break };
            assert_eq!(sentence.push(word), Ok(()));
            text = format!("{text} {word}");
            assert_eq!(
                sentence.is_complete(),
                parser.parse(&text).status() == Status::Accepted,
                "{text}"
            );
            complete += usize::from(sentence.is_complete());
        }
    }
    assert!(complete > 0);
}

#[test]
fn it_tells_what_must_and_what_may_come() {
    let grammar = crate::written::grammar(
        &crate::case::Rules::of(cgc_core::internal::Calculus::Axiomatic),
        ENGLISH,
    );
    let mut sentence = Incremental::new(&grammar);
    assert_eq!(sentence.expected(), ["s"]);
    assert_eq!(sentence.push("John"), Ok(()));
    assert_eq!(
        (sentence.expected(), sentence.optional()),
        (vec![r"s\np".into()], vec![r"np\np".into()])
    );
    assert_eq!(sentence.push("snores"), Err(Status::UnknownWord));
}
