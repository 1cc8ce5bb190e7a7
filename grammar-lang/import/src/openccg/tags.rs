//! Choosing where a tag says more briefly what variables say.
//!
//! Atoms that an id or `inheritsFrom` relates may get one tag. It hides a variable that only they have, one for
//! each feature. Where it would pass on a feature that they do not share, a variable of its own blocks that.

use super::category::Atom;
use super::features::Features;
use super::template::{Filling, Place, Template};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub struct Tags {
    /// The atoms of each tag.
    pub groups: Vec<Vec<usize>>,
    /// The cells that need not be written.
    pub hidden: BTreeSet<usize>,
    /// The places that need a variable which occurs nowhere else.
    pub blocked: BTreeSet<Place>,
}

impl Tags {
    pub fn choose(atoms: &[Atom], template: &Template, features: &Features) -> Tags {
        let mut related = BTreeMap::<u32, Vec<usize>>::new();
        for (at, atom) in atoms.iter().enumerate() {
            if let Some(id) = atom.inherits_from.or(atom.id) {
                related.entry(id).or_default().push(at);
            }
        }
        let mut tags = Tags::default();
        for group in related.into_values() {
            let (hidden, blocked) = effects(&group, atoms, template, features);
            let saved: usize = hidden.iter().map(|&cell| template.cells[cell].places.len()).sum();
            if saved > group.len() + blocked.len() {
                tags.groups.push(group);
                tags.hidden.extend(hidden);
                tags.blocked.extend(blocked);
            }
        }
        tags.keep_from_spreading(atoms.len(), template, features);
        tags
    }

    /// cgc spreads a distributive feature that has one stated value. A second keeps it where it is.
    fn keep_from_spreading(&mut self, atoms: usize, template: &Template, features: &Features) {
        let unspread =
            |&each: &usize| features.all[each].is_distributive && !template.spread.contains(&each);
        for feature in (0..features.all.len()).filter(unspread) {
            let cells =
                || template.cells.iter().enumerate().filter(|(_, cell)| cell.feature() == feature);
            let stated = cells().filter(|(at, _)| !self.hidden.contains(at)).count()
                + self.blocked.iter().filter(|place| place.1 == feature).count();
            let mut free = (0..atoms).map(|atom| (atom, feature)).filter(|place| {
                !self.blocked.contains(place)
                    && cells().all(|(_, cell)| !cell.places.contains(place))
            });
            if stated == 1
                && let Some(place) = free.next()
            {
                self.blocked.insert(place);
            }
        }
    }
}

/// The cells that a tag on `group` would hide, and the places that it would need blocked.
fn effects(
    group: &[usize],
    atoms: &[Atom],
    template: &Template,
    features: &Features,
) -> (Vec<usize>, Vec<Place>) {
    let mut hidden = Vec::new();
    let mut blocked = Vec::new();
    for feature in (0..features.all.len()).filter(|each| !template.spread.contains(each)) {
        let is_open = |set| features.domain(feature).is_everything(set);
        let has_feature = |places: &[Place]| places.iter().any(|place| place.1 == feature);
        let cells =
            || template.cells.iter().enumerate().filter(|(_, cell)| has_feature(&cell.places));
        let hidable = cells().filter(|(_, cell)| {
            cell.filling == Filling::Fixed
                && !cell.is_named
                && is_open(&cell.sets[0])
                && cell.places.len() > 1
                && cell.places.iter().all(|&(atom, own)| own == feature && group.contains(&atom))
        });
        // With one other value left in sight, cgc would spread that over the tag.
        let may_hide = !features.all[feature].is_distributive || cells().count() != 2;
        let hidable = hidable.max_by_key(|(_, cell)| cell.places.len()).filter(|_| may_hide);
        let is_silent = |place: &Place| {
            cells().filter(|(_, cell)| cell.places.contains(place)).all(|(_, cell)| {
                cell.places.len() == 1
                    && !cell.is_named
                    && matches!(&cell.filling, Filling::Narrowed(set) if is_open(set))
            })
        };
        let silent: Vec<Place> =
            group.iter().map(|&atom| (atom, feature)).filter(is_silent).collect();
        if let Some((cell, _)) = hidable {
            hidden.push(cell);
            blocked.extend(silent);
        } else if silent.iter().any(|&(atom, _)| features.matters(&atoms[atom].name, feature)) {
            blocked.extend(&silent[1..]);
        }
    }
    (hidden, blocked)
}
