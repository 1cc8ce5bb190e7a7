//! What every calculus is given.

use crate::budget::{Meter, Metered, Stop};
use crate::forest::{Forest, Label, Node, StepId, Way};
use crate::lattice::Lattice;
use crate::terms::Terms;
use cgc_core::internal::category::{Cat, Categories, Flags, has};
use cgc_core::internal::limits;
use cgc_core::internal::unify::fits;
use cgc_core::internal::weight::Cost;
use cgc_core::internal::{Calculus, Grammar};
use rustc_hash::FxHashMap;
use std::ops::Deref;
use std::sync::Arc;

/// A grammar that a parser borrows, or has a share in.
#[derive(Clone)]
pub enum Held<'g> {
    Borrowed(&'g Grammar),
    Shared(Arc<Grammar>),
}

impl Deref for Held<'_> {
    type Target = Grammar;

    #[inline]
    fn deref(&self) -> &Grammar {
        match self {
            Held::Borrowed(grammar) => grammar,
            Held::Shared(grammar) => grammar,
        }
    }
}

/// One sentence being parsed.
pub struct Search<'g> {
    pub grammar: Held<'g>,
    /// The grammar's table, with the categories that parsing has made.
    pub cats: Categories,
    pub lattice: Lattice,
    /// The sentence may be any of these.
    pub goals: Vec<Cat>,
    /// Whether a coordinator may join sequences.
    pub sequences: bool,
    pub forest: Forest,
    pub meter: Meter,
    pub terms: Terms,
    /// Whether the grammar's meanings are flat.
    pub is_flat: bool,
    /// The categories that have been [shown](Self::shown), for people or not.
    pub labels: FxHashMap<(Cat, bool), String>,
}

impl<'g> Search<'g> {
    /// For the grammar's sentences, with no words yet.
    pub fn new(grammar: Held<'g>) -> Search<'g> {
        Search {
            cats: grammar.cats.clone(),
            lattice: Lattice::default(),
            goals: grammar.settings.starts.clone(),
            sequences: false,
            forest: Forest::default(),
            meter: Meter::default(),
            terms: Terms::default(),
            labels: FxHashMap::default(),
            is_flat: grammar.is_flat(),
            grammar,
        }
    }

    /// Whether a word of the sentence or a goal has something that only multimodal CCG knows.
    pub fn has_modal_part(&self) -> bool {
        self.lexicon_has(has::MODAL)
            || self.goals.iter().any(|&goal| self.cats.has(goal, has::MODAL))
    }

    /// Whether only CCG's chart can do what the grammar means by the sentence's categories.
    pub fn needs_ccg(&self) -> bool {
        let settings = &self.grammar.settings;
        if settings.calculus == Calculus::Ccg {
            self.has_modal_part() || !settings.ccg.modal.distributed.is_empty()
        } else {
            self.lexicon_has(has::FREE_ORDER)
        }
    }

    /// Whether a constituent of category `cat` can be the sentence.
    pub fn is_goal(&self, cat: Cat) -> bool {
        let cats = &self.cats;
        let matching = self.grammar.settings.matching;
        let open = |cat| cats.has(cat, has::VARIABLE | has::HOLE | has::FREE_ORDER);
        // Shapes rule most goals out without a unifier.
        let alike = |goal| cats.shape(goal) == cats.shape(cat) || open(goal) || open(cat);
        self.goals.iter().any(|&goal| alike(goal) && fits(cats, matching, goal, cat))
    }

    pub fn goal_cost(&self, goal: Cat) -> Cost {
        self.grammar.settings.start_weight(goal).cost()
    }

    /// The derivations of `node` as a sentence of category `cat`, at the cost of the cheapest goal
    /// that it fits.
    pub fn as_sentence(&mut self, node: Node, cat: Cat) -> Node {
        if self.grammar.settings.start_weights.is_empty() {
            return node;
        }
        let matching = self.grammar.settings.matching;
        let goals = self.goals.iter().filter(|&&goal| fits(&self.cats, matching, goal, cat));
        let cost = goals.map(|&goal| self.goal_cost(goal)).min().unwrap_or_default();
        self.forest.with_toll(node, cost)
    }

    /// What `way` adds to the costs of its parts, given what a step costs.
    #[inline]
    pub fn price(&self, node: Node, way: &Way, of_step: impl Fn(StepId) -> Cost) -> Cost {
        self.forest.toll(node)
            + match way.label() {
                Label::Word(edge) => self.lattice.edge(edge).entry.weight.cost(),
                Label::Step(step) => of_step(step),
                Label::Group => Cost::ZERO,
            }
    }

    /// Does `work` that is known to be small, at no cost.
    pub fn unmetered<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let left = self.meter.refill(u64::MAX);
        let result = work(self);
        self.meter.refill(left);
        result
    }

    /// `cat`, unless it has grown past the limits.
    pub fn bounded(&self, cat: Cat) -> Metered<Cat> {
        let within = self.cats.depth(cat) <= limits::DERIVED_DEPTH
            && self.cats.size(cat) <= limits::DERIVED_SIZE;
        if within { Ok(cat) } else { Err(Stop::Size) }
    }

    pub fn print(&self, cat: Cat) -> String {
        self.grammar.printer(&self.cats).print(cat)
    }

    /// `cat` as a derivation shows it.
    pub fn shown(&mut self, cat: Cat) -> &str {
        let Search { grammar, cats, terms, labels, .. } = self;
        labels.entry((cat, terms.is_for_people)).or_insert_with(|| {
            let sets = if terms.is_for_people { &grammar.settings.named_sets[..] } else { &[] };
            grammar.printer(cats).print_with_sets(cat, sets)
        })
    }

    /// Whether some entry of the sentence is a coordinator or has a category variable.
    pub fn has_open_entry(&self) -> bool {
        self.lexicon_has(has::VARIABLE)
            || self.lattice.edges.iter().any(|edge| edge.is_coordinator(&self.cats))
    }

    /// Whether some entry of the sentence has any of `flags`.
    pub fn lexicon_has(&self, flags: Flags) -> bool {
        self.lattice.edges.iter().any(|edge| self.cats.has(edge.entry.cat, flags))
    }
}
