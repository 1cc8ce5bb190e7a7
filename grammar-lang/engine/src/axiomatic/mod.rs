//! `calculus axiomatic`: Milward's grammar of transitions between states.
//!
//! # Items
//!
//! A *state* lists what is still expected, and each word leads from one state to the next. An item
//! is a state that a run has reached at a position.
//!
//! A *run* is everything that follows from one state at one position. The sentence is the main run.
//! A conjunct is a run of its own, started only where a coordinator lies ahead, and shared by all
//! who reach its first state. Past the last coordinator, states that begin alike share one item,
//! whose *tail* holds their different ends.
//!
//! # Rules
//!
//! | Rule | What it does |
//! | --- | --- |
//! | Composition | A word fills the first member, and adds its right arguments and an optional modifier. |
//! | Prediction | A subject begins an expected clause, whose rest is then expected. |
//! | Topicalisation | The first word leaves a gap in the clause that follows. |
//! | Optional Reduction | An optional first member is dropped. |
//! | Extraposition | A modifier waits until after the clause behind it, and must then come. |
//! | Coordination | Two runs from one state, around a coordinator, lead to a state that both can end in. |
//!
//! The first three read a word, and are in [`axioms`]. The last is in [`align`]. The sentence is
//! accepted if the main run ends in the empty state.
//!
//! # Why readings are unique
//!
//! A derivation is a sequence of transitions, so there is no bracketing to choose. Only the rules
//! that read no word could come at several moments, and each is given one. Members are dropped or
//! extraposed just before the next word or the end, and never before a coordinator: there the
//! alignment drops them. An extraposed modifier cannot be dropped, or moving it would be a reading.
//!
//! # Cost
//!
//! States are stacks, so a position can have exponentially many. With tails it has one item for
//! each front, much as a graph-structured stack has, so sentences without gaps or variables take
//! polynomial time. States are whole up to the last coordinator, as conjuncts must be compared.
//! There the budget is the bound.
//!
//! # Example
//!
//! "John likes Mary", where `?` marks an optional member:
//!
//! ```text
//!                     [s]
//! John   Prediction   [(np\np)?, s\np]
//!        Reduction    [s\np]
//! likes  Composition  [np, (s\s)?]
//! Mary   Composition  [(np\np)?, (s\s)?]
//!        Reduction    [(s\s)?], and then []
//! ```

mod align;
mod axioms;
mod listing;
mod replay;
mod sets;

use crate::budget::Metered;
use crate::engine::{Engine, Picked, Replayed};
use crate::forest::{Label, Node, StepId, UNIT};
use crate::search::Search;
use crate::span::{EdgeId, Position};
use crate::table::{Link, Table, ids};
use axioms::{Kind, Member, Transition};
use cgc_core::internal::category::Cat;
use cgc_core::internal::weight::Cost;
use replay::Step;
use rustc_hash::FxHashMap;
use std::sync::Arc;

ids! {
struct StateId;
struct TailId;
struct RunId;
}

const MAIN: RunId = RunId(0);

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    /// Its first members, or without a tail all of them.
    members: Arc<[Member]>,
    tail: Link<TailId>,
}

#[derive(Clone, Copy)]
struct Item {
    run: RunId,
    state: StateId,
    /// The first member is a modifier on its way past a clause.
    carrying: bool,
    node: Node,
}

const _: () = assert!(size_of::<Item>() == 16 && size_of::<State>() <= 24);

impl Item {
    /// The member that the next word must fill.
    fn head(self) -> usize {
        usize::from(self.carrying)
    }
}

/// The items at one position, each once.
#[derive(Default)]
struct Column {
    items: Vec<Item>,
    known: FxHashMap<(RunId, StateId, bool), Node>,
}

impl Column {
    /// Adds `item`, as made from its own node and `other`.
    fn add(&mut self, search: &mut Search, item: Item, other: Node, label: Label) -> Metered {
        let node = *self.known.entry((item.run, item.state, item.carrying)).or_insert_with(|| {
            let node = search.forest.node();
            self.items.push(Item { node, ..item });
            node
        });
        search.forest.add(node, item.node, other, label);
        search.meter.spend(6)
    }
}

struct Run {
    start: Position,
    /// The state that a conjunct starts from. The main run starts from one for each goal.
    state: Option<StateId>,
    /// The items that this run can continue as a left conjunct.
    callers: Vec<Item>,
    /// The left conjuncts that this run can be the right conjunct of, each with its coordinator.
    partners: Vec<(Item, EdgeId)>,
}

