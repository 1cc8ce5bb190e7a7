//! The chart for sentences without category variables.
//!
//! Every constituent has the shape of something on a word's spine, or of a product that is asked
//! for. So shapes get small numbers for the sentence, and each position has a table from a shape to
//! the constituents that end there with it or want it. Only pairs that combine are ever looked at.

use crate::budget::Metered;
use crate::forest::{NO_STEP, NONE, Node, UNIT, WORD, Way};
use crate::proof::{Proof, Rule};
use crate::search::{Constituent, Search};
use cgc_core::category::{Cat, Categories, Node as Form, Side, has};
use cgc_core::conjoin::conjoin;
use cgc_core::unify::apply;
use rustc_hash::FxHashMap;

const FORWARD: u32 = 0;
const BACKWARD: u32 = 1;
const PRODUCT: u32 = 2;
const COORDINATE: u32 = 3;

#[derive(Clone, Copy)]
struct Shape {
    cat: Cat,
    /// For a functor its result and argument; for a product that is asked for, its halves.
    parts: (u32, u32),
    side: Option<Side>,
    /// The products that are asked for with this as their right half, as a linked list.
    completes: u32,
    next_product: u32,
    /// A constituent of this shape may be wanted by something to its right if it ends before this.
    taken: u32,
    is_goal: bool,
    /// One past the last start of the words that can head this shape; 0 if there are none.
    given: u32,
}

/// A constituent. Its index is its node in the forest.
#[derive(Clone, Copy)]
struct Item {
    start: u32,
    end: u32,
    cat: Cat,
    shape: u32,
    /// The next with the same span and shape, with the same end and shape, and wanting the same.
    twin: u32,
    next_offer: u32,
    next_seeker: u32,
}

const BLANK: Item = Item {
    start: 0,
    end: 0,
    cat: Cat::COORDINATOR,
    shape: NONE,
    twin: NONE,
    next_offer: NONE,
    next_seeker: NONE,
};

#[derive(Default)]
pub struct Ground {
    shapes: Vec<Shape>,
    /// By category: its number in `shapes`.
    numbers: Vec<u32>,
    items: Vec<Item>,
    /// These three are indexed by position and shape.
    offers: Vec<u32>,
    seekers: Vec<u32>,
    latest: Vec<u32>,
    /// The first item that ends at the position in hand.
    fresh: u32,
    /// Whether items that cannot be part of a sentence are left out.
    pruned: bool,
    features: bool,
    applied: FxHashMap<(Cat, Cat), Option<Cat>>,
}

impl Ground {
    #[inline]
    fn number(&mut self, cats: &Categories, shape: Cat) -> u32 {
        match self.numbers[shape.index()] {
            NONE => self.new_number(cats, shape),
            known => known,
        }
    }

    fn new_number(&mut self, cats: &Categories, cat: Cat) -> u32 {
        let functor = cats.functor(cat);
        let parts = functor
            .map_or((NONE, NONE), |f| (self.number(cats, f.result), self.number(cats, f.arg)));
        let (number, side) = (self.shapes.len() as u32, functor.map(|f| f.side));
        self.numbers[cat.index()] = number;
        self.shapes.push(Shape {
            cat,
            parts,
            side,
            completes: NONE,
            next_product: NONE,
            taken: 0,
            is_goal: false,
            given: 0,
        });
        number
    }

    /// Notes that `shape` is asked for, and tells whether it is a product.
    #[inline]
    fn ask(&mut self, cats: &Categories, shape: u32) -> bool {
        let Shape { cat, parts, side: None, .. } = self.shapes[shape as usize] else {
            return false;
        };
        let Form::Product(a, b) = cats.node(cat) else { return false };
        if parts.0 == NONE {
            let (a, b) = (self.number(cats, a), self.number(cats, b));
            let next_product = std::mem::replace(&mut self.shapes[b as usize].completes, shape);
            let product = &mut self.shapes[shape as usize];
            (product.parts, product.next_product, product.given) = ((a, b), next_product, NONE);
            for half in [a, b] {
                self.shapes[half as usize].taken = NONE;
                self.ask(cats, half);
            }
        }
        true
    }

