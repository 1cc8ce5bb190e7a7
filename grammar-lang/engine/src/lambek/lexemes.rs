//! The categories that the prover may give to words.
//!
//! Proof search cannot start from an unknown category, so category variables and coordinators are
//! instantiated first, over the shapes that the sentence itself suggests.

use crate::ab::Ab;
use crate::budget::Metered;
use crate::proof::{Proof, Rule};
use crate::search::{Engine, Search};
use cgc_core::category::{Atom, Cat, Categories, Functor, Node as Form, Side, Value, has};
use cgc_core::limits;
use cgc_core::unify::{Scoped, Unifier, canonical};
use std::collections::{BTreeMap, BTreeSet};

/// How many `ab` derivations lend their categories to the variables.
const LENDERS: u128 = 16;

#[derive(Clone, Copy)]
pub struct Lexeme {
    pub edge: u32,
    pub start: u32,
    pub end: u32,
    pub cat: Cat,
    pub coordinator: bool,
}

/// The lexemes in order of their ends, and the goals.
pub fn instantiate(search: &mut Search) -> Metered<(Vec<Lexeme>, Vec<Cat>)> {
    let open = |cat| cat == Cat::COORDINATOR || search.cats.has(cat, has::VARIABLE);
    let needed = search
        .lattice
        .edges
        .iter()
        .map(|edge| edge.entry.cat)
        .chain(search.goals.iter().copied())
        .any(open);
    let universe = if needed { Universe::of(search)? } else { Universe::default() };
    let mut lexemes = Vec::new();
    for (edge, word) in (0..).zip(search.lattice.edges.clone()) {
        let (coordinator, mut cat) = (word.is_coordinator(), word.entry.cat);
        if coordinator {
            let x = search.cats.intern(Form::Var(0));
            let half = search.cats.fun(x, Side::Left, x);
            cat = search.cats.fun(half, Side::Right, x);
        }
        let instances = universe.instances(search, cat)?.into_iter();
        lexemes.extend(instances.map(|cat| Lexeme {
            edge,
            start: word.start,
            end: word.end,
            cat,
            coordinator,
        }));
    }
    let mut goals = Vec::new();
    for goal in search.goals.clone() {
        goals.extend(universe.instances(search, goal)?);
    }
    Ok((lexemes, goals))
}

#[derive(Default)]
struct Universe {
    shapes: Vec<Cat>,
    /// The features that each atom has somewhere in the sentence.
    features: BTreeMap<Atom, BTreeSet<u16>>,
}

impl Universe {
    fn of(search: &mut Search) -> Metered<Universe> {
        let mut sources: Vec<Cat> =
            search.lattice.edges.iter().map(|edge| edge.entry.cat).collect();
        sources.extend(&search.goals);
        if search.lexicon_has(has::VARIABLE) {
            let mut ab = Ab::default();
            if let Some(root) = ab.run(search)? {
                for rank in 0..search.forest.settle(root).min(LENDERS) {
                    let proof = ab.proof(search, &search.forest.pick(root, rank));
                    sources.extend(settled_shapes(search, &proof));
                }
            }
            search.forest.clear();
        }
        let (cats, mut universe, mut shapes) =
            (&mut search.cats, Universe::default(), BTreeSet::new());
        for source in sources.into_iter().collect::<BTreeSet<_>>() {
            search.meter.spend(cats.size(source) as usize)?;
            cats.walk(source, &mut |part| {
                if let Form::Atom(atom, features) = cats.node(part) {
                    universe
                        .features
                        .entry(atom)
                        .or_default()
                        .extend(cats.features(features).iter().map(|f| f.0));
                }
                if part != Cat::COORDINATOR && !cats.has(part, has::VARIABLE) {
                    shapes.insert(cats.shape(part));
                }
            });
        }
        let mut variants: Vec<Cat> =
            shapes.iter().flat_map(|&shape| variants(cats, shape)).collect();
        // An object with a modifier of something else, as in "likes Mary today and Peter tomorrow".
        let functors: Vec<Functor> =
            shapes.iter().filter_map(|&shape| cats.functor(shape)).collect();
        for object in functors.iter().filter(|f| f.side == Side::Right) {
            for modifier in functors.iter().filter(|f| f.side == Side::Left && f.result == f.arg) {
                if cats
                    .as_atom(object.arg)
                    .is_some_and(|atom| cats.as_atom(cats.target(modifier.arg)) != Some(atom))
                    && cats.target(object.result) == cats.target(modifier.arg)
                {
                    let modifier = cats.intern(Form::Fun(*modifier));
                    variants.push(cats.product(object.arg, modifier));
                }
            }
        }
        // Categories that differ only in which side they finish first are one category in L.
        let mut seen = BTreeSet::new();
        for shape in shapes.into_iter().chain(variants) {
            let args = |side| {
                cats.spine(shape).filter(|f| f.side == side).map(|f| f.arg).collect::<Vec<_>>()
            };
            if seen.insert((cats.target(shape), args(Side::Left), args(Side::Right))) {
                universe.shapes.push(shape);
            }
        }
        Ok(universe)
    }

