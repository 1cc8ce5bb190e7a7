//! `calculus axiomatic`: Milward's grammar of transitions between states.
//!
//! A *run* is everything that follows from one state at one position. The sentence is the main run.
//! A conjunct is a run of its own, started only where a coordinator lies ahead, and shared by all
//! who reach its first state. Past the last coordinator, states that begin alike share one item,
//! whose *tail* holds their different ends.

mod align;
mod axioms;
mod replay;

use crate::Derivation;
use crate::budget::Metered;
use crate::forest::{NO_STEP, NONE, Node, UNIT, WORD};
use crate::search::{Engine, Picked, Search};
use axioms::{Kind, Member, Transition};
use cgc_core::category::Cat;
use cgc_core::meaning::Term;
use replay::Step;
use rustc_hash::FxHashMap;
use std::sync::Arc;

const MAIN: u32 = 0;

/// The first members of a state, and the tail that holds the rest or `NONE`.
type State = (Arc<[Member]>, u32);

#[derive(Clone, Copy)]
struct Item {
    run: u32,
    state: u32,
    /// The first member is a modifier on its way past a clause.
    carrying: bool,
    node: Node,
}

/// The items at one position, each once.
#[derive(Default)]
struct Column {
    items: Vec<Item>,
    known: FxHashMap<(u32, u32, bool), Node>,
}

impl Column {
    fn add(&mut self, search: &mut Search, item: Item, other: Node, step: u32) -> Metered {
        let node = *self.known.entry((item.run, item.state, item.carrying)).or_insert_with(|| {
            let node = search.forest.node();
            self.items.push(Item { node, ..item });
            node
        });
        search.forest.add(node, item.node, other, step);
        search.meter.spend(6)
    }
}

#[derive(Default)]
struct Run {
    start: u32,
    state: u32,
    /// The items that this run can continue as a left conjunct.
    callers: Vec<Item>,
    /// The left conjuncts that this run can be the right conjunct of, each with its coordinator.
    partners: Vec<(Item, u32)>,
}

#[derive(Default)]
pub struct Axiomatic {
    states: Vec<State>,
    state_ids: FxHashMap<State, u32>,
    tails: Vec<Vec<(u32, Node)>>,
    runs: Vec<Run>,
    run_ids: FxHashMap<(u32, u32), u32>,
    steps: Vec<Step>,
    moves: FxHashMap<(u32, bool, bool, Cat), Arc<[u32]>>,
    aligned: FxHashMap<(u32, u32), Arc<[u32]>>,
    /// At each position, the states that are ready for a word.
    ready: Vec<Vec<Item>>,
    /// The positions just after a coordinator that follows something.
    joined: Vec<u32>,
}

impl Axiomatic {
    fn state(&mut self, members: &[Member], tail: u32) -> u32 {
        *self.state_ids.entry((members.into(), tail)).or_insert_with_key(|state| {
            self.states.push(state.clone());
            self.states.len() as u32 - 1
        })
    }

    fn step(&mut self, step: Step) -> u32 {
        self.steps.push(step);
        self.steps.len() as u32 - 1
    }

    /// The run from `state` at `start`. A new one gets its first item in `column`.
    fn run_from(&mut self, start: u32, state: u32, column: &mut Column) -> usize {
        *self.run_ids.entry((start, state)).or_insert_with(|| {
            let run = self.runs.len() as u32;
            self.runs.push(Run { start, state, ..Run::default() });
            column.items.push(Item { run, state, carrying: false, node: UNIT });
            run
        }) as usize
    }

    /// Adds what the Coordination Rule gives at `at`, and starts the runs of left conjuncts if `ahead`.
    fn coordinate(
        &mut self,
        search: &mut Search,
        at: u32,
        column: &mut Column,
        ahead: bool,
    ) -> Metered {
        let mut next = 0;
        while let Some(&item) = column.items.get(next) {
            next += 1;
            if ahead {
                let run = self.run_from(at, item.state, column);
                self.runs[run].callers.push(item);
            }
            let run = &self.runs[item.run as usize];
            for (left, edge) in if run.start < at { run.partners.clone() } else { Vec::new() } {
                for (number, &state) in
                    self.alignments(search, left.state, item.state)?.iter().enumerate()
                {
                    let start = self.runs[left.run as usize].start;
                    let right = search.forest.step(item.node, UNIT, WORD | edge);
                    let both = search.forest.step(
                        left.node,
                        right,
                        self.step(Step::Coordination { start, edge, end: at, number }),
                    );
                    for &caller in &self.runs[left.run as usize].callers {
                        column.add(search, Item { state, ..caller }, both, NO_STEP)?;
                    }
                }
                search.meter.spend(2)?;
            }
        }
        Ok(())
    }

