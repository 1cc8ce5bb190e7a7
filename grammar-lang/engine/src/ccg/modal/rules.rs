//! What categories make of each other. Each question is worked out once and kept for later
//! sentences.

use super::Origin;
use super::binary::Licence;
use super::features::Features;
use super::ground::Grounding;
use super::unary::Unary;
use crate::budget::Metered;
use crate::ccg::raising::Raisers;
use crate::ccg::steps::{Action, Step, Steps};
use crate::forest::StepId;
use crate::rule::Rule;
use crate::search::Search;
use crate::table::Table;
use cgc_core::internal::category::{Cat, Categories, Side, has};
use cgc_core::internal::settings::{CcgRules, Combination, ModalRules, Raising};
use cgc_core::internal::unify::{Length, Matching, ModalUnifier, Reordering};
use cgc_core::internal::weight::{Cost, Weight};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::ops::Range;
use std::sync::Arc;

/// Past this many answers the table is started afresh, to keep memory flat over a corpus.
const KEPT_ANSWERS: usize = 400_000;

/// Which targets a category has and which it wants, as a bit for each atom. Atoms may share a bit.
#[derive(Clone, Copy, Default)]
pub struct Reach {
    target: u32,
    /// By side.
    wants: [u32; 2],
}

impl Reach {
    /// False only if no rule combines the two.
    #[inline]
    pub fn meets(self, right: Reach) -> bool {
        let forward = self.wants[Side::Right as usize] & right.target;
        forward | (right.wants[Side::Left as usize] & self.target) != 0
    }

    /// False only if the two cannot be coordinated.
    #[inline]
    pub fn is_like(self, other: Reach) -> bool {
        self.target & other.target != 0
    }
}

/// Which binary rules are asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    All,
    Application,
    /// Composition and substitution.
    Combination,
}

/// When the normal form leaves a binary step out.
#[derive(Clone, Copy, Default)]
pub struct Bar {
    /// Where the main functor looks.
    pub side: Option<Side>,
    /// The main functor must not be raised.
    pub raised: bool,
    /// The main functor must not have been composed in the same direction.
    pub composed: bool,
}

/// One thing that a rule makes.
#[derive(Clone, Copy)]
pub struct Outcome {
    pub cat: Cat,
    pub origin: Origin,
    pub step: StepId,
    /// Of the step, and in a chain also of those before it.
    pub cost: Cost,
    pub bar: Bar,
    /// In a chain of unary rules: the outcome that this one changes, counted from the first.
    pub follows: Option<u16>,
}

impl Outcome {
    /// Whether premises of these origins may take this step.
    #[inline]
    pub fn suits(&self, left: Origin, right: Origin) -> bool {
        let Some(side) = self.bar.side else { return true };
        let (main, other) = if side == Side::Right { (left, right) } else { (right, left) };
        !(other == Origin::InnerRaised
            || (self.bar.raised && main.is_raised())
            || (self.bar.composed && main == Origin::Composed(side)))
    }
}

/// What a step did with the sets and stacks of one premise.
#[derive(Clone, Default)]
pub struct Use {
    pub order: Reordering,
    /// By the number of each `$`.
    pub lengths: Vec<(u32, Length)>,
    /// The `$` that a composition passed on, whose length adds to its degree.
    pub passed: Option<u32>,
}

/// The uses of the left and the right premise. A type change has its rule in the second place.
pub type Recipe = [Use; 2];

#[derive(Default)]
pub struct Rules {
    is_applicative: bool,
    is_ready: bool,
    pub(super) rules: Arc<CcgRules>,
    pub(super) matching: Matching,
    pub(super) licences: Arc<[Licence]>,
    /// By side: the highest degree of any composition, and whether there is substitution.
    pub(super) degrees: [usize; 2],
    pub(super) substitutes: [bool; 2],
    /// Whether both bracketings of a composition give the same category at the same cost.
    pub(super) rebrackets: bool,
    pub(super) features: Features,
    pub(super) unary: Unary,
    pub(super) grounding: Grounding,
    pub(super) steps: Table<StepId, Step>,
    pub(super) recipes: FxHashMap<StepId, Recipe>,
    pub(super) outcomes: Vec<Outcome>,
    /// By category.
    reaches: Vec<Option<Reach>>,
    /// By scope.
    pairs: [FxHashMap<(Cat, Cat), Range<u32>>; 3],
    coordinations: FxHashMap<[Cat; 3], Range<u32>>,
    absorptions: FxHashMap<(Side, Cat), StepId>,
    goals: FxHashMap<(Cat, Cat), bool>,
}

