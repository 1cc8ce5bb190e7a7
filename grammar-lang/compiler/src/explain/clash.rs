//! Which features clash in a sentence that would parse without them.
//!
//! The parser is the judge, so this holds in every calculus. A *suspect* is one feature of one word.
//!
//! 1. Find the fewest suspects that must be freed of their values for the sentence to parse. Most
//!    often that is one, and there may be several to choose from.
//! 2. Take an assignment that then parses, and give the suspect its values back. Strike the other
//!    values of that feature out one by one, for as long as the sentence still fails. Those that are
//!    left are the clash.
//! 3. Of several explanations, prefer the one with the lowest [`Cost`].
//!
//! In "dem kleine Kind", freeing the case of `kleine` gives a parse. With it back, every case can go
//! but the `dat` that `dem` needs and the `nom` that `kleine` gives.

use super::relaxing::{Owner, Relaxer, Stated};
use cgc_core::internal::Grammar;
use cgc_core::internal::category::{Cat, FeatureId};
use cgc_core::internal::text::listed;
use cgc_engine::internal::Cancel;
use cgc_engine::internal::budget::Metered;
use cgc_engine::internal::lattice::Lattice;

/// How many derivations are looked at for one suspect, and how many clashes are told.
const DERIVATIONS: u128 = 4;
const TOLD: usize = 3;

type Suspect = (Owner, FeatureId);

/// One side of a clash.
#[derive(Clone, PartialEq)]
pub struct Party {
    /// An edge of the lattice, or `None` for the goal.
    pub edge: Option<usize>,
    /// Such as "`dem` needs case=dat".
    pub claim: String,
}

/// Values of one feature that cannot all hold.
#[derive(Clone, PartialEq)]
pub struct Clash {
    pub feature: FeatureId,
    pub parties: Vec<Party>,
    /// Such as "`dem` needs case=dat, and `kleine` gives nom".
    pub said: String,
}

#[derive(Default)]
pub struct Clashes {
    /// Those of the assignment that has the fewest.
    pub fewest: Vec<Clash>,
    /// Where there is one: the single clashes of other assignments, on other features.
    pub rivals: Vec<Clash>,
    /// The sentence fails only because an argument must have every feature that is asked of it.
    pub is_by_inclusion: bool,
}

impl Clashes {
    pub fn line(&self) -> Option<String> {
        if self.is_by_inclusion {
            let line = "it would parse under `matching unification`: a word lacks a feature that \
                        is asked of it";
            return Some(line.into());
        }
        let each: Vec<&str> = self.fewest.iter().map(|clash| clash.said.as_str()).collect();
        (!each.is_empty()).then(|| format!("features clash: {}", each.join("; ")))
    }
}

/// How much is wrong if a suspect is to blame. The fields count in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    /// Such as the cases of both a verb's subject and its object.
    has_several_wrong_values: bool,
    /// With how many words it disagrees.
    opponents: usize,
    /// How many words lie from the first of its parties to the last. Neighbours are likelier.
    reach: u32,
}

struct Inquiry<'a> {
    grammar: &'a Grammar,
    lattice: &'a Lattice,
    relaxer: Relaxer<'a>,
    single: Vec<(Cost, Clash)>,
    several: Vec<Clash>,
}

/// Empty if features are not what stands in the way, or the budget runs out first.
pub fn find(grammar: &Grammar, lattice: &Lattice, goals: &[Cat], cancel: &Cancel) -> Clashes {
    if grammar.signature.features.is_empty() {
        return Clashes::default();
    }
    let mut relaxer = Relaxer::new(grammar, goals, cancel);
    if relaxer.parses(lattice, |_| true) == Ok(true) {
        return Clashes { is_by_inclusion: true, ..Clashes::default() };
    }
    let mut inquiry =
        Inquiry { grammar, lattice, relaxer, single: Vec::new(), several: Vec::new() };
    // Running out of budget leaves what has been found.
    let _ = inquiry.run();
    let Inquiry { mut single, several, .. } = inquiry;
    single.sort_by_key(|(cost, clash)| (*cost, clash.parties.len().abs_diff(2)));
    let mut best: Vec<Clash> = Vec::new();
    for (_, clash) in single {
        if best.len() < TOLD && best.iter().all(|known| known.feature != clash.feature) {
            best.push(clash);
        }
    }
    let rivals = best.split_off(best.len().min(1));
    Clashes { fewest: if best.is_empty() { several } else { best }, rivals, is_by_inclusion: false }
}

fn suspect_of(stated: &Stated) -> Suspect {
    (stated.owner, stated.feature)
}

