//! Composing the meaning of a proof from those of its words.

use crate::flat;
use crate::proof::Proof;
use crate::rule::{HypothesisId, ProductId, Rule};
use crate::search::Search;
use crate::span::EdgeId;
use crate::terms::TooLarge;
use cgc_core::internal::category::{Node, Side};
use cgc_core::internal::limits;
use cgc_core::internal::meaning::{Form, Op, Term, normalise};

/// Variables from here up are free for the engines: no written or reduced term has them.
pub const FRESH: u32 = limits::REDUCTION_STEPS;
/// Hypotheses have the numbers between.
pub const COMPOSED: u32 = 2 * FRESH;
/// Bytes printed, and steps spent on terms that do not reduce, for the steps of one derivation.
const SHOWN: usize = 4_000_000;
/// Coordinations that one meaning may spell out. Each nested sequence doubles the work.
const CONJUNCTIONS: u32 = 4_000;

pub fn word(search: &mut Search, edge: EdgeId) -> Term {
    if search.terms.skeletal || search.is_flat {
        return Term::constant(&flat::word_name(edge));
    }
    let edge = search.lattice.edge(edge);
    search.terms.of_entry(&search.cats, search.lattice.word(edge), &edge.entry)
}

/// The meaning that a term from [`compose`] comes to, unless it has none within the limits.
pub fn reduced(search: &mut Search, term: &Term) -> Option<Term> {
    if search.is_flat && !search.terms.skeletal {
        flat::solve(search, term)
    } else {
        normalise(term).ok()
    }
}

/// The meaning of a step as text, until the derivation has had its share.
pub fn shown(search: &mut Search, term: Result<Term, TooLarge>) -> Option<String> {
    if search.terms.shown >= SHOWN {
        return None;
    }
    let normal = term.ok().and_then(|term| reduced(search, &term));
    let text = normal.map(|normal| search.terms.print(&normal));
    search.terms.shown += text.as_ref().map_or(limits::REDUCTION_STEPS as usize, String::len);
    text
}

/// What application, composition or substitution makes of the terms of two neighbours.
pub fn combined(rule: Rule, left: Term, right: Term) -> Term {
    let (side, degree) = match rule {
        Rule::Apply(side) => (side, 0),
        Rule::Compose { side, degree, .. } => (side, degree.into()),
        Rule::Substitute { side, .. } => (side, 1),
        _ => unreachable!("{rule:?} is no combinator"),
    };
    let (mut main, other) = if side == Side::Right { (left, right) } else { (right, left) };
    if matches!(rule, Rule::Substitute { .. }) {
        main = main.app(Term::var(COMPOSED));
    }
    let passed = COMPOSED..COMPOSED + degree;
    let body = main.app(passed.clone().map(Term::var).fold(other, Term::app));
    passed.rev().fold(body, |body, var| Term::lam(var, body))
}

pub fn raised(term: Term) -> Term {
    Term::lam(COMPOSED, Term::var(COMPOSED).app(term))
}

/// Joins two functions of `arity` arguments by passing those to both. Uses variables from `fresh`
/// up.
pub fn pointwise(coordinator: Term, left: Term, right: Term, arity: u32, fresh: u32) -> Term {
    // A word without a term passes arguments on by itself, and reads better without the lambdas.
    let arity = if matches!(coordinator.form(), Form::Conjunction(_)) { 0 } else { arity };
    // A term with lambdas beyond those for its conjuncts takes that many arguments itself.
    let lambdas = std::iter::successors(Some(&coordinator), |term| {
        if let Form::Lam(_, body) = term.form() { Some(body) } else { None }
    });
    let arity = arity.saturating_sub(lambdas.skip(3).count() as u32);
    let given = |conjunct: Term| (fresh..fresh + arity).map(Term::var).fold(conjunct, Term::app);
    (fresh..fresh + arity)
        .rev()
        .fold(coordinator.app(given(left)).app(given(right)), |body, var| Term::lam(var, body))
}

/// The meaning of `proof`, not yet reduced.
pub fn compose(search: &mut Search, proof: &Proof) -> Result<Term, TooLarge> {
    let mut pairs = false;
    proof.walk(&mut |part| pairs |= joins_products(search, part));
    let spread = pairs.then(|| {
        let mut spread = proof.clone();
        spread_products(search, &mut spread);
        Proof { whole: proof.whole, ..spread }
    });
    let proof = spread.as_ref().unwrap_or(proof);
    if search.is_flat {
        search.terms.distributed = flat::distributed::settled(search, proof);
    }
    Composer { search, chosen: Vec::new(), bound: Vec::new(), conjunctions: 0 }.term(proof)
}

fn joins_products(search: &Search, proof: &Proof) -> bool {
    matches!((proof.rule, search.cats.node(proof.cat)), (Rule::Coordinate(_), Node::Product(..)))
}

