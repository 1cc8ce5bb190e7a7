//! Following the structure of one proof, to show its postulates or the place where it gets stuck.

use super::check::Operation;
use super::prover::{Order, Prover};
use super::theory::{Joint, PLAIN, Postulates, Theory};
use super::trees::{Reached, Shape, Tree, Trees};
use super::{categories, needs_strings, replay};
use crate::budget::{Cancel, Meter, Stop};
use crate::lambek::lexemes::instantiate;
use crate::lattice::Lattice;
use crate::proof::Proof;
use crate::rule::Rule;
use crate::search::{Held, Search};
use cgc_core::internal::Grammar;
use cgc_core::internal::category::{Cat, Side};
use std::sync::Arc;

/// The steps for following one proof. Past those it is drawn without its postulates.
const STEPS: u64 = 2_000_000;
/// How many trees are kept for a part of the proof, and how many more are looked at once one fits.
const KEPT: usize = 40;
const LOOKED_AT: usize = 300;
/// How many proofs are tried for the one that comes nearest to the sentence.
const PROOFS: u128 = 60;

/// The postulates that a proof uses, each with the step that it follows and with what it gives. A step
/// is named by its address.
type Uses = Vec<(*const Proof, usize, Tree)>;

enum Stuck {
    Stopped,
    /// At this tree, before this operation or at the end.
    At(Tree, Option<Operation>),
}

impl From<Stop> for Stuck {
    fn from(_: Stop) -> Stuck {
        Stuck::Stopped
    }
}

struct Tracer<'a, 'g> {
    search: &'a Search<'g>,
    trees: Trees,
    meter: Meter,
}

impl<'a, 'g> Tracer<'a, 'g> {
    /// `None` if the proof is about strings.
    fn new(
        search: &'a Search<'g>,
        postulates: &Postulates,
        proof: &Proof,
    ) -> Option<Tracer<'a, 'g>> {
        let mut cats = Vec::new();
        proof.walk(&mut |part| cats.push((part.cat, true)));
        cats.extend(search.lattice.edges.iter().map(|edge| (edge.entry.cat, true)));
        cats.sort_unstable();
        cats.dedup();
        let trees = Trees::new(Theory::new(postulates, &search.cats, &cats));
        (!needs_strings(search, &cats)).then(|| Tracer {
            search,
            trees,
            meter: Meter::new(STEPS, &Cancel::default()),
        })
    }

    /// `uses`, with those on the way to the tree at `at`, which all follow `step`.
    fn uses_up_to(
        reached: &[Reached],
        mut at: usize,
        starts: &[(Tree, Uses)],
        step: &Proof,
    ) -> Uses {
        let mut added = Uses::new();
        while let Some((before, rewrite)) = reached[at].from {
            added.extend(
                rewrite.map(|rewrite| (std::ptr::from_ref(step), rewrite, reached[at].tree)),
            );
            at = before;
        }
        starts[at].1.iter().copied().chain(added.into_iter().rev()).collect()
    }

    fn joined(
        &mut self,
        operation: Operation,
        firsts: &[(Tree, Uses)],
        seconds: &[(Tree, Uses)],
    ) -> Vec<(Tree, Uses)> {
        let pairs =
            firsts.iter().flat_map(|first| seconds.iter().map(move |second| (first, second)));
        let made = pairs.filter_map(|(first, second)| {
            Some((
                operation.on(&mut self.trees, first.0, second.0)?,
                [&first.1[..], &second.1].concat(),
            ))
        });
        let mut made = Vec::from_iter(made);
        made.sort_by_key(|(tree, uses)| (!self.trees.is_viable(*tree), uses.len()));
        made.truncate(KEPT);
        made
    }

