use super::*;
use cgc_core::internal::category::{Cat, Categories, Side};
use cgc_core::internal::grammar::{Entry, Signature};
use cgc_core::internal::settings::Settings;
use std::sync::Arc;

/// Words are nouns unless a tag follows a slash.
fn tagged(sentence: &str) -> Vec<Token> {
    use WordClass::*;
    let token = |item: &str| {
        let (word, tag) = item.split_once('/').unwrap_or((item, ""));
        let (class, form) = match (word, tag) {
            ("and" | "or", _) => (Conjunction, Form::Unknown),
            ("the" | "The" | "a" | "A" | "these", _) => (Determiner, Form::Unknown),
            (",", _) => (Punctuation, Form::Unknown),
            ("she", _) => (Pronoun, Form::Nominative),
            (_, "v" | "clause" | "either") => (Verb, Form::Finite),
            (_, "base") => (Verb, Form::Base),
            (_, "ed") => (Verb, Form::PastParticiple),
            (_, "aux") => (Auxiliary, Form::Finite),
            (_, "be") => (Auxiliary, Form::Base),
            (_, "adj") => (Adjective, Form::Unknown),
            (_, "adv") => (Adverb, Form::Unknown),
            (_, "p") => (Preposition, Form::Unknown),
            (_, "sub") => (Subordinator, Form::Unknown),
            (_, "inf") => (Infinitive, Form::Unknown),
            _ => (Noun, Form::Unknown),
        };
        let takes_clause = match tag {
            "clause" => TakesClause::Usually,
            "either" => TakesClause::Sometimes,
            _ => TakesClause::Never,
        };
        Token { word: word.into(), class, form, takes_clause }
    };
    sentence.split_whitespace().map(token).collect()
}

fn rulings(sentence: &str, principles: Principles) -> String {
    let findings = verdicts(&tagged(sentence), principles);
    findings
        .iter()
        .map(|found| format!("{} by {}", found.verdict.name(), found.by))
        .collect::<Vec<_>>()
        .join(", ")
}

/// Examples (1), (7) and (9) to (12) of Kac and Rindflesch, "Coordination in Reconnaissance-Attack Parsing".
#[test]
fn the_papers_examples_get_its_verdicts() {
    let examples = [
        ("John hits/v Fred and the other/adj guys", "other by limits"),
        ("John hits/v Fred and the other/adj guys attack/v him", "predicate by multipredicate"),
        (
            "When/sub John hits/v Fred and the other/adj guys attack/v him",
            "other by main-predicate",
        ),
        ("John and Martha know/clause Fred likes/v Dora", "other by position"),
        (
            "A single/adj sector single/adj port buffer will/aux provide/base speed matching between/p the host \
             interface and the controller",
            "other by limits",
        ),
        (
            "The primary/adj purposes of/p the special/adj functions are/aux to/inf support/base diagnostic/adj \
             analysis , data recovery , and download capabilities",
            "other by position",
        ),
        (
            "The primary/adj structures and relationships of/p these memory blocks are/aux illustrated/ed in/p \
             Figure 11 and are/aux defined/ed more/adv precisely/adv in/p later/adj sections",
            "other by position, predicate by multipredicate",
        ),
        (
            "When/sub switch position 1 is/aux set/ed to/p the off/adj position , a 2 byte or a 16 bit word \
             will/aux be/be available/adj on/p the data bus bits 0-F",
            "other by main-predicate",
        ),
    ];
    for (sentence, expected) in examples {
        assert_eq!(rulings(sentence, Principles::Paper), expected, "{sentence}");
        assert_eq!(rulings(sentence, Principles::All), expected, "{sentence}");
    }
}

#[test]
fn the_lists_keep_what_may_be_joined() {
    let lists = |sentence| {
        verdicts(&tagged(sentence), Principles::Paper).pop().map(|found| (found.left, found.right))
    };
    assert_eq!(lists("John hits/v Fred and the guys attack/v him"), Some((vec![1], vec![6])));
    assert_eq!(
        lists("When/sub John hits/v Fred and the guys attack/v him"),
        Some((vec![1, 3], vec![6, 8]))
    );
}

