//! Focused proof search in linear logic, one proof for each reading.
//!
//! It goes from the goal down, as the prover of [L](crate::lambek) does, but it cannot know beforehand
//! which words an argument will have. So an item is a goal with all the words and hypotheses that are
//! still free, and each of its answers says which of those it has used. An item is solved once.
//!
//! A functor goal assumes its argument, in the first free *slot*. For an atom a head is chosen, and its
//! arguments are proved in their order. A product that is given is taken apart as late as possible:
//! the next rule must separate its halves.

use super::context::{Context, Formula, Hypothesis, Slots, Used, Words, beyond, is_unbroken};
use super::points::{Bindings, Point, Points, Renaming};
use crate::budget::{Metered, Stop};
use crate::forest::{Node, StepId, UNIT};
use crate::lambek::lexemes::{Lexeme, LexemeId};
use crate::lambek::sequent::{answer_of, bind_to_answer};
use crate::search::Search;
use crate::table::Table;
use cgc_core::internal::category::{Cat, Categories, Node as Form, Side};
use cgc_core::internal::limits;
use cgc_core::internal::typelogical::{Connective, Ready, prosody};
use cgc_core::internal::unify::{Numbering, Scoped, Unifier};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::sync::Arc;

/// What the search knows of the order of words.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    /// All: formulas have [points](super::points).
    Points,
    /// The words of each phrase stand together, as its slashes say.
    Fixed,
    Free,
}

/// The rules of natural deduction, each with the category whose connective it is about.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Step {
    Lexeme(LexemeId),
    Hypothesis(u32),
    Apply(Cat),
    Withdraw(Cat, u32),
    /// And whether the mark is introduced.
    Mark(Cat, bool),
    Pair(Cat),
    Unpack(Cat, [u32; 2]),
}

#[derive(Clone)]
struct Proved {
    bindings: Bindings,
    used: Used,
    node: Node,
}

/// What some proofs of an item have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Answer {
    features: Cat,
    points: Points,
    used: Used,
}

type Answers = Arc<[(Answer, Node)]>;

/// One step from a head towards its target: its category, and any argument that it takes.
type Elimination = (Cat, Option<Formula>);

pub struct Prover {
    pub lexemes: Table<LexemeId, Lexeme>,
    pub steps: Table<StepId, Step>,
    step_ids: FxHashMap<Step, StepId>,
    order: Order,
    /// By the shape of an atom, or by `None` for products.
    by_target: FxHashMap<Option<Cat>, Arc<[(LexemeId, Node)]>>,
    prosodies: FxHashMap<Cat, Vec<usize>>,
    solved: FxHashMap<(Context, Formula), Answers>,
    depth: u32,
}

/// The halves of a product, with or without a sign.
fn halves(cats: &Categories, cat: Cat) -> Option<(Cat, Cat)> {
    match cats.node(cat) {
        Form::Product(first, second) => Some((first, second)),
        Form::Marked(sign, inner) if cats.sign(sign).connective <= Connective::WrapLast => {
            cats.parts(inner)
        }
        _ => None,
    }
}

fn target(cats: &Categories, cat: Cat) -> Option<Cat> {
    match cats.node(cat) {
        _ if halves(cats, cat).is_some() => None,
        Form::Fun(f) => target(cats, f.result),
        Form::Marked(_, inner) => target(cats, inner),
        _ => Some(cats.shape(cat)),
    }
}

/// Where one premise stands, and whether the later ones can reach to the left and to the right.
#[derive(Clone, Copy)]
struct Place {
    /// `None` for the context of a quantifier, which is on both.
    side: Option<Side>,
    later: [bool; 2],
    is_conjunct: bool,
}

impl Prover {
    pub fn new(
        search: &mut Search,
        lexemes: Table<LexemeId, Lexeme>,
        order: Order,
    ) -> Metered<Prover> {
        if search.lattice.length() as usize > limits::REORDERED_LENGTH {
            return Err(Stop::Length);
        }
        let (steps, step_ids, by_target, prosodies, solved) = Default::default();
        let mut prover =
            Prover { lexemes, steps, step_ids, order, by_target, prosodies, solved, depth: 0 };
        let mut by_target = FxHashMap::<_, Vec<_>>::default();
        for id in prover.lexemes.ids() {
            let Lexeme { cat, edge, .. } = prover.lexemes[id];
            if prover.is_word(search, cat) {
                let word = search.forest.word(edge);
                let leaf = prover.step(search, word, UNIT, Step::Lexeme(id));
                by_target.entry(target(&search.cats, cat)).or_default().push((id, leaf));
            }
        }
        prover.by_target =
            by_target.into_iter().map(|(target, own)| (target, own.into())).collect();
        Ok(prover)
    }

