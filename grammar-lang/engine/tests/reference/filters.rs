//! The filters against listing every assignment, and against the parsers.

use crate::case::{Case, Rules};
use crate::category::{ATOMS, Tree, atom};
use crate::compare::{check_all, same, seeds};
use crate::grow::{self, Mix};
use cgc_core::internal::Calculus;
use cgc_core::internal::category::Atom;
use cgc_core::internal::category::Side;
use cgc_engine::internal::budget::Meter;
use cgc_engine::internal::filters::{Filters, Pruning};
use cgc_engine::internal::lattice::Lattice;
use cgc_engine::internal::{Cancel, Parser};
use std::collections::BTreeSet;

fn pruning(case: &Case) -> Pruning {
    let grammar = case.grammar();
    let lattice = Lattice::new(&grammar, &case.sentence());
    let filters = Filters { grammar: &grammar, lattice: &lattice, goals: &grammar.settings.starts };
    filters.prune(&mut Meter::new(1 << 24, &Cancel::default()))
}

fn counts(pruning: Pruning) -> [usize; 4] {
    [Some(pruning.possible), pruning.balanced, pruning.directional, pruning.conjoinable]
        .map(|n| n.unwrap().try_into().unwrap())
}

/// The words that have the atom as their head, and for each argument that is the atom its word and side.
fn occurrences(words: &[Tree], number: u16) -> (Vec<usize>, Vec<(usize, Side)>) {
    let heads = (0..words.len()).filter(|&at| words[at].spine().0.atom() == Some(number));
    let args = |at: usize| {
        words[at]
            .spine()
            .1
            .into_iter()
            .filter(|slot| slot.1.atom() == Some(number))
            .map(move |slot| (at, slot.0))
    };
    (heads.collect(), (0..words.len()).flat_map(args).collect())
}

/// Over all matchings that saturate every `outward` argument: how many of the others are saturated.
fn matchings(heads: &[usize], args: &[(usize, Side)], outward: Side) -> BTreeSet<usize> {
    let Some((&(word, side), rest)) = args.split_first() else { return BTreeSet::from([0]) };
    let mut found = if side == outward { BTreeSet::new() } else { matchings(heads, rest, outward) };
    for &head in
        heads.iter().filter(|&&head| if side == Side::Left { head < word } else { head > word })
    {
        let others: Vec<usize> = heads.iter().copied().filter(|&other| other != head).collect();
        found.extend(
            matchings(&others, rest, outward)
                .into_iter()
                .map(|count| count + usize::from(side != outward)),
        );
    }
    found
}

/// Each possible `[sathead, satarg, freehead, freearg]`.
fn registers(words: &[Tree], number: u16, outward: Side) -> Vec<[i32; 4]> {
    let (heads, args) = occurrences(words, number);
    let sathead = args.iter().filter(|arg| arg.1 == outward).count();
    let register = |satarg| {
        [sathead, satarg, heads.len() - sathead - satarg, args.len() - sathead - satarg]
            .map(|n| n as i32)
    };
    matchings(&heads, &args, outward).into_iter().map(register).collect()
}

fn conjoinable(left: [i32; 4], right: [i32; 4]) -> bool {
    let (lambda, rho) = (left[2] - right[3], right[2] - left[3]);
    lambda <= right[1] && rho <= left[1] && -lambda <= left[0] && -rho <= right[0]
}

/// How many of the three filters a first-order assignment passes.
fn stages_passed(words: &[Tree]) -> usize {
    let (stretches, atoms) =
        (words.split(|cat| *cat == Tree::Coordinator).collect::<Vec<_>>(), 0..ATOMS.len() as u16);
    let (first, last) = (stretches[0], stretches[stretches.len() - 1]);
    let balanced =
        |x: u16| words.iter().map(|cat| cat.count(&atom(x))).sum::<i32>() == i32::from(x == 0);
    let sides = |x: u16| (registers(first, x, Side::Left), registers(last, x, Side::Right));
    let stages = [
        stretches.len() > 1 || atoms.clone().all(balanced),
        atoms.clone().map(sides).all(|(left, right)| !left.is_empty() && !right.is_empty()),
        stretches.len() != 2
            || atoms.skip(1).map(sides).all(|(left, right)| {
                left.iter().any(|&a| right.iter().any(|&b| conjoinable(a, b)))
            }),
    ];
    stages.into_iter().take_while(|&passed| passed).count()
}

