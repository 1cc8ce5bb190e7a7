//! The one interface to all calculi.

use crate::budget::{Cancel, DEFAULT_BUDGET, Exhausted, Meter, Metered};
use crate::calculus::{OwnRules, traits};
use crate::ccg::best::Best;
use crate::ccg::has_modal_part;
use crate::ccg::modal::Chart;
use crate::forest::{Forest, Node};
use crate::lattice::Lattice;
use crate::parse::{Parse, Status};
use crate::search::{Engine, Held, Search};
use crate::vocabulary::Vocabulary;
use cgc_core::category::{Cat, Categories, has};
use cgc_core::order::Order;
use cgc_core::weight::Weight;
use cgc_core::{Calculus, Grammar};
use std::sync::Arc;

/// Categories made while parsing are kept for the next sentence, up to this many.
const KEPT_CATEGORIES: usize = 50_000;

/// The steps that [`Parser::decide`] gives to counting before it looks for the best reading alone.
const QUICK_COUNT: u64 = 40_000;
/// By how many the quick counts that fail may outnumber the others before [`Parser::decide`] stops
/// trying. Under a treebank's grammar most fail, and each costs ten times the search for the best.
const MOST_FAILED_COUNTS: u32 = 50;

/// What a parse is to find out.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Plan {
    /// All readings, or nothing.
    Count,
    /// All readings, or else the best.
    CountOrBest,
    /// All readings if that is quick, else the best, and else all readings after all.
    Decide,
    Best(usize),
}

