//! The one table of CCG's rules: what categories make of each other.
//!
//! ```text
//! X/Y  Y         =>  X          application      binary
//! X/Y  Y|Z…      =>  X|Z…       composition      binary
//! (X/Y)/Z  Y/Z   =>  X/Z        substitution     binary
//! A              =>  T/(T\A)    raising          unary, with the type changes
//! X and X        =>  X          coordination     coordination
//! X  ,           =>  X          absorption       here
//! ```
//!
//! Each question is worked out once and kept for later sentences. An answer remembers the steps
//! that it took, and each search pays those the first time that it asks. So what a sentence costs
//! does not depend on the sentences before it.
//!
//! A step may take a set in any order, and a stack at any length. [`ground`] makes both explicit
//! once the forest is whole.

pub mod adapters;
mod binary;
mod coordination;
mod features;
mod ground;
mod licence;
mod openccg;
mod outcome;
mod unary;

pub use outcome::{Origin, Outcome, OutcomeId, Reach};

use crate::budget::Metered;
use crate::ccg::steps::{Action, Step, Steps};
use crate::forest::StepId;
use crate::rule::Rule;
use crate::search::Search;
use crate::span::{Position, Span};
use crate::table::Table;
use cgc_core::internal::category::{Cat, Categories, Mode, Side, has};
use cgc_core::internal::meaning::Term;
use cgc_core::internal::settings::{CcgRules, Combination, ModalRules, Raising};
use cgc_core::internal::unify::{Matching, ModalUnifier};
use cgc_core::internal::weight::{Cost, Weight};
use features::Features;
use ground::Grounding;
use licence::Licence;
use outcome::Recipe;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::ops::Range;
use std::sync::Arc;
use unary::Unary;

const KEPT_ANSWERS: usize = 400_000;

/// Which binary rules are asked for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Scope {
    All,
    Application,
    /// Composition and substitution.
    Combination,
}

/// What the table can be asked.
#[derive(Clone, Copy)]
enum Question {
    Binary(Scope, Cat, Cat),
    Coordination(Cat, Cat, Cat),
    Absorption(Origin, Cat, Cat),
    /// These two also depend on whether the sentence has modes.
    Chains(bool, Cat),
    Raising(bool, Cat, Cat),
    /// One rule with one premise, as a functor, by its number.
    Change(usize, Cat, Cat),
}

impl Question {
    /// As one number, which is quicker to hash and to compare.
    #[inline]
    fn key(self) -> u128 {
        let (kind, parts) = match self {
            Question::Binary(scope, left, right) => (0, [scope as u32, left.0, right.0]),
            Question::Coordination(word, left, right) => (1, [word.0, left.0, right.0]),
            Question::Absorption(origin, first, second) => {
                (2, [origin.number(), first.0, second.0])
            }
            Question::Chains(is_marked, cat) => (3, [is_marked.into(), cat.0, 0]),
            Question::Raising(is_marked, atom, over) => (4, [is_marked.into(), atom.0, over.0]),
            Question::Change(number, functor, cat) => (5, [number as u32, functor.0, cat.0]),
        };
        parts.into_iter().fold(kind, |key, part| key << 32 | u128::from(part))
    }
}

struct Answer {
    outcomes: Range<OutcomeId>,
    /// What it took to work out.
    steps: u32,
    /// The number of the last search that has paid those.
    paid_by: u32,
}

#[derive(Default)]
pub struct Rules {
    is_applicative: bool,
    is_flat: bool,
    rules: Arc<CcgRules>,
    matching: Matching,
    licences: Arc<[Licence]>,
    /// By side: the highest degree of any composition, and whether there is substitution.
    degrees: [usize; 2],
    substitutes: [bool; 2],
    /// Whether both bracketings of a composition give the same category at the same cost.
    rebrackets: bool,
    features: Features,
    unary: Unary,
    grounding: Grounding,
    steps: Table<StepId, Step>,
    recipes: FxHashMap<StepId, Recipe>,
    outcomes: Vec<Outcome>,
    /// By category.
    reaches: Vec<Option<Reach>>,
    answers: FxHashMap<u128, Answer>,
    /// The number of the search in hand, and how many answers and outcomes it has asked for.
    search_number: u32,
    asked: usize,
    goals: FxHashMap<(Cat, Cat), bool>,
}

impl Rules {
    pub fn applicative() -> Rules {
        Rules { is_applicative: true, ..Rules::default() }
    }

    /// Whether it should be [emptied](Self::emptied), to keep memory flat over a corpus.
    pub fn is_large(&self) -> bool {
        self.answers.len() + self.outcomes.len() > KEPT_ANSWERS || self.search_number == u32::MAX
    }

    pub fn emptied(&self) -> Rules {
        Rules { is_applicative: self.is_applicative, ..Rules::default() }
    }

    /// How many answers and outcomes the search in hand has asked for.
    pub fn asked(&self) -> usize {
        self.asked
    }

    /// Gets ready for a search of the sentence in hand.
    pub fn prepare(&mut self, search: &mut Search) {
        // A parser keeps its grammar, so the rules never change.
        if self.search_number == 0 {
            *self = Rules::of(search, self.is_applicative);
        }
        self.search_number += 1;
        self.asked = 0;
        self.prepare_unary(search);
    }

    /// Whether shapes tell which categories of the sentence in hand combine.
    pub fn are_plain(&self, search: &Search) -> bool {
        !(self.is_applicative || self.rules.are_modal(&search.cats) || search.has_modal_part())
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
            is_flat: search.is_flat,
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
        Steps { all: &self.steps, adapters: &self.grounding.adapters }
    }

