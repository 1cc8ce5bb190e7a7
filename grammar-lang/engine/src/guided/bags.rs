//! The senses of phrases under a flat meaning: which of its predications they state.
//!
//! An entry is matched against the predications first. That gives each of its indices one of the
//! meaning's, which goes into its category as a feature value. From then on unification keeps the
//! indices right, and two phrases need only not overlap.

use super::Mask;
use cgc_core::internal::category::{Cat, Categories, FeatureId, Value, ValueId};
use cgc_core::internal::grammar::Signature;
use cgc_core::internal::meaning::flat::{Slot, UNSETTLED, atoms};
use cgc_core::internal::meaning::{Form, Term};
use rustc_hash::FxHashSet;

/// So many indices get a bit of their own. Further ones are never a reason to prune.
const TRACKED: usize = Indices::BITS as usize;

/// A set of indices, as bits.
pub type Indices = u64;
/// The most ways in which one term is matched.
const MATCHES: usize = 10_000;

pub struct Bags {
    /// The variable of each index. Number `n` is the feature value `n + 1`.
    indices: Vec<u32>,
    predications: Vec<Term>,
    /// By index, the predications that have it.
    around: Vec<Mask>,
    /// The predications that some word must state, and only one may.
    counted: Mask,
    /// Whether a predication about a feature without a value is stated all the same.
    states_unsettled: bool,
}

/// What a match gives a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Holder {
    /// A variable of the category.
    Variable(u32),
    /// A feature that an atom does not state.
    Unstated(Slot),
    /// A variable that the term binds itself.
    Local(u32),
}

/// One way for a term to state some of the predications.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Match {
    pub mask: Mask,
    pub values: Vec<(Holder, u32)>,
}

struct Matcher<'a> {
    bags: &'a Bags,
    cats: &'a Categories,
    signature: &'a Signature,
    atoms: Vec<Cat>,
}

impl Bags {
    /// `None` if `whole` has more predications than a mask holds.
    pub fn new(whole: &Term, states_unsettled: bool) -> Option<Bags> {
        let mut indices = Vec::new();
        let mut conjuncts = Vec::new();
        whole.gather_conjuncts(&mut indices, &mut conjuncts);
        let mut seen = FxHashSet::default();
        conjuncts.retain(|conjunct| seen.insert(conjunct.key()));
        let around = |&index: &u32| {
            Mask::of((0..conjuncts.len()).filter(|&at| conjuncts[at].mentions(index)))
        };
        let around = indices.iter().take(TRACKED).map(around).collect();
        let predications: Vec<Term> = conjuncts.into_iter().cloned().collect();
        let fits = predications.len() <= Mask::SIZE;
        let counted = Mask::of(0..predications.len());
        fits.then_some(Bags { indices, predications, around, counted, states_unsettled })
    }

    pub fn whole_mask(&self) -> Mask {
        self.counted
    }

    /// Stops counting the relations that two words with predicates of their own may both state, as a
    /// control verb and its complement do. `masks` are those of all words.
    pub fn allow_restating(&mut self, masks: &[Mask]) {
        let is_predicate = |&at: &usize| matches!(self.predications[at].form(), Form::App(head, _) if head == head.head());
        let predicates = Mask::of((0..self.predications.len()).filter(is_predicate));
        let heads: Vec<Mask> = masks.iter().copied().filter(|own| own.meets(predicates)).collect();
        for (at, first) in heads.iter().enumerate() {
            for both in heads[..at].iter().map(|&second| first.and(second)) {
                if !both.meets(predicates) {
                    self.counted = self.counted.without(both);
                }
            }
        }
        self.around.iter_mut().for_each(|own| *own = own.and(self.counted));
    }

    /// Whether a phrase has begun on an index that it can no longer finish, as its category, which has
    /// the indices `open`, gives no access to it.
    pub fn is_stranded(&self, mask: Mask, open: Indices) -> bool {
        let mut each = self.around.iter().enumerate();
        each.any(|(at, &all)| open >> at & 1 == 0 && mask.meets(all) && !mask.covers(all))
    }

    /// Each way for `term`, which is in normal form and belongs to `cat`, to state some predications.
    pub fn matches(
        &self,
        cats: &Categories,
        signature: &Signature,
        cat: Cat,
        term: &Term,
    ) -> Vec<Match> {
        let matcher = Matcher { bags: self, cats, signature, atoms: atoms(cats, cat) };
        let mut conjuncts = Vec::new();
        term.gather_conjuncts(&mut Vec::new(), &mut conjuncts);
        // What holds of a feature's value comes last, when its indices are known.
        conjuncts.sort_by_key(|conjunct| matcher.has_valued_slot(conjunct));
        let mut found = vec![Match::default()];
        for conjunct in conjuncts {
            let mut longer = Vec::new();
            for earlier in found {
                let before = longer.len();
                for (at, predication) in self.predications.iter().enumerate() {
                    if matcher.has_other_head(conjunct, predication) {
                        continue;
                    }
                    let mut values = earlier.values.clone();
                    if matcher.fits(conjunct, predication, &mut values) {
                        longer.push(Match { mask: earlier.mask.with(Mask::of([at])), values });
                    }
                }
                // A feature that gets no value says nothing.
                if longer.len() == before
                    && !self.states_unsettled
                    && matcher.has_valued_slot(conjunct)
                {
                    longer.push(earlier);
                }
            }
            longer.truncate(MATCHES);
            found = longer;
        }
        found
    }
}

