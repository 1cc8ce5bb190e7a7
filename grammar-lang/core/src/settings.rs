//! What a grammar chooses besides its lexicon.

use crate::category::{Atom, Cat, Categories, FeatureId, Side, ValueSet, has};
use crate::meaning::Equivalence;
use crate::meaning::types::Ontology;
use crate::notation::Notation;
use crate::typelogical::Structure;
use crate::unify::Matching;
use crate::weight::Weight;
use std::sync::Arc;

/// The rules by which categories combine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Calculus {
    /// Application, product and unification.
    #[default]
    Ab,
    /// The Lambek calculus L, with product and no empty antecedent.
    Lambek,
    /// Milward's Axiomatic Grammar, which parses word by word.
    Axiomatic,
    /// Combinatory Categorial Grammar.
    Ccg,
    /// Multimodal type-logical grammar, with displacement and the vertical slash.
    Typelogical,
}

/// In the order of the variants, which a `.cgb` relies on.
pub const CALCULI: [Calculus; 5] =
    [Calculus::Ab, Calculus::Lambek, Calculus::Axiomatic, Calculus::Ccg, Calculus::Typelogical];

impl Calculus {
    /// The name that follows `calculus` in a grammar.
    pub fn name(self) -> &'static str {
        ["ab", "lambek", "axiomatic", "ccg", "typelogical"][self as usize]
    }

    /// The calculus called `name`.
    pub fn from_name(name: &str) -> Option<Calculus> {
        CALCULI.into_iter().find(|calculus| calculus.name() == name)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Raising {
    #[default]
    Off,
    /// An atom is raised over a functor's last argument, and only to compose with that functor.
    Inner,
    /// An atom is raised over any argument of a word on the side it looks to.
    Full,
    /// As `Inner`, but only to `T/(T\A)`.
    ForwardInner,
    /// As `Inner`, but only to `T\(T/A)`.
    BackwardInner,
}

impl Raising {
    /// Whether an atom may be raised over a functor that finds it on `side`.
    pub fn serves(self, side: Side) -> bool {
        match self {
            Raising::Off => false,
            Raising::Inner | Raising::Full => true,
            Raising::ForwardInner => side == Side::Left,
            Raising::BackwardInner => side == Side::Right,
        }
    }

    /// The least raising that allows all that these two do.
    pub fn and(self, other: Raising) -> Raising {
        match (self, other) {
            (Raising::Off, only) | (only, Raising::Off) => only,
            (Raising::Full, _) | (_, Raising::Full) => Raising::Full,
            _ if self == other => self,
            _ => Raising::Inner,
        }
    }
}

/// A unary type-changing rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeChange {
    /// A functor from the rule's input to its output, so that the two share their variables.
    pub functor: Cat,
    pub meaning: Option<Arc<str>>,
    pub weight: Weight,
}

/// A rule with two functors, other than application.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Combination {
    /// Up to this degree.
    Composition(u8),
    Substitution,
}

/// One direction of composition or substitution, for some categories. An empty list allows any.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Restricted {
    pub combination: Combination,
    /// Where the main functor looks.
    pub side: Side,
    pub crossed: bool,
    /// The main functor.
    pub of: Vec<Cat>,
    /// The other functor.
    pub with: Vec<Cat>,
    /// What the other gives and the main functor takes.
    pub over: Vec<Cat>,
    pub weight: Weight,
}

impl Restricted {
    /// The rule for all categories.
    pub fn free(combination: Combination, side: Side, crossed: bool) -> Restricted {
        Restricted {
            combination,
            side,
            crossed,
            of: Vec::new(),
            with: Vec::new(),
            over: Vec::new(),
            weight: Weight::ONE,
        }
    }
}

/// `of` becomes `to/(to\of)` if `side` is the right, and else `to\(to/of)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Raise {
    pub side: Side,
    pub of: Cat,
    pub to: Cat,
    pub weight: Weight,
}

/// The rules that only multimodal CCG has.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ModalRules {
    pub restricted: Vec<Restricted>,
    pub raisings: Vec<Raise>,
    /// The slashes that one composition passes on all look one way.
    pub unmixed: bool,
    /// Stacks and sets take part in fewer steps, as in OpenCCG. It goes with `unmixed`.
    pub is_like_openccg: bool,
    /// Features whose value on a category's target holds for all its atoms.
    pub distributed: Vec<FeatureId>,
}

impl ModalRules {
    pub fn is_empty(&self) -> bool {
        *self == ModalRules::default()
    }

    /// Whether a rule lets one argument of any category serve two functors.
    pub fn shares_arguments(&self) -> bool {
        self.restricted.iter().any(|rule| rule.combination == Combination::Substitution)
    }

    pub fn categories_mut(&mut self) -> impl Iterator<Item = &mut Cat> {
        let lists = self.restricted.iter_mut().flat_map(|r| [&mut r.of, &mut r.with, &mut r.over]);
        lists.flatten().chain(self.raisings.iter_mut().flat_map(|r| [&mut r.of, &mut r.to]))
    }

    pub fn categories(&self) -> Vec<Cat> {
        self.clone().categories_mut().map(|cat| *cat).collect()
    }
}

