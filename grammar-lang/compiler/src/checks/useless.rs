//! `unbalanced-entry`, `wrong-direction` and `unusable-entry`: entries that no derivation can use.

use super::balance::{Certificate, Programme};
use super::usability::{Applicative, Obstacle, arguments, asked_by, by_atoms, is_applicative, stages};
use super::{Faults, IN_TEXT, Text, causes};
use crate::repair::edits::turned;
use crate::wording::{abridged, article, describe};
use crate::{Analysis, Diagnostic, Fix, Place};
use cgc_core::Calculus;
use cgc_core::category::{Cat, Categories, Node, Side, has};
use cgc_core::counts::Counts;
use cgc_core::notation::Notation;
use cgc_core::settings::Settings;
use cgc_syntax::Span;
use cgc_syntax::group::{Form, Grouped, group};
use cgc_syntax::notation::declare_notation;
use rustc_hash::{FxHashMap, FxHashSet};

/// How many distinct categories get a search for a mending change.
const STUDIED: usize = 400;

/// Certificates by count vector, which hold for as long as the categories and settings do.
#[derive(Default)]
pub struct Verdicts {
    question: (Vec<Cat>, Vec<Cat>, Settings),
    certificates: FxHashMap<Counts, Option<Certificate>>,
}

struct Lexicon<'a> {
    analysis: &'a Analysis,
    cats: Categories,
    entries: Vec<Cat>,
    goals: Vec<Cat>,
    rules: Vec<Cat>,
    applicative: bool,
    /// The shapes on the entries' spines, and those that they and the goals ask for.
    given: FxHashSet<Cat>,
    asked: FxHashSet<Cat>,
}