    fn alignments(&mut self, search: &mut Search, left: u32, right: u32) -> Metered<Arc<[u32]>> {
        if let Some(known) = self.aligned.get(&(left, right)) {
            return Ok(known.clone());
        }
        let (a, b) = (&self.states[left as usize].0, &self.states[right as usize].0);
        let found = align::alignments(&mut search.cats, &mut search.meter, a, b)?;
        let states: Arc<[u32]> =
            found.iter().map(|alignment| self.state(&alignment.members, NONE)).collect();
        self.aligned.insert((left, right), states.clone());
        Ok(states)
    }

    /// Gives the states of the main run that begin alike one item, with a tail.
    fn share(&mut self, search: &mut Search, items: &[Item]) -> Vec<Item> {
        let (mut shared, mut tails) = (Vec::new(), FxHashMap::default());
        for &item in items {
            let (members, tail) = self.states[item.state as usize].clone();
            let variables = |members: &[Member]| {
                crate::ab::variables(&search.cats, members.iter().map(|m| m.cat))
            };
            let least = members.iter().rposition(|member| member.kind.is_gap()).unwrap_or(0) + 1;
            let apart = |&cut: &usize| {
                variables(&members[..cut])
                    .iter()
                    .all(|var| !variables(&members[cut..]).contains(var))
            };
            let Some(cut) = (least..=members.len()).find(apart).filter(|_| item.run == MAIN) else {
                shared.push(item);
                continue;
            };
            let front = self.state(&members[..cut], NONE);
            let number = *tails.entry(front).or_insert_with(|| {
                self.tails.push(Vec::new());
                let number = self.tails.len() as u32 - 1;
                shared.push(Item {
                    state: self.state(&members[..cut], number),
                    node: UNIT,
                    ..item
                });
                number
            });
            let rest = self.state(&axioms::joined(&mut search.cats, &members[cut..], &[]), tail);
            self.tails[number as usize].push((rest, item.node));
        }
        shared
    }

    /// Everything that Optional Reduction and extraposition make of `items`.
    fn prepare(&mut self, search: &mut Search, at: u32, items: &[Item]) -> Metered<Vec<Item>> {
        let (mut column, mut ready, mut next) = (Column::default(), Vec::new(), 0);
        items.iter().try_for_each(|&item| column.add(search, item, UNIT, NO_STEP))?;
        let [dropped, carried, passed] =
            [Step::Drop(at), Step::Carry(at), Step::Pass(at)].map(|step| self.step(step));
        while let Some(&item) = column.items.get(next) {
            next += 1;
            let ((members, tail), head) =
                (self.states[item.state as usize].clone(), usize::from(item.carrying));
            let Some(&member) = members.get(head) else {
                for (rest, node) in self.tails.get(tail as usize).cloned().unwrap_or_default() {
                    let (rest, tail) = self.states[rest as usize].clone();
                    let state =
                        self.state(&axioms::joined(&mut search.cats, &members, &rest), tail);
                    column.add(search, Item { state, ..item }, node, NO_STEP)?;
                }
                ready.extend((tail == NONE && !item.carrying).then_some(item));
                continue;
            };
            if item.carrying
                && !axioms::extraposes(
                    &search.cats,
                    &search.grammar.settings,
                    members[0],
                    Some(member),
                )
            {
                continue;
            }
            ready.push(item);
            if member.kind == Kind::Optional {
                let rest = [&members[..head], &members[head + 1..]].concat();
                let state = self.state(&axioms::joined(&mut search.cats, &rest, &[]), tail);
                column.add(
                    search,
                    Item { state, ..item },
                    UNIT,
                    if item.carrying { passed } else { dropped },
                )?;
            }
            if !item.carrying
                && axioms::extraposes(&search.cats, &search.grammar.settings, member, None)
            {
                column.add(search, Item { carrying: true, ..item }, UNIT, carried)?;
            }
        }
        Ok(ready)
    }

    /// The states that a word of category `cat` leads to from `item` at `at`.
    fn moves(&mut self, search: &mut Search, at: u32, item: Item, cat: Cat) -> Metered<Arc<[u32]>> {
        let first = at == 0 && !search.grammar.settings.axiomatic.topicalise.is_empty();
        let key = (item.state, item.carrying, first, cat);
        search.meter.spend(2)?;
        if let Some(known) = self.moves.get(&key) {
            return Ok(known.clone());
        }
        let (members, tail) = self.states[item.state as usize].clone();
        search.meter.spend(20 + 4 * members.len())?;
        let transition = Transition {
            settings: &search.grammar.settings,
            members: &members,
            head: item.carrying.into(),
            first,
        };
        let moves = transition.moves(&mut search.cats, cat);
        moves
            .iter()
            .flat_map(|each| &each.members)
            .try_for_each(|member| search.bounded(member.cat).map(drop))?;
        let states: Arc<[u32]> = moves.iter().map(|each| self.state(&each.members, tail)).collect();
        self.moves.insert(key, states.clone());
        Ok(states)
    }

