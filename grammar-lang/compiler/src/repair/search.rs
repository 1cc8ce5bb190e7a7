//! The search for a change to one entry that mends a failing test.
//!
//! Candidates are tried from the likeliest down, in growing batches. One parse with a whole batch
//! on the word shows which of them any derivation could use, and only those meet all the tests.

use super::candidate::{Candidate, Kind};
use super::candidates::Candidates;
use super::costs;
use super::plausibility::Plausibility;
use super::trial::Trials;
use crate::analysis::Analysis;
use crate::expectations::verdict::{Verdict, is_less};
use cgc_core::internal::Calculus;
use cgc_engine::internal::Parser;
use cgc_engine::internal::budget::Metered;
use cgc_engine::internal::lattice::{Edge, Lattice};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many repairs are offered.
pub const OFFERED: usize = 3;
/// How many repairs that leave other tests failing are collected in the hope of one that does not.
const PARTIAL: usize = 40;
/// How many failing tests are searched for an entry that they have in common.
const FAILURES_COMPARED: usize = 50;
/// In how many derivations of a `reject` an entry must be, to be changed.
const DERIVATIONS_COMPARED: u128 = 16;
/// What making a candidate costs, in steps.
const CANDIDATE_STEPS: usize = 40;
/// How many categories an unknown word may have while another is studied.
const BLANK_CATEGORIES: usize = 40;
/// The first and the largest size of a batch under `ab`, and under the slower calculi.
const AB_BATCHES: (usize, usize) = (256, 8_192);
const BATCHES: (usize, usize) = (32, 256);

/// A change that breaks no test, and the failing tests that it mends.
#[derive(Clone)]
pub struct Repair<'a> {
    pub candidate: Candidate<'a>,
    pub mends: Vec<usize>,
}

/// What a test lacks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Want {
    Derivation,
    /// It parses, or has readings, that it should not have.
    Restriction,
    Meaning,
}

pub struct Search<'a> {
    pub analysis: &'a Analysis,
    pub candidates: Candidates<'a>,
    pub trials: Trials<'a>,
    plausibility: Plausibility<'a>,
}

impl<'a> Search<'a> {
    pub fn new(trials: Trials<'a>) -> Search<'a> {
        let analysis = trials.analysis;
        let mut candidates = Candidates::new(analysis);
        let plausibility = Plausibility::new(analysis, &mut candidates);
        Search { analysis, candidates, trials, plausibility }
    }

    pub fn want(&self, number: usize) -> Want {
        let test = &self.analysis.tests[number];
        let has_too_few = || {
            let mut parser = Parser::new(&self.analysis.grammar).with_cancel(self.trials.cancel);
            let lattice = self.trials.lattices[number].clone();
            let found =
                parser.parse_lattice(lattice, test.goals(&self.analysis.grammar)).count().digits();
            found
                .zip(test.readings.as_ref())
                .is_some_and(|(found, (wanted, _))| is_less(&found, wanted))
        };
        match self.trials.verdicts[number] {
            Verdict::WrongMeaning(_) => Want::Meaning,
            Verdict::WrongCount if !has_too_few() => Want::Restriction,
            Verdict::Overgenerated => Want::Restriction,
            _ => Want::Derivation,
        }
    }

    /// The best repairs for a test whose words are all known.
    pub fn repairs(&mut self, test: usize, want: Want) -> Vec<Repair<'a>> {
        let lattice = &self.trials.lattices[test];
        let mut found = Vec::new();
        // Running out of budget leaves what has been found.
        if want == Want::Meaning {
            let orders = self.candidates.other_orders(lattice);
            let _ = self.search(test, lattice, orders, false, Some(test), &mut found);
        }
        if found.is_empty() {
            let adding = want != Want::Restriction;
            self.candidates.meaning_is_tested = !self.analysis.tests[test].means.is_empty();
            let mut candidates = self.candidates.for_words(lattice, adding);
            candidates.retain(|each| want == Want::Restriction || each.kind != Kind::Mode);
            if want == Want::Restriction {
                self.keep_those_that_restrict(test, &mut candidates);
            }
            self.favour_common_causes(&mut candidates);
            if self.trials.meter.spend(CANDIDATE_STEPS * candidates.len()).is_ok() {
                let _ =
                    self.search(test, lattice, candidates.clone(), adding, Some(test), &mut found);
            }
            if found.iter().all(|repair| self.adds_to_one_form(repair)) && want == Want::Derivation
            {
                // Other tests may need a line as it is, and the word be on the wrong line.
                candidates
                    .retain(|each| each.site.is_some_and(|site| site.words().nth(1).is_some()));
                for each in candidates.iter_mut() {
                    each.only = Some(vec![each.stem.to_string()]);
                }
                let mut moved = Vec::new();
                let _ = self.search(test, lattice, candidates, adding, Some(test), &mut moved);
                let most = |repairs: &[Repair]| repairs.iter().map(|each| each.mends.len()).max();
                if most(&moved) >= most(&found) {
                    found = moved;
                }
            }
        }
        found.retain(|repair| self.is_apt(repair, test, want));
        best(found)
    }

