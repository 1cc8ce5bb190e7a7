//! All short strings whose words could add up to a meaning.
//!
//! The chart has CCG's rules, and so misses some sentences of the other calculi. These strings are
//! given to the calculus itself. Their number grows very fast, so that ends after a few words.

use super::Mask;
use std::ops::ControlFlow;

/// A word with one thing that it can say.
pub struct Choice {
    pub word: u32,
    pub pieces: usize,
    pub mask: Mask,
}

pub struct Strings<'a> {
    pub choices: &'a [Choice],
    /// What the words must say between them.
    pub needed: Mask,
    /// How many more words may be tried.
    pub steps: usize,
}

impl Strings<'_> {
    /// Visits each string of `length` pieces, some more than once. It breaks if `visit` does or the steps
    /// run out.
    pub fn of_length(
        &mut self,
        length: usize,
        visit: &mut impl FnMut(&[u32]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let most = self.choices.iter().map(|choice| choice.mask.count()).max().unwrap_or(0);
        self.extend(&mut Vec::new(), Mask::default(), (length, most as usize), visit)
    }

    /// `most` is how much of the meaning one word can say.
    fn extend(
        &mut self,
        words: &mut Vec<u32>,
        said: Mask,
        (left, most): (usize, usize),
        visit: &mut impl FnMut(&[u32]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let unsaid = (said.with(self.needed).count() - said.count()) as usize;
        if unsaid > left * most {
            return ControlFlow::Continue(());
        }
        if left == 0 {
            return visit(words);
        }
        for choice in
            self.choices.iter().filter(|each| each.pieces <= left && !each.mask.meets(said))
        {
            let Some(steps) = self.steps.checked_sub(1) else { return ControlFlow::Break(()) };
            self.steps = steps;
            words.push(choice.word);
            self.extend(words, said.with(choice.mask), (left - choice.pieces, most), visit)?;
            words.pop();
        }
        ControlFlow::Continue(())
    }
}
