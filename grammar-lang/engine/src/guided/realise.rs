//! The sentences that have a meaning.
//!
//! The [`Words`] that share its constants fill a [`Chart`], whose strings are then [listed](Listing).
//! Each is parsed again before it is given out, so none is ever wrong.

use super::Mask;
use super::chart::{Breadth, Chart, Parts};
use super::exhaust::{Choice, Strings};
use super::listing::Listing;
use super::signs::{Sign, Signs};
use super::words::{Word, Words};
use crate::answer::Status;
use crate::budget::{Cancel, Meter};
use crate::parser::{Parser, Plan};
use cgc_core::internal::category::{Cat, has};
use cgc_core::internal::meaning::Term;
use cgc_core::internal::meaning::{Form, Op};
use cgc_core::internal::weight::Cost;
use cgc_core::internal::{Calculus, Grammar, Score};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::ControlFlow;
use std::sync::Arc;

/// One string that is tried on a calculus counts for so many steps of the budget, and one word for so many.
const STEPS_PER_STRING: u64 = 20_000;
const STEPS_PER_WORD: u64 = 200;
/// The first search for a flat meaning gets this part of the budget.
const FIRST_TRY: u64 = 64;
/// How many parts are shown of a meaning that cannot be said.
const PARTS: usize = 3;

pub struct Sentence {
    pub text: String,
    pub score: Score,
    words: usize,
}

/// Why there is no sentence.
pub enum Silence {
    /// No entry has these constants.
    Constants(Vec<Arc<str>>),
    /// The phrases that say the most of it, each with its category.
    Parts(Vec<(String, String)>),
    /// A flat meaning has more than [`Mask::SIZE`] predications.
    TooLarge,
}

#[derive(Default)]
pub struct Said {
    /// The best and then the shortest first.
    pub sentences: Vec<Sentence>,
    /// Whether there are more than were asked for.
    pub has_more: bool,
    /// The most words up to which no sentence has been missed, unless that holds of any length.
    pub complete_to: Option<usize>,
    pub silence: Option<Silence>,
}

impl Said {
    pub fn is_complete_to(&self, length: usize) -> bool {
        self.complete_to.is_none_or(|reached| reached >= length)
    }

    fn stop_at(&mut self, length: usize) {
        self.complete_to = Some(self.complete_to.map_or(length, |known| known.min(length)));
    }
}

/// Says one meaning after another.
pub struct Realiser<'g> {
    grammar: &'g Grammar,
    goals: Vec<Cat>,
    budget: u64,
    cancel: Cancel,
    words: Words,
    signs: Signs,
    parser: Parser<'g>,
    /// Sentences have at most this many words.
    pub longest: usize,
}

/// The words that are in play for one meaning.
#[derive(Default)]
struct Supply {
    texts: Vec<Arc<str>>,
    numbers: FxHashMap<Arc<str>, u32>,
    signs: Vec<(Sign, Parts, Cost)>,
}

impl Supply {
    fn add(&mut self, word: &Word, sign: Sign) {
        let number = *self.numbers.entry(word.text.clone()).or_insert(self.texts.len() as u32);
        if number as usize == self.texts.len() {
            self.texts.push(word.text.clone());
        }
        let parts = Parts::Word(number, word.text.split(' ').count());
        self.signs.push((sign, parts, word.entry.weight.cost()));
    }

    fn pieces(&self, words: &[u32]) -> usize {
        words.iter().map(|&word| self.texts[word as usize].split(' ').count()).sum()
    }

    /// As it would be typed. Under `spacing optional`, scripts without spaces get none.
    fn spell(&self, words: &[u32], is_unspaced: bool) -> String {
        let is_solid = |c: char| matches!(c, '\u{e00}'..='\u{109f}' | '\u{1780}'..='\u{17ff}' | '\u{2e80}'..='\u{9fff}' | '\u{ff00}'..='\u{ffef}' | '\u{20000}'..);
        let mut text = String::new();
        for word in words.iter().map(|&word| &self.texts[word as usize]) {
            let is_joined = is_unspaced && (text.ends_with(is_solid) || word.starts_with(is_solid));
            if !text.is_empty() && !is_joined {
                text.push(' ');
            }
            text.push_str(word);
        }
        text
    }
}

/// A proof that uses both halves of a pair copies its term, so constants no longer count the words.
fn takes_pairs_apart(meaning: &Term) -> bool {
    meaning.any(&|form| matches!(form, Form::Op(Op::First | Op::Second)))
}

impl<'g> Realiser<'g> {
    pub const LONGEST: usize = 100;

