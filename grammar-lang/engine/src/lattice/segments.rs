//! Finding words in text that has no spaces between them.
//!
//! Every word of the lexicon that occurs in a stretch is an arc between two of its characters, and a
//! character that no arc is used for costs 1. The stretch is cut wherever a cheapest path stops. The
//! pieces stay joined, so that a longer word is still found over several of them, and the parser
//! chooses among the segmentations: `研究生命` is cut as `研究 生 命`, with `研究生` and `生命` over two pieces each.

use super::read::{Cut, Reader, typed_pieces};
use super::spellings::{self, Capitals};
use cgc_core::internal::limits;
use cgc_core::internal::text::is_letter;
use std::ops::Range;

/// A longer stretch, in characters, has more words than a sentence may, or is no text.
const LONGEST: usize = limits::SENTENCE_LENGTH * limits::UNSPACED_WORD;

struct Segmentation {
    text: String,
    /// Each piece, and whether it is in some word.
    pieces: Vec<(Range<usize>, bool)>,
    unknown: usize,
}

pub fn cut(reader: &mut Reader) -> Vec<Cut> {
    let mut cuts: Vec<Cut> = Vec::new();
    for source in typed_pieces(reader.sentence) {
        let typed = &reader.sentence[source.clone()];
        let capitals =
            Capitals { first: !cuts.iter().any(|cut| cut.text.contains(is_letter)), all: true };
        let mut best: Option<Segmentation> = None;
        for text in spellings::of(typed, capitals) {
            let next = segment(reader, text);
            if best.as_ref().is_none_or(|best| next.unknown < best.unknown) {
                best = Some(next);
            }
            if best.as_ref().is_some_and(|best| best.unknown == 0) {
                break;
            }
        }
        let Some(Segmentation { text, pieces, .. }) = best else { continue };
        let places = Places::new(&text, typed);
        for (piece, is_known) in pieces {
            for part in if is_known { vec![piece] } else { unknown_parts(reader, &text, piece) } {
                let place = places.of(&part).unwrap_or(0..typed.len());
                let source = source.start + place.start..source.start + place.end;
                cuts.push(Cut {
                    is_joined: part.end < text.len(),
                    ..Cut::new(&text[part], source)
                });
            }
        }
        if cuts.len() > limits::SENTENCE_LENGTH {
            break;
        }
    }
    cuts
}

/// The offsets of the characters of a text, as it is spelled and as it was typed.
struct Places([Vec<usize>; 2]);

fn bounds(text: &str) -> Vec<usize> {
    text.char_indices().map(|(at, _)| at).chain([text.len()]).collect()
}

impl Places {
    fn new(spelled: &str, typed: &str) -> Places {
        Places([spelled, typed].map(bounds))
    }

    /// `None` if the two differ in their number of characters.
    fn of(&self, spelled: &Range<usize>) -> Option<Range<usize>> {
        let [from, to] = &self.0;
        let place =
            |offset| Some(to[from.binary_search(&offset).ok().filter(|_| from.len() == to.len())?]);
        Some(place(spelled.start)?..place(spelled.end)?)
    }
}

/// A run without listed words: in words of open classes as far as those go, and the rest with each
/// mark of punctuation apart.
fn unknown_parts(reader: &Reader, text: &str, run: Range<usize>) -> Vec<Range<usize>> {
    let letters =
        run.start..run.start + text[run.clone()].trim_end_matches(|c| !is_letter(c)).len();
    let mut candidates = [letters.clone(), run.clone()].into_iter();
    let whole = candidates.find(|part| !part.is_empty() && reader.is_guessed(&text[part.clone()]));
    let mut parts = match whole {
        Some(whole) => vec![whole],
        None => guessed_words(reader, text, letters).unwrap_or_default(),
    };
    let mut start = parts.last().map_or(run.start, |part| part.end);
    while let Some(first) = text[start..run.end].chars().next() {
        let letters = text[start..run.end].find(|c| !is_letter(c)).unwrap_or(run.end - start);
        let part = start..start + letters.max(first.len_utf8());
        start = part.end;
        parts.extend(guessed_words(reader, text, part.clone()).unwrap_or(vec![part]));
    }
    parts
}

/// The fewest words of open classes that make up `run`, if any do.
fn guessed_words(reader: &Reader, text: &str, run: Range<usize>) -> Option<Vec<Range<usize>>> {
    let bounds: Vec<usize> = bounds(&text[run.clone()]).iter().map(|at| run.start + at).collect();
    let length = bounds.len() - 1;
    if reader.grammar.lexicon.open_classes().is_empty() || length > 2 * limits::UNSPACED_WORD {
        return None;
    }
    // From each character on: how many words are left, and where the first of them ends.
    let mut rest: Vec<Option<(usize, usize)>> = vec![None; length + 1];
    rest[length] = Some((0, length));
    for start in (0..length).rev() {
        let ways = (start + 1..=length).rev().filter_map(|end| Some((rest[end]?.0 + 1, end)));
        let guessed = ways.filter(|&(_, end)| reader.is_guessed(&text[bounds[start]..bounds[end]]));
        rest[start] = guessed.min_by_key(|&(words, _)| words);
    }
    let mut words = Vec::new();
    let mut start = 0;
    while start < length {
        let (_, end) = rest[start]?;
        words.push(bounds[start]..bounds[end]);
        start = end;
    }
    Some(words)
}

fn segment(reader: &mut Reader, text: String) -> Segmentation {
    let bounds = bounds(&text);
    let length = bounds.len() - 1;
    if length > LONGEST {
        return Segmentation { pieces: vec![(0..text.len(), false)], unknown: length, text };
    }
    // In order of their starts: the words, and a step of cost 1 over each character.
    let mut arcs: Vec<(usize, usize, usize)> = Vec::new();
    for start in 0..length {
        arcs.push((start, start + 1, 1));
        for end in start + 1..=length.min(start + limits::UNSPACED_WORD) {
            let word = &text[bounds[start]..bounds[end]];
            if !reader.grammar.lexicon.continues(word) {
                break;
            }
            let (entries, goes_on) = reader.words.look_up(reader.grammar, word);
            arcs.extend(
                (!entries.is_empty() || (goes_on && end == length)).then_some((start, end, 0)),
            );
        }
    }
    let (mut before, mut after) = (vec![length; length + 1], vec![length; length + 1]);
    (before[0], after[length]) = (0, 0);
    arcs.iter().for_each(|&(start, end, cost)| before[end] = before[end].min(before[start] + cost));
    arcs.iter()
        .rev()
        .for_each(|&(start, end, cost)| after[start] = after[start].min(after[end] + cost));
    let (mut is_cut, mut is_covered) = (vec![false; length + 1], vec![false; length]);
    for &(start, end, _) in arcs
        .iter()
        .filter(|&&(start, end, cost)| cost == 0 && before[start] + after[end] == after[0])
    {
        (is_cut[start], is_cut[end]) = (true, true);
        is_covered[start..end].fill(true);
    }
    let cuts: Vec<usize> =
        (0..=length).filter(|&at| at == 0 || at == length || is_cut[at]).collect();
    let pieces = cuts
        .windows(2)
        .map(|pair| (bounds[pair[0]]..bounds[pair[1]], is_covered[pair[0]]))
        .collect();
    Segmentation { text, pieces, unknown: after[0] }
}
