//! What makes one repair likelier than another, apart from the [`prior`](super::prior).
//!
//! A score is a natural logarithm of odds, and a cost is taken off it: each 0.7 halves the chance.
//! A change also pays for the number of slips of its kind that the intended entry allowed, so these
//! are only what comes on top. They were set by spoiling sound grammars and ranking the repairs.

/// An atom was wrong, and its features with it.
pub const ATOM_WITH_FEATURES: f64 = 3.0;
/// A value was left out or is one too many. A wrong value costs nothing more.
pub const VALUE_ADDED_OR_DROPPED: f64 = 2.0;
/// A variable stood where a value was meant. Writing one takes more thought than a slip does.
pub const LOST_AGREEMENT: f64 = 4.0;
/// The wrong value is on a word that takes nothing. A noun's number is seldom a slip, as it is a
/// fact about the word; what a verb asks of its subject more often is.
pub const OWN_VALUE: f64 = 2.0;
/// The same, where another form of the word has that very category, as `dog` and `dogs` would.
/// It is a gain, since the prior takes the twin for evidence that the entry is right.
pub const VALUE_OF_A_TWIN: f64 = -4.0;
/// Two arguments of the entry were swapped, and its term went along.
pub const SWAP_WITH_TERM: f64 = 1.0;
/// Two arguments were swapped anywhere in the category, and the term was right.
pub const SWAP: f64 = 1.5;

/// The entry is in Lambek's notation for Steedman's, or the other way round.
pub const OTHER_NOTATION: f64 = 0.1;
/// It is in argument-first notation, which few use.
pub const RARE_NOTATION: f64 = 2.0;

/// A slash may no longer cross, or no longer compose. These are gains: the lexicon seldom has the
/// new category, which the prior would hold against it.
pub const HARMONIC_SLASH: f64 = -6.0;
pub const APPLICATIVE_SLASH: f64 = -5.0;

/// A word gets a further category, which other words have, or which none has.
pub const KNOWN_EXTRA: f64 = 1.0;
pub const NEW_EXTRA: f64 = 3.0;
/// A coordinator fits between almost any two clauses, so its fitting says little.
pub const EXTRA_COORDINATOR: f64 = 4.0;

/// A new entry's term has the form of another entry's of that category. It is a gain.
pub const MODELLED_TERM: f64 = -2.0;
/// For each constant in a new entry's term. The more it has, the more of the sentence it stands for.
pub const PER_CONSTANT: f64 = 1.0;

/// Reordering the lambdas of an entry that has no term yet.
pub const NEW_TERM: f64 = 1.0;
/// For each order of lambdas that moves fewer. It only breaks ties.
pub const LATER_ORDER: f64 = 0.01;

/// The gain for changing an entry that a check has called useless.
pub const SUSPECT_BONUS: f64 = 3.0;
/// The gain for an entry that `n` failing tests use is this times the logarithm of `n`.
pub const COMMON_CAUSE_BONUS: f64 = 5.0;

/// How much less likely than the first a further repair may be, and still be offered.
pub const MARGIN: f64 = 4.0;
