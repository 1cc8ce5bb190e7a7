//! The categories that lie one small change away from a given one.

use cgc_core::internal::category::{
    Cat, Categories, FeatureList, Functor, Modality, Mode, Node, Side, Value, has,
};
use cgc_core::internal::grammar::Signature;
use cgc_core::internal::unify::misplaced;

/// Everything that `change` makes of `cat` or of one part of it.
fn anywhere(
    cats: &mut Categories,
    cat: Cat,
    change: &mut impl FnMut(&mut Categories, Cat) -> Vec<Cat>,
) -> Vec<Cat> {
    let mut all = change(cats, cat);
    if let Some((a, b)) = cats.parts(cat) {
        for new in anywhere(cats, a, change) {
            all.push(cats.with_parts(cat, new, b));
        }
        for new in anywhere(cats, b, change) {
            all.push(cats.with_parts(cat, a, new));
        }
    }
    all
}

/// Past this size a category has too many neighbours to try.
pub const LARGEST: u32 = 120;

/// How many features are changed on an atom, and to how many values each.
const FEATURES_TRIED: usize = 32;
const VALUES_TRIED: usize = 64;

/// `cat` with one slash turned.
pub fn turned(cats: &mut Categories, cat: Cat) -> Vec<Cat> {
    if cats.size(cat) > LARGEST {
        return Vec::new();
    }
    let turn = |f: Functor| Node::Fun(Functor { side: f.side.opposite(), ..f });
    anywhere(cats, cat, &mut |cats, part| match cats.functor(part) {
        Some(f) if !f.mode.is(Mode::UNDIRECTED) => vec![cats.intern(turn(f))],
        _ => Vec::new(),
    })
}

/// `cat` with `modality` on one of its own slashes that allows more.
pub fn with_modality(cats: &mut Categories, cat: Cat, modality: Modality) -> Vec<Cat> {
    let Some(f) = cats.functor(cat) else { return Vec::new() };
    let is_looser = matches!(f.mode.modality(), Modality::All | Modality::Leaning(_));
    let mut all = Vec::new();
    if is_looser && cats.stack(f).is_none() {
        all.push(cats.intern(Node::Fun(Functor { mode: f.mode.with_modality(modality), ..f })));
    }
    for result in with_modality(cats, f.result, modality) {
        all.push(cats.intern(Node::Fun(Functor { result, ..f })));
    }
    all
}

/// Whether some text spells `cat`. A change to one part can break up a set or a stack, and a part
/// from another entry can bring a variable that this one has for another feature.
pub fn is_well_formed(cats: &Categories, signature: &Signature, cat: Cat) -> bool {
    (!cats.has(cat, has::FREE_ORDER) || misplaced(cats, cat).is_none())
        && cats.has_one_role_each(cat, |each| signature.kin(each))
}

fn with_first_two_swapped(cats: &mut Categories, cat: Cat) -> Option<Cat> {
    let outer = cats.functor(cat)?;
    let inner = cats.functor(outer.result)?;
    let result = cats.intern(Node::Fun(Functor { result: inner.result, ..outer }));
    Some(cats.intern(Node::Fun(Functor { result, ..inner })))
}

/// `cat` with two neighbouring arguments taken in the other order.
pub fn swapped(cats: &mut Categories, cat: Cat) -> Vec<Cat> {
    anywhere(cats, cat, &mut |cats, part| with_first_two_swapped(cats, part).into_iter().collect())
}

/// `cat` with its own argument number `first` and the next taken in the other order.
pub fn swapped_at(cats: &mut Categories, cat: Cat, first: usize) -> Option<Cat> {
    if first == 0 {
        return with_first_two_swapped(cats, cat);
    }
    let f = cats.functor(cat)?;
    let result = swapped_at(cats, f.result, first - 1)?;
    Some(cats.with_parts(cat, result, f.arg))
}

pub fn without_argument(cats: &mut Categories, cat: Cat) -> Vec<Cat> {
    anywhere(cats, cat, &mut |cats, part| {
        cats.functor(part).map(|f| f.result).into_iter().collect()
    })
}

