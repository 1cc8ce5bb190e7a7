//! The chart for sentences with category variables, coordinated products or coordinated sequences.
//!
//! Items are taken up by length, so that a hole is complete before anything looks into it. A product
//! is built only on request: a *goal* is a category wanted from one position on, and it is solved once
//! for all who want it.

use super::conjuncts::Conjuncts;
use super::demand::Demand;
use super::holes::{Holes, gather, variables_in};
use super::replay::{Span, Step};
use crate::budget::Metered;
use crate::forest::{NO_STEP, Node, UNIT, WORD};
use crate::index::Index;
use crate::proof::Rule;
use crate::search::{Constituent, Search};
use cgc_core::category::{Atom, Cat, Categories, Node as Form, Side, has};
use cgc_core::conjoin::joins_anything;
use cgc_core::unify::canonical;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, VecDeque};

/// Stands in a result where the value of its variable will go.
const PLACEHOLDER: Form = Form::Hole(u32::MAX);

#[derive(Clone, Copy)]
pub struct Item {
    pub span: Span,
    pub cat: Cat,
    pub node: Node,
    /// It is a member of a coordinated sequence and nothing more.
    pub member: bool,
}

/// What a seeker does with what it finds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Purpose {
    Apply,
    /// It answers this goal, which is a hole, for one of its values.
    Value(u32),
    FirstHalf(u32),
    SecondHalf(u32),
    FirstConjunct(u32),
    /// With the coordinator's edge, and whether the first conjunct was built.
    SecondConjunct(u32, u32, bool),
}

/// A functor at work: it covers `from` to `at` and wants its argument from `at` on.
#[derive(Clone, Copy)]
struct Seeker {
    functor: Cat,
    from: u32,
    at: u32,
    node: Node,
    purpose: Purpose,
    /// All that it covers are bare members of one coordinated sequence.
    member: bool,
}

/// What a seeker can take: it reaches to `far`.
#[derive(Clone, Copy)]
struct Found {
    far: u32,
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
    Answer(u32, Found),
    /// A functor whose result is now wanted asks for its product.
    Ask(Seeker),
}

#[derive(Default)]
pub struct Chart {
    pub steps: Vec<Step>,
    pub holes: Holes,
    /// The items that have been taken up, by the position from which they lie to a side.
    pub offers: Index<Item>,
    pub conjuncts: Conjuncts,
    items: Vec<Item>,
    known: FxHashMap<(Span, Cat, bool), Node>,
    packed: FxHashMap<(Span, Cat), u32>,
    /// Items to take up, by length.
    waiting: BTreeMap<u32, Vec<Item>>,
    tasks: VecDeque<Task>,
    seekers: Index<Seeker>,
    sought: FxHashMap<(Cat, Span, Purpose, bool), Node>,
    demand: Demand,
    /// Functors that wait for their result to be wanted, by where it would be wanted from.
    idle: FxHashMap<(u32, Side), Vec<(Seeker, Cat)>>,
    goals: Vec<Goal>,
    goal_ids: FxHashMap<(Cat, u32), u32>,
    answered: FxHashMap<(u32, u32, Cat, bool), Node>,
}

fn towards(side: Side, near: u32, far: u32) -> Span {
    if side == Side::Right { (near, far) } else { (far, near) }
}

/// The parts of `cat` that hold variables, as one category.
fn tuple(cats: &mut Categories, cat: Cat) -> Cat {
    let mut leaves = Vec::new();
    cats.walk(cat, &mut |part| {
        if cats.parts(part).is_none()
            && cats.has(part, has::ANY_VARIABLE)
            && !leaves.contains(&part)
        {
            leaves.push(part);
        }
    });
    let unit = cats.atom(Atom(0));
    leaves.into_iter().fold(unit, |tuple, leaf| cats.product(tuple, leaf))
}

/// False if two categories cannot unify whatever their variables and holes are.
fn may_unify(cats: &Categories, a: Cat, b: Cat) -> bool {
    match (cats.node(a), cats.node(b)) {
        (Form::Var(_) | Form::Hole(_), _) | (_, Form::Var(_) | Form::Hole(_)) => true,
        _ if !cats.has(a, has::VARIABLE | has::HOLE) && !cats.has(b, has::VARIABLE | has::HOLE) => {
            cats.shape(a) == cats.shape(b)
        }
        (Form::Fun(f), Form::Fun(g)) => {
            f.side == g.side && may_unify(cats, f.arg, g.arg) && may_unify(cats, f.result, g.result)
        }
        (Form::Product(a, b), Form::Product(c, d)) => {
            may_unify(cats, b, d) && may_unify(cats, a, c)
        }
        _ => false,
    }
}

