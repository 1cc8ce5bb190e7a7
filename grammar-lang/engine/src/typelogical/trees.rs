//! The structures that proofs build, and what postulates rewrite them as.
//!
//! Trees are interned. In an associative mode they lean to the right, and a pattern is matched against
//! every way to cut the list, so all bracketings are one tree.
//!
//! Taking a `◇` or a product apart leaves a note in the tree, which must be undone before the end:
//! `◇(opened x)` is `x`, and so are its two halves side by side (Moortgat 1997).

use super::theory::{Joint, Labels, ModeId, Pattern, Theory};
use crate::budget::{Meter, Metered};
use crate::span::Position;
use crate::table::{Table, ids};
use cgc_core::internal::category::{Atom, Side};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

/// The steps for one rewriting.
const REWRITING: usize = 12;

ids! {
    pub struct Tree;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Shape {
    Word(Position),
    Hypothesis(u32),
    /// Where a quantifier is about to go.
    Hole,
    Constant(Atom),
    Pair(ModeId, Tree, Tree),
    Bracket(ModeId, Tree),
    Opened(ModeId, Tree),
    Half(Side, ModeId, Tree),
}

/// A tree, with the number of the rewrite that has made it, unless a note was undone.
type Successor = (Tree, Option<usize>);

struct Info {
    shape: Shape,
    /// Its first word and its last.
    ends: Option<[Position; 2]>,
    /// How often a word comes right before one that the sentence has earlier.
    descents: u32,
    /// How many of its parts no sentence may have.
    leftovers: u32,
    size: u32,
    /// False if two of its words are in the wrong order for good.
    is_viable: bool,
    successors: Option<Arc<[Successor]>>,
}

/// A tree that some rewritings have reached.
#[derive(Clone, Copy)]
pub struct Reached {
    pub tree: Tree,
    /// The place of the one before it, and the rewrite. A start has none.
    pub from: Option<(usize, Option<usize>)>,
}

type Parts = SmallVec<[Tree; 4]>;

pub struct Trees {
    pub theory: Theory,
    infos: Table<Tree, Info>,
    ids: FxHashMap<Shape, Tree>,
    /// The rewrites by the top of their left sides.
    by_top: FxHashMap<Option<Joint>, Arc<[usize]>>,
}

impl Trees {
    pub fn new(theory: Theory) -> Trees {
        let mut by_top = FxHashMap::<_, Vec<usize>>::default();
        for (number, rewrite) in theory.rewrites.iter().enumerate() {
            let top = match rewrite.sides[0] {
                Pattern::Part(_) => None,
                Pattern::Constant(atom) => Some(Joint::Constant(atom)),
                Pattern::Pair(mode, _) => Some(Joint::Pair(mode)),
                Pattern::Bracket(mode, _) => Some(Joint::Bracket(mode)),
            };
            by_top.entry(top).or_default().push(number);
        }
        let by_top = by_top.into_iter().map(|(top, numbers)| (top, numbers.into())).collect();
        Trees { theory, infos: Table::default(), ids: FxHashMap::default(), by_top }
    }

    pub fn shape(&self, tree: Tree) -> Shape {
        self.infos[tree].shape
    }

    pub fn size(&self, tree: Tree) -> u32 {
        self.infos[tree].size
    }

    pub fn descents(&self, tree: Tree) -> u32 {
        self.infos[tree].descents
    }

    pub fn is_viable(&self, tree: Tree) -> bool {
        self.infos[tree].is_viable
    }

    /// How far it is from being the sentence.
    fn faults(&self, tree: Tree) -> u32 {
        self.infos[tree].descents + self.infos[tree].leftovers
    }

    pub fn make(&mut self, shape: Shape) -> Tree {
        if let Some(&known) = self.ids.get(&shape) {
            return known;
        }
        let tree = match shape {
            Shape::Pair(mode, left, right)
                if self.theory.modes.is_associative(mode) && self.pair(mode, left).is_some() =>
            {
                let members = self.members(mode, left);
                members
                    .into_iter()
                    .rev()
                    .fold(right, |rest, member| self.make(Shape::Pair(mode, member, rest)))
            }
            // No postulate can do anything with this bracket, so there is nothing to wait for.
            Shape::Bracket(mode, _)
                if !self.theory.heeds(Joint::Bracket(mode)) && self.undone(shape).is_some() =>
            {
                self.undone(shape).expect("it can be undone")
            }
            _ => {
                let info = self.info(shape);
                self.infos.push(info)
            }
        };
        self.ids.insert(shape, tree);
        tree
    }

    fn info(&mut self, shape: Shape) -> Info {
        let leaf = Info {
            shape,
            ends: None,
            descents: 0,
            leftovers: 1,
            size: 1,
            is_viable: true,
            successors: None,
        };
        let is_internal = |joint| u32::from(!self.theory.is_external(joint));
        let over = |inner: Tree, own| {
            let Info { ends, descents, leftovers, size, is_viable, .. } = self.infos[inner];
            Info {
                shape,
                ends,
                descents,
                leftovers: leftovers + own,
                size: size + 1,
                is_viable,
                successors: None,
            }
        };
        match shape {
            Shape::Word(at) => Info { ends: Some([at; 2]), leftovers: 0, ..leaf },
            // The left half counts for the words of both.
            Shape::Hypothesis(_)
            | Shape::Hole
            | Shape::Constant(_)
            | Shape::Half(Side::Right, ..) => leaf,
            Shape::Bracket(mode, inner) => over(inner, is_internal(Joint::Bracket(mode))),
            Shape::Opened(_, inner) | Shape::Half(Side::Left, _, inner) => over(inner, 1),
            Shape::Pair(mode, left, right) => {
                let mut info = over(left, is_internal(Joint::Pair(mode)));
                let other = &self.infos[right];
                if let (Some([first, last]), Some([next, end])) = (info.ends, other.ends) {
                    info.descents += u32::from(last > next);
                    info.ends = Some([first, end]);
                }
                info.ends = info.ends.or(other.ends);
                info.descents += other.descents;
                info.leftovers += other.leftovers;
                info.size += other.size;
                info.is_viable &= other.is_viable;
                info.is_viable = info.is_viable
                    && (info.descents == 0 || self.can_be_ordered(mode, left, right));
                info
            }
        }
    }

    /// Adds each word of `tree` with the labels on the way down to it.
    fn words(&self, tree: Tree, labels: Labels, found: &mut SmallVec<[(Position, Labels); 12]>) {
        let under = |joint, side| labels | self.theory.modes.label(joint, side);
        match self.shape(tree) {
            _ if self.infos[tree].ends.is_none() => {}
            Shape::Word(at) => found.push((at, labels)),
            Shape::Pair(mode, left, right) => {
                self.words(left, under(Joint::Pair(mode), Side::Left), found);
                self.words(right, under(Joint::Pair(mode), Side::Right), found);
            }
            Shape::Bracket(mode, inner) => {
                self.words(inner, under(Joint::Bracket(mode), Side::Left), found)
            }
            Shape::Opened(_, inner) | Shape::Half(_, _, inner) => self.words(inner, labels, found),
            Shape::Hypothesis(_) | Shape::Hole | Shape::Constant(_) => {}
        }
    }

    fn can_be_ordered(&mut self, mode: ModeId, left: Tree, right: Tree) -> bool {
        let [lefts, rights] = [(left, Side::Left), (right, Side::Right)].map(|(tree, side)| {
            let mut found = SmallVec::new();
            self.words(tree, self.theory.modes.label(Joint::Pair(mode), side), &mut found);
            found
        });
        lefts.iter().all(|&(at, path)| {
            rights.iter().all(|&(other, rest)| at < other || self.theory.can_swap(path | rest))
        })
    }

    fn pair(&self, mode: ModeId, tree: Tree) -> Option<(Tree, Tree)> {
        match self.shape(tree) {
            Shape::Pair(own, left, right) if own == mode => Some((left, right)),
            _ => None,
        }
    }

    fn members(&self, mode: ModeId, mut list: Tree) -> SmallVec<[Tree; 8]> {
        let mut members = SmallVec::new();
        while let Some((first, rest)) = self.pair(mode, list) {
            members.push(first);
            list = rest;
        }
        members.push(list);
        members
    }

    /// Each way to see `tree` as a pair in `mode`.
    pub fn cuts(&mut self, mode: ModeId, tree: Tree) -> SmallVec<[(Tree, Tree); 8]> {
        let mut cuts: SmallVec<[(Tree, Tree); 8]> = self.pair(mode, tree).into_iter().collect();
        while self.theory.modes.is_associative(mode)
            && let Some(&(before, after)) = cuts.last()
            && let Some((next, rest)) = self.pair(mode, after)
        {
            cuts.push((self.make(Shape::Pair(mode, before, next)), rest));
        }
        cuts
    }

    /// `tree` with what `new` gives for each of its leaves that is no word.
    pub fn replaced(&mut self, tree: Tree, new: &impl Fn(Shape) -> Option<Tree>) -> Tree {
        let shape = match self.shape(tree) {
            _ if self.infos[tree].leftovers == 0 => return tree,
            Shape::Pair(mode, left, right) => {
                Shape::Pair(mode, self.replaced(left, new), self.replaced(right, new))
            }
            Shape::Bracket(mode, inner) => Shape::Bracket(mode, self.replaced(inner, new)),
            Shape::Opened(mode, inner) => Shape::Opened(mode, self.replaced(inner, new)),
            Shape::Half(side, mode, inner) => Shape::Half(side, mode, self.replaced(inner, new)),
            leaf => return new(leaf).unwrap_or(tree),
        };
        self.make(shape)
    }

    fn undone(&self, shape: Shape) -> Option<Tree> {
        match shape {
            Shape::Bracket(mode, inner) => match self.shape(inner) {
                Shape::Opened(own, whole) if own == mode => Some(whole),
                _ => None,
            },
            Shape::Pair(mode, left, right) => match self.shape(left) {
                Shape::Half(Side::Left, own, whole)
                    if own == mode
                        && self.shape(right) == Shape::Half(Side::Right, mode, whole) =>
                {
                    Some(whole)
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// False only if `pattern` cannot be `tree`. It is far quicker than finding the ways.
    fn may_match(&self, pattern: &Pattern, tree: Tree) -> bool {
        match (pattern, self.shape(tree)) {
            (Pattern::Part(_), _) | (Pattern::Constant(_), Shape::Constant(_)) => true,
            (Pattern::Bracket(mode, inner), Shape::Bracket(own, part)) => {
                *mode == own && self.may_match(inner, part)
            }
            (Pattern::Pair(mode, parts), Shape::Pair(own, left, right)) if *mode == own => {
                (self.may_match(&parts[0], left) && self.may_match(&parts[1], right))
                    || self.theory.modes.is_associative(own)
            }
            _ => false,
        }
    }

    /// Each way for the variables of `pattern` to make it `tree`.
    pub fn matches(&mut self, pattern: &Pattern, tree: Tree) -> SmallVec<[Parts; 1]> {
        match (pattern, self.shape(tree)) {
            (Pattern::Part(_), _) => smallvec![smallvec![tree]],
            (Pattern::Constant(atom), Shape::Constant(own)) if *atom == own => {
                smallvec![Parts::new()]
            }
            (Pattern::Bracket(mode, inner), Shape::Bracket(own, part)) if *mode == own => {
                self.matches(inner, part)
            }
            (Pattern::Pair(mode, parts), Shape::Pair(own, ..)) if *mode == own => {
                let mut all = SmallVec::new();
                for (left, right) in self.cuts(own, tree) {
                    for first in self.matches(&parts[0], left) {
                        let seconds = self.matches(&parts[1], right).into_iter();
                        all.extend(
                            seconds.map(|second| first.iter().copied().chain(second).collect()),
                        );
                    }
                }
                all
            }
            _ => SmallVec::new(),
        }
    }

    pub fn filled(
        &mut self,
        pattern: &Pattern,
        part: &mut impl FnMut(&mut Trees, usize) -> Tree,
    ) -> Tree {
        let shape = match pattern {
            Pattern::Part(var) => return part(self, *var),
            Pattern::Constant(atom) => Shape::Constant(*atom),
            Pattern::Bracket(mode, inner) => Shape::Bracket(*mode, self.filled(inner, part)),
            Pattern::Pair(mode, parts) => {
                Shape::Pair(*mode, self.filled(&parts[0], part), self.filled(&parts[1], part))
            }
        };
        self.make(shape)
    }

    /// What one rewriting of the whole of `tree` gives.
    fn rewritten(&mut self, tree: Tree) -> Vec<Successor> {
        let shape = self.shape(tree);
        let mut found = Vec::from_iter(self.undone(shape).map(|whole| (whole, None)));
        let top = match shape {
            Shape::Pair(mode, ..) => Some(Joint::Pair(mode)),
            Shape::Bracket(mode, _) => Some(Joint::Bracket(mode)),
            Shape::Constant(atom) => Some(Joint::Constant(atom)),
            _ => None,
        };
        for key in top.map(Some).into_iter().chain([None]) {
            for &number in self.by_top.get(&key).cloned().iter().flat_map(|numbers| numbers.iter())
            {
                if !self.may_match(&self.theory.rewrites[number].sides[0], tree) {
                    continue;
                }
                let rewrite = self.theory.rewrites[number].clone();
                for parts in self.matches(&rewrite.sides[0], tree) {
                    found.push((
                        self.filled(&rewrite.sides[1], &mut |_, var| parts[var]),
                        Some(number),
                    ));
                }
            }
        }
        found
    }

    /// What one rewriting anywhere in `tree` gives, apart from what can never be a sentence.
    pub fn successors(&mut self, tree: Tree, meter: &mut Meter) -> Metered<Arc<[Successor]>> {
        if let Some(known) = &self.infos[tree].successors {
            return Ok(known.clone());
        }
        if self.size(tree) > cgc_core::internal::limits::DERIVED_DEPTH {
            return Err(crate::budget::Stop::Size);
        }
        let mut found = self.rewritten(tree);
        let mut add = |trees: &mut Trees, inner: &[Successor], around: &dyn Fn(Tree) -> Shape| {
            found.extend(inner.iter().map(|&(new, rewrite)| (trees.make(around(new)), rewrite)));
        };
        match self.shape(tree) {
            Shape::Bracket(mode, inner) => {
                let inner = self.successors(inner, meter)?;
                add(self, &inner, &|new| Shape::Bracket(mode, new));
            }
            Shape::Pair(mode, left, right) => {
                let inner = self.successors(left, meter)?;
                add(self, &inner, &|new| Shape::Pair(mode, new, right));
                let inner = self.successors(right, meter)?;
                add(self, &inner, &|new| Shape::Pair(mode, left, new));
                for (start, rest) in self.cuts(mode, tree).into_iter().skip(1) {
                    let inner = self.rewritten(start);
                    add(self, &inner, &|new| Shape::Pair(mode, new, rest));
                }
            }
            _ => {}
        }
        meter.spend(REWRITING * (1 + found.len()))?;
        found.retain(|&(new, _)| self.is_viable(new));
        Ok(self.infos[tree].successors.insert(found.into()).clone())
    }

    /// All that `starts` can be rewritten as, those with the fewest rewritings first. It stops early
    /// if `is_enough` says so of the next tree.
    pub fn reach(
        &mut self,
        starts: &[Tree],
        meter: &mut Meter,
        mut is_enough: impl FnMut(&mut Trees, Tree) -> bool,
    ) -> Metered<Vec<Reached>> {
        let mut reached = Vec::from_iter(starts.iter().map(|&tree| Reached { tree, from: None }));
        let mut seen = FxHashSet::from_iter(starts.iter().copied());
        for at in 0.. {
            let Some(&Reached { tree, .. }) =
                reached.get(at).filter(|next| !is_enough(self, next.tree))
            else {
                break;
            };
            let successors = self.successors(tree, meter)?;
            meter.spend(1 + successors.len())?;
            let new = successors.iter().filter(|(tree, _)| seen.insert(*tree));
            reached.extend(new.map(|&(tree, rewrite)| Reached { tree, from: Some((at, rewrite)) }));
        }
        Ok(reached)
    }

    /// Rewrites one of `starts` as the sentence, trying the nearest to that first. If it can, the last
    /// of the trees is the sentence.
    pub fn finish(&mut self, starts: &[Tree], meter: &mut Meter) -> Metered<Option<Vec<Reached>>> {
        let mut reached = Vec::from_iter(starts.iter().map(|&tree| Reached { tree, from: None }));
        let mut seen = FxHashSet::from_iter(starts.iter().copied());
        let mut agenda = BinaryHeap::from_iter(
            (0..starts.len()).map(|at| Reverse((self.faults(starts[at]), at))),
        );
        while let Some(Reverse((faults, at))) = agenda.pop() {
            if faults == 0 {
                reached.truncate(at + 1);
                return Ok(Some(reached));
            }
            let successors = self.successors(reached[at].tree, meter)?;
            meter.spend(1 + successors.len())?;
            for &(tree, rewrite) in successors.iter().filter(|(tree, _)| seen.insert(*tree)) {
                agenda.push(Reverse((self.faults(tree), reached.len())));
                reached.push(Reached { tree, from: Some((at, rewrite)) });
            }
        }
        Ok(None)
    }
}
