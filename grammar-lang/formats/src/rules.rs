//! The `rules` line of a CCG grammar.

use cgc_core::category::Side;
use cgc_core::settings::{CcgRules, Raising};

/// The items of a `rules` line that chooses the combinators of `rules`.
pub fn rule_names(rules: &CcgRules) -> Vec<String> {
    let mut names = Vec::new();
    for (name, degrees) in [("composition", rules.harmonic), ("crossed", rules.crossed)] {
        let (forward, backward) = (degrees[Side::Right as usize], degrees[Side::Left as usize]);
        let choices: &[_] = if forward == backward {
            &[("", forward)]
        } else {
            &[("forward-", forward), ("backward-", backward)]
        };
        names.extend(
            choices
                .iter()
                .filter(|(_, degree)| *degree > 0)
                .map(|(way, degree)| format!("{way}{name} {degree}")),
        );
    }
    names.extend(rules.substitution.then(|| "substitution".into()));
    match rules.raising {
        Raising::Full => names.push("raising".into()),
        Raising::Inner => names.push("inner-raising".into()),
        Raising::Off if names.is_empty() => names.push("application".into()),
        Raising::Off => {}
    }
    names
}
