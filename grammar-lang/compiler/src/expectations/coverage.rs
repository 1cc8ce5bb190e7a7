//! Which entries a grammar's tests use.

use crate::analysis::Analysis;
use crate::expectations::run::{Runner, Test};
use crate::lowering::lexicon::Lowered;
use rustc_hash::FxHashSet;

pub struct Coverage<'a> {
    /// How many entries some derivation of an accepted test uses. A pattern counts as one word.
    pub used: usize,
    /// The others, in the order of the source.
    pub unused: Vec<Lowered<'a>>,
}

pub fn of<'a>(
    analysis: &'a Analysis,
    tests: impl IntoIterator<Item = &'a Test>,
    runner: &mut Runner,
) -> Coverage<'a> {
    let mut listed = FxHashSet::default();
    let mut guessed = FxHashSet::default();
    for test in tests.into_iter().filter(|test| test.accept) {
        let parse = runner.parse(test);
        let lattice = parse.lattice();
        for (edge, _) in lattice.edges.iter().zip(parse.used_edges()).filter(|(_, used)| *used) {
            let origin = analysis.lexicon.origin_of(lattice.word(edge), &edge.entry);
            match origin.filter(|origin| origin.is_pattern()) {
                Some(origin) => guessed.insert((origin.stem, origin.site.category())),
                None => listed.insert((lattice.word(edge).to_string(), edge.entry.clone())),
            };
        }
    }
    let used = listed.len() + guessed.len();
    let is_unused = |each: &Lowered| {
        if each.origin.is_pattern() {
            guessed.insert((each.origin.stem, each.origin.site.category()))
        } else {
            listed.insert((each.word.to_string(), each.entry.clone()))
        }
    };
    let mut unused: Vec<Lowered> = analysis.lexicon.entries().filter(is_unused).collect();
    unused.sort_by_key(|each| (each.origin.site.category(), each.origin.stem));
    Coverage { used, unused }
}
