//! `calculus axiomatic` against Milward's axioms, applied to explicit states.

use crate::case::{Case, Rules};
use crate::category::{Slot, Tree};
use crate::compare::{agrees, check_all, expected, same, seeds, shows};
use crate::grow::{self, Mix};
use crate::unify::Bindings;
use crate::written;
use cgc_core::internal::category::Atom;
use cgc_core::internal::category::Side;
use cgc_core::internal::meaning::{Form, Term, normalise};
use cgc_core::internal::{Calculus, Grammar};
use cgc_engine::internal::generate::Generator;
use cgc_engine::internal::{Cancel, Parser, Status};
use std::collections::BTreeSet;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Member {
    cat: Tree,
    optional: bool,
    /// It was extraposed in a sentence with a coordinator, so no conjunct may drop it.
    due: bool,
    /// The word that brought it in, and which of that word's members it is.
    name: (usize, usize),
}

type State = Vec<Member>;

/// `cat` with its right list before its left one.
fn listed(cat: &Tree) -> Tree {
    let (base, slots) = cat.spine();
    let list = |side| {
        slots.iter().filter(move |slot| slot.0 == side).map(move |slot| (side, listed(&slot.1), 0))
    };
    base.under(&list(Side::Right).chain(list(Side::Left)).collect::<Vec<Slot>>())
}

/// `state`, and all that Optional Reduction and extraposition make of it.
fn rearranged(case: &Case, state: &State) -> BTreeSet<State> {
    let (mut states, mut todo) = (BTreeSet::new(), vec![state.clone()]);
    while let Some(mut state) = todo.pop() {
        if states.insert(state.clone()) && state.first().is_some_and(|first| first.optional) {
            todo.extend((!state[0].due).then(|| state[1..].to_vec()));
            let base = |at: usize| state.get(at)?.cat.spine().0.atom();
            if base(0).zip(base(1)).is_some_and(|(a, b)| {
                case.rules.settings.axiomatic.extrapose.contains(&(Atom(a), Atom(b)))
            }) {
                state[0].due = case.edges.iter().any(|(_, word)| *word == Tree::Coordinator);
                state.swap(0, 1);
                todo.push(state);
            }
        }
    }
    states
}

/// What Composition and Prediction give for word number `at`, each with a note of what the word did.
fn transitions(case: &Case, state: &State, at: usize, word: &Tree) -> Vec<(String, State)> {
    let ((base, slots), mut found) = (listed(word).apart(at).spine(), Vec::new());
    let right = slots.iter().filter(|slot| slot.0 == Side::Right).count();
    for state in rearranged(case, state).into_iter().filter(|_| *word != Tree::Coordinator) {
        let Some((head, rest)) = state.split_first() else { continue };
        let mut add = |bindings: Bindings, taken: usize, clause: Option<Tree>| {
            let note = format!("{:?} {taken} {}", head.name, clause.is_some());
            let args = slots[..taken].iter().map(|slot| (slot.1.clone(), false));
            let new = args
                .chain([(base.taking(Side::Left, &base), true)])
                .chain(clause.map(|cat| (cat, false)));
            let new = new.enumerate().map(|(number, (cat, optional))| Member {
                cat,
                optional,
                due: false,
                name: (at + 1, number),
            });
            let all = new.chain(rest.iter().cloned());
            found.push((
                note,
                all.map(|member| Member { cat: bindings.applied(&member.cat), ..member }).collect(),
            ));
        };
        for taken in 0..=right {
            if let Some(bindings) =
                Bindings::default().unified(&head.cat, &base.under(&slots[taken..]))
            {
                add(bindings, taken, None);
            }
        }
        let (clause, wanted) = head.cat.spine();
        if right == slots.len()
            && wanted.iter().all(|slot| slot.0 == Side::Right)
            && clause.atom().zip(base.atom()).is_some_and(|(a, b)| {
                case.rules.settings.axiomatic.predict.contains(&(Atom(a), Atom(b)))
            })
        {
            add(Bindings::default(), right, Some(clause.taking(Side::Left, &base).under(&wanted)));
        }
    }
    found
}

