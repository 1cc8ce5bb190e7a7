//! The part of a logical form that can block a parse: the sorts that it gives to indices.

use super::category::{Atom, Variable};
use super::hierarchy::{Hierarchy, TOP};
use super::xml::Element;
use rustc_hash::FxHashMap;

/// Stands for the predicate of the word.
pub const DEFAULT: &str = "[*DEFAULT*]";

/// The variables for nominals in a logical form, once for each mention.
#[derive(Clone, Default)]
pub struct Logic(Vec<Nominal>);

#[derive(Clone)]
struct Nominal {
    name: String,
    sort: String,
    /// The word's own predicate holds of it.
    is_described: bool,
}

/// The parts of `X:sort`.
pub fn name_and_sort(written: &str) -> (&str, &str) {
    let (name, sort) = written.split_once(':').unwrap_or((written, ""));
    (name, if sort.is_empty() { TOP } else { sort })
}

impl Logic {
    pub fn add(&mut self, formula: &Element) {
        for element in formula.descendants() {
            let first = element.children.first().filter(|first| first.name == "nomvar");
            let written = match element.name.as_str() {
                "satop" => element.attribute("nomvar"),
                "diamond" | "d" | "op" => first.and_then(|first| first.abbreviated("name")),
                "nomvar" => element.abbreviated("name"),
                _ => None,
            };
            self.0.extend(written.map(name_and_sort).map(|(name, sort)| Nominal {
                name: name.into(),
                sort: sort.into(),
                is_described: has_default(element),
            }));
        }
    }

    pub fn extend(&mut self, other: &Logic) {
        self.0.extend(other.0.iter().cloned());
    }

    /// Narrows what the word describes to its semantic class. OpenCCG ignores a class that does not fit.
    pub fn classify(&mut self, class: &str, hierarchy: &Hierarchy) {
        for nominal in self.0.iter_mut().filter(|nominal| nominal.is_described) {
            if let Some(sort) = hierarchy.meet(&nominal.sort, class) {
                nominal.sort = sort.into();
            }
        }
    }

    /// Gives each index in `atoms` all the sorts that its name has. As in OpenCCG, a clash only stops this.
    pub fn sort_indices(&self, atoms: &mut [Atom], hierarchy: &Hierarchy) {
        let mut sorts: FxHashMap<String, String> = FxHashMap::default();
        let mut narrow = |name: &str, sort: &str| {
            let known = sorts.entry(name.into()).or_insert_with(|| TOP.into());
            *known = hierarchy.meet(sort, known)?.into();
            Some(known.clone())
        };
        if self.0.iter().any(|nominal| narrow(&nominal.name, &nominal.sort).is_none()) {
            return;
        }
        // The second pass takes a later atom's sort to the earlier ones.
        for _ in 0..2 {
            for value in atoms.iter_mut().flat_map(|atom| atom.features.values_mut()) {
                if let Some(Variable::Nominal(name)) = &value.variable {
                    let Some(sort) = narrow(name, &value.range.sort) else { return };
                    value.range.sort = sort;
                }
            }
        }
    }
}

fn has_default(element: &Element) -> bool {
    element.children.iter().any(|child| match child.name.as_str() {
        "prop" => child.abbreviated("name") == Some(DEFAULT),
        "op" => has_default(child),
        _ => false,
    })
}
