//! `calculus lambek`: focused proof search in L with product, one proof for each reading.
//!
//! A goal that is a functor gives up its arguments as hypotheses. For an atom, a head with that
//! target is chosen and its arguments share out the rest. A product on the left is taken apart as
//! late as possible, from left to right, and only if the next rule then separates its halves. Sequents
//! name stretches of the sentence, never assignments, and each is solved once.

mod bounds;
mod conjoined;
mod lexemes;
mod replay;
mod sequent;
mod shapes;

use crate::Derivation;
use crate::budget::{Exhausted, Metered};
use crate::forest::{Node, UNIT, WORD};
use crate::meaning::compose;
use crate::search::{Engine, Picked, Search};
use bounds::{Bounds, Interval};
use cgc_core::category::{Cat, Node as Form, Side, has};
use cgc_core::meaning::Term;
use cgc_core::unify::{Numbering, Scoped, Unifier};
use cgc_core::{Calculus, limits};
use lexemes::Lexeme;
use replay::Step;
use rustc_hash::FxHashMap;
use sequent::{Part, Parts, slice};
use smallvec::SmallVec;
use std::sync::Arc;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Sequent {
    parts: Parts,
    goal: Cat,
    /// The next product that is taken apart must reach past this cell.
    floor: u32,
}

impl Sequent {
    fn cats(&self) -> impl DoubleEndedIterator<Item = Scoped> + '_ {
        cats_of(&self.parts, Scoped { cat: self.goal, base: 0 })
    }
}

fn cats_of(parts: &[Part], goal: Scoped) -> impl DoubleEndedIterator<Item = Scoped> + '_ {
    parts
        .iter()
        .filter_map(|part| if let Part::Cat { cat, .. } = part { Some(*cat) } else { None })
        .chain([goal])
}

/// The proofs of a sequent, by what they make of its categories' feature variables.
type Answers = SmallVec<[(Cat, Node); 1]>;
type Proofs = SmallVec<[(Unifier, Node); 1]>;

/// A head that has taken some of its arguments, and covers the cells from `from` up to `to`.
#[derive(Clone)]
struct Focus {
    from: u32,
    to: u32,
    unifier: Unifier,
    node: Node,
}

/// What stays the same while one head takes its arguments.
struct Head<'a> {
    parts: &'a [Part],
    cells: u32,
    cat: Scoped,
    coordinator: bool,
    /// Whether it must cover the whole antecedent.
    whole: bool,
}

#[derive(Default)]
pub struct Lambek {
    lexemes: Vec<Lexeme>,
    goals: Vec<Cat>,
    /// Each lexeme's first node, and the lexemes by the shape of their target; products are under `None`.
    leaves: Vec<Node>,
    by_target: FxHashMap<Option<Cat>, Arc<[u32]>>,
    bounds: Bounds,
    /// The coordinators that may join products whose features differ.
    joiners: Vec<u32>,
    solved: FxHashMap<Sequent, Answers>,
    depth: u32,
}

