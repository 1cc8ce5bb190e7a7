//! The API that every release keeps.
#![warn(missing_docs)]

use crate::internal::{self, Cancel, Status};
use cgc_core::internal::Grammar as Inner;
use cgc_core::{Calculus, Grammar, Score};
use std::marker::PhantomData;
use std::sync::Arc;

/// Parses sentences one after another, reusing its memory. Make one for each thread.
///
/// Sentences of several hundred words need more stack than a new thread has by default; 64 MB is
/// ample.
pub struct Parser<'g> {
    inner: internal::Parser<'static>,
    grammar: Grammar,
    borrowed: PhantomData<&'g Grammar>,
}

impl Parser<'static> {
    /// As [`new`](Parser::new), for a parser that keeps its grammar alive. It borrows nothing, so
    /// it can be a field of your own type, or move to another thread.
    ///
    /// ```
    /// use cgc_engine::{Parser, Status};
    ///
    /// struct Checker {
    ///     parser: Parser<'static>,
    /// }
    ///
    /// # let bytes = include_bytes!("../tests/fixtures/v1.cgb");
    /// let mut checker = Checker { parser: Parser::owning(cgc_core::Grammar::from_bytes(bytes)?) };
    /// let status = std::thread::spawn(move || checker.parser.parse("John sleeps").status());
    /// assert_eq!(status.join().unwrap(), Status::Accepted);
    /// # Ok::<(), cgc_core::LoadError>(())
    /// ```
    pub fn owning(grammar: impl Into<Arc<Grammar>>) -> Parser<'static> {
        Parser::sharing(&grammar.into())
    }
}

impl<'g> Parser<'g> {
    /// A parser for the grammar's own calculus, with the default budget.
    pub fn new(grammar: &'g Grammar) -> Parser<'g> {
        Parser::sharing(grammar)
    }

    fn sharing(grammar: &Grammar) -> Parser<'g> {
        let inner = internal::Parser::owning(Inner::behind(grammar).clone());
        Parser { inner, grammar: grammar.clone(), borrowed: PhantomData }
    }

    /// The grammar that it parses with.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// Parses in `calculus` instead of the grammar's own.
    #[must_use]
    pub fn with_calculus(self, calculus: Calculus) -> Parser<'g> {
        Parser { inner: self.inner.with_calculus(calculus), ..self }
    }

    /// Gives up on a sentence after this many steps. A step takes some tens of nanoseconds.
    #[must_use]
    pub fn with_budget(self, budget: u64) -> Parser<'g> {
        Parser { inner: self.inner.with_budget(budget), ..self }
    }

    /// Gives up as soon as `cancel` is cancelled.
    #[must_use]
    pub fn with_cancel(self, cancel: &Cancel) -> Parser<'g> {
        Parser { inner: self.inner.with_cancel(cancel), ..self }
    }

    /// Looks only for the `readings` with the highest scores, and does not count. With a large
    /// lexicon that is far quicker.
    #[must_use]
    pub fn with_best(self, readings: usize) -> Parser<'g> {
        Parser { inner: self.inner.with_best(readings), ..self }
    }

    /// Parses `sentence` as the grammar's sentence category.
    pub fn parse(&mut self, sentence: &str) -> Parse<'_, 'g> {
        Parse(self.inner.parse(sentence), PhantomData)
    }
}

/// A parsed sentence. Derivations are built only when they are asked for.
pub struct Parse<'p, 'g>(internal::Parse<'p, 'static>, PhantomData<&'g Grammar>);

impl Parse<'_, '_> {
    /// How parsing ended.
    pub fn status(&self) -> Status {
        self.0.status()
    }

    /// The number of readings in decimal, as it can pass any integer type.
    ///
    /// It is `None` if the search gave up, found the sentence good but could not finish counting,
    /// or looked only for the [best](Parser::with_best).
    pub fn readings(&mut self) -> Option<String> {
        self.0.count().digits()
    }

    /// Whether [`readings`](Self::readings) is only an upper bound. That happens where a sentence
    /// has too many derivations to compare and some may be one reading.
    pub fn is_upper_bound(&mut self) -> bool {
        self.0.count().is_bound()
    }

    /// False if the search had to prune to finish, so that a better reading may exist.
    pub fn is_exact(&mut self) -> bool {
        self.0.is_exact()
    }

    /// The first `most` readings, best first, with the meaning of each step if `meanings`.
    pub fn derivations(&mut self, most: usize, meanings: bool) -> Vec<Derivation> {
        self.0.derivations(most, meanings).into_iter().map(Derivation::of).collect()
    }

    /// Up to `most` different meanings in normal form, from the first 10,000 readings.
    pub fn meanings(&mut self, most: usize) -> Vec<String> {
        self.0.meanings(most)
    }

    /// The pieces of the sentence that the lexicon lacks.
    pub fn unknown_words(&self) -> Vec<&str> {
        self.0.unknown_words()
    }
}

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
    /// weights or was parsed [best first](Parser::with_best).
    pub score: Option<Score>,
    /// The premises, from left to right.
    pub children: Vec<Derivation>,
}

impl Derivation {
    fn of(step: internal::Derivation) -> Derivation {
        Derivation {
            rule: step.rule.to_string(),
            category: step.category,
            word: step.word,
            meaning: step.meaning,
            score: step.score,
            children: step.children.into_iter().map(Derivation::of).collect(),
        }
    }
}

/// A sentence that is being read word by word, by the rules of `calculus axiomatic`.
///
/// ```
/// # let grammar = cgc_core::Grammar::from_bytes(include_bytes!("../tests/fixtures/v1.cgb"))?;
/// let mut sentence = cgc_engine::Incremental::new(&grammar);
/// assert_eq!(sentence.push("John"), Ok(()));
/// assert_eq!(sentence.expected(), [r"np\s"]);
/// assert!(sentence.next_words().contains(&"sleeps".to_string()));
/// assert_eq!(sentence.push("Mary"), Err(cgc_engine::Status::Rejected));
/// assert_eq!(sentence.push("sleeps"), Ok(()));
/// assert!(sentence.is_complete());
/// # Ok::<(), cgc_core::LoadError>(())
/// ```
pub struct Incremental<'g>(internal::Incremental<'g>);

impl<'g> Incremental<'g> {
    /// An empty sentence.
    pub fn new(grammar: &'g Grammar) -> Incremental<'g> {
        Incremental(internal::Incremental::new(Inner::behind(grammar)))
    }

    /// Adds a word, or several.
    ///
    /// # Errors
    /// Says why the word cannot continue the sentence, which then stays as it was.
    pub fn push(&mut self, word: &str) -> Result<(), Status> {
        self.0.push(word)
    }

    /// Whether the words so far are a whole sentence.
    pub fn is_complete(&self) -> bool {
        self.0.is_complete()
    }

    /// The categories of which one must come next, optional modifiers aside.
    pub fn expected(&self) -> Vec<String> {
        self.0.expected()
    }

    /// The modifiers that may come next.
    pub fn optional(&self) -> Vec<String> {
        self.0.optional()
    }

    /// The words of the lexicon that can come next, sorted.
    pub fn next_words(&mut self) -> Vec<String> {
        self.0.next_words()
    }
}
