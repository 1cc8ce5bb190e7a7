//! Keeping the proofs whose structure can be rewritten as the sentence.
//!
//! Each rule of a proof is an [`Operation`] on trees. Most only build. Those that withdraw a hypothesis
//! or take a bracket off need the tree in a certain shape, and may find several ways to it. So a proof
//! has a *set* of trees, and it fails where that is empty.
//!
//! The forest is gone through from the bottom up, and each node is split by these sets. Proofs with one
//! set stay packed, and each proof is in one part, so each reading is still counted once.

use super::prover::{Prover, Step};
use super::theory::ModeId;
use super::trees::{Shape, Tree, Trees};
use crate::budget::{Meter, Metered};
use crate::forest::{Label, Node, UNIT, Way};
use crate::search::Search;
use cgc_core::internal::category::{Cat, Categories, Side};
use cgc_core::internal::typelogical::Connective;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operation {
    Leaf(Shape),
    /// The second tree goes on this side of the first.
    Join(ModeId, Side),
    /// The first tree goes into the hole of the second.
    Fill,
    /// A hypothesis becomes the hole.
    Puncture(u32),
    Bracket(ModeId),
    Open(ModeId),
    /// The halves of the first tree take the places of two hypotheses in the second.
    Unpack(ModeId, [u32; 2]),
    Withdraw(ModeId, Side, u32),
    Unbracket(ModeId),
}

impl Operation {
    pub fn of_application(
        trees: &mut Trees,
        cats: &Categories,
        functor: Cat,
        side: Side,
    ) -> Operation {
        match cats.sign_of(functor).map(|sign| sign.connective) {
            Some(Connective::Scope) => Operation::Fill,
            _ => Operation::Join(trees.theory.modes.of(cats, functor), side),
        }
    }

    pub fn of_withdrawal(
        trees: &mut Trees,
        cats: &Categories,
        functor: Cat,
        side: Side,
        hypothesis: u32,
    ) -> Operation {
        match cats.sign_of(functor).map(|sign| sign.connective) {
            Some(Connective::InPlace) => Operation::Puncture(hypothesis),
            _ => Operation::Withdraw(trees.theory.modes.of(cats, functor), side, hypothesis),
        }
    }

    /// `marked` is a `◇` or a `□`.
    pub fn of_mark(
        trees: &mut Trees,
        cats: &Categories,
        marked: Cat,
        is_introduced: bool,
    ) -> Operation {
        let mode = trees.theory.modes.of(cats, marked);
        match (cats.under(Connective::Diamond, marked).is_some(), is_introduced) {
            (true, true) | (false, false) => Operation::Bracket(mode),
            (true, false) => Operation::Open(mode),
            (false, true) => Operation::Unbracket(mode),
        }
    }

    pub fn needs_a_shape(self) -> bool {
        matches!(self, Operation::Withdraw(..) | Operation::Unbracket(_))
    }

    /// What it makes of these trees as they are. One that takes fewer ignores the rest.
    pub fn on(self, trees: &mut Trees, first: Tree, second: Tree) -> Option<Tree> {
        let tree = match self {
            Operation::Leaf(shape) => trees.make(shape),
            Operation::Join(mode, Side::Right) => trees.make(Shape::Pair(mode, first, second)),
            Operation::Join(mode, Side::Left) => trees.make(Shape::Pair(mode, second, first)),
            Operation::Bracket(mode) => trees.make(Shape::Bracket(mode, first)),
            Operation::Open(mode) => trees.make(Shape::Opened(mode, first)),
            Operation::Fill => {
                trees.replaced(second, &|leaf| (leaf == Shape::Hole).then_some(first))
            }
            Operation::Puncture(hypothesis) => {
                let hole = trees.make(Shape::Hole);
                trees.replaced(first, &|leaf| {
                    (leaf == Shape::Hypothesis(hypothesis)).then_some(hole)
                })
            }
            Operation::Unpack(mode, hypotheses) => {
                let halves = [Side::Left, Side::Right]
                    .map(|side| trees.make(Shape::Half(side, mode, first)));
                trees.replaced(second, &|leaf| {
                    Some(
                        halves
                            [hypotheses.iter().position(|&own| leaf == Shape::Hypothesis(own))?],
                    )
                })
            }
            Operation::Withdraw(mode, side, hypothesis) => {
                let cuts = trees.cuts(mode, first).into_iter();
                let mut parted =
                    cuts.map(
                        |(left, right)| {
                            if side == Side::Left { (right, left) } else { (left, right) }
                        },
                    );
                parted.find(|&(_, edge)| trees.shape(edge) == Shape::Hypothesis(hypothesis))?.0
            }
            Operation::Unbracket(mode) => match trees.shape(first) {
                Shape::Bracket(own, inner) if own == mode => inner,
                _ => return None,
            },
        };
        Some(tree)
    }
}

