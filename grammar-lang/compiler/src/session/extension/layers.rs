//! Words laid over a lexicon that stays as it is.
//!
//! Each addition is a new layer, and older grammars share the layers below it. A layer swallows
//! the one below unless that is over twice its size. So `n` additions make some `log n` layers,
//! and copy each word as often.

use cgc_core::internal::grammar::{Entry, Lexicon};
use cgc_core::internal::pattern::OpenClass;
use std::collections::BTreeMap;
use std::ops::Bound;
use std::sync::Arc;

pub type Words = BTreeMap<Box<str>, Vec<Entry>>;

#[derive(Clone)]
pub struct Layered {
    base: Arc<dyn Lexicon>,
    /// The largest first.
    layers: Vec<Arc<Words>>,
    /// Those of the base too, once any has been added.
    classes: Option<Arc<[OpenClass]>>,
    longest: usize,
    /// Entries whose weight replaces that of the one with their category and term.
    weights: Arc<Words>,
}

impl Layered {
    pub fn over(base: Arc<dyn Lexicon>) -> Layered {
        let longest = base.longest();
        Layered { longest, base, layers: Vec::new(), classes: None, weights: Arc::default() }
    }

    /// `entry` gives its weight to the entries of `word` that are like it in all else.
    pub fn reweigh(&mut self, word: &str, entry: Entry) {
        let own = Arc::make_mut(&mut self.weights).entry(word.into()).or_default();
        own.retain(|old| (old.cat, &old.meaning) != (entry.cat, &entry.meaning));
        own.push(entry);
    }

    fn reweighed(&self, word: &str, entries: &mut [Entry]) {
        for new in self.weights.get(word).into_iter().flatten() {
            let alike =
                entries.iter_mut().filter(|old| (old.cat, &old.meaning) == (new.cat, &new.meaning));
            alike.for_each(|old| old.weight = new.weight);
        }
    }

    pub fn with(&self, mut words: Words, classes: Vec<OpenClass>) -> Layered {
        let mut grown = self.clone();
        let pieces = words.keys().map(|word| word.split(' ').count());
        grown.longest = pieces.fold(self.longest, usize::max);
        while let Some(below) = grown.layers.pop_if(|below| below.len() <= 2 * words.len()) {
            for (word, entries) in below.iter() {
                words.entry(word.clone()).or_default().extend_from_slice(entries);
            }
        }
        grown.layers.push(Arc::new(words));
        if !classes.is_empty() {
            grown.classes = Some(self.open_classes().iter().cloned().chain(classes).collect());
        }
        grown
    }
}

impl Lexicon for Layered {
    fn lookup(&self, word: &str, entries: &mut Vec<Entry>) {
        let first = entries.len();
        self.base.lookup(word, entries);
        for entry in self.layers.iter().filter_map(|layer| layer.get(word)).flatten() {
            if !entries[first..].contains(entry) {
                entries.push(entry.clone());
            }
        }
        self.reweighed(word, &mut entries[first..]);
    }

    fn continues(&self, pieces: &str) -> bool {
        let has_start = |layer: &Arc<Words>| {
            let mut from = layer.range::<str, _>((Bound::Included(pieces), Bound::Unbounded));
            from.next().is_some_and(|(word, _)| word.starts_with(pieces))
        };
        self.base.continues(pieces) || self.layers.iter().any(has_start)
    }

    fn longest(&self) -> usize {
        self.longest
    }

    fn for_each(&self, visit: &mut dyn FnMut(&str, &[Entry])) {
        let visit = &mut |word: &str, entries: &[Entry]| {
            let mut entries = entries.to_vec();
            self.reweighed(word, &mut entries);
            visit(word, &entries);
        };
        self.base.for_each(visit);
        for (word, entries) in self.layers.iter().flat_map(|layer| layer.iter()) {
            visit(word, entries);
        }
    }

    fn open_classes(&self) -> &[OpenClass] {
        self.classes.as_deref().unwrap_or_else(|| self.base.open_classes())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use cgc_core::internal::category::Cat;

    #[test]
    fn many_additions_make_few_layers_and_lose_nothing() {
        let mut lexicon = Layered::over(Arc::new(Vec::new()));
        let empty = lexicon.clone();
        for number in 0..1000 {
            let word = format!("w{} x", number / 2).into();
            lexicon = lexicon.with(Words::from([(word, vec![Cat(number).into()])]), Vec::new());
        }
        assert!(lexicon.layers.len() <= 10, "{} layers", lexicon.layers.len());
        for number in 0..500 {
            let mut entries = Vec::new();
            lexicon.lookup(&format!("w{number} x"), &mut entries);
            entries.sort();
            assert_eq!(entries, [Cat(2 * number).into(), Cat(2 * number + 1).into()]);
        }
        assert!(lexicon.continues("w7 ") && !lexicon.continues("w7 y") && !empty.continues("w7 "));
        assert_eq!((lexicon.longest(), empty.longest()), (2, 1));
    }
}
