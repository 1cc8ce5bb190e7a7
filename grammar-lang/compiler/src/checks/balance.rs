//! Whether a bag of entries that holds a given one can have the counts of a sentence.
//!
//! By Farkas's lemma it cannot exactly when the atoms have weights under which no entry weighs less
//! than nothing and this one weighs more than a sentence. The solver looks for such weights in
//! floating point; they count only once they have been checked in integers.

use crate::report::wording::{abridged, article};
use cgc_core::internal::Calculus;
use cgc_core::internal::category::{Atom, Cat, Categories, Side};
use cgc_core::internal::counts::Counts;
use cgc_core::internal::grammar::Signature;
use cgc_core::internal::settings::Settings;
use cgc_core::internal::text::listed;
use microlp::{ComparisonOp, OptimizationDirection, Problem};
use std::collections::{BTreeMap, BTreeSet};

type Vector = Vec<(Atom, i32)>;

/// The largest denominator that is tried when weights are made whole.
const SCALES: i64 = 5_040;

#[derive(Clone)]
pub struct Certificate {
    weights: BTreeMap<Atom, i64>,
    entry: i64,
    sentence: i64,
}

pub struct Programme {
    vectors: BTreeSet<Vector>,
    goals: Vec<Vector>,
}

fn weight(weights: &BTreeMap<Atom, i64>, vector: &[(Atom, i32)]) -> i64 {
    vector
        .iter()
        .map(|(atom, count)| weights.get(atom).copied().unwrap_or(0) * i64::from(*count))
        .sum()
}

impl Programme {
    /// `None` if a variable can make any counts. Coordinators are left out: an entry that stands in
    /// a conjunct also stands in the sentence that has only that conjunct.
    pub fn new(
        cats: &Categories,
        settings: &Settings,
        entries: &[Cat],
        goals: &[Cat],
    ) -> Option<Programme> {
        let vector = |&cat: &Cat| {
            Some(Counts::of(cats, cat))
                .filter(|counts| counts.variables.is_empty())
                .map(|counts| counts.atoms)
        };
        let rules = Some(&settings.ccg).filter(|_| settings.calculus == Calculus::Ccg);
        if rules.is_some_and(|rules| rules.modal.shares_arguments()) {
            return None;
        }
        let functors: Vec<Cat> = entries
            .iter()
            .copied()
            .chain(rules.iter().flat_map(|r| r.changes.iter().map(|c| c.functor)))
            .collect();
        let mut vectors: BTreeSet<Vector> = functors.iter().map(vector).collect::<Option<_>>()?;
        vectors
            .extend(rules.iter().flat_map(|rules| &rules.absorbed).map(|&atom| vec![(atom, -1)]));
        // Substitution lets one atom serve two functors that look right.
        for &cat in functors.iter().filter(|_| rules.is_some_and(|rules| rules.substitution)) {
            if cats.has(cat, cgc_core::internal::category::has::VARIABLE) {
                return None;
            }
            cats.walk(cat, &mut |part| {
                let shared = cats
                    .functor(part)
                    .filter(|f| f.side == Side::Right)
                    .and_then(|f| cats.as_atom(f.arg));
                vectors.extend(shared.map(|atom| vec![(atom, 1)]));
            });
        }
        Some(Programme { vectors, goals: goals.iter().map(vector).collect::<Option<_>>()? })
    }

    /// How many entries can be refuted in about a second.
    pub fn affordable(&self) -> usize {
        let atoms: BTreeSet<Atom> = self.vectors.iter().flatten().map(|&(atom, _)| atom).collect();
        (100_000_000 / (1 + self.vectors.len() * atoms.len() * (10 + atoms.len() / 4)))
            .clamp(1, 2_000)
    }

    /// Proof that no bag with `entry` balances, for the first goal; there is one for every goal.
    pub fn refute(&self, entry: &Vector) -> Option<Certificate> {
        self.goals
            .iter()
            .map(|goal| self.refute_for(entry, goal))
            .collect::<Option<Vec<_>>>()?
            .into_iter()
            .next()
    }

