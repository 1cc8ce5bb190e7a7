//! Looking for the cause of failing tests in the settings, before any entry is blamed.

use super::rereading::{self, Rereading};
use super::settings::{Setting, alternatives};
use super::trial::Trials;
use crate::analysis::Analysis;
use crate::checks::usability::Usability;
use crate::checks::useless::is_about_useless_entry;
use crate::expectations::run::Verdict;
use crate::report::diagnostic::{Diagnostic, Fix, Safety};
use crate::report::wording::article;
use cgc_core::internal::category::Cat;
use cgc_core::internal::text::counted;
use cgc_core::internal::{Calculus, Grammar};
use cgc_engine::internal::budget::Metered;
use cgc_syntax::Span;
use cgc_syntax::ast::Body;
use rustc_hash::FxHashSet;

/// A setting is given up once it has left this many failing tests as they were, and mended none.
const TESTS_TRIED: usize = 6;

/// Something other than an entry that makes tests fail.
pub struct Cause {
    /// What goes after the message, in parentheses.
    question: String,
    help: String,
    fix: Fix,
    pub mends: Vec<usize>,
    /// The passing tests that would fail with it.
    pub breaks: usize,
    /// It gives every entry another role, so that no repair of one entry is worth offering beside it.
    pub is_sweeping: bool,
    /// It holds the rules to some categories.
    pub restricts: bool,
    /// The categories that the mended tests then use.
    used: FxHashSet<Cat>,
    /// The categories that it leaves useless, where that is known.
    still_useless: Option<FxHashSet<Cat>>,
}

impl Cause {
    /// Names this as the cause of `warning`.
    pub fn blame(&self, warning: Diagnostic) -> Diagnostic {
        warning.asking(&self.question).help(&self.help).fixes([self.fix.clone()])
    }

    /// Adds this to `warning` as one more way to mend it.
    pub fn mention(&self, warning: Diagnostic) -> Diagnostic {
        match self.breaks {
            0 => warning
                .help(format!("or {}", self.fix.title))
                .fixes([self.fix.clone().with(Safety::Manual)]),
            _ => warning.note(&self.help),
        }
    }

    /// The warnings on entries that are useless only for this cause, reworded to say so.
    pub fn excuse(&self, analysis: &Analysis) -> Vec<Diagnostic> {
        let is_freed = |found: &&Diagnostic| {
            is_about_useless_entry(found)
                && found.topic.is_some_and(|cat| {
                    self.used.contains(&cat)
                        || self
                            .still_useless
                            .as_ref()
                            .is_some_and(|useless| !useless.contains(&cat))
                })
                && found.fixes.first() != Some(&self.fix)
        };
        let reworded = |found: &Diagnostic| {
            let plain = Diagnostic {
                message: "no derivation can use this entry".into(),
                related: Vec::new(),
                notes: Vec::new(),
                fixes: Vec::new(),
                ..found.clone()
            };
            let help = format!(
                "it could be used, and a failing test would pass, if you {}",
                self.fix.title
            );
            plain.asking(&self.question).help(help).fixes([self.fix.clone()])
        };
        analysis.diagnostics.iter().filter(is_freed).map(reworded).collect()
    }

    fn notation(rereading: &Rereading, mends: Vec<usize>) -> Cause {
        Cause {
            question: format!("is this {} notation?", rereading.notation.name()),
            help: format!("{}; read so, this test passes and no other breaks", rereading.finding),
            fix: rereading.fix.clone(),
            mends,
            breaks: 0,
            is_sweeping: true,
            restricts: false,
            used: FxHashSet::default(),
            still_useless: rereading.uses_all_entries().then(FxHashSet::default),
        }
    }

    /// The test is of a phrase, and does not say so.
    pub fn whole_string(analysis: &Analysis, number: usize, category: &str) -> Cause {
        let test = &analysis.tests[number];
        let title = format!("expect {}: write `as {category}`", article(category));
        let fix = match test.goal_place {
            Some(place) => Fix::new(title, place, category),
            None => Fix::new(
                title,
                test.place.with(Span::at(test.place.span.end)),
                format!(" as {category}"),
            ),
        };
        let wanted = test
            .goals(&analysis.grammar)
            .first()
            .map(|&goal| article(&analysis.grammar.print(goal)));
        Cause {
            question: format!("the whole string is {}", article(category)),
            help: format!(
                "it is {}, not {}; if that is meant, write `as {category}`",
                article(category),
                wanted.unwrap_or_default()
            ),
            fix,
            mends: vec![number],
            breaks: 0,
            is_sweeping: false,
            restricts: false,
            used: FxHashSet::default(),
            still_useless: None,
        }
    }
}

