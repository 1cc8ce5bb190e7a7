//! Unification with slash modes, stacks and sets of arguments.
//!
//! Both categories are taken apart into [`Spine`]s, whose arguments are matched from the outside
//! in. The features of atoms are left to a plain [`Unifier`].
//!
//! - A **set** on the given side offers any of its members next. So a set stands in for each of
//!   its orders, while a wanted set is met only by a set. Inside an argument the roles swap.
//! - A **stack** that comes outermost takes as many of the other side's arguments as leave the two
//!   equally long. Matching `s$\np` with `((s/a)/b)\np` binds `$` to `/a/b`.
//!
//! A set makes unification branch. The code does not: it asks [`Choices`] which member to take,
//! and [`ModalUnifier::each_way`] runs it again until every sequence of answers has been tried.

use super::links::Links;
use super::spine::{Argument, Reordering, Spine};
use super::{Matching, Scoped, Unifier};
use crate::category::{Cat, Categories, Modality, Mode, Node, Side, Slash, has};
use crate::limits;
use smallvec::SmallVec;

/// The answers given in one run, each with the number of options that there were.
#[derive(Clone, Debug, Default)]
pub struct Choices {
    answers: SmallVec<[(u8, u8); 8]>,
    asked: usize,
}

impl Choices {
    /// One of `0..options`.
    #[inline]
    pub fn choose(&mut self, options: usize) -> usize {
        if options < 2 {
            return 0;
        }
        if self.asked == self.answers.len() {
            self.answers.push((0, options as u8));
        }
        self.asked += 1;
        self.answers[self.asked - 1].0.into()
    }

    /// Moves on to the next sequence of answers, as an odometer does. False after the last.
    fn advance(&mut self) -> bool {
        self.asked = 0;
        while let Some((answer, options)) = self.answers.pop() {
            if answer + 1 < options {
                self.answers.push((answer + 1, options));
                return true;
            }
        }
        false
    }
}

/// What a variable for a category or a stack has become.
#[derive(Clone)]
pub(super) enum Bound {
    Category(Spine),
    /// The innermost first.
    Stack(SmallVec<[Argument; 6]>),
    /// A stack that is still open, but whose slashes must now be of this kind.
    Narrowed(Side, Mode),
}

/// A variable over modes: the base of its scope, and its number.
pub(super) type ModeVariable = (u32, u8);

/// Where in the two categories a match is.
#[derive(Clone, Copy, Default)]
struct Context {
    /// Inside an odd number of arguments, where wanted and given have changed places.
    is_swapped: bool,
    /// Sets keep their written order, as a change could not be carried over to the meaning.
    is_rigid: bool,
}

pub struct ModalUnifier<'c> {
    pub(super) features: Unifier,
    bound: Vec<(u32, Bound)>,
    /// Each with a constant, or with a variable in the scope that has this base.
    modes: SmallVec<[(ModeVariable, (u32, Modality)); 4]>,
    pub(super) links: Links,
    /// No category has a set, a stack or an undirected slash.
    is_ordered: bool,
    pub choices: &'c mut Choices,
    /// As in OpenCCG, a set offers a wanted argument only the first member that fits it, and meets
    /// no other set.
    pub takes_first_fit: bool,
    /// A `$` may take a set as any one of its orders too. A coordinator needs that, as its other
    /// conjunct may have a fixed order.
    pub may_order_sets: bool,
    /// Variables can double a category at each step, so the walks over bindings are bounded.
    fuel: u32,
}

impl<'c> ModalUnifier<'c> {
    /// Runs `attempt` with a fresh unifier for each way to order the sets that it meets, until it
    /// fails.
    #[inline]
    pub fn each_way<E>(
        matching: Matching,
        mut attempt: impl FnMut(&mut ModalUnifier) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut choices = Choices::default();
        loop {
            attempt(&mut ModalUnifier {
                features: Unifier::new(matching),
                bound: Vec::new(),
                modes: SmallVec::new(),
                links: Links::default(),
                is_ordered: true,
                choices: &mut choices,
                takes_first_fit: false,
                may_order_sets: false,
                fuel: limits::DERIVED_SIZE,
            })?;
            if !choices.advance() {
                return Ok(());
            }
        }
    }

