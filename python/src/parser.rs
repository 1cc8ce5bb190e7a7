//! Parsing with one grammar and one choice of options.

use crate::batch;
use crate::error::Fault;
use crate::pool::{Pool, PooledParser, Request, Sentence, Setup};
use crate::readings::{self, MeaningPage, Summary};
use crate::tree::{self, SharedSteps, Tree};
use crate::worker::{self, Deep};
use cgc_compiler::internal::explain::disambiguate::Totals;
use cgc_core::internal::Grammar;
use cgc_core::internal::meaning::Equivalence;
use cgc_engine::internal::{Cancel, Incremental, Parse, Realiser};
use cgc_ide::samples::{self, Choice};
use cgc_ide::verdict::Verdict;
use cgc_ide::{explanation, saying, to_json};
use pyo3::prelude::*;
use std::sync::Arc;

#[pyclass(frozen, module = "cgc._cgc")]
pub struct Parser {
    setup: Deep<Arc<Setup>>,
    pool: Pool,
}

impl Parser {
    pub fn new(setup: Setup) -> Parser {
        Parser { setup: Deep::new(Arc::new(setup)), pool: Pool::new() }
    }

    /// A parser whose work is interrupted is lost with it, so no half-made chart is used again.
    fn with_pooled<T: Send + 'static>(
        &self,
        py: Python,
        ticket: Option<u64>,
        work: impl FnOnce(&mut PooledParser, &Setup, &Cancel) -> Result<T, Fault> + Send + 'static,
    ) -> PyResult<T> {
        let idle = self.pool.take(ticket);
        let setup = Arc::clone(&self.setup);
        let (pooled, result) = worker::run(py, move |cancel| {
            let mut pooled = PooledParser::ready(idle, &setup, cancel);
            let result = work(&mut pooled, &setup, cancel);
            Ok((pooled, result))
        })?;
        self.pool.give_back(pooled);
        Ok(result?)
    }

    fn study<T: Send + 'static>(
        &self,
        py: Python,
        request: Request,
        look: impl FnOnce(&mut Parse, &Cancel) -> T + Send + 'static,
    ) -> PyResult<T> {
        self.with_pooled(py, Some(request.0), move |pooled, _, cancel| {
            pooled.study(&request, |parse| look(parse, cancel))
        })
    }
}

