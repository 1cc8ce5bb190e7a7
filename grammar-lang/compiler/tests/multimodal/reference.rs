//! Multimodal CCG by brute force: every instance of every word, every rule, and no normal form.

use crate::category::{Bindings, EITHER, Tree, modes_match};
use crate::grow::{Case, Rule, Written};
use cgc_core::internal::meaning::{Dialect, Form, Term, normalise, parse};
use std::collections::{BTreeMap, BTreeSet};

pub const RULES: [&str; 8] = [
    "forward-composition",
    "backward-composition",
    "forward-crossed",
    "backward-crossed",
    "forward-substitution",
    "backward-substitution",
    "forward-crossed-substitution",
    "backward-crossed-substitution",
];

#[derive(Clone)]
struct Sign {
    cat: Tree,
    term: Term,
    is_raised: bool,
}

fn sign(cat: Tree, term: Term) -> Sign {
    Sign { cat: cat.numbered(0), term: normalise(&term).unwrap(), is_raised: false }
}

fn term(text: &str) -> Term {
    parse(text, Dialect::Cgc).unwrap().term
}

fn opposite(side: &str) -> &'static str {
    if side == "/" { r"\" } else { "/" }
}

/// Whether `slot` looks to `side` and has a mode that matches `mode`.
fn is_like(slot: &Tree, side: &str, mode: &str) -> bool {
    let Tree::Slot(own, _, modality, _) = slot else { return false };
    [side, EITHER].contains(own)
        && !matches!(**modality, Tree::Name(own) if !modes_match(own, mode))
}

