//! The count filter: an assignment must have the counts of its goal.

use super::atoms::{AtomSet, Slot};
use super::profile::{Profile, Profiles};
use crate::budget::{Meter, Metered};
use crate::span::Position;
use cgc_core::internal::category::Atom;

/// How much too much there is of some atoms; negative for too little.
type Surplus = Vec<(Atom, i32)>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Sum {
    Of(Vec<i32>, AtomSet),
    /// The assignment has, or is bound to get, an entry that cannot be counted.
    Excused,
    /// Only such an entry can still save it.
    Lost,
}

/// What the rest of the sentence can add.
#[derive(Clone)]
struct Rest {
    low: Vec<i32>,
    high: Vec<i32>,
    loose: AtomSet,
    may_excuse: bool,
    must_excuse: bool,
}

pub struct Balance<'a> {
    profiles: &'a Profiles,
    rests: Vec<Option<Rest>>,
    /// How far from a goal an assignment may end.
    slack: u32,
}

fn zip(a: &[i32], b: &[i32], join: fn(i32, i32) -> i32) -> Vec<i32> {
    a.iter().zip(b).map(|(&a, &b)| join(a, b)).collect()
}

impl<'a> Balance<'a> {
    pub fn new(profiles: &'a Profiles) -> Balance<'a> {
        let zero = vec![0; profiles.atoms.len()];
        let rests = profiles.ahead(
            Rest {
                low: zero.clone(),
                high: zero,
                loose: AtomSet::EMPTY,
                may_excuse: false,
                must_excuse: false,
            },
            |edge, rest| Rest {
                low: zip(&rest.low, &edge.counts, i32::saturating_add),
                high: zip(&rest.high, &edge.counts, i32::saturating_add),
                loose: rest.loose | edge.loose,
                may_excuse: rest.may_excuse || edge.uncountable,
                must_excuse: rest.must_excuse || edge.uncountable,
            },
            |a, b| Rest {
                low: zip(&a.low, &b.low, i32::min),
                high: zip(&a.high, &b.high, i32::max),
                loose: a.loose | b.loose,
                may_excuse: a.may_excuse || b.may_excuse,
                must_excuse: a.must_excuse && b.must_excuse,
            },
        );
        Balance { profiles, rests, slack: 0 }
    }

    pub fn start(&self) -> Sum {
        Sum::Of(vec![0; self.profiles.atoms.len()], self.profiles.loose)
    }

    /// How far `counts` must end from `goal`, atom by atom.
    fn gaps(
        counts: &[i32],
        loose: AtomSet,
        rest: &Rest,
        goal: &Profile,
    ) -> impl Iterator<Item = i32> {
        Slot::below(counts.len()).map(move |atom| {
            // The rest of the sentence gives as nearly as it can what is missing.
            let ahead = (goal.counts[atom.index()] - counts[atom.index()])
                .clamp(rest.low[atom.index()], rest.high[atom.index()]);
            if (loose | rest.loose).contains(atom) {
                0
            } else {
                counts[atom.index()] + ahead - goal.counts[atom.index()]
            }
        })
    }

    /// At the end of the sentence, only balanced assignments are left.
    pub fn step(&self, sum: &Sum, edge: &Profile) -> Option<Sum> {
        let rest = self.rests[edge.end.index()].as_ref()?;
        if edge.uncountable || rest.must_excuse || *sum == Sum::Excused {
            return Some(Sum::Excused);
        }
        if let Sum::Of(counts, loose) = sum {
            let loose = *loose | edge.loose;
            // A loose atom stays at 0, so that assignments that differ only in it share a state.
            let add = |atom: Slot| {
                if loose.contains(atom) {
                    0
                } else {
                    counts[atom.index()] + edge.counts[atom.index()]
                }
            };
            let counts: Vec<i32> = Slot::below(counts.len()).map(add).collect();
            let near = |goal| {
                Self::gaps(&counts, loose, rest, goal).map(i32::unsigned_abs).sum::<u32>()
                    <= self.slack
            };
            if self.profiles.goals.iter().any(near) {
                return Some(Sum::Of(counts, loose));
            }
        }
        rest.may_excuse.then_some(Sum::Lost)
    }

    /// The assignment that comes nearest to a goal, and what it has too much or too little of.
    pub fn nearest(mut self, meter: &mut Meter) -> Metered<(Vec<usize>, Surplus)> {
        loop {
            meter.spend(100)?;
            // The states multiply with the slack, so it is widened only until something gets
            // through.
            self.slack += 1 + self.slack / 2;
            let profiles = self.profiles;
            let end = self.rests.last().cloned().flatten();
            let classes = profiles.sweep(
                (Position::START, profiles.end),
                self.start(),
                meter,
                |sum, edge| self.step(sum, edge),
            )?;
            let mut ends = Vec::new();
            for class in classes {
                let (Sum::Of(counts, loose), Some(end)) = (&class.state, &end) else { continue };
                for goal in &profiles.goals {
                    let gaps =
                        profiles.atoms.iter().copied().zip(Self::gaps(counts, *loose, end, goal));
                    ends.push((
                        class.example.clone(),
                        gaps.filter(|(_, gap)| *gap != 0).collect::<Vec<_>>(),
                    ));
                }
            }
            if let Some(nearest) = ends
                .into_iter()
                .min_by_key(|(_, gaps)| gaps.iter().map(|(_, gap)| gap.abs()).sum::<i32>())
            {
                return Ok(nearest);
            }
        }
    }
}