impl Lambek {
    /// The proofs of `parts => goal` under `unifier`.
    fn prove(
        &mut self,
        search: &mut Search,
        mut parts: Parts,
        mut goal: Scoped,
        floor: u32,
        unifier: &Unifier,
    ) -> Metered<Proofs> {
        search.meter.spend(1)?;
        let cats = &mut search.cats;
        let sum = parts.iter().fold(Interval::ZERO, |sum, part| match *part {
            Part::Words(start, end) => self.bounds.with_words(&sum, start, end),
            Part::Cat { cat, .. } => self.bounds.with_cat(&sum, cats, cat.cat),
        });
        if !sum.holds(self.bounds.vector(cats, goal.cat)) {
            return Ok(Proofs::new());
        }
        while let Some(f) = cats.functor(goal.cat) {
            let hypothesis = Part::Cat { cat: goal.part(f.arg), cut: false };
            parts.insert(if f.side == Side::Left { 0 } else { parts.len() }, hypothesis);
            goal = goal.part(f.result);
        }
        let mut numbering = Numbering::new();
        let mut resolve = |cat| Scoped { cat: unifier.resolve(cats, cat, &mut numbering), base: 0 };
        let resolved = parts.iter().map(|&part| match part {
            Part::Cat { cat, cut } => Part::Cat { cat: resolve(cat), cut },
            words => words,
        });
        let sequent = Sequent { parts: resolved.collect(), goal: resolve(goal).cat, floor };
        search.meter.spend(4)?;
        let answers = match self.solved.get(&sequent) {
            Some(answers) => answers.clone(),
            None => {
                let answers = self.solve(search, &sequent)?;
                self.solved.insert(sequent, answers.clone());
                answers
            }
        };
        let extended = |(answer, node): (Cat, Node)| {
            let mut unifier = unifier.clone();
            let mut rest = unifier.scope(&search.cats, answer);
            for cat in cats_of(&parts, goal).rev() {
                let Some((before, last)) = search.cats.parts(rest.cat) else { break };
                unifier.unify(&search.cats, cat, rest.part(last));
                rest = rest.part(before);
            }
            (unifier, node)
        };
        Ok(answers.into_iter().map(extended).collect())
    }

    /// Solves a sequent whose goal is an atom or a product.
    fn solve(&mut self, search: &mut Search, sequent: &Sequent) -> Metered<Answers> {
        search.meter.spend(30)?;
        self.depth += 1;
        if self.depth > limits::DERIVED_DEPTH {
            return Err(Exhausted);
        }
        let (parts, goal) = (&sequent.parts[..], Scoped { cat: sequent.goal, base: 0 });
        let cells = parts.iter().map(|part| part.cells()).sum();
        let mut unifier = Unifier::new(search.grammar.settings.matching);
        let widest =
            sequent.cats().map(|cat| cat.cat).max_by_key(|&cat| search.cats.variables(cat));
        unifier.scope(&search.cats, widest.unwrap_or(goal.cat));

        let mut found = Vec::new();
        if let Form::Product(a, b) = search.cats.node(goal.cat) {
            for split in 1..cells {
                for (unifier, left) in
                    self.premise(search, slice(parts, 0, split), goal.part(a), &unifier)?
                {
                    for (unifier, right) in
                        self.premise(search, slice(parts, split, cells), goal.part(b), &unifier)?
                    {
                        found.push((
                            unifier,
                            search.forest.step(left, right, Step::Split(split).code()),
                        ));
                    }
                }
            }
        } else {
            self.each_head(search, parts, Some(goal), &unifier, &mut |_, _, _, focus| {
                found.push((focus.unifier, focus.node));
                Ok(())
            })?;
        }
        self.each_head(search, parts, None, &unifier, &mut |this, search, target, block| {
            let Some((a, b)) = search.cats.parts(target.cat).filter(|_| block.to > sequent.floor)
            else {
                return Ok(());
            };
            let mut rest = slice(parts, 0, block.from);
            rest.extend(
                [(a, false), (b, true)]
                    .map(|(half, cut)| Part::Cat { cat: target.part(half), cut }),
            );
            rest.extend(slice(parts, block.to, cells));
            for (unifier, node) in this.prove(search, rest, goal, block.from, &block.unifier)? {
                found.push((unifier, search.forest.step(block.node, node, Step::Unpack.code())));
            }
            Ok(())
        })?;
        let mut answers = group(search, sequent, found);
        self.add_conjoined(search, sequent, &unifier, &mut answers)?;
        self.depth -= 1;
        Ok(answers)
    }

    fn premise(
        &mut self,
        search: &mut Search,
        parts: Parts,
        goal: Scoped,
        unifier: &Unifier,
    ) -> Metered<Proofs> {
        if parts.iter().any(|part| part.is_cut()) {
            Ok(Proofs::new())
        } else {
            self.prove(search, parts, goal, 0, unifier)
        }
    }

