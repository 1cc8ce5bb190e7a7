//! The ready-made forms of `calculus typelogical`, as rules on cells.
//!
//! | A slash whose link is | takes its argument |
//! | --- | --- |
//! | free | beside it, as in L |
//! | tight | beside it, and the two are an island: they have no hypothesis, and no infix between them |
//! | infix | around it. It follows a word of the argument, and is an island itself |
//! | scope | around it, with a hypothesis in its own place |
//!
//! A *gap* is a hypothesis that has no cell. Any one argument may get it.
//!
//! A goal with a tight or an infix slash has to put a hypothesis into an island. That is *tied* to the
//! cells beside it, and can only be used in one step that joins it to just those.

use super::Lambek;
use super::heads::{Focus, Head};
use super::sequent::{Gaps, Part, Parts, cells, gaps, slice, with_gaps};
use super::step::Step;
use crate::budget::{Metered, Stop};
use crate::search::Search;
use crate::span::Span;
use cgc_core::internal::category::{Functor, Mode, Side};
use cgc_core::internal::typelogical::SignId;
use cgc_core::internal::unify::Scoped;
use smallvec::SmallVec;
use std::ops::Range;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Link {
    #[default]
    Free,
    Tight,
    Infix,
    Scope,
}

/// By default they are those of L.
#[derive(Default)]
pub struct Links {
    pub plain: Link,
    /// By sign. A diamond is free if its keys are gaps.
    pub signed: Vec<Link>,
}

impl Links {
    #[inline]
    pub fn of(&self, f: Functor) -> Link {
        f.mode
            .sign()
            .map_or(self.plain, |sign| self.signed.get(sign.index()).copied().unwrap_or_default())
    }

    pub fn moves(&self, diamond: SignId) -> bool {
        self.signed.get(diamond.index()) == Some(&Link::Free)
    }
}

/// What is special about a hypothesis.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tie {
    /// To so many `cells` on one `side` of it, with the `gaps` that are older than it is.
    To { mode: Mode, side: Side, cells: u32, gaps: u32, age: u16 },
    /// It has the place of a quantifier with these words, and is as good as those.
    Words(Span),
}

/// The ties of a sentence, from 1. A hypothesis without one has 0.
#[derive(Default)]
pub struct Ties(Vec<Tie>);

impl Ties {
    fn number(&mut self, tie: Tie) -> Metered<u16> {
        if !self.0.contains(&tie) {
            self.0.push(tie);
        }
        u16::try_from(1 + self.0.iter().take_while(|&&own| own != tie).count())
            .map_err(|_| Stop::Size)
    }

    fn of(&self, part: Part) -> Option<Tie> {
        match part {
            Part::Words(span) => Some(Tie::Words(span)),
            Part::Cat { tie, .. } => Some(self.0[usize::from(tie.checked_sub(1)?)]),
            Part::Gap { .. } => None,
        }
    }

    pub fn binds(&self, part: Part) -> bool {
        matches!(self.of(part), Some(Tie::To { .. }))
    }

    /// Each tied hypothesis, by its place among `parts`, with its cell and the cells that it is tied to.
    fn ranges<'a>(
        &'a self,
        parts: &'a [Part],
    ) -> impl Iterator<Item = (usize, i64, Range<i64>)> + 'a {
        parts.iter().enumerate().filter_map(move |(at, &part)| {
            let Tie::To { side, cells: count, .. } = self.of(part)? else { return None };
            let cell = i64::from(cells(&parts[..at]));
            let count = i64::from(count);
            Some((
                at,
                cell,
                if side == Side::Left { cell - count..cell } else { cell + 1..cell + 1 + count },
            ))
        })
    }

    /// Whether each tied hypothesis of `parts` has its cells there.
    pub fn are_whole(&self, parts: &[Part]) -> bool {
        self.0.is_empty()
            || self
                .ranges(parts)
                .all(|(.., range)| range.start >= 0 && range.end <= cells(parts).into())
    }

    /// The words of `parts`, if it has nothing else and no word is missing from its middle.
    fn island(&self, parts: &[Part]) -> Option<Span> {
        let span = |&part: &Part| {
            if let Some(Tie::Words(span)) = self.of(part) { Some(span) } else { None }
        };
        let (first, rest) = parts.split_first()?;
        rest.iter().try_fold(span(first)?, |all, part| {
            span(part)
                .filter(|next| next.start == all.end)
                .map(|next| Span { end: next.end, ..all })
        })
    }

    /// Whether `part` is tied to just `others`, on its `side`, by a slash like `f`.
    fn joins(&self, part: Part, f: Functor, side: Side, others: &[Part]) -> bool {
        let Some(Tie::To { mode, side: own, cells: count, gaps: older, age }) = self.of(part)
        else {
            return false;
        };
        let is_older = |gap: &Part| matches!(gap, Part::Gap { born, .. } if *born < age);
        (mode, own, count, older as usize) == (f.mode, side, cells(others), gaps(others).len())
            && gaps(others).iter().all(is_older)
    }

    /// The age of the youngest tie of `parts`, or of one that a gap there has known.
    fn age(&self, parts: &[Part]) -> u16 {
        let age = |&part: &Part| match (part, self.of(part)) {
            (Part::Gap { born: age, .. }, _) | (_, Some(Tie::To { age, .. })) => age,
            _ => 0,
        };
        parts.iter().map(age).max().unwrap_or(0)
    }
}

