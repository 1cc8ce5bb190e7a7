//! The changes that might mend a test, each with the log-odds that it is what the writer meant.
//!
//! A change is likely if the new category is common in the lexicon, the old one is rare, and few
//! other slips of the same kind could have been made.

use super::edits;
use crate::Analysis;
use crate::lexicon::Site;
use cgc_core::category::{Cat, Categories, has};
use cgc_core::notation::Notation;
use cgc_core::unify::canonical;
use cgc_engine::lattice::Lattice;
use rustc_hash::{FxHashMap, FxHashSet};

/// How many candidates are kept for one test.
const MOST: usize = 200_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Turn,
    Reread(Notation),
    Argument,
    Atom,
    Feature,
    /// The word gets one more category.
    Extra,
}

#[derive(Clone)]
pub struct Candidate<'a> {
    /// The word of the failing test that it is for.
    pub word: &'a str,
    /// The entry that changes, unless the category is added.
    pub site: Option<Site<'a>>,
    /// In the table of [`Candidates`].
    pub cat: Cat,
    pub kind: Kind,
    pub score: f64,
    /// What moves it up in the search, though not in the ranking.
    pub promise: f64,
}

pub struct Candidates<'a> {
    analysis: &'a Analysis,
    pub cats: Categories,
    frequencies: FxHashMap<Cat, u32>,
    shapes: FxHashMap<Cat, u32>,
    total: f64,
    /// The lexicon's categories, its atoms with their features and its arguments, commonest first.
    common: Vec<Cat>,
    atoms: Vec<Cat>,
    args: Vec<Cat>,
    /// The categories that a check has called useless.
    suspects: FxHashSet<Cat>,
}

