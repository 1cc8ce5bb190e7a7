//! What can be made of a sentence that fails: the fewest constituents that cover it.

use crate::calculus::traits;
use crate::derivation::{Derivation, Inference};
use crate::engine::Constituent;
use crate::engines::{Engines, Kind};
use crate::search::Search;
use crate::span::Position;

pub fn of(engines: &mut Engines) -> Vec<Derivation> {
    if engines.search.lattice.is_too_long() {
        return Vec::new();
    }
    let kind = match engines.own_kind() {
        Kind::Of(calculus) if !traits(calculus).finds_pieces => Kind::Exhaustive,
        own => own,
    };
    // A search that gives up has still found the short constituents.
    let _ = engines.fill(kind, engines.budget);
    let (engine, search) = engines.in_hand();
    let last = last_constituents(engine.constituents(search), search.lattice.length());
    let mut pieces = Vec::new();
    let mut end = search.lattice.end();
    while end > Position::START {
        if let Some(Constituent { span, node }) = last[end.index()] {
            search.forest.settle(node);
            let replayed = engine.replay(search, &search.forest.pick(node, 0), false);
            pieces.push(replayed.derivation(search, false));
            end = span.start;
        } else {
            pieces.push(uncovered(search, end));
            end = Position(end.0 - 1);
        }
    }
    pieces.reverse();
    pieces
}

/// By position, how the cheapest cover up to there ends. `None` is a piece that is left uncovered.
fn last_constituents(mut constituents: Vec<Constituent>, length: u32) -> Vec<Option<Constituent>> {
    constituents.sort_by_key(|constituent| constituent.span.end);
    let mut constituents = constituents.into_iter().peekable();
    let mut costs = vec![0];
    let mut last = vec![None];
    for end in (1..=length).map(Position) {
        // An uncovered piece costs as much as the most constituents that a cover can have.
        let mut least = costs[end.index() - 1] + length;
        let mut choice = None;
        while let Some(constituent) = constituents.next_if(|next| next.span.end == end) {
            let cost = costs[constituent.span.start.index()] + 1;
            if cost < least || choice.is_none() && cost == least {
                least = cost;
                choice = Some(constituent);
            }
        }
        costs.push(least);
        last.push(choice);
    }
    last
}

/// The piece before `end`, by itself.
fn uncovered(search: &Search, end: Position) -> Derivation {
    let mut ending = search.lattice.edges.iter().filter(|edge| edge.span().end == end);
    let coordinator = ending.any(|edge| edge.is_coordinator(&search.cats));
    let (rule, category) =
        if coordinator { (Inference::Word, "coordinator") } else { (Inference::Gap, "?") };
    let leaf = Derivation::leaf(search.lattice.text(end.0 - 1, end.0), category);
    Derivation { rule, ..leaf }
}
