//! The one interface to all calculi.

use crate::budget::{Cancel, DEFAULT_BUDGET, Exhausted, Meter, Metered};
use crate::calculus::{OwnRules, traits};
use crate::ccg::has_modal_part;
use crate::ccg::modal::Chart;
use crate::forest::{Forest, Node};
use crate::lattice::Lattice;
use crate::parse::{Parse, Status};
use crate::search::{Engine, Held, Search};
use crate::vocabulary::Vocabulary;
use cgc_core::category::{Cat, has};
use cgc_core::{Calculus, Grammar};
use std::sync::Arc;

/// Categories made while parsing are kept for the next sentence, up to this many.
const KEPT_CATEGORIES: usize = 50_000;

/// Parses sentences one after another, reusing its memory. Make one for each thread.
///
/// Sentences of several hundred words need more stack than a new thread has by default; 64 MB is
/// ample.
pub struct Parser<'g> {
    pub(crate) search: Search<'g>,
    pub(crate) engine: Box<dyn Engine>,
    pub(crate) calculus: Calculus,
    /// The engine in place is not the one of `calculus`.
    pub(crate) borrowed: bool,
    /// The last search gave up at a limit on size, with budget left.
    pub(crate) outgrew: bool,
    /// The last search stopped before it had tried everything.
    pub(crate) ran_out: bool,
    /// The sentence has categories that `calculus` does not know, and so has another engine.
    pub(crate) is_foreign: bool,
    words: Vocabulary,
    budget: u64,
    cancel: Cancel,
}

fn engine_for(calculus: Calculus) -> Box<dyn Engine> {
    (traits(calculus).engine)()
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
        Parser::holding(Held::Shared(grammar.into()))
    }
}

impl<'g> Parser<'g> {
    /// A parser for the grammar's own calculus, with the default budget.
    pub fn new(grammar: &'g Grammar) -> Parser<'g> {
        Parser::holding(Held::Borrowed(grammar))
    }

    /// The grammar that it parses with.
    pub fn grammar(&self) -> &Grammar {
        &self.search.grammar
    }

    fn holding(grammar: Held<'g>) -> Parser<'g> {
        let calculus = grammar.calculus();
        let search = Search {
            cats: grammar.cats.clone(),
            lattice: Lattice::default(),
            goals: grammar.settings.starts.clone(),
            sequences: false,
            forest: Forest::default(),
            meter: Meter::default(),
            terms: Default::default(),
            grammar,
        };
        Parser {
            search,
            engine: engine_for(calculus),
            calculus,
            borrowed: false,
            outgrew: false,
            ran_out: false,
            is_foreign: false,
            words: Vocabulary::default(),
            budget: DEFAULT_BUDGET,
            cancel: Cancel::default(),
        }
    }

    /// Parses in `calculus` instead of the grammar's own.
    #[must_use]
    pub fn with_calculus(mut self, calculus: Calculus) -> Parser<'g> {
        self.set_calculus(calculus);
        self
    }

    pub(crate) fn set_calculus(&mut self, calculus: Calculus) {
        self.engine = engine_for(calculus);
        self.is_foreign = false;
        self.calculus = calculus;
    }

    /// Gives up on a sentence after this many steps. A step takes some tens of nanoseconds.
    #[must_use]
    pub fn with_budget(self, budget: u64) -> Parser<'g> {
        Parser { budget, ..self }
    }

