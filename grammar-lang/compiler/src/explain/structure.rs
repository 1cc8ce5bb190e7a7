//! Why the categories of a sentence fit together, and still it has no proof.

use super::BUDGET;
use cgc_core::internal::category::{Cat, Categories};
use cgc_core::internal::typelogical::{Connective, GAP, Ready, Sign};
use cgc_core::internal::{Calculus, Grammar};
use cgc_engine::internal::lattice::{Edge, Lattice};
use cgc_engine::internal::typelogical::impasse;
use cgc_engine::internal::{Cancel, Parser, Status};

/// An entry whose gap is not at the edge of its clause.
pub struct MedialGap {
    /// Its number in the lattice.
    pub edge: usize,
    pub word: String,
    /// With `gap(…)`, in the grammar's notation.
    pub mended: String,
}

impl MedialGap {
    pub fn note(&self) -> String {
        let MedialGap { word, mended, .. } = self;
        format!(
            "the gap that `{word}` binds is not at the edge of its clause, and a plain slash cannot reach it; under `calculus typelogical` with `structure associative, gaps`, `{word} : {mended}` can"
        )
    }
}

/// `cat` once for each argument that lacks an atom, with that atom made a gap.
fn with_gaps(cats: &mut Categories, cat: Cat) -> Vec<Cat> {
    let Some(f) = cats.functor(cat) else { return Vec::new() };
    let mut found: Vec<Cat> = with_gaps(cats, f.result)
        .into_iter()
        .map(|result| cats.with_parts(cat, result, f.arg))
        .collect();
    // A modifier only passes the arguments on.
    let is_modifier = cats.shape(f.arg) == cats.shape(f.result);
    if let Some(clause) =
        cats.functor(f.arg).filter(|clause| !is_modifier && cats.as_atom(clause.arg).is_some())
    {
        let boxed = cats.marked(&Sign::new(Connective::Box, GAP), clause.arg);
        let gap = cats.marked(&Sign::new(Connective::Diamond, GAP), boxed);
        let arg = cats.with_parts(f.arg, clause.result, gap);
        found.push(cats.with_parts(cat, f.result, arg));
    }
    found
}

pub fn medial_gap(
    grammar: &Grammar,
    lattice: &Lattice,
    goals: &[Cat],
    cancel: &Cancel,
) -> Option<MedialGap> {
    const TRIED: usize = 12;
    let is_associative = grammar.calculus() == Calculus::Typelogical
        && grammar.settings.structure.has(Ready::Associative);
    if grammar.calculus() != Calculus::Lambek && !is_associative {
        return None;
    }
    let mut free = grammar.clone();
    free.settings.calculus = Calculus::Typelogical;
    free.settings.structure.add(Ready::Associative);
    free.settings.structure.add(Ready::Gaps);
    let mut tried = Vec::new();
    for (number, edge) in lattice.edges.iter().enumerate() {
        tried
            .extend(with_gaps(&mut free.cats, edge.entry.cat).into_iter().map(|cat| (number, cat)));
    }
    let mut parser = Parser::new(&free).with_budget(BUDGET).with_cancel(cancel);
    tried.into_iter().take(TRIED).find_map(|(number, cat)| {
        let mut mended = lattice.clone();
        let edge: &mut Edge = &mut mended.edges[number];
        edge.entry.cat = cat;
        let is_mended = parser.parse_lattice(mended, goals).status() == Status::Accepted;
        is_mended.then(|| MedialGap {
            edge: number,
            word: lattice.word(&lattice.edges[number]).into(),
            mended: free.print(cat),
        })
    })
}

/// Under `calculus typelogical`: the structure at which a proof gets stuck.
pub fn stuck_structure(
    grammar: &Grammar,
    lattice: &Lattice,
    goals: &[Cat],
    cancel: &Cancel,
) -> Option<String> {
    (grammar.calculus() == Calculus::Typelogical)
        .then(|| impasse(grammar, lattice, goals, BUDGET, cancel))?
}
