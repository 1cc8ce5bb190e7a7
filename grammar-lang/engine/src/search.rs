//! What every calculus is given, and what it answers.

use crate::Derivation;
use crate::budget::{Exhausted, Meter, Metered};
use crate::forest::{Forest, Label, Node, StepId, Way};
use crate::lattice::Lattice;
use crate::meaning::{Terms, TooLarge};
use crate::span::Span;
use cgc_core::Grammar;
use cgc_core::category::{Cat, Categories, Flags, has};
use cgc_core::limits;
use cgc_core::meaning::Term;
use cgc_core::unify::fits;
use cgc_core::weight::Cost;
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
}

impl Search<'_> {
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

    /// `cat`, unless it has grown past the limits.
    pub fn bounded(&self, cat: Cat) -> Metered<Cat> {
        let within = self.cats.depth(cat) <= limits::DERIVED_DEPTH
            && self.cats.size(cat) <= limits::DERIVED_SIZE;
        if within { Ok(cat) } else { Err(Exhausted) }
    }

    pub fn print(&self, cat: Cat) -> String {
        self.grammar.printer(&self.cats).print(cat)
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

/// One derivation, as [`Forest::pick`] lists it.
pub type Picked = [(Node, Way)];

/// Some words that reduce to one category.
#[derive(Clone, Copy)]
pub struct Constituent {
    pub span: Span,
    pub node: Node,
}

/// The derivations that are different readings.
pub enum Distinct {
    All,
    /// The cheapest first.
    Ranks(Vec<u128>),
    /// They were too many to compare, so all count, and some may repeat.
    Unknown,
}

/// A calculus. The other methods speak of the last [`run`](Engine::run).
pub trait Engine: Send {
    /// Fills the forest, which is empty, and gives the node of all readings if there is one.
    /// All work is paid for from the meter.
    fn run(&mut self, search: &mut Search) -> Metered<Option<Node>>;

    /// One derivation as users see it, with the meaning of each step if `meanings`.
    fn derivation(&self, search: &mut Search, picked: &Picked, meanings: bool) -> Derivation;

    /// The meaning, not yet reduced.
    fn meaning(&self, search: &mut Search, picked: &Picked) -> Result<Term, TooLarge>;

    /// The constituents that the last run found, if it works from the bottom up.
    fn constituents(&mut self, _: &mut Search) -> Vec<Constituent> {
        Vec::new()
    }

    fn cost(&self, _: &Search, _: StepId) -> Cost {
        Cost::ZERO
    }

    /// False if it may have dropped a derivation that is better than those it has kept.
    fn is_exact(&self) -> bool {
        true
    }

    /// Which derivations under `root` are readings of their own.
    fn distinct(&mut self, _: &Search, _root: Node) -> Distinct {
        Distinct::All
    }
}
