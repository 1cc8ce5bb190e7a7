//! The instantiation table, after Capelletti and Tamburini.
//!
//! A variable's value is not substituted into the result. All values that one span gives one
//! variable of one result go into a *hole*, and the chart keeps a single item with that hole in it.
//! Each value carries the derivations that lead to it, and these are counted in exactly once: where
//! the hole is opened, compared with a category or thrown away. A hole is therefore opened before
//! it can be copied, which is why only linear categories keep the polynomial bound.

use crate::budget::{Metered, Stop};
use crate::forest::{Forest, Node, UNIT};
use crate::search::Search;
use crate::table::{Table, ids};
use cgc_core::internal::category::{Cat, Categories, Node as Form, has};
use cgc_core::internal::limits;
use cgc_core::internal::unify::{Numbering, Unifier};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A category with the derivations that lead to it, apart from those inside its holes.
pub type Weighted = (Cat, Node);

ids! {
    /// A hole. A category holds it as a [`Form::Hole`] with this number.
    pub struct HoleId;
}

/// The numbers of variables, or of holes.
pub type Occurrences = SmallVec<[u32; 4]>;

/// The result of a problem that is asked only whether it has solutions, and with what weights.
pub const NO_RESULT: Cat = Cat::COORDINATOR;

pub fn as_hole(cats: &Categories, cat: Cat) -> Option<HoleId> {
    if let Form::Hole(hole) = cats.node(cat) { Some(HoleId(hole)) } else { None }
}

/// What one unification costs, in steps of the ground chart.
const UNIFICATION: usize = 12;

#[derive(Default)]
pub struct Holes {
    /// The values of each hole. Their variables are their own.
    values: Table<HoleId, Vec<Weighted>>,
    nodes: FxHashMap<(HoleId, Cat), Node>,
    /// The derivations of all values of a hole, once it has been thrown away.
    totals: FxHashMap<HoleId, Node>,
    /// What [`compare`](Self::compare) has found, by the product of its two categories.
    compared: FxHashMap<Cat, Option<Node>>,
    depth: u32,
}

/// Pairs that must unify, and what is wanted afterwards. They share one numbering of variables.
struct Problem {
    result: Cat,
    pairs: SmallVec<[(Cat, Cat); 2]>,
    weight: Node,
}

impl Problem {
    fn cats(&self) -> impl Iterator<Item = Cat> + '_ {
        self.pairs.iter().flat_map(|&(wanted, given)| [wanted, given]).chain([self.result])
    }
}

/// Appends each occurrence of a hole in `cat`.
fn holes_in(cats: &Categories, cat: Cat, found: &mut Occurrences) {
    match (cats.node(cat), cats.parts(cat)) {
        (Form::Hole(hole), _) => found.push(hole),
        (_, Some((a, b))) if cats.has(cat, has::HOLE) => {
            [a, b].into_iter().for_each(|c| holes_in(cats, c, found))
        }
        _ => {}
    }
}

/// Appends each occurrence of a variable in `cat`.
pub fn variables_in(cats: &Categories, cat: Cat, found: &mut Occurrences) {
    match (cats.node(cat), cats.parts(cat)) {
        _ if !cats.has(cat, has::ANY_VARIABLE) => {}
        (Form::Var(var), _) => found.push(var),
        (Form::Atom(_, features), _) => {
            let values = cats.features(features).iter();
            found.extend(values.filter_map(|(_, value)| value.variable()));
        }
        (_, parts) => parts
            .into_iter()
            .flat_map(|(a, b)| [a, b])
            .for_each(|part| variables_in(cats, part, found)),
    }
}

pub fn gather(
    cats: &Categories,
    of: impl IntoIterator<Item = Cat>,
    find: fn(&Categories, Cat, &mut Occurrences),
) -> Occurrences {
    let mut found = Occurrences::new();
    of.into_iter().for_each(|cat| find(cats, cat, &mut found));
    found
}

impl Holes {
    pub fn create(&mut self) -> HoleId {
        self.values.push(Vec::new())
    }

    pub fn values(&self, hole: HoleId) -> &[Weighted] {
        &self.values[hole]
    }

    /// Equal values are kept once, or a hole that is taken apart and filled again would double each
    /// time.
    pub fn add_value(&mut self, forest: &mut Forest, hole: HoleId, (cat, weight): Weighted) {
        let node = *self.nodes.entry((hole, cat)).or_insert_with(|| {
            let node = forest.node();
            self.values[hole].push((cat, node));
            node
        });
        forest.include(node, weight);
    }

    /// `weight` with every choice for the holes of `cat`.
    pub fn closed(&mut self, search: &mut Search, cat: Cat, weight: Node) -> Node {
        gather(&search.cats, [cat], holes_in)
            .into_iter()
            .fold(weight, |weight, hole| self.times_total(search, weight, HoleId(hole)))
    }

