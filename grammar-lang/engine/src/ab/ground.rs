//! The chart for sentences without category variables.
//!
//! Every constituent has the shape of something on a word's spine, or of a product that is asked
//! for. So shapes get small numbers for the sentence, and each position has a table from a shape to
//! the constituents that end there with it or want it. Only pairs that combine are ever looked at.

use super::shapes::{Shape, ShapeId, Shapes, Structure};
use crate::budget::Metered;
use crate::engine::Constituent;
use crate::forest::{Label, Node, StepId, UNIT, Way};
use crate::proof::Proof;
use crate::rule::Rule;
use crate::search::Search;
use crate::span::{EdgeId, Position, Span};
use crate::table::{Link, Table};
use cgc_core::internal::category::{Cat, Side};
use cgc_core::internal::conjoin::conjoin;
use cgc_core::internal::unify::apply;
use rustc_hash::FxHashMap;

/// The steps of this chart's ways. Each is its own number in the forest.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    Forward,
    Backward,
    Product,
    Coordinate,
}

impl Step {
    const ALL: [Step; 4] = [Step::Forward, Step::Backward, Step::Product, Step::Coordinate];

    #[inline]
    fn label(self) -> Label {
        Label::Step(StepId(self as u32))
    }
}

/// A constituent. Its index is its node in the forest.
#[derive(Clone, Copy)]
struct Item {
    span: Span,
    cat: Cat,
    shape: ShapeId,
    /// The next with the same span and shape, but other features.
    twin: Link<Node>,
    /// The next with the same end and shape.
    next_offer: Link<Node>,
    /// The next with the same end that wants the same shape on its right.
    next_seeker: Link<Node>,
}

const _: () = assert!(size_of::<Item>() == 28);

impl Item {
    /// The row of a node that only groups others. It is on no list.
    const GROUP: Item = Item::new(
        Span { start: Position::START, end: Position::START },
        Cat::COORDINATOR,
        ShapeId(0),
    );

    const fn new(span: Span, cat: Cat, shape: ShapeId) -> Item {
        Item { span, cat, shape, twin: Link::NONE, next_offer: Link::NONE, next_seeker: Link::NONE }
    }

    /// Every constituent has a word, and a group has none of its own.
    fn is_constituent(&self) -> bool {
        self.span.end != Position::START
    }
}

#[derive(Default)]
pub struct Ground {
    shapes: Shapes,
    items: Table<Node, Item>,
    /// By [`cell`](Self::cell): the items that end at a position with a shape.
    offers: Vec<Link<Node>>,
    /// By cell: the items that end at a position and want a shape on their right.
    seekers: Vec<Link<Node>>,
    /// By cell: the last item that starts at a position with a shape, or the unit.
    latest: Vec<Node>,
    /// The nodes from this number up end at the position in hand.
    fresh: usize,
    /// Whether items that cannot be part of a sentence are left out. Never with a coordinator.
    pruned: bool,
    /// Without features a category is its shape, and nothing needs unifying.
    features: bool,
    applied: FxHashMap<(Cat, Cat), Option<Cat>>,
    /// By coordinator and conjuncts. Unifying takes many times as long as a step should.
    conjoined: FxHashMap<[Cat; 3], Option<Cat>>,
}

impl Ground {
    /// Numbers the shapes of the sentence, and tells whether this chart can parse it.
    pub fn prepare(&mut self, search: &Search) -> bool {
        let Some(survey) = self.shapes.survey(search) else { return false };
        self.features = survey.features;
        self.pruned = !survey.coordinator;
        !(survey.coordinator && (survey.products || search.sequences))
    }

    #[inline(always)]
    fn cell(&self, at: Position, shape: ShapeId) -> usize {
        debug_assert!(shape.index() < self.shapes.all.len());
        at.index() * self.shapes.all.len() + shape.index()
    }

    /// The one place where nodes are made while the chart is filled, so that each has its row in
    /// `items`.
    #[inline(always)]
    fn alloc_node(&mut self, search: &mut Search, item: Item) -> Node {
        let node = search.forest.node();
        let row = self.items.push(item);
        debug_assert_eq!(node, row, "the items and the forest are out of step");
        node
    }

