//! Giving each `$` in a forest its length, and each set its order.
//!
//! A word's `$` may be bound many steps above the word, and differently in each derivation. So the
//! forest is copied from the root down, with one copy of a node for each choice of lengths for its
//! own `$`s. A step's recipe turns those into the lengths of its premises. Where a meaning has to
//! be adapted, the copy gets a step that says how. All other steps are then those of plain CCG.

use super::Rules;
use super::adapters::{lifting, reordering};
use crate::budget::Metered;
use crate::ccg::steps::{Action, AdapterId, Step};
use crate::forest::{Label, Node, StepId, UNIT, Way};
use crate::rule::Rule;
use crate::search::Search;
use cgc_core::internal::category::{Cat, Categories, Side, has};
use cgc_core::internal::meaning::Term;
use cgc_core::internal::settings::Raise;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// By the number of each `$` that is not empty, its length.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Lengths(SmallVec<[(u32, u32); 2]>);

impl Lengths {
    fn of(&self, var: u32) -> u32 {
        self.0.iter().find(|(own, _)| *own == var).map_or(0, |(_, length)| *length)
    }
}

/// A step under some lengths, and for each premise its lengths and the step that adapts it.
#[derive(Clone)]
struct Grounded {
    step: StepId,
    premises: [(Lengths, Option<StepId>); 2],
}

#[derive(Default)]
pub struct Grounding {
    pub adapters: Vec<Term>,
    steps: FxHashMap<(StepId, Lengths), Grounded>,
    words: FxHashMap<(Cat, Lengths), Option<StepId>>,
    /// For the sentence in hand.
    copies: FxHashMap<(Node, Lengths), Node>,
}

impl Rules {
    /// The root of a forest in which every step can be read by itself.
    pub fn ground(&mut self, search: &mut Search, root: Node) -> Metered<Node> {
        let has_free_order = |cat| search.cats.has(cat, has::FREE_ORDER);
        let has_free_rule = self.rules.changes.iter().any(|change| has_free_order(change.functor));
        let has_coordinator =
            search.lattice.edges.iter().any(|edge| edge.is_coordinator(&search.cats));
        // Raising needs no adapter, so its `$` matters only where it is coordinated or passed on.
        let modal = &self.rules.modal;
        let raising_matters = |raise: &Raise| {
            has_free_order(raise.of)
                || (has_free_order(raise.to) && (has_coordinator || modal.is_like_openccg))
        };
        let matters = search.lexicon_has(has::FREE_ORDER)
            || has_free_rule
            || modal.raisings.iter().any(raising_matters);
        if !matters {
            return Ok(root);
        }
        self.grounding.copies.clear();
        self.copy(search, root, &Lengths::default())
    }

    fn copy(&mut self, search: &mut Search, node: Node, lengths: &Lengths) -> Metered<Node> {
        if node == UNIT {
            return Ok(UNIT);
        }
        if let Some(&known) = self.grounding.copies.get(&(node, lengths.clone())) {
            return Ok(known);
        }
        let copy = search.forest.node();
        let ways: SmallVec<[Way; 8]> = search.forest.ways_of(node).copied().collect();
        search.meter.spend(4 * ways.len())?;
        // A new way goes in front, so this keeps their order.
        for way in ways.into_iter().rev() {
            let (left, right, label) = self.copy_way(search, way, lengths)?;
            search.forest.add(copy, left, right, label);
        }
        let copy = search.forest.with_toll(copy, search.forest.toll(node));
        self.grounding.copies.insert((node, lengths.clone()), copy);
        Ok(copy)
    }

