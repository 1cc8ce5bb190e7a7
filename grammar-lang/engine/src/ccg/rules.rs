//! The combinatory rules, and the normal form that keeps one derivation of each reading.

use cgc_core::internal::category::{Cat, Categories, Functor, Node as Form, Side};
use cgc_core::internal::settings::CcgRules;
use cgc_core::internal::unify::{Matching, Numbering, Unifier};

/// What made an item, as far as later rules care.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// A word as the lexicon has it.
    Bare,
    /// A word with punctuation that it has absorbed.
    Punctuated,
    /// Punctuation at the start of the sentence, waiting for a word.
    Leading,
    /// Application, substitution or coordination.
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
        // Raising an atom and applying it says what applying the functor to the atom does.
        Origin::Raised if degree == 0 => true,
        // `(f B g) h` is `f B (g h)`, where `f` must cross if `g` and `h` did.
        Origin::Composed { side: first, degree: 1, may_cross, .. } if first == side => {
            may_cross || !crossed
        }
        // Bracketed the other way, `f` passes on the arguments of both steps but one.
        Origin::Composed { side: first, degree: earlier, crossed, .. } if first == side => {
            earlier + degree - 1 <= limit(rules, side, crossed)
        }
        _ => return NormalForm::Kept,
    };
    if rebracketed { NormalForm::Blocked } else { NormalForm::Exempt }
}

/// Whether the normal form blocks every application and composition by a functor that `origin`
/// made.
pub fn is_spent(origin: Origin, side: Side) -> bool {
    let Origin::Composed { side: first, degree, may_cross, .. } = origin else { return false };
    first == side && degree == 1 && may_cross
}

/// Whether composing `main` with the first `degree` arguments of `other` crosses; `None` if it is
/// not allowed.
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
    let mut unifier = Unifier::new(matching);
    let mut numbering = Numbering::new();
    let main = unifier.scope(cats, main);
    let other = unifier.scope(cats, other);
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
    let outer = cats.functor(main)?;
    let inner = substituting(cats, main)?;
    let g = cats.functor(other).filter(|g| g.side == Side::Right && g.mode.composes())?;
    if inner.side == Side::Left && !(inner.mode.crosses() && g.mode.crosses()) {
        return None;
    }
    let mut unifier = Unifier::new(matching);
    let main = unifier.scope(cats, main);
    let other = unifier.scope(cats, other);
    if !unifier.unify(cats, main.part(inner.arg), other.part(g.result))
        || !unifier.unify(cats, main.part(outer.arg), other.part(g.arg))
    {
        return None;
    }
    let mut numbering = Numbering::new();
    let [result, first, second] =
        [main.part(inner.result), main.part(outer.arg), other.part(g.arg)]
            .map(|part| unifier.resolve(cats, part, &mut numbering));
    let arg = cgc_core::internal::unify::merge(cats, first, second);
    Some(cats.intern(Form::Fun(Functor { result, arg, ..outer })))
}

/// `atom` raised over the functor `over`, which takes it.
pub fn raise(cats: &mut Categories, matching: Matching, atom: Cat, over: Cat) -> Option<Cat> {
    let f = cats.functor(over)?;
    let mut unifier = Unifier::new(matching);
    let mut numbering = Numbering::new();
    let over = unifier.scope(cats, over);
    let atom = unifier.scope(cats, atom);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::cat;

    #[test]
    fn each_rule_gives_its_textbook_result() {
        let cats = &mut Categories::default();
        let matching = Matching::Unification;
        let [modal, verb, vp, np, adverb] =
            [r"s/(s\np)", r"s\np/np", r"s\np", "np", r"(s\np)\(s\np)/np"]
                .map(|text| cat(cats, text));
        assert_eq!(compose(cats, matching, modal, vp, 0), Some(cat(cats, "s")));
        assert_eq!(compose(cats, matching, modal, verb, 1), Some(cat(cats, "s/np")));
        assert_eq!(compose(cats, matching, modal, verb, 0), None);
        assert_eq!(substitute(cats, matching, adverb, verb), Some(verb));
        assert_eq!(raise(cats, matching, np, vp), Some(modal));
    }

    #[test]
    fn a_step_is_blocked_only_if_the_other_bracketing_is_allowed() {
        let rules = CcgRules::standard();
        let composed = |side, degree| Origin::Composed {
            side,
            degree,
            crossed: false,
            may_cross: true,
            by_raised: false,
            secondary: None,
        };
        let forward = |origin, degree| normal_form(&rules, origin, Side::Right, degree, false);
        assert_eq!(forward(Origin::Raised, 0), NormalForm::Blocked);
        assert_eq!(forward(composed(Side::Right, 2), 1), NormalForm::Blocked);
        // The other bracketing would need degree 3, and the limit is 2.
        assert_eq!(forward(composed(Side::Right, 2), 2), NormalForm::Exempt);
        assert_eq!(forward(composed(Side::Left, 1), 1), NormalForm::Kept);
    }
}
