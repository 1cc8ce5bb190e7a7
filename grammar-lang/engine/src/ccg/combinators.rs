//! The table of rules, for those who have a derivation and want to know which rule made a step.

use super::rules::{Rules, Scope};
use super::steps::Action;
use crate::rule::Rule;
use crate::search::{Held, Search};
use cgc_core::internal::Grammar;
use cgc_core::internal::category::{Cat, Categories, Side};
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::limits::DEGREE;
use cgc_core::internal::settings::{Combination, Restricted, Settings};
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
