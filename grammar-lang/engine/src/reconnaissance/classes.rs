//! Word classes, inferred from a grammar's categories.

use super::{TakesClause, Token, WordClass};
use cgc_core::internal::Grammar;
use cgc_core::internal::category::{Cat, Functor, Side, has};
use cgc_core::internal::text::{is_letter, normal_word};

/// The tokens for `words`, which are words of the lexicon. A declared class overrides inference.
pub fn tokens_of(grammar: &Grammar, words: &[&str]) -> Vec<Token> {
    let inference = Inference(grammar);
    let mut tokens: Vec<Token> = Vec::new();
    for word in words {
        let cats: Vec<Cat> = grammar.any_entries(word).iter().map(|entry| entry.cat).collect();
        let spelling = normal_word(word);
        let declared = grammar.settings.classes.iter().filter(|(listed, _)| *listed == spelling);
        let mut classes: Vec<WordClass> = declared.map(|(_, class)| *class).collect();
        if classes.is_empty() {
            classes.extend(cats.iter().map(|&cat| inference.class(cat)));
            if !word.contains(is_letter)
                && (*word == "," || !classes.contains(&WordClass::Conjunction))
            {
                classes = vec![WordClass::Punctuation];
            }
        }
        let mut token = Token::new(word, choose(&classes, tokens.last()));
        let verbs = cats
            .iter()
            .filter(|&&cat| token.is_verbal() && inference.class(cat) == WordClass::Verb);
        let (with, without): (Vec<Cat>, Vec<Cat>) =
            verbs.partition(|&&cat| inference.takes_clause(cat));
        token.takes_clause = match (with.is_empty(), without.is_empty()) {
            (true, _) => TakesClause::Never,
            (false, true) => TakesClause::Usually,
            (false, false) => TakesClause::Sometimes,
        };
        tokens.push(token);
    }
    tokens
}

/// The method assumes one class for each word. Of several, this takes the one that says most about clauses.
fn choose(classes: &[WordClass], previous: Option<&Token>) -> WordClass {
    use WordClass::*;
    let in_noun_phrase =
        previous.is_some_and(|token| matches!(token.class, Determiner | Adjective));
    let preferred: &[WordClass] = if in_noun_phrase {
        &[Conjunction, Noun, Adjective]
    } else {
        &[Conjunction, Auxiliary, Verb, Relative, Subordinator]
    };
    preferred
        .iter()
        .find(|class| classes.contains(class))
        .or(classes.first())
        .copied()
        .unwrap_or(Other)
}

struct Inference<'a>(&'a Grammar);

impl Inference<'_> {
    /// Whether `cat` gives a sentence once it has its arguments.
    fn is_clausal(&self, cat: Cat) -> bool {
        let cats = &self.0.cats;
        self.0
            .settings
            .starts
            .first()
            .is_some_and(|&start| cats.shape(cats.target(start)) == cats.shape(cats.target(cat)))
    }

    fn is_named(&self, cat: Cat, name: &str) -> bool {
        self.0.cats.as_atom(cat).is_some_and(|atom| {
            self.0.signature.atoms[usize::from(atom)].eq_ignore_ascii_case(name)
        })
    }

    fn takes_clause(&self, cat: Cat) -> bool {
        self.0.cats.spine(cat).any(|f| self.is_clausal(f.arg))
    }

    fn class(&self, cat: Cat) -> WordClass {
        let cats = &self.0.cats;
        if cats.is_coordinator(cat) || self.is_named(cat, "conj") {
            return WordClass::Conjunction;
        }
        let Some(first) = cats.functor(cat) else { return WordClass::Noun };
        match cats.spine(cat).enumerate().find(|(_, f)| f.result == f.arg) {
            Some((0, _)) if self.is_clausal(cat) || cats.has(cat, has::VARIABLE) => {
                WordClass::Adverb
            }
            Some((0, _)) => WordClass::Adjective,
            Some((_, modifier)) => self.modifier_class(first, modifier),
            None if self.is_clausal(cat) => self.clausal_class(cat, first),
            None if self.is_clausal(first.arg) => WordClass::Subordinator,
            None if self.is_named(first.result, "pp") => WordClass::Preposition,
            None if self.is_named(first.arg, "pp") => WordClass::Noun,
            None => WordClass::Determiner,
        }
    }

    /// For a word that takes `first.arg` and then modifies `modifier.arg`.
    fn modifier_class(&self, first: Functor, modifier: Functor) -> WordClass {
        let joins_like = first.arg == modifier.arg && first.side != modifier.side;
        if joins_like && self.0.cats.has(first.arg, has::VARIABLE) {
            WordClass::Conjunction
        } else if !self.is_clausal(first.arg) {
            WordClass::Preposition
        } else if self.is_clausal(modifier.arg) {
            WordClass::Subordinator
        } else {
            WordClass::Relative
        }
    }

    /// For a word that gives a sentence and modifies nothing.
    fn clausal_class(&self, cat: Cat, first: Functor) -> WordClass {
        let cats = &self.0.cats;
        let is_raised = |cat: Cat| {
            let outer = cats.functor(cat);
            outer.is_some_and(|f| {
                cats.functor(f.arg)
                    .is_some_and(|inner| inner.result == f.result && inner.side != f.side)
            })
        };
        if is_raised(cat) {
            WordClass::Noun
        } else if is_raised(first.result) && !self.is_clausal(first.arg) {
            WordClass::Determiner
        } else if first.side == Side::Left || cats.shape(first.arg) != cats.shape(first.result) {
            WordClass::Verb
        } else if cats.functor(first.arg).is_some() {
            WordClass::Auxiliary
        } else {
            WordClass::Subordinator
        }
    }
}
