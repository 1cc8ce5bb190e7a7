//! Holding a set of values to one value across a coordination.
//!
//! Both conjuncts start from one state, each on its own. So after a word that takes `n[nom|acc]`, one
//! conjunct could give the nominative and the other the accusative. A set stands for one entry for each
//! of its values, and none of those allows that. Such a sentence is therefore parsed again with them.

use crate::budget::Metered;
use crate::forest::Node;
use crate::lattice::Edge;
use crate::search::Search;
use cgc_core::internal::category::{Cat, Categories, Value};
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::unify::canonical;

/// An entry that stands for more than this many keeps its sets.
const MOST: usize = 64;

fn instances(cats: &mut Categories, cat: Cat) -> Vec<Cat> {
    let mut sets: Vec<Value> = Vec::new();
    cats.walk(cat, &mut |part| {
        sets.extend(
            cats.features_of(part)
                .iter()
                .map(|(_, value)| *value)
                .filter(|value| matches!(value, Value::Among(..))),
        )
    });
    sets.sort_unstable();
    sets.dedup();
    let mut all = vec![cat];
    for set in sets {
        let values = cats.allowed(set).unwrap_or_default();
        if all.len() * values.values().len() > MOST {
            break;
        }
        let choices = all
            .iter()
            .flat_map(|&cat| values.values().iter().map(move |&value| (cat, Value::Is(value))));
        let chosen = |(cat, value)| {
            cats.map_features(cat, &mut |_, _, features| {
                features
                    .into_iter()
                    .map(|(feature, own)| (feature, if own == set { value } else { own }))
                    .collect()
            })
        };
        all = choices.map(chosen).collect();
    }
    all.into_iter().map(|cat| canonical(cats, cat)).collect()
}

/// Whether `parse` rejects the sentence once the sets before its last coordinator are spelled out.
pub fn fails_spelled_out(
    search: &mut Search,
    parse: impl FnOnce(&mut Search) -> Metered<Option<Node>>,
) -> bool {
    let coordinators = search.lattice.edges.iter().filter(|edge| edge.is_coordinator(&search.cats));
    let Some(last) = coordinators.map(|edge| edge.start).max() else { return false };
    let mut edges = Vec::new();
    for edge in &search.lattice.edges {
        let cats = if edge.end < last {
            instances(&mut search.cats, edge.entry.cat)
        } else {
            vec![edge.entry.cat]
        };
        edges.extend(cats.into_iter().map(|cat| Edge { entry: Entry::from(cat), ..*edge }));
    }
    if edges.len() == search.lattice.edges.len() {
        return false;
    }
    let own_edges = std::mem::replace(&mut search.lattice.edges, edges);
    let own_forest = std::mem::take(&mut search.forest);
    search.forest.clear();
    let own_meter = search.meter.clone();
    let is_rejected = matches!(parse(search), Ok(None));
    (search.lattice.edges, search.forest, search.meter) = (own_edges, own_forest, own_meter);
    is_rejected
}