/// Sorted.
type Set = Arc<[Tree]>;

/// What an operation that [needs a shape](Operation::needs_a_shape) can make of `set`. A tree that
/// another can be rewritten as is left out, as it adds nothing.
fn reshaped(
    trees: &mut Trees,
    operation: Operation,
    set: &[Tree],
    meter: &mut Meter,
) -> Metered<Vec<Tree>> {
    let mut kept = Vec::new();
    let mut covered = FxHashSet::default();
    for reached in trees.reach(set, meter, |_, _| false)? {
        let Some(tree) = operation.on(trees, reached.tree, reached.tree) else { continue };
        if covered.insert(tree) {
            kept.push(tree);
        }
        covered.extend(trees.successors(tree, meter)?.iter().map(|(next, _)| *next));
    }
    Ok(kept)
}

fn operation(search: &Search, prover: &Prover, trees: &mut Trees, step: Step) -> Operation {
    let cats = &search.cats;
    let side = |functor| cats.functor(functor).map_or(Side::Right, |f| f.side);
    match step {
        Step::Lexeme(id) => Operation::Leaf(Shape::Word(prover.lexemes[id].span.start)),
        Step::Hypothesis(slot) => Operation::Leaf(Shape::Hypothesis(slot)),
        Step::Apply(functor) => Operation::of_application(trees, cats, functor, side(functor)),
        Step::Withdraw(functor, slot) => {
            Operation::of_withdrawal(trees, cats, functor, side(functor), slot)
        }
        Step::Mark(marked, is_introduced) => Operation::of_mark(trees, cats, marked, is_introduced),
        Step::Pair(product) => Operation::Join(trees.theory.modes.of(cats, product), Side::Right),
        Step::Unpack(product, slots) => {
            Operation::Unpack(trees.theory.modes.of(cats, product), slots)
        }
    }
}

/// Those of the proofs under `root` that put the words in their order.
pub fn in_order(
    search: &mut Search,
    prover: &Prover,
    trees: &mut Trees,
    root: Node,
) -> Metered<Option<Node>> {
    search.forest.settle(root);
    // What stands for a premise that a rule does not have.
    let nothing = Set::from([trees.make(Shape::Hole)]);
    let mut parts = FxHashMap::<Node, Vec<(Set, Node)>>::default();
    let mut known = FxHashMap::<(Operation, Set), Vec<Tree>>::default();
    for node in search.forest.bottom_up().to_vec() {
        let mut own = Vec::<(Set, Node)>::new();
        let mut places = FxHashMap::<Set, usize>::default();
        let ways: Vec<Way> = search.forest.ways_of(node).copied().collect();
        for way in ways.into_iter().rev().filter(|way| way.word().is_none()) {
            let operation =
                way.step().map(|step| operation(search, prover, trees, prover.steps[step]));
            let alone = [way.left, way.right].map(|part| [(nothing.clone(), part)]);
            let is_leaf = matches!(operation, Some(Operation::Leaf(_)));
            let lefts = if is_leaf { &alone[0][..] } else { &parts[&way.left] };
            let rights = if way.right == UNIT { &alone[1][..] } else { &parts[&way.right] };
            for ((firsts, left), (seconds, right)) in
                lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right)))
            {
                search.meter.spend(20 * firsts.len() * seconds.len())?;
                let mut made = match operation {
                    None => firsts.to_vec(),
                    Some(operation) if operation.needs_a_shape() => {
                        match known.get(&(operation, firsts.clone())) {
                            Some(made) => made.clone(),
                            None => {
                                let made = reshaped(trees, operation, firsts, &mut search.meter)?;
                                known.insert((operation, firsts.clone()), made.clone());
                                made
                            }
                        }
                    }
                    Some(operation) => {
                        let pairs = firsts
                            .iter()
                            .flat_map(|&first| seconds.iter().map(move |&second| (first, second)));
                        pairs
                            .filter_map(|(first, second)| operation.on(trees, first, second))
                            .collect()
                    }
                };
                made.retain(|&tree| trees.is_viable(tree));
                made.sort_unstable();
                made.dedup();
                if made.is_empty() {
                    continue;
                }
                let at = *places.entry(made.into()).or_insert_with_key(|set| {
                    own.push((set.clone(), search.forest.node()));
                    own.len() - 1
                });
                search.forest.add(
                    own[at].1,
                    *left,
                    *right,
                    way.step().map_or(Label::Group, Label::Step),
                );
            }
        }
        parts.insert(node, own);
    }
    let mut kept = Vec::new();
    for (set, node) in &parts[&root] {
        if trees.finish(set, &mut search.meter)?.is_some() {
            kept.push(*node);
        }
    }
    Ok(search.forest.either(&kept))
}