    /// Whether `cat` can stand between two points. The compiler sees to that, but not for the instances
    /// of variables and coordinators.
    fn is_word(&mut self, search: &Search, cat: Cat) -> bool {
        let structure = &search.grammar.settings.structure;
        let cats = &search.cats;
        if let Some((sign, inner)) = cats.under(Connective::Prosody, cat) {
            let Ok(positions) = prosody::positions(structure, cats, inner, &cats.sign(sign).name)
            else {
                return false;
            };
            self.prosodies.insert(cat, positions);
        }
        let mut has_inner_prosody = false;
        cats.walk(cat, &mut |part| {
            has_inner_prosody |= part != cat && cats.under(Connective::Prosody, part).is_some()
        });
        self.order != Order::Points || (structure.width(cats, cat) == Some(2) && !has_inner_prosody)
    }

    /// Frees what only the search needs.
    pub fn forget(&mut self) {
        self.solved = FxHashMap::default();
    }

    fn step(&mut self, search: &mut Search, left: Node, right: Node, step: Step) -> Node {
        let id = *self.step_ids.entry(step).or_insert_with(|| self.steps.push(step));
        search.forest.step(left, right, id)
    }

    fn between(&self, start: u32, end: u32) -> Points {
        [start, end].map(Point::Word).into_iter().filter(|_| self.order == Order::Points).collect()
    }

    /// All proofs of the whole sentence as `goal`.
    pub fn sentence(&mut self, search: &mut Search, goal: Cat) -> Metered<Option<Node>> {
        let length = search.lattice.length();
        if length == 0 || !self.is_word(search, goal) || self.prosodies.contains_key(&goal) {
            return Ok(None);
        }
        let words = Words::MAX >> (Words::BITS - length);
        let context = Context { words, needs: Used { words, slots: 0 }, ..Context::default() };
        let mut features = Unifier::new(search.grammar.settings.matching);
        let goal = Formula { cat: features.scope(&search.cats, goal), at: self.between(0, length) };
        let proofs =
            self.prove(search, &context, &goal, &Renaming::default().bindings(features), 0)?;
        Ok(search.forest.either(&Vec::from_iter(proofs.iter().map(|proved| proved.node))))
    }

    /// The parts of `formula`: an argument and a result, two halves, or twice what is marked.
    fn parts(
        &self,
        search: &Search,
        formula: &Formula,
        bindings: &mut Bindings,
        is_goal: bool,
    ) -> [Formula; 2] {
        let cats = &search.cats;
        let Formula { cat: Scoped { cat, .. }, at } = formula;
        let connective = cats.sign_of(*cat).map(|sign| sign.connective);
        let width = |part| {
            search.grammar.settings.structure.width(cats, part).expect("the whole has a width")
        };
        let has_points = self.order == Order::Points;
        let (parts, points) = match (cats.node(*cat), halves(cats, *cat)) {
            (_, Some((first, second))) => (
                [first, second],
                has_points.then(|| {
                    bindings.of_product(at, connective, [first, second].map(width), is_goal)
                }),
            ),
            (Form::Fun(f), _) => (
                [f.arg, f.result],
                has_points.then(|| bindings.of_functor(at, f, connective, width(f.arg), is_goal)),
            ),
            (Form::Marked(sign, inner), _) => {
                let points = has_points.then(|| match self.prosodies.get(cat) {
                    Some(positions) => {
                        let mut all = at.clone();
                        all.extend(
                            (1..positions.iter().copied().max().unwrap_or(0))
                                .map(|_| bindings.fresh(false)),
                        );
                        positions.iter().map(|&position| all[position]).collect()
                    }
                    None => bindings.of_marked(at, cats.sign(sign).connective, is_goal),
                });
                ([inner; 2], points.map(|points| [Points::new(), points]))
            }
            _ => unreachable!("an atom has no parts"),
        };
        let [first, second] = points.unwrap_or_default();
        [
            Formula { cat: formula.cat.part(parts[0]), at: first },
            Formula { cat: formula.cat.part(parts[1]), at: second },
        ]
    }

