//! Telling a repair that a grammarian might make from one that merely passes the tests.
//!
//! Some category will make almost any string parse. Where the test itself is wrong, or needs more
//! than one change, such a category is worse than no advice.

use super::candidate::{Candidate, Kind};
use super::candidates::Candidates;
use crate::analysis::Analysis;
use crate::checks::usability::Usability;
use crate::terms::shape::misfit;
use cgc_core::internal::Grammar;
use cgc_core::internal::category::{Cat, Categories, Node, Value};
use cgc_core::internal::meaning::{Dialect, normalise, parse};
use rustc_hash::FxHashSet;

pub struct Plausibility<'a> {
    analysis: &'a Analysis,
    usability: Usability,
    entries: Vec<Cat>,
    /// The entries that no derivation can use as the lexicon stands.
    useless: FxHashSet<Cat>,
}

/// Whether `cat` takes only atoms, products and categories in `known`, or is a modifier after those.
fn is_ordinary(cats: &Categories, cat: Cat, is_known: &dyn Fn(Cat) -> bool) -> bool {
    cats.spine(cat).all(|f| cats.functor(f.arg).is_none() || f.result == f.arg || is_known(f.arg))
}

/// Whether a feature variable occurs only once in `cat`, and so passes nothing on.
fn has_idle_variable(cats: &Categories, cat: Cat) -> bool {
    let mut variables = Vec::new();
    cats.walk(cat, &mut |part| {
        if let Node::Atom(_, features) = cats.node(part) {
            let values = cats.features(features).iter();
            variables.extend(values.filter(|(_, value)| matches!(value, Value::Var(_))).copied());
        }
    });
    variables
        .iter()
        .any(|variable| variables.iter().filter(|other| *other == variable).count() == 1)
}

impl<'a> Plausibility<'a> {
    pub fn new(analysis: &'a Analysis, candidates: &mut Candidates) -> Plausibility<'a> {
        let usability =
            Usability::new(&mut candidates.cats, &analysis.grammar, analysis.tested_goals());
        let entries: Vec<Cat> = candidates.prior.entries.keys().copied().collect();
        let useless = usability.useless(&candidates.cats, &entries);
        Plausibility { analysis, usability, entries, useless }
    }

    /// The quick tests, made before a candidate is tried.
    pub fn admits(&self, candidates: &Candidates, candidate: &Candidate) -> bool {
        let is_new = !candidates.prior.entries.contains_key(&candidate.cat);
        let is_taken = |arg: Cat| candidates.prior.is_argument(arg);
        let cats = &candidates.cats;
        let old = candidate.site.and_then(|site| site.cat);
        if is_new
            && has_idle_variable(cats, candidate.cat)
            && !old.is_some_and(|old| has_idle_variable(cats, old) && candidate.kind == Kind::Turn)
        {
            return false;
        }
        let is_absorbed = |atom| self.analysis.grammar.settings.ccg.absorbed.contains(&atom);
        if cats.as_atom(candidate.cat).is_some_and(is_absorbed)
            && candidate.word.contains(char::is_alphanumeric)
        {
            return false;
        }
        match candidate.kind {
            Kind::Extra if is_new => is_ordinary(&candidates.cats, candidate.cat, &is_taken),
            Kind::Extra | Kind::Lambdas => true,
            _ => self.keeps_term(&candidates.cats, candidate),
        }
    }

    /// Whether the entry's term still fits it, if it did before.
    fn keeps_term(&self, cats: &Categories, candidate: &Candidate) -> bool {
        let Some(old) = candidate.site.and_then(|site| site.entry()) else { return true };
        let Some(text) = candidate.term.as_ref().or(old.meaning.as_ref()) else { return true };
        let Some(term) =
            parse(text, Dialect::Cgc).ok().and_then(|parsed| normalise(&parsed.term).ok())
        else {
            return true;
        };
        let mut grammar: Grammar = self.analysis.grammar.clone();
        let new = grammar.cats.adopt(cats, candidate.cat);
        if misfit(&grammar, &term, old.cat).is_some() {
            return true;
        }
        // A lambda for each argument of a sentence shows that their number was meant.
        let before = cats.spine(old.cat).count();
        let after = cats.spine(candidate.cat).count();
        let is_sentence = |start: &Cat| cats.shape(*start) == cats.shape(cats.target(old.cat));
        let was_counted = term.lambdas() == before
            && before > 0
            && grammar.settings.starts.iter().any(is_sentence);
        misfit(&grammar, &term, new).is_none() && !(was_counted && after != before)
    }

    /// Whether the lexicon after `candidate` has an entry that no derivation can use, and did not have it before.
    pub fn spoils(&self, candidates: &Candidates, candidate: &Candidate) -> bool {
        let Some(site) = candidate.site else { return false };
        let changed = candidate.only.as_ref().map_or_else(|| site.words().count(), Vec::len);
        let is_gone =
            |cat: &Cat| site.cat == Some(*cat) && candidates.prior.entries[cat] as usize <= changed;
        let entries: Vec<Cat> = self
            .entries
            .iter()
            .copied()
            .filter(|cat| !is_gone(cat))
            .chain([candidate.cat])
            .collect();
        let is_hollow = matches!(candidates.cats.node(candidate.cat), Node::Var(_));
        is_hollow || !self.usability.useless(&candidates.cats, &entries).is_subset(&self.useless)
    }
}
