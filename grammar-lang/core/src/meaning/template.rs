//! Terms that name their word, with `$word`, `$stem` and `$lemma`.

use super::lex::{Token, keyword, name_length, tokens};
use super::{Dialect, Parsed, parse};
use crate::text::quoted;
use std::ops::Range;

/// The text of a term that has a placeholder.
pub struct Template<'a> {
    text: &'a str,
    holes: Vec<Range<usize>>,
    /// The names of its variables, which would capture a word that is spelled like one.
    bound: Vec<&'a str>,
}

impl<'a> Template<'a> {
    /// `None` if `text` has no placeholder.
    pub fn of(text: &'a str) -> Option<Template<'a>> {
        if !text.contains('$') {
            return None;
        }
        Template::with_holes(text, |token, at, _| {
            matches!(token, Token::Quoted(_)) && text[at.clone()].starts_with('$')
        })
    }

    /// `text` with a hole wherever it has `constant`, bare or in quotes. `None` if that is nowhere.
    pub fn around(text: &'a str, constant: &str) -> Option<Template<'a>> {
        Template::with_holes(text, |token, at, parsed| match token {
            Token::Name(name) => name == constant && parsed.constants.contains(at),
            Token::Quoted(name) => name == constant,
            _ => false,
        })
    }

    fn with_holes(
        text: &'a str,
        is_hole: impl Fn(&Token, &Range<usize>, &Parsed) -> bool,
    ) -> Option<Template<'a>> {
        let parsed = parse(text, Dialect::Cgc).ok()?;
        let found =
            tokens(text).ok()?.into_iter().filter(|(token, at)| is_hole(token, at, &parsed));
        let holes: Vec<Range<usize>> = found.map(|(_, at)| at).collect();
        let bound = parsed.binders.into_iter().map(|at| &text[at]).collect();
        (!holes.is_empty()).then_some(Template { text, holes, bound })
    }

    /// Where its first placeholder is.
    pub fn first(&self) -> Range<usize> {
        self.holes[0].clone()
    }

    /// Whether it has `$word`, and so differs from one form of a stem to the next.
    pub fn names_word(&self) -> bool {
        self.names("$word")
    }

    pub fn names(&self, placeholder: &str) -> bool {
        self.holes.iter().any(|hole| &self.text[hole.clone()] == placeholder)
    }

    pub fn fill(&self, word: &str, stem: &str) -> String {
        self.fill_with_lemma(word, stem, stem)
    }

    pub fn fill_with_lemma(&self, word: &str, stem: &str, lemma: &str) -> String {
        let mut filled = String::with_capacity(self.text.len() + word.len());
        let mut copied = 0;
        for hole in &self.holes {
            let name = match &self.text[hole.clone()] {
                "$word" => word,
                "$lemma" => lemma,
                _ => stem,
            };
            let is_bare = name_length(name) == name.len()
                && !name.starts_with(['λ', 'ι'])
                && keyword(name).is_none()
                && !self.bound.contains(&name)
                // `a$word` would become one longer name.
                && !self.text[..hole.start].ends_with(crate::text::is_letter)
                && !self.text[hole.end..].starts_with(['-', '$']);
            filled.push_str(&self.text[copied..hole.start]);
            if is_bare {
                filled.push_str(name)
            } else {
                filled.push_str(&quoted(name))
            }
            copied = hole.end;
        }
        filled + &self.text[copied..]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_is_always_a_constant() {
        let template = Template::of(r#"\x. $stem(x, $word, "$word")"#).unwrap();
        assert_eq!(template.fill("ran", "run"), r#"\x. run(x, ran, "$word")"#);
        assert_eq!(template.fill("x", "all"), r#"\x. "all"(x, "x", "$word")"#);
        assert_eq!(template.fill("a) | (b", "3.5"), r#"\x. "3.5"(x, "a) | (b", "$word")"#);
        assert!(Template::of(r#""$word""#).is_none());
    }

    #[test]
    fn a_constant_is_replaced_and_a_variable_of_its_name_is_not() {
        let template = Template::around(r#"f(a, "a", \a. g(a), \x. x)"#, "a").unwrap();
        assert_eq!(template.fill("b", "b"), r#"f(b, b, \a. g(a), \x. x)"#);
        assert_eq!(template.fill("x", "x"), r#"f("x", "x", \a. g(a), \x. x)"#);
        assert!(Template::around(r"\a. g(a)", "a").is_none());
    }
}