/// Parses sentences one after another, reusing its memory. Make one for each thread.
///
/// Sentences of several hundred words need more stack than a new thread has by default; 64 MB is
/// ample.
pub struct Parser<'g> {
    pub(crate) search: Search<'g>,
    pub(crate) engine: Box<dyn Engine>,
    /// The best-first search, once it has been needed, and whether it has application alone.
    best: Option<(Best, bool)>,
    /// The forest is that of `best`.
    pub(crate) is_by_best: bool,
    /// How many readings `parse` looks for best first, if it does not count them.
    pub(crate) wanted: Option<usize>,
    /// By how many the quick counts that failed have lately outnumbered the others.
    failed_counts: u32,
    /// A rule or a start category has a weight.
    has_weights: bool,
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
            has_weights: search.grammar.settings.has_weights(),
            best: None,
            is_by_best: false,
            wanted: None,
            failed_counts: 0,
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

    /// Looks only for the `readings` with the highest scores, and does not count. With a large
    /// lexicon that is far quicker.
    #[must_use]
    pub fn with_best(self, readings: usize) -> Parser<'g> {
        Parser { wanted: Some(readings.max(1)), best: None, ..self }
    }

    fn plan(&self) -> Plan {
        self.wanted.map_or(Plan::CountOrBest, Plan::Best)
    }

    /// Parses `sentence` as the grammar's sentence category.
    pub fn parse(&mut self, sentence: &str) -> Parse<'_, 'g> {
        let Search { grammar, lattice, goals, .. } = &mut self.search;
        lattice.read(grammar, &mut self.words, sentence);
        goals.clone_from(&grammar.settings.starts);
        self.run(self.plan(), None)
    }

    /// As [`parse`](Self::parse), for words that are looked up as they stand.
    #[doc(hidden)]
    pub fn parse_tokens(&mut self, tokens: &[&str]) -> Parse<'_, 'g> {
        let Search { grammar, lattice, goals, .. } = &mut self.search;
        lattice.read_tokens(grammar, &mut self.words, tokens);
        goals.clone_from(&grammar.settings.starts);
        self.run(self.plan(), None)
    }

    fn read(&mut self, sentence: &str, goals: &[Cat]) {
        self.search.lattice.read(&self.search.grammar, &mut self.words, sentence);
        goals.clone_into(&mut self.search.goals);
    }

    /// `goals` are categories of the grammar's table.
    #[doc(hidden)]
    pub fn parse_as(&mut self, sentence: &str, goals: &[Cat]) -> Parse<'_, 'g> {
        self.read(sentence, goals);
        self.run(self.plan(), None)
    }

    /// As [`parse_as`](Self::parse_as), for a caller that can do without the count.
    #[doc(hidden)]
    pub fn decide(&mut self, sentence: &str, goals: &[Cat]) -> Parse<'_, 'g> {
        self.read(sentence, goals);
        self.run(Plan::Decide, None)
    }

    /// It counts, and does not fall back on the best reading.
    #[doc(hidden)]
    pub fn parse_lattice(&mut self, lattice: Lattice, goals: &[Cat]) -> Parse<'_, 'g> {
        self.search.lattice = lattice;
        goals.clone_into(&mut self.search.goals);
        self.run(Plan::Count, None)
    }

    /// As [`parse`](Self::parse), for entries and `goals` that come from outside the grammar. Their
    /// categories are in `cats`.
    #[doc(hidden)]
    pub fn parse_tagged(
        &mut self,
        lattice: Lattice,
        goals: &[Cat],
        cats: &Categories,
    ) -> Parse<'_, 'g> {
        self.search.lattice = lattice;
        goals.clone_into(&mut self.search.goals);
        self.run(self.plan(), Some(cats))
    }

    /// The steps that the last sentence took.
    #[doc(hidden)]
    pub fn spent(&self) -> u64 {
        self.budget.saturating_sub(self.search.meter.left())
    }

    /// Copies the categories of the sentence and its goals from `source`, which has grown from the
    /// grammar's table.
    fn adopt(&mut self, source: &Categories) {
        let Search { grammar, cats, lattice, goals, .. } = &mut self.search;
        let entries = lattice.edges.iter_mut().map(|edge| &mut edge.entry.cat);
        for cat in entries.chain(goals).filter(|cat| cat.index() >= grammar.cats.count()) {
            *cat = cats.adopt(source, *cat);
        }
    }

    fn run(&mut self, plan: Plan, source: Option<&Categories>) -> Parse<'_, 'g> {
        if self.search.cats.count() > self.search.grammar.cats.count() + KEPT_CATEGORIES {
            self.search.cats = self.search.grammar.cats.clone();
            // What the engines remember names categories of the old table, so it goes too.
            self.borrowed = true;
            self.best = None;
        }
        source.into_iter().for_each(|source| self.adopt(source));
        let grammar = &self.search.grammar;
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
        self.is_by_best = false;
        // Readings come goal by goal, so the goals have one order too.
        let order = Order { cats: &self.search.cats, ..grammar.order() };
        self.search.goals.sort_by(|&a, &b| order.compare(a, b));
        self.search.meter = Meter::new(self.budget, &self.cancel);
        if self.search.lattice.is_too_long() {
            return Parse::failed(self, Status::GaveUp);
        }
        if !self.search.lattice.unknown.is_empty() {
            return Parse::failed(self, Status::UnknownWord);
        }
        let status = match self.follow(plan) {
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
            self.is_by_best = false;
            if let Ok(Some(root)) = self.fill() {
                self.borrowed = true;
                return Parse::accepted(self, root);
            }
            self.engine = engine_for(self.calculus);
        }
        Parse::failed(self, status)
    }

    /// Whether the best-first search has the rules of this sentence's calculus, and if so whether
    /// they are application alone.
    fn best_rules(&self) -> Option<bool> {
        let is_plain = || {
            !self.search.sequences
                && !self.search.lexicon_has(has::PRODUCT | has::VARIABLE | has::MODAL)
        };
        let has_plain_goals = || {
            self.search
                .goals
                .iter()
                .all(|&goal| !self.search.cats.has(goal, has::PRODUCT | has::MODAL))
        };
        match self.calculus {
            Calculus::Ccg => Some(false),
            calculus => (self.is_foreign
                || (calculus == Calculus::Ab && is_plain() && has_plain_goals()))
            .then_some(true),
        }
    }

    fn follow(&mut self, plan: Plan) -> Metered<Option<Node>> {
        let Some(is_applicative) = (plan != Plan::Count).then(|| self.best_rules()).flatten()
        else {
            return self.fill();
        };
        let best = |parser: &mut Self| parser.fill_best(is_applicative);
        // A rule that weighs more than 1 has no place in an estimate, so only a full chart is exact.
        let has_bonus =
            || self.search.grammar.settings.ccg.weights().any(|weight| weight > Weight::ONE);
        match plan {
            Plan::Best(_) if is_applicative || !has_bonus() => best(self),
            Plan::Decide if !is_applicative && self.failed_counts >= MOST_FAILED_COUNTS => {
                best(self).or_else(|_| self.fill())
            }
            Plan::Decide if !is_applicative => {
                self.restart();
                self.search.meter = Meter::new(self.budget.min(QUICK_COUNT), &self.cancel);
                let quick = self.engine.run(&mut self.search);
                self.search.meter = Meter::new(self.budget, &self.cancel);
                self.failed_counts = match quick {
                    Ok(_) => self.failed_counts.saturating_sub(1),
                    Err(Exhausted) => self.failed_counts + 1,
                };
                quick.or_else(|_| best(self)).or_else(|_| self.fill())
            }
            _ => self.fill().or_else(|exhausted| {
                // With steps left it has met a limit on size. So would the other search, unless
                // weights keep it from the rules that make categories grow.
                if self.search.meter.left() > 0 && !self.has_weights {
                    return Err(exhausted);
                }
                // The chart that has run out is large, and of no more use.
                self.engine = engine_for(self.calculus);
                self.borrowed = true;
                self.search.forest = Forest::default();
                best(self)
            }),
        }
    }

    fn fill_best(&mut self, is_applicative: bool) -> Metered<Option<Node>> {
        self.restart();
        self.is_by_best = true;
        self.best.take_if(|(_, own)| *own != is_applicative);
        let fresh = || (Best::new(self.wanted.unwrap_or(1), is_applicative), is_applicative);
        self.best.get_or_insert_with(fresh).0.run(&mut self.search)
    }

    /// The engine whose forest the search holds.
    pub(crate) fn parts(&mut self) -> (&mut dyn Engine, &mut Search<'g>) {
        match self.best.as_mut().filter(|_| self.is_by_best) {
            Some((best, _)) => (best, &mut self.search),
            None => (&mut *self.engine, &mut self.search),
        }
    }

    /// Whether the readings of the sentence in hand can differ in their scores.
    pub(crate) fn is_weighted(&self) -> bool {
        self.has_weights
            || self.search.lattice.edges.iter().any(|edge| edge.entry.weight != Weight::ONE)
    }

    pub(crate) fn fill(&mut self) -> Metered<Option<Node>> {
        self.restart();
        self.is_by_best = false;
        self.engine.run(&mut self.search)
    }

    pub(crate) fn restart(&mut self) {
        self.search.meter = Meter::new(self.budget, &self.cancel);
        self.search.forest.clear();
    }
}
