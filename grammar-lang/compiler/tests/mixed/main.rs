//! What must hold where features meet, on seeded random grammars. `CGC_SEEDS` multiplies the cases.

mod grow;
mod meanings;

use cgc_compiler::internal::expectations::run;
use cgc_compiler::internal::{Code, Compilation, Files, compile};
use cgc_core::internal::{Grammar, binary};
use cgc_engine::internal::budget::{DEFAULT_BUDGET, Meter};
use cgc_engine::internal::filters::Filters;
use cgc_engine::internal::lattice::Lattice;
use cgc_engine::internal::{Cancel, Parse, Parser, Status};
use cgc_render::{Page, Picture};
use cgc_syntax::{Edit, apply_edits};
use grow::Case;

/// Enough for nearly every case, and little enough that the others end soon.
const BUDGET: u64 = 300_000;

fn compiled(source: &str) -> Compilation {
    compile("case.cg", &mut Files::in_memory().with("case.cg", source)).unwrap()
}

/// Runs `check` on each case that compiles. It gives how many things it has compared, and those
/// must be at least `least` for every hundred cases.
fn for_all(
    cases: u64,
    least: usize,
    grow: fn(u64) -> Case,
    check: impl Fn(&Case, &Compilation, &Grammar) -> Result<usize, String>,
) {
    let cases = cases * std::env::var("CGC_SEEDS").map_or(1, |times| times.parse().unwrap());
    let mut compared = 0;
    let mut failures = Vec::new();
    for seed in 0..cases {
        let case = grow(seed);
        let compilation = compiled(&case.source);
        let Some(grammar) = compilation.grammar() else { continue };
        let checked = std::panic::AssertUnwindSafe(|| check(&case, &compilation, grammar));
        match std::panic::catch_unwind(checked).unwrap_or(Err("a panic".into())) {
            Ok(count) => compared += count,
            Err(failure) => failures.push(format!("seed {seed}: {failure}\n{}", case.source)),
        }
    }
    failures.sort_by_key(String::len);
    let count = failures.len();
    failures.truncate(3);
    assert!(count == 0, "{count} cases fail; the shortest:\n{}", failures.join("\n"));
    assert!(compared * 100 >= least * cases as usize, "only {compared} things in {cases} cases");
}

fn same<T: PartialEq + std::fmt::Debug>(what: &str, first: T, second: T) -> Result<(), String> {
    if first == second { Ok(()) } else { Err(format!("{what}:\n  {first:?}\n  {second:?}")) }
}

fn parser(grammar: &Grammar) -> Parser<'_> {
    Parser::new(grammar).with_budget(BUDGET)
}

/// The meanings of all readings, sorted. `None` unless the search has seen them all.
fn meanings(mut parse: Parse) -> Option<Vec<String>> {
    parse.count().exact()?;
    let count = Some(parse.available()).filter(|&count| count <= 200)?;
    let keys = (0..count).map(|reading| parse.meaning(reading).map(|term| term.key()));
    let mut keys: Vec<String> = keys.collect::<Option<_>>()?;
    keys.sort();
    Some(keys)
}

#[test]
fn the_best_first_search_agrees_with_the_full_one() {
    for_all(1200, 60, grow::case, |case, _, grammar| {
        let mut accepted = 0;
        for sentence in &case.sentences {
            let mut parsers =
                [parser(grammar), parser(grammar).with_best(1), parser(grammar).with_best(50)];
            let [mut full, mut best, mut many] =
                parsers.each_mut().map(|parser| parser.parse(sentence));
            if full.count().exact().is_none()
                || [&best, &many].iter().any(|parse| parse.answer().stopped.is_some())
            {
                continue;
            }
            same(sentence, full.status(), best.status())?;
            if full.status() == Status::Accepted {
                same(sentence, full.score(0), best.score(0))?;
                same(sentence, full.available().min(50), many.available())?;
                accepted += 1;
            }
        }
        Ok(accepted)
    });
}

