//! A wrong form of a word in the test itself, as in "the dogs barks".
//!
//! The lexicon is then right, and a change to it would only make it accept the mistake.

use super::trial::{SETTING_BUDGET, Trials};
use crate::analysis::Analysis;
use crate::expectations::verdict::{Verdict, judge};
use crate::report::diagnostic::Fix;
use cgc_core::internal::category::Cat;
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::text::escaped;
use cgc_engine::internal::Parser;
use cgc_engine::internal::budget::Metered;
use std::cmp::Reverse;
use std::collections::BTreeSet;

/// How many other forms of one word are tried, and how many corrections are offered.
const TRIED: usize = 24;
const OFFERED: usize = 2;
/// Listed words are forms of one another if they differ in no more than an ending of this length,
/// after a stem of at least this length.
const ENDING: usize = 3;
const STEM: usize = 3;

pub struct Correction {
    /// Such as "with `barks` in place of `bark`".
    pub said: String,
    pub fix: Fix,
}

fn share_a_stem(a: &str, b: &str) -> bool {
    let shared = a.chars().zip(b.chars()).take_while(|(x, y)| x == y).count();
    let [a, b] = [a, b].map(|word| word.chars().count());
    shared >= STEM.min(a).min(b) && a.max(b) - shared <= ENDING
}

/// The other forms of `word`: those that a paradigm makes of its stem, and the listed words that have
/// a category of the same shape with some feature, and the same stem or the same term.
fn other_forms(analysis: &Analysis, word: &str) -> BTreeSet<String> {
    let cats = &analysis.grammar.cats;
    let mut forms = BTreeSet::new();
    let mut listed: Vec<Entry> = Vec::new();
    for own in analysis.lexicon.entries_of(word) {
        if own.origin.cell.is_some() {
            let siblings =
                own.origin.site.lowered().filter(|each| each.origin.stem == own.origin.stem);
            forms.extend(siblings.map(|each| each.word.to_string()));
        } else if !own.origin.is_pattern() {
            listed.push(own.entry);
        }
    }
    if !listed.is_empty() {
        analysis.grammar.lexicon.for_each(&mut |other, entries| {
            let is_form = |theirs: &Entry| {
                listed.iter().any(|own| {
                    let has_same_term = own.meaning.is_some() && own.meaning == theirs.meaning;
                    let shape = cats.shape(theirs.cat);
                    shape == cats.shape(own.cat)
                        && shape != theirs.cat
                        && (has_same_term || share_a_stem(word, other))
                })
            };
            if entries.iter().any(is_form) {
                forms.insert(other.into());
            }
        });
    }
    forms.remove(word);
    forms
}

/// Whether another form of `word` has its category `cat` too, which suggests a copied line.
pub fn has_twin(analysis: &Analysis, word: &str, cat: Cat) -> bool {
    let has_it =
        |form: &String| analysis.grammar.entries(form).iter().any(|entry| entry.cat == cat);
    analysis.grammar.cats.shape(cat) != cat && other_forms(analysis, word).iter().any(has_it)
}

/// The changes of one word's form that make an `accept` pass. The least change comes first, and of
/// equal ones that to the later word, which more often is the one that agrees.
pub fn corrections(
    trials: &mut Trials,
    number: usize,
    lexicon_size: usize,
) -> Metered<Vec<Correction>> {
    let analysis = trials.analysis;
    let test = &analysis.tests[number];
    let lattice = &trials.lattices[number];
    let mut parser =
        Parser::new(&analysis.grammar).with_budget(SETTING_BUDGET).with_cancel(trials.cancel);
    let mut found = Vec::new();
    for edge in lattice.words().map(|edges| &edges[0]) {
        let word = lattice.word(edge);
        let source = lattice.pieces[edge.start as usize].source.start
            ..lattice.pieces[edge.end as usize - 1].source.end;
        let typed = &test.sentence[source.clone()];
        if typed.to_lowercase() != word.to_lowercase() {
            continue;
        }
        trials.meter.spend(lexicon_size)?;
        for mut form in other_forms(analysis, word).into_iter().take(TRIED) {
            if typed != word {
                form = capitalised(&form);
            }
            let sentence =
                [&test.sentence[..source.start], &form, &test.sentence[source.end..]].concat();
            let verdict =
                judge(test, &mut parser.parse_as(&sentence, test.goals(&analysis.grammar)));
            trials.meter.spend(parser.spent() as usize)?;
            let is_rejected =
                analysis.tests.iter().any(|other| !other.accept && other.sentence == sentence);
            if verdict == Verdict::Passed && !is_rejected {
                let place = test.locate(&analysis.files, source.clone());
                let correction = Correction {
                    said: format!("with `{form}` in place of `{typed}`"),
                    fix: Fix::new(format!("change `{typed}` to `{form}`"), place, escaped(&form)),
                };
                found.push((strsim::osa_distance(typed, &form), Reverse(edge.start), correction));
            }
        }
    }
    found.sort_by_key(|&(distance, position, _)| (distance, position));
    Ok(found.into_iter().take(OFFERED).map(|(.., correction)| correction).collect())
}

fn capitalised(word: &str) -> String {
    let mut letters = word.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn forms_differ_only_in_a_short_ending() {
        for (a, b) in [("bark", "barks"), ("go", "goes"), ("carry", "carries"), ("läuft", "läufst")]
        {
            assert!(share_a_stem(a, b), "{a}");
        }
        for (a, b) in [("dog", "dot"), ("he", "she"), ("sleep", "sleepwalks")] {
            assert!(!share_a_stem(a, b), "{a}");
        }
    }
}
