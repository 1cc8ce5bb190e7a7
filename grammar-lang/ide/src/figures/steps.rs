//! Derivations as a flat list, each step before its premises. Nested JSON would be too deep for a
//! long sentence.

use cgc_engine::internal::Derivation;
use serde::{Deserialize, Serialize};

#[derive(Deserialize, Serialize)]
pub struct Step {
    pub rule: String,
    pub category: String,
    pub word: Option<String>,
    pub meaning: Option<String>,
    /// How many it has.
    pub premises: usize,
}

impl Step {
    pub fn list(pieces: &[Derivation]) -> Vec<Step> {
        let mut steps = Vec::new();
        let mut stack: Vec<&Derivation> = pieces.iter().rev().collect();
        while let Some(step) = stack.pop() {
            steps.push(Step {
                rule: step.rule.to_string(),
                category: step.category.clone(),
                word: step.word.clone(),
                meaning: step.meaning.clone(),
                premises: step.children.len(),
            });
            stack.extend(step.children.iter().rev());
        }
        steps
    }
}

/// A list of steps with the trees that it spells. Steps go by their index.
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
        if !open.is_empty() {
            return Err("a step lacks a premise".into());
        }
        Ok(Trees { steps, roots, premises })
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
