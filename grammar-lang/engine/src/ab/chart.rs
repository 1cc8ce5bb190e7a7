//! The chart for sentences with category variables, coordinated products or coordinated sequences.
//!
//! Items are taken up by length, so that a hole is complete before anything looks into it. A
//! product is built only on request: a *goal* is a category wanted from one position on, and it is
//! solved once for all who want it.

use super::conjuncts::Conjuncts;
use super::demand::Demand;
use super::holes::{HoleId, Holes, NO_RESULT, as_hole, gather, variables_in};
use super::patterns::{filled, framed, may_unify, tuple};
use super::place::{Place, Stretch};
use super::replay::Step;
use crate::budget::Metered;
use crate::engine::Constituent;
use crate::forest::{Label, Node, StepId, UNIT};
use crate::index::Index;
use crate::rule::Rule;
use crate::search::Search;
use crate::span::{EdgeId, Position};
use crate::table::{Table, ids};
use cgc_core::internal::category::{Cat, Categories, Node as Form, Side};
use cgc_core::internal::conjoin::joins_anything;
use cgc_core::internal::unify::canonical;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, VecDeque};

ids! { struct GoalId; }

#[derive(Clone, Copy)]
pub struct Item {
    pub span: Stretch,
    pub cat: Cat,
    pub node: Node,
    /// It is a member of a coordinated sequence and nothing more.
    pub member: bool,
}

/// Where a seeker finds something.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Source {
    /// It is an item.
    Chart,
    /// It answers a goal, so it was built on request.
    Goal,
}

/// What a seeker does with what it finds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Purpose {
    Apply,
    /// It answers this goal, which is a hole, for one of its values.
    Value(GoalId),
    FirstHalf(GoalId),
    SecondHalf(GoalId),
    FirstConjunct(GoalId),

    SecondConjunct {
        goal: GoalId,
        coordinator: EdgeId,
        first: Source,
    },
}

/// A functor at work: it covers `from` to `at` and wants its argument from `at` on.
#[derive(Clone, Copy)]
struct Seeker {
    functor: Cat,
    from: Place,
    at: Place,
    node: Node,
    purpose: Purpose,
    /// All that it covers are bare members of one coordinated sequence.
    member: bool,
}

/// What a seeker can take: it reaches to `far`.
#[derive(Clone, Copy)]
struct Found {
    far: Place,
    cat: Cat,
    node: Node,
    /// As in a seeker.
    member: bool,
}

/// Answers give the values of the wanted category's variables, as a tuple.
#[derive(Default)]
struct Goal {
    answers: Vec<Found>,
    /// Each with a functor from the tuple to its result.
    askers: Vec<(Seeker, Cat)>,
}

enum Task {
    Seek(Seeker),
    Answer(GoalId, Found),
    /// A functor whose result is now wanted asks for its product.
    Ask(Seeker),
}

#[derive(Default)]
pub struct Chart {
    pub steps: Table<StepId, Step>,
    pub holes: Holes,
    /// The items that have been taken up, by the place from which they lie to a side.
    pub offers: Index<Place, Item>,
    pub conjuncts: Conjuncts,
    items: Vec<Item>,
    /// The node of each item. The flag, here and below, is `member`.
    known: FxHashMap<(Stretch, Cat, bool), Node>,
    /// The hole of each result with a placeholder.
    packed: FxHashMap<(Stretch, Cat), HoleId>,
    /// Items to take up, by length.
    waiting: BTreeMap<u32, Vec<Item>>,
    tasks: VecDeque<Task>,
    seekers: Index<Place, Seeker>,
    sought: FxHashMap<(Cat, Place, Place, Purpose, bool), Node>,
    demand: Demand,
    /// Functors that wait for their result to be wanted, by where it would be wanted from.
    idle: FxHashMap<(Place, Side), Vec<(Seeker, Cat)>>,
    goals: Table<GoalId, Goal>,
    goal_ids: FxHashMap<(Cat, Place), GoalId>,
    answered: FxHashMap<(GoalId, Place, Cat, bool), Node>,
}

const _: () =
    assert!(size_of::<Item>() == 20 && size_of::<Seeker>() == 32 && size_of::<Found>() == 16);