    /// Brings `cat` in with fresh variables.
    #[inline]
    pub fn spine(&mut self, cats: &Categories, cat: Cat) -> Spine {
        // With room for a second category, which mostly follows.
        if self.features.bindings.is_empty() {
            self.features.bindings.reserve(2 * cats.variables(cat) as usize + 2);
        }
        let scoped = self.features.scope(cats, cat);
        self.is_ordered &= !cats.has(cat, has::FREE_ORDER);
        // The base also names the scope's variables over modes, so no two scopes may share one.
        self.features.bindings.push(super::Binding::Free);
        Spine::of(cats, scoped)
    }

    /// Whether a match has failed only because its bindings grew past the limit.
    pub fn has_outgrown(&self) -> bool {
        self.fuel == 0
    }

    pub(super) fn slot(cats: &Categories, term: Scoped) -> Option<u32> {
        if let Node::Var(var) = cats.node(term.cat) { Some(term.base + var) } else { None }
    }

    pub(super) fn binding(&self, slot: u32) -> Option<&Bound> {
        self.bound.iter().rev().find(|(own, _)| *own == slot).map(|(_, bound)| bound)
    }

    /// The modality of a slash as it is now. A variable comes with the base of its scope.
    pub(super) fn modality_in_scope(&self, slash: &Argument) -> (u32, Modality) {
        let mut known = (slash.cat.base, slash.mode.modality());
        while let (base, Modality::Variable(var)) = known
            && let Some(&(_, next)) = self.modes.iter().find(|(own, _)| *own == (base, var))
        {
            known = next;
        }
        known
    }

    pub fn modality(&self, argument: &Argument) -> Modality {
        self.slash(argument).mode.modality()
    }

    /// The slash of `argument` as it is now. A variable over modes that is still open is left out.
    #[inline]
    pub(super) fn slash(&self, argument: &Argument) -> Slash {
        let mut own = Slash { side: argument.side, mode: argument.mode };
        if !own.mode.is_modal() {
            return own;
        }
        let modality = match self.modality_in_scope(argument).1 {
            Modality::Variable(_) => Modality::All,
            constant => constant,
        };
        own.mode = own.mode.with_modality(modality).with_link(0);
        let narrowed = self.links.find(argument).and_then(|(_, slash)| slash?.meet(own));
        narrowed.unwrap_or(own)
    }

    /// Replaces each bound variable on `spine` by what it stands for.
    pub fn expand(&self, cats: &Categories, spine: &mut Spine) {
        if self.bound.is_empty() {
            return;
        }
        while let Some(Bound::Category(inner)) =
            Self::slot(cats, spine.target).and_then(|slot| self.binding(slot))
        {
            spine.arguments.insert_from_slice(0, &inner.arguments);
            spine.target = inner.target;
        }
        let mut at = 0;
        while let Some(&argument) = spine.arguments.get(at) {
            let slot = Self::slot(cats, argument.cat).filter(|_| argument.is_stack());
            match slot.and_then(|slot| self.binding(slot)) {
                Some(Bound::Stack(members)) => {
                    spine.arguments.remove(at);
                    spine.arguments.insert_from_slice(at, members);
                    continue;
                }
                Some(&Bound::Narrowed(side, mode)) => {
                    spine.arguments[at] = Argument { side, mode, ..argument }
                }
                _ => {}
            }
            at += 1;
        }
    }

    /// Takes `count` of the [`fixed`](Spine::fixed) arguments off `spine`, and gives them innermost
    /// first. If that cuts through a set, any of its members may go, and they stay a set.
    pub fn set_aside(
        &mut self,
        spine: &mut Spine,
        count: usize,
        order: &mut Reordering,
    ) -> SmallVec<[Argument; 6]> {
        self.take_many(spine, count, order, Context::default())
    }

