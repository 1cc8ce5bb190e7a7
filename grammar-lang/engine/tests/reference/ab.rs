//! `calculus ab` against a parser that rewrites a row of categories in every possible order.

use crate::case::{Case, Rules};
use crate::category::{Tree, atom, product};
use crate::compare::{agrees, check_all, seeds};
use crate::grow::{self, Mix};
use crate::unify::{Bindings, meet};
use crate::written;
use cgc_core::internal::Calculus;
use cgc_core::internal::category::Side;
use cgc_core::internal::unify::Matching;
use std::collections::{BTreeSet, HashSet};

#[derive(Clone, PartialEq, Eq, Hash)]
struct Phrase {
    cat: Tree,
    derivation: String,
    /// The coordinator of the sequence that this is a bare member of.
    member_of: Option<String>,
    /// Whether it starts and ends between two words, rather than inside a coordinated sequence.
    real: [bool; 2],
}

/// The ways in which `row[range]` is the `wanted` of a functor looking to `side`, and whether each was built.
fn found(
    case: &Case,
    row: &[Phrase],
    (from, to): (usize, usize),
    (wanted, side): (&Tree, Side),
    bindings: &Bindings,
) -> Vec<(Bindings, String, bool)> {
    if to == from + 1 {
        let fit = bindings.unified(wanted, &row[from].cat.apart(from + 1));
        return fit.map(|fit| (fit, row[from].derivation.clone(), false)).into_iter().collect();
    }
    let Tree::Product(a, b) = bindings.applied(wanted) else { return Vec::new() };
    let mut ways = Vec::new();
    for at in from + 1..to {
        let mut splits = vec![("*", [((from, at), &*a), ((at, to), &*b)])];
        if row[at].cat == Tree::Coordinator && at + 1 < to && !case.rules.settings.sequences {
            splits.push(("&", [((from, at), wanted), ((at + 1, to), wanted)]));
        }
        for (rule, mut halves) in splits {
            if side == Side::Left {
                halves.reverse();
            }
            for (bindings, near, built) in
                found(case, row, halves[0].0, (halves[0].1, side), bindings)
            {
                for (bindings, far, also) in
                    found(case, row, halves[1].0, (halves[1].1, side), &bindings)
                {
                    if rule == "*" || built || also {
                        ways.push((bindings, format!("({near} {rule} {far})"), true));
                    }
                }
            }
        }
    }
    ways
}

fn applications(case: &Case, row: &[Phrase], at: usize) -> Vec<Vec<Phrase>> {
    let Tree::Fun(result, side, arg, _) = &row[at].cat else { return Vec::new() };
    let (mut rows, blank) = (Vec::new(), Bindings::new(case.rules.settings.matching));
    for far in if *side == Side::Left { 0..at } else { at + 2..row.len() + 1 } {
        let (taken, whole) =
            if *side == Side::Left { ((far, at), far..at + 1) } else { ((at + 1, far), at..far) };
        // The conjuncts could have done this themselves.
        if row[at].member_of.is_some()
            && row[whole.clone()].iter().all(|p| p.member_of == row[at].member_of)
        {
            continue;
        }
        for (bindings, argument, _) in found(case, row, taken, (arg, *side), &blank) {
            let phrase = Phrase {
                cat: bindings.applied(result).canonical(),
                derivation: format!("({} {side:?} {argument})", row[at].derivation),
                member_of: None,
                real: [row[whole.start].real[0], row[whole.end - 1].real[1]],
            };
            rows.push([&row[..whole.start], &[phrase], &row[whole.end..]].concat());
        }
    }
    rows
}

fn coordinated(row: &[Phrase], at: usize, size: usize) -> Option<Vec<Phrase>> {
    let (left, right) = (&row[at.checked_sub(size)?..at], row.get(at + 1..at + 1 + size)?);
    let word = &row[at].derivation;
    let member = |number: usize| {
        Some(Phrase {
            cat: meet(&left[number].cat, &right[number].cat)?,
            derivation: format!(
                "({} &{word} {})",
                left[number].derivation, right[number].derivation
            ),
            member_of: (size > 1).then(|| word.clone()),
            real: [number == 0, number + 1 == size],
        })
    };
    let members: Vec<Phrase> = (0..size).map(member).collect::<Option<_>>()?;
    (left[0].real[0] && right[size - 1].real[1])
        .then(|| [&row[..at - size], &members, &row[at + 1 + size..]].concat())
}

pub fn reference(case: &Case, assignment: &[usize]) -> usize {
    let word = |(at, cat): (usize, Tree)| Phrase {
        cat,
        derivation: at.to_string(),
        member_of: None,
        real: [true; 2],
    };
    let mut todo: Vec<Vec<Phrase>> =
        vec![case.categories(assignment).into_iter().enumerate().map(word).collect()];
    let (mut seen, mut readings) = (HashSet::new(), BTreeSet::new());
    while let Some(row) = todo.pop() {
        if !seen.insert(row.clone()) {
            continue;
        }
        for goal in &case.rules.goals {
            let ways = found(
                case,
                &row,
                (0, row.len()),
                (goal, Side::Right),
                &Bindings::new(case.rules.settings.matching),
            );
            readings.extend(ways.into_iter().map(|(_, derivation, _)| derivation));
        }
        for at in 0..row.len() {
            todo.extend(applications(case, &row, at));
            if row[at].cat == Tree::Coordinator {
                let longest = if case.rules.settings.sequences { at } else { 1 };
                todo.extend((1..=longest).filter_map(|size| coordinated(&row, at, size)));
            }
        }
    }
    readings.len()
}

