//! Folding the categories that one entry of a family has become back into types with parameters.
//!
//! A category is first reduced to a [`Pattern`]: its cells, each being some places that hold one value, with
//! the set that this value is held to. Patterns make one [`Template`] if they share values in the same places.
//! Places that have the same single value may as well share it, so `np[sg]/n[sg]` fits `np[?n]/n[?n]`.

use super::category::Atom;
use super::features::{Features, Set};
use super::forms::Form;
use std::collections::{BTreeMap, BTreeSet};

/// An atom of the category, and a feature.
pub type Place = (usize, usize);

/// What a category says of the features that matter.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Pattern {
    /// A distributive feature is listed wherever it is stated. Any other only where it is shared or narrowed.
    cells: BTreeMap<Vec<Place>, Set>,
    /// Distributive features with one value on all atoms. They are listed for the first, as cgc spreads them.
    pub spread: BTreeSet<usize>,
    /// The places that the logical form speaks of.
    named: BTreeSet<Place>,
}

impl Pattern {
    /// `atoms` are [settled](super::sharing::settled).
    pub fn of(atoms: &[Atom], form: &Form, features: &Features) -> Pattern {
        #[derive(PartialEq, Eq, Hash)]
        enum Holder<V> {
            Variable(V),
            Unstated(u32, usize),
        }
        let mut held = rustc_hash::FxHashMap::<_, (Vec<Place>, Set)>::default();
        for (at, atom) in atoms.iter().enumerate() {
            for feature in
                (0..features.all.len()).filter(|&each| features.matters(&atom.name, each))
            {
                let domain = features.domain(feature);
                let (holder, set) = match (atom.features.get(features.all[feature].name), atom.id) {
                    (Some(value), _) => {
                        (Holder::Variable(value), domain.sets[&value.range].clone())
                    }
                    (None, Some(id)) => (Holder::Unstated(id, feature), domain.everything()),
                    (None, None) => continue,
                };
                held.entry(holder).or_insert((Vec::new(), set)).0.push((at, feature));
            }
        }
        let named = form.held().filter_map(|value| features.place_of(atoms, value)).collect();
        let mut pattern = Pattern { cells: BTreeMap::new(), spread: BTreeSet::new(), named };
        for (holder, (places, set)) in held {
            let feature = places[0].1;
            let is_pinned = (features.all[feature].is_distributive
                || pattern.named.contains(&places[0]))
                && matches!(holder, Holder::Variable(_));
            if set.len() == 1 {
                pattern.cells.extend(places.into_iter().map(|place| (vec![place], set.clone())));
            } else if places.len() > 1 || is_pinned || !features.domain(feature).is_everything(&set)
            {
                pattern.cells.insert(places, set);
            }
        }
        for feature in (0..features.all.len()).filter(|&each| features.all[each].is_distributive) {
            let everywhere: Vec<Place> = (0..atoms.len()).map(|atom| (atom, feature)).collect();
            if let Some(set) = pattern.one_value(&everywhere).cloned() {
                pattern.cells.retain(|places, _| places[0].1 != feature);
                pattern.cells.insert(vec![(0, feature)], set);
                pattern.spread.insert(feature);
            }
        }
        pattern
    }

    /// The set of the one value that `places` hold, if they do.
    fn one_value(&self, places: &[Place]) -> Option<&Set> {
        self.cells.get(places).or_else(|| {
            let mut sets = places.iter().map(|&place| self.cells.get(&[place][..]));
            let first = sets.next()?.filter(|set| set.len() == 1)?;
            sets.all(|set| set == Some(first)).then_some(first)
        })
    }

    fn shared(&self) -> impl Iterator<Item = &Vec<Place>> {
        self.cells.keys().filter(|places| places.len() > 1)
    }

    /// Larger for a pattern that others are more likely to fit.
    pub fn generality(&self) -> usize {
        self.shared().map(Vec::len).sum()
    }

    /// Whether this differs from `model` only in its sets.
    pub fn fits(&self, model: &Pattern, features: &Features) -> bool {
        let distributed = |pattern: &Pattern| -> BTreeSet<Place> {
            let places = pattern.cells.keys().flatten().copied();
            places.filter(|&(_, feature)| features.all[feature].is_distributive).collect()
        };
        self.spread == model.spread
            && self.shared().all(|places| model.cells.contains_key(places))
            && model.shared().all(|places| self.one_value(places).is_some())
            && distributed(self) == distributed(model)
    }
}

/// A type: a cell for each that any of its patterns has.
pub struct Template {
    pub cells: Vec<Cell>,
    pub spread: BTreeSet<usize>,
}

pub struct Cell {
    pub places: Vec<Place>,
    /// What each pattern has here.
    pub sets: Vec<Set>,
    pub filling: Filling,
    /// Whether a term needs a variable for it.
    pub is_named: bool,
}

#[derive(PartialEq)]
pub enum Filling {
    Fixed,
    /// The type has this set, and brackets after its name narrow it: the cell is on the target.
    Narrowed(Set),
    /// Cells that always have the same set use one parameter, which is known by the first of them.
    Parameter(usize),
}

impl Template {
    /// All `patterns` fit the first.
    pub fn of(patterns: &[&Pattern], features: &Features) -> Template {
        let mut all: BTreeSet<&Vec<Place>> = patterns[0].shared().collect();
        let shared: BTreeSet<&Place> = all.iter().copied().flatten().collect();
        let listed = patterns.iter().flat_map(|pattern| pattern.cells.keys());
        all.extend(listed.filter(|places| !shared.contains(&places[0])));
        let cell = |places: &Vec<Place>| {
            let any = || features.domain(places[0].1).everything();
            let sets =
                patterns.iter().map(|each| each.one_value(places).cloned().unwrap_or_else(any));
            let is_named =
                patterns.iter().any(|each| places.iter().any(|place| each.named.contains(place)));
            Cell { places: places.clone(), sets: sets.collect(), filling: Filling::Fixed, is_named }
        };
        let mut cells: Vec<Cell> = all.into_iter().map(cell).collect();
        for at in 0..cells.len() {
            cells[at].filling = filling(&cells[at], &cells, features);
        }
        Template { cells, spread: patterns[0].spread.clone() }
    }

    /// The cells that stand for the type's parameters.
    pub fn parameters(&self) -> impl Iterator<Item = (usize, &Cell)> {
        self.cells.iter().enumerate().filter(|(at, cell)| cell.filling == Filling::Parameter(*at))
    }
}

impl Cell {
    pub fn feature(&self) -> usize {
        self.places[0].1
    }

    fn is_on_target(&self) -> bool {
        self.places[0].0 == 0
    }
}

fn filling(cell: &Cell, cells: &[Cell], features: &Features) -> Filling {
    if cell.sets.iter().all(|set| *set == cell.sets[0]) {
        return Filling::Fixed;
    }
    let domain = |cell: &Cell| features.all[cell.feature()].domain;
    let is_alike = |other: &Cell| domain(other) == domain(cell) && other.sets == cell.sets;
    if let Some(first) = cells.iter().position(|other| is_alike(other) && !other.is_on_target()) {
        return Filling::Parameter(first);
    }
    let covers_all =
        |wide: &Set| cell.sets.iter().flatten().all(|leaf| wide.binary_search(leaf).is_ok());
    let widest = cell.sets.iter().max_by_key(|set| set.len()).filter(|set| covers_all(set));
    Filling::Narrowed(
        widest.cloned().unwrap_or_else(|| features.domain(cell.feature()).everything()),
    )
}