#[test]
fn an_entry_or_a_rule_that_nothing_can_use_changes_nothing() {
    for_all(1200, 100, grow::case, |case, _, grammar| {
        let word = case.sentences[0].split(' ').find(|word| !word.ends_with('x')).unwrap_or("w");
        // A variable could stand for the atom that nothing makes.
        let has_variables = case.source.contains("?X");
        let mut additions = vec![r"other : s/*np".to_string()];
        if !has_variables {
            additions.push(format!("{word} : unmade/unmade[sg]"));
        }
        if case.calculus == "ccg" {
            additions.push(r"rule unmade\*unmade => unmade/{unmade, unmade}".into());
            additions.retain(|line| !has_variables || !line.starts_with("rule"));
            additions.push("rules backward-crossed over unmade".into());
            additions.push(format!(r"{word} : unmade\{{unmade, unmade}}"));
        }
        let mut accepted = 0;
        for addition in additions {
            let larger = compiled(&format!("{}{addition}\n", case.source));
            let larger = larger.grammar().ok_or(format!("`{addition}` does not compile"))?;
            for sentence in &case.sentences {
                let mut other = parser(larger);
                let after = other.parse(sentence);
                let edges = after.lattice().edges.iter().zip(after.used_edges());
                let is_used = edges
                    .filter(|(_, is_used)| *is_used)
                    .any(|(edge, _)| larger.print(edge.entry.cat).contains("unmade"));
                let may_be_used = has_variables && addition.starts_with("rules");
                if let (Some(before), Some(after), false) = (
                    meanings(parser(grammar).parse(sentence)),
                    meanings(after),
                    is_used || may_be_used,
                ) {
                    accepted += usize::from(!before.is_empty());
                    same(&format!("\"{sentence}\" with `{addition}`"), before, after)?;
                }
            }
        }
        Ok(accepted)
    });
}

#[test]
fn no_answer_and_no_cost_depends_on_the_sentences_before() {
    for_all(800, 300, grow::case, |case, _, grammar| {
        let opened =
            Grammar::from_bytes(binary::write(grammar)).map_err(|error| error.to_string())?;
        let answer = |parser: &mut Parser, sentence: &str| {
            let mut parse = parser.parse(sentence);
            let found = (parse.answer(), parse.count(), parse.meanings(3));
            let drawn: Vec<_> = parse.derivations(3, false).iter().map(cgc_render::json).collect();
            (found, drawn, parser.spent())
        };
        for budget in [150, 600, BUDGET] {
            let mut used = Parser::new(&opened).with_budget(budget);
            for sentence in case.sentences.iter().chain(case.sentences.iter().rev()) {
                let fresh = answer(&mut Parser::new(grammar).with_budget(budget), sentence);
                same(
                    &format!("\"{sentence}\" with {budget} steps"),
                    fresh,
                    answer(&mut used, sentence),
                )?;
            }
        }
        Ok(case.sentences.len())
    });
}

#[test]
fn the_order_of_two_conjuncts_changes_no_verdict() {
    for_all(2000, 60, grow::conjuncts, |case, _, grammar| {
        let mut parser = parser(grammar);
        let mut accepted = 0;
        for frame in &case.sentences {
            let [first, second] = ["a and b", "b and a"]
                .map(|joined| parser.parse(&frame.replace('_', joined)).status());
            same(frame, first, second)?;
            accepted += usize::from(first == Status::Accepted);
        }
        Ok(accepted)
    });
}

#[test]
fn no_filter_and_no_warning_rules_out_what_parses() {
    for_all(2400, 50, grow::case, |case, compilation, grammar| {
        let mut parser = parser(grammar);
        let goals = &grammar.settings.starts;
        let useless =
            [Code::UnusableEntry, Code::UnbalancedEntry, Code::WrongDirection, Code::UnmetValue];
        let warnings =
            compilation.analysis().diagnostics.iter().filter(|found| useless.contains(&found.code));
        let warned: Vec<_> = warnings.filter_map(|found| found.topic).collect();
        let mut assignments = 0;
        for sentence in &case.sentences {
            let parse = parser.parse(sentence);
            for rank in 0..parse.derivation_count().min(4) {
                let edges =
                    parse.edges_of(rank).into_iter().map(|edge| &parse.lattice().edges[edge]);
                let entries: Vec<_> = edges.map(|edge| edge.entry.clone()).collect();
                if let Some(entry) = entries.iter().find(|entry| warned.contains(&entry.cat)) {
                    return Err(format!("\"{sentence}\" uses `{}`", grammar.print(entry.cat)));
                }
                let lattice =
                    &Lattice::of_columns(entries.into_iter().map(|entry| ("w", vec![entry])));
                let meter = &mut Meter::new(DEFAULT_BUDGET, &Cancel::default());
                let left = Filters { grammar, lattice, goals }.prune(meter).conjoinable;
                same(sentence, left, Some(1u8.into()))?;
                assignments += 1;
            }
        }
        Ok(assignments)
    });
}