impl Inquiry<'_> {
    fn parses_without(&mut self, freed: &[Suspect]) -> Metered<bool> {
        self.relaxer.parses(self.lattice, |stated| !freed.contains(&suspect_of(stated)))
    }

    fn run(&mut self) -> Metered {
        let mut suspects: Vec<Suspect> = Vec::new();
        for suspect in self.relaxer.stated(self.lattice).iter().map(suspect_of) {
            if !suspects.contains(&suspect) {
                suspects.push(suspect);
            }
        }
        if !self.parses_without(&suspects)? {
            return Ok(());
        }
        for feature in self.grammar.signature.feature_ids() {
            let own: Vec<Suspect> =
                suspects.iter().copied().filter(|suspect| suspect.1 == feature).collect();
            if own.is_empty() || !self.parses_without(&own)? {
                continue;
            }
            let mut menders = Vec::new();
            for suspect in own {
                let assignments =
                    self.relaxer.assignments(self.lattice, DERIVATIONS, |stated| {
                        suspect_of(stated) != suspect
                    })?;
                menders.extend(assignments.into_iter().map(|edges| (suspect, edges)));
            }
            let likely: Vec<Owner> = menders.iter().map(|(suspect, _)| suspect.0).collect();
            for (suspect, edges) in menders {
                let found = self.clash(&edges, suspect, &[], &likely)?;
                self.single.extend(found);
            }
        }
        if self.single.is_empty() { self.explain_several(suspects) } else { Ok(()) }
    }

    /// Frees all suspects, and then gives back the values of each that can have them.
    fn explain_several(&mut self, suspects: Vec<Suspect>) -> Metered {
        let mut fewest = suspects.clone();
        // Which are left depends on the order, so both ends are tried.
        for order in [suspects.clone(), suspects.iter().rev().copied().collect()] {
            let mut freed = suspects.clone();
            for suspect in order {
                freed.retain(|other| *other != suspect);
                if !self.parses_without(&freed)? {
                    freed.push(suspect);
                }
            }
            fewest = std::cmp::min_by_key(fewest, freed, Vec::len);
        }
        let assignments = self
            .relaxer
            .assignments(self.lattice, 1, |stated| !fewest.contains(&suspect_of(stated)))?;
        for edges in assignments {
            for &suspect in fewest.iter().take(TOLD) {
                let others: Vec<Suspect> =
                    fewest.iter().copied().filter(|other| *other != suspect).collect();
                let found = self.clash(&edges, suspect, &others, &[])?;
                self.several.extend(found.map(|(_, clash)| clash));
            }
        }
        self.several.sort_by_key(|clash| clash.parties[0].edge);
        Ok(())
    }

    /// What `suspect` clashes with in the assignment `edges`, while those in `freed` have no values.
    /// Its opponent is one of `likely` if it can be: those are words that might as well be the wrong one.
    fn clash(
        &mut self,
        edges: &[usize],
        suspect: Suspect,
        freed: &[Suspect],
        likely: &[Owner],
    ) -> Metered<Option<(Cost, Clash)>> {
        let mut chosen = self.lattice.clone();
        chosen.edges = edges.iter().map(|&edge| self.lattice.edges[edge].clone()).collect();
        let is_free = |stated: &Stated| freed.contains(&suspect_of(stated));
        let mut all = self.relaxer.stated(&chosen);
        all.retain(|stated| stated.feature == suspect.1 && !is_free(stated));
        let mut fails_with = |kept: &[Stated]| {
            let keeps = |stated: &Stated| {
                !is_free(stated) && (stated.feature != suspect.1 || kept.contains(stated))
            };
            self.relaxer.parses(&chosen, keeps).map(|parses| !parses)
        };
        if !fails_with(&all)? {
            return Ok(None);
        }
        let mut owners: Vec<Owner> =
            all.iter().map(|stated| stated.owner).filter(|&owner| owner != suspect.0).collect();
        owners.dedup();
        let mut disagreeing = 0;
        for owner in owners {
            let pair: Vec<Stated> = all
                .iter()
                .filter(|stated| [owner, suspect.0].contains(&stated.owner))
                .cloned()
                .collect();
            disagreeing += usize::from(fails_with(&pair)?);
        }
        let mut has_several_wrong_values = true;
        for own in all.iter().filter(|stated| stated.owner == suspect.0) {
            let is_other =
                |stated: &&Stated| (stated.owner, &stated.values) != (own.owner, &own.values);
            has_several_wrong_values &=
                fails_with(&Vec::from_iter(all.iter().filter(is_other).cloned()))?;
        }

        // The words that are furthest from the suspect go first, so that its nearest opponent stays.
        let position = |owner| if let Owner::Word(start, _) = owner { start } else { u32::MAX };
        let mut order = all.clone();
        order.sort_by_key(|stated| {
            (
                likely.contains(&stated.owner),
                std::cmp::Reverse(position(stated.owner).abs_diff(position(suspect.0))),
            )
        });
        for stated in order {
            let without: Vec<Stated> =
                all.iter().filter(|other| **other != stated).cloned().collect();
            if fails_with(&without)? {
                all = without;
            }
        }
        let positions = all.iter().map(|stated| position(stated.owner));
        let (Some(first), Some(last)) = (positions.clone().min(), positions.max()) else {
            return Ok(None);
        };
        // A value that clashes with the rules alone is the last resort.
        let reach = if first == last { u32::MAX } else { last - first };
        let cost = Cost { has_several_wrong_values, opponents: disagreeing.max(1), reach };
        Ok(Some((cost, self.worded(edges, all))))
    }

    fn worded(&self, edges: &[usize], mut core: Vec<Stated>) -> Clash {
        assert!(!core.is_empty(), "a clash has a party");
        core.sort_by_key(|stated| !stated.is_needed);
        let feature = core[0].feature;
        let printer = self.grammar.printer(&self.grammar.cats);
        let name = &self.grammar.signature.feature(feature).name;
        let mut parties = Vec::new();
        let mut parts = Vec::new();
        for stated in &core {
            let is_own = |&edge: &usize| {
                Owner::Word(self.lattice.edges[edge].start, self.lattice.edges[edge].end)
                    == stated.owner
            };
            let edge = edges.iter().copied().find(is_own);
            let who = edge.map_or("the whole".into(), |edge| {
                format!("`{}`", self.lattice.word(&self.lattice.edges[edge]))
            });
            let verb = if stated.is_needed { "needs" } else { "gives" };
            let values = printer.values(feature, &stated.values);
            let claim = format!("{who} {verb} {name}={values}");
            parts.push(if parts.is_empty() {
                claim.clone()
            } else {
                format!("{who} {verb} {values}")
            });
            parties.push(Party { edge, claim });
        }
        let said = match &parts[..] {
            [only] => format!("{only}, which the rules do not allow here"),
            [first, second] => format!("{first}, and {second}"),
            _ => listed(&parts, "and"),
        };
        Clash { feature, parties, said }
    }
}
