//! All that the code around the engines knows about each calculus.
//!
//! [`Calculus`] is `non_exhaustive`, so a `match` on it here would need a wildcard, which a new
//! calculus would slip through. [`TABLE`] has a row for each instead, or it does not compile.

use crate::ab::Ab;
use crate::axiomatic::Axiomatic;
use crate::ccg::chart::Chart;
use crate::engine::Engine;
use crate::lambek::Lambek;
use crate::typelogical::Typelogical;
use cgc_core::internal::Calculus;

/// The rules of a grammar's settings that a calculus obeys.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OwnRules {
    None,
    /// `coordination sequences`.
    Sequences,
    Ccg,
    Axiomatic,
    Structural,
}

pub struct Traits {
    calculus: Calculus,
    pub engine: fn() -> Box<dyn Engine>,
    pub rules: OwnRules,
    /// It accepts whatever plain `ab` does, so `ab` may answer where its own search falls short.
    pub falls_back_on_ab: bool,
    /// It derives whatever application alone does, but more slowly.
    pub extends_application: bool,
    /// Its rules draw on all entries of a sentence, also those that a derivation does not use.
    pub draws_on_other_entries: bool,
    /// Its own chart gives the pieces of a sentence that fails. Otherwise `ab` does.
    pub finds_pieces: bool,
    /// Its coordinations meet the Coordinative Count Invariant.
    pub meets_count_invariant: bool,
}

const TABLE: [Traits; cgc_core::internal::CALCULI.len()] = [
    Traits {
        calculus: Calculus::Ab,
        engine: || Box::<Ab>::default(),
        rules: OwnRules::Sequences,
        falls_back_on_ab: false,
        extends_application: false,
        draws_on_other_entries: false,
        finds_pieces: false,
        meets_count_invariant: true,
    },
    Traits {
        calculus: Calculus::Lambek,
        engine: || Box::<Lambek>::default(),
        rules: OwnRules::None,
        falls_back_on_ab: true,
        extends_application: true,
        draws_on_other_entries: true,
        finds_pieces: false,
        meets_count_invariant: false,
    },
    Traits {
        calculus: Calculus::Axiomatic,
        engine: || Box::<Axiomatic>::default(),
        rules: OwnRules::Axiomatic,
        falls_back_on_ab: false,
        extends_application: false,
        draws_on_other_entries: false,
        finds_pieces: false,
        meets_count_invariant: false,
    },
    Traits {
        calculus: Calculus::Ccg,
        engine: || Box::<Chart>::default(),
        rules: OwnRules::Ccg,
        falls_back_on_ab: false,
        extends_application: true,
        draws_on_other_entries: true,
        finds_pieces: true,
        meets_count_invariant: false,
    },
    Traits {
        calculus: Calculus::Typelogical,
        engine: || Box::<Typelogical>::default(),
        rules: OwnRules::Structural,
        falls_back_on_ab: false,
        extends_application: false,
        draws_on_other_entries: true,
        finds_pieces: false,
        meets_count_invariant: false,
    },
];

const _: () = {
    let mut row = 0;
    while row < TABLE.len() {
        assert!(TABLE[row].calculus as usize == row, "the rows are in the order of the variants");
        row += 1;
    }
};

pub fn traits(calculus: Calculus) -> &'static Traits {
    &TABLE[calculus as usize]
}
