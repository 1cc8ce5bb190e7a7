//! The changes that might mend a test, each with the log-odds that it is what the writer meant.
//!
//! A change is likely if the new category is common in the lexicon, the old one is rare, and few
//! other slips of the same kind could have been made.

use super::candidate::{Candidate, Inflected, Kind};
use super::costs;
use super::forms::has_twin;
use super::prior::{Doubted, Prior};
use crate::analysis::Analysis;
use crate::checks::neighbours::{self, ValueChange};
use crate::checks::useless::is_about_useless_entry;
use crate::lowering::lexicon::Lowered;
use crate::lowering::paradigm::Cell;
use crate::resolve::{Closed, NamedVariable};
use crate::terms::lambdas;
use cgc_core::internal::Calculus;
use cgc_core::internal::category::{Cat, Categories, Modality, has};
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

/// How many of the commonest categories are tried on a word.
const CATEGORIES: usize = 1_000;
/// How many of the commonest atoms and arguments are put into a category, and how many with those
/// that the lexicon does not have.
const COMMON_PARTS: usize = 60;
const PARTS: usize = 130;
/// With up to this many categories, a lexicon is too small to show which arguments there are.
const SMALL_LEXICON: usize = 20;
/// How many atoms are paired as products.
const PAIRED: usize = 4;
/// How many entries of one word are changed.
const ENTRIES: usize = 100;
/// From how many results, and how many arguments, a category for a new word is made.
const INVENTED_FROM: usize = 10;
/// In a longer sentence a word is only given categories that the lexicon has.
const SHORT_SENTENCE: u32 = 12;