    #[inline]
    pub fn outcome(&self, at: OutcomeId) -> Outcome {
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
                if f.side == side || f.mode.is(Mode::UNDIRECTED) {
                    reach.wants[side as usize] |= bit(f.arg);
                }
            }
        }
        self.reaches.resize(self.reaches.len().max(cats.count()), None);
        self.reaches[cat.index()] = Some(reach);
        reach
    }

    /// The outcomes that answer `question`, which `work_out` adds if they are not known.
    #[inline]
    fn ask(
        &mut self,
        search: &mut Search,
        question: Question,
        work_out: impl FnOnce(&mut Rules, &mut Search) -> Metered,
    ) -> Metered<Range<OutcomeId>> {
        if let Some(answer) = self.answers.get_mut(&question.key()) {
            if answer.paid_by != self.search_number {
                answer.paid_by = self.search_number;
                self.asked += 1 + answer.outcomes.len();
                search.meter.spend(answer.steps as usize)?;
            }
            return Ok(answer.outcomes.clone());
        }
        let first = self.outcomes.len() as OutcomeId;
        let before = search.meter.left();
        work_out(self, search)?;
        let steps = u32::try_from(before - search.meter.left()).unwrap_or(u32::MAX);
        let outcomes = first..self.outcomes.len() as OutcomeId;
        self.asked += 1 + outcomes.len();
        let answer = Answer { outcomes: outcomes.clone(), steps, paid_by: self.search_number };
        self.answers.insert(question.key(), answer);
        Ok(outcomes)
    }

    /// The [`outcome`](Self::outcome)s of two neighbours.
    #[inline]
    pub fn binary(
        &mut self,
        search: &mut Search,
        scope: Scope,
        left: Cat,
        right: Cat,
    ) -> Metered<Range<OutcomeId>> {
        self.ask(search, Question::Binary(scope, left, right), |rules, search| {
            let [ours, theirs] = [left, right].map(|cat| rules.reach(&search.cats, cat));
            if ours.wants[Side::Right as usize] & theirs.target != 0 {
                rules.combine(search, scope, Side::Right, left, right)?;
            }
            if theirs.wants[Side::Left as usize] & ours.target != 0 {
                rules.combine(search, scope, Side::Left, right, left)?;
            }
            Ok(())
        })
    }

    pub fn coordination(
        &mut self,
        search: &mut Search,
        word: Cat,
        left: Cat,
        right: Cat,
    ) -> Metered<Range<OutcomeId>> {
        self.ask(search, Question::Coordination(word, left, right), |rules, search| {
            rules.conjoin(search, word, [left, right])
        })
    }

    pub fn absorbs_any(&self) -> bool {
        !self.rules.absorbed.is_empty()
    }

    /// Whether a bare word of this category is punctuation.
    pub fn absorbs(&self, cats: &Categories, cat: Cat) -> bool {
        cats.as_atom(cat).is_some_and(|atom| self.rules.absorbed.contains(&atom))
    }

    /// Whether a bare word is also [`Origin::Leading`].
    pub fn leads(&self, cats: &Categories, cat: Cat, span: Span) -> bool {
        span.start == Position::START && self.absorbs(cats, cat)
    }

    /// How a word and the bare one after it become one. Punctuation goes to the word before it, or
    /// at the start of the sentence to the word after it.
    pub fn absorption(
        &mut self,
        search: &mut Search,
        (first, origin): (Cat, Origin),
        second: Cat,
    ) -> Metered<Range<OutcomeId>> {
        debug_assert!(origin.is_word());
        self.ask(search, Question::Absorption(origin, first, second), |rules, search| {
            let is_mark = rules.absorbs(&search.cats, second);
            let mut add = |side, cat, origin| {
                let step =
                    rules.steps.push(Step::new(Action::Rule(Rule::Absorb(side)), cat, false));
                rules.outcomes.push(Outcome::free(cat, origin, step, Cost::ZERO));
            };
            let is_leading = origin == Origin::Leading;
            if is_leading {
                add(Side::Left, second, Origin::Punctuated);
            }
            if is_mark {
                add(Side::Right, first, if is_leading { origin } else { Origin::Punctuated });
            }
            Ok(())
        })
    }

    /// The closed terms that fit the meanings of the two premises to `step`, each to be applied in turn.
    /// A `$` that stays open counts as empty.
    pub fn adapters(
        &self,
        cats: &Categories,
        step: StepId,
        premises: [Cat; 2],
    ) -> Option<[Vec<Term>; 2]> {
        let recipe = self.recipes.get(&step)?;
        Some([0, 1].map(|at| {
            let outcome::Use { order, lengths, .. } = &recipe[at];
            let length = |var| {
                lengths.iter().find(|(own, _)| *own == var).map_or(0, |(_, length)| length.fixed)
            };
            let reordering = (!order.is_identity()).then(|| adapters::reordering(order));
            adapters::lifting(cats, premises[at], length).into_iter().chain(reordering).collect()
        }))
    }

    /// `step` for an index whose normal form knows better whether it is suspect.
    pub fn with_suspicion(&mut self, step: StepId, suspect: bool) -> StepId {
        debug_assert!(!self.recipes.contains_key(&step));
        if self.steps[step].suspect == suspect {
            return step;
        }
        self.steps.push(Step { suspect, ..self.steps[step] })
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
    fn step(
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
fn stacks(cats: &Categories, cat: Cat) -> SmallVec<[u32; 4]> {
    let mut found = SmallVec::new();
    if cats.has(cat, has::STACK) {
        cats.walk(cat, &mut |part| found.extend(cats.functor(part).and_then(|f| cats.stack(f))));
    }
    found
}
