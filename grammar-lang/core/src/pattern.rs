//! Open classes: entries for every word that a regular expression matches.

use crate::grammar::Entry;
use crate::limits;
use crate::meaning::Template;
use regex::{Regex, RegexBuilder};
use regex_syntax::hir::{Class, Hir, HirKind, Look};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// The name of the group that `$stem` stands for.
const STEM: &str = "stem";

/// Why a text is no pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PatternError {
    pub message: String,
    pub span: Range<usize>,
    /// Whether the pattern is too large, and not malformed.
    pub past_limit: bool,
}

fn syntax(source: &str) -> Result<Hir, PatternError> {
    regex_syntax::parse(source).map_err(|error| {
        let (message, span) = match &error {
            regex_syntax::Error::Parse(error) => (error.kind().to_string(), Some(error.span())),
            regex_syntax::Error::Translate(error) => (error.kind().to_string(), Some(error.span())),
            _ => (error.to_string(), None),
        };
        let span = span.map_or(0..source.len(), |span| span.start.offset..span.end.offset);
        PatternError { message, span, past_limit: false }
    })
}

fn build(source: &str, written: &str) -> Result<Regex, PatternError> {
    RegexBuilder::new(source).size_limit(limits::PATTERN_BYTES).build().map_err(|_| PatternError {
        message: format!(
            "it compiles to more than {} MB, which is the limit",
            limits::PATTERN_BYTES >> 20
        ),
        span: 0..written.len(),
        past_limit: true,
    })
}

/// A regular expression that may match anywhere in a text.
pub fn searching(source: &str) -> Result<Regex, PatternError> {
    syntax(source)?;
    build(source, source)
}

fn whole(source: &str) -> Result<Regex, PatternError> {
    // Anchors are added to the tree: in the text, a comment or a stray `)` could escape them.
    let anchored = Hir::concat(vec![Hir::look(Look::Start), syntax(source)?, Hir::look(Look::End)]);
    build(&anchored.to_string(), source)
}

/// A regular expression that must match a whole word.
#[derive(Clone, Debug)]
pub struct Pattern {
    source: Arc<str>,
    /// Compiled when it is first needed, as most sentences have no unknown word.
    regex: Arc<OnceLock<Option<Regex>>>,
}

impl Pattern {
    pub fn new(source: &str) -> Result<Pattern, PatternError> {
        Ok(Pattern { source: source.into(), regex: Arc::new(Some(whole(source)?).into()) })
    }

    /// A pattern that has been checked before. If it is malformed all the same, it matches nothing.
    pub fn unchecked(source: &str) -> Pattern {
        Pattern { source: source.into(), regex: Arc::default() }
    }

    pub fn source(&self) -> &str {
        &self.source
    }

    fn regex(&self) -> Option<&Regex> {
        self.regex.get_or_init(|| whole(&self.source).ok()).as_ref()
    }

    pub fn matches(&self, word: &str) -> bool {
        self.regex().is_some_and(|regex| regex.is_match(word))
    }

    /// The part of `word` in the group named `stem`, or else all of it.
    fn stem_of<'w>(&self, word: &'w str) -> &'w str {
        let named = self.regex().filter(|_| self.source.contains(STEM));
        let group = named.and_then(|regex| regex.captures(word)?.name(STEM));
        group.map_or(word, |group| group.as_str())
    }

    /// A word that has `stem` in the group of that name, if there is such a group.
    pub fn with_stem(&self, stem: &str) -> Option<String> {
        self.regex()?.capture_names().find(|&name| name == Some(STEM))?;
        let mut word = String::new();
        spell(&syntax(&self.source).ok()?, Some(stem), &mut 0, &mut word);
        (self.matches(&word) && self.stem_of(&word) == stem).then_some(word)
    }

    /// A few short words that it matches.
    pub fn examples(&self) -> Vec<String> {
        let Ok(tree) = syntax(&self.source) else { return Vec::new() };
        let spelled = |variant| {
            let mut word = String::new();
            spell(&tree, None, &mut { variant }, &mut word);
            word
        };
        let mut words: Vec<String> = (0..4).map(spelled).collect();
        words.retain(|word| {
            !word.is_empty() && !word.contains(char::is_whitespace) && self.matches(word)
        });
        words.dedup();
        words
    }
}

