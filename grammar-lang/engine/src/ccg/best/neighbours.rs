//! Finding the final items that a new one may combine with.
//!
//! Two items meet at a position, where one wants a shape that the other offers. So each is filed
//! under the position, the direction and the shape, and finds its partners under the same key. A
//! category with a variable, a stack or a set has no one shape. It is held against all its
//! neighbours instead, which are few enough once their targets have been compared.

use super::agenda::{Item, ItemId};
use crate::ccg::rules::{Origin, Reach, Rules, Scope};
use crate::search::Search;
use crate::span::{Position, Span};
use cgc_core::internal::category::{Cat, Categories, Side, has};
use cgc_core::internal::weight::Cost;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Two neighbours, and the side to which the main functor looks if only that is to be tried.
pub struct Pair {
    pub left: ItemId,
    pub right: ItemId,
    pub side: Option<Side>,
}

/// What the search asks about a category.
#[derive(Clone, Copy)]
pub struct Facts {
    reach: Reach,
    shape: Cat,
    is_open: bool,
    /// Whether a rule other than application may have it as its main functor, and as its other.
    combines: [bool; 2],
    /// The least that such a rule costs.
    pub least_rule: Option<Cost>,
}

#[derive(Clone, Copy)]
struct Listed {
    id: ItemId,
    span: Span,
    shape: Cat,
    reach: Reach,
    is_open: bool,
}

/// Some items by position: those that end there, and those that start there.
struct Borders<T> {
    ending: Vec<Vec<T>>,
    starting: Vec<Vec<T>>,
}

impl<T: Copy> Borders<T> {
    fn clear(&mut self, positions: usize) {
        for lists in [&mut self.ending, &mut self.starting] {
            lists.iter_mut().take(positions).for_each(Vec::clear);
            lists.resize(lists.len().max(positions), Vec::new());
        }
    }

    #[inline]
    fn add(&mut self, span: Span, entry: T) {
        self.ending[span.end.index()].push(entry);
        self.starting[span.start.index()].push(entry);
    }
}

impl<T> Default for Borders<T> {
    fn default() -> Self {
        Borders { ending: Vec::new(), starting: Vec::new() }
    }
}

#[derive(Default)]
pub struct Neighbours {
    facts: Vec<Option<Facts>>,
    /// Under each key: the items that want the shape, and those that offer it.
    keys: FxHashMap<u64, [SmallVec<[ItemId; 4]>; 2]>,
    /// For application and for the other rules: all items, and those that have no one shape.
    all: [Borders<Listed>; 2],
    open: [Borders<Listed>; 2],
    coordinators: Borders<Listed>,
    has_coordinator: bool,
    /// Words by their ends, each with whether it is leading punctuation, and bare words by their
    /// starts, each with whether it is punctuation.
    words: Borders<(ItemId, bool)>,
}

const WANTS: usize = 0;
const OFFERS: usize = 1;

impl Neighbours {
    pub fn clear(&mut self, search: &Search) {
        if self.keys.capacity() > 16 * self.keys.len() + 4096 {
            self.keys = FxHashMap::default();
        }
        self.keys.clear();
        let positions = search.lattice.pieces.len() + 1;
        let lists = self.all.iter_mut().chain(&mut self.open).chain([&mut self.coordinators]);
        lists.for_each(|borders| borders.clear(positions));
        self.words.clear(positions);
        self.has_coordinator =
            search.lattice.edges.iter().any(|edge| edge.is_coordinator(&search.cats));
    }

    #[inline]
    pub fn facts(&mut self, cats: &Categories, rules: &mut Rules, cat: Cat) -> Facts {
        if let Some(&Some(known)) = self.facts.get(cat.index()) {
            return known;
        }
        let costs = rules.least_costs(cats, cat);
        let facts = Facts {
            reach: rules.reach(cats, cat),
            shape: cats.shape(cat),
            is_open: cats.has(cat, has::VARIABLE | has::FREE_ORDER),
            combines: costs.map(|cost| cost.is_some()),
            least_rule: costs.into_iter().flatten().min(),
        };
        self.facts.resize(self.facts.len().max(cats.count()), None);
        self.facts[cat.index()] = Some(facts);
        facts
    }

    /// Files `id` in one `role` under a key, and adds its partners there to `pairs`.
    #[inline]
    fn meet(
        &mut self,
        id: ItemId,
        role: usize,
        key: (Position, Side, usize, Cat),
        pairs: &mut Vec<Pair>,
    ) {
        let (at, side, stage, shape) = key;
        let key =
            u64::from(at.0 << 2 | (side as u32) << 1 | stage as u32) << 32 | u64::from(shape.0);
        let lists = self.keys.entry(key).or_default();
        lists[role].push(id);
        let is_left = (role == WANTS) == (side == Side::Right);
        pairs.extend(lists[1 - role].iter().rev().map(|&partner| {
            let (left, right) = if is_left { (id, partner) } else { (partner, id) };
            Pair { left, right, side: Some(side) }
        }));
    }

