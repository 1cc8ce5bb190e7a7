//! Looking for the slip behind a useless entry, by trying the lexicon with a slash turned or a notation changed.

use super::phrasing::as_author_would;
use super::texts::{IN_TEXT, Text};
use super::usability::{Obstacle, Usability, arguments, asked_by, stages};
use crate::analysis::Analysis;
use crate::checks::neighbours::turned;
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Place, Safety};
use crate::report::wording::{abridged, article, describe};
use cgc_core::internal::Grammar;
use cgc_core::internal::category::{Cat, Categories, Node, Side, has};
use cgc_core::internal::notation::Notation;

use cgc_syntax::Span;
use cgc_syntax::group::{Form, Grouped, group};
use cgc_syntax::notation::declare_notation;
use rustc_hash::{FxHashMap, FxHashSet};

/// How many distinct categories get a search for a mending change.
const STUDIED: usize = 400;
/// How many atoms are tried as the category of sentences.
const STARTS_TRIED: usize = 12;
/// In categories.
pub const LARGE_LEXICON: usize = 200;

/// How many categories a lexicon may have before fewer than [`STUDIED`] get a search.
const FULLY_STUDIED: usize = 2_500;
/// One in so many of the studied categories is also tried as the one cause of others.
const BLAMED_SHARE: usize = 8;
/// How many lines with one category are searched for a word that has its mended form already.
const LINES_SEARCHED: usize = 20;

/// The distinct categories of a lexicon, on which changes can be tried.
pub struct Slips<'a> {
    pub analysis: &'a Analysis,
    pub cats: Categories,
    pub entries: Vec<Cat>,
    pub usability: Usability,
    /// The shapes on the entries' spines, and those that they and the goals ask for.
    given: FxHashSet<Cat>,
    asked: FxHashSet<Cat>,
}

