//! Finding the final items that a new one may combine with.
//!
//! Items of one category and origin that end at one position have the same partners, and so do those
//! that start there. Each such set is a [`Border`], and only its first item has to look for them.
//!
//! Two borders meet at a position, where one wants a shape that the other offers. So each is filed
//! under the position, the direction and the shape, and finds its partners under the same key. A
//! category with a variable, a stack or a set has no one shape. It is held against all its
//! neighbours instead, which are few enough once their targets have been compared.

use super::agenda::{Item, ItemId, Merit, empty, key};
use crate::ccg::rules::{Origin, OutcomeId, Reach, Rules, Scope};
use crate::search::Search;
use crate::span::{Position, Span};
use crate::table::{Link, Table, ids};
use cgc_core::internal::category::{Cat, Categories, Side, has};
use cgc_core::internal::weight::Cost;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

ids! {
    pub struct BorderId;
    struct FilingId;
}

/// An item of a border, with its other end.
#[derive(Clone, Copy)]
pub struct Member {
    pub id: ItemId,
    pub far: Position,
    pub merit: Merit,
}

pub struct Border {
    pub cat: Cat,
    pub origin: Origin,
    pub members: Vec<Member>,
    /// The borders that it combines with, each with what the two make.
    pub joins: Vec<(BorderId, OutcomeId)>,
}

/// A border across the position, and the side to which the main functor looks if only that is to be tried.
pub type Partner = (BorderId, Option<Side>);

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
    id: BorderId,
    shape: Cat,
    reach: Reach,
    is_open: bool,
}

/// Lists by position, and by the side on which their entries have that: they start there, or end.
struct Around<T>(Vec<[Vec<T>; 2]>);

impl<T: Copy> Around<T> {
    fn clear(&mut self, positions: usize) {
        self.0.iter_mut().take(positions).flatten().for_each(Vec::clear);
        self.0.resize(self.0.len().max(positions), Default::default());
    }

    #[inline]
    fn add(&mut self, at: Position, side: Side, entry: T) {
        self.0[at.index()][side as usize].push(entry);
    }

    /// Those that are on this `side` of the position.
    #[inline]
    fn beside(&self, at: Position, side: Side) -> &[T] {
        &self.0[at.index()][side.opposite() as usize]
    }
}

impl<T> Default for Around<T> {
    fn default() -> Self {
        Around(Vec::new())
    }
}

#[inline]
pub fn end_of(span: Span, side: Side) -> Position {
    if side == Side::Left { span.start } else { span.end }
}

#[derive(Default)]
pub struct Neighbours {
    facts: Vec<Option<Facts>>,
    /// Those that have no number are left from earlier sentences, and lend their memory to new ones.
    pub borders: Table<BorderId, Border>,
    numbers: FxHashMap<u64, BorderId>,
    /// Under each key: the borders that want the shape, and those that offer it.
    keys: FxHashMap<u64, [Link<FilingId>; 2]>,
    filings: Table<FilingId, (BorderId, Link<FilingId>)>,
    /// For application and for the other rules: all borders, and those that have no one shape.
    all: [Around<Listed>; 2],
    open: [Around<Listed>; 2],
    /// Each with its other end.
    coordinators: Around<(ItemId, Position)>,
    pub has_coordinator: bool,
    /// Words by their ends, each with whether it is leading punctuation, and bare words by their
    /// starts, each with whether it is punctuation.
    words: Around<(ItemId, bool)>,
}

const KEPT_BORDERS: usize = 1 << 15;

const WANTS: usize = 0;
const OFFERS: usize = 1;

/// Application and the other rules have borders of their own, as an item comes to them at different times.
fn stage_of(scope: Scope) -> usize {
    usize::from(scope != Scope::Application)
}

impl Neighbours {
    pub fn clear(&mut self, search: &Search) {
        empty(&mut self.keys);
        empty(&mut self.numbers);
        self.borders.truncate(BorderId::new(KEPT_BORDERS));
        self.filings.clear();
        let positions = search.lattice.pieces.len() + 1;
        self.all.iter_mut().chain(&mut self.open).for_each(|lists| lists.clear(positions));
        self.coordinators.clear(positions);
        self.words.clear(positions);
        self.has_coordinator =
            search.lattice.edges.iter().any(|edge| edge.is_coordinator(&search.cats));
    }

    pub fn size(&self) -> usize {
        self.numbers.len() / 2
    }

    #[inline]
    pub fn facts(&mut self, cats: &Categories, rules: &mut Rules, cat: Cat) -> Facts {
        match self.facts.get(cat.index()) {
            Some(&Some(known)) => known,
            _ => self.learn(cats, rules, cat),
        }
    }