impl Chart {
    pub fn run(&mut self, search: &mut Search, exhaustive: bool) -> Metered<Option<Node>> {
        let length = search.lattice.length();
        self.demand = if exhaustive { Demand::default() } else { Demand::new(search) };
        self.conjuncts = Conjuncts::new(search);
        for (edge, word) in (0..).zip(search.lattice.edges.clone()) {
            if word.is_coordinator(&search.cats) {
                continue;
            }
            let node = search.forest.step(UNIT, UNIT, WORD | edge);
            self.add(
                search,
                Item { span: (word.start, word.end), cat: word.entry.cat, node, member: false },
            )?;
        }
        let products = search
            .goals
            .iter()
            .filter(|&&goal| matches!(search.cats.node(goal), Form::Product(..)));
        let built: Vec<u32> = (products.copied().collect::<Vec<_>>().iter())
            .map(|&goal| self.goal(search, goal, 0, Side::Right))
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
        let answers = built.iter().flat_map(|&goal| &self.goals[goal as usize].answers);
        // Nothing is left to look into a hole that a variable of the goal has taken, so every value counts.
        let whole = answers.filter(|found| found.far == length);
        let mut roots: Vec<Node> =
            whole.map(|found| self.holes.closed(search, found.cat, found.node)).collect();
        for item in self.offers.all(0, Side::Right).into_iter().filter(|item| item.span.1 == length)
        {
            let goals: Vec<Cat> = search
                .goals
                .iter()
                .copied()
                .filter(|&g| may_unify(&search.cats, g, item.cat))
                .collect();
            let fitting = match goals[..] {
                [] => Vec::new(),
                [goal] => self.holes.apply(search, Cat::COORDINATOR, goal, item.cat)?,
                _ => self
                    .holes
                    .unpacked(search, item.cat)?
                    .into_iter()
                    .filter(|&(cat, _)| search.is_goal(cat))
                    .collect(),
            };
            roots.extend(fitting.into_iter().map(|(_, node)| search.forest.both(item.node, node)));
        }
        Ok(search.forest.either(&roots))
    }

    pub fn constituents(&mut self, search: &mut Search) -> Vec<Constituent> {
        let length = search.lattice.length();
        let real = self.items.iter().filter(|item| item.span.0.max(item.span.1) <= length);
        real.map(|&Item { span: (start, end), cat, node, .. }| Constituent {
            start,
            end,
            node: self.holes.closed(search, cat, node),
        })
        .collect()
    }

    pub fn step(&mut self, search: &mut Search, left: Node, right: Node, step: Step) -> Node {
        self.steps.push(step);
        search.forest.step(left, right, self.steps.len() as u32 - 1)
    }

    pub fn add(&mut self, search: &mut Search, item: Item) -> Metered {
        let mut todo = vec![item];
        while let Some(item) = todo.pop() {
            search.meter.spend(8)?;
            if let Form::Hole(hole) = search.cats.node(item.cat) {
                for &(cat, node) in self.holes.values(hole) {
                    todo.push(Item { cat, node: search.forest.both(item.node, node), ..item });
                }
                continue;
            }
            let cat = canonical(&mut search.cats, item.cat);
            let node = *self.known.entry((item.span, cat, item.member)).or_insert_with(|| {
                let node = search.forest.node();
                let size = if self.conjuncts.sequences { 0 } else { item.span.1 - item.span.0 };
                self.waiting.entry(size).or_default().push(Item { cat, node, ..item });
                node
            });
            search.forest.add(node, item.node, UNIT, NO_STEP);
        }
        Ok(())
    }

