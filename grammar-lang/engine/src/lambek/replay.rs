//! From the steps of a focused proof to natural deduction.

use super::lexemes::{GoalId, Lexeme, LexemeId};
use super::step::Step;
use crate::engine::Picked;
use crate::forest::{Node, Way};
use crate::proof::Proof;
use crate::rule::{HypothesisId, ProductId, Rule};
use crate::search::Search;
use crate::span::Position;
use crate::table::Table;
use cgc_core::internal::category::{Cat, Functor, Side};
use cgc_core::internal::conjoin::conjoin;
use cgc_core::internal::unify::{Matching, apart, apply, fits};

#[derive(Clone)]
enum Cell {
    /// The piece of the sentence that begins here.
    Piece(Position),
    Proved(Proof),
}

/// A head with the arguments that it has so far, on its left and on its right.
struct Block {
    head: Proof,
    from: usize,
    to: usize,
    args: [Vec<Proof>; 2],
}

struct Replay<'a, 'g> {
    search: &'a mut Search<'g>,
    lexemes: &'a Table<LexemeId, Lexeme>,
    picked: std::slice::Iter<'a, (Node, Way)>,
    hypotheses: u32,
    products: u32,
}

pub fn proof(
    search: &mut Search,
    lexemes: &Table<LexemeId, Lexeme>,
    goals: &Table<GoalId, Cat>,
    picked: &Picked,
) -> Proof {
    let cells: Vec<Cell> = Position::below(search.lattice.pieces.len()).map(Cell::Piece).collect();
    let mut replay = Replay { search, lexemes, picked: picked.iter(), hypotheses: 0, products: 0 };
    let Step::Goal(goal) = replay.next() else { unreachable!("a proof starts with its goal") };
    let mut proof = replay.sequent(cells, goals[goal]);
    renumber(&mut proof, &mut Vec::new());
    proof
}

/// The cell of the piece that begins at `start`.
fn cell_at(cells: &[Cell], start: Position) -> usize {
    cells.iter().take_while(|cell| !matches!(cell, Cell::Piece(at) if *at == start)).count()
}

/// Numbers the hypotheses that are left from 1.
fn renumber(proof: &mut Proof, seen: &mut Vec<HypothesisId>) {
    proof.children.iter_mut().for_each(|child| renumber(child, seen));
    if let Rule::Hypothesis(number) | Rule::Abstract(_, number) = &mut proof.rule {
        if !seen.contains(number) {
            seen.push(*number);
        }
        *number = HypothesisId::new(seen.iter().take_while(|other| *other != number).count() + 1);
    }
}

impl Replay<'_, '_> {
    fn next(&mut self) -> Step {
        let Some(step) = self.picked.find_map(|(_, way)| way.step()) else {
            unreachable!("a way has its parts")
        };
        Step::from_id(step)
    }