    /// Some trees of `proof`, of which there is at least one.
    fn follow(&mut self, proof: &Proof) -> Result<Vec<(Tree, Uses)>, Stuck> {
        let cats = &self.search.cats;
        let premises: Vec<_> =
            proof.children.iter().map(|child| self.follow(child)).collect::<Result<_, _>>()?;
        let trees = &mut self.trees;
        let operation = match proof.rule {
            Rule::Word(edge) => {
                Operation::Leaf(Shape::Word(self.search.lattice.edge(edge).span().start))
            }
            Rule::Hypothesis(number) => Operation::Leaf(Shape::Hypothesis(number.0)),
            Rule::Apply(side) => {
                let operation =
                    Operation::of_application(trees, cats, proof.operands(side).0.cat, side);
                let main = usize::from(side == Side::Left);
                return Ok(self.joined(operation, &premises[main], &premises[1 - main]));
            }
            Rule::Product => {
                let operation =
                    Operation::Join(trees.theory.modes.of(cats, proof.cat), Side::Right);
                return Ok(self.joined(operation, &premises[0], &premises[1]));
            }
            Rule::Coordinate(_) => {
                let rest =
                    self.joined(Operation::Join(PLAIN, Side::Right), &premises[1], &premises[2]);
                return Ok(self.joined(Operation::Join(PLAIN, Side::Right), &premises[0], &rest));
            }
            Rule::Half(side, _) => {
                let mode = trees.theory.modes.of(cats, proof.children[0].cat);
                return Ok(premises[0]
                    .iter()
                    .map(|(tree, uses)| (trees.make(Shape::Half(side, mode, *tree)), uses.clone()))
                    .collect());
            }
            Rule::Abstract(side, number) => {
                Operation::of_withdrawal(trees, cats, proof.cat, side, number.0)
            }
            Rule::Mark { is_introduced } => Operation::of_mark(
                trees,
                cats,
                if is_introduced { proof.cat } else { proof.children[0].cat },
                is_introduced,
            ),
            _ => return Err(Stuck::Stopped),
        };
        let nothing = [(self.trees.make(Shape::Hole), Uses::new())];
        let starts = premises.first().map_or(&nothing[..], |own| own);
        if !operation.needs_a_shape() {
            return Ok(self.joined(operation, starts, &nothing));
        }
        let mut since_found = 0;
        let is_enough = |trees: &mut Trees, tree| {
            since_found +=
                usize::from(since_found > 0 || operation.on(trees, tree, tree).is_some());
            since_found > LOOKED_AT
        };
        let reached = self.trees.reach(
            &Vec::from_iter(starts.iter().map(|(tree, _)| *tree)),
            &mut self.meter,
            is_enough,
        )?;
        let mut made = Vec::<(Tree, Uses)>::new();
        for (at, each) in reached.iter().enumerate() {
            let new = operation
                .on(&mut self.trees, each.tree, each.tree)
                .filter(|new| made.len() < KEPT && made.iter().all(|(own, _)| own != new));
            made.extend(
                new.map(|new| (new, Self::uses_up_to(&reached, at, starts, &proof.children[0]))),
            );
        }
        if made.is_empty() { Err(Stuck::At(starts[0].0, Some(operation))) } else { Ok(made) }
    }

    fn whole(&mut self, proof: &Proof) -> Result<Uses, Stuck> {
        let starts = self.follow(proof)?;
        let reached = self
            .trees
            .finish(&Vec::from_iter(starts.iter().map(|(tree, _)| *tree)), &mut self.meter)?;
        let reached = reached.ok_or(Stuck::At(starts[0].0, None))?;
        Ok(Self::uses_up_to(&reached, reached.len() - 1, &starts, proof))
    }

    fn written(&self, tree: Tree) -> String {
        let lattice = &self.search.lattice;
        let leaf = |shape| match shape {
            Shape::Word(at) => lattice.piece(at.index()).to_string(),
            Shape::Hypothesis(number) => format!("h{number}"),
            _ => "_".into(),
        };
        written(&self.trees, &self.search.grammar, tree, false, &leaf)
    }

    fn redrawn(&self, proof: &Proof, uses: &Uses) -> Proof {
        let children = proof.children.iter().map(|child| self.redrawn(child, uses)).collect();
        let own = uses.iter().filter(|(step, ..)| std::ptr::eq(*step, proof));
        own.fold(Proof::new(proof.rule, proof.cat, children), |premise, &(_, rewrite, tree)| {
            let postulate = Some(Arc::new([
                self.trees.theory.rewrites[rewrite].name.to_string(),
                self.written(tree),
            ]));
            Proof { postulate, ..Proof::new(Rule::Postulate, proof.cat, vec![premise]) }
        })
    }
}

fn written(
    trees: &Trees,
    grammar: &Grammar,
    tree: Tree,
    is_nested: bool,
    leaf: &dyn Fn(Shape) -> String,
) -> String {
    let part = |inner, is_nested| written(trees, grammar, inner, is_nested, leaf);
    let sign = |joint| trees.theory.modes.written(joint, grammar);
    match trees.shape(tree) {
        Shape::Pair(mode, left, right) => {
            let is_list = trees.theory.modes.is_associative(mode)
                && matches!(trees.shape(right), Shape::Pair(own, ..) if own == mode);
            let text = format!(
                "{} {} {}",
                part(left, true),
                sign(Joint::Pair(mode)),
                part(right, !is_list)
            );
            if is_nested { format!("({text})") } else { text }
        }
        Shape::Bracket(mode, inner) => {
            format!("{}({})", sign(Joint::Bracket(mode)), part(inner, false))
        }
        Shape::Opened(_, inner) => part(inner, is_nested),
        Shape::Half(side, _, inner) => {
            format!("{}({})", if side == Side::Left { "fst" } else { "snd" }, part(inner, false))
        }
        Shape::Constant(atom) => sign(Joint::Constant(atom)),
        other => leaf(other),
    }
}

