//! Parsers that keep their last chart.
//!
//! Python's `Parse` holds its sentence and a ticket, and no chart. The charts stay here, in a few
//! parsers that are used in turn. Asked for more readings, one that still has the ticket's chart goes
//! on from there; if none has, the sentence is parsed again.

use crate::error::Fault;
use crate::worker::Deep;
use cgc_core::internal::Grammar;
use cgc_engine::internal::{Cancel, Parse, Suspended};
use cgc_import::tagset::{Tagged, Tagset};
use pyo3::prelude::*;
use std::sync::{Arc, Mutex};

/// The parsers that are kept while no thread works at them.
const MOST_IDLE: usize = 4;

/// A word with its categories, and perhaps their weights.
type TaggedWord = (String, Vec<String>, Option<Vec<f64>>);

pub enum Sentence {
    Text(String),
    Tokens(Vec<String>),
    Tagged(Vec<TaggedWord>),
    /// Only its readings with this meaning count.
    Towards(Box<Sentence>, String),
}

/// A string is text, a tuple has tokens, a list has tagged words, and a dict has a sentence
/// and what it means.
impl FromPyObject<'_, '_> for Sentence {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Sentence> {
        if object.is_instance_of::<pyo3::types::PyTuple>() {
            object.extract().map(Sentence::Tokens)
        } else if object.is_instance_of::<pyo3::types::PyList>() {
            object.extract().map(Sentence::Tagged)
        } else if object.is_instance_of::<pyo3::types::PyDict>() {
            let sentence = object.get_item("sentence")?.extract()?;
            Ok(Sentence::Towards(Box::new(sentence), object.get_item("means")?.extract()?))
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
pub struct PooledParser {
    parser: cgc_engine::internal::Parser<'static>,
    tagset: Option<Tagset>,
    last: Option<(u64, Suspended)>,
}

impl PooledParser {
    fn new(setup: &Setup) -> PooledParser {
        let parser =
            cgc_engine::internal::Parser::owning(setup.grammar.clone()).with_budget(setup.budget);
        let parser = match setup.best {
            Some(readings) => parser.with_best(readings),
            None => parser,
        };
        PooledParser { parser, tagset: None, last: None }
    }

    /// `idle`, or a new one, with searches that `cancel` stops.
    pub fn ready(idle: Option<PooledParser>, setup: &Setup, cancel: &Cancel) -> PooledParser {
        let pooled = idle.unwrap_or_else(|| PooledParser::new(setup));
        PooledParser { parser: pooled.parser.with_cancel(cancel), ..pooled }
    }

    pub fn parse(&mut self, sentence: &Sentence) -> Result<Parse<'_, 'static>, Fault> {
        self.last = None;
        Ok(match sentence {
            Sentence::Text(text) => self.parser.parse(text),
            Sentence::Towards(sentence, meaning) => {
                let meaning = cgc_ide::saying::meaning(meaning)?;
                let mut parse = self.parse(sentence)?;
                parse.narrow(&meaning);
                parse
            }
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
    pub fn study<T>(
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
pub type Request = (u64, Sentence);

/// The parsers at which no thread works. The one that was used last comes last.
///
/// Nobody waits for the lock. A process may have been forked while another thread held it, and would
/// wait for ever. A parser only saves time, so whoever finds the pool locked does without.
pub struct Pool(Mutex<Deep<Vec<PooledParser>>>);

impl Pool {
    pub fn new() -> Pool {
        Pool(Mutex::new(Deep::new(Vec::new())))
    }

    /// Takes the parser that has the chart of `ticket`, or without one the parser that was used last.
    pub fn take(&self, ticket: Option<u64>) -> Option<PooledParser> {
        let mut idle = self.0.try_lock().ok()?;
        let Some(ticket) = ticket else { return idle.pop() };
        match idle.iter().position(|pooled| pooled.has(ticket)) {
            Some(at) => Some(idle.remove(at)),
            // Several parses are being read side by side, so each should come to have a parser.
            None => (idle.len() >= MOST_IDLE).then(|| idle.remove(0)),
        }
    }

    pub fn give_back(&self, pooled: PooledParser) {
        let Ok(mut idle) = self.0.try_lock() else { return drop(Deep::new(pooled)) };
        idle.push(pooled);
        if idle.len() > MOST_IDLE {
            drop(Deep::new(idle.remove(0)));
        }
    }
}
