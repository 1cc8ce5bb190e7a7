//! Parsing with one grammar and one choice of options.
//!
//! Python's `Parse` holds its sentence and a ticket, and no chart. The charts stay here, in a few
//! [`Station`]s that are used in turn. Asked for more readings, a station that still has the
//! ticket's chart goes on from there; if none has, the sentence is parsed again.

use crate::batch;
use crate::error::Fault;
use crate::readings::{self, MeaningPage, Summary};
use crate::tree::{self, SharedSteps, Tree};
use crate::worker::{self, Deep};
use cgc::commands::explain::Inquiry;
use cgc::options::Format;
use cgc::verdict::verdict;
use cgc_compiler::internal::explain::disambiguate::Totals;
use cgc_core::internal::Grammar;
use cgc_engine::internal::generate::Generator;
use cgc_engine::internal::{Cancel, Incremental, Parse, Suspended};
use cgc_import::tagset::{Tagged, Tagset};
use pyo3::prelude::*;
use std::sync::{Arc, Mutex, PoisonError};

/// The stations that are kept while no thread works at them.
const STATIONS: usize = 4;

/// A word with its categories, and perhaps their weights.
type TaggedWord = (String, Vec<String>, Option<Vec<f64>>);

pub enum Sentence {
    Text(String),
    Tokens(Vec<String>),
    Tagged(Vec<TaggedWord>),
}

/// A string is text, a tuple has tokens, and a list has tagged words.
impl FromPyObject<'_, '_> for Sentence {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Sentence> {
        if object.is_instance_of::<pyo3::types::PyTuple>() {
            object.extract().map(Sentence::Tokens)
        } else if object.is_instance_of::<pyo3::types::PyList>() {
            object.extract().map(Sentence::Tagged)
        } else {
            object.extract().map(Sentence::Text)
        }
    }
}

pub struct Setup {
    pub grammar: Arc<Grammar>,
    pub has_goal: bool,
    pub budget: u64,
    pub best: Option<usize>,
}

/// A parser, with what it has learnt and its last chart.
pub struct Station {
    parser: cgc_engine::internal::Parser<'static>,
    tagset: Option<Tagset>,
    last: Option<(u64, Suspended)>,
}

impl Station {
    fn new(setup: &Setup) -> Station {
        let parser =
            cgc_engine::internal::Parser::owning(setup.grammar.clone()).with_budget(setup.budget);
        let parser = match setup.best {
            Some(readings) => parser.with_best(readings),
            None => parser,
        };
        Station { parser, tagset: None, last: None }
    }

    /// `idle`, or a new one, with searches that `cancel` stops.
    pub fn ready(idle: Option<Station>, setup: &Setup, cancel: &Cancel) -> Station {
        let station = idle.unwrap_or_else(|| Station::new(setup));
        Station { parser: station.parser.with_cancel(cancel), ..station }
    }

    pub fn parse(&mut self, sentence: &Sentence) -> Result<Parse<'_, 'static>, Fault> {
        self.last = None;
        Ok(match sentence {
            Sentence::Text(text) => self.parser.parse(text),
            Sentence::Tokens(tokens) => {
                self.parser.parse_tokens(&Vec::from_iter(tokens.iter().map(String::as_str)))
            }
            Sentence::Tagged(words) => {
                let tagged = words.iter().map(|(word, categories, weights)| Tagged {
                    word,
                    categories,
                    weights: weights.as_deref(),
                });
                let grammar = self.parser.grammar();
                let goals = grammar.settings.starts.clone();
                let tagset = self.tagset.get_or_insert_with(|| Tagset::new(grammar));
                tagset.parse(&mut self.parser, &Vec::from_iter(tagged), &goals)?
            }
        })
    }

    /// A note for each of a tagger's categories that could not be read, when it is first met.
    pub fn notes(&mut self) -> Vec<String> {
        let left_out = self.tagset.iter_mut().flat_map(|tagset| tagset.left_out.drain(..));
        left_out
            .map(|(category, cause)| format!("left out the category `{category}`: {cause}"))
            .collect()
    }

    fn has(&self, ticket: u64) -> bool {
        self.last.as_ref().is_some_and(|(own, _)| *own == ticket)
    }

    /// Shows `look` the parse of `sentence`, and keeps the chart for the next look.
    fn study<T>(
        &mut self,
        (ticket, sentence): &Request,
        look: impl FnOnce(&mut Parse) -> T,
    ) -> Result<T, Fault> {
        let mut parse = match self.last.take_if(|(own, _)| own == ticket) {
            Some((_, suspended)) => self.parser.resume(suspended),
            None => self.parse(sentence)?,
        };
        let found = look(&mut parse);
        self.last = Some((*ticket, parse.suspend()));
        Ok(found)
    }
}