    fn refute_for(&self, entry: &Vector, goal: &Vector) -> Option<Certificate> {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let mut variables = BTreeMap::new();
        // A weight is the difference of two parts. Keeping their sum small names few atoms.
        for &(atom, _) in self.vectors.iter().flatten().chain(goal) {
            variables
                .entry(atom)
                .or_insert_with(|| [(); 2].map(|()| problem.add_var(1.0, (0.0, f64::INFINITY))));
        }
        let mut excess: BTreeMap<Atom, i32> = entry.iter().copied().collect();
        goal.iter().for_each(|&(atom, count)| *excess.entry(atom).or_default() -= count);
        let excess: Vector = excess.into_iter().filter(|(_, count)| *count != 0).collect();
        if excess.is_empty() {
            return None;
        }
        for (vector, least) in self
            .vectors
            .iter()
            .filter(|v| !v.is_empty())
            .map(|vector| (vector, 0.0))
            .chain([(&excess, 1.0)])
        {
            let terms = vector.iter().flat_map(|(atom, count)| {
                [(variables[atom][0], f64::from(*count)), (variables[atom][1], -f64::from(*count))]
            });
            problem.add_constraint(terms.collect::<Vec<_>>(), ComparisonOp::Ge, least);
        }
        let solution = problem.solve().ok()?.into_solution().ok()?;
        let found: Vec<(Atom, f64)> = variables
            .iter()
            .map(|(&atom, [up, down])| (atom, solution.var_value(*up) - solution.var_value(*down)))
            .collect();
        (1..=SCALES).find_map(|scale| {
            let scaled = found.iter().map(|&(atom, value)| (atom, value * scale as f64));
            let whole = scaled.map(|(atom, value)| {
                ((value - value.round()).abs() < 1e-4 && value.abs() < 1e9)
                    .then_some((atom, value.round() as i64))
            });
            let mut weights: BTreeMap<Atom, i64> = whole.collect::<Option<_>>()?;
            weights.retain(|_, weight| *weight != 0);
            let (entry, sentence) = (weight(&weights, entry), weight(&weights, goal));
            let holds =
                entry > sentence && self.vectors.iter().all(|vector| weight(&weights, vector) >= 0);
            holds.then_some(Certificate { weights, entry, sentence })
        })
    }
}

impl Certificate {
    /// A label for the entry, and the reason in full.
    pub fn explain(&self, signature: &Signature) -> (String, String) {
        let name = |atom: &Atom| signature.atoms[usize::from(*atom)].clone();
        let with_sign = |sign| {
            self.weights
                .iter()
                .filter(|(_, w)| w.signum() == sign)
                .map(|(atom, _)| name(atom))
                .collect::<Vec<_>>()
        };
        let (given, taken) = (with_sign(1), with_sign(-1));
        let (gives, takes) = (abridged(&listed(&given, "or")), abridged(&listed(&taken, "or")));
        let label = match (given.is_empty(), taken.is_empty()) {
            (true, _) if self.sentence < 0 => {
                format!("no entry gives {} without taking one", article(&takes))
            }
            (true, _) => {
                format!("this takes {}, and no entry gives one without taking one", article(&takes))
            }
            (_, true) => format!(
                "this leaves {} over, and no entry takes one without giving one",
                article(&gives)
            ),
            _ => format!("with this entry there is always too much {gives} or too little {takes}"),
        };
        let weights: Vec<String> = self
            .weights
            .iter()
            .map(|(atom, weight)| format!("each {} as {weight}", name(atom)))
            .collect();
        let reason = format!(
            "count {}, given less taken: no entry comes to less than 0, this one comes to {}, and a sentence must come to {}",
            abridged(&listed(&weights, "and")),
            self.entry,
            self.sentence
        );
        (label, reason)
    }
}
