use super::*;
use cgc_syntax::Tree;

fn imported(source: Source, text: &str) -> Imported {
    let imported = import(source, text, Options { tests: true, ..Options::default() });
    let tree = Tree::new(imported.text.clone());
    assert!(tree.broken.is_empty(), "{}", imported.text);
    assert_eq!(cgc_syntax::format::format(&tree), imported.text);
    imported
}

#[track_caller]
fn assert_lines(imported: &Imported, expected: &str) {
    for line in expected.lines() {
        assert!(
            imported.text.lines().any(|other| other == line.trim()),
            "no `{line}` in\n{}",
            imported.text
        );
    }
}

fn noted_lines(imported: &Imported) -> Vec<usize> {
    imported.notes.iter().map(|note| note.line).collect()
}

const LEXICON: &str = r"# Pets
:- S, NP, N   # primitives
Det :: NP[sg]/N[sg,count]

the => Det
the -> NP[pl]/N[pl]
and ==> var\.,var/,.var
sees-->S\NP/_NP {\x y.see(y,x)}  # transitive
";

#[test]
fn an_nltk_lexicon_keeps_its_order_and_comments() {
    let imported = imported(Source::Nltk, LEXICON);
    let expected = r"atoms S, NP, N # primitives
feature form = count | pl
feature form2 = sg
type Det = NP[sg]/N[sg, count]

the : Det | NP[pl]/N[pl]
and : (?X\.,?X)/.,?X @allow(nonlinear-type)
sees : (S\NP)/_NP { \x y. see(y, x) } # transitive
";
    assert!(
        imported.text.starts_with("# Pets\n") && imported.text.ends_with(expected),
        "{}",
        imported.text
    );
    assert_eq!(imported.notes, []);
}

#[test]
fn a_lexicon_pasted_from_python_reads_the_same() {
    let plain = imported(Source::Nltk, LEXICON).text;
    let doubled = LEXICON.replace('\\', "\\\\");
    assert_eq!(imported(Source::Nltk, &doubled.replace('\n', "\r")).text, plain);
    let script = imported(
        Source::Nltk,
        &format!("import nltk\nlex = fromstring('''\n{doubled}''', True)\n"),
    );
    assert_eq!((noted_lines(&script), script.text), (vec![], plain.clone()));
    let doctest = format!(">>> lex = fromstring(\"\"\"\n{doubled}\"\"\")").replace('\n', "\n... ");
    assert_eq!(imported(Source::Nltk, &doctest).text, plain);
}

#[test]
fn python_strings_are_read_as_python_reads_them() {
    let plain =
        imported(Source::Nltk, ":- S, NP\nit's => S/NP\ncafé => NP {c}\nruns => S\\NP").text;
    let long = "'''\n:- S, NP\nit\\'s\\t=>\\tS/NP\ncaf\\u00e9 => \\\nNP {c}\nruns => S\\\\NP'''";
    let notebook =
        serde_json::json!({"cells": [{"cell_type": "code", "source": ["x = 1\n", long]}]});
    for source in [
        format!("# NLTK's way\nlex = fromstring({long})"),
        r#"fromstring(":- S, NP\nit's => S/NP\n"  # two
             'caf\xe9 => NP {c}\n' + r"runs => S\NP")"#
            .into(),
        "f\"\"\"\\\n:- S, NP\nit's => S/NP\ncafé => NP {{c}}\nruns => S\\NP\n\"\"\"".into(),
        format!("In [1]: lex = {}", long.replace('\n', "\n   ...: ")),
        format!("\"\"\"NLTK's use:\n\n>>> lex = {}\n\"\"\"", long.replace('\n', "\n... ")),
        notebook.to_string(),
        format!("smile = ':-)'\nif line.startswith(':-'): pass\nlex = {long}"),
        format!(">>> lex = {}", long.replace("\nruns", "\n... runs")),
    ] {
        let imported = imported(Source::Nltk, &source);
        assert_eq!((imported.text, imported.notes), (plain.clone(), vec![]), "{source}");
    }
    let careless = imported(
        Source::Nltk,
        "'''\n:- s, np\nruns => s \\np {\\t.\\xe1.run(t)}\n'''\nb = ''':- S\na => S'''",
    );
    assert_lines(&careless, "runs : s\\np { \\t xe1. run(t) }");
    assert_eq!(noted_lines(&careless), [6]);
}

#[test]
fn a_lexicon_without_primitives_gives_no_grammar() {
    assert_eq!(imported(Source::Nltk, "and => var\\.,var/.,var").text, "");
}

#[test]
fn invisible_and_look_alike_characters_do_not_change_an_entry() {
    let nltk = (Source::Nltk, ":- S, NP\nJohn => NP\nruns => S\\NP\n".to_string());
    let treebank = (Source::Auto, auto("{NP John:NP }\n{S\\NP runs:S\\NP }"));
    for (source, text) in [nltk, treebank, (Source::Tsv, "John\tNP\nruns\tS\\NP\n".into())] {
        for (from, to, notes) in
            [("\n", "\n\u{feff}", 0), ("runs", "run\u{ad}s", 1), ("\\", "∖", 1)]
        {
            let changed = imported(source, &text.replace(from, to));
            assert_eq!(
                (changed.text, changed.notes.len()),
                (imported(source, &text).text, notes),
                "{source:?} {to}"
            );
        }
    }
    assert_lines(&imported(Source::Auto, "(<L NP NNP NNP New\u{a0}York NP>)"), "\"New York\" : NP");
}