    fn times_total(&mut self, search: &mut Search, weight: Node, hole: HoleId) -> Node {
        if !self.totals.contains_key(&hole) {
            let values = self.values[hole].clone();
            let each: Vec<Node> =
                values.into_iter().map(|(cat, node)| self.closed(search, cat, node)).collect();
            self.totals.insert(hole, search.forest.either(&each).unwrap_or(UNIT));
        }
        search.forest.both(weight, self.totals[&hole])
    }

    /// Every instance of `result` under which `wanted` takes `given`. The first two share their
    /// variables.
    pub fn apply(
        &mut self,
        search: &mut Search,
        result: Cat,
        wanted: Cat,
        given: Cat,
    ) -> Metered<Vec<Weighted>> {
        let mut unifier = Unifier::new(search.grammar.settings.matching);
        let widest = if search.cats.variables(result) > search.cats.variables(wanted) {
            result
        } else {
            wanted
        };
        unifier.scope(&search.cats, widest);
        let given = unifier.scope(&search.cats, given);
        // A problem has one numbering, so the variables of `given` move past those of the other
        // two.
        let mut numbering: Numbering = (0..given.base).collect();
        let given = unifier.resolve(&mut search.cats, given, &mut numbering);
        self.solve(
            search,
            Problem { result, pairs: [(wanted, given)].into_iter().collect(), weight: UNIT },
        )
    }

    /// `cat` with enough holes opened that none occurs twice.
    pub fn unshared(&mut self, search: &mut Search, cat: Cat) -> Metered<Vec<Weighted>> {
        self.solve(search, Problem { result: cat, pairs: SmallVec::new(), weight: UNIT })
    }

    /// Every category that `cat` stands for.
    pub fn unpacked(&mut self, search: &mut Search, cat: Cat) -> Metered<Vec<Weighted>> {
        if !search.cats.has(cat, has::HOLE) {
            return Ok(vec![(cat, UNIT)]);
        }
        // Every hole occurs twice in this product, so all of them are opened.
        let twice = search.cats.product(cat, cat);
        let each = self.unshared(search, twice)?;
        Ok(each
            .into_iter()
            .filter_map(|(twice, node)| Some((search.cats.parts(twice)?.0, node)))
            .collect())
    }

    fn solve(&mut self, search: &mut Search, problem: Problem) -> Metered<Vec<Weighted>> {
        let mut todo = Vec::new();
        let mut solutions = Vec::new();
        todo.extend(self.unify(search, &problem, None)?);
        while let Some(mut problem) = todo.pop() {
            if !self.compare_separate_pairs(search, &mut problem)? {
                continue;
            }
            let is_hole = |cat| as_hole(&search.cats, cat);
            let holes = gather(&search.cats, [problem.result], holes_in);
            let repeated = || {
                (0..holes.len())
                    .find(|&at| holes[..at].contains(&holes[at]))
                    .map(|at| HoleId(holes[at]))
            };
            // A hole is opened if a pair waits for it, or if the result would hold it twice: its
            // two copies must be the same choice.
            let awaited = problem
                .pairs
                .first()
                .and_then(|&(wanted, given)| is_hole(wanted).or(is_hole(given)));
            match awaited.or_else(repeated) {
                Some(hole) => todo.extend(self.open(search, &problem, hole)?),
                None => solutions.push((problem.result, problem.weight)),
            }
        }
        Ok(solutions)
    }

    fn open(
        &mut self,
        search: &mut Search,
        problem: &Problem,
        hole: HoleId,
    ) -> Metered<Vec<Problem>> {
        let values = self.values[hole].clone();
        values
            .into_iter()
            .filter_map(|value| self.unify(search, problem, Some((hole, value))).transpose())
            .collect()
    }

    /// Unifies as far as the holes allow, with one of them filled if `filled` says so.
    fn unify(
        &mut self,
        search: &mut Search,
        problem: &Problem,
        filled: Option<(HoleId, Weighted)>,
    ) -> Metered<Option<Problem>> {
        let cats = &mut search.cats;
        search.meter.spend(
            UNIFICATION + problem.cats().map(|cat| cats.size(cat) as usize).sum::<usize>(),
        )?;
        let mut unifier = Unifier::new(search.grammar.settings.matching);
        let scope = unifier.scope(
            cats,
            problem.cats().max_by_key(|&cat| cats.variables(cat)).unwrap_or(problem.result),
        );
        if let Some((hole, (value, _))) = filled {
            let value = unifier.scope(cats, value);
            unifier.fill(hole.0, value);
        }
        if !problem
            .pairs
            .iter()
            .all(|&(wanted, given)| unifier.unify(cats, scope.part(wanted), scope.part(given)))
        {
            return Ok(None);
        }
        let mut numbering = Numbering::new();
        let mut resolve = |term| unifier.resolve(cats, term, &mut numbering);
        let result = resolve(scope.part(problem.result));
        let pairs = unifier
            .deferred()
            .iter()
            .map(|pair| (resolve(pair.wanted), resolve(pair.given)))
            .collect();
        let weight = search.forest.both(problem.weight, filled.map_or(UNIT, |(_, (_, node))| node));
        let mut next = Problem { result, pairs, weight };
        next.cats().try_for_each(|cat| search.bounded(cat).map(drop))?;

        // A hole that has dropped out will never be opened. Its choices are counted in here.
        let kept = gather(&search.cats, next.cats(), holes_in);
        let mut before = gather(
            &search.cats,
            problem.cats().chain(filled.map(|(_, (value, _))| value)),
            holes_in,
        );
        before.sort_unstable();
        before.dedup();
        for hole in before
            .into_iter()
            .filter(|hole| !kept.contains(hole) && filled.is_none_or(|(f, _)| f.0 != *hole))
        {
            next.weight = self.times_total(search, next.weight, HoleId(hole));
        }
        Ok(Some(next))
    }

