//! Deciding a sequent of the Lambek calculus, or of type-logical grammar.

use crate::parsing::{Parsed, Wanted};
use cgc_compiler::internal::analysis::sequent;
use cgc_compiler::internal::report::wording::surplus;
use cgc_core::internal::Grammar;
use cgc_core::internal::counts::Counts;
use cgc_core::internal::notation::Notation;
use cgc_core::internal::typelogical::Ready;
use cgc_engine::internal::lattice::Lattice;
use cgc_engine::internal::{Cancel, Parser};

/// A sequent as a sentence: a word for each category on its left, and a grammar that starts with
/// the one on its right.
pub struct Sequent {
    pub grammar: Grammar,
    lattice: Lattice,
}

impl Sequent {
    /// The error starts with the column at fault.
    pub fn read(
        text: &str,
        notation: Notation,
        forms: Option<&[Ready]>,
    ) -> Result<Sequent, String> {
        let (grammar, lattice) =
            sequent::read(text, notation, forms).map_err(|(span, message)| {
                let column = text[..span.start as usize].chars().count() + 1;
                format!("at column {column}: {message}")
            })?;
        Ok(Sequent { grammar, lattice })
    }

    pub fn prove(&self, wanted: Wanted, budget: u64, cancel: &Cancel) -> Parsed {
        let grammar = &self.grammar;
        let mut parser = Parser::new(grammar).with_budget(budget).with_cancel(cancel);
        let parse = parser.parse_lattice(self.lattice.clone(), &grammar.settings.starts);
        let mut parsed = Parsed::of(grammar, parse, wanted, cancel);
        if let Some(imbalance) = self.imbalance() {
            parsed.verdict.message = Some(imbalance);
            // No search is needed to see that, so it does not matter what the search left out.
            parsed.verdict.caveat = None;
        }
        parsed
    }

    /// How the counts of the two sides differ, if that is known and they do.
    fn imbalance(&self) -> Option<String> {
        let Grammar { cats, settings, signature, .. } = &self.grammar;
        let given = self.lattice.edges.iter().map(|edge| (edge.entry.cat, 1));
        let mut total = Counts::default();
        for (cat, sign) in given.chain([(settings.starts[0], -1)]) {
            if cats.is_coordinator(cat) || !Counts::of(cats, cat).variables.is_empty() {
                return None;
            }
            total.add(cats, cat, sign);
        }
        if total.atoms.is_empty() {
            return None;
        }
        Some(format!("the counts rule it out: {}", surplus(signature, &total.atoms)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn verdict(text: &str) -> String {
        let sequent = Sequent::read(text, Notation::Lambek, None).unwrap();
        sequent.prove(Wanted::default(), 1 << 20, &Cancel::default()).verdict.to_string()
    }

    #[test]
    fn counts_are_blamed_only_where_they_differ() {
        assert_eq!(verdict("np, np\\s => s"), "accepted, 1 reading");
        assert_eq!(verdict("np\\s, np => s"), "rejected");
        assert!(verdict("np\\s => s").starts_with("rejected: the counts rule it out"));
    }
}
