//! The answer for one sentence.

use crate::answer::{Answer, Caveat, Count, Method, Status};
use crate::derivation::Derivation;
use crate::engine::{Distinct, Picked};
use crate::engines::Engines;
use crate::forest::{Node, UNIT, Way};
use crate::lattice::Lattice;
use crate::meaning::reduced;
use crate::ranking::Ranking;
use cgc_core::internal::Score;
use cgc_core::internal::category::Categories;
use cgc_core::internal::meaning::{Equivalence, Term};
use rustc_hash::FxHashSet;

/// The readings that are searched for meanings not yet seen.
pub const MEANINGS_SEARCHED: u128 = 10_000;

/// A parsed sentence. Derivations are built only when they are asked for.
pub struct Parse<'p, 'g> {
    pub(crate) engines: &'p mut Engines<'g>,
    pub(crate) found: Suspended,
}

/// A [`Parse`] without its hold on the parser, so that both can be kept in one place.
pub struct Suspended {
    pub(crate) answer: Answer,
    pub(crate) root: Node,
    /// The derivations in the forest, up to the largest `u128`.
    count: u128,
    /// Once it is known: the derivations that are distinct readings.
    pub(crate) distinct: Option<Distinct>,
    /// Once it is needed: the order of the derivations by their scores.
    ranking: Option<Ranking>,
    /// Under `selection strict`: the readings that are left.
    pub(crate) selected: Option<Vec<u128>>,
}

impl<'p, 'g> Parse<'p, 'g> {
    pub(crate) fn new(engines: &'p mut Engines<'g>, answer: Answer, root: Option<Node>) -> Self {
        debug_assert_eq!(root.is_some(), answer.status == Status::Accepted);
        engines.search.terms.is_for_people = false;
        let found = Suspended {
            answer,
            root: root.unwrap_or(UNIT),
            count: root.map_or(0, |root| engines.search.forest.settle(root)),
            distinct: root.is_none().then_some(Distinct::All),
            ranking: None,
            selected: None,
        };
        Parse { engines, found }
    }

    pub(crate) fn resume(engines: &'p mut Engines<'g>, found: Suspended) -> Self {
        Parse { engines, found }
    }

    pub fn suspend(self) -> Suspended {
        self.found
    }

    /// From now on its derivations and meanings are written for people: with the grammar's names for
    /// sets, each `$` as what it stood for, and no needless brackets. Programs get the exact forms.
    pub fn show_for_people(&mut self) {
        self.engines.search.terms.is_for_people = true;
    }

    pub fn answer(&self) -> Answer {
        self.found.answer
    }

    pub fn status(&self) -> Status {
        self.found.answer.status
    }

    pub fn count(&mut self) -> Count {
        if !self.answer().is_complete() || self.is_best_first() {
            return Count::Unknown;
        }
        let is_cut_short = self.answer().caveat == Some(Caveat::SomeReadings);
        let is_listed = self.found.selected.is_some() || self.distinct().is_some();
        if self.status() != Status::Accepted || (is_listed && !is_cut_short) {
            return Count::Exact(self.available().into());
        }
        let total = self.engines.search.forest.total(self.found.root);
        if is_cut_short {
            return Count::AtMost(total);
        }
        match self.found.distinct {
            Some(Distinct::Unknown) => Count::AtMost(total),
            _ => Count::Exact(total),
        }
    }

    /// False if a better reading may exist than those that were found.
    pub fn is_exact(&mut self) -> bool {
        match self.answer() {
            Answer { status: Status::Accepted, by: Method::Ab, .. } => !self.engines.is_weighted(),
            Answer { status: Status::Accepted, .. } => self.engines.in_hand().0.is_exact(),
            _ => true,
        }
    }

    /// The first `most` readings, best first, with the meaning of each step if `meanings`.
    pub fn derivations(&mut self, most: usize, meanings: bool) -> Vec<Derivation> {
        let count = if most == 0 { 0 } else { self.available().min(most as u128) };
        (0..count).map(|reading| self.derivation(reading, meanings)).collect()
    }

    /// Up to `most` different meanings in normal form, from the first 10,000 readings.
    pub fn meanings(&mut self, most: usize) -> Vec<String> {
        let terms = self.distinct_meanings(most);
        terms.iter().map(|term| self.engines.search.terms.print(term)).collect()
    }