    fn copy_way(
        &mut self,
        search: &mut Search,
        way: Way,
        lengths: &Lengths,
    ) -> Metered<(Node, Node, Label)> {
        let step = match way.label() {
            Label::Group => {
                let left = self.copy(search, way.left, lengths)?;
                return Ok((left, self.copy(search, way.right, lengths)?, Label::Group));
            }
            Label::Word(edge) => {
                let cat = search.lattice.edge(edge).entry.cat;
                return Ok(match self.lifted_word(&search.cats, cat, lengths) {
                    Some(step) => (search.forest.word(edge), UNIT, Label::Step(step)),
                    None => (UNIT, UNIT, way.label()),
                });
            }
            Label::Step(step) => step,
        };
        let Grounded { step: grounded, premises: [first, second] } =
            self.grounded(&search.cats, step, lengths);
        let left = self.adapted(search, way.left, first)?;
        let tail = search.forest.ways_of(way.right).next().copied();
        let right = match tail.filter(|_| self.steps[step].action == Action::Coordinate) {
            // The right part is the coordinator with the right conjunct.
            Some(tail) => {
                let conjunct = self.adapted(search, tail.right, second)?;
                search.forest.single(tail.left, conjunct, Label::Group)
            }
            None => self.adapted(search, way.right, second)?,
        };
        Ok((left, right, Label::Step(grounded)))
    }

    fn adapted(
        &mut self,
        search: &mut Search,
        node: Node,
        (lengths, step): (Lengths, Option<StepId>),
    ) -> Metered<Node> {
        let copy = self.copy(search, node, &lengths)?;
        Ok(step.map_or(copy, |step| search.forest.step(copy, UNIT, step)))
    }

    fn adapter(&mut self, term: Term) -> AdapterId {
        self.grounding.adapters.push(term);
        AdapterId::new(self.grounding.adapters.len() - 1)
    }

    fn adapting(&mut self, cat: Cat, term: Term) -> StepId {
        let action = Action::Adapt(self.adapter(term));
        self.steps.push(Step::new(action, cat, false))
    }

    fn lifted_word(&mut self, cats: &Categories, cat: Cat, lengths: &Lengths) -> Option<StepId> {
        lengths.0.first()?;
        if let Some(&known) = self.grounding.words.get(&(cat, lengths.clone())) {
            return known;
        }
        let step = lifting(cats, cat, |var| lengths.of(var)).map(|term| self.adapting(cat, term));
        self.grounding.words.insert((cat, lengths.clone()), step);
        step
    }

    fn grounded(&mut self, cats: &Categories, id: StepId, lengths: &Lengths) -> Grounded {
        if let Some(known) = self.grounding.steps.get(&(id, lengths.clone())) {
            return known.clone();
        }
        let step = self.steps[id];
        let recipe = self.recipes.get(&id).cloned().unwrap_or_default();
        let passed = recipe.each_ref().map(|used| used.passed);
        let mut premises = recipe.map(|used| {
            let each = used.lengths.iter().map(|(var, length)| {
                (*var, length.fixed + length.open.map_or(0, |open| lengths.of(open)))
            });
            let adapter = (!used.order.is_identity())
                .then(|| self.adapting(step.cat, reordering(&used.order)));
            (Lengths(each.filter(|(_, length)| *length > 0).collect()), adapter)
        });
        let action = match step.action {
            Action::Rule(Rule::Absorb(side)) => {
                premises[usize::from(side == Side::Left)].0 = lengths.clone();
                None
            }
            Action::Rule(Rule::Change(number)) => {
                let change = self.rules.changes[number].clone();
                // Under flat meanings even a rule without a term passes indices on.
                let term = (change.meaning.is_some() || self.is_flat)
                    .then(|| lifting(cats, change.functor, |var| premises[1].0.of(var)))
                    .flatten();
                term.map(|term| Action::AdaptedChange(number as u32, self.adapter(term)))
            }
            Action::Rule(Rule::Compose { side, crossed, degree }) => {
                let other = usize::from(side == Side::Right);
                passed[other].map(|stack| {
                    let more = u8::try_from(premises[other].0.of(stack)).unwrap_or(u8::MAX);
                    Action::Rule(Rule::Compose {
                        side,
                        crossed,
                        degree: degree.saturating_add(more),
                    })
                })
            }
            Action::Coordinate if cats.has(step.cat, has::STACK) => {
                let arguments =
                    cats.spine(step.cat).map(|f| cats.stack(f).map_or(1, |var| lengths.of(var)));
                Some(Action::CoordinateOver(arguments.sum()))
            }
            _ => None,
        };
        let step = action.map_or(id, |action| self.steps.push(Step { action, ..step }));
        let grounded = Grounded { step, premises };
        self.grounding.steps.insert((id, lengths.clone()), grounded.clone());
        grounded
    }
}
