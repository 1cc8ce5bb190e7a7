//! `calculus ccg` against a chart without a normal form. A reading is a normal term.

use crate::case::{Case, Rules};
use crate::category::{COMMA, Tree};
use crate::compare::{agrees, check_all, seeds};
use crate::grow::{self, Mix};
use crate::unify::{Bindings, meet, merged};
use crate::written;
use cgc_core::internal::Calculus;
use cgc_core::internal::category::Atom;
use cgc_core::internal::category::{Mode, Side, Value};
use cgc_core::internal::meaning::{Term, normalise};
use cgc_core::internal::settings::{CcgRules, Raising};
use cgc_engine::internal::Parser;
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone)]
struct Sign {
    cat: Tree,
    term: Term,
    raised: bool,
    /// Which slashes of the spine come from raising, counting from the outermost.
    raised_slashes: BTreeSet<usize>,
}

fn sign(cat: Tree, term: Term) -> Sign {
    Sign {
        cat: cat.canonical(),
        term: normalise(&term).unwrap(),
        raised: false,
        raised_slashes: BTreeSet::new(),
    }
}

/// Application and composition of every degree.
fn composed(case: &Case, side: Side, main: &Sign, other: &Sign) -> Vec<Sign> {
    let (rules, blank) = (&case.rules.settings.ccg, Bindings::new(case.rules.settings.matching));
    let Tree::Fun(result, looks, arg, mode) = &main.cat else { return Vec::new() };
    let (target, slots) = other.cat.apart(0).spine();
    let allowed = |&degree: &usize| {
        let Some((innermost, _, its_mode)) = slots[..degree].last() else { return true };
        let crossed = *innermost != side;
        degree <= usize::from(if crossed { rules.crossed } else { rules.harmonic }[side as usize])
            && slots[..degree]
                .iter()
                .map(|slot| slot.2)
                .chain([*mode])
                .all(|mode| Mode(mode.into()).composes())
            && other.raised_slashes.range(..degree).all(|&at| slots[at].0 == side)
            && (!crossed || (Mode((*mode).into()).crosses() && Mode((*its_mode).into()).crosses()))
    };
    let compose = |degree: usize| {
        let bindings = blank.unified(arg, &target.under(&slots[degree..]))?;
        let body = main
            .term
            .clone()
            .app((0..degree as u32).map(Term::var).fold(other.term.clone(), Term::app));
        let term = (0..degree as u32).rev().fold(body, |body, var| Term::lam(var, body));
        let kept = main.raised_slashes.range(1..).map(|at| at - 1 + degree);
        let raised_slashes = other.raised_slashes.range(..degree).copied().chain(kept).collect();
        Some(Sign {
            raised_slashes,
            ..sign(bindings.applied(&result.under(&slots[..degree])), term)
        })
    };
    (0..=slots.len()).filter(|_| *looks == side).filter(allowed).filter_map(compose).collect()
}

/// `(X|Y)/Z` with `Y/Z`, where `Z` is an atom.
fn substituted(case: &Case, side: Side, main: &Sign, other: &Sign) -> Option<Sign> {
    let Tree::Fun(inner, Side::Right, z, outer_mode) = &main.cat else { return None };
    let Tree::Fun(x, looks, y, inner_mode) = &**inner else { return None };
    let Tree::Fun(other_y, Side::Right, other_z, other_mode) = other.cat.apart(0) else {
        return None;
    };
    let modes = [*outer_mode, *inner_mode, other_mode].map(|marks| Mode(marks.into()));
    let allowed = case.rules.settings.ccg.substitution
        && z.atom().is_some()
        && *looks == side
        && modes.iter().all(|mode| mode.composes())
        && (side == Side::Right || modes[1..].iter().all(|mode| mode.crosses()));
    let bindings = allowed
        .then(|| Bindings::new(case.rules.settings.matching))?
        .unified(y, &other_y)?
        .unified(z, &other_z)?;
    let shared = merged(&bindings.applied(z), &bindings.applied(&other_z));
    let term =
        Term::lam(0, main.term.clone().app(Term::var(0)).app(other.term.clone().app(Term::var(0))));
    let raised_slashes = main.raised_slashes.range(2..).map(|at| at - 1).collect();
    Some(Sign {
        raised_slashes,
        ..sign(bindings.applied(x).under(&[(Side::Right, shared, *outer_mode)]), term)
    })
}