    fn sequent(&mut self, mut cells: Vec<Cell>, goal: Cat) -> Proof {
        if let Some(Functor { result, arg, side, .. }) = self.search.cats.functor(goal) {
            self.hypotheses += 1;
            let number = HypothesisId(self.hypotheses);
            let at = if side == Side::Left { 0 } else { cells.len() };
            cells.insert(at, Cell::Proved(Proof::new(Rule::Hypothesis(number), arg, Vec::new())));
            let mut body = self.sequent(cells, result);
            // Applying a functor to a hypothesis only to withdraw it is noise to a reader.
            if body.rule == Rule::Apply(side)
                && body.operands(side).1.rule == Rule::Hypothesis(number)
                && fits(&self.search.cats, Matching::Unification, goal, body.operands(side).0.cat)
            {
                return body.children.swap_remove(usize::from(side == Side::Left));
            }
            let [result, arg] = apart(&mut self.search.cats, body.cat, arg);
            let cat = self.search.cats.fun(result, side, arg);
            return Proof::new(Rule::Abstract(side, number), cat, vec![body]);
        }
        match self.next() {
            Step::Split(at) => {
                let (a, b) = self.search.cats.parts(goal).unwrap_or((goal, goal));
                let rest = cells.split_off(at as usize);
                let mut left = self.sequent(cells, a);
                let right = self.sequent(rest, b);
                // Taking a product apart only to put it together again is noise too.
                match (left.rule, right.rule) {
                    (Rule::Half(_, a), Rule::Half(_, b)) if a == b => left.children.swap_remove(0),
                    _ => {
                        let [a, b] = apart(&mut self.search.cats, left.cat, right.cat);
                        Proof::new(Rule::Product, self.search.cats.product(a, b), vec![left, right])
                    }
                }
            }
            Step::Conjoin(edge) => {
                let word = self.search.lattice.edge(edge).clone();
                let first = cell_at(&cells, word.span().start);
                let rest = cells.split_off(first + word.span().pieces() as usize);
                cells.truncate(first);
                let left = self.sequent(cells, goal);
                let right = self.sequent(rest, goal);
                // Conjuncts that differ have no meet, and then the whole is just what was asked
                // for.
                let cat = conjoin(&mut self.search.cats, word.entry.cat, left.cat, right.cat)
                    .unwrap_or(goal);
                Proof::new(
                    Rule::Coordinate(edge),
                    cat,
                    vec![left, Proof::word(self.search, edge), right],
                )
            }
            Step::Unpack => {
                let step = self.next();
                let block = self.block(&cells, step);
                let taken = block.from..block.to;
                let product = self.applied(block);
                let (a, b) = self.search.cats.parts(product.cat).unwrap_or((goal, goal));
                self.products += 1;
                let half = |(side, cat)| {
                    Cell::Proved(Proof::new(
                        Rule::Half(side, ProductId(self.products)),
                        cat,
                        vec![product.clone()],
                    ))
                };
                cells.splice(taken, [(Side::Left, a), (Side::Right, b)].map(half));
                self.sequent(cells, goal)
            }
            step => {
                let block = self.block(&cells, step);
                self.applied(block)
            }
        }
    }

    /// The last argument that was taken comes first among the steps, and the head last.
    fn block(&mut self, cells: &[Cell], step: Step) -> Block {
        match step {
            Step::Argument(side, size) => {
                let inner = self.next();
                let mut block = self.block(cells, inner);
                let size = size as usize;
                let taken = if side == Side::Left {
                    block.from - size..block.from
                } else {
                    block.to..block.to + size
                };
                block.from = block.from.min(taken.start);
                block.to = block.to.max(taken.end);
                let on_side = self.search.cats.spine(block.head.cat).filter(|f| f.side == side);
                let goal = on_side
                    .map(|f| f.arg)
                    .nth(block.args[side as usize].len())
                    .unwrap_or(block.head.cat);
                block.args[side as usize].push(self.sequent(cells[taken].to_vec(), goal));
                block
            }
            Step::Lexeme(number) => {
                let Lexeme { edge, span, cat, .. } = self.lexemes[number];
                let from = cell_at(cells, span.start);
                let head = Proof::new(Rule::Word(edge), cat, Vec::new());
                Block { head, from, to: from + span.pieces() as usize, args: Default::default() }
            }
            Step::Hypothesis(at) => {
                let Cell::Proved(head) = cells[at as usize].clone() else {
                    unreachable!("the cell holds a category")
                };
                Block { head, from: at as usize, to: at as usize + 1, args: Default::default() }
            }
            _ => unreachable!("a block is a head and its arguments"),
        }
    }

    /// The head applied to its arguments. The prover took them side by side; here they go as the
    /// spine says.
    fn applied(&mut self, block: Block) -> Proof {
        let mut proof = block.head;
        let mut args = block.args.map(Vec::into_iter);
        if let Rule::Word(edge) = proof.rule
            && self.search.lattice.edge(edge).is_coordinator(&self.search.cats)
            && let (Some(left), Some(right), Some(f)) =
                (args[0].next(), args[1].next(), self.search.cats.functor(proof.cat))
        {
            let coordinator = self.search.lattice.edge(edge).entry.cat;
            let cat =
                conjoin(&mut self.search.cats, coordinator, left.cat, right.cat).unwrap_or(f.arg);
            proof = Proof::new(
                Rule::Coordinate(edge),
                cat,
                vec![left, Proof::word(self.search, edge), right],
            );
        }
        while let Some(f) = self.search.cats.functor(proof.cat) {
            let Some(arg) = args[f.side as usize].next() else { break };
            let cat = apply(&mut self.search.cats, Matching::Unification, proof.cat, arg.cat)
                .unwrap_or(f.result);
            proof = Proof::new(
                Rule::Apply(f.side),
                cat,
                if f.side == Side::Right { vec![proof, arg] } else { vec![arg, proof] },
            );
        }
        proof
    }
}