    /// The terms of the [`meanings`](Self::meanings).
    pub fn distinct_meanings(&mut self, most: usize) -> Vec<Term> {
        let mut seen = FxHashSet::default();
        let equivalence = self.equivalence();
        let count = if most == 0 { 0 } else { self.available().min(MEANINGS_SEARCHED) };
        let is_alone = most == 1 || count == 1;
        let terms = (0..count).filter_map(|reading| self.meaning(reading));
        terms.filter(|term| is_alone || seen.insert(equivalence.key(term))).take(most).collect()
    }

    /// When two of its meanings are the same.
    pub fn equivalence(&self) -> Equivalence {
        self.engines.search.grammar.settings.equivalence
    }

    /// The pieces of the sentence that the lexicon lacks.
    pub fn unknown_words(&self) -> Vec<&str> {
        self.lattice().unknown.iter().map(|&at| self.lattice().piece(at)).collect()
    }

    pub fn lattice(&self) -> &Lattice {
        &self.engines.search.lattice
    }

    fn distinct(&mut self) -> Option<&[u128]> {
        let distinct = self.found.distinct.get_or_insert_with(|| {
            let (engine, search) = self.engines.in_hand();
            engine.distinct(search, self.found.root)
        });
        match distinct {
            Distinct::Ranks(ranks) => Some(ranks),
            Distinct::All | Distinct::Unknown => None,
        }
    }

    /// The readings that can be asked for by number.
    pub fn available(&mut self) -> u128 {
        let all = self.all_available();
        self.engines.wanted.map_or(all, |wanted| all.min(wanted as u128))
    }

    pub(crate) fn all_available(&mut self) -> u128 {
        let count = self.found.count;
        match &self.found.selected {
            Some(selected) => selected.len() as u128,
            None => self.distinct().map_or(count, |ranks| ranks.len() as u128),
        }
    }

    fn picked(&mut self, reading: u128) -> Vec<(Node, Way)> {
        let reading =
            self.found.selected.as_ref().map_or(reading, |selected| selected[reading as usize]);
        let rank = self.distinct().map(|ranks| ranks[reading as usize]);
        if rank.is_some() || self.found.count == 1 || !self.engines.is_weighted() {
            return self.engines.search.forest.pick(self.found.root, rank.unwrap_or(reading));
        }
        let (engine, search) = self.engines.in_hand();
        let price = |node, way: &Way| search.price(node, way, |step| engine.cost(search, step));
        let ranking = self.found.ranking.get_or_insert_with(|| Ranking::of(&search.forest, &price));
        ranking.pick(&search.forest, &price, self.found.root, reading as usize)
    }

    fn score_of(&mut self, picked: &Picked) -> Score {
        let (engine, search) = self.engines.in_hand();
        let price =
            |(node, way): &(Node, Way)| search.price(*node, way, |step| engine.cost(search, step));
        picked.iter().map(price).sum::<cgc_core::internal::weight::Cost>().score()
    }

    pub fn score(&mut self, reading: u128) -> Score {
        let picked = self.picked(reading);
        self.score_of(&picked)
    }

    /// Whether only the best readings were asked for.
    pub fn is_best_first(&self) -> bool {
        self.engines.wanted.is_some()
    }

    /// Whether its derivations have scores.
    pub fn has_scores(&self) -> bool {
        self.engines.wanted.is_some() || self.engines.is_weighted()
    }

    pub fn derivation(&mut self, reading: u128, meanings: bool) -> Derivation {
        let picked = self.picked(reading);
        let score = self.has_scores().then(|| self.score_of(&picked));
        let (engine, search) = self.engines.in_hand();
        search.terms.shown = 0;
        Derivation {
            score,
            ..engine.replay(search, &picked, meanings).derivation(search, meanings)
        }
    }

    /// `None` if it has no normal form within the limits, or the search has been cancelled.
    pub fn meaning(&mut self, reading: u128) -> Option<Term> {
        // Terms that do not reduce are slow to give up on, so they count against the budget.
        self.engines.search.meter.spend(0).ok()?;
        let picked = self.picked(reading);
        self.meaning_of(&picked)
    }

    /// That of the first derivation in the forest, which need not be the first reading.
    pub(crate) fn first_meaning(&mut self) -> Option<Term> {
        self.meaning_of(&self.engines.search.forest.pick(self.found.root, 0))
    }

