//! The whole entry, with its term, that a test of a meaning lacks.
//!
//! The categories that would let the sentence parse are found as for any new word. Each then gets
//! its terms from two sources: the grammar's other entries of that category, with the test's constants
//! in place of theirs, and [solving](solve) the readings for the word. The first kind is preferred, and
//! keeps the author's names for variables.

use super::candidate::Candidate;
use super::costs;
use super::search::{Repair, Search, best};
use crate::typing::local::{Context, Role};
use cgc_core::internal::category::Cat;
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::meaning::{Dialect, Template, Term, normalise, parse, solve};
use cgc_engine::internal::budget::Metered;
use cgc_engine::internal::lattice::Lattice;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The constant for the word whose term is sought. No grammar has it.
const SOUGHT: &str = "\u{0}";
/// How many categories are given terms, and how many readings of each are solved.
const CATEGORIES: usize = 60;
const READINGS: usize = 24;
/// How many categories are tried in one parse.
const BATCH: usize = 256;
/// How many entries of one category are taken for models, and the most constants in one.
const MODELS: usize = 200;
const REPLACED: usize = 2;

fn read(text: &str) -> Option<Term> {
    normalise(&parse(text, Dialect::Cgc).ok()?.term).ok()
}

fn constants_of(term: &Term) -> Vec<Arc<str>> {
    let mut names = Vec::new();
    term.constants(&mut |name| {
        if !names.contains(name) {
            names.push(name.clone());
        }
    });
    names
}

/// `model` with some of `constants` in place of its own, in every way.
fn analogues(model: &str, constants: &[Arc<str>]) -> Vec<String> {
    let own = read(model).map_or(Vec::new(), |term| constants_of(&term));
    let mut texts = vec![model.to_string()];
    let foreign: Vec<&Arc<str>> = own.iter().filter(|name| !constants.contains(name)).collect();
    if foreign.len() > REPLACED {
        return Vec::new();
    }
    for old in foreign {
        let templates = texts.iter().filter_map(|text| Template::around(text, old));
        texts = templates
            .flat_map(|template| constants.iter().map(move |new| template.fill(new, new)))
            .collect();
    }
    texts
}