    /// Drops the candidates that could not be [apt](Self::is_apt), or would leave a derivation of a
    /// `reject` as it is. Each of them would cost a parse.
    fn keep_those_that_restrict(&self, test: usize, candidates: &mut Vec<Candidate>) {
        let Trials { verdicts, lattices, .. } = &self.trials;
        let underived =
            self.trials.failing().filter(|&other| verdicts[other] == Verdict::Underived);
        let words: FxHashSet<&str> = underived.flat_map(|other| self.words(other)).collect();
        let is_rejection = verdicts[test] == Verdict::Overgenerated;
        candidates.retain(|each| {
            each.kind == Kind::Mode
                || (is_rejection && each.kind == Kind::Feature)
                || words.iter().any(|word| each.reaches(word))
        });
        if !is_rejection {
            return;
        }
        let grammar = &self.analysis.grammar;
        let lattice = &lattices[test];
        let mut parser = Parser::new(grammar).with_cancel(self.trials.cancel);
        let parse = parser.parse_lattice(lattice.clone(), self.analysis.tests[test].goals(grammar));
        for rank in 0..parse.derivation_count().min(DERIVATIONS_COMPARED) {
            let used: Vec<&Edge> =
                parse.edges_of(rank).into_iter().map(|at| &lattice.edges[at]).collect();
            candidates.retain(|each| {
                used.iter().any(|edge| {
                    each.changes(lattice.word(edge)).any(|old| old.entry.cat == edge.entry.cat)
                })
            });
        }
    }

    /// Such a repair leaves the stem's other forms as they are, so it is the last resort.
    fn adds_to_one_form(&self, Repair { candidate, .. }: &Repair) -> bool {
        let entries = self.analysis.lexicon.entries_of(candidate.word);
        candidate.kind == Kind::Extra && entries.iter().any(|entry| entry.origin.cell.is_some())
    }

    /// A sentence that does parse is little evidence against a category: breaking any of its entries
    /// gets rid of a reading. So there the change must be a mild one, or mend a sentence that does not parse.
    fn is_apt(&self, Repair { candidate, mends }: &Repair, test: usize, want: Want) -> bool {
        let is_known = self.candidates.prior.entries.contains_key(&candidate.cat);
        let is_mild = match (want, &self.trials.verdicts[test]) {
            (Want::Derivation, _) => true,
            (Want::Meaning, _) => is_known,
            (Want::Restriction, _) if candidate.kind == Kind::Mode => true,
            (Want::Restriction, Verdict::Overgenerated) => candidate.kind == Kind::Feature,
            (Want::Restriction, _) => false,
        };
        is_mild || mends.iter().any(|&other| self.trials.verdicts[other] == Verdict::Underived)
    }