/// Every cause that mends some test: those that break none first, and of those the ones that mend most.
/// If the budget runs out, they are those found so far.
pub fn find(trials: &mut Trials) -> Vec<Cause> {
    let mut causes = Vec::new();
    let _ = find_within_budget(trials, &mut causes);
    causes.sort_by_key(|cause| (cause.breaks, std::cmp::Reverse(cause.mends.len())));
    causes
}

fn find_within_budget(trials: &mut Trials, causes: &mut Vec<Cause>) -> Metered {
    let reread = rereading::mending_tests(trials)?;
    causes.extend(reread.map(|(rereading, mends)| Cause::notation(&rereading, mends)));
    let has_too_much = trials.verdicts.iter().any(|verdict| {
        matches!(verdict, Verdict::Overgenerated | Verdict::WrongCount | Verdict::WrongMeaning(_))
    });
    for setting in alternatives(trials.analysis, has_too_much) {
        causes.extend(of_setting(trials, setting)?);
    }
    Ok(())
}

fn useless(analysis: &Analysis, grammar: &Grammar) -> FxHashSet<Cat> {
    let mut cats = grammar.cats.clone();
    let entries: Vec<Cat> = analysis.lexicon.frequencies().into_keys().collect();
    Usability::new(&mut cats, grammar, analysis.tested_goals()).useless(&cats, &entries)
}

fn of_setting(
    trials: &mut Trials,
    Setting { name, fix, grammar, restricts }: Setting,
) -> Metered<Option<Cause>> {
    let analysis = trials.analysis;
    let failing: Vec<usize> = trials.failing().collect();
    let mut mends = Vec::new();
    let mut used = FxHashSet::default();
    for (tried, &test) in failing.iter().enumerate() {
        if tried >= TESTS_TRIED && mends.is_empty() {
            break;
        }
        if let Some(cats) = trials.passes_in(&grammar, test)? {
            mends.push(test);
            used.extend(cats);
        }
    }
    // The axiomatic calculus lacks some sentences of every other, so losing one is no sign of it.
    let calculus = grammar.calculus();
    let is_switch = calculus != analysis.grammar.calculus();
    let gains = mends.iter().any(|&test| trials.verdicts[test] == Verdict::Underived);
    if is_switch && calculus == Calculus::Axiomatic && !gains {
        return Ok(None);
    }
    let is_start = grammar.settings.starts != analysis.grammar.settings.starts;
    if mends.is_empty()
        || (is_start
            && !useless(analysis, &grammar).is_subset(&useless(analysis, &analysis.grammar)))
    {
        return Ok(None);
    }
    let mut breaks = 0;
    for test in trials.passing().collect::<Vec<_>>() {
        breaks += usize::from(trials.passes_in(&grammar, test)?.is_none());
    }
    let shapes = |grammar: &Grammar| -> Vec<Cat> {
        grammar.settings.starts.iter().map(|&start| grammar.cats.shape(start)).collect()
    };
    let help = match breaks {
        0 if is_start => format!(
            "{}; with `{name}` this test passes and no other breaks",
            analysis.start_reason()
        ),
        0 => format!("with `{name}` this test passes and no other breaks"),
        _ => format!(
            "with `{name}` this test would pass, but {} would fail",
            counted(breaks, "other")
        ),
    };
    let is_declared = !analysis.places(|body| matches!(body, Body::Calculus(_))).is_empty();
    let question = if restricts {
        "are the rules too free?".into()
    } else if is_switch && is_declared {
        format!("is `{name}` meant?")
    } else {
        format!("is `{name}` missing?")
    };
    Ok(Some(Cause {
        question,
        help,
        fix,
        mends,
        breaks,
        is_sweeping: is_start && shapes(&grammar) != shapes(&analysis.grammar),
        restricts,
        used,
        still_useless: Some(useless(analysis, &grammar)),
    }))
}
