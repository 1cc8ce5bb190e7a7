//! The rules of CCG for use outside a search: to learn which rule made a step of a treebank, and to
//! make one entry of another.

use super::rules::adapters::{lifting, reordering};
use super::rules::{Rules, Scope};
use super::steps::Action;
use crate::rule::Rule;
use crate::search::{Held, Search};
use cgc_core::internal::Grammar;
use cgc_core::internal::category::{Cat, Categories, Side};
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::limits::{DEGREE, ORDERS};
use cgc_core::internal::meaning::Term;
use cgc_core::internal::settings::{Combination, Restricted, Settings};
use cgc_core::internal::unify::{Builder, Matching, ModalUnifier, Reordering, Spine};
use std::sync::Arc;

/// Application, and every form of composition and substitution.
pub struct Combinators {
    search: Search<'static>,
    rules: Rules,
}

impl Default for Combinators {
    fn default() -> Combinators {
        let mut settings = Settings::default();
        settings.ccg.harmonic = [DEGREE; 2];
        settings.ccg.crossed = [DEGREE; 2];
        for side in [Side::Left, Side::Right] {
            let forms = [false, true]
                .map(|crossed| Restricted::free(Combination::Substitution, side, crossed));
            settings.ccg.modal.restricted.extend(forms);
        }
        let lexicon = Arc::new(Vec::<(String, Entry)>::new());
        let grammar =
            Grammar { signature: Arc::default(), cats: Categories::default(), settings, lexicon };
        let mut search = Search::new(Held::Shared(Arc::new(grammar)));
        let mut rules = Rules::default();
        rules.prepare(&mut search);
        Combinators { search, rules }
    }
}

impl Combinators {
    /// Each rule that combines two neighbours, with its result. Forward rules come first, and on each
    /// side the lowest degree. `cats` must be the same table each time.
    pub fn between(&mut self, cats: &mut Categories, left: Cat, right: Cat) -> Vec<(Rule, Cat)> {
        let Combinators { search, rules } = self;
        std::mem::swap(cats, &mut search.cats);
        let outcomes = search.unmetered(|search| rules.binary(search, Scope::All, left, right));
        std::mem::swap(cats, &mut search.cats);
        let steps =
            outcomes.unwrap_or_default().map(|id| rules.steps().all[rules.outcome(id).step]);
        let named = steps.filter_map(|step| match step.action {
            Action::Rule(rule) => Some((rule, step.cat)),
            _ => None,
        });
        named.collect()
    }
}

/// What a rule with one premise makes of a category.
pub struct Changed {
    pub cat: Cat,
    /// The closed terms that must first be applied to the rule's term, to hand a `$` on, and to the
    /// premise's, to reorder a set.
    pub rule_adapter: Option<Term>,
    pub premise_adapter: Option<Term>,
}

/// Each category that the rule `functor` gives for `premise`.
pub fn changed(
    cats: &mut Categories,
    matching: Matching,
    functor: Cat,
    premise: Cat,
) -> Vec<Changed> {
    let mut found: Vec<Changed> = Vec::new();
    let mut tries = 0..ORDERS;
    let _: Result<(), ()> = ModalUnifier::each_way(matching, |unifier| {
        tries.next().ok_or(())?;
        let [mut rule, given] = [functor, premise].map(|cat| unifier.spine(cats, cat));
        let scope = rule.target.part(functor);
        let wanted = Spine::of(cats, rule.take(0).cat);
        let mut order = Reordering::default();
        if !unifier.unify(cats, wanted, given, &mut order) {
            return Ok(());
        }
        let mut builder = Builder::new(unifier);
        let cat = builder.build(cats, rule, 0, &[]).ok_or(())?;
        let stack = cats.spine(functor).find_map(|f| cats.stack(f));
        let length = stack.map_or(0, |var| builder.length(cats, scope, var).fixed);
        if found.iter().all(|known| known.cat != cat) {
            let premise_adapter = (!order.is_identity()).then(|| reordering(&order));
            found.push(Changed {
                cat,
                rule_adapter: lifting(cats, functor, |_| length),
                premise_adapter,
            });
        }
        Ok(())
    });
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::cat;

    #[test]
    fn each_rule_gives_its_textbook_result() {
        let cats = &mut Categories::default();
        let mut combinators = Combinators::default();
        let cases = [
            (r"s/(s\np)", r"s\np", ">", "s"),
            (r"s/(s\np)", r"s\np/np", ">B", "s/np"),
            ("s/n", r"n\np", ">Bx", r"s\np"),
            (r"n\np/np", r"s\n", "<B2", r"s\np/np"),
            (r"s\np/np", r"(s\np)\(s\np)/np", "<Sx", r"s\np/np"),
        ];
        for (left, right, name, result) in cases {
            let [left, right, result] = [left, right, result].map(|text| cat(cats, text));
            let found = combinators.between(cats, left, right);
            let named: Vec<_> =
                found.into_iter().map(|(rule, cat)| (rule.name(false), cat)).collect();
            assert_eq!(named, [(name.to_string(), result)]);
        }
    }
}
