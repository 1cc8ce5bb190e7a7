//! `calculus lambek`: focused proof search in L with product, one proof for each reading.
//!
//! # Items
//!
//! The search goes from the goal down, and an item is a [`Sequent`]. Its antecedent names stretches
//! of the sentence, never one choice of their entries, and it is solved once. Its answers are the
//! values that proofs give its feature variables, each with a node of the forest. Category
//! variables and coordinators are instantiated beforehand, in [`lexemes`].
//!
//! # Rules
//!
//! | Goal | What is tried |
//! | --- | --- |
//! | a functor | Its arguments become hypotheses, at the ends of the antecedent. |
//! | an atom | A head with that target is chosen, and its arguments share out the rest: [`heads`]. |
//! | a product | The antecedent is split in two, or at a coordinator: [`conjoined`]. |
//! | an atom or a product | A head that gives a product takes its arguments, and becomes the two halves. |
//!
//! No antecedent is empty. For `calculus typelogical`, [`links`] adds islands, gaps, infixes and scope.
//!
//! # Why readings are unique
//!
//! The sequent calculus has many proofs of one reading, which differ in the order of their rules.
//! Here the order is fixed. A functor goal leaves no choice, and a head takes all its arguments at
//! once. A product on the left is taken apart as late as possible: only if the next rule then
//! separates its halves, which `cut` enforces, and from left to right, which `floor` does. Only
//! coordinators can still repeat a reading, and [`readings`] sees to those.
//!
//! # Cost
//!
//! Hypotheses pile up, so the sequents can be exponentially many. If the goal and every argument
//! are atoms, and there is no product or coordinator, there are no hypotheses and the time is
//! polynomial.
//! The count invariant, in [`bounds`], drops most sequents before they are searched.
//!
//! # Example
//!
//! "everyone sleeps", with `s/(s\np)` and `s\np`:
//!
//! ```text
//! everyone sleeps => s      the head is "everyone", and its argument gets "sleeps"
//!   sleeps => s\np          a functor, so the np becomes a hypothesis
//!   [np] sleeps => s        the head is "sleeps", and its argument gets the hypothesis
//!     [np] => np            the head is the hypothesis
//! ```
//!
//! "sleeps" has the first goal's target too, but no cell on its left that is an `np`.

mod bounds;
mod conjoined;
pub(crate) mod deduction;
mod heads;
pub(crate) mod lexemes;
pub(crate) mod links;
pub(crate) mod readings;
mod replay;
pub(crate) mod sequent;
mod shapes;
mod step;

use crate::budget::{Metered, Stop};
use crate::engine::{Distinct, Engine, Picked, Replayed};
use crate::forest::{Node, UNIT};
use crate::search::Search;
use crate::span::{EdgeId, Position, Span};
use crate::table::Table;
use bounds::Bounds;
use cgc_core::internal::category::{Cat, Node as Form, has};
use cgc_core::internal::limits;
use cgc_core::internal::unify::{Numbering, Scoped, Unifier};
use heads::{Target, Valence};
use lexemes::{GoalId, Instances, Lexeme, LexemeId};
use links::{Links, Ties};
use rustc_hash::FxHashMap;
use sequent::{
    Part, Parts, Sequent, answer_of, bind_to_answer, cats_of, cells, gaps, slice, with_gaps, words,
};
use smallvec::SmallVec;
use std::sync::Arc;
use step::Step;

/// The proofs of a sequent, by what they make of its categories' feature variables.
type Answers = SmallVec<[(Cat, Node); 1]>;
type Proofs = SmallVec<[(Unifier, Node); 1]>;