impl Rules {
    pub fn applicative() -> Rules {
        Rules { is_applicative: true, ..Rules::default() }
    }

    /// How many answers it holds.
    pub fn size(&self) -> usize {
        self.pairs.iter().map(FxHashMap::len).sum::<usize>()
            + self.coordinations.len()
            + self.steps.len()
    }

    /// Gets ready for the sentence of `search`. True if all that it knew has gone.
    pub fn prepare(&mut self, search: &mut Search, raisers: &mut Raisers) -> bool {
        // A parser keeps its grammar, so the rules never change.
        let is_afresh = self.size() > KEPT_ANSWERS || !self.is_ready;
        if is_afresh {
            *self = Rules::of(search, self.is_applicative);
        }
        if self.rules.raising != Raising::Off {
            raisers.find(search);
        }
        self.prepare_unary(search);
        is_afresh
    }

    fn of(search: &Search, is_applicative: bool) -> Rules {
        let settings = &search.grammar.settings;
        let mut rules = settings.ccg.clone();
        if is_applicative {
            let modal = ModalRules { distributed: rules.modal.distributed, ..Default::default() };
            rules = CcgRules { modal, ..CcgRules::default() };
        }
        let mut table = Rules {
            is_applicative,
            is_ready: true,
            matching: settings.matching,
            licences: Licence::all(&rules).into(),
            features: Features::of(&search.grammar, &rules.modal.distributed),
            // Distribution changes arguments as it goes.
            rebrackets: rules.modal.distributed.is_empty()
                && rules.modal.restricted.iter().all(|rule| rule.weight == Weight::ONE),
            rules: Arc::new(rules),
            ..Rules::default()
        };
        for licence in table.licences.iter() {
            let side = licence.rule.side as usize;
            match licence.rule.combination {
                Combination::Composition(degree) => {
                    table.degrees[side] = table.degrees[side].max(degree.into())
                }
                Combination::Substitution => table.substitutes[side] = true,
            }
        }
        table
    }

