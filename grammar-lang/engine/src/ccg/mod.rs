//! `calculus ccg`: a chart that is filled from left to right, in normal form.

mod kinds;
mod raising;
mod readings;
mod rules;
mod shelves;

use crate::Derivation;
use crate::budget::Metered;
use crate::forest::{NO_STEP, Node, UNIT, WORD, Way};

use crate::meaning::compose;
use crate::proof::{Proof, Rule};
use crate::search::{Constituent, Engine, Picked, Search};
use cgc_core::Calculus;
use cgc_core::category::{Cat, Side, has};
use cgc_core::conjoin::conjoin;
use cgc_core::meaning::Term;
use cgc_core::settings::{CcgRules, Raising};
use cgc_core::unify::apply;
use kinds::{Kind, Kinds, Made, SUBSTITUTION, Step};
use raising::{RaisedSlashes, Raisers};
use rules::Origin;
use rustc_hash::FxHashMap;
use shelves::Shelves;
use std::sync::Arc;

/// A constituent, with its kind spelled out.
#[derive(Clone, Copy)]
struct Item {
    start: u32,
    end: u32,
    cat: Cat,
    origin: Origin,
    node: Node,
}

/// A constituent as the chart keeps it.
#[derive(Clone, Copy)]
struct Filed {
    start: u32,
    end: u32,
    kind: u32,
    node: Node,
}

#[derive(Default)]
pub struct Ccg {
    rules: Arc<CcgRules>,
    items: Vec<Filed>,
    kinds: Kinds,
    /// The items that end at the position in hand, by start and kind.
    known: FxHashMap<u64, Node>,
    /// Items by what they give once `degree` arguments are set aside.
    offers: Shelves,
    /// Items by what they want on their right; the degree is 0 or `SUBSTITUTION`.
    seekers: Shelves,
    /// Words, coordinators and leading punctuation, by their ends.
    words: Vec<Vec<Item>>,
    raisers: Raisers,
    readings: readings::Readings,
    /// The most arguments that any rule passes on.
    degree: u8,
    changed: FxHashMap<(Cat, Cat), Option<Cat>>,
    raised: FxHashMap<(Cat, Cat), Option<Made>>,
}

impl Ccg {
    fn item(&self, at: u32) -> Item {
        let Filed { start, end, kind, node } = self.items[at as usize];
        let Kind { cat, origin, .. } = self.kinds.all[kind as usize];
        Item { start, end, cat, origin, node }
    }

    #[inline]
    fn add(
        &mut self,
        search: &mut Search,
        (start, end): (u32, u32),
        (kind, step): Made,
        left: Node,
        right: Node,
    ) {
        let node =
            *self.known.entry(u64::from(start) << 32 | u64::from(kind)).or_insert_with(|| {
                let node = search.forest.node();
                self.items.push(Filed { start, end, kind, node });
                node
            });
        search.forest.add(node, left, right, step);
    }

    /// Combines the item `right` with those that `starts` lead to. The main functor looks to `side`, and
    /// `own` is the degree or the kind of rule on the part of `right`.
    #[inline]
    fn combine(
        &mut self,
        search: &mut Search,
        side: Side,
        starts: [u32; 2],
        right: u32,
        own: u8,
    ) -> Metered {
        let (filed, full, mut steps) =
            (self.items[right as usize], self.rules.raising == Raising::Full, 0);
        for mut at in starts {
            while let Some(&link) = if side == Side::Right { &self.seekers } else { &self.offers }
                .links
                .get(at as usize)
            {
                (at, steps) = (link.next, steps + 2);
                let (left, degree) = (self.items[link.item as usize], own.max(link.degree));
                let (main, other) = if side == Side::Right { (left, filed) } else { (filed, left) };
                if degree == SUBSTITUTION && own.min(link.degree) != 1 {
                    continue;
                }
                let Some(made) = self.kinds.combine(search, side, main.kind, other.kind, degree)?
                else {
                    continue;
                };
                if full
                    && let Rule::Compose { crossed, .. } = self.kinds.steps[made.1 as usize].rule
                {
                    let [main, other] =
                        if side == Side::Right { [link.item, right] } else { [right, link.item] }
                            .map(|at| self.item(at));
                    if self.raisers.rebracket(search, side, main, other, degree, crossed) {
                        continue;
                    }
                }
                self.add(search, (left.start, filed.end), made, left.node, filed.node);
            }
        }
        search.meter.spend(steps)
    }

