//! Judging a parse by a test.

use crate::lowering::expectation::{Meant, Test};
use cgc_engine::internal::{Caveat, MEANINGS_SEARCHED, Parse, Status};

/// How a test ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Passed,
    /// It rests on a line with an error.
    Skipped,
    /// An `accept` has no derivation, or a word is unknown.
    Underived,
    Overgenerated,
    WrongCount,
    /// This one of its `means` is not among the meanings.
    WrongMeaning(usize),
    GaveUp,
}

pub(crate) fn judge(test: &Test, parse: &mut Parse) -> Verdict {
    match (parse.status(), test.accept) {
        (Status::GaveUp, _) => return Verdict::GaveUp,
        (Status::Accepted, false) => return Verdict::Overgenerated,
        (Status::Accepted, true) => {}
        (_, false) => return Verdict::Passed,
        (_, true) => return Verdict::Underived,
    }
    if let Some((wanted, _)) = &test.readings {
        match parse.count().digits() {
            None => return Verdict::GaveUp,
            // A bound refutes only a larger count.
            Some(found) if parse.count().is_bound() && is_less(wanted, &found) => {
                return Verdict::GaveUp;
            }
            Some(found) if found != *wanted => return Verdict::WrongCount,
            Some(_) => {}
        }
    }
    for (number, Meant { term, is_preferred, .. }) in test.means.iter().enumerate() {
        let equivalence = parse.equivalence();
        let key = equivalence.key(term);
        let available = if *is_preferred { 1 } else { parse.available() };
        let mut unsure = if *is_preferred {
            !parse.is_exact()
        } else {
            available > MEANINGS_SEARCHED
                || !parse.answer().is_complete()
                || parse.answer().caveat == Some(Caveat::SomeReadings)
        };
        let mut is_meant = |reading| {
            let found = parse.meaning(reading);
            unsure |= found.is_none();
            found.is_some_and(|found| equivalence.key(&found) == key)
        };
        if !(0..available.min(MEANINGS_SEARCHED)).any(&mut is_meant) {
            return if unsure { Verdict::GaveUp } else { Verdict::WrongMeaning(number) };
        }
    }
    Verdict::Passed
}

/// Compares two decimal numbers of any size, which have no leading zeros.
pub(crate) fn is_less(a: &str, b: &str) -> bool {
    (a.len(), a) < (b.len(), b)
}
