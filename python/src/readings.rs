//! What Python is told of a parse: a summary, and then its readings a page at a time.

use crate::tree::{self, SharedSteps, Tree};
use cgc_core::internal::Grammar;
use cgc_engine::internal::{Cancel, Parse, Status};
use num_bigint::BigUint;
use pyo3::prelude::*;
use std::ops::Range;
use std::sync::Arc;

#[derive(IntoPyObject)]
pub enum Count {
    Small(u64),
    Large(BigUint),
}

/// The status, the readings, whether those are an upper bound, whether the search pruned, and the
/// unknown words.
pub type Summary = (u8, Option<Count>, bool, bool, Option<Vec<String>>);

pub fn summary(parse: &mut Parse) -> Summary {
    let count = |digits: String| {
        digits
            .parse()
            .map_or_else(|_| Count::Large(digits.parse().unwrap_or_default()), Count::Small)
    };
    let unknown = (parse.status() == Status::UnknownWord)
        .then(|| parse.unknown_words().into_iter().map(String::from).collect());
    let status = parse.status() as u8;
    (
        status,
        parse.count().digits().map(count),
        parse.count().is_bound(),
        !parse.is_exact(),
        unknown,
    )
}

/// Those of the `count` readings from `first` on that there are.
fn page(parse: &mut Parse, first: u64, count: u64) -> Range<u128> {
    first.into()..parse.available().min(u128::from(first) + u128::from(count))
}

pub fn derivations(
    parse: &mut Parse,
    first: u64,
    count: u64,
    meanings: bool,
    grammar: &Arc<Grammar>,
    cancel: &Cancel,
) -> Vec<Tree> {
    let readings = page(parse, first, count).take_while(|_| !cancel.is_cancelled());
    readings.map(|reading| tree::flattened(parse.derivation(reading, meanings), grammar)).collect()
}

pub fn shared_steps(parse: &mut Parse, first: u64, count: u64, cancel: &Cancel) -> SharedSteps {
    let readings = page(parse, first, count).take_while(|_| !cancel.is_cancelled());
    tree::shared(readings.map(|reading| parse.derivation(reading, false)))
}

/// For each reading, a key that equal meanings share and the meaning, unless it does not reduce.
pub type MeaningPage = Vec<Option<(String, String)>>;

pub fn meanings(parse: &mut Parse, first: u64, count: u64, cancel: &Cancel) -> MeaningPage {
    let readings = page(parse, first, count).take_while(|_| !cancel.is_cancelled());
    let equivalence = parse.equivalence();
    readings
        .map(|reading| {
            parse.meaning(reading).map(|term| (equivalence.key(&term), term.to_string()))
        })
        .collect()
}
