//! The combinatory rules, and the normal form that keeps one derivation of each reading.

use cgc_core::category::{Cat, Categories, Functor, Node as Form, Side};
use cgc_core::settings::CcgRules;
use cgc_core::unify::{Matching, Numbering, Unifier};

/// What made an item, as far as later rules care.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// A word as the lexicon has it.
    Bare,
    /// A word with punctuation that it has absorbed.
    Punctuated,
    /// Punctuation at the start of the sentence, waiting for a word.
    Leading,
    Plain,
    Changed,
    Raised,
    /// `may_cross` is said of the slash that the composition used up.
    Composed {
        side: Side,
        degree: u8,
        crossed: bool,
        may_cross: bool,
        /// Whether the main functor was a raised atom.
        by_raised: bool,
        /// The other premise, where the normal form for raising will ask for it.
        secondary: Option<Cat>,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NormalForm {
    Kept,
    /// The same meaning comes from bracketing the other way.
    Blocked,
    /// Outside Eisner's normal form, but the rules do not allow the other bracketing.
    Exempt,
}

pub fn limit(rules: &CcgRules, side: Side, crossed: bool) -> u8 {
    if crossed { rules.crossed[side as usize] } else { rules.harmonic[side as usize] }
}

/// Whether a functor made by `origin` may take its argument by a rule of this degree.
pub fn normal_form(
    rules: &CcgRules,
    origin: Origin,
    side: Side,
    degree: u8,
    crossed: bool,
) -> NormalForm {
    let rebracketed = match origin {
        Origin::Raised if degree == 0 => true,
        Origin::Composed { side: first, degree: 1, may_cross, .. } if first == side => {
            may_cross || !crossed
        }
        Origin::Composed { side: first, degree: earlier, crossed, .. } if first == side => {
            earlier + degree - 1 <= limit(rules, side, crossed)
        }
        _ => return NormalForm::Kept,
    };
    if rebracketed { NormalForm::Blocked } else { NormalForm::Exempt }
}

/// Whether the normal form blocks every application and composition by a functor that `origin` made.
pub fn is_spent(origin: Origin, side: Side) -> bool {
    matches!(origin, Origin::Composed { side: first, degree: 1, may_cross: true, .. } if first == side)
}

/// Whether composing `main` with the first `degree` arguments of `other` crosses; `None` if it is not allowed.
pub fn crossing(
    cats: &Categories,
    rules: &CcgRules,
    main: Functor,
    other: Cat,
    degree: u8,
) -> Option<bool> {
    let mut passed = cats.spine(other).take(degree.into());
    let last = passed.try_fold(main, |_, f| f.mode.composes().then_some(f))?;
    let crossed = last.side != main.side;
    let modes = main.mode.composes() && (!crossed || (main.mode.crosses() && last.mode.crosses()));
    (degree == 0 || (modes && degree <= limit(rules, main.side, crossed))).then_some(crossed)
}

/// `main` composed with `other` to `degree`; degree 0 is application.
pub fn compose(
    cats: &mut Categories,
    matching: Matching,
    main: Cat,
    other: Cat,
    degree: u8,
) -> Option<Cat> {
    let f = cats.functor(main)?;
    let passed: Vec<Functor> = cats.spine(other).take(degree.into()).collect();
    let (mut unifier, mut numbering) = (Unifier::new(matching), Numbering::new());
    let (main, other) = (unifier.scope(cats, main), unifier.scope(cats, other));
    if !unifier.unify(
        cats,
        main.part(f.arg),
        passed.last().map_or(other, |last| other.part(last.result)),
    ) {
        return None;
    }
    let result = unifier.resolve(cats, main.part(f.result), &mut numbering);
    Some(passed.into_iter().rev().fold(result, |result, g| {
        let arg = unifier.resolve(cats, other.part(g.arg), &mut numbering);
        cats.intern(Form::Fun(Functor { result, arg, ..g }))
    }))
}

/// The `X|Y` of a category `(X|Y)/Z` that can be the main functor of a substitution.
pub fn substituting(cats: &Categories, cat: Cat) -> Option<Functor> {
    let outer =
        cats.functor(cat).filter(|f| f.side == Side::Right && cats.as_atom(f.arg).is_some())?;
    cats.functor(outer.result).filter(|inner| outer.mode.composes() && inner.mode.composes())
}

/// `(X|Y)/Z` with `Y/Z` gives `X/Z`.
pub fn substitute(cats: &mut Categories, matching: Matching, main: Cat, other: Cat) -> Option<Cat> {
    let (outer, inner) = (cats.functor(main)?, substituting(cats, main)?);
    let g = cats.functor(other).filter(|g| g.side == Side::Right && g.mode.composes())?;
    if inner.side == Side::Left && !(inner.mode.crosses() && g.mode.crosses()) {
        return None;
    }
    let mut unifier = Unifier::new(matching);
    let (main, other) = (unifier.scope(cats, main), unifier.scope(cats, other));
    if !unifier.unify(cats, main.part(inner.arg), other.part(g.result))
        || !unifier.unify(cats, main.part(outer.arg), other.part(g.arg))
    {
        return None;
    }
    let mut numbering = Numbering::new();
    let [result, first, second] =
        [main.part(inner.result), main.part(outer.arg), other.part(g.arg)]
            .map(|part| unifier.resolve(cats, part, &mut numbering));
    let arg = cgc_core::unify::merge(cats, first, second);
    Some(cats.intern(Form::Fun(Functor { result, arg, ..outer })))
}

/// `atom` raised over the functor `over`, which takes it.
pub fn raise(cats: &mut Categories, matching: Matching, atom: Cat, over: Cat) -> Option<Cat> {
    let f = cats.functor(over)?;
    let (mut unifier, mut numbering) = (Unifier::new(matching), Numbering::new());
    let (over, atom) = (unifier.scope(cats, over), unifier.scope(cats, atom));
    if !unifier.unify(cats, over.part(f.arg), atom) {
        return None;
    }
    // The atom keeps its own features, or it could pass for another with the next verb.
    let arg = if matching == Matching::Inclusion { over.part(f.arg) } else { atom };
    let [result, arg] =
        [over.part(f.result), arg].map(|part| unifier.resolve(cats, part, &mut numbering));
    let taken = cats.intern(Form::Fun(Functor { result, arg, ..f }));
    Some(cats.fun(result, f.side.opposite(), taken))
}