    /// Calls `visit` with each head that has all its arguments, and its target. With a `goal`, that is
    /// the target and the head covers everything. Without one, the target is a product.
    fn each_head(
        &mut self,
        search: &mut Search,
        parts: &[Part],
        goal: Option<Scoped>,
        unifier: &Unifier,
        visit: &mut dyn FnMut(&mut Self, &mut Search, Scoped, Focus) -> Metered,
    ) -> Metered {
        let (cells, wanted) = (
            parts.iter().map(|part| part.cells()).sum(),
            goal.map(|goal| search.cats.shape(goal.cat)),
        );
        let numbers = self.by_target.get(&wanted).cloned().unwrap_or_default();
        let mut attempt = |this: &mut Self,
                           search: &mut Search,
                           cell,
                           size,
                           cat: Option<Scoped>,
                           number: Option<u32>| {
            let lexeme = number.map(|number| this.lexemes[number as usize]);
            let written = cat
                .map(|cat| cat.cat)
                .or(lexeme.map(|lexeme| lexeme.cat))
                .unwrap_or(Cat::COORDINATOR);
            let mut room = [cell, cells - cell - size];
            let mut args = [0, 0];
            search.cats.spine(written).for_each(|f| args[f.side as usize] += 1);
            if (0..2).any(|side| {
                args[side] > room[side] || (goal.is_some() && args[side] == 0 && room[side] > 0)
            }) {
                return Ok(());
            }
            let mut unifier = unifier.clone();
            let cat = cat.unwrap_or_else(|| unifier.scope(&search.cats, written));
            let target = cat.part(search.cats.target(written));
            if goal.is_some_and(|goal| !unifier.unify(&search.cats, goal, target)) {
                return Ok(());
            }
            let node = match number {
                Some(number) => this.leaves[number as usize],
                None => search.forest.step(UNIT, UNIT, Step::Hypothesis(cell).code()),
            };
            // The side without hypotheses goes first: its sequents are few and mostly known.
            room = [parts[0], parts[parts.len() - 1]]
                .map(|part| u32::from(matches!(part, Part::Cat { .. })));
            let first = if room[0] < room[1] { Side::Left } else { Side::Right };
            let mut args: SmallVec<[(Side, Cat); 6]> =
                search.cats.spine(written).map(|f| (f.side, f.arg)).collect();
            args.sort_by_key(|(side, _)| *side != first);
            let head = Head {
                parts,
                cells,
                cat,
                coordinator: lexeme.is_some_and(|l| l.coordinator),
                whole: goal.is_some(),
            };
            let mut done = Vec::new();
            this.take_arguments(
                search,
                &head,
                &args,
                [0, 0],
                Focus { from: cell, to: cell + size, unifier, node },
                &mut done,
            )?;
            done.into_iter().try_for_each(|focus| visit(this, search, target, focus))
        };
        let mut cell = 0;
        for &part in parts {
            match part {
                Part::Words(start, end) => {
                    let first = numbers
                        .partition_point(|&number| self.lexemes[number as usize].end <= start);
                    for &number in &numbers[first..] {
                        let lexeme = self.lexemes[number as usize];
                        if lexeme.end > end {
                            break;
                        }
                        if lexeme.start >= start {
                            search.meter.spend(1)?;
                            attempt(
                                self,
                                search,
                                cell + lexeme.start - start,
                                lexeme.end - lexeme.start,
                                None,
                                Some(number),
                            )?;
                        }
                    }
                }
                Part::Cat { cat, .. } if target_key(search, cat.cat) == wanted => {
                    attempt(self, search, cell, 1, Some(cat), None)?
                }
                Part::Cat { .. } => {}
            }
            cell += part.cells();
        }
        Ok(())
    }

