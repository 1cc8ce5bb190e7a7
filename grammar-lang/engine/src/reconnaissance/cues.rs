//! Further principles, which read the words around a conjunction.
//!
//! They assume that a subject comes before its verb and a subordinator opens its clause.

use super::WordClass::*;
use super::survey::Survey;
use super::{Form, Ruling, TakesClause, Token, Verdict};

pub fn ruling(survey: &Survey, conjunction: usize) -> Option<Ruling> {
    let before = &survey.tokens[..conjunction];
    let after = &survey.tokens[conjunction + 1..];
    let start = after
        .iter()
        .position(|token| !matches!(token.class, Adverb | Punctuation | Conjunction | Other))?;
    let opening = &after[start..];
    if is_pair(before, after) {
        return Some((Verdict::Other, "like-neighbours"));
    }
    match opening[0].class {
        Verb | Auxiliary => Some(verb_follows(before, opening)),
        Infinitive => Some((Verdict::Predicate, "verb-follows")),
        Subordinator | Relative => Some((Verdict::Predicate, "subordinator-follows")),
        _ if !opens_clause(before, opening) => Some((Verdict::Other, "no-clause-follows")),
        _ => match awaits_verb(before, &opening[0]) {
            Some(true) => Some((Verdict::Other, "open-subject")),
            Some(false) => Some((Verdict::Predicate, "clause-follows")),
            None => None,
        },
    }
}

/// Two small words of one class that open no clause, as in `each and every` or `will slowly and surely fade`.
fn is_pair(before: &[Token], after: &[Token]) -> bool {
    let ([earlier @ .., left], [right, next, ..]) = (before, after) else { return false };
    let verb_is_due =
        earlier.last().is_some_and(|token| matches!(token.class, Auxiliary | Infinitive));
    match (left.class, right.class) {
        (Determiner, Determiner) => true,
        (Adverb, Adverb) => next.is_verbal() && !next.is_tensed() && verb_is_due,
        _ => false,
    }
}

/// Punctuation that parts phrases, unlike a hyphen or a quotation mark.
fn is_stop(token: &Token) -> bool {
    token.class == Punctuation
        && (token.word.contains([',', ';', ':', '.', '!', '?', '…', '—', '–'])
            || token.word == "--")
}

/// A participle may be a noun or an adjective in all but its tag, so it needs its like on the left.
fn verb_follows(before: &[Token], opening: &[Token]) -> Ruling {
    let form = opening[0].form;
    if matches!(form, Form::PresentParticiple | Form::PastParticiple) {
        let has_like = before.iter().any(|token| token.is_verbal() && token.form == form);
        let after_copula = before
            .iter()
            .rev()
            .find(|token| token.is_verbal())
            .is_some_and(|verb| verb.class == Auxiliary);
        let before_noun = opening.get(1).is_some_and(|next| next.class == Noun);
        let after_adjective = before.last().is_some_and(|last| last.class == Adjective);
        if (before_noun && after_adjective) || (!has_like && (before_noun || !after_copula)) {
            return (Verdict::Other, "unlike-forms");
        }
    }
    (Verdict::Predicate, "verb-follows")
}

/// Whether `opening` starts with a subject, perhaps after a fronted phrase, that has a tensed verb.
fn opens_clause(before: &[Token], opening: &[Token]) -> bool {
    if opening[0].form == Form::Accusative {
        return false;
    }
    let fronted = opening[0].class == Preposition;
    let after_stop = before.last().is_some_and(is_stop);
    let mut embedded = 0;
    let mut brackets = 0;
    let mut stops = 0;
    for (at, token) in opening.iter().enumerate() {
        let previous = at.checked_sub(1).map(|at| &opening[at]);
        match token.class {
            Punctuation if token.word == "(" => brackets += 1,
            Punctuation if token.word == ")" && brackets == 0 => return false,
            Punctuation if token.word == ")" => brackets -= 1,
            _ if brackets > 0 => {}
            _ if is_stop(token) => {
                stops += 1;
                if token.word != "," || !(fronted || after_stop) {
                    return false;
                }
            }
            Subordinator | Relative
                if opening.get(at + 1).is_none_or(|next| next.form != Form::PresentParticiple) =>
            {
                embedded += 1;
            }
            // A second subject starts a clause of its own.
            Pronoun if token.form == Form::Nominative && !fronted && embedded == 0 => {
                embedded +=
                    usize::from(previous.is_some_and(|previous| previous.class != Conjunction));
            }
            Conjunction if !after_stop && starts_predicate(&opening[at + 1..]) => return false,
            _ if token.is_tensed() && embedded > 0 => embedded -= 1,
            _ if token.is_tensed() => return fronted || stops != 1,
            _ => {}
        }
    }
    false
}

fn starts_predicate(tokens: &[Token]) -> bool {
    let first = tokens.iter().find(|token| token.class != Adverb);
    first.is_some_and(|token| token.is_verbal() || token.form == Form::Nominative)
}

/// Whether the words before the conjunction are a subject whose verb is still to come.
/// None where they can as well be an object.
fn awaits_verb(before: &[Token], next: &Token) -> Option<bool> {
    let mut has_noun = false;
    for (at, token) in before.iter().enumerate().rev() {
        match token.class {
            _ if is_stop(token) && at + 1 == before.len() => return Some(false),
            Pronoun if token.form == Form::Nominative && at + 1 == before.len() => {
                return Some(true);
            }
            Punctuation if token.word == ";" => return Some(has_noun),
            Noun | Pronoun => has_noun = true,
            Subordinator | Relative => return Some(has_noun),
            Verb | Auxiliary => {
                return match token.takes_clause {
                    TakesClause::Usually if has_noun && next.form != Form::Nominative => Some(true),
                    TakesClause::Sometimes if has_noun => None,
                    _ => Some(next.form != Form::Nominative && is_only_subordinate(&before[..=at])),
                };
            }
            _ => {}
        }
    }
    Some(has_noun)
}

/// Whether every tensed verb so far has a subordinator, so that the main one is still to come.
fn is_only_subordinate(tokens: &[Token]) -> bool {
    let subordinators =
        tokens.iter().filter(|token| matches!(token.class, Subordinator | Relative)).count();
    subordinators >= tokens.iter().filter(|token| token.is_tensed()).count().max(1)
}
