//! `cgc import` and `cgc export`, end to end.

use crate::Desk;

const LEXICON: &str = r":- S, NP, N
the => NP/N
cat => N
dog => N
of => (NP\NP)/NP
saw => (S\NP)/NP
";

const GRAMMAR: &str = r#"notation lambek
atoms np, n, s
start s
feature num = sg | pl
the : np[num=?n]/n[num=?n]
sheep : n
sleeps : np[sg]\s { \x. sleep(x) }
both : np*np
"#;

#[test]
fn an_nltk_lexicon_gives_each_reading_once() {
    let desk = Desk::with(&[("lexicon.txt", LEXICON)]);
    desk.run(&["import", "--from", "nltk", "lexicon.txt", "-o", "g.cg"]).expect(0, "");
    let answer = desk
        .run(&[
            "parse",
            "g.cg",
            "--format",
            "short",
            "the cat saw the dog of the cat of the cat of the cat",
        ])
        .expect(0, "")
        .out;
    assert!(answer.starts_with("accepted\t5\t"), "{answer}");
}

#[test]
fn faults_are_reported_with_their_line_and_status() {
    let desk = Desk::with(&[("lexicon.txt", &format!("{LEXICON}on => PP/NP"))]);
    let partial = desk.run(&["import", "--from", "nltk", "lexicon.txt"]);
    assert!(
        partial.status == 0 && partial.err.contains("lexicon.txt:7: left out"),
        "{}",
        partial.err
    );
    partial.expect(0, " 7 │ on => PP/NP\n");
    assert_eq!(desk.run(&["import", "--from", "auto", "lexicon.txt"]).status, 1);
    assert_eq!(
        desk.run(&["import", "--from", "nltk", "lexicon.txt", "-o", "lexicon.txt"]).status,
        2
    );
}

#[test]
fn an_export_to_nltk_spells_out_features_and_names_its_losses() {
    let desk = Desk::with(&[("g.cg", GRAMMAR)]);
    let run = desk.run(&["export", "g.cg", "--to", "nltk"]);
    let expected = r":- s, np, n

sheep => n[sg,pl] {sheep}
sleeps => s\np[sg] {\x. sleep(x)}
the => np[sg]/n[sg] {the}
the => np[pl]/n[pl] {the}
";
    assert!(run.out.ends_with(expected), "{}", run.out);
    assert!(run.err.contains("left out `both : np*np`"), "{}", run.err);
}

#[test]
fn a_sentence_without_a_value_can_still_be_taken_after_an_export_to_nltk() {
    let lexicon = "notation steedman\natoms s, np\nfeature num = sg | pl\nJohn : np\n\
                   sang : s\\np\nsings : s[sg]\\np\n";
    for adverb in [r"s[..?a]\s[..?a]", r"s[num=?n]\s[num=?n]", r"s\s[sg]", r"s\s[sg|pl]"] {
        let desk = Desk::with(&[("g.cg", &format!("{lexicon}today : {adverb}\n"))]);
        desk.run(&["export", "g.cg", "--to", "nltk", "-o", "lexicon.txt"]).expect(0, "");
        desk.run(&["import", "lexicon.txt", "-o", "back.cg"]).expect(0, "");
        for sentence in ["John sang", "John sang today", "John sings today"] {
            desk.run(&["parse", "back.cg", "--calculus", "ab", sentence]).expect(0, "");
        }
    }
}

#[test]
fn an_export_to_json_lists_every_entry() {
    let desk = Desk::with(&[("g.cg", GRAMMAR)]);
    let grammar: serde_json::Value =
        serde_json::from_str(&desk.run(&["export", "g.cg", "--to", "json"]).expect(0, "").out)
            .unwrap();
    assert_eq!(grammar["features"]["num"], serde_json::json!(["sg", "pl"]));
    assert_eq!(grammar["entries"].as_array().map(Vec::len), Some(4));
    assert_eq!(grammar["entries"][2]["category"], r"np[sg]\s");
}

#[test]
fn auto_that_cgc_writes_can_be_imported() {
    let auto = Desk::with(&[("g.cg", GRAMMAR)])
        .run(&["parse", "g.cg", "--format", "auto", "the sheep sleeps"])
        .expect(0, "")
        .out;
    let desk = Desk::with(&[("t.auto", &auto)]);
    let grammar = desk.run(&["import", "--from", "auto", "t.auto"]).expect(0, "").out;
    assert!(
        grammar.contains("rules application\n") && grammar.contains("sleeps : s\\np[sg]\n"),
        "{grammar}"
    );
}

