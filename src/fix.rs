//! `cgc check --fix`. Fixes are applied in memory and checked again, and files are written only at the end.

use crate::failure::{Failure, Outcome, say};
use crate::files::{self, Disk};
use crate::report::Locator;
use cgc_compiler::{Analysis, Diagnostic, Session, Severity, repair, testing};
use cgc_engine::Cancel;
use cgc_syntax::{Edit, apply_edits};
use std::collections::{BTreeMap, HashSet};
use std::path::Path;
use std::sync::Arc;

const ROUNDS: usize = 200;
/// The fixes for these do not bear on one another. Any other may change what the next should be.
const INDEPENDENT: [&str; 5] = ["syntax-error", "unknown-atom", "unknown-setting", "nonlinear-type", "duplicate-entry"];

/// A fix as it is told apart from others: it is not tried again once it has been undone.
type Attempt = (String, String);

fn attempt(analysis: &Analysis, found: &Diagnostic) -> Attempt {
    (analysis.text(found.place).into(), found.fixes[0].title.clone())
}

/// The diagnostics to fix next: errors first, then the notation, the lexicon and last the tests.
fn next_round(analysis: &Analysis, undone: &HashSet<Attempt>) -> Vec<Diagnostic> {
    let is_fixable = |found: &&Diagnostic| {
        found.fixes.first().is_some_and(|fix| fix.automatic) && !undone.contains(&attempt(analysis, found))
    };
    let rank = |found: &&Diagnostic| (found.severity, found.code != "missing-notation");
    if let Some(first) = analysis.diagnostics.iter().filter(is_fixable).min_by_key(rank) {
        let joins = |found: &&Diagnostic| {
            std::ptr::eq(*found, first) || (found.code == first.code && INDEPENDENT.contains(&found.code))
        };
        return analysis.diagnostics.iter().filter(is_fixable).filter(joins).flat_map(Diagnostic::each).collect();
    }
    let mut outcomes = testing::run(analysis, &Cancel::default());
    repair::suggest(analysis, &mut outcomes, &Cancel::default());
    let wanted = |found: &&Diagnostic| found.severity == Severity::Warning && !analysis.has_errors();
    testing::all_diagnostics(analysis, &outcomes)
        .into_iter()
        .filter(is_fixable)
        .find(wanted)
        .cloned()
        .into_iter()
        .collect()
}

/// Whether a test that passed in a sound grammar now fails.
fn is_worse(before: &Analysis, after: &Analysis) -> bool {
    let failures =
        |analysis| testing::run(analysis, &Cancel::default()).into_iter().map(|outcome| outcome.has_failed());
    !before.has_errors()
        && (after.has_errors() || failures(before).zip(failures(after)).any(|(then, now)| now && !then))
}

/// Fixes the grammar's files, and gives the analysis of what they then hold.
pub fn apply(path: &Path) -> Outcome<Analysis> {
    if path.exists() && !path.is_file() || path == Path::new("-") {
        return Err(Failure::call(format!("`--fix` needs a regular file, and `{}` is not one", path.display())));
    }
    let (mut session, mut disk) = (Session::default(), Disk::with_main(path)?);
    let mut analysis = session.analyse(path, &mut disk).map_err(Failure::call)?;
    let (mut changed, mut undone, mut log) = (BTreeMap::new(), HashSet::new(), Vec::new());
    for _ in 0..ROUNDS {
        let (round, locator) = (next_round(&analysis, &undone), Locator::new(&analysis));
        if round.is_empty() {
            break;
        }
        let mut touched = Vec::new();
        for (number, file) in analysis.files.iter().enumerate() {
            let edits = round.iter().flat_map(|found| &found.fixes[0].edits).filter(|(place, _)| place.file == number);
            let edits: Vec<Edit> = edits.map(|(place, text)| Edit::new(place.span, text)).collect();
            if let Some(loaded) = disk.files.get_mut(&file.identity).filter(|_| !edits.is_empty()) {
                loaded.text = Arc::new(apply_edits(file.text(), edits));
                touched.push(file);
            }
        }
        let next = session.analyse(path, &mut disk).map_err(Failure::call)?;
        if is_worse(&analysis, &next) {
            undone.extend(round.iter().map(|found| attempt(&analysis, found)));
            for file in touched {
                disk.files.entry(file.identity.clone()).and_modify(|loaded| loaded.text = file.tree.text.clone());
            }
            continue;
        }
        changed.extend(touched.into_iter().map(|file| (file.identity.clone(), file.path.clone())));
        log.extend(round.iter().map(|found| format!("fixed {}: {}", locator.name(found.place), found.fixes[0].title)));
        analysis = next;
    }
    let mut contents = Vec::new();
    for (identity, path) in changed {
        let loaded = &disk.files[&identity];
        contents.push((files::encoded(&path, &loaded.text, loaded.encoding)?, path));
    }
    contents.iter().try_for_each(|(bytes, path)| files::write(path, bytes))?;
    log.iter().take(50).for_each(say);
    if log.len() > 50 {
        say(format!("… and {} more", log.len() - 50));
    }
    Ok(analysis)
}
