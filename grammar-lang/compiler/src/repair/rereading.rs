//! Reading a whole file in another notation, to see whether that is the one it was written in.

use super::trial::{SETTING_BUDGET, Trials};
use crate::analysis::Analysis;
use crate::checks::useless::is_about_useless_entry;
use crate::expectations::run::{Runner, Verdict};
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Safety};
use crate::session::Session;
use cgc_core::internal::notation::{Notation, Printer};
use cgc_engine::internal::Cancel;
use cgc_engine::internal::budget::{Meter, Metered};
use cgc_syntax::notation::declare_notation;
use rustc_hash::FxHashSet;

/// How many tests have to pass for a notation to be blamed for errors.
const TESTS_TRIED: usize = 20;

/// What analysing the source again costs.
pub fn compiling_steps(analysis: &Analysis) -> usize {
    analysis.files.iter().map(|file| 10 * file.text().len()).sum()
}

/// A grammar without errors, that one file's `notation` line would make of the user's.
pub struct Rereading {
    analysis: Analysis,
    pub notation: Notation,
    /// What the user is told.
    pub finding: String,
    pub fix: Fix,
}

impl Rereading {
    fn new(original: &Analysis, number: usize, notation: Notation) -> Option<Rereading> {
        let file = &original.files[number];
        let edit = declare_notation(&file.tree, notation);
        let edited =
            Session::analyse_edited(original, |at| (at == number).then(|| vec![edit.clone()]));
        let analysis = edited.filter(|other| !other.has_errors())?;
        let own = file.notation.name();
        let meant = notation.name();
        let name = file.path.file_name().unwrap_or_default().to_string_lossy();
        Some(Rereading {
            analysis,
            notation,
            finding: format!("all of `{name}` seems to be written in {meant} notation, not {own}"),
            fix: Fix::of_edits(format!("declare `notation {meant}`"), number, vec![edit])
                .with(Safety::Unsafe),
        })
    }

    /// If one category is all that changes, the slip is that entry's and not the file's.
    fn changes_several_categories(&self, original: &Analysis) -> bool {
        let printed = |Analysis { grammar, lexicon, .. }: &Analysis| {
            let printer = Printer { notation: self.notation, ..grammar.printer(&grammar.cats) };
            let cats = lexicon.frequencies().into_keys();
            cats.map(|cat| printer.print(cat)).collect::<FxHashSet<_>>()
        };
        printed(&self.analysis).difference(&printed(original)).count() > 1
    }

    pub fn uses_all_entries(&self) -> bool {
        !self.analysis.diagnostics.iter().any(is_about_useless_entry)
    }
}

/// Each file, with each notation that it does not have.
fn choices(analysis: &Analysis) -> impl Iterator<Item = (usize, Notation)> + '_ {
    analysis.files.iter().enumerate().flat_map(|(number, file)| {
        let others = Notation::ALL.into_iter().filter(|&other| other != file.notation);
        others.map(move |notation| (number, notation))
    })
}

fn reread(
    analysis: &Analysis,
    (file, notation): (usize, Notation),
    meter: &mut Meter,
) -> Metered<Option<Rereading>> {
    meter.spend(compiling_steps(analysis))?;
    let rereading = Rereading::new(analysis, file, notation);
    Ok(rereading.filter(|rereading| rereading.changes_several_categories(analysis)))
}

/// A rereading that mends most failing tests and breaks none, with the tests that it mends.
pub fn mending_tests(trials: &mut Trials) -> Metered<Option<(Rereading, Vec<usize>)>> {
    let analysis = trials.analysis;
    let failing = trials.failing().count();
    for choice in choices(analysis) {
        let Some(rereading) = reread(analysis, choice, &mut trials.meter)? else { continue };
        let Some(mends) = trials.mended_in(&rereading.analysis, None)? else { continue };
        // Any wrong notation gets rid of a sentence, so only one that it gains speaks for it.
        let gains = mends.iter().any(|&test| trials.verdicts[test] == Verdict::Underived);
        if gains && 2 * mends.len() > failing {
            return Ok(Some((rereading, mends)));
        }
    }
    Ok(None)
}

/// The errors of paradigms that do not fit their categories, reworded to name the notation if the
/// grammar is right in another. A cell's values go to the result, and the notation says which side that is.
pub fn behind_errors(analysis: &Analysis, mut meter: Meter, cancel: &Cancel) -> Vec<Diagnostic> {
    let misfits = analysis.diagnostics.iter().filter(|found| found.code == Code::BadParadigm);
    if misfits.clone().next().is_none() {
        return Vec::new();
    }
    let is_right = |rereading: &Rereading| {
        let mut runner = Runner::new(&rereading.analysis, SETTING_BUDGET, cancel);
        let mut tests = rereading.analysis.tests.iter().take(TESTS_TRIED);
        rereading.uses_all_entries() && tests.all(|test| !runner.run(test).has_failed())
    };
    let affordable =
        choices(analysis).map_while(|choice| reread(analysis, choice, &mut meter).ok());
    let Some(rereading) = affordable.flatten().find(is_right) else { return Vec::new() };
    let help = format!("{}; read so, it has no errors", rereading.finding);
    let blamed = |error: &Diagnostic| {
        error.clone().blaming(rereading.notation).help(&help).fixes([rereading.fix.clone()])
    };
    misfits.map(blamed).collect()
}