fn sentence(search: &Search) -> Stretch {
    Stretch { start: Place::word(Position::START), end: Place::word(search.lattice.end()) }
}

impl Chart {
    pub fn run(&mut self, search: &mut Search, exhaustive: bool) -> Metered<Option<Node>> {
        let sentence = sentence(search);
        self.demand = if exhaustive { Demand::default() } else { Demand::new(search) };
        self.conjuncts = Conjuncts::new(search);
        for (edge, word) in search.lattice.edge_ids().zip(search.lattice.edges.clone()) {
            if word.is_coordinator(&search.cats) {
                continue;
            }
            let node = search.forest.word(edge);
            self.add(
                search,
                Item { span: word.span().into(), cat: word.entry.cat, node, member: false },
            )?;
        }
        let products = search
            .goals
            .iter()
            .filter(|&&goal| matches!(search.cats.node(goal), Form::Product(..)));
        let built: Vec<GoalId> = (products.copied().collect::<Vec<_>>().iter())
            .map(|&goal| self.goal(search, goal, sentence.start, Side::Right))
            .collect();
        self.work(search)?;
        while let Some(mut shortest) = self.waiting.first_entry() {
            let Some(item) = shortest.get_mut().pop() else {
                shortest.remove();
                continue;
            };
            self.take_up(search, item)?;
            self.work(search)?;
        }
        self.roots(search, &built)
    }

    /// All readings: the answers to the goals that had to be `built`, and the items that fit a
    /// goal.
    fn roots(&mut self, search: &mut Search, built: &[GoalId]) -> Metered<Option<Node>> {
        let sentence = sentence(search);
        let answers = built.iter().flat_map(|&goal| &self.goals[goal].answers);
        // Nothing is left to look into a hole that a variable of the goal has taken, so every value
        // counts.
        let whole = answers.filter(|found| found.far == sentence.end);
        let mut roots = Vec::new();
        for found in whole {
            let node = self.holes.closed(search, found.cat, found.node);
            roots.push(search.as_sentence(node, found.cat));
        }
        for item in self
            .offers
            .all(sentence.start, Side::Right)
            .into_iter()
            .filter(|item| item.span == sentence)
        {
            let goals: Vec<Cat> = search
                .goals
                .iter()
                .copied()
                .filter(|&g| may_unify(&search.cats, g, item.cat))
                .collect();
            let fitting = match goals[..] {
                [] => Vec::new(),
                [goal] => self.holes.apply(search, NO_RESULT, goal, item.cat)?,
                // A value of a hole that fits two goals is still one reading.
                _ => self
                    .holes
                    .unpacked(search, item.cat)?
                    .into_iter()
                    .filter(|&(cat, _)| search.is_goal(cat))
                    .collect(),
            };
            for (cat, node) in fitting {
                let node = search.forest.both(item.node, node);
                roots.push(match goals[..] {
                    [goal] => search.forest.with_toll(node, search.goal_cost(goal)),
                    _ => search.as_sentence(node, cat),
                });
            }
        }
        Ok(search.forest.either(&roots))
    }

    pub fn constituents(&mut self, search: &mut Search) -> Vec<Constituent> {
        let closed = |item: &Item| {
            let span = item.span.span()?;
            Some(Constituent { span, node: self.holes.closed(search, item.cat, item.node) })
        };
        self.items.iter().filter_map(closed).collect()
    }

    pub fn step(&mut self, search: &mut Search, left: Node, right: Node, step: Step) -> Node {
        search.forest.step(left, right, self.steps.push(step))
    }

    pub fn add(&mut self, search: &mut Search, item: Item) -> Metered {
        let mut todo = vec![item];
        while let Some(item) = todo.pop() {
            search.meter.spend(8)?;
            // A bare hole has no shape to be filed under, so each of its values is an item.
            if let Some(hole) = as_hole(&search.cats, item.cat) {
                for &(cat, node) in self.holes.values(hole) {
                    todo.push(Item { cat, node: search.forest.both(item.node, node), ..item });
                }
                continue;
            }
            let cat = canonical(&mut search.cats, item.cat);
            let node = *self.known.entry((item.span, cat, item.member)).or_insert_with(|| {
                let node = search.forest.node();
                // With sequences nothing is packed, so the order does not matter.
                let span = item.span.span().filter(|_| !self.conjuncts.sequences);
                let size = span.map_or(0, |span| span.pieces());
                self.waiting.entry(size).or_default().push(Item { cat, node, ..item });
                node
            });
            search.forest.include(node, item.node);
        }
        Ok(())
    }

