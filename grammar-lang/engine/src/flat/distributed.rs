//! The values that the distributed features of each word get in a derivation.
//!
//! A step copies its result's value over those of its arguments, as a boundary tone does when it closes
//! a phrase. Types alone would let that value flow back into the words. So these values are read off
//! the proof, from the root down: a phrase that has none of its own takes the one it was unified with.

use super::{rule_name, word_name};
use crate::proof::Proof;
use crate::rule::Rule;
use crate::search::Search;
use cgc_core::internal::category::{Cat, Categories, FeatureId, Mode, Side, Value, ValueId};
use cgc_core::internal::meaning::flat::atoms;
use rustc_hash::FxHashMap;

/// By the name of a use of an entry or a rule, and by feature.
pub type Settled = FxHashMap<(String, FeatureId), ValueId>;

pub fn settled(search: &Search, proof: &Proof) -> Settled {
    let mut found = Settled::default();
    for &feature in &search.grammar.settings.ccg.modal.distributed {
        Descent { search, feature, found: &mut found }.visit(proof, None);
    }
    found
}

/// What `feature` is on the target of `part`, which belongs to `whole`. If only one value is stated in
/// `whole`, all atoms have that.
pub fn value_on(cats: &Categories, whole: Cat, part: Cat, feature: FeatureId) -> Option<Value> {
    let on = |atom| cats.features_of(atom).iter().find(|(own, _)| *own == feature).map(|own| own.1);
    let all = atoms(cats, whole).into_iter().filter_map(on);
    let mut stated = all.filter(|value| !matches!(value, Value::Tagged(_)));
    let only = stated.next().filter(|&first| stated.all(|other| other == first));
    only.or_else(|| on(cats.target(part)))
}

fn fixed(value: Option<Value>) -> Option<ValueId> {
    if let Value::Is(value) = value? { Some(value) } else { None }
}

fn unadapted(proof: &Proof) -> Cat {
    if proof.rule == Rule::Adapt { unadapted(&proof.children[0]) } else { proof.cat }
}

struct Descent<'a, 'g> {
    search: &'a Search<'g>,
    feature: FeatureId,
    found: &'a mut Settled,
}

impl Descent<'_, '_> {
    /// `given` is what the step above has unified with the target of `proof`.
    fn visit(&mut self, proof: &Proof, given: Option<ValueId>) {
        let stated = value_on(&self.search.cats, proof.cat, proof.cat, self.feature);
        let own = fixed(stated).filter(|_| proof.rule != Rule::Adapt).or(given);
        match proof.rule {
            Rule::Word(edge) => self.note(word_name(edge), own),
            Rule::Change(rule) => {
                self.note(rule_name(rule, proof), own);
                let functor = self.search.grammar.settings.ccg.changes[rule].functor;
                let input = &proof.children[0];
                self.visit(input, self.handed(functor, None, input, own));
            }
            Rule::Apply(side) | Rule::Compose { side, .. } | Rule::Substitute { side, .. } => {
                let (main, other) = proof.operands(side);
                self.visit(main, own);
                self.visit(other, self.handed(unadapted(main), Some(side), other, own));
            }
            _ => proof.children.iter().for_each(|child| self.visit(child, own)),
        }
    }

    /// What `functor` gives the phrase `other` on its `side`, when its own target has `own`.
    fn handed(
        &self,
        functor: Cat,
        side: Option<Side>,
        other: &Proof,
        own: Option<ValueId>,
    ) -> Option<ValueId> {
        let cats = &self.search.cats;
        let target = |cat| cats.as_atom(cats.target(cat));
        let taken = cats.spine(functor).find(|f| {
            let looks_there = f.mode.is(Mode::UNDIRECTED) || side.is_none_or(|side| f.side == side);
            looks_there && target(f.arg) == target(unadapted(other))
        })?;
        let on = |part| value_on(cats, functor, part, self.feature);
        // A phrase has its open value on all its atoms, so any of those in the argument can settle it.
        let mut wanted = atoms(cats, taken.arg).into_iter().filter_map(on);
        wanted.find_map(|value| fixed(Some(value)).or(own.filter(|_| Some(value) == on(functor))))
    }

    fn note(&mut self, name: String, value: Option<ValueId>) {
        self.found.extend(value.map(|value| ((name, self.feature), value)));
    }
}
