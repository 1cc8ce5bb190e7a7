//! What a fix would do to the other grammars that share a file with the one that it was made for.
//!
//! The compiler tries a fix against the tests of one grammar, as it knows of no other.

use crate::family::Family;
use crate::snapshot::Snapshot;
use cgc_compiler::internal::expectations::run::{Outcome, Runner, Test};
use cgc_compiler::internal::report::wording::abridged;
use cgc_compiler::internal::{Analysis, Diagnostic, Fix, Session};
use cgc_engine::internal::Cancel;
use cgc_engine::internal::budget::DEFAULT_BUDGET;
use cgc_ide::diagnostics::Report;
use cgc_syntax::Edit;
use std::collections::BTreeMap;

/// By the number of their file in the grammar that they were made for.
pub type Edits = BTreeMap<usize, Vec<Edit>>;

/// A test that passes `before` and not `after`.
fn broken_test<'a>(before: &'a Analysis, after: &Analysis, cancel: &Cancel) -> Option<&'a Test> {
    let mut old_runner = Runner::new(before, DEFAULT_BUDGET, cancel);
    let mut new_runner = Runner::new(after, DEFAULT_BUDGET, cancel);
    after.tests.iter().enumerate().find_map(|(number, new)| {
        if new_runner.passes(new) {
            return None;
        }
        let old = if before.tests.len() == after.tests.len() {
            &before.tests[number]
        } else {
            let written = after.text(new.statement);
            before.tests.iter().find(|old| before.text(old.statement) == written)?
        };
        old_runner.passes(old).then_some(old)
    })
}

fn harm_to(other: &Snapshot, own: &Snapshot, edits: &Edits, cancel: &Cancel) -> Option<String> {
    let before = &other.analysis;
    let after = Session::analyse_edited(before, |number| {
        let file = &before.files[number];
        // The two may have read a closed file at different times.
        let own_number = own.file(&file.identity)?;
        let fits = own.analysis.files[own_number].text() == file.text();
        edits.get(&own_number).filter(|_| fits).cloned()
    })?;
    let errors = |analysis| Report::of_errors(analysis).tally().errors;
    if errors(&after) > errors(before) {
        return Some(format!("causes an error in {}", other.name()));
    }
    let test = broken_test(before, &after, cancel)?;
    Some(format!("breaks `{}` in {}", abridged(before.text(test.statement)), other.name()))
}

/// The first harm that `edits` would do, such as "causes an error in b.cg".
pub fn harm(own: &Snapshot, family: &Family, edits: &Edits, cancel: &Cancel) -> Option<String> {
    let mut others = BTreeMap::new();
    for &number in edits.keys() {
        let sharing = family.sharing(&own.analysis.files[number].identity, own.main());
        others.extend(sharing.map(|other| (other.main(), other)));
    }
    let mut others = others.into_values().take_while(|_| !cancel.is_cancelled());
    others.find_map(|other| harm_to(other, own, edits, cancel))
}

/// The title of `fix`, with any harm that it does, and whether it does none.
pub fn titled(own: &Snapshot, family: &Family, fix: &Fix, cancel: &Cancel) -> (String, bool) {
    match harm(own, family, &crate::edits::by_file(&fix.edits), cancel) {
        Some(harm) => (format!("{}, which {harm}", fix.title), false),
        None => (fix.title.clone(), true),
    }
}

/// Makes what `diagnostic` promises of the other tests hold for its own grammar alone.
pub fn narrow(own: &Snapshot, diagnostic: &mut Diagnostic) {
    let narrowed = format!("no other test of {} ", own.name());
    for said in &mut diagnostic.notes {
        *said = said.replace("no other test ", &narrowed);
    }
}

/// Tells in the diagnostics of failing tests which of their repairs would harm another grammar.
pub fn note(own: &Snapshot, family: &Family, outcomes: &mut [Outcome], cancel: &Cancel) {
    // One slip often fails many tests, which then have the same repairs.
    let mut known = BTreeMap::new();
    for diagnostic in outcomes.iter_mut().filter_map(|outcome| outcome.diagnostic.as_mut()) {
        let mut notes = Vec::new();
        for fix in &diagnostic.fixes {
            let judge = || harm(own, family, &crate::edits::by_file(&fix.edits), cancel);
            if let Some(harm) = known.entry(fix.edits.clone()).or_insert_with(judge) {
                notes.push(format!("note: to {} {harm}", fix.title));
            }
        }
        if !notes.is_empty() {
            narrow(own, diagnostic);
            diagnostic.notes.append(&mut notes);
        }
    }
}