fn untied(part: &mut Part) {
    if let Part::Cat { tie, .. } = part {
        *tie = 0;
    }
}

/// What an argument gets: cells on its side, cells on the right too if it stands around the head, and gaps.
#[derive(Clone, Copy)]
struct Share {
    size: u32,
    beyond: u32,
    gaps: Gaps,
}

impl Share {
    /// Those on its `side` of `focus`, and those beyond.
    #[inline]
    fn cells(self, side: Side, &Focus { from, to, .. }: &Focus) -> [Range<u32>; 2] {
        let own = if side == Side::Left { from - self.size..from } else { to..to + self.size };
        [own, to..to + self.beyond]
    }
}

impl Lambek {
    /// Adds the hypothesis of the goal `f` to `parts`.
    #[inline]
    pub(super) fn assume(
        &mut self,
        search: &Search,
        parts: &mut Parts,
        f: Functor,
        cat: Scoped,
    ) -> Metered {
        let older = gaps(parts).len();
        if search.cats.key(f.arg).is_some_and(|(diamond, _)| self.links.moves(diamond)) {
            parts.push(Part::Gap { cat, born: self.ties.age(parts) });
            return if older < Step::MOST_GAPS { Ok(()) } else { Err(Stop::Size) };
        }
        let tie = match self.links.of(f) {
            Link::Free => 0,
            _ => self.ties.number(Tie::To {
                mode: f.mode,
                side: f.side.opposite(),
                cells: cells(parts),
                gaps: older as u32,
                age: self.ties.age(parts) + 1,
            })?,
        };
        parts.insert(
            if f.side == Side::Left { 0 } else { parts.len() - older },
            Part::Cat { cat, cut: false, tie },
        );
        Ok(())
    }

    /// As [`take_arguments`](Self::take_arguments), where there are gaps, ties or links that are not free.
    /// It goes along the spine, and `taken` counts the arguments that are done.
    pub(super) fn take_linked(
        &mut self,
        search: &mut Search,
        head: &Head,
        args: &[Functor],
        taken: usize,
        focus: Focus,
        done: &mut Vec<Focus>,
    ) -> Metered {
        let among = head.among;
        let spare: Gaps = ((1 << gaps(among.parts).len()) - 1) & !focus.gaps;
        let is_whole = among.goal.is_some();
        let [f, rest @ ..] = args else {
            if !is_whole || (focus.from, focus.to, spare) == (0, among.cells, 0) {
                done.push(focus);
            }
            return Ok(());
        };
        let is_around = |f: &Functor| matches!(self.links.of(*f), Link::Infix | Link::Scope);
        let sizes = |side: Side| {
            let room = if side == Side::Left { focus.from } else { among.cells - focus.to };
            let is_last =
                is_whole && !rest.iter().any(|later| later.side == side || is_around(later));
            if is_last { room..room + 1 } else { 0..room + 1 }
        };
        let beyonds = if is_around(f) { sizes(Side::Right) } else { 0..1 };
        let own_sizes = sizes(f.side);
        let choices: SmallVec<[Gaps; 4]> = (0..spare + 1)
            .filter(|&gaps| gaps & !spare == 0 && (gaps == spare || !is_whole || !rest.is_empty()))
            .collect();
        search.meter.spend(2 * own_sizes.len() * beyonds.len() * choices.len())?;
        let wanted = self.bounds.sum(&search.cats, [f.arg]);
        let mut shares = SmallVec::<[Share; 8]>::new();
        for size in own_sizes {
            for beyond in beyonds.clone() {
                for &gaps in &choices {
                    let share = Share { size, beyond, gaps };
                    let cells = share.cells(f.side, &focus);
                    if self.bounds.admit_around(&search.cats, among.parts, cells, gaps, &wanted) {
                        shares.push(share);
                    }
                }
            }
        }
        for &share in &shares {
            let Share { size, beyond, gaps } = share;
            let Some((parts, goal)) =
                self.linked_premise(search, head, *f, taken, &focus, share)?
            else {
                continue;
            };
            // Nothing is extracted from one conjunct alone.
            if head.coordinator && taken < 2 && !matches!(parts[..], [Part::Words(_)]) {
                continue;
            }
            let (from, to) = if f.side == Side::Left {
                (focus.from - size, focus.to + beyond)
            } else {
                (focus.from, focus.to + size)
            };
            for (unifier, premise) in self.premise(search, parts, goal, &focus.unifier)? {
                let node = search.forest.step(
                    focus.node,
                    premise,
                    Step::Argument { side: f.side, size, beyond, gaps }.id(),
                );
                self.take_linked(
                    search,
                    head,
                    rest,
                    taken + 1,
                    Focus { from, to, gaps: focus.gaps | gaps, unifier, node },
                    done,
                )?;
            }
        }
        Ok(())
    }

