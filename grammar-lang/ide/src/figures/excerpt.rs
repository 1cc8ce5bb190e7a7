//! The part of a derivation that is to be drawn: without what is folded, and perhaps without features.

use super::steps::Trees;

use cgc_core::internal::text::shortened;
use cgc_engine::internal::{Derivation, Inference};
use std::collections::HashSet;

/// What stands in place of a rule over a folded phrase.
const FOLDED: &str = "...";
/// A longer phrase shows only its first and last word when it is folded.
const WORDS_SHOWN: usize = 3;

/// Derivations side by side.
#[derive(Clone, Default)]
pub struct Excerpt {
    pub pieces: Vec<Derivation>,
    /// The index of each step that they show, each before its premises.
    pub steps: Vec<usize>,
}

impl FromIterator<Excerpt> for Excerpt {
    fn from_iter<All: IntoIterator<Item = Excerpt>>(all: All) -> Excerpt {
        let mut joined = Excerpt::default();
        for Excerpt { pieces, steps } in all {
            joined.pieces.extend(pieces);
            joined.steps.extend(steps);
        }
        joined
    }
}

pub struct Excerpts<'a> {
    pub trees: Trees<'a>,

    pub folded: &'a HashSet<usize>,
    /// The steps whose category gets a dagger.
    pub daggered: &'a HashSet<usize>,
    pub features: bool,
    /// In characters. `None` hides meanings.
    pub longest_meaning: Option<usize>,
}

impl Excerpts<'_> {
    pub fn whole(&self) -> Excerpt {
        self.trees.roots.iter().map(|&root| self.from(root, &|_| None)).collect()
    }

    /// The premises of `step` that are not folded away.
    pub fn premises(&self, step: usize) -> &[usize] {
        if self.folded.contains(&step) { &[] } else { &self.trees.premises[step] }
    }

    /// `step` and all above it. A step that `part` gives a number is left for another figure.
    pub fn from(&self, step: usize, part: &dyn Fn(usize) -> Option<usize>) -> Excerpt {
        let own = &self.trees.steps[step];
        if self.premises(step).len() < own.premises {
            return self.phrase(step, FOLDED);
        }
        let premises = self.premises(step).iter().map(|&premise| match part(premise) {
            Some(number) => self.reference(premise, number),
            None => self.from(premise, part),
        });
        self.conclude(step, &own.rule, own.word.clone(), premises.collect())
    }

    /// What stands for `step` where its derivation is the part with this `number`.
    pub fn reference(&self, step: usize, number: usize) -> Excerpt {
        self.phrase(step, &format!("({number})"))
    }

    /// `step` as if all its words were one.
    fn phrase(&self, step: usize, rule: &str) -> Excerpt {
        let words = match self.trees.words(step).as_slice() {
            all @ [first, .., last] if all.len() > WORDS_SHOWN => format!("{first} … {last}"),
            all => all.join(" "),
        };
        let is_state =
            matches!(Inference::named(&self.trees.steps[step].rule), Inference::Transition(_));
        if !is_state || self.trees.roots.contains(&step) {
            return self.conclude(step, rule, Some(words), Excerpt::default());
        }
        // In a table of transitions a word's own column is for categories, and this is a state.
        let words = Excerpt { pieces: vec![Derivation::leaf(&words, "")], steps: vec![step] };
        self.conclude(step, rule, None, words)
    }

    fn conclude(
        &self,
        step: usize,
        rule: &str,
        word: Option<String>,
        premises: Excerpt,
    ) -> Excerpt {
        let own = &self.trees.steps[step];
        let mut category =
            if self.features { own.category.clone() } else { without_features(&own.category) };
        if self.daggered.contains(&step) {
            category += " †";
        }
        let mut derivation = Derivation::step(Inference::named(rule), &category, premises.pieces);
        derivation.word = word;
        derivation.meaning = own
            .meaning
            .as_ref()
            .zip(self.longest_meaning)
            .map(|(term, most)| shortened(term, most));
        Excerpt {
            pieces: vec![derivation],
            steps: [step].into_iter().chain(premises.steps).collect(),
        }
    }
}

/// Features follow an atom. A bracket at the very start opens a state of the axiomatic calculus.
pub fn without_features(category: &str) -> String {
    let mut plain = String::new();
    let mut is_inside = false;
    for (at, c) in category.char_indices() {
        match c {
            '[' if at > 0 => is_inside = true,
            ']' if is_inside => is_inside = false,
            _ if is_inside => {}
            _ => plain.push(c),
        }
    }
    plain
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn features_go_and_states_stay() {
        assert_eq!(without_features("(S[dcl]\\NP[sg, nom])/NP"), "(S\\NP)/NP");
        assert_eq!(without_features("[np[sg], s]"), "[np, s]");
    }
}