#[pymethods]
impl Parser {
    #[getter]
    fn calculus(&self) -> &'static str {
        self.setup.grammar.calculus().name()
    }

    #[getter]
    fn is_logical(&self) -> bool {
        self.setup.grammar.settings.equivalence == Equivalence::Logical
    }

    fn parse(&self, py: Python, request: Request) -> PyResult<(Summary, Vec<String>)> {
        self.with_pooled(py, None, move |pooled, _, _| {
            Ok((pooled.study(&request, readings::summary)?, pooled.notes()))
        })
    }

    fn parse_all(
        &self,
        py: Python,
        sentences: Vec<Sentence>,
        derivations: u64,
        meanings: u64,
        jobs: Option<usize>,
    ) -> PyResult<batch::Answers> {
        let setup = Arc::clone(&self.setup);
        let wanted = batch::Wanted { derivations, meanings };
        worker::run(py, move |cancel| batch::run(&setup, &sentences, wanted, jobs, cancel))
    }

    fn derivations(
        &self,
        py: Python,
        request: Request,
        first: u64,
        count: u64,
        meanings: bool,
    ) -> PyResult<Vec<Tree>> {
        let grammar = self.setup.grammar.clone();
        self.study(py, request, move |parse, cancel| {
            readings::derivations(parse, first, count, meanings, &grammar, cancel)
        })
    }

    fn shared_steps(
        &self,
        py: Python,
        request: Request,
        first: u64,
        count: u64,
    ) -> PyResult<SharedSteps> {
        self.study(py, request, move |parse, cancel| {
            readings::shared_steps(parse, first, count, cancel)
        })
    }

    fn meanings(
        &self,
        py: Python,
        request: Request,
        first: u64,
        count: u64,
    ) -> PyResult<MeaningPage> {
        self.study(py, request, move |parse, cancel| {
            readings::meanings(parse, first, count, cancel)
        })
    }

    fn verdict(&self, py: Python, request: Request) -> PyResult<String> {
        self.study(py, request, |parse, _| Verdict::of(parse).to_string())
    }

    /// Each word, with the categories that some derivation uses.
    fn survivors(&self, py: Python, request: Request) -> PyResult<Vec<(String, Vec<String>)>> {
        let grammar = self.setup.grammar.clone();
        self.study(py, request, move |parse, _| {
            let mut words = Vec::new();
            Totals::default()
                .sift(parse, |word, kept| words.push((word.to_owned(), kept.to_vec())));
            let printer = grammar.printer(parse.cats());
            let printed = words.into_iter().map(|(word, kept)| {
                let survivors = kept.into_iter().filter(|(_, survives)| *survives > 0);
                (word, survivors.map(|(cat, _)| printer.print(cat)).collect())
            });
            printed.collect()
        })
    }

    fn pieces(&self, py: Python, sentence: Sentence) -> PyResult<Vec<Tree>> {
        self.with_pooled(py, None, move |pooled, setup, _| {
            let pieces = pooled.parse(&sentence)?.pieces().into_iter();
            Ok(pieces.map(|piece| tree::flattened(piece, &setup.grammar)).collect())
        })
    }

    /// What `cgc explain` prints, as text and as JSON.
    fn explain(&self, py: Python, sentence: Sentence, text: String) -> PyResult<(String, String)> {
        self.with_pooled(py, None, move |pooled, setup, cancel| {
            let parse = pooled.parse(&sentence)?;
            // A tagger's categories may be in no table but the parser's.
            let grammar = &Grammar { cats: parse.cats().clone(), ..Grammar::clone(&setup.grammar) };
            let question = explanation::Question {
                grammar,
                sentence: &text,
                goals: if setup.has_goal { &grammar.settings.starts } else { &[] },
                budget: setup.budget,
                compares_readings: true,
                cancel,
            };
            let explanation = question.explain(parse);
            Ok((explanation.text(explanation::COLUMNS), to_json(&explanation)))
        })
    }

    fn generate(
        &self,
        py: Python,
        count: usize,
        length: u16,
        seed: Option<u64>,
        using: Option<String>,
    ) -> PyResult<Vec<String>> {
        let setup = Arc::clone(&self.setup);
        worker::run(py, move |cancel| {
            let grammar = &*setup.grammar;
            let choice = match (using, seed) {
                (Some(word), _) => Choice::using(grammar, &word)?,
                (None, Some(seed)) => Choice::Random { count, seed },
                (None, None) => Choice::Shortest { count },
            };
            let question =
                samples::Question { grammar, longest: length.into(), budget: setup.budget, cancel };
            let samples = question.generate(&choice).sentences.into_iter();
            Ok(samples.take(count).map(|sample| sample.sentence).collect())
        })
    }

    /// The sentences for each of `meanings`, each with why there are none or how far the search went.
    fn say(
        &self,
        py: Python,
        meanings: Vec<String>,
        count: usize,
        length: usize,
    ) -> PyResult<Vec<(Vec<String>, Option<String>)>> {
        let setup = Arc::clone(&self.setup);
        worker::run(py, move |cancel| {
            let grammar = &*setup.grammar;
            let mut realiser =
                Realiser::new(grammar, &grammar.settings.starts, setup.budget, cancel);
            realiser.longest = length;
            let say = |text: &String| {
                let said = saying::say(&mut realiser, &saying::meaning(text)?, count);
                Ok((said.sentences.into_iter().map(|each| each.sentence).collect(), said.note))
            };
            meanings.iter().map(say).collect()
        })
    }

    /// After the words of `text`: `accepted` or why they cannot start a sentence, whether they are a
    /// whole one, what must and what may follow, and if asked the words that can.
    fn prefix(&self, py: Python, text: String, with_words: bool) -> PyResult<Prefix> {
        let setup = Arc::clone(&self.setup);
        worker::run(py, move |cancel| {
            let mut sentence =
                Incremental::towards(&setup.grammar, &setup.grammar.settings.starts, cancel);
            let pushed = if text.is_empty() { Ok(()) } else { sentence.push(&text) };
            let status = pushed.map_or_else(|refusal| refusal.name(), |()| "accepted");
            let words = if with_words { sentence.next_words() } else { Vec::new() };
            Ok((status, sentence.is_complete(), sentence.expected(), sentence.optional(), words))
        })
    }
}

type Prefix = (&'static str, bool, Vec<String>, Vec<String>, Vec<String>);
