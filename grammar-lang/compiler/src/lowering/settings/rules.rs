//! The items of a `rules` line.

use super::SettingsReader;
use crate::report::code::Code;
use crate::report::diagnostic::Diagnostic;
use crate::resolve::Scope;
use cgc_core::internal::category::{Cat, Side};
use cgc_core::internal::limits;
use cgc_core::internal::order::Order;
use cgc_core::internal::settings::{CcgRules, Combination, ModalRules, Raise, Raising, Restricted};
use cgc_core::internal::weight::Weight;
use cgc_syntax::Span;
use cgc_syntax::ast::RuleChoice;
use std::cmp::Ordering;

/// The names that may follow `rules`.
pub const RULES: [&str; 20] = [
    "application",
    "composition",
    "crossed",
    "forward-composition",
    "backward-composition",
    "forward-crossed",
    "backward-crossed",
    "substitution",
    "forward-substitution",
    "backward-substitution",
    "forward-crossed-substitution",
    "backward-crossed-substitution",
    "raising",
    "forward-raising",
    "backward-raising",
    "inner-raising",
    "forward-inner-raising",
    "backward-inner-raising",
    "unmixed",
    "openccg",
];

fn composes(rule: &str) -> bool {
    rule.ends_with("composition") || rule.ends_with("crossed")
}

/// Where the main functor of `rule` may look.
fn sides(rule: &str) -> impl Iterator<Item = Side> {
    let both = [(Side::Right, "backward"), (Side::Left, "forward")];
    both.into_iter().filter(move |(_, other)| !rule.starts_with(other)).map(|(side, _)| side)
}

/// The forms that a name of composition or substitution stands for, without restrictions.
fn forms(rule: &str, degree: u8) -> impl Iterator<Item = Restricted> {
    let combination =
        if composes(rule) { Combination::Composition(degree) } else { Combination::Substitution };
    sides(rule).map(move |side| {
        let crossed = rule.contains("crossed") || (rule == "substitution" && side == Side::Left);
        Restricted::free(combination, side, crossed)
    })
}

/// Turns on `rule`, which is one of [`RULES`], for all categories. Only composition has a `degree`.
pub fn add_rule(rules: &mut CcgRules, rule: &str, degree: u8) {
    match rule {
        "substitution" => rules.substitution = true,
        "raising" => rules.raising = Raising::Full,
        "inner-raising" => rules.raising = rules.raising.and(Raising::Inner),
        "forward-inner-raising" => rules.raising = rules.raising.and(Raising::ForwardInner),
        "backward-inner-raising" => rules.raising = rules.raising.and(Raising::BackwardInner),
        "openccg" => {
            rules.modal.unmixed = true;
            rules.modal.is_like_openccg = true;
        }
        "unmixed" => rules.modal.unmixed = true,
        _ if rule.ends_with("substitution") => rules.modal.restricted.extend(forms(rule, degree)),
        _ if composes(rule) => {
            let degrees =
                if rule.ends_with("crossed") { &mut rules.crossed } else { &mut rules.harmonic };
            for side in sides(rule) {
                degrees[side as usize] = degrees[side as usize].max(degree);
            }
        }
        _ => {}
    }
}

/// Puts the rules in an order that does not depend on that of statements.
pub fn sort(rules: &mut ModalRules, order: Order) {
    let lists = |a: &[Cat], b: &[Cat]| {
        let mut pairs = a.iter().zip(b).map(|(&a, &b)| order.compare(a, b));
        a.len().cmp(&b.len()).then(pairs.find(|each| each.is_ne()).unwrap_or(Ordering::Equal))
    };
    rules.restricted.sort_by(|a, b| {
        ((a.combination, a.side, a.crossed).cmp(&(b.combination, b.side, b.crossed)))
            .then_with(|| lists(&a.of, &b.of))
            .then_with(|| lists(&a.with, &b.with))
            .then_with(|| lists(&a.over, &b.over))
            .then(b.weight.cmp(&a.weight))
    });
    rules.restricted.dedup();
    rules.raisings.sort_by(|a, b| {
        a.side
            .cmp(&b.side)
            .then_with(|| lists(&[a.of, a.to], &[b.of, b.to]))
            .then(b.weight.cmp(&a.weight))
    });
    rules.raisings.dedup_by_key(|raise| (raise.side, raise.of, raise.to));
    rules.distributed.sort();
    rules.distributed.dedup();
}