    /// If `goal` is the context of a quantifier, that has the words `stands_for`.
    fn prove(
        &mut self,
        search: &mut Search,
        context: &Context,
        goal: &Formula,
        bindings: &Bindings,
        stands_for: Words,
    ) -> Metered<Vec<Proved>> {
        let cat = goal.cat.cat;
        let is_functor = search.cats.functor(cat).is_some();
        if !is_functor
            && (search.cats.sign_of(cat).is_none() || halves(&search.cats, cat).is_some())
        {
            return self.ask(search, context, goal, bindings);
        }
        let mut own = bindings.clone();
        let [formula, inner] = self.parts(search, goal, &mut own, true);
        let mut wider = context.clone();
        let slot =
            is_functor.then(|| wider.assume(Hypothesis { formula, stands_for })).transpose()?;
        let is_slash = is_functor
            && search.cats.sign_of(cat).is_none_or(|sign| sign.connective == Connective::Moded);
        let may_be_empty = !is_slash || search.grammar.settings.structure.has(Ready::Empty);
        let mut proofs = self.prove(search, &wider, &inner, &own, 0)?;
        proofs.retain_mut(|proved| {
            proved.used.slots &= !slot.map_or(0, |slot| 1 << slot);
            (may_be_empty || proved.used != Used::default())
                && !proved.bindings.leaks_into(bindings)
        });
        for proved in &mut proofs {
            let step = slot.map_or(Step::Mark(cat, true), |slot| Step::Withdraw(cat, slot));
            proved.node = self.step(search, proved.node, UNIT, step);
        }
        Ok(proofs)
    }

    /// Proves an atom or a product, or looks its proofs up.
    fn ask(
        &mut self,
        search: &mut Search,
        context: &Context,
        goal: &Formula,
        bindings: &Bindings,
    ) -> Metered<Vec<Proved>> {
        search.meter.spend(10 + 4 * context.hypotheses.len())?;
        let mut numbering = Numbering::new();
        let mut renaming = Renaming::default();
        let mut item = (context.clone(), goal.clone());
        for formula in
            item.0.hypotheses.iter_mut().flatten().map(|own| &mut own.formula).chain([&mut item.1])
        {
            formula.cat = Scoped {
                cat: bindings.features.resolve(&mut search.cats, formula.cat, &mut numbering),
                base: 0,
            };
            formula.at.iter_mut().for_each(|point| *point = renaming.of(bindings.value(*point)));
        }
        let answers = match self.solved.get(&item) {
            Some(answers) => answers.clone(),
            None => {
                let answers = self.solve(search, &item.0, &item.1, &renaming)?;
                self.solved.insert(item, answers.clone());
                answers
            }
        };
        search.meter.spend(10 * answers.len())?;
        let cats = context.cats(goal);
        let proved = |(answer, node): &(Answer, Node)| {
            let mut bindings = bindings.clone();
            bind_to_answer(
                &search.cats,
                &mut bindings.features,
                cats.iter().copied(),
                answer.features,
            );
            for (variable, &value) in renaming.variables().zip(&answer.points) {
                bindings.unify(renaming.back(variable), renaming.back(value));
            }
            Proved { bindings, used: answer.used, node: *node }
        };
        Ok(answers.iter().map(proved).collect())
    }

    fn solve(
        &mut self,
        search: &mut Search,
        context: &Context,
        goal: &Formula,
        renaming: &Renaming,
    ) -> Metered<Answers> {
        search.meter.spend(60)?;
        self.depth += 1;
        if self.depth > limits::DERIVED_DEPTH / 4 {
            return Err(Stop::Size);
        }
        let cats = context.cats(goal);
        let mut features = Unifier::new(search.grammar.settings.matching);
        // The categories share one numbering, so the one with the highest variable makes room for all.
        let widest = cats.iter().map(|own| own.cat).max_by_key(|&cat| search.cats.variables(cat));
        features.scope(&search.cats, widest.unwrap_or(goal.cat.cat));
        let bindings = renaming.bindings(features);
        let mut found = match target(&search.cats, goal.cat.cat) {
            None => self.pairs(search, context, goal, &bindings)?,
            atom => self
                .heads(search, context, Some(goal), atom, &bindings)?
                .into_iter()
                .map(|(proved, ..)| proved)
                .collect(),
        };
        for (block, product, rank) in self.heads(search, context, None, None, &bindings)? {
            found.extend(self.unpacked(search, context, goal, block, &product, rank)?);
        }
        let mut places = FxHashMap::<Answer, usize>::default();
        let mut answers = Vec::<(Answer, Vec<Node>)>::new();
        for Proved { bindings: own, used, node } in found {
            if context.needs.without(used) == Used::default() && !own.leaks_into(&bindings) {
                let features = answer_of(&mut search.cats, &own.features, cats.iter().copied());
                let points = renaming.variables().map(|variable| own.value(variable)).collect();
                let at =
                    *places.entry(Answer { features, points, used }).or_insert_with_key(|answer| {
                        answers.push((answer.clone(), Vec::new()));
                        answers.len() - 1
                    });
                answers[at].1.push(node);
            }
        }
        self.depth -= 1;
        Ok(answers
            .into_iter()
            .filter_map(|(answer, nodes)| Some((answer, search.forest.either(&nodes)?)))
            .collect())
    }

