//! Going through one derivation word by word, with its states and its meaning so far.
//!
//! Each member of a state has a variable for what will fill it. A word defines its member's
//! variable in terms of those of the members it adds.

use super::align::alignments;
use super::axioms::{self, Axiom, Kind, Member, Move, Source, Transition};
use super::listing::{Order, converted, listed};
use crate::budget::{Cancel, Meter};
use crate::derivation::{Derivation, Inference, TransitionRule};
use crate::engine::Picked;
use crate::forest::StepId;
use crate::meaning::{self, FRESH, pointwise};
use crate::search::Search;
use crate::span::{EdgeId, Position};
use crate::table::Table;
use cgc_core::internal::category::Cat;
use cgc_core::internal::meaning::{Form as TermForm, Term};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Step {
    Goal(Cat),
    /// At this position: the first member is dropped; is extraposed; is carried past an optional
    /// one.
    Drop(Position),
    Carry(Position),
    Pass(Position),
    /// `number` chooses among the word's moves, or among the alignments.
    Word {
        edge: EdgeId,
        number: usize,
    },
    Coordination {
        start: Position,
        edge: EdgeId,
        end: Position,
        number: usize,
    },
}

pub fn start(search: &mut Search, goal: Cat) -> (Vec<Member>, Vec<Source>) {
    let goal = listed(&mut search.cats, goal);
    axioms::expecting(&search.cats, &search.grammar.settings, goal, 0).into_iter().unzip()
}

/// The variable for the whole sentence.
const SENTENCE: u32 = FRESH;

#[derive(Clone)]
struct Progress {
    members: Vec<Member>,
    variables: Vec<u32>,
    /// `None` for an optional member that was dropped.
    defined: FxHashMap<u32, Option<Term>>,
    /// For each variable but the sentence's, the one in whose definition it stands.
    parents: FxHashMap<u32, u32>,
}

impl Progress {
    fn expanded(&self, term: &Term) -> Term {
        term.rewrite(&mut |part| match part.form() {
            TermForm::Var(variable) => Some(
                self.defined
                    .get(variable)?
                    .as_ref()
                    .map_or_else(identity, |term| self.expanded(term)),
            ),
            // A gap that two conjuncts share is renamed where it is bound as well.
            TermForm::Lam(gap, body) => match self.defined.get(gap)?.as_ref()?.form() {
                TermForm::Var(shared) => Some(Term::lam(*shared, self.expanded(body))),
                _ => None,
            },
            _ => None,
        })
    }

    /// `variable`, and those that it stands in, up to the sentence's.
    fn ancestors(&self, variable: u32) -> Vec<u32> {
        std::iter::successors(Some(variable), |variable| self.parents.get(variable).copied())
            .collect()
    }

    /// The innermost variable that holds all that `conjuncts` have made of this.
    fn joint(&self, conjuncts: [&Progress; 2]) -> u32 {
        let changed = |var: &u32| {
            let mut definitions = conjuncts.iter().map(|conjunct| conjunct.defined.get(var));
            definitions.any(|term| matches!(term, Some(Some(_))) && term != self.defined.get(var))
        };
        // A coordination inside a conjunct may have redefined more than the members.
        let known = self.variables.iter().chain(self.defined.keys()).copied();
        let lines: Vec<Vec<u32>> = known.filter(changed).map(|var| self.ancestors(var)).collect();
        lines
            .iter()
            .flatten()
            .copied()
            .find(|var| lines.iter().all(|line| line.contains(var)))
            .unwrap_or(SENTENCE)
    }

    fn drop_member(&mut self, at: usize) {
        self.members.remove(at);
        self.defined.insert(self.variables.remove(at), None);
    }
}

fn identity() -> Term {
    Term::lam(0, Term::var(0))
}

struct Replay<'a, 'g> {
    search: &'a mut Search<'g>,
    steps: Vec<Step>,
    meanings: bool,
    fresh: u32,
    arities: FxHashMap<u32, u32>,
    sentence: Term,
}

pub fn replay(
    search: &mut Search,
    steps: &Table<StepId, Step>,
    picked: &Picked,
    meanings: bool,
) -> (Derivation, Term) {
    let steps: Vec<Step> = picked.iter().filter_map(|(_, way)| Some(steps[way.step()?])).collect();
    let goal =
        steps.iter().find_map(|step| if let Step::Goal(goal) = step { Some(*goal) } else { None });
    let Some(goal) = goal else { unreachable!("a derivation starts from a goal") };
    let end = search.lattice.end();
    let members = start(search, goal).0;
    let arities = FxHashMap::from_iter([(SENTENCE, members.len() as u32 - 1)]);
    let mut replay =
        Replay { search, steps, meanings, fresh: SENTENCE, arities, sentence: identity() };
    let variables: Vec<u32> =
        members.iter().map(|member| replay.variable_for(member.cat)).collect();
    let clause =
        variables[1..].iter().fold(Term::var(variables[0]), |body, &gap| Term::lam(gap, body));
    replay.sentence = converted(
        &replay.search.cats,
        Term::var(SENTENCE),
        goal,
        Order::Written,
        &mut replay.fresh,
    );
    let parents = variables.iter().map(|&variable| (variable, SENTENCE)).collect();
    let mut progress = Progress {
        members,
        variables,
        defined: FxHashMap::from_iter([(SENTENCE, Some(clause))]),
        parents,
    };
    let derivation = replay.stretch(&mut progress, Position::START, end);
    (derivation, replay.meaning_so_far(&progress))
}

