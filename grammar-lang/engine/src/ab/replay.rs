//! From the steps of one derivation back to its tree.
//!
//! Holes file a step far from where it belongs, but each step knows its span, and that is enough.

use super::place::Stretch;
use crate::engine::Picked;
use crate::forest::{Label, StepId};
use crate::proof::Proof;
use crate::rule::Rule;
use crate::search::Search;
use crate::table::Table;
use cgc_core::internal::category::{Cat, Side};
use cgc_core::internal::conjoin::conjoin;
use cgc_core::internal::unify::{Numbering, Unifier, apply};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
pub struct Step {
    pub rule: Rule,
    pub span: Stretch,
    /// Its two premises. Those of a coordination are the conjuncts.
    pub parts: [Stretch; 2],
}

/// The product of two constituents, whose variables stay apart.
pub fn pair(search: &mut Search, left: Cat, right: Cat) -> Cat {
    let mut unifier = Unifier::default();
    let mut numbering = Numbering::new();
    let [left, right] = [left, right].map(|cat| {
        let scoped = unifier.scope(&search.cats, cat);
        unifier.resolve(&mut search.cats, scoped, &mut numbering)
    });
    search.cats.product(left, right)
}

pub fn proof(search: &mut Search, steps: &Table<StepId, Step>, picked: &Picked) -> Proof {
    let mut by_span = FxHashMap::default();
    for (_, way) in picked {
        let step = match way.label() {
            Label::Group => continue,
            Label::Step(step) => steps[step],
            Label::Word(edge) => Step {
                rule: Rule::Word(edge),
                span: search.lattice.edge(edge).span().into(),
                parts: Default::default(),
            },
        };
        by_span.insert(step.span, step);
    }
    let top = by_span.keys().filter_map(|stretch| stretch.span()).max_by_key(|span| span.pieces());
    build(search, &by_span, top.unwrap_or_default().into())
}

fn build(search: &mut Search, steps: &FxHashMap<Stretch, Step>, span: Stretch) -> Proof {
    let Step { rule, parts, .. } = steps[&span];
    if let Rule::Word(edge) = rule {
        return Proof::word(search, edge);
    }
    let mut children: Vec<Proof> = parts.iter().map(|&part| build(search, steps, part)).collect();
    let left = children[0].cat;
    let right = children[1].cat;
    let matching = search.grammar.settings.matching;
    let cat = match rule {
        Rule::Apply(Side::Right) => apply(&mut search.cats, matching, left, right),
        Rule::Apply(Side::Left) => apply(&mut search.cats, matching, right, left),
        Rule::Coordinate(edge) => {
            children.insert(1, Proof::word(search, edge));
            conjoin(&mut search.cats, children[1].cat, left, right)
        }
        _ => Some(pair(search, left, right)),
    };
    // Coordinated products need only each fit what asks for them, so they may have no meet.
    Proof {
        postulate: None,
        weight: Default::default(),
        shown: None,
        adapter: None,
        arity: None,
        rule,
        cat: cat.unwrap_or(left),
        children,
        whole: span.span().is_some(),
    }
}
