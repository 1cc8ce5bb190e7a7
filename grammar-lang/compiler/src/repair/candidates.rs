//! The changes that might mend a test, each with the log-odds that it is what the writer meant.
//!
//! A change is likely if the new category is common in the lexicon, the old one is rare, and few
//! other slips of the same kind could have been made.

use super::candidate::{Candidate, Inflected, Kind};
use super::prior::{Doubted, Prior};
use crate::analysis::Analysis;
use crate::checks::neighbours::{self, ValueChange};
use crate::checks::useless::is_about_useless_entry;
use crate::lowering::lexicon::Lowered;
use crate::lowering::paradigm::Cell;
use crate::resolve::{Closed, NamedVariable};
use crate::terms::lambdas;
use cgc_core::internal::Calculus;
use cgc_core::internal::category::{Atom, Cat, Categories, Modality, has};
use cgc_core::internal::meaning::{Template, Term};
use cgc_core::internal::notation::Notation;
use cgc_core::internal::unify::canonical;
use cgc_engine::internal::lattice::Lattice;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use std::sync::Arc;

/// How many candidates are kept for one test.
const MOST: usize = 200_000;
/// How many of a term's arguments are tried in every order.
const REORDERED: usize = 4;

pub struct Candidates<'a> {
    analysis: &'a Analysis,
    pub cats: Categories,
    pub prior: Prior,
    /// The lexicon's categories, its atoms with their features and its arguments, commonest first.
    pub common: Vec<Cat>,
    atoms: Vec<Cat>,
    args: Vec<Cat>,
    /// The categories that a check has called useless.
    pub suspects: FxHashSet<Cat>,
    /// Whether the test in hand states a meaning.
    pub meaning_is_tested: bool,
}