fn start(goal: &Tree) -> State {
    vec![Member { cat: listed(goal), optional: false, due: false, name: (0, 0) }]
}

fn is_final(state: &State) -> bool {
    state.iter().all(|member| member.optional && !member.due)
}

/// A reading says which member each word fills, and how.
fn readings(case: &Case, assignment: &[usize]) -> usize {
    let mut paths: BTreeSet<(Vec<String>, State)> =
        case.rules.goals.iter().map(|goal| (vec![format!("{goal:?}")], start(goal))).collect();
    for (at, word) in case.categories(assignment).iter().enumerate() {
        let longer = |(notes, state): &(Vec<String>, State)| {
            let next = transitions(case, state, at, word).into_iter();
            next.map(|(note, state)| ([&notes[..], &[note]].concat(), state)).collect::<Vec<_>>()
        };
        paths = paths.iter().flat_map(longer).collect();
    }
    paths
        .into_iter()
        .filter(|(_, state)| is_final(state))
        .map(|(notes, _)| notes)
        .collect::<BTreeSet<_>>()
        .len()
}

/// The states that two can both be, with optional members dropped anywhere or insisted on.
fn common(left: &[Member], right: &[Member]) -> BTreeSet<State> {
    let mut states = BTreeSet::from_iter((left.is_empty() && right.is_empty()).then(Vec::new));
    for (one, other) in [(left, right), (right, left)] {
        if one.first().is_some_and(|first| first.optional && !first.due) {
            states.extend(common(&one[1..], other));
        }
    }
    if let ([a, left @ ..], [b, right @ ..]) = (left, right)
        && a.cat == b.cat
    {
        let member = Member {
            cat: a.cat.clone(),
            optional: a.optional && b.optional,
            due: a.due || b.due,
            name: (0, 0),
        };
        states.extend(
            common(left, right).into_iter().map(|rest| [vec![member.clone()], rest].concat()),
        );
    }
    states
}

/// The states that `words` lead to. They hold no variables.
fn reached(case: &Case, state: &State, words: &[Tree]) -> BTreeSet<State> {
    let Some((first, rest)) = words.split_first() else { return BTreeSet::from([state.clone()]) };
    let next: BTreeSet<State> =
        transitions(case, state, 0, first).into_iter().map(|(_, next)| next).collect();
    let mut ends: BTreeSet<State> =
        next.iter().flat_map(|next| reached(case, next, rest)).collect();
    for at in (1..words.len()).filter(|&at| words[at] == Tree::Coordinator) {
        let lefts = reached(case, state, &words[..at]);
        for end in (at + 2..=words.len()).filter(|_| !lefts.is_empty()) {
            let rights = reached(case, state, &words[at + 1..end]);
            let joint: BTreeSet<State> =
                lefts.iter().flat_map(|a| rights.iter().flat_map(|b| common(a, b))).collect();
            ends.extend(joint.iter().flat_map(|joint| reached(case, joint, &words[end..])));
        }
    }
    ends
}

fn accepts(case: &Case, assignment: &[usize]) -> usize {
    let words = case.categories(assignment);
    case.rules
        .goals
        .iter()
        .any(|goal| reached(case, &start(goal), &words).iter().any(is_final))
        .into()
}

pub fn cases(count: u64, mix: Mix) -> impl Iterator<Item = Case> {
    seeds(count).map(move |mut random| {
        let mut rules = Rules::of(Calculus::Axiomatic);
        rules.goals.splice(
            ..0,
            ["np", "s/np", r"s\np"].get(random.usize(..12)).map(|goal| written::category(goal)),
        );
        grow::case(&mut random, Mix { head_first: true, ..mix }, &rules)
    })
}

#[test]
fn readings_without_coordinators() {
    check_all(cases(1000, Mix::up_to(7)), |case| agrees(case, readings));
    check_all(
        cases(1000, Mix { features: true, feature_variables: true, ..Mix::up_to(6) }),
        |case| agrees(case, readings),
    );
}

