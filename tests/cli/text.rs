//! Sentences and corpora as people type and keep them.

use crate::Desk;

const WORDS: &str = r#"notation lambek
atoms s, np, n
"l'homme", "d’Artagnan", Jean-Luc, John, insan, ışık, 猫, राम : np
"l'" : np/n
"'s" : np\(np/n)
ami : n
runs : np\s
"#;
/// "John runs\n", gzipped.
const ZIPPED: [u8; 30] = [
    31, 139, 8, 0, 0, 0, 0, 0, 2, 3, 243, 202, 207, 200, 83, 40, 42, 205, 43, 230, 2, 0, 234, 254,
    158, 79, 10, 0, 0, 0,
];

#[test]
fn an_unknown_piece_is_read_in_other_spellings() {
    let good = "l’homme runs\nd'Artagnan runs\nJean\u{2011}Luc runs\nl'ami runs\nJohn's ami runs\n猫 runs。\n\
        राम runs।\nJohn runs…\nİnsan runs.\nIşık runs.\n“John runs.”\nJOHN RUNS\n";
    let desk = Desk::with(&[("g.cg", WORDS)]);
    assert_eq!(
        desk.pipe(&["parse", "g.cg", "--format", "json"], good).column("readings"),
        ["1"; 12]
    );
    let bad =
        desk.pipe(&["parse", "g.cg", "--format", "json"], "l'chien runs\nJohnruns\nJohn Runs\n");
    assert_eq!(bad.column("status"), ["unknown-word"; 3]);
}

#[test]
fn the_grammar_chooses_how_text_without_spaces_is_cut() {
    let source = "notation lambek\nspacing optional\natoms s, np\n我, 生命, 研究生, 命 : np\n研究 : (np\\s)/np\n";
    let desk = Desk::with(&[("g.cg", source)]);
    desk.run(&["build", "g.cg"]).expect(0, "built");
    for grammar in ["g.cg", "g.cgb"] {
        let run = desk.pipe(
            &["parse", grammar, "--format", "json"],
            "我研究生命。\n研究生研究命\n我研究狗\n",
        );
        assert_eq!(
            run.column("meanings"),
            [r#"["研究(生命, 我)"]"#, r#"["研究(命, 研究生)"]"#, "[]"]
        );
        assert_eq!(run.rows()[2]["unknown"][0], "狗");
    }
}

#[test]
fn a_pattern_gives_entries_only_to_a_piece_that_is_unknown() {
    let source =
        "notation lambek\natoms s, np\n`\\p{Lu}\\w+` : np { name($word) }\nit : np\nruns : np\\s\n";
    let desk = Desk::with(&[("g.cg", source)]);
    desk.run(&["build", "g.cg"]).expect(0, "built");
    let run = desk.pipe(&["parse", "g.cgb", "--format", "json"], "Zoë runs.\nIt runs\nzoë runs\n");
    assert_eq!(run.column("meanings"), [r#"["runs(name(Zoë))"]"#, r#"["runs(it)"]"#, "[]"]);
    desk.run(&["export", "g.cgb", "--to", "nltk"]).expect(0, "left out the open class");
}

#[test]
fn a_corpus_may_be_gzipped() {
    let desk = Desk::with(&[("g.cg", WORDS)]);
    desk.write("c.gz", [ZIPPED, ZIPPED].concat());
    assert_eq!(
        desk.run(&["disambiguate", "g.cg", "c.gz", "--format", "json"]).column("status"),
        ["accepted"; 2]
    );
    desk.pipe(&["parse", "g.cg"], ZIPPED).expect(0, "accepted\t1\tJohn runs");
    desk.pipe(&["parse", "g.cg"], &ZIPPED[..20]).expect(1, "its gzip data is damaged or cut short");
}

#[test]
fn without_spaces_an_entry_hides_no_unknown_word_that_holds_it() {
    let source = "notation lambek\nspacing optional\natoms s, np\nパン, A, 3 : np\nだ : np\\s\n\
                  `[ァ-ー]+|[A-Za-z]+|[0-9]+` : np { name($word) }\n";
    let desk = Desk::with(&[("g.cg", source)]);
    desk.run(&["build", "g.cg"]).expect(0, "built");
    for grammar in ["g.cg", "g.cgb"] {
        for word in ["コアラ", "パンダ", "フライパン", "ジャパンダ", "Apple", "35"]
        {
            let run = desk
                .pipe(&["parse", grammar, "--format", "json"], format!("{word}だ\n{word} だ\n"));
            let meanings = format!(r#"["だ(name({word}))"]"#);
            assert_eq!(run.column("meanings"), [meanings.clone(), meanings]);
        }
        let run = desk.pipe(&["parse", grammar, "--format", "json"], "パンだ\nパン ダだ\n");
        assert_eq!(run.column("meanings"), [r#"["だ(パン)"]"#, "[]"]);
    }
}
