//! Which values of each feature the lexicon can give on each atom, and which it can take.
//!
//! An atom that states a value gives or takes that, and one that is silent gives or takes any. With
//! a variable it passes on what it gets: `np[case=?c]/n[case=?c]` gives an np those cases that some
//! n is given with, and takes an n in those cases that some np is taken in. The sets grow until they
//! stay the same. They may hold too much but never too little, so a value that is missing is missing.

use crate::analysis::Analysis;
use crate::resolve::narrowed;
use cgc_core::internal::category::{Atom, Cat, Categories, FeatureId, Value, ValueSet};
use cgc_core::internal::counts::Counts;
use rustc_hash::{FxHashMap, FxHashSet};

/// Past this many pairs of a category and a feature the hints are not worth the wait.
const LARGEST: usize = 200_000;

/// An atom within a category.
#[derive(Clone, Copy)]
pub struct Leaf {
    pub cat: Cat,
    atom: Atom,
    is_given: bool,
}

/// The atoms of `cat`, with that of its final result first.
pub fn leaves(cats: &Categories, cat: Cat, is_given: bool) -> Vec<Leaf> {
    fn collect(cats: &Categories, cat: Cat, is_given: bool, found: &mut Vec<Leaf>) {
        found.extend(cats.as_atom(cat).map(|atom| Leaf { cat, atom, is_given }));
        if let Some((first, second)) = cats.parts(cat) {
            collect(cats, first, is_given, found);
            collect(cats, second, is_given != cats.functor(cat).is_some(), found);
        }
    }
    let mut found = Vec::with_capacity(cats.size(cat) as usize / 2 + 1);
    collect(cats, cat, is_given, &mut found);
    found
}

/// A feature of an atom, as it is given or else as it is taken.
type Slot = (Atom, FeatureId, bool);

/// What one atom adds to its slot: its own values, as far as each of `sources` has them.
#[derive(PartialEq, Eq, Hash)]
struct Flow {
    to: Slot,
    /// `None` is all values.
    own: Option<ValueSet>,
    sources: Vec<Slot>,
}

pub struct Supply {
    /// `None` is all values. A slot that nothing fills is absent.
    values: FxHashMap<Slot, Option<ValueSet>>,
    /// For each atom, the features of which some value is given and another is asked for.
    contrasts: FxHashMap<Atom, Vec<FeatureId>>,
}

fn value_of(cats: &Categories, atom: Cat, feature: FeatureId) -> Option<Value> {
    cats.features_of(atom).iter().find(|(own, _)| *own == feature).map(|(_, value)| *value)
}

fn add_flows(
    cats: &Categories,
    cat: Cat,
    is_given: bool,
    features: &[FeatureId],
    flows: &mut FxHashSet<Flow>,
) {
    let target =
        cats.as_atom(cats.target(cat)).filter(|_| is_given).map(|atom| (cats.target(cat), atom));
    let args: Vec<(Cat, Atom)> =
        cats.spine(cat).filter_map(|f| Some((f.arg, cats.as_atom(f.arg)?))).collect();
    let all = leaves(cats, cat, is_given);
    // With a functor among the arguments, an atom could be either side's, so nothing is narrowed.
    let is_flat = all.len() == args.len() + 1 && target.is_some();
    for leaf in all {
        for &feature in features {
            let value = value_of(cats, leaf.cat, feature);
            let variable = value.and_then(Value::variable).filter(|_| is_flat);
            let others = if leaf.is_given { &args[..] } else { target.as_slice() };
            let is_linked = |(other, _): &&(Cat, Atom)| {
                variable.is_some()
                    && value_of(cats, *other, feature).and_then(Value::variable) == variable
            };
            let sources = others
                .iter()
                .filter(is_linked)
                .map(|&(_, atom)| (atom, feature, leaf.is_given))
                .collect();
            flows.insert(Flow {
                to: (leaf.atom, feature, leaf.is_given),
                own: value.and_then(|value| cats.allowed(value)),
                sources,
            });
        }
    }
}