/// `cat` with one more of `args`, at any place on its spine.
pub fn with_argument(cats: &mut Categories, cat: Cat, args: &[Cat]) -> Vec<Cat> {
    let mut all = Vec::new();
    for side in [Side::Right, Side::Left] {
        all.extend(args.iter().map(|&arg| cats.fun(cat, side, arg)));
    }
    if let Some(f) = cats.functor(cat) {
        for result in with_argument(cats, f.result, args) {
            all.push(cats.with_parts(cat, result, f.arg));
        }
    }
    all
}

/// `cat` with one atom changed to one of `atoms`, keeping its own features or with `theirs` taking the other's.
pub fn with_atom(cats: &mut Categories, cat: Cat, atoms: &[Cat], theirs: bool) -> Vec<Cat> {
    anywhere(cats, cat, &mut |cats, part| {
        let Node::Atom(own, features) = cats.node(part) else { return Vec::new() };
        let mut all = Vec::new();
        for &other in atoms {
            if let Some(atom) = cats.as_atom(other).filter(|&atom| atom != own) {
                all.push(if theirs { other } else { cats.intern(Node::Atom(atom, features)) });
            }
        }
        all
    })
}

#[derive(Clone, Copy)]
pub enum ValueChange {
    Replace,
    Add,
    Drop,
}

/// `cat` with one feature value replaced, added or dropped.
pub fn with_value(
    cats: &mut Categories,
    signature: &Signature,
    cat: Cat,
    change: ValueChange,
) -> Vec<Cat> {
    anywhere(cats, cat, &mut |cats, part| {
        let Node::Atom(atom, features) = cats.node(part) else { return Vec::new() };
        let own = cats.features(features).clone();
        let mut all = Vec::new();
        for feature in signature.feature_ids().take(FEATURES_TRIED) {
            let others: FeatureList =
                own.iter().copied().filter(|(other, _)| *other != feature).collect();
            let with =
                |value| others.iter().copied().chain([(feature, Value::Is(value))]).collect();
            match (change, others.len() < own.len()) {
                (ValueChange::Drop, true) => all.push(cats.atom_with(atom, others)),
                (ValueChange::Replace, true) | (ValueChange::Add, false) => {
                    let values = signature.value_ids(feature).take(VALUES_TRIED);
                    all.extend(values.map(|value| cats.atom_with(atom, with(value))));
                }
                _ => {}
            }
        }
        all
    })
}

/// Each of `results` taking each of `args`, on each of `sides`.
fn taking(cats: &mut Categories, results: &[Cat], sides: &[Side], args: &[Cat]) -> Vec<Cat> {
    let mut all = Vec::new();
    for &result in results {
        for &arg in args {
            all.extend(sides.iter().map(|&side| cats.fun(result, side, arg)));
        }
    }
    all
}

/// Categories that a new word might have, if it is to give one of `results` and take some of
/// `args`. Both lists have the likeliest first.
pub fn invented(cats: &mut Categories, results: &[Cat], args: &[Cat]) -> Vec<Cat> {
    const BOTH: [Side; 2] = [Side::Left, Side::Right];
    const CLAUSES: usize = 3;
    const VERB_ARGUMENTS: usize = 5;
    const OBJECTS: usize = 3;

    let mut all = results.to_vec();
    // Modifiers, and those that take something first, as a preposition does.
    for side in BOTH {
        for &arg in args {
            let modifier = cats.fun(arg, side, arg);
            all.push(modifier);
            all.extend(taking(cats, &[modifier], &[side.opposite()], args));
        }
    }

    let unary = taking(cats, results, &BOTH, args);
    all.extend(&unary);
    all.extend(taking(cats, &unary, &BOTH, args));

    // Verbs with a subject and objects.
    let atoms = args.iter().copied().filter(|&arg| cats.as_atom(arg).is_some());
    let atoms: Vec<Cat> = atoms.take(VERB_ARGUMENTS).collect();
    let mut verbs = taking(cats, &results[..results.len().min(CLAUSES)], &[Side::Left], &atoms);
    for _ in 0..OBJECTS {
        verbs = taking(cats, &verbs, &[Side::Right], &atoms);
        all.extend(&verbs);
    }
    all
}
