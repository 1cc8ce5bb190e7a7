//! Enough of a category to rule most of its neighbours out, by their atoms and their indices.

use super::bags::{Indices, bit_of};
use crate::ccg::rules::{Reach, Rules};
use crate::search::Search;
use cgc_core::internal::category::{Cat, Functor, Mode, Side, Value, ValueId};
use cgc_core::internal::meaning::flat::atoms;

/// What one kind of rule asks of the neighbour on one side.
#[derive(Clone, Copy)]
struct Request {
    /// Its target has one of these indices.
    target: Indices,
    /// Its arguments have all of these.
    arguments: Indices,
}

#[derive(Clone, Copy)]
pub struct Fit {
    reach: Reach,
    /// The index of its target.
    pub index: Indices,
    /// Those that its arguments may have.
    takes: Indices,
    /// By side: for application and composition, and for substitution.
    requests: [[Request; 2]; 2],
    /// All the indices in its category.
    pub open: Indices,
    /// Its category with all indices made one.
    pub outline: Cat,
}

impl Fit {
    pub fn of(search: &mut Search, rules: &mut Rules, cat: Cat) -> Fit {
        let Search { cats, grammar, .. } = search;
        let signature = &grammar.signature;
        let is_index =
            |feature, value| signature.feature(feature).is_index() && matches!(value, Value::Is(_));
        let outline = cats.map_features(cat, &mut |_, _, mut features| {
            for (_, value) in features.iter_mut().filter(|own| is_index(own.0, own.1)) {
                *value = Value::Is(ValueId::new(1));
            }
            features
        });
        let index = |cat| {
            let mut features = cats.features_of(cats.target(cat)).iter();
            bit_of(features.find(|own| Some(own.0) == signature.main_index()).map(|own| own.1))
        };
        let fixed = |cat| Some(index(cat)).filter(|own| own.is_power_of_two()).unwrap_or(0);
        let mut requests = [[Request { target: 0, arguments: Indices::MAX }; 2]; 2];
        let mut request = |rule: usize, f: Functor, shared: Indices| {
            for side in [Side::Left, Side::Right] {
                if f.side == side || f.mode.is(Mode::UNDIRECTED) {
                    let own = &mut requests[side as usize][rule];
                    own.target |= index(f.arg);
                    own.arguments &= cats.spine(f.arg).fold(shared, |all, g| all | fixed(g.arg));
                }
            }
        };
        let next: Vec<Functor> = cats.next_arguments(cat).collect();
        for &f in &next {
            request(0, f, 0);
            // Substitution shares this argument, and takes the one behind it or another of its set.
            let behind = next.last().into_iter().flat_map(|last| cats.next_arguments(last.result));
            let others = next.iter().copied().filter(|_| next.len() > 1).chain(behind);
            others.filter(|_| rules.substitutes()).for_each(|g| request(1, g, fixed(f.arg)));
        }
        let unseen = if cats.as_atom(cats.target(cat)).is_none() { Indices::MAX } else { 0 };
        let takes = cats.spine(cat).fold(unseen, |all, f| all | index(f.arg));
        let values = atoms(cats, cat).into_iter().flat_map(|atom| cats.features_of(atom));
        let held = values.filter(|own| is_index(own.0, own.1));
        let open = held.fold(0, |all, &(_, value)| all | bit_of(Some(value)));
        Fit { reach: rules.reach(cats, cat), index: index(cat), takes, requests, open, outline }
    }

    /// False only if no combinator joins it to what is on its `right`.
    #[inline]
    pub fn meets(&self, right: &Fit) -> bool {
        self.reach.meets(right.reach)
            && (self.may_take(Side::Right, right) || right.may_take(Side::Left, self))
    }

    #[inline]
    fn may_take(&self, side: Side, other: &Fit) -> bool {
        let is_met =
            |own: &Request| own.target & other.index != 0 && own.arguments & !other.takes == 0;
        let [plain, substituting] = &self.requests[side as usize];
        is_met(plain) || is_met(substituting)
    }

    /// Whether the two are about different things, and one leaves open what it is part of. Only argument
    /// clusters need such a step, and there are as many of them as orders of the arguments.
    #[inline]
    pub fn is_stranger_to(&self, other: &Fit) -> bool {
        let is_floating = self.index == Indices::MAX || other.index == Indices::MAX;
        is_floating && self.open & other.open == 0 && self.open != 0 && other.open != 0
    }

    /// False only if the two cannot be coordinated.
    #[inline]
    pub fn is_like(&self, other: &Fit) -> bool {
        self.reach.is_like(other.reach)
    }
}
