//! `unbalanced-entry`, `wrong-direction` and `unusable-entry`: entries that no derivation can use.

use super::balance::{Certificate, Programme};
use super::causes;
use super::mending::Mender;
use super::slips::Slips;
use super::texts::{Faults, Text};
use super::usability::{Applicative, Obstacle, Usability};
use crate::analysis::Analysis;
use crate::report::code::Code;
use crate::report::diagnostic::Diagnostic;
use crate::report::wording::abridged;

use cgc_core::internal::category::{Cat, has};
use cgc_core::internal::counts::Counts;
use cgc_core::internal::settings::Settings;
use rustc_hash::{FxHashMap, FxHashSet};

/// How many category texts get a search for their fixes. Mending those brings on the next.
const MENDED: usize = 100;

/// Certificates by count vector, which hold for as long as the categories and settings do.
#[derive(Default)]
pub struct Verdicts {
    question: (Vec<Cat>, Vec<Cat>, Settings),
    certificates: FxHashMap<Counts, Option<Certificate>>,
}

pub fn check(analysis: &Analysis, texts: &[Text], verdicts: &mut Verdicts, faults: &mut Faults) {
    let mut lexicon = Slips::new(analysis, texts);
    let entries = lexicon.entries.clone();
    let applicative = lexicon.usability.is_applicative;
    let obstacles = lexicon.obstacles(&entries);
    let useless: Vec<(Cat, Obstacle)> =
        entries.iter().zip(obstacles).filter_map(|(&cat, found)| Some((cat, found?))).collect();
    let mut causes = causes::find(&lexicon.cats, applicative, &useless);
    let useless: FxHashMap<Cat, Obstacle> = useless.into_iter().collect();
    let notations: Vec<_> = (0..analysis.files.len())
        .map(|file| lexicon.file_notation(texts, file, &useless))
        .collect();
    lexicon.blame_slips(texts, &notations, &useless, &mut causes);
    let certificates = certify(&lexicon, &causes, verdicts);
    let start = lexicon.likelier_start(&useless);
    let is_cause = |cat: &Cat| useless.contains_key(cat) && !causes.contains_key(cat);
    let mender = Mender::new(&lexicon, &useless);
    let mut mended = 0;
    let studied: FxHashSet<Cat> =
        entries.iter().copied().filter(is_cause).take(lexicon.studied()).collect();
    // An entry may be there only for a lexical rule to make others of it.
    let sources: FxHashSet<(usize, u32)> =
        analysis.lexicon.derived().map(|(file, written, _)| (file, written)).collect();
    for text in texts.iter().filter(|text| !sources.contains(&(text.file, text.id))) {
        let obstacle = useless.get(&text.cat).copied();
        let printer = analysis.printer(text.file, &analysis.grammar.cats);
        let mut warning = if let Some(&cause) = causes.get(&text.cat) {
            let message = format!(
                "no derivation can use this entry until those with `{}` are mended",
                abridged(&printer.print(cause))
            );
            let hint = Diagnostic::new(Code::UnusableEntry, text.whole(), message).hint();
            faults.add(text.file, text.id, among_fragments(analysis, hint));
            continue;
        } else if let Some(certificate) = certificates.get(&text.cat) {
            let (label, reason) = certificate.explain(&analysis.grammar.signature);
            Diagnostic::new(
                Code::UnbalancedEntry,
                text.whole(),
                "no sentence with this entry can have balanced counts",
            )
            .label(label)
            .note(reason)
        } else if let Some(obstacle) = obstacle {
            if applicative
                && studied.contains(&text.cat)
                && let Some(turned) = lexicon.wrong_direction(text, obstacle)
            {
                turned
            } else {
                Diagnostic::new(
                    Code::UnusableEntry,
                    text.whole(),
                    "no derivation can use this entry",
                )
                .label(lexicon.obstacle_label(text, obstacle))
            }
        } else {
            continue;
        };
        if let Some((atom, _)) = start.as_ref().filter(|(_, freed)| freed.contains(&text.cat)) {
            warning.fixes = vec![analysis.starting_with(atom)];
            warning.notes = vec![format!(
                "help: {}; with `start {atom}` this entry can be used",
                analysis.start_reason()
            )];
            warning = warning.asking(format!("is `start {atom}` missing?"));
        } else if studied.contains(&text.cat) {
            let has_slash = text.written.text.contains(['/', '\\']);
            let whole_file = if has_slash { notations[text.file] } else { None };
            warning = lexicon.other_notation(text, whole_file, warning);
        }
        let by_counts = || certificates.get(&text.cat)?.obstacle(&mut lexicon.cats);
        if warning.fixes.is_empty()
            && mended < MENDED
            && let Some(obstacle) = obstacle.or_else(by_counts)
        {
            warning.fixes = mender.fixes(&mut lexicon, text, obstacle);
            mended += 1;
        }
        faults.add(text.file, text.id, among_fragments(analysis, warning));
    }
}

/// `found` says that no sentence can use an entry. If `start ?X` accepts fragments too, some
/// derivation may still use it, so that is only a hint.
pub fn among_fragments(analysis: &Analysis, found: Diagnostic) -> Diagnostic {
    if analysis.grammar.sentences() == analysis.grammar.settings.starts {
        return found;
    }
    found.hint().asking("apart from fragments, which `start ?X` accepts")
}

/// The entries that cannot balance, apart from those with a cause elsewhere.
fn certify(
    lexicon: &Slips,
    causes: &FxHashMap<Cat, Cat>,
    verdicts: &mut Verdicts,
) -> FxHashMap<Cat, Certificate> {
    let Slips { cats, entries, usability: Usability { goals, .. }, .. } = lexicon;
    let settings = &lexicon.analysis.grammar.settings;
    let question = (entries.clone(), goals.clone(), settings.clone());
    if verdicts.question != question {
        *verdicts = Verdicts { question, certificates: FxHashMap::default() };
    }
    let Some(programme) = Programme::new(cats, settings, entries, goals) else {
        return FxHashMap::default();
    };
    // A derivation by application is a bag that balances, so most entries need no programme.
    let ground: Vec<Cat> =
        entries.iter().copied().filter(|&cat| !cats.has(cat, has::VARIABLE)).collect();
    let plain = Applicative::new(cats, &ground, goals);
    let doubtful =
        entries.iter().filter(|&&cat| plain.obstacle(cat).is_some() && !causes.contains_key(&cat));
    let certified = |&cat: &Cat| {
        let known = verdicts.certificates.entry(Counts::of(cats, cat));
        Some((cat, known.or_insert_with_key(|counts| programme.refute(&counts.atoms)).clone()?))
    };
    doubtful.take(programme.affordable()).filter_map(certified).collect()
}

/// Whether `diagnostic` says that no derivation can use an entry.
pub fn is_about_useless_entry(diagnostic: &Diagnostic) -> bool {
    [Code::UnbalancedEntry, Code::WrongDirection, Code::UnusableEntry].contains(&diagnostic.code)
        && diagnostic.topic.is_some()
}
