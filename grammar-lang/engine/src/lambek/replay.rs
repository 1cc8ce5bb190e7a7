//! From the steps of a focused proof to natural deduction.

use super::Lambek;
use super::deduction::{self, Numbers};
use super::lexemes::Lexeme;
use super::links::Link;
use super::sequent::Gaps;
use super::step::Step;
use crate::engine::Picked;
use crate::forest::{Node, Way};
use crate::proof::Proof;
use crate::rule::Rule;
use crate::search::Search;
use crate::span::Position;
use cgc_core::internal::category::{Cat, Node as Form, Side};
use cgc_core::internal::conjoin::conjoin;

#[derive(Clone)]
enum Cell {
    /// The piece of the sentence that begins here.
    Piece(Position),
    Proved(Proof),
}

#[derive(Clone, Default)]
struct Antecedent {
    cells: Vec<Cell>,
    gaps: Vec<Proof>,
}

impl Antecedent {
    fn of(&self, cells: Vec<Cell>, chosen: Gaps) -> Antecedent {
        let gaps = self.gaps.iter().zip(0..).filter(|(_, number)| chosen >> number & 1 == 1);
        Antecedent { cells, gaps: gaps.map(|(gap, _)| gap.clone()).collect() }
    }

    /// The cell of the piece that begins at `start`.
    fn cell_at(&self, start: Position) -> usize {
        self.cells
            .iter()
            .take_while(|cell| !matches!(cell, Cell::Piece(at) if *at == start))
            .count()
    }
}

/// A head with the arguments that it has so far, on its left and on its right.
struct Block {
    head: Proof,
    from: usize,
    to: usize,
    gaps: Gaps,
    args: [Vec<Proof>; 2],
}

struct Replay<'a, 'g> {
    search: &'a mut Search<'g>,
    prover: &'a Lambek,
    picked: std::slice::Iter<'a, (Node, Way)>,
    numbers: Numbers,
}

impl Lambek {
    pub fn proof(&self, search: &mut Search, picked: &Picked) -> Proof {
        let cells = Position::below(search.lattice.pieces.len()).map(Cell::Piece).collect();
        let mut replay =
            Replay { search, prover: self, picked: picked.iter(), numbers: Numbers::default() };
        let Step::Goal(goal) = replay.next() else { unreachable!("a proof starts with its goal") };
        deduction::finished(
            replay.sequent(Antecedent { cells, gaps: Vec::new() }, self.goals[goal]),
        )
    }
}

impl Replay<'_, '_> {
    fn next(&mut self) -> Step {
        let Some(step) = self.picked.find_map(|(_, way)| way.step()) else {
            unreachable!("a way has its parts")
        };
        Step::from_id(step)
    }

    /// `proof` without its `◇□`, if it has those.
    fn unlocked(&self, proof: Proof) -> Proof {
        match self.search.cats.key(proof.cat) {
            Some(_) => deduction::unmarked(self.search, deduction::unmarked(self.search, proof)),
            None => proof,
        }
    }

