//! The one interface to all calculi.
//!
//! A sentence goes to a list of searches, until one of them finishes. The [`Plan`] chooses the list,
//! and the [`Answer`] says which search it was and what stopped those before it.

use crate::answer::{Answer, Caveat, Method, Status};
use crate::budget::{Cancel, Stop};
use crate::calculus::{OwnRules, traits};
use crate::engines::{Engines, Kind};
use crate::forest::Node;
use crate::lattice::Lattice;
use crate::parse::{Parse, Suspended};
use crate::search::{Held, Search};
use crate::vocabulary::Vocabulary;
use cgc_core::internal::category::{Cat, Categories, has};
use cgc_core::internal::meaning::Term;
use cgc_core::internal::order::Order;
use cgc_core::internal::weight::Weight;
use cgc_core::internal::{Calculus, Grammar};
use std::sync::Arc;

/// The steps that [`Plan::Decide`] gives to counting.
const QUICK_COUNT: u64 = 40_000;

/// What a parse is to find out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Plan {
    /// All readings, or nothing.
    Count,
    /// The same, whatever their sorts.
    Forest,
    /// All readings, or else the best. After [`Parser::with_best`], the best.
    Usual,
    /// All readings if that is quick, and else the best.
    Decide,
    /// Whichever search is likely to be the quickest.
    Verdict,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Attempt {
    Quick,
    Full,
    Best,
}

/// Parses sentences one after another, reusing its memory. No answer depends on those before it.
pub struct Parser<'g> {
    engines: Engines<'g>,
    words: Vocabulary,
}

impl Parser<'static> {
    pub fn owning(grammar: impl Into<Arc<Grammar>>) -> Parser<'static> {
        Parser::holding(Held::Shared(grammar.into()))
    }
}

impl<'g> Parser<'g> {
    /// A parser for the grammar's own calculus, with the default budget.
    pub fn new(grammar: &'g Grammar) -> Parser<'g> {
        Parser::holding(Held::Borrowed(grammar))
    }

    pub fn grammar(&self) -> &Grammar {
        &self.engines.search.grammar
    }

    fn holding(grammar: Held<'g>) -> Parser<'g> {
        Parser { engines: Engines::new(Search::new(grammar)), words: Vocabulary::default() }
    }

    #[must_use]
    pub fn with_calculus(mut self, calculus: Calculus) -> Parser<'g> {
        self.set_calculus(calculus);
        self
    }

    pub(crate) fn set_calculus(&mut self, calculus: Calculus) {
        self.engines.calculus = calculus;
    }

    pub fn calculus(&self) -> Calculus {
        self.engines.calculus
    }

    #[must_use]
    pub fn with_budget(mut self, budget: u64) -> Parser<'g> {
        self.set_budget(budget);
        self
    }

    pub(crate) fn set_budget(&mut self, budget: u64) {
        self.engines.budget = budget;
    }