impl<'a> Search<'a> {
    /// The best whole entries for `test`: for its one unknown word, or else for any of its words.
    pub fn whole_entries(&mut self, test: usize) -> Vec<Repair<'a>> {
        let lattice = &self.trials.lattices[test];
        let analysis = self.analysis;
        let Some(meant) = analysis.tests[test].means.first() else { return Vec::new() };
        let mut words: Vec<&str> = lattice.unknown.iter().map(|&at| lattice.piece(at)).collect();
        words.dedup();
        if words.len() > 1 || analysis.grammar.is_flat() {
            return Vec::new();
        }
        if words.is_empty() {
            // Listing a word would take it out of its open class.
            let known = lattice.words().map(|edges| lattice.word(&edges[0]));
            words.extend(known.filter(|word| !analysis.grammar.entries(word).is_empty()));
        }
        let mut candidates = Vec::new();
        let mut found = Vec::new();
        // Running out of budget leaves what has been found.
        let _ = [false, true].into_iter().try_for_each(|is_inventive| {
            if found.is_empty() {
                for word in &words {
                    candidates.extend(self.with_terms(test, word, is_inventive, &meant.term)?);
                }
                let all = std::mem::take(&mut candidates);
                self.search(test, lattice, all, false, Some(test), &mut found)?;
            }
            Metered::Ok(())
        });
        best(found)
    }

    /// The entries for `word` that may give the test its meaning.
    fn with_terms(
        &mut self,
        test: usize,
        word: &'a str,
        is_inventive: bool,
        meaning: &Term,
    ) -> Metered<Vec<Candidate<'a>>> {
        let lattice = &self.trials.lattices[test];
        let mut categories = self.candidates.extras(word, lattice, is_inventive);
        let types = self.analysis.abbreviations().into_iter();
        categories.extend(types.map(|(cat, _)| self.candidates.extra(word, cat)));
        categories.sort_by(|a, b| b.score.total_cmp(&a.score));
        let mut seen = FxHashSet::default();
        categories.retain(|each| seen.insert(each.cat));
        let mut fitting = Vec::new();
        for batch in categories.chunks(BATCH) {
            if fitting.len() < CATEGORIES {
                let used = self.useful(test, lattice, batch)?;
                fitting
                    .extend(batch.iter().zip(used).filter(|(_, used)| *used).map(|(each, _)| each));
            }
        }
        let mut found = Vec::new();
        for category in fitting.into_iter().take(CATEGORIES) {
            found.extend(self.terms_for(test, lattice, category, meaning)?);
        }
        Ok(found)
    }

    fn terms_for(
        &mut self,
        test: usize,
        lattice: &Lattice,
        category: &Candidate<'a>,
        meaning: &Term,
    ) -> Metered<Vec<Candidate<'a>>> {
        let sought =
            Candidate { term: Some(Term::constant(SOUGHT).to_string().into()), ..category.clone() };
        let composed =
            self.trials.meanings(&self.candidates.cats, test, lattice, &sought, READINGS)?;
        let equivalence = self.analysis.grammar.settings.equivalence;
        let key = equivalence.key(meaning);
        let gives_meaning = |term: &Term| {
            composed.iter().any(|reading| {
                let filled = reading
                    .rewrite(&mut |part| (*part == Term::constant(SOUGHT)).then(|| term.clone()));
                normalise(&filled).is_ok_and(|whole| equivalence.key(&whole) == key)
            })
        };
        let constants = constants_of(meaning);
        let models = self.models(category.cat);
        let by_analogy = models.iter().flat_map(|model| analogues(model, &constants));
        let by_analogy = by_analogy.map(|text| (text, costs::MODELLED_TERM));
        let solved = composed.iter().filter_map(|reading| solve(reading, SOUGHT, meaning));
        let mut seen = FxHashSet::default();
        let mut found = Vec::new();
        for (text, cost) in by_analogy.chain(solved.map(|term| (term.for_people(), 0.0))) {
            self.trials.meter.spend(100 * composed.len())?;
            let Some(term) = read(&text).filter(|term| seen.insert(term.key())) else { continue };
            let arity = self.candidates.cats.spine(category.cat).count();
            if gives_meaning(&term)
                && !term.may_discard(arity)
                && self.is_typed(category.cat, &term)
            {
                let cost = cost + costs::PER_CONSTANT * constants_of(&term).len() as f64;
                let is_implied = term.key() == Term::constant(category.word).key();
                let term = (!is_implied).then(|| text.into());
                found.push(Candidate { term, score: category.score - cost, ..category.clone() });
            }
        }
        Ok(found)
    }

    /// A term of each form that entries with the shape of `cat` have, the commonest first.
    fn models(&self, cat: Cat) -> Vec<String> {
        let cats = &self.candidates.cats;
        let alike = self
            .analysis
            .lexicon
            .entries()
            .filter(|each| cats.shape(each.entry.cat) == cats.shape(cat));
        let mut forms = FxHashMap::<String, (usize, usize, String)>::default();
        for (at, each) in alike.take(MODELS).enumerate() {
            let Entry { meaning, .. } = each.entry;
            let text = meaning
                .map_or_else(|| Term::constant(each.word).to_string(), |own| own.to_string());
            forms.entry(text.clone()).or_insert((0, at, text)).0 += 1;
        }
        let mut forms: Vec<_> = forms.into_values().collect();
        forms.sort_by_key(|&(count, at, _)| (std::cmp::Reverse(count), at));
        forms.into_iter().map(|(.., text)| text).collect()
    }

    fn is_typed(&self, cat: Cat, term: &Term) -> bool {
        let mut context = Context::with_cats(self.analysis, &self.candidates.cats);
        let role = Role::Category(cat);
        let expected = context.expected(&role, context.may_be_lenient(&role, term));
        context.check(term, &expected).is_ok()
    }
}