/// An undirected slash is passed on as each of the two.
fn directed(slot: Tree, is_right: bool) -> Tree {
    match slot {
        Tree::Slot(EITHER, ability, mode, arg) => {
            Tree::Slot(if is_right { "/" } else { r"\" }, ability, mode, arg)
        }
        other => other,
    }
}

fn is_contrary(slot: &Tree) -> bool {
    let Tree::Slot(side, _, modality, _) = slot else { return false };
    matches!((*side, &**modality), ("/", Tree::Name("<" | "<<")) | (r"\", Tree::Name(">" | ">>")))
}

/// The argument of `slot`, if a functor can take it on `side`.
fn taken<'a>(slot: Option<&'a Tree>, side: &str) -> Option<&'a Tree> {
    match slot? {
        Tree::Slot(own, ability, _, arg) if [side, EITHER].contains(own) && *ability != "!" => {
            Some(arg)
        }
        _ => None,
    }
}

/// Each way in which `cat` is one that `listed` allows.
fn restricted(bindings: &Bindings, listed: &Option<Written>, cat: &Tree) -> Vec<Bindings> {
    let Some(listed) = listed else { return vec![bindings.clone()] };
    let fitting = |length| {
        let mut narrowed = bindings.clone();
        narrowed.unify(&listed.tree(length, &mut 0).numbered(2000), cat).then_some(narrowed)
    };
    listed.lengths().filter_map(fitting).collect()
}

fn binary(case: &Case, side: &str, main: &Sign, other: &Sign) -> Vec<Sign> {
    let mut signs = Vec::new();
    let (target, slots) = main.cat.spine();
    let (other_target, other_slots) = other.cat.numbered(1000).spine();
    let mut bindings = Bindings::default();
    if taken(slots.first(), side)
        .is_some_and(|arg| bindings.unify(arg, &other_target.under(&other_slots)))
    {
        signs.push(sign(
            bindings.applied(&target.under(&slots[1..])),
            main.term.clone().app(other.term.clone()),
        ));
    }
    let own =
        |rule: &&Rule| rule.name.starts_with(if side == "/" { "forward" } else { "backward" });
    for rule in case.rules.iter().filter(own) {
        let shares = usize::from(rule.name.ends_with("substitution"));
        let (way, mode) =
            if rule.name.contains("crossed") { (opposite(side), "><") } else { (side, "^") };
        let Some(wanted) = taken(slots.get(shares), side) else { continue };
        for degree in 1..=rule.degree.min(other_slots.len()) {
            let (passed, given) =
                (&other_slots[..degree], other_target.under(&other_slots[degree..]));
            let mut bindings = Bindings::default();
            if !slots[..shares].iter().chain(passed).all(|slot| matches!(slot, Tree::Slot(..)))
                || !(shares == 0 || bindings.unify(&slots[0], &passed[0]))
                || !bindings.unify(wanted, &given)
                || restricted(&Bindings::default(), &rule.of, &main.cat).is_empty()
            {
                continue;
            }
            let ways = restricted(&bindings, &rule.over, &given);
            for (bindings, sides) in
                ways.iter().flat_map(|way| (0..1 << degree).map(move |sides| (way, sides)))
            {
                let used = bindings.applied(&slots[shares]);
                let passed: Vec<Tree> = slots[..shares]
                    .iter()
                    .chain(passed)
                    .map(|slot| bindings.applied(slot))
                    .enumerate()
                    .map(|(at, slot)| directed(slot, sides >> at.min(degree - 1) & 1 == 0))
                    .collect();
                let may_mix = |at| at + 1 < degree && !case.unmixed;
                let goes = |(at, slot): (usize, &Tree)| {
                    is_like(slot, way, mode)
                        || (may_mix(at)
                            && (is_like(slot, side, "^") || is_like(slot, opposite(side), "><")))
                };
                if !is_like(&used, side, mode) || !passed.iter().enumerate().all(goes) {
                    continue;
                }
                let is_inert =
                    shares == 0 && mode == "><" && passed.iter().chain([&used]).any(is_contrary);
                let passed: Vec<Tree> = passed[..degree]
                    .iter()
                    .map(|slot| if is_inert { slot.inert() } else { slot.clone() })
                    .collect();
                let combinator = match (shares, degree) {
                    (1, _) => r"\f g x. f(x, g(x))",
                    (_, 1) => r"\f g x. f(g(x))",
                    _ => r"\f g x y. f(g(x, y))",
                };
                let cat = bindings.applied(&target.under(&slots[shares + 1..])).under(&passed);
                signs.push(sign(
                    cat,
                    term(combinator).app(main.term.clone()).app(other.term.clone()),
                ));
            }
        }
    }
    signs
}

/// The unary rules, each as its instances: a functor from input to output, and its term.
fn unary_rules(case: &Case) -> Vec<(Vec<(Tree, Term)>, bool)> {
    let mut rules = Vec::new();
    for (number, (from, to)) in case.changes.iter().enumerate() {
        let instance = |length: u32| {
            let stack: String = (0..length).map(|at| format!(" z{at}")).collect();
            let lifted = match from.lengths().count() {
                1 => format!("rule{number}"),
                _ => format!(r"\f x{stack}. rule{number}(\y. f y{stack}, x)"),
            };
            (
                Tree::Fun(to.tree(length, &mut 0).into(), from.tree(length, &mut 50).into()),
                term(&lifted),
            )
        };
        rules.push((from.lengths().map(instance).collect(), false));
    }
    for (side, of, to) in &case.raisings {
        let instance = |length| {
            let (of, to) = (of.tree(0, &mut 0), to.tree(length, &mut 50));
            let slot = |side, arg: Tree| Tree::Slot(side, "+", Tree::Var(99).into(), arg.into());
            let raised = to.under(&[slot(side, to.under(&[slot(opposite(side), of.clone())]))]);
            (Tree::Fun(raised.into(), of.into()), term(r"\x f. f(x)"))
        };
        rules.push((to.lengths().map(instance).collect(), true));
    }
    rules
}

/// `from`, and what each chain of unary rules that repeats none makes of it.
fn changed(rules: &[(Vec<(Tree, Term)>, bool)], from: Sign, used: &[usize]) -> Vec<Sign> {
    let mut signs = Vec::new();
    for (number, (instances, is_raising)) in
        rules.iter().enumerate().filter(|(at, _)| !used.contains(at))
    {
        for (functor, term) in instances {
            let Tree::Fun(output, input) = functor else { continue };
            let mut bindings = Bindings::default();
            if bindings.unify(input, &from.cat.numbered(1000)) {
                let made = sign(bindings.applied(output), term.clone().app(from.term.clone()));
                signs.extend(changed(
                    rules,
                    Sign { is_raised: *is_raising, ..made },
                    &[used, &[number]].concat(),
                ));
            }
        }
    }
    signs.push(from);
    signs
}

/// A key that is the same for `\x. and(f(x), g(x))` and `and(f, g)`.
pub fn key(term: &Term) -> String {
    fn pushed(term: &Term) -> Term {
        term.rewrite(&mut |part| {
            let Form::Lam(var, body) = part.form() else { return None };
            let body = pushed(body);
            if let Form::App(inner, right) = body.form()
                && let Form::App(word, left) = inner.form()
                && matches!(word.form(), Form::Conjunction(_))
            {
                let under = |conjunct: &Term| pushed(&Term::lam(*var, conjunct.clone()));
                return Some(word.clone().app(under(left)).app(under(right)));
            }
            Some(Term::lam(*var, body))
        })
    }
    pushed(term).key()
}

/// The key of each meaning of the sentence.
pub fn meanings(case: &Case) -> BTreeSet<String> {
    let (length, rules) = (case.words.len(), unary_rules(case));
    let mut chart: BTreeMap<(usize, usize), Vec<Sign>> = BTreeMap::new();
    for (from, to) in (1..=length).flat_map(|to| (0..to).rev().map(move |from| (from, to))) {
        let word = case.words[from].iter().filter(|_| to == from + 1);
        let instances = word.flat_map(|word| word.instances(&format!("w{from}")));
        let mut signs: Vec<Sign> = instances.map(|(cat, text)| sign(cat, term(&text))).collect();
        for at in from + 1..to {
            for left in &chart[&(from, at)] {
                for right in &chart[&(at, to)] {
                    signs.extend(binary(case, "/", left, right));
                    signs.extend(binary(case, r"\", right, left));
                }
                for right in chart
                    .get(&(at + 1, to))
                    .filter(|_| case.words[at].is_none())
                    .into_iter()
                    .flatten()
                {
                    let mut bindings = Bindings::default();
                    if !(left.is_raised && right.is_raised)
                        && bindings.unify(&left.cat, &right.cat.numbered(1000))
                    {
                        let word = Term::from(Form::Conjunction(format!("w{at}").into()));
                        signs.push(sign(
                            bindings.applied(&left.cat),
                            word.app(left.term.clone()).app(right.term.clone()),
                        ));
                    }
                }
            }
        }
        let mut seen = BTreeSet::new();
        let all = signs.into_iter().flat_map(|sign| changed(&rules, sign, &[]));
        chart.insert(
            (from, to),
            all.filter(|sign| seen.insert((sign.cat.clone(), sign.term.key(), sign.is_raised)))
                .collect(),
        );
    }
    let sentences =
        chart[&(0, length)].iter().filter(|sign| matches!(sign.cat, Tree::Atom("s", _)));
    sentences.map(|sign| key(&sign.term)).collect()
}
