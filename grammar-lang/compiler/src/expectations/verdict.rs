//! Judging a parse by a test.

use crate::lowering::expectation::{Meant, Test};
use cgc_core::internal::meaning::Guide;
use cgc_engine::internal::{Parse, Status};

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
    WrongParaphrases,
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
        let is_meant = if *is_preferred {
            let guide = Guide::new(term, parse.equivalence());
            let is_best = parse.meaning(0).map(|best| guide.is_met_by(&best));
            is_best.filter(|&is_best| is_best || parse.is_exact())
        } else {
            parse.has_meaning(term)
        };
        match is_meant {
            Some(true) => {}
            Some(false) => return Verdict::WrongMeaning(number),
            None => return Verdict::GaveUp,
        }
    }
    Verdict::Passed
}

/// Compares two decimal numbers of any size, which have no leading zeros.
pub(crate) fn is_less(a: &str, b: &str) -> bool {
    (a.len(), a) < (b.len(), b)
}