impl Lexicon<'_> {
    /// Each search goes over all the categories, so a lexicon with very many gets fewer.
    fn studied(&self) -> usize {
        STUDIED.min(STUDIED * 2_500 / self.entries.len().max(1))
    }

    fn obstacles(&self, entries: &[Cat]) -> Vec<Option<Obstacle>> {
        if !self.applicative {
            return by_atoms(&self.cats, entries, &self.rules, &self.goals);
        }
        let constituents = Applicative::new(&self.cats, entries, &self.goals);
        entries.iter().map(|&entry| constituents.obstacle(entry)).collect()
    }

    /// Whether `new` would be usable in place of `old`.
    fn mends(&self, old: Cat, new: Cat) -> bool {
        let cats = &self.cats;
        let known = |set: &FxHashSet<Cat>, shape| set.contains(&shape) || cats.has(new, has::VARIABLE);
        // It must end in something asked for, having found its arguments on the way.
        let found = |arg| {
            matches!(cats.node(arg), Node::Product(..))
                || known(&self.given, cats.shape(arg))
                || stages(cats, new).any(|s| s == cats.shape(arg))
        };
        let hopeful = stages(cats, new)
            .take(1 + cats.spine(new).take_while(|f| found(f.arg)).count())
            .any(|stage| known(&self.asked, stage));
        if new == old || (self.applicative && !hopeful) {
            return false;
        }
        let entries: Vec<Cat> =
            std::iter::once(new).chain(self.entries.iter().copied().filter(|&cat| cat != old)).collect();
        self.obstacles(&entries)[0].is_none()
    }

    /// The useless entries that `entries`, a changed copy of the lexicon's, would make usable.
    fn freed(&self, entries: &[Cat], useless: &FxHashMap<Cat, Obstacle>) -> Vec<Cat> {
        let after = self.entries.iter().zip(self.obstacles(entries));
        after.filter(|(old, obstacle)| obstacle.is_none() && useless.contains_key(old)).map(|(&old, _)| old).collect()
    }

    /// Where one slip explains several useless entries, makes it their cause. `files` has each file's likely notation.
    fn blame_slips(
        &mut self,
        texts: &[Text],
        files: &[Option<Notation>],
        useless: &FxHashMap<Cat, Obstacle>,
        causes: &mut FxHashMap<Cat, Cat>,
    ) {
        let mut slips: Vec<(Cat, Vec<Cat>)> = Vec::new();
        for (file, notation) in files.iter().enumerate().filter_map(|(file, notation)| Some((file, (*notation)?))) {
            let changes = self.reread_file(texts, file, notation).unwrap_or_default();
            let entries: Vec<Cat> = self.entries.iter().map(|cat| *changes.get(cat).unwrap_or(cat)).collect();
            let freed = self.freed(&entries, useless);
            slips.extend(freed.iter().find(|cat| changes.contains_key(cat)).map(|&first| (first, freed.clone())));
        }
        let mut suspects: Vec<&Text> = texts.iter().filter(|text| useless.contains_key(&text.cat)).collect();
        suspects.sort_by_key(|text| (text.file, &text.written.text));
        for text in suspects.into_iter().take(self.studied() / 8) {
            let other = if self.analysis.files[text.file].notation == Notation::Lambek {
                Notation::Steedman
            } else {
                Notation::Lambek
            };
            for new in [turned(&mut self.cats, text.cat), self.reread(text, other).into_iter().collect()].concat() {
                if self.mends(text.cat, new) {
                    let entries: Vec<Cat> =
                        self.entries.iter().map(|&cat| if cat == text.cat { new } else { cat }).collect();
                    slips.push((text.cat, self.freed(&entries, useless)));
                }
            }
        }
        slips.sort_by_key(|(_, freed)| std::cmp::Reverse(freed.len()));
        let mut settled = FxHashSet::default();
        for (slip, freed) in slips.into_iter().filter(|(_, freed)| freed.len() > 1) {
            if settled.insert(slip) {
                causes.remove(&slip);
                causes.extend(freed.into_iter().filter(|&cat| settled.insert(cat)).map(|cat| (cat, slip)));
            }
        }
    }

    fn reread(&mut self, text: &Text, notation: Notation) -> Option<Cat> {
        self.analysis.resolve(&mut self.cats, &text.written.text, &text.written.category, notation).ok()
    }

    /// The categories of `file` that another notation reads differently, with what they become.
    fn reread_file(&mut self, texts: &[Text], file: usize, notation: Notation) -> Option<FxHashMap<Cat, Cat>> {
        let own = texts.iter().filter(|text| text.file == file);
        let all: Vec<(Cat, Cat)> =
            own.map(|text| Some((text.cat, self.reread(text, notation)?))).collect::<Option<_>>()?;
        Some(all.into_iter().filter(|(old, new)| old != new).collect())
    }

    /// A notation that changes several categories of a file, makes most useless entries usable and spoils none.
    fn file_notation(&mut self, texts: &[Text], file: usize, useless: &FxHashMap<Cat, Obstacle>) -> Option<Notation> {
        let own = self.analysis.files[file].notation;
        Notation::ALL.into_iter().filter(|&other| other != own && useless.len() > 1).find(|&other| {
            let changes = self.reread_file(texts, file, other).unwrap_or_default();
            let entries: Vec<Cat> = self.entries.iter().map(|cat| *changes.get(cat).unwrap_or(cat)).collect();
            let left: Vec<&Cat> =
                self.entries.iter().zip(self.obstacles(&entries)).filter_map(|(cat, then)| then.map(|_| cat)).collect();
            changes.len() > 1 && 2 * left.len() < useless.len() && left.iter().all(|cat| useless.contains_key(cat))
        })
    }

    /// Whether a word with this entry has `new` already, so that changing the entry to it would only lose one.
    fn repeats(&self, text: &Text, new: Cat) -> bool {
        let mut words = self
            .analysis
            .lexicon
            .sites(|file, id| (file, id) == (text.file, text.id))
            .take(20)
            .flat_map(|site| site.words());
        self.entries.contains(&new)
            && words.any(|(word, _)| self.analysis.grammar.entries(&word).iter().any(|entry| entry.cat == new))
    }

    fn obstacle_label(&self, text: &Text, obstacle: Obstacle) -> String {
        let print = |cat| article(&abridged(&self.analysis.printer(text.file, &self.cats).print(cat)));
        match obstacle {
            Obstacle::Lacks(arg) => format!("this needs {}, and nothing derives one", print(arg)),
            Obstacle::Unwanted(result) => format!("this gives {}, and nothing in a sentence takes one", print(result)),
        }
    }

    fn wrong_direction(&mut self, text: &Text, obstacle: Obstacle) -> Option<Diagnostic> {
        let new = turned(&mut self.cats, text.cat).into_iter().find(|&new| self.mends(text.cat, new))?;
        let (written, notation) = (text.written, self.analysis.files[text.file].notation);
        let grouped = group(&written.category, &written.text, notation).ok()?;
        let (slash, side) = changed_slash(&self.cats, &grouped, text.cat, new);
        let mended = match side {
            Some(_) => grouped.rewritten(&written.text, notation, Some(slash)),
            None => self.analysis.printer(text.file, &self.cats).print(new),
        };
        let advice = side.map_or("a slash in this type looks the wrong way".into(), |side| {
            format!("this looks {}, and would work looking {}", side.name(), side.opposite().name())
        });
        let warning = Diagnostic::new(
            "wrong-direction",
            text.whole(),
            "no derivation can use this entry, as one slash looks the wrong way",
        );
        let warning = warning.label(self.obstacle_label(text, obstacle)).related(Place::new(IN_TEXT, slash), advice);
        let fix = Fix::new(format!("turn the slash: `{mended}`"), text.whole(), &mended);
        Some(match self.repeats(text, new) {
            true => warning
                .help(format!(
                    "the word has `{mended}` already; if this entry is meant, it needs `calculus lambek` or `ccg`"
                ))
                .fixes([fix]),
            false => warning.help(format!("`{mended}` can be used")).fixes([fix.automatic()]),
        })
    }

    /// Adds to `warning` that the entry, or its whole file, makes sense in another notation.
    fn other_notation(&mut self, text: &Text, whole_file: Option<Notation>, mut warning: Diagnostic) -> Diagnostic {
        let file = &self.analysis.files[text.file];
        if let Some(notation) = whole_file {
            let title = format!("declare `notation {}`", notation.name());
            warning
                .fixes
                .insert(0, Fix::of_edits(title, text.file, vec![declare_notation(&file.tree, notation)]).automatic());
            return warning.blaming(notation).help(format!(
                "this whole file seems to be written in {} notation, not {}",
                notation.name(),
                file.notation.name()
            ));
        }
        // Swapping the sides of every slash makes so many entries usable that it is no evidence beside a turned slash.
        let likely = |other| other != file.notation && (other != Notation::ArgumentFirst || warning.fixes.is_empty());
        for notation in Notation::ALL.into_iter().filter(|&other| likely(other)).collect::<Vec<_>>() {
            if let Some(new) =
                self.reread(text, notation).filter(|&new| self.mends(text.cat, new) && !self.repeats(text, new))
                && let Ok(grouped) = group(&text.written.category, &text.written.text, notation)
            {
                let mended = grouped.rewritten(&text.written.text, file.notation, None);
                let meaning = describe(&self.analysis.printer(text.file, &self.cats), text.cat);
                let (own, other) = (file.notation.name(), notation.name());
                return warning
                    .blaming(notation)
                    .note(format!("in {own} notation this {meaning}"))
                    .help(format!("it may be written in {other} notation; in {own} notation that is `{mended}`"))
                    .fixes([Fix {
                        automatic: notation != Notation::ArgumentFirst || self.entries.contains(&new),
                        ..Fix::new(format!("rewrite from {other} notation: `{mended}`"), text.whole(), mended)
                    }]);
            }
        }
        warning
    }
}

