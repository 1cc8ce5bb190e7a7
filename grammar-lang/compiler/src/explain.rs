//! Why a sentence fails, in words, for tests, `cgc explain`, `cgc parse` and hovers alike.

use crate::wording::{article, number, surplus};
use cgc_core::category::{Cat, Side, has};
use cgc_core::text::listed;
use cgc_core::{Calculus, Grammar, limits};
use cgc_engine::filters::{Fault, Inequality, Pruning, RegisterRow};
use cgc_engine::lattice::{Edge, Lattice};
use cgc_engine::{Cancel, Derivation, Incremental, MEANINGS_SEARCHED, Parse, Parser, Status};
use rustc_hash::FxHashSet;

pub struct Reason {
    pub code: &'static str,
    pub message: String,
    pub detail: String,
}

/// `asked` is the category that the sentence was to have, or empty for a sentence.
pub fn reason(grammar: &Grammar, lattice: &Lattice, fault: &Fault, asked: &[Cat]) -> Reason {
    let name = |atom: u16| &grammar.signature.atoms[usize::from(atom)];
    match fault {
        Fault::Unbalanced(gaps) => {
            let goal =
                asked.first().map_or("a sentence".into(), |&goal| article(&grammar.print(goal)));
            let message = format!("no choice of categories makes this {goal}");
            Reason {
                code: "unbalanced-sentence",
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
                code: "wrong-direction",
                message: "the counts balance, but an argument is on the wrong side".into(),
                detail,
            }
        }
        Fault::Unconjoinable { edge, row } => {
            let message = format!(
                "the two sides of `{}` cannot be conjoined",
                lattice.word(&lattice.edges[*edge])
            );
            Reason { code: "unconjoinable", message, detail: inequality(name(row.atom), row) }
        }
    }
}

/// The broken inequality of a row of registers, in words and as the paper writes it.
fn inequality(atom: &str, row: &RegisterRow) -> String {
    let Some(broken @ (Inequality::Heads(side) | Inequality::Arguments(side))) = row.broken else {
        return String::new();
    };
    let (here, there) = (row.sides[side as usize], row.sides[side.opposite() as usize]);
    let (near, far) = (side.name(), side.opposite().name());
    let letter = |side| if side == Side::Left { "λ" } else { "ρ" };
    if let Inequality::Heads(_) = broken {
        let (over, room) = (here.freehead - there.freearg, there.satarg);
        let (words, few) = (number(over as u32), number(room as u32));
        format!(
            "the {near} side has {words} {atom} that nothing takes, and the {far} side has {few} {atom} to set beside that ({} = {over} > satarg = {room})",
            letter(side)
        )
    } else {
        let (short, room) = (here.freearg - there.freehead, there.sathead);
        let (words, few) = (number(short as u32), number(room as u32));
        format!(
            "the {near} side lacks {words} {atom}, and the {far} side has {few} {atom} to share (−{} = {short} > sathead = {room})",
            letter(side.opposite())
        )
    }
}

/// Under `calculus axiomatic`: the first piece that cannot continue the sentence, and what was expected.
pub fn stuck(
    grammar: &Grammar,
    lattice: &Lattice,
    goals: &[Cat],
    cancel: &Cancel,
) -> Option<(u32, String)> {
    let stuck = (grammar.calculus() == Calculus::Axiomatic)
        .then(|| Incremental::towards(grammar, goals, cancel).stuck(lattice))??;
    let expected: Vec<String> = stuck.expected.iter().take(8).map(|cat| article(cat)).collect();
    let expected =
        if expected.is_empty() { "nothing more".into() } else { listed(&expected, "or") };
    let reason = match lattice.pieces.get(stuck.at as usize) {
        Some(_) => format!(
            "`{}` cannot continue the sentence: expected {expected}",
            lattice.piece(stuck.at as usize)
        ),
        None => format!("the sentence ends too early: expected {expected}"),
    };
    Some((stuck.at, reason))
}