impl<'a> Candidates<'a> {
    pub fn new(analysis: &'a Analysis) -> Candidates<'a> {
        let (mut cats, prior) = (analysis.grammar.cats.clone(), Prior::new(analysis));
        let (mut atoms, mut args) = <(FxHashMap<Cat, u32>, FxHashMap<Cat, u32>)>::default();
        for (&cat, &count) in &prior.entries {
            cats.walk(cat, &mut |part| {
                cats.as_atom(part)
                    .into_iter()
                    .for_each(|_| *atoms.entry(part).or_default() += count);
                cats.functor(part)
                    .filter(|f| !cats.has(f.arg, has::STACK) && cats.stack(*f).is_none())
                    .into_iter()
                    .for_each(|f| *args.entry(f.arg).or_default() += count);
            });
        }
        let ranked = |counts: &FxHashMap<Cat, u32>, most: usize| {
            let mut ranked: Vec<Cat> = counts.keys().copied().collect();
            ranked.sort_by_cached_key(|cat| {
                (std::cmp::Reverse(counts[cat]), analysis.grammar.print(*cat))
            });
            ranked.truncate(most);
            ranked
        };
        let (common, mut atoms, mut args) =
            (ranked(&prior.entries, 1_000), ranked(&atoms, 60), ranked(&args, 60));
        let bare: Vec<Cat> = (0..analysis.grammar.signature.atoms.len().min(60) as u16)
            .map(|atom| cats.atom(Atom(atom)))
            .collect();
        // An argument that was dropped may have been the only one of its kind, so in a small lexicon more are tried.
        let mut near: Vec<Cat> =
            if common.len() > 20 { Vec::new() } else { [&common[..], &args].concat() };
        for cat in near.clone() {
            near.extend(neighbours::with_atom(&mut cats, cat, &bare, false));
            near.extend(cats.parts(cat).map(|(first, _)| first));
        }
        near.extend(
            bare.iter()
                .take(4)
                .flat_map(|&a| bare.iter().take(4).map(move |&b| (a, b)))
                .map(|(a, b)| cats.product(a, b)),
        );
        for (list, more) in [(&mut atoms, bare.clone()), (&mut args, [bare, near].concat())] {
            more.into_iter().for_each(|cat| {
                list.extend((!list.contains(&cat) && list.len() < 130).then_some(cat))
            });
        }
        args.retain(|&arg| !cats.is_coordinator(arg));
        let useless = analysis.diagnostics.iter().filter(|found| is_about_useless_entry(found));
        let suspects = useless.filter_map(|found| found.topic).collect();
        Candidates {
            analysis,
            cats,
            prior,
            common,
            atoms,
            args,
            suspects,
            meaning_is_tested: false,
        }
    }

    /// What the cells of a paradigm make of `written`, unless one of them does not fit it.
    fn inflect(&mut self, cells: &[&'a Cell], mut written: Closed) -> Option<Inflected<'a>> {
        let mut present = Vec::new();
        self.cats.walk(written.cat, &mut |part| {
            present.extend(
                self.cats.features_of(part).iter().filter_map(|(_, value)| value.variable()),
            )
        });
        // Without its variable, a cell's value would go to another place.
        let is_filled = |each: &NamedVariable| {
            cells.iter().flat_map(|cell| &cell.values).any(|(feature, _)| {
                Some(*feature) == each.feature
                    && each.name.strip_prefix('?')
                        == Some(&self.analysis.grammar.signature.feature(*feature).name)
            })
        };
        let is_gone =
            |each: &NamedVariable| each.value.variable().is_none_or(|var| !present.contains(&var));
        if written.variables.iter().any(|each| is_filled(each) && is_gone(each)) {
            return None;
        }
        written.variables.retain(|each| each.feature.is_none() || !is_gone(each));
        let signature = &self.analysis.grammar.signature;
        let inflect = |&cell: &&'a Cell| {
            Some((
                cell,
                cell.inflect(&mut self.cats, signature, written.cat, &written.variables).ok()?,
            ))
        };
        let cells = cells.iter().map(inflect).collect::<Option<_>>()?;
        Some(Inflected { written, cells })
    }

    fn changes(&mut self, entry: &Lowered<'a>, found: &mut Vec<Candidate<'a>>) {
        let (site, current) = (entry.origin.site, entry.entry.cat);
        let is_open = |closed: &&Closed| {
            !self.cats.is_coordinator(closed.cat)
                && self.cats.size(closed.cat) <= neighbours::LARGEST
        };
        let Some(Closed { cat: old, variables }) = site.closed().filter(is_open) else { return };
        let old = *old;
        let (analysis, cats) = (self.analysis, &mut self.cats);
        let (file, signature) = (&analysis.files[site.file], &analysis.grammar.signature);
        let written = &file.tree.written[site.written as usize];
        let ways = |count: usize| (count.max(1) as f64).ln();
        let (slashes, atoms) = (cats.size(old) as usize / 2, self.atoms.len());
        // Each kind comes with the log of how many slips of that kind the intended entry allowed.
        let mut kinds = vec![
            (Kind::Turn, ways(slashes), neighbours::turned(cats, old)),
            (Kind::Argument, ways(2 * atoms), neighbours::without_argument(cats, old)),
            (Kind::Argument, ways(slashes + 1), neighbours::with_argument(cats, old, &self.args)),
            (
                Kind::Atom,
                ways((slashes + 1) * atoms),
                neighbours::with_atom(cats, old, &self.atoms, false),
            ),
            (
                Kind::Atom,
                ways((slashes + 1) * atoms) + 3.0,
                neighbours::with_atom(cats, old, &self.atoms, true),
            ),
        ];
        let [replaced, added, dropped] =
            [ValueChange::Replace, ValueChange::Add, ValueChange::Drop]
                .map(|change| neighbours::with_value(cats, signature, old, change));
        kinds.push((Kind::Feature, ways(slashes + 1), replaced));
        kinds.push((Kind::Feature, ways(slashes + 1) + 2.0, [&added[..], &dropped].concat()));
        if analysis.grammar.calculus() == Calculus::Ccg {
            // The lexicon seldom has the new category, which the prior would hold against it.
            for (modality, cost) in [(Modality::Harmonic, -6.0), (Modality::Application, -5.0)] {
                kinds.push((Kind::Mode, cost, neighbours::with_modality(cats, old, modality)));
            }
        }
        let term = site.entry().and_then(|entry| entry.meaning);
        // A term goes along with its arguments, unless a test's meaning shows that it was right as it stood.
        if term.is_none() || self.meaning_is_tested {
            kinds.push((Kind::Argument, ways(slashes) + 1.5, neighbours::swapped(cats, old)));
        }
        let mut rereadings = Vec::new();
        for notation in Notation::ALL.into_iter().filter(|&other| other != file.notation) {
            let Ok(reread) = analysis.close(cats, &written.text, &written.category, notation)
            else {
                continue;
            };
            let cost = if notation == Notation::ArgumentFirst { 2.0 } else { 0.1 };
            kinds.push((Kind::Reread(notation), cost, vec![reread.cat]));
            rereadings.push((Kind::Reread(notation), reread.variables));
        }
        let doubted = self.prior.doubt(&self.cats, current, site.words().count() as u32);
        let as_written = self.prior.of(&self.cats, current, &doubted);
        let doubt = if self.suspects.contains(&old) { 3.0 } else { 0.0 } - as_written;
        let mut changes: Vec<(Kind, f64, Cat, Option<Arc<str>>)> = Vec::new();
        for (kind, cost, news) in kinds {
            changes.extend(news.into_iter().map(|new| (kind, cost, new, None)));
        }
        for first in 0..self.cats.spine(old).count().saturating_sub(1) {
            let new = neighbours::swapped_at(&mut self.cats, old, first);
            let carried =
                term.as_ref().and_then(|term| lambdas::reordered(term, &lambdas::swapping(first)));
            if let Some(new) = new.filter(|_| term.is_some() == carried.is_some()) {
                changes.push((Kind::Argument, ways(slashes) + 1.0, new, carried.map(Into::into)));
            }
        }
        let mut cells: Vec<&Cell> = Vec::new();
        for cell in entry
            .origin
            .cell
            .into_iter()
            .flat_map(|_| site.lowered())
            .filter_map(|each| each.origin.cell)
        {
            cells.extend((!cells.contains(&cell)).then_some(cell));
        }
        for (kind, cost, new, term) in changes {
            if !neighbours::is_well_formed(&self.cats, signature, new) {
                continue;
            }
            let (mut cat, mut inflected) = (canonical(&mut self.cats, new), None);
            if let Some(own) = cells.iter().position(|&cell| Some(cell) == entry.origin.cell) {
                let reread = rereadings.iter().find(|(reading, _)| *reading == kind);
                let variables = reread.map_or(variables, |(_, variables)| variables).clone();
                let Some(all) = self.inflect(&cells, Closed { cat: new, variables }) else {
                    continue;
                };
                (cat, inflected) = (all.cells[own].1, Some(Rc::new(all)));
            }
            let mut likelihood = self.prior.of(&self.cats, cat, &doubted);
            // A category with a value less is nearly always commoner, which says nothing of the slip.
            // It would mend any clash, by giving up the agreement that the value was written for.
            if dropped.contains(&new) {
                likelihood = likelihood.min(as_written);
            }
            let score = likelihood + doubt - cost;
            found.extend((cat != current).then(|| Candidate {
                cat,
                inflected,
                term,
                ..Candidate::of(entry, kind, score)
            }));
        }
    }

    /// Every other order of the lambdas of each entry of `lattice`.
    pub fn other_orders(&self, lattice: &'a Lattice) -> Vec<Candidate<'a>> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        for word in
            lattice.words().map(|edges| lattice.word(&edges[0])).filter(|word| seen.insert(*word))
        {
            for entry in self.analysis.lexicon.entries_of(word).iter().take(100) {
                let Some(written) = entry.origin.site.entry() else { continue };
                let arity = match self.cats.is_coordinator(written.cat) && written.meaning.is_some()
                {
                    true => 2,
                    false => self.cats.spine(written.cat).count().min(REORDERED),
                };
                // An entry without a term means its word, so the new term is that word's alone.
                let only =
                    written.meaning.is_none().then(|| vec![entry.origin.stem_text().into_owned()]);
                let cost = if only.is_some() { 1.0 } else { 0.0 };
                let is_listed = entry.origin.cell.is_none() && !entry.origin.is_pattern();
                let own = if is_listed { Term::constant(word).to_string() } else { "$word".into() };
                let text = written.meaning.unwrap_or_else(|| own.into());
                for (rank, order) in lambdas::other_orders(arity).iter().enumerate() {
                    let plain = Candidate::of(entry, Kind::Lambdas, -cost - 0.01 * rank as f64);
                    let term = lambdas::reordered(&text, order);
                    found.extend(term.map(|term| Candidate {
                        term: Some(term.into()),
                        only: only.clone(),
                        ..plain
                    }));
                }
            }
        }
        found
    }

    fn extra(&self, word: &'a str, cat: Cat) -> Candidate<'a> {
        // A coordinator fits between almost any two clauses, so its fitting says little.
        let cost = match self.prior.entries.contains_key(&cat) {
            _ if self.cats.is_coordinator(cat) => 4.0,
            true => 1.0,
            false => 3.0,
        };
        let score = self.prior.of(&self.cats, cat, &Doubted::default()) - cost;
        Candidate {
            word,
            site: None,
            stem: word.into(),
            old: None,
            inflected: None,
            cat,
            kind: Kind::Extra,
            score,
            term: None,
            only: None,
        }
    }

    /// The lexicon's categories for `word`, and with `inventive` new ones made from what `lattice` has.
    pub fn extras(
        &mut self,
        word: &'a str,
        lattice: &Lattice,
        inventive: bool,
    ) -> Vec<Candidate<'a>> {
        let mut all = self.common.clone();
        if inventive {
            let (cats, mut results, mut args) =
                (&self.cats, self.analysis.grammar.settings.starts.clone(), Vec::new());
            for cat in lattice
                .edges
                .iter()
                .map(|edge| edge.entry.cat)
                .filter(|&cat| !cats.is_coordinator(cat))
            {
                args.push(cats.shape(cats.target(cat)));
                results.extend(cats.spine(cat).map(|f| cats.shape(f.arg)));
                args.extend(cats.spine(cat).map(|f| cats.shape(f.result)).chain([cats.shape(cat)]));
            }
            for list in [&mut results, &mut args] {
                list.sort_by_cached_key(|&cat| {
                    (cats.size(cat), self.analysis.grammar.printer(cats).print(cat))
                });
                list.dedup();
                list.retain(|&cat| !cats.has(cat, has::VARIABLE));
                list.truncate(10);
            }
            all.extend(neighbours::invented(&mut self.cats, &results, &args));
        }
        all.into_iter().map(|cat| self.extra(word, cat)).collect()
    }

    /// Every change to one of the words of `lattice`; with `adding`, also every further category.
    pub fn for_words(&mut self, lattice: &'a Lattice, adding: bool) -> Vec<Candidate<'a>> {
        let (mut all, mut seen, analysis) = (Vec::new(), FxHashSet::default(), self.analysis);
        for word in
            lattice.words().map(|edges| lattice.word(&edges[0])).filter(|word| seen.insert(*word))
        {
            let mut found = Vec::new();
            let entries = analysis.lexicon.entries_of(word);
            entries.iter().take(100).for_each(|entry| self.changes(entry, &mut found));
            // Listing a word would take it out of its open class.
            if adding && !entries.iter().any(|entry| entry.origin.is_pattern()) {
                // Where other tests need an entry as it is, its neighbour may be what the word lacks.
                let is_near = |change: &&Candidate| {
                    lattice.length() <= 12 && matches!(change.kind, Kind::Turn | Kind::Argument)
                };
                let near: Vec<Cat> =
                    found.iter().filter(is_near).map(|change| change.cat).collect();
                found.extend(near.into_iter().map(|cat| self.extra(word, cat)));
                found.extend(self.extras(word, lattice, false));
            }
            if let Some(stem) = entries.iter().find_map(named_stem) {
                let added = found.iter_mut().filter(|candidate| candidate.kind == Kind::Extra);
                added.for_each(|candidate| candidate.term = Some(stem.clone()));
            }
            found.retain(|candidate| !self.cats.is_coordinator(candidate.cat));
            let own = analysis.grammar.any_entries(word);
            all.extend(
                found
                    .into_iter()
                    .filter(|candidate| own.iter().all(|entry| entry.cat != candidate.cat)),
            );
            if all.len() > MOST {
                all.sort_by(|a: &Candidate, b| b.score.total_cmp(&a.score));
                all.truncate(MOST / 2);
            }
        }
        all
    }
}

/// The stem as a constant, if `entry` is a form whose term names that. A further entry should mean it too.
fn named_stem(entry: &Lowered) -> Option<Arc<str>> {
    let term = entry.origin.cell.and(entry.origin.site.entry())?.meaning?;
    let names_stem = !Template::of(&term)?.names_word();
    names_stem.then(|| Term::constant(&entry.origin.stem_of(entry.word)).to_string().into())
}
