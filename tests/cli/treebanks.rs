//! Treebanks and tables as they come. The samples are in the folder `treebanks`.

use crate::{Desk, Run, root};
use std::io::{Cursor, Write};

fn sample(name: &str) -> String {
    std::fs::read_to_string(root().join("tests/cli/treebanks").join(name)).unwrap()
}

/// A desk with the grammar of a sample as `g.cg`, and what the import said.
fn imported(name: &str, flags: &[&str]) -> (Desk, Run) {
    let desk = Desk::with(&[(name, &sample(name))]);
    let run = desk.run(&[&["import", name, "-o", "g.cg"], flags].concat()).expect(0, "");
    (desk, run)
}

fn status(desk: &Desk, sentence: &str) -> String {
    desk.run(&["parse", "g.cg", "--format", "json", sentence]).column("status").concat()
}

fn gzipped(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

fn zipped(parts: &[(&str, String)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Each item of `text` as `write` spells it, with its number from 1.
fn each(text: &str, separator: char, write: impl Fn(usize, &str) -> String) -> String {
    (1..).zip(text.split(separator)).map(|(number, item)| write(number, item)).collect()
}

/// `book` has `;` between its sheets, line ends between rows and `,` between cells.
fn xlsx(book: &str) -> Vec<u8> {
    xlsx_with(book, |part| part)
}

/// The same, with `edit` made to each part. A cell that starts with `<` is XML. The styles 1 and 2
/// are those of a date and of a percentage.
fn xlsx_with(book: &str, edit: impl Fn(String) -> String) -> Vec<u8> {
    let cell = |_, text: &str| {
        if text.starts_with('<') {
            text.into()
        } else {
            format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#)
        }
    };
    let row = |n, text: &str| format!(r#"<row r="{n}">{}</row>"#, each(text, ',', cell));
    let sheets = each(book, ';', |n, _| format!(r#"<sheet name="Part{n}" r:id="s{n}"/>"#));
    let link = |id: &str, kind: &str, target: &str| {
        let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        format!(r#"<Relationship Id="{id}" Type="{kinds}/{kind}" Target="{target}"/>"#)
    };
    let links =
        each(book, ';', |n, _| link(&format!("s{n}"), "worksheet", &format!("worksheets/{n}.xml")));
    let main = link("w", "officeDocument", "xl/workbook.xml");
    let mut parts = vec![
        ("_rels/.rels", format!("<Relationships>{main}</Relationships>")),
        ("xl/workbook.xml", format!("<workbook><sheets>{sheets}</sheets></workbook>")),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>")),
    ];
    let names = ["xl/worksheets/1.xml", "xl/worksheets/2.xml", "xl/worksheets/3.xml"];
    for (name, sheet) in names.into_iter().zip(book.split(';')) {
        let rows = each(sheet, '\n', row);
        parts.push((name, format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")));
    }
    let styles = r#"<xf numFmtId="0"/><xf numFmtId="16"/><xf numFmtId="9"/>"#;
    parts.push(("xl/styles.xml", format!("<styleSheet><cellXfs>{styles}</cellXfs></styleSheet>")));
    zipped(&Vec::from_iter(parts.into_iter().map(|(name, part)| (name, edit(part)))))
}

/// As [`xlsx`], with each row repeated so many times.
fn ods(book: &str, repeats: usize) -> Vec<u8> {
    let cell = |_, text: &str| {
        format!(
            r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#
        )
    };
    let row = |_, text: &str| {
        let cells = each(text, ',', cell);
        format!(
            r#"<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>"#
        )
    };
    let sheet = |n, text: &str| {
        format!(r#"<table:table table:name="Part{n}">{}</table:table>"#, each(text, '\n', row))
    };
    let content = each(book, ';', sheet);
    zipped(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet".into()),
        ("META-INF/manifest.xml", "<manifest:manifest/>".into()),
        ("content.xml", format!("<office:document-content>{content}</office:document-content>")),
    ])
}

#[test]
fn each_treebank_is_recognised_and_its_grammar_accepts_its_sentences() {
    for (name, sentence) in [
        ("raised-noun.auto", "A man came from Kent"),
        ("multiline.auto", "We left"),
        ("tilde.auto", "鱼 被 吃"),
        ("substitution.auto", "We will or-must go"),
        ("japanese.auto", "猫 が よく 寝る"),
        ("writer.auto", "Ann left ."),
        ("supertags.txt", "We sell tea ."),
        ("boxer.pl", "Dogs bark"),
    ] {
        for flags in [&["--tests"][..], &["--tests", "--weights"]] {
            let (desk, run) = imported(name, flags);
            assert_eq!(run.err, "", "{name}");
            assert_eq!(status(&desk, sentence), "accepted", "{name} {flags:?}");
            desk.run(&["test", "g.cg"]).expect(0, " 0 failed");
        }
    }
}

#[test]
fn a_parsers_failures_are_left_out() {
    let (desk, run) = imported("failed-parse.auto", &["--tests"]);
    assert_eq!(run.err.matches("could not parse").count(), 2, "{}", run.err);
    assert!(!desk.read("g.cg").to_lowercase().contains("fail"));
}

#[test]
fn an_odd_step_shows_its_count_and_with_weights_holds_only_for_its_categories() {
    let scrambled = "We Now sell tea";
    let (desk, _) = imported("forward-crossed.auto", &[]);
    let grammar = desk.read("g.cg");
    assert!(
        grammar.contains("rules forward-crossed 1 # 1 use, only of S/S with S\\NP\n"),
        "{grammar}"
    );
    assert!(grammar.contains("start S[dcl]\\NP # 1 use\n"), "{grammar}");
    assert_eq!(status(&desk, scrambled), "accepted");
    let grammar = imported("forward-crossed.auto", &["--weights"]).0.read("g.cg");
    assert!(grammar.contains("rules forward-crossed of S/S with S\\NP @"), "{grammar}");
}

#[test]
fn the_commoner_derivation_comes_first() {
    let (desk, _) = imported("order.auto", &["--weights"]);
    let rows = desk.run(&["parse", "g.cg", "--format", "json", "Farmers sell rice"]).rows();
    assert_eq!(rows[0]["derivations"][0]["category"], "S[dcl]");
}

#[test]
fn auto_is_written_in_the_treebanks_own_spelling() {
    for flags in [&[][..], &["--weights"]] {
        let written = |name, sentence| {
            let (desk, _) = imported(name, flags);
            desk.run(&["parse", "g.cg", "--format", "auto", "--max", "1", sentence]).out
        };
        let english = written("writer.auto", "Ann , Bo and Cy left .");
        for leaf in ["(<L , XX XX , ,>)", "(<L conj XX XX and conj>)", "(<L . XX XX . .>)"] {
            assert!(english.contains(leaf), "{english}");
        }
        let japanese = written("japanese.auto", "猫 が よく 寝る");
        assert!(japanese.contains("(<T S[mod=nm,form=base,fin=f] "), "{japanese}");
        assert!(
            japanese.contains("(<L S[mod=X1,form=X2,fin=X3]/S[mod=X1,form=X2,fin=X3] "),
            "{japanese}"
        );
    }
}

#[test]
fn prolog_reads_alike_in_its_dialects() {
    let grammar = |text: &str| Desk::with(&[]).pipe(&["import", "-"], text).expect(0, "").out;
    let plain = grammar(&sample("boxer.pl"));
    for dialect in [
        r"ccg(1, ba(s:dcl, lx(np, n, t(n, 'Dogs', 'dog', 'NNS', 'I-NP', 'O')), t(s:dcl\np, bark, bark, 'VBP', 'I-VP', 'O'))).",
        "ccg(1,\n ba('S[dcl]',\n  lex('N','NP',\n   lf(1,1,'N')),\n  lf(1,2,'S[dcl]\\NP'))).\n\n\
         w(1, 1, 'Dogs', 'dog', 'NNS', 'I-NP', 'O', 'N').\nw(1, 2, 'bark', 'bark', 'VBP', 'I-VP', 'O', 'S[dcl]\\NP').",
    ] {
        assert_eq!(grammar(dialect), plain, "{dialect}");
    }
    let broken =
        format!("ccg(0, t(n, 'cat, [])).\nccg(7, t(n, 'it\\'s', [])).\n{}", sample("boxer.pl"));
    let run = Desk::with(&[]).pipe(&["import", "-"], broken).expect(0, "-:1: left out");
    assert!(run.out.contains("it's") && run.out.contains("bark"), "{}", run.out);
}

#[test]
fn files_and_folders_make_one_grammar() {
    let desk = Desk::with(&[
        ("bank/00/a.auto", &sample("multiline.auto")),
        ("bank/README", "These are the sentences that we parsed last year.\n"),
        ("bank/.hidden.auto", &sample("tilde.auto")),
        ("dogs.pl", &sample("boxer.pl")),
        ("words.tsv", "Ann\tNP\nruns\tS\\NP\n"),
    ]);
    desk.write("bank/01/b.auto.gz", gzipped(&(sample("raised-noun.auto") + "(<T NP")));
    let run =
        desk.run(&["import", "bank", "dogs.pl", "-o", "g.cg"]).expect(0, "README`: it is plain");
    assert!(run.err.contains("b.auto.gz:2: left out"), "{}", run.err);
    assert_eq!(
        ["Dogs left", "We came", "鱼"].map(|each| status(&desk, each)),
        ["accepted", "accepted", "unknown-word"]
    );
    desk.run(&["import", "dogs.pl", "words.tsv"]).expect(1, "do not make one grammar");
    desk.run(&["import", "bank", "--from", "prolog"])
        .expect(1, "nothing in `bank` is a treebank of");
    desk.run(&["import", "bank", "-o", "bank/00/a.auto"]).expect(2, "");
    assert_eq!(desk.read("bank/00/a.auto"), sample("multiline.auto"));
    desk.pipe(&["import", "-"], &gzipped(&sample("boxer.pl"))[..30]).expect(1, "cut short");
}

#[test]
fn a_file_of_another_format_is_refused_by_name() {
    for (text, name) in [
        (sample("braces.txt"), "Japanese CCGBank"),
        (sample("writer.auto"), "AUTO"),
        (sample("boxer.pl"), "Prolog"),
        (sample("supertags.txt"), "tagged lines"),
        (sample("multivalue.conllu"), "CoNLL-U"),
        (":- S, NP\nAnn => NP\n".into(), "NLTK"),
        (crate::SMALL.into(), "cgc grammar"),
        ("(S (NP (NNP Ann)) (VP (VBZ runs)))\n".into(), "Penn Treebank"),
        ("{\"word\": \"Ann\", \"category\": \"NP\"}\n".into(), "JSON"),
        ("<?xml version=\"1.0\"?>\n<candc>\n</candc>\n".into(), "C&C's XML"),
        ("Ann|NNP runs|VBZ fast|RB\n".into(), "no categories"),
        (
            "Each word has a category of its own\nand these are listed in the other file\n".into(),
            "plain",
        ),
        ("Ann runs to the shop every day\n".into(), "plain text"),
    ] {
        let desk = Desk::with(&[("in", &text)]);
        desk.run(&["import", "--from", "tsv", "in", "-o", "g.cg"]).expect(1, name);
        assert!(!desk.path("g.cg").exists());
    }
}

#[test]
fn a_tables_columns_are_found_or_asked_for() {
    assert_eq!(status(&imported("conj-table.tsv", &[]).0, "Ann rather than Bo left"), "accepted");
    assert_eq!(status(&imported("gloss-column.tsv", &[]).0, "Ali geldi"), "accepted");
    let (desk, _) = imported("foreign-heading.tsv", &[]);
    assert_eq!(status(&desk, "ORD"), "unknown-word");
    assert_eq!(status(&desk, "båten og båten lekker"), "accepted");

    let rows = "a\tt/e\tx/y\nb\tt\\e\tx\\y\nc\te\\e\ty\\y\n";
    let desk = Desk::with(&[("bare", rows), ("headed", &format!("Ord\tGammel\tNy\n{rows}"))]);
    desk.run(&["import", "--from", "tsv", "bare"]).expect(1, "--columns");
    let by_number = desk.run(&["import", "bare", "--columns", "1,3"]).expect(0, "b : x\\y");
    assert_eq!(desk.run(&["import", "headed", "--columns", "ord,Ny"]).out, by_number.out);
    desk.run(&["import", "headed", "--columns", "Ord,Kat"]).expect(1, "no row has the headings");
    desk.run(&["import", "bare", "--columns", "1,9"]).expect(1, "there is no column 9");
}

#[test]
fn spreadsheets_read_as_their_tables() {
    let book = "word,category\nAnn,NP\nBo,NP/;Compiled by the class;word,category\nruns,S\\NP";
    let desk = Desk::with(&[("t.csv", "Ann,NP\nruns,S\\NP")]);
    let plain = desk.run(&["import", "t.csv"]).expect(0, "runs").out;
    for (name, bytes) in [("t.xlsx", xlsx(book)), ("t.ods", ods(book, 1))] {
        desk.write(name, &bytes);
        let run = desk.run(&["import", name]).expect(0, &format!("{name}[Part1]:3: left out"));
        assert!(run.out == plain && run.err.contains("passed over"), "{run:?}");
        desk.pipe(&["import", "-"], &bytes[..bytes.len() / 2]).expect(1, "cut short");
    }
    desk.pipe(&["import", "-"], ods("Ann,NP", 100_000_000)).expect(1, "which is the limit");
    desk.pipe(&["import", "-"], zipped(&[("a.auto", sample("tilde.auto"))])).expect(1, "unpack it");
}

#[test]
fn a_cell_that_excel_has_changed_gets_a_warning_if_it_is_read() {
    let date = r#"<c s="1"><v>45546</v></c>"#;
    let import = |row: &str| {
        let book = xlsx(&format!("word,category,added\nAnn,NP,{date}\nruns,S\\NP\n{row}"));
        Desk::with(&[]).pipe(&["import", "-"], book)
    };
    assert_eq!(import("<c><v>12</v></c>,NP").expect(0, "12 : NP").err, "");
    for (cell, said) in [
        (date, "-:4: left out: column 1 holds a date"),
        (r#"<c t="e"><v>#NAME?</v></c>"#, "-:4: left out: column 1 holds the error `#NAME?`"),
        (r#"<c s="2"><v>2</v></c>"#, "-:4: column 1 is read as `2`"),
        (r#"<c t="b"><v>1</v></c>"#, "-:4: column 1 is read as `true`"),
    ] {
        let run = import(&format!("{cell},NP")).expect(0, said);
        assert_eq!(run.err.matches("warning").count(), 1, "{run:?}");
        assert!(!run.out.contains("45546") && !run.out.contains('#'), "{run:?}");
    }
}

#[test]
fn merged_and_hidden_parts_of_a_workbook_count_as_they_show() {
    let book = "word,category\nsaw,N\n<c/>,S\\N;word,category\nold,N";
    let merge = r#"</sheetData><mergeCells><mergeCell ref="A2:A3"/></mergeCells>"#;
    let edit = |part: String| {
        part.replace("</sheetData>", merge)
            .replace(r#"name="Part2""#, r#"name="Part2" state="veryHidden""#)
            .replace(r#"<row r="3""#, r#"<row r="3" hidden="1""#)
    };
    let run = Desk::with(&[])
        .pipe(&["import", "-"], xlsx_with(book, edit))
        .expect(0, "saw : N | S\\N")
        .expect(0, "passed over the hidden sheet `Part2`")
        .expect(0, "hidden rows and columns are read");
    assert!(!run.out.contains("old"), "{run:?}");
}

#[test]
fn a_document_that_is_no_lexicon_is_refused() {
    let import = |bytes: Vec<u8>| Desk::with(&[]).pipe(&["import", "-"], bytes);
    import(xlsx("Ann,Oslo\nBo,Bergen")).expect(1, "cannot tell the format");
    import(zipped(&[("Index/Document.iwa", String::new())])).expect(1, "Numbers");
    import(zipped(&[("word/document.xml", String::new())])).expect(1, "a Word document");
    import(zipped(&[("content.xml", "<office:text/>".into())])).expect(1, "a text document");
    import(br"{\rtf1\ansi Ann NP}".into()).expect(1, "RTF");
}

#[test]
fn conllu_is_read_with_its_extensions_and_gaps() {
    for (name, verdicts) in [
        ("multivalue.conllu", &["other"][..]),
        ("one-untagged.conllu", &["other", "other"]),
        ("plus.conllu", &["predicate"]),
    ] {
        let args = ["coordination", "--conllu", "-", "--format", "json"];
        let run = Desk::with(&[]).pipe(&args, sample(name)).expect(0, "");
        assert_eq!(run.column("verdict"), verdicts, "{name}");
        assert_eq!(run.err.contains("`um` has no UPOS"), name == "one-untagged.conllu");
    }
}

#[test]
fn what_a_chat_a_terminal_or_a_spreadsheet_adds_changes_nothing() {
    let desk = Desk::with(&[]);
    for (name, word) in [("conj-table.tsv", "Ann"), ("supertags.txt", "tea"), ("boxer.pl", "Dogs")]
    {
        let import = |text: String| desk.pipe(&["import", "-"], text);
        let plain = import(sample(name)).expect(0, word).out;
        let fenced = import(format!("```text\n{}```\n", sample(name)));
        assert_eq!((&fenced.out, fenced.err.as_str()), (&plain, ""));
        let coloured = sample(name).replace(word, &format!("\x1b[01;31m\x1b[K{word}\x1b[m\x1b[K"));
        assert_eq!(import(coloured).expect(0, "colour codes").out, plain);
    }
    let verdicts =
        |text: &str| desk.pipe(&["coordination", "--conllu", "-"], text).expect(0, "and").out;
    let plain = sample("multivalue.conllu");
    let rows = |write: fn(&str) -> String| plain.trim().lines().map(write).collect::<String>();
    for changed in [
        format!("```conllu\n{plain}```\n"),
        rows(|row| format!("\"{}\"\n", row.replace('\t', "\"\t\""))),
        rows(|row| row.replacen('\t', ".0\t", 1) + "\n"),
    ] {
        assert_eq!(verdicts(&changed), verdicts(&plain));
    }
}

#[test]
fn a_learnt_grammar_joins_auxiliaries_with_a_comma() {
    let (auxiliary, phrase) = (r"(S[dcl]\NP)/(S[b]\NP)", r"S[dcl]\NP");
    let tree = format!(
        r"(<T S[dcl] 1 2> (<L NP X X We NP>) (<T {phrase} 0 2> (<T {auxiliary} 0 2> (<L {auxiliary} X X can X>)
          (<T {auxiliary}[conj] 1 2> (<L , , , , ,>) (<L {auxiliary} X X must X>) ) ) (<L S[b]\NP X X go X>) ) )"
    );
    let desk = Desk::with(&[("t.auto", &tree)]);
    desk.run(&["import", "t.auto", "--weights", "-o", "g.cg"]).expect(0, "");
    let written = desk.run(&["parse", "g.cg", "--best", "--format", "auto", "We can , must go"]);
    written.expect(0, &format!("(<T {auxiliary} 0 2> (<L {auxiliary} XX XX can "));
}

#[test]
fn a_count_that_meets_the_limit_on_size_falls_back_on_the_best_reading() {
    let (desk, _) = imported("growing.auto", &["--weights"]);
    let sentence = "w342 w397 and w328 w224 w129 w366 w316 w24 w282 w382 w52 w397 w295";
    assert_eq!(status(&desk, sentence), "accepted");
}

#[test]
fn odd_words_and_marks_lose_no_sentence() {
    let treebanks = [
        "(<T S 0 2> (<L S X X go S>) (<T RRB 0 2> (<L RRB/NP X X see RRB/NP>) (<L NP X X it NP>) ) )\n",
        "Il|X|NP gagne|X|(S\\NP)/NP 10\u{a0}000|X|NP\n",
        "Il|X|NP\u{a0}gagne|X|(S\\NP)/NP\u{3000}tout|X|NP\n",
    ];
    for (treebank, sentence) in
        treebanks.into_iter().zip(["go see it", "Il gagne 10 000", "Il gagne tout"])
    {
        for flags in [&[][..], &["--weights"]] {
            let desk = Desk::with(&[("bank", treebank)]);
            desk.run(&[&["import", "bank", "-o", "g.cg"], flags].concat()).expect(0, "");
            assert_eq!(status(&desk, sentence), "accepted", "{treebank}");
        }
    }
    let desk = Desk::with(&[("bank", "# a|b c\n#MeToo|NP wins|S\\NP\nAnn|NP runs|S\\NP\n")]);
    desk.run(&["import", "bank", "-o", "g.cg"]).expect(0, "");
    assert_eq!(status(&desk, "#MeToo runs"), "accepted");
    assert!(desk.read("g.cg").starts_with("# a|b c\n"));
}

#[test]
fn a_sentence_with_a_blank_word_is_left_out() {
    let tree = |word| format!("(<T S 0 2> (<L NP X X {word} NP>) (<L S\\NP X X b S\\NP>) )\n");
    let desk = Desk::with(&[("bank", &["a", "\u{3000}", "\u{200b}"].map(tree).concat())]);
    let run = desk.run(&["import", "bank", "--tests", "-o", "g.cg"]);
    assert_eq!(run.err.matches("one of its words is blank").count(), 2, "{run:?}");
    desk.run(&["test", "g.cg"]).expect(0, "1 passed");
}

#[test]
fn a_table_keeps_its_constants_placeholders_and_variables() {
    let imported = |table: &str| {
        let desk = Desk::with(&[("t.tsv", table)]);
        desk.run(&["import", "t.tsv", "-o", "g.cg"]).expect(0, "");
        desk.run(&["build", "g.cg"]).expect(0, "built");
        desk
    };
    let desk =
        imported("word\tcategory\tmeaning\nNYC\tNP\t\"New York\"\nruns\tS\\NP\t\\x. $word(x)\n");
    let run = desk.pipe(&["parse", "g.cg", "--format", "json"], "NYC runs\n");
    assert_eq!(run.rows()[0]["meanings"][0], r#"runs("New York")"#);
    let quoted_throughout = imported("word\tcategory\tmeaning\n\"x\"\t\"S\"\t\"p & q\"\n");
    assert!(quoted_throughout.read("g.cg").contains("x : S { (p & q) }"));

    let desk = imported(
        "cat\tNP[case=nc]\nit\tNP[case=o]\nthis\tNP[case=X1]/NP[case=X1]\nruns\tS[dcl]\\NP[case=nc]\n\
         fast\t(S[X]\\NP)\\(S[X]\\NP)\n",
    );
    assert_eq!(status(&desk, "this cat runs fast"), "accepted");
    assert_eq!(status(&desk, "this it runs"), "rejected");
    imported("a\tNP\nb\tS\\NP\nc\t(S[X]\\NP)\\(S[X]\\NP)\n");
    imported("a\tNP[num=sg]\nb\tN[agr=sg]\nc\tS\\NP[sg]\nd\tNP[num=sg,agr=sg,sg]\n");
}
