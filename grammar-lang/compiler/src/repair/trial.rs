//! Trying changes against the tests, within one budget.

use super::candidate::Candidate;
use crate::analysis::Analysis;
use crate::expectations::run::Outcome;
use crate::expectations::verdict::{Verdict, judge};
use crate::lowering::lexicon::{Lexicon, Lowered};
use cgc_core::internal::category::{Cat, Categories};
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::meaning::Term;
use cgc_core::internal::{Calculus, Grammar};
use cgc_engine::internal::budget::{Meter, Metered};
use cgc_engine::internal::lattice::{Edge, Lattice};
use cgc_engine::internal::{Cancel, Parser, Status};
use rustc_hash::FxHashSet;

/// The steps that one parse may take. A test that needs more is not repaired.
const PARSE_BUDGET: u64 = 5_000_000;
/// The same under another setting, which most often does not help.
pub const SETTING_BUDGET: u64 = 1_500_000;
/// How many atoms are tried as the category of a whole string.
const ATOMS_TRIED: usize = 64;
/// What setting up a parse costs, in steps for each edge.
const SETUP: usize = 10;

pub struct Trials<'a> {
    pub analysis: &'a Analysis,
    pub lattices: &'a [Lattice],
    pub verdicts: Vec<Verdict>,
    pub meter: Meter,
    /// The calculus in which candidates are first tried together.
    pub calculus: Calculus,
    pub cancel: &'a Cancel,
}

/// Edges for `entries` on every word that `candidate` reaches, known or not.
fn edges_for(lattice: &Lattice, candidate: &Candidate, entries: &[Entry]) -> Vec<Edge> {
    let known = lattice.words().map(|edges| (edges[0].start, edges[0].end));
    let spans = known.chain(lattice.unknown.iter().map(|&at| (at as u32, at as u32 + 1)));
    let spans = spans.filter(|&(start, end)| candidate.reaches(lattice.text(start, end)));
    spans
        .flat_map(|(start, end)| {
            entries.iter().map(move |entry| Edge { start, end, entry: entry.clone() })
        })
        .collect()
}

/// `lattice` after `candidate`, whose categories are `adopted` in the table of `grammar`.
/// `None` if it stays as it is.
pub fn changed(
    lexicon: &Lexicon,
    grammar: &Grammar,
    lattice: &Lattice,
    candidate: &Candidate,
    adopted: &[Cat],
) -> Option<Lattice> {
    if candidate.site.is_none() {
        let added = Entry { meaning: candidate.term.clone(), ..adopted[0].into() };
        let edges = edges_for(lattice, candidate, &[added]);
        return (!edges.is_empty()).then(|| lattice.with(edges));
    }
    let mut changed = Vec::new();
    let mut is_touched = false;
    for edges in lattice.words() {
        let word = lattice.word(&edges[0]);
        let olds: Vec<Lowered> = candidate.changes(word).collect();
        if olds.is_empty() {
            changed.extend_from_slice(edges);
            continue;
        }
        is_touched = true;
        // Another line may give the same entry, or one that only its weight had hidden.
        let mut entries: Vec<Entry> =
            lexicon.entries_of(word).into_iter().map(|each| each.entry).collect();
        for old in &olds {
            if let Some(at) = entries.iter().position(|entry| *entry == old.entry) {
                entries.remove(at);
            }
        }
        entries.extend(olds.iter().map(|old| candidate.entry_for(old, adopted)));
        grammar.order().arrange(&mut entries, 0);
        changed.extend(entries.into_iter().map(|entry| Edge { entry, ..edges[0] }));
    }
    is_touched.then(|| {
        let mut lattice = lattice.clone();
        lattice.edges = changed;
        lattice
    })
}

