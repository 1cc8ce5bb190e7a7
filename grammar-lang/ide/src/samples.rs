//! Sentences that a grammar generates.

use cgc_core::internal::Grammar;
use cgc_core::internal::category::Cat;
use cgc_core::internal::text::{counted, normal_word, spelled};
use cgc_engine::internal::Cancel;
use cgc_engine::internal::generate::Generator;
use serde::Serialize;

pub struct Question<'a> {
    pub grammar: &'a Grammar,
    /// The most words in a sentence.
    pub longest: usize,
    pub budget: u64,
    pub cancel: &'a Cancel,
}

/// Which sentences to give.
pub enum Choice {
    Shortest {
        count: usize,
    },
    /// Always the same for one seed.
    Random {
        count: usize,
        seed: u64,
    },
    /// A short one for each of these entries of a word.
    Using {
        word: String,
        cats: Vec<Cat>,
    },
}

impl Choice {
    /// A sentence for each entry of `word`.
    pub fn using(grammar: &Grammar, word: &str) -> Result<Choice, String> {
        let word = normal_word(word).into_owned();
        let cats = grammar.cats_of(&word);
        if cats.is_empty() {
            return Err(format!("`{word}` is not in the lexicon"));
        }
        Ok(Choice::Using { word, cats })
    }
}

#[derive(Default)]
pub struct Samples {
    pub sentences: Vec<Sample>,
    /// For each thing that was asked for and not found, why.
    pub notes: Vec<String>,
    /// The first length that the search did not reach.
    pub gave_up_at: Option<usize>,
}

#[derive(Serialize)]
pub struct Sample {
    pub sentence: String,
    /// The entry that it was made to show.
    #[serde(flatten)]
    pub entry: Option<ShownEntry>,
}

#[derive(Serialize)]
pub struct ShownEntry {
    pub word: String,
    pub category: String,
}

impl Question<'_> {
    pub fn generate(&self, choice: &Choice) -> Samples {
        let Question { grammar, budget, cancel, .. } = *self;
        let mut generator = Generator::new(grammar, &grammar.sentences(), budget, cancel);
        generator.longest = self.longest;
        let samples = match *choice {
            Choice::Shortest { count } => self.listed(generator.shortest(count), count, &generator),
            Choice::Random { count, seed } => {
                self.listed(generator.sample(count, seed), count, &generator)
            }
            Choice::Using { ref word, ref cats } => self.using(word, cats, &mut generator),
        };
        Samples { gave_up_at: generator.gave_up_at, ..samples }
    }

    fn listed(&self, sentences: Vec<String>, wanted: usize, generator: &Generator) -> Samples {
        let mut samples = Samples::default();
        if sentences.len() < wanted {
            let further = if sentences.is_empty() { "" } else { "further " };
            samples.notes.push(format!("no {further}sentence: {}", self.reach(generator)));
        }
        let plain = |sentence| Sample { sentence, entry: None };
        samples.sentences.extend(sentences.into_iter().map(plain));
        samples
    }

    fn using(&self, word: &str, cats: &[Cat], generator: &mut Generator) -> Samples {
        let mut samples = Samples::default();
        for &cat in cats {
            let category = self.grammar.print(cat);
            if let Some(sentence) = generator.using(word, cat) {
                let entry = Some(ShownEntry { word: word.into(), category });
                samples.sentences.push(Sample { sentence, entry });
            } else {
                let entry = format!("{} : {category}", spelled(word));
                samples
                    .notes
                    .push(format!("no sentence with `{entry}`: {}", self.reach(generator)));
            }
        }
        samples
    }

    /// How far the search has looked.
    fn reach(&self, generator: &Generator) -> String {
        match generator.gave_up_at {
            Some(length) => format!("the search gave up at {}", counted(length, "word")),
            None => format!("there is none of up to {} words", self.longest),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_not_found_gets_a_note() {
        let analysis = crate::analysed("atoms s, n\nyes : s | n\n");
        let grammar = &analysis.grammar;
        let question =
            Question { grammar, longest: 3, budget: 1 << 20, cancel: &Cancel::default() };

        let shortest = question.generate(&Choice::Shortest { count: 2 });
        assert_eq!(crate::to_json(&shortest.sentences), r#"[{"sentence":"yes"}]"#);
        assert_eq!(shortest.notes, ["no further sentence: there is none of up to 3 words"]);

        let using = question.generate(&Choice::using(grammar, "yes").unwrap());
        assert_eq!(using.sentences.len(), 1);
        assert!(using.notes[0].starts_with("no sentence with `yes : n`"));
        assert!(Choice::using(grammar, "no").is_err());
    }
}