    /// Gives `args` their cells, outwards from `focus`. `taken` counts the arguments done on each side.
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
        let most = (if *side == Side::Left { focus.from } else { head.cells - focus.to })
            .saturating_sub(later);
        let conjunct = head.coordinator && taken[*side as usize] == 0;
        taken[*side as usize] += 1;
        for size in (if head.whole && later == 0 { most.max(1) } else { 1 })..=most {
            let (from, to) = if *side == Side::Left {
                (focus.from - size, focus.from)
            } else {
                (focus.to, focus.to + size)
            };
            let parts = slice(head.parts, from, to);
            // Nothing is extracted from one conjunct alone.
            if conjunct && !matches!(parts[..], [Part::Words(..)]) {
                break;
            }
            for (unifier, premise) in
                self.premise(search, parts, head.cat.part(*arg), &focus.unifier)?
            {
                let node =
                    search.forest.step(focus.node, premise, Step::Argument(*side, size).code());
                let wider =
                    Focus { from: from.min(focus.from), to: to.max(focus.to), unifier, node };
                self.take_arguments(search, head, rest, taken, wider, done)?;
            }
        }
        Ok(())
    }
}

fn target_key(search: &Search, cat: Cat) -> Option<Cat> {
    let target = search.cats.target(cat);
    search.cats.as_atom(target).map(|_| search.cats.shape(target))
}

/// Packs the proofs that give the sequent's feature variables the same values.
fn group(search: &mut Search, sequent: &Sequent, found: Vec<(Unifier, Node)>) -> Answers {
    let open = sequent.cats().any(|cat| search.cats.has(cat.cat, has::FEATURE_VARIABLE));
    let mut groups: Vec<(Cat, Vec<Node>)> = Vec::new();
    for (unifier, node) in found {
        let mut numbering = Numbering::new();
        let answer = sequent.cats().filter(|_| open).fold(Cat::COORDINATOR, |answer, cat| {
            let cat = unifier.resolve(&mut search.cats, cat, &mut numbering);
            search.cats.product(answer, cat)
        });
        match groups.iter_mut().find(|(known, _)| *known == answer) {
            Some((_, nodes)) => nodes.push(node),
            None => groups.push((answer, vec![node])),
        }
    }
    groups
        .into_iter()
        .filter_map(|(answer, nodes)| Some((answer, search.forest.either(&nodes)?)))
        .collect()
}

impl Engine for Lambek {
    fn run(&mut self, search: &mut Search) -> Metered<Option<Node>> {
        let (lexemes, goals) = lexemes::instantiate(search)?;
        let length = search.lattice.length();
        let bounds = Bounds::new(&search.cats, &lexemes, &goals, length, &mut search.meter)?;
        let (mut by_target, mut leaves) = (FxHashMap::<_, Vec<u32>>::default(), Vec::new());
        for (number, lexeme) in (0..).zip(&lexemes) {
            by_target.entry(target_key(search, lexeme.cat)).or_default().push(number);
            let word = search.forest.step(UNIT, UNIT, WORD | lexeme.edge);
            leaves.push(search.forest.step(word, UNIT, Step::Lexeme(number).code()));
        }
        let by_target =
            by_target.into_iter().map(|(target, numbers)| (target, numbers.into())).collect();
        *self = Lambek {
            lexemes,
            goals: goals.clone(),
            leaves,
            by_target,
            bounds,
            joiners: conjoined::joiners(search),
            ..Lambek::default()
        };
        let mut roots = Vec::new();
        for (number, goal) in (0..).zip(goals).filter(|_| length > 0) {
            let mut unifier = Unifier::new(search.grammar.settings.matching);
            let goal = unifier.scope(&search.cats, goal);
            for (_, node) in self.prove(
                search,
                [Part::Words(0, length)].into_iter().collect(),
                goal,
                0,
                &unifier,
            )? {
                roots.push(search.forest.step(node, UNIT, Step::Goal(number).code()));
            }
        }
        self.solved = FxHashMap::default();
        Ok(search.forest.either(&roots))
    }

    fn derivation(&self, search: &mut Search, picked: &Picked, meanings: bool) -> Derivation {
        replay::proof(search, &self.lexemes, &self.goals, picked).shown(
            search,
            Calculus::Lambek,
            meanings,
        )
    }

    fn meaning(&self, search: &mut Search, picked: &Picked) -> Term {
        let proof = replay::proof(search, &self.lexemes, &self.goals, picked);
        compose(search, &proof)
    }
}
