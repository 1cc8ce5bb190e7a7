//! The answer for one sentence.

use crate::forest::{Node, UNIT, Way};
use crate::lattice::Lattice;
use crate::ranking::Ranking;
use crate::search::{Distinct, Picked};
use crate::{Derivation, Parser, Score};
use cgc_core::category::Categories;
use cgc_core::meaning::{Term, normalise};
use rustc_hash::FxHashSet;

/// The readings that are searched for meanings not yet seen.
pub const MEANINGS_SEARCHED: u128 = 10_000;

/// How parsing a sentence ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It has a derivation.
    Accepted,
    /// It has none.
    Rejected,
    /// The lexicon lacks one of its words.
    UnknownWord,
    /// The search ran out of budget or was cancelled, or the sentence is past the length limit.
    GaveUp,
}

impl Status {
    /// The name that the command line prints, such as `unknown-word`.
    pub fn name(self) -> &'static str {
        ["accepted", "rejected", "unknown-word", "gave-up"][self as usize]
    }
}

/// A parsed sentence. Derivations are built only when they are asked for.
pub struct Parse<'p, 'g> {
    parser: &'p mut Parser<'g>,
    status: Status,
    root: Node,
    /// The derivations in the forest, up to the largest `u128`.
    count: u128,
    /// Once it is known: the derivations that are distinct readings.
    distinct: Option<Distinct>,
    /// Once it is needed: the order of the derivations by their scores.
    ranking: Option<Ranking>,
}

/// A [`Parse`] without its hold on the parser, so that both can be kept in one place.
pub struct Suspended {
    status: Status,
    root: Node,
    count: u128,
    distinct: Option<Distinct>,
    ranking: Option<Ranking>,
}

impl Suspended {
    /// `parser` is the one that made it, and has parsed nothing since.
    pub fn resume<'p, 'g>(self, parser: &'p mut Parser<'g>) -> Parse<'p, 'g> {
        let Suspended { status, root, count, distinct, ranking } = self;
        Parse { parser, status, root, count, distinct, ranking }
    }
}

impl<'p, 'g> Parse<'p, 'g> {
    #[doc(hidden)]
    pub fn suspend(self) -> Suspended {
        let Parse { status, root, count, distinct, ranking, .. } = self;
        Suspended { status, root, count, distinct, ranking }
    }

    pub(crate) fn failed(parser: &'p mut Parser<'g>, status: Status) -> Self {
        Parse { parser, status, root: UNIT, count: 0, distinct: Some(Distinct::All), ranking: None }
    }

    pub(crate) fn accepted(parser: &'p mut Parser<'g>, root: Node) -> Self {
        let count = parser.search.forest.settle(root);
        Parse { parser, status: Status::Accepted, root, count, distinct: None, ranking: None }
    }

    /// How parsing ended.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The number of readings in decimal, as it can pass any integer type.
    ///
    /// It is `None` if the search gave up, found the sentence good but could not finish counting,
    /// or looked only for the [best](Parser::with_best).
    pub fn readings(&mut self) -> Option<String> {
        if !self.is_complete() || self.parser.wanted.is_some() {
            return None;
        }
        let all = self.status == Status::Accepted && self.distinct().is_none();
        Some(if all {
            self.parser.search.forest.total(self.root)
        } else {
            self.available().to_string()
        })
    }

    /// Whether [`readings`](Self::readings) is only an upper bound. That happens in CCG, where a
    /// sentence has too many derivations to compare and some may be one reading.
    pub fn is_upper_bound(&mut self) -> bool {
        let is_counted = self.is_complete() && self.parser.wanted.is_none();
        is_counted && self.distinct().is_none() && matches!(self.distinct, Some(Distinct::Unknown))
    }

    /// False if the search had to prune to finish, so that a better reading may exist.
    pub fn is_exact(&mut self) -> bool {
        let is_foreign = self.parser.borrowed && !self.parser.is_by_best;
        // Where `ab` has answered for another calculus, that may have better readings.
        let may_lack_better = is_foreign && self.parser.is_weighted();
        self.status != Status::Accepted || (!may_lack_better && self.parser.parts().0.is_exact())
    }

    /// The first `most` readings, best first, with the meaning of each step if `meanings`.
    pub fn derivations(&mut self, most: usize, meanings: bool) -> Vec<Derivation> {
        let count = if most == 0 { 0 } else { self.available().min(most as u128) };
        (0..count).map(|reading| self.derivation(reading, meanings)).collect()
    }

    /// Up to `most` different meanings in normal form, from the first 10,000 readings.
    pub fn meanings(&mut self, most: usize) -> Vec<String> {
        let mut seen = FxHashSet::default();
        let count = if most == 0 { 0 } else { self.available().min(MEANINGS_SEARCHED) };
        let terms = (0..count).filter_map(|reading| self.meaning(reading));
        terms
            .filter(|term| most == 1 || seen.insert(term.key()))
            .take(most)
            .map(|term| term.to_string())
            .collect()
    }

    /// The pieces of the sentence that the lexicon lacks.
    pub fn unknown_words(&self) -> Vec<&str> {
        self.lattice().unknown.iter().map(|&at| self.lattice().piece(at)).collect()
    }

    /// Whether the search saw every reading.
    #[doc(hidden)]
    pub fn is_complete(&self) -> bool {
        let is_partial =
            self.status == Status::Accepted && (self.parser.borrowed || self.parser.is_by_best);
        self.status != Status::GaveUp && !is_partial
    }

    /// Whether the calculus's own search stopped early, whatever `ab` then answered in its place.
    #[doc(hidden)]
    pub fn ran_out(&self) -> bool {
        self.parser.ran_out
    }

