//! The categories that the prover may give to words.
//!
//! Proof search cannot start from an unknown category, so category variables and coordinators are
//! instantiated first, with each of the sentence's [`Shapes`].

use super::shapes::Shapes;
use crate::budget::Metered;
use crate::search::Search;
use crate::span::{EdgeId, Span};
use crate::table::{Table, ids};
use cgc_core::internal::category::{Cat, FeatureId, Node as Form, Side, Value, ValueSet, has};
use cgc_core::internal::conjoin::{self, with_value};
use cgc_core::internal::unify::canonical;

/// The steps for making one instance, besides one for each of its parts.
const INSTANCE_STEPS: usize = 50;

ids! {
pub struct LexemeId;
/// An instance of one of the goals.
pub struct GoalId;
}

/// An entry with a category that has no category variable.
#[derive(Clone, Copy)]
pub struct Lexeme {
    pub edge: EdgeId,
    pub span: Span,
    pub cat: Cat,
    pub coordinator: bool,
}

pub struct Instances {
    /// In order of their ends.
    pub lexemes: Table<LexemeId, Lexeme>,
    pub goals: Table<GoalId, Cat>,
    /// What each goal costs.
    pub costs: Vec<cgc_core::internal::weight::Cost>,
}

pub fn instantiate(search: &mut Search) -> Metered<Instances> {
    let is_open = |cat| search.cats.is_coordinator(cat) || search.cats.has(cat, has::VARIABLE);
    let entries = search.lattice.edges.iter().map(|edge| edge.entry.cat);
    let are_needed = entries.chain(search.goals.iter().copied()).any(is_open);
    let shapes = if are_needed { Shapes::of(search)? } else { Shapes::default() };
    let mut lexemes = Vec::new();
    for (edge, word) in search.lattice.edge_ids().zip(search.lattice.edges.clone()) {
        let coordinator = word.is_coordinator(&search.cats);
        let instances = match coordinator {
            true => conjunctions(search, &shapes, word.entry.cat)?,
            false => instances(search, &shapes, word.entry.cat)?,
        };
        lexemes.extend(instances.into_iter().map(|cat| Lexeme {
            edge,
            span: word.span(),
            cat,
            coordinator,
        }));
    }
    let mut goals = Vec::new();
    let mut costs = Vec::new();
    for goal in search.goals.clone() {
        goals.extend(instances(search, &shapes, goal)?);
        costs.resize(goals.len(), search.goal_cost(goal));
    }
    debug_assert!(lexemes.is_sorted_by_key(|lexeme| lexeme.span.end));
    Ok(Instances { lexemes: lexemes.into(), goals: goals.into(), costs })
}

/// `coordinator` as a functor that takes a conjunct on its right and one on its left, for each
/// shape that it joins.
fn conjunctions(search: &mut Search, shapes: &Shapes, coordinator: Cat) -> Metered<Vec<Cat>> {
    let mut functors = Vec::new();
    for shape in shapes.of_conjuncts(&search.cats, coordinator) {
        let conjunct = shapes.opened(&mut search.cats, shape, 0);
        for unlike in unlike_conjuncts(search, coordinator, shape)? {
            let cats = &mut search.cats;
            search.meter.spend(INSTANCE_STEPS + 3 * cats.size(conjunct) as usize)?;
            let winner = unlike
                .iter()
                .fold(conjunct, |cat, each| with_value(cats, cat, each.feature, each.winner));
            let Some([left, right, whole]) = conjoin::instance(cats, coordinator, winner, winner)
            else {
                continue;
            };
            let mut conjuncts = [left, right];
            let fresh =
                [left, right, whole].map(|cat| cats.variables(cat)).into_iter().max().unwrap_or(0);
            for (each, var) in unlike.into_iter().zip(fresh..) {
                let losers = cats.among(var, each.losers);
                let at = each.losing_side as usize;
                conjuncts[at] = with_value(cats, conjuncts[at], each.feature, losers);
            }
            let half = cats.fun(whole, Side::Left, conjuncts[0]);
            let functor = cats.fun(half, Side::Right, conjuncts[1]);
            let functor = canonical(cats, functor);
            functors.push(search.bounded(functor)?);
        }
    }
    Ok(functors)
}

/// A feature in which two conjuncts differ, and which an `either` clause settles.
#[derive(Clone)]
struct Unlike {
    feature: FeatureId,
    winner: Value,
    losers: ValueSet,
    losing_side: Side,
}

/// Each way in which conjuncts of this `shape` may differ. The first is in nothing.
fn unlike_conjuncts(
    search: &mut Search,
    coordinator: Cat,
    shape: Cat,
) -> Metered<Vec<Vec<Unlike>>> {
    let resolutions = conjoin::resolutions(&search.cats, coordinator, shape);
    let mut ways: Vec<Vec<Unlike>> = vec![Vec::new()];
    for (at, &(feature, winner)) in resolutions.iter().enumerate() {
        let values = search.grammar.signature.value_ids(feature);
        let losers: ValueSet = values
            .filter(|&value| !resolutions[..=at].contains(&(feature, Value::Is(value))))
            .collect();
        if losers.values().is_empty() {
            continue;
        }
        search.meter.spend(INSTANCE_STEPS * ways.len())?;
        let open: Vec<_> = ways
            .iter()
            .filter(|way| way.iter().all(|each| each.feature != feature))
            .cloned()
            .collect();
        for losing_side in [Side::Left, Side::Right] {
            let unlike = [Unlike { feature, winner, losers: losers.clone(), losing_side }];
            ways.extend(open.iter().map(|way| [&way[..], &unlike].concat()));
        }
    }
    Ok(ways)
}

/// `cat` with each choice of shapes for its variables.
fn instances(search: &mut Search, shapes: &Shapes, cat: Cat) -> Metered<Vec<Cat>> {
    let mut variable = None;
    if search.cats.has(cat, has::VARIABLE) {
        let cats = &search.cats;
        cats.walk(cat, &mut |part| {
            variable = variable.or(matches!(cats.node(part), Form::Var(_)).then_some(part))
        });
    }
    let Some(variable) = variable else { return Ok(vec![canonical(&mut search.cats, cat)]) };
    let mut all = Vec::new();
    for &shape in &shapes.plain {
        let cats = &mut search.cats;
        let value = shapes.opened(cats, shape, cats.variables(cat));
        let instance =
            cats.map_leaves(cat, &mut |_, leaf| if leaf == variable { value } else { leaf });
        search.meter.spend(INSTANCE_STEPS + search.cats.size(instance) as usize)?;
        all.extend(instances(search, shapes, search.bounded(instance)?)?);
    }
    Ok(all)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{cat, search};

    #[test]
    fn a_coordinator_joins_the_parts_of_the_sentence_and_raised_atoms() {
        let mut search = search(r"np & np s\np");
        let lexemes = instantiate(&mut search).unwrap().lexemes;
        let joining = lexemes.rows().iter().filter(|lexeme| lexeme.coordinator);
        let mut found: Vec<Cat> =
            joining.map(|lexeme| search.cats.functor(lexeme.cat).unwrap().arg).collect();
        let mut expected =
            ["s", "np", r"s\np", r"s/(s\np)", r"s\(s/np)"].map(|text| cat(&mut search.cats, text));
        found.sort();
        expected.sort();
        assert_eq!(found, expected);
    }
}