#[test]
fn a_sentence_parses_with_the_entries_that_it_needs() {
    for_all(1600, 50, grow::case, |case, _, grammar| {
        let mut parser = parser(grammar);
        let mut accepted = 0;
        for sentence in &case.sentences {
            let mut parse = parser.parse(sentence);
            if parse.status() != Status::Accepted || !parse.answer().is_complete() {
                continue;
            }
            let mut needed = parse.needed_edges().into_iter();
            let mut lattice = parse.lattice().clone();
            lattice.edges.retain(|_| needed.next() == Some(true));
            same(
                sentence,
                parser.parse_lattice(lattice, &grammar.settings.starts).status(),
                Status::Accepted,
            )?;
            accepted += 1;
        }
        Ok(accepted)
    });
}

#[test]
fn every_derivation_can_be_drawn_in_every_format() {
    for_all(1600, 100, grow::case, |case, _, grammar| {
        let mut parser = parser(grammar);
        let mut drawn = 0;
        for sentence in &case.sentences {
            let mut parse = parser.parse(sentence);
            let accepted = parse.status() == Status::Accepted;
            let mut pictures: Vec<_> =
                parse.derivations(4, true).into_iter().map(|each| vec![each]).collect();
            parse.show_for_people();
            pictures.extend(parse.derivations(4, true).into_iter().map(|each| vec![each]));
            if parse.status() == Status::Rejected {
                pictures.push(parse.pieces());
            }
            for pieces in &pictures {
                let picture = Picture { calculus: grammar.calculus(), pieces };
                let json = pieces.iter().map(|piece| cgc_render::json(piece).to_string()).collect();
                let page = Page { sentence, accepted, pictures: vec![picture] };
                let formats = [
                    cgc_render::text(&picture),
                    cgc_render::svg(&picture),
                    cgc_render::latex(&[picture]),
                    cgc_render::html(&[page]),
                    json,
                ];
                for format in formats {
                    if let Some(word) = sentence.split(' ').find(|word| !format.contains(word)) {
                        return Err(format!("no \"{word}\" in\n{format}"));
                    }
                }
                drawn += 1;
            }
        }
        Ok(drawn)
    });
}

#[test]
fn every_offered_repair_mends_its_test() {
    for_all(96, 40, grow::case, |case, _, _| {
        let [grown, near, other, _] = &case.sentences[..] else { unreachable!() };
        let source =
            format!("{}accept \"{grown}\"\naccept \"{near}\"\nreject \"{other}\"\n", case.source);
        let mut offered = 0;
        for (test, outcome) in compiled(&source).outcomes().iter().enumerate() {
            let fixes = outcome.diagnostic.iter().flat_map(|found| &found.fixes);
            for fix in fixes.filter(|fix| !fix.title.starts_with("change to")) {
                let edits = fix.edits.iter().map(|(place, text)| Edit::new(place.span, text));
                let mended = compiled(&apply_edits(&source, edits.collect()));
                let outcomes = run::run(mended.analysis(), &Cancel::default());
                if mended.grammar().is_none() || outcomes[test].has_failed() {
                    return Err(format!("`{}` does not mend test {test} of\n{source}", fix.title));
                }
                offered += 1;
            }
        }
        Ok(offered)
    });
}

/// It leaves them in `target/tmp/grown`, for the test that compares WebAssembly with the binary.
#[test]
fn most_grammars_compile_with_their_sentences_as_tests() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("grown");
    std::fs::create_dir_all(&folder).unwrap();
    let compiles = |&seed: &u64| {
        let Case { source, sentences, .. } = grow::case(seed);
        let tests = sentences.iter().take(2).map(|sentence| format!("accept \"{sentence}\"\n"));
        let text = source + &String::from_iter(tests);
        std::fs::write(folder.join(format!("{seed}.cg")), &text).unwrap();
        compiled(&text).grammar().is_some()
    };
    assert!((0..40).filter(compiles).count() > 30);
}
