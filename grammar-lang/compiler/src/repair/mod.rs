//! Fixes for failing tests. Every fix has been tried against all the tests, and breaks none.

mod candidates;
pub(crate) mod edits;
mod offer;
mod prior;
mod trial;

use crate::testing::{Outcome, Verdict};
use crate::{Analysis, Diagnostic};
use candidates::{Candidate, Candidates, Kind};
use cgc_core::Calculus;
use cgc_core::notation::Notation;
use cgc_engine::Cancel;
use cgc_engine::budget::{Meter, Metered};
use cgc_engine::lattice::{Edge, Lattice};
use rustc_hash::{FxHashMap, FxHashSet};
use trial::Trials;

/// The steps for one failing test, and for all of a grammar's together.
const TEST_BUDGET: u64 = 30_000_000;
const TOTAL_BUDGET: u64 = 120_000_000;
/// How many fixes are offered.
const OFFERED: usize = 3;
/// How many fixes that leave other tests failing are collected in the hope of one that does not.
const PARTIAL: usize = 40;

/// A change that breaks no test, and the failing tests that it mends.
#[derive(Clone)]
struct Repair<'a> {
    candidate: Candidate<'a>,
    mends: Vec<usize>,
}

struct Repairer<'a> {
    analysis: &'a Analysis,
    candidates: Candidates<'a>,
    trials: Trials<'a>,
}

/// Adds fixes to the diagnostics of the tests that failed.
pub fn suggest(analysis: &Analysis, outcomes: &mut [Outcome], cancel: &Cancel) {
    let wanting = |outcome: &Outcome| outcome.has_failed() && outcome.verdict != Verdict::GaveUp;
    if !outcomes.iter().any(wanting) {
        return;
    }
    let lattices: Vec<Lattice> =
        analysis.tests.iter().map(|test| Lattice::new(&analysis.grammar, &test.sentence)).collect();
    let trials = Trials::new(analysis, &lattices, outcomes, cancel);
    let mut repairer = Repairer { analysis, candidates: Candidates::new(analysis), trials };
    repairer.trials.meter = Meter::new(TEST_BUDGET, cancel);
    let notation = repairer.other_notation().ok().flatten();
    let (mut known, mut left): (Vec<Repair>, u64) = (Vec::new(), TOTAL_BUDGET);
    for (test, outcome) in outcomes.iter_mut().enumerate().filter(|(_, outcome)| wanting(outcome)) {
        let Some(mut warning) = outcome.diagnostic.take() else { continue };
        let (own_fixes, granted) = (std::mem::take(&mut warning.fixes), left.min(TEST_BUDGET));
        repairer.trials.meter = Meter::new(granted, cancel);
        if let Some((file, notation, _)) =
            notation.as_ref().filter(|(.., mends)| mends.contains(&test))
        {
            warning = offer::whole_file(analysis, *file, *notation, warning);
        }
        if granted == 0 && !lattices[test].unknown.is_empty() {
            outcome.diagnostic = Some(warning);
            continue;
        }
        if !lattices[test].unknown.is_empty() {
            warning = repairer.unknown_word(test, warning);
        } else {
            // One slip often fails many tests, and what mends the first then mends the rest.
            let mut repairs: Vec<Repair> =
                known.iter().filter(|repair| repair.mends.contains(&test)).cloned().collect();
            if repairs.is_empty() && granted > 0 && !cancel.is_cancelled() {
                repairs = repairer.repairs(test);
                known.extend(repairs.clone());
            }
            warning = offer::repairs(&repairer, &repairs, &outcome.verdict, warning);
        }
        warning.fixes.truncate(OFFERED);
        left -= granted - repairer.trials.meter.left();
        outcome.diagnostic = Some(warning.fixes(own_fixes));
    }
}