#[test]
fn acceptance_with_coordinators() {
    let mix = Mix { coordinators: true, sequences: true, ..Mix::up_to(8) };
    check_all(cases(1000, mix), |case| {
        let (grammar, (accepted, used)) = (case.grammar(), expected(case, accepts));
        let mut parser = Parser::new(&grammar);
        let mut parse = parser.parse(&case.sentence());
        same(
            "status",
            parse.status(),
            if accepted > 0 { Status::Accepted } else { Status::Rejected },
        )?;
        same("used edges", parse.used_edges(), used)?;
        let readings = parse.available() as usize;
        shows(parse, &case.sentence()).map(|()| readings)
    });
}

#[test]
fn any_derivation_can_be_shown() {
    let mix = Mix {
        coordinators: true,
        sequences: true,
        products: true,
        composition: true,
        ..Mix::up_to(7)
    };
    let open = Mix { variables: true, features: true, feature_variables: true, ..mix };
    check_all(cases(1000, mix).chain(cases(500, open)), |case| {
        let mut case = case.clone();
        (case.rules.settings.axiomatic.extract, case.rules.settings.axiomatic.topicalise) =
            (vec![Atom(1), Atom(2)], vec![Atom(1)]);
        let grammar = case.grammar();
        let mut parser = Parser::new(&grammar);
        let mut parse = parser.parse(&case.sentence());
        let readings = parse.available() as usize;
        shows(parse, &case.sentence()).map(|()| readings)
    });
}

pub const ENGLISH: &str = r"John, Mary, Peter, Ben : np
    a, the : np/n
    book, paper : n
    new : n/n
    sits, arrived : s\np
    likes, admires : s\np/np
    thinks : s\np/s
    gave : s\np/np/np
    with : s\s/np
    about : n\n/np
    who : np\np/(s\np)
    that : n\n/(s/np)
    only : s\np/(s\np)
    and, or : &";

pub fn english(lexicon: &str) -> Grammar {
    let mut rules = Rules::of(Calculus::Axiomatic);
    (rules.settings.axiomatic.extract, rules.settings.axiomatic.topicalise) =
        (vec![Atom(1)], vec![Atom(1)]);
    written::grammar(&rules, lexicon)
}

#[test]
fn sentences_like_those_of_the_paper() {
    let grammar = english(ENGLISH);
    let mut parser = Parser::new(&grammar);
    for (sentence, readings) in [
        ("Ben sits", 1),
        ("John likes the book with a paper", 1),
        ("Mary thinks John likes the book with a paper", 2),
        ("John arrived who only likes Mary", 1),
        ("John gave Mary a book and Peter a paper", 1),
        ("Ben likes and Peter admires Mary", 1),
        ("John admires and Mary thinks Ben likes the new book", 1),
        ("John gave Mary a book and Peter a paper about Ben", 2),
        ("Ben sits and", 0),
        ("Ben likes and Peter sits Mary", 0),
        ("John likes Mary and or Peter likes Ben and Ben sits", 0),
        // Extraction from the middle, from a lower clause, across the board, and from one conjunct alone.
        ("the book that John likes with Mary sits", 1),
        ("the book that John gave Mary sits", 2),
        ("the book that John thinks Mary likes sits", 1),
        ("the book that John likes and Mary admires sits", 1),
        ("the book that John likes and Mary admires Peter sits", 0),
        ("the book that John likes Mary sits", 0),
        ("the book that the paper that John likes admires sits", 1),
        // A topic does not hold its own gap, and nor does a modifier that is extraposed from it.
        ("the paper about John sits", 1),
        ("Mary John sits who likes", 1),
        ("Mary John likes who sits", 2),
        ("Mary John likes", 1),
        ("the book John likes and Peter admires", 1),
        ("Mary John likes Peter", 0),
        ("John thinks Mary Peter likes", 0),
    ] {
        let mut parse = parser.parse(sentence);
        assert_eq!(
            (parse.available(), parse.meanings(9).len()),
            (readings as u128, readings),
            "{sentence}"
        );
        assert_eq!(shows(parse, sentence), Ok(()));
    }
}