    /// Whether a constituent might become an argument or the sentence. The chart to its left is
    /// complete, so that is asked; for the right there is only what the words offer.
    #[inline(always)]
    fn is_useful(&self, mut shape: ShapeId, Span { start, end }: Span) -> bool {
        loop {
            let Shape { taken, is_goal, structure, .. } = self.shapes.all[shape];
            // These are hard to predict, so they share one branch.
            if taken.covers(end)
                | self.seekers[self.cell(start, shape)].is_some()
                | (is_goal & (start == Position::START))
            {
                return true;
            }
            match structure {
                Structure::Functor { side: Side::Right, result, arg }
                    if self.shapes.all[arg].given.covers(end) =>
                {
                    shape = result
                }
                Structure::Functor { side: Side::Left, arg, .. } => {
                    return self.offers[self.cell(start, arg)].is_some();
                }
                _ => return false,
            }
        }
    }

    /// Gives `new` one more way, and makes it first if it is not known.
    #[inline(always)]
    fn add(&mut self, search: &mut Search, new: Item, left: Node, right: Node, label: Label) {
        let cell = self.cell(new.span.start, new.shape);
        // `latest` is not cleared between ends: an item from an earlier end is known by its number.
        let latest = self.latest[cell];
        let twin = if latest.index() >= self.fresh { Link::to(latest) } else { Link::NONE };
        let mut at = twin;
        let node = loop {
            match self.items.follow(at) {
                Some((node, known)) if known.cat == new.cat => {
                    debug_assert_eq!(known.span, new.span);
                    break node;
                }
                Some((_, known)) => at = known.twin,
                None if self.pruned && !self.is_useful(new.shape, new.span) => return,
                None => {
                    let node = self.alloc_node(search, Item { twin, ..new });
                    self.latest[cell] = node;
                    break node;
                }
            }
        };
        search.forest.add(node, left, right, label);
    }

    /// What the functor `main` gives over `span` for `argument`, whose shape fits.
    #[inline(always)]
    fn result(
        &mut self,
        search: &mut Search,
        main: &Item,
        argument: Cat,
        span: Span,
    ) -> Option<Item> {
        let Structure::Functor { result, .. } = self.shapes.all[main.shape].structure else {
            return None;
        };
        if !self.features {
            return Some(Item::new(span, self.shapes.all[result].cat, result));
        }
        let matching = search.grammar.settings.matching;
        let known = self.applied.entry((main.cat, argument));
        let cat =
            (*known.or_insert_with(|| apply(&mut search.cats, matching, main.cat, argument)))?;
        Some(Item::new(span, cat, result))
    }

    pub fn run(&mut self, search: &mut Search, exhaustive: bool) -> Metered<Option<Node>> {
        let cells = (search.lattice.end().index() + 1) * self.shapes.all.len();
        self.items.clear();
        search.meter.spend(cells / 4)?;
        for table in [&mut self.offers, &mut self.seekers] {
            table.clear();
            table.resize(cells, Link::NONE);
        }
        self.latest.clear();
        self.latest.resize(cells, UNIT);
        self.pruned &= !exhaustive;
        debug_assert_eq!(search.forest.size(), 1, "the forest holds only the unit");
        self.items.push(Item::GROUP);
        self.fresh = self.items.len();
        let mut edge = 0;
        for end in (1..=search.lattice.length()).map(Position) {
            self.fresh = self.items.len();
            while let Some(word) =
                search.lattice.edges.get(edge).filter(|word| word.span().end == end)
            {
                let Some(shape) = self.shapes.find(search.cats.shape(word.entry.cat)) else {
                    unreachable!("`prepare` numbers the shape of every word")
                };
                let item = Item::new(word.span(), word.entry.cat, shape);
                self.add(search, item, UNIT, UNIT, Label::Word(EdgeId::new(edge)));
                edge += 1;
            }
            // The new items are their own agenda: what one of them makes also ends here.
            let mut next = self.fresh;
            while let Some(item) = self.items.rows().get(next) {
                if item.is_constituent() {
                    self.combine(search, Node::new(next))?;
                }
                next += 1;
            }
        }
        let spanning = |&node: &Node| {
            let item = &self.items[node];
            item.span.start == Position::START && item.is_constituent() && search.is_goal(item.cat)
        };
        let mut roots: Vec<Node> =
            (self.fresh..self.items.len()).map(Node::new).filter(spanning).collect();
        roots.iter_mut().for_each(|root| *root = search.as_sentence(*root, self.items[*root].cat));
        Ok(search.forest.either(&roots))
    }