/// `from`, and what each chain of type changes that repeats no category makes of it.
fn changed(case: &Case, from: Sign, chain: &[Tree]) -> Vec<Sign> {
    let (chain, mut signs) = ([chain, std::slice::from_ref(&from.cat)].concat(), Vec::new());
    for (number, rule) in case.rules.changes.iter().enumerate() {
        let Tree::Fun(output, _, input, _) = rule else { continue };
        let Some(bindings) =
            Bindings::new(case.rules.settings.matching).unified(input, &from.cat.apart(0))
        else {
            continue;
        };
        let next = sign(
            bindings.applied(output),
            Term::constant(&format!("rule{number}")).app(from.term.clone()),
        );
        if !chain.contains(&next.cat) {
            signs.extend(changed(case, next, &chain));
        }
    }
    signs.push(from);
    signs
}

/// An atom over the pieces from `start` to `end`, raised over each functor on a spine that looks towards it.
fn raised(case: &Case, atom: &Sign, start: usize, end: usize) -> Vec<Sign> {
    let (raising, mut signs) = (case.rules.settings.ccg.raising, Vec::new());
    let stated = |part: &&Tree| matches!(part, Tree::Atom(_, values) if *values != [None; 2]);
    let features = case.edges.iter().any(|(_, word)| word.parts().iter().any(stated));
    for (pieces, word) in
        case.edges.iter().filter(|_| raising != Raising::Off && atom.cat.atom().is_some())
    {
        let (target, slots) = word.spine();
        for (at, (side, arg, _)) in slots.iter().enumerate() {
            let towards =
                if *side == Side::Left { pieces.start >= end } else { pieces.end <= start };
            if towards
                && arg.atom() == atom.cat.atom()
                && (raising == Raising::Full || at + 1 == slots.len())
            {
                // The result has whatever features the functor that comes will give it.
                let mut fresh = 500..;
                let mut open = || Some(Value::Var(fresh.next()?));
                let result = target.under(&slots[at + 1..]).rewrite(&mut |part| {
                    Some(Tree::Atom(part.atom().filter(|_| features)?, [open(), open()]))
                });
                let cat = result.taking(
                    side.opposite(),
                    &result.under(&[(*side, atom.cat.clone(), slots[at].2)]),
                );
                signs.push(Sign {
                    raised: true,
                    raised_slashes: [0].into(),
                    ..sign(cat, Term::lam(0, Term::var(0).app(atom.term.clone())))
                });
            }
        }
    }
    signs
}

