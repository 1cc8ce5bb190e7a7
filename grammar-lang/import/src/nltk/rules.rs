//! The `rules` line for the rules that a script gives its parser.

use super::super::Notes;
use super::super::python::Rules;
use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rule {
    ForwardApplication,
    BackwardApplication,
    /// In NLTK it crosses too, and so does its mirror image.
    ForwardComposition,
    BackwardComposition,
    BackwardCrossed,
    ForwardSubstitution,
    BackwardSubstitution,
    ForwardRaising,
    BackwardRaising,
}

use Rule::*;

const DEFAULT: [Rule; 9] = [
    ForwardApplication,
    BackwardApplication,
    ForwardComposition,
    BackwardComposition,
    BackwardCrossed,
    ForwardSubstitution,
    BackwardSubstitution,
    ForwardRaising,
    BackwardRaising,
];

/// The rules that one of NLTK's names stands for.
fn named(name: &str) -> Option<&'static [Rule]> {
    Some(match name {
        "DefaultRuleSet" => &DEFAULT,
        "ApplicationRuleSet" => &[ForwardApplication, BackwardApplication],
        "CompositionRuleSet" => &[ForwardComposition, BackwardComposition, BackwardCrossed],
        "SubstitutionRuleSet" => &[ForwardSubstitution, BackwardSubstitution],
        "TypeRaiseRuleSet" => &[ForwardRaising, BackwardRaising],
        "ForwardApplication" => &[ForwardApplication],
        "BackwardApplication" => &[BackwardApplication],
        "ForwardComposition" => &[ForwardComposition],
        "BackwardComposition" => &[BackwardComposition],
        "BackwardBx" => &[BackwardCrossed],
        "ForwardSubstitution" => &[ForwardSubstitution],
        "BackwardSx" => &[BackwardSubstitution],
        "ForwardTypeRaiseRule" => &[ForwardRaising],
        "BackwardTypeRaiseRule" => &[BackwardRaising],
        _ => return None,
    })
}

#[derive(PartialEq, Eq)]
struct RuleSet(BTreeSet<Rule>);

impl RuleSet {
    /// It fails with the first name that is none of NLTK's rules.
    fn of(parser: &Rules) -> Result<RuleSet, &str> {
        let mut rules = BTreeSet::new();
        for name in &parser.names {
            rules.extend(named(name).ok_or(name.as_str())?);
        }
        Ok(RuleSet(rules))
    }

    fn has(&self, rule: Rule) -> bool {
        self.0.contains(&rule)
    }

    fn line(&self) -> String {
        let crosses_backward = self.has(BackwardComposition) || self.has(BackwardCrossed);
        let composition = match (self.has(ForwardComposition), self.has(BackwardComposition)) {
            (true, true) => "composition 1, crossed 1",
            (true, false) if crosses_backward => "forward-composition 1, crossed 1",
            (true, false) => "forward-composition 1, forward-crossed 1",
            (false, true) => "backward-composition 1, backward-crossed 1",
            (false, false) if crosses_backward => "backward-crossed 1",
            (false, false) => "",
        };
        let substitution = match (self.has(ForwardSubstitution), self.has(BackwardSubstitution)) {
            (true, true) => "substitution",
            (true, false) => "forward-substitution",
            (false, true) => "backward-crossed-substitution",
            (false, false) => "",
        };
        let raising = match (self.has(ForwardRaising), self.has(BackwardRaising)) {
            (true, true) => "inner-raising",
            (true, false) => "forward-inner-raising",
            (false, true) => "backward-inner-raising",
            (false, false) => "",
        };
        let mut items = vec![composition, substitution, raising];
        items.retain(|item| !item.is_empty());
        format!("rules {}", if items.is_empty() { "application".into() } else { items.join(", ") })
    }

    /// Where [`line`](Self::line) allows more than the script does.
    fn excess(&self) -> impl Iterator<Item = &'static str> {
        let excess = [
            (
                !self.has(ForwardApplication) || !self.has(BackwardApplication),
                "application is always on, in both directions",
            ),
            (
                self.has(BackwardCrossed) && !self.has(BackwardComposition),
                "`backward-crossed` passes on any argument, and `BackwardBx` only an atom",
            ),
            (
                self.has(ForwardSubstitution) != self.has(BackwardSubstitution),
                "one form of substitution alone shares any argument, and NLTK's only an atom",
            ),
        ];
        excess.into_iter().filter(|(holds, _)| *holds).map(|(_, what)| what)
    }
}

/// The `rules` line of the first of `parsers`, after a comment that says where it comes from.
pub fn lines(parsers: &[Rules], notes: &mut Notes) -> String {
    let default = || {
        let comment =
            "# NLTK's DefaultRuleSet. For its ApplicationRuleSet, write `rules application`.";
        format!("{comment}\n{}", RuleSet(DEFAULT.into()).line())
    };
    let Some((first, others)) = parsers.split_first() else { return default() };
    let source = |parser: &Rules| parser.names.join(" + ");
    let rules = match RuleSet::of(first) {
        Ok(rules) => rules,
        Err(name) => {
            let cause = format!(
                "this parser's rules, as `{name}` is not one of NLTK's; the grammar has the default rules"
            );
            notes.left_out(first.line, &cause);
            return format!("# Left out: the rules {}\n{}", source(first), default());
        }
    };
    for excess in rules.excess() {
        notes.add(first.line, format!("the grammar allows more than this parser: {excess}"));
    }
    let mut lines = format!("# The script's rules: {}", source(first)).trim_end().to_string();
    lines += &format!("\n{}", rules.line());
    for other in others {
        match RuleSet::of(other) {
            Ok(own) if own == rules => continue,
            Ok(own) => lines += &format!("\n# Left out: {}", own.line()),
            Err(_) => lines += &format!("\n# Left out: the rules {}", source(other)),
        }
        let cause = format!("this parser's rules; the grammar has those of line {}", first.line);
        notes.left_out(other.line, &cause);
    }
    lines
}
