//! From the steps of one derivation back to its tree.
//!
//! Holes file a step far from where it belongs, but each step knows its span, and that is enough.

use crate::forest::NO_STEP;
use crate::proof::{Proof, Rule};
use crate::search::{Picked, Search};
use cgc_core::category::{Cat, Side};
use cgc_core::conjoin::conjoin;
use cgc_core::unify::{Numbering, Unifier, apply};
use rustc_hash::FxHashMap;

/// Two positions. Those past the end of the sentence lie inside a coordinated sequence.
pub type Span = (u32, u32);

#[derive(Clone, Copy)]
pub struct Step {
    pub rule: Rule,
    pub span: Span,
    pub parts: [Span; 2],
}

/// The product of two constituents, whose variables stay apart.
pub fn pair(search: &mut Search, left: Cat, right: Cat) -> Cat {
    let (mut unifier, mut numbering) = (Unifier::default(), Numbering::new());
    let [left, right] = [left, right].map(|cat| {
        let scoped = unifier.scope(&search.cats, cat);
        unifier.resolve(&mut search.cats, scoped, &mut numbering)
    });
    search.cats.product(left, right)
}

pub fn proof(search: &mut Search, steps: &[Step], picked: &Picked) -> Proof {
    let mut by_span = FxHashMap::default();
    for (_, way) in picked.iter().filter(|(_, way)| way.step != NO_STEP) {
        let word = way.word().map(|edge| {
            let word = &search.lattice.edges[edge as usize];
            Step { rule: Rule::Word(edge), span: (word.start, word.end), parts: Default::default() }
        });
        let step = word.unwrap_or_else(|| steps[way.step as usize]);
        by_span.insert(step.span, step);
    }
    let length = search.lattice.length();
    let real = by_span.keys().filter(|(start, end)| *start.max(end) <= length);
    let top = real.copied().max_by_key(|(start, end)| end - start).unwrap_or_default();
    build(search, &by_span, top)
}

fn build(search: &mut Search, steps: &FxHashMap<Span, Step>, span: Span) -> Proof {
    let Step { rule, parts, .. } = steps[&span];
    if let Rule::Word(edge) = rule {
        return Proof::word(search, edge);
    }
    let mut children: Vec<Proof> = parts.iter().map(|&part| build(search, steps, part)).collect();
    let (left, right, matching) =
        (children[0].cat, children[1].cat, search.grammar.settings.matching);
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
        rule,
        cat: cat.unwrap_or(left),
        children,
        whole: span.0.max(span.1) <= search.lattice.length(),
    }
}
