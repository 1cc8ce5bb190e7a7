//! How OpenCCG's composition and substitution treat modes, stacks and sets.
//!
//! Its grammars rely on these limits, so they hold under `rules openccg`. Without the one on stacks, two
//! raised categories compose and scramble the word order. And an auxiliary that agrees with the
//! members of a verb's set counts on their being tried in order.

use super::licence::Meeting;
use cgc_core::internal::category::{Cat, Categories, Functor, Modality, Mode, Side};
use cgc_core::internal::unify::{Argument, Matching, ModalUnifier, Scoped, Spine};

/// Whether a slash of this modality can do more than apply. OpenCCG holds `<x` against the `x` of its
/// crossed rules and finds that they do not match, although `x>` does.
pub fn combines(modality: Modality) -> bool {
    modality != Modality::CrossingTo(Side::Left)
}

/// If composing `other` into the argument `wanted` of `main` passes its `$` on, still open: how many
/// of its arguments stay. A category cannot have two `$`s among its arguments, so `main` must have none.
pub fn kept_inside_stack(cats: &Categories, [main, other]: [Cat; 2], wanted: Cat) -> Option<usize> {
    let is_stack = |f: &Functor| f.mode.is(Mode::STACK);
    let inside = cats.spine(other).find(is_stack)?.result;
    let kept = cats.spine(wanted).count();
    let fits = kept == 0
        || (kept <= cats.spine(inside).count() && is_plain(cats, wanted) && is_plain(cats, inside));
    (fits && !cats.spine(main).any(|f| is_stack(&f))).then_some(kept)
}

/// Whether `cat` takes no set and no stack. Only then can it be a premise of substitution.
pub fn is_plain(cats: &Categories, cat: Cat) -> bool {
    cats.spine(cat).all(|f| !f.mode.is(Mode::STACK) && !f.mode.is(Mode::GROUPED))
}

/// Whether the `premises` may compose. `kept` is the second without what is passed on.
pub fn composes(
    cats: &Categories,
    unifier: &ModalUnifier,
    meeting: &Meeting,
    premises: [Scoped; 2],
    kept: &Spine,
) -> bool {
    let [main, other] = premises.map(|premise| Spine::of(cats, premise));
    let wanted = Spine::of(cats, meeting.taken.cat);
    let has_stack = |spine: &Spine| spine.arguments.iter().any(Argument::is_stack);
    // A `$` that can be passed on is not also taken to be empty.
    if has_stack(kept) && kept_inside_stack(cats, meeting.premises, meeting.taken.cat.cat).is_some()
    {
        return false;
    }
    let mut members = main.arguments.iter().rev().take(main.choices());
    if wanted.arguments.is_empty() {
        // Of the atoms in a set, the first that fits is the only one that is tried.
        let fits = |member: &&Argument| {
            ModalUnifier::fits(cats, Matching::Unification, member.cat.cat, other.target.cat)
        };
        return main.choices() == 1
            || members.find(fits).is_some_and(|first| is_same(first, &meeting.taken));
    }
    // All the functors in a set are tried, and one on the wrong side ends that.
    if members.any(|each| cats.functor(each.cat.cat).is_some() && !each.may_stand(meeting.side)) {
        return false;
    }
    if has_stack(&wanted) {
        // A `$` that was passed on behind other arguments is matched only by a `$` alone.
        let is_behind = kept.arguments.iter().skip(1).any(Argument::is_stack);
        return meeting.passed.len() == other.choices()
            && (!is_behind || wanted.arguments.len() == 1);
    }
    let innermost_set =
        other.arguments.iter().skip(1).take_while(|each| each.mode.is(Mode::GROUPED));
    let innermost = &other.arguments[..1 + innermost_set.count()];
    match (&wanted.arguments[..], &kept.arguments[..]) {
        _ if has_stack(kept) => false,
        ([only], [left]) if innermost.len() > 1 => unifier
            .first_fit(cats, only, innermost.iter().rev())
            .is_some_and(|depth| is_same(&innermost[innermost.len() - 1 - depth], left)),
        _ => true,
    }
}

fn is_same(a: &Argument, b: &Argument) -> bool {
    let slash = |each: &Argument| (each.side, each.mode.with(Mode::GROUPED, false));
    a.cat.cat == b.cat.cat && slash(a) == slash(b)
}
