//! The five constraints of Kac and Rindflesch.

use super::survey::Survey;
use super::{Ruling, TakesClause, Verdict, WordClass};

/// Limits and Position, which need only the counts and the order of words.
pub fn early(survey: &Survey, conjunction: usize) -> Option<Ruling> {
    let (before, after) = survey.around(conjunction);
    if survey.predicates.len() < 2 {
        Some((Verdict::Other, "limits"))
    } else {
        (before.is_empty() || after.is_empty()).then_some((Verdict::Other, "position"))
    }
}

/// Main Predicate, Equiordination and Multipredicate, which need the signals of subordination.
pub fn late(survey: &Survey, conjunction: usize) -> Option<Ruling> {
    let (before, after) = survey.around(conjunction);
    let mut unmarked = survey.predicates.iter().filter(|predicate| !predicate.subordinate);
    if let (Some(main), None) = (unmarked.next(), unmarked.next()) {
        // The one predicate that can be main has only subordinate ones to be joined with.
        if matches!(after, [only] if only.token == main.token) {
            return Some((Verdict::Other, "main-predicate"));
        }
        if matches!(before, [only] if only.token == main.token) {
            return Some((Verdict::Other, "equiordination"));
        }
    }
    is_needed(survey, conjunction).then_some((Verdict::Predicate, "multipredicate"))
}

/// Whether the predicates can all be related with this conjunction, and not without it.
fn is_needed(survey: &Survey, conjunction: usize) -> bool {
    let mut signals = 0;
    for predicate in &survey.predicates {
        signals += usize::from(predicate.subordinate || predicate.tenseless);
        signals += usize::from(survey.tokens[predicate.token].takes_clause != TakesClause::Never);
    }
    // Between two neighbouring predicates, one conjunction or the comma of a list can join them.
    for pair in survey.predicates.windows(2) {
        let between = pair[0].token..pair[1].token;
        let count = |class| {
            survey.tokens[between.clone()].iter().filter(|token| token.class == class).count()
        };
        if !between.contains(&conjunction) {
            signals +=
                usize::from(count(WordClass::Conjunction) + count(WordClass::Punctuation) > 0);
        } else if count(WordClass::Conjunction) > 1 {
            return false;
        }
    }
    signals + 2 == survey.predicates.len()
}
