//! What the filters hold against a sentence, in words.

use crate::report::code::Code;
use crate::report::wording::{article, number, surplus};
use cgc_core::internal::Grammar;
use cgc_core::internal::category::{Cat, Side};
use cgc_engine::internal::filters::{Fault, Inequality, Pruning, RegisterRow};
use cgc_engine::internal::lattice::Lattice;

pub struct Reason {
    pub code: Code,
    pub message: String,
    pub detail: String,
}

/// `asked` is the category that the sentence was to have, or empty for a sentence.
pub fn reason(grammar: &Grammar, lattice: &Lattice, fault: &Fault, asked: &[Cat]) -> Reason {
    let name = |atom| grammar.signature.atom(atom);
    match fault {
        Fault::Unbalanced(gaps) => {
            let goal =
                asked.first().map_or("a sentence".into(), |&goal| article(&grammar.print(goal)));
            let message = format!("no choice of categories makes this {goal}");
            Reason {
                code: Code::UnbalancedSentence,
                message,
                detail: surplus(&grammar.signature, gaps),
            }
        }
        Fault::Direction { edge, side, atom } => {
            let word = lattice.word(&lattice.edges[*edge]);
            let detail = format!(
                "`{word}` looks {} for {}, and none is free there",
                side.name(),
                article(name(*atom))
            );
            Reason {
                code: Code::WrongDirection,
                message: "the counts balance, but an argument is on the wrong side".into(),
                detail,
            }
        }
        Fault::Unconjoinable { edge, row } => {
            let message = format!(
                "the two sides of `{}` cannot be conjoined",
                lattice.word(&lattice.edges[*edge])
            );
            Reason { code: Code::Unconjoinable, message, detail: inequality(name(row.atom), row) }
        }
    }
}

/// The broken inequality of a row of registers, in words and as the paper writes it.
fn inequality(atom: &str, row: &RegisterRow) -> String {
    let Some(broken @ (Inequality::Heads(side) | Inequality::Arguments(side))) = row.broken else {
        return String::new();
    };
    let here = row.sides[side as usize];
    let there = row.sides[side.opposite() as usize];
    let near = side.name();
    let far = side.opposite().name();
    let letter = |side| if side == Side::Left { "λ" } else { "ρ" };
    if let Inequality::Heads(_) = broken {
        let over = here.freehead - there.freearg;
        let room = there.satarg;
        let words = number(over as u32);
        let few = number(room as u32);
        format!(
            "the {near} side has {words} {atom} that nothing takes, and the {far} side has {few} {atom} to set beside that ({} = {over} > satarg = {room})",
            letter(side)
        )
    } else {
        let short = here.freearg - there.freehead;
        let room = there.sathead;
        let words = number(short as u32);
        let few = number(room as u32);
        format!(
            "the {near} side lacks {words} {atom}, and the {far} side has {few} {atom} to share (−{} = {short} > sathead = {room})",
            letter(side.opposite())
        )
    }
}

/// The stages of the pruning table, each with its survivors in decimal, or `None` past the budget.
pub fn stages(pruning: &Pruning) -> [(&'static str, Option<String>); 4] {
    let count = |count: &Option<_>| count.as_ref().map(ToString::to_string);
    [
        ("possible", Some(pruning.possible.to_string())),
        ("balanced", count(&pruning.balanced)),
        ("directional", count(&pruning.directional)),
        ("conjoinable", count(&pruning.conjoinable)),
    ]
}

/// `part` as a percentage of `whole`, both in decimal and of any size.
pub fn percentage(part: &str, whole: &str) -> String {
    let log = |digits: &str| {
        format!("0.{digits}").parse::<f64>().map_or(0.0, f64::log10) + digits.len() as f64
    };
    match log(part) - log(whole) + 2.0 {
        _ if part == "0" => "0%".into(),
        power if power >= -2.0 => {
            format!("{:.1$}%", 10f64.powf(power), (2.0 - power.floor()).clamp(0.0, 3.0) as usize)
        }
        power => format!("{:.1}e{}%", 10f64.powf(power - power.floor()), power.floor()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_percentage_is_found_for_numbers_of_any_size() {
        assert_eq!(percentage("1", "4"), "25.0%");
        assert_eq!(percentage("0", "4"), "0%");
        assert_eq!(percentage("3", &format!("2{}", "0".repeat(400))), "1.5e-398%");
    }
}
