//! What a coordinator makes of two conjuncts.
//!
//! The plain coordinator asks that they unify, and the whole has the features of both. A coordinator
//! with clauses uses the first clause that has the conjuncts' shape. Both must fit its left side.
//! The features that its right side states are then the whole's, and only the others must agree:
//! `np => np[pl]` joins `np[sg, nom]` and `np[pl]` into `np[pl, nom]`.
//!
//! Before that, each clause such as `either np[1]` settles one feature: if either conjunct has the
//! value, both are taken to have it.

use crate::category::{Cat, Categories, FeatureId, Functor, Node, Value};
use crate::unify::{Matching, Numbering, Unifier, canonical, fits, meet, merge};

/// The category of `left` and `right` joined by `coordinator`.
pub fn conjoin(cats: &mut Categories, coordinator: Cat, left: Cat, right: Cat) -> Option<Cat> {
    debug_assert!(cats.is_coordinator(coordinator));
    if coordinator == Cat::COORDINATOR {
        return meet(cats, left, right);
    }
    let [_, _, whole] = instance(cats, coordinator, left, right)?;
    Some(canonical(cats, whole))
}

/// The two conjuncts and the whole, as `coordinator` narrows them. They share their variables.
pub fn instance(
    cats: &mut Categories,
    coordinator: Cat,
    left: Cat,
    right: Cat,
) -> Option<[Cat; 3]> {
    let mut unifier = Unifier::default();
    let [left, right] =
        resolved(cats, coordinator, [left, right]).map(|cat| unifier.scope(cats, cat));
    let mut agreeing = [left, right];
    let mut stated = None;
    if coordinator != Cat::COORDINATOR {
        let (clause, Functor { result, arg, .. }) =
            clause_for(cats, coordinator, [left.cat, right.cat])?;
        let clause = unifier.scope(cats, clause);
        if ![left, right]
            .into_iter()
            .all(|conjunct| unifier.unify(cats, clause.part(arg), conjunct))
        {
            return None;
        }
        agreeing = agreeing.map(|conjunct| conjunct.part(without(cats, conjunct.cat, result)));
        stated = Some(clause.part(result));
    }
    if !unifier.unify(cats, agreeing[0], agreeing[1]) {
        return None;
    }
    let mut numbering = Numbering::new();
    let [left, right, first, second] = [left, right, agreeing[0], agreeing[1]]
        .map(|cat| unifier.resolve(cats, cat, &mut numbering));
    let mut whole = merge(cats, first, second);
    if let Some(stated) = stated {
        let stated = unifier.resolve(cats, stated, &mut numbering);
        whole = merge(cats, stated, whole);
    }
    Some([left, right, whole])
}

/// What the `either` clauses of `coordinator` say of the atom `conjunct`, the strongest first.
pub fn resolutions(cats: &Categories, coordinator: Cat, conjunct: Cat) -> Vec<(FeatureId, Value)> {
    let own =
        cats.clauses(coordinator).filter(|&clause| cats.shape(clause) == cats.shape(conjunct));
    own.flat_map(|clause| cats.features_of(clause)).copied().collect()
}

/// The atom `cat` with another value for one feature.
pub fn with_value(cats: &mut Categories, cat: Cat, feature: FeatureId, value: Value) -> Cat {
    cats.map_features(cat, &mut |_, _, mut features| {
        features.retain(|(own, _)| *own != feature);
        features.push((feature, value));
        features
    })
}

fn resolved(cats: &mut Categories, coordinator: Cat, mut conjuncts: [Cat; 2]) -> [Cat; 2] {
    // Once both have a value, no later clause finds another.
    for (feature, value) in resolutions(cats, coordinator, conjuncts[0]) {
        if conjuncts.iter().any(|&cat| cats.features_of(cat).contains(&(feature, value))) {
            conjuncts = conjuncts.map(|cat| with_value(cats, cat, feature, value));
        }
    }
    conjuncts
}

/// The first clause of `coordinator` that has the shape of both `conjuncts`.
pub fn clause_for(
    cats: &Categories,
    coordinator: Cat,
    conjuncts: [Cat; 2],
) -> Option<(Cat, Functor)> {
    let has_shape = |f: &Functor| {
        conjuncts.iter().all(|&conjunct| {
            fits(cats, Matching::Unification, cats.shape(f.arg), cats.shape(conjunct))
        })
    };
    cats.clauses(coordinator)
        .find_map(|clause| Some((clause, cats.functor(clause).filter(has_shape)?)))
}

/// Whether `coordinator` is the plain one, or has `?X` among its clauses.
pub fn joins_anything(cats: &Categories, coordinator: Cat) -> bool {
    let is_open =
        |clause| cats.functor(clause).is_some_and(|f| matches!(cats.node(f.arg), Node::Var(_)));
    coordinator == Cat::COORDINATOR || cats.clauses(coordinator).any(is_open)
}

/// `cat` without the features that `stated` has in the same places.
pub fn without(cats: &mut Categories, cat: Cat, stated: Cat) -> Cat {
    if let (Some((a, b)), Some((c, d))) = (cats.parts(cat), cats.parts(stated)) {
        let (first, second) = (without(cats, a, c), without(cats, b, d));
        return cats.with_parts(cat, first, second);
    }
    let Some(atom) = cats.as_atom(cat) else { return cat };
    let is_stated = |feature| cats.features_of(stated).iter().any(|(other, _)| *other == feature);
    let kept =
        cats.features_of(cat).iter().copied().filter(|(feature, _)| !is_stated(*feature)).collect();
    cats.atom_with(atom, kept)
}
