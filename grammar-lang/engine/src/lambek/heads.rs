//! Focusing: a head is chosen, and its arguments share out the cells on its two sides.

use super::Lambek;
use super::bounds::{Bounds, Vector};
use super::lexemes::LexemeId;
use super::links::{Link, Links};
use super::sequent::{Gaps, Part, cells, gaps, slice};
use super::step::Step;
use crate::budget::Metered;
use crate::forest::{Node, UNIT};
use crate::search::Search;
use cgc_core::internal::category::{Cat, Categories, Functor, Side};
use cgc_core::internal::unify::{Scoped, Unifier};
use smallvec::SmallVec;

/// What a head gives once it has all its arguments.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Target {
    /// An atom of this shape.
    Atom(Cat),
    Product,
}

/// `cat` without its `◇□`, if it has those.
#[inline]
fn unlocked(cats: &Categories, cat: Cat) -> Cat {
    cats.key(cat).map_or(cat, |(_, inner)| inner)
}

impl Target {
    pub fn of(cats: &Categories, cat: Cat) -> Target {
        let target = cats.target(unlocked(cats, cat));
        if cats.as_atom(target).is_some() {
            Target::Atom(cats.shape(target))
        } else {
            Target::Product
        }
    }
}

/// What a head needs on its two sides.
pub struct Valence {
    arguments: [u32; 2],
    counts: [Vector; 2],
    /// Whether some slash is not [free](Link::Free), and whether one takes its argument around it.
    is_linked: bool,
    is_around: bool,
}

impl Valence {
    pub fn of(cats: &Categories, links: &Links, bounds: &mut Bounds, cat: Cat) -> Valence {
        let on = |side| cats.spine(cat).filter(move |f| f.side == side).map(|f| f.arg);
        let has = |wanted: fn(Link) -> bool| cats.spine(cat).any(|f| wanted(links.of(f)));
        Valence {
            arguments: [Side::Left, Side::Right].map(|side| on(side).count() as u32),
            counts: [Side::Left, Side::Right].map(|side| bounds.sum(cats, on(side))),
            is_linked: has(|link| link != Link::Free),
            is_around: has(|link| matches!(link, Link::Infix | Link::Scope)),
        }
    }
}

/// A head that has taken some of its arguments, and covers the cells from `from` up to `to`.
pub struct Focus {
    pub from: u32,
    pub to: u32,
    pub gaps: Gaps,
    pub unifier: Unifier,
    pub node: Node,
}

/// Is called with a head that has all its arguments, and with its target.
type Visit<'a> = dyn FnMut(&mut Lambek, &mut Search, Scoped, Focus) -> Metered + 'a;

/// What stays the same while heads are tried.
pub struct Antecedent<'a> {
    pub parts: &'a [Part],
    pub cells: u32,
    /// If there is one, a head must have it as its target and cover all the cells.
    pub goal: Option<Scoped>,
    unifier: &'a Unifier,
}

#[derive(Clone, Copy)]
enum Candidate {
    Lexeme(LexemeId),
    /// A hypothesis, or half of a product.
    Cat(Scoped),
    /// With the set that has only it.
    Gap(Scoped, Gaps),
}

/// A candidate whose valence fits its cells.
struct Choice {
    candidate: Candidate,
    written: Cat,
    from: u32,
    to: u32,
    coordinator: bool,
    is_tied: bool,
    is_linked: bool,
}

/// What stays the same while one head takes its arguments.
pub struct Head<'a> {
    pub among: &'a Antecedent<'a>,
    pub cat: Scoped,
    pub coordinator: bool,
    pub is_tied: bool,
}

