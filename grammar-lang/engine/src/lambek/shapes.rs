//! The finite set of shapes that a variable or a coordinator ranges over in L.
//!
//! It depends on the categories of the sentence's words and on the goal, and on nothing else:
//!
//! 1. every part of those categories that has no variable;
//! 2. if a word has a variable, the shape of every phrase in any `ab` derivation of the sentence,
//!    so that L accepts what `ab` does;
//! 3. each of these with the arguments on one side dropped, and the products of those arguments;
//! 4. an object with a modifier of its verb, as in "likes Mary today and Peter tomorrow";
//! 5. for a coordinator alone, the raised conjuncts `s/(np\s)` and `(s/np)\s`, where `s` is the
//!    goal's result and `np` any other atom that is taken on the way to one. Beside a raised
//!    word, also a cluster of objects that takes its verb.

use crate::ab::Ab;
use crate::budget::{Metered, Stop};
use crate::engine::Engine;
use crate::proof::Proof;
use crate::rule::Rule;
use crate::search::Search;
use cgc_core::internal::category::{
    Atom, Cat, Categories, FeatureId, Functor, Node as Form, Side, Value, has,
};
use cgc_core::internal::conjoin::clause_for;
use cgc_core::internal::limits;
use cgc_core::internal::order::Order;
use cgc_core::internal::typelogical::Connective;
use cgc_core::internal::unify::{Scoped, Unifier};
use std::collections::{BTreeMap, BTreeSet};

/// The steps for reading the shapes off one `ab` derivation, for each of its words.
const STEPS_PER_WORD: usize = 60;

#[derive(Default)]
pub struct Shapes {
    /// Kinds 1 to 4.
    pub plain: Vec<Cat>,
    /// Kind 5, each with the atom that it raises.
    raised: Vec<(Cat, Cat)>,
    /// The features that each atom has somewhere in the sentence.
    features: BTreeMap<Atom, BTreeSet<FeatureId>>,
}

impl Shapes {
    pub fn of(search: &mut Search) -> Metered<Shapes> {
        let entries = search.lattice.edges.iter().map(|edge| edge.entry.cat);
        let mut sources: BTreeSet<Cat> = entries.chain(search.goals.iter().copied()).collect();
        let clauses: Vec<Functor> = sources
            .iter()
            .flat_map(|&cat| search.cats.clauses(cat))
            .filter_map(|clause| search.cats.functor(clause))
            .collect();
        sources.extend(clauses.iter().map(|clause| clause.result));
        if search.lexicon_has(has::VARIABLE) {
            sources.extend(derived_by_ab(search)?);
        }
        let mut shapes = Shapes::default();
        let mut parts = BTreeSet::new();
        let cats = &mut search.cats;
        for source in sources.into_iter().chain(clauses.iter().map(|clause| clause.arg)) {
            search.meter.spend(cats.size(source) as usize)?;
            cats.walk(source, &mut |part| {
                if let Some(atom) = cats.as_atom(part) {
                    let stated = cats.features_of(part).iter().map(|(feature, _)| feature);
                    shapes.features.entry(atom).or_default().extend(stated);
                }
                if !cats.is_coordinator(part)
                    && !cats.has(part, has::VARIABLE)
                    && is_phrase(cats, part)
                {
                    parts.insert(cats.shape(part));
                }
            });
        }
        let mut parts = Vec::from_iter(parts);
        let mut further: Vec<Cat> = parts.iter().flat_map(|&shape| variants(cats, shape)).collect();
        further.extend(objects_with_modifiers(cats, &parts));
        shapes.raised = raised_atoms(cats, &parts, &search.goals);
        shapes.raised.extend(raised_clusters(cats, &parts));

        let order = Order { cats, signature: &search.grammar.signature };
        parts.sort_by(|&a, &b| order.compare(a, b));
        further.sort_by(|&a, &b| order.compare(a, b));
        shapes.raised.sort_by(|a, b| order.compare(a.0, b.0));
        shapes.plain = distinct_in_l(cats, parts.into_iter().chain(further));
        Ok(shapes)
    }

    /// The shapes that `coordinator` is tried with.
    pub fn of_conjuncts(&self, cats: &Categories, coordinator: Cat) -> Vec<Cat> {
        // Raised conjuncts would get round a clause such as `np => np[pl]`.
        let is_changed =
            |atom| clause_for(cats, coordinator, [atom; 2]).is_some_and(|(_, f)| f.arg != f.result);
        let raised =
            self.raised.iter().filter(|&&(_, atom)| !is_changed(atom)).map(|&(shape, _)| shape);
        let named = cats
            .clauses(coordinator)
            .filter_map(|clause| cats.functor(clause))
            .map(|f| cats.shape(f.arg));
        let named = named.filter(|&shape| !cats.has(shape, has::VARIABLE));
        distinct_in_l(cats, named.chain(self.plain.iter().copied()).chain(raised))
    }

    /// `shape` with a new variable, from `fresh` up, for every feature that its atoms can have.
    pub fn opened(&self, cats: &mut Categories, shape: Cat, fresh: u32) -> Cat {
        let mut fresh = fresh..;
        cats.map_features(shape, &mut |_, atom, _| {
            let features = self.features.get(&atom).into_iter().flatten().copied();
            features.zip(fresh.by_ref().map(Value::Var)).collect()
        })
    }
}

/// False for the parts of type-logical categories that only their own connectives make sense of.
fn is_phrase(cats: &Categories, part: Cat) -> bool {
    cats.sign_of(part).is_none_or(|sign| {
        !matches!(
            sign.connective,
            Connective::InPlace | Connective::Diamond | Connective::Box | Connective::Prosody
        )
    })
}

