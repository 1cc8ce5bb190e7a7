//! Setting the weights so that the right derivations outweigh the rest.
//!
//! This is a log-linear model, fitted by AdaGrad to the chance of the right meaning. An entry starts
//! from its [chance](crate::counts::Counts::chance), and is moved by a number for each of its keys. So
//! what is learnt of one entry also moves those with its lexeme or its template.

use crate::forests::{Example, expectations};
use crate::lexicon::{ItemId, Key, Lexicon};
use crate::parallel;

/// The examples whose gradients make one step.
const BATCH: usize = 16;
const ROUNDS: usize = 8;
const RATE: f64 = 0.15;
/// The power of its chance that an entry's weight starts from.
const TRUST: f64 = 0.45;
/// A sentence is answered by its one best derivation. Raising the weights to a power lets the best
/// ones outweigh a crowd of others, above all among the right ones.
const RIGHT_POWER: f64 = 4.0;
const ALL_POWER: f64 = 2.5;

pub struct Model {
    /// By key, and then by rule.
    moves: Vec<f64>,
    /// The logarithms of the weights that the rules start from.
    rules: Vec<f64>,
}

fn keys(lexicon: &Lexicon, id: ItemId) -> [Key; 6] {
    let item = &lexicon.items[id];
    let sense = lexicon.sense_of(id);
    [item.entry, item.lexeme, item.stem_lexeme, item.stem_entry, sense.template, sense.class]
}

impl Model {
    pub fn new(lexicon: &Lexicon, rules: impl Iterator<Item = f64>) -> Model {
        let rules: Vec<f64> = rules.map(f64::ln).collect();
        Model { moves: vec![0.0; lexicon.key_count() + rules.len()], rules }
    }

    fn first_rule(&self) -> usize {
        self.moves.len() - self.rules.len()
    }

    pub fn rule_weight(&self, rule: usize) -> f64 {
        (self.rules[rule] + self.moves[self.first_rule() + rule]).exp()
    }

    pub fn weight(&self, lexicon: &Lexicon, item: ItemId, chance: f64) -> f64 {
        let known = keys(lexicon, item).into_iter().filter(|&key| key < self.first_rule());
        (TRUST * chance.ln() + known.map(|key| self.moves[key]).sum::<f64>()).exp()
    }

    /// Those of all factors of `example`, whose items have these `chances`.
    pub fn weights(&self, lexicon: &Lexicon, example: &Example, chances: &[f64]) -> Vec<f64> {
        let rules = (0..self.rules.len()).map(|rule| self.rule_weight(rule));
        let items = example
            .placed
            .iter()
            .zip(chances)
            .map(|(placed, &chance)| self.weight(lexicon, placed.item, chance));
        [1.0].into_iter().chain(rules).chain(items).collect()
    }

    fn gradient(
        &self,
        lexicon: &Lexicon,
        example: &Example,
        chances: &[f64],
    ) -> Option<Vec<(Key, f64)>> {
        let weights = self.weights(lexicon, example, chances);
        let raised = |power| weights.iter().map(|weight| weight.powf(power)).collect::<Vec<f64>>();
        let right = expectations(example.right.as_ref()?, &raised(RIGHT_POWER))?;
        let all = expectations(example.all.as_ref()?, &raised(ALL_POWER))?;
        let mut gaps = right.iter().zip(all).map(|(right, all)| right - all).skip(1);
        let mut gradient: Vec<(Key, f64)> =
            (self.first_rule()..self.moves.len()).zip(gaps.by_ref()).collect();
        for (placed, gap) in example.placed.iter().zip(gaps).filter(|(_, gap)| gap.abs() > 1e-6) {
            gradient.extend(keys(lexicon, placed.item).map(|key| (key, gap)));
        }
        Some(gradient)
    }

    /// Each example comes with the chances of its items. `progress` is told the rounds that are done.
    pub fn fit(
        &mut self,
        lexicon: &Lexicon,
        examples: &[(&Example, Vec<f64>)],
        seed: u64,
        jobs: usize,
        progress: &dyn Fn(usize, usize),
    ) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut order: Vec<_> = examples.iter().collect();
        let mut squares = vec![1.0_f64; self.moves.len()];
        for round in 0..ROUNDS {
            progress(round, ROUNDS);
            random.shuffle(&mut order);
            for batch in order.chunks(BATCH) {
                let gradient = |(): &mut (), (example, chances): &&(&Example, Vec<f64>)| {
                    self.gradient(lexicon, example, chances)
                };
                let gradients = parallel::map(batch, jobs, &|_| {}, || (), gradient);
                let mut all: Vec<(Key, f64)> = gradients.into_iter().flatten().flatten().collect();
                all.sort_by_key(|(key, _)| *key);
                for same in all.chunk_by(|a, b| a.0 == b.0) {
                    let key = same[0].0;
                    let slope: f64 = same.iter().map(|(_, gap)| gap).sum();
                    squares[key] += slope * slope;
                    self.moves[key] += RATE * slope / squares[key].sqrt();
                }
            }
        }
    }
}