impl Matcher<'_> {
    fn slot(&self, term: &Term) -> Option<Slot> {
        if let Form::Const(name) = term.form() { Slot::named(name, self.signature) } else { None }
    }

    /// A quick way to tell that most predications do not fit.
    fn has_other_head(&self, pattern: &Term, wanted: &Term) -> bool {
        let heads = (pattern.head().form(), wanted.head().form());
        matches!(heads, (Form::Const(own), Form::Const(theirs)) if own != theirs && !own.starts_with('?'))
    }

    fn has_valued_slot(&self, conjunct: &Term) -> bool {
        let mut has_one = false;
        conjunct.constants(&mut |name| {
            let slot = Slot::named(name, self.signature);
            has_one |= slot.is_some_and(|slot| !self.signature.feature(slot.feature).is_index());
        });
        has_one
    }

    fn fits(&self, pattern: &Term, wanted: &Term, values: &mut Vec<(Holder, u32)>) -> bool {
        let mut hold = |holder, value| match values.iter().find(|(own, _)| *own == holder) {
            Some(&(_, known)) => known == value,
            None => {
                values.push((holder, value));
                true
            }
        };
        if let Some(slot) = self.slot(pattern) {
            let features =
                self.atoms.get(slot.atom).map_or(&[][..], |&atom| self.cats.features_of(atom));
            let stated = features.iter().find(|(own, _)| *own == slot.feature).map(|(_, own)| *own);
            let allowed = stated.and_then(|own| self.cats.allowed(own));
            let Some(value) = self.value(slot.feature, wanted) else {
                return self.bags.states_unsettled
                    && *wanted == Term::constant(UNSETTLED)
                    && !matches!(stated, Some(Value::Is(_)));
            };
            let holder =
                stated.and_then(Value::variable).map_or(Holder::Unstated(slot), Holder::Variable);
            return allowed.is_none_or(|set| set.contains(value)) && hold(holder, value.0.into());
        }
        match (pattern.form(), wanted.form()) {
            (Form::Var(own), Form::Var(theirs)) => hold(Holder::Local(*own), *theirs),
            (Form::Lam(own, ours), Form::Lam(var, theirs)) => {
                hold(Holder::Local(*own), *var) && self.fits(ours, theirs, values)
            }
            (Form::App(f, x), Form::App(g, y)) => {
                self.fits(f, g, values) && self.fits(x, y, values)
            }
            (Form::Var(_) | Form::Lam(..) | Form::App(..), _) => false,
            _ => pattern == wanted || pattern.key() == wanted.key(),
        }
    }

    /// The value of `feature` that `term` stands for.
    fn value(&self, feature: FeatureId, term: &Term) -> Option<ValueId> {
        let feature = self.signature.feature(feature);
        let number = match term.form() {
            Form::Var(var) if feature.is_index() => {
                1 + self.bags.indices.iter().position(|own| own == var)?
            }
            Form::Const(name) if !feature.is_index() => {
                feature.values.iter().position(|own| **own == **name)?
            }
            _ => return None,
        };
        Some(ValueId::new(number))
    }
}

impl Match {
    fn value(&self, holder: Holder) -> Option<Value> {
        let &(_, value) = self.values.iter().find(|(own, _)| *own == holder)?;
        Some(Value::Is(ValueId::new(value as usize)))
    }

    /// The value that it gives a slot which no category states.
    pub fn unstated(&self, slot: Slot) -> Option<Value> {
        self.value(Holder::Unstated(slot))
    }

    /// `cat` with the values that the match has given it.
    pub fn filled(&self, cats: &mut Categories, cat: Cat) -> Cat {
        let mut atom = 0;
        cats.map_features(cat, &mut |_, _, mut features| {
            for (_, value) in &mut features {
                let held = value.variable().and_then(|var| self.value(Holder::Variable(var)));
                *value = held.unwrap_or(*value);
            }
            for &(holder, _) in &self.values {
                if let Holder::Unstated(slot) = holder
                    && slot.atom == atom
                    && features.iter().all(|(own, _)| *own != slot.feature)
                {
                    features.extend(self.value(holder).map(|value| (slot.feature, value)));
                }
            }
            atom += 1;
            features
        })
    }
}

/// The bit of an index. Anything else has all bits, as it may become any.
pub fn bit_of(value: Option<Value>) -> Indices {
    match value {
        Some(Value::Is(value)) if (1..=TRACKED).contains(&value.index()) => {
            1 << (value.index() - 1)
        }
        _ => Indices::MAX,
    }
}
