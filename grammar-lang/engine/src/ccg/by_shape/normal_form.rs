//! The normal form of plain CCG, which keeps one derivation of each reading.
//!
//! After Eisner, what a composition made is not the main functor of the next rule in the same
//! direction. After Hockenmaier and Bisk, raised atoms compose in one order. A step is left out only
//! if the rules allow the other bracketing, so no reading is lost.
//!
//! A variable can give the other bracketing another spine. So a step with one keeps to the weaker
//! form that the table itself has, and is suspect.

use super::combinator::Combinator;
use crate::budget::Metered;
use crate::ccg::items::{Composition, ItemId, Items, Kind, KindId};
use crate::ccg::rules::{Origin, OutcomeId, Rules, Scope};
use crate::ccg::steps::Action;
use crate::forest::StepId;
use crate::rule::Rule;
use crate::search::Search;
use cgc_core::internal::category::{Cat, Categories, Side, has};
use cgc_core::internal::settings::{CcgRules, Raising};

/// A kind, and the step that makes it.
#[derive(Clone, Copy)]
pub struct Made {
    pub kind: KindId,
    pub step: StepId,
    /// Whether it depends on where the premises stand if the step is kept: see [`rebrackets`].
    pub may_rebracket: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Verdict {
    Kept,
    /// The same meaning comes from bracketing the other way.
    Blocked,
    /// Outside Eisner's normal form, but the rules do not allow the other bracketing.
    Exempt,
}

fn highest_degree(rules: &CcgRules, side: Side, crossed: bool) -> u8 {
    if crossed { rules.crossed[side as usize] } else { rules.harmonic[side as usize] }
}

/// Whether what the `earlier` composition made may take its argument by a rule of this degree.
fn verdict(
    rules: &CcgRules,
    earlier: Option<Composition>,
    side: Side,
    degree: u8,
    crossed: bool,
) -> Verdict {
    let Some(earlier) = earlier.filter(|earlier| earlier.side == side) else {
        return Verdict::Kept;
    };
    let rebrackets = if earlier.degree == 1 {
        // `(f B g) h` is `f B (g h)`, where `f` must cross if `g` and `h` did.
        earlier.may_cross || !crossed
    } else {
        // Bracketed the other way, `f` passes on the arguments of both steps but one.
        earlier.degree + degree - 1 <= highest_degree(rules, side, earlier.crossed)
    };
    if rebrackets { Verdict::Blocked } else { Verdict::Exempt }
}

/// Whether every application and composition is blocked for a functor that was made so.
pub fn is_spent(made_by: Option<Composition>, side: Side) -> bool {
    made_by.is_some_and(|made_by| made_by.side == side && made_by.degree == 1 && made_by.may_cross)
}

/// The outcome of one combinator, and whether it crosses. Plain categories have one at most.
fn outcome(
    search: &mut Search,
    rules: &mut Rules,
    side: Side,
    [main, other]: [Cat; 2],
    combinator: Combinator,
) -> Metered<Option<(OutcomeId, bool)>> {
    let scope =
        if combinator == Combinator::Apply { Scope::Application } else { Scope::Combination };
    let [left, right] = if side == Side::Right { [main, other] } else { [other, main] };
    // The work is small and bounded here, and the index has paid for the meeting.
    let outcomes = search.unmetered(|search| rules.binary(search, scope, left, right))?;
    Ok(outcomes.into_iter().find_map(|id| {
        let (own, crossed) = match rules.steps().all[rules.outcome(id).step].action {
            Action::Rule(Rule::Apply(side)) => ((side, Combinator::Apply), false),
            Action::Rule(Rule::Compose { side, crossed, degree }) => {
                ((side, Combinator::Compose(degree)), crossed)
            }
            Action::Rule(Rule::Substitute { side, crossed }) => {
                ((side, Combinator::Substitute), crossed)
            }
            _ => return None,
        };
        (own == (side, combinator)).then_some((id, crossed))
    }))
}

/// What a main functor that looks to `side` makes with another premise, if the step is kept.
#[cold]
#[inline(never)]
pub fn made(
    search: &mut Search,
    items: &mut Items,
    side: Side,
    premises: [KindId; 2],
    combinator: Combinator,
) -> Metered<Option<Made>> {
    let [main, other] = premises.map(|kind| items.kinds[kind]);
    let Some((id, crossed)) =
        outcome(search, &mut items.rules, side, [main.cat, other.cat], combinator)?
    else {
        return Ok(None);
    };
    let outcome = items.rules.outcome(id);
    let [left, right] = if side == Side::Right { [main, other] } else { [other, main] };
    let rules = &search.grammar.settings.ccg;
    let (degree, verdict) = match combinator {
        Combinator::Apply => (0, verdict(rules, main.composition, side, 0, false)),
        Combinator::Compose(degree) => {
            (degree, verdict(rules, main.composition, side, degree, crossed))
        }
        // The normal form says nothing of substitution.
        Combinator::Substitute => (0, Verdict::Exempt),
    };
    if verdict == Verdict::Blocked || !outcome.suits(left.origin, right.origin) {
        return Ok(None);
    }
    let is_open = [main, other].iter().any(|kind| search.cats.has(kind.cat, has::VARIABLE));
    let mut kind = Kind { cat: outcome.cat, origin: outcome.origin, composition: None };
    if degree > 0 && !is_open {
        let by_raised = main.origin.is_raised();
        // It splits kinds, so it is kept only where `rebrackets` can ask for it.
        let keeps_secondary = rules.raising == Raising::Full && (by_raised || degree > 1);
        let may_cross = search.cats.functor(main.cat).is_some_and(|f| f.mode.crosses());
        let secondary = keeps_secondary.then_some(other.cat);
        kind.origin = Origin::Plain;
        kind.composition =
            Some(Composition { side, degree, crossed, may_cross, by_raised, secondary });
    }
    let follows_other_side =
        |earlier: Composition| earlier.side != side && earlier.secondary.is_some();
    let is_suspect = verdict == Verdict::Exempt || (degree > 0 && is_open);
    Ok(Some(Made {
        kind: items.number(kind),
        step: items.rules.with_suspicion(outcome.step, is_suspect),
        may_rebracket: kind.composition.is_some()
            && other.composition.is_some_and(follows_other_side),
    }))
}

/// `cat` once it has taken `count` arguments.
fn after(cats: &Categories, cat: Cat, count: u8) -> Cat {
    cats.spine(cat).take(count.into()).last().map_or(cat, |f| f.result)
}

/// Whether a composition can be left out, because the rules allow another bracketing.
///
/// When a raised atom and a functor compose with one category from its two sides, either may go
/// first. The atom goes last; but first if it crosses, as it then fills an inner argument.
pub fn rebrackets(
    search: &mut Search,
    items: &mut Items,
    premises: [ItemId; 2],
    made: Made,
) -> Metered<bool> {
    let [main, other] = premises.map(|id| items.kind(id));
    let (Some(later), Some(earlier @ Composition { secondary: Some(shared), .. })) =
        (items.kinds[made.kind].composition, other.composition)
    else {
        return Ok(false);
    };
    let Composition { side, degree, .. } = later;
    // The atom crosses and has come last. It could have gone first, if it is raised over what it
    // meets there.
    if later.by_raised && later.crossed && earlier.degree > degree {
        let is_allowed = earlier.degree > degree + 1 || could_pass(search, earlier, shared, degree);
        let over = after(&search.cats, shared, degree);
        return Ok(is_allowed && items.rules.raises_over(search, over, items.all[premises[0]].span));
    }
    // The atom has gone first without crossing. It could go last, if the main functor composes one
    // degree higher.
    if earlier.by_raised
        && !earlier.crossed
        && earlier.degree == degree
        && let Some((both, _)) = outcome(
            search,
            &mut items.rules,
            side,
            [main.cat, shared],
            Combinator::Compose(degree + 1),
        )?
    {
        let cats = &search.cats;
        let over = after(cats, items.rules.outcome(both).cat, degree);
        let is_unchanged =
            over == after(cats, shared, degree) && !cats.has(over, has::FEATURES | has::MODE);
        return Ok(
            is_unchanged || items.rules.raises_over(search, over, items.all[premises[1]].span)
        );
    }
    Ok(false)
}

/// Whether the main functor of `earlier` could pass on just `degree` arguments of `shared`.
fn could_pass(search: &Search, earlier: Composition, shared: Cat, degree: u8) -> bool {
    let Some(innermost) = search.cats.spine(shared).take(degree.into()).last() else {
        return false;
    };
    let crossed = innermost.side != earlier.side;
    degree <= highest_degree(&search.grammar.settings.ccg, earlier.side, crossed)
        && (!crossed || (earlier.may_cross && innermost.mode.crosses()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_is_blocked_only_if_the_other_bracketing_is_allowed() {
        let rules = CcgRules::standard();
        let composed = |side, degree| {
            Some(Composition {
                side,
                degree,
                crossed: false,
                may_cross: true,
                by_raised: false,
                secondary: None,
            })
        };
        let forward = |earlier, degree| verdict(&rules, earlier, Side::Right, degree, false);
        assert_eq!(forward(composed(Side::Right, 2), 1), Verdict::Blocked);
        // The other bracketing would need degree 3, and the limit is 2.
        assert_eq!(forward(composed(Side::Right, 2), 2), Verdict::Exempt);
        assert_eq!(forward(composed(Side::Left, 1), 1), Verdict::Kept);
    }
}
