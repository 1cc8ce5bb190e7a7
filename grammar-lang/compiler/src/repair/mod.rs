//! Fixes for failing tests. Every fix has been tried against all the tests, and breaks none.
//!
//! A test may fail for a wrong setting ([`causes`]) or a wrong entry ([`search`]). Whichever mends
//! more tests is named first, and the setting if they mend as many.
//! Before an entry comes a wrong [form](forms) of a word in the test, unless something speaks
//! against that entry.

mod candidate;
mod candidates;
mod causes;
mod costs;
mod effects;
pub mod fixing;
mod forms;
mod missing;
mod offer;
mod plausibility;
mod prior;
mod rereading;
mod search;
mod settings;
mod sources;
mod trial;

use crate::analysis::Analysis;
use crate::expectations::run::{Outcome, Verdict};
use crate::explain;
use crate::report::diagnostic::{Diagnostic, Safety};
use candidate::Kind;
use causes::Cause;
use cgc_core::internal::grammar::Entry;
use cgc_engine::internal::Cancel;
use cgc_engine::internal::budget::Meter;
use cgc_engine::internal::lattice::Lattice;
use forms::Correction;
use offer::Respelling;
use rustc_hash::FxHashMap;
use search::{OFFERED, Repair, Search, Want};
use sources::Source;
use trial::Trials;

/// The steps for one failing test, and for all of a grammar's together.
const TEST_BUDGET: u64 = 30_000_000;
const TOTAL_BUDGET: u64 = 120_000_000;
/// For how many tests sentences are generated to show what their repairs do, and the whole string is tried.
const STUDIED: usize = 20;

/// How many tests of a meaning are asked for the term of one unknown word.
const SOURCES_OF_TERMS: usize = 3;

/// What comparing the spelling of two words costs.
const SPELLING_STEPS: usize = 12;

struct Repairer<'a> {
    search: Search<'a>,
    causes: Vec<Cause>,
    /// One slip often fails many tests, and what mends the first then mends the rest.
    known: Vec<Repair<'a>>,
    sources: Vec<Source>,
    /// The whole entries that each test of a meaning has led to.
    whole: FxHashMap<usize, Vec<Repair<'a>>>,
    sample: Vec<(String, Entry)>,
    studied: usize,
}

/// Adds fixes to the diagnostics of the tests that failed.
pub fn suggest(analysis: &Analysis, outcomes: &mut [Outcome], cancel: &Cancel) {
    if let Some(skipped) = outcomes.iter_mut().find(|outcome| outcome.verdict == Verdict::Skipped) {
        skipped.amend(rereading::behind_errors(analysis, Meter::new(TEST_BUDGET, cancel), cancel));
    }
    let is_wanting = |outcome: &Outcome| outcome.has_failed() && outcome.verdict != Verdict::GaveUp;
    if !outcomes.iter().any(is_wanting) {
        return;
    }
    let lattices: Vec<Lattice> =
        analysis.tests.iter().map(|test| Lattice::new(&analysis.grammar, &test.sentence)).collect();
    let mut trials = Trials::new(analysis, &lattices, outcomes, cancel);
    trials.meter = Meter::new(2 * TEST_BUDGET, cancel);
    let has_all_words = trials.failing().any(|test| lattices[test].unknown.is_empty());
    let causes = if has_all_words { causes::find(&mut trials) } else { Vec::new() };
    let search = Search::new(trials);
    let sample = effects::common_words(&search.trials, &search.candidates);
    let mut repairer = Repairer {
        search,
        causes,
        known: Vec::new(),
        sources: Vec::new(),
        whole: FxHashMap::default(),
        sample,
        studied: 0,
    };
    let mut left = TOTAL_BUDGET;
    for (test, outcome) in
        outcomes.iter_mut().enumerate().filter(|(_, outcome)| is_wanting(outcome))
    {
        let Some(mut warning) = outcome.diagnostic.take() else { continue };
        let own_fixes = std::mem::take(&mut warning.fixes);
        let granted = if cancel.is_cancelled() { 0 } else { left.min(TEST_BUDGET) };
        repairer.search.trials.meter = Meter::new(granted, cancel);
        warning = if lattices[test].unknown.is_empty() {
            repairer.known_words(test, warning, outcome)
        } else {
            repairer.unknown_word(test, warning)
        };
        repairer.studied += 1;
        left -= granted - repairer.search.trials.meter.left();
        outcome.diagnostic = Some(warning.fixes(own_fixes));
    }
}

