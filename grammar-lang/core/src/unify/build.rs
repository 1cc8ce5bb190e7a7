//! Making a category of a [`Spine`] and the bindings of a [`ModalUnifier`].
//!
//! It takes two walks. The first counts how often each variable occurs. The second leaves out the
//! variables and links that occur once: they link nothing, and without them many
//! categories that behave alike are one.

use super::links::Link;
use super::modal::{ModalUnifier, ModeVariable};
use super::spine::{Argument, Spine};
use super::{Known, Matching, Numbering, Scoped, number};
use crate::category::{
    Ability, Atom, Cat, Categories, FeatureId, FeatureList, Functor, Modality, Mode, Node, Slash,
    Value, has,
};
use crate::limits;
use smallvec::SmallVec;
use std::ops::Range;

/// How many arguments a `$` of a premise stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Length {
    pub fixed: u32,
    /// And those of this `$` of the conclusion.
    pub open: Option<u32>,
}

/// Some things in the order of their first occurrences, each with whether it has another.
struct Tally<T>(SmallVec<[(T, bool); 4]>);

impl<T: PartialEq> Tally<T> {
    fn add(&mut self, thing: T) {
        match self.0.iter_mut().find(|(own, _)| *own == thing) {
            Some((_, is_repeated)) => *is_repeated = true,
            None => self.0.push((thing, false)),
        }
    }

    /// The place of `thing` among those that are repeated.
    fn number(&self, thing: T) -> Option<usize> {
        self.0.iter().filter(|(_, is_repeated)| *is_repeated).position(|(own, _)| *own == thing)
    }
}

pub struct Builder<'u, 'c> {
    unifier: &'u ModalUnifier<'c>,
    /// By slot, how often each variable for a feature occurs.
    occurrences: SmallVec<[u8; 64]>,
    modes: Tally<ModeVariable>,
    links: Tally<Link>,
    /// The slots of the variables for features that may be left out. Under inclusion a variable
    /// counts as a stated value, so there none may.
    pub optional: Range<u32>,
    /// The values that the target hands on to all atoms.
    distributed: FeatureList,
    numbering: Numbering,
    size: u32,
}

impl<'u, 'c> Builder<'u, 'c> {
    pub fn new(unifier: &'u ModalUnifier<'c>) -> Self {
        Builder {
            unifier,
            occurrences: smallvec::smallvec![0; unifier.features.bindings.len()],
            modes: Tally(SmallVec::new()),
            links: Tally(SmallVec::new()),
            optional: if unifier.features.matching == Matching::Unification {
                0..u32::MAX
            } else {
                0..0
            },
            distributed: FeatureList::new(),
            numbering: Numbering::new(),
            size: 0,
        }
    }

    /// The category of `spine`, unless it is past the limit on size. The slashes in its `inert`
    /// outermost arguments become inert, and the target's values of `distributed` go to all atoms.
    pub fn build(
        &mut self,
        cats: &mut Categories,
        mut spine: Spine,
        inert: usize,
        distributed: &[FeatureId],
    ) -> Option<Cat> {
        self.unifier.expand(cats, &mut spine);
        for &(feature, value) in cats.features_of(spine.target.cat) {
            if distributed.contains(&feature)
                && let Known::Value(value) = self.unifier.features.known(cats, value, spine.target)
            {
                self.distributed.push((feature, Value::Is(value)));
            }
        }
        self.count(cats, &spine, 0);
        (self.size <= limits::DERIVED_SIZE).then(|| self.spine(cats, &spine, inert))
    }

    /// After [`build`](Self::build): what has become of the `$` with this number in the scope of
    /// `premise`. One that is open and has left the category is empty.
    pub fn length(&self, cats: &mut Categories, premise: Scoped, var: u32) -> Length {
        let cat = premise.part(cats.intern(Node::Var(var)));
        let stack = Argument { cat, side: crate::category::Side::Right, mode: Mode::STACK };
        let atom = premise.part(Cat::COORDINATOR);
        let mut spine = Spine { target: atom, arguments: smallvec::smallvec![stack] };
        self.unifier.expand(cats, &mut spine);
        let open = spine.arguments.iter().find(|argument| argument.is_stack());
        let slot = open.and_then(|stack| ModalUnifier::slot(cats, stack.cat));
        Length {
            fixed: spine.arguments.len() as u32 - u32::from(open.is_some()),
            open: (0..).zip(&self.numbering).find(|(_, own)| Some(**own) == slot).map(|(at, _)| at),
        }
    }

    fn expanded(&self, cats: &Categories, term: Scoped) -> Spine {
        let mut spine = Spine::of(cats, term);
        self.unifier.expand(cats, &mut spine);
        spine
    }

    fn is_distributed(&self, feature: FeatureId) -> bool {
        self.distributed.iter().any(|(own, _)| *own == feature)
    }