#[test]
fn a_main_predicate_is_not_joined_to_a_subordinate_one() {
    assert_eq!(
        rulings("Ann buys/v tea and milk when/sub Bo visits/v", Principles::Paper),
        "other by equiordination"
    );
}

#[test]
fn an_ambiguous_sentence_stays_undetermined() {
    let sentence = "John believes/either the boys and the girls believe/either Fred";
    assert_eq!(rulings(sentence, Principles::All), "undetermined by none");
}

#[test]
fn cues_settle_what_the_paper_leaves_open() {
    let examples = [
        ("Ann says/clause that/sub Bo sings/v and often/adv hums/v", "predicate by verb-follows"),
        (
            "Ann says/clause that/sub Bo sings/v and that/sub Cy hums/v",
            "predicate by subordinator-follows",
        ),
        ("Ann says/clause that/sub Bo sings/v and the dog howls/v", "predicate by clause-follows"),
        ("Ann says/clause Bo and the dog know/clause that/sub Cy hums/v", "other by open-subject"),
        (
            "Ann says/clause that/sub Bo buys/v tea and milk when/sub she visits/v",
            "other by no-clause-follows",
        ),
        (
            "Ann says/clause that/sub Bo will/aux soon/adv and gladly/adv sing/base when/sub Cy hums/v",
            "other by like-neighbours",
        ),
        ("Ann sells/v fresh/adj and dried/ed fruit", "other by unlike-forms"),
    ];
    for (sentence, expected) in examples {
        assert_eq!(rulings(sentence, Principles::Paper), "undetermined by none", "{sentence}");
        assert_eq!(rulings(sentence, Principles::All), expected, "{sentence}");
    }
}

#[test]
fn any_string_of_classes_gets_a_finding_per_conjunction() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..20_000 {
        let tokens: Vec<Token> = (0..rng.usize(..9))
            .map(|_| Token::new(",", WordClass::ALL[rng.usize(..WordClass::ALL.len())].0))
            .collect();
        let conjunctions =
            tokens.iter().filter(|token| token.class == WordClass::Conjunction).count();
        assert_eq!(verdicts(&tokens, Principles::All).len(), conjunctions);
    }
}

#[test]
fn classes_follow_from_categories_unless_declared() {
    use WordClass::*;
    let mut cats = Categories::default();
    let [s, np, n] = [0, 1, 2].map(|atom| cats.atom(cgc_core::internal::category::Atom(atom)));
    let iv = cats.fun(s, Side::Left, np);
    let noun_modifier = cats.fun(n, Side::Left, n);
    let opener = cats.fun(s, Side::Right, s);
    let mut taking = |result, arg| cats.fun(result, Side::Right, arg);
    let entries = [
        ("when", taking(opener, s)),
        ("the", taking(np, n)),
        ("old", taking(n, n)),
        ("saw", n),
        ("saw", taking(iv, np)),
        ("in", taking(noun_modifier, np)),
        ("who", taking(noun_modifier, iv)),
        ("everyone", taking(s, iv)),
        ("thinks", taking(iv, s)),
        ("will", taking(iv, iv)),
        ("and", Cat::COORDINATOR),
    ];
    let grammar = cgc_core::internal::Grammar {
        signature: Arc::new(Signature {
            atoms: ["s", "np", "n"].map(String::from).into(),
            features: Vec::new(),
        }),
        cats,
        settings: Settings {
            starts: vec![s],
            classes: vec![("will".into(), Auxiliary)],
            ..Settings::default()
        },
        lexicon: Arc::new(Vec::from(
            entries.map(|(word, cat)| (word.to_string(), Entry::from(cat))),
        )),
    };
    let words: Vec<&str> =
        "when the old saw in who everyone saw and will thinks".split(' ').collect();
    let tokens = tokens_of(&grammar, &words);
    assert_eq!(
        tokens.iter().map(|token| token.class).collect::<Vec<_>>(),
        [
            Subordinator,
            Determiner,
            Adjective,
            Noun,
            Preposition,
            Relative,
            Noun,
            Verb,
            Conjunction,
            Auxiliary,
            Verb
        ]
    );
    assert_eq!(tokens[10].takes_clause, TakesClause::Usually);
}
