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

fn is_fixable(diagnostic: &Diagnostic) -> bool {
    diagnostic.fixes.first().is_some_and(|fix| fix.automatic)
}

/// The diagnostics to fix next: errors first, then the notation, the lexicon and last the tests.
fn next_round(analysis: &Analysis) -> Vec<Diagnostic> {
    let rank = |found: &&Diagnostic| (found.severity, found.code != "missing-notation");
    if let Some(first) = analysis.diagnostics.iter().filter(|found| is_fixable(found)).min_by_key(rank) {
        let joins = |found: &&Diagnostic| {
            std::ptr::eq(*found, first) || (found.code == first.code && INDEPENDENT.contains(&found.code))
        };
        return analysis
            .diagnostics
            .iter()
            .filter(|found| is_fixable(found))
            .filter(joins)
            .flat_map(Diagnostic::each)
            .collect();
    }
    let mut outcomes = testing::run(analysis, &Cancel::default());
    repair::suggest(analysis, &mut outcomes, &Cancel::default());
    let wanted =
        |found: &&Diagnostic| is_fixable(found) && found.severity == Severity::Warning && !analysis.has_errors();
    testing::all_diagnostics(analysis, &outcomes).into_iter().find(wanted).cloned().into_iter().collect()
}

/// Fixes the grammar's files, and gives the analysis of what they then hold.
pub fn apply(path: &Path) -> Outcome<Analysis> {
    if path.exists() && !path.is_file() || path == Path::new("-") {
        return Err(Failure::call(format!("`--fix` needs a regular file, and `{}` is not one", path.display())));
    }
    let (mut session, mut disk) = (Session::default(), Disk::with_main(path)?);
    let mut analysis = session.analyse(path, &mut disk).map_err(Failure::call)?;
    let (mut changed, mut seen, mut log) = (BTreeMap::new(), HashSet::new(), Vec::new());
    for _ in 0..ROUNDS {
        let (round, locator) = (next_round(&analysis), Locator::new(&analysis));
        let done: Vec<String> = round
            .iter()
            .map(|found| format!("fixed {}: {}", locator.name(found.place), found.fixes[0].title))
            .collect();
        // Two fixes that undo each other would come round again.
        if round.is_empty()
            || !seen.insert((done.clone(), analysis.files.iter().map(|file| file.text().len()).sum::<usize>()))
        {
            break;
        }
        log.extend(done);
        for (number, file) in analysis.files.iter().enumerate() {
            let edits = round.iter().flat_map(|found| &found.fixes[0].edits).filter(|(place, _)| place.file == number);
            let edits: Vec<Edit> = edits.map(|(place, text)| Edit::new(place.span, text)).collect();
            if let Some(loaded) = disk.files.get_mut(&file.identity).filter(|_| !edits.is_empty()) {
                loaded.text = Arc::new(apply_edits(file.text(), edits));
                changed.insert(file.identity.clone(), file.path.clone());
            }
        }
        analysis = session.analyse(path, &mut disk).map_err(Failure::call)?;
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