    pub fn steps(&self) -> Steps<'_> {
        Steps { all: &self.steps, adapters: &self.grounding.adapters, joins_pointwise: true }
    }

    #[inline]
    pub fn outcome(&self, at: u32) -> Outcome {
        self.outcomes[at as usize]
    }

    /// The category with which an entry comes into the chart.
    pub fn word(&mut self, cats: &mut Categories, entry: Cat) -> Cat {
        self.features.entered(cats, entry)
    }

    #[inline]
    pub fn reach(&mut self, cats: &Categories, cat: Cat) -> Reach {
        if let Some(&Some(known)) = self.reaches.get(cat.index()) {
            return known;
        }
        let bit = |cat| match cats.as_atom(cats.target(cat)) {
            _ if cats.is_coordinator(cat) => 0,
            Some(atom) => 1 << (atom.index() % 32),
            None => u32::MAX,
        };
        let mut reach = Reach { target: bit(cat), ..Reach::default() };
        let next: SmallVec<[_; 4]> = cats.next_arguments(cat).collect();
        // Substitution takes the argument behind the one that it shares.
        let behind = next.last().filter(|_| self.substitutes()).map(|f| f.result);
        for f in next.into_iter().chain(behind.into_iter().flat_map(|cat| cats.next_arguments(cat)))
        {
            for side in [Side::Left, Side::Right] {
                if f.side == side || f.mode.is(cgc_core::internal::category::Mode::UNDIRECTED) {
                    reach.wants[side as usize] |= bit(f.arg);
                }
            }
        }
        self.reaches.resize(self.reaches.len().max(cats.count()), None);
        self.reaches[cat.index()] = Some(reach);
        reach
    }

    /// The outcomes that `work_out` adds.
    pub(super) fn gather(
        &mut self,
        work_out: impl FnOnce(&mut Rules) -> Metered,
    ) -> Metered<Range<u32>> {
        let first = self.outcomes.len() as u32;
        work_out(self)?;
        Ok(first..self.outcomes.len() as u32)
    }

    /// The [`outcome`](Self::outcome)s of two neighbours.
    #[inline]
    pub fn binary(
        &mut self,
        search: &mut Search,
        scope: Scope,
        left: Cat,
        right: Cat,
    ) -> Metered<Range<u32>> {
        if let Some(known) = self.pairs[scope as usize].get(&(left, right)) {
            return Ok(known.clone());
        }
        let [ours, theirs] = [left, right].map(|cat| self.reach(&search.cats, cat));
        let found = self.gather(|rules| {
            if ours.wants[Side::Right as usize] & theirs.target != 0 {
                rules.combine(search, scope, Side::Right, left, right)?;
            }
            if theirs.wants[Side::Left as usize] & ours.target != 0 {
                rules.combine(search, scope, Side::Left, right, left)?;
            }
            Ok(())
        })?;
        self.pairs[scope as usize].insert((left, right), found.clone());
        Ok(found)
    }

    pub fn coordination(
        &mut self,
        search: &mut Search,
        word: Cat,
        left: Cat,
        right: Cat,
    ) -> Metered<Range<u32>> {
        if let Some(known) = self.coordinations.get(&[word, left, right]) {
            return Ok(known.clone());
        }
        let found = self.gather(|rules| rules.conjoin(search, word, [left, right]))?;
        self.coordinations.insert([word, left, right], found.clone());
        Ok(found)
    }

    pub fn absorbs_any(&self) -> bool {
        !self.rules.absorbed.is_empty()
    }

    pub fn absorbs(&self, cats: &Categories, cat: Cat) -> bool {
        cats.as_atom(cat).is_some_and(|atom| self.rules.absorbed.contains(&atom))
    }

    /// The step in which a `cat` absorbs the punctuation on `side`.
    pub fn absorption(&mut self, side: Side, cat: Cat) -> StepId {
        let step = Step::new(Action::Rule(Rule::Absorb(side)), cat, false);
        *self.absorptions.entry((side, cat)).or_insert_with(|| self.steps.push(step))
    }

    /// The cost of the cheapest goal that `cat` fits, if it fits any.
    pub fn start_cost(&mut self, search: &Search, cat: Cat) -> Option<Cost> {
        let goals = search.goals.iter().filter(|&&goal| self.fits(&search.cats, goal, cat));
        goals.map(|&goal| search.goal_cost(goal)).min()
    }

    /// Whether atoms are raised over the functors of the sentence.
    pub fn raises_freely(&self) -> bool {
        self.rules.raising != Raising::Off
    }

    /// The most arguments that a rule passes on.
    pub fn degree(&self) -> usize {
        self.degrees.into_iter().fold(self.substitutes().into(), usize::max)
    }

    pub fn substitutes(&self) -> bool {
        self.substitutes != [false; 2]
    }

    fn fits(&mut self, cats: &Categories, goal: Cat, cat: Cat) -> bool {
        let fits =
            || !cats.is_coordinator(cat) && ModalUnifier::fits(cats, self.matching, goal, cat);
        *self.goals.entry((goal, cat)).or_insert_with(fits)
    }

    /// A new step. It is suspect too if a premise has a set or a stack, as they give other routes
    /// to one meaning.
    pub(super) fn step(
        &mut self,
        cats: &Categories,
        mut step: Step,
        premises: [Cat; 2],
        recipe: Recipe,
    ) -> StepId {
        step.suspect |= premises.iter().any(|&cat| cats.has(cat, has::FREE_ORDER));
        let id = self.steps.push(step);
        if recipe.iter().any(|each| !each.order.is_identity() || !each.lengths.is_empty()) {
            self.recipes.insert(id, recipe);
        }
        id
    }
}

/// The numbers of the `$`s in `cat`, once for each occurrence.
pub fn stacks(cats: &Categories, cat: Cat) -> SmallVec<[u32; 4]> {
    let mut found = SmallVec::new();
    if cats.has(cat, has::STACK) {
        cats.walk(cat, &mut |part| found.extend(cats.functor(part).and_then(|f| cats.stack(f))));
    }
    found
}