/// Marks coordinated products as sequences, so that the conjunction is of what takes both halves.
/// Gives the numbers of those of which `proof` holds one half alone.
fn spread_products(search: &Search, proof: &mut Proof) -> Vec<ProductId> {
    let mut open: Vec<ProductId> =
        proof.children.iter_mut().flat_map(|child| spread_products(search, child)).collect();
    if let Rule::Half(_, number) = proof.rule {
        open.extend((!proof.children[0].whole).then_some(number));
    }
    // A number that comes twice has both its halves here.
    let all = open.clone();
    open.retain(|number| all.iter().filter(|other| *other == number).count() == 1);
    proof.whole &= open.is_empty() && !joins_products(search, proof);
    open
}

struct Composer<'a, 'g> {
    search: &'a mut Search<'g>,
    /// The coordinators that are being spelled out, each with the child that holds its conjunct.
    chosen: Vec<(EdgeId, usize)>,
    bound: Vec<HypothesisId>,
    conjunctions: u32,
}

impl Composer<'_, '_> {
    fn conjunct<'p>(&self, proof: &'p Proof, edge: EdgeId) -> Option<&'p Proof> {
        self.chosen
            .iter()
            .find(|(chosen, _)| *chosen == edge)
            .map(|&(_, child)| &proof.children[child])
    }

    /// A coordinator whose members all lie in `proof` and in no smaller whole part of it.
    fn open_coordinator(&self, proof: &Proof) -> Option<EdgeId> {
        let inside = |child: &Proof| if child.whole { None } else { self.open_coordinator(child) };
        match proof.rule {
            Rule::Coordinate(edge) => self.conjunct(proof, edge).map_or(Some(edge), inside),
            _ => proof.children.iter().find_map(inside),
        }
    }

    /// Says `proof` once with each conjunct and joins the two: "gave Mary a book and Peter a paper"
    /// means that the one was given and that the other was.
    fn coordination(&mut self, proof: &Proof, edge: EdgeId) -> Result<Term, TooLarge> {
        self.conjunctions += 1;
        if self.conjunctions > CONJUNCTIONS {
            return Err(TooLarge);
        }
        let mut with_child = |child| {
            self.chosen.push((edge, child));
            let term = self.term(proof);
            self.chosen.pop();
            term
        };
        // The coordinator is the child between the two.
        let left = with_child(0)?;
        let right = with_child(2)?;
        let arity = proof.arity.unwrap_or(self.search.cats.spine(proof.cat).count() as u32);
        Ok(pointwise(word(self.search, edge), left, right, arity, COMPOSED))
    }

    fn term(&mut self, proof: &Proof) -> Result<Term, TooLarge> {
        if let Some(edge) = proof.whole.then(|| self.open_coordinator(proof)).flatten() {
            return self.coordination(proof, edge);
        }
        let adapted = |term: Term| match &proof.adapter {
            Some(adapter) => adapter.clone().app(term),
            None => term,
        };
        Ok(match proof.rule {
            Rule::Word(edge) => word(self.search, edge),
            Rule::Coordinate(edge) => {
                self.term(self.conjunct(proof, edge).unwrap_or(&proof.children[0]))?
            }
            Rule::Product => {
                Term::pair(self.term(&proof.children[0])?, self.term(&proof.children[1])?)
            }
            Rule::Apply(_) | Rule::Compose { .. } | Rule::Substitute { .. } => {
                combined(proof.rule, self.term(&proof.children[0])?, self.term(&proof.children[1])?)
            }
            Rule::Raise(_) => raised(self.term(&proof.children[0])?),
            Rule::Change(rule) => {
                let input = self.term(&proof.children[0])?;
                match &self.search.grammar.settings.ccg.changes[rule].meaning {
                    _ if self.search.is_flat && !self.search.terms.skeletal => {
                        adapted(Term::constant(&flat::rule_name(rule, proof))).app(input)
                    }
                    Some(text) if !self.search.terms.skeletal => {
                        adapted(self.search.terms.read(text)).app(input)
                    }
                    _ => input,
                }
            }
            Rule::Adapt | Rule::Mark { .. } | Rule::Postulate => {
                adapted(self.term(&proof.children[0])?)
            }
            Rule::Absorb(side) => self.term(proof.operands(side).0)?,
            Rule::Hypothesis(number) if self.bound.contains(&number) => Term::var(FRESH + number.0),
            // A step that is shown by itself has hypotheses that nothing binds yet.
            Rule::Hypothesis(number) => Term::constant(&format!("h{}", number.0)),
            Rule::Abstract(_, number) => {
                self.bound.push(number);
                let body = self.term(&proof.children[0])?;
                self.bound.pop();
                Term::lam(FRESH + number.0, body)
            }
            Rule::Half(side, _) => {
                Term::from(if side == Side::Left { Op::First } else { Op::Second })
                    .app(self.term(&proof.children[0])?)
            }
        })
    }
}