/// Adds `corrections` of the sentence to the fixes of `warning`.
fn correct(mut warning: Diagnostic, corrections: Vec<Correction>) -> Diagnostic {
    for Correction { said, fix } in corrections {
        let help = if warning.fixes.is_empty() {
            format!("{said} this test passes")
        } else {
            format!("or {} in the test", fix.title)
        };
        warning = warning.help(help).fixes([fix]);
    }
    warning
}

impl<'a> Repairer<'a> {
    fn has_budget(&self) -> bool {
        self.search.trials.meter.left() > 0
    }

    fn known_words(
        &mut self,
        test: usize,
        mut warning: Diagnostic,
        outcome: &mut Outcome,
    ) -> Diagnostic {
        let analysis = self.search.analysis;
        let want = self.search.want(test);
        let Trials { lattices, verdicts, cancel, .. } = &self.search.trials;
        let goals = analysis.tests[test].goals(&analysis.grammar);
        // The sentence is good with the word that its capital hides, so no entry is at fault.
        if verdicts[test] == Verdict::Underived
            && explain::hidden_word(&analysis.grammar, &lattices[test], goals, cancel).is_some()
        {
            return warning;
        }
        let corrections = self.corrections(test);
        let mut repairs: Vec<Repair> =
            self.known.iter().filter(|repair| repair.mends.contains(&test)).cloned().collect();
        if repairs.is_empty() && self.has_budget() {
            repairs = self.search.repairs(test, want);
            if repairs.is_empty() && want != Want::Restriction {
                repairs = self.search.whole_entries(test);
            }
            self.known.extend(repairs.clone());
        }
        let whole = self.whole_string(test);
        let mut causes: Vec<&Cause> =
            self.causes.iter().filter(|cause| cause.mends.contains(&test)).collect();
        let clean = causes.iter().take_while(|cause| cause.breaks == 0).count();
        causes.splice(clean..clean, &whole);

        // The author chose the settings, so a test that asks for less must speak more clearly against them.
        let by_entry = repairs.first().map_or(0, |repair| repair.mends.len());
        // Where only a slash mode would help, the rules are what is too free.
        let is_by_mode = repairs.first().is_none_or(|repair| repair.candidate.kind == Kind::Mode);
        let needed = |cause: &Cause| {
            by_entry + usize::from(want != Want::Derivation && !(cause.restricts && is_by_mode))
        };
        let first =
            causes.first().filter(|cause| cause.breaks == 0 && cause.mends.len() >= needed(cause));
        if let Some(cause) = first {
            warning = cause.blame(warning);
            outcome.amend(cause.excuse(analysis));
            if cause.is_sweeping {
                return warning;
            }
        }
        let rival = causes.get(usize::from(first.is_some())).filter(|cause| {
            cause.mends.len() >= by_entry.max(first.map_or(0, |first| first.mends.len()))
                && (want == Want::Derivation || cause.restricts)
                && (cause.breaks == 0 || first.is_none())
        });
        if let Some(rival) = rival {
            warning = rival.mention(warning);
        }
        let only_adds = repairs.first().is_none_or(|repair| repair.candidate.kind == Kind::Extra);
        let source = (only_adds && want == Want::Derivation).then(|| self.source(test)).flatten();
        if let Some(Source { entry, fix, .. }) = source {
            let help = format!("with `{entry}`, which a `derive` line fits, this test passes");
            warning = warning.help(help).fixes([fix]);
        }
        if repairs.first().is_some_and(|repair| self.is_suspect(repair)) {
            return correct(self.offer(test, &repairs, warning), corrections);
        }
        self.offer(test, &repairs, correct(warning, corrections))
    }

    fn source(&mut self, test: usize) -> Option<Source> {
        if !self.sources.iter().any(|known| known.mends.contains(&test)) {
            self.sources.extend(sources::mending(&mut self.search.trials, test).ok()?);
        }
        self.sources.iter().find(|known| known.mends.contains(&test)).cloned()
    }

    fn lexicon_size(&self) -> usize {
        self.search.candidates.prior.entries.values().map(|&count| count as usize).sum()
    }

    fn corrections(&mut self, test: usize) -> Vec<Correction> {
        let size = self.lexicon_size();
        let trials = &mut self.search.trials;
        // Without features, no form can be the wrong one.
        if trials.verdicts[test] != Verdict::Underived
            || trials.analysis.grammar.signature.features.is_empty()
        {
            return Vec::new();
        }
        forms::corrections(trials, test, size).unwrap_or_default()
    }

