//! The categories of a proof as people should see them.
//!
//! The charts work with the most general category of each step: a `$` stays open, and a raised
//! category has variables and marks that tie its two halves together. A reader wants what the `$`
//! stood for in this derivation, and nothing that the grammar's author did not write.

use crate::proof::Proof;
use crate::rule::Rule;
use crate::search::Search;
use cgc_core::internal::category::{
    Ability, Cat, Categories, Functor, Modality, Mode, Node, Side, Value, has,
};
use cgc_core::internal::unify::{Builder, Matching, ModalUnifier, Reordering, Spine};

/// Orders of sets that are tried for one step.
const TRIES: usize = 1_000;

/// Sets [`Proof::shown`] throughout `proof`.
pub fn choose(search: &mut Search, proof: &mut Proof) {
    let mut written = Marks::default();
    let changes = search.grammar.settings.ccg.changes.iter().map(|change| change.functor);
    for cat in search.lattice.edges.iter().map(|edge| edge.entry.cat).chain(changes) {
        written.add(&search.cats, cat);
    }
    descend(&mut search.cats, proof, written);
}

/// Which of the things that the charts add are also written in some category.
#[derive(Clone, Copy, Default)]
struct Marks {
    active: bool,
    mode_variables: bool,
    tags: bool,
}

fn may_have_marks(cats: &Categories, cat: Cat) -> bool {
    cats.has(cat, has::MODE | has::FEATURE_VARIABLE | has::SIGN)
}

impl Marks {
    fn add(&mut self, cats: &Categories, cat: Cat) {
        if !may_have_marks(cats, cat) {
            return;
        }
        cats.walk(cat, &mut |part| {
            let mode = cats.functor(part).map_or(Mode::default(), |f| f.mode);
            self.active |= mode.ability() == Ability::Active;
            self.mode_variables |= matches!(mode.modality(), Modality::Variable(_));
            self.tags |=
                cats.features_of(part).iter().any(|(_, value)| matches!(value, Value::Tagged(_)));
        });
    }
}

/// Narrows the premises of `proof` to what its own category has become, and so on up.
fn descend(cats: &mut Categories, proof: &mut Proof, written: Marks) {
    let own = proof.shown.unwrap_or(proof.cat);
    let is_open = |premise: &Proof| {
        cats.has(premise.cat, has::STACK) || matches!(premise.rule, Rule::Raise(_))
    };
    let open: Vec<usize> =
        (0..proof.children.len()).filter(|&at| is_open(&proof.children[at])).collect();
    for at in open {
        let premises: Vec<Cat> = proof.children.iter().map(|child| child.cat).collect();
        if let Some(narrowed) = narrowed(cats, proof.rule, own, &premises, at) {
            proof.children[at].shown = Some(narrowed);
        }
    }
    for child in &mut proof.children {
        descend(cats, child, written);
    }
    let kept = match proof.rule {
        Rule::Raise(_) => Marks::default(),
        _ => written,
    };
    proof.shown = Some(without_marks(cats, own, kept));
}

/// Premise number `at` of a step that has given `conclusion`.
fn narrowed(
    cats: &mut Categories,
    rule: Rule,
    conclusion: Cat,
    premises: &[Cat],
    at: usize,
) -> Option<Cat> {
    let mut tries = 0..TRIES;
    let found = ModalUnifier::each_way(Matching::Unification, |unifier| {
        tries.next().ok_or(None)?;
        let spines: Vec<Spine> = premises.iter().map(|&cat| unifier.spine(cats, cat)).collect();
        let made = match rule {
            Rule::Apply(side) => composed(cats, unifier, &spines, side, 0),
            Rule::Compose { side, degree, .. } => {
                composed(cats, unifier, &spines, side, degree.into())
            }
            Rule::Coordinate(_) | Rule::Absorb(_) | Rule::Adapt => Some(spines[at].clone()),
            _ => None,
        };
        let conclusion = unifier.spine(cats, conclusion);
        if made
            .is_some_and(|made| unifier.unify(cats, conclusion, made, &mut Reordering::default()))
        {
            return Err(Builder::new(unifier).build(cats, spines[at].clone(), 0, &[]));
        }
        Ok(())
    });
    found.err().flatten()
}

/// What a main functor that looks to `side` gives, once its argument has been unified.
fn composed(
    cats: &Categories,
    unifier: &mut ModalUnifier,
    premises: &[Spine],
    side: Side,
    degree: usize,
) -> Option<Spine> {
    let main = usize::from(side == Side::Left);
    let [mut main, mut other] = [main, 1 - main].map(|at| premises[at].clone());
    if main.choices() == 0 || other.fixed() < degree {
        return None;
    }
    let order = &mut Reordering::default();
    let taken = main.take(unifier.choices.choose(main.choices()));
    main.arguments.extend(unifier.set_aside(&mut other, degree, order));
    unifier.unify(cats, Spine::of(cats, taken.cat), other, order).then_some(main)
}

fn without_marks(cats: &mut Categories, cat: Cat, kept: Marks) -> Cat {
    match cats.node(cat) {
        _ if !may_have_marks(cats, cat) => cat,
        Node::Fun(f) => {
            let mut mode = f.mode;
            if !kept.active && mode.ability() == Ability::Active {
                mode = mode.with_ability(Ability::Unstated);
            }
            if !kept.mode_variables && matches!(mode.modality(), Modality::Variable(_)) {
                mode = mode.with_modality(Modality::All);
            }
            let [result, arg] = [f.result, f.arg].map(|part| without_marks(cats, part, kept));
            cats.intern(Node::Fun(Functor { result, arg, mode, ..f }))
        }
        Node::Atom(atom, features) if !kept.tags => {
            let mut features = cats.features(features).clone();
            features.retain(|(_, value)| !matches!(value, Value::Tagged(_)));
            cats.atom_with(atom, features)
        }
        _ => cat,
    }
}
