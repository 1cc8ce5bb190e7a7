//! A derivation as users see it.

use crate::rule::Rule;
use cgc_core::internal::Score;
use cgc_core::internal::category::Cat;
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::weight::Weight;
use std::fmt;
use std::sync::Arc;

/// One step of a derivation, with the steps that it rests on.
///
/// The leaves, from left to right, are the words of the sentence and any hypotheses.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Derivation {
    pub rule: Inference,
    /// What this step gives, in the grammar's notation: a category, several, or an axiomatic state.
    pub category: String,
    /// The same in the [table of the parse](crate::parse::Parse::cats), if it is one category.
    pub cat: Option<Cat>,
    pub word: Option<String>,
    /// The meaning so far, if meanings were asked for and it has a normal form.
    pub meaning: Option<String>,
    /// Only the last step has this, and only if the parse [has scores](crate::parse::Parse::has_scores).
    pub score: Option<Score>,
    pub basis: Basis,
    /// The premises, from left to right.
    pub children: Vec<Derivation>,
}

/// What a step takes from the grammar.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Basis {
    /// That of an entry as the lexicon has it, or a type change as the functor from its input.
    pub cat: Option<Cat>,
    pub term: Option<Arc<str>>,
    pub weight: Weight,
}

impl From<&Entry> for Basis {
    fn from(entry: &Entry) -> Basis {
        Basis { cat: Some(entry.cat), term: entry.meaning.clone(), weight: entry.weight }
    }
}

/// What justifies a step.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Inference {
    #[default]
    Word,
    /// A word that no constituent covers.
    Gap,
    /// The step that withdraws it has the same number.
    Hypothesis(u32),
    Transition(TransitionRule),
    /// Any other rule of a calculus, and whether it is named as in natural deduction.
    Rule(Rule, bool),
    /// A step of which only the label is known, such as a folded phrase.
    Labelled(Box<str>),
}

/// How the axiomatic calculus gets from one state to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TransitionRule {
    Composition,
    Prediction,
    Topicalisation,
    Coordination,
}

const TRANSITIONS: [(TransitionRule, &str); 4] = [
    (TransitionRule::Composition, "comp"),
    (TransitionRule::Prediction, "pred"),
    (TransitionRule::Topicalisation, "topic"),
    (TransitionRule::Coordination, "coord"),
];

impl Inference {
    pub(crate) fn of(rule: Rule, is_deduction: bool) -> Inference {
        match rule {
            Rule::Word(_) => Inference::Word,
            Rule::Hypothesis(number) => Inference::Hypothesis(number.0),
            _ => Inference::Rule(rule, is_deduction),
        }
    }

    /// For steps that come back from another program, which has only their names.
    pub fn named(name: &str) -> Inference {
        if let Some(&(rule, _)) = TRANSITIONS.iter().find(|(_, own)| *own == name) {
            return Inference::Transition(rule);
        }
        match (name, name.strip_prefix("hyp").map(str::parse)) {
            ("lex", _) => Inference::Word,
            ("gap", _) => Inference::Gap,
            (_, Some(Ok(number))) => Inference::Hypothesis(number),
            _ => Inference::Labelled(name.into()),
        }
    }
}

impl fmt::Display for Inference {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Inference::Word => out.write_str("lex"),
            Inference::Gap => out.write_str("gap"),
            Inference::Hypothesis(number) => write!(out, "hyp{number}"),
            Inference::Transition(rule) => out.write_str(TRANSITIONS[*rule as usize].1),
            Inference::Rule(rule, is_deduction) => out.write_str(&rule.name(*is_deduction)),
            Inference::Labelled(label) => out.write_str(label),
        }
    }
}

impl Derivation {
    pub fn leaf(word: &str, category: &str) -> Derivation {
        Derivation { word: Some(word.into()), category: category.into(), ..Derivation::default() }
    }

    pub fn step(rule: Inference, category: &str, children: Vec<Derivation>) -> Derivation {
        Derivation { rule, category: category.into(), children, ..Derivation::default() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_reads_back_as_its_inference() {
        let transitions = TRANSITIONS.map(|(rule, _)| Inference::Transition(rule));
        let others = [Inference::Word, Inference::Gap, Inference::Hypothesis(12)];
        for inference in transitions.into_iter().chain(others) {
            assert_eq!(Inference::named(&inference.to_string()), inference);
        }
        assert_eq!(Inference::named("hyphen"), Inference::Labelled("hyphen".into()));
    }
}
