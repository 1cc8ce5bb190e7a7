//! Looking for the cause of failing tests in the settings, before any entry is blamed.

use super::settings::{Setting, alternatives};
use super::trial::Trials;
use crate::analysis::Analysis;
use crate::checks::usability::Usability;
use crate::checks::useless::is_about_useless_entry;
use crate::diagnostic::{Diagnostic, Fix, Safety};
use crate::load::Source;
use crate::session::Session;
use crate::testing::Verdict;
use crate::wording::article;
use cgc_core::Grammar;
use cgc_core::category::Cat;
use cgc_core::notation::{Notation, Printer};
use cgc_core::text::counted;
use cgc_engine::budget::Metered;
use cgc_engine::lattice::Lattice;
use cgc_syntax::Span;
use cgc_syntax::apply_edits;
use cgc_syntax::notation::declare_notation;
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::Path;
use std::sync::Arc;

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
    causes.extend(other_notation(trials)?);
    for setting in alternatives(trials.analysis) {
        causes.extend(of_setting(trials, setting)?);
    }
    Ok(())
}

fn useless(analysis: &Analysis, grammar: &Grammar) -> FxHashSet<Cat> {
    let mut cats = grammar.cats.clone();
    let entries: Vec<Cat> = analysis.lexicon.frequencies().into_keys().collect();
    Usability::new(&mut cats, &grammar.settings, analysis.tested_goals()).useless(&cats, &entries)
}

fn of_setting(
    trials: &mut Trials,
    Setting { name, fix, grammar, restricts }: Setting,
) -> Metered<Option<Cause>> {
    let analysis = trials.analysis;
    let failing: Vec<usize> = trials.failing().collect();
    let (mut mends, mut used) = (Vec::new(), FxHashSet::default());
    for (tried, &test) in failing.iter().enumerate() {
        if tried >= TESTS_TRIED && mends.is_empty() {
            break;
        }
        if let Some(cats) = trials.passes_in(&grammar, test)? {
            mends.push(test);
            used.extend(cats);
        }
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
    Ok(Some(Cause {
        question: match restricts {
            true => "are the rules too free?".into(),
            false => format!("is `{name}` missing?"),
        },
        help,
        fix,
        mends,
        breaks,
        is_sweeping: is_start,
        restricts,
        used,
        still_useless: Some(useless(analysis, &grammar)),
    }))
}

/// A file that mends most failing tests, and breaks none, when it is read in another notation.
fn other_notation(trials: &mut Trials) -> Metered<Option<Cause>> {
    let (analysis, failing) = (trials.analysis, trials.failing().count());
    for (number, file) in analysis.files.iter().enumerate() {
        for notation in Notation::ALL.into_iter().filter(|&other| other != file.notation) {
            trials.meter.spend(analysis.files.iter().map(|file| 10 * file.text().len()).sum())?;
            let Some(other) =
                in_notation(analysis, number, notation).filter(|other| !other.has_errors())
            else {
                continue;
            };
            let printed = |analysis: &Analysis| {
                let printer =
                    Printer { notation, ..analysis.grammar.printer(&analysis.grammar.cats) };
                let cats = analysis.lexicon.frequencies().into_keys();
                cats.map(|cat| printer.print(cat)).collect::<FxHashSet<_>>()
            };
            // If one category is all that changes, the slip is that entry's and not the file's.
            if printed(&other).difference(&printed(analysis)).count() < 2 {
                continue;
            }
            let reread = |test: usize, _: &Lattice| {
                Some(Lattice::new(&other.grammar, &other.tests[test].sentence))
            };
            let mends = trials.verify(&other, &other.grammar, None, reread)?;
            // Any wrong notation gets rid of a sentence, so only one that it gains speaks for it.
            let gains = |mends: &[usize]| {
                mends.iter().any(|&test| trials.verdicts[test] == Verdict::Underived)
            };
            let Some(mends) = mends.filter(|mends| 2 * mends.len() > failing && gains(mends))
            else {
                continue;
            };
            let (own, meant) = (file.notation.name(), notation.name());
            let name = file.path.file_name().unwrap_or_default().to_string_lossy();
            let edit = declare_notation(&file.tree, notation);
            return Ok(Some(Cause {
                question: format!("is this {meant} notation?"),
                help: format!(
                    "all of `{name}` seems to be written in {meant} notation, not {own}; read so, this test passes and no other breaks"
                ),
                fix: Fix::of_edits(format!("declare `notation {meant}`"), number, vec![edit])
                    .with(Safety::Unsafe),
                mends,
                breaks: 0,
                is_sweeping: true,
                restricts: false,
                used: FxHashSet::default(),
                still_useless: other
                    .diagnostics
                    .iter()
                    .all(|found| !is_about_useless_entry(found))
                    .then(FxHashSet::default),
            }));
        }
    }
    Ok(None)
}

/// The grammar as it would be if `file` declared `notation`.
fn in_notation(analysis: &Analysis, file: usize, notation: Notation) -> Option<Analysis> {
    let mut texts: Vec<Arc<String>> =
        analysis.files.iter().map(|file| file.tree.text.clone()).collect();
    texts[file] = Arc::new(apply_edits(
        &texts[file],
        vec![declare_notation(&analysis.files[file].tree, notation)],
    ));
    let paths = analysis.files.iter().enumerate().flat_map(|(at, file)| {
        file.also_at.iter().chain([&file.path]).map(move |path| (&**path, at))
    });
    let numbers: FxHashMap<&Path, usize> = paths.collect();
    let mut read = |path: &Path| {
        let at = *numbers.get(path).ok_or_else(String::new)?;
        Ok(Source {
            identity: analysis.files[at].identity.clone(),
            text: texts[at].clone(),
            note: None,
        })
    };
    Session::default().analyse(&analysis.files[0].path, &mut read).ok()
}