/// The terms that choose one conjunct at each coordinator, so that where it was distributed does not matter.
fn alternatives(term: &Term) -> BTreeSet<String> {
    let mut first = None;
    term.rewrite(&mut |part| {
        if let Form::Conjunction(word) = part.form() {
            first.get_or_insert(word.clone());
        }
        None
    });
    let Some(word) = first else { return BTreeSet::from([term.key()]) };
    let choosing = |conjunct: u32| {
        let choice = Term::lam(0, Term::lam(1, Term::var(conjunct)));
        let chosen = term.rewrite(&mut |part| {
            (*part.form() == Form::Conjunction(word.clone())).then(|| choice.clone())
        });
        alternatives(&normalise(&chosen).unwrap())
    };
    &choosing(0) | &choosing(1)
}

#[test]
fn meanings_include_those_of_ab() {
    // Without modifiers on the left, the axioms derive all that application does.
    let lexicon: Vec<&str> = ENGLISH
        .lines()
        .filter(|line| !["with", "about", "who", "that"].iter().any(|w| line.contains(w)))
        .collect();
    let grammar = written::grammar(&Rules::of(Calculus::Ab), &lexicon.join("\n"));
    let sentences = Generator::new(&grammar, &grammar.settings.starts, 1 << 24, &Cancel::default())
        .sample(seeds(300).count(), 1);
    let mut parsers = [Calculus::Ab, Calculus::Axiomatic]
        .map(|calculus| Parser::new(&grammar).with_calculus(calculus));
    let once = |sentence: &&String| {
        ["and", "or"].iter().all(|word| sentence.split(' ').filter(|w| w == word).count() < 2)
    };
    let mut coordinated = 0;
    for sentence in sentences.iter().filter(once) {
        let [ab, axiomatic] = parsers.each_mut().map(|parser| {
            let mut parse = parser.parse(sentence);
            (0..parse.available())
                .map(|at| alternatives(&parse.meaning(at).unwrap()))
                .collect::<BTreeSet<_>>()
        });
        assert!(!ab.is_empty() && ab.is_subset(&axiomatic), "{sentence}: {ab:?} {axiomatic:?}");
        coordinated += usize::from(ab.iter().any(|terms| terms.len() > 1));
    }
    assert!(coordinated * 5 > sentences.len());
}

#[test]
fn forty_words_with_three_coordinators_take_few_steps() {
    let grammar = english(ENGLISH);
    let sentence = "John thinks Mary gave Peter a new book about the paper and Ben a paper about the new book with Mary \
                    and Peter likes or Ben only admires the new paper about a book that John likes with the paper";
    let mut parser = Parser::new(&grammar).with_budget(5_000_000);
    assert_eq!(parser.parse(sentence).status(), Status::Accepted);
}

#[test]
fn meanings_survive_nested_coordinations_and_shared_gaps() {
    let grammar = english(ENGLISH);
    for (sentence, meaning) in [
        (
            "the book that John likes and Mary admires sits",
            r"sits(the(that(\x. and(likes(x, John), admires(x, Mary)), book)))",
        ),
        (
            "the book John likes and Peter admires",
            "and(likes(the(book), John), admires(the(book), Peter))",
        ),
        (
            "Ben likes the book that John and the paper that Mary admires",
            r"likes(and(the(that(\x. admires(x, John), book)), the(that(\y. admires(y, Mary), paper))), Ben)",
        ),
    ] {
        assert_eq!(Parser::new(&grammar).parse(sentence).meanings(1), [meaning]);
    }
    let case = written::case(&Rules::of(Calculus::Axiomatic), "s/s s & s/s s & s/s s");
    assert_eq!(
        shows(Parser::new(&case.grammar()).parse(&case.sentence()), &case.sentence()),
        Ok(())
    );
}
