//! The rules that Steedman allows English, worked out for a lexicon: only the arguments of verbs
//! are raised, and composition crosses only over a verb phrase.

use crate::analysis::Analysis;
use crate::report::diagnostic::{Fix, Place, Safety};
use cgc_core::internal::Grammar;
use cgc_core::internal::category::{Cat, Functor, Mode, Node, Side, has};
use cgc_core::internal::settings::{CcgRules, Combination, Raise, Raising, Restricted};
use cgc_syntax::Edit;
use cgc_syntax::ast::Body;
use std::collections::BTreeMap;

/// How many atoms are raised at most.
const RAISED: usize = 3;

pub struct Restriction {
    /// The `rules` line.
    pub line: String,
    pub fix: Fix,
    /// The grammar with that line in place of its own.
    pub grammar: Grammar,
}

/// The grammar's rules with crossing and raising restricted, unless it has no such rules or
/// restricts some already.
pub fn restricted(analysis: &Analysis) -> Option<Restriction> {
    let own = &analysis.grammar.settings.ccg;
    if !own.modal.is_empty() || (own.crossed == [0; 2] && own.raising != Raising::Full) {
        return None;
    }
    let mut grammar = analysis.grammar.clone();
    let cats = &mut grammar.cats;
    let sentence = cats.shape(cats.target(*grammar.settings.starts.first()?));
    cats.as_atom(sentence)?;
    // By what verbs take, and by what they take last: how many entries do.
    let mut arguments = BTreeMap::<Cat, u32>::new();
    let mut phrases = BTreeMap::<Cat, u32>::new();
    for (cat, count) in analysis.lexicon.frequencies() {
        let shape = cats.shape(cat);
        if cats.target(shape) != sentence || cats.has(cat, has::FREE_ORDER) {
            continue;
        }
        let nominal =
            cats.spine(shape).filter(|f| f.arg != sentence && cats.as_atom(f.arg).is_some());
        for f in Vec::from_iter(nominal) {
            *arguments.entry(f.arg).or_default() += count;
            if f.result == sentence {
                *phrases.entry(cats.intern(Node::Fun(f))).or_default() += count;
            }
        }
    }
    let mode = Mode::UNDIRECTED.with(Mode::STACK, true);
    let stack =
        Functor { result: sentence, arg: cats.intern(Node::Var(0)), side: Side::Right, mode };
    let any_verb = cats.intern(Node::Fun(stack));
    let commonest = |counts: BTreeMap<Cat, u32>, most: usize| {
        let mut all = Vec::from_iter(counts);
        all.sort_by(|a, b| b.1.cmp(&a.1).then(grammar.order().compare(a.0, b.0)));
        Vec::from_iter(all.into_iter().map(|(cat, _)| cat).take(most))
    };
    let raised = commonest(arguments, RAISED);
    let over = commonest(phrases, 1);
    let stated = stated_rules(analysis);
    let printer = analysis.printer(stated.first().map_or(0, |place| place.file), &grammar.cats);
    let printed =
        |cats: &[Cat]| Vec::from_iter(cats.iter().map(|&cat| printer.print(cat))).join(" | ");

    let mut rules = CcgRules { crossed: [0; 2], raising: Raising::Off, ..own.clone() };
    let mut items = by_direction("composition", own.harmonic);
    if !over.is_empty() {
        for side in [Side::Left, Side::Right] {
            let degree = own.crossed[side as usize];
            if degree > 0 {
                let free = Restricted::free(Combination::Composition(degree), side, true);
                rules.modal.restricted.push(Restricted { over: over.clone(), ..free });
            }
        }
        for item in by_direction("crossed", own.crossed) {
            items.push(format!("{item} over {}", printed(&over)));
        }
    }
    if own.substitution {
        items.push("substitution".into());
    }
    if own.raising != Raising::Off && !raised.is_empty() {
        let raises = |side| {
            raised.iter().map(move |&of| Raise {
                side,
                of,
                to: any_verb,
                weight: Default::default(),
            })
        };
        rules.modal.raisings.extend([Side::Left, Side::Right].into_iter().flat_map(raises));
        items.push(format!("raising of {} to {}", printed(&raised), printed(&[any_verb])));
    }
    let line =
        format!("rules {}", if items.is_empty() { "application".into() } else { items.join(", ") });
    grammar.settings.ccg = rules;
    Some(Restriction { fix: declaring(analysis, &line, &stated), line, grammar })
}

/// The items that give composition of one kind these `degrees`.
fn by_direction(kind: &str, degrees: [u8; 2]) -> Vec<String> {
    let [backward, forward] = degrees;
    let each: &[_] = if backward == forward {
        &[("", forward)]
    } else {
        &[("forward-", forward), ("backward-", backward)]
    };
    let item = |&(way, degree): &(&str, u8)| match degree {
        0 => None,
        1 => Some(format!("{way}{kind}")),
        _ => Some(format!("{way}{kind} {degree}")),
    };
    each.iter().filter_map(item).collect()
}

pub fn stated_rules(analysis: &Analysis) -> Vec<Place> {
    analysis.places(|body| matches!(body, Body::Rules(_)))
}

/// The fix that writes `line` in place of the `stated` rules, or after `calculus` if there are none.
fn declaring(analysis: &Analysis, line: &str, stated: &[Place]) -> Fix {
    let title = format!("declare `{line}`");
    let Some((&first, others)) = stated.split_first() else {
        let tree = &analysis.files[0].tree;
        let calculus = tree.statements.iter().find(|each| matches!(each.body, Body::Calculus(_)));
        let edit: Edit =
            calculus.map_or_else(|| tree.setting(line), |each| tree.line_after(each.span, line));
        return Fix::of_edits(title, 0, vec![edit]).with(Safety::Manual);
    };
    let emptied = others.iter().map(|&place| (place, String::new()));
    Fix {
        title,
        edits: [(first, line.into())].into_iter().chain(emptied).collect(),
        safety: Safety::Manual,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_direction_is_named_only_where_the_two_differ() {
        assert_eq!(by_direction("composition", [2, 2]), ["composition 2"]);
        assert_eq!(by_direction("crossed", [1, 0]), ["backward-crossed"]);
        assert!(by_direction("crossed", [0, 0]).is_empty());
    }
}