#[test]
fn outputs_that_other_tools_would_garble_get_a_warning() {
    let grammar = "atoms s\nfeature a = x\nfeature b = y\nда : s[x, y]\n";
    let desk = Desk::with(&[("g.cg", grammar)]);
    let parse =
        |flags: &[&str]| desk.pipe(&[&["parse", "g.cg", "--format"], flags].concat(), "да\nда\n");
    assert_eq!(parse(&["auto"]).err.matches("warning: other tools read AUTO").count(), 1);
    assert_eq!(parse(&["auto", "--no-features"]).expect(0, "(<L s XX XX да s>)").err, "");
    parse(&["latex"]).expect(0, "warning: LaTeX's usual fonts lack characters such as `д`");
}

#[test]
fn auto_shows_a_stack_as_what_it_stood_for() {
    let grammar = "notation steedman\ncalculus ccg\nrules composition, raising of NP to S$\n\
                   atoms S, NP\nAnn : NP\nsaw : (S\\NP)/NP\nwhom : S/(S/NP)\n";
    let run = Desk::with(&[("g.cg", grammar)]).run(&[
        "parse",
        "g.cg",
        "--format",
        "auto",
        "whom Ann saw",
    ]);
    assert_eq!(run.expect(0, r"(<T S/(S\NP) 0 1>").err, "");
}

/// Kinds of step that CCGbank has, regular and not: a parent, then its children.
const STEPS: &str = r"S[dcl] NP S[dcl]\NP
S[dcl] S[dcl] .
S[dcl] S/S S[dcl]
S[dcl] S[dcl] S[dcl][conj]
S[dcl] S[dcl] S[dcl]
S[dcl] S/(S/NP) S[dcl]/NP
S[dcl][conj] ; S[dcl]
S[dcl][conj] conj S[dcl]
S/(S/NP) NP
S/S S[to]\NP
S/S NP ,
S/S S/S ,
S[dcl]\NP (S[dcl]\NP)/NP NP
S[dcl]\NP (S[dcl]\NP)/(S[pss]\NP) S[pss]\NP
S[dcl]\NP S[dcl]\NP (S\NP)\(S\NP)
S[dcl]\NP S[dcl]\NP S[dcl]\NP[conj]
S[dcl]\NP ((S[dcl]\NP)/PP)/NP (S\NP)\(((S\NP)/PP)/NP)
S[dcl]\NP S[b]\NP (S\NP)\(S\NP)
S[dcl]\NP[conj] conj S[dcl]\NP
S[dcl]\NP[conj] conj S[pss]\NP
(S\NP)\(((S\NP)/PP)/NP) ((S\NP)/PP)\(((S\NP)/PP)/NP) (S\NP)\((S\NP)/PP)
(S\NP)\(((S\NP)/PP)/NP) (S\NP)\(((S\NP)/PP)/NP) (S\NP)\(((S\NP)/PP)/NP)[conj]
(S\NP)\(((S\NP)/PP)/NP)[conj] conj (S\NP)\(((S\NP)/PP)/NP)
((S\NP)/PP)\(((S\NP)/PP)/NP) NP
(S\NP)\((S\NP)/PP) PP
PP PP/NP NP
(S[dcl]\NP)/NP (S[dcl]\NP)/NP (S\NP)\(S\NP)
(S[dcl]\NP)/NP (S[dcl]\NP)/(S[b]\NP) (S[b]\NP)/NP
((S[dcl]\NP)/PP)/NP ((S[dcl]\NP)/PP)/NP (S\NP)\(S\NP)
(S\NP)\(S\NP) , NP
(S\NP)\(S\NP) S[pss]\NP
(S\NP)\(S\NP) ((S\NP)\(S\NP))/NP NP
(S\NP)\(S\NP) , (S\NP)\(S\NP)
NP N
NP NP[nb]/N N
NP NP NP\NP
NP NP NP[conj]
NP NP NP
NP LRB NP
NP NP RRB
NP NP ,
NP[conj] conj NP
NP[conj] , NP
NP[conj] , NP[conj]
NP[conj] NP[conj] ,
NP[conj] conj NP[conj]
NP[conj] conj S[adj]\NP
conj conj/conj conj
conj , conj
NP[nb]/N NP (NP[nb]/N)\NP
N N/N N
N conj N
NP\NP S[pss]\NP
NP\NP S[dcl]/NP
NP\NP (NP\NP)/NP NP
NP\NP (NP\NP)/(S[dcl]/NP) S[dcl]/NP
S[dcl]/NP S/(S\NP) (S[dcl]\NP)/NP
S[dcl]/NP S[dcl]/NP S[dcl]/NP[conj]
S[dcl]/NP[conj] conj S[dcl]/NP
S/(S\NP) NP";