#[test]
fn columns_are_told_by_their_slashes() {
    for (table, entries, notes) in [
        ("NP,John\nS\\NP,runs\nNP,Mary", "John : NP\n runs : S\\NP", &[][..]),
        ("and/or\tN\n1/2\tN\nkm/h\tN\nAC/DC\tN", "\"km/h\" : N", &[]),
        ("the\tDT\tNP/N\ndog\tNN\tN", "the : NP/N", &[1]),
        (
            "Lexicon,v2\nJohn,NP\nruns,S\\NP\nword,category\nBo,NP",
            "# Lexicon,v2\n John : NP\n runs : S\\NP",
            &[],
        ),
        ("John NP\nruns S\\NP\nBo NP\nNew York NP\nsees (S\\NP) / NP", "atoms S, NP", &[4, 5]),
        (
            "word category meaning\nJohn NP john\nruns S\\NP \\x.run(x)",
            "runs : S\\NP { \\x. run(x) }",
            &[],
        ),
        ("John NP\nBo NP\nAl NP\nruns S\\NP /ranz/\ndog N 3", "runs : S\\NP\n dog : N", &[4]),
        ("Language\tEnglish/French\nword\tcategory\nJohn\tNP", "atoms NP", &[]),
        ("the\tDT\ta/b\ndog\tNN\tb", "the : a/b", &[1]),
        ("New\u{200b}York\u{200b}\tNP\u{200b}", "\"New York\" : NP", &[]),
        ("John,NP\nMary,np\nBo,ＮＰ", "Mary : np", &[2, 3]),
    ] {
        let imported = imported(Source::Tsv, table);
        assert_lines(&imported, entries);
        assert_eq!(noted_lines(&imported), notes, "{table}");
    }
}

#[test]
fn names_past_the_limit_are_left_out_and_not_declared() {
    let table: String = (0..4_100).map(|at| format!("w{at}\tA{at}\n")).collect();
    let imported = imported(Source::Tsv, &format!("{table}last\tA0\n"));
    assert!(
        imported.text.contains("A3999")
            && !imported.text.contains("A4000")
            && imported.text.contains("last : A0")
    );
}

#[test]
fn what_nltk_lines_lose_is_noted() {
    let imported = imported(
        Source::Nltk,
        ":- S\nV :: S\nV :: V/S\na => V[x]\nb => PP\nc => S {\\x.}\nd S\ne => (S",
    );
    assert_eq!(noted_lines(&imported), [2, 4, 5, 6, 7, 8]);
    let kept =
        "type V = V2/S\n a : V # Left out: V[x]\n # Left out: b => PP\n c : S # Left out: {\\x.}";
    assert_lines(&imported, kept);
}

/// AUTO from a short form: `word:category` for a leaf, `{category … }` for a step.
fn auto(derivations: &str) -> String {
    let node = |item: &str| match (item.strip_prefix('{'), item.split_once(':')) {
        (Some(category), _) => format!("(<T {category} 0 2> "),
        (_, Some((word, category))) => format!("(<L {category} XX XX {word} {category}>) "),
        _ => ") ".into(),
    };
    derivations
        .lines()
        .map(|line| format!("ID=x\n{}\n", line.split_whitespace().map(node).collect::<String>()))
        .collect()
}

#[test]
fn a_treebank_gives_its_entries_rules_and_sentences() {
    let treebank = auto(
        r"{S[dcl] {S[dcl] {NP dogs:N } {S[dcl]\NP bark:S[dcl]\NP now:(S\NP)\(S\NP) } } .:. }
          {NP {NP[nb] a:NP[nb]/N cat:N } {NP[conj] ,:, {NP[conj] and:conj {NP dogs:N } } } }
          {S[dcl]/NP {S[X]/(S[X]\NP) we:NP } {(S[dcl]\NP)/NP see:(S[dcl]\NP)/NP now:(S\NP)\(S\NP) } }",
    );
    let imported = imported(Source::Auto, &treebank);
    assert_lines(
        &imported,
        r#"rules forward-composition 1 # 1 use, only of S/(S\NP) with (S\NP)/NP
           rules backward-crossed 1 # 1 use, only of (S\NP)\(S\NP) with (S\NP)/NP
           rules raising # 1 use
           atoms S, N, NP, Period, Comma
           start NP # 1 use
           start S[dcl]/NP # 1 use
           absorb Period, Comma
           rule N => NP # 2 uses
           a : NP/N
           and : coordinator
           now : (S[form=?f]\NP)\(S[form=?f]\NP)
           accept "dogs bark now .""#,
    );
    assert_eq!(imported.notes, []);
}

