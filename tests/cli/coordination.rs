//! `cgc coordination`, end to end.

use crate::Desk;

const GRAMMAR: &str = r"notation lambek
atoms s, np, n
John, Fred, him : np
the : np/n
other : n/n
guys, attack : n
hits, attack : (np\s)/np
when : (s/s)/s
and : coordinator
";

/// Example (1) of Kac and Rindflesch.
#[test]
fn a_grammar_gives_the_word_classes() {
    let desk = Desk::with(&[("g.cg", GRAMMAR)]);
    for (sentence, expected) in [
        ("John hits Fred and the other guys.", "1\t4\tother\tlimits\n"),
        ("John hits Fred and the other guys attack him.", "1\t4\tpredicate\tmultipredicate\n"),
        ("When John hits Fred and the other guys attack him.", "1\t5\tother\tmain-predicate\n"),
    ] {
        assert_eq!(
            desk.run(&["coordination", "g.cg", "--format", "short", sentence]).expect(0, "").out,
            expected
        );
    }
    let unknown = desk.run(&["coordination", "g.cg", "John sings and hums"]);
    assert!(unknown.status == 1 && unknown.err.contains("`sings` and `hums`"), "{}", unknown.err);
}

#[test]
fn tagged_sentences_are_numbered_and_faults_are_placed() {
    let tagged = "1\tYes\t_\tINTJ\n\n1\tAnn\t_\tPROPN\n2\tsings\t_\tVERB\n3\tand\t_\tCCONJ\n4\thums\t_\tVERB";
    let desk = Desk::with(&[("good.conllu", tagged), ("bad.conllu", &tagged.replace("VERB", "_"))]);
    let expected = r#"{"sentence":2,"token":3,"word":"and","verdict":"predicate","by":"multipredicate","left":[2],"right":[4]}"#;
    assert_eq!(
        desk.run(&["coordination", "--conllu", "good.conllu", "--format", "json"])
            .expect(0, "")
            .out
            .trim(),
        expected
    );
    let bad = desk.run(&["coordination", "--conllu", "bad.conllu"]);
    assert!(bad.status == 1 && bad.err.contains("bad.conllu:4"), "{}", bad.err);
}
