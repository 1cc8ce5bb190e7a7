//! Applying fixes. They are made in memory and checked again, round by round; the caller writes the files.

use crate::analysis::Analysis;
use crate::expectations::run::{self, Outcome};
use crate::repair;
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Safety, Severity};
use crate::session::Session;
use crate::source::load::{Source, Sources};
use cgc_engine::internal::Cancel;
use cgc_syntax::{Edit, apply_edits};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Fixing stops after this many rounds.
pub const ROUNDS: usize = 200;
/// The fixes for these do not bear on one another. Any other may change what the next should be.
const INDEPENDENT: [Code; 6] = [
    Code::SyntaxError,
    Code::UnknownAtom,
    Code::UnknownSetting,
    Code::NonlinearType,
    Code::DuplicateEntry,
    Code::UnusedVariable,
];

/// A fix that was made. Its place is where the text stood at the time.
pub struct Applied {
    pub path: PathBuf,
    pub line: usize,
    pub column: usize,
    pub title: String,
    /// For a fix that changes what the grammar says: the text that it took the place of.
    pub replaced: Option<String>,
}

/// A grammar after its fixes.
pub struct Fixed {
    pub analysis: Analysis,
    /// With the repairs for the tests that still fail.
    pub outcomes: Vec<Outcome>,
    /// The numbers of the files whose text has changed.
    pub changed: Vec<usize>,
    pub applied: Vec<Applied>,
    /// Whether it stopped at [`ROUNDS`].
    pub is_cut_short: bool,
}

/// The sources, with the texts that fixes have changed.
struct Edited<'a> {
    sources: &'a mut dyn Sources,
    texts: FxHashMap<PathBuf, Arc<String>>,
}

impl Sources for Edited<'_> {
    fn read(&mut self, path: &Path) -> Result<Source, String> {
        let source = self.sources.read(path)?;
        Ok(Source {
            text: self.texts.get(&source.identity).cloned().unwrap_or(source.text),
            ..source
        })
    }
}

/// A fix as it is told apart from others: it is not tried again once it has been undone.
type Attempt = (String, String);

/// One state of the grammar.
struct State {
    analysis: Analysis,
    outcomes: Vec<Outcome>,
    has_repairs: bool,
}

impl State {
    fn of(analysis: Analysis) -> State {
        let outcomes = run::run(&analysis, &Cancel::default());
        State { analysis, outcomes, has_repairs: false }
    }

    fn find_repairs(&mut self) {
        if !self.has_repairs {
            self.has_repairs = true;
            repair::suggest(&self.analysis, &mut self.outcomes, &Cancel::default());
        }
    }

    fn attempt(&self, found: &Diagnostic) -> Attempt {
        (self.analysis.text(found.place).into(), found.fixes[0].title.clone())
    }

    /// The diagnostics to fix next, of those whose first fix needs no more consent than `most`:
    /// errors first, then the notation, then the rest in order.
    fn round(&self, most: Safety, undone: &FxHashSet<Attempt>) -> Option<Vec<Diagnostic>> {
        let mut all = run::all_diagnostics(&self.analysis, &self.outcomes);
        all.retain(|found| {
            would_apply(&self.analysis, found, most) && !undone.contains(&self.attempt(found))
        });
        let first = *all
            .iter()
            .min_by_key(|found| (found.severity, found.code != Code::MissingNotation))?;
        let joins = |found: &&Diagnostic| {
            std::ptr::eq(*found, first)
                || (found.code == first.code && INDEPENDENT.contains(&found.code))
        };
        Some(all.into_iter().filter(joins).flat_map(Diagnostic::each).collect())
    }

    /// Whether a sound grammar has an error in `next`, or fails a test that it passed.
    fn is_broken_by(&self, next: &State) -> bool {
        let mut outcomes = self.outcomes.iter().zip(&next.outcomes);
        let breaks = outcomes.any(|(then, now)| now.has_failed() && !then.has_failed());
        !self.analysis.has_errors() && (next.analysis.has_errors() || breaks)
    }

    fn applied(&self, found: &Diagnostic) -> Applied {
        let fix = &found.fixes[0];
        let place = fix.edits.first().map_or(found.place, |(place, _)| *place);
        let file = &self.analysis.files[place.file];
        let (line, column) = file.position(place.span.start);
        let is_replacement = fix.edits.first().is_some_and(|(_, text)| !text.is_empty());
        let old = self.analysis.text(place);
        let is_told = fix.safety != Safety::Safe && is_replacement && !old.is_empty();
        Applied {
            path: file.path.clone(),
            line,
            column,
            title: fix.title.clone(),
            replaced: is_told.then(|| old.into()),
        }
    }
}

/// Whether [`fix`] tries the first fix of `found`, given the consent `most`.
pub fn would_apply(analysis: &Analysis, found: &Diagnostic, most: Safety) -> bool {
    found.fixes.first().is_some_and(|fix| {
        // No guess is made about a grammar that cannot be tested.
        let may_guess = || found.severity == Severity::Error || !analysis.has_errors();
        fix.safety <= most && (fix.safety == Safety::Safe || may_guess())
    })
}

/// Applies the first fix of each diagnostic, where that needs no more consent than `most`. A fix that
/// breaks a test is undone. Fails only if the main file cannot be read.
pub fn fix(main: &Path, sources: &mut dyn Sources, most: Safety) -> Result<Fixed, String> {
    let mut session = Session::default();
    let mut sources = Edited { sources, texts: FxHashMap::default() };
    let mut now = State::of(session.analyse(main, &mut sources)?);
    let mut undone = FxHashSet::default();
    let mut applied = Vec::new();
    let mut rounds = 0;
    while rounds < ROUNDS {
        let mut round = now.round(Safety::Safe, &undone);
        if round.is_none() && most > Safety::Safe {
            // Only the failing tests can tell whether a useless entry is to blame, or a setting.
            now.find_repairs();
            round = now.round(most, &undone);
        }
        let Some(round) = round else { break };
        rounds += 1;
        let mut edits: BTreeMap<usize, Vec<Edit>> = BTreeMap::new();
        for (place, text) in round.iter().flat_map(|found| &found.fixes[0].edits) {
            edits.entry(place.file).or_default().push(Edit::new(place.span, text));
        }
        let before = sources.texts.clone();
        for (number, edits) in edits {
            let file = &now.analysis.files[number];
            sources.texts.insert(file.identity.clone(), Arc::new(apply_edits(file.text(), edits)));
        }
        let next = State::of(session.analyse(main, &mut sources)?);
        if now.is_broken_by(&next) {
            undone.extend(round.iter().map(|found| now.attempt(found)));
            sources.texts = before;
        } else {
            applied.extend(round.iter().map(|found| now.applied(found)));
            now = next;
        }
    }
    now.find_repairs();
    let State { analysis, outcomes, .. } = now;
    let is_changed = |&number: &usize| sources.texts.contains_key(&analysis.files[number].identity);
    let changed = (0..analysis.files.len()).filter(is_changed).collect();
    Ok(Fixed { analysis, outcomes, changed, applied, is_cut_short: rounds == ROUNDS })
}
