//! A grammar survives being written as a `.cgb`, and a damaged file is refused.

use crate::compare::seeds;
use crate::grow::{self, Mix};
use cgc_core::internal::Grammar;
use cgc_core::internal::binary::{seal, write};
use cgc_core::internal::category::Atom;
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::settings::WordClass;
use cgc_engine::internal::{Derivation, Parser};
use fastrand::Rng;
use std::collections::BTreeSet;
use std::sync::Arc;

fn any_word(random: &mut Rng) -> String {
    let piece = |random: &mut Rng| {
        (0..random.usize(1..4))
            .map(|_| ["a", "b", "é", "猫", "longerstem"][random.usize(..5)])
            .collect()
    };
    (0..random.usize(1..3)).map(|_| piece(random)).collect::<Vec<String>>().join(" ")
}

/// A grammar with `extra` words besides those of its sentence, and that sentence.
fn any_grammar(random: &mut Rng, extra: usize) -> (Grammar, String) {
    let open =
        Mix { features: true, feature_variables: true, variables: random.bool(), ..Mix::up_to(4) };
    let mix = Mix { products: true, coordinators: true, modes: true, punctuation: true, ..open };
    let mut rules = crate::ccg::any_rules(random, mix);
    rules.settings.calculus = cgc_core::internal::CALCULI[random.usize(..4)];
    rules.settings.classes = vec![("w0".into(), WordClass::ALL[random.usize(..14)].0)];
    (rules.settings.axiomatic.extract, rules.settings.sequences) =
        (vec![Atom(random.u16(..3))], random.bool());
    let case = grow::case(random, mix, &rules);
    let (grammar, mut entries) = (case.grammar(), Vec::new());
    grammar
        .lexicon
        .for_each(&mut |word, listed| entries.push((word.to_string(), listed[0].clone())));
    for _ in 0..extra {
        let meaning = random.bool().then(|| format!("m{}", random.u8(..3)).into());
        entries.push((
            any_word(random),
            Entry {
                cat: entries[random.usize(..entries.len())].1.cat,
                meaning,
                weight: Default::default(),
            },
        ));
    }
    (Grammar { lexicon: Arc::new(entries), ..grammar }, case.sentence())
}

fn printed(grammar: &Grammar, entries: &[Entry]) -> BTreeSet<(String, Option<Arc<str>>)> {
    entries.iter().map(|entry| (grammar.print(entry.cat), entry.meaning.clone())).collect()
}

/// Each table numbers its categories in its own way.
fn forget_numbers(step: &mut Derivation) {
    step.cat = None;
    step.basis.cat = None;
    step.children.iter_mut().for_each(forget_numbers);
}

fn words(grammar: &Grammar) -> BTreeSet<String> {
    let mut words = BTreeSet::new();
    grammar.lexicon.for_each(&mut |word, _| words.extend([word.to_string()]));
    words
}

/// The settings, with their categories as text because ids differ between tables.
fn settings(grammar: &Grammar) -> (cgc_core::internal::settings::Settings, Vec<String>) {
    let mut settings = grammar.settings.clone();
    let cats = settings
        .starts
        .drain(..)
        .chain(settings.ccg.changes.drain(..).map(|change| change.functor));
    let cats = cats.map(|cat| grammar.print(cat)).collect();
    (settings, cats)
}

#[test]
fn grammars_come_back_the_same() {
    for mut random in seeds(200) {
        let extra = random.usize(..80);
        let (grammar, sentence) = any_grammar(&mut random, extra);
        let bytes = write(&grammar);
        let read = Grammar::from_bytes(bytes.clone()).unwrap();
        assert_eq!(
            (&read.signature, settings(&read), words(&read)),
            (&grammar.signature, settings(&grammar), words(&grammar))
        );
        assert_eq!(write(&Grammar::from_bytes(write(&read)).unwrap()), write(&read));
        for word in words(&grammar).into_iter().chain((0..20).map(|_| any_word(&mut random))) {
            assert_eq!(
                printed(&read, &read.entries(&word)),
                printed(&grammar, &grammar.entries(&word)),
                "{word}"
            );
            let start = format!("{word} ");
            assert_eq!(read.lexicon.continues(&start), grammar.lexicon.continues(&start), "{word}");
        }
        let answer = |grammar| {
            let mut parser = Parser::new(grammar).with_budget(2_000_000);
            let mut parse = parser.parse(&sentence);
            let mut derivations = parse.derivations(20, true);
            derivations.iter_mut().for_each(forget_numbers);
            (parse.status(), parse.count().digits(), derivations)
        };
        assert_eq!(answer(&read), answer(&grammar), "{:?}", grammar.calculus());
    }
}

#[test]
fn every_truncation_and_every_flipped_bit_is_refused() {
    let bytes = write(&any_grammar(&mut Rng::with_seed(1), 5).0);
    for at in 0..bytes.len() {
        assert_eq!(
            Grammar::from_bytes(bytes[..at].to_vec()).err(),
            Some(cgc_core::internal::LoadError::Truncated)
        );
        for flip in [1, 2, 4, 8, 16, 32, 64, 128, 255] {
            let mut damaged = bytes.clone();
            damaged[at] ^= flip;
            assert!(Grammar::from_bytes(damaged).is_err(), "byte {at}");
        }
    }
}

#[test]
fn a_malformed_file_with_a_good_checksum_is_refused_or_harmless() {
    let (mut opened, mut refused) = (0, 0);
    for mut random in seeds(2000) {
        let (grammar, sentence) = any_grammar(&mut random, 3);
        let mut bytes = write(&grammar);
        let at = random.usize(..bytes.len());
        bytes[at] = if random.bool() { random.u8(..8) } else { random.u8(..) };
        seal(&mut bytes);
        let Ok(read) = Grammar::from_bytes(bytes) else {
            refused += 1;
            continue;
        };
        opened += words(&read).len().min(1);
        Parser::new(&read).with_budget(50_000).parse(&sentence).derivations(2, true);
    }
    assert!(opened > 100 && refused > 100);
}