impl Run {
    fn new(start: Position, state: Option<StateId>) -> Run {
        Run { start, state, callers: Vec::new(), partners: Vec::new() }
    }
}

/// All that decides where a word leads.
#[derive(PartialEq, Eq, Hash)]
struct Reading {
    state: StateId,
    carrying: bool,
    may_be_topic: bool,
    word: Cat,
}

#[derive(Default)]
pub struct Axiomatic {
    states: Table<StateId, State>,
    state_ids: FxHashMap<State, StateId>,
    /// The ends that a tail holds, each with the derivations that led to the state with that end.
    tails: Table<TailId, Vec<(StateId, Node)>>,
    runs: Table<RunId, Run>,
    run_ids: FxHashMap<(Position, StateId), RunId>,
    steps: Table<StepId, Step>,
    moves: FxHashMap<Reading, Arc<[StateId]>>,
    aligned: FxHashMap<(StateId, StateId), Arc<[StateId]>>,
    /// At each position, the states that are ready for a word.
    ready: Vec<Vec<Item>>,
    /// The positions just after a coordinator that follows something.
    joined: Vec<Position>,
}

impl Axiomatic {
    fn state(&mut self, members: &[Member], tail: Link<TailId>) -> StateId {
        let state = State { members: members.into(), tail };
        *self.state_ids.entry(state).or_insert_with_key(|state| self.states.push(state.clone()))
    }

    /// The run from `state` at `start`. A new one gets its first item in `column`.
    fn run_from(&mut self, start: Position, state: StateId, column: &mut Column) -> RunId {
        *self.run_ids.entry((start, state)).or_insert_with(|| {
            let run = self.runs.push(Run::new(start, Some(state)));
            // The derivations up to here stay with the callers, so that all can share the run.
            column.items.push(Item { run, state, carrying: false, node: UNIT });
            run
        })
    }

