//! `ignored-setting` for a coordinator with clauses that have no effect.

use super::texts::{Faults, Text};
use crate::analysis::Analysis;
use crate::report::code::Code;
use crate::report::diagnostic::Diagnostic;
use cgc_core::internal::category::{Cat, Node};
use cgc_core::internal::{Calculus, Grammar};

/// The first clause that has the conjuncts' shape decides, so a later one of that shape never does.
fn hidden_clause(grammar: &Grammar, coordinator: Cat) -> Option<String> {
    let cats = &grammar.cats;
    let conjuncts: Vec<Cat> =
        cats.clauses(coordinator).filter_map(|clause| Some(cats.functor(clause)?.arg)).collect();
    conjuncts.iter().enumerate().find_map(|(at, &later)| {
        let hides = |&&earlier: &&Cat| {
            cats.shape(earlier) == cats.shape(later) || matches!(cats.node(earlier), Node::Var(_))
        };
        let earlier = conjuncts[..at].iter().find(hides)?;
        Some(format!(
            "the clause for `{}` is never used, as that for `{}` comes first",
            grammar.print(later),
            grammar.print(*earlier)
        ))
    })
}

pub fn check(analysis: &Analysis, texts: &[Text], faults: &mut Faults) {
    let grammar = &analysis.grammar;
    for text in texts.iter().filter(|text| grammar.cats.clauses(text.cat).next().is_some()) {
        let ignored = |message| Diagnostic::new(Code::IgnoredSetting, text.whole(), message);
        if grammar.calculus() == Calculus::Axiomatic {
            let warning = ignored("these clauses have no effect under `calculus axiomatic`".into())
                .note("it joins any two strings that lead to one state, whatever their categories");
            faults.add(text.file, text.id, warning);
        } else if let Some(message) = hidden_clause(grammar, text.cat) {
            let help = "put `?X` last; for a value that one conjunct gives to the whole, write `either np[1]`";
            faults.add(text.file, text.id, ignored(message).help(help));
        }
    }
}
