//! Holding an engine against a reference, over many seeds.

use crate::case::Case;
use cgc_core::internal::meaning::{Form, Term};
use cgc_engine::internal::{Derivation, Parse, Parser, Status};
use fastrand::Rng;

/// The readings of one assignment of a case.
pub type Reference = fn(&Case, &[usize]) -> usize;

/// One generator for each seed: `count` of them, times `CGC_SEEDS`.
pub fn seeds(count: u64) -> impl Iterator<Item = Rng> {
    let times =
        std::env::var("CGC_SEEDS").map_or(1, |times| times.parse().expect("CGC_SEEDS is a number"));
    (0..count * times).map(Rng::with_seed)
}

/// Runs `check`, which gives a number of readings or a fault, and reports the shortest faults.
/// Cases that hardly ever parse would prove nothing, so that fails too.
pub fn check_all(
    cases: impl Iterator<Item = Case>,
    check: impl Fn(&Case) -> Result<usize, String>,
) {
    let (mut total, mut accepted, mut ambiguous, mut faults) = (0, 0, 0, Vec::new());
    for case in cases {
        total += 1;
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| check(&case)));
        match outcome.unwrap_or_else(|_| Err("panicked".into())) {
            Ok(readings) => {
                (accepted, ambiguous) =
                    (accepted + readings.min(1), ambiguous + usize::from(readings > 1))
            }
            Err(fault) => faults.push(format!("{case}\n    {fault}")),
        }
    }
    faults.sort_by_key(String::len);
    assert!(
        faults.is_empty(),
        "{} of {total} fail:\n{}",
        faults.len(),
        faults[..faults.len().min(4)].join("\n")
    );
    println!("{total} cases, {accepted} accepted, {ambiguous} ambiguous");
    assert!(
        accepted * 5 > total && accepted < total && ambiguous * 30 > total,
        "the cases are too one-sided"
    );
}

pub fn same<T: PartialEq + std::fmt::Debug>(
    what: &str,
    found: T,
    expected: T,
) -> Result<(), String> {
    if found == expected {
        Ok(())
    } else {
        Err(format!("{what}: {found:?}, expected {expected:?}"))
    }
}

/// The readings of a case, and which edges they use.
pub fn expected(case: &Case, reference: Reference) -> (usize, Vec<bool>) {
    let (mut readings, mut used) = (0, vec![false; case.edges.len()]);
    for assignment in case.assignments() {
        let found = reference(case, &assignment);
        readings += found;
        assignment.iter().for_each(|&edge| used[edge] |= found > 0);
    }
    (readings, used)
}

/// Checks status, readings and used edges against `reference`, and that all can be shown.
pub fn agrees(case: &Case, reference: Reference) -> Result<usize, String> {
    let (grammar, (readings, used)) = (case.grammar(), expected(case, reference));
    let mut parser = Parser::new(&grammar);
    let mut parse = parser.parse(&case.sentence());
    same("status", parse.status(), if readings > 0 { Status::Accepted } else { Status::Rejected })?;
    same("readings", parse.count().digits(), Some(readings.to_string()))?;
    same("used edges", parse.used_edges(), used)?;
    let shown = parse.derivations(12, false);
    same(
        "repeated derivation",
        (0..shown.len()).find(|&at| shown[..at].contains(&shown[at])),
        None,
    )?;
    shows(parse, &case.sentence()).map(|()| readings)
}

fn leaves(derivation: &Derivation) -> Vec<String> {
    derivation.word.iter().cloned().chain(derivation.children.iter().flat_map(leaves)).collect()
}

fn has_free_variable(term: &Term, bound: &[u32]) -> bool {
    match term.form() {
        Form::Var(number) => !bound.contains(number),
        Form::Lam(number, body) => has_free_variable(body, &[bound, &[*number]].concat()),
        Form::App(function, argument) => {
            has_free_variable(function, bound) || has_free_variable(argument, bound)
        }
        _ => false,
    }
}

/// Checks that derivations and pieces spell the sentence, and that meanings are closed and use every word.
pub fn shows(mut parse: Parse, sentence: &str) -> Result<(), String> {
    let count = parse.available();
    for reading in (0..count).step_by(count as usize / 6 + 1) {
        let derivation = parse.derivation(reading, reading == 0);
        same("leaves", leaves(&derivation).join(" ").as_str(), sentence)?;
        let term = parse.meaning(reading).ok_or("a meaning has no normal form")?;
        if has_free_variable(&term, &[]) {
            return Err(format!("free variable in {term}"));
        }
        let says = |word: &str| {
            term.any(&|form| matches!(form, Form::Const(w) | Form::Conjunction(w) if **w == *word))
        };
        if let Some(word) = meaningful(&derivation).into_iter().find(|word| !says(word)) {
            return Err(format!("{word} is missing from {term}"));
        }
    }
    same(
        "pieces",
        parse.pieces().iter().flat_map(leaves).collect::<Vec<_>>().join(" ").as_str(),
        sentence,
    )
}

/// The words that are not punctuation.
fn meaningful(derivation: &Derivation) -> Vec<String> {
    let own = derivation.word.iter().filter(|_| derivation.category != "comma").cloned();
    own.chain(derivation.children.iter().flat_map(meaningful)).collect()
}