impl Lambek {
    /// Calls `visit` with each head that has all its arguments, and its target. With a `goal`, that
    /// is the target and the head covers everything. Without one, the target is a product.
    pub(super) fn each_head(
        &mut self,
        search: &mut Search,
        parts: &[Part],
        goal: Option<Scoped>,
        unifier: &Unifier,
        visit: &mut Visit,
    ) -> Metered {
        let among = Antecedent { parts, cells: cells(parts), goal, unifier };
        let wanted = goal.map_or(Target::Product, |goal| Target::Atom(search.cats.shape(goal.cat)));
        let lexemes = self.by_target.get(&wanted).cloned().unwrap_or_default();
        let mut cell = 0;
        let mut gap = 1;
        for &part in parts {
            match part {
                Part::Words(words) => {
                    let first = lexemes
                        .partition_point(|&lexeme| self.lexemes[lexeme].span.end <= words.start);
                    for &lexeme in &lexemes[first..] {
                        let span = self.lexemes[lexeme].span;
                        if span.end > words.end {
                            break;
                        }
                        if span.start >= words.start {
                            search.meter.spend(1)?;
                            let from = cell + span.start.since(words.start);
                            self.attempt(search, &among, Candidate::Lexeme(lexeme), from, visit)?;
                        }
                    }
                }
                Part::Cat { cat, .. } if Target::of(&search.cats, cat.cat) == wanted => {
                    self.attempt(search, &among, Candidate::Cat(cat), cell, visit)?;
                }
                Part::Gap { cat, .. } => {
                    let is_wanted = Target::of(&search.cats, cat.cat) == wanted;
                    for before in (0..=among.cells).filter(|_| is_wanted) {
                        self.attempt(search, &among, Candidate::Gap(cat, gap), before, visit)?;
                    }
                    gap <<= 1;
                }
                Part::Cat { .. } => {}
            }
            cell += part.cells();
        }
        Ok(())
    }

    /// Tries `candidate`, whose first cell is `from`, as the head. Most end at a look at their
    /// valence.
    #[inline(always)]
    fn attempt(
        &mut self,
        search: &mut Search,
        among: &Antecedent,
        candidate: Candidate,
        from: u32,
        visit: &mut Visit,
    ) -> Metered {
        let (written, size, coordinator) = match candidate {
            Candidate::Lexeme(lexeme) => {
                let lexeme = &self.lexemes[lexeme];
                (lexeme.cat, lexeme.span.pieces(), lexeme.coordinator)
            }
            Candidate::Cat(cat) => (unlocked(&search.cats, cat.cat), 1, false),
            Candidate::Gap(cat, _) => (unlocked(&search.cats, cat.cat), 0, false),
        };
        let to = from + size;
        // Each argument needs a cell, and under a goal each cell needs an argument.
        let room = [from, among.cells - to];
        let is_tied = matches!(candidate, Candidate::Cat(_))
            && self.ties.binds(slice(among.parts, from, to)[0]);
        let of_hypothesis;
        let valence = match candidate {
            Candidate::Lexeme(lexeme) => &self.valences[lexeme],
            _ => {
                of_hypothesis = Valence::of(&search.cats, &self.links, &mut self.bounds, written);
                &of_hypothesis
            }
        };
        let Valence { arguments, is_around, .. } = *valence;
        let has_gaps = !gaps(among.parts).is_empty();
        let is_linked = valence.is_linked || is_tied || has_gaps;
        let misfits = |side: usize| {
            (arguments[side] > room[side] && !is_linked)
                || (among.goal.is_some() && arguments[side] == 0 && room[side] > 0 && !is_around)
        };
        if misfits(0) || misfits(1) || (is_tied && arguments == [0, 0]) {
            return Ok(());
        }
        // Proving an argument is dear, so first the counts must be right on both sides.
        if among.goal.is_some() && !is_around && !has_gaps {
            for (cells, wanted) in [0..from, to..among.cells].into_iter().zip(&valence.counts) {
                if !cells.is_empty() && !self.bounds.admit(&search.cats, among.parts, cells, wanted)
                {
                    return Ok(());
                }
            }
        }
        let choice = Choice { candidate, written, from, to, coordinator, is_tied, is_linked };
        self.focus_on(search, among, &choice, visit)
    }

