//! The searches that a meaning guides find what listing and filtering does.

use crate::{BUDGET, for_all, grow, parser, same};
use cgc_core::internal::Grammar;
use cgc_core::internal::meaning::Term;
use cgc_engine::internal::{Cancel, Parse, Realiser, Status};
use std::collections::{BTreeMap, BTreeSet};

/// The strings up to this long are listed.
const LONGEST: usize = 4;

/// The meaning of each reading, if all are known and few.
fn terms(mut parse: Parse) -> Option<Vec<Term>> {
    parse.count().exact()?;
    let count = Some(parse.available()).filter(|&count| count <= 60)?;
    (0..count).map(|reading| parse.meaning(reading)).collect()
}

#[test]
fn parsing_towards_a_meaning_keeps_just_its_readings() {
    for_all(800, 40, grow::case, |case, _, grammar| {
        let mut parser = parser(grammar);
        let listed: Vec<_> = case.sentences.iter().map(|each| terms(parser.parse(each))).collect();
        let mut kept = 0;
        for wanted in listed.iter().flatten().flat_map(|own| own.iter().take(3)) {
            for (sentence, own) in case.sentences.iter().zip(&listed) {
                let Some(own) = own else { continue };
                let mut parse = parser.parse(sentence);
                parse.narrow(wanted);
                let Some(found) = terms(parse) else { continue };
                let keys = |terms: &[Term]| terms.iter().map(Term::key).collect::<Vec<_>>();
                let mut expected = keys(own);
                expected.retain(|key| *key == wanted.key());
                kept += expected.len();
                same(&format!("\"{sentence}\" towards {wanted}"), expected, keys(&found))?;
            }
        }
        Ok(kept)
    });
}

/// Each meaning of a short string of the grammar's words, with the strings that have it.
fn sentences_by_meaning(grammar: &Grammar) -> Option<BTreeMap<String, (Term, BTreeSet<String>)>> {
    let mut words = BTreeSet::new();
    grammar.lexicon.for_each(&mut |word, _| _ = words.insert(word.to_string()));
    if words.len() > LONGEST || !grammar.lexicon.open_classes().is_empty() {
        return None;
    }
    let mut parser = parser(grammar);
    let mut found = BTreeMap::new();
    let mut strings = vec![String::new()];
    for _ in 0..LONGEST {
        let longer = |start: &String| {
            Vec::from_iter(words.iter().map(|word| format!("{start} {word}").trim().to_string()))
        };
        strings = strings.iter().flat_map(longer).collect();
        for string in &strings {
            let parse = parser.parse(string);
            if parse.status() == Status::Rejected {
                continue;
            }
            for term in terms(parse)? {
                let key = grammar.settings.equivalence.key(&term);
                found.entry(key).or_insert((term, BTreeSet::new())).1.insert(string.clone());
            }
        }
    }
    Some(found)
}

/// Compares the sentences that `counts` picks, for the first few meanings.
fn compare_sentences(grammar: &Grammar, counts: fn(&String) -> bool) -> Result<usize, String> {
    let mut realiser =
        Realiser::new(grammar, &grammar.settings.starts, 10 * BUDGET, &Cancel::default());
    realiser.longest = LONGEST;
    let mut compared = 0;
    for (meaning, mut expected) in
        sentences_by_meaning(grammar).into_iter().flat_map(BTreeMap::into_values).take(6)
    {
        let said = realiser.say(&meaning, 1000);
        let found: BTreeSet<String> =
            said.sentences.iter().map(|each| each.text.clone()).filter(counts).collect();
        expected.retain(counts);
        if said.is_complete_to(LONGEST) || !found.is_subset(&expected) {
            same(&meaning.to_string(), expected, found)?;
            compared += 1;
        }
    }
    Ok(compared)
}

#[test]
fn the_sentences_for_a_meaning_are_those_that_parse_to_it() {
    for_all(320, 30, grow::case, |_, _, grammar| compare_sentences(grammar, |_| true));
}

/// A name and three other words with flat meanings, under some of CCG's rules.
fn flat_case(seed: u64) -> grow::Case {
    let mut random = fastrand::Rng::with_seed(seed);
    let verbs = [
        r"sings : s[?e]\np[?x] { sing(?e) & agent(?e, ?x) }",
        r"sees : (s[?e]\np[?x])/np[?y] { see(?e) & agent(?e, ?x) & theme(?e, ?y) }",
        r"hits : s[?e]\{np[?x], np[?y]} { hit(?e) & agent(?e, ?x) & theme(?e, ?y) }",
    ];
    let others = [
        "Bo : np { bo }",
        r"loudly : s[?e]\s[?e] { loud(?e) }",
        r"often : (s[?e]\np[?x])\(s[?e]\np[?x]) { often(?e) }",
        r"does : (s[?e]\np[?x])/(s[?e]\np[?x]) { true }",
        r"did : (s[?e]/(s[?e]\np[?x]))/np[?x] { past(?e) }",
        r"tries : (s[?e]\np[?x])/(s[?f]\np[?x]) { try(?e) & goal(?e, ?f) & agent(?f, ?x) }",
        r"whom : s[?e]/(s[?f]/np[?x]) { ask(?e) & about(?e, ?x) & body(?e, ?f) }",
        r"unread : ((s[?e]\np[?x])\(s[?e]\np[?x]))/np[?y] { unread(?y) & during(?e, ?y) }",
    ];
    let rules =
        ["composition", "crossed", "forward-substitution", "backward-substitution", "raising"];
    let count = random.usize(1..=rules.len());
    let source = format!(
        "notation steedman\ncalculus ccg\nrules {}\natoms s, np\nindex ref\nAnn : np {{ ann }}\n{}\n{}\n",
        random.choose_multiple(rules, count).join(", "),
        verbs[random.usize(..verbs.len())],
        random.choose_multiple(others, 2).join("\n"),
    );
    grow::Case { calculus: "ccg", source, sentences: Vec::new() }
}

#[test]
fn the_sentences_for_a_flat_meaning_are_those_that_parse_to_it() {
    // A flat meaning has each fact once, and nothing is generated that only says one again.
    let has_no_repeat = |sentence: &String| {
        sentence.split(' ').collect::<BTreeSet<_>>().len() == sentence.split(' ').count()
    };
    for_all(120, 300, flat_case, |_, _, grammar| compare_sentences(grammar, has_no_repeat));
}