/// One change to a category as it is written.
struct Change {
    kind: Kind,
    cost: f64,
    cat: Cat,
    /// The entry's term, if that changes too.
    term: Option<Arc<str>>,
    /// The names of the variables, if they are numbered anew.
    variables: Option<Vec<NamedVariable>>,
}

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
        let mut cats = analysis.grammar.cats.clone();
        let prior = Prior::new(analysis);
        let mut atoms = FxHashMap::<Cat, u32>::default();
        let mut args = FxHashMap::<Cat, u32>::default();
        for (&cat, &count) in &prior.entries {
            cats.walk(cat, &mut |part| {
                if cats.as_atom(part).is_some() {
                    *atoms.entry(part).or_default() += count;
                }
                if let Some(f) = cats.functor(part)
                    && !cats.has(f.arg, has::STACK)
                    && cats.stack(f).is_none()
                {
                    *args.entry(f.arg).or_default() += count;
                }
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
        let common = ranked(&prior.entries, CATEGORIES);
        let mut atoms = ranked(&atoms, COMMON_PARTS);
        let mut args = ranked(&args, COMMON_PARTS);
        let declared = analysis.grammar.signature.atom_ids().take(COMMON_PARTS);
        let bare: Vec<Cat> = declared.map(|atom| cats.atom(atom)).collect();
        // An argument that was dropped may have been the only one of its kind, so in a small lexicon more are tried.
        let mut near: Vec<Cat> =
            if common.len() > SMALL_LEXICON { Vec::new() } else { [&common[..], &args].concat() };
        for cat in near.clone() {
            near.extend(neighbours::with_atom(&mut cats, cat, &bare, false));
            near.extend(cats.parts(cat).map(|(first, _)| first));
        }
        for &first in bare.iter().take(PAIRED) {
            near.extend(bare.iter().take(PAIRED).map(|&second| cats.product(first, second)));
        }
        for (list, more) in [(&mut atoms, bare.clone()), (&mut args, [bare, near].concat())] {
            for cat in more {
                if list.len() < PARTS && !list.contains(&cat) {
                    list.push(cat);
                }
            }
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
        let present = value_variables(&self.cats, written.cat);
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

    /// Every small change to `old`, the category that is written for `entry`.
    fn slips(&mut self, entry: &Lowered, old: Cat) -> Vec<Change> {
        let analysis = self.analysis;
        let site = entry.origin.site;
        let signature = &analysis.grammar.signature;
        let cats = &mut self.cats;
        let mut changes = Vec::new();
        let mut add = |kind, cost, all: Vec<Cat>| {
            changes.extend(all.into_iter().map(|cat| Change {
                kind,
                cost,
                cat,
                term: None,
                variables: None,
            }));
        };

        // Each kind costs the log of how many slips of that kind the intended entry allowed.
        let ways = |count: usize| (count.max(1) as f64).ln();
        let slashes = cats.size(old) as usize / 2;
        let any_slash = ways(slashes);
        let any_leaf = ways(slashes + 1);
        let any_atom = ways((slashes + 1) * self.atoms.len());
        add(Kind::Turn, any_slash, neighbours::turned(cats, old));
        add(Kind::Argument, ways(2 * self.atoms.len()), neighbours::without_argument(cats, old));
        add(Kind::Argument, any_leaf, neighbours::with_argument(cats, old, &self.args));
        add(Kind::Atom, any_atom, neighbours::with_atom(cats, old, &self.atoms, false));
        let whole_atoms = neighbours::with_atom(cats, old, &self.atoms, true);
        add(Kind::Atom, any_atom + costs::ATOM_WITH_FEATURES, whole_atoms);
        let any_value = if slashes == 0 { costs::OWN_VALUE } else { any_leaf };
        let is_twin = slashes == 0 && has_twin(analysis, entry.word, entry.entry.cat);
        for (change, cost) in [
            (ValueChange::Replace, if is_twin { costs::VALUE_OF_A_TWIN } else { any_value }),
            (ValueChange::Add, any_value + costs::VALUE_ADDED_OR_DROPPED),
            (ValueChange::Drop, any_value + costs::VALUE_ADDED_OR_DROPPED),
        ] {
            add(Kind::Feature, cost, neighbours::with_value(cats, signature, old, change));
        }
        if analysis.grammar.calculus() == Calculus::Ccg {
            for (modality, cost) in [
                (Modality::Harmonic, costs::HARMONIC_SLASH),
                (Modality::Application, costs::APPLICATIVE_SLASH),
            ] {
                add(Kind::Mode, cost, neighbours::with_modality(cats, old, modality));
            }
        }
        // A term goes along with its arguments, unless a test's meaning shows that it was right.
        let term = site.entry().and_then(|entry| entry.meaning);
        if term.is_none() || self.meaning_is_tested {
            add(Kind::Argument, any_slash + costs::SWAP, neighbours::swapped(cats, old));
        }

        let file = &analysis.files[site.file];
        let written = &file.tree.written[site.written as usize];
        for notation in Notation::ALL.into_iter().filter(|&other| other != file.notation) {
            if let Ok(reread) = analysis.close(cats, &written.text, &written.category, notation) {
                let is_rare = notation == Notation::ArgumentFirst;
                changes.push(Change {
                    kind: Kind::Reread(notation),
                    cost: if is_rare { costs::RARE_NOTATION } else { costs::OTHER_NOTATION },
                    cat: reread.cat,
                    term: None,
                    variables: Some(reread.variables),
                });
            }
        }
        for first in 0..cats.spine(old).count().saturating_sub(1) {
            let carried =
                term.as_ref().and_then(|term| lambdas::reordered(term, &lambdas::swapping(first)));
            if let Some(cat) = neighbours::swapped_at(cats, old, first)
                && term.is_some() == carried.is_some()
            {
                changes.push(Change {
                    kind: Kind::Argument,
                    cost: any_slash + costs::SWAP_WITH_TERM,
                    cat,
                    term: carried.map(Into::into),
                    variables: None,
                });
            }
        }
        changes
    }

    /// Adds a candidate for each small change to `entry`.
    fn changes(&mut self, entry: &Lowered<'a>, found: &mut Vec<Candidate<'a>>) {
        let site = entry.origin.site;
        let current = entry.entry.cat;
        let Some(written) = site.closed() else { return };
        if self.cats.is_coordinator(written.cat)
            || self.cats.size(written.cat) > neighbours::LARGEST
        {
            return;
        }
        let signature = &self.analysis.grammar.signature;
        let changes = self.slips(entry, written.cat);
        let dropped =
            neighbours::with_value(&mut self.cats, signature, written.cat, ValueChange::Drop);
        let doubted = self.prior.doubt(&self.cats, current, site.words().count() as u32);
        let as_written = self.prior.of(&self.cats, current, &doubted);
        let bonus = if self.suspects.contains(&written.cat) { costs::SUSPECT_BONUS } else { 0.0 };
        let agreements = value_variables(&self.cats, written.cat).len();
        let cells = cells_beside(entry);
        let own_cell = cells.iter().position(|&cell| Some(cell) == entry.origin.cell);

        for Change { kind, cost, cat: new, term, variables } in changes {
            if !neighbours::is_well_formed(&self.cats, signature, new) {
                continue;
            }
            let mut cat = canonical(&mut self.cats, new);
            let mut inflected = None;
            if let Some(own) = own_cell {
                let variables = variables.unwrap_or_else(|| written.variables.clone());
                let Some(all) = self.inflect(&cells, Closed { cat: new, variables }) else {
                    continue;
                };
                cat = all.cells[own].1;
                inflected = Some(Rc::new(all));
            }
            if cat == current {
                continue;
            }
            let mut likelihood = self.prior.of(&self.cats, cat, &doubted);
            // A category with a value less is nearly always commoner, which says nothing of the
            // slip. It would mend any clash, by giving up the agreement that the value was for.
            if dropped.contains(&new) {
                likelihood = likelihood.min(as_written);
            }
            if kind == Kind::Feature && value_variables(&self.cats, new).len() < agreements {
                likelihood = likelihood.min(as_written) - costs::LOST_AGREEMENT;
            }
            let score = likelihood + (bonus - as_written) - cost;
            found.push(Candidate { cat, inflected, term, ..Candidate::of(entry, kind, score) });
        }
    }

    /// Every other order of the lambdas of each entry of `lattice`.
    pub fn other_orders(&self, lattice: &'a Lattice) -> Vec<Candidate<'a>> {
        let mut found = Vec::new();
        let mut seen = FxHashSet::default();
        for word in
            lattice.words().map(|edges| lattice.word(&edges[0])).filter(|word| seen.insert(*word))
        {
            for entry in self.analysis.lexicon.entries_of(word).iter().take(ENTRIES) {
                let Some(written) = entry.origin.site.entry() else { continue };
                let arity = if self.cats.is_coordinator(written.cat) && written.meaning.is_some() {
                    2
                } else {
                    self.cats.spine(written.cat).count().min(REORDERED)
                };
                // An entry without a term means its word, so the new term is that word's alone.
                let only =
                    written.meaning.is_none().then(|| vec![entry.origin.stem_text().into_owned()]);
                let cost = if only.is_some() { costs::NEW_TERM } else { 0.0 };
                let is_listed = entry.origin.cell.is_none() && !entry.origin.is_pattern();
                let own = if is_listed { Term::constant(word).to_string() } else { "$word".into() };
                let text = written.meaning.unwrap_or_else(|| own.into());
                for (rank, order) in lambdas::other_orders(arity).iter().enumerate() {
                    let score = -cost - costs::LATER_ORDER * rank as f64;
                    let plain = Candidate::of(entry, Kind::Lambdas, score);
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

    pub fn extra(&self, word: &'a str, cat: Cat) -> Candidate<'a> {
        let cost = if self.cats.is_coordinator(cat) {
            costs::EXTRA_COORDINATOR
        } else if self.prior.entries.contains_key(&cat) {
            costs::KNOWN_EXTRA
        } else {
            costs::NEW_EXTRA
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
            let cats = &self.cats;
            let mut results = self.analysis.grammar.settings.starts.clone();
            let mut args = Vec::new();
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
                list.truncate(INVENTED_FROM);
            }
            all.extend(neighbours::invented(&mut self.cats, &results, &args));
        }
        all.into_iter().map(|cat| self.extra(word, cat)).collect()
    }

    /// Every change to one of the words of `lattice`; with `adding`, also every further category.
    pub fn for_words(&mut self, lattice: &'a Lattice, adding: bool) -> Vec<Candidate<'a>> {
        let mut all = Vec::new();
        let mut seen = FxHashSet::default();
        let analysis = self.analysis;
        for word in
            lattice.words().map(|edges| lattice.word(&edges[0])).filter(|word| seen.insert(*word))
        {
            let mut found = Vec::new();
            let entries = analysis.lexicon.entries_of(word);
            for entry in entries.iter().take(ENTRIES) {
                self.changes(entry, &mut found);
            }
            // Listing a word would take it out of its open class.
            if adding && !entries.iter().any(|entry| entry.origin.is_pattern()) {
                // Where other tests need an entry as it is, its neighbour may be what the word lacks.
                let is_near = |change: &&Candidate| {
                    lattice.length() <= SHORT_SENTENCE
                        && matches!(change.kind, Kind::Turn | Kind::Argument)
                };
                let near: Vec<Cat> =
                    found.iter().filter(is_near).map(|change| change.cat).collect();
                found.extend(near.into_iter().map(|cat| self.extra(word, cat)));
                found.extend(self.extras(word, lattice, false));
            }
            if let Some(stem) = entries.iter().find_map(named_stem) {
                let added = found.iter_mut().filter(|candidate| candidate.kind == Kind::Extra);
                for candidate in added {
                    candidate.term = Some(stem.clone());
                }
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

/// Each occurrence of a variable among the values of `cat`.
fn value_variables(cats: &Categories, cat: Cat) -> Vec<u32> {
    let mut found = Vec::new();
    cats.walk(cat, &mut |part| {
        found.extend(cats.features_of(part).iter().filter_map(|(_, value)| value.variable()));
    });
    found
}

/// The distinct cells of the paradigm that made `entry`, if one did.
fn cells_beside<'a>(entry: &Lowered<'a>) -> Vec<&'a Cell> {
    let mut cells = Vec::new();
    if entry.origin.cell.is_some() {
        for cell in entry.origin.site.lowered().filter_map(|each| each.origin.cell) {
            if !cells.contains(&cell) {
                cells.push(cell);
            }
        }
    }
    cells
}

/// The stem as a constant, if `entry` is a form whose term names that. A further entry should mean it too.
fn named_stem(entry: &Lowered) -> Option<Arc<str>> {
    let term = entry.origin.cell.and(entry.origin.site.entry())?.meaning?;
    let names_stem = !Template::of(&term)?.names_word();
    names_stem.then(|| Term::constant(&entry.origin.stem_of(entry.word)).to_string().into())
}