impl SettingsReader<'_, '_> {
    fn bad_rule<T>(
        &mut self,
        scope: Scope,
        span: Span,
        message: String,
        example: Option<&str>,
    ) -> Option<T> {
        let error = Diagnostic::new(Code::UnknownSetting, scope.at(span), message);
        self.resolver.fail(match example {
            None => error,
            Some(example) => error.help(format!("write it as in `rules {example}`")),
        })
    }

    pub(super) fn rule(&mut self, scope: Scope, choice: &RuleChoice) {
        let Some(rule) = self.choice(scope, choice.name, "a rule", &RULES).map(|at| RULES[at])
        else {
            return;
        };
        let Some(degree) = self.degree(scope, rule, choice) else { return };
        let is_directed_raising = rule.ends_with("ward-raising");
        let weight = self.resolver.weight(scope, choice.weight);
        let is_bare = choice.restrictions.is_empty() && choice.weight.is_none();
        if is_directed_raising || (rule == "raising" && !is_bare) {
            self.raising(scope, rule, choice, weight);
        } else if is_bare {
            add_rule(&mut self.settings.ccg, rule, degree);
        } else if composes(rule) || rule.ends_with("substitution") {
            let example = r"backward-crossed over s\np";
            let Some([of, with, over]) =
                self.restrictions(scope, choice, ["of", "with", "over"], example)
            else {
                return;
            };
            let restricted = |form| Restricted {
                of: of.clone(),
                with: with.clone(),
                over: over.clone(),
                weight,
                ..form
            };
            self.settings.ccg.modal.restricted.extend(forms(rule, degree).map(restricted));
        } else {
            let message = format!("`{rule}` cannot be restricted or weighed");
            self.bad_rule::<()>(scope, choice.span, message, None);
        }
    }

    fn degree(&mut self, scope: Scope, rule: &str, choice: &RuleChoice) -> Option<u8> {
        let Some(written) = choice.degree else { return Some(1) };
        if !composes(rule) {
            return self.bad_rule(scope, written, format!("`{rule}` has no degree"), None);
        }
        if let Ok(degree @ 1..=limits::DEGREE) = written.of(scope.text).parse() {
            return Some(degree);
        }
        let message = format!("a degree is a number from 1 to {}", limits::DEGREE);
        self.bad_rule(scope, written, message, None)
    }

    fn raising(
        &mut self,
        scope: Scope,
        rule: &str,
        choice: &RuleChoice,
        weight: Weight,
    ) -> Option<()> {
        let example = format!("{rule} of np to s$");
        let [raised, results] = self.restrictions(scope, choice, ["of", "to"], &example)?;
        if raised.is_empty() || results.is_empty() {
            let message = format!("`{rule}` needs to know what is raised, and to what");
            return self.bad_rule(scope, choice.span, message, Some(&example));
        }
        for side in sides(rule) {
            let pairs = raised
                .iter()
                .flat_map(|&of| results.iter().map(move |&to| Raise { side, of, to, weight }));
            self.settings.ccg.modal.raisings.extend(pairs);
        }
        Some(())
    }

    /// The categories after each of `keywords`.
    fn restrictions<const N: usize>(
        &mut self,
        scope: Scope,
        choice: &RuleChoice,
        keywords: [&str; N],
        example: &str,
    ) -> Option<[Vec<Cat>; N]> {
        let mut lists = std::array::from_fn(|_| Vec::new());
        for (keyword, categories) in &choice.restrictions {
            let written = keyword.of(scope.text);
            let Some(at) = keywords.iter().position(|known| *known == written) else {
                let message = format!("`{}` takes no `{written}`", choice.name.of(scope.text));
                return self.bad_rule(scope, *keyword, message, Some(example));
            };
            for category in categories {
                lists[at].push(self.resolver.category(scope, category)?);
            }
        }
        Some(lists)
    }
}