/// The slash in which `new` differs from `old`, with its side; or the name of the type that hides it.
fn changed_slash(cats: &Categories, grouped: &Grouped, old: Cat, new: Cat) -> (Span, Option<Side>) {
    match (&grouped.form, grouped.parts(), cats.parts(old), cats.parts(new)) {
        (Form::Fun { slash, side, .. }, ..) if cats.functor(new).is_some_and(|f| f.side != *side) => {
            (*slash, Some(*side))
        }
        (_, Some([first, _]), Some((a, _)), Some((c, _))) if a != c => changed_slash(cats, first, a, c),
        (_, Some([_, second]), Some((_, b)), Some((_, d))) => changed_slash(cats, second, b, d),
        _ => (grouped.span, None),
    }
}

pub fn check(analysis: &Analysis, texts: &[Text], verdicts: &mut Verdicts, faults: &mut Faults) {
    let (settings, mut cats) = (&analysis.grammar.settings, analysis.grammar.cats.clone());
    // The order must not depend on the order in which an editor met the categories.
    let mut entries: Vec<Cat> = texts.iter().map(|text| text.cat).collect::<FxHashSet<_>>().into_iter().collect();
    entries.sort_by_cached_key(|&cat| analysis.grammar.print(cat));
    let mut goals = settings.starts.clone();
    for &goal in analysis.tests.iter().filter(|test| test.accept).flat_map(|test| &test.goals) {
        goals.extend((!goals.contains(&goal)).then_some(goal));
    }
    let ccg = Some(&settings.ccg).filter(|_| settings.calculus == Calculus::Ccg);
    let mut rules: Vec<Cat> = ccg.iter().flat_map(|rules| &rules.changes).map(|change| change.functor).collect();
    for &atom in ccg.iter().flat_map(|rules| &rules.absorbed) {
        let mark = cats.atom(atom);
        for &goal in &goals {
            let modifier = cats.fun(goal, Side::Left, goal);
            rules.push(cats.fun(modifier, Side::Right, mark));
        }
    }
    let given = entries.iter().flat_map(|&cat| stages(&cats, cat)).collect();
    let mut asked: Vec<Cat> = entries.iter().flat_map(|&cat| arguments(&cats, cat)).collect();
    goals.iter().for_each(|&goal| asked_by(&cats, goal, &mut asked));
    let (asked, applicative) = (asked.into_iter().collect(), is_applicative(settings));
    let mut lexicon =
        Lexicon { analysis, cats, entries: entries.clone(), goals: goals.clone(), rules, applicative, given, asked };

    let obstacles = lexicon.obstacles(&entries);
    let useless: Vec<(Cat, Obstacle)> =
        entries.iter().zip(obstacles).filter_map(|(&cat, found)| Some((cat, found?))).collect();
    let mut causes = causes::find(&lexicon.cats, applicative, &useless);
    let useless: FxHashMap<Cat, Obstacle> = useless.into_iter().collect();
    let notations: Vec<_> =
        (0..analysis.files.len()).map(|file| lexicon.file_notation(texts, file, &useless)).collect();
    lexicon.blame_slips(texts, &notations, &useless, &mut causes);
    let certificates = certify(&lexicon, &causes, verdicts);
    let is_cause = |cat: &Cat| useless.contains_key(cat) && !causes.contains_key(cat);
    let studied: FxHashSet<Cat> = entries.iter().copied().filter(is_cause).take(lexicon.studied()).collect();
    for text in texts {
        let (obstacle, printer) =
            (useless.get(&text.cat).copied(), analysis.printer(text.file, &analysis.grammar.cats));
        let mut warning = if let Some(&cause) = causes.get(&text.cat) {
            let message = format!(
                "no derivation can use this entry until those with `{}` are mended",
                abridged(&printer.print(cause))
            );
            faults.add(text.file, text.id, Diagnostic::new("unusable-entry", text.whole(), message).hint());
            continue;
        } else if let Some(certificate) = certificates.get(&text.cat) {
            let (label, reason) = certificate.explain(&analysis.grammar.signature);
            Diagnostic::new("unbalanced-entry", text.whole(), "no sentence with this entry can have balanced counts")
                .label(label)
                .note(reason)
        } else if let Some(obstacle) = obstacle {
            let turned =
                (applicative && studied.contains(&text.cat)).then(|| lexicon.wrong_direction(text, obstacle)).flatten();
            let unusable = Diagnostic::new("unusable-entry", text.whole(), "no derivation can use this entry");
            turned.unwrap_or_else(|| unusable.label(lexicon.obstacle_label(text, obstacle)))
        } else {
            continue;
        };
        if studied.contains(&text.cat) {
            warning = lexicon.other_notation(
                text,
                notations[text.file].filter(|_| text.written.text.contains(['/', '\\'])),
                warning,
            );
        }
        faults.add(text.file, text.id, warning);
    }
}

