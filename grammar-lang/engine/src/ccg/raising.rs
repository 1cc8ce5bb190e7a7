//! What an atom may be raised over.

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
        let changes = search.grammar.settings.ccg.changes.iter().map(|change| change.functor);
        let mut in_play = edges.iter().map(|edge| edge.entry.cat).chain(changes);
        if matching == Matching::Unification && in_play.any(|cat| cats.has(cat, has::FEATURES)) {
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

    /// Whether an atom at `span` is raised over a functor that takes in `over`.
    pub fn offer(&self, cats: &Categories, matching: Matching, over: Cat, span: Span) -> bool {
        let plain = |cat| matching == Matching::Unification && !cats.has(cat, has::MODE);
        let covers = |known| {
            known == over || (plain(known) && plain(over) && cats.shape(known) == cats.shape(over))
        };
        (0..self.len()).any(|at| covers(self.0[at].over) && self.facing(cats, at, span).is_some())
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
