//! The type-logical calculus in the commands, and the grammars of Grail.

use crate::{Desk, example};

#[test]
fn a_sequent_needs_the_structure_that_its_proof_uses() {
    let desk = Desk::with(&[]);
    let status =
        |structure, sequent| desk.run(&["prove", "--structure", structure, sequent]).status;
    assert_eq!(status("none", "a/b, b/c => a/c"), 1);
    assert_eq!(status("associative", "a/b, b/c => a/c"), 0);
    assert_eq!(status("none", "◇□a => a"), 0);
    assert_eq!(status("none", "a => □◇a"), 0);
    assert_eq!(status("none", "a => ◇□a"), 1);
}

#[test]
fn a_compiled_grammar_parses_and_draws_as_its_source() {
    for (name, sentence) in [
        ("typelogical.cg", "John thinks someone sleeps"),
        ("displacement.cg", "John studies logic and Mary music"),
    ] {
        let desk = Desk::with(&[]);
        desk.run(&["build", &example(name), "-o", "g.cgb"]).expect(0, "built");
        for format in ["human", "json", "svg", "html", "latex"] {
            let parsed = |grammar: &str| {
                desk.run(&["parse", grammar, sentence, "--format", format]).expect(0, "John").out
            };
            assert_eq!(parsed("g.cgb"), parsed(&example(name)));
        }
    }
}

#[test]
fn a_grammar_of_grail_keeps_its_postulates_terms_and_examples() {
    let grail = r#"postulate(p(0,A,p(0,B,C)), p(0,p(0,A,B),C), 'Ass1').
postulate(p(0,p(0,A,B),C), p(0,A,p(0,B,C)), 'Ass2').
macro(iv, dl(0,np,s)).
external(_).
lex(ann, np, ann).
lex(boat, n, boat).
lex(rows, dr(0,iv,np), lambda(Y,lambda(X,appl(appl(row,Y),X)))).
lex(that, dr(0,dl(0,n,n),dr(0,s,np)), that).
example(" Boat that Ann rows.", n).
example("* Ann Ann rows.", s).
"#;
    let desk = Desk::with(&[("boats.pl", grail)]);
    assert_eq!(desk.run(&["import", "boats.pl", "-o", "boats.cg"]).status, 0);
    let grammar = desk.read("boats.cg");
    assert!(grammar.contains("type iv"), "{grammar}");
    desk.run(&["test", "boats.cg"]).expect(0, "2 passed, 0 failed");
    desk.run(&["parse", "boats.cg", "ann rows ann"]).expect(0, "row(ann, ann)");
}

#[test]
fn a_sentence_too_long_to_reorder_is_told_its_own_limit() {
    let grammar = "notation lambek\ncalculus typelogical\natoms s\n\
                   postulate swap = ?A*?B => ?B*?A\nb : s\na : s/s\n";
    let desk = Desk::with(&[("free.cg", grammar)]);
    let sentence = format!("{}b", "a ".repeat(128));
    desk.run(&["parse", "free.cg", &sentence]).expect(1, "more than 128 words");
}