    /// Numbers the shapes of the sentence, and tells whether this chart can parse it.
    pub fn prepare(&mut self, search: &Search) -> bool {
        let cats = &search.cats;
        self.shapes.drain(..).for_each(|shape| self.numbers[shape.cat.index()] = NONE);
        self.numbers.resize(self.numbers.len().max(cats.count()), NONE);
        let (mut flags, mut coordinator, mut products) = (has::NOTHING, false, false);
        for edge in &search.lattice.edges {
            flags |= cats.flags(edge.entry.cat);
            coordinator |= edge.is_coordinator(&search.cats);
            let number = self.number(cats, cats.shape(edge.entry.cat));
            let shape = &mut self.shapes[number as usize];
            shape.given = shape.given.max(edge.start + 1);
        }
        if flags.intersects(has::VARIABLE) {
            return false;
        }
        self.features = flags.intersects(has::FEATURES | has::MODE);
        // A functor is numbered after its parts, so one pass hands each word down its spine.
        for number in (0..self.shapes.len()).rev() {
            let Shape { side: Some(side), parts: (result, arg), given, .. } = self.shapes[number]
            else {
                continue;
            };
            let result = &mut self.shapes[result as usize];
            result.given = result.given.max(given);
            let taken = &mut self.shapes[arg as usize].taken;
            *taken = (*taken).max(if side == Side::Left { given } else { 0 });
            if flags.intersects(has::PRODUCT) && given != 0 {
                products |= self.ask(cats, arg);
            }
        }
        for &goal in &search.goals {
            if cats.has(goal, has::VARIABLE) {
                return false;
            }
            let goal = self.number(cats, cats.shape(goal));
            self.shapes[goal as usize].is_goal = true;
            products |= self.ask(cats, goal);
        }
        self.pruned = !coordinator;
        !(coordinator && (products || search.sequences))
    }

    /// Whether a constituent might become an argument or the sentence. The chart to its left is complete,
    /// so that is asked; for the right there is only what the words offer.
    #[inline]
    fn is_useful(&self, mut shape: u32, start: u32, end: u32) -> bool {
        let before = start as usize * self.shapes.len();
        loop {
            let Shape { taken, is_goal, side, parts: (result, arg), .. } =
                self.shapes[shape as usize];
            if (end < taken)
                | (self.seekers[before + shape as usize] != NONE)
                | (is_goal & (start == 0))
            {
                return true;
            }
            match side {
                Some(Side::Right) if self.shapes[arg as usize].given > end => shape = result,
                Some(Side::Left) => return self.offers[before + arg as usize] != NONE,
                _ => return false,
            }
        }
    }

    #[inline(always)]
    fn add(&mut self, search: &mut Search, new: Item, left: Node, right: Node, step: u32) {
        let slot = new.start as usize * self.shapes.len() + new.shape as usize;
        let twin = Some(self.latest[slot]).filter(|&item| item >= self.fresh).unwrap_or(NONE);
        let mut node = twin;
        while node != NONE && self.items[node as usize].cat != new.cat {
            node = self.items[node as usize].twin;
        }
        if node == NONE {
            if self.pruned && !self.is_useful(new.shape, new.start, new.end) {
                return;
            }
            node = search.forest.node();
            self.latest[slot] = node;
            self.items.push(Item { twin, ..new });
        }
        search.forest.add(node, left, right, step);
    }

    /// What the functor `main` gives for `argument`, whose shape fits.
    #[inline]
    fn result(&mut self, search: &mut Search, main: &Item, argument: Cat) -> Option<(Cat, u32)> {
        let shape = self.shapes[main.shape as usize].parts.0;
        if !self.features {
            return Some((self.shapes[shape as usize].cat, shape));
        }
        let matching = search.grammar.settings.matching;
        let result = self.applied.entry((main.cat, argument));
        Some((
            (*result.or_insert_with(|| apply(&mut search.cats, matching, main.cat, argument)))?,
            shape,
        ))
    }

    pub fn run(&mut self, search: &mut Search, exhaustive: bool) -> Metered<Option<Node>> {
        let (length, width) = (search.lattice.length(), self.shapes.len());
        let cells = (length as usize + 1) * width;
        self.items.clear();
        search.meter.spend(cells / 4)?;
        for (table, blank) in
            [(&mut self.offers, NONE), (&mut self.seekers, NONE), (&mut self.latest, 0)]
        {
            table.clear();
            table.resize(cells, blank);
        }
        self.pruned &= !exhaustive;
        self.items.push(BLANK);
        let mut edge = 0;
        for end in 1..=length {
            self.fresh = self.items.len() as u32;
            while let Some(word) = search.lattice.edges.get(edge).filter(|word| word.end == end) {
                let (start, cat) = (word.start, word.entry.cat);
                let shape = self.numbers[search.cats.shape(cat).index()];
                self.add(
                    search,
                    Item { start, end, cat, shape, ..BLANK },
                    UNIT,
                    UNIT,
                    WORD | edge as u32,
                );
                edge += 1;
            }
            let mut at = self.fresh;
            while (at as usize) < self.items.len() {
                if self.items[at as usize].shape != NONE {
                    self.combine(search, at)?;
                }
                at += 1;
            }
        }
        let spanning = |node: &u32| {
            let item = &self.items[*node as usize];
            item.start == 0 && item.shape != NONE && search.is_goal(item.cat)
        };
        let roots: Vec<Node> =
            (self.fresh.max(1)..self.items.len() as u32).filter(spanning).collect();
        Ok(search.forest.either(&roots))
    }

