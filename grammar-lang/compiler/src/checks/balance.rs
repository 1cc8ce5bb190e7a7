//! Whether a bag of entries that holds a given one can have the counts of a sentence.
//!
//! By Farkas's lemma it cannot exactly when the atoms have weights under which no entry weighs less
//! than nothing and this one weighs more than a sentence. The solver looks for such weights in
//! floating point; they count only once they have been checked in integers.

use super::usability::Obstacle;
use crate::report::wording::{abridged, article};
use cgc_core::internal::Calculus;
use cgc_core::internal::category::{Atom, Cat, Categories, Side, has};
use cgc_core::internal::counts::Counts;
use cgc_core::internal::grammar::Signature;
use cgc_core::internal::settings::{CcgRules, Settings};
use cgc_core::internal::text::listed;
use microlp::{ComparisonOp, OptimizationDirection, Problem};
use std::collections::{BTreeMap, BTreeSet};

type Vector = Vec<(Atom, i32)>;

/// The largest denominator that is tried when weights are made whole.
const SCALES: i64 = 5_040;

#[derive(Clone)]
pub struct Certificate {
    weights: BTreeMap<Atom, i64>,
    /// What a sentence weighs.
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
        let no_rules = CcgRules::default();
        let rules = if settings.calculus == Calculus::Ccg { &settings.ccg } else { &no_rules };
        if rules.modal.shares_arguments() {
            return None;
        }
        let mut functors = entries.to_vec();
        functors.extend(rules.changes.iter().map(|change| change.functor));
        let mut vectors: BTreeSet<Vector> = functors.iter().map(vector).collect::<Option<_>>()?;
        vectors.extend(rules.absorbed.iter().map(|&atom| vec![(atom, -1)]));
        // Substitution lets one atom serve two functors that look right.
        if rules.substitution {
            for &cat in &functors {
                if cats.has(cat, has::VARIABLE) {
                    return None;
                }
                cats.walk(cat, &mut |part| {
                    if let Some(f) = cats.functor(part)
                        && f.side == Side::Right
                        && let Some(atom) = cats.as_atom(f.arg)
                    {
                        vectors.insert(vec![(atom, 1)]);
                    }
                });
            }
        }
        Some(Programme { vectors, goals: goals.iter().map(vector).collect::<Option<_>>()? })
    }

    /// How many entries can be refuted in about a second.
    pub fn affordable(&self) -> usize {
        let atoms: BTreeSet<Atom> = self.vectors.iter().flatten().map(|&(atom, _)| atom).collect();
        const STEPS_A_SECOND: usize = 100_000_000;
        const MOST: usize = 2_000;
        // The cells of the solver's table, times its usual number of pivots.
        let steps = self.vectors.len() * atoms.len() * (10 + atoms.len() / 4);
        (STEPS_A_SECOND / (1 + steps)).clamp(1, MOST)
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
        for &(atom, count) in goal.iter() {
            *excess.entry(atom).or_default() -= count;
        }
        let excess: Vector = excess.into_iter().filter(|(_, count)| *count != 0).collect();
        if excess.is_empty() {
            return None;
        }
        let entries = self.vectors.iter().filter(|vector| !vector.is_empty());
        for (vector, least) in entries.map(|vector| (vector, 0.0)).chain([(&excess, 1.0)]) {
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
            let entry = weight(&weights, entry);
            let sentence = weight(&weights, goal);
            let holds =
                entry > sentence && self.vectors.iter().all(|vector| weight(&weights, vector) >= 0);
            holds.then_some(Certificate { weights, sentence })
        })
    }
}

impl Certificate {
    /// An atom that sentences with the entry lack, or else one that they have too many of.
    pub fn obstacle(&self, cats: &mut Categories) -> Option<Obstacle> {
        let (&atom, &weight) = self.weights.iter().min_by_key(|(_, weight)| **weight)?;
        let atom = cats.atom(atom);
        Some(if weight < 0 { Obstacle::Lacks(atom) } else { Obstacle::Unwanted(atom) })
    }

    /// A label for the entry, and the reason in full. The reason is the certificate in words: since no
    /// entry weighs less than nothing, one that lowers the sum in one place raises it in another.
    pub fn explain(&self, signature: &Signature) -> (String, String) {
        let with_sign = |sign| {
            let atoms = self.weights.iter().filter(|(_, weight)| weight.signum() == sign);
            let names: Vec<String> = atoms.map(|(&atom, _)| signature.atom(atom).into()).collect();
            (!names.is_empty()).then(|| article(&abridged(&listed(&names, "or"))))
        };
        match (with_sign(1), with_sign(-1)) {
            (None, Some(lacked)) if self.sentence < 0 => (
                format!("no entry gives {lacked} without taking one"),
                format!("in a sentence, some word has to give {lacked} of its own"),
            ),
            (None, Some(lacked)) => (
                format!("this takes {lacked}, and no entry gives one without taking one"),
                format!("so a sentence with this entry is always {lacked} short"),
            ),
            (Some(spare), None) => (
                format!("this leaves {spare} over, and no entry takes one without giving one"),
                format!("so a sentence with this entry always has {spare} too many"),
            ),
            (spare, lacked) => {
                let [spare, lacked] = [spare, lacked].map(Option::unwrap_or_default);
                (
                    format!(
                        "with this entry a sentence has {spare} too many, or is {lacked} short"
                    ),
                    format!(
                        "no word makes up for that: each that takes {spare} or gives {lacked} also \
                         gives {spare} or takes {lacked}"
                    ),
                )
            }
        }
    }
}