fn terms(case: &Case, words: &[usize]) -> BTreeSet<String> {
    let mut chart: BTreeMap<(usize, usize), Vec<Sign>> = BTreeMap::new();
    let word = |at: usize| {
        sign(case.edges[words[at]].1.clone(), Term::constant(&format!("w{}", words[at])))
    };
    let may_follow = |sign: &Sign| !sign.raised || case.rules.settings.ccg.raising == Raising::Full;
    for (from, to) in (1..=words.len()).flat_map(|to| (0..to).rev().map(move |from| (from, to))) {
        let mut signs: Vec<Sign> = (to == from + 1).then(|| word(from)).into_iter().collect();
        for at in from + 1..to {
            for left in &chart[&(from, at)] {
                for right in &chart[&(at, to)] {
                    for (side, main, other) in
                        [(Side::Right, left, right), (Side::Left, right, left)]
                    {
                        if may_follow(other) {
                            signs.extend(composed(case, side, main, other));
                            signs.extend(substituted(case, side, main, other));
                        }
                    }
                }
                for right in chart
                    .get(&(at + 1, to))
                    .filter(|_| word(at).cat == Tree::Coordinator)
                    .into_iter()
                    .flatten()
                {
                    if may_follow(left) && may_follow(right) && !(left.raised && right.raised) {
                        let term = word(at).term.app(left.term.clone()).app(right.term.clone());
                        let raised_slashes = &left.raised_slashes | &right.raised_slashes;
                        signs.extend(
                            meet(&left.cat, &right.cat)
                                .map(|cat| Sign { raised_slashes, ..sign(cat, term) }),
                        );
                    }
                }
            }
        }
        let mut signs: Vec<Sign> =
            signs.into_iter().flat_map(|sign| changed(case, sign, &[])).collect();
        let (start, end) = (case.edges[words[from]].0.start, case.edges[words[to - 1]].0.end);
        signs.extend(
            signs.iter().flat_map(|atom| raised(case, atom, start, end)).collect::<Vec<_>>(),
        );
        let mut seen = BTreeSet::new();
        signs.retain(|sign| {
            seen.insert((
                sign.cat.clone(),
                sign.term.key(),
                sign.raised,
                sign.raised_slashes.clone(),
            ))
        });
        chart.insert((from, to), signs);
    }
    let blank = Bindings::new(case.rules.settings.matching);
    let is_goal = |sign: &&Sign| {
        case.rules.goals.iter().any(|goal| blank.unified(goal, &sign.cat.apart(0)).is_some())
    };
    chart
        .get(&(0, words.len()))
        .into_iter()
        .flatten()
        .filter(is_goal)
        .map(|sign| sign.term.key())
        .collect()
}

fn reference(case: &Case, assignment: &[usize]) -> usize {
    let absorbed = |edge: usize| {
        case.edges[edge]
            .1
            .atom()
            .is_some_and(|a| case.rules.settings.ccg.absorbed.contains(&Atom(a)))
    };
    let mut rows = vec![Vec::new()];
    for &edge in assignment {
        let without = if absorbed(edge) { rows.clone() } else { Vec::new() };
        rows.iter_mut().for_each(|row| row.push(edge));
        rows.extend(without);
    }
    rows.iter().map(|words| terms(case, words).len()).sum()
}

/// Any choice of rules, but no raising over category variables.
pub fn any_rules(random: &mut Rng, mix: Mix) -> Rules {
    let mut rules = Rules::of(Calculus::Ccg);
    let raising = [Raising::Off, Raising::Inner, Raising::Full][random.usize(..3)];
    rules.settings.ccg = CcgRules {
        modal: Default::default(),
        harmonic: [random.u8(..4), random.u8(..4)],
        crossed: [random.u8(..3), random.u8(..3)],
        substitution: random.bool(),
        raising: if mix.variables { Raising::Off } else { raising },
        absorbed: if mix.punctuation { vec![Atom(COMMA)] } else { Vec::new() },
        changes: Vec::new(),
    };
    let changes = ["np/n", "n/np", r"np\np/(s\np)", "s/s/np"]
        .into_iter()
        .filter(|_| mix.punctuation && random.u32(..4) == 0);
    Rules { changes: changes.map(written::category).collect(), ..rules }
}

fn without_modes(cat: &Tree) -> Tree {
    cat.rewrite(&mut |part| match part {
        Tree::Fun(result, side, arg, _) => {
            Some(without_modes(result).taking(*side, &without_modes(arg)))
        }
        _ => None,
    })
}