    /// Settles the pairs that share nothing with the rest, from a table. False if one cannot unify.
    fn compare_separate_pairs(
        &mut self,
        search: &mut Search,
        problem: &mut Problem,
    ) -> Metered<bool> {
        for at in (0..problem.pairs.len()).rev() {
            let (wanted, given) = problem.pairs.remove(at);
            let separate = [holes_in, variables_in].into_iter().all(|find| {
                let rest = gather(&search.cats, problem.cats(), find);
                gather(&search.cats, [wanted, given], find).iter().all(|id| !rest.contains(id))
            });
            if !separate {
                problem.pairs.insert(at, (wanted, given));
            } else if let Some(node) = self.compare(search, wanted, given)? {
                problem.weight = search.forest.both(problem.weight, node);
            } else {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The choices for their holes under which two categories unify. One of them is a hole.
    fn compare(&mut self, search: &mut Search, wanted: Cat, given: Cat) -> Metered<Option<Node>> {
        let key = search.cats.product(wanted, given);
        let key = cgc_core::internal::unify::canonical(&mut search.cats, key);
        if let Some(&known) = self.compared.get(&key) {
            return Ok(known);
        }
        let Some(hole) = as_hole(&search.cats, wanted).or(as_hole(&search.cats, given)) else {
            unreachable!("only a pair with a hole is put off")
        };
        if self.depth > limits::DERIVED_DEPTH {
            return Err(Stop::Size);
        }
        self.depth += 1;
        let problem = Problem {
            result: NO_RESULT,
            pairs: [(wanted, given)].into_iter().collect(),
            weight: UNIT,
        };
        let mut nodes = Vec::new();
        for opened in self.open(search, &problem, hole)? {
            nodes.extend(self.solve(search, opened)?.into_iter().map(|(_, node)| node));
        }
        self.depth -= 1;
        let node = search.forest.either(&nodes);
        self.compared.insert(key, node);
        Ok(node)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::span::EdgeId;
    use crate::testing::{cat, search};

    /// Applies a functor to `H/s`, where the hole is an `np` in two ways or an `n` in one.
    fn applied(result: &str, wanted: &str) -> Vec<(String, u128)> {
        let mut search = search("s");
        let mut holes = Holes::default();
        let hole = holes.create();
        for (edge, value) in (0..).zip(["np", "n", "np"]) {
            let value = (cat(&mut search.cats, value), search.forest.word(EdgeId(edge)));
            holes.add_value(&mut search.forest, hole, value);
        }
        assert_eq!(holes.values(hole).len(), 2);
        let [result, wanted, s] = [result, wanted, "s"].map(|text| cat(&mut search.cats, text));
        let hole = search.cats.intern(Form::Hole(hole.0));
        let given = search.cats.fun(hole, cgc_core::internal::category::Side::Right, s);
        let results = holes.apply(&mut search, result, wanted, given).unwrap();
        let shown = |(cat, node)| {
            let text = if cat == hole { "H".into() } else { search.print(cat) };
            (text, search.forest.settle(node))
        };
        results.into_iter().map(shown).collect()
    }

    #[test]
    fn a_hole_that_is_passed_on_stays_shut() {
        assert_eq!(applied("X", "X/s"), [("H".into(), 1)]);
    }

    #[test]
    fn a_hole_that_is_compared_or_dropped_is_counted_once() {
        assert_eq!(applied("s", "np/s"), [("s".into(), 2)]);
        assert_eq!(applied("s", "X/s"), [("s".into(), 3)]);
        assert_eq!(applied("s", "s/s"), []);
    }

    #[test]
    fn a_hole_is_opened_before_it_is_copied() {
        assert_eq!(applied("X/X", "X/s"), [("n/n".into(), 1), ("np/np".into(), 2)]);
    }
}
