//! Which words go with which symbols, by IBM Model 1 (Brown and others 1993).
//!
//! Each symbol of a meaning is taken to come from one word of its sentence, or from none. Starting from
//! no knowledge, expectation and maximisation find how likely each word is to give each symbol.

use crate::lexicon::Key;
use rustc_hash::FxHashMap;

const ROUNDS: usize = 8;
/// Keeps a rare word from claiming all the symbols of its few sentences.
const SMOOTHING: f64 = 1.0;
const NO_WORD: Key = Key::MAX;

/// The stems of a sentence, and the symbols of its meaning.
pub struct Sample {
    pub stems: Vec<Key>,
    pub symbols: Vec<String>,
}

#[derive(Default)]
pub struct Alignment {
    numbers: FxHashMap<String, usize>,
    chances: FxHashMap<(Key, usize), f64>,
}

impl Alignment {
    pub fn of(samples: &[Sample]) -> Alignment {
        let mut alignment = Alignment::default();
        for symbol in samples.iter().flat_map(|sample| &sample.symbols) {
            let next = alignment.numbers.len();
            alignment.numbers.entry(symbol.clone()).or_insert(next);
        }
        for round in 0..ROUNDS {
            let mut counts = FxHashMap::<(Key, usize), f64>::default();
            let mut totals = FxHashMap::<Key, f64>::default();
            for Sample { stems, symbols } in samples {
                for symbol in symbols.iter().map(|symbol| alignment.numbers[symbol]) {
                    let sources = || stems.iter().copied().chain([NO_WORD]);
                    let chance =
                        |stem| if round == 0 { 1.0 } else { alignment.chances[&(stem, symbol)] };
                    let all: f64 = sources().map(chance).sum();
                    for stem in sources() {
                        *counts.entry((stem, symbol)).or_default() += chance(stem) / all;
                        *totals.entry(stem).or_default() += chance(stem) / all;
                    }
                }
            }
            counts.iter_mut().for_each(|((stem, _), count)| *count /= totals[stem] + SMOOTHING);
            alignment.chances = counts;
        }
        alignment
    }

    /// How likely the likeliest of `stems` is to give `symbol`.
    pub fn chance(&self, stems: &[Key], symbol: &str) -> f64 {
        let Some(&symbol) = self.numbers.get(symbol) else { return 0.0 };
        stems
            .iter()
            .filter_map(|&stem| self.chances.get(&(stem, symbol)))
            .fold(0.0, |most, &own| own.max(most))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_goes_with_the_symbol_that_it_always_meets() {
        let sample = |stems: &[Key], symbols: &str| Sample {
            stems: stems.into(),
            symbols: symbols.split(' ').map(String::from).collect(),
        };
        let alignment = Alignment::of(&[
            sample(&[0, 1], "a b"),
            sample(&[0, 2], "a c"),
            sample(&[1, 2], "b c"),
        ]);
        assert!(alignment.chance(&[0], "a") > 10.0 * alignment.chance(&[0], "b"));
    }
}
