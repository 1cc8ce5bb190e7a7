//! Derivations as the client gets them: a flat list, each step before its premises. Nested JSON
//! would be too deep for a long sentence.

use crate::snapshot::View;
use cgc_compiler::internal::lowering::lexicon::Lowered;
use cgc_core::internal::grammar::Entry;
use cgc_engine::internal::Derivation;
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::Location;

#[derive(Deserialize, Serialize)]
pub struct Step {
    pub rule: String,
    pub category: String,
    pub word: Option<String>,
    pub meaning: Option<String>,
    /// How many it has.
    pub premises: usize,
    /// For a word, where its category is written.
    #[serde(skip_deserializing)]
    entry: Option<Location>,
}

/// `entries` are those of the words, from left to right, as far as they are known.
pub fn of(view: View, pieces: &[Derivation], entries: &[Entry]) -> Vec<Step> {
    let mut entries = entries.iter();
    let mut steps = Vec::new();
    let mut stack: Vec<&Derivation> = pieces.iter().rev().collect();
    while let Some(step) = stack.pop() {
        let word = step.word.as_ref();
        steps.push(Step {
            rule: step.rule.to_string(),
            category: step.category.clone(),
            word: word.cloned(),
            meaning: step.meaning.clone(),
            premises: step.children.len(),
            entry: word.and_then(|word| source(view, word, &step.category, entries.next())),
        });
        stack.extend(step.children.iter().rev());
    }
    steps
}

/// Where `word` gets `entry`; failing that, an entry that prints as `category`, or else any.
fn source(view: View, word: &str, category: &str, entry: Option<&Entry>) -> Option<Location> {
    let analysis = view.analysis();
    let all = analysis.lexicon.entries_of(word);
    let is_used = |each: &&Lowered| Some(&each.entry) == entry;
    let is_alike = |each: &&Lowered| analysis.grammar.print(each.entry.cat) == category;
    let found = all.iter().find(is_used).or_else(|| all.iter().find(is_alike)).or(all.first())?;
    Some(view.snapshot.location(found.origin.site.category()))
}

/// A list of steps that a client has sent, with the trees that it spells. Steps go by their index.
pub struct Trees<'a> {
    pub steps: &'a [Step],
    /// The last step of each piece.
    pub roots: Vec<usize>,
    pub premises: Vec<Vec<usize>>,
}

/// Drawing recurses once for each level.
const DEEPEST: usize = 10_000;

impl<'a> Trees<'a> {
    pub fn of(steps: &'a [Step]) -> Result<Trees<'a>, String> {
        let mut roots = Vec::new();
        let mut premises = vec![Vec::new(); steps.len()];
        // The steps from a root up to the one in hand.
        let mut open: Vec<usize> = Vec::new();
        for at in 0..steps.len() {
            match open.last() {
                Some(&conclusion) => premises[conclusion].push(at),
                None => roots.push(at),
            }
            open.push(at);
            if open.len() > DEEPEST || (steps[at].word.is_some() && steps[at].premises > 0) {
                return Err("these steps are no derivation".into());
            }
            while open.pop_if(|last| premises[*last].len() == steps[*last].premises).is_some() {}
        }
        match open.is_empty() {
            true => Ok(Trees { steps, roots, premises }),
            false => Err("a step lacks a premise".into()),
        }
    }

    /// The words that `step` covers.
    pub fn words(&self, step: usize) -> Vec<&'a str> {
        let mut last = step;
        while let Some(&premise) = self.premises[last].last() {
            last = premise;
        }
        self.steps[step..=last].iter().filter_map(|each| each.word.as_deref()).collect()
    }
}