fn compare(count: u64, mix: Mix, matching: Matching) {
    let cases = seeds(count).map(|mut random| {
        let mut rules = Rules::of(Calculus::Ab);
        (rules.settings.matching, rules.settings.sequences) = (matching, mix.sequences);
        match random.u32(..8) {
            0 if mix.products => rules.goals.insert(0, product(&atom(0), &atom(1))),
            1 => rules.goals.insert(0, written::category("s/np")),
            2 if mix.features => rules.goals = ["s[sg]", "s[nom]"].map(written::category).into(),
            _ => {}
        }
        grow::case(&mut random, mix, &rules)
    });
    check_all(cases, |case| agrees(case, reference));
}

const FEATURES: fn(usize) -> Mix =
    |longest| Mix { features: true, feature_variables: true, ..Mix::up_to(longest) };

#[test]
fn ground_categories() {
    compare(1000, Mix { products: true, ..Mix::up_to(7) }, Matching::Unification);
}

#[test]
fn features() {
    compare(1000, Mix { products: true, ..FEATURES(6) }, Matching::Unification);
}

#[test]
fn features_by_inclusion() {
    // Apart, because a feature variable shared by the halves of a built product makes the order of matching count.
    compare(1000, Mix { coordinators: true, ..FEATURES(6) }, Matching::Inclusion);
    let mix = Mix {
        products: true,
        coordinators: true,
        variables: true,
        features: true,
        ..Mix::up_to(5)
    };
    compare(1000, mix, Matching::Inclusion);
}

#[test]
fn linear_variables() {
    compare(1000, Mix { variables: true, products: true, ..Mix::up_to(7) }, Matching::Unification);
}

#[test]
fn linear_variables_with_features() {
    compare(1000, Mix { variables: true, products: true, ..FEATURES(6) }, Matching::Unification);
}

#[test]
fn nonlinear_variables() {
    compare(
        1000,
        Mix { variables: true, nonlinear: true, products: true, ..Mix::up_to(6) },
        Matching::Unification,
    );
}

#[test]
fn coordinators() {
    compare(700, Mix { coordinators: true, ..FEATURES(7) }, Matching::Unification);
}

#[test]
fn coordinated_products_and_variables() {
    compare(700, Mix { coordinators: true, products: true, ..FEATURES(7) }, Matching::Unification);
    compare(
        700,
        Mix { coordinators: true, products: true, variables: true, ..Mix::up_to(7) },
        Matching::Unification,
    );
}

#[test]
fn coordinated_sequences() {
    compare(500, Mix { sequences: true, ..Mix::up_to(11) }, Matching::Unification);
    compare(
        500,
        Mix { sequences: true, products: true, variables: true, ..FEATURES(8) },
        Matching::Unification,
    );
}

#[test]
fn a_sequence_is_not_split_inside_a_functor_and_its_built_product() {
    let mut rules = Rules::of(Calculus::Ab);
    rules.settings.sequences = true;
    assert_eq!(agrees(&written::case(&rules, "s/(a*b) a b & s/(a*b) a b"), reference), Ok(1));
}

#[test]
fn a_functor_builds_its_product_once_its_result_is_wanted() {
    let rules = Rules::of(Calculus::Ab);
    for sentence in [
        r"s/np/?0/?0 c c np/(a*b) a b",
        r"s/(c*c*np) c c np/(a*b)|np/?0 a b",
        r"a b np\(a*b) c ?0\?0 s\(np*c)",
    ] {
        assert_eq!(agrees(&written::case(&rules, sentence), reference), Ok(1), "{sentence}");
    }
}

#[test]
fn a_goal_that_is_a_product_wants_its_halves() {
    let rules = Rules { goals: vec![written::category("s*np")], ..Rules::of(Calculus::Ab) };
    assert_eq!(
        agrees(&written::case(&rules, r"a b s\(a*b) np ?0\(?0*c)|c np\(np*c)"), reference),
        Ok(1)
    );
}

#[test]
fn a_variable_in_a_product_goal_counts_every_value_that_it_takes() {
    let rules = Rules { goals: vec![written::category(r"s*(s\?0)")], ..Rules::of(Calculus::Ab) };
    assert_eq!(agrees(&written::case(&rules, r"s (s\?0)/?0 np|s"), reference), Ok(2));
}

#[test]
fn goals_with_variables() {
    let goals = [
        ("s", "?0"),
        ("s/np", "?0/np"),
        ("s/np", "s/?0"),
        ("s*np", "s*?0"),
        ("s*s", "?0*?0"),
        ("s*(s/np)", "s*(s/?0)"),
    ];
    let cases = seeds(1500).map(|mut random| {
        let (grown, asked) = goals[random.usize(..goals.len())];
        let rules = Rules { goals: vec![written::category(grown)], ..Rules::of(Calculus::Ab) };
        let mut case = grow::case(
            &mut random,
            Mix { variables: true, products: true, ..Mix::up_to(6) },
            &rules,
        );
        case.rules.goals = vec![written::category(asked)];
        case
    });
    check_all(cases, |case| agrees(case, reference));
}