    /// Gives up as soon as `cancel` is cancelled.
    #[must_use]
    pub fn with_cancel(self, cancel: &Cancel) -> Parser<'g> {
        Parser { cancel: cancel.clone(), ..self }
    }

    /// Parses `sentence` as the grammar's sentence category.
    pub fn parse(&mut self, sentence: &str) -> Parse<'_, 'g> {
        let Search { grammar, lattice, goals, .. } = &mut self.search;
        lattice.read(grammar, &mut self.words, sentence);
        goals.clone_from(&grammar.settings.starts);
        self.run()
    }

    /// `goals` are categories of the grammar's table.
    #[doc(hidden)]
    pub fn parse_as(&mut self, sentence: &str, goals: &[Cat]) -> Parse<'_, 'g> {
        self.search.lattice.read(&self.search.grammar, &mut self.words, sentence);
        goals.clone_into(&mut self.search.goals);
        self.run()
    }

    #[doc(hidden)]
    pub fn parse_lattice(&mut self, lattice: Lattice, goals: &[Cat]) -> Parse<'_, 'g> {
        self.search.lattice = lattice;
        goals.clone_into(&mut self.search.goals);
        self.run()
    }

    /// The steps that the last sentence took.
    #[doc(hidden)]
    pub fn spent(&self) -> u64 {
        self.budget.saturating_sub(self.search.meter.left())
    }

    fn run(&mut self) -> Parse<'_, 'g> {
        let grammar = &self.search.grammar;
        if self.search.cats.count() > grammar.cats.count() + KEPT_CATEGORIES {
            self.search.cats = grammar.cats.clone();
            // What the engine remembers names categories of the old table, so it goes too.
            self.borrowed = true;
        }
        // Only CCG's chart knows modes, stacks and sets. For other calculi it has application alone.
        let is_foreign = self.calculus != Calculus::Ccg
            && match grammar.calculus() {
                Calculus::Ccg => {
                    has_modal_part(&self.search)
                        || !grammar.settings.ccg.modal.distributed.is_empty()
                }
                _ => self.search.lexicon_has(has::FREE_ORDER),
            };
        if std::mem::take(&mut self.borrowed) || is_foreign != self.is_foreign {
            self.is_foreign = is_foreign;
            self.engine =
                if is_foreign { Box::new(Chart::applicative()) } else { engine_for(self.calculus) };
        }
        let traits = traits(self.calculus);
        self.search.sequences = grammar.settings.sequences && traits.rules == OwnRules::Sequences;
        self.outgrew = false;
        self.ran_out = false;
        // Readings come goal by goal, so the goals have one order too.
        self.search.goals.sort_by(|&a, &b| grammar.order().compare(a, b));
        self.search.meter = Meter::new(self.budget, &self.cancel);
        if self.search.lattice.is_too_long() {
            return Parse::failed(self, Status::GaveUp);
        }
        if !self.search.lattice.unknown.is_empty() {
            return Parse::failed(self, Status::UnknownWord);
        }
        let status = match self.fill() {
            Ok(Some(root)) => return Parse::accepted(self, root),
            Ok(None) => Status::Rejected,
            Err(Exhausted) => Status::GaveUp,
        };
        self.ran_out = status == Status::GaveUp;
        self.outgrew = self.ran_out && self.search.meter.left() > 0;
        // What plain `ab` derives, L and `ab` with sequences accept too. So the sentence may be known
        // good although its readings are not: where their search ran out, or where L has rejected
        // its own instances of a variable or coordinator. Those make all occurrences agree in
        // every feature, while in `ab` one that leaves a feature out can meet two values of it.
        let asks_ab = match self.ran_out {
            _ if is_foreign => false,
            true => traits.falls_back_on_ab || self.search.sequences,
            false => traits.falls_back_on_ab && self.search.has_open_entry(),
        };
        if asks_ab {
            self.engine = engine_for(Calculus::Ab);
            self.search.sequences = false;
            if let Ok(Some(root)) = self.fill() {
                self.borrowed = true;
                return Parse::accepted(self, root);
            }
            self.engine = engine_for(self.calculus);
        }
        Parse::failed(self, status)
    }

    pub(crate) fn fill(&mut self) -> Metered<Option<Node>> {
        self.restart();
        self.engine.run(&mut self.search)
    }

    pub(crate) fn restart(&mut self) {
        self.search.meter = Meter::new(self.budget, &self.cancel);
        self.search.forest.clear();
    }
}