fn compare(count: u64, mix: Mix) {
    let mix = Mix { composition: true, combinators: true, ..mix };
    let cases = seeds(count).map(|mut random| {
        let rules = any_rules(&mut random, mix);
        let mut case = grow::case(&mut random, mix, &rules);
        // Raising over one functor and meeting another would shed the second one's modes, in the reference above all.
        let parts: BTreeSet<&Tree> = case.edges.iter().flat_map(|(_, word)| word.parts()).collect();
        if mix.modes
            && parts.iter().map(|part| without_modes(part)).collect::<BTreeSet<_>>().len()
                < parts.len()
        {
            case.rules.settings.ccg.raising = Raising::Off;
        }
        case
    });
    check_all(cases, |case| agrees(case, reference));
}

#[test]
fn any_rules_and_degrees() {
    compare(1000, Mix::up_to(5));
    compare(300, Mix { first_order: true, ..Mix::up_to(6) });
}

#[test]
fn modes_and_coordinators() {
    compare(1000, Mix { modes: true, coordinators: true, ..Mix::up_to(5) });
}

#[test]
fn type_changes_and_punctuation() {
    compare(700, Mix { punctuation: true, coordinators: true, ..Mix::up_to(5) });
}

#[test]
fn features_and_variables() {
    compare(
        1000,
        Mix { features: true, feature_variables: true, coordinators: true, ..Mix::up_to(5) },
    );
    compare(500, Mix { variables: true, ..Mix::up_to(4) });
}

const ENGLISH: &str = r"the : np/n
    John, Mary : np
    cat, dog : n
    old : n/n
    of : np\np/np
    in : s\np\(s\np)/np
    that : n\n/(s/np) | n\n/(s\np)
    sleeps : s\np
    saw : s\np/np
    gave : s\np/np/np
    thinks : s\np/s
    will : s\np/(s\np)
    today : s\np\(s\np)
    and : &";

fn english(ccg: CcgRules) -> cgc_core::internal::Grammar {
    let mut rules = Rules::of(Calculus::Ccg);
    rules.settings.ccg = ccg;
    written::grammar(&rules, ENGLISH)
}

#[test]
fn attachments_are_the_only_ambiguity_with_every_rule_on() {
    let grammar = english(CcgRules { crossed: [2, 2], substitution: true, ..CcgRules::standard() });
    let sentence = "the cat saw the dog of the cat of the cat of the cat";
    assert_eq!(Parser::new(&grammar).parse(sentence).count().digits().as_deref(), Some("5"));
}

/// Repeats are removed by comparison only in small forests, so the normal form must do it here.
#[test]
fn ordinary_sentences_need_no_comparison_of_meanings() {
    let grammar = english(CcgRules::standard());
    let mut parser = Parser::new(&grammar);
    for sentence in [
        "the cat saw the dog of the cat of the cat of the cat",
        "John thinks Mary will saw the old dog of the cat in the dog today",
        "John gave Mary the dog of the cat today",
        "the dog that John thinks Mary saw sleeps",
        "the dog that John gave Mary today saw the cat that sleeps",
        "the dog that the cat of John will saw today sleeps in the cat",
        "John saw and Mary will saw the dog of the cat",
        "John gave Mary the dog and John the cat today",
        "John and Mary saw the dog and the cat in the dog",
        "John saw today the dog of the cat",
        "Mary will gave John the dog",
        "John of sleeps Mary",
    ] {
        let mut parse = parser.parse(sentence);
        assert_eq!(parse.available().max(1), parse.derivation_count(), "{sentence}");
    }
    let long = format!("the cat saw the dog{}", " of the cat".repeat(12));
    assert_eq!(parser.parse(&long).count().digits().as_deref(), Some("208012"));
}

#[test]
fn raising_keeps_the_features_of_the_functor() {
    let mut rules = Rules::of(Calculus::Ccg);
    rules.settings.ccg = CcgRules::standard();
    for (verb, readings) in [(r"s[sg]\np/np", 1), (r"s[pl]\np/np", 0)] {
        let case = written::case(&rules, &format!(r"s/(s[sg]/np) np {verb}|s\np"));
        assert_eq!(agrees(&case, reference), Ok(readings));
    }
}
