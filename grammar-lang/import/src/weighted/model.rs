//! The weights that make a derivation score as under a probabilistic context-free grammar.
//!
//! There a derivation is the product of P(children | parent) and P(word | category). cgc has no
//! weights on application, but needs none: a word's category says which applications it will be in.
//! So their chances are folded into one *factor* for each category. With n for how often a category
//! was a constituent, and f for how often it was the main functor:
//!
//! ```text
//! factor(A)   = 1 / n(A)                                         for an atom
//! factor(X|Y) = factor(X) × f(X|Y) / n(X|Y) / (factor(Y) × n(Y))
//! ```
//!
//! The last term gives back what `Y` has paid for applications that it will not be in. An entry then
//! weighs P(category | word) × factor(category).
//!
//! Every atom that one entry gives, another takes. So a weight on giving an atom, with its inverse
//! on taking it, changes no score's rank. Such *potentials* are chosen to bring all factors near 1.
//! A word's likeliest category then stays near its heaviest, which is what best-first search needs.

use crate::steps::Replay;
use crate::treebank::{Learnt, by_frequency};
use cgc_core::internal::category::{Atom, Cat, Categories, has};
use cgc_core::internal::counts::Counts;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// What is added to each count, so that none is zero.
const UNSEEN: f64 = 2.0;
/// The power that the factors are taken to. The model is too crude to be trusted in full.
const TRUST: f64 = 0.5;
/// How much more it matters that a type change is near 1 than an entry, as the search has no
/// estimate for rules.
const RULE_STAKE: f64 = 4.0;
/// The most that raising, composition or substitution weighs, so that application comes first.
const HEAVIEST_COMBINATOR: f64 = 0.5;
const SWEEPS: usize = 50;

/// How often each category occurs. One without values stands for all of its shape.
struct Tally {
    exact: FxHashMap<Cat, f64>,
    shapes: FxHashMap<Cat, f64>,
}

impl Tally {
    fn of(cats: &Categories, all: &[Cat]) -> Tally {
        let mut exact = FxHashMap::<Cat, f64>::default();
        let mut shapes = FxHashMap::<Cat, f64>::default();
        for &cat in all {
            *exact.entry(cat).or_default() += 1.0;
            *shapes.entry(cats.shape(cat)).or_default() += 1.0;
        }
        Tally { exact, shapes }
    }

    fn get(&self, cats: &Categories, cat: Cat) -> f64 {
        // `NP[expl]` fits wherever an `NP` is wanted, and most are wanted without a value.
        let bare = cats.shape(cats.target(cat));
        let is_mostly_bare =
            self.exact.get(&bare).zip(self.shapes.get(&bare)).is_some_and(|(a, b)| 2.0 * a > *b);
        let is_general =
            cats.has(cat, has::FEATURE_VARIABLE) || cats.shape(cat) == cat || is_mostly_bare;
        let count =
            if is_general { self.shapes.get(&cats.shape(cat)) } else { self.exact.get(&cat) };
        count.unwrap_or(&0.0) + UNSEEN
    }
}

/// All its numbers are logarithms.
pub struct Model {
    cats: Categories,
    constituents: Tally,
    functors: Tally,
    potentials: BTreeMap<Atom, f64>,
    /// For each connective, what its type changes are measured against.
    connectives: BTreeMap<Cat, f64>,
    /// For each mark, the chance that a word absorbs one.
    absorptions: BTreeMap<Cat, f64>,
}

fn absorption(replay: &Replay, mark: Cat) -> f64 {
    let absorbed = replay
        .labels
        .iter()
        .zip(&replay.words)
        .filter(|&(&label, &needed)| label == mark && needed == mark);
    ((absorbed.count() as f64 + UNSEEN) / replay.labels.len() as f64).ln()
}

impl Model {
    pub fn of(learnt: &Learnt, changes: &BTreeMap<(Cat, Cat), usize>) -> Model {
        let replay = &learnt.replay;
        let cats = replay.cats.clone();
        let mut model = Model {
            constituents: Tally::of(&cats, &replay.constituents),
            functors: Tally::of(&cats, &replay.functors),
            potentials: BTreeMap::new(),
            connectives: BTreeMap::new(),
            absorptions: replay
                .absorbed
                .iter()
                .map(|&mark| (mark, absorption(replay, mark)))
                .collect(),

            cats,
        };
        let is_connective =
            |cat: &Cat| replay.punctuation.contains(cat) || replay.conjunction == Some(*cat);
        let lexical =
            by_frequency(replay.labels.iter().copied().filter(|cat| !is_connective(cat)).collect());
        let unary = changes.iter().filter(|((from, _), _)| !is_connective(from));
        model.fit_potentials(&lexical, unary.map(|(&(from, to), &uses)| (from, to, uses)));
        for (&(from, to), &uses) in changes.iter().filter(|((from, _), _)| is_connective(from)) {
            let own = model.raw_change(from, to, uses) + model.potential(to);
            let against = model.connectives.entry(from).or_insert(own);
            *against = against.max(own);
        }
        // Absorbing a mark weighs 1, so its other uses are measured against that.
        for (mark, against) in &mut model.connectives {
            *against =
                model.absorptions.get(mark).map_or(*against, |chance| against.max(TRUST * chance));
        }
        model
    }