    /// Combines a new item with those that end where it starts, and files it for those to come.
    fn combine(&mut self, search: &mut Search, node: Node) -> Metered {
        let (item, width) = (self.items[node as usize], self.shapes.len());
        let (shape, before) = (self.shapes[item.shape as usize], item.start as usize * width);
        let made = |start, (cat, shape)| Item { start, end: item.end, cat, shape, ..BLANK };
        let mut steps = 1;

        let mut at = self.seekers[before + item.shape as usize];
        while let Some(&main) = self.items.get(at as usize) {
            if let Some(result) = self.result(search, &main, item.cat) {
                self.add(search, made(main.start, result), at, node, FORWARD);
            }
            (at, steps) = (main.next_seeker, steps + 1);
        }
        at = if shape.side == Some(Side::Left) {
            self.offers[before + shape.parts.1 as usize]
        } else {
            NONE
        };
        while let Some(&argument) = self.items.get(at as usize) {
            if let Some(result) = self.result(search, &item, argument.cat) {
                self.add(search, made(argument.start, result), at, node, BACKWARD);
            }
            (at, steps) = (argument.next_offer, steps + 1);
        }
        let mut number = shape.completes;
        while let Some(&product) = self.shapes.get(number as usize) {
            at = self.offers[before + product.parts.0 as usize];
            while let Some(&half) = self.items.get(at as usize) {
                let cat = if self.features {
                    super::replay::pair(search, half.cat, item.cat)
                } else {
                    product.cat
                };
                self.add(search, made(half.start, (cat, number)), at, node, PRODUCT);
                (at, steps) = (half.next_offer, steps + 1);
            }
            number = product.next_product;
        }
        if !self.pruned && shape.cat != Cat::COORDINATOR {
            steps += self.coordinate(search, node);
        }

        let after = item.end as usize * width;
        self.items[node as usize].next_offer =
            std::mem::replace(&mut self.offers[after + item.shape as usize], node);
        if shape.side == Some(Side::Right) {
            let seekers = &mut self.seekers[after + shape.parts.1 as usize];
            self.items[node as usize].next_seeker = std::mem::replace(seekers, node);
        }
        search.meter.spend(steps)
    }

    /// Takes `node` as a right conjunct, and gives the steps that took.
    fn coordinate(&mut self, search: &mut Search, node: Node) -> usize {
        let (right, width, mut steps) = (self.items[node as usize], self.shapes.len(), 0);
        let shape = self.numbers[Cat::COORDINATOR.index()];
        let mut word = if shape == NONE {
            NONE
        } else {
            self.offers[right.start as usize * width + shape as usize]
        };
        while let Some(&coordinator) = self.items.get(word as usize) {
            let mut at = self.offers[coordinator.start as usize * width + right.shape as usize];
            let tail = search.forest.step(word, node, NO_STEP);
            self.items.push(BLANK);
            while let Some(&left) = self.items.get(at as usize) {
                let cat = if self.features {
                    conjoin(&mut search.cats, coordinator.cat, left.cat, right.cat)
                } else {
                    Some(left.cat)
                };
                if let Some(cat) = cat {
                    self.add(
                        search,
                        Item { start: left.start, cat, ..right },
                        at,
                        tail,
                        COORDINATE,
                    );
                }
                (at, steps) = (left.next_offer, steps + 1);
            }
            word = coordinator.next_offer;
        }
        steps
    }

    pub fn constituents(&self) -> Vec<Constituent> {
        let real = self.items.iter().zip(0..).filter(|(item, _)| item.shape != NONE);
        real.map(|(item, node)| Constituent { start: item.start, end: item.end, node }).collect()
    }

    pub fn proof(&self, search: &Search, picked: &mut std::slice::Iter<(Node, Way)>) -> Proof {
        let Some((node, way)) = picked.find(|(_, way)| way.step != NO_STEP) else {
            unreachable!("a way has its parts")
        };
        if let Some(edge) = way.word() {
            return Proof::word(search, edge);
        }
        let count = if way.step == COORDINATE { 3 } else { 2 };
        let children: Vec<Proof> = (0..count).map(|_| self.proof(search, picked)).collect();
        let rule = match (way.step, children[1].rule) {
            (COORDINATE, Rule::Word(edge)) => Rule::Coordinate(edge),
            (FORWARD, _) => Rule::Apply(Side::Right),
            (BACKWARD, _) => Rule::Apply(Side::Left),
            _ => Rule::Product,
        };
        Proof::new(rule, self.items[*node as usize].cat, children)
    }
}