    /// Whether it gave up at a limit on size, which a larger budget would not move.
    #[doc(hidden)]
    pub fn outgrew(&self) -> bool {
        self.parser.outgrew
    }

    #[doc(hidden)]
    pub fn lattice(&self) -> &Lattice {
        &self.parser.search.lattice
    }

    fn distinct(&mut self) -> Option<&[u128]> {
        let (engine, search) = self.parser.parts();
        match self.distinct.get_or_insert_with(|| engine.distinct(search, self.root)) {
            Distinct::Ranks(ranks) => Some(ranks),
            Distinct::All | Distinct::Unknown => None,
        }
    }

    /// The readings that can be asked for by number.
    #[doc(hidden)]
    pub fn available(&mut self) -> u128 {
        let count = self.count;
        let all = self.distinct().map_or(count, |ranks| ranks.len() as u128);
        self.parser.wanted.map_or(all, |wanted| all.min(wanted as u128))
    }

    fn picked(&mut self, reading: u128) -> Vec<(Node, Way)> {
        let rank = self.distinct().map(|ranks| ranks[reading as usize]);
        if rank.is_some() || self.count == 1 || !self.parser.is_weighted() {
            return self.parser.search.forest.pick(self.root, rank.unwrap_or(reading));
        }
        let (engine, search) = self.parser.parts();
        let price = |node, way: &Way| search.price(node, way, |step| engine.cost(search, step));
        let ranking = self.ranking.get_or_insert_with(|| Ranking::of(&search.forest, &price));
        ranking.pick(&search.forest, &price, self.root, reading as usize)
    }

    fn score_of(&mut self, picked: &Picked) -> Score {
        let (engine, search) = self.parser.parts();
        let price =
            |(node, way): &(Node, Way)| search.price(*node, way, |step| engine.cost(search, step));
        Score(picked.iter().map(price).sum())
    }

    #[doc(hidden)]
    pub fn score(&mut self, reading: u128) -> Score {
        let picked = self.picked(reading);
        self.score_of(&picked)
    }

    /// Whether only the best readings were asked for.
    #[doc(hidden)]
    pub fn is_best_first(&self) -> bool {
        self.parser.wanted.is_some()
    }

    /// Whether its derivations have scores.
    #[doc(hidden)]
    pub fn has_scores(&self) -> bool {
        self.parser.wanted.is_some() || self.parser.is_weighted()
    }

    #[doc(hidden)]
    pub fn derivation(&mut self, reading: u128, meanings: bool) -> Derivation {
        let picked = self.picked(reading);
        let score = self.has_scores().then(|| self.score_of(&picked));
        let (engine, search) = self.parser.parts();
        search.terms.shown = 0;
        Derivation { score, ..engine.derivation(search, &picked, meanings) }
    }

    /// `None` if it has no normal form within the limits, or the search has been cancelled.
    #[doc(hidden)]
    pub fn meaning(&mut self, reading: u128) -> Option<Term> {
        // Terms that do not reduce are slow to give up on, so they count against the budget.
        self.parser.search.meter.spend(0).ok()?;
        let picked = self.picked(reading);
        let (engine, search) = self.parser.parts();
        let composed = engine.meaning(search, &picked);
        let term = composed.ok().and_then(|term| normalise(&term).ok());
        if term.is_none()
            && self.parser.search.meter.spend(cgc_core::limits::REDUCTION_STEPS as usize).is_err()
        {
            self.parser.search.meter = crate::budget::Meter::stopped();
        }
        term
    }

    /// What applies to what in a reading: its meaning, with each word as the number of its edge.
    #[doc(hidden)]
    pub fn skeleton(&mut self, reading: u128) -> Option<Term> {
        self.parser.search.terms.skeletal = true;
        let term = self.meaning(reading);
        self.parser.search.terms.skeletal = false;
        term
    }

    /// As [`edges_of`](Self::edges_of), for a reading.
    #[doc(hidden)]
    pub fn edges_of_reading(&mut self, reading: u128) -> Vec<usize> {
        edges_in(&self.picked(reading))
    }

    /// The edges of the lattice that one derivation uses, from left to right. `rank` wraps around.
    #[doc(hidden)]
    pub fn edges_of(&self, rank: u128) -> Vec<usize> {
        edges_in(&self.parser.search.forest.pick(self.root, rank % self.count.max(1)))
    }

    /// The table that the categories of the lattice are in.
    #[doc(hidden)]
    pub fn cats(&self) -> &Categories {
        &self.parser.search.cats
    }

    /// The number of derivations, some of which may be one reading.
    #[doc(hidden)]
    pub fn derivation_count(&self) -> u128 {
        self.count
    }

    /// For each edge of the lattice, whether some derivation uses it.
    #[doc(hidden)]
    pub fn used_edges(&self) -> Vec<bool> {
        let mut used = vec![false; self.lattice().edges.len()];
        if self.status == Status::Accepted {
            self.parser
                .search
                .forest
                .used()
                .filter_map(Way::word)
                .for_each(|edge| used[edge.index()] = true);
        }
        used
    }

    /// The fewest constituents that cover the sentence. A word that nothing covers has the rule
    /// `gap`.
    #[doc(hidden)]
    pub fn pieces(self) -> Vec<Derivation> {
        crate::pieces::of(self.parser)
    }
}

fn edges_in(picked: &Picked) -> Vec<usize> {
    let mut edges: Vec<usize> =
        picked.iter().filter_map(|(_, way)| Some(way.word()?.index())).collect();
    edges.sort_unstable();
    edges.dedup();
    edges
}