/// A random derivation of `category`. Words are shared between categories, so that they are ambiguous.
fn derivation(category: &str, depth: usize, rng: &mut fastrand::Rng) -> String {
    let steps = STEPS
        .lines()
        .map(|step| step.split(' ').collect::<Vec<_>>())
        .filter(|step| step[0] == category);
    let steps: Vec<Vec<&str>> = steps.collect();
    let is_phrasal = category.ends_with("[conj]")
        || (depth > 0 && rng.f32() < if category == "conj" { 0.1 } else { 0.8 });
    let Some(step) = rng.choice(steps).filter(|_| is_phrasal) else {
        let is_closed = category == "conj"
            || !category.contains(char::is_alphabetic)
            || category.ends_with("RB");
        let word = if is_closed { category.into() } else { format!("w{}", rng.u32(..150)) };
        return format!("(<L {category} XX XX {word} {category}>)");
    };
    let children: Vec<String> =
        step[1..].iter().map(|child| derivation(child, depth.saturating_sub(1), rng)).collect();
    format!("(<T {category} 0 {}> {} )", children.len(), children.join(" "))
}

#[test]
fn a_treebanks_grammar_accepts_its_sentences_and_uses_its_entries() {
    for seed in 0..40 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let roots = ["S[dcl]", "S[dcl]", "NP", "S[dcl]\\NP"].iter().cycle().take(1 + seed as usize);
        let treebank: String =
            roots.map(|root| format!("ID=1\n{}\n", derivation(root, 5, &mut rng))).collect();
        let desk = Desk::with(&[("t.auto", &treebank)]);
        desk.run(&["import", "--from", "auto", "t.auto", "--tests", "-o", "g.cg"]).expect(0, "");
        let checked = desk.run(&["check", "g.cg", "--deny", "warnings", "--format", "short"]);
        assert_eq!(checked.status, 0, "seed {seed}\n{}{}", checked.out, checked.err);
    }
}

/// The leaves of a derivation as a tagged line.
fn tagged(derivation: &str) -> String {
    let token = |leaf: &str| {
        let fields: Vec<&str> = leaf.split(' ').collect();
        format!("{}|XX|{} ", fields[3], fields[0])
    };
    derivation.split("(<L ").skip(1).map(token).collect()
}

#[test]
fn tagged_lines_and_weights_lose_no_sentence() {
    for seed in 0..20 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let trees: Vec<String> = (0..=seed).map(|_| derivation("S[dcl]", 4, &mut rng)).collect();
        let lines: Vec<String> = trees.iter().map(|tree| tagged(tree)).collect();
        let desk = Desk::with(&[("auto", &trees.join("\n")), ("tagged", &lines.join("\n"))]);
        for call in [&["auto", "--weights"][..], &["tagged"], &["tagged", "--weights"]] {
            desk.run(&[&["import", "--tests", "-o", "g.cg"], call].concat()).expect(0, "");
            let tested = desk.run(&["test", "g.cg", "--format", "short"]);
            assert_eq!(tested.status, 0, "seed {seed}, {call:?}\n{}{}", tested.out, tested.err);
        }
    }
}

#[test]
fn tests_stop_counting_once_most_counts_run_out() {
    let lexicon = "notation steedman\ncalculus ccg\natoms S\na : S | S/S | S\\S | (S\\S)/S\n";
    let (short, long) = ("accept \"a\"\n", format!("accept \"{}\"\n", "a ".repeat(14)));
    let grammar = [lexicon, &long, short, &long.repeat(60), short, "accept \"a\" readings 1\n"];
    let desk = Desk::with(&[("g.cg", &grammar.concat())]);
    let readings = desk.run(&["test", "g.cg", "--format", "json"]).expect(0, "").column("readings");
    assert_eq!([0, 1, 62, 63].map(|at| &readings[at]), ["null", "1", "null", "1"]);
}

#[test]
fn an_export_to_nltk_respells_operators_and_warns_of_a_coordinators_term() {
    let source = "notation lambek\natoms s, np\nJo : np\nexist : np\\s { \\x. $word(x) }\n\
                  but : coordinator { \\p q. p & odd(q) }\nyet : coordinator { \\P Q x. P(x) & Q(x) }\n";
    let run = Desk::with(&[("g.cg", source)]).run(&["export", "g.cg", "--to", "nltk"]);
    assert!(run.out.contains(r"exist => s\np {\x. _exist(x)}"), "{run:?}");
    assert!(run.err.contains("is written `_exist`"), "{run:?}");
    assert!(
        run.err.contains("the meaning of `but` holds only") && !run.err.contains("`yet`"),
        "{run:?}"
    );
}
