//! Mending an entry that a lexical rule no longer fits.
//!
//! The test then lacks a derived entry, which no change to a word's own categories brings back. So each
//! entry of the sentence is given a category that the rules do fit, and the grammar is compiled again.

use super::rereading::compiling_steps;
use super::trial::Trials;
use crate::lowering::lexicon::Site;
use crate::report::diagnostic::{Fix, Safety};
use crate::session::Session;
use cgc_engine::internal::budget::Metered;
use cgc_syntax::Edit;
use rustc_hash::FxHashSet;

/// The most categories that are tried for one entry.
const MODELS: usize = 12;

#[derive(Clone)]
pub struct Source {
    /// The entry as it would be.
    pub entry: String,
    pub fix: Fix,
    pub mends: Vec<usize>,
}

/// The change that mends `test` and the most others, breaks none, and brings no new diagnostic.
pub fn mending(trials: &mut Trials, test: usize) -> Metered<Option<Source>> {
    let analysis = trials.analysis;
    let lexicon = &analysis.lexicon;
    let mut seen = FxHashSet::default();
    let inputs = lexicon.derived().map(|(file, written, _)| (file, written));
    let models: Vec<Site> = (inputs.filter(|&input| seen.insert(input)).take(MODELS))
        .filter_map(|input| lexicon.sites(move |file, written| (file, written) == input).next())
        .collect();
    let lattice = &trials.lattices[test];
    let words = lattice.edges.iter().filter(|_| !models.is_empty()).map(|edge| lattice.word(edge));
    let mut origins: Vec<_> =
        words.flat_map(|word| lexicon.entries_of(word)).map(|entry| entry.origin).collect();
    let mut seen = FxHashSet::default();
    origins.retain(|origin| seen.insert(origin.site.category()));
    let mut best: Option<Source> = None;
    for origin in origins {
        let site = origin.site;
        for model in models.iter().filter(|model| model.file == site.file && model.cat != site.cat)
        {
            trials.meter.spend(compiling_steps(analysis))?;
            let category = analysis.text(model.category());
            let edits = vec![Edit::new(site.category().span, category)];
            let Some(other) = Session::analyse_edited(analysis, |file| {
                (file == site.file).then(|| edits.clone())
            }) else {
                continue;
            };
            if other.has_errors() || other.diagnostics.len() > analysis.diagnostics.len() {
                continue;
            }
            let mends = trials.mended_in(&other, Some(test))?.unwrap_or_default();
            if mends.len() > best.as_ref().map_or(0, |best| best.mends.len()) {
                let entry = format!("{} : {category}", analysis.text(origin.stem));
                let fix = Fix::of_edits(format!("change to `{entry}`"), site.file, edits);
                best = Some(Source { entry, fix: fix.with(Safety::Unsafe), mends });
            }
        }
    }
    Ok(best)
}
