//! `calculus ccg`: a chart that is filled from left to right, in normal form.

mod raising;
mod readings;
mod rules;

use crate::Derivation;
use crate::budget::Metered;
use crate::forest::{NO_STEP, Node, UNIT, WORD, Way};
use crate::index::Index;
use crate::meaning::compose;
use crate::proof::{Proof, Rule};
use crate::search::{Constituent, Engine, Picked, Search};
use cgc_core::Calculus;
use cgc_core::category::{Cat, Side, has};
use cgc_core::meaning::Term;
use cgc_core::settings::{CcgRules, Raising};
use cgc_core::unify::{apply, meet};
use raising::{RaisedSlashes, Raisers};
use rules::{NormalForm, Origin};
use rustc_hash::FxHashMap;

/// The degree under which a substitution is remembered.
const SUBSTITUTION: u8 = u8::MAX;

#[derive(Clone, Copy)]
struct Item {
    start: u32,
    end: u32,
    cat: Cat,
    origin: Origin,
    raised: RaisedSlashes,
    node: Node,
}

#[derive(Clone, Copy)]
struct Step {
    rule: Rule,
    cat: Cat,
    /// Another derivation may have the same meaning as one with this step.
    suspect: bool,
}

#[derive(Default)]
pub struct Ccg {
    items: Vec<Item>,
    steps: Vec<Step>,
    /// The items that end at the position in hand.
    known: FxHashMap<(u32, Cat, Origin, RaisedSlashes), Node>,
    /// Items by what they give once `degree` arguments are set aside.
    offers: Index<(Item, u8)>,
    /// Items by what they want on their right; the degree is 0 or `SUBSTITUTION`.
    seekers: Index<(Item, u8)>,
    /// Words, coordinators and leading punctuation, by their ends.
    words: Vec<Vec<Item>>,
    raisers: Raisers,
    readings: readings::Readings,
    combined: FxHashMap<(Cat, Cat, u8), Option<Cat>>,
    raised: FxHashMap<(Cat, Cat), Option<Cat>>,
}

fn rules<'g>(search: &Search<'g>) -> &'g CcgRules {
    &search.grammar.settings.ccg
}

impl Ccg {
    fn node_for(&mut self, search: &mut Search, item: Item) -> Node {
        *self.known.entry((item.start, item.cat, item.origin, item.raised)).or_insert_with(|| {
            let node = search.forest.node();
            self.items.push(Item { node, ..item });
            node
        })
    }

    fn record(&mut self, rule: Rule, cat: Cat, suspect: bool) -> u32 {
        self.steps.push(Step { rule, cat, suspect });
        self.steps.len() as u32 - 1
    }

    fn join(
        &mut self,
        search: &mut Search,
        left: Item,
        right: Item,
        step: Step,
        made: (Origin, RaisedSlashes),
    ) -> Metered {
        let cat = search.bounded(step.cat)?;
        let node = self.node_for(search, Item { start: left.start, cat, origin: made.0, raised: made.1, ..right });
        search.forest.add(node, left.node, right.node, self.record(step.rule, cat, step.suspect));
        Ok(())
    }

    /// Applies, composes or substitutes. `side` is where `main` looks.
    fn combine(&mut self, search: &mut Search, side: Side, main: Item, other: Item, degree: u8) -> Metered {
        search.meter.spend(4)?;
        let (Some(f), rules) = (search.cats.functor(main.cat), rules(search)) else { return Ok(()) };
        let (rule, origin, suspect) = if degree == SUBSTITUTION {
            (Rule::Substitute(side), Origin::Plain, true)
        } else {
            let Some(crossed) = rules::crossing(&search.cats, rules, f, other.cat, degree) else { return Ok(()) };
            if other.raised.turned(&search.cats, other.cat, side, degree) {
                return Ok(());
            }
            let suspect = match rules::normal_form(rules, main.origin, side, degree, crossed) {
                NormalForm::Blocked => return Ok(()),
                form => form == NormalForm::Exempt,
            };
            if self.raisers.rebracket(search, side, main, other, degree, crossed) {
                return Ok(());
            }
            let by_raised = main.origin == Origin::Raised;
            let secondary = (rules.raising == Raising::Full && (by_raised || degree > 1)).then_some(other.cat);
            let origin = Origin::Composed { side, degree, crossed, may_cross: f.mode.crosses(), by_raised, secondary };
            if degree == 0 {
                (Rule::Apply(side), Origin::Plain, suspect)
            } else {
                (Rule::Compose { side, crossed, degree }, origin, suspect)
            }
        };
        let (cats, matching) = (&mut search.cats, search.grammar.settings.matching);
        let result = *self.combined.entry((main.cat, other.cat, degree)).or_insert_with(|| match degree {
            SUBSTITUTION => rules::substitute(cats, matching, main.cat, other.cat),
            _ => rules::compose(cats, matching, main.cat, other.cat, degree),
        });
        let (left, right) = if side == Side::Right { (main, other) } else { (other, main) };
        let raised =
            if degree == SUBSTITUTION { main.raised.substituted() } else { main.raised.composed(other.raised, degree) };
        result.map_or(Ok(()), |cat| self.join(search, left, right, Step { rule, cat, suspect }, (origin, raised)))
    }

