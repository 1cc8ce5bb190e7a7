//! The binary rules of CCG, and the roles in which items are filed for them.

/// `X|Y` is the main functor, and `|` either slash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Combinator {
    /// `X|Y` with `Y` gives `X`.
    Apply,
    /// `X|Y` with `Y|Z…` gives `X|Z…`, passing on this many arguments: one or more.
    Compose(u8),
    /// `(X|Y)/Z` with `Y/Z` gives `X/Z`.
    Substitute,
}

/// Where the main functor has the `Y` that it wants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanting {
    /// It is its first argument.
    First,
    /// It is the second, behind a `Z` that is to be shared.
    Second,
}

/// How many arguments the other premise must set aside to be a `Y`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SetAside(pub u8);

impl Combinator {
    /// The rule for two premises that meet in these roles, if there is one.
    #[inline]
    pub fn between(main: Wanting, other: SetAside) -> Option<Combinator> {
        match (main, other) {
            (Wanting::First, SetAside(0)) => Some(Combinator::Apply),
            (Wanting::First, SetAside(degree)) => Some(Combinator::Compose(degree)),
            (Wanting::Second, SetAside(1)) => Some(Combinator::Substitute),
            (Wanting::Second, _) => None,
        }
    }

    /// A byte that no other rule has.
    #[inline]
    pub fn code(self) -> u8 {
        match self {
            Combinator::Apply => 0,
            Combinator::Compose(degree) => {
                debug_assert!(0 < degree && degree < u8::MAX);
                degree
            }
            Combinator::Substitute => u8::MAX,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Combinator::*;
    use super::*;

    #[test]
    fn substitution_shares_exactly_one_argument() {
        let rules = |main| [0, 1, 2].map(|degree| Combinator::between(main, SetAside(degree)));
        assert_eq!(rules(Wanting::First), [Some(Apply), Some(Compose(1)), Some(Compose(2))]);
        assert_eq!(rules(Wanting::Second), [None, Some(Substitute), None]);
    }
}