    /// The proofs of one premise of a rule whose earlier ones are `so_far`.
    fn premise(
        &mut self,
        search: &mut Search,
        context: &Context,
        so_far: &Proved,
        goal: &Formula,
        place: Place,
    ) -> Metered<Vec<Proved>> {
        let mut own = context.after(so_far.used);
        let is_fixed = self.order == Order::Fixed;
        let cover = if is_fixed { context.cover(so_far.used) } else { 0 };
        let reach = |side: Option<Side>| side.map_or(Words::MAX, |side| beyond(cover, side));
        let later =
            [Side::Left, Side::Right].into_iter().filter(|&side| place.later[side as usize]);
        own.words &= reach(place.side);
        own.needs = context.needs.without(so_far.used).without(Used {
            words: later.fold(0, |all, side| all | reach(Some(side))),
            slots: if place.later == [false; 2] { 0 } else { Slots::MAX },
        });
        // Nothing is extracted from one conjunct alone.
        if place.is_conjunct {
            own.hypotheses.clear();
        }
        if own.needs.words & !own.words != 0 || (place.is_conjunct && own.needs.slots != 0) {
            return Ok(Vec::new());
        }
        let mut proofs = self.prove(
            search,
            &own,
            goal,
            &so_far.bindings,
            if place.side.is_none() { cover } else { 0 },
        )?;
        proofs.retain(|proved| {
            let added = if is_fixed { context.cover(proved.used) } else { 0 };
            let is_adjacent = added & !reach(place.side) == 0 && is_unbroken(cover | added);
            is_adjacent && context.apart.iter().all(|&pair| proved.used.slots & pair != pair)
        });
        Ok(proofs)
    }

    fn pairs(
        &mut self,
        search: &mut Search,
        context: &Context,
        goal: &Formula,
        bindings: &Bindings,
    ) -> Metered<Vec<Proved>> {
        let mut start = Proved { bindings: bindings.clone(), used: Used::default(), node: UNIT };
        let [first, second] = self.parts(search, goal, &mut start.bindings, true);
        let place = |is_first| Place {
            side: Some(Side::Right),
            later: [false, is_first],
            is_conjunct: false,
        };
        let mut found = Vec::new();
        for left in self.premise(search, context, &start, &first, place(true))? {
            for right in self.premise(search, context, &left, &second, place(false))? {
                let node = self.step(search, left.node, right.node, Step::Pair(goal.cat.cat));
                found.push(Proved { used: left.used.and(right.used), node, ..right });
            }
        }
        Ok(found)
    }

    /// Each head that gives `wanted`, with all its arguments, its target and its place among the heads.
    /// With a `goal`, that is its target and nothing comes after it.
    fn heads(
        &mut self,
        search: &mut Search,
        context: &Context,
        goal: Option<&Formula>,
        wanted: Option<Cat>,
        bindings: &Bindings,
    ) -> Metered<Vec<(Proved, Formula, usize)>> {
        let mut heads = Vec::new();
        for &(id, node) in self.by_target.get(&wanted).into_iter().flat_map(|own| own.iter()) {
            let Lexeme { span, cat, coordinator, .. } = self.lexemes[id];
            let words = Words::MAX >> (Words::BITS - span.pieces()) << span.start.0;
            if words & !context.words == 0 {
                let mut bindings = bindings.clone();
                let formula = Formula {
                    cat: bindings.features.scope(&search.cats, cat),
                    at: self.between(span.start.0, span.end.0),
                };
                heads.push((
                    Proved { bindings, used: Used { words, slots: 0 }, node },
                    formula,
                    id.index(),
                    coordinator,
                ));
            }
        }
        for (Hypothesis { formula, .. }, slot) in
            context.hypotheses.iter().zip(0..).filter_map(|(own, slot)| Some((own.as_ref()?, slot)))
        {
            if target(&search.cats, formula.cat.cat) == wanted {
                let node = self.step(search, UNIT, UNIT, Step::Hypothesis(slot));
                let head = Proved {
                    bindings: bindings.clone(),
                    used: Used { words: 0, slots: 1 << slot },
                    node,
                };
                heads.push((head, formula.clone(), self.lexemes.len() + slot as usize, false));
            }
        }
        let mut found = Vec::new();
        for (mut head, mut formula, rank, is_coordinator) in heads {
            search.meter.spend(10)?;
            let mut way = SmallVec::<[Elimination; 4]>::new();
            while search.cats.as_atom(formula.cat.cat).is_none()
                && halves(&search.cats, formula.cat.cat).is_none()
            {
                let [argument, result] = self.parts(search, &formula, &mut head.bindings, false);
                way.push((formula.cat.cat, search.cats.functor(formula.cat.cat).map(|_| argument)));
                formula = result;
            }
            let own = &mut head.bindings;
            let fits = |goal: &Formula| {
                goal.at.iter().zip(&formula.at).all(|(&a, &b)| own.unify(a, b))
                    && own.features.unify(&search.cats, goal.cat, formula.cat)
            };
            if goal.is_none_or(fits) {
                let conjuncts = if is_coordinator { 2 } else { 0 };
                let blocks =
                    self.eliminate(search, context, head, &way, conjuncts, goal.is_none())?;
                found.extend(blocks.into_iter().map(|block| (block, formula.clone(), rank)));
            }
        }
        Ok(found)
    }