    fn sequent(&mut self, mut given: Antecedent, goal: Cat) -> Proof {
        let cats = &self.search.cats;
        if let (Some(inner), Form::Marked(_, bracketed)) = (cats.sealed(goal), cats.node(goal)) {
            let body = self.sequent(given, inner);
            let body = deduction::marked(self.search, bracketed, body);
            return deduction::marked(self.search, goal, body);
        }
        if let Some(f) = cats.functor(goal) {
            let hypothesis = self.numbers.hypothesis(self.search, goal);
            if cats.key(f.arg).is_some_and(|(diamond, _)| self.prover.links.moves(diamond)) {
                given.gaps.push(hypothesis.clone());
            } else {
                let at = if f.side == Side::Left { 0 } else { given.cells.len() };
                given.cells.insert(at, Cell::Proved(hypothesis.clone()));
            }
            let body = self.sequent(given, f.result);
            return deduction::withdrawn(self.search, goal, &hypothesis, body);
        }
        if let (Some((_, inner)), Form::Marked(_, boxed)) = (cats.key(goal), cats.node(goal)) {
            let Some(Cell::Proved(key)) = given.gaps.pop().map(Cell::Proved).or(given.cells.pop())
            else {
                unreachable!("only a key proves a key")
            };
            let cells = vec![Cell::Proved(self.unlocked(key))];
            let body = self.sequent(Antecedent { cells, gaps: Vec::new() }, inner);
            let body = deduction::marked(self.search, boxed, body);
            return deduction::marked(self.search, goal, body);
        }
        match self.next() {
            Step::Split(at, gaps) => {
                let (a, b) = self.search.cats.parts(goal).unwrap_or((goal, goal));
                let (first, second) = given.cells.split_at(at as usize);
                let left = self.sequent(given.of(first.into(), gaps), a);
                let right = self.sequent(given.of(second.into(), !gaps), b);
                deduction::paired(self.search, goal, left, right)
            }
            Step::Conjoin(edge) => {
                let word = self.search.lattice.edge(edge).clone();
                let (first, rest) = given.cells.split_at(given.cell_at(word.span().start));
                let left = self.sequent(given.of(first.into(), 0), goal);
                let right =
                    self.sequent(given.of(rest[word.span().pieces() as usize..].into(), 0), goal);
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
                let block = self.block(&given, step);
                let taken = block.from..block.to;
                let mut rest = given.of(given.cells.clone(), !block.gaps);
                let product = self.applied(block);
                rest.cells
                    .splice(taken, self.numbers.halves(self.search, product).map(Cell::Proved));
                self.sequent(rest, goal)
            }
            step => {
                let block = self.block(&given, step);
                self.applied(block)
            }
        }
    }

    /// The last argument that was taken comes first among the steps, and the head last.
    fn block(&mut self, given: &Antecedent, step: Step) -> Block {
        let block = |head, from: usize, size: usize, gaps| Block {
            head,
            from,
            to: from + size,
            gaps,
            args: Default::default(),
        };
        match step {
            Step::Argument { side, size, beyond, gaps } => {
                let inner = self.next();
                let mut block = self.block(given, inner);
                let (size, beyond) = (size as usize, beyond as usize);
                let own = if side == Side::Left {
                    block.from - size..block.from
                } else {
                    block.to..block.to + size
                };
                let mut cells = given.cells[own.clone()].to_vec();
                let mut on_side = self.search.cats.spine(block.head.cat).filter(|f| f.side == side);
                let f = on_side
                    .nth(block.args[side as usize].len())
                    .expect("the head takes this argument");
                drop(on_side);
                let context = self
                    .search
                    .cats
                    .functor(f.arg)
                    .filter(|_| self.prover.links.of(f) == Link::Scope);
                let hypothesis = context.map(|_| self.numbers.hypothesis(self.search, f.arg));
                cells.extend(hypothesis.clone().map(Cell::Proved));
                cells.extend_from_slice(&given.cells[block.to..block.to + beyond]);
                let mut proof =
                    self.sequent(given.of(cells, gaps), context.map_or(f.arg, |own| own.result));
                if let Some(hypothesis) = hypothesis {
                    proof = deduction::withdrawn(self.search, f.arg, &hypothesis, proof);
                }
                block.args[side as usize].push(proof);
                Block {
                    from: block.from.min(own.start),
                    to: (block.to + beyond).max(own.end),
                    gaps: block.gaps | gaps,
                    ..block
                }
            }
            Step::Lexeme(number) => {
                let Lexeme { edge, span, cat, .. } = self.prover.lexemes[number];
                block(
                    Proof::new(Rule::Word(edge), cat, Vec::new()),
                    given.cell_at(span.start),
                    span.pieces() as usize,
                    0,
                )
            }
            Step::Hypothesis(at, 0) => {
                let Cell::Proved(head) = given.cells[at as usize].clone() else {
                    unreachable!("the cell holds a category")
                };
                block(self.unlocked(head), at as usize, 1, 0)
            }
            Step::Hypothesis(at, gap) => block(
                self.unlocked(given.gaps[gap.trailing_zeros() as usize].clone()),
                at as usize,
                0,
                gap,
            ),
            _ => unreachable!("a block is a head and its arguments"),
        }
    }

    /// The head applied to its arguments. The prover took them side by side; here they go as the
    /// spine says.
    fn applied(&mut self, block: Block) -> Proof {
        let mut proof = block.head;
        let mut args = block.args.map(Vec::into_iter);
        while let Some(arg) =
            self.search.cats.functor(proof.cat).and_then(|f| args[f.side as usize].next())
        {
            proof = deduction::applied(self.search, proof, arg);
        }
        proof
    }
}