/// For a sentence without a derivation: that its features are all that stands in the way, and whose.
pub fn feature_clash(
    grammar: &Grammar,
    lattice: &Lattice,
    goals: &[Cat],
    cancel: &Cancel,
) -> Option<String> {
    const BUDGET: u64 = 200_000;
    const SUSPECTS: usize = 30;
    // A shape lacks slash restrictions too, which are not to be blamed on features.
    let is_narrowed = |edge: &Edge| {
        grammar.cats.flags(edge.entry.cat) & (has::FEATURES | has::MODE) == has::FEATURES
    };
    let mut suspects: Vec<&str> = lattice
        .edges
        .iter()
        .filter(|edge| is_narrowed(edge))
        .map(|edge| lattice.word(edge))
        .collect();
    suspects.first()?;
    let mut parser = Parser::new(grammar).with_budget(BUDGET).with_cancel(cancel);
    let mut parses_without = |word: Option<&str>| {
        let mut plain = lattice.clone();
        let freed = plain
            .edges
            .iter_mut()
            .filter(|edge| is_narrowed(edge) && word.is_none_or(|word| lattice.word(edge) == word));
        freed.for_each(|edge| edge.entry.cat = grammar.cats.shape(edge.entry.cat));
        parser.parse_lattice(plain, goals).status() == Status::Accepted
    };
    if !parses_without(None) {
        return None;
    }
    let mut seen = FxHashSet::default();
    suspects.retain(|word| seen.insert(*word));
    let culprits = suspects.into_iter().take(SUSPECTS).filter(|word| parses_without(Some(word)));
    let culprits: Vec<String> = culprits.map(|word| format!("`{word}`")).collect();
    let whose = if culprits.is_empty() { "its words".into() } else { listed(&culprits, "or") };
    Some(format!("features clash: it would parse without those of {whose}"))
}

/// An atom that the whole of a rejected sentence has, with its number of readings as that.
pub fn whole_string(
    grammar: &Grammar,
    lattice: &Lattice,
    cancel: &Cancel,
) -> Option<(String, String)> {
    const BUDGET: u64 = 1_000_000;
    const ATOMS: usize = 64;
    let mut grammar = grammar.clone();
    let atoms = 0..grammar.signature.atoms.len().min(ATOMS) as u16;
    let atoms: Vec<Cat> = atoms.map(|atom| grammar.cats.atom(atom)).collect();
    let mut parser = Parser::new(&grammar).with_budget(BUDGET).with_cancel(cancel);
    let mut readings = |goals: &[Cat]| {
        let mut parse = parser.parse_lattice(lattice.clone(), goals);
        parse.readings().filter(|_| parse.status() == Status::Accepted)
    };
    readings(&atoms)?;
    atoms.iter().find_map(|&atom| Some((grammar.print(atom), readings(&[atom])?)))
}

/// Why a search did not finish.
pub fn gave_up(parse: &Parse) -> String {
    if parse.lattice().is_too_long() {
        format!("the sentence has more than {} words, which is the limit", limits::SENTENCE_LENGTH)
    } else if parse.status() == Status::Accepted && parse.is_complete() {
        let (readings, steps) = (MEANINGS_SEARCHED, limits::REDUCTION_STEPS);
        format!(
            "it has more than {readings} readings, or a meaning that takes more than {steps} steps to reduce"
        )
    } else if parse.outgrew() {
        let (size, depth) = (limits::DERIVED_SIZE, limits::DERIVED_DEPTH);
        format!(
            "a category or a proof grew past {size} parts or a depth of {depth}, which is the limit"
        )
    } else {
        "the search ran out of budget; `cgc parse` or `cgc test` with a larger --budget may settle it".into()
    }
}

/// Why a rejection is no proof, where it is not.
pub fn caveat(grammar: &Grammar, lattice: &Lattice) -> Option<&'static str> {
    let open =
        |edge: &Edge| edge.is_coordinator() || grammar.cats.has(edge.entry.cat, has::VARIABLE);
    (grammar.calculus() == Calculus::Lambek && lattice.edges.iter().any(open)).then_some(
        "in the Lambek calculus, variables and coordinators are tried only with the shapes that the sentence suggests",
    )
}

fn words<'a>(derivation: &'a Derivation, found: &mut Vec<&'a str>) {
    found.extend(derivation.word.as_deref());
    derivation.children.iter().for_each(|child| words(child, found));
}

/// A constituent as `[np the dog]`.
pub(crate) fn piece(derivation: &Derivation) -> String {
    let mut found = Vec::new();
    words(derivation, &mut found);
    format!("[{} {}]", derivation.category, found.join(" "))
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