    /// A change to an entry that another failing test lacks cannot be the one cause of both.
    fn favour_common_causes(&self, candidates: &mut [Candidate]) {
        let failing: Vec<usize> = self.trials.failing().take(FAILURES_COMPARED).collect();
        let mut bonuses = FxHashMap::default();
        for candidate in candidates {
            let bonus = || {
                let reached = failing
                    .iter()
                    .filter(|&&test| self.words(test).any(|word| candidate.reaches(word)));
                costs::COMMON_CAUSE_BONUS * (reached.count().max(1) as f64).ln()
            };
            let entry = (candidate.word, candidate.site.map(|site| site.category()));
            candidate.score += *bonuses.entry(entry).or_insert_with(bonus);
        }
    }

    fn words(&self, test: usize) -> impl Iterator<Item = &'a str> + use<'a> {
        let lattice = &self.trials.lattices[test];
        lattice.words().map(|edges| lattice.word(&edges[0]))
    }

    /// `adding` says that the test needs a new derivation.
    pub fn search(
        &mut self,
        test: usize,
        lattice: &Lattice,
        mut candidates: Vec<Candidate<'a>>,
        adding: bool,
        needed: Option<usize>,
        found: &mut Vec<Repair<'a>>,
    ) -> Metered {
        candidates.sort_by(|a, b| b.score.total_cmp(&a.score));
        let mut seen = FxHashSet::default();
        candidates.retain(|each| {
            let entry = each.site.map(|site| site.category()).ok_or(each.word);
            seen.insert((entry, each.cat, each.term.clone()))
        });
        let failing = self.trials.failing().count();
        let (mut size, largest) =
            if self.analysis.grammar.calculus() == Calculus::Ab { AB_BATCHES } else { BATCHES };
        let mut rest = &candidates[..];
        while let Some(batch) =
            rest.split_off(..size.min(rest.len())).filter(|batch| !batch.is_empty())
        {
            let useful =
                if adding { self.useful(test, lattice, batch)? } else { vec![true; batch.len()] };
            for (candidate, _) in batch.iter().zip(useful).filter(|(_, useful)| *useful) {
                found.extend(self.attempt(candidate, needed)?);
                let complete = found.iter().filter(|repair| repair.mends.len() == failing).count();
                if complete > OFFERED || found.len() >= PARTIAL {
                    return Ok(());
                }
            }
            size = (size * 2).min(largest);
        }
        Ok(())
    }

    /// Which of `batch` some derivation of `lattice` could use.
    pub fn useful(
        &mut self,
        test: usize,
        lattice: &Lattice,
        batch: &[Candidate],
    ) -> Metered<Vec<bool>> {
        let mut by_word: Vec<usize> = (0..batch.len()).collect();
        by_word.sort_by_key(|&at| batch[at].scope());
        let mut useful = vec![false; batch.len()];
        for group in by_word.chunk_by(|&a, &b| batch[a].scope() == batch[b].scope()) {
            let members: Vec<&Candidate> = group.iter().map(|&at| &batch[at]).collect();
            let used = self.trials.useful(&self.candidates.cats, test, lattice, &members)?;
            for (&at, used) in group.iter().zip(used) {
                useful[at] = used;
            }
        }
        Ok(useful)
    }