impl Replay<'_, '_> {
    fn variable_for(&mut self, cat: Cat) -> u32 {
        self.fresh += 1;
        self.arities.insert(self.fresh, self.search.cats.spine(cat).count() as u32);
        self.fresh
    }

    /// The sentence's meaning as a function of what must still come.
    fn meaning_so_far(&self, progress: &Progress) -> Term {
        let mut progress = progress.clone();
        for at in (0..progress.members.len()).rev() {
            if progress.members[at].kind == Kind::Optional || progress.members[at].kind.is_gap() {
                let variable = progress.variables.remove(at);
                if progress.members.remove(at).kind == Kind::Optional {
                    progress.defined.insert(variable, None);
                }
            }
        }
        progress
            .variables
            .iter()
            .rev()
            .fold(progress.expanded(&self.sentence), |body, &var| Term::lam(var, body))
    }

    /// Replays the steps from `at` up to `to`, and uses them up.
    fn stretch(&mut self, progress: &mut Progress, mut at: Position, to: Position) -> Derivation {
        let mut spine: Option<Derivation> = None;
        while at < to {
            let lattice = &self.search.lattice;
            let reach = |step: &Step| match *step {
                Step::Coordination { start, end, .. } if start == at && end <= to => Some(end),
                Step::Word { edge, .. } => Some(lattice.edge(edge).span())
                    .filter(|word| word.start == at)
                    .map(|word| word.end),
                _ => None,
            };
            // Of the steps that start here, the one that reaches furthest holds the others.
            let reaches = self
                .steps
                .iter()
                .enumerate()
                .filter_map(|(number, step)| Some((number, reach(step)?)));
            let Some((chosen, end)) = reaches.max_by_key(|&(_, end)| end) else { break };
            let (rule, children) = match self.steps.swap_remove(chosen) {
                Step::Coordination { edge, number, .. } => (
                    TransitionRule::Coordination,
                    self.coordination(progress, at, edge, end, number),
                ),
                Step::Word { edge, number } => {
                    (self.word(progress, at, edge, number), vec![self.leaf(edge)])
                }
                _ => break,
            };
            let mut step = Derivation::step(
                Inference::Transition(rule),
                &self.show(&progress.members),
                spine.into_iter().chain(children).collect(),
            );
            let term = self.meanings.then(|| self.meaning_so_far(progress));
            step.meaning = term.and_then(|term| meaning::shown(self.search, Ok(term)));
            spine = Some(step);
            at = end;
        }
        spine.unwrap_or_default()
    }

    fn show(&self, members: &[Member]) -> String {
        let each =
            members.iter().map(|member| match (member.kind, self.search.print(member.cat)) {
                (Kind::Optional, cat) => format!("({cat})?"),
                (Kind::Gap | Kind::Sealed, cat) => format!("gap {cat}"),
                (_, cat) => cat,
            });
        format!("[{}]", each.collect::<Vec<_>>().join(", "))
    }

    fn leaf(&mut self, edge: EdgeId) -> Derivation {
        let word = self.search.lattice.edge(edge);
        let mut leaf =
            Derivation::leaf(self.search.lattice.word(word), &self.search.print(word.entry.cat));
        leaf.basis = (&word.entry).into();
        leaf.cat = Some(word.entry.cat);
        let term = self.meanings.then(|| meaning::word(self.search, edge));
        leaf.meaning = term.and_then(|term| meaning::shown(self.search, Ok(term)));
        leaf
    }

