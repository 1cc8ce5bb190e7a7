//! `cgc coordination`, end to end.

mod scratch;

use scratch::Scratch;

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
    let scratch = Scratch::with(&[("g.cg", GRAMMAR)]);
    for (sentence, expected) in [
        ("John hits Fred and the other guys.", "1\t4\tother\tlimits\n"),
        ("John hits Fred and the other guys attack him.", "1\t4\tpredicate\tmultipredicate\n"),
        ("When John hits Fred and the other guys attack him.", "1\t5\tother\tmain-predicate\n"),
    ] {
        assert_eq!(scratch.output("coordination g.cg --format short", Some(sentence)), expected);
    }
    let unknown = scratch.run("coordination g.cg", Some("John sings and hums"));
    assert!(unknown.status == Some(1) && unknown.errors.contains("`sings` and `hums`"), "{}", unknown.errors);
}

#[test]
fn tagged_sentences_are_numbered_and_faults_are_placed() {
    let tagged = "1\tYes\t_\tINTJ\n\n1\tAnn\t_\tPROPN\n2\tsings\t_\tVERB\n3\tand\t_\tCCONJ\n4\thums\t_\tVERB";
    let scratch = Scratch::with(&[("good.conllu", tagged), ("bad.conllu", &tagged.replace("VERB", "_"))]);
    let expected =
        r#"{"sentence":2,"token":3,"word":"and","verdict":"predicate","by":"multipredicate","left":[2],"right":[4]}"#;
    assert_eq!(scratch.output("coordination --conllu good.conllu --format json", None).trim(), expected);
    let bad = scratch.run("coordination --conllu bad.conllu", None);
    assert!(bad.status == Some(1) && bad.errors.contains("bad.conllu:4"), "{}", bad.errors);
}