    /// What `item` gives with none, one and more of its arguments set aside.
    fn results(search: &Search, item: Item) -> smallvec::SmallVec<[(Cat, u8); 4]> {
        let rules = rules(search);
        if item.origin == Origin::Raised && rules.raising == Raising::Inner {
            return Default::default();
        }
        let most = rules.harmonic.into_iter().chain(rules.crossed).fold(rules.substitution.into(), u8::max);
        std::iter::once(item.cat).chain(search.cats.spine(item.cat).map(|f| f.result)).zip(0..=most).collect()
    }

    fn take_up(&mut self, search: &mut Search, item: Item) -> Metered {
        search.meter.spend(8)?;
        self.absorb(search, item)?;
        if item.origin == Origin::Leading || item.cat == Cat::COORDINATOR {
            return Ok(());
        }
        let results = Self::results(search, item);
        for &(result, degree) in &results {
            for (main, kind) in self.seekers.fitting(&search.cats, item.start, Side::Right, result) {
                if kind == 0 || degree == 1 {
                    self.combine(search, Side::Right, main, item, degree.max(kind))?;
                }
            }
        }
        let substituting = rules(search).substitution.then(|| rules::substituting(&search.cats, item.cat)).flatten();
        for (f, kind) in [(search.cats.functor(item.cat), 0), (substituting, SUBSTITUTION)] {
            match f {
                Some(f) if f.side == Side::Right => {
                    self.seekers.insert(&search.cats, item.end, f.side, f.arg, (item, kind))
                }
                Some(f) => {
                    for (other, degree) in self.offers.fitting(&search.cats, item.start, Side::Left, f.arg) {
                        if kind == 0 || degree == 1 {
                            self.combine(search, Side::Left, item, other, degree.max(kind))?;
                        }
                    }
                }
                None => {}
            }
        }
        if !results.is_empty() {
            self.coordinate(search, item)?;
        }
        for (result, degree) in results {
            self.offers.insert(&search.cats, item.end, Side::Left, result, (item, degree));
        }
        if !matches!(item.origin, Origin::Raised | Origin::Changed) {
            self.change(search, item, &mut vec![item.cat])?;
        }
        self.raise(search, item)
    }

    /// Punctuation goes to the word before it, or at the start of the sentence to the word after it.
    fn absorb(&mut self, search: &mut Search, item: Item) -> Metered {
        if !matches!(item.origin, Origin::Bare | Origin::Punctuated | Origin::Leading) {
            return Ok(());
        }
        self.words[item.end as usize].push(item);
        let absorbed = &rules(search).absorbed;
        if item.origin != Origin::Bare || absorbed.is_empty() {
            return Ok(());
        }
        let punctuation = search.cats.as_atom(item.cat).is_some_and(|atom| absorbed.contains(&atom));
        if punctuation && item.start == 0 {
            let node = self.node_for(search, Item { origin: Origin::Leading, ..item });
            search.forest.add(node, item.node, UNIT, NO_STEP);
        }
        for before in self.words[item.start as usize].clone() {
            let step = |side, cat| Step { rule: Rule::Absorb(side), cat, suspect: false };
            let leading = before.origin == Origin::Leading;
            if leading {
                self.join(search, before, item, step(Side::Left, item.cat), (Origin::Punctuated, RaisedSlashes::NONE))?;
            }
            if punctuation {
                let origin = if leading { Origin::Leading } else { Origin::Punctuated };
                self.join(search, before, item, step(Side::Right, before.cat), (origin, RaisedSlashes::NONE))?;
            }
        }
        Ok(())
    }

    fn coordinate(&mut self, search: &mut Search, right: Item) -> Metered {
        for at in 0..self.words[right.start as usize].len() {
            let word = self.words[right.start as usize][at];
            if word.cat != Cat::COORDINATOR {
                continue;
            }
            let tail = Item { node: search.forest.step(word.node, right.node, NO_STEP), ..right };
            for (left, degree) in self.offers.fitting(&search.cats, word.start, Side::Left, right.cat) {
                search.meter.spend(4)?;
                // Two raised atoms are coordinated before they are raised.
                if degree == 0
                    && (left.origin, right.origin) != (Origin::Raised, Origin::Raised)
                    && let Some(cat) = meet(&mut search.cats, left.cat, right.cat)
                {
                    let step = Step { rule: Rule::Coordinate(0), cat, suspect: false };
                    self.join(search, left, tail, step, (Origin::Plain, left.raised.either(right.raised)))?;
                }
            }
        }
        Ok(())
    }