    fn count(&mut self, cats: &Categories, spine: &Spine, depth: u32) {
        self.size = self.size.saturating_add(1 + spine.arguments.len() as u32);
        if depth > limits::DERIVED_DEPTH {
            self.size = u32::MAX;
        }
        if self.size > limits::DERIVED_SIZE {
            return;
        }
        for &(feature, value) in cats.features_of(spine.target.cat) {
            if let Known::Open(slot, _) = self.unifier.features.known(cats, value, spine.target)
                && !self.is_distributed(feature)
            {
                let seen = &mut self.occurrences[slot as usize];
                *seen = seen.saturating_add(1);
            }
        }
        for argument in &spine.arguments {
            if let (base, Modality::Variable(var)) = self.unifier.modality_in_scope(argument) {
                self.modes.add((base, var));
            }
            if let Some((link, _)) = self.unifier.links.find(argument) {
                self.links.add(link);
            }
        }
        let halves = cats.parts(spine.target.cat).into_iter().flat_map(|(a, b)| [a, b]);
        let arguments = spine.arguments.iter().filter(|each| !each.is_stack()).map(|each| each.cat);
        for part in halves.map(|half| spine.target.part(half)).chain(arguments) {
            if cats.has(part.cat, has::ANY_VARIABLE | has::MODAL) {
                self.count(cats, &self.expanded(cats, part), depth + 1);
            }
        }
    }

    fn part(&mut self, cats: &mut Categories, term: Scoped, is_inert: bool) -> Cat {
        let is_settled = !cats.has(term.cat, has::ANY_VARIABLE | has::MODAL);
        if is_settled && !is_inert && self.distributed.is_empty() {
            return term.cat;
        }
        let spine = self.expanded(cats, term);
        self.spine(cats, &spine, if is_inert { usize::MAX } else { 0 })
    }

    fn spine(&mut self, cats: &mut Categories, spine: &Spine, inert: usize) -> Cat {
        let target = spine.target;
        let mut result = match cats.node(target.cat) {
            Node::Atom(atom, _) => self.atom(cats, atom, target),
            Node::Var(_) => self.variable(cats, target),
            Node::Product(a, b) => {
                let [a, b] = [a, b].map(|half| self.part(cats, target.part(half), false));
                cats.product(a, b)
            }
            _ => target.cat,
        };
        for (at, argument) in spine.arguments.iter().enumerate() {
            let is_inert = spine.arguments.len() - at <= inert;
            let arg = match argument.is_stack() {
                true => self.variable(cats, argument.cat),
                false => self.part(cats, argument.cat, is_inert),
            };
            let Slash { side, mode } = self.slash(argument, is_inert && !argument.is_stack());
            result = cats.intern(Node::Fun(Functor { result, arg, side, mode }));
        }
        result
    }

    fn variable(&mut self, cats: &mut Categories, term: Scoped) -> Cat {
        let Some(slot) = ModalUnifier::slot(cats, term) else { return term.cat };
        cats.intern(Node::Var(number(&mut self.numbering, slot)))
    }

    fn slash(&self, argument: &Argument, is_inert: bool) -> Slash {
        let Slash { side, mut mode } = self.unifier.slash(argument);
        if let (base, Modality::Variable(var)) = self.unifier.modality_in_scope(argument)
            && let Some(number) = self.modes.number((base, var))
            && number < Modality::VARIABLES.into()
            && mode.modality() == Modality::All
        {
            mode = mode.with_modality(Modality::Variable(number as u8));
        }
        if let Some((link, _)) = self.unifier.links.find(argument)
            && let Some(number) = self.links.number(link)
        {
            mode = mode.with_link(number as u16 + 1);
        }
        if is_inert && mode.ability() == Ability::Unstated {
            mode = mode.with_ability(Ability::Inert);
        }
        Slash { side, mode: mode.with(Mode::GROUPED, argument.mode.is(Mode::GROUPED)) }
    }

    fn atom(&mut self, cats: &mut Categories, atom: Atom, term: Scoped) -> Cat {
        if !cats.has(term.cat, has::FEATURE_VARIABLE) && self.distributed.is_empty() {
            return term.cat;
        }
        let unifier = &self.unifier.features;
        let mut features = FeatureList::from_slice(&self.distributed);
        for at in 0..cats.features_of(term.cat).len() {
            let (feature, value) = cats.features_of(term.cat)[at];
            let is_idle = matches!(unifier.known(cats, value, term), Known::Open(slot, None)
                if self.occurrences[slot as usize] < 2 && self.optional.contains(&slot));
            if !is_idle && !self.is_distributed(feature) {
                let value = unifier.resolve_value(cats, value, term, &mut self.numbering);
                features.push((feature, value));
            }
        }
        cats.atom_with(atom, features)
    }
}
