//! Making sentences: parse a row of blanks, each of which may have any category, and read words off
//! the forest.

use crate::answer::Status;
use crate::budget::Cancel;
use crate::calculus::traits;
use crate::lattice::Lattice;
use crate::parser::Parser;
use cgc_core::internal::category::{Cat, has};
use cgc_core::internal::{Calculus, Grammar};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// How many derivations are looked at for each sentence that is wanted.
const TRIES: u128 = 50;
/// How often a random sentence may be drawn again because it does not parse by itself.
const REDRAWS: usize = 4;

/// How many sentences of one length may have a given word in the same place.
const PATTERNS_AT_A_PLACE: usize = 3;

/// A sample by plain application parses every length up to this one, whatever that costs.
const ALWAYS_PARSED: usize = 12;

/// Once it has a sentence, a sample spends this part of the budget on any other search. It then makes its
/// longer sentences by application alone if it can, and else has none. Every category meets every other
/// in a row of blanks, so those searches grow very fast.
const OWN_SHARE: u64 = 16;
/// The same for a search that nothing quicker can follow.
const LAST_SHARE: u64 = 6;

/// A length that a sample may draw.
enum Length {
    /// With the categories of as many random derivations as there are to be sentences.
    Parsed(Vec<Vec<Cat>>),
    Unparsed(usize),
}

pub struct Generator<'g> {
    budget: u64,
    grammar: &'g Grammar,
    parser: Parser<'g>,
    goals: Vec<Cat>,
    /// The words of each category.
    words: BTreeMap<Cat, Vec<String>>,
    /// Sentences have at most this many words.
    pub longest: usize,
    /// The first length that the budget did not reach.
    pub gave_up_at: Option<usize>,
}