/// The entries that cannot balance, apart from those with a cause elsewhere.
fn certify(lexicon: &Lexicon, causes: &FxHashMap<Cat, Cat>, verdicts: &mut Verdicts) -> FxHashMap<Cat, Certificate> {
    let Lexicon { cats, entries, goals, .. } = lexicon;
    let settings = &lexicon.analysis.grammar.settings;
    let question = (entries.clone(), goals.clone(), settings.clone());
    if verdicts.question != question {
        *verdicts = Verdicts { question, certificates: FxHashMap::default() };
    }
    let Some(programme) = Programme::new(cats, settings, entries, goals) else { return FxHashMap::default() };
    // A derivation by application is a bag that balances, so most entries need no programme.
    let ground: Vec<Cat> = entries.iter().copied().filter(|&cat| !cats.has(cat, has::VARIABLE)).collect();
    let plain = Applicative::new(cats, &ground, goals);
    let doubtful = entries.iter().filter(|&&cat| plain.obstacle(cat).is_some() && !causes.contains_key(&cat));
    let certified = |&cat: &Cat| {
        let known = verdicts.certificates.entry(Counts::of(cats, cat));
        Some((cat, known.or_insert_with_key(|counts| programme.refute(&counts.atoms)).clone()?))
    };
    doubtful.take(programme.affordable()).filter_map(certified).collect()
}
