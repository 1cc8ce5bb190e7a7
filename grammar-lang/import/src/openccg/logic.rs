//! A logical form, and the two things in it that can block a parse.
//!
//! It gives sorts to indices. And OpenCCG lets no index have two predicates, which is what keeps the
//! subjects of two clauses from being merged into one. For that each index gets a second feature, its
//! *head*: the part of speech of the word that describes it. The word itself would be more exact, but then no
//! two words would have the same category.

use super::category::{Atom, Kind, Value, Variable};
use super::forms::Form;
use super::hierarchy::{Hierarchy, TOP};
use super::xml::Element;
use rustc_hash::FxHashMap;

/// Stands for the predicate of the word.
pub const DEFAULT: &str = "[*DEFAULT*]";

#[derive(Clone, Default)]
pub struct Logic {
    /// The variables for nominals, once for each mention.
    nominals: Vec<Nominal>,
    pub form: Form,
}

#[derive(Clone)]
struct Nominal {
    name: String,
    sort: String,
    /// The word's own predicate holds of it.
    is_described: bool,
    /// Some predicate does.
    has_predicate: bool,
}

/// The parts of `X:sort`.
pub fn name_and_sort(written: &str) -> (&str, &str) {
    let (name, sort) = written.split_once(':').unwrap_or((written, ""));
    (name, if sort.is_empty() { TOP } else { sort })
}

/// The feature that holds the head of the index in `feature`.
pub fn head_feature(feature: &str) -> String {
    // With a space in it, it is none of the grammar's own. Spaces go when it is named.
    format!("{} head", feature.strip_suffix("index").unwrap_or(feature).trim_end_matches('-'))
}

impl Logic {
    pub fn add(&mut self, formula: &Element) {
        self.form.add(formula, None);
        for element in formula.descendants() {
            let first = element.children.first().filter(|first| first.name == "nomvar");
            let written = match element.name.as_str() {
                "satop" => element.attribute("nomvar"),
                "diamond" | "d" | "op" => first.and_then(|first| first.abbreviated("name")),
                "nomvar" => element.abbreviated("name"),
                _ => None,
            };
            self.nominals.extend(written.map(name_and_sort).map(|(name, sort)| Nominal {
                name: name.into(),
                sort: sort.into(),
                is_described: has_predicate(element, &|name| name == DEFAULT),
                has_predicate: has_predicate(element, &|_| true),
            }));
        }
    }

    pub fn extend(&mut self, other: &Logic) {
        self.nominals.extend(other.nominals.iter().cloned());
        self.form.extend(&other.form);
    }

    /// Narrows what the word describes to its semantic class. OpenCCG ignores a class that does not fit.
    pub fn classify(&mut self, class: &str, hierarchy: &Hierarchy) {
        for nominal in self.nominals.iter_mut().filter(|nominal| nominal.is_described) {
            if let Some(sort) = hierarchy.meet(&nominal.sort, class) {
                nominal.sort = sort.into();
            }
        }
    }

    /// Makes `head` the head of each index that has a predicate.
    pub fn name_heads(&self, atoms: &mut [Atom], head: &str) {
        for value in atoms.iter_mut().flat_map(|atom| atom.features.values_mut()) {
            if let Some(Variable::Head(name)) = &value.variable
                && self
                    .nominals
                    .iter()
                    .any(|nominal| nominal.has_predicate && nominal.name == *name)
            {
                // The space keeps it apart from any type of that name.
                *value = Value::constant(Kind::Plain, &format!(" {head}"));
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
        if self.nominals.iter().any(|nominal| narrow(&nominal.name, &nominal.sort).is_none()) {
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

fn has_predicate(element: &Element, is_wanted: &dyn Fn(&str) -> bool) -> bool {
    element.children.iter().any(|child| match child.name.as_str() {
        "prop" => child.abbreviated("name").is_some_and(is_wanted),
        "op" => has_predicate(child, is_wanted),
        _ => false,
    })
}
