//! The single pass that counts and indexes a sentence.

use super::{Form, Token, WordClass};

pub struct Predicate {
    /// The last verb of its group: `will be defined` is one predicate.
    pub token: usize,
    /// Whether a subordinator is associated with it.
    pub subordinate: bool,
    /// Whether the group has no tensed verb, so that its form alone can subordinate it.
    pub tenseless: bool,
}

pub struct Survey<'a> {
    pub tokens: &'a [Token],
    pub predicates: Vec<Predicate>,
    pub conjunctions: Vec<usize>,
    /// The class under which each word can be coordinated. A predicate counts as a verb.
    kinds: Vec<Option<WordClass>>,
    counts: [usize; WordClass::ALL.len()],
}

impl Token {
    pub(super) fn is_verbal(&self) -> bool {
        matches!(self.class, WordClass::Verb | WordClass::Auxiliary)
    }

    pub(super) fn is_tensed(&self) -> bool {
        self.is_verbal() && matches!(self.form, Form::Finite | Form::Unknown)
    }
}

impl Survey<'_> {
    pub fn of(tokens: &[Token]) -> Survey<'_> {
        use WordClass::*;
        let mut predicates = Vec::new();
        let mut conjunctions = Vec::new();
        let mut kinds = Vec::new();
        let mut counts = [0; WordClass::ALL.len()];
        let mut waiting_subordinators = 0_usize;
        let mut tensed = false;
        for (at, token) in tokens.iter().enumerate() {
            tensed |= token.is_tensed();
            waiting_subordinators +=
                usize::from(matches!(token.class, Subordinator | Relative | Infinitive));
            let kind = match token.class {
                Auxiliary if helps_a_verb(&tokens[at + 1..]) => None,
                Verb | Auxiliary => {
                    predicates.push(Predicate {
                        token: at,
                        subordinate: waiting_subordinators > 0,
                        tenseless: !tensed,
                    });
                    waiting_subordinators = waiting_subordinators.saturating_sub(1);
                    tensed = false;
                    Some(Verb)
                }
                Conjunction => {
                    conjunctions.push(at);
                    None
                }
                Punctuation | Infinitive => None,
                Pronoun => Some(Noun),
                class => Some(class),
            };
            if let Some(kind) = kind {
                counts[kind as usize] += 1;
            }
            kinds.push(kind);
        }
        Survey { tokens, predicates, conjunctions, kinds, counts }
    }

    pub fn is_predicate(&self, at: usize) -> bool {
        self.kinds[at] == Some(WordClass::Verb)
    }

    /// The predicates before and after a word.
    pub fn around(&self, at: usize) -> (&[Predicate], &[Predicate]) {
        self.predicates.split_at(self.predicates.partition_point(|predicate| predicate.token < at))
    }

    /// The potential-coordination lists of a conjunction, as Limits and Position fill them.
    pub fn lists(&self, conjunction: usize) -> (Vec<usize>, Vec<usize>) {
        let repeated =
            |&at: &usize| self.kinds[at].is_some_and(|kind| self.counts[kind as usize] > 1);
        let left: Vec<usize> = (0..conjunction).filter(repeated).collect();
        let mut on_the_left = [false; WordClass::ALL.len()];
        left.iter()
            .filter_map(|&at| self.kinds[at])
            .for_each(|kind| on_the_left[kind as usize] = true);
        let matched = |&at: &usize| self.kinds[at].is_some_and(|kind| on_the_left[kind as usize]);
        (left, (conjunction..self.tokens.len()).filter(matched).collect())
    }
}

/// Whether an auxiliary before `rest` belongs to a later verb, as in `did you not see`.
fn helps_a_verb(rest: &[Token]) -> bool {
    let next =
        rest.iter().find(|token| !matches!(token.class, WordClass::Adverb | WordClass::Pronoun));
    next.is_some_and(|token| token.is_verbal() && token.form != Form::Finite)
}