    /// Takes `head` along `way`. If `is_open`, more of the proof is to come.
    fn eliminate(
        &mut self,
        search: &mut Search,
        context: &Context,
        head: Proved,
        way: &[Elimination],
        conjuncts: usize,
        is_open: bool,
    ) -> Metered<Vec<Proved>> {
        let side = |cats: &Categories, cat| {
            cats.functor(cat)
                .filter(|&f| cats.connective(f) != Some(Connective::Scope))
                .map(|f| f.side)
        };
        let mut blocks = vec![head];
        for (at, (cat, argument)) in way.iter().enumerate() {
            let Some(argument) = argument else {
                for block in &mut blocks {
                    block.node = self.step(search, block.node, UNIT, Step::Mark(*cat, false));
                }
                continue;
            };
            let rest = way[at + 1..].iter().filter(|(_, argument)| argument.is_some());
            let reaches = |own: Side| {
                is_open
                    || rest.clone().any(|(cat, _)| side(&search.cats, *cat) != Some(own.opposite()))
            };
            let place = Place {
                side: side(&search.cats, *cat),
                later: [Side::Left, Side::Right].map(reaches),
                is_conjunct: at < conjuncts,
            };
            for block in std::mem::take(&mut blocks) {
                for proved in self.premise(search, context, &block, argument, place)? {
                    let node = self.step(search, block.node, proved.node, Step::Apply(*cat));
                    blocks.push(Proved { used: block.used.and(proved.used), node, ..proved });
                }
            }
        }
        Ok(blocks)
    }

    /// The proofs of `goal` from the halves of `product`, which `block` proves.
    fn unpacked(
        &mut self,
        search: &mut Search,
        context: &Context,
        goal: &Formula,
        block: Proved,
        product: &Formula,
        rank: usize,
    ) -> Metered<Vec<Proved>> {
        let apart: SmallVec<_> =
            context.apart.iter().copied().filter(|pair| block.used.slots & pair == 0).collect();
        if apart.len() == context.apart.len() && rank < context.floor {
            return Ok(Vec::new());
        }
        let mut bindings = block.bindings.clone();
        let [first, second] = self.parts(search, product, &mut bindings, false);
        let stands_for = if self.order == Order::Fixed { context.cover(block.used) } else { 0 };
        let mut inner = Context {
            needs: context.needs.without(block.used),
            apart,
            floor: rank,
            ..context.after(block.used)
        };
        let slots = [
            inner.assume(Hypothesis { formula: first, stands_for })?,
            inner.assume(Hypothesis { formula: second, stands_for: 0 })?,
        ];
        let both = Used { words: 0, slots: 1 << slots[0] | 1 << slots[1] };
        inner.apart.push(both.slots);
        let mut proofs = self.ask(search, &inner, goal, &bindings)?;
        proofs.retain(|proved| !proved.bindings.leaks_into(&block.bindings));
        for proved in &mut proofs {
            proved.used = proved.used.without(both).and(block.used);
            proved.node =
                self.step(search, block.node, proved.node, Step::Unpack(product.cat.cat, slots));
        }
        Ok(proofs)
    }
}
