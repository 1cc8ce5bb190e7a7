//! The two ways in which OpenCCG gives an atom features that it does not state.

use super::category::{Atom, Kind, Value, Variable};
use super::hierarchy::TOP;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// Where the families state each feature. `inheritsFrom` passes on no others.
#[derive(Default)]
pub struct Attested {
    on_atom: FxHashMap<String, BTreeSet<String>>,
    with_formulas: FxHashSet<String>,
}

impl Attested {
    pub fn on<'a>(atoms: impl Iterator<Item = &'a Atom>) -> Attested {
        let mut attested = Attested::default();
        for atom in atoms {
            for (feature, value) in &atom.features {
                attested.on_atom.entry(atom.name.clone()).or_default().insert(feature.clone());
                if value.range.kind == Some(Kind::Formula) {
                    attested.with_formulas.insert(feature.clone());
                }
            }
        }
        attested
    }
}

/// A distributive feature that has one value in `atoms` gets it on all of them.
pub fn distribute(atoms: &mut [Atom], distributive: &[&str]) {
    for &feature in distributive {
        let mut values = atoms.iter().filter_map(|atom| atom.features.get(feature));
        if let Some(only) =
            values.next().cloned().filter(|first| values.all(|other| other == first))
        {
            for atom in atoms.iter_mut() {
                atom.features.insert(feature.into(), only.clone());
            }
        }
    }
}

/// An heir copies what its parent states, and shares a new variable with it for each other attested feature.
pub fn inherit(atoms: &mut [Atom], attested: &Attested) {
    for heir in 0..atoms.len() {
        let Some(id) = atoms[heir].inherits_from else { continue };
        let Some(parent) = atoms.iter().rposition(|atom| atom.id == Some(id)) else { continue };
        for (feature, value) in atoms[parent].features.clone() {
            atoms[heir].features.entry(feature).or_insert(value);
        }
        for feature in attested.on_atom.get(&atoms[heir].name).into_iter().flatten() {
            if atoms[heir].features.contains_key(feature) {
                continue;
            }
            let name = format!("{}{id}", feature.to_uppercase());
            let is_formula = attested.with_formulas.contains(feature);
            let variable =
                if is_formula { Variable::Formula(name) } else { Variable::Feature(name) };
            for atom in [heir, parent] {
                atoms[atom]
                    .features
                    .insert(feature.clone(), Value::variable(variable.clone(), TOP));
            }
        }
    }
}