    fn take_many(
        &mut self,
        spine: &mut Spine,
        count: usize,
        order: &mut Reordering,
        context: Context,
    ) -> SmallVec<[Argument; 6]> {
        let mut taken = SmallVec::<[Argument; 6]>::new();
        while taken.len() < count {
            let members = spine.choices();
            debug_assert!(members > 0, "a stack cannot be set aside");
            let going = members.min(count - taken.len());
            // Depths never fall, so that each subset is chosen once.
            let mut depth = 0;
            for member in 1..=going {
                if !context.is_rigid {
                    depth += self.choices.choose(members - going - depth + 1);
                }
                let argument = spine.take(depth);
                let mode = argument.mode.with(Mode::GROUPED, member < going);
                taken.push(Argument { mode, ..argument });
                order.push(depth, Reordering::default());
            }
        }
        taken.reverse();
        taken
    }

    /// Adds to `order` how the given category's arguments were taken.
    pub fn unify(
        &mut self,
        cats: &Categories,
        wanted: Spine,
        given: Spine,
        order: &mut Reordering,
    ) -> bool {
        self.spines(cats, wanted, given, order, Context::default())
    }

    /// Unifies two arguments with their slashes, and with their sets in the written order.
    pub fn share(&mut self, cats: &Categories, wanted: &Argument, given: &Argument) -> bool {
        self.slashes(wanted, given) && self.in_order(cats, wanted.cat, given.cat, false)
    }

    fn in_order(&mut self, cats: &Categories, a: Scoped, b: Scoped, is_swapped: bool) -> bool {
        let context = Context { is_swapped, is_rigid: true };
        let order = &mut Reordering::default();
        self.spines(cats, Spine::of(cats, a), Spine::of(cats, b), order, context)
    }

    fn spines(
        &mut self,
        cats: &Categories,
        mut wanted: Spine,
        mut given: Spine,
        order: &mut Reordering,
        mut context: Context,
    ) -> bool {
        if let (Some(a), Some(b)) =
            (cats.as_atom(wanted.target.cat), cats.as_atom(given.target.cat))
        {
            let is_fixed = |spine: &Spine| spine.fixed() == spine.arguments.len();
            let lengths_differ = wanted.arguments.len() != given.arguments.len();
            if a != b || (lengths_differ && is_fixed(&wanted) && is_fixed(&given)) {
                return false;
            }
        }
        loop {
            self.fuel = self.fuel.saturating_sub(1);
            self.expand(cats, &mut wanted);
            self.expand(cats, &mut given);
            let variable = |spine: &Spine| {
                Self::slot(cats, spine.target).filter(|_| spine.arguments.is_empty())
            };
            let has_stack_next =
                |spine: &Spine| spine.arguments.last().is_some_and(Argument::is_stack);
            let goes_on = match (variable(&wanted), variable(&given)) {
                _ if self.fuel == 0 => false,
                (Some(a), Some(b)) if a == b => return true,
                (Some(slot), _) => return self.bind(cats, slot, Bound::Category(given)),
                (_, Some(slot)) => return self.bind(cats, slot, Bound::Category(wanted)),
                _ if has_stack_next(&wanted) || has_stack_next(&given) => {
                    self.stacks(cats, [&mut wanted, &mut given], order, &mut context)
                }
                _ if wanted.arguments.is_empty() && given.arguments.is_empty() => {
                    return self.targets(cats, wanted.target, given.target, context);
                }
                // Where features are left out, it matters which part binds a variable first. So
                // results go before arguments, as in the plain unifier.
                _ if self.is_ordered && wanted.choices().min(given.choices()) > 0 => {
                    let arguments = [wanted.take(0), given.take(0)];
                    return self.spines(cats, wanted, given, order, context)
                        && self.arguments(cats, arguments, &mut Reordering::default(), context);
                }
                _ => self.outermost(cats, &mut wanted, &mut given, order, context),
            };
            if !goes_on {
                return false;
            }
        }
    }

    fn targets(&mut self, cats: &Categories, a: Scoped, b: Scoped, context: Context) -> bool {
        match (cats.parts(a.cat), cats.parts(b.cat)) {
            (Some((first, second)), Some((third, fourth))) => {
                self.in_order(cats, a.part(first), b.part(third), context.is_swapped)
                    && self.in_order(cats, a.part(second), b.part(fourth), context.is_swapped)
            }
            (None, None) if context.is_swapped => self.features.unify(cats, b, a),
            (None, None) => self.features.unify(cats, a, b),
            _ => false,
        }
    }

