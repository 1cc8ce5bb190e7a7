//! A derivation as users see it.

/// One step of a derivation, with the steps that it rests on.
///
/// The leaves, from left to right, are the words of the sentence and any hypotheses.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Derivation {
    /// The rule, such as `>`, `<B` or `/I1`. It is `lex` for a word and `hyp1` for a hypothesis.
    pub rule: String,
    /// The category that this step gives; under `calculus axiomatic`, the state after it.
    pub category: String,
    /// The word, if this step is a word.
    pub word: Option<String>,
    /// The meaning so far, if meanings were asked for and it has a normal form.
    pub meaning: Option<String>,
    /// What the whole derivation weighs. Only its last step has this, and only if the sentence has
    /// weights or was parsed [best first](crate::Parser::with_best).
    pub score: Option<crate::Score>,
    /// The premises, from left to right.
    pub children: Vec<Derivation>,
}

impl Derivation {
    #[doc(hidden)]
    pub fn leaf(word: &str, category: &str) -> Derivation {
        Derivation { word: Some(word.into()), ..Derivation::step("lex", category, Vec::new()) }
    }

    #[doc(hidden)]
    pub fn step(rule: &str, category: &str, children: Vec<Derivation>) -> Derivation {
        Derivation {
            rule: rule.into(),
            category: category.into(),
            children,
            ..Derivation::default()
        }
    }
}
