//! What OpenCCG's composition and substitution do not do with stacks and sets.
//!
//! Its grammars rely on these limits, so they hold under `rules openccg`. Without the one on stacks, two
//! raised categories compose and scramble the word order. And an auxiliary that agrees with the
//! members of a verb's set counts on their being tried in order.

use super::binary::Meeting;
use cgc_core::category::{Cat, Categories, Mode};
use cgc_core::unify::{Argument, Matching, ModalUnifier, Scoped, Spine};

/// Whether `cat` can be a premise of substitution: it takes no set and no stack.
pub fn substitutes(cats: &Categories, cat: Cat) -> bool {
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
        return meeting.passed.len() == other.choices();
    }
    let innermost_set =
        other.arguments.iter().skip(1).take_while(|each| each.mode.is(Mode::GROUPED));
    let innermost = &other.arguments[..1 + innermost_set.count()];
    match (&wanted.arguments[..], &kept.arguments[..]) {
        _ if has_stack(&other) => false,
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