impl<'g> Generator<'g> {
    pub fn new(grammar: &'g Grammar, goals: &[Cat], budget: u64, cancel: &Cancel) -> Generator<'g> {
        let mut words: BTreeMap<Cat, Vec<String>> = BTreeMap::new();
        grammar.lexicon.for_each(&mut |word, entries| {
            for entry in entries {
                let known = words.entry(entry.cat).or_default();
                if known.last().is_none_or(|last| last != word) {
                    known.push(word.into());
                }
            }
        });
        for word in grammar.lexicon.open_classes().iter().flat_map(|class| class.pattern.examples())
        {
            // Reading the word shows whether the class really gets it, or a listed word does.
            let lattice = Lattice::new(grammar, &word);
            for edge in lattice.edges.iter().filter(|edge| lattice.word(edge) == word) {
                let known = words.entry(edge.entry.cat).or_default();
                if !known.contains(&word) {
                    known.push(word.clone());
                }
            }
        }
        let parser = Parser::new(grammar).with_budget(budget).with_cancel(cancel);
        Generator {
            budget,
            grammar,
            parser,
            goals: goals.to_vec(),
            words,
            longest: 12,
            gave_up_at: None,
        }
    }

    /// A row of blanks, of which one may be held to a category.
    fn blanks(&self, length: usize, fixed: Option<(usize, Cat)>) -> Lattice {
        let allowed = |at, cat| fixed.is_none_or(|(place, only)| place != at || cat == only);
        let column = |at| {
            (
                "_",
                self.words.keys().filter(|&&cat| allowed(at, cat)).map(|&cat| cat.into()).collect(),
            )
        };
        Lattice::of_columns((0..length).map(column))
    }

    /// The categories of the derivations that `ranks` chooses, given how many there are.
    fn patterns(
        &mut self,
        lattice: Lattice,
        ranks: impl FnOnce(u128) -> Vec<u128>,
    ) -> Option<Vec<Vec<Cat>>> {
        let length = lattice.length() as usize;
        let parse = self.parser.parse_lattice(lattice, &self.goals);
        if !parse.answer().is_complete() {
            self.gave_up_at.get_or_insert(length);
        }
        let cats = |rank| {
            parse
                .edges_of(rank)
                .into_iter()
                .map(|edge| parse.lattice().edges[edge].entry.cat)
                .collect()
        };
        match parse.status() {
            Status::GaveUp => None,
            Status::Accepted => {
                Some(ranks(parse.derivation_count()).into_iter().map(cats).collect())
            }
            _ => Some(Vec::new()),
        }
    }

    /// Whether a sentence read off the blanks parses by itself. It may not where the rules draw on
    /// the other entries of a sentence, as raising and the instances of a variable in L do, or
    /// where its sorts clash.
    fn stands(parser: &mut Parser, goals: &[Cat], sentence: &str) -> bool {
        let is_sure = !traits(parser.calculus()).draws_on_other_entries
            && parser.grammar().settings.selection.is_none();
        is_sure || parser.parse_as(sentence, goals).status() == Status::Accepted
    }

    /// The shortest sentences. Those of one length take turns by their categories, to show variety.
    pub fn shortest(&mut self, count: usize) -> Vec<String> {
        let mut sentences = Vec::new();
        let mut seen = FxHashSet::default();
        for length in 1..=self.longest {
            let wanted = (count - sentences.len()) as u128 * TRIES;
            let spread = |total| spread(total, wanted);
            let Some(mut patterns) = self.patterns(self.blanks(length, None), spread) else {
                break;
            };
            patterns.sort_unstable();
            patterns.dedup();
            for round in 0.. {
                patterns.retain(|pattern| {
                    let mut rest = round;
                    let mut next = |cat: &Cat| {
                        let words = &self.words[cat];
                        let digit = rest;
                        rest /= words.len();
                        words[digit % words.len()].as_str()
                    };
                    let sentence = pattern.iter().map(&mut next).collect::<Vec<_>>().join(" ");
                    if rest == 0 && sentences.len() < count && seen.insert(sentence.clone()) {
                        if !Self::stands(&mut self.parser, &self.goals, &sentence) {
                            return false;
                        }
                        sentences.push(sentence);
                    }
                    rest == 0
                });
                if sentences.len() == count {
                    return sentences;
                }
                if patterns.is_empty() {
                    break;
                }
            }
        }
        sentences
    }

    /// Short sentences with different categories, up to `count` of each length.
    pub fn one_of_each_kind(&mut self, count: usize) -> Vec<String> {
        let mut sentences = Vec::new();
        for length in 1..=self.longest {
            let spread = |total| spread(total, count as u128);
            let Some(mut patterns) = self.patterns(self.blanks(length, None), spread) else {
                break;
            };
            patterns.sort_unstable();
            patterns.dedup();
            sentences.extend(patterns.iter().map(|pattern| self.spell(pattern, length, "")));
        }
        sentences
    }

    /// Random sentences, each length being as likely as another. One seed always gives the same.
    ///
    /// The work grows with the cube of the length. So only the short lengths are all parsed; a long
    /// one is parsed when it is drawn, until the budget has been spent once over.
    pub fn sample(&mut self, count: usize, seed: u64) -> Vec<String> {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut lengths = Vec::new();
        let mut spent = 0;
        let mut last = (1, 0);
        self.parser.set_calculus(self.grammar.calculus());
        for length in 1..=self.longest {
            if length > ALWAYS_PARSED && spent > self.budget / 8 {
                let expected = last.1 as f64 * (length as f64 / last.0 as f64).powi(3);
                if expected < self.budget as f64 / 2.0 {
                    lengths.push(Length::Unparsed(length));
                }
                continue;
            }
            let mut attempt = |this: &mut Self| {
                let part = if this.can_fall_back() { OWN_SHARE } else { LAST_SHARE };
                let share = (this.budget / part).saturating_sub(spent);
                let is_rationed = !lengths.is_empty() && !this.is_plain_application();
                this.parser.set_budget(if is_rationed { share } else { this.budget });
                let patterns = this.random_patterns(length, count, &mut random);
                let steps = this.parser.spent();
                this.parser.set_budget(this.budget);
                patterns.map(|patterns| (patterns, steps))
            };
            let mut found = attempt(self);
            if !lengths.is_empty() && self.can_fall_back() && self.gave_up_at.take().is_some() {
                self.parser.set_calculus(Calculus::Ab);
                found = found.or_else(|| attempt(self));
            }
            let Some((patterns, steps)) = found else { break };
            last = (length, steps);
            spent += steps;
            if !patterns.is_empty() {
                lengths.push(Length::Parsed(patterns));
            }
        }
        let mut sentences = Vec::new();
        for at in (0..count).cycle().take(count.saturating_mul(REDRAWS)) {
            let pattern = loop {
                if lengths.is_empty() || sentences.len() == count {
                    return sentences;
                }
                let drawn = random.u32(0..lengths.len() as u32) as usize;
                match lengths[drawn] {
                    Length::Parsed(ref patterns) => break &patterns[at],
                    Length::Unparsed(_) if spent > self.budget => drop(lengths.remove(drawn)),
                    Length::Unparsed(length) => {
                        let patterns = self.random_patterns(length, count, &mut random);
                        spent += self.parser.spent();
                        lengths.remove(drawn);
                        if let Some(patterns) = patterns.filter(|found| !found.is_empty()) {
                            lengths.push(Length::Parsed(patterns));
                            let Some(Length::Parsed(patterns)) = lengths.last() else { continue };
                            break &patterns[at];
                        }
                    }
                }
            };
            let word = |cat: &Cat| {
                self.words[cat][random.u32(0..self.words[cat].len() as u32) as usize].as_str()
            };
            let made = pattern.iter().map(word).collect::<Vec<_>>().join(" ");
            let for_blanks = self.parser.calculus();
            self.parser.set_calculus(self.grammar.calculus());
            if Self::stands(&mut self.parser, &self.goals, &made) {
                sentences.push(made);
            }
            self.parser.set_calculus(for_blanks);
        }
        sentences
    }

    fn random_patterns(
        &mut self,
        length: usize,
        count: usize,
        random: &mut fastrand::Rng,
    ) -> Option<Vec<Vec<Cat>>> {
        self.patterns(self.blanks(length, None), |total| {
            (0..count).map(|_| random.u128(0..total)).collect()
        })
    }

    fn can_fall_back(&self) -> bool {
        self.parser.calculus() != Calculus::Ab && self.may_apply_alone()
    }

    fn is_plain_application(&self) -> bool {
        let Grammar { cats, settings, .. } = self.grammar;
        self.parser.calculus() == Calculus::Ab
            && settings.ccg.modal.distributed.is_empty()
            && self.words.keys().all(|&cat| !cats.has(cat, has::MODAL))
    }

    /// Whether the grammar's calculus derives all that `ab`, which is much quicker, derives here.
    fn may_apply_alone(&self) -> bool {
        traits(self.grammar.calculus()).extends_application
            && !self.grammar.settings.sequences
            && self.words.keys().all(|&cat| !self.grammar.cats.has(cat, has::PRODUCT))
    }

    /// A short sentence in which `word` has the category `cat`.
    pub fn using(&mut self, word: &str, cat: Cat) -> Option<String> {
        self.several_using(word, cat, 1).pop()
    }

    /// Up to `count` such sentences, the shortest first.
    pub fn several_using(&mut self, word: &str, cat: Cat, count: usize) -> Vec<String> {
        let own = self.grammar.calculus();
        for calculus in [Calculus::Ab, own].into_iter().skip(usize::from(!self.may_apply_alone())) {
            self.parser.set_calculus(calculus);
            self.gave_up_at = None;
            let found = self.shortest_with(word, cat, count);
            if !found.is_empty() {
                return found;
            }
        }
        Vec::new()
    }

    fn shortest_with(&mut self, word: &str, cat: Cat, count: usize) -> Vec<String> {
        let mut sentences = Vec::new();
        for length in 1..=self.longest {
            let parse = self.parser.parse_lattice(self.blanks(length, None), &self.goals);
            if parse.status() == Status::GaveUp {
                self.gave_up_at = Some(length);
                break;
            }
            let edges = parse.lattice().edges.iter().zip(parse.used_edges());
            let used = edges.filter(|(edge, used)| *used && edge.entry.cat == cat);
            let places: Vec<usize> = used.map(|(edge, _)| edge.start as usize).collect();
            for place in places {
                let wanted = (count - sentences.len()).min(PATTERNS_AT_A_PLACE) as u128;
                let blanks = self.blanks(length, Some((place, cat)));
                for pattern in
                    self.patterns(blanks, |total| spread(total, wanted)).unwrap_or_default()
                {
                    let made = self.spell(&pattern, place, word);
                    if !sentences.contains(&made)
                        && Self::stands(&mut self.parser, &self.goals, &made)
                    {
                        sentences.push(made);
                    }
                }
                if sentences.len() == count {
                    return sentences;
                }
            }
        }
        sentences
    }

    /// `pattern` with `word` at `place`. A category that comes again gets another word.
    fn spell(&self, pattern: &[Cat], place: usize, word: &str) -> String {
        let other = |at: usize| {
            let earlier = pattern[..at].iter().filter(|&&cat| cat == pattern[at]).count();
            self.words[&pattern[at]].iter().cycle().nth(earlier).map_or("", String::as_str)
        };
        let words = (0..pattern.len()).map(|at| if at == place { word } else { other(at) });
        words.collect::<Vec<_>>().join(" ")
    }
}

/// Up to `wanted` ranks below `total`, evenly apart.
fn spread(total: u128, wanted: u128) -> Vec<u128> {
    (0..total.min(wanted)).map(|at| at * (total / total.min(wanted))).collect()
}
