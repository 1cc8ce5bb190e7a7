//! The `rules` line of a CCG grammar.

use cgc_core::internal::category::{Cat, Side};
use cgc_core::internal::notation::Printer;
use cgc_core::internal::settings::{CcgRules, Combination, ModalRules, Raising};

/// The items of a `rules` line that chooses the combinators of `rules`.
pub fn rule_names(rules: &CcgRules) -> Vec<String> {
    let mut names = Vec::new();
    for (name, degrees) in [("composition", rules.harmonic), ("crossed", rules.crossed)] {
        let forward = degrees[Side::Right as usize];
        let backward = degrees[Side::Left as usize];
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
    if rules.substitution {
        names.push("substitution".into());
    }
    match rules.raising {
        Raising::Full => names.push("raising".into()),
        Raising::Inner => names.push("inner-raising".into()),
        Raising::ForwardInner => names.push("forward-inner-raising".into()),
        Raising::BackwardInner => names.push("backward-inner-raising".into()),
        Raising::Off if names.is_empty() => names.push("application".into()),
        Raising::Off => {}
    }
    names
}

/// The further items for the rules of multimodal CCG.
pub fn modal_rule_names(rules: &ModalRules, printer: &Printer) -> Vec<String> {
    let direction = |side| if side == Side::Right { "forward" } else { "backward" };
    let after = |keyword: &str, cats: &[Cat]| {
        let printed: Vec<String> = cats.iter().map(|&cat| printer.print(cat)).collect();
        if cats.is_empty() { String::new() } else { format!(" {keyword} {}", printed.join(" | ")) }
    };
    let restricted = rules.restricted.iter().map(|rule| {
        let name = match (rule.combination, rule.crossed) {
            (Combination::Composition(1), false) => "composition".into(),
            (Combination::Composition(1), true) => "crossed".into(),
            (Combination::Composition(degree), false) => format!("composition {degree}"),
            (Combination::Composition(degree), true) => format!("crossed {degree}"),
            (Combination::Substitution, false) => "substitution".into(),
            (Combination::Substitution, true) => "crossed-substitution".into(),
        };
        let lists = [after("of", &rule.of), after("with", &rule.with), after("over", &rule.over)];
        format!("{}-{name}{}{}", direction(rule.side), lists.concat(), rule.weight.annotation())
    });
    let raisings = rules.raisings.iter().map(|raise| {
        let lists = after("of", &[raise.of]) + &after("to", &[raise.to]);
        format!("{}-raising{lists}{}", direction(raise.side), raise.weight.annotation())
    });
    let mut names: Vec<String> = restricted.chain(raisings).collect();
    if rules.unmixed {
        names.push(if rules.is_like_openccg { "openccg" } else { "unmixed" }.into());
    }
    names
}