/// Appends a text that `tree` is likely to match. `turn` varies the choices.
fn spell(tree: &Hir, stem: Option<&str>, turn: &mut usize, word: &mut String) {
    const LONGEST: usize = 200;
    match tree.kind() {
        _ if word.len() > LONGEST => {}
        HirKind::Empty | HirKind::Look(_) => {}
        HirKind::Literal(text) => word.push_str(&String::from_utf8_lossy(&text.0)),
        HirKind::Class(class) => {
            let ranges: Vec<(char, char)> = match class {
                Class::Unicode(class) => {
                    class.iter().map(|range| (range.start(), range.end())).collect()
                }
                Class::Bytes(class) => {
                    class.iter().map(|range| (range.start().into(), range.end().into())).collect()
                }
            };
            // Consonants and vowels take turns, so that the word can be said.
            let holds = |c: &char| ranges.iter().any(|(first, last)| (first..=last).contains(&c));
            let plain = ["zoralimu", "ZORALIMU", "12345678"]
                .map(|chars| chars.chars().filter(holds).collect::<Vec<_>>());
            let others = || {
                ranges
                    .iter()
                    .flat_map(|&(first, last)| first..=last)
                    .filter(|c| !c.is_control() && !c.is_whitespace())
            };
            let choices = plain
                .into_iter()
                .find(|chars| !chars.is_empty())
                .unwrap_or_else(|| others().take(8).collect());
            word.extend(choices.get(*turn % choices.len().max(1)));
            *turn += 1;
        }
        HirKind::Repetition(repeated) => {
            let times =
                repeated.min.max(2).min(repeated.max.unwrap_or(u32::MAX)).min(LONGEST as u32);
            for _ in 0..times {
                let before = word.len();
                spell(&repeated.sub, stem, turn, word);
                if word.len() == before {
                    break;
                }
            }
        }
        HirKind::Capture(group) => match stem.filter(|_| group.name.as_deref() == Some(STEM)) {
            Some(stem) => word.push_str(stem),
            None => spell(&group.sub, stem, turn, word),
        },
        HirKind::Concat(parts) => parts.iter().for_each(|part| spell(part, stem, turn, word)),
        HirKind::Alternation(parts) => spell(&parts[*turn % parts.len()], stem, turn, word),
    }
}

/// The entries that a pattern gives. Their terms may still hold `$word`.
#[derive(Clone, Debug)]
pub struct OpenClass {
    pub pattern: Pattern,
    pub entries: Vec<Entry>,
}

impl OpenClass {
    pub fn entries_for<'a>(&'a self, word: &'a str) -> impl Iterator<Item = Entry> + 'a {
        self.entries.iter().map(move |entry| {
            match entry.meaning.as_deref().and_then(Template::of) {
                Some(template) => {
                    let meaning = template.fill(word, self.pattern.stem_of(word));
                    Entry { meaning: Some(meaning.into()), ..entry.clone() }
                }
                None => entry.clone(),
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_matches_whole_words_only() {
        let pattern = Pattern::new("(?x) a|ab # comment").unwrap();
        assert!(pattern.matches("ab") && !pattern.matches("abc") && !pattern.matches("ca"));
        assert_eq!(Pattern::new("a)|(b").unwrap_err().span, 1..2);
        assert!(Pattern::new(r"(\w{100}){100}").unwrap_err().past_limit);
    }

    #[test]
    fn a_group_named_stem_is_read_from_a_word_and_written_into_one() {
        let ordinal = Pattern::new("(?<stem>[0-9]+)th").unwrap();
        assert_eq!(ordinal.stem_of("14th"), "14");
        assert_eq!(ordinal.with_stem("14").as_deref(), Some("14th"));
        assert_eq!(ordinal.with_stem("dog"), None);
        assert_eq!(Pattern::new("[0-9]+th").unwrap().stem_of("14th"), "14th");
    }

    #[test]
    fn examples_are_words_that_match() {
        for (source, first) in
            [(r"\p{Lu}\p{Ll}+", "Zor"), ("[0-9]+(st|th)", "12st"), (r"\p{Han}", "⺀")]
        {
            assert_eq!(Pattern::new(source).unwrap().examples()[0], first);
        }
    }
}