    pub fn new(grammar: &'g Grammar, goals: &[Cat], budget: u64, cancel: &Cancel) -> Realiser<'g> {
        Realiser {
            grammar,
            goals: goals.to_vec(),
            budget,
            cancel: cancel.clone(),
            words: Words::of(grammar),
            signs: Signs::new(grammar, goals),
            parser: Parser::new(grammar).with_budget(budget).with_cancel(cancel),
            longest: Realiser::LONGEST,
        }
    }

    /// Whether some reading of `sentence` is known to have `meaning`.
    pub fn has_meaning(&mut self, sentence: &str, meaning: &Term) -> bool {
        self.parser.follow(Plan::Count, sentence, &self.goals).has_meaning(meaning) == Some(true)
    }

    /// Up to `count` sentences for `meaning`, which is in normal form.
    pub fn say(&mut self, meaning: &Term, count: usize) -> Said {
        let (words, missing) = self.words.candidates(self.grammar, meaning);
        if !missing.is_empty() {
            return Said { silence: Some(Silence::Constants(missing)), ..Said::default() };
        }
        if self.signs.is_large() {
            self.signs = Signs::new(self.grammar, &self.goals);
        }
        self.signs.search.meter = Meter::new(self.budget, &self.cancel);
        if !self.signs.aim_at(meaning, &words) {
            return Said {
                silence: Some(Silence::TooLarge),
                complete_to: Some(0),
                ..Said::default()
            };
        }
        let (supply, is_exact) = self.supply(&words, meaning);
        let (chart, complete_to) = self.chart(&supply);
        let mut said = Said { complete_to, ..Said::default() };
        self.list(&chart, &supply, (meaning, count), &mut said);
        if !is_exact {
            self.exhaust(&supply, (meaning, count), &mut said);
        }
        said.sentences.sort_by_cached_key(|own| (Cost::of(own.score), own.words, own.text.clone()));
        said.has_more = said.sentences.len() > count;
        said.sentences.truncate(count);
        if said.sentences.is_empty() {
            said.silence = Some(Silence::Parts(self.largest_parts(&chart, &supply)));
        }
        said
    }

    /// A chart, and the length up to which it is complete if it is not so for all. A flat meaning that is
    /// too large for a quick search of everything is tried without argument clusters first. The last resort
    /// is a narrow search.
    fn chart(&mut self, supply: &Supply) -> (Chart, Option<usize>) {
        let mut fill = |budget, breadth| {
            self.signs.search.meter = Meter::new(budget, &self.cancel);
            Chart::fill(&mut self.signs, &supply.signs, self.longest, breadth)
        };
        if self.grammar.is_flat() {
            let (chart, complete_to) = fill(self.budget / FIRST_TRY, Breadth::All);
            if complete_to.is_none_or(|reached| reached == self.longest) {
                return (chart, complete_to);
            }
            let connected = (!chart.has_sentence).then(|| fill(self.budget, Breadth::Connected).0);
            if let Some(connected) = connected.filter(|own| own.has_sentence) {
                return (connected, complete_to);
            }
        }
        let (chart, complete_to) = fill(self.budget, Breadth::All);
        let is_cut_short = complete_to.is_some_and(|reached| reached < self.longest);
        let narrow =
            (is_cut_short && !chart.has_sentence).then(|| fill(self.budget, Breadth::Narrow).0);
        (narrow.filter(|own| own.has_sentence).unwrap_or(chart), complete_to)
    }

    /// The signs of `words`, and whether the chart will find all that they can say.
    fn supply(&mut self, words: &[Word], meaning: &Term) -> (Supply, bool) {
        let Grammar { cats, settings, .. } = self.grammar;
        let mut supply = Supply::default();
        let mut has_products = false;
        let mut discards = takes_pairs_apart(meaning);
        for word in words {
            for sign in self.signs.of_word(word) {
                has_products |= cats.has(word.entry.cat, has::PRODUCT);
                discards |= word.term.may_discard(cats.spine(word.entry.cat).count());
                supply.add(word, sign);
            }
        }
        self.signs
            .allow_restating(&mut Vec::from_iter(supply.signs.iter_mut().map(|own| &mut own.0)));
        for rule in &settings.ccg.changes {
            let term = rule.meaning.as_ref().map(|text| self.signs.search.terms.read(text));
            discards |= term.is_some_and(|term| term.may_discard(1));
        }
        if discards && !self.grammar.is_flat() {
            for word in self.words.all(self.grammar) {
                supply.add(&word, self.signs.any(&word));
            }
        }
        let has_own_rules = match settings.calculus {
            Calculus::Ab => !settings.sequences,
            calculus => calculus == Calculus::Ccg,
        };
        (supply, has_own_rules && !has_products && !discards)
    }

    fn list(
        &mut self,
        chart: &Chart,
        supply: &Supply,
        (meaning, count): (&Term, usize),
        said: &mut Said,
    ) {
        let mut listing = Listing::of(chart, self.longest);
        let mut meter = Meter::new(self.budget, &self.cancel);
        let mut seen = FxHashSet::default();
        let key = self.grammar.settings.equivalence.key(meaning);
        while said.sentences.len() <= count {
            match listing.next(&mut meter) {
                Ok(Some((words, cost))) => {
                    let text = supply.spell(&words, self.grammar.settings.unspaced);
                    let words = supply.pieces(&words);
                    if !seen.insert(text.clone()) {
                        continue;
                    }
                    let mut parse = self.parser.follow(Plan::Count, &text, &self.goals);
                    match parse.has_keyed_meaning(meaning, &key) {
                        Some(true) => {
                            said.sentences.push(Sentence { text, score: cost.score(), words })
                        }
                        // Strings that the parser refuses must not keep the search going for ever.
                        Some(false) => {
                            _ = meter
                                .spend(STEPS_PER_STRING as usize + self.parser.spent() as usize)
                        }
                        None => return said.stop_at(words - 1),
                    }
                }
                Ok(None) if listing.is_cut => return said.stop_at(self.longest),
                Ok(None) => return,
                Err(_) => {
                    return said.stop_at(said.sentences.last().map_or(0, |last| last.words - 1));
                }
            }
        }
    }

    /// Tries every string of one length after another, for as long as the budget lasts.
    fn exhaust(&mut self, supply: &Supply, (meaning, count): (&Term, usize), said: &mut Said) {
        let mut choices: Vec<(u32, usize, Mask)> = Vec::new();
        for &(sign, parts, _) in &supply.signs {
            if let Parts::Word(word, pieces) = parts {
                choices.push((word, pieces, sign.mask));
            }
        }
        choices.sort_unstable();
        choices.dedup();
        let choices: Vec<Choice> =
            choices.into_iter().map(|(word, pieces, mask)| Choice { word, pieces, mask }).collect();
        // A type change may say some of it, and a pair is made by no word.
        let has_changes = !self.grammar.settings.ccg.changes.is_empty();
        let is_loose = has_changes
            || meaning.any(&|form| matches!(form, Form::Op(Op::Pair | Op::First | Op::Second)));
        let needed = if is_loose { Mask::default() } else { self.signs.whole_mask() };
        let mut strings =
            Strings { choices: &choices, needed, steps: (self.budget / STEPS_PER_WORD) as usize };
        let mut seen: FxHashSet<String> =
            said.sentences.iter().map(|each| each.text.clone()).collect();
        let mut tries = 0..self.budget / STEPS_PER_STRING;
        // Without words that say nothing of their own, no sentence is longer than all words together.
        let is_finite = choices.iter().all(|choice| choice.mask != Mask::default());
        let widest = choices.iter().map(|choice| choice.pieces).max().unwrap_or(0);
        let most =
            if is_finite { widest * self.signs.whole_mask().count() as usize } else { usize::MAX };
        said.complete_to = None;
        for length in 1..=self.longest.min(most) {
            let mut try_one = |words: &[u32]| {
                let text = supply.spell(words, self.grammar.settings.unspaced);
                if !seen.insert(text.clone()) {
                    return ControlFlow::Continue(());
                }
                let mut parse = self.parser.parse_towards(&text, &self.goals, meaning);
                let score = (parse.status() == Status::Accepted).then(|| parse.score(0));
                if tries.next().is_none() || parse.status() == Status::GaveUp {
                    return ControlFlow::Break(());
                }
                if let Some(score) = score.filter(|_| self.has_meaning(&text, meaning)) {
                    said.sentences.push(Sentence { text, score, words: length });
                }
                ControlFlow::Continue(())
            };
            if strings.of_length(length, &mut try_one).is_break() {
                return said.stop_at(length - 1);
            }
            if said.sentences.iter().filter(|sentence| sentence.words <= length).count() > count {
                return said.stop_at(length);
            }
        }
        if most > self.longest {
            said.stop_at(self.longest);
        }
    }

    /// A few phrases that say much of the meaning, and none of them what another says.
    fn largest_parts(&self, chart: &Chart, supply: &Supply) -> Vec<(String, String)> {
        let cats = &self.signs.search.cats;
        let signs = chart.signs.ids().filter_map(|item| Some((item, chart.signs[item]?)));
        let mut signs: Vec<_> = signs.filter(|(_, sign)| !sign.is_waiting()).collect();
        signs.sort_by_key(|(_, sign)| (std::cmp::Reverse(sign.mask.count()), cats.size(sign.cat)));
        let mut said = Mask::default();
        let mut parts = Vec::new();
        for (item, sign) in signs {
            if parts.len() < PARTS && sign.mask != Mask::default() && !sign.mask.meets(said) {
                said = said.with(sign.mask);
                let mut words = Vec::new();
                chart.spell(item, &mut words);
                let text = supply.spell(&words, self.grammar.settings.unspaced);
                parts.push((text, self.signs.search.print(sign.cat)));
            }
        }
        parts
    }
}
