//! The engines of one parser, and the sentence that they work on.

use crate::ab::Ab;
use crate::budget::{Cancel, DEFAULT_BUDGET, Meter, Metered};
use crate::calculus::traits;
use crate::ccg::best::Best;
use crate::ccg::chart::Chart;
use crate::engine::Engine;
use crate::forest::{Forest, Node};
use crate::search::Search;
use cgc_core::internal::Calculus;
use cgc_core::internal::weight::Weight;

/// Categories made while parsing are kept for the next sentence, up to this many.
const KEPT_CATEGORIES: usize = 50_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Of(Calculus),
    /// CCG's chart with application alone, for the categories that only it knows.
    Applicative,
    Best {
        is_applicative: bool,
        wanted: usize,
    },
    /// `ab`, keeping the constituents that can be part of no sentence.
    Exhaustive,
}

impl Kind {
    fn engine(self) -> Box<dyn Engine> {
        match self {
            Kind::Of(calculus) => (traits(calculus).engine)(),
            Kind::Applicative => Box::new(Chart::applicative()),
            Kind::Best { is_applicative, wanted } => Box::new(Best::new(wanted, is_applicative)),
            Kind::Exhaustive => Box::new(Ab::exhaustive()),
        }
    }
}

pub struct Engines<'g> {
    pub search: Search<'g>,
    pub calculus: Calculus,
    pub budget: u64,
    pub cancel: Cancel,
    /// How many readings are looked for best first, if they are not counted.
    pub wanted: Option<usize>,
    /// A rule or a start category has a weight.
    pub has_weights: bool,
    /// Those that have been needed. The forest is that of the last.
    made: Vec<(Kind, Box<dyn Engine>)>,
}

impl<'g> Engines<'g> {
    pub fn new(search: Search<'g>) -> Engines<'g> {
        Engines {
            calculus: search.grammar.calculus(),
            budget: DEFAULT_BUDGET,
            cancel: Cancel::default(),
            wanted: None,
            has_weights: search.grammar.settings.has_weights(),
            made: Vec::new(),
            search,
        }
    }

    /// Keeps memory flat over a corpus.
    pub fn tidy(&mut self) {
        let Search { grammar, cats, labels, .. } = &mut self.search;
        if cats.count() > grammar.cats.count() + KEPT_CATEGORIES {
            *cats = grammar.cats.clone();
            // What the engines remember names categories of the old table.
            self.made.clear();
            labels.clear();
        }
    }

    /// The engine that counts the readings of the sentence in hand.
    pub fn own_kind(&self) -> Kind {
        let is_foreign = self.calculus != Calculus::Ccg && self.search.needs_ccg();
        if is_foreign { Kind::Applicative } else { Kind::Of(self.calculus) }
    }

    /// Searches afresh, with at most `budget` steps.
    pub fn fill(&mut self, kind: Kind, budget: u64) -> Metered<Option<Node>> {
        match self.made.iter().position(|(own, _)| *own == kind) {
            Some(at) => self.made[at..].rotate_left(1),
            None => self.made.push((kind, kind.engine())),
        }
        self.search.meter = Meter::new(budget, &self.cancel);
        self.search.forest.clear();
        let (engine, search) = self.in_hand();
        engine.run(search)
    }

    /// Frees a chart that has run out, which is large and of no more use.
    pub fn discard(&mut self) {
        self.made.pop();
        self.search.forest = Forest::default();
    }

    /// The engine whose forest the search holds.
    pub fn in_hand(&mut self) -> (&mut dyn Engine, &mut Search<'g>) {
        let (_, engine) = self.made.last_mut().expect("a search has run");
        (&mut **engine, &mut self.search)
    }

    /// Whether the readings of the sentence in hand can differ in their scores.
    pub fn is_weighted(&self) -> bool {
        self.has_weights
            || self.search.lattice.edges.iter().any(|edge| edge.entry.weight != Weight::ONE)
    }
}