    fn take_up(&mut self, search: &mut Search, item: Item) -> Metered {
        self.items.push(item);
        self.join_conjuncts(search, item)?;
        for side in [Side::Right, Side::Left] {
            let near = item.span.limit(side.opposite());
            let far = item.span.limit(side);
            self.offers.insert(&search.cats, near, side, item.cat, item);
            for seeker in self.seekers.fitting(&search.cats, near, side, item.cat) {
                self.offer(search, seeker, item)?;
            }
            if search.cats.functor(item.cat).is_some_and(|f| f.side == side) {
                let Item { cat: functor, node, member, .. } = item;
                self.tasks.push_back(Task::Seek(Seeker {
                    functor,
                    from: near,
                    at: far,
                    node,
                    purpose: Purpose::Apply,
                    member,
                }));
            }
        }
        self.open_sequences(search)
    }

    fn work(&mut self, search: &mut Search) -> Metered {
        while let Some(task) = self.tasks.pop_front() {
            search.meter.spend(16)?;
            match task {
                // Both conjuncts must be the same choice from any hole in what is wanted.
                Task::Seek(seeker @ Seeker { purpose: Purpose::FirstConjunct(_), .. }) => {
                    for (functor, node) in self.holes.unshared(search, seeker.functor)? {
                        self.seek(search, Seeker { functor, node, ..seeker })?;
                    }
                }
                Task::Seek(seeker) => self.seek(search, seeker)?,
                Task::Ask(seeker) => self.ask(search, seeker)?,
                Task::Answer(goal, answer) => {
                    self.goals[goal].answers.push(answer);
                    for (seeker, functor) in self.goals[goal].askers.clone() {
                        self.take(search, seeker, functor, answer, Source::Goal)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn seek(&mut self, search: &mut Search, seeker: Seeker) -> Metered {
        let Some(f) = search.cats.functor(seeker.functor) else { return Ok(()) };
        let form = search.cats.node(f.arg);
        if !matches!(form, Form::Hole(_)) {
            self.seekers.insert(&search.cats, seeker.at, f.side, f.arg, seeker);
            for item in self.offers.fitting(&search.cats, seeker.at, f.side, f.arg) {
                self.offer(search, seeker, item)?;
            }
        }
        let cats = &search.cats;
        // Idle functors whose result this seeker wants can now ask for their products.
        if let Some(idle) =
            self.idle.get_mut(&(seeker.at, f.side)).filter(|_| !matches!(form, Form::Hole(_)))
        {
            search.meter.spend(idle.len() / 8)?;
            let wanted = idle.extract_if(.., |(_, result)| may_unify(cats, f.arg, *result));
            self.tasks.extend(wanted.map(|(waiting, _)| Task::Ask(waiting)));
        }
        let first = sentence(search).limit(f.side.opposite());
        let last = sentence(search).limit(f.side);
        // Only a product, or a hole that may be one, has to be built.
        if !matches!(form, Form::Hole(_) | Form::Product(..)) || seeker.at == last {
            return Ok(());
        }
        let wants = |other: &Seeker| {
            cats.functor(other.functor).is_some_and(|g| may_unify(cats, g.arg, f.result))
        };
        // Building is dear, so it waits if only a seeker could use the result and none wants it
        // yet.
        if seeker.purpose == Purpose::Apply
            && seeker.from != first
            && self.demand.only_towards(cats, f.side, f.result)
            && !self.seekers.fitting(cats, seeker.from, f.side, f.result).iter().any(wants)
        {
            self.idle.entry((seeker.from, f.side)).or_default().push((seeker, f.result));
            return Ok(());
        }
        self.ask(search, seeker)
    }

    /// Has the argument of `seeker` built.
    fn ask(&mut self, search: &mut Search, seeker: Seeker) -> Metered {
        let Some(f) = search.cats.functor(seeker.functor) else { return Ok(()) };
        let goal = self.goal(search, f.arg, seeker.at, f.side);
        let wanted = tuple(&mut search.cats, f.arg);
        let functor = search.cats.fun(f.result, f.side, wanted);
        self.goals[goal].askers.push((seeker, functor));
        for answer in self.goals[goal].answers.clone() {
            self.take(search, seeker, functor, answer, Source::Goal)?;
        }
        Ok(())
    }

    /// The goal of building `wanted` from `at` on. A new one starts a seeker for each way to build
    /// it.
    fn goal(&mut self, search: &mut Search, wanted: Cat, at: Place, side: Side) -> GoalId {
        let cats = &mut search.cats;
        let wanted = canonical(cats, wanted);
        let answer = tuple(cats, wanted);
        let key = (cats.fun(answer, side, wanted), at);
        if let Some(&goal) = self.goal_ids.get(&key) {
            return goal;
        }
        let goal = self.goals.push(Goal::default());
        self.goal_ids.insert(key, goal);
        let mut start = |cats: &mut Categories, args: &[Cat], node, purpose| {
            let functor =
                args.iter().rev().fold(answer, |result, &arg| cats.fun(result, side, arg));
            self.tasks.push_back(Task::Seek(Seeker {
                functor,
                from: at,
                at,
                node,
                purpose,
                member: false,
            }));
        };
        match cats.node(wanted) {
            Form::Hole(hole) => {
                self.holes
                    .values(HoleId(hole))
                    .iter()
                    .for_each(|&(value, node)| start(cats, &[value], node, Purpose::Value(goal)));
            }
            Form::Product(a, b) => {
                start(
                    cats,
                    &if side == Side::Right { [a, b] } else { [b, a] },
                    UNIT,
                    Purpose::FirstHalf(goal),
                );
                if self.conjuncts.joins_products(at, side) {
                    start(cats, &[wanted, wanted], UNIT, Purpose::FirstConjunct(goal));
                }
            }
            _ => {}
        }
        goal
    }

    fn offer(&mut self, search: &mut Search, seeker: Seeker, item: Item) -> Metered {
        search.meter.spend(1)?;
        let Some(f) = search.cats.functor(seeker.functor) else { return Ok(()) };
        if !may_unify(&search.cats, f.arg, item.cat) {
            return Ok(());
        }
        let far = item.span.limit(f.side);
        self.take(
            search,
            seeker,
            seeker.functor,
            Found { far, cat: item.cat, node: item.node, member: item.member },
            Source::Chart,
        )
    }

    /// Lets `seeker`, acting as `functor`, take what was found.
    fn take(
        &mut self,
        search: &mut Search,
        seeker: Seeker,
        functor: Cat,
        found: Found,
        source: Source,
    ) -> Metered {
        let Some(f) = search.cats.functor(functor) else { return Ok(()) };
        let Found { far, cat: given, node, member } = found;
        let member =
            member && (seeker.from == seeker.at || seeker.member && seeker.at.is_in_sequence());
        // Members that combine among themselves were split too finely: their conjuncts could have
        // combined them.
        if member && seeker.purpose == Purpose::Apply {
            return Ok(());
        }
        let packing = (seeker.purpose == Purpose::Apply && !self.conjuncts.sequences)
            .then(|| framed(&mut search.cats, f.result))
            .flatten();
        let results = self.holes.apply(search, packing.unwrap_or(f.result), f.arg, given)?;
        let span = Stretch::towards(f.side, seeker.from, far);
        let near = Stretch::towards(f.side, seeker.from, seeker.at);
        let taken = Stretch::towards(f.side, seeker.at, far);
        let step = |rule, near| Step {
            rule,
            span,
            parts: if f.side == Side::Right { [near, taken] } else { [taken, near] },
        };
        for (cat, weight) in results {
            let node = search.forest.both(node, weight);
            let mut finish = |step: Option<Step>| match step {
                Some(step) => self.step(search, seeker.node, node, step),
                None => search.forest.both(seeker.node, node),
            };
            match seeker.purpose {
                Purpose::Apply => {
                    let node = finish(Some(step(Rule::Apply(f.side), near)));
                    let item = Item { span, cat, node, member: false };
                    if packing.is_some() {
                        self.pack(search, item)?
                    } else {
                        self.add(search, item)?
                    }
                }
                Purpose::Value(goal) => {
                    let node = finish(None);
                    self.answer(search, goal, Found { far, cat, node, member });
                }
                Purpose::SecondHalf(goal) => {
                    let node = finish(Some(step(Rule::Product, near)));
                    self.answer(search, goal, Found { far, cat, node, member });
                }
                // Two constituents that were not built are coordinated in the chart.
                Purpose::SecondConjunct { first: Source::Chart, .. } if source == Source::Chart => {
                }
                Purpose::SecondConjunct { goal, coordinator: edge, .. } => {
                    let word = Stretch::from(search.lattice.edge(edge).span());
                    let near = Stretch::towards(f.side, seeker.from, word.limit(f.side.opposite()));
                    let node =
                        self.step(search, seeker.node, node, step(Rule::Coordinate(edge), near));
                    self.answer(search, goal, Found { far, cat, node, member });
                }
                Purpose::FirstHalf(goal) => {
                    let node = finish(None);
                    self.go_on(
                        search,
                        Seeker {
                            functor: cat,
                            at: far,
                            node,
                            purpose: Purpose::SecondHalf(goal),
                            member,
                            ..seeker
                        },
                    );
                }
                Purpose::FirstConjunct(goal) => {
                    let node = finish(None);
                    for (edge, at) in self.conjuncts.beside(far, f.side) {
                        // No clause names a product, so only `?X` admits one.
                        if !joins_anything(&search.cats, search.lattice.edge(edge).entry.cat) {
                            continue;
                        }
                        let node = search.forest.single(node, UNIT, Label::Word(edge));
                        let purpose =
                            Purpose::SecondConjunct { goal, coordinator: edge, first: source };
                        self.go_on(search, Seeker { functor: cat, at, node, purpose, ..seeker });
                    }
                }
            }
        }
        Ok(())
    }

    /// Queues a seeker that is half done. Equal ones share their further work.
    fn go_on(&mut self, search: &mut Search, seeker: Seeker) {
        let node = *self
            .sought
            .entry((seeker.functor, seeker.from, seeker.at, seeker.purpose, seeker.member))
            .or_insert_with(|| {
                let node = search.forest.node();
                self.tasks.push_back(Task::Seek(Seeker { node, ..seeker }));
                node
            });
        search.forest.include(node, seeker.node);
    }

    fn answer(&mut self, search: &mut Search, goal: GoalId, found: Found) {
        let node =
            *self.answered.entry((goal, found.far, found.cat, found.member)).or_insert_with(|| {
                let node = search.forest.node();
                self.tasks.push_back(Task::Answer(goal, Found { node, ..found }));
                node
            });
        search.forest.include(node, found.node);
    }

    /// Adds an item whose category is the product of a result with a placeholder and what goes
    /// there.
    fn pack(&mut self, search: &mut Search, item: Item) -> Metered {
        let cats = &mut search.cats;
        let Some((frame, value)) = cats.parts(item.cat) else { return Ok(()) };

        // A hole's values have variables of their own, so one that shares any with the frame stays
        // out.
        let outside = gather(cats, [frame], variables_in);
        if matches!(cats.node(value), Form::Var(_))
            || gather(cats, [value], variables_in).iter().any(|v| outside.contains(v))
        {
            let cat = filled(cats, frame, value);
            return self.add(search, Item { cat, ..item });
        }
        let frame = canonical(cats, frame);
        let value = canonical(cats, value);
        let known = self.packed.get(&(item.span, frame)).copied();
        let hole = known.unwrap_or_else(|| self.holes.create());
        self.holes.add_value(&mut search.forest, hole, (value, item.node));
        if known.is_none() {
            self.packed.insert((item.span, frame), hole);
            let hole = cats.intern(Form::Hole(hole.0));
            let cat = filled(cats, frame, hole);
            // The derivations are with the values, and are counted when the hole is opened or
            // dropped.
            self.add(search, Item { cat, node: UNIT, ..item })?;
        }
        Ok(())
    }
}