/// `proof` with a step for each use of a postulate, apart from associativity.
pub fn with_structural_steps(search: &Search, proof: Proof) -> Proof {
    let traced =
        Tracer::new(search, &Postulates::of(&search.grammar), &proof).and_then(|mut tracer| {
            let uses = tracer.whole(&proof).ok()?;
            Some(tracer.redrawn(&proof, &uses))
        });
    traced.unwrap_or(proof)
}

/// For a sentence without a proof: where the one gets stuck that would be its proof in any order of words.
pub fn impasse(
    grammar: &Grammar,
    lattice: &Lattice,
    goals: &[Cat],
    budget: u64,
    cancel: &Cancel,
) -> Option<String> {
    let search = &mut Search {
        lattice: lattice.clone(),
        goals: goals.into(),
        ..Search::new(Held::Borrowed(grammar))
    };
    let postulates = Postulates::of(grammar);
    [Order::Fixed, Order::Free].into_iter().find_map(|order| {
        search.meter = Meter::new(budget, cancel);
        search.forest.clear();
        let instances = instantiate(search)
            .ok()
            .filter(|instances| !needs_strings(search, &categories(instances)))?;
        let mut prover = Prover::new(search, instances.lexemes, order).ok()?;
        let root = instances
            .goals
            .rows()
            .iter()
            .find_map(|&goal| prover.sentence(search, goal).ok()?)?;
        let stuck = (0..search.forest.settle(root).min(PROOFS)).filter_map(|rank| {
            let picked = search.forest.pick(root, rank);
            let proof = replay::proof(search, &prover, &picked);
            let mut tracer = Tracer::new(search, &postulates, &proof)?;
            tracer.meter = Meter::new(budget / PROOFS as u64, cancel);
            let Err(Stuck::At(tree, operation)) = tracer.whole(&proof) else { return None };
            let mut starts = Vec::new();
            proof.walk(&mut |part| {
                starts.extend(if let Rule::Word(edge) = part.rule {
                    Some(search.lattice.edge(edge).start)
                } else {
                    None
                })
            });
            let sign = |joint| tracer.trees.theory.modes.written(joint, grammar);
            let need = match operation {
                Some(Operation::Withdraw(mode, side, number)) => format!(
                    "brings `h{number}` to its {} edge, joined by `{}`",
                    side.name(),
                    sign(Joint::Pair(mode))
                ),
                Some(Operation::Unbracket(mode)) => {
                    format!("puts one `{}` round the whole", sign(Joint::Bracket(mode)))
                }
                _ if tracer.trees.descents(tree) > 0 => "puts its words in their order".into(),
                _ => "leaves it with only the signs that may remain in a sentence".into(),
            };
            let disorder = starts.windows(2).filter(|pair| pair[0] > pair[1]).count();
            Some((
                disorder,
                format!(
                    "a proof reaches the structure `{}`, and no postulate {need}",
                    tracer.written(tree)
                ),
            ))
        });
        stuck.min_by_key(|(disorder, _)| *disorder).map(|(_, text)| text)
    })
}

/// The numbers of the postulates whose left side can become something larger that holds it again, each with that.
pub fn growing(grammar: &Grammar) -> Vec<(usize, String)> {
    const TRIED: usize = 200;
    let sides = grammar
        .settings
        .structure
        .postulates
        .iter()
        .filter_map(|postulate| grammar.cats.parts(postulate.rule));
    let cats = Vec::from_iter(sides.map(|(_, from)| (from, true)));
    let mut trees = Trees::new(Theory::new(&Postulates::of(grammar), &grammar.cats, &cats));
    let mut found = Vec::new();
    for rewrite in trees.theory.rewrites.clone() {
        let variable = &mut |trees: &mut Trees, var| trees.make(Shape::Hypothesis(var as u32));
        let [start, next] = rewrite.sides.each_ref().map(|side| trees.filled(side, variable));
        let meter = &mut Meter::new(STEPS / 20, &Cancel::default());
        let mut larger = None;
        let mut tried = 0;
        let is_enough = |trees: &mut Trees, tree| {
            let is_larger = trees.size(tree) > trees.size(start);
            let own = is_larger
                .then(|| trees.successors(tree, &mut Meter::new(STEPS, &Cancel::default())).ok())
                .flatten();
            let applies = |&(_, used): &(Tree, Option<usize>)| {
                used.is_some_and(|used| Arc::ptr_eq(&trees.theory.rewrites[used], &rewrite))
            };
            larger = own.is_some_and(|own| own.iter().any(applies)).then_some(tree);
            tried += 1;
            larger.is_some() || tried > TRIED
        };
        // Running out proves nothing, and neither does finding nothing.
        let _ = trees.reach(&[next], meter, is_enough);
        let leaf = |shape| {
            if let Shape::Hypothesis(var) = shape {
                format!("?{}", char::from(b'A' + (var % 26) as u8))
            } else {
                String::new()
            }
        };
        found.extend(
            rewrite.number.zip(larger.map(|tree| written(&trees, grammar, tree, false, &leaf))),
        );
    }
    found
}