impl<'a> Repairer<'a> {
    /// Whether a change is safe to make unasked. A slash or a notation is simply wrong. Anything else is a
    /// guess, which must neither overrule a test that passes with the word nor bring in a new category.
    fn is_sure(&self, candidate: &Candidate) -> bool {
        let Trials { lattices, verdicts, .. } = &self.trials;
        let vouches = |test: usize| {
            let has_word = || {
                lattices[test]
                    .words()
                    .any(|edges| candidate.reaches(lattices[test].word(&edges[0])))
            };
            self.analysis.tests[test].accept && verdicts[test] == Verdict::Passed && has_word()
        };
        let is_modest =
            candidate.site.is_some() || self.candidates.prior.entries.contains_key(&candidate.cat);
        matches!(candidate.kind, Kind::Turn | Kind::Reread(_))
            || (is_modest && !(0..lattices.len()).any(vouches))
    }

    fn repairs(&mut self, test: usize) -> Vec<Repair<'a>> {
        let lattice = &self.trials.lattices[test];
        let (verdict, wanted) = (&self.trials.verdicts[test], &self.analysis.tests[test].readings);
        let mut parser =
            cgc_engine::Parser::new(&self.analysis.grammar).with_cancel(self.trials.cancel);
        let too_few = *verdict == Verdict::WrongCount && {
            let found = parser
                .parse_lattice(lattice.clone(), self.analysis.tests[test].goals(self.analysis))
                .readings();
            found
                .zip(wanted.as_ref())
                .is_some_and(|(found, (wanted, _))| (found.len(), &found) < (wanted.len(), wanted))
        };
        let adding = too_few || matches!(verdict, Verdict::Underived | Verdict::WrongMeaning(_));
        let mut candidates = self.candidates.for_words(lattice, adding);
        // A change to an entry that another failing test lacks cannot be the one cause of both.
        let failing: Vec<&Lattice> =
            self.trials.failing().map(|other| &self.trials.lattices[other]).take(50).collect();
        let mut reach: FxHashMap<_, f64> = FxHashMap::default();
        for candidate in &mut candidates {
            candidate.score += *reach
                .entry((candidate.word, candidate.site.map(|site| site.category())))
                .or_insert_with(|| {
                    let reached = failing
                        .iter()
                        .filter(|other| {
                            other.words().any(|edges| candidate.reaches(other.word(&edges[0])))
                        })
                        .count();
                    5.0 * (reached.max(1) as f64).ln()
                });
        }
        let mut found = Vec::new();
        let _ =
            self.trials.meter.spend(40 * candidates.len()).and_then(|()| {
                self.search(test, lattice, candidates, adding, Some(test), &mut found)
            });
        best(found)
    }

    /// Tries candidates from the likeliest down, in growing batches. `adding` says that the test needs a new derivation.
    fn search(
        &mut self,
        test: usize,
        lattice: &Lattice,
        mut candidates: Vec<Candidate<'a>>,
        adding: bool,
        needed: Option<usize>,
        found: &mut Vec<Repair<'a>>,
    ) -> Metered {
        candidates.sort_by(|a, b| (b.score + b.promise).total_cmp(&(a.score + a.promise)));
        let mut seen = FxHashSet::default();
        candidates.retain(|c| {
            seen.insert((
                c.site.map(|site| site.category()),
                c.site.is_none().then_some(c.word),
                c.cat,
            ))
        });
        let (failing, cats) = (self.trials.failing().count(), &self.candidates.cats);
        let (mut size, largest) =
            if self.analysis.grammar.calculus() == Calculus::Ab { (256, 8_192) } else { (32, 256) };
        let mut rest = &candidates[..];
        while let Some(batch) =
            rest.split_off(..size.min(rest.len())).filter(|batch| !batch.is_empty())
        {
            let mut by_word: Vec<usize> = (0..batch.len()).collect();
            by_word.sort_by_key(|&at| batch[at].scope());
            let mut useful = vec![!adding; batch.len()];
            for group in
                by_word.chunk_by(|&a, &b| batch[a].scope() == batch[b].scope()).filter(|_| adding)
            {
                let members: Vec<&Candidate> = group.iter().map(|&at| &batch[at]).collect();
                group
                    .iter()
                    .zip(self.trials.useful(cats, test, lattice, &members)?)
                    .for_each(|(&at, used)| useful[at] = used);
            }
            for (candidate, _) in batch.iter().zip(useful).filter(|(_, useful)| *useful) {
                found.extend(
                    self.trials
                        .mended(cats, candidate, needed)?
                        .map(|mends| Repair { candidate: candidate.clone(), mends }),
                );
                let complete = found.iter().filter(|repair| repair.mends.len() == failing).count();
                if complete > OFFERED || found.len() >= PARTIAL {
                    return Ok(());
                }
            }
            size = (size * 2).min(largest);
        }
        Ok(())
    }

    fn unknown_word(&mut self, test: usize, mut warning: Diagnostic) -> Diagnostic {
        let (analysis, lattice) = (self.analysis, &self.trials.lattices[test]);
        let word = lattice.piece(lattice.unknown[0]);
        let size: usize = self.candidates.prior.entries.values().map(|&count| count as usize).sum();
        if self.trials.meter.spend(12 * size).is_ok() {
            warning = offer::spelling(analysis, test, lattice, warning);
        }
        // Other unknown words may meanwhile be anything that the lexicon has.
        let common: Vec<Candidate> =
            self.candidates.extras(word, lattice, false).into_iter().take(40).collect();
        let others =
            lattice.unknown.iter().filter(|&&at| lattice.piece(at) != word).map(|&at| at as u32);
        let blanks: Vec<Edge> = others
            .flat_map(|start| {
                common.iter().map(move |c| Edge { start, end: start + 1, entry: c.cat.into() })
            })
            .collect();
        // A new entry has no term, so it cannot be asked to give the meaning.
        let needed = (blanks.is_empty() && analysis.tests[test].means.is_empty()).then_some(test);
        let (candidates, lattice, mut found) =
            (self.candidates.extras(word, lattice, true), lattice.with(blanks), Vec::new());
        // A category that works by application alone is likelier than one that needs more.
        let own = analysis.grammar.calculus();
        for calculus in [Calculus::Ab, own]
            .into_iter()
            .skip(usize::from(!matches!(own, Calculus::Lambek | Calculus::Ccg)))
        {
            self.trials.calculus = calculus;
            if found.is_empty() && self.trials.meter.spend(40 * candidates.len()).is_ok() {
                let _ = self.search(test, &lattice, candidates.clone(), true, needed, &mut found);
            }
        }
        offer::repairs(self, &best(found), &Verdict::Underived, warning)
    }

    /// A file that mends most failing tests, and breaks none, when it is read in another notation.
    fn other_notation(&mut self) -> Metered<Option<(usize, Notation, Vec<usize>)>> {
        let (analysis, failing) = (self.analysis, self.trials.failing().count());
        for (number, file) in analysis.files.iter().enumerate() {
            for notation in Notation::ALL.into_iter().filter(|&other| other != file.notation) {
                self.trials
                    .meter
                    .spend(analysis.files.iter().map(|file| 10 * file.text().len()).sum())?;
                let Some(other) =
                    analysis.in_notation(number, notation).filter(|other| !other.has_errors())
                else {
                    continue;
                };
                let printed = |analysis: &Analysis| {
                    let printer = cgc_core::notation::Printer {
                        notation,
                        ..analysis.grammar.printer(&analysis.grammar.cats)
                    };
                    analysis
                        .lexicon
                        .frequencies()
                        .into_keys()
                        .map(|cat| printer.print(cat))
                        .collect::<FxHashSet<_>>()
                };
                // If one category is all that changes, the slip is that entry's and not the file's.
                if printed(&other).difference(&printed(analysis)).count() > 1
                    && let Some(mends) =
                        self.trials.verify(&other, &other.grammar, None, |test, _| {
                            Some(Lattice::new(&other.grammar, &other.tests[test].sentence))
                        })?
                    && 2 * mends.len() > failing
                {
                    return Ok(Some((number, notation, mends)));
                }
            }
        }
        Ok(None)
    }
}

/// Those that mend the most tests first, and among them the likeliest.
fn best(mut repairs: Vec<Repair>) -> Vec<Repair> {
    repairs.sort_by(|a, b| {
        b.mends.len().cmp(&a.mends.len()).then(b.candidate.score.total_cmp(&a.candidate.score))
    });
    // Adding a category says little once changing an entry to it has been offered.
    let mut seen = FxHashSet::default();
    repairs.retain(|Repair { candidate, .. }| {
        seen.insert((candidate.word, candidate.cat)) || candidate.site.is_some()
    });
    repairs.truncate(OFFERED);
    repairs
}