    #[cold]
    fn learn(&mut self, cats: &Categories, rules: &mut Rules, cat: Cat) -> Facts {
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

    /// Adds a final item to its border on one `side`, for the rules of `scope`. Tells whether that is new.
    #[inline]
    pub fn enter(&mut self, id: ItemId, item: &Item, side: Side, scope: Scope) -> (BorderId, bool) {
        let Item { span, cat, origin, merit, .. } = *item;
        let which = Position(2 * stage_of(scope) as u32 + side as u32);
        let key = key(Span { start: end_of(span, side), end: which }, cat, origin);
        let fresh = BorderId::new(self.numbers.len());
        let own = *self.numbers.entry(key).or_insert(fresh);
        if own == fresh {
            if fresh == self.borders.next_id() {
                self.borders.push(Border { cat, origin, members: Vec::new(), joins: Vec::new() });
            }
            let border = &mut self.borders[own];
            (border.cat, border.origin) = (cat, origin);
            border.members.clear();
            border.joins.clear();
        }
        self.borders[own].members.push(Member { id, far: end_of(span, side.opposite()), merit });
        (own, own == fresh)
    }

    /// Files a border that faces one `side` at a position, and adds those that it may meet there to
    /// `partners`. Gives how many it had to look at one by one.
    #[inline]
    pub fn file(
        &mut self,
        cats: &Categories,
        rules: &Rules,
        (id, facts): (BorderId, &Facts),
        (at, side, scope): (Position, Side, Scope),
        partners: &mut Vec<Partner>,
    ) -> usize {
        let stage = stage_of(scope);
        let [is_main, is_other] = if stage == 0 { [true; 2] } else { facts.combines };
        let may_take = is_main && !(stage == 0 && self.borders[id].origin.is_raised());
        let mut meet = |role: usize, looks: Side, shape: Cat| {
            let place = at.0 << 2 | (looks as u32) << 1 | stage as u32;
            let key = u64::from(place) << 32 | u64::from(shape.0);
            let lists = self.keys.entry(key).or_insert([Link::NONE; 2]);
            let next = lists[role].prepend(self.filings.next_id());
            self.filings.push((id, next));
            let mut link = lists[1 - role];
            while let Some((_, &(partner, next))) = self.filings.follow(link) {
                partners.push((partner, Some(looks)));
                link = next;
            }
        };
        if !facts.is_open {
            let wanted = if stage == 1 && rules.substitutes() { 2 } else { 1 };
            for f in cats.spine(facts.shape).take(if may_take { wanted } else { 0 }) {
                if f.side == side {
                    meet(WANTS, side, f.arg);
                }
            }
            if stage == 0 {
                meet(OFFERS, side.opposite(), facts.shape);
            } else if is_other {
                for f in cats.spine(facts.shape).take(rules.degree()) {
                    meet(OFFERS, side.opposite(), f.result);
                }
            }
        }
        let others = if facts.is_open { &self.all[stage] } else { &self.open[stage] };
        let others = others.beside(at, side);
        let meets = |other: &&Listed| match side {
            Side::Left => other.reach.meets(facts.reach),
            Side::Right => facts.reach.meets(other.reach),
        };
        partners.extend(others.iter().filter(meets).map(|other| (other.id, None)));
        let scanned = others.len();
        let listed = Listed { id, shape: facts.shape, reach: facts.reach, is_open: facts.is_open };
        self.all[stage].add(at, side, listed);
        if facts.is_open {
            self.open[stage].add(at, side, listed);
        }
        scanned
    }

    /// The coordinations that an item completes, as a conjunct or as the coordinator, and how many
    /// borders it had to look at. A conjunct has been [filed](Self::file) for application.
    pub fn file_conjunct(
        &mut self,
        id: ItemId,
        item: &Item,
        facts: &Facts,
    ) -> (Vec<[ItemId; 3]>, usize) {
        let (mut triples, mut scanned) = (Vec::new(), 0);
        let Neighbours { all: [all, _], borders, coordinators, .. } = self;
        let members = |border: BorderId| borders[border].members.iter().map(|member| member.id);
        let mut like = |at, side, shape: Cat, reach: Reach, is_open: bool| {
            scanned += all.beside(at, side).len();
            let is_like = move |other: &&Listed| {
                other.shape == shape || ((is_open || other.is_open) && reach.is_like(other.reach))
            };
            all.beside(at, side).iter().filter(is_like).flat_map(move |other| members(other.id))
        };
        let Span { start, end } = item.span;
        if facts.shape == Cat::COORDINATOR {
            for left in all.beside(start, Side::Left) {
                for right in like(end, Side::Right, left.shape, left.reach, left.is_open) {
                    triples.extend(members(left.id).map(|left| [left, id, right]));
                }
            }
            coordinators.add(start, Side::Left, (id, end));
            coordinators.add(end, Side::Right, (id, start));
        } else {
            let mut others = |at, side| like(at, side, facts.shape, facts.reach, facts.is_open);
            for &(word, far) in coordinators.beside(start, Side::Left) {
                triples.extend(others(far, Side::Left).map(|left| [left, word, id]));
            }
            for &(word, far) in coordinators.beside(end, Side::Right) {
                triples.extend(others(far, Side::Right).map(|right| [id, word, right]));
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
        let after = self
            .words
            .beside(end, Side::Right)
            .iter()
            .filter(|(_, is_mark)| *is_mark || is_leading);
        let mut pairs: SmallVec<_> = after.map(|&(word, _)| (id, word)).collect();
        if item.origin == Origin::Bare {
            let before = self
                .words
                .beside(start, Side::Left)
                .iter()
                .filter(|(_, is_leading)| *is_leading || is_mark);
            pairs.extend(before.map(|&(word, _)| (word, id)));
            self.words.add(start, Side::Left, (id, is_mark));
        }
        self.words.add(end, Side::Right, (id, is_leading));
        pairs
    }
}