    /// Follows every chain of type changes from `item` that meets no category twice.
    fn change(&mut self, search: &mut Search, item: Item, chain: &mut Vec<Cat>) -> Metered {
        for (number, change) in rules(search).changes.iter().enumerate() {
            let (cats, matching) = (&mut search.cats, search.grammar.settings.matching);
            let from = cats.functor(change.functor).map_or(change.functor, |f| f.arg);
            if cats.shape(from) != cats.shape(item.cat) && ![from, item.cat].iter().any(|&c| cats.has(c, has::VARIABLE))
            {
                continue;
            }
            let changed = self.combined.entry((change.functor, item.cat, 0));
            let changed = *changed.or_insert_with(|| apply(cats, matching, change.functor, item.cat));
            let Some(cat) = changed.filter(|cat| !chain.contains(cat)) else { continue };
            search.meter.spend(8 + chain.len())?;
            let link = search.forest.step(item.node, UNIT, self.record(Rule::Change(number), cat, false));
            let node = self.node_for(
                search,
                Item { cat: search.bounded(cat)?, origin: Origin::Changed, raised: RaisedSlashes::NONE, ..item },
            );
            search.forest.add(node, link, UNIT, NO_STEP);
            chain.push(cat);
            self.change(search, Item { cat, node: link, ..item }, chain)?;
            chain.pop();
        }
        Ok(())
    }

    fn raise(&mut self, search: &mut Search, item: Item) -> Metered {
        let Some(atom) = search.cats.as_atom(item.cat) else { return Ok(()) };
        let mut made = Vec::new();
        for at in 0..self.raisers.len() {
            let cats = &mut search.cats;
            let Some(over) = self.raisers.facing(cats, at, item.start, item.end) else { continue };
            let Some(f) = cats.functor(over).filter(|f| cats.as_atom(f.arg) == Some(atom)) else { continue };
            let matching = search.grammar.settings.matching;
            let raised =
                *self.raised.entry((item.cat, over)).or_insert_with(|| rules::raise(cats, matching, item.cat, over));
            if let Some(cat) = raised.filter(|cat| !made.contains(cat)) {
                made.push(cat);
                let node =
                    self.node_for(search, Item { cat, origin: Origin::Raised, raised: RaisedSlashes::FIRST, ..item });
                search.forest.add(node, item.node, UNIT, self.record(Rule::Raise(f.side.opposite()), cat, true));
            }
        }
        search.meter.spend(self.raisers.len() / 4)
    }

    fn proof(&self, search: &Search, picked: &mut std::slice::Iter<(Node, Way)>) -> Proof {
        let Some((_, way)) = picked.find(|(_, way)| way.step != NO_STEP) else { unreachable!("a way has its parts") };
        if let Some(edge) = way.word() {
            return Proof::word(search, edge);
        }
        let Step { mut rule, cat, .. } = self.steps[way.step as usize];
        let count = if rule == Rule::Coordinate(0) { 3 } else { 1 + usize::from(way.right != UNIT) };
        let children: Vec<Proof> = (0..count).map(|_| self.proof(search, picked)).collect();
        if count == 3 {
            children[1].walk(&mut |part| match part.rule {
                Rule::Word(edge) if part.cat == Cat::COORDINATOR => rule = Rule::Coordinate(edge),
                _ => {}
            });
        }
        Proof::new(rule, cat, children)
    }
}

impl Engine for Ccg {
    fn run(&mut self, search: &mut Search) -> Metered<Option<Node>> {
        let length = search.lattice.length();
        let open_rule = rules(search).changes.iter().any(|change| search.cats.has(change.functor, has::VARIABLE));
        let open = open_rule || search.lexicon_has(has::VARIABLE);
        self.offers.clear(open);
        self.seekers.clear(open);
        self.items.clear();
        self.steps.clear();
        self.words.iter_mut().for_each(Vec::clear);
        self.words.resize(self.words.len().max(length as usize + 1), Vec::new());
        self.raisers.find(search);
        let (mut edge, mut next) = (0, 0);
        for end in 1..=length {
            self.known.clear();
            while let Some(word) = search.lattice.edges.get(edge).filter(|word| word.end == end) {
                let item = Item {
                    start: word.start,
                    end,
                    cat: word.entry.cat,
                    origin: Origin::Bare,
                    raised: RaisedSlashes::NONE,
                    node: UNIT,
                };
                let node = self.node_for(search, item);
                search.forest.add(node, UNIT, UNIT, WORD | edge as u32);
                edge += 1;
            }
            while let Some(&item) = self.items.get(next) {
                self.take_up(search, item)?;
                next += 1;
            }
        }
        let whole =
            self.items.iter().filter(|item| (item.start, item.end) == (0, length) && item.origin != Origin::Leading);
        let roots: Vec<Node> = whole.filter(|item| search.is_goal(item.cat)).map(|item| item.node).collect();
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
        let plain = self.items.iter().filter(|item| !matches!(item.origin, Origin::Raised | Origin::Leading));
        plain.map(|&Item { start, end, node, .. }| Constituent { start, end, node }).collect()
    }

    fn distinct(&mut self, search: &Search, root: Node) -> Option<Vec<u128>> {
        let suspect = |way: &Way| self.steps.get(way.step as usize).is_some_and(|step| step.suspect);
        let doubtful = search.forest.count(root) > 1 && search.forest.used().any(suspect);
        doubtful.then(|| self.readings.distinct(&search.forest, &self.steps, root)).flatten()
    }
}