    fn count(&self, cat: Cat) -> f64 {
        self.constituents.get(&self.cats, cat).ln()
    }

    fn raw_factor(&self, cat: Cat) -> f64 {
        let Some(f) = self.cats.functor(cat) else { return -self.count(cat) };
        let applied = self.functors.get(&self.cats, cat).ln() - self.count(cat);
        self.raw_factor(f.result) + applied.min(0.0) - self.paid(f.arg)
    }

    /// What a constituent has paid for the applications that it has not been in yet.
    fn paid(&self, cat: Cat) -> f64 {
        self.raw_factor(cat) + self.count(cat)
    }

    fn raw_change(&self, from: Cat, to: Cat, uses: usize) -> f64 {
        TRUST * ((uses as f64).ln() + self.raw_factor(to) - self.paid(from))
    }

    fn potential(&self, cat: Cat) -> f64 {
        let counts = Counts::of(&self.cats, cat).atoms.into_iter();
        counts
            .map(|(atom, count)| f64::from(count) * self.potentials.get(&atom).unwrap_or(&0.0))
            .sum()
    }

    /// Least squares by coordinate descent. Entries need only be alike, as each word is scaled by
    /// itself, so they share one more unknown. Type changes should be near 1.
    fn fit_potentials(
        &mut self,
        lexical: &[(Cat, usize)],
        changes: impl Iterator<Item = (Cat, Cat, usize)>,
    ) {
        struct Row {
            /// `None` is the unknown that entries share.
            counts: Vec<(Option<Atom>, f64)>,
            residual: f64,
            uses: f64,
        }
        let terms = |counts: Counts| {
            counts.atoms.into_iter().map(|(atom, count)| (Some(atom), f64::from(count)))
        };
        let mut rows = Vec::new();
        for &(cat, uses) in lexical {
            let counts = terms(Counts::of(&self.cats, cat)).chain([(None, 1.0)]).collect();
            rows.push(Row { counts, residual: TRUST * self.raw_factor(cat), uses: uses as f64 });
        }
        for (from, to, uses) in changes {
            let mut counts = Counts::of(&self.cats, to);
            counts.add(&self.cats, from, -1);
            let residual = self.raw_change(from, to, uses);
            rows.push(Row {
                counts: terms(counts).collect(),
                residual,
                uses: RULE_STAKE * uses as f64,
            });
        }
        let mut unknowns: BTreeMap<Option<Atom>, Vec<(usize, f64)>> = BTreeMap::new();
        for (at, row) in rows.iter().enumerate() {
            for &(unknown, count) in &row.counts {
                unknowns.entry(unknown).or_default().push((at, count));
            }
        }
        for _ in 0..SWEEPS {
            for (unknown, places) in &unknowns {
                let sum = |term: &dyn Fn(&Row, f64) -> f64| {
                    places.iter().map(|&(at, count)| term(&rows[at], count)).sum::<f64>()
                };
                let step = -sum(&|row, count| row.uses * count * row.residual)
                    / sum(&|row, count| row.uses * count * count);
                for &(at, count) in places.iter() {
                    rows[at].residual += step * count;
                }
                if let Some(atom) = *unknown {
                    *self.potentials.entry(atom).or_default() += step;
                }
            }
        }
    }

    pub fn factor(&self, cat: Cat) -> f64 {
        // What a connective's rules have been scaled by, its entries make up for.
        let absorption = self.absorptions.get(&cat).map(|chance| TRUST * chance);
        let rest = self
            .connectives
            .get(&cat)
            .copied()
            .or(absorption)
            .unwrap_or_else(|| self.potential(cat));
        (TRUST * self.raw_factor(cat) + rest).exp()
    }

    /// No rule weighs more than 1, as best-first search could not bound that.
    pub fn change(&self, from: Cat, to: Cat, uses: usize) -> f64 {
        let against = self.connectives.get(&from).copied().unwrap_or_else(|| self.potential(from));
        (self.raw_change(from, to, uses) + self.potential(to) - against).min(0.0).exp()
    }

    pub fn start(&self, root: Cat, uses: usize) -> f64 {
        ((uses as f64).ln() - TRUST * self.paid(root) - self.potential(root)).exp()
    }

    /// Only the root of the share, as raising is paid for again by the composition that follows.
    pub fn raising(&self, of: Cat, uses: usize) -> f64 {
        (uses as f64 / self.count(of).exp()).sqrt().min(HEAVIEST_COMBINATOR)
    }

    pub fn combination(&self, main: Cat, uses: usize) -> f64 {
        (uses as f64 / self.count(main).exp()).min(HEAVIEST_COMBINATOR)
    }
}