#[test]
fn steps_outside_the_combinators_are_carried_over() {
    let treebank = auto(
        r"{S/S {NP Sirs:N } ,:, }
          {S[adj]\NP old:S[adj]\NP {S[adj]\NP[conj] and:conj {NP friends:N } } }
          {NP we:NP all:NP }",
    );
    let imported = imported(Source::Auto, &treebank);
    assert_lines(
        &imported,
        r#""," : (S[form=?f]/S[form=?f])\NP
           and : ((S[adj]\NP)\(S[adj]\NP))/NP
           rule NP => NP\NP # 1 use"#,
    );
    assert_eq!(noted_lines(&imported), [6]);
}

#[test]
fn a_broken_derivation_is_noted_and_the_rest_is_kept() {
    let text = "(<L N NN NN >) N>)\n(<T N 0 1> (<L N NN NN a N>)\n(<L N/ NN NN b N>)\nprose\n(<L N c c NN O O N>)";
    let imported = imported(Source::Auto, text);
    assert_eq!(noted_lines(&imported), [2, 3, 4]);
    assert_lines(&imported, "\">)\" : N\n c : N");
}

#[test]
fn tables_read_alike_however_they_are_saved() {
    let plain = imported(
        Source::Tsv,
        "\"\tLQU\n,\t,\n#1\tNP\nNew York\tNP\nruns\tS[dcl]\\NP\nruns\tNP\nand\tconj\n",
    );
    assert_lines(
        &plain,
        "atoms S, LQU, Comma, NP\n absorb LQU, Comma\n \"#1\" : NP\n runs : S[dcl]\\NP | NP",
    );
    for table in [
        "Word,Category\r\n\"\"\"\",LQU\r\n\",\",\",\"\r\n#1,NP\r\n\"New\nYork\",NP\r\n,\r\nruns,S[dcl]\\NP\r\nruns,NP\r\nand,conj",
        "sep=;\nWort;Kategorie\n\";LQU\n,;,\n#1;NP\nNew\u{a0}York; NP \nruns;S[dcl]\\NP;\"a\nb\"\nruns;NP\nand;conj\n",
        "id\tsupertag\ttoken\n1\tLQU\t\"\n2\t,\t,\n3\tNP\t#1\n4\tNP\tNew York\n5\tS[dcl]\\NP\truns\n6\tNP\truns\n7\tconj\tand",
    ] {
        assert_eq!(imported(Source::Tsv, table).text, plain.text, "{table}");
    }
}

#[test]
fn a_table_keeps_comments_and_meanings_and_notes_the_rest() {
    let table =
        "My lexicon\nword\tcategory\tmeaning\tcount\na\tS\tf(b)\t3\n# verbs\nb\tS/\nc\nd\tS\\S\n";
    let imported = imported(Source::Tsv, table);
    assert_lines(&imported, "# My lexicon\n a : S { f(b) }\n # verbs\n d : S\\S");
    assert_eq!(noted_lines(&imported), [3, 5, 6]);
}

#[test]
fn a_category_past_the_limits_is_refused() {
    for category in ["(".repeat(100_000), format!("S{}", "/S".repeat(100_000))] {
        let imported = imported(Source::Nltk, &format!(":- S\na => {category}"));
        assert!(imported.text.is_empty() && imported.notes[0].message.contains("limit"));
    }
}

#[test]
fn damaged_input_still_gives_well_formed_source() {
    let treebank = auto(r"{S {NP a:N } {S\NP b:S\NP {S\NP[conj] ,:, c:S[b]\NP } } }");
    let samples = [
        (Source::Nltk, LEXICON),
        (Source::Auto, &treebank),
        (
            Source::Prolog,
            r"ccg(1, ba(s:dcl, lx(np, n, t(n, 'a', [pos:'N'])), t(s:dcl\np, b, []))).",
        ),
        (Source::Tagged, r"a|X|N and|X|conj c|X|N b|X|S[dcl]\NP .|.|."),
        (Source::Tsv, "word,cat\na,S[x]/N\n\"b\",N\n"),
    ];
    let marks: Vec<char> = "()[]{}<>/\\\"'#:-=,._ \t\r\néλS?".chars().collect();
    let mut rng = fastrand::Rng::with_seed(7);
    for (source, sample) in samples.iter().cycle().take(9_000) {
        let mut chars: Vec<char> = sample.chars().collect();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..chars.len());
            chars.splice(
                at..at + rng.usize(..2),
                rng.bool().then(|| marks[rng.usize(..marks.len())]),
            );
        }
        imported(*source, &chars.into_iter().collect::<String>());
    }
}

#[test]
fn a_derivation_on_several_lines_is_read_after_any_number_of_broken_ones() {
    let text = "(<T N 0 1>\n".repeat(1_200) + "ID=1\n(<T NP 0 1>\n\n  (<L N X X a N>)\n)\n";
    let imported = imported(Source::Auto, &text);
    assert_eq!(imported.notes.len(), 1_200);
    assert_lines(&imported, "rule N => NP # 1 use");
}
