//! Fixes for an entry that no derivation can use, where no slash or notation is to blame.
//!
//! Either the entry has a slip, or the lexicon lacks the word that would go with it. Only the author
//! can tell which, so both are offered and neither is applied without asking.

use super::balance::Programme;
use super::neighbours::{self, with_argument, with_atom, without_argument};
use super::phrasing::as_author_would;
use super::slips::{LARGE_LEXICON, Slips};
use super::texts::Text;
use super::usability::Obstacle;
use crate::report::diagnostic::{Fix, Place};
use crate::report::wording::{abridged, article};
use cgc_core::internal::category::{Cat, Side};
use cgc_core::internal::counts::Counts;
use cgc_core::internal::notation::Printer;
use cgc_syntax::Span;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// What stands for the word of an added entry, until the author types their own.
const PLACEHOLDER: &str = "new-word";
/// How many of the commonest atoms are tried in an entry.
const ATOMS: usize = 5;
/// How many changes to one entry are tried, and how many are offered.
const TRIED: usize = 24;
const OFFERED: usize = 2;

pub struct Mender {
    /// The atoms that usable entries take, the commonest first.
    atoms: Vec<Cat>,
}

impl Mender {
    pub fn new(slips: &Slips, useless: &FxHashMap<Cat, Obstacle>) -> Mender {
        let cats = &slips.cats;
        let mut counts = FxHashMap::<Cat, usize>::default();
        for &entry in slips.entries.iter().filter(|entry| !useless.contains_key(entry)) {
            for f in cats.spine(cats.shape(entry)).filter(|f| cats.as_atom(f.arg).is_some()) {
                *counts.entry(f.arg).or_default() += 1;
            }
        }
        for &goal in slips.usability.goals.iter().filter(|&&goal| cats.as_atom(goal).is_some()) {
            counts.entry(cats.shape(goal)).or_default();
        }
        let mut atoms: Vec<Cat> = counts.keys().copied().collect();
        atoms.sort_by_key(|&atom| (Reverse(counts[&atom]), cats.as_atom(atom)));
        atoms.truncate(ATOMS);
        Mender { atoms }
    }

    pub fn fixes(&self, slips: &mut Slips, text: &Text, obstacle: Obstacle) -> Vec<Fix> {
        let mut fixes = Vec::from_iter(self.addition(slips, text, obstacle));
        if slips.entries.len() <= LARGE_LEXICON && slips.cats.size(text.cat) <= neighbours::LARGEST
        {
            fixes.extend(self.changes(slips, text));
        }
        fixes
    }

    /// A new line that gives what the entry lacks, or takes what it gives.
    fn addition(&self, slips: &mut Slips, text: &Text, obstacle: Obstacle) -> Option<Fix> {
        let analysis = slips.analysis;
        let (verb, wanted, cat) = match obstacle {
            Obstacle::Lacks(arg) => ("gives", arg, arg),
            Obstacle::Unwanted(result) => {
                let result = slips.cats.shape(result);
                let useful = self.atoms.iter().find(|&&atom| atom != result)?;
                ("takes", result, slips.cats.fun(*useful, Side::Right, result))
            }
        };
        let aliases = analysis.abbreviations();
        let printer = Printer { aliases: &aliases, ..analysis.printer(text.file, &slips.cats) };
        let title =
            format!("add an entry that {verb} {}", article(&abridged(&printer.print(wanted))));
        let site = analysis.lexicon.sites(|file, id| (file, id) == (text.file, text.id)).next()?;
        let newline = analysis.files[text.file].tree.newline();
        let before = Place::new(text.file, Span::at(site.statement().span.start));
        Some(Fix::new(title, before, format!("{PLACEHOLDER} : {}{newline}", printer.print(cat))))
    }

    /// The small changes that make the entry usable, with the categories that others have first.
    fn changes(&self, slips: &mut Slips, text: &Text) -> Vec<Fix> {
        let mut changed = with_atom(&mut slips.cats, text.cat, &self.atoms, false);
        changed.extend(without_argument(&mut slips.cats, text.cat));
        changed.extend(with_argument(&mut slips.cats, text.cat, &self.atoms));
        let signature = &slips.analysis.grammar.signature;
        changed.retain(|&new| neighbours::is_well_formed(&slips.cats, signature, new));
        changed.sort_by_key(|new| !slips.entries.contains(new));

        let mut fixes: Vec<Fix> = Vec::new();
        for new in changed.into_iter().take(TRIED) {
            if !slips.mends(text.cat, new)
                || slips.repeats(text, new)
                || !balances(slips, text.cat, new)
            {
                continue;
            }
            let mended = as_author_would(
                slips.analysis,
                &slips.cats,
                text.file,
                Some(text.written),
                new,
                Vec::new(),
            );
            let fix = Fix::new(format!("change to `{}`", abridged(&mended)), text.whole(), mended);
            if !fixes.contains(&fix) {
                fixes.push(fix);
            }
            if fixes.len() == OFFERED {
                break;
            }
        }
        fixes
    }
}

/// Whether nothing shows that `new`, in place of `old`, can never have the right counts.
fn balances(slips: &Slips, old: Cat, new: Cat) -> bool {
    let entries = slips.entries.iter().map(|&cat| if cat == old { new } else { cat });
    let settings = &slips.analysis.grammar.settings;
    let programme =
        Programme::new(&slips.cats, settings, &Vec::from_iter(entries), &slips.usability.goals);
    programme
        .is_none_or(|programme| programme.refute(&Counts::of(&slips.cats, new).atoms).is_none())
}