impl Supply {
    /// `None` where nothing can be said: the grammar has no features, or a variable that may be any atom.
    pub fn of(analysis: &Analysis) -> Option<Supply> {
        let cats = &analysis.grammar.cats;
        let settings = &analysis.grammar.settings;
        let features: Vec<FeatureId> = analysis.grammar.signature.feature_ids().collect();
        if features.is_empty() {
            return None;
        }
        let entries = analysis.lexicon.frequencies();
        let changes_something =
            |&clause: &Cat| cats.functor(clause).is_some_and(|f| f.arg != f.result);
        let clauses = entries.keys().flat_map(|&cat| cats.clauses(cat)).filter(changes_something);
        let rules = settings.ccg.changes.iter().map(|change| change.functor);
        let givers = entries
            .keys()
            .copied()
            .filter(|&cat| !cats.is_coordinator(cat))
            .chain(clauses)
            .chain(rules);
        let goals = analysis.grammar.sentences().into_iter().chain(analysis.tested_goals());
        let all: Vec<(Cat, bool)> =
            givers.map(|cat| (cat, true)).chain(goals.map(|cat| (cat, false))).collect();
        if all.len() * features.len() > LARGEST
            || !settings.ccg.modal.distributed.is_empty()
            || all.iter().any(|&(cat, _)| !Counts::of(cats, cat).variables.is_empty())
        {
            return None;
        }
        let mut flows = FxHashSet::default();
        for &(cat, is_given) in all.iter() {
            add_flows(cats, cat, is_given, &features, &mut flows);
        }
        let mut supply = Supply { values: FxHashMap::default(), contrasts: contrasts(&flows) };
        for &atom in &settings.ccg.absorbed {
            supply.values.extend(features.iter().map(|&feature| ((atom, feature, false), None)));
        }
        let mut has_grown = true;
        while has_grown {
            has_grown = false;
            for flow in &flows {
                has_grown |= supply.follow(flow);
            }
        }
        Some(supply)
    }

    /// Whether it adds anything.
    fn follow(&mut self, flow: &Flow) -> bool {
        let mut passed = flow.own.clone();
        for source in &flow.sources {
            let Some(had) = self.values.get(source) else { return false };
            passed = narrowed(passed.as_ref(), had.as_ref());
        }
        let grown = match (self.values.get(&flow.to), passed) {
            (Some(Some(known)), Some(more)) => {
                Some(known.values().iter().chain(more.values()).copied().collect())
            }
            (Some(_), _) => None,
            (None, first) => first,
        };
        self.values.insert(flow.to, grown.clone()) != Some(grown)
    }

    /// The values of `feature` that `atom` is given or taken with, if there are some but not all.
    pub fn limited(&self, atom: Atom, feature: FeatureId, is_given: bool) -> Option<&ValueSet> {
        self.values.get(&(atom, feature, is_given))?.as_ref().filter(|set| !set.values().is_empty())
    }

    /// The features that can make one `atom` clash with another.
    pub fn contrasts(&self, atom: Atom) -> impl Iterator<Item = FeatureId> {
        self.contrasts.get(&atom).into_iter().flatten().copied()
    }
}

fn contrasts(flows: &FxHashSet<Flow>) -> FxHashMap<Atom, Vec<FeatureId>> {
    let mut stated: FxHashMap<Slot, FxHashSet<&ValueSet>> = FxHashMap::default();
    for flow in flows.iter() {
        stated.entry(flow.to).or_default().extend(&flow.own);
    }
    // What a determiner's np is asked for, its noun is asked for.
    let direct = stated.clone();
    for flow in flows {
        let passed = flow.sources.iter().filter_map(|source| direct.get(source)).flatten();
        stated.entry(flow.to).or_default().extend(passed);
    }
    let mut contrasts: FxHashMap<Atom, Vec<FeatureId>> = FxHashMap::default();
    for (&(atom, feature, _), given) in stated.iter().filter(|((.., is_given), _)| *is_given) {
        let mut asked = stated.get(&(atom, feature, false)).into_iter().flatten();
        if asked
            .any(|asked| given.iter().any(|given| given.intersection(asked).values().is_empty()))
        {
            contrasts.entry(atom).or_default().push(feature);
        }
    }
    contrasts
}
