//! The checks that look at one line at a time. Their results are kept with the chunk.

use super::{bars, inflections};
use crate::lowering::lexicon::{Located, Site};
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Place, Severity};
use crate::terms;
use crate::typing::owners::Checker;
use cgc_syntax::Use;

/// Spans count from the start of the chunk.
pub(crate) fn check(types: &mut Checker, home: Located) -> Vec<Diagnostic> {
    let analysis = types.analysis;
    let chunk = home.chunk();
    let mut found = Vec::new();
    for (number, line) in chunk.lines.iter().enumerate() {
        let uses = chunk.uses_of(line);
        if !uses.iter().any(Use::has_term)
            && !uses.windows(2).any(bars::is_tight)
            && chunk.inflections.is_empty()
            && !analysis.names.semantics.lists_constants
        {
            continue;
        }
        let mut own = bars::check(&analysis.grammar, home, uses);
        own.extend(inflections::shared_exception(home, line));
        for (site, each) in home.sites(number).zip(uses) {
            if each.has_term() {
                own.extend(term(types, &site, home.text(), site.category().with(each.term)));
            } else {
                own.extend(types.wordless(&site));
            }
        }
        let is_allowed = |code| home.sites(number).any(|site| site.allows(code));
        found.extend(
            own.into_iter()
                .filter(|fault| fault.severity == Severity::Error || !is_allowed(fault.code)),
        );
    }
    found
}

/// One cause gets one warning. Declared types say best what is wrong, and inferred ones least surely.
fn term(types: &mut Checker, site: &Site, source: &str, braces: Place) -> Vec<Diagnostic> {
    let analysis = types.analysis;
    let parsed = match terms::read(source, braces) {
        Ok(parsed) => parsed,
        Err(error) => return vec![error],
    };
    // A cell's term may change what the entry's takes.
    let cat = site.cat.filter(|_| !types.has_cell_terms(site) && !analysis.grammar.is_flat());
    let mut found = terms::check(source, braces, &parsed, cat.map(|cat| (&analysis.grammar, cat)));
    let is_declared = analysis.names.semantics.declares_types();
    let is_told = |fault: &Diagnostic| match fault.code {
        Code::DivergentMeaning => true,
        Code::MeaningMismatch | Code::UnusedVariable | Code::FreeVariable => !is_declared,
        _ => false,
    };
    if !found.iter().any(is_told) {
        let faults = types.entry(site, source, braces, &parsed);
        if faults.iter().any(|fault| fault.severity == Severity::Warning) {
            found.clear();
        }
        found.extend(faults);
    }
    found
}