    fn take_up(&mut self, search: &mut Search, at: u32) -> Metered {
        let (item, rules, mut cells) = (self.item(at), self.rules.clone(), 0);
        if matches!(item.origin, Origin::Bare | Origin::Punctuated | Origin::Leading) {
            self.absorb(search, item);
        }
        if item.origin == Origin::Leading || search.cats.is_coordinator(item.cat) {
            return search.meter.spend(8);
        }
        if item.origin != Origin::Raised || rules.raising == Raising::Full {
            let mut result = item.cat;
            for degree in 0..=self.degree {
                self.combine(
                    search,
                    Side::Right,
                    self.seekers.fitting(&search.cats, item.start, result),
                    at,
                    degree,
                )?;
                cells += self.offers.insert(&search.cats, item.end, result, at, degree);
                let Some(f) = search.cats.functor(result) else { break };
                result = f.result;
            }
            self.coordinate(search, at)?;
        }
        let substituting =
            rules.substitution.then(|| rules::substituting(&search.cats, item.cat)).flatten();
        let main = search.cats.functor(item.cat).filter(|f| !rules::is_spent(item.origin, f.side));
        for (f, kind) in [(main, 0), (substituting, SUBSTITUTION)] {
            match f {
                Some(f) if f.side == Side::Right => {
                    cells += self.seekers.insert(&search.cats, item.end, f.arg, at, kind)
                }
                Some(f) => self.combine(
                    search,
                    Side::Left,
                    self.offers.fitting(&search.cats, item.start, f.arg),
                    at,
                    kind,
                )?,
                None => {}
            }
        }
        if !rules.changes.is_empty() && !matches!(item.origin, Origin::Raised | Origin::Changed) {
            self.change(search, item, &mut smallvec::smallvec![item.cat])?;
        }
        self.raise(search, item)?;
        search.meter.spend(12 + cells / 8)
    }

    /// Punctuation goes to the word before it, or at the start of the sentence to the word after it.
    fn absorb(&mut self, search: &mut Search, item: Item) {
        let rules = self.rules.clone();
        let absorbed = &rules.absorbed;
        if search.cats.is_coordinator(item.cat) || !absorbed.is_empty() {
            self.words[item.end as usize].push(item);
        }
        if item.origin != Origin::Bare || absorbed.is_empty() {
            return;
        }
        let punctuation =
            search.cats.as_atom(item.cat).is_some_and(|atom| absorbed.contains(&atom));
        if punctuation && item.start == 0 {
            let kind = self.kinds.number(Kind::plain(item.cat, Origin::Leading));
            self.add(search, (0, item.end), (kind, NO_STEP), item.node, UNIT);
        }
        for at in 0..self.words[item.start as usize].len() {
            let before = self.words[item.start as usize][at];
            let leading = before.origin == Origin::Leading;
            let kept = if leading { Origin::Leading } else { Origin::Punctuated };
            let ways = [
                (leading, Side::Left, item.cat, Origin::Punctuated),
                (punctuation, Side::Right, before.cat, kept),
            ];
            for (_, side, cat, origin) in ways.into_iter().filter(|(applies, ..)| *applies) {
                let made = self.kinds.made(Kind::plain(cat, origin), Rule::Absorb(side), false);
                self.add(search, (before.start, item.end), made, before.node, item.node);
            }
        }
    }

