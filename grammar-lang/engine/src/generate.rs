//! Making sentences: parse a row of blanks, each of which may have any category, and read words off the forest.

use crate::lattice::Lattice;
use crate::{Cancel, Parser, Status};
use cgc_core::category::Cat;
use cgc_core::{Calculus, Grammar};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// How many derivations are looked at for each sentence that is wanted.
const TRIES: u128 = 50;
/// How often a random sentence may be drawn again because it does not parse by itself.
const REDRAWS: usize = 4;

pub struct Generator<'g> {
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
                known.extend((known.last().is_none_or(|last| last != word)).then(|| word.into()));
            }
        });
        let parser = Parser::new(grammar).with_budget(budget).with_cancel(cancel);
        Generator { grammar, parser, goals: goals.to_vec(), words, longest: 12, gave_up_at: None }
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
        if !parse.is_complete() {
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

    /// Whether a sentence read off the blanks parses by itself. It may not where the rules draw on the
    /// other entries of a sentence, as raising and the instances of a variable in L do.
    fn stands(parser: &mut Parser, goals: &[Cat], sentence: &str) -> bool {
        !matches!(parser.calculus, Calculus::Lambek | Calculus::Ccg)
            || parser.parse_as(sentence, goals).status() == Status::Accepted
    }

    /// The shortest sentences. Those of one length take turns by their categories, to show variety.
    pub fn shortest(&mut self, count: usize) -> Vec<String> {
        let (mut sentences, mut seen) = (Vec::new(), FxHashSet::default());
        for length in 1..=self.longest {
            let wanted = (count - sentences.len()) as u128 * TRIES;
            let spread = |total: u128| {
                (0..total.min(wanted)).map(|at| at * (total / total.min(wanted))).collect()
            };
            let Some(mut patterns) = self.patterns(self.blanks(length, None), spread) else {
                break;
            };
            patterns.sort_unstable();
            patterns.dedup();
            for round in 0.. {
                patterns.retain(|pattern| {
                    let mut rest = round;
                    let mut next = |cat: &Cat| {
                        let (words, digit) = (&self.words[cat], rest);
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

    /// Random sentences, each length being as likely as another. One seed always gives the same.
    pub fn sample(&mut self, count: usize, seed: u64) -> Vec<String> {
        let (mut random, mut by_length) = (fastrand::Rng::with_seed(seed), Vec::new());
        for length in 1..=self.longest {
            let draw = |total| (0..count).map(|_| random.u128(0..total)).collect();
            let Some(patterns) = self.patterns(self.blanks(length, None), draw) else { break };
            by_length.extend((!patterns.is_empty()).then_some(patterns));
        }
        let mut sentence = |at: usize| {
            let pattern = &by_length[random.u32(0..by_length.len() as u32) as usize][at];
            let word = |cat: &Cat| {
                self.words[cat][random.u32(0..self.words[cat].len() as u32) as usize].as_str()
            };
            pattern.iter().map(word).collect::<Vec<_>>().join(" ")
        };
        let drawn = (0..if by_length.is_empty() { 0 } else { count })
            .cycle()
            .take(count.saturating_mul(REDRAWS));
        drawn
            .map(&mut sentence)
            .filter(|made| Self::stands(&mut self.parser, &self.goals, made))
            .take(count)
            .collect()
    }

    /// A short sentence in which `word` has the category `cat`.
    pub fn using(&mut self, word: &str, cat: Cat) -> Option<String> {
        // Application alone is much quicker, and what it derives these two calculi derive as well,
        // unless `ab` would bring in sequences or products.
        let own = self.grammar.calculus();
        let quick = matches!(own, Calculus::Lambek | Calculus::Ccg)
            && !self.grammar.settings.sequences
            && self
                .words
                .keys()
                .all(|&cat| !self.grammar.cats.has(cat, cgc_core::category::has::PRODUCT));
        [Calculus::Ab, own].into_iter().skip(usize::from(!quick)).find_map(|calculus| {
            self.parser.set_calculus(calculus);
            self.gave_up_at = None;
            self.shortest_with(word, cat)
        })
    }

    fn shortest_with(&mut self, word: &str, cat: Cat) -> Option<String> {
        for length in 1..=self.longest {
            let parse = self.parser.parse_lattice(self.blanks(length, None), &self.goals);
            if parse.status() == Status::GaveUp {
                self.gave_up_at = Some(length);
                break;
            }
            let mut edges = parse.lattice().edges.iter().zip(parse.used_edges());
            let Some((edge, _)) = edges.find(|(edge, used)| *used && edge.entry.cat == cat) else {
                continue;
            };
            let place = edge.start as usize;
            let pattern =
                self.patterns(self.blanks(length, Some((place, cat))), |_| vec![0])?.pop()?;
            let nth =
                |at: usize| pattern[..at].iter().filter(|&&earlier| earlier == pattern[at]).count();
            let other = |at: usize| {
                self.words[&pattern[at]].iter().cycle().nth(nth(at)).map_or("", String::as_str)
            };
            let made = (0..length)
                .map(|at| if at == place { word } else { other(at) })
                .collect::<Vec<_>>()
                .join(" ");
            if Self::stands(&mut self.parser, &self.goals, &made) {
                return Some(made);
            }
        }
        None
    }
}