    #[must_use]
    pub fn with_cancel(mut self, cancel: &Cancel) -> Parser<'g> {
        self.engines.cancel = cancel.clone();
        self
    }

    /// Looks only for the `readings` with the highest scores, and does not count.
    #[must_use]
    pub fn with_best(mut self, readings: usize) -> Parser<'g> {
        self.engines.wanted = Some(readings.max(1));
        self
    }

    /// Parses `sentence` as the grammar's sentence category.
    pub fn parse(&mut self, sentence: &str) -> Parse<'_, 'g> {
        let Search { grammar, lattice, goals, .. } = &mut self.engines.search;
        lattice.read(grammar, &mut self.words, sentence);
        goals.clone_from(&grammar.settings.starts);
        self.run(Plan::Usual, None)
    }

    /// As [`parse`](Self::parse), for words that are looked up as they stand.
    pub fn parse_tokens(&mut self, tokens: &[&str]) -> Parse<'_, 'g> {
        let Search { grammar, lattice, goals, .. } = &mut self.engines.search;
        lattice.read_tokens(grammar, &mut self.words, tokens);
        goals.clone_from(&grammar.settings.starts);
        self.run(Plan::Usual, None)
    }

    /// `goals` are categories of the grammar's table.
    pub fn parse_as(&mut self, sentence: &str, goals: &[Cat]) -> Parse<'_, 'g> {
        self.follow(Plan::Usual, sentence, goals)
    }

    /// As [`parse_as`](Self::parse_as), by a plan of the caller's choice.
    pub fn follow(&mut self, plan: Plan, sentence: &str, goals: &[Cat]) -> Parse<'_, 'g> {
        let search = &mut self.engines.search;
        search.lattice.read(&search.grammar, &mut self.words, sentence);
        goals.clone_into(&mut search.goals);
        self.run(plan, None)
    }

    /// It counts, does not fall back on the best reading, and drops none for its sorts.
    pub fn parse_lattice(&mut self, lattice: Lattice, goals: &[Cat]) -> Parse<'_, 'g> {
        self.engines.search.lattice = lattice;
        goals.clone_into(&mut self.engines.search.goals);
        self.run(Plan::Forest, None)
    }

    /// As [`parse`](Self::parse), for entries and `goals` that come from outside the grammar. Their
    /// categories are in `cats`.
    pub fn parse_tagged(
        &mut self,
        lattice: Lattice,
        goals: &[Cat],
        cats: &Categories,
    ) -> Parse<'_, 'g> {
        self.engines.search.lattice = lattice;
        goals.clone_into(&mut self.engines.search.goals);
        self.run(Plan::Usual, Some(cats))
    }

    /// The readings of `sentence` that have `meaning`, which is in normal form.
    pub fn parse_towards(
        &mut self,
        sentence: &str,
        goals: &[Cat],
        meaning: &Term,
    ) -> Parse<'_, 'g> {
        let mut parse = self.follow(Plan::Forest, sentence, goals);
        parse.narrow(meaning);
        parse
    }

    /// `suspended` is this parser's last parse.
    pub fn resume(&mut self, suspended: Suspended) -> Parse<'_, 'g> {
        Parse::resume(&mut self.engines, suspended)
    }

    /// The steps that the last search took.
    pub fn spent(&self) -> u64 {
        self.engines.budget.saturating_sub(self.engines.search.meter.left())
    }

    fn run(&mut self, plan: Plan, source: Option<&Categories>) -> Parse<'_, 'g> {
        self.engines.tidy();
        let rules = traits(self.engines.calculus).rules;
        let Search { grammar, cats, lattice, goals, sequences, .. } = &mut self.engines.search;
        if let Some(source) = source {
            let entries = lattice.edges.iter_mut().map(|edge| &mut edge.entry.cat);
            for cat in entries.chain(&mut *goals).filter(|cat| cat.index() >= grammar.cats.count())
            {
                *cat = cats.adopt(source, *cat);
            }
        }
        *sequences = grammar.settings.sequences && rules == OwnRules::Sequences;
        // Readings come goal by goal, so the goals have one order too.
        let order = Order { cats, ..grammar.order() };
        goals.sort_by(|&a, &b| order.compare(a, b));
        // The best reading may be one that is dropped, so all are needed.
        let is_selecting = grammar.settings.selection.is_some() && plan != Plan::Forest;
        let (answer, root) = self.answer(if is_selecting { Plan::Count } else { plan });
        let mut parse = Parse::new(&mut self.engines, answer, root);
        if is_selecting {
            parse.select();
        }
        parse
    }

    /// The answer, and for an accepted sentence the root of its forest.
    fn answer(&mut self, plan: Plan) -> (Answer, Option<Node>) {
        let budget = self.engines.budget;
        let own = self.engines.own_kind();
        let mut answer = Answer {
            status: Status::GaveUp,
            by: Method::Full,
            stopped: None,
            caveat: self.caveat(own),
        };
        let search = &mut self.engines.search;
        search.meter = crate::budget::Meter::new(budget, &self.engines.cancel);
        if search.lattice.is_too_long() {
            return (Answer { stopped: Some(Stop::Length), ..answer }, None);
        }
        if !search.lattice.unknown.is_empty() {
            return (Answer { status: Status::UnknownWord, ..answer }, None);
        }
        let best = self.best_kind(own);
        let attempts = self.attempts(plan, best);
        for (number, &attempt) in attempts.iter().enumerate() {
            // The next search would meet the same limit, unless weights keep it from the rules that
            // make categories grow.
            if attempt == Attempt::Best
                && answer.stopped == Some(Stop::Size)
                && !self.engines.has_weights
            {
                break;
            }
            let (kind, by) = match best {
                Some(best) if attempt == Attempt::Best => (best, Method::BestFirst),
                _ => (own, Method::Full),
            };
            let steps = if attempt == Attempt::Quick { budget.min(QUICK_COUNT) } else { budget };
            match self.engines.fill(kind, steps) {
                Ok(Some(root)) => {
                    return (Answer { status: Status::Accepted, by, ..answer }, Some(root));
                }
                Ok(None) => {
                    answer = Answer { status: Status::Rejected, by, ..answer };
                    break;
                }
                Err(_) if attempt == Attempt::Quick => {}
                Err(stop) => {
                    answer.stopped = Some(stop);
                    if number + 1 < attempts.len() {
                        self.engines.discard();
                    }
                }
            }
        }
        if self.may_ask_ab(own, answer) {
            let sequences = std::mem::take(&mut self.engines.search.sequences);
            if let Ok(Some(root)) = self.engines.fill(Kind::Of(Calculus::Ab), budget) {
                return (Answer { status: Status::Accepted, by: Method::Ab, ..answer }, Some(root));
            }
            self.engines.search.sequences = sequences;
        }
        (answer, None)
    }

    fn caveat(&self, own: Kind) -> Option<Caveat> {
        match (own, self.engines.calculus) {
            (Kind::Applicative, Calculus::Ab) => None,
            (Kind::Applicative, _) => Some(Caveat::ApplicationAlone),
            (_, Calculus::Lambek | Calculus::Typelogical)
                if self.engines.search.has_open_entry() =>
            {
                Some(Caveat::SomeShapes)
            }
            _ => None,
        }
    }

    /// What plain `ab` derives, L and `ab` with sequences accept too. So the sentence may be known
    /// good although its readings are not: where their search ran out, or where L has rejected it
    /// over a feature. L's hypotheses and instances make features agree that in `ab` never meet.
    fn may_ask_ab(&self, own: Kind, answer: Answer) -> bool {
        let has_sequences = answer.status == Status::GaveUp && self.engines.search.sequences;
        own != Kind::Applicative
            && (traits(self.engines.calculus).falls_back_on_ab || has_sequences)
    }

    /// The best-first search, if it has the rules of `own`.
    fn best_kind(&self, own: Kind) -> Option<Kind> {
        let search = &self.engines.search;
        let is_plain = || {
            let beyond = has::PRODUCT | has::MODAL;
            !search.sequences
                && !search.lexicon_has(beyond | has::VARIABLE)
                && search.goals.iter().all(|&goal| !search.cats.has(goal, beyond))
        };
        let is_applicative = match own {
            Kind::Of(Calculus::Ccg) => false,
            Kind::Applicative => true,
            Kind::Of(Calculus::Ab) if is_plain() => true,
            _ => return None,
        };
        Some(Kind::Best { is_applicative, wanted: self.engines.wanted.unwrap_or(1) })
    }

    fn attempts(&self, plan: Plan, best: Option<Kind>) -> &'static [Attempt] {
        use Attempt::{Best, Full, Quick};
        let Some(Kind::Best { is_applicative, .. }) = best else { return &[Full] };
        // A rule that weighs more than 1 has no place in an estimate, so only a full chart is exact.
        let has_bonus = || self.grammar().settings.ccg.weights().any(|weight| weight > Weight::ONE);
        match plan {
            Plan::Count | Plan::Forest => &[Full],
            Plan::Usual if self.engines.wanted.is_some() && (is_applicative || !has_bonus()) => {
                &[Best, Full]
            }
            Plan::Decide if !is_applicative => &[Quick, Best, Full],
            Plan::Verdict if !is_applicative => &[Best, Full],
            Plan::Usual | Plan::Decide | Plan::Verdict => &[Full, Best],
        }
    }
}