    fn coordinate(&mut self, search: &mut Search, right: u32) -> Metered {
        let right = self.items[right as usize];
        for at in 0..self.words[right.start as usize].len() {
            let word = self.words[right.start as usize][at];
            if !search.cats.is_coordinator(word.cat) {
                continue;
            }
            let (second, tail) = (
                self.kinds.all[right.kind as usize],
                search.forest.step(word.node, right.node, NO_STEP),
            );
            for mut next in self.offers.fitting(&search.cats, word.start, second.cat) {
                while let Some(&link) = self.offers.links.get(next as usize) {
                    search.meter.spend(4)?;
                    next = link.next;
                    let left = self.items[link.item as usize];
                    let first = self.kinds.all[left.kind as usize];
                    // Two raised atoms are coordinated before they are raised.
                    if link.degree == 0
                        && (first.origin, second.origin) != (Origin::Raised, Origin::Raised)
                        && let Some(cat) =
                            conjoin(&mut search.cats, word.cat, first.cat, second.cat)
                    {
                        let kind = Kind {
                            cat: search.bounded(cat)?,
                            origin: Origin::Plain,
                            raised: first.raised.either(second.raised),
                        };
                        let made = self.kinds.made(kind, Rule::Coordinate(0), false);
                        self.add(search, (left.start, right.end), made, left.node, tail);
                    }
                }
            }
        }
        Ok(())
    }

    /// Follows every chain of type changes from `item` that meets no category twice.
    fn change(
        &mut self,
        search: &mut Search,
        item: Item,
        chain: &mut smallvec::SmallVec<[Cat; 4]>,
    ) -> Metered {
        for (number, change) in self.rules.clone().changes.iter().enumerate() {
            let (cats, matching) = (&mut search.cats, search.grammar.settings.matching);
            let from = cats.functor(change.functor).map_or(change.functor, |f| f.arg);
            if cats.shape(from) != cats.shape(item.cat)
                && ![from, item.cat].iter().any(|&c| cats.has(c, has::VARIABLE))
            {
                continue;
            }
            let changed = self.changed.entry((change.functor, item.cat));
            let changed =
                *changed.or_insert_with(|| apply(cats, matching, change.functor, item.cat));
            let Some(cat) = changed.filter(|cat| !chain.contains(cat)) else { continue };
            search.meter.spend(8 + chain.len())?;
            let (kind, step) = self.kinds.made(
                Kind::plain(search.bounded(cat)?, Origin::Changed),
                Rule::Change(number),
                false,
            );
            let link = search.forest.step(item.node, UNIT, step);
            self.add(search, (item.start, item.end), (kind, NO_STEP), link, UNIT);
            chain.push(cat);
            self.change(search, Item { cat, node: link, ..item }, chain)?;
            chain.pop();
        }
        Ok(())
    }

    fn raise(&mut self, search: &mut Search, item: Item) -> Metered {
        let Some(atom) = search.cats.as_atom(item.cat) else { return Ok(()) };
        let mut done = smallvec::SmallVec::<[Made; 8]>::new();
        for at in 0..self.raisers.len() {
            let cats = &mut search.cats;
            let Some(over) = self.raisers.facing(cats, at, item.start, item.end) else { continue };
            let Some(f) = cats.functor(over).filter(|f| cats.as_atom(f.arg) == Some(atom)) else {
                continue;
            };
            let raised = *self.raised.entry((item.cat, over)).or_insert_with(|| {
                let cat = rules::raise(cats, search.grammar.settings.matching, item.cat, over)?;
                let kind = Kind { cat, origin: Origin::Raised, raised: RaisedSlashes::FIRST };
                Some(self.kinds.made(kind, Rule::Raise(f.side.opposite()), true))
            });
            if let Some(made) = raised.filter(|made| !done.contains(made)) {
                done.push(made);
                self.add(search, (item.start, item.end), made, item.node, UNIT);
            }
        }
        search.meter.spend(self.raisers.len() / 4)
    }