    fn take_up(&mut self, search: &mut Search, item: Item) -> Metered {
        self.items.push(item);
        self.join_conjuncts(search, item)?;
        for (side, near, far) in
            [(Side::Right, item.span.0, item.span.1), (Side::Left, item.span.1, item.span.0)]
        {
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
                    self.goals[goal as usize].answers.push(answer);
                    for (seeker, functor) in self.goals[goal as usize].askers.clone() {
                        self.take(search, seeker, functor, answer, true)?;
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
        let (cats, length) = (&search.cats, search.lattice.length());
        if let Some(idle) =
            self.idle.get_mut(&(seeker.at, f.side)).filter(|_| !matches!(form, Form::Hole(_)))
        {
            search.meter.spend(idle.len() / 8)?;
            let wanted = idle.extract_if(.., |(_, result)| may_unify(cats, f.arg, *result));
            self.tasks.extend(wanted.map(|(waiting, _)| Task::Ask(waiting)));
        }
        let (first, last) = if f.side == Side::Right { (0, length) } else { (length, 0) };
        if !matches!(form, Form::Hole(_) | Form::Product(..)) || seeker.at == last {
            return Ok(());
        }
        let wants = |other: &Seeker| {
            cats.functor(other.functor).is_some_and(|g| may_unify(cats, g.arg, f.result))
        };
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
        self.goals[goal as usize].askers.push((seeker, functor));
        for answer in self.goals[goal as usize].answers.clone() {
            self.take(search, seeker, functor, answer, true)?;
        }
        Ok(())
    }

    fn goal(&mut self, search: &mut Search, wanted: Cat, at: u32, side: Side) -> u32 {
        let cats = &mut search.cats;
        let wanted = canonical(cats, wanted);
        let answer = tuple(cats, wanted);
        let key = (cats.fun(answer, side, wanted), at);
        if let Some(&goal) = self.goal_ids.get(&key) {
            return goal;
        }
        let goal = self.goals.len() as u32;
        self.goals.push(Goal::default());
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
                    .values(hole)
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
        let far = if f.side == Side::Right { item.span.1 } else { item.span.0 };
        self.take(
            search,
            seeker,
            seeker.functor,
            Found { far, cat: item.cat, node: item.node, member: item.member },
            false,
        )
    }

    /// Lets `seeker`, acting as `functor`, take what was found.
    fn take(
        &mut self,
        search: &mut Search,
        seeker: Seeker,
        functor: Cat,
        found: Found,
        built: bool,
    ) -> Metered {
        let Some(f) = search.cats.functor(functor) else { return Ok(()) };
        let Found { far, cat: given, node, member } = found;
        let member = member
            && (seeker.from == seeker.at || seeker.member && seeker.at > search.lattice.length());
        // Members that combine among themselves were split too finely: their conjuncts could have combined them.
        if member && seeker.purpose == Purpose::Apply {
            return Ok(());
        }
        let packing = (seeker.purpose == Purpose::Apply && !self.conjuncts.sequences)
            .then(|| framed(&mut search.cats, f.result))
            .flatten();
        let results = self.holes.apply(search, packing.unwrap_or(f.result), f.arg, given)?;
        let (span, near, taken) = (
            towards(f.side, seeker.from, far),
            towards(f.side, seeker.from, seeker.at),
            towards(f.side, seeker.at, far),
        );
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
                Purpose::SecondConjunct(_, _, false) if !built => {}
                Purpose::SecondConjunct(goal, edge, _) => {
                    let word = self.conjuncts.span_of(edge);
                    let near = if f.side == Side::Right {
                        (seeker.from, word.0)
                    } else {
                        (word.1, seeker.from)
                    };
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
                        if !joins_anything(
                            &search.cats,
                            search.lattice.edges[edge as usize].entry.cat,
                        ) {
                            continue;
                        }
                        let node = search.forest.step(node, UNIT, WORD | edge);
                        let purpose = Purpose::SecondConjunct(goal, edge, built);
                        self.go_on(search, Seeker { functor: cat, at, node, purpose, ..seeker });
                    }
                }
            }
        }
        Ok(())
    }

    fn go_on(&mut self, search: &mut Search, seeker: Seeker) {
        let node = *self
            .sought
            .entry((seeker.functor, (seeker.from, seeker.at), seeker.purpose, seeker.member))
            .or_insert_with(|| {
                let node = search.forest.node();
                self.tasks.push_back(Task::Seek(Seeker { node, ..seeker }));
                node
            });
        search.forest.add(node, seeker.node, UNIT, NO_STEP);
    }

    fn answer(&mut self, search: &mut Search, goal: u32, found: Found) {
        let node =
            *self.answered.entry((goal, found.far, found.cat, found.member)).or_insert_with(|| {
                let node = search.forest.node();
                self.tasks.push_back(Task::Answer(goal, Found { node, ..found }));
                node
            });
        search.forest.add(node, found.node, UNIT, NO_STEP);
    }

    /// Adds an item whose category is the product of a result with a placeholder and what goes there.
    fn pack(&mut self, search: &mut Search, item: Item) -> Metered {
        let cats = &mut search.cats;
        let Some((frame, value)) = cats.parts(item.cat) else { return Ok(()) };
        let filled = |cats: &mut Categories, frame: Cat, with: Cat| {
            cats.map_leaves(frame, &mut |cats, leaf| {
                if cats.node(leaf) == PLACEHOLDER { with } else { leaf }
            })
        };
        let outside = gather(cats, [frame], variables_in);
        if matches!(cats.node(value), Form::Var(_))
            || gather(cats, [value], variables_in).iter().any(|v| outside.contains(v))
        {
            let cat = filled(cats, frame, value);
            return self.add(search, Item { cat, ..item });
        }
        let (frame, value) = (canonical(cats, frame), canonical(cats, value));
        let known = self.packed.get(&(item.span, frame)).copied();
        let hole = known.unwrap_or_else(|| self.holes.create());
        self.holes.add_value(&mut search.forest, hole, (value, item.node));
        if known.is_none() {
            self.packed.insert((item.span, frame), hole);
            let hole = cats.intern(Form::Hole(hole));
            let cat = filled(cats, frame, hole);
            self.add(search, Item { cat, node: UNIT, ..item })?;
        }
        Ok(())
    }
}

/// If `result` is more than its one category variable: the product of `result`
/// with a placeholder for it and the variable, whose instance [`Chart::pack`] takes.
fn framed(cats: &mut Categories, result: Cat) -> Option<Cat> {
    if !cats.has(result, has::VARIABLE) {
        return None;
    }
    let mut found = Vec::new();
    let frame = cats.map_leaves(result, &mut |cats, leaf| match cats.node(leaf) {
        Form::Var(_) => {
            found.push(leaf);
            cats.intern(PLACEHOLDER)
        }
        _ => leaf,
    });
    (found.len() == 1 && found[0] != result).then(|| cats.product(frame, found[0]))
}
