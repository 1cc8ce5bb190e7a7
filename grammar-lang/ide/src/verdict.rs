//! How a parse ended, with all that limits what it proves.

use crate::json;
use crate::plain::tame;
use cgc_compiler::internal::explain::{caveat, gave_up};
use cgc_core::internal::text::{counted, listed};
use cgc_engine::internal::{Caveat, Parse, Status, Stop};
use rustc_hash::FxHashSet;
use serde::Serialize;
use std::fmt;

pub const PRUNED: &str = "the search had to prune, so a better reading may exist";

/// It prints as "accepted, 2 readings" and the like.
#[derive(Clone, Debug, Serialize)]
pub struct Verdict {
    #[serde(serialize_with = "json::status")]
    pub status: Status,
    /// In decimal. `None` if they were not counted.
    pub readings: Option<String>,
    /// A better reading may exist than those that were found.
    #[serde(rename = "pruned", skip_serializing_if = "json::is_false")]
    pub is_pruned: bool,
    #[serde(rename = "upper_bound", skip_serializing_if = "json::is_false")]
    pub is_upper_bound: bool,
    /// The words that the lexicon lacks, as often as they occur.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unknown: Vec<String>,
    /// Why the search gave up, why the readings are not counted, or why there are none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    /// Why the calculus may have derivations that no search looked at.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub caveat: Option<&'static str>,
}

impl Verdict {
    pub fn of(parse: &mut Parse) -> Verdict {
        let status = parse.status();
        let count = parse.count();
        let is_uncounted = count.number().is_none() && !parse.is_best_first();
        let message = match status {
            Status::GaveUp => Some(gave_up(parse)),
            Status::Accepted if is_uncounted => Some(why_uncounted(parse)),
            _ => None,
        };
        let mut unknown = Vec::new();
        if status == Status::UnknownWord {
            unknown.extend(parse.unknown_words().into_iter().map(String::from));
        }
        Verdict {
            status,
            readings: count.digits(),
            is_pruned: !parse.is_exact(),
            is_upper_bound: count.is_bound(),
            unknown,
            message,
            caveat: caveat_of(parse),
        }
    }

    pub fn is_accepted(&self) -> bool {
        self.status == Status::Accepted
    }
}

fn why_uncounted(parse: &Parse) -> String {
    match parse.answer().stopped {
        Some(Stop::Budget) => "the budget ran out before its readings were counted".into(),
        Some(Stop::Cancelled) => "the search was stopped before its readings were counted".into(),
        Some(_) => format!("its readings are not counted, as {}", gave_up(parse)),
        None => gave_up(parse),
    }
}

/// What the user has to know of the search. A proof that L has found is a proof whatever shapes it
/// tried, but a search in another calculus is never passed off as the one that was asked for.
pub fn caveat_of(parse: &Parse) -> Option<&'static str> {
    let answer = parse.answer();
    match (answer.status, answer.caveat?) {
        (Status::Rejected, _) | (Status::Accepted, Caveat::ApplicationAlone) => caveat(answer),
        _ => None,
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.status.name())?;
        if let Some(readings) = self.readings.as_ref().filter(|_| self.is_accepted()) {
            let bound = if self.is_upper_bound { "at most " } else { "" };
            write!(out, ", {bound}{}", counted(readings, "reading"))?;
        }
        if !self.unknown.is_empty() {
            let mut seen = FxHashSet::default();
            let distinct = self.unknown.iter().filter(|word| seen.insert(*word));
            let words: Vec<String> = distinct.map(|word| format!("`{}`", tame(word))).collect();
            write!(out, ": the lexicon lacks {}", listed(&words, "and"))?;
        }
        if let Some(message) = &self.message {
            let sign = if self.is_accepted() { ';' } else { ':' };
            write!(out, "{sign} {}", tame(message))?;
        }
        if self.is_pruned {
            write!(out, "; {PRUNED}")?;
        }
        if let Some(caveat) = self.caveat {
            let sign = if self.is_accepted() || self.message.is_some() { ';' } else { ':' };
            write!(out, "{sign} {caveat}")?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use cgc_core::internal::Calculus;
    use cgc_engine::internal::Parser;

    fn in_lambek(source: &str, sentence: &str, budget: u64) -> String {
        let analysis = crate::analysed(source);
        let parser = Parser::new(&analysis.grammar).with_calculus(Calculus::Lambek);
        Verdict::of(&mut parser.with_budget(budget).parse(sentence)).to_string()
    }

    #[test]
    fn the_budget_is_blamed_only_if_it_ran_out() {
        let source = "notation lambek\natoms s, np\nfeature num = sg | pl\nit : np\na : np[sg]\n\
            b : np[pl]\nf : ((s/?X)/?X)/?X\nvery : s/s\nyes : s\nindeed : s\\s\n";
        let said = in_lambek(source, "f it a b", u64::MAX / 2);
        assert!(said.starts_with("accepted") && !said.contains("budget"), "{said}");

        let sentence = format!("{}yes{}", "very ".repeat(8), " indeed".repeat(8));
        let budgets = (0..24).map(|power| in_lambek(source, &sentence, 1 << power));
        for said in budgets {
            assert!(said.contains("budget") != said.starts_with("accepted, "), "{said}");
        }
    }

    #[test]
    fn application_in_place_of_the_calculus_is_always_told() {
        let source = "notation steedman\ncalculus ccg\natoms S, NP\nAnn : NP\nsings : S\\NP\n\
            not : S$/S$\n";
        for sentence in ["not Ann sings", "not Ann"] {
            assert!(in_lambek(source, sentence, 1 << 20).contains("only application was tried"));
        }
        assert_eq!(in_lambek(source, "Ann sings", 1 << 20), "accepted, 1 reading");
        assert_eq!(in_lambek(source, "x not x", 1 << 20), "unknown-word: the lexicon lacks `x`");
    }
}