#[derive(Default)]
pub struct Lambek {
    lexemes: Table<LexemeId, Lexeme>,
    goals: Table<GoalId, Cat>,
    /// The node of each lexeme as a head that has taken nothing yet.
    leaves: Table<LexemeId, Node>,
    /// Each list is in order of the lexemes' ends.
    by_target: FxHashMap<Target, Arc<[LexemeId]>>,
    bounds: Bounds,
    /// By lexeme.
    valences: Table<LexemeId, Valence>,
    /// The coordinators that may join products whose features differ.
    joiners: Vec<EdgeId>,
    has_products: bool,
    links: Links,
    ties: Ties,
    solved: FxHashMap<Sequent, Answers>,
    /// A quicker way to the commonest of those, which have only words and no variable.
    phrases: FxHashMap<(Span, Cat), Option<Node>>,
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
        debug_assert!(!parts.is_empty(), "L has no empty antecedent");
        goal.cat = search.cats.sealed(goal.cat).unwrap_or(goal.cat);
        while let Some(f) = search.cats.functor(goal.cat) {
            self.assume(search, &mut parts, f, goal.part(f.arg))?;
            goal = goal.part(f.result);
        }
        let cats = &mut search.cats;
        if let Some((diamond, inner)) = cats.key(goal.cat) {
            // Only a hypothesis has the bracket that this needs.
            let [Part::Cat { cat, tie: 0, .. } | Part::Gap { cat, .. }] = parts[..] else {
                return Ok(Proofs::new());
            };
            let Some((_, given)) = cats.key(cat.cat).filter(|&(own, _)| own == diamond) else {
                return Ok(Proofs::new());
            };
            let parts =
                [Part::Cat { cat: cat.part(given), cut: false, tie: 0 }].into_iter().collect();
            return self.prove(search, parts, goal.part(inner), 0, unifier);
        }
        // With its bindings applied and its variables numbered afresh, the sequent is the same for
        // all who ask.
        let mut numbering = Numbering::new();
        let mut resolve = |own: Scoped| {
            let is_open = cats.has(own.cat, has::ANY_VARIABLE);
            let cat = if is_open { unifier.resolve(cats, own, &mut numbering) } else { own.cat };
            Scoped { cat, base: 0 }
        };
        let mut resolved = Parts::from_slice(&parts);
        for part in &mut resolved {
            if let Part::Cat { cat, .. } | Part::Gap { cat, .. } = part {
                *cat = resolve(*cat);
            }
        }
        let sequent = Sequent { parts: resolved, goal: resolve(goal).cat, floor };
        search.meter.spend(4)?;
        let answers = match self.solved.get(&sequent) {
            // Most sequents have no proof.
            Some(answers) if answers.is_empty() => return Ok(Proofs::new()),
            Some(answers) => Answers::from_slice(answers),
            None => {
                let wanted = self.bounds.sum(cats, [goal.cat]);
                if !self.bounds.admit(cats, &parts, 0..u32::MAX, &wanted) {
                    return Ok(Proofs::new());
                }
                let answers = self.solve(search, &sequent)?;
                self.solved.insert(sequent, Answers::from_slice(&answers));
                answers
            }
        };
        let mut proofs = Proofs::new();
        for &(answer, node) in &answers {
            let mut unifier = unifier.clone();
            bind_to_answer(&search.cats, &mut unifier, cats_of(&parts, goal), answer);
            proofs.push((unifier, node));
        }
        Ok(proofs)
    }

    /// Solves a sequent whose goal is an atom or a product.
    fn solve(&mut self, search: &mut Search, sequent: &Sequent) -> Metered<Answers> {
        search.meter.spend(30)?;
        debug_assert!(search.cats.functor(sequent.goal).is_none());
        self.depth += 1;
        let parts = &sequent.parts[..];
        let goal = Scoped { cat: sequent.goal, base: 0 };
        let cells = cells(parts);
        if self.depth > limits::DERIVED_DEPTH || cells > Step::MOST_CELLS {
            return Err(Stop::Size);
        }
        let mut unifier = Unifier::new(search.grammar.settings.matching);
        // The categories share one numbering, so the one with the highest variable makes room for
        // all.
        let widest =
            sequent.cats().map(|cat| cat.cat).max_by_key(|&cat| search.cats.variables(cat));
        unifier.scope(&search.cats, widest.unwrap_or(goal.cat));

        let mut found = Vec::new();
        if let Form::Product(a, b) = search.cats.node(goal.cat) {
            let choices = 0..1 << gaps(parts).len();
            for (split, chosen) in
                (0..=cells).flat_map(|split| choices.clone().map(move |chosen| (split, chosen)))
            {
                let first = with_gaps(slice(parts, 0, split), parts, chosen);
                let second = with_gaps(slice(parts, split, cells), parts, !chosen);
                if first.is_empty() || second.is_empty() {
                    continue;
                }
                for (unifier, left) in self.premise(search, first, goal.part(a), &unifier)? {
                    for (unifier, right) in
                        self.premise(search, second.clone(), goal.part(b), &unifier)?
                    {
                        found.push((
                            unifier,
                            search.forest.step(left, right, Step::Split(split, chosen).id()),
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
        if self.has_products {
            self.unpack(search, sequent, &unifier, &mut found)?;
        }
        let mut answers = group(search, sequent, found);
        self.add_conjoined(search, sequent, &unifier, &mut answers)?;
        self.depth -= 1;
        Ok(answers)
    }

    /// Adds the proofs that start by taking a product apart.
    fn unpack(
        &mut self,
        search: &mut Search,
        sequent: &Sequent,
        unifier: &Unifier,
        found: &mut Vec<(Unifier, Node)>,
    ) -> Metered {
        let parts = &sequent.parts[..];
        let goal = Scoped { cat: sequent.goal, base: 0 };
        // A product to the left of the last one that was taken apart has had its turn.
        self.each_head(search, parts, None, unifier, &mut |this, search, target, block| {
            let Some((a, b)) = search.cats.parts(target.cat).filter(|_| block.to > sequent.floor)
            else {
                return Ok(());
            };
            let mut rest = slice(parts, 0, block.from);
            rest.extend([(a, false), (b, true)].map(|(half, cut)| Part::Cat {
                cat: target.part(half),
                cut,
                tie: 0,
            }));
            rest.extend(slice(parts, block.to, cells(parts)));
            let rest = with_gaps(rest, parts, !block.gaps);
            for (unifier, node) in this.prove(search, rest, goal, block.from, &block.unifier)? {
                found.push((unifier, search.forest.step(block.node, node, Step::Unpack.id())));
            }
            Ok(())
        })
    }

    /// Proves one premise of a rule. Two halves that the rule has not separated were taken apart
    /// too early.
    fn premise(
        &mut self,
        search: &mut Search,
        parts: Parts,
        goal: Scoped,
        unifier: &Unifier,
    ) -> Metered<Proofs> {
        if parts.iter().any(|part| part.is_cut()) || !self.ties.are_whole(&parts) {
            return Ok(Proofs::new());
        }
        let phrase = match parts[..] {
            [Part::Words(span)] if !search.cats.has(goal.cat, has::FEATURE_VARIABLE) => {
                (span, goal.cat)
            }
            _ => return self.prove(search, parts, goal, 0, unifier),
        };
        search.meter.spend(1)?;
        let Some(known) = self.phrases.get(&phrase) else {
            let proofs = self.prove(search, parts, goal, 0, unifier)?;
            self.phrases.insert(phrase, proofs.first().map(|(_, node)| *node));
            return Ok(proofs);
        };
        Ok(known.map_or_else(Proofs::new, |node| Proofs::from_buf([(unifier.clone(), node)])))
    }
}

/// Packs the proofs that give the sequent's feature variables the same values.
fn group(search: &mut Search, sequent: &Sequent, found: Vec<(Unifier, Node)>) -> Answers {
    let mut groups: Vec<(Cat, Vec<Node>)> = Vec::new();
    for (unifier, node) in found {
        let answer = answer_of(&mut search.cats, &unifier, sequent.cats());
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

impl Lambek {
    pub fn run_with(
        &mut self,
        search: &mut Search,
        instances: Instances,
        links: Links,
    ) -> Metered<Option<Node>> {
        let Instances { lexemes, goals, costs } = instances;
        let sentence = Span { start: Position::START, end: search.lattice.end() };
        let mut bounds = Bounds::new(
            &search.cats,
            lexemes.rows(),
            goals.rows(),
            sentence.end,
            &mut search.meter,
        )?;
        let mut by_target = FxHashMap::<_, Vec<LexemeId>>::default();
        let mut leaves = Table::default();
        let mut valences = Table::default();
        for id in lexemes.ids() {
            valences.push(Valence::of(&search.cats, &links, &mut bounds, lexemes[id].cat));
            by_target.entry(Target::of(&search.cats, lexemes[id].cat)).or_default().push(id);
            let word = search.forest.word(lexemes[id].edge);
            leaves.push(search.forest.step(word, UNIT, Step::Lexeme(id).id()));
        }
        let by_target = by_target.into_iter().map(|(target, ids)| (target, ids.into())).collect();
        let joiners = conjoined::joiners(search);
        let has_products = (lexemes.rows().iter().map(|lexeme| &lexeme.cat).chain(goals.rows()))
            .any(|&cat| search.cats.has(cat, has::PRODUCT));
        *self = Lambek {
            has_products,
            lexemes,
            goals,
            leaves,
            by_target,
            bounds,
            valences,
            joiners,
            links,
            ..Lambek::default()
        };
        let mut roots = Vec::new();
        for id in self.goals.ids().filter(|_| sentence.pieces() > 0) {
            let mut unifier = Unifier::new(search.grammar.settings.matching);
            let goal = unifier.scope(&search.cats, self.goals[id]);
            for (_, node) in self.prove(search, words(sentence), goal, 0, &unifier)? {
                let proved = search.forest.step(node, UNIT, Step::Goal(id).id());
                roots.push(search.forest.with_toll(proved, costs[id.index()]));
            }
        }
        (self.solved, self.phrases) = Default::default();
        Ok(search.forest.either(&roots))
    }
}

impl Engine for Lambek {
    fn run(&mut self, search: &mut Search) -> Metered<Option<Node>> {
        let instances = lexemes::instantiate(search)?;
        self.run_with(search, instances, Links::default())
    }

    fn replay(&self, search: &mut Search, picked: &Picked, _: bool) -> Replayed {
        Replayed::Deduction(self.proof(search, picked))
    }

    fn draws_on_other_entries(&self, search: &Search, _: &Picked) -> bool {
        search.has_open_entry()
    }

    fn distinct(&mut self, search: &mut Search, root: Node) -> Distinct {
        self.distinct_readings(search, root)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::search;

    fn readings(sentence: &str) -> u128 {
        let mut search = search(sentence);
        Lambek::default().run(&mut search).unwrap().map_or(0, |root| search.forest.settle(root))
    }

    #[test]
    fn scopes_are_readings_and_orders_of_rules_are_not() {
        assert_eq!(readings(r"s/(s\np) s\np"), 1);
        assert_eq!(readings(r"s/(s\np) s\np/np s\(s/np)"), 2);
        assert_eq!(readings("s/s s/s s/s s"), 1);
        assert_eq!(readings("s/n/np/n/np np*n np*n"), 1);
    }

    #[test]
    fn no_antecedent_is_empty() {
        assert_eq!(readings("s/(n/n)"), 0);
    }
}