#[test]
fn counts_are_those_of_listing() {
    let mix = Mix { first_order: true, sequences: true, coordinators: true, ..Mix::up_to(8) };
    let removed = std::cell::Cell::new([0; 3]);
    let cases =
        seeds(1500).map(|mut random| grow::case(&mut random, mix, &Rules::of(Calculus::Ab)));
    check_all(cases, |case| {
        let passed: Vec<usize> =
            case.assignments().iter().map(|edges| stages_passed(&case.categories(edges))).collect();
        let listed =
            [0, 1, 2, 3].map(|stage| passed.iter().filter(|&&passed| passed >= stage).count());
        removed
            .set([0, 1, 2].map(|stage| removed.get()[stage] + listed[stage] - listed[stage + 1]));
        same("fault found", pruning(case).fault.is_some(), listed[3] == 0)?;
        same("counts", counts(pruning(case)), listed).map(|()| listed[3])
    });
    assert!(removed.get().iter().all(|&count| count > 500), "{removed:?}");
}

/// Checks that each assignment passes alone if it has a derivation, and that the counts are their sums.
fn loses_nothing(case: &Case) -> Result<usize, String> {
    let grammar = case.grammar();
    let mut parser = Parser::new(&grammar).with_budget(300_000);
    let parse = parser.parse(&case.sentence());
    let derived: BTreeSet<Vec<usize>> =
        (0..parse.derivation_count().min(300)).map(|rank| parse.edges_of(rank)).collect();
    let mut sums = [0; 4];
    for assignment in case.assignments() {
        let words = case.categories(&assignment).into_iter().enumerate();
        let alone =
            counts(pruning(&Case::new(&case.rules, words.map(|(at, cat)| (at..at + 1, cat)))));
        if derived.contains(&assignment) {
            same(&format!("{:?}", case.categories(&assignment)), alone, [1; 4])?;
        }
        sums = [0, 1, 2, 3].map(|stage| sums[stage] + alone[stage]);
    }
    same("counts", counts(pruning(case)), sums).map(|()| derived.len())
}

fn sound_for(calculus: Calculus) {
    let cases = seeds(1200).map(|mut random| {
        let mut sometimes = || random.u32(..3) == 0;
        let mix = Mix {
            features: sometimes(),
            variables: sometimes() && sometimes(),
            nonlinear: sometimes(),
            products: calculus != Calculus::Ccg && sometimes(),
            coordinators: !sometimes(),
            sequences: sometimes(),
            first_order: sometimes(),
            composition: calculus != Calculus::Ab,
            combinators: calculus == Calculus::Ccg,
            punctuation: calculus == Calculus::Ccg && sometimes(),
            head_first: calculus == Calculus::Axiomatic,
            ..Mix::up_to(if matches!(calculus, Calculus::Ab | Calculus::Axiomatic) { 7 } else { 5 })
        };
        let mut rules =
            crate::ccg::any_rules(&mut random, Mix { features: false, variables: false, ..mix });
        (rules.settings.calculus, rules.settings.sequences) = (calculus, mix.sequences);
        (rules.settings.axiomatic.extract, rules.settings.axiomatic.topicalise) =
            (vec![Atom(1)], vec![Atom(random.u16(1..5))]);
        rules.goals.splice(
            ..0,
            ["np", "s/np"].get(random.usize(..10)).map(|goal| crate::written::category(goal)),
        );
        grow::case(&mut random, mix, &rules)
    });
    check_all(cases, loses_nothing);
}

#[test]
fn sound_for_ab() {
    sound_for(Calculus::Ab);
}

#[test]
fn sound_for_lambek() {
    sound_for(Calculus::Lambek);
}

#[test]
fn sound_for_axiomatic() {
    sound_for(Calculus::Axiomatic);
}

#[test]
fn sound_for_ccg() {
    sound_for(Calculus::Ccg);
}

#[test]
fn an_extraposed_modifier_needs_no_head_of_its_own() {
    assert_eq!(
        loses_nothing(&crate::written::case(&Rules::of(Calculus::Axiomatic), r"np s\np np\np")),
        Ok(1)
    );
}
