//! The entries that each pair might use: the user's, and a fragment of its meaning on the words that
//! align with it.

use crate::alignment::{Alignment, Sample};
use crate::counts::Share;
use crate::forests::{Example, Placed, spans};
use crate::fragments::Cutter;
use crate::learner::Learner;
use crate::lexicon::{ItemId, Key, SenseId, symbols_of};
use crate::pairs::Pair;
use cgc_core::internal::Grammar;
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::meaning::{Form, Term};
use cgc_engine::internal::lattice::{Lattice, uncapitalised};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// The most words in a learnt entry.
pub const LONGEST: usize = 2;
/// A longer sentence is not learnt from.
const SENTENCE_LENGTH: usize = 60;
/// How many stretches of each length a fragment is tried on.
const TRIED: usize = 3;
/// A stretch is tried if it is this likely beside the best: for each symbol, or else in all.
const PER_SYMBOL: f64 = 0.03;
const IN_ALL: f64 = 0.003;

/// What the user's entries leave open in one pair.
struct Open {
    /// The names in its meaning that the sentence has words for.
    names: Vec<Term>,
    /// For each word that is not part of such a name, its stem.
    stems: Vec<Option<Key>>,
}

impl Learner<'_> {
    fn given(&mut self, words: &str, entry: &Entry) -> ItemId {
        let Grammar { cats, settings, .. } = &self.frame.grammar;
        let is_mark =
            cats.as_atom(entry.cat).is_some_and(|atom| settings.ccg.absorbed.contains(&atom));
        self.lexicon.given(
            words,
            entry,
            cats.spine(entry.cat).count(),
            is_mark || cats.is_coordinator(entry.cat),
        )
    }

    /// Counts each of the user's entries as if it had been seen once. Gives those that help to align.
    fn count_given(&mut self) -> Vec<Sample> {
        let mut all = Vec::new();
        self.frame.grammar.lexicon.for_each(&mut |word, entries| {
            all.extend(entries.iter().map(|entry| (word.to_string(), entry.clone())));
        });
        let mut samples = Vec::new();
        for (words, entry) in all {
            let item = self.given(&words, &entry);
            let occurrences = self.lexicon.phrase(&words).into();
            self.counts.add(
                &self.lexicon,
                &Share { uses: vec![(item, 1.0)], occurrences, rules: Vec::new() },
                1.0,
            );
            if self.lexicon.name_of(item).is_none() {
                let stems = words.split(' ').map(|word| self.lexicon.phrase(word)[1]).collect();
                let symbols =
                    self.lexicon.sense_of(item).symbols.iter().map(Term::to_string).collect();
                samples.push(Sample { stems, symbols });
            }
        }
        samples
    }

    /// Adds the example of `pair`, with the user's entries.
    fn read(&mut self, pair: &Pair) -> Open {
        let lattice = Lattice::new(&self.frame.grammar, &pair.sentence);
        let is_short = lattice.pieces.len() <= SENTENCE_LENGTH;
        let mut words: Vec<String> = (0..lattice.pieces.len())
            .filter(|_| is_short)
            .map(|at| lattice.piece(at).into())
            .collect();
        if let Some(first) = words.first_mut().filter(|_| lattice.unknown.contains(&0)) {
            *first = uncapitalised(first).into_iter().next().unwrap_or(first.clone());
        }
        let edges = lattice.edges.iter().filter(|_| is_short);
        let all: Vec<Placed> = edges
            .map(|edge| Placed {
                start: edge.start,
                end: edge.end,
                item: self.given(lattice.word(edge), &edge.entry),
            })
            .collect();
        let mut open = Open {
            names: Vec::new(),
            stems: words.iter().map(|word| Some(self.lexicon.phrase(word)[1])).collect(),
        };
        for symbol in symbols_of(&pair.meaning) {
            let naming = all.iter().filter(|each| self.lexicon.name_of(each.item) == Some(&symbol));
            if let Some(shortest) = naming.min_by_key(|each| each.end - each.start) {
                open.stems[shortest.start as usize..shortest.end as usize].fill(None);
                open.names.push(symbol);
            }
        }
        let mut phrases: BTreeSet<(u32, u32)> =
            all.iter().map(|each| (each.start, each.end)).collect();
        phrases
            .extend(spans(words.len(), LONGEST).map(|span| (span.start as u32, span.end as u32)));
        let occurrences = phrases.into_iter().flat_map(|(start, end)| {
            self.lexicon.phrase(&words[start as usize..end as usize].join(" "))
        });
        let share = Share { occurrences: occurrences.collect(), ..Share::default() };
        self.counts.add(&self.lexicon, &share, 1.0);
        self.counts.shares.push(share);
        self.vocabulary.extend(
            words
                .iter()
                .zip(&open.stems)
                .filter(|(_, stem)| stem.is_some())
                .map(|(word, _)| word.clone()),
        );
        self.examples.push(Example {
            words,
            meaning: pair.meaning.clone(),
            placed: all,
            right: None,
            all: None,
        });
        open
    }

    /// The senses for the fragments of `meaning`, by their symbols.
    fn senses_for(&mut self, meaning: &Term, names: &[Term]) -> BTreeMap<Key, BTreeSet<SenseId>> {
        let types = self.lexicon.types;
        let meaning = types.expanded(meaning);
        let in_statement = !matches!(meaning.form(), Form::Lam(..)) && types.is_truth(&meaning);
        let mut found = BTreeMap::<Key, BTreeSet<SenseId>>::new();
        for fragment in (Cutter { types, names, in_statement }).fragments(&meaning) {
            let new = || {
                let cats = &mut self.frame.grammar.cats;
                let entries = fragment.entries(cats, &self.frame.atoms, in_statement);
                entries
                    .iter()
                    .map(|(cat, term)| {
                        self.lexicon.sense(*cat, cats.spine(*cat).count(), term, None)
                    })
                    .collect()
            };
            for &sense in self
                .senses
                .entry((fragment.term.key(), fragment.holes.clone(), in_statement))
                .or_insert_with(new)
                .iter()
            {
                found.entry(self.lexicon.senses[sense].bag).or_default().insert(sense);
            }
        }
        found
    }

    /// Gives each example its candidates: the senses of its fragments, on the words that they align with.
    pub fn propose(&mut self, pairs: &[Pair]) {
        let mut samples = self.count_given();
        let mut all = Vec::new();
        for pair in pairs {
            let open = self.read(pair);
            let senses = self.senses_for(&pair.meaning, &open.names);
            let symbols =
                senses.values().flatten().flat_map(|&sense| &self.lexicon.senses[sense].symbols);
            let symbols: BTreeSet<String> = symbols.map(Term::to_string).collect();
            samples.push(Sample {
                stems: open.stems.iter().flatten().copied().collect(),
                symbols: symbols.into_iter().collect(),
            });
            all.push((open, senses));
        }
        let alignment = Alignment::of(&samples);
        for (at, (open, senses)) in all.into_iter().enumerate() {
            let words = self.examples[at].words.clone();
            let mut added = Vec::new();
            for senses in senses.values() {
                let symbols =
                    senses.iter().take(1).flat_map(|&sense| &self.lexicon.senses[sense].symbols);
                let symbols: Vec<String> = symbols.map(Term::to_string).collect();
                for (span, guess) in aligned(&alignment, &open.stems, &symbols) {
                    let phrase = words[span.clone()].join(" ");
                    for &sense in senses {
                        let item = self.lexicon.item(&phrase, sense);
                        self.counts.guesses.resize(self.lexicon.key_count(), 0.0);
                        self.counts.guesses[self.lexicon.items[item].stem_lexeme] = guess;
                        added.push(Placed::new(&span, item));
                    }
                }
            }
            for (place, word) in
                words.iter().enumerate().filter(|(place, _)| open.stems[*place].is_some())
            {
                added.extend(
                    self.skip.map(|skip| {
                        Placed::new(&(place..place + 1), self.lexicon.item(word, skip))
                    }),
                );
            }
            let own = &mut self.examples[at].placed;
            own.extend(added);
            own.sort_unstable();
            own.dedup();
        }
    }
}

/// The few stretches of words that are likeliest to stand for `symbols`, each with how likely.
fn aligned(
    alignment: &Alignment,
    stems: &[Option<Key>],
    symbols: &[String],
) -> Vec<(Range<usize>, f64)> {
    let chance = |stems: &[Key]| {
        symbols.iter().map(|symbol| alignment.chance(stems, symbol)).product::<f64>()
    };
    let most = chance(&stems.iter().flatten().copied().collect::<Vec<_>>());
    let least = most * PER_SYMBOL.powi(symbols.len() as i32).max(IN_ALL);
    let scored = spans(stems.len(), LONGEST).filter_map(|span| {
        let own: Vec<Key> = stems[span.clone()].iter().copied().collect::<Option<_>>()?;
        Some((span, chance(&own)))
    });
    let mut found: Vec<_> = scored.filter(|(_, chance)| *chance >= least).collect();
    found.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut room = [TRIED; LONGEST];
    found.retain(|(span, _)| {
        let left = &mut room[span.len() - 1];
        std::mem::replace(left, left.saturating_sub(1)) > 0
    });
    found
}
