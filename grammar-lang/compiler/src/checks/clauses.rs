//! `ignored-setting` for a coordinator whose clauses the calculus does not heed.

use super::texts::{Faults, Text};
use crate::analysis::Analysis;
use crate::diagnostic::Diagnostic;
use cgc_core::Calculus;

pub fn check(analysis: &Analysis, texts: &[Text], faults: &mut Faults) {
    let grammar = &analysis.grammar;
    let has_clauses = |text: &&Text| grammar.cats.clauses(text.cat).next().is_some();
    for text in
        texts.iter().filter(has_clauses).filter(|_| grammar.calculus() == Calculus::Axiomatic)
    {
        let warning = Diagnostic::new(
            "ignored-setting",
            text.whole(),
            "these clauses have no effect under `calculus axiomatic`",
        );
        faults.add(
            text.file,
            text.id,
            warning
                .note("it joins any two strings that lead to one state, whatever their categories"),
        );
    }
}