impl<'a> Slips<'a> {
    pub fn new(analysis: &'a Analysis, texts: &[Text]) -> Slips<'a> {
        let mut cats = analysis.grammar.cats.clone();
        let derived = analysis.lexicon.derived().map(|(.., cat)| cat);
        // The order must not depend on the order in which an editor met the categories.
        let mut entries: Vec<Cat> = texts
            .iter()
            .map(|text| text.cat)
            .chain(derived)
            .collect::<FxHashSet<_>>()
            .into_iter()
            .collect();
        entries.sort_by_cached_key(|&cat| analysis.grammar.print(cat));
        let usability = Usability::new(&mut cats, &analysis.grammar, analysis.tested_goals());
        let given = entries.iter().flat_map(|&cat| stages(&cats, cat)).collect();
        let mut asked: Vec<Cat> = entries.iter().flat_map(|&cat| arguments(&cats, cat)).collect();
        for &goal in &usability.goals {
            asked_by(&cats, goal, &mut asked);
        }
        Slips { analysis, cats, entries, usability, given, asked: asked.into_iter().collect() }
    }

    /// Each search goes over all the categories, so a lexicon with very many gets fewer.
    pub fn studied(&self) -> usize {
        STUDIED.min(STUDIED * FULLY_STUDIED / self.entries.len().max(1))
    }

    pub fn obstacles(&self, entries: &[Cat]) -> Vec<Option<Obstacle>> {
        self.usability.obstacles(&self.cats, entries)
    }

    /// An atom that seems meant as the category of sentences, with the useless entries that it would free.
    /// It must spoil none, and it must be called `s` or free them all.
    pub fn likelier_start(
        &mut self,
        useless: &FxHashMap<Cat, Obstacle>,
    ) -> Option<(&'a str, Vec<Cat>)> {
        let grammar = &self.analysis.grammar;
        let is_s = |name: &str| name.eq_ignore_ascii_case("s");
        let [start] = grammar.sentences()[..] else { return None };
        if useless.is_empty() || is_s(&grammar.print(grammar.cats.shape(start))) {
            return None;
        }
        let mut atoms: Vec<_> =
            grammar.signature.atom_ids().zip(&grammar.signature.atoms).collect();
        atoms.sort_by_key(|(_, name)| !is_s(name));
        atoms.into_iter().take(STARTS_TRIED).find_map(|(atom, name)| {
            let start = self.cats.atom(atom);
            let mut other = Grammar { cats: self.cats.clone(), ..grammar.clone() };
            other.settings.starts = vec![start];
            let usability = Usability::new(&mut self.cats, &other, self.analysis.tested_goals());
            let left = usability.useless(&self.cats, &self.entries);
            let freed: Vec<Cat> =
                useless.keys().copied().filter(|cat| !left.contains(cat)).collect();
            let spoils = left.iter().any(|cat| !useless.contains_key(cat));
            (!spoils && !freed.is_empty() && (is_s(name) || left.is_empty()))
                .then_some((name.as_str(), freed))
        })
    }

    /// Whether `new` would be usable in place of `old`.
    pub fn mends(&self, old: Cat, new: Cat) -> bool {
        let cats = &self.cats;
        let known =
            |set: &FxHashSet<Cat>, shape| set.contains(&shape) || cats.has(new, has::VARIABLE);
        // It must end in something asked for, having found its arguments on the way.
        let found = |arg| {
            matches!(cats.node(arg), Node::Product(..))
                || known(&self.given, cats.shape(arg))
                || stages(cats, new).any(|s| s == cats.shape(arg))
        };
        let hopeful = stages(cats, new)
            .take(1 + cats.spine(new).take_while(|f| found(f.arg)).count())
            .any(|stage| known(&self.asked, stage));
        if new == old || (self.usability.is_applicative && !hopeful) {
            return false;
        }
        let entries: Vec<Cat> = std::iter::once(new)
            .chain(self.entries.iter().copied().filter(|&cat| cat != old))
            .collect();
        self.obstacles(&entries)[0].is_none()
    }

    /// The useless entries that `entries`, a changed copy of the lexicon's, would make usable.
    fn freed(&self, entries: &[Cat], useless: &FxHashMap<Cat, Obstacle>) -> Vec<Cat> {
        let after = self.entries.iter().zip(self.obstacles(entries));
        after
            .filter(|(old, obstacle)| obstacle.is_none() && useless.contains_key(old))
            .map(|(&old, _)| old)
            .collect()
    }

    /// Where one slip explains several useless entries, makes it their cause. `files` has each file's likely notation.
    pub fn blame_slips(
        &mut self,
        texts: &[Text],
        files: &[Option<Notation>],
        useless: &FxHashMap<Cat, Obstacle>,
        causes: &mut FxHashMap<Cat, Cat>,
    ) {
        let mut slips: Vec<(Cat, Vec<Cat>)> = Vec::new();
        for (file, notation) in
            files.iter().enumerate().filter_map(|(file, notation)| Some((file, (*notation)?)))
        {
            let changes = self.reread_file(texts, file, notation).unwrap_or_default();
            let entries: Vec<Cat> =
                self.entries.iter().map(|cat| *changes.get(cat).unwrap_or(cat)).collect();
            let freed = self.freed(&entries, useless);
            if let Some(&first) = freed.iter().find(|cat| changes.contains_key(cat)) {
                slips.push((first, freed));
            }
        }
        let mut suspects: Vec<&Text> =
            texts.iter().filter(|text| useless.contains_key(&text.cat)).collect();
        suspects.sort_by_key(|text| (text.file, &text.written.text));
        for text in suspects.into_iter().take(self.studied() / BLAMED_SHARE) {
            let other = if self.analysis.files[text.file].notation == Notation::Lambek {
                Notation::Steedman
            } else {
                Notation::Lambek
            };
            let mut changed = turned(&mut self.cats, text.cat);
            changed.extend(self.reread(text, other));
            for new in changed {
                if self.mends(text.cat, new) {
                    let entries: Vec<Cat> = self
                        .entries
                        .iter()
                        .map(|&cat| if cat == text.cat { new } else { cat })
                        .collect();
                    slips.push((text.cat, self.freed(&entries, useless)));
                }
            }
        }
        slips.sort_by_key(|(_, freed)| std::cmp::Reverse(freed.len()));
        let mut settled = FxHashSet::default();
        for (slip, freed) in slips.into_iter().filter(|(_, freed)| freed.len() > 1) {
            if settled.insert(slip) {
                causes.remove(&slip);
                causes.extend(
                    freed.into_iter().filter(|&cat| settled.insert(cat)).map(|cat| (cat, slip)),
                );
            }
        }
    }

    fn reread(&mut self, text: &Text, notation: Notation) -> Option<Cat> {
        self.analysis
            .resolve(&mut self.cats, &text.written.text, &text.written.category, notation)
            .ok()
    }

    /// Whether it is believable that categories were meant as `notation` reads them. Each of
    /// `readings` is a category as it stands and as it would be.
    ///
    /// Argument-first notation makes the result of each `/` its argument. Almost any lexicon is
    /// usable when read so, but a plain verb such as `(np\s)/np` then takes a functor. In one that
    /// was written so, it is the other way round.
    fn may_be_in(&self, notation: Notation, readings: &[(Cat, Cat)]) -> bool {
        let before: usize = readings.iter().map(|&(old, _)| order(&self.cats, old)).sum();
        let after: usize = readings.iter().map(|&(_, new)| order(&self.cats, new)).sum();
        notation != Notation::ArgumentFirst || after <= before
    }

    /// The categories of `file` that another notation reads differently, with what they become.
    fn reread_file(
        &mut self,
        texts: &[Text],
        file: usize,
        notation: Notation,
    ) -> Option<FxHashMap<Cat, Cat>> {
        let own = texts.iter().filter(|text| text.file == file);
        let all: Vec<(Cat, Cat)> = own
            .map(|text| Some((text.cat, self.reread(text, notation)?)))
            .collect::<Option<_>>()?;
        let is_likely = self.may_be_in(notation, &all);
        is_likely.then(|| all.into_iter().filter(|(old, new)| old != new).collect())
    }

    /// A notation that changes several categories of a file, makes most useless entries usable and spoils none.
    pub fn file_notation(
        &mut self,
        texts: &[Text],
        file: usize,
        useless: &FxHashMap<Cat, Obstacle>,
    ) -> Option<Notation> {
        let own = self.analysis.files[file].notation;
        if useless.len() < 2 {
            return None;
        }
        // In a large lexicon, the wrong notation leaves more than a few categories useless.
        if self.entries.len() > LARGE_LEXICON
            && 10 * useless.len() < self.entries.len()
            && self.analysis.files.len() == 1
        {
            return None;
        }
        let left_useless = |other| {
            let changes = self.reread_file(texts, file, other).unwrap_or_default();
            let entries: Vec<Cat> =
                self.entries.iter().map(|cat| *changes.get(cat).unwrap_or(cat)).collect();
            let obstacles = self.obstacles(&entries);
            let left: Vec<&Cat> = self
                .entries
                .iter()
                .zip(obstacles)
                .filter_map(|(cat, then)| then.map(|_| cat))
                .collect();
            let is_better = changes.len() > 1
                && 2 * left.len() < useless.len()
                && left.iter().all(|cat| useless.contains_key(cat));
            is_better.then_some((left.len(), other))
        };
        let others = Notation::ALL.into_iter().filter(|&other| other != own);
        others.filter_map(left_useless).min_by_key(|(left, _)| *left).map(|(_, notation)| notation)
    }

    /// Whether a word with this entry has `new` already, so that changing the entry to it would only lose one.
    pub fn repeats(&self, text: &Text, new: Cat) -> bool {
        let mut words = self
            .analysis
            .lexicon
            .sites(|file, id| (file, id) == (text.file, text.id))
            .take(LINES_SEARCHED)
            .flat_map(|site| site.words());
        self.entries.contains(&new)
            && words.any(|(word, _)| {
                self.analysis.grammar.entries(&word).iter().any(|entry| entry.cat == new)
            })
    }

    pub fn obstacle_label(&self, text: &Text, obstacle: Obstacle) -> String {
        let print =
            |cat| article(&abridged(&self.analysis.printer(text.file, &self.cats).print(cat)));
        match obstacle {
            Obstacle::Lacks(arg) => format!("this needs {}, and nothing derives one", print(arg)),
            Obstacle::Unwanted(result) => {
                format!("this gives {}, and nothing in a sentence takes one", print(result))
            }
        }
    }

    pub fn wrong_direction(&mut self, text: &Text, obstacle: Obstacle) -> Option<Diagnostic> {
        let new =
            turned(&mut self.cats, text.cat).into_iter().find(|&new| self.mends(text.cat, new))?;
        let written = text.written;
        let notation = self.analysis.files[text.file].notation;
        let grouped = group(&written.category, &written.text, notation).ok()?;
        let (slash, side) = changed_slash(&self.cats, &grouped, text.cat, new);
        let mended = match side {
            Some(_) => grouped.rewritten(&written.text, notation, Some(slash)),
            None => as_author_would(
                self.analysis,
                &self.cats,
                text.file,
                Some(text.written),
                new,
                Vec::new(),
            ),
        };
        let advice = side.map_or("a slash in this type looks the wrong way".into(), |side| {
            format!("this looks {}, and would work looking {}", side.name(), side.opposite().name())
        });
        let warning = Diagnostic::new(
            Code::WrongDirection,
            text.whole(),
            "no derivation can use this entry, as one slash looks the wrong way",
        );
        let warning = warning
            .label(self.obstacle_label(text, obstacle))
            .related(Place::new(IN_TEXT, slash), advice);
        let fix = Fix::new(format!("turn the slash: `{mended}`"), text.whole(), &mended);
        if self.repeats(text, new) {
            let help = format!(
                "the word has `{mended}` already; if this entry is meant, it needs `calculus \
                 lambek` or `ccg`"
            );
            return Some(warning.help(help).fixes([fix]));
        }
        let mut warning = warning.help(format!("`{mended}` can be used"));
        if matches!(obstacle, Obstacle::Lacks(arg) if self.cats.functor(arg).is_some()) {
            warning = warning.help(
                "if it is meant as it is, its argument has a gap, which needs `calculus lambek` or \
                 `ccg`",
            );
        }
        Some(warning.fixes([fix.with(Safety::Unsafe)]))
    }

    /// Adds to `warning` that the entry, or its whole file, makes sense in another notation.
    pub fn other_notation(
        &mut self,
        text: &Text,
        whole_file: Option<Notation>,
        mut warning: Diagnostic,
    ) -> Diagnostic {
        let file = &self.analysis.files[text.file];
        if let Some(notation) = whole_file {
            let title = format!("declare `notation {}`", notation.name());
            warning.fixes.insert(
                0,
                Fix::of_edits(title, text.file, vec![declare_notation(&file.tree, notation)])
                    .with(Safety::Unsafe),
            );
            return warning.blaming(notation).help(format!(
                "this whole file seems to be written in {} notation, not {}",
                notation.name(),
                file.notation.name()
            ));
        }
        for notation in Notation::ALL.into_iter().filter(|&other| other != file.notation) {
            // Swapping the sides of every slash makes so many entries usable that it is no
            // evidence beside a turned slash.
            let is_weak = notation == Notation::ArgumentFirst;
            if is_weak && !warning.fixes.is_empty() {
                continue;
            }
            let written = text.written;
            if let Some(new) = self.reread(text, notation)
                && self.may_be_in(notation, &[(text.cat, new)])
                && self.mends(text.cat, new)
                && !self.repeats(text, new)
                && let Ok(grouped) = group(&written.category, &written.text, notation)
            {
                let mended = grouped.rewritten(&written.text, file.notation, None);
                let meaning = describe(&self.analysis.printer(text.file, &self.cats), text.cat);
                let own = file.notation.name();
                let other = notation.name();
                let help = format!(
                    "it may be written in {other} notation; in {own} notation that is `{mended}`"
                );
                let title = format!("rewrite from {other} notation: `{mended}`");
                let is_likely = !is_weak || self.entries.contains(&new);
                let safety = if is_likely { Safety::Unsafe } else { Safety::Manual };
                return warning
                    .blaming(notation)
                    .note(format!("in {own} notation this {meaning}"))
                    .help(help)
                    .fixes([Fix::new(title, text.whole(), mended).with(safety)]);
            }
        }
        warning
    }
}

/// The slash in which `new` differs from `old`, with its side; or the name of the type that hides it.
fn changed_slash(cats: &Categories, grouped: &Grouped, old: Cat, new: Cat) -> (Span, Option<Side>) {
    match (&grouped.form, grouped.parts(), cats.parts(old), cats.parts(new)) {
        (Form::Fun { slash, side, .. }, ..)
            if cats.functor(new).is_some_and(|f| f.side != *side) =>
        {
            (*slash, Some(*side))
        }
        (_, Some([first, _]), Some((a, _)), Some((c, _))) if a != c => {
            changed_slash(cats, first, a, c)
        }
        (_, Some([_, second]), Some((_, b)), Some((_, d))) => changed_slash(cats, second, b, d),
        _ => (grouped.span, None),
    }
}

/// 0 for an atom, 1 for what takes only atoms, 2 for what takes such a functor, and so on.
fn order(cats: &Categories, cat: Cat) -> usize {
    cats.spine(cat).map(|f| 1 + order(cats, f.arg)).max().unwrap_or(0)
}
