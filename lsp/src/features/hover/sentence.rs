//! The hover on a test: its readings, meanings, first derivation and pruning table, and its conjunctions.

use crate::features::sketch::sketch;
use crate::markdown::{block, code, escaped, shortened};
use crate::snapshot::View;
use cgc_compiler::internal::expectations::run::{Runner, Test};
use cgc_compiler::internal::explain::Unaccepted;
use cgc_compiler::internal::{Place, explain};
use cgc_core::internal::text::counted;
use cgc_engine::internal::Status;
use cgc_engine::internal::budget::Meter;
use cgc_engine::internal::filters::Filters;
use cgc_engine::internal::lattice::Lattice;
use cgc_engine::internal::reconnaissance::{Principles, Verdict, tokens_of, verdicts};
use cgc_render::Picture;

/// The steps for a sentence when one of its words is hovered, and when the test itself is.
pub const GLANCE: u64 = 1_000_000;
pub const STUDY: u64 = 10_000_000;
const MEANINGS_SHOWN: usize = 3;

pub fn summary(view: View, test: &Test, budget: u64) -> String {
    let (analysis, grammar) = (view.analysis(), &view.analysis().grammar);
    let mut runner = Runner::new(analysis, budget, view.cancel);
    let mut parse = runner.decide(test);
    let (status, readings, lattice) =
        (parse.status(), parse.count().digits(), parse.lattice().clone());
    let answer = parse.answer();
    let mut parts = vec![match (status, &readings) {
        (Status::Accepted, Some(count)) if parse.count().is_bound() => {
            format!("**At most {count} readings**")
        }
        (Status::Accepted, Some(count)) => format!("**{}**", counted(count, "reading")),
        (Status::Accepted, None) => "**At least 1 reading**".into(),
        (Status::Rejected, _) => "**No derivation**".into(),
        (Status::UnknownWord, _) => {
            let unknown: Vec<String> =
                parse.unknown_words().into_iter().take(10).map(code).collect();
            return format!("**Not in the lexicon:** {}", unknown.join(", "));
        }
        _ => "**Too long a search for a hover**".into(),
    }];
    if status == Status::Accepted && parse.has_scores() {
        let scores = (0..parse.available().min(MEANINGS_SHOWN as u128))
            .map(|at| parse.score(at).to_string());
        parts.push(format!("Scores, best first: {}", scores.collect::<Vec<_>>().join(", ")));
    }
    // Without terms a meaning only repeats the words.
    if lattice.edges.iter().any(|edge| edge.entry.meaning.is_some()) {
        parts.extend(
            parse
                .meanings(MEANINGS_SHOWN)
                .iter()
                .map(|term| format!("Meaning: {}", code(&shortened(term)))),
        );
    }
    let pieces = match status {
        Status::Accepted => parse.derivations(1, false),
        Status::Rejected => parse.pieces(),
        _ => Vec::new(),
    };
    if !pieces.is_empty() {
        parts.push(match sketch(&Picture { calculus: grammar.calculus(), pieces: &pieces }) {
            Some(drawn) => block("text", &drawn),
            None => "The derivation is too large for a hover.".into(),
        });
    }
    if lattice.length() > 0 && !lattice.is_too_long() {
        parts.extend(pruning(view, test, &lattice, answer, budget));
    }
    parts.join("\n\n")
}

fn pruning(
    view: View,
    test: &Test,
    lattice: &Lattice,
    answer: cgc_engine::internal::Answer,
    budget: u64,
) -> Vec<String> {
    let grammar = &view.analysis().grammar;
    let filters = Filters { grammar, lattice, goals: test.goals(grammar) };
    let pruning = filters.prune(&mut Meter::new(budget, view.cancel));
    let (possible, mut table) =
        (pruning.possible.to_string(), String::from("| assignments | left | |\n|:--|--:|--:|"));
    for (stage, count) in explain::stages(&pruning) {
        let share =
            count.as_ref().map(|count| explain::percentage(count, &possible)).unwrap_or_default();
        table +=
            &format!("\n| {stage} | {} | {share} |", count.as_deref().unwrap_or("not counted"));
    }
    let unaccepted = Unaccepted {
        grammar,
        lattice,
        asked: &test.goals,
        pruning: &pruning,
        answer,
        cancel: view.cancel,
    };
    let explanation = (answer.status != Status::Accepted).then(|| unaccepted.explain()).flatten();
    let reason = explanation.map(|found| {
        let heading = if found.is_filtered { "Ruled out" } else { "Why" };
        format!("{heading}: {}", escaped(&found.line().replace('`', "'")))
    });
    std::iter::once(table).chain(reason).collect()
}

/// What reconnaissance makes of the word at `place`, if it is a conjunction.
pub fn conjunction(view: View, test: &Test, place: Place) -> Option<String> {
    let (analysis, grammar) = (view.analysis(), &view.analysis().grammar);
    let lattice = Lattice::new(grammar, &test.sentence);
    let tokens = lattice.tokens();
    let start = |piece: u32| {
        test.locate(&analysis.files, lattice.pieces[piece as usize].source.clone()).span.start
    };
    let hovered = tokens.iter().position(|token| start(token.start) == place.span.start)?;
    let words: Vec<&str> =
        tokens.iter().map(|token| lattice.text(token.start, token.end)).collect();
    let finding = verdicts(&tokens_of(grammar, &words), Principles::All)
        .into_iter()
        .find(|each| each.token == hovered)?;
    let verdict = match finding.verdict {
        Verdict::Predicate => {
            format!("it joins verbs, verb phrases or clauses, by {}", code(finding.by))
        }
        Verdict::Other => {
            format!("it joins something other than predicates, by {}", code(finding.by))
        }
        Verdict::Undetermined => "word classes alone do not tell what it joins".into(),
    };
    let mut lines = vec![format!("Reconnaissance: **{}**; {verdict}.", finding.verdict.name())];
    for (side, list) in [("left", &finding.left), ("right", &finding.right)]
        .into_iter()
        .filter(|(_, list)| !list.is_empty())
    {
        let list: Vec<String> = list.iter().map(|&at| code(words[at])).collect();
        lines.push(format!("Candidates on the {side}: {}", list.join(", ")));
    }
    Some(lines.join("  \n"))
}