    fn focus_on(
        &mut self,
        search: &mut Search,
        among: &Antecedent,
        &Choice { candidate, written, from, to, coordinator, is_tied, is_linked }: &Choice,
        visit: &mut Visit,
    ) -> Metered {
        let mut unifier = among.unifier.clone();
        let cat = match candidate {
            Candidate::Lexeme(_) => unifier.scope(&search.cats, written),
            Candidate::Cat(cat) | Candidate::Gap(cat, _) => cat,
        };
        let target = cat.part(search.cats.target(written));
        if among.goal.is_some_and(|goal| !unifier.unify(&search.cats, goal, target)) {
            return Ok(());
        }
        let gaps = if let Candidate::Gap(_, gap) = candidate { gap } else { 0 };
        let node = match candidate {
            Candidate::Lexeme(lexeme) => self.leaves[lexeme],
            _ => search.forest.step(UNIT, UNIT, Step::Hypothesis(from, gaps).id()),
        };
        let head = Head { among, cat, coordinator, is_tied };
        let focus = Focus { from, to, gaps, unifier, node };
        let mut done = Vec::new();
        if is_linked {
            let args: SmallVec<[Functor; 6]> = search.cats.spine(written).collect();
            self.take_linked(search, &head, &args, 0, focus, &mut done)?;
            return done.into_iter().try_for_each(|focus| visit(self, search, target, focus));
        }
        // The side without hypotheses goes first: its sequents are few and mostly known.
        let first = match among.parts {
            [Part::Words(_), .., Part::Cat { .. }] => Side::Left,
            _ => Side::Right,
        };
        let mut args: SmallVec<[(Side, Cat); 6]> =
            search.cats.spine(written).map(|f| (f.side, f.arg)).collect();
        args.sort_by_key(|(side, _)| *side != first);
        self.take_arguments(search, &head, &args, [0, 0], &focus, &mut done)?;
        done.into_iter().try_for_each(|focus| visit(self, search, target, focus))
    }

    /// Gives `args` their cells, outwards from `focus`. `taken` counts the arguments done on each
    /// side.
    fn take_arguments(
        &mut self,
        search: &mut Search,
        head: &Head,
        args: &[(Side, Cat)],
        mut taken: [u32; 2],
        focus: &Focus,
        done: &mut Vec<Focus>,
    ) -> Metered {
        let [(side, arg), rest @ ..] = args else {
            done.push(Focus { unifier: focus.unifier.clone(), ..*focus });
            return Ok(());
        };
        let later = rest.iter().filter(|(other, _)| other == side).count() as u32;
        let most = (if *side == Side::Left { focus.from } else { head.among.cells - focus.to })
            .saturating_sub(later);
        let conjunct = head.coordinator && taken[*side as usize] == 0;
        taken[*side as usize] += 1;
        // Under a goal, the last argument on a side must take all that is left there.
        let least = if head.among.goal.is_some() && later == 0 { most.max(1) } else { 1 };
        // With a choice of sizes, the counts must be right for this argument and for those beyond it.
        let counts = (least < most).then(|| {
            let others = rest.iter().filter(|(other, _)| other == side).map(|(_, arg)| *arg);
            [self.bounds.sum(&search.cats, [*arg]), self.bounds.sum(&search.cats, others)]
        });
        for size in least..=most {
            let (from, to) = if *side == Side::Left {
                (focus.from - size, focus.from)
            } else {
                (focus.to, focus.to + size)
            };
            let all = head.among.parts;
            if let Some([own, others]) = &counts {
                let beyond = if *side == Side::Left { 0..from } else { to..head.among.cells };
                if !self.bounds.admit(&search.cats, all, from..to, own)
                    || (head.among.goal.is_some()
                        && !self.bounds.admit(&search.cats, all, beyond, others))
                {
                    continue;
                }
            }
            let parts = slice(all, from, to);
            // Nothing is extracted from one conjunct alone.
            if conjunct && !matches!(parts[..], [Part::Words(..)]) {
                break;
            }
            for (unifier, premise) in
                self.premise(search, parts, head.cat.part(*arg), &focus.unifier)?
            {
                let node = search.forest.step(
                    focus.node,
                    premise,
                    Step::Argument { side: *side, size, beyond: 0, gaps: 0 }.id(),
                );
                let wider = Focus {
                    from: from.min(focus.from),
                    to: to.max(focus.to),
                    gaps: 0,
                    unifier,
                    node,
                };
                self.take_arguments(search, head, rest, taken, &wider, done)?;
            }
        }
        Ok(())
    }
}