    /// The sequent for the argument of `f`, if its link allows it this `share`.
    fn linked_premise(
        &mut self,
        search: &Search,
        head: &Head,
        f: Functor,
        taken: usize,
        focus: &Focus,
        share: Share,
    ) -> Metered<Option<(Parts, Scoped)>> {
        let all = head.among.parts;
        let link = self.links.of(f);
        let [own, beyond] = share.cells(f.side, focus);
        let mut parts = slice(all, own.start, own.end);
        let block = || with_gaps(slice(all, focus.from, focus.to), all, focus.gaps);
        let mut goal = head.cat.part(f.arg);
        if head.is_tied && taken == 0 {
            parts = with_gaps(parts, all, share.gaps);
            let is_joined = link == Link::Tight && self.ties.joins(block()[0], f, f.side, &parts);
            return Ok((is_joined && !parts.is_empty()).then_some((parts, goal)));
        }
        let is_allowed = match link {
            Link::Free => true,
            Link::Scope => {
                let context =
                    search.cats.functor(f.arg).expect("the context of a quantifier is a functor");
                let tie = self
                    .ties
                    .island(&block())
                    .map_or(Ok(0), |span| self.ties.number(Tie::Words(span)))?;
                parts.push(Part::Cat { cat: goal.part(context.arg), cut: false, tie });
                goal = goal.part(context.result);
                true
            }
            Link::Tight | Link::Infix => {
                let is_alone = link == Link::Infix || (share.size, share.gaps) == (1, 0);
                let near = if f.side == Side::Left { parts.len().wrapping_sub(1) } else { 0 };
                let Some(&neighbour) = parts.get(near) else { return Ok(None) };
                if is_alone && self.ties.joins(neighbour, f, f.side.opposite(), &block()) {
                    untied(&mut parts[near]);
                    true
                } else if link == Link::Infix {
                    focus.gaps == 0
                        && self.ties.island(&slice(all, focus.from - 1, focus.to)).is_some()
                } else {
                    focus.gaps | share.gaps == 0
                        && self
                            .ties
                            .island(&slice(all, own.start.min(focus.from), own.end.max(focus.to)))
                            .is_some()
                }
            }
        };
        if !is_allowed {
            return Ok(None);
        }
        if matches!(link, Link::Infix | Link::Scope) {
            let before = parts.len() - usize::from(link == Link::Scope);
            parts.extend(slice(all, beyond.start, beyond.end));
            if !self.mend_ties(
                &mut parts,
                before,
                link,
                (focus.to - focus.from, focus.gaps.count_ones()),
            )? {
                return Ok(None);
            }
        }
        parts = with_gaps(parts, all, share.gaps);
        Ok((!parts.is_empty()).then_some((parts, goal)))
    }

    /// A block of so many cells and gaps has been taken out after the first `before` of `parts`. That is
    /// not allowed among tied cells, unless it is a quantifier that leaves a hypothesis in its place.
    fn mend_ties(
        &mut self,
        parts: &mut Parts,
        before: usize,
        link: Link,
        (removed, removed_gaps): (u32, u32),
    ) -> Metered<bool> {
        let place = i64::from(cells(&parts[..before]));
        let left_behind = i64::from(link == Link::Scope);
        for (at, cell, range) in Vec::from_iter(self.ties.ranges(parts)) {
            let Some(Tie::To { mode, side, cells, gaps, age }) = self.ties.of(parts[at]) else {
                continue;
            };
            // How many of its cells are in the block or past it.
            let reach =
                if cell < place { range.end - place } else { place + left_behind - range.start };
            if reach <= 0 {
                continue;
            }
            if link != Link::Scope || reach < removed.into() {
                return Ok(false);
            }
            let mended = self.ties.number(Tie::To {
                mode,
                side,
                cells: cells + 1 - removed,
                gaps: gaps.saturating_sub(removed_gaps),
                age,
            })?;
            if let Part::Cat { tie, .. } = &mut parts[at] {
                *tie = mended;
            }
        }
        Ok(true)
    }
}