/// A number that no other sentence has had, and the sentence.
type Request = (u64, Sentence);

#[pyclass(frozen, module = "cgc._cgc")]
pub struct Parser {
    setup: Deep<Arc<Setup>>,
    /// The one that was last used comes last. It is locked only under the GIL, so never at a fork.
    idle: Mutex<Deep<Vec<Station>>>,
}

impl Parser {
    pub fn new(setup: Setup) -> Parser {
        Parser { setup: Deep::new(Arc::new(setup)), idle: Mutex::new(Deep::new(Vec::new())) }
    }

    /// Takes the station that has the chart of `ticket`, or else the one that was used last.
    fn take(&self, ticket: Option<u64>) -> Option<Station> {
        let mut idle = self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(ticket) = ticket else { return idle.pop() };
        match idle.iter().position(|station| station.has(ticket)) {
            Some(at) => Some(idle.remove(at)),
            // Several parses are being read side by side, so each should come to have a station.
            None => (idle.len() >= STATIONS).then(|| idle.remove(0)),
        }
    }

    fn give_back(&self, station: Station) {
        let mut idle = self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        idle.push(station);
        if idle.len() > STATIONS {
            drop(Deep::new(idle.remove(0)));
        }
    }

    /// A station whose work is interrupted is lost with it, so no half-made chart is used again.
    fn at_station<T: Send + 'static>(
        &self,
        py: Python,
        ticket: Option<u64>,
        work: impl FnOnce(&mut Station, &Setup, &Cancel) -> Result<T, Fault> + Send + 'static,
    ) -> PyResult<T> {
        let idle = self.take(ticket);
        let setup = Arc::clone(&self.setup);
        let (station, result) = worker::run(py, move |cancel| {
            let mut station = Station::ready(idle, &setup, cancel);
            let result = work(&mut station, &setup, cancel);
            Ok((station, result))
        })?;
        self.give_back(station);
        Ok(result?)
    }

    fn study<T: Send + 'static>(
        &self,
        py: Python,
        request: Request,
        look: impl FnOnce(&mut Parse, &Cancel) -> T + Send + 'static,
    ) -> PyResult<T> {
        self.at_station(py, Some(request.0), move |station, _, cancel| {
            station.study(&request, |parse| look(parse, cancel))
        })
    }
}

#[pymethods]
impl Parser {
    #[getter]
    fn calculus(&self) -> &'static str {
        self.setup.grammar.calculus().name()
    }

    fn parse(&self, py: Python, request: Request) -> PyResult<(Summary, Vec<String>)> {
        self.at_station(py, None, move |station, _, _| {
            Ok((station.study(&request, readings::summary)?, station.notes()))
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
        self.study(py, request, move |parse, cancel| {
            readings::derivations(parse, first, count, meanings, cancel)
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
        self.study(py, request, |parse, _| verdict(parse))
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
        self.at_station(py, None, move |station, _, _| {
            Ok(station.parse(&sentence)?.pieces().into_iter().map(tree::flattened).collect())
        })
    }

    /// What `cgc explain` prints, as text and as JSON.
    fn explain(&self, py: Python, sentence: Sentence, text: String) -> PyResult<(String, String)> {
        self.at_station(py, None, move |station, setup, cancel| {
            let parse = station.parse(&sentence)?;
            // A tagger's categories may be in no table but the parser's.
            let grammar = &Grammar { cats: parse.cats().clone(), ..Grammar::clone(&setup.grammar) };
            let Setup { has_goal, budget, .. } = *setup;
            let inquiry = Inquiry { grammar, has_goal, budget, compares_readings: true, cancel };
            let explanation = inquiry.explain(parse);
            Ok((explanation.text(Format::Human), explanation.json(&text).to_string()))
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
            let mut generator =
                Generator::new(grammar, &grammar.settings.starts, setup.budget, cancel);
            generator.longest = length.into();
            let Some(word) = using else {
                return Ok(match seed {
                    Some(seed) => generator.sample(count, seed),
                    None => generator.shortest(count),
                });
            };
            let word = cgc_core::internal::text::normal_word(&word);
            let cats = grammar.cats_of(&word);
            if cats.is_empty() {
                return Err(format!("`{word}` is not in the lexicon").into());
            }
            Ok(cats.into_iter().filter_map(|cat| generator.using(&word, cat)).take(count).collect())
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