impl<'a> Trials<'a> {
    pub fn new(
        analysis: &'a Analysis,
        lattices: &'a [Lattice],
        outcomes: &[Outcome],
        cancel: &'a Cancel,
    ) -> Trials<'a> {
        let verdicts = outcomes.iter().map(|outcome| outcome.verdict.clone()).collect();
        Trials {
            analysis,
            lattices,
            verdicts,
            meter: Meter::default(),
            calculus: analysis.grammar.calculus(),
            cancel,
        }
    }

    pub fn failing(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.verdicts.len())
            .filter(|&test| !matches!(self.verdicts[test], Verdict::Passed | Verdict::Skipped))
    }

    pub fn passing(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.verdicts.len()).filter(|&test| self.verdicts[test] == Verdict::Passed)
    }

    /// If a test passes under the settings of `grammar`: the categories that its derivations use.
    pub fn passes_in(&mut self, grammar: &Grammar, number: usize) -> Metered<Option<Vec<Cat>>> {
        let test = &self.analysis.tests[number];
        let lattice = &self.lattices[number];
        let mut parser = Parser::new(grammar).with_budget(SETTING_BUDGET).with_cancel(self.cancel);
        let mut parse = parser.parse_lattice(lattice.clone(), test.goals(grammar));
        let passes = judge(test, &mut parse) == Verdict::Passed;
        let edges = lattice.edges.iter().zip(parse.used_edges());
        let used = edges.filter(|(_, used)| *used).map(|(edge, _)| edge.entry.cat).collect();
        self.meter
            .spend(parser.spent() as usize + SETUP * lattice.edges.len() + grammar.cats.count())?;
        Ok(passes.then_some(used))
    }

    /// An atom as which a test's whole string would pass it, spelled as in the test's file.
    pub fn passing_atom(&self, number: usize) -> Option<String> {
        let test = &self.analysis.tests[number];
        let mut grammar = self.analysis.grammar.clone();
        grammar.settings.notation = self.analysis.files[test.place.file].notation;
        let atoms = grammar.signature.atom_ids().take(ATOMS_TRIED);
        let atoms: Vec<Cat> = atoms.map(|atom| grammar.cats.atom(atom)).collect();
        let mut parser = Parser::new(&grammar).with_budget(SETTING_BUDGET).with_cancel(self.cancel);
        let lattice = &self.lattices[number];
        // One parse shows whether any atom will do.
        if parser.parse_lattice(lattice.clone(), &atoms).status() != Status::Accepted {
            return None;
        }
        let passes = |&atom: &Cat| {
            judge(test, &mut parser.parse_lattice(lattice.clone(), &[atom])) == Verdict::Passed
        };
        atoms.into_iter().find(passes).map(|atom| grammar.print(atom))
    }

    pub fn grammar_with(
        &mut self,
        from: &Categories,
        cats: impl Iterator<Item = Cat>,
    ) -> Metered<(Grammar, Vec<Cat>)> {
        let mut grammar = self.analysis.grammar.clone();
        let adopted = cats.map(|cat| grammar.cats.adopt(from, cat)).collect();
        self.meter.spend(grammar.cats.count())?;
        Ok((grammar, adopted))
    }

    /// Which of `batch`, all of one scope, some derivation of `lattice` uses. One parse tries them all.
    pub fn useful(
        &mut self,
        cats: &Categories,
        test: usize,
        lattice: &Lattice,
        batch: &[&Candidate],
    ) -> Metered<Vec<bool>> {
        let (grammar, adopted) =
            self.grammar_with(cats, batch.iter().map(|candidate| candidate.cat))?;
        let mut distinct = FxHashSet::default();
        let entries: Vec<Entry> =
            adopted.iter().filter(|&&cat| distinct.insert(cat)).map(|&cat| cat.into()).collect();
        let word = batch[0].word;
        let mut parser = Parser::new(&grammar)
            .with_calculus(self.calculus)
            .with_budget(PARSE_BUDGET)
            .with_cancel(self.cancel);
        let parse = parser.parse_lattice(
            lattice.with(edges_for(lattice, batch[0], &entries)),
            self.analysis.tests[test].goals(&self.analysis.grammar),
        );
        let edges = parse.lattice().edges.iter().zip(parse.used_edges());
        let used: FxHashSet<Cat> = edges
            .filter(|(edge, used)| *used && parse.lattice().word(edge) == word)
            .map(|(edge, _)| edge.entry.cat)
            .collect();
        let gave_up = parse.status() == Status::GaveUp;
        let size = parse.lattice().edges.len();
        self.meter.spend(parser.spent() as usize + SETUP * size)?;
        if gave_up && batch.len() > 1 {
            let (first, second) = batch.split_at(batch.len() / 2);
            return Ok([
                self.useful(cats, test, lattice, first)?,
                self.useful(cats, test, lattice, second)?,
            ]
            .concat());
        }
        Ok(adopted.iter().map(|cat| used.contains(cat)).collect())
    }

    /// Up to `most` meanings that a test has with the new entry `candidate`, by readings that use it.
    pub fn meanings(
        &mut self,
        cats: &Categories,
        test: usize,
        lattice: &Lattice,
        candidate: &Candidate,
        most: usize,
    ) -> Metered<Vec<Term>> {
        let (grammar, adopted) = self.grammar_with(cats, candidate.categories())?;
        let added = Entry { meaning: candidate.term.clone(), ..adopted[0].into() };
        let edges = edges_for(lattice, candidate, &[added]);
        let mut lattice = lattice.clone();
        // Where the word comes twice, it may need an old entry as well.
        if let [only] = &edges[..] {
            lattice.edges.retain(|edge| (edge.start, edge.end) != (only.start, only.end));
        }
        let mut parser = Parser::new(&grammar).with_budget(PARSE_BUDGET).with_cancel(self.cancel);
        let mut parse =
            parser.parse_lattice(lattice.with(edges), self.analysis.tests[test].goals(&grammar));
        let readings = 0..parse.available().min(most as u128);
        let meanings: Vec<Term> = readings.filter_map(|reading| parse.meaning(reading)).collect();
        self.meter
            .spend(parser.spent() as usize + SETUP * (lattice.edges.len() + 20 * meanings.len()))?;
        Ok(meanings)
    }

    /// The failing tests that `candidate` mends, unless it breaks one or leaves `needed` failing.
    pub fn mended(
        &mut self,
        cats: &Categories,
        candidate: &Candidate,
        needed: Option<usize>,
    ) -> Metered<Option<Vec<usize>>> {
        let (grammar, adopted) = self.grammar_with(cats, candidate.categories())?;
        let analysis = self.analysis;
        self.verify(analysis, &grammar, needed, |_, lattice| {
            changed(&analysis.lexicon, &grammar, lattice, candidate, &adopted)
        })
    }

    /// As [`mended`](Self::mended), for a grammar that has been compiled again from edited text.
    pub fn mended_in(
        &mut self,
        edited: &Analysis,
        needed: Option<usize>,
    ) -> Metered<Option<Vec<usize>>> {
        self.verify(edited, &edited.grammar, needed, |test, _| {
            Some(Lattice::new(&edited.grammar, &edited.tests[test].sentence))
        })
    }

    /// As [`mended`](Self::mended), for whatever `change` does to the tests that it touches.
    fn verify(
        &mut self,
        analysis: &Analysis,
        grammar: &Grammar,
        needed: Option<usize>,
        change: impl Fn(usize, &Lattice) -> Option<Lattice>,
    ) -> Metered<Option<Vec<usize>>> {
        let mut parser = Parser::new(grammar).with_budget(PARSE_BUDGET).with_cancel(self.cancel);
        let others = (0..self.lattices.len())
            .filter(|&test| Some(test) != needed && self.verdicts[test] != Verdict::Skipped);
        let mut mended = Vec::new();
        for number in needed.into_iter().chain(others) {
            self.meter.spend(self.lattices[number].edges.len() / 8 + 6)?;
            let test = &analysis.tests[number];
            let passed = self.verdicts[number] == Verdict::Passed;
            let passes = match change(number, &self.lattices[number]) {
                Some(lattice) => {
                    let size = lattice.edges.len();
                    let verdict = judge(
                        test,
                        &mut parser.parse_lattice(lattice, test.goals(&analysis.grammar)),
                    );
                    self.meter.spend(parser.spent() as usize + SETUP * size)?;
                    verdict == Verdict::Passed
                }
                None => passed,
            };
            if !passes && (passed || Some(number) == needed) {
                return Ok(None);
            }
            if passes && !passed {
                mended.push(number);
            }
        }
        Ok(Some(mended))
    }
}