    fn meaning_of(&mut self, picked: &Picked) -> Option<Term> {
        let (engine, search) = self.engines.in_hand();
        let composed = engine.replay(search, picked, false).meaning(search);
        let term = composed.ok().and_then(|term| reduced(search, &term));
        if term.is_none()
            && self
                .engines
                .search
                .meter
                .spend(cgc_core::internal::limits::REDUCTION_STEPS as usize)
                .is_err()
        {
            self.engines.search.meter = crate::budget::Meter::stopped();
        }
        term
    }

    /// What applies to what in a reading: its meaning, with each word as the number of its edge.
    pub fn skeleton(&mut self, reading: u128) -> Option<Term> {
        self.engines.search.terms.skeletal = true;
        let term = self.meaning(reading);
        self.engines.search.terms.skeletal = false;
        term
    }

    /// As [`edges_of`](Self::edges_of), for a reading.
    pub fn edges_of_reading(&mut self, reading: u128) -> Vec<usize> {
        edges_in(&self.picked(reading))
    }

    /// The edges of the lattice that one derivation uses, from left to right. `rank` wraps around.
    pub fn edges_of(&self, rank: u128) -> Vec<usize> {
        edges_in(&self.engines.search.forest.pick(self.found.root, rank % self.found.count.max(1)))
    }

    /// The table that the categories of the lattice are in.
    pub fn cats(&self) -> &Categories {
        &self.engines.search.cats
    }

    /// The number of derivations, some of which may be one reading.
    pub fn derivation_count(&self) -> u128 {
        self.found.count
    }

    /// For each edge of the lattice, whether some derivation uses it.
    pub fn used_edges(&self) -> Vec<bool> {
        let mut used = vec![false; self.lattice().edges.len()];
        if self.status() == Status::Accepted {
            self.engines
                .search
                .forest
                .used()
                .filter_map(Way::word)
                .for_each(|edge| used[edge.index()] = true);
        }
        used
    }

    /// As [`used_edges`](Self::used_edges), with any others that the sentence does not parse without.
    /// Raising in CCG and the instances of variables in L draw on all entries, used or not.
    pub fn needed_edges(&mut self) -> Vec<bool> {
        let mut used = self.used_edges();
        if self.found.selected.is_some() && self.answer().caveat != Some(Caveat::SomeReadings) {
            used.fill(false);
            for reading in 0..self.all_available() {
                self.edges_of_reading(reading).into_iter().for_each(|edge| used[edge] = true);
            }
            return used;
        }
        if self.status() != Status::Accepted || !used.contains(&false) || !self.draws_on_others() {
            return used;
        }
        let engines = &mut *self.engines;
        let all = std::mem::take(&mut engines.search.lattice.edges);
        let mut parses_with = |kept: &[bool]| {
            let edges = all.iter().zip(kept).filter(|(_, is_kept)| **is_kept);
            engines.search.lattice.edges = edges.map(|(edge, _)| edge.clone()).collect();
            engines.fill(engines.own_kind(), engines.budget).ok().flatten()
        };
        let mut needed = used.clone();
        if parses_with(&needed).is_none() {
            needed.fill(true);
            for edge in (0..used.len()).filter(|&edge| !used[edge]) {
                needed[edge] = false;
                needed[edge] = parses_with(&needed).is_none();
            }
        }
        // The search is repeated as it was, so that its readings can still be asked for.
        let root = parses_with(&vec![true; used.len()]);
        let status = if root.is_some() { Status::Accepted } else { Status::GaveUp };
        let answer = Answer { status, ..self.found.answer };
        self.found = Parse::new(self.engines, answer, root).found;
        needed
    }

    /// Whether the first derivation may rest on entries that it does not use.
    fn draws_on_others(&mut self) -> bool {
        let picked = self.engines.search.forest.pick(self.found.root, 0);
        let (engine, search) = self.engines.in_hand();
        self.found.answer.by == Method::Full && engine.draws_on_other_entries(search, &picked)
    }

    /// The fewest constituents that cover the sentence. A word that nothing covers has the rule
    /// `gap`.
    pub fn pieces(self) -> Vec<Derivation> {
        crate::pieces::of(self.engines)
    }
}

fn edges_in(picked: &Picked) -> Vec<usize> {
    let mut edges: Vec<usize> =
        picked.iter().filter_map(|(_, way)| Some(way.word()?.index())).collect();
    edges.sort_unstable();
    edges.dedup();
    edges
}
