//! What an atom may be raised over, and the part of the normal form that raising needs.

use super::chart::Item;
use super::rules::{self, Origin};
use crate::search::Search;
use crate::span::{Position, Span};
use cgc_core::internal::category::{
    Cat, Categories, FeatureId, Functor, Mode, Node as Form, Side, Value, has,
};
use cgc_core::internal::settings::Raising;
use cgc_core::internal::unify::{Argument, Matching, Scoped, Spine, canonical};
use std::collections::BTreeSet;

/// A functor that an atom may be raised over, with the first end and last start of its words.
#[derive(Clone, Copy)]
struct Raiser {
    over: Cat,
    first_end: Position,
    last_start: Position,
}

#[derive(Default)]
pub struct Raisers(Vec<Raiser>);

/// `cat` once it has taken `count` arguments.
fn after(cats: &Categories, cat: Cat, count: u8) -> Cat {
    cats.spine(cat).take(count.into()).last().map_or(cat, |f| f.result)
}

/// The functors that `cat` can be on its way to its target, each with one argument next and one
/// side for it.
fn stages(cats: &mut Categories, cat: Cat) -> Vec<(Cat, Functor)> {
    let mut found = Vec::new();
    let mut todo = vec![cat];
    while let Some(cat) = todo.pop() {
        let whole = Spine::of(cats, Scoped { cat, base: 0 });
        for depth in 0..whole.choices() {
            let mut rest = whole.clone();
            let taken = rest.take(depth);
            let result = rest.arguments.iter().fold(rest.target.cat, |result, each| {
                let Argument { cat, side, mode } = *each;
                cats.intern(Form::Fun(Functor { result, arg: cat.cat, side, mode }))
            });
            if found.iter().all(|(_, f): &(Cat, Functor)| f.result != result) {
                todo.push(result);
            }
            for side in [Side::Left, Side::Right].into_iter().filter(|&side| taken.may_stand(side))
            {
                let mode = taken.mode.with(Mode::UNDIRECTED, false);
                let f = Functor { result, arg: taken.cat.cat, side, mode };
                found.push((cats.intern(Form::Fun(f)), f));
            }
        }
    }
    found
}

impl Raisers {
    pub fn find(&mut self, search: &mut Search) {
        self.0.clear();
        let raising = search.grammar.settings.ccg.raising;
        let matching = search.grammar.settings.matching;
        if raising == Raising::Off {
            return;
        }
        let cats = &mut search.cats;
        let edges = &search.lattice.edges;
        for edge in edges {
            let mut offer = |cats: &Categories, over: Cat, f: Functor| {
                if cats.as_atom(f.arg).is_some()
                    && raising.serves(f.side)
                    && (raising == Raising::Full || cats.functor(f.result).is_none())
                {
                    self.add(over, edge.span().end, edge.span().start);
                }
            };
            if cats.has(edge.entry.cat, has::FREE_ORDER) {
                for (over, f) in stages(cats, edge.entry.cat) {
                    offer(cats, over, f);
                }
                continue;
            }
            let mut over = edge.entry.cat;
            while let Some(f) = cats.functor(over) {
                offer(cats, over, f);
                over = f.result;
            }
        }
        if matching == Matching::Unification
            && edges.iter().any(|edge| cats.has(edge.entry.cat, has::FEATURES))
        {
            self.open_features(search);
        }
    }

    fn add(&mut self, over: Cat, first_end: Position, last_start: Position) {
        match self.0.iter_mut().find(|known| known.over == over) {
            Some(known) => {
                known.first_end = known.first_end.min(first_end);
                known.last_start = known.last_start.max(last_start);
            }
            None => self.0.push(Raiser { over, first_end, last_start }),
        }
    }

    /// Makes every feature of a result a variable. An atom raised over the plain `s\np` of one word
    /// would otherwise strip the features off another word's `s`.
    fn open_features(&mut self, search: &mut Search) {
        let changes = search.grammar.settings.ccg.changes.iter().map(|change| change.functor);
        let cats = &mut search.cats;
        let mut stated = BTreeSet::new();
        for cat in search.lattice.edges.iter().map(|edge| edge.entry.cat).chain(changes) {
            cats.walk(cat, &mut |part| {
                if let Form::Atom(atom, features) = cats.node(part) {
                    stated.extend(
                        cats.features(features).iter().map(|&(feature, _)| (atom, feature)),
                    );
                }
            });
        }
        for Raiser { over, first_end, last_start } in std::mem::take(&mut self.0) {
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

    /// Functor number `at`, if one of its words looks towards `span`.
    pub fn facing(&self, cats: &Categories, at: usize, span: Span) -> Option<Cat> {
        let Raiser { over, first_end, last_start } = self.0[at];
        let faces = match cats.functor(over)?.side {
            Side::Left => last_start >= span.end,
            Side::Right => first_end <= span.start,
        };
        faces.then_some(over)
    }

    /// Whether an atom at `item` is raised over a functor that takes in `over`.
    fn offer(&self, cats: &Categories, matching: Matching, over: Cat, item: Item) -> bool {
        let plain = |cat| matching == Matching::Unification && !cats.has(cat, has::MODE);
        let covers = |known| {
            known == over || (plain(known) && plain(over) && cats.shape(known) == cats.shape(over))
        };
        (0..self.len())
            .any(|at| covers(self.0[at].over) && self.facing(cats, at, item.span).is_some())
    }

    /// Whether composing `main` with `other` can be left out, because the rules allow another
    /// bracketing.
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
        let rules = &search.grammar.settings.ccg;
        let matching = search.grammar.settings.matching;
        let cats = &mut search.cats;
        let Some(f) = cats.functor(main.cat).filter(|_| first != side && degree > 0) else {
            return false;
        };
        // A variable may give the other bracketing another spine.
        if [main.cat, other.cat, shared].iter().any(|&cat| cats.has(cat, has::VARIABLE)) {
            return false;
        }
        // The atom crosses and has come last. It could have gone first, if it is raised over what
        // it meets there.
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
        // The atom has gone first without crossing. It could go last, if `main` composes one degree
        // higher.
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::search;

    #[test]
    fn an_atom_is_raised_over_the_functors_that_look_its_way() {
        let mut search = search(r"np s\np/np np");
        let mut raisers = Raisers::default();
        raisers.find(&mut search);
        let over = |start| -> Vec<String> {
            let span = Span { start: Position(start), end: Position(start + 1) };
            (0..raisers.len())
                .filter_map(|at| raisers.facing(&search.cats, at, span))
                .map(|cat| search.print(cat))
                .collect()
        };
        assert_eq!([over(0), over(2)], [[r"s\np"], [r"(s\np)/np"]]);
    }
}