    fn word(
        &mut self,
        progress: &mut Progress,
        at: Position,
        edge: EdgeId,
        number: usize,
    ) -> TransitionRule {
        // The forest keeps only which move it was, so the state is rebuilt and the moves are found
        // again.
        let count = |wanted: Step| self.steps.iter().filter(|&&step| step == wanted).count();
        let head = count(Step::Carry(at));
        (0..count(Step::Drop(at))).for_each(|_| progress.drop_member(0));
        (0..count(Step::Pass(at))).for_each(|_| progress.drop_member(1));
        let cat = self.search.lattice.edge(edge).entry.cat;
        let settings = &self.search.grammar.settings;
        let transition =
            Transition { settings, members: &progress.members, head, first: at == Position::START };
        let Move { axiom, arguments, gap, members, sources } =
            transition.moves(&mut self.search.cats, cat).swap_remove(number);

        let filled = progress.variables[head];
        let variable = |(source, member): (&Source, &Member)| match *source {
            Source::Kept(at) => progress.variables[at],
            _ => {
                let variable = self.variable_for(member.cat);
                progress.parents.insert(variable, filled);
                variable
            }
        };
        let variables: Vec<u32> = sources.iter().zip(&members).map(variable).collect();
        let find = |wanted: Source| {
            sources.iter().position(|&source| source == wanted).map(|at| variables[at])
        };
        let term = |source| Term::var(find(source).unwrap_or_default());
        let with_gap =
            |body: Term, gap| find(gap).into_iter().fold(body, |body, gap| Term::lam(gap, body));
        let argument = |at| match gap {
            Some(gap) if gap.argument == at => Term::var(progress.variables[gap.member]),
            _ => with_gap(term(Source::Argument(at)), Source::Extracted(at)),
        };
        let word = meaning::word(self.search, edge);
        let phrase = (0..arguments).map(argument).fold(
            converted(&self.search.cats, word, cat, Order::Listed, &mut self.fresh),
            Term::app,
        );
        // A modifier is of the base atom, so the member's own arguments are passed in under it.
        let passed = self.fresh + 1..self.fresh + 1 + self.arities[&filled];
        self.fresh = passed.end;
        let given = |function: Term| passed.clone().map(Term::var).fold(function, Term::app);
        let (rule, body) = match axiom {
            Axiom::Composition => {
                (TransitionRule::Composition, term(Source::Modifier).app(given(phrase)))
            }
            Axiom::Prediction => (
                TransitionRule::Prediction,
                given(term(Source::Clause)).app(term(Source::Modifier).app(phrase)),
            ),
            Axiom::Topicalisation => (
                TransitionRule::Topicalisation,
                with_gap(term(Source::Clause), Source::Topic)
                    .app(term(Source::Modifier).app(phrase)),
            ),
        };
        progress
            .defined
            .insert(filled, Some(passed.rev().fold(body, |body, var| Term::lam(var, body))));
        progress.members = members;
        progress.variables = variables;
        rule
    }

    fn coordination(
        &mut self,
        progress: &mut Progress,
        start: Position,
        edge: EdgeId,
        end: Position,
        number: usize,
    ) -> Vec<Derivation> {
        let word = self.search.lattice.edge(edge).span();
        let mut left = progress.clone();
        let mut right = progress.clone();
        let children = vec![
            self.stretch(&mut left, start, word.start),
            self.leaf(edge),
            self.stretch(&mut right, word.end, end),
        ];
        let mut meter = Meter::new(u64::MAX, &Cancel::default());
        let mut all = alignments(&mut self.search.cats, &mut meter, &left.members, &right.members)
            .unwrap_or_default();
        let alignment = all.swap_remove(number);

        // A member that neither conjunct touched keeps its variable. The others get one for both.
        let mut variables = Vec::new();
        let before = (left.variables.clone(), right.variables.clone());
        for (&(i, j), member) in alignment.pairs.iter().zip(&alignment.members) {
            let a = before.0[i];
            let b = before.1[j];
            variables.push(if a == b { a } else { self.variable_for(member.cat) });
            if a != b {
                left.defined.insert(a, variables.last().map(|&shared| Term::var(shared)));
                right.defined.insert(b, variables.last().map(|&shared| Term::var(shared)));
            }
        }
        for (side, all) in [(&mut left, before.0), (&mut right, before.1)] {
            for var in all.into_iter().filter(|var| !variables.contains(var)) {
                side.defined.entry(var).or_insert(None);
            }
        }
        let joint = progress.joint([&left, &right]);
        for (var, member) in progress.variables.iter().zip(&progress.members) {
            // A gap that the conjuncts cancelled stays in the term, bound by its clause.
            if !variables.contains(var) && !member.kind.is_gap() {
                progress.defined.insert(*var, None);
            }
        }
        let [a, b] = [&left, &right].map(|side| side.expanded(&Term::var(joint)));
        let arity = self.arities[&joint];
        progress.defined.insert(
            joint,
            Some(pointwise(meaning::word(self.search, edge), a, b, arity, self.fresh + 1)),
        );
        self.fresh += arity;
        // What was inside the joint has been spelled out, so what is left of it now hangs from the
        // joint itself.
        for &var in &variables {
            if !progress.variables.contains(&var) || progress.ancestors(var).contains(&joint) {
                progress.parents.insert(var, joint);
            }
        }
        progress.members = alignment.members;
        progress.variables = variables;
        children
    }
}