/// The rules of `calculus ccg`. Degrees are indexed by the side of the main functor's argument.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CcgRules {
    pub harmonic: [u8; 2],
    pub crossed: [u8; 2],
    pub substitution: bool,
    pub raising: Raising,
    pub changes: Vec<TypeChange>,
    pub absorbed: Vec<Atom>,
    pub modal: ModalRules,
}

impl CcgRules {
    /// Whether the rules alone call for the multimodal chart.
    pub fn are_modal(&self, cats: &Categories) -> bool {
        !self.modal.is_empty() || self.changes.iter().any(|rule| cats.has(rule.functor, has::MODAL))
    }

    /// The weights of the type changes, the restricted rules and the raisings, in that order.
    pub fn weights(&self) -> impl Iterator<Item = Weight> + '_ {
        let changes = self.changes.iter().map(|rule| rule.weight);
        let restricted = self.modal.restricted.iter().map(|rule| rule.weight);
        changes.chain(restricted).chain(self.modal.raisings.iter().map(|rule| rule.weight))
    }

    pub fn weights_mut(&mut self) -> impl Iterator<Item = &mut Weight> {
        let changes = self.changes.iter_mut().map(|rule| &mut rule.weight);
        let restricted = self.modal.restricted.iter_mut().map(|rule| &mut rule.weight);
        changes.chain(restricted).chain(self.modal.raisings.iter_mut().map(|rule| &mut rule.weight))
    }

    /// These rules with no combinatory rule but application.
    pub fn applicative(&self) -> CcgRules {
        let distributed = self.modal.distributed.clone();
        CcgRules {
            changes: self.changes.clone(),
            absorbed: self.absorbed.clone(),
            modal: ModalRules { distributed, ..ModalRules::default() },
            ..CcgRules::default()
        }
    }

    /// The usual rules for English, for a grammar that names none.
    pub fn standard() -> CcgRules {
        CcgRules {
            harmonic: [2, 2],
            crossed: [2, 0],
            raising: Raising::Full,
            ..CcgRules::default()
        }
    }
}

/// The choices of `calculus axiomatic`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct AxiomaticRules {
    /// `(clause, subject)`: where a clause is expected, its subject may come first.
    pub predict: Vec<(Atom, Atom)>,
    /// `(modified, clause)`: a modifier of the first may wait until after the second.
    pub extrapose: Vec<(Atom, Atom)>,
    /// Atoms that can be missing from the middle of an argument.
    pub extract: Vec<Atom>,
    /// Atoms that can open a sentence and be missing from the rest.
    pub topicalise: Vec<Atom>,
}

/// The part of speech that reconnaissance sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum WordClass {
    Verb,
    Auxiliary,
    Noun,
    Pronoun,
    Determiner,
    Adjective,
    Adverb,
    Preposition,
    Subordinator,
    Relative,
    Infinitive,
    Conjunction,
    Punctuation,
    Other,
}

impl WordClass {
    pub const ALL: [(WordClass, &'static str); 14] = [
        (WordClass::Verb, "verb"),
        (WordClass::Auxiliary, "auxiliary"),
        (WordClass::Noun, "noun"),
        (WordClass::Pronoun, "pronoun"),
        (WordClass::Determiner, "determiner"),
        (WordClass::Adjective, "adjective"),
        (WordClass::Adverb, "adverb"),
        (WordClass::Preposition, "preposition"),
        (WordClass::Subordinator, "subordinator"),
        (WordClass::Relative, "relative"),
        (WordClass::Infinitive, "infinitive"),
        (WordClass::Conjunction, "conjunction"),
        (WordClass::Punctuation, "punctuation"),
        (WordClass::Other, "other"),
    ];
}

/// What a `values` line declares.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NamedSet {
    pub name: String,
    pub feature: FeatureId,
    pub values: ValueSet,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    pub calculus: Calculus,
    /// The notation of the main file, which output uses.
    pub notation: Notation,
    pub matching: Matching,
    /// `coordination sequences`.
    pub sequences: bool,
    /// `spacing optional`: words are also found where no space parts them.
    pub unspaced: bool,
    /// `spacing tokens`: a piece that an open class matches is not taken apart first.
    pub tokenised: bool,
    /// The categories of a sentence.
    pub starts: Vec<Cat>,
    /// Those of them that do not weigh 1.
    pub start_weights: Vec<(Cat, Weight)>,
    pub ccg: CcgRules,
    pub axiomatic: AxiomaticRules,
    pub structure: Structure,
    /// Declared word classes, sorted by word.
    pub classes: Vec<(String, WordClass)>,
    /// The sets of values that have names, sorted by those.
    pub named_sets: Vec<NamedSet>,
    pub equivalence: Equivalence,
    /// Under `selection strict`: the types by which readings whose sorts clash are dropped.
    pub selection: Option<Arc<Ontology>>,
}

impl Settings {
    pub fn start_weight(&self, start: Cat) -> Weight {
        self.start_weights
            .iter()
            .find(|(cat, _)| *cat == start)
            .map_or(Weight::ONE, |(_, weight)| *weight)
    }

    /// Whether a rule or a start category has a weight.
    pub fn has_weights(&self) -> bool {
        !self.start_weights.is_empty() || self.ccg.weights().any(|weight| weight != Weight::ONE)
    }
}