    fn proof(&self, search: &Search, picked: &mut std::slice::Iter<(Node, Way)>) -> Proof {
        let Some((_, way)) = picked.find(|(_, way)| way.step != NO_STEP) else {
            unreachable!("a way has its parts")
        };
        if let Some(edge) = way.word() {
            return Proof::word(search, edge);
        }
        let Step { mut rule, cat, .. } = self.kinds.steps[way.step as usize];
        let count =
            if rule == Rule::Coordinate(0) { 3 } else { 1 + usize::from(way.right != UNIT) };
        let children: Vec<Proof> = (0..count).map(|_| self.proof(search, picked)).collect();
        if count == 3 {
            children[1].walk(&mut |part| match part.rule {
                Rule::Word(edge) if search.cats.is_coordinator(part.cat) => {
                    rule = Rule::Coordinate(edge)
                }
                _ => {}
            });
        }
        Proof::new(rule, cat, children)
    }
}

impl Engine for Ccg {
    fn run(&mut self, search: &mut Search) -> Metered<Option<Node>> {
        if self.kinds.is_large() {
            *self = Ccg::default();
        }
        if *self.rules != search.grammar.settings.ccg {
            self.rules = Arc::new(search.grammar.settings.ccg.clone());
        }
        let length = search.lattice.length();
        let open_rule =
            self.rules.changes.iter().any(|change| search.cats.has(change.functor, has::VARIABLE));
        let open = open_rule || search.lexicon_has(has::VARIABLE);
        let rules = &self.rules;
        self.degree = rules
            .harmonic
            .into_iter()
            .chain(rules.crossed)
            .fold(rules.substitution.into(), u8::max);
        self.offers.clear(length, open);
        self.seekers.clear(length, open);
        self.items.clear();
        self.words.iter_mut().for_each(Vec::clear);
        self.words.resize(self.words.len().max(length as usize + 1), Vec::new());
        self.raisers.find(search);
        let (mut edge, mut next) = (0, 0);
        for end in 1..=length {
            self.known.clear();
            while let Some(word) = search.lattice.edges.get(edge).filter(|word| word.end == end) {
                let (start, kind) =
                    (word.start, self.kinds.number(Kind::plain(word.entry.cat, Origin::Bare)));
                self.add(search, (start, end), (kind, WORD | edge as u32), UNIT, UNIT);
                edge += 1;
            }
            while (next as usize) < self.items.len() {
                self.take_up(search, next)?;
                next += 1;
            }
        }
        let last = (0..next).rev().map(|at| self.item(at)).take_while(|item| item.end == length);
        let whole = last.filter(|item| {
            item.start == 0 && item.origin != Origin::Leading && search.is_goal(item.cat)
        });
        let mut roots: Vec<Node> = whole.map(|item| item.node).collect();
        roots.reverse();
        Ok(search.forest.either(&roots))
    }

    fn derivation(&self, search: &mut Search, picked: &Picked, meanings: bool) -> Derivation {
        self.proof(search, &mut picked.iter()).shown(search, Calculus::Ccg, meanings)
    }

    fn meaning(&self, search: &mut Search, picked: &Picked) -> Term {
        let proof = self.proof(search, &mut picked.iter());
        compose(search, &proof)
    }

    fn constituents(&mut self, _: &mut Search) -> Vec<Constituent> {
        let items = (0..self.items.len() as u32).map(|at| self.item(at));
        let plain = items.filter(|item| !matches!(item.origin, Origin::Raised | Origin::Leading));
        plain.map(|Item { start, end, node, .. }| Constituent { start, end, node }).collect()
    }

    fn distinct(&mut self, search: &Search, root: Node) -> Option<Vec<u128>> {
        let suspect =
            |way: &Way| self.kinds.steps.get(way.step as usize).is_some_and(|step| step.suspect);
        let doubtful = search.forest.count(root) > 1 && search.forest.used().any(suspect);
        doubtful.then(|| self.readings.distinct(&search.forest, &self.kinds.steps, root)).flatten()
    }
}
