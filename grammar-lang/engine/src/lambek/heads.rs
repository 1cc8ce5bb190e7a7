//! Focusing: a head is chosen, and its arguments share out the cells on its two sides.

use super::Lambek;
use super::lexemes::LexemeId;
use super::sequent::{Part, cells, slice};
use super::step::Step;
use crate::budget::Metered;
use crate::forest::{Node, UNIT};
use crate::search::Search;
use cgc_core::internal::category::{Cat, Categories, Side};
use cgc_core::internal::unify::{Scoped, Unifier};
use smallvec::SmallVec;

/// What a head gives once it has all its arguments.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Target {
    /// An atom of this shape.
    Atom(Cat),
    Product,
}

impl Target {
    pub fn of(cats: &Categories, cat: Cat) -> Target {
        let target = cats.target(cat);
        if cats.as_atom(target).is_some() {
            Target::Atom(cats.shape(target))
        } else {
            Target::Product
        }
    }
}

/// A head that has taken some of its arguments, and covers the cells from `from` up to `to`.
pub struct Focus {
    pub from: u32,
    pub to: u32,
    pub unifier: Unifier,
    pub node: Node,
}

/// Is called with a head that has all its arguments, and with its target.
type Visit<'a> = dyn FnMut(&mut Lambek, &mut Search, Scoped, Focus) -> Metered + 'a;

/// What stays the same while heads are tried.
struct Antecedent<'a> {
    parts: &'a [Part],
    cells: u32,
    /// If there is one, a head must have it as its target and cover all the cells.
    goal: Option<Scoped>,
    unifier: &'a Unifier,
}

#[derive(Clone, Copy)]
enum Candidate {
    Lexeme(LexemeId),
    /// A hypothesis, or half of a product.
    Cat(Scoped),
}

/// What stays the same while one head takes its arguments.
struct Head<'a> {
    among: &'a Antecedent<'a>,
    cat: Scoped,
    coordinator: bool,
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
                Part::Cat { .. } => {}
            }
            cell += part.cells();
        }
        Ok(())
    }

    /// Tries `candidate`, whose first cell is `from`, as the head.
    #[inline]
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
            Candidate::Cat(cat) => (cat.cat, 1, false),
        };
        let to = from + size;
        // Each argument needs a cell, and under a goal each cell needs an argument.
        let room = [from, among.cells - to];
        let mut args = [0, 0];
        search.cats.spine(written).for_each(|f| args[f.side as usize] += 1);
        let misfits = |side: usize| {
            args[side] > room[side] || (among.goal.is_some() && args[side] == 0 && room[side] > 0)
        };
        if (0..2).any(misfits) {
            return Ok(());
        }
        let mut unifier = among.unifier.clone();
        let cat = match candidate {
            Candidate::Lexeme(_) => unifier.scope(&search.cats, written),
            Candidate::Cat(cat) => cat,
        };
        let target = cat.part(search.cats.target(written));
        if among.goal.is_some_and(|goal| !unifier.unify(&search.cats, goal, target)) {
            return Ok(());
        }
        let node = match candidate {
            Candidate::Lexeme(lexeme) => self.leaves[lexeme],
            Candidate::Cat(_) => search.forest.step(UNIT, UNIT, Step::Hypothesis(from).id()),
        };
        // The side without hypotheses goes first: its sequents are few and mostly known.
        let first = match among.parts {
            [Part::Words(_), .., Part::Cat { .. }] => Side::Left,
            _ => Side::Right,
        };
        let mut args: SmallVec<[(Side, Cat); 6]> =
            search.cats.spine(written).map(|f| (f.side, f.arg)).collect();
        args.sort_by_key(|(side, _)| *side != first);
        let head = Head { among, cat, coordinator };
        let mut done = Vec::new();
        self.take_arguments(
            search,
            &head,
            &args,
            [0, 0],
            Focus { from, to, unifier, node },
            &mut done,
        )?;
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
        focus: Focus,
        done: &mut Vec<Focus>,
    ) -> Metered {
        let [(side, arg), rest @ ..] = args else {
            done.push(focus);
            return Ok(());
        };
        let later = rest.iter().filter(|(other, _)| other == side).count() as u32;
        let most = (if *side == Side::Left { focus.from } else { head.among.cells - focus.to })
            .saturating_sub(later);
        let conjunct = head.coordinator && taken[*side as usize] == 0;
        taken[*side as usize] += 1;
        // Under a goal, the last argument on a side must take all that is left there.
        let least = if head.among.goal.is_some() && later == 0 { most.max(1) } else { 1 };
        for size in least..=most {
            let (from, to) = if *side == Side::Left {
                (focus.from - size, focus.from)
            } else {
                (focus.to, focus.to + size)
            };
            let parts = slice(head.among.parts, from, to);
            // Nothing is extracted from one conjunct alone.
            if conjunct && !matches!(parts[..], [Part::Words(..)]) {
                break;
            }
            for (unifier, premise) in
                self.premise(search, parts, head.cat.part(*arg), &focus.unifier)?
            {
                let node =
                    search.forest.step(focus.node, premise, Step::Argument(*side, size).id());
                let wider =
                    Focus { from: from.min(focus.from), to: to.max(focus.to), unifier, node };
                self.take_arguments(search, head, rest, taken, wider, done)?;
            }
        }
        Ok(())
    }
}
