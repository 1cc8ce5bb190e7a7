//! Preparing the features of a category for the chart.

use cgc_core::internal::Grammar;
use cgc_core::internal::category::{Atom, Cat, Categories, FeatureId, Value, has};
use cgc_core::internal::unify::Matching;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

#[derive(Default)]
pub struct Features {
    /// By atom: the features that something states of it, or of an atom that shares a tag with it.
    /// No other can ever clash.
    live: Vec<Vec<FeatureId>>,
    distributed: Vec<FeatureId>,
    matching: Matching,
    entered: FxHashMap<Cat, Cat>,
    opened: FxHashMap<Cat, Cat>,
}

fn is_tagged(value: Value) -> bool {
    matches!(value, Value::Tagged(_))
}

impl Features {
    pub fn of(grammar: &Grammar, distributed: &[FeatureId]) -> Features {
        let cats = &grammar.cats;
        let everywhere: BTreeSet<FeatureId> = distributed.iter().copied().collect();
        let mut live = vec![everywhere; grammar.signature.atoms.len()];
        let mut links = BTreeSet::<(Atom, Atom)>::new();
        for cat in Cat::below(cats.count()) {
            if let Some(atom) = cats.as_atom(cat) {
                let stated = cats.features_of(cat).iter().filter(|(_, value)| !is_tagged(*value));
                live[atom.index()].extend(stated.map(|(feature, _)| *feature));
            } else if cats.has(cat, has::FEATURE_VARIABLE) {
                let mut owners = FxHashMap::default();
                cats.walk(cat, &mut |part| {
                    let variables = cats.features_of(part).iter().filter_map(|(_, v)| v.variable());
                    for (var, atom) in variables.zip(cats.as_atom(part).into_iter().cycle()) {
                        let owner = *owners.entry(var).or_insert(atom);
                        if owner != atom
                            && cats.features_of(part).iter().any(|(_, v)| *v == Value::Tagged(var))
                        {
                            links.extend([(owner, atom), (atom, owner)]);
                        }
                    }
                });
            }
        }
        while let Some(&(from, to)) =
            links.iter().find(|(a, b)| !live[a.index()].is_subset(&live[b.index()]))
        {
            let passed = live[from.index()].clone();
            live[to.index()].extend(passed);
        }
        Features {
            live: live.into_iter().map(Vec::from_iter).collect(),
            distributed: distributed.to_vec(),
            matching: grammar.settings.matching,
            ..Features::default()
        }
    }

    /// An entry or a rule as the chart uses it. Its tags lose the features that are not live, and
    /// a distributed feature that is stated in one way only goes to all atoms.
    pub fn entered(&mut self, cats: &mut Categories, cat: Cat) -> Cat {
        if !cats.has(cat, has::FEATURES) || cats.is_coordinator(cat) {
            return cat;
        }
        if let Some(&known) = self.entered.get(&cat) {
            return known;
        }
        let mut stated = BTreeSet::new();
        cats.walk(cat, &mut |part| {
            let own = cats.features_of(part).iter().copied();
            stated.extend(
                own.filter(|&(f, value)| self.distributed.contains(&f) && !is_tagged(value)),
            );
        });
        let is_unique = |feature| stated.iter().filter(|(own, _)| *own == feature).count() == 1;
        let shared: Vec<_> =
            stated.iter().copied().filter(|&(feature, _)| is_unique(feature)).collect();
        let entered = cats.map_features(cat, &mut |_, atom, mut features| {
            features.retain(|&mut (feature, value)| {
                (!is_tagged(value) || self.live[atom.index()].contains(&feature))
                    && shared.iter().all(|(own, _)| *own != feature)
            });
            features.extend_from_slice(&shared);
            features
        });
        self.entered.insert(cat, entered);
        entered
    }

    /// `cat` with a variable for each live feature that an atom leaves out, so that copies of that
    /// atom agree. Under inclusion that would pass for a stated value, so nothing is added.
    pub fn opened(&mut self, cats: &mut Categories, cat: Cat) -> Cat {
        if self.matching == Matching::Inclusion { cat } else { self.all_opened(cats, cat) }
    }

    /// As [`opened`](Self::opened), under any matching.
    pub fn all_opened(&mut self, cats: &mut Categories, cat: Cat) -> Cat {
        *self.opened.entry(cat).or_insert_with(|| open(&self.live, cats, cat, cats.variables(cat)))
    }

    /// As [`opened`](Self::opened), for a part of a category that has so many `variables`.
    pub fn opened_from(&self, cats: &mut Categories, part: Cat, variables: u32) -> Cat {
        if self.matching == Matching::Inclusion {
            part
        } else {
            open(&self.live, cats, part, variables)
        }
    }
}

fn open(live: &[Vec<FeatureId>], cats: &mut Categories, cat: Cat, mut fresh: u32) -> Cat {
    cats.map_features(cat, &mut |_, atom, mut features| {
        for &feature in live.get(atom.index()).into_iter().flatten() {
            if features.iter().all(|(own, _)| *own != feature) {
                features.push((feature, Value::Tagged(fresh)));
                fresh += 1;
            }
        }
        features
    })
}