    /// Matches the next wanted argument with one that is given.
    fn outermost(
        &mut self,
        cats: &Categories,
        wanted: &mut Spine,
        given: &mut Spine,
        order: &mut Reordering,
        context: Context,
    ) -> bool {
        let members = given.choices();
        if wanted.choices() == 0 || wanted.choices() > members {
            return false;
        }
        let depth = match &wanted.arguments[..] {
            _ if context.is_rigid || members == 1 => 0,
            [.., ours] if self.takes_first_fit => {
                let offered = given.arguments.iter().rev().take(members);
                match self.first_fit(cats, ours, offered) {
                    Some(depth) if wanted.choices() == 1 => depth,
                    _ => return false,
                }
            }
            _ => self.choices.choose(members),
        };
        let mut inner = Reordering::default();
        let fits = self.arguments(cats, [wanted.take(0), given.take(depth)], &mut inner, context);
        order.push(depth, inner);
        fits
    }

    fn arguments(
        &mut self,
        cats: &Categories,
        [wanted, given]: [Argument; 2],
        order: &mut Reordering,
        context: Context,
    ) -> bool {
        // What is passed to the wanted functor goes on to the given one, so here the roles swap.
        let inside = Context { is_swapped: !context.is_swapped, ..context };
        if !self.slashes(&wanted, &given) {
            return false;
        }
        let [wanted, given] = [given.cat, wanted.cat];
        if cats.as_atom(wanted.cat).is_some() && cats.as_atom(given.cat).is_some() {
            return self.targets(cats, wanted, given, inside);
        }
        self.spines(cats, Spine::of(cats, wanted), Spine::of(cats, given), order, inside)
    }

