//! How the search for a sentence ended, as values.

use crate::budget::Stop;
use num_bigint::BigUint;
use std::fmt;

/// How parsing a sentence ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It has a derivation.
    Accepted,
    /// It has none.
    Rejected,
    /// The lexicon lacks one of its words.
    UnknownWord,
    /// The search ran out of budget or was cancelled, or the sentence is past the length limit.
    GaveUp,
}

impl Status {
    /// The name that the command line prints, such as `unknown-word`.
    pub fn name(self) -> &'static str {
        ["accepted", "rejected", "unknown-word", "gave-up"][self as usize]
    }
}

/// A verdict, with all that limits what it proves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Answer {
    pub status: Status,
    pub by: Method,
    /// What stopped the last search that did not finish, even if a later one gave the verdict.
    pub stopped: Option<Stop>,
    pub caveat: Option<Caveat>,
}

/// The search that gave a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// The calculus's own, which looks for all readings.
    Full,
    BestFirst,
    /// Plain `ab`, in place of a calculus that accepts whatever `ab` does.
    Ab,
}

/// Why the calculus may have derivations that no search looked at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Caveat {
    /// In L, variables and coordinators range over a finite set of shapes.
    SomeShapes,
    /// The sentence has categories that only CCG knows, and for those L and the axiomatic calculus
    /// have application alone.
    ApplicationAlone,
    /// Under `selection strict`, the readings were too many to look at all.
    SomeReadings,
}

impl Answer {
    /// Whether the search saw every reading.
    pub fn is_complete(self) -> bool {
        match self.status {
            Status::Accepted => self.by == Method::Full,
            Status::Rejected | Status::UnknownWord => true,
            Status::GaveUp => false,
        }
    }
}

/// How many readings a sentence has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Count {
    Exact(BigUint),
    /// The derivations were too many to compare, and some may be one reading.
    AtMost(BigUint),
    /// The search gave up, or looked only for the best.
    Unknown,
}

impl Count {
    /// The count or the bound.
    pub fn number(&self) -> Option<&BigUint> {
        match self {
            Count::Exact(number) | Count::AtMost(number) => Some(number),
            Count::Unknown => None,
        }
    }

    pub fn exact(&self) -> Option<&BigUint> {
        self.number().filter(|_| !self.is_bound())
    }

    pub fn is_bound(&self) -> bool {
        matches!(self, Count::AtMost(_))
    }

    /// The count or the bound in decimal, as JSON has it.
    pub fn digits(&self) -> Option<String> {
        self.number().map(BigUint::to_string)
    }
}

/// "2 readings", "at most 6000 readings", or for an accepted sentence "at least 1 reading".
impl fmt::Display for Count {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let readings = |number| cgc_core::internal::text::counted(number, "reading");
        match self {
            Count::Exact(number) => out.write_str(&readings(number)),
            Count::AtMost(number) => write!(out, "at most {}", readings(number)),
            Count::Unknown => out.write_str("at least 1 reading"),
        }
    }
}
