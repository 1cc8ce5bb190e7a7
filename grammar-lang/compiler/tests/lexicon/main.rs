//! The one lexicon, on seeded random grammars: its order, and what its shorthands stand for.

mod grammars;

use cgc_compiler::internal::{Files, Session, compile};
use cgc_core::internal::Grammar;
use cgc_engine::internal::{Parser, Status};
use fastrand::Rng;
use grammars::{CALCULI, Lexicon};

fn files(text: &str) -> Files {
    Files::in_memory().with("g.cg", text)
}

fn compiled(text: &str) -> Option<Grammar> {
    compile("g.cg", &mut files(text)).unwrap().grammar().cloned()
}

/// The count of each sentence, and its first meanings in order.
fn readings(grammar: &Grammar, sentences: &[String]) -> Vec<(Option<String>, Vec<String>)> {
    let mut parser = Parser::new(grammar);
    let each = |sentence: &String| {
        let mut parse = parser.parse(sentence);
        let meanings = (0..parse.available().min(12))
            .map(|reading| parse.meaning(reading).unwrap().to_string());
        let meanings = meanings.collect();
        (parse.count().digits(), meanings)
    };
    sentences.iter().map(each).collect()
}

#[test]
fn readings_and_their_order_depend_on_the_entries_alone() {
    for calculus in CALCULI {
        let mut ambiguous = 0;
        for seed in 0..60 {
            let random = &mut Rng::with_seed(seed);
            let lexicon = Lexicon::new(random, 2);
            let mut lines = lexicon.short(calculus);
            let sentences = lexicon.sentences(random, 12);
            let Some(grammar) = compiled(&lines.join("\n")) else { continue };
            let expected = readings(&grammar, &sentences);
            ambiguous += expected.iter().filter(|(_, meanings)| meanings.len() > 1).count();

            let opened = Grammar::from_bytes(cgc_core::internal::binary::write(&grammar)).unwrap();
            assert_eq!(
                readings(&opened, &sentences),
                expected,
                "the .cgb of\n{}",
                lines.join("\n")
            );

            // One session sees each version in turn, as an editor's does.
            let mut session = Session::default();
            session.analyse("g.cg".as_ref(), &mut files(&lines.join("\n"))).unwrap();
            for other in ["v0 : (s/b)/(a*a[y]) | b[z]\\a", "v1 : (?X\\?X)/b | a[q]"] {
                lines.push(other.into());
                random.shuffle(&mut lines);
                let text = lines.join("\n");
                let edited = session.analyse("g.cg".as_ref(), &mut files(&text)).unwrap();
                assert_eq!(readings(&edited.grammar, &sentences), expected, "edited to\n{text}");
                assert_eq!(readings(&compiled(&text).unwrap(), &sentences), expected, "{text}");
            }
        }
        assert!(ambiguous > 100, "{calculus}: {ambiguous}");
    }
}

#[test]
fn a_grammar_accepts_what_its_spelled_out_twin_does() {
    for calculus in CALCULI {
        let mut accepted = 0;
        let mut rejected = 0;
        for seed in 0..150 {
            let random = &mut Rng::with_seed(seed);
            let lexicon = Lexicon::new(random, 1);
            let short = lexicon.short(calculus).join("\n");
            let long = lexicon.spelled_out(calculus).join("\n");
            let Some(grammar) = compiled(&short) else { continue };
            let twin = compiled(&long).expect(&long);
            let mut parser = Parser::new(&grammar);
            let mut twin = Parser::new(&twin);
            for sentence in lexicon.sentences(random, 20) {
                let found = parser.parse(&sentence).status();
                let expected = twin.parse(&sentence).status();
                assert_eq!(found, expected, "{sentence}\n{short}\n\n{long}");
                accepted += usize::from(found == Status::Accepted);
                rejected += usize::from(found == Status::Rejected);
            }
        }
        assert!(accepted > 400 && rejected > 400, "{calculus}: {accepted}, {rejected}");
    }
}

#[test]
fn no_entry_that_a_derivation_uses_has_an_unmet_value() {
    let mut hints = 0;
    for (seed, calculus) in (0..600).zip(CALCULI.iter().cycle()) {
        let random = &mut Rng::with_seed(seed);
        let lexicon = Lexicon::new(random, 1);
        // Without some of its words, a lexicon more often lacks a value.
        let mut lines = lexicon.short(calculus);
        lines.retain(|line| !line.starts_with('w') || random.u8(..3) > 0);
        let text = lines.join("\n");
        let compilation = compile("g.cg", &mut files(&text)).unwrap();
        let Some(grammar) = compilation.grammar() else { continue };
        for hint in compilation.messages().iter().filter(|message| message.code == "unmet-value") {
            hints += 1;
            let stem = lines[hint.line - 1].split(' ').next().unwrap();
            for sentence in
                lexicon.sentences(random, 60).iter().filter(|sentence| sentence.contains(stem))
            {
                assert_ne!(
                    Parser::new(grammar).parse(sentence).status(),
                    Status::Accepted,
                    "{hint}\n{sentence}\n{text}"
                );
            }
        }
    }
    assert!(hints > 30, "{hints}");
}

#[test]
fn files_in_memory_import_each_other_and_never_the_disk() {
    let main = "import \"../words.cg\"\nimport \"../Cargo.toml\"\natoms s\n";
    let mut files = Files::in_memory().with("a/main.cg", main).with("words.cg", "hi : s\n");
    let compilation = compile("a/main.cg", &mut files).unwrap();
    let messages: Vec<String> = compilation.messages().iter().map(ToString::to_string).collect();
    assert_eq!(
        messages,
        [
            "a/main.cg:2:8: error[missing-import]: cannot import `a/../Cargo.toml`: there is no such file"
        ]
    );
    assert!(compilation.grammar().is_none() && compilation.to_bytes().is_none());
    assert!(compile("Cargo.toml", &mut files).is_err());
}