    /// The last position that some state reaches.
    pub fn reach(&self) -> u32 {
        self.ready.iter().rposition(|items| !items.is_empty()).unwrap_or(0) as u32
    }

    /// The categories that some state at `at` expects next, each with whether it must come.
    pub fn expected(&self, at: u32) -> Vec<(Cat, bool)> {
        let heads =
            self.ready.get(at as usize).into_iter().flatten().filter_map(|item| {
                self.states[item.state as usize].0.get(usize::from(item.carrying))
            });
        heads
            .filter(|head| head.kind != Kind::Gap)
            .map(|head| (head.cat, head.kind == Kind::Required))
            .collect()
    }

    /// Whether a word of category `cat` can come at `at`.
    pub fn continues(&mut self, search: &mut Search, at: u32, cat: Cat) -> Metered<bool> {
        if search.cats.is_coordinator(cat) {
            return Ok(at > 0 && !self.joined.contains(&at));
        }
        for item in self.ready.get(at as usize).cloned().unwrap_or_default() {
            if !self.moves(search, at, item, cat)?.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl Engine for Axiomatic {
    fn run(&mut self, search: &mut Search) -> Metered<Option<Node>> {
        *self = Axiomatic { runs: vec![Run::default()], ..Axiomatic::default() };
        let (length, edges) = (search.lattice.length(), search.lattice.edges.clone());
        let last = edges
            .iter()
            .filter(|edge| edge.is_coordinator(&search.cats))
            .map(|edge| edge.start)
            .max();
        let mut columns: Vec<Column> = (0..=length).map(|_| Column::default()).collect();
        for goal in search.goals.clone() {
            let state = self.state(&replay::start(search, goal).0, NONE);
            let step = self.step(Step::Goal(goal));
            columns[0].add(
                search,
                Item { run: MAIN, state, carrying: false, node: UNIT },
                UNIT,
                step,
            )?;
        }
        for at in 0..=length {
            let mut column = std::mem::take(&mut columns[at as usize]);
            self.coordinate(search, at, &mut column, last.is_some_and(|last| at < last))?;
            let words = (0..).zip(&edges).filter(|(_, word)| word.start == at);
            let (coordinators, words): (Vec<_>, Vec<_>) =
                words.partition(|(_, word)| word.is_coordinator(&search.cats));
            for (edge, word) in coordinators {
                for &item in
                    column.items.iter().filter(|item| item.run != MAIN && item.node != UNIT)
                {
                    let run = self.run_from(
                        word.end,
                        self.runs[item.run as usize].state,
                        &mut columns[word.end as usize],
                    );
                    self.runs[run].partners.push((item, edge));
                }
                self.joined.push(word.end);
            }
            if last.is_none_or(|last| at >= last) {
                column.items.retain(|item| {
                    item.run == MAIN || !self.runs[item.run as usize].partners.is_empty()
                });
                column.items = self.share(search, &column.items);
            }
            let ready = self.prepare(search, at, &column.items)?;
            for (edge, word) in words {
                let mut leaves = Vec::new();
                for &item in &ready {
                    for (number, &state) in
                        self.moves(search, at, item, word.entry.cat)?.iter().enumerate()
                    {
                        if number == leaves.len() {
                            let used = search.forest.step(UNIT, UNIT, WORD | edge);
                            leaves.push(search.forest.step(
                                used,
                                UNIT,
                                self.step(Step::Word { edge, number }),
                            ));
                        }
                        columns[word.end as usize].add(
                            search,
                            Item { state, carrying: false, ..item },
                            leaves[number],
                            NO_STEP,
                        )?;
                    }
                }
            }
            self.ready.push(ready);
        }
        let done = |item: &&Item| item.run == MAIN && self.states[item.state as usize].0.is_empty();
        Ok(self.ready[length as usize].iter().find(done).map(|item| item.node))
    }

    fn derivation(&self, search: &mut Search, picked: &Picked, meanings: bool) -> Derivation {
        replay::replay(search, &self.steps, picked, meanings).0
    }

    fn meaning(&self, search: &mut Search, picked: &Picked) -> Term {
        replay::replay(search, &self.steps, picked, false).1
    }
}