    /// Adds what the Coordination Rule gives at `at`, and starts the runs of left conjuncts if
    /// `ahead`.
    fn coordinate(
        &mut self,
        search: &mut Search,
        at: Position,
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
            let run = &self.runs[item.run];
            // A right conjunct that has read a word may end here. Then all who called its partner
            // go on.
            for (left, edge) in if run.start < at { run.partners.clone() } else { Vec::new() } {
                for (number, &state) in
                    self.alignments(search, left.state, item.state)?.iter().enumerate()
                {
                    let start = self.runs[left.run].start;
                    let right = search.forest.single(item.node, UNIT, Label::Word(edge));
                    let both = search.forest.step(
                        left.node,
                        right,
                        self.steps.push(Step::Coordination { start, edge, end: at, number }),
                    );
                    for &caller in &self.runs[left.run].callers {
                        column.add(search, Item { state, ..caller }, both, Label::Group)?;
                    }
                }
                search.meter.spend(2)?;
            }
        }
        Ok(())
    }

    fn alignments(
        &mut self,
        search: &mut Search,
        left: StateId,
        right: StateId,
    ) -> Metered<Arc<[StateId]>> {
        if let Some(known) = self.aligned.get(&(left, right)) {
            return Ok(known.clone());
        }
        debug_assert!(
            [left, right].iter().all(|&state| !self.states[state].tail.is_some()),
            "conjuncts have whole states"
        );
        let a = &self.states[left].members;
        let b = &self.states[right].members;
        let found = align::alignments(&mut search.cats, &mut search.meter, a, b)?;
        let states: Arc<[StateId]> =
            found.iter().map(|alignment| self.state(&alignment.members, Link::NONE)).collect();
        self.aligned.insert((left, right), states.clone());
        Ok(states)
    }

    /// Gives the states of the main run that begin alike one item, with a tail.
    fn share(&mut self, search: &mut Search, items: &[Item]) -> Vec<Item> {
        let mut shared = Vec::new();
        let mut tails = FxHashMap::default();
        for &item in items {
            let State { members, tail } = self.states[item.state].clone();
            let variables = |members: &[Member]| {
                crate::ab::variables(&search.cats, members.iter().map(|m| m.cat))
            };
            // A word can cancel a gap or bind a variable anywhere in the front, so neither may
            // reach into the tail.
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
            let front = self.state(&members[..cut], Link::NONE);
            let number = *tails.entry(front).or_insert_with(|| {
                let number = self.tails.push(Vec::new());
                shared.push(Item {
                    state: self.state(&members[..cut], Link::to(number)),
                    node: UNIT,
                    ..item
                });
                number
            });
            let rest = self.state(&axioms::joined(&mut search.cats, &members[cut..], &[]), tail);
            self.tails[number].push((rest, item.node));
        }
        shared
    }

    /// Everything that Optional Reduction and extraposition make of `items`.
    fn prepare(&mut self, search: &mut Search, at: Position, items: &[Item]) -> Metered<Vec<Item>> {
        let mut column = Column::default();
        let mut ready = Vec::new();
        let mut next = 0;
        items.iter().try_for_each(|&item| column.add(search, item, UNIT, Label::Group))?;
        let [dropped, carried, passed] = [Step::Drop(at), Step::Carry(at), Step::Pass(at)]
            .map(|step| Label::Step(self.steps.push(step)));
        while let Some(&item) = column.items.get(next) {
            next += 1;
            let State { members, tail } = self.states[item.state].clone();
            let head = item.head();
            let Some(&member) = members.get(head) else {
                // The front is used up, so each end in the tail comes back, with its derivations.
                let ends = self.tails.follow(tail).map(|(_, ends)| ends.clone());
                for (rest, node) in ends.unwrap_or_default() {
                    let State { members: rest, tail } = self.states[rest].clone();
                    let state =
                        self.state(&axioms::joined(&mut search.cats, &members, &rest), tail);
                    column.add(search, Item { state, ..item }, node, Label::Group)?;
                }
                ready.extend((!tail.is_some() && !item.carrying).then_some(item));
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
    fn moves(
        &mut self,
        search: &mut Search,
        at: Position,
        item: Item,
        cat: Cat,
    ) -> Metered<Arc<[StateId]>> {
        let first =
            at == Position::START && !search.grammar.settings.axiomatic.topicalise.is_empty();
        let key =
            Reading { state: item.state, carrying: item.carrying, may_be_topic: first, word: cat };
        search.meter.spend(2)?;
        if let Some(known) = self.moves.get(&key) {
            return Ok(known.clone());
        }
        let State { members, tail } = self.states[item.state].clone();
        search.meter.spend(20 + 4 * members.len())?;
        let transition = Transition {
            settings: &search.grammar.settings,
            members: &members,
            head: item.head(),
            first,
        };
        let moves = transition.moves(&mut search.cats, cat);
        moves
            .iter()
            .flat_map(|each| &each.members)
            .try_for_each(|member| search.bounded(member.cat).map(drop))?;
        let states: Arc<[StateId]> =
            moves.iter().map(|each| self.state(&each.members, tail)).collect();
        self.moves.insert(key, states.clone());
        Ok(states)
    }

    /// The last position that some state reaches.
    pub fn reach(&self) -> Position {
        Position::new(self.ready.iter().rposition(|items| !items.is_empty()).unwrap_or(0))
    }

    /// The categories that some state at `at` expects next, each with whether it must come.
    pub fn expected(&self, at: Position) -> Vec<(Cat, bool)> {
        let heads = self
            .ready
            .get(at.index())
            .into_iter()
            .flatten()
            .filter_map(|item| self.states[item.state].members.get(item.head()));
        heads
            .filter(|head| head.kind != Kind::Gap)
            .map(|head| (head.cat, head.kind == Kind::Required))
            .collect()
    }

    /// Whether a word of category `cat` can come at `at`.
    pub fn continues(&mut self, search: &mut Search, at: Position, cat: Cat) -> Metered<bool> {
        if search.cats.is_coordinator(cat) {
            return Ok(at > Position::START && !self.joined.contains(&at));
        }
        for item in self.ready.get(at.index()).cloned().unwrap_or_default() {
            if !self.moves(search, at, item, cat)?.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl Axiomatic {
    fn fill(&mut self, search: &mut Search) -> Metered<Option<Node>> {
        *self = Axiomatic {
            runs: vec![Run::new(Position::START, None)].into(),
            ..Axiomatic::default()
        };
        let edges = search.lattice.edges.clone();
        let last = edges
            .iter()
            .filter(|edge| edge.is_coordinator(&search.cats))
            .map(|edge| edge.span().start)
            .max();
        let mut columns: Vec<Column> =
            search.lattice.positions().map(|_| Column::default()).collect();
        for goal in search.goals.clone() {
            let state = self.state(&replay::start(search, goal).0, Link::NONE);
            let step = Label::Step(self.steps.push(Step::Goal(goal)));
            columns[0].add(
                search,
                Item { run: MAIN, state, carrying: false, node: UNIT },
                UNIT,
                step,
            )?;
        }
        for at in search.lattice.positions() {
            let mut column = std::mem::take(&mut columns[at.index()]);
            self.coordinate(search, at, &mut column, last.is_some_and(|last| at < last))?;
            let words =
                search.lattice.edge_ids().zip(&edges).filter(|(_, word)| word.span().start == at);
            let (coordinators, words): (Vec<_>, Vec<_>) =
                words.partition(|(_, word)| word.is_coordinator(&search.cats));
            for (edge, word) in coordinators {
                // Each conjunct that has read a word may end here, and its partner starts from the
                // same state.
                for &item in column.items.iter().filter(|item| item.node != UNIT) {
                    let Some(state) = self.runs[item.run].state else { continue };
                    let run = self.run_from(
                        word.span().end,
                        state,
                        &mut columns[word.span().end.index()],
                    );

                    self.runs[run].partners.push((item, edge));
                }
                self.joined.push(word.span().end);
            }
            if last.is_none_or(|last| at >= last) {
                // No coordinator lies ahead, so a run that could only be a left conjunct is of no
                // use.
                column
                    .items
                    .retain(|item| item.run == MAIN || !self.runs[item.run].partners.is_empty());
                column.items = self.share(search, &column.items);
            }
            let ready = self.prepare(search, at, &column.items)?;
            for (edge, word) in words {
                let mut leaves = Vec::new();
                for &item in &ready {
                    for (number, &state) in
                        self.moves(search, at, item, word.entry.cat)?.iter().enumerate()
                    {
                        // All items that take the word's move of one number share a node for it.
                        if number == leaves.len() {
                            let used = search.forest.word(edge);
                            leaves.push(search.forest.step(
                                used,
                                UNIT,
                                self.steps.push(Step::Word { edge, number }),
                            ));
                        }
                        columns[word.span().end.index()].add(
                            search,
                            Item { state, carrying: false, ..item },
                            leaves[number],
                            Label::Group,
                        )?;
                    }
                }
            }
            self.ready.push(ready);
        }
        let done = |item: &&Item| item.run == MAIN && self.states[item.state].members.is_empty();
        Ok(self.ready[search.lattice.end().index()].iter().find(done).map(|item| item.node))
    }
}

impl Engine for Axiomatic {
    fn run(&mut self, search: &mut Search) -> Metered<Option<Node>> {
        let root = self.fill(search)?;
        Ok(root.filter(|_| {
            !sets::fails_spelled_out(search, |search| Axiomatic::default().fill(search))
        }))
    }

    fn replay(&self, search: &mut Search, picked: &Picked, meanings: bool) -> Replayed {
        let (derivation, term) = replay::replay(search, &self.steps, picked, meanings);
        Replayed::Transitions(derivation, term)
    }

    fn cost(&self, search: &Search, step: StepId) -> Cost {
        if let Step::Goal(goal) = self.steps[step] { search.goal_cost(goal) } else { Cost::ZERO }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::search;

    #[test]
    fn tails_keep_the_items_few_while_the_readings_multiply() {
        let mut search = search(&format!("s/np np{}", r" np\np/np np".repeat(10)));
        let mut machine = Axiomatic::default();
        let root = machine.run(&mut search).unwrap().unwrap();
        // Each modifier attaches to any noun phrase that is still open: the tenth Catalan number.
        assert_eq!(search.forest.settle(root), 16_796);
        assert!(machine.ready.iter().all(|items| items.len() < 200));
    }

    #[test]
    fn it_stops_at_the_first_word_that_nothing_expects() {
        let mut search = search("s/np np/n np n");
        let mut machine = Axiomatic::default();
        assert_eq!(machine.run(&mut search), Ok(None));
        assert_eq!(machine.reach(), Position(2));
        let n = crate::testing::cat(&mut search.cats, "n");
        assert_eq!(machine.expected(Position(2)), [(n, true)]);
    }
}
