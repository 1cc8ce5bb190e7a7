//! Sentences with their meanings: reading them, and scoring a grammar on them.

use crate::parallel;
use cgc_compiler::internal::Analysis;
use cgc_core::internal::Grammar;
use cgc_core::internal::meaning::{Dialect, Term, normalise, parse};
use cgc_core::internal::text::nfc;
use cgc_engine::internal::{Parser, Status};

#[derive(Clone)]
pub struct Pair {
    /// From 1.
    pub line: usize,
    pub sentence: String,
    /// In normal form.
    pub meaning: Term,
}

/// A line that is left out, and why.
#[derive(Debug, PartialEq, Eq)]
pub struct BadPair {
    pub line: usize,
    pub cause: String,
}

/// Reads lines of a sentence, a tab and a term. Blank lines are passed over, and so are comments.
pub fn read(text: &str) -> (Vec<Pair>, Vec<BadPair>) {
    let mut pairs = Vec::new();
    let mut bad = Vec::new();
    for (line, text) in (1..).zip(text.replace("\r\n", "\n").split(['\n', '\r'])) {
        if text.trim().is_empty() || (text.starts_with('#') && !text.contains('\t')) {
            continue;
        }
        match read_line(text) {
            Ok((sentence, meaning)) => pairs.push(Pair { line, sentence, meaning }),
            Err(cause) => bad.push(BadPair { line, cause }),
        }
    }
    (pairs, bad)
}

/// A spreadsheet puts quotes round a cell that has one or a comma, and doubles those inside.
fn unquoted(cell: &str) -> String {
    let inner = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let inner = inner.filter(|inner| !inner.replace("\"\"", "").contains('"'));
    inner.map_or(cell.into(), |inner| inner.replace("\"\"", "\""))
}

fn read_line(line: &str) -> Result<(String, Term), String> {
    let cells: Vec<&str> = line.trim_end().split('\t').map(str::trim).collect();
    let [sentence, term] = cells[..] else {
        return Err("a pair is a sentence, one tab and a term".into());
    };
    if sentence.is_empty() {
        return Err("there is no sentence before the tab".into());
    }
    // Quotes round a plain name make a constant of it.
    let term = if term.contains('(') { unquoted(term) } else { term.into() };
    let term = term.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(&term);
    let parsed = parse(&nfc(term), Dialect::Cgc)
        .map_err(|error| format!("cannot read the term: {}", error.message))?;
    let meaning =
        normalise(&parsed.term).map_err(|_| "the term does not reduce within the limit")?;
    Ok((unquoted(sentence), meaning))
}

/// The `accept` tests of whole sentences that state a meaning.
pub fn of_tests(analysis: &Analysis) -> Vec<Pair> {
    let tests = analysis.tests.iter().filter(|test| test.accept && test.goals.is_empty());
    let pairs = tests.filter_map(|test| {
        let (line, _) = analysis.files[test.place.file].position(test.place.span.start);
        Some(Pair { line, sentence: test.sentence.clone(), meaning: test.meaning()?.clone() })
    });
    pairs.collect()
}

/// The pairs to learn from, and `percent` of them that are held out. Both keep their order.
pub fn split(pairs: &[Pair], percent: u8, seed: u64) -> (Vec<Pair>, Vec<Pair>) {
    let mut is_held = vec![false; pairs.len()];
    is_held[..pairs.len() * usize::from(percent) / 100].fill(true);
    fastrand::Rng::with_seed(seed).shuffle(&mut is_held);
    pairs.iter().cloned().partition(|_| is_held.pop() == Some(false))
}

/// What a grammar makes of a pair's sentence.
pub struct Scored {
    pub status: Status,
    pub best: Option<Term>,
    /// Whether that is the pair's meaning, as under `equivalence logical`.
    pub is_right: bool,
}

/// "54 right, 6 wrong (90.0%)".
pub fn tally(scores: &[Scored]) -> String {
    let right = scores.iter().filter(|scored| scored.is_right).count();
    let percent = 100.0 * right as f64 / scores.len().max(1) as f64;
    format!("{right} right, {} wrong ({percent:.1}%)", scores.len() - right)
}

pub fn score(
    grammar: &Grammar,
    pairs: &[Pair],
    budget: u64,
    jobs: usize,
    progress: &dyn Fn(usize),
) -> Vec<Scored> {
    let parser = || Parser::new(grammar).with_budget(budget).with_best(1);
    parallel::map(pairs, jobs, progress, parser, |parser, pair| {
        let mut parse = parser.parse(&pair.sentence);
        let best = parse.distinct_meanings(1).pop();
        let is_right =
            best.as_ref().is_some_and(|best| best.logical_key() == pair.meaning.logical_key());
        Scored { status: parse.status(), best, is_right }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bad_line_is_named_and_the_rest_are_read() {
        let text = "# pairs\r\nAnn runs\trun(ann)\r\n\r\nno tab\nBo\tf(\n\"a, b\"\t\"f(a, \"\"B c\"\")\"\n";
        let (pairs, bad) = read(text);
        let read: Vec<_> = pairs
            .iter()
            .map(|pair| (pair.line, &*pair.sentence, pair.meaning.to_string()))
            .collect();
        assert_eq!(read, [(2, "Ann runs", "run(ann)".into()), (6, "a, b", "f(a, \"B c\")".into())]);
        assert_eq!(bad.iter().map(|each| each.line).collect::<Vec<_>>(), [4, 5]);
    }
}
