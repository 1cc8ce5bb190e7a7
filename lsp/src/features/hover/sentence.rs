//! The hover on a test: its readings, meanings, first derivation and pruning table, and its conjunctions.

use crate::features::sketch::sketch;
use crate::markdown::{block, code, escaped, shortened};
use crate::snapshot::View;
use cgc_compiler::internal::Place;
use cgc_compiler::internal::expectations::run::{Runner, Test};
use cgc_compiler::internal::explain::percentage;
use cgc_core::internal::text::counted;
use cgc_engine::internal::lattice::Lattice;
use cgc_engine::internal::reconnaissance::{Principles, Verdict, tokens_of, verdicts};
use cgc_engine::internal::{Parse, Status};
use cgc_ide::explanation::{Explanation, Question};
use cgc_ide::parsing::has_terms;
use cgc_render::Picture;

/// The steps for a sentence when one of its words is hovered, and when the test itself is.
pub const GLANCE: u64 = 1_000_000;
pub const STUDY: u64 = 10_000_000;
const MEANINGS_SHOWN: usize = 3;
const UNKNOWN_SHOWN: usize = 10;

pub fn summary(view: View, test: &Test, budget: u64) -> String {
    let said = findings(view, test, budget);
    if view.is_shared { format!("In {}:\n\n{said}", code(&view.snapshot.name())) } else { said }
}

fn findings(view: View, test: &Test, budget: u64) -> String {
    let grammar = &view.analysis().grammar;
    let mut runner = Runner::new(view.analysis(), budget, view.cancel);
    let mut parse = runner.decide(test);
    if parse.status() == Status::UnknownWord {
        let unknown = parse.unknown_words().into_iter().take(UNKNOWN_SHOWN);
        return format!("**Not in the lexicon:** {}", Vec::from_iter(unknown.map(code)).join(", "));
    }
    parse.show_for_people();
    let best = best_readings(&mut parse);
    let first = parse.derivations(1, false);
    let question = Question {
        grammar,
        sentence: &test.sentence,
        goals: &test.goals,
        budget,
        compares_readings: false,
        cancel: view.cancel,
    };
    let explanation = question.explain(parse);

    let mut parts = vec![format!("**{}**", heading(&explanation))];
    parts.extend(explanation.verdict.caveat.map(|caveat| format!("Note: {}", prose(caveat))));
    parts.extend(best);
    let pieces = if explanation.status == Status::Rejected { &explanation.pieces } else { &first };
    if !pieces.is_empty() {
        parts.push(match sketch(&Picture { calculus: grammar.calculus(), pieces }) {
            Some(drawn) => block("text", &drawn),
            None => "The derivation is too large for a hover.".into(),
        });
    }
    if !explanation.words.is_empty() && !explanation.is_too_long {
        parts.push(pruning_table(&explanation));
        if explanation.code.is_some() {
            let label = if explanation.is_filtered { "Ruled out" } else { "Why" };
            parts.push(format!("{label}: {}", prose(&explanation.message)));
        }
    }
    parts.join("\n\n")
}

fn prose(message: &str) -> String {
    escaped(&message.replace('`', "'"))
}

fn heading(Explanation { verdict, .. }: &Explanation) -> String {
    match (verdict.status, &verdict.readings) {
        (Status::Accepted, Some(count)) if verdict.is_upper_bound => {
            format!("At most {count} readings")
        }
        (Status::Accepted, Some(count)) => counted(count, "reading"),
        (Status::Accepted, None) => "At least 1 reading".into(),
        (Status::Rejected, _) => "No derivation".into(),
        _ => "Too long a search for a hover".into(),
    }
}

/// A paragraph for the best scores, and one for each of the first meanings.
fn best_readings(parse: &mut Parse) -> Vec<String> {
    let mut parts = Vec::new();
    if parse.status() == Status::Accepted && parse.has_scores() {
        let shown = parse.available().min(MEANINGS_SHOWN as u128);
        let scores: Vec<String> = (0..shown).map(|at| parse.score(at).to_string()).collect();
        parts.push(format!("Scores, best first: {}", scores.join(", ")));
    }
    if has_terms(parse) {
        for term in parse.meanings(MEANINGS_SHOWN) {
            parts.push(format!("Meaning: {}", code(&shortened(&term))));
        }
    }
    parts
}

fn pruning_table(Explanation { assignments, .. }: &Explanation) -> String {
    let (_, possible) = &assignments[0];
    let mut table = String::from("| assignments | left | |\n|:--|--:|--:|");
    for (stage, count) in assignments {
        let share = count.as_ref().zip(possible.as_ref()).map(|(part, all)| percentage(part, all));
        let left = count.as_deref().unwrap_or("not counted");
        table += &format!("\n| {stage} | {left} | {} |", share.unwrap_or_default());
    }
    table
}

/// What reconnaissance makes of the word at `place`, if it is a conjunction.
pub fn conjunction(view: View, test: &Test, place: Place) -> Option<String> {
    let analysis = view.analysis();
    let grammar = &view.analysis().grammar;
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
