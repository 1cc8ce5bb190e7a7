//! What an atom may be raised over, and the part of the normal form that raising needs.

use super::rules::Origin;
use super::{Item, rules};
use crate::search::Search;
use cgc_core::category::{
    Cat, Categories, FeatureId, Functor, Mode, Node as Form, Side, Value, has,
};
use cgc_core::settings::Raising;
use cgc_core::unify::{Matching, canonical};
use std::collections::BTreeSet;

/// The slashes on a spine that raising made, a bit for each, the outermost lowest.
///
/// Raising must not change word order. If such a slash could be passed on by a functor that looks the
/// other way, "the cat saw the dog of the man" could speak of the man's cat.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RaisedSlashes(u64);

impl RaisedSlashes {
    pub const NONE: RaisedSlashes = RaisedSlashes(0);
    pub const FIRST: RaisedSlashes = RaisedSlashes(1);

    /// Whether a functor looking to `side` would pass on a raised slash of `cat` that looks the other way.
    pub fn turned(self, cats: &Categories, cat: Cat, side: Side, degree: u8) -> bool {
        self.0 != 0
            && cats.spine(cat).zip(0..degree).any(|(f, at)| self.0 >> at & 1 == 1 && f.side != side)
    }

    pub fn composed(self, other: RaisedSlashes, degree: u8) -> RaisedSlashes {
        RaisedSlashes(self.0 >> 1 << degree | other.0 & ((1 << degree) - 1))
    }

    pub fn substituted(self) -> RaisedSlashes {
        RaisedSlashes(self.0 >> 2 << 1)
    }

    pub fn either(self, other: RaisedSlashes) -> RaisedSlashes {
        RaisedSlashes(self.0 | other.0)
    }
}

/// The functors that an atom may be raised over, with the first end and last start of their words.
#[derive(Default)]
pub struct Raisers(Vec<(Cat, u32, u32)>);

/// `cat` once it has taken `count` arguments.
fn after(cats: &Categories, cat: Cat, count: u8) -> Cat {
    cats.spine(cat).take(count.into()).last().map_or(cat, |f| f.result)
}

impl Raisers {
    pub fn find(&mut self, search: &mut Search) {
        self.0.clear();
        let (raising, matching) =
            (search.grammar.settings.ccg.raising, search.grammar.settings.matching);
        if raising == Raising::Off {
            return;
        }
        let (cats, edges) = (&mut search.cats, &search.lattice.edges);
        for edge in edges {
            let mut over = edge.entry.cat;
            while let Some(f) = cats.functor(over) {
                if cats.as_atom(f.arg).is_some()
                    && (raising == Raising::Full || cats.functor(f.result).is_none())
                {
                    self.add(over, edge.end, edge.start);
                }
                over = f.result;
            }
        }
        if matching == Matching::Unification
            && edges.iter().any(|edge| cats.has(edge.entry.cat, has::FEATURES))
        {
            self.open_features(search);
        }
    }

    fn add(&mut self, over: Cat, first_end: u32, last_start: u32) {
        match self.0.iter_mut().find(|(known, ..)| *known == over) {
            Some((_, first, last)) => {
                (*first, *last) = (first_end.min(*first), last_start.max(*last))
            }
            None => self.0.push((over, first_end, last_start)),
        }
    }

    /// Makes every feature of a result a variable. An atom raised over the plain `s\np` of one word
    /// would otherwise strip the features off another word's `s`.
    fn open_features(&mut self, search: &mut Search) {
        let changes = search.grammar.settings.ccg.changes.iter().map(|change| change.functor);
        let (cats, mut stated) = (&mut search.cats, BTreeSet::new());
        for cat in search.lattice.edges.iter().map(|edge| edge.entry.cat).chain(changes) {
            cats.walk(cat, &mut |part| {
                if let Form::Atom(atom, features) = cats.node(part) {
                    stated.extend(
                        cats.features(features).iter().map(|&(feature, _)| (atom, feature)),
                    );
                }
            });
        }
        for (over, first_end, last_start) in std::mem::take(&mut self.0) {
            let Some(f) = cats.functor(over) else { continue };
            let mut fresh = cats.variables(over)..;
            let result = cats.map_leaves(f.result, &mut |cats, leaf| {
                let Some(atom) = cats.as_atom(leaf) else { return leaf };
                let features = stated
                    .range((atom, FeatureId(0))..=(atom, FeatureId(u16::MAX)))
                    .map(|&(_, feature)| feature);
                cats.atom_with(atom, features.zip(fresh.by_ref().map(Value::Var)).collect())
            });
            let open = cats.with_parts(over, result, cats.shape(f.arg));
            self.add(canonical(cats, open), first_end, last_start);
        }
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Functor number `at`, if one of its words looks towards the pieces from `start` to `end`.
    pub fn facing(&self, cats: &Categories, at: usize, start: u32, end: u32) -> Option<Cat> {
        let (over, first_end, last_start) = self.0[at];
        (if cats.functor(over)?.side == Side::Left {
            last_start >= end
        } else {
            first_end <= start
        })
        .then_some(over)
    }

    /// Whether an atom at `item` is raised over a functor that takes in `over`.
    fn offer(&self, cats: &Categories, matching: Matching, over: Cat, item: Item) -> bool {
        let plain = |cat| matching == Matching::Unification && !cats.has(cat, has::MODE);
        let covers = |known| {
            known == over || (plain(known) && plain(over) && cats.shape(known) == cats.shape(over))
        };
        (0..self.len())
            .any(|at| covers(self.0[at].0) && self.facing(cats, at, item.start, item.end).is_some())
    }

    /// Whether composing `main` with `other` can be left out, because the rules allow another bracketing.
    ///
    /// When a raised atom and a functor compose with one category from its two sides, either may go
    /// first. After Hockenmaier and Bisk, the atom goes last; but first if it crosses, as it then
    /// fills an inner argument.
    pub fn rebracket(
        &self,
        search: &mut Search,
        side: Side,
        main: Item,
        other: Item,
        degree: u8,
        crossed: bool,
    ) -> bool {
        let Origin::Composed {
            side: first,
            degree: earlier,
            crossed: first_crossed,
            may_cross,
            by_raised,
            secondary: Some(shared),
        } = other.origin
        else {
            return false;
        };
        let (rules, matching, cats) =
            (&search.grammar.settings.ccg, search.grammar.settings.matching, &mut search.cats);
        let Some(f) = cats.functor(main.cat).filter(|_| first != side && degree > 0) else {
            return false;
        };
        // A variable may give the other bracketing another spine.
        if [main.cat, other.cat, shared].iter().any(|&cat| cats.has(cat, has::VARIABLE)) {
            return false;
        }
        if main.origin == Origin::Raised && crossed && earlier > degree {
            let inner = Functor {
                side: first,
                mode: Mode::from_marks(if may_cross { "" } else { "." }),
                ..f
            };
            let allowed = earlier > degree + 1
                || rules::crossing(cats, rules, inner, shared, degree).is_some();
            return allowed && self.offer(cats, matching, after(cats, shared, degree), main);
        }
        if by_raised
            && !first_crossed
            && earlier == degree
            && rules::crossing(cats, rules, f, shared, degree + 1).is_some()
        {
            let Some(both) = rules::compose(cats, matching, main.cat, shared, degree + 1) else {
                return false;
            };
            let over = after(cats, both, degree);
            let unchanged =
                over == after(cats, shared, degree) && !cats.has(over, has::FEATURES | has::MODE);
            return unchanged || self.offer(cats, matching, over, other);
        }
        false
    }
}