    /// Combines a new item with those that end where it starts, and files it for those to come.
    fn combine(&mut self, search: &mut Search, node: Node) -> Metered {
        let item = self.items[node];
        let shape = self.shapes.all[item.shape];
        let Span { start, end } = item.span;
        let from = |left: &Item| Span { start: left.span.start, end };
        let mut steps = 1;

        // As the argument of a functor on its left.
        let mut at = self.seekers[self.cell(start, item.shape)];
        while let Some((left, &main)) = self.items.follow(at) {
            if let Some(result) = self.result(search, &main, item.cat, from(&main)) {
                self.add(search, result, left, node, Step::Forward.label());
            }
            at = main.next_seeker;
            steps += 1;
        }
        // As a functor that looks to its left.
        if let Structure::Functor { side: Side::Left, arg, .. } = shape.structure {
            at = self.offers[self.cell(start, arg)];
            while let Some((left, &argument)) = self.items.follow(at) {
                if let Some(result) = self.result(search, &item, argument.cat, from(&argument)) {
                    self.add(search, result, left, node, Step::Backward.label());
                }
                at = argument.next_offer;
                steps += 1;
            }
        }
        // As the right half of a product.
        let mut products = shape.completes;
        while let Some((
            product,
            &Shape { cat, structure: Structure::Product { left, next }, .. },
        )) = self.shapes.all.follow(products)
        {
            at = self.offers[self.cell(start, left)];
            while let Some((left, &half)) = self.items.follow(at) {
                let cat = if self.features {
                    super::replay::pair(search, half.cat, item.cat)
                } else {
                    cat
                };
                self.add(
                    search,
                    Item::new(from(&half), cat, product),
                    left,
                    node,
                    Step::Product.label(),
                );
                at = half.next_offer;
                steps += 1;
            }
            products = next;
        }
        if !self.pruned && shape.cat != Cat::COORDINATOR {
            steps += self.coordinate(search, node);
        }

        let cell = self.cell(end, item.shape);
        self.items[node].next_offer = self.offers[cell].prepend(node);
        if let Structure::Functor { side: Side::Right, arg, .. } = shape.structure {
            let cell = self.cell(end, arg);
            self.items[node].next_seeker = self.seekers[cell].prepend(node);
        }
        search.meter.spend(steps)
    }

    /// Takes `node` as a right conjunct, and gives the steps that took.
    fn coordinate(&mut self, search: &mut Search, node: Node) -> usize {
        let Some(shape) = self.shapes.find(Cat::COORDINATOR) else { return 0 };
        let right = self.items[node];
        let mut steps = 0;
        let mut words = self.offers[self.cell(right.span.start, shape)];
        while let Some((word, &coordinator)) = self.items.follow(words) {
            // A way has two parts, so the coordinator and the right conjunct become one.
            let tail = self.alloc_node(search, Item::GROUP);
            search.forest.add(tail, word, node, Label::Group);
            let mut at = self.offers[self.cell(coordinator.span.start, right.shape)];
            while let Some((first, &left)) = self.items.follow(at) {
                let cat = if self.features {
                    let known = self.conjoined.entry([coordinator.cat, left.cat, right.cat]);
                    *known.or_insert_with(|| {
                        conjoin(&mut search.cats, coordinator.cat, left.cat, right.cat)
                    })
                } else {
                    Some(left.cat)
                };
                if let Some(cat) = cat {
                    let span = Span { start: left.span.start, end: right.span.end };
                    self.add(
                        search,
                        Item::new(span, cat, right.shape),
                        first,
                        tail,
                        Step::Coordinate.label(),
                    );
                }
                at = left.next_offer;
                steps += 1;
            }
            words = coordinator.next_offer;
        }
        steps
    }

    pub fn constituents(&self) -> Vec<Constituent> {
        let real = self.items.ids().filter(|&node| self.items[node].is_constituent());
        real.map(|node| Constituent { span: self.items[node].span, node }).collect()
    }

    /// The proof that starts at the next way of `picked`.
    pub fn proof(&self, search: &Search, picked: &mut std::slice::Iter<(Node, Way)>) -> Proof {
        let Some((node, way)) = picked.next() else { unreachable!("a way has its parts") };
        let step = match way.label() {
            Label::Group => return self.proof(search, picked),
            Label::Word(edge) => return Proof::word(search, edge),
            Label::Step(step) => Step::ALL[step.index()],
        };
        let count = if step == Step::Coordinate { 3 } else { 2 };
        let children: Vec<Proof> = (0..count).map(|_| self.proof(search, picked)).collect();
        let rule = match (step, children[1].rule) {
            (Step::Forward, _) => Rule::Apply(Side::Right),
            (Step::Backward, _) => Rule::Apply(Side::Left),
            (Step::Product, _) => Rule::Product,
            (Step::Coordinate, Rule::Word(edge)) => Rule::Coordinate(edge),
            (Step::Coordinate, _) => unreachable!("a coordinator is a word"),
        };
        Proof::new(rule, self.items[*node].cat, children)
    }
}