    /// Whether more than the one test speaks against the entry that `repair` changes: other tests fail
    /// for it, a check has called it useless, it is a stem that no test vouches for, or another form of
    /// the word has just the same category.
    fn is_suspect(&self, Repair { candidate, mends }: &Repair) -> bool {
        let Search { analysis, candidates, .. } = &self.search;
        let Some(written) = candidate.site.and_then(|site| site.cat) else { return false };

        mends.len() > 1
            || candidates.suspects.contains(&written)
            || candidate.inflected.is_some()
            || forms::has_twin(analysis, candidate.word, written)
    }

    fn whole_string(&self, test: usize) -> Option<Cause> {
        let trials = &self.search.trials;
        if trials.verdicts[test] != Verdict::Underived || self.studied >= STUDIED {
            return None;
        }
        Some(Cause::whole_string(trials.analysis, test, &trials.passing_atom(test)?))
    }

    fn unknown_word(&mut self, test: usize, mut warning: Diagnostic) -> Diagnostic {
        let size = self.lexicon_size();
        let Search { analysis, trials, .. } = &mut self.search;
        let is_affordable = trials.meter.spend(SPELLING_STEPS * size).is_ok();
        let lattice = &trials.lattices[test];
        let mut respelling =
            is_affordable.then(|| offer::spelling(analysis, test, lattice)).flatten();
        let states_meaning = !analysis.tests[test].means.is_empty();
        let mut repairs = self.entries_with_terms(test);
        // An entry that gives a test its meaning says more than a likeness of spelling.
        let is_first = |own: &mut Respelling| repairs.is_empty() || (own.fits && states_meaning);
        if let Some(respelling) = respelling.take_if(is_first) {
            warning = respelling.add_to(warning);
        }
        if repairs.is_empty() && self.has_budget() {
            repairs = self.search.entries_for_unknown(test);
        }
        repairs.truncate(OFFERED - usize::from(respelling.is_some()));
        warning = self.offer(test, &repairs, warning);
        respelling.into_iter().fold(warning, |warning, respelling| respelling.add_to(warning))
    }

    /// The whole entries that mend `test`. Any test of a meaning that lacks the same word may show the term.
    fn entries_with_terms(&mut self, test: usize) -> Vec<Repair<'a>> {
        let Trials { lattices, analysis, .. } = self.search.trials;
        let lacking = |test: usize| Some(lattices[test].piece(*lattices[test].unknown.first()?));
        let alike = (0..lattices.len()).filter(|&other| {
            lacking(other) == lacking(test) && !analysis.tests[other].means.is_empty()
        });
        let mut found = Vec::new();
        for source in alike.take(SOURCES_OF_TERMS).chain([test]) {
            let entries =
                self.whole.entry(source).or_insert_with(|| self.search.whole_entries(source));
            found.extend(entries.iter().filter(|repair| repair.mends.contains(&test)).cloned());
        }
        search::best(found)
    }

    /// Adds `repairs` to the fixes that `warning` has, up to [`OFFERED`] in all.
    fn offer(&mut self, test: usize, repairs: &[Repair], mut warning: Diagnostic) -> Diagnostic {
        let Search { analysis, candidates, trials, .. } = &mut self.search;
        let is_underived = trials.verdicts[test] == Verdict::Underived;
        for Repair { candidate, mends } in
            repairs.iter().take(OFFERED.saturating_sub(warning.fixes.len()))
        {
            let Some(offer) =
                offer::offer(analysis, &candidates.cats, candidate, warning.place.file)
            else {
                continue;
            };
            // A form that is in two cells leads twice to the same change.
            if warning.fixes.iter().any(|known| known.edits == offer.fix.edits) {
                continue;
            }
            let effects = if self.studied < STUDIED && candidate.kind != Kind::Lambdas {
                effects::of(trials, candidates, &self.sample, test, candidate).said()
            } else {
                None
            };
            if !warning.fixes.is_empty() {
                let effects = effects.map_or(String::new(), |said| format!(", which {said}"));
                warning =
                    warning.help(format!("or {}{effects}", offer.fix.title)).fixes([offer.fix]);
                continue;
            }
            let result = if mends.is_empty() {
                "this sentence comes closer to passing"
            } else if is_underived {
                "this sentence parses"
            } else {
                "this test passes"
            };
            warning = offer::point_at(analysis, &candidates.cats, candidate, warning)
                .help(format!("with `{}` {result} and no other test breaks", offer.entry));
            warning = warning.notes(effects.map(|said| format!("that {said}")));
            // A sentence that parses too well may as well be a test that asks too much.
            let is_likely = (is_underived || candidate.kind == Kind::Lambdas) && !mends.is_empty();
            let safety = if is_likely { Safety::Unsafe } else { Safety::Manual };
            warning.fixes.push(offer.fix.with(safety));
        }
        warning
    }
}