/// The first of each class of shapes that differ only in which side they finish first: those are
/// one category in L.
fn distinct_in_l(cats: &Categories, shapes: impl Iterator<Item = Cat>) -> Vec<Cat> {
    let mut seen = BTreeSet::new();
    let is_new = |&shape: &Cat| {
        let args = |side| {
            cats.spine(shape)
                .filter(|f| f.side == side)
                .map(|f| (f.arg, f.mode.sign()))
                .collect::<Vec<_>>()
        };
        seen.insert((cats.target(shape), args(Side::Left), args(Side::Right)))
    };
    shapes.filter(is_new).collect()
}

fn objects_with_modifiers(cats: &mut Categories, shapes: &[Cat]) -> Vec<Cat> {
    let functors: Vec<(Cat, Functor)> =
        shapes.iter().filter_map(|&shape| Some((shape, cats.functor(shape)?))).collect();
    let mut products = Vec::new();
    for (_, verb) in functors.iter().filter(|(_, f)| f.side == Side::Right) {
        for (modifier, f) in
            functors.iter().filter(|(_, f)| f.side == Side::Left && f.result == f.arg)
        {
            let modified = cats.target(f.arg);
            if cats.as_atom(verb.arg).is_some()
                && verb.arg != modified
                && cats.target(verb.result) == modified
            {
                products.push(cats.product(verb.arg, *modifier));
            }
        }
    }
    products
}

/// What takes a verb with several objects and gives it without them, each with its first object. Their
/// product does as well, unless a word is raised.
fn raised_clusters(cats: &mut Categories, shapes: &[Cat]) -> Vec<(Cat, Cat)> {
    let is_raised = |f: Functor| {
        f.side == Side::Left
            && cats
                .functor(f.arg)
                .is_some_and(|inner| inner.side == Side::Right && inner.result == f.result)
    };
    if !shapes.iter().filter_map(|&shape| cats.functor(shape)).any(is_raised) {
        return Vec::new();
    }
    let clusters = shapes.iter().filter_map(|&verb| {
        let objects = Vec::from_iter(
            cats.spine(verb).take_while(|f| f.side == Side::Right && cats.as_atom(f.arg).is_some()),
        );
        let [first, .., last] = objects[..] else { return None };
        Some((cats.fun(last.result, Side::Left, verb), first.arg))
    });
    clusters.collect()
}

fn raised_atoms(cats: &mut Categories, shapes: &[Cat], goals: &[Cat]) -> Vec<(Cat, Cat)> {
    let mut pairs = BTreeSet::new();
    for sentence in goals
        .iter()
        .map(|&goal| cats.shape(cats.target(goal)))
        .filter(|&target| cats.as_atom(target).is_some())
    {
        let functors = shapes
            .iter()
            .filter(|&&shape| cats.target(shape) == sentence)
            .filter_map(|&shape| cats.functor(shape));
        pairs.extend(
            functors
                .filter(|f| cats.as_atom(f.arg).is_some() && f.arg != sentence)
                .map(|f| (sentence, f.arg)),
        );
    }
    let mut raised = Vec::new();
    for (sentence, atom) in pairs {
        for side in [Side::Left, Side::Right] {
            let rest = cats.fun(sentence, side, atom);
            raised.push((cats.fun(sentence, side.opposite(), rest), atom));
        }
    }
    raised
}

/// The shapes in all `ab` derivations. Taking only some would make the readings depend on their
/// order.
fn derived_by_ab(search: &mut Search) -> Metered<BTreeSet<Cat>> {
    let mut ab = Ab::default();
    let mut shapes = BTreeSet::new();
    if let Some(root) = ab.run(search)? {
        let count = search.forest.settle(root);
        let each = STEPS_PER_WORD * search.lattice.length() as usize;
        search.meter.spend(
            usize::try_from(count)
                .ok()
                .and_then(|count| count.checked_mul(each))
                .ok_or(Stop::Budget)?,
        )?;
        let filler = first_atom(search);
        for rank in 0..count {
            search.meter.spend(0)?;
            let proof = ab.proof(search, &search.forest.pick(root, rank));
            shapes.extend(settled_shapes(search, &proof, filler));
        }
    }
    search.forest.clear();
    Ok(shapes)
}

/// The first atom of the goal, or failing that of the sentence.
fn first_atom(search: &mut Search) -> Cat {
    let mut first = None;
    for cat in
        search.goals.iter().copied().chain(search.lattice.edges.iter().map(|edge| edge.entry.cat))
    {
        search.cats.walk(cat, &mut |part| first = first.or(search.cats.as_atom(part)));
    }
    search.cats.atom(first.unwrap_or(Atom(0)))
}

/// The shapes in an `ab` derivation, with each variable as the whole derivation leaves it.
/// One that nothing settles becomes `filler`.
fn settled_shapes(search: &mut Search, proof: &Proof, filler: Cat) -> Vec<Cat> {
    let mut unifier = Unifier::default();
    let mut shapes = Vec::new();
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
    let mut close = |cats: &mut Categories, leaf| {
        if matches!(cats.node(leaf), Form::Var(_)) { filler } else { leaf }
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
            let main = premises[usize::from(side == Side::Left)];
            let other = premises[usize::from(side == Side::Right)];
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

/// What is left of a functor that has its left arguments, and the products of its neighbouring
/// arguments.
fn variants(cats: &mut Categories, shape: Cat) -> Vec<Cat> {
    let spine: Vec<_> = cats.spine(shape).collect();
    let target = cats.target(shape);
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
