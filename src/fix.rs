//! `cgc check --fix`. Fixes are applied in memory and checked again, and files are written only at the end.

use crate::check::judged;
use crate::failure::{Failure, Outcome};
use crate::input::Disk;
use crate::output;
use crate::report::Locator;
use crate::terminal::say;
use cgc_compiler::{Analysis, Diagnostic, Session, Severity, repair, testing};
use cgc_core::text::shortened;
use cgc_engine::Cancel;
use cgc_syntax::{Edit, apply_edits};
use std::collections::{BTreeMap, HashSet};
use std::path::Path;
use std::sync::Arc;

const ROUNDS: usize = 200;
const LOGGED: usize = 50;
/// The fixes for these do not bear on one another. Any other may change what the next should be.
const INDEPENDENT: [&str; 5] =
    ["syntax-error", "unknown-atom", "unknown-setting", "nonlinear-type", "duplicate-entry"];

/// A fix as it is told apart from others: it is not tried again once it has been undone.
type Attempt = (String, String);

/// One state of the grammar.
struct Checked {
    analysis: Analysis,
    /// Empty while the grammar has errors.
    outcomes: Vec<testing::Outcome>,
    has_repairs: bool,
}

impl Checked {
    fn of(session: &mut Session, path: &Path, disk: &mut Disk) -> Outcome<Checked> {
        let analysis = session.analyse(path, disk).map_err(Failure::call)?;
        let outcomes = if analysis.has_errors() {
            Vec::new()
        } else {
            testing::run(&analysis, &Cancel::default())
        };
        Ok(Checked { analysis, outcomes, has_repairs: false })
    }

    fn attempt(&self, found: &Diagnostic) -> Attempt {
        (self.analysis.text(found.place).into(), found.fixes[0].title.clone())
    }

    fn is_fixable(&self, found: &Diagnostic, undone: &HashSet<Attempt>) -> bool {
        found.fixes.first().is_some_and(|fix| fix.automatic)
            && !undone.contains(&self.attempt(found))
    }

    /// The diagnostics of the source to fix next: errors first, then the notation and the lexicon.
    fn source_round(&self, undone: &HashSet<Attempt>) -> Option<Vec<Diagnostic>> {
        let fixable =
            || self.analysis.diagnostics.iter().filter(|found| self.is_fixable(found, undone));
        let first =
            fixable().min_by_key(|found| (found.severity, found.code != "missing-notation"))?;
        let joins = |found: &&Diagnostic| {
            std::ptr::eq(*found, first)
                || (found.code == first.code && INDEPENDENT.contains(&found.code))
        };
        Some(fixable().filter(joins).flat_map(Diagnostic::each).collect())
    }

    /// The next failing test to repair.
    fn test_round(&mut self, undone: &HashSet<Attempt>) -> Option<Vec<Diagnostic>> {
        if !std::mem::replace(&mut self.has_repairs, true) {
            repair::suggest(&self.analysis, &mut self.outcomes, &Cancel::default());
        }
        let wanted = |found: &&Diagnostic| {
            found.severity == Severity::Warning && self.is_fixable(found, undone)
        };
        let all = testing::all_diagnostics(&self.analysis, &self.outcomes);
        all.into_iter()
            .find(wanted)
            .filter(|_| !self.outcomes.is_empty())
            .map(|found| vec![found.clone()])
    }

    /// Whether a test that passed in a sound grammar fails in `next`.
    fn is_broken_by(&self, next: &Checked) -> bool {
        let breaks = self
            .outcomes
            .iter()
            .zip(&next.outcomes)
            .any(|(then, now)| now.has_failed() && !then.has_failed());
        !self.analysis.has_errors() && (next.analysis.has_errors() || breaks)
    }

    fn lexicon_warnings(&self) -> usize {
        let warnings =
            self.analysis.diagnostics.iter().filter(|found| found.severity == Severity::Warning);
        warnings.flat_map(Diagnostic::places).count()
    }
}

/// What a fix did, and where. A repair says what it replaced too, as that is not where the warning was.
fn logged(locator: &Locator, found: &Diagnostic, is_repair: bool) -> String {
    let fix = &found.fixes[0];
    let place = fix.edits.first().map_or(found.place, |(place, _)| *place);
    let old = Some(locator.analysis.text(place)).filter(|old| is_repair && !old.is_empty());
    let old =
        old.map_or_else(String::new, |old| format!(", in place of `{}`", shortened(old, 120)));
    format!("fixed {}: {}{old}", locator.name(place), fix.title)
}

/// Fixes the grammar's files, and gives the analysis of what they then hold, with its tests' outcomes.
pub fn apply(path: &Path) -> Outcome<(Analysis, Vec<testing::Outcome>)> {
    if path.exists() && !path.is_file() || path == Path::new("-") {
        return Err(Failure::call(format!(
            "`--fix` needs a regular file, and `{}` is not one",
            path.display()
        )));
    }
    let (mut session, mut disk) = (Session::default(), Disk::with_main(path)?);
    let mut now = Checked::of(&mut session, path, &mut disk)?;
    let (mut changed, mut undone, mut log, mut rounds) =
        (BTreeMap::new(), HashSet::new(), Vec::new(), 0);
    while rounds < ROUNDS {
        let in_source = now.source_round(&undone);
        let is_repair = in_source.is_none();
        let Some(round) = in_source.or_else(|| now.test_round(&undone)) else { break };
        rounds += 1;
        let mut edits: BTreeMap<usize, Vec<Edit>> = BTreeMap::new();
        for (place, text) in round.iter().flat_map(|found| &found.fixes[0].edits) {
            edits.entry(place.file).or_default().push(Edit::new(place.span, text));
        }
        let touched: Vec<_> = edits.keys().map(|&number| &now.analysis.files[number]).collect();
        for (file, edits) in touched.iter().zip(edits.into_values()) {
            let text = Arc::new(apply_edits(file.text(), edits));
            disk.files.entry(file.identity.clone()).and_modify(|loaded| loaded.text = text);
        }
        let next = Checked::of(&mut session, path, &mut disk)?;
        if now.is_broken_by(&next)
            || (is_repair && next.lexicon_warnings() > now.lexicon_warnings())
        {
            undone.extend(round.iter().map(|found| now.attempt(found)));
            for file in touched {
                disk.files
                    .entry(file.identity.clone())
                    .and_modify(|loaded| loaded.text = file.tree.text.clone());
            }
            continue;
        }
        changed.extend(touched.into_iter().map(|file| (file.identity.clone(), file.path.clone())));
        let locator = Locator::new(&now.analysis);
        log.extend(round.iter().map(|found| logged(&locator, found, is_repair)));
        now = next;
    }
    let mut contents = Vec::new();
    for (identity, path) in changed {
        let loaded = &disk.files[&identity];
        contents.push((output::encoded(&path, &loaded.text, loaded.encoding)?, path));
    }
    contents.iter().try_for_each(|(bytes, path)| output::write(path, bytes))?;
    log.iter().take(LOGGED).for_each(say);
    if log.len() > LOGGED {
        say(format!("… and {} more", log.len() - LOGGED));
    }
    if rounds == ROUNDS {
        say(format!("stopped after {ROUNDS} rounds of fixes; run it again for more"));
    }
    let outcomes = if now.has_repairs && !now.analysis.has_errors() {
        now.outcomes
    } else {
        judged(&now.analysis)
    };
    Ok((now.analysis, outcomes))
}
