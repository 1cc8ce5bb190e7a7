//! From the steps of a focused proof to natural deduction.

use super::lexemes::Lexeme;
use crate::forest::{NO_STEP, Node, Way};
use crate::proof::{Proof, Rule};
use crate::search::{Picked, Search};
use cgc_core::category::{Cat, Functor, Side};
use cgc_core::conjoin::conjoin;
use cgc_core::unify::{Matching, apply, fits};

#[derive(Clone, Copy)]
pub enum Step {
    Goal(u32),
    Lexeme(u32),
    /// The head is the category in this cell.
    Hypothesis(u32),
    /// The head takes this many cells as its next argument.
    Argument(Side, u32),
    /// A product is built from the cells before this one and the rest.
    Split(u32),
    Unpack,
    /// The coordinator on this edge stands between two proofs of one product.
    Conjoin(u32),
}

const KIND_BITS: u32 = 3;

impl Step {
    pub fn code(self) -> u32 {
        let (kind, number) = match self {
            Step::Goal(number) => (0, number),
            Step::Lexeme(number) => (1, number),
            Step::Hypothesis(cell) => (2, cell),
            Step::Argument(side, size) => (3 + side as u32, size),
            Step::Split(cell) => (5, cell),
            Step::Unpack => (6, 0),
            Step::Conjoin(edge) => (7, edge),
        };
        number << KIND_BITS | kind
    }

    fn from_code(code: u32) -> Step {
        let number = code >> KIND_BITS;
        match code % (1 << KIND_BITS) {
            0 => Step::Goal(number),
            1 => Step::Lexeme(number),
            2 => Step::Hypothesis(number),
            3 => Step::Argument(Side::Left, number),
            4 => Step::Argument(Side::Right, number),
            5 => Step::Split(number),
            6 => Step::Unpack,
            _ => Step::Conjoin(number),
        }
    }
}

#[derive(Clone)]
enum Cell {
    Piece(u32),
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
    lexemes: &'a [Lexeme],
    picked: std::slice::Iter<'a, (Node, Way)>,
    hypotheses: u32,
    products: u32,
}

pub fn proof(search: &mut Search, lexemes: &[Lexeme], goals: &[Cat], picked: &Picked) -> Proof {
    let cells: Vec<Cell> = (0..search.lattice.length()).map(Cell::Piece).collect();
    let mut replay = Replay { search, lexemes, picked: picked.iter(), hypotheses: 0, products: 0 };
    let Step::Goal(goal) = replay.next() else { unreachable!("a proof starts with its goal") };
    let mut proof = replay.sequent(cells, goals[goal as usize]);
    renumber(&mut proof, &mut Vec::new());
    proof
}

/// The cell of the piece that begins at `start`.
fn cell_at(cells: &[Cell], start: u32) -> usize {
    cells.iter().take_while(|cell| !matches!(cell, Cell::Piece(at) if *at == start)).count()
}

/// Numbers the hypotheses that are left from 1.
fn renumber(proof: &mut Proof, seen: &mut Vec<u32>) {
    proof.children.iter_mut().for_each(|child| renumber(child, seen));
    if let Rule::Hypothesis(number) | Rule::Abstract(_, number) = &mut proof.rule {
        if !seen.contains(number) {
            seen.push(*number);
        }
        *number = seen.iter().take_while(|other| *other != number).count() as u32 + 1;
    }
}

impl Replay<'_, '_> {
    fn next(&mut self) -> Step {
        let way = self.picked.find(|(_, way)| way.step != NO_STEP && way.word().is_none());
        Step::from_code(way.map_or(0, |(_, way)| way.step))
    }

    fn sequent(&mut self, mut cells: Vec<Cell>, goal: Cat) -> Proof {
        if let Some(Functor { result, arg, side, .. }) = self.search.cats.functor(goal) {
            self.hypotheses += 1;
            let (number, at) = (self.hypotheses, if side == Side::Left { 0 } else { cells.len() });
            cells.insert(at, Cell::Proved(Proof::new(Rule::Hypothesis(number), arg, Vec::new())));
            let mut body = self.sequent(cells, result);
            // Applying a functor to a hypothesis only to withdraw it is noise to a reader.
            if body.rule == Rule::Apply(side)
                && body.operands(side).1.rule == Rule::Hypothesis(number)
                && fits(&self.search.cats, Matching::Unification, goal, body.operands(side).0.cat)
            {
                return body.children.swap_remove(usize::from(side == Side::Left));
            }
            return Proof::new(
                Rule::Abstract(side, number),
                self.search.cats.fun(body.cat, side, arg),
                vec![body],
            );
        }
        match self.next() {
            Step::Split(at) => {
                let ((a, b), rest) = (
                    self.search.cats.parts(goal).unwrap_or((goal, goal)),
                    cells.split_off(at as usize),
                );
                let (mut left, right) = (self.sequent(cells, a), self.sequent(rest, b));
                match (left.rule, right.rule) {
                    (Rule::Half(_, a), Rule::Half(_, b)) if a == b => left.children.swap_remove(0),
                    _ => Proof::new(
                        Rule::Product,
                        self.search.cats.product(left.cat, right.cat),
                        vec![left, right],
                    ),
                }
            }
            Step::Conjoin(edge) => {
                let word = self.search.lattice.edges[edge as usize].clone();
                let first = cell_at(&cells, word.start);
                let rest = cells.split_off(first + (word.end - word.start) as usize);
                cells.truncate(first);
                let left = self.sequent(cells, goal);
                let right = self.sequent(rest, goal);
                // Conjuncts that differ have no meet, and then the whole is just what was asked for.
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
                let (taken, product) = (block.from..block.to, self.applied(block));
                let (a, b) = self.search.cats.parts(product.cat).unwrap_or((goal, goal));
                self.products += 1;
                let half = |(side, cat)| {
                    Cell::Proved(Proof::new(
                        Rule::Half(side, self.products),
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

    fn block(&mut self, cells: &[Cell], step: Step) -> Block {
        match step {
            Step::Argument(side, size) => {
                let inner = self.next();
                let (mut block, size) = (self.block(cells, inner), size as usize);
                let taken = if side == Side::Left {
                    block.from - size..block.from
                } else {
                    block.to..block.to + size
                };
                (block.from, block.to) = (block.from.min(taken.start), block.to.max(taken.end));
                let on_side = self.search.cats.spine(block.head.cat).filter(|f| f.side == side);
                let goal = on_side
                    .map(|f| f.arg)
                    .nth(block.args[side as usize].len())
                    .unwrap_or(block.head.cat);
                block.args[side as usize].push(self.sequent(cells[taken].to_vec(), goal));
                block
            }
            Step::Lexeme(number) => {
                let Lexeme { edge, start, end, cat, .. } = self.lexemes[number as usize];
                let from = cell_at(cells, start);
                let head = Proof::new(Rule::Word(edge), cat, Vec::new());
                Block { head, from, to: from + (end - start) as usize, args: Default::default() }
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

    fn applied(&mut self, block: Block) -> Proof {
        let (mut proof, mut args) = (block.head, block.args.map(Vec::into_iter));
        if let Rule::Word(edge) = proof.rule
            && self.search.lattice.edges[edge as usize].is_coordinator(&self.search.cats)
            && let (Some(left), Some(right), Some(f)) =
                (args[0].next(), args[1].next(), self.search.cats.functor(proof.cat))
        {
            let coordinator = self.search.lattice.edges[edge as usize].entry.cat;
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