    /// The repair that `candidate` makes, held to the words that are at fault.
    fn attempt(
        &mut self,
        candidate: &Candidate<'a>,
        needed: Option<usize>,
    ) -> Metered<Option<Repair<'a>>> {
        if !self.plausibility.admits(&self.candidates, candidate) {
            return Ok(None);
        }
        let mut candidate = candidate.clone();
        let mut mends = self.trials.mended(&self.candidates.cats, &candidate, needed)?;
        if let Some(only) = mends.as_ref().and_then(|mends| self.words_at_fault(&candidate, mends))
        {
            candidate.only = Some(only);
            mends = self.trials.mended(&self.candidates.cats, &candidate, needed)?;
        }
        let Some(mends) = mends else { return Ok(None) };
        if self.plausibility.spoils(&self.candidates, &candidate) {
            return Ok(None);
        }
        Ok(Some(Repair { candidate, mends }))
    }

    /// Of a line with several words, those in the tests that `candidate` mends. `None` where the line
    /// itself is at fault: it is in another notation, no derivation can use it, or several of its words
    /// fail and no passing test has any of the others.
    fn words_at_fault(&self, candidate: &Candidate, mends: &[usize]) -> Option<Vec<String>> {
        if candidate.only.is_some() {
            return None;
        }
        let site = candidate.site?;
        let is_useless = site.cat.is_some_and(|cat| self.candidates.suspects.contains(&cat));
        if is_useless || matches!(candidate.kind, Kind::Reread(_)) {
            return None;
        }
        let tested: FxHashSet<&str> = mends.iter().flat_map(|&test| self.words(test)).collect();
        let all: Vec<String> = site.words().map(|(word, _)| word.into_owned()).collect();
        let changed = tested.iter().flat_map(|word| candidate.changes(word));
        let stems: FxHashSet<_> = changed.map(|each| each.origin.stem_text()).collect();
        let at_fault: Vec<String> =
            all.iter().filter(|word| stems.contains(word.as_str())).cloned().collect();
        let accepted = self.trials.passing().filter(|&test| self.analysis.tests[test].accept);
        let mut vouched = accepted.flat_map(|test| self.words(test));
        let is_whole_line = at_fault.len() > 1
            && !vouched.any(|word| {
                candidate.changes(word).any(|each| !stems.contains(&each.origin.stem_text()))
            });
        (at_fault.len() < all.len() && !is_whole_line).then_some(at_fault)
    }

    /// The best entries for the first unknown word of a test.
    pub fn entries_for_unknown(&mut self, test: usize) -> Vec<Repair<'a>> {
        let analysis = self.analysis;
        let lattice = &self.trials.lattices[test];
        let word = lattice.piece(lattice.unknown[0]);
        // Other unknown words may meanwhile be anything that the lexicon has.
        let common: Vec<Candidate> = self
            .candidates
            .extras(word, lattice, false)
            .into_iter()
            .take(BLANK_CATEGORIES)
            .collect();
        let others =
            lattice.unknown.iter().filter(|&&at| lattice.piece(at) != word).map(|&at| at as u32);
        let blanks: Vec<Edge> = others
            .flat_map(|start| {
                common.iter().map(move |c| Edge { start, end: start + 1, entry: c.cat.into() })
            })
            .collect();
        // A new entry has no term, so it cannot be asked to give the meaning.
        let needed = (blanks.is_empty() && analysis.tests[test].means.is_empty()).then_some(test);
        let candidates = self.candidates.extras(word, lattice, true);
        let lattice = lattice.with(blanks);
        let mut found = Vec::new();
        // A category that works by application alone is likelier than one that needs more.
        let own = analysis.grammar.calculus();
        let extends_ab = matches!(own, Calculus::Lambek | Calculus::Ccg);
        let calculi = if extends_ab { vec![Calculus::Ab, own] } else { vec![own] };
        for calculus in calculi {
            self.trials.calculus = calculus;
            if found.is_empty()
                && self.trials.meter.spend(CANDIDATE_STEPS * candidates.len()).is_ok()
            {
                let _ = self.search(test, &lattice, candidates.clone(), true, needed, &mut found);
            }
        }

        self.trials.calculus = own;
        best(found)
    }
}

/// Those that mend the most tests first, and among them the likeliest.
pub fn best(mut repairs: Vec<Repair>) -> Vec<Repair> {
    repairs.sort_by(|a, b| {
        b.mends.len().cmp(&a.mends.len()).then(b.candidate.score.total_cmp(&a.candidate.score))
    });
    let Some((most, likeliest)) =
        repairs.first().map(|first| (first.mends.len(), first.candidate.score))
    else {
        return repairs;
    };
    // Adding a category says little once changing an entry to it has been offered.
    let mut seen = FxHashSet::default();
    repairs.retain(|Repair { candidate, mends }| {
        let is_new = seen.insert((candidate.word, candidate.cat)) || candidate.site.is_some();
        is_new && mends.len() == most && candidate.score >= likeliest - costs::MARGIN
    });
    repairs.truncate(OFFERED);
    repairs
}