impl<'a> Candidates<'a> {
    pub fn new(analysis: &'a Analysis) -> Candidates<'a> {
        let (cats, frequencies) = (&analysis.grammar.cats, analysis.lexicon.frequencies());
        let (mut shapes, mut atoms, mut args) =
            <(FxHashMap<Cat, u32>, FxHashMap<Cat, u32>, FxHashMap<Cat, u32>)>::default();
        for (&cat, &count) in &frequencies {
            *shapes.entry(cats.shape(cat)).or_default() += count;
            cats.walk(cat, &mut |part| {
                cats.as_atom(part).into_iter().for_each(|_| *atoms.entry(part).or_default() += count)
            });
            cats.spine(cat).for_each(|f| *args.entry(f.arg).or_default() += count);
        }
        let ranked = |counts: &FxHashMap<Cat, u32>, most: usize, unwanted: u8| {
            let mut ranked: Vec<Cat> = counts.keys().copied().filter(|&cat| !cats.has(cat, unwanted)).collect();
            ranked.sort_by_cached_key(|cat| (std::cmp::Reverse(counts[cat]), analysis.grammar.print(*cat)));
            ranked.truncate(most);
            ranked
        };
        let (common, mut atoms, mut args) = (
            ranked(&frequencies, 1_000, 0),
            ranked(&atoms, 60, has::ANY_VARIABLE),
            ranked(&args, 60, has::ANY_VARIABLE),
        );
        let mut cats = cats.clone();
        for atom in (0..analysis.grammar.signature.atoms.len().min(60) as u16).map(|atom| cats.atom(atom)) {
            [&mut atoms, &mut args].into_iter().filter(|list| !list.contains(&atom)).for_each(|list| list.push(atom));
        }
        let useless = ["unbalanced-entry", "wrong-direction", "unusable-entry"];
        let warned = analysis
            .diagnostics
            .iter()
            .filter(|found| useless.contains(&found.code) && found.severity == crate::Severity::Warning);
        let (suspects, total) =
            (warned.filter_map(|found| found.topic).collect(), frequencies.values().map(|&n| f64::from(n)).sum());
        Candidates { analysis, cats, frequencies, shapes, total, common, atoms, args, suspects }
    }

    /// How likely an entry is to have `cat`, going by all entries but `own` of them.
    fn likelihood(&self, cat: Cat, own: u32) -> f64 {
        let count =
            |counts: &FxHashMap<Cat, u32>, cat| f64::from(counts.get(&cat).copied().unwrap_or(0).saturating_sub(own));
        let familiar = |part: Cat| {
            part.index() < self.analysis.grammar.cats.count()
                && (self.args.contains(&part) || count(&self.shapes, self.cats.shape(part)) > 0.0)
        };
        let strange = self
            .cats
            .spine(cat)
            .flat_map(|f| [f.result, f.arg])
            .filter(|&part| self.cats.parts(part).is_some() && !familiar(part))
            .count();
        let unseen = 0.5 * 0.8f64.powi(self.cats.size(cat) as i32) * 0.2f64.powi(strange as i32);
        ((count(&self.frequencies, cat) + 0.1 * count(&self.shapes, self.cats.shape(cat)) + unseen)
            / (self.total + 1.0))
            .ln()
    }

    fn changes(&mut self, word: &'a str, site: Site<'a>, found: &mut Vec<Candidate<'a>>) {
        let Some(old) = site.cat.filter(|&cat| cat != Cat::COORDINATOR && self.cats.size(cat) <= edits::LARGEST) else {
            return;
        };
        let (analysis, cats) = (self.analysis, &mut self.cats);
        let (file, signature) = (&analysis.files[site.file], &analysis.grammar.signature);
        let written = &file.tree.written[site.written as usize];
        let ways = |count: usize| (count.max(1) as f64).ln();
        let (slashes, atoms) = (cats.size(old) as usize / 2, self.atoms.len());
        // Each kind comes with the log of how many slips of that kind the intended entry allowed.
        let mut kinds = vec![
            (Kind::Turn, ways(slashes), edits::turned(cats, old)),
            (Kind::Argument, ways(2 * atoms), edits::without_argument(cats, old)),
            (Kind::Argument, ways(slashes + 1), edits::with_argument(cats, old, &self.args)),
            (Kind::Atom, ways((slashes + 1) * atoms), edits::with_atom(cats, old, &self.atoms)),
            (Kind::Feature, ways(slashes + 1), edits::with_value(cats, signature, old, false)),
            (Kind::Feature, ways(slashes + 1) + 2.0, edits::with_value(cats, signature, old, true)),
        ];
        for notation in Notation::ALL.into_iter().filter(|&other| other != file.notation) {
            let cost = if notation == Notation::ArgumentFirst { 2.0 } else { 0.1 };
            kinds.push((
                Kind::Reread(notation),
                cost,
                analysis.resolve(cats, &written.text, &written.category, notation).into_iter().collect(),
            ));
        }
        let doubt =
            if self.suspects.contains(&old) { 2.0 } else { 0.0 } - self.likelihood(old, site.words().count() as u32);
        for (kind, cost, news) in kinds {
            for new in news {
                let cat = canonical(&mut self.cats, new);
                let score = self.likelihood(cat, 0) + doubt - cost;
                found.extend((cat != old).then_some(Candidate {
                    word,
                    site: Some(site),
                    cat,
                    kind,
                    score,
                    promise: 0.0,
                }));
            }
        }
    }

    /// The lexicon's categories for `word`, and with `inventive` new ones made from what `lattice` has.
    pub fn extras(&mut self, word: &'a str, lattice: &Lattice, inventive: bool) -> Vec<Candidate<'a>> {
        let mut all = self.common.clone();
        if inventive {
            let (cats, mut results, mut args) = (&self.cats, self.analysis.grammar.settings.starts.clone(), Vec::new());
            for cat in lattice.edges.iter().map(|edge| edge.entry.cat).filter(|&cat| cat != Cat::COORDINATOR) {
                args.push(cats.shape(cats.target(cat)));
                results.extend(cats.spine(cat).map(|f| cats.shape(f.arg)));
                args.extend(cats.spine(cat).map(|f| cats.shape(f.result)).chain([cats.shape(cat)]));
            }
            for list in [&mut results, &mut args] {
                list.sort_by_cached_key(|&cat| (cats.size(cat), self.analysis.grammar.printer(cats).print(cat)));
                list.dedup();
                list.retain(|&cat| !cats.has(cat, has::VARIABLE));
                list.truncate(10);
            }
            all.extend(edits::invented(&mut self.cats, &results, &args));
        }
        all.into_iter()
            .map(|cat| Candidate {
                word,
                site: None,
                cat,
                kind: Kind::Extra,
                score: self.likelihood(cat, 0),
                promise: 0.0,
            })
            .collect()
    }

    /// Every change to one of the words of `lattice`; with `adding`, also every further category.
    pub fn for_words(&mut self, lattice: &'a Lattice, adding: bool) -> Vec<Candidate<'a>> {
        let (mut all, mut seen, analysis) = (Vec::new(), FxHashSet::default(), self.analysis);
        for word in lattice.words().map(|edges| lattice.word(&edges[0])).filter(|word| seen.insert(*word)) {
            let mut found = if adding { self.extras(word, lattice, lattice.length() <= 12) } else { Vec::new() };
            analysis.lexicon.sites_of(word).take(100).for_each(|site| self.changes(word, site, &mut found));
            let own = analysis.grammar.entries(word);
            all.extend(found.into_iter().filter(|candidate| own.iter().all(|entry| entry.cat != candidate.cat)));
            if all.len() > MOST {
                all.sort_by(|a: &Candidate, b| b.score.total_cmp(&a.score));
                all.truncate(MOST / 2);
            }
        }
        all
    }
}
