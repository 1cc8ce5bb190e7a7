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

/// `cat` with one slash turned.
pub fn turned(cats: &mut Categories, cat: Cat) -> Vec<Cat> {
    if cats.size(cat) > LARGEST {
        return Vec::new();
    }
    let turn = |f: Functor| Node::Fun(Functor { side: f.side.opposite(), ..f });
    anywhere(cats, cat, &mut |cats, part| {
        cats.functor(part)
            .filter(|f| !f.mode.is(Mode::UNDIRECTED))
            .map(|f| cats.intern(turn(f)))
            .into_iter()
            .collect()
    })
}

/// `cat` with `modality` on one of its own slashes that allows more.
pub fn with_modality(cats: &mut Categories, cat: Cat, modality: Modality) -> Vec<Cat> {
    let Some(f) = cats.functor(cat) else { return Vec::new() };
    let is_looser = matches!(f.mode.modality(), Modality::All | Modality::Leaning(_));
    let own = (is_looser && cats.stack(f).is_none())
        .then(|| Functor { mode: f.mode.with_modality(modality), ..f });
    let inner =
        with_modality(cats, f.result, modality).into_iter().map(|result| Functor { result, ..f });
    own.into_iter().chain(inner).map(|f| cats.intern(Node::Fun(f))).collect()
}

/// Whether some text spells `cat`. A change to one part can break up a set or a stack.
pub fn is_well_formed(cats: &Categories, signature: &Signature, cat: Cat) -> bool {
    !cats.has(cat, has::FREE_ORDER)
        || (misplaced(cats, cat).is_none()
            && cats.has_one_role_each(cat, |each| signature.kin(each)))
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
    let mut all: Vec<Cat> = [Side::Right, Side::Left]
        .iter()
        .flat_map(|&side| args.iter().map(move |&arg| (side, arg)))
        .map(|(side, arg)| cats.fun(cat, side, arg))
        .collect();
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
        let (own, mut all) = (cats.features(features).clone(), Vec::new());
        for feature in signature.feature_ids().take(32) {
            let others: FeatureList =
                own.iter().copied().filter(|(other, _)| *other != feature).collect();
            let with =
                |value| others.iter().copied().chain([(feature, Value::Is(value))]).collect();
            match (change, others.len() < own.len()) {
                (ValueChange::Drop, true) => all.push(cats.atom_with(atom, others)),
                (ValueChange::Replace, true) | (ValueChange::Add, false) => {
                    let values = signature.value_ids(feature).take(64);
                    all.extend(values.map(|value| cats.atom_with(atom, with(value))));
                }
                _ => {}
            }
        }
        all
    })
}

/// Functors of up to two of `args` or up to four atoms, and modifiers of `args` that take up to one, with a result in `results`.
pub fn invented(cats: &mut Categories, results: &[Cat], args: &[Cat]) -> Vec<Cat> {
    let mut all = results.to_vec();
    let mut layer = results.to_vec();
    for (side, &arg) in [Side::Left, Side::Right]
        .into_iter()
        .flat_map(|side| args.iter().map(move |arg| (side, arg)))
    {
        let modifier = cats.fun(arg, side, arg);
        all.push(modifier);
        all.extend(args.iter().map(|&extra| cats.fun(modifier, side.opposite(), extra)));
    }
    for _ in 0..2 {
        let pairs = layer.iter().flat_map(|&result| {
            args.iter()
                .flat_map(move |&arg| [(result, Side::Left, arg), (result, Side::Right, arg)])
        });
        layer = pairs.map(|(result, side, arg)| cats.fun(result, side, arg)).collect();
        all.extend(&layer);
    }
    let atoms: Vec<Cat> =
        args.iter().copied().filter(|&arg| cats.as_atom(arg).is_some()).take(5).collect();
    let subjects = results
        .iter()
        .take(3)
        .flat_map(|&result| atoms.iter().map(move |&subject| (result, subject)));
    layer = subjects.map(|(result, subject)| cats.fun(result, Side::Left, subject)).collect();
    for _ in 0..3 {
        let pairs = layer.iter().flat_map(|&result| atoms.iter().map(move |&arg| (result, arg)));
        layer = pairs.map(|(result, arg)| cats.fun(result, Side::Right, arg)).collect();
        all.extend(&layer);
    }
    all
}