    fn instances(&self, search: &mut Search, cat: Cat) -> Metered<Vec<Cat>> {
        let mut variable = None;
        if search.cats.has(cat, has::VARIABLE) {
            let cats = &search.cats;
            cats.walk(cat, &mut |part| {
                variable = variable.or(matches!(cats.node(part), Form::Var(_)).then_some(part))
            });
        }
        let Some(variable) = variable else { return Ok(vec![canonical(&mut search.cats, cat)]) };
        let mut instances = Vec::new();
        for &shape in &self.shapes {
            let cats = &mut search.cats;
            let mut fresh = cats.variables(cat)..;
            let value = cats.map_leaves(shape, &mut |cats, leaf| {
                let Some(atom) = cats.as_atom(leaf) else { return leaf };
                let features = self.features.get(&atom).into_iter().flatten().copied();
                cats.atom_with(atom, features.zip(fresh.by_ref().map(Value::Var)).collect())
            });
            let instance =
                cats.map_leaves(cat, &mut |_, leaf| if leaf == variable { value } else { leaf });
            search.meter.spend(50 + search.cats.size(instance) as usize)?;
            instances.extend(self.instances(search, search.bounded(instance)?)?);
        }
        Ok(instances)
    }
}

/// The shapes in an `ab` derivation, with each variable as the whole derivation leaves it.
fn settled_shapes(search: &mut Search, proof: &Proof) -> Vec<Cat> {
    let (mut unifier, mut shapes) = (Unifier::default(), Vec::new());
    let top = settle(&search.cats, &mut unifier, proof, &mut shapes);
    let cats = &mut search.cats;
    for &goal in &search.goals {
        let mut fitted = unifier.clone();
        let goal = fitted.scope(cats, cats.shape(goal));
        if fitted.unify(cats, goal, top) {
            unifier = fitted;
            break;
        }
    }
    // Any atom will do for a variable that nothing has settled.
    let mut close = |cats: &mut Categories, leaf| {
        if matches!(cats.node(leaf), Form::Var(_)) { cats.atom(0) } else { leaf }
    };
    let settled = |shape| {
        let open = unifier.result(cats, shape);
        (cats.size(open) <= limits::DERIVED_SIZE).then(|| cats.map_leaves(open, &mut close))
    };
    shapes.into_iter().filter_map(settled).collect()
}

/// Makes the unifications of `proof` in one unifier, and gives the shape of its conclusion.
fn settle(
    cats: &Categories,
    unifier: &mut Unifier,
    proof: &Proof,
    shapes: &mut Vec<Scoped>,
) -> Scoped {
    let premises: Vec<Scoped> =
        proof.children.iter().map(|child| settle(cats, unifier, child, shapes)).collect();
    let own = unifier.scope(cats, cats.shape(proof.cat));
    let mut pairs = Vec::new();
    match proof.rule {
        Rule::Apply(side) => {
            let (main, other) = (
                premises[usize::from(side == Side::Left)],
                premises[usize::from(side == Side::Right)],
            );
            pairs.extend(
                cats.functor(main.cat)
                    .into_iter()
                    .flat_map(|f| [(main.part(f.arg), other), (main.part(f.result), own)]),
            );
        }
        Rule::Coordinate(_) => pairs.extend([(own, premises[0]), (own, premises[2])]),
        Rule::Product => {
            pairs.extend(
                cats.parts(own.cat)
                    .into_iter()
                    .flat_map(|(a, b)| [(own.part(a), premises[0]), (own.part(b), premises[1])]),
            );
        }
        _ => {}
    }
    for (a, b) in pairs {
        // A unifier that has failed may hold a cycle.
        let mut next = unifier.clone();
        if next.unify(cats, a, b) {
            *unifier = next;
        }
    }
    shapes.push(own);
    own
}

/// What is left of a functor that has its left arguments, and the products of its neighbouring arguments.
fn variants(cats: &mut Categories, shape: Cat) -> Vec<Cat> {
    let (spine, target): (Vec<_>, _) = (cats.spine(shape).collect(), cats.target(shape));
    let mut variants = Vec::new();
    for side in [Side::Left, Side::Right] {
        let args: Vec<Cat> = spine.iter().filter(|f| f.side == side).map(|f| f.arg).collect();
        variants.push(args.iter().rev().fold(target, |result, &arg| cats.fun(result, side, arg)));
        let product =
            |a, b| if side == Side::Right { cats.product(a, b) } else { cats.product(b, a) };
        variants.extend(args.into_iter().reduce(product));
    }
    variants
}
