//! The instantiation table, after Capelletti and Tamburini.
//!
//! A variable's value is not substituted into the result. All values that one span gives one
//! variable of one result go into a *hole*, and the chart keeps a single item with that hole in it.
//! Each value carries the derivations that lead to it, and these are counted in exactly once: where
//! the hole is opened, compared with a category or thrown away. A hole is therefore opened before it
//! can be copied, which is why only linear categories keep the polynomial bound.

use crate::budget::{Exhausted, Metered};
use crate::forest::{Forest, NO_STEP, Node, UNIT};
use crate::search::Search;
use cgc_core::category::{Cat, Categories, Node as Form, has};
use cgc_core::limits;
use cgc_core::unify::{Numbering, Unifier};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A category with the derivations that lead to it, apart from those inside its holes.
pub type Weighted = (Cat, Node);

pub type Ids = SmallVec<[u32; 4]>;

/// What one unification costs, in steps of the ground chart.
const UNIFICATION: usize = 12;

#[derive(Default)]
pub struct Holes {
    /// The values of each hole. Their variables are their own.
    values: Vec<Vec<Weighted>>,
    nodes: FxHashMap<(u32, Cat), Node>,
    totals: FxHashMap<u32, Node>,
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
fn holes_in(cats: &Categories, cat: Cat, found: &mut Ids) {
    match (cats.node(cat), cats.parts(cat)) {
        (Form::Hole(hole), _) => found.push(hole),
        (_, Some((a, b))) if cats.has(cat, has::HOLE) => {
            [a, b].into_iter().for_each(|c| holes_in(cats, c, found))
        }
        _ => {}
    }
}

/// Appends each occurrence of a variable in `cat`.
pub fn variables_in(cats: &Categories, cat: Cat, found: &mut Ids) {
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
    find: fn(&Categories, Cat, &mut Ids),
) -> Ids {
    let mut found = Ids::new();
    of.into_iter().for_each(|cat| find(cats, cat, &mut found));
    found
}

impl Holes {
    pub fn create(&mut self) -> u32 {
        self.values.push(Vec::new());
        self.values.len() as u32 - 1
    }

    pub fn values(&self, hole: u32) -> &[Weighted] {
        &self.values[hole as usize]
    }

    /// Equal values are kept once, or a hole that is taken apart and filled again would double each time.
    pub fn add_value(&mut self, forest: &mut Forest, hole: u32, (cat, weight): Weighted) {
        let node = *self.nodes.entry((hole, cat)).or_insert_with(|| {
            let node = forest.node();
            self.values[hole as usize].push((cat, node));
            node
        });
        forest.add(node, weight, UNIT, NO_STEP);
    }

    /// `weight` with every choice for the holes of `cat`.
    pub fn closed(&mut self, search: &mut Search, cat: Cat, weight: Node) -> Node {
        gather(&search.cats, [cat], holes_in)
            .into_iter()
            .fold(weight, |weight, hole| self.times_total(search, weight, hole))
    }

    fn times_total(&mut self, search: &mut Search, weight: Node, hole: u32) -> Node {
        if !self.totals.contains_key(&hole) {
            let values = self.values[hole as usize].clone();
            let each: Vec<Node> =
                values.into_iter().map(|(cat, node)| self.closed(search, cat, node)).collect();
            self.totals.insert(hole, search.forest.either(&each).unwrap_or(UNIT));
        }
        search.forest.both(weight, self.totals[&hole])
    }

    /// Every instance of `result` under which `wanted` takes `given`. The first two share their variables.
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
        let twice = search.cats.product(cat, cat);
        let each = self.unshared(search, twice)?;
        Ok(each
            .into_iter()
            .filter_map(|(twice, node)| Some((search.cats.parts(twice)?.0, node)))
            .collect())
    }

    fn solve(&mut self, search: &mut Search, problem: Problem) -> Metered<Vec<Weighted>> {
        let (mut todo, mut solutions) = (Vec::new(), Vec::new());
        todo.extend(self.unify(search, &problem, None)?);
        while let Some(mut problem) = todo.pop() {
            if !self.compare_separate_pairs(search, &mut problem)? {
                continue;
            }
            let is_hole =
                |cat| if let Form::Hole(hole) = search.cats.node(cat) { Some(hole) } else { None };
            let holes = gather(&search.cats, [problem.result], holes_in);
            let repeated = || {
                (0..holes.len()).find(|&at| holes[..at].contains(&holes[at])).map(|at| holes[at])
            };
            match problem
                .pairs
                .first()
                .and_then(|&(wanted, given)| is_hole(wanted).or(is_hole(given)))
                .or_else(repeated)
            {
                Some(hole) => todo.extend(self.open(search, &problem, hole)?),
                None => solutions.push((problem.result, problem.weight)),
            }
        }
        Ok(solutions)
    }

    fn open(&mut self, search: &mut Search, problem: &Problem, hole: u32) -> Metered<Vec<Problem>> {
        let values = self.values[hole as usize].clone();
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
        filled: Option<(u32, Weighted)>,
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
            unifier.fill(hole, value);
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
            .deferred
            .iter()
            .map(|pair| (resolve(pair.wanted), resolve(pair.given)))
            .collect();
        let weight = search.forest.both(problem.weight, filled.map_or(UNIT, |(_, (_, node))| node));
        let mut next = Problem { result, pairs, weight };
        next.cats().try_for_each(|cat| search.bounded(cat).map(drop))?;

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
            .filter(|hole| !kept.contains(hole) && filled.is_none_or(|(f, _)| f != *hole))
        {
            next.weight = self.times_total(search, next.weight, hole);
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
        let key = cgc_core::unify::canonical(&mut search.cats, key);
        if let Some(&known) = self.compared.get(&key) {
            return Ok(known);
        }
        let ((Form::Hole(hole), _) | (_, Form::Hole(hole))) =
            (search.cats.node(wanted), search.cats.node(given))
        else {
            unreachable!("only a pair with a hole is put off")
        };
        if self.depth > limits::DERIVED_DEPTH {
            return Err(Exhausted);
        }
        self.depth += 1;
        let problem = Problem {
            result: Cat::COORDINATOR,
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