    /// Files an item for the rules of `scope`, and adds those that it may meet by them to `pairs`.
    /// Gives how many it had to look at one by one.
    #[allow(clippy::too_many_arguments)]
    pub fn file(
        &mut self,
        cats: &Categories,
        rules: &Rules,
        id: ItemId,
        item: &Item,
        facts: &Facts,
        scope: Scope,
        pairs: &mut Vec<Pair>,
    ) -> usize {
        let stage = usize::from(scope != Scope::Application);
        let [is_main, is_other] = if stage == 0 { [true; 2] } else { facts.combines };
        let Span { start, end } = item.span;
        if !facts.is_open {
            let wanted = if stage == 1 && rules.substitutes() { 2 } else { 1 };
            let may_take = is_main && !(stage == 0 && item.origin.is_raised());
            for f in cats.spine(facts.shape).take(if may_take { wanted } else { 0 }) {
                let at = if f.side == Side::Right { end } else { start };
                self.meet(id, WANTS, (at, f.side, stage, f.arg), pairs);
            }
            let inner = cats.spine(facts.shape).map(|f| f.result);
            let offered = (stage == 0).then_some(facts.shape).into_iter();
            for shape in
                offered.chain(inner.take(if stage == 1 && is_other { rules.degree() } else { 0 }))
            {
                self.meet(id, OFFERS, (start, Side::Right, stage, shape), pairs);
                self.meet(id, OFFERS, (end, Side::Left, stage, shape), pairs);
            }
        }
        let others = if facts.is_open { &self.all[stage] } else { &self.open[stage] };
        let (lefts, rights) = (&others.ending[start.index()], &others.starting[end.index()]);
        let on_left = lefts.iter().filter(|left| left.reach.meets(facts.reach));
        pairs.extend(on_left.map(|left| Pair { left: left.id, right: id, side: None }));
        let on_right = rights.iter().filter(|right| facts.reach.meets(right.reach));
        pairs.extend(on_right.map(|right| Pair { left: id, right: right.id, side: None }));
        let scanned = lefts.len() + rights.len();
        self.all[stage].add(item.span, listed(id, item, facts));
        if facts.is_open {
            self.open[stage].add(item.span, listed(id, item, facts));
        }
        scanned
    }

    /// The coordinations that an item completes, as a conjunct or as the coordinator, and how many
    /// items it had to look at. A conjunct has been [filed](Self::file) for application.
    pub fn file_conjunct(
        &mut self,
        id: ItemId,
        item: &Item,
        facts: &Facts,
    ) -> (Vec<[ItemId; 3]>, usize) {
        let (mut triples, mut scanned) = (Vec::new(), 0);
        if !self.has_coordinator {
            return (triples, scanned);
        }
        let own = [listed(id, item, facts)];
        let all = &self.all[0];
        let mut join = |lefts: &[Listed], word: &Listed, rights: &[Listed]| {
            scanned += lefts.len() * rights.len();
            for left in lefts {
                let is_like = |right: &&Listed| {
                    left.shape == right.shape
                        || ((left.is_open || right.is_open) && left.reach.is_like(right.reach))
                };
                triples.extend(
                    rights.iter().filter(is_like).map(|right| [left.id, word.id, right.id]),
                );
            }
        };
        let Span { start, end } = item.span;
        if facts.shape == Cat::COORDINATOR {
            join(&all.ending[start.index()], &own[0], &all.starting[end.index()]);
            self.coordinators.add(item.span, own[0]);
        } else {
            for word in &self.coordinators.ending[start.index()] {
                join(&all.ending[word.span.start.index()], word, &own);
            }
            for word in &self.coordinators.starting[end.index()] {
                join(&own, word, &all.starting[word.span.end.index()]);
            }
        }
        (triples, scanned)
    }

    /// Files a word, and gives each pair of a word and the bare one after it of which one may absorb
    /// the other.
    pub fn file_word(
        &mut self,
        id: ItemId,
        item: &Item,
        is_mark: bool,
    ) -> SmallVec<[(ItemId, ItemId); 4]> {
        let is_leading = item.origin == Origin::Leading;
        let Span { start, end } = item.span;
        let after =
            self.words.starting[end.index()].iter().filter(|(_, is_mark)| *is_mark || is_leading);
        let mut pairs: SmallVec<_> = after.map(|&(word, _)| (id, word)).collect();
        if item.origin == Origin::Bare {
            let before = self.words.ending[start.index()]
                .iter()
                .filter(|(_, is_leading)| *is_leading || is_mark);
            pairs.extend(before.map(|&(word, _)| (word, id)));
            self.words.starting[start.index()].push((id, is_mark));
        }
        self.words.ending[end.index()].push((id, is_leading));
        pairs
    }
}

fn listed(id: ItemId, item: &Item, facts: &Facts) -> Listed {
    Listed { id, span: item.span, shape: facts.shape, reach: facts.reach, is_open: facts.is_open }
}
