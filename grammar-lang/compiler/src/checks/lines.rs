//! The checks that look at one line at a time. Their results are kept with the chunk.

use super::{bars, inflections};
use crate::lowering::lexicon::Located;
use crate::report::diagnostic::{Diagnostic, Severity};
use crate::terms;
use cgc_core::internal::Grammar;
use cgc_syntax::Use;

/// Spans count from the start of the chunk.
pub(crate) fn check(grammar: &Grammar, home: Located) -> Vec<Diagnostic> {
    let chunk = home.chunk();
    let mut found = Vec::new();
    for (number, line) in chunk.lines.iter().enumerate() {
        let uses = chunk.uses_of(line);
        if !uses.iter().any(Use::has_term)
            && !uses.windows(2).any(bars::is_tight)
            && chunk.inflections.is_empty()
        {
            continue;
        }
        let mut own = bars::check(grammar, home, uses);
        own.extend(inflections::shared_exception(home, line));
        for (site, each) in home.sites(number).zip(uses).filter(|(_, each)| each.has_term()) {
            let owner = site.cat.map(|cat| (grammar, cat));
            own.extend(terms::check(home.text(), site.category().with(each.term), owner));
        }
        let is_allowed = |code| home.sites(number).any(|site| site.allows(code));
        found.extend(
            own.into_iter()
                .filter(|fault| fault.severity == Severity::Error || !is_allowed(fault.code)),
        );
    }
    found
}