    /// The first of `members` that fits `wanted`, each taken by itself.
    pub fn first_fit<'a>(
        &self,
        cats: &Categories,
        wanted: &Argument,
        mut members: impl Iterator<Item = &'a Argument>,
    ) -> Option<usize> {
        members.position(|member| {
            self.could_match(wanted, member)
                && Self::fits(cats, self.features.matching, member.cat.cat, wanted.cat.cat)
        })
    }

    fn could_match(&self, a: &Argument, b: &Argument) -> bool {
        self.slash(a).meet(self.slash(b)).is_some()
    }

    fn slashes(&mut self, a: &Argument, b: &Argument) -> bool {
        let Some(met) = self.slash(a).meet(self.slash(b)) else { return false };
        self.links.join([a, b], met);
        match (self.modality_in_scope(a), self.modality_in_scope(b)) {
            (first, second) if first == second => {}
            ((base, Modality::Variable(var)), other) | (other, (base, Modality::Variable(var))) => {
                self.modes.push(((base, var), other));
            }
            _ => {}
        }
        self.features.matching == Matching::Unification || a.mode.has_marks_of(b.mode)
    }

    /// Binds the open stack that is outermost on one of `spines`, which are wanted and given.
    fn stacks(
        &mut self,
        cats: &Categories,
        spines: [&mut Spine; 2],
        order: &mut Reordering,
        context: &mut Context,
    ) -> bool {
        let [wanted, given] = spines;
        let stack_at = |spine: &Spine| spine.arguments.iter().position(Argument::is_stack);
        let is_next = |spine: &Spine| spine.arguments.last().is_some_and(Argument::is_stack);
        // With a stack on each side, the one that starts further in takes the other.
        let wanted_takes =
            is_next(wanted) && !(is_next(given) && stack_at(given) < stack_at(wanted));
        let (taker, other) = if wanted_takes { (wanted, given) } else { (given, wanted) };
        let kept = taker.arguments.len() - 1;
        let Some(slot) = Self::slot(cats, taker.arguments[kept].cat) else { return false };
        let members = match stack_at(other) {
            // The two overlap in ways that no one binding covers. The inner stack is then empty.
            Some(at) if at < kept => {
                let inner = Self::slot(cats, other.arguments[at].cat);
                return inner
                    .is_some_and(|slot| self.bind(cats, slot, Bound::Stack(SmallVec::new())));
            }
            Some(_) => {
                context.is_rigid = true;
                other.arguments.drain(kept..).collect()
            }
            None if wanted_takes => {
                let count = other.arguments.len().saturating_sub(kept);
                let is_grouped = |each: &Argument| each.mode.is(Mode::GROUPED);
                let has_set = other.arguments.iter().skip(kept + 1).any(is_grouped);
                if self.may_order_sets && has_set && self.choices.choose(2) == 1 {
                    let each = (0..count).flat_map(|_| self.take_many(other, 1, order, *context));
                    let mut members: SmallVec<[Argument; 6]> = each.collect();
                    members.reverse();
                    members
                } else {
                    self.take_many(other, count, order, *context)
                }
            }
            None => {
                let count = other.arguments.len().saturating_sub(kept);
                let rigid = Context { is_rigid: true, ..*context };
                self.take_many(other, count, order, rigid)
            }
        };
        let Some(stack) = taker.arguments.pop() else { return false };
        if let [only] = &members[..]
            && only.is_stack()
            && Self::slot(cats, only.cat) == Some(slot)
        {
            return true;
        }
        self.fill_stack(cats, slot, &stack, members)
    }

    fn fill_stack(
        &mut self,
        cats: &Categories,
        slot: u32,
        stack: &Argument,
        mut members: SmallVec<[Argument; 6]>,
    ) -> bool {
        // A stack among the members is held to this one's slash too, or is empty if it cannot be.
        if let Some(inner) = members.iter().find(|member| member.is_stack()).copied()
            && let Some(inner_slot) = Self::slot(cats, inner.cat)
        {
            let is_free =
                |stack: &Argument| stack.mode.with(Mode::STACK, false) == Mode::UNDIRECTED;
            if !self.could_match(stack, &inner) {
                self.bound.push((inner_slot, Bound::Stack(SmallVec::new())));
                members.retain(|member| !member.is_stack());
            } else if is_free(&inner) && !is_free(stack) {
                self.bound.push((inner_slot, Bound::Narrowed(stack.side, stack.mode)));
            }
        }
        // The innermost member may have been cut off from the rest of its set.
        if let Some(first) = members.first_mut() {
            first.mode = first.mode.with(Mode::GROUPED, false);
        }
        members.iter().all(|member| self.could_match(stack, member))
            && self.bind(cats, slot, Bound::Stack(members))
    }

    fn bind(&mut self, cats: &Categories, slot: u32, bound: Bound) -> bool {
        let mut fuel = self.fuel;
        let fits = !self.holds(cats, slot, &bound, &mut fuel);
        self.fuel = fuel;
        self.bound.push((slot, bound));
        fits
    }

    /// The occurs check. It also answers true when the fuel runs out.
    fn holds(&self, cats: &Categories, slot: u32, bound: &Bound, fuel: &mut u32) -> bool {
        let (target, arguments) = match bound {
            Bound::Category(spine) => (Some(spine.target), &spine.arguments),
            Bound::Stack(members) => (None, members),
            Bound::Narrowed(..) => return false,
        };
        let mut parts = arguments.iter().map(|argument| argument.cat).chain(target);
        parts.any(|part| self.occurs(cats, slot, part, fuel))
    }

    fn occurs(&self, cats: &Categories, slot: u32, term: Scoped, fuel: &mut u32) -> bool {
        *fuel = fuel.saturating_sub(1);
        match (Self::slot(cats, term), cats.parts(term.cat)) {
            _ if *fuel == 0 => true,
            _ if !cats.has(term.cat, has::VARIABLE) => false,
            (Some(own), _) => {
                own == slot || self.binding(own).is_some_and(|b| self.holds(cats, slot, b, fuel))
            }
            (_, Some((a, b))) => {
                self.occurs(cats, slot, term.part(a), fuel)
                    || self.occurs(cats, slot, term.part(b), fuel)
            }
            _ => false,
        }
    }

    /// Whether some order of its sets lets `given` stand where `wanted` is asked for.
    pub fn fits(cats: &Categories, matching: Matching, wanted: Cat, given: Cat) -> bool {
        let mut tried = 0;
        let outcome = ModalUnifier::each_way(matching, |unifier| {
            let (wanted, given) = (unifier.spine(cats, wanted), unifier.spine(cats, given));
            tried += 1;
            match unifier.unify(cats, wanted, given, &mut Reordering::default()) {
                false if tried < limits::ORDERS => Ok(()),
                fits => Err(fits),
            }
        });
        outcome == Err(true)
    }
}
