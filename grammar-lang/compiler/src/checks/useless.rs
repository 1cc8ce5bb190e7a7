//! `unbalanced-entry`, `wrong-direction` and `unusable-entry`: entries that no derivation can use.

use super::balance::{Certificate, Programme};
use super::usability::{Applicative, Obstacle, Roles, alike, by_atoms, is_applicative};
use super::{Faults, IN_TEXT, Text};
use crate::repair::edits::turned;
use crate::wording::{abridged, article, describe};
use crate::{Analysis, Diagnostic, Fix, Place};
use cgc_core::Calculus;
use cgc_core::category::{Cat, Categories, Node, Side, has};
use cgc_core::counts::Counts;
use cgc_core::notation::Notation;
use cgc_core::settings::Settings;
use cgc_syntax::Span;
use cgc_syntax::format::declare_notation;
use cgc_syntax::group::{Form, Grouped, group};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many distinct categories get a linear programme or a search for a mending change.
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

/// The shapes that taking `arg` asks for.
fn asked_by(cats: &Categories, arg: Cat, found: &mut Vec<Cat>) {
    found.push(cats.shape(arg));
    if let Node::Product(a, b) = cats.node(arg) {
        [a, b].into_iter().for_each(|half| asked_by(cats, half, found));
    }
}

fn stages(cats: &Categories, cat: Cat) -> impl Iterator<Item = Cat> + '_ {
    std::iter::once(cat).chain(cats.spine(cat).map(|f| f.result)).map(|stage| cats.shape(stage))
}

fn arguments(cats: &Categories, cat: Cat) -> Vec<Cat> {
    let mut found = Vec::new();
    cats.spine(cat).for_each(|f| asked_by(cats, f.arg, &mut found));
    found
}

impl Lexicon<'_> {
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

    /// The useless entries that would help `entry` if they were mended.
    fn rests_on(&self, entry: Cat, obstacle: Obstacle, useless: &[(Cat, Obstacle)]) -> Vec<usize> {
        let cats = &self.cats;
        let target = |cat| cats.target(cats.shape(cat));
        let is_modifier = |cat| cats.spine(cat).any(|f| target(f.arg) == target(cat));
        let helps = |other: Cat| match (obstacle, self.applicative) {
            (Obstacle::Lacks(arg), true) => {
                let arg = cats.shape(arg);
                let before = cats.spine(other).take_while(|f| cats.shape(f.arg) != arg).count();
                stages(cats, other).take(1 + before).any(|stage| alike(cats, stage, arg))
            }
            // A modifier shares the fate of what it modifies.
            (Obstacle::Unwanted(_), _)
                if is_modifier(entry) && !is_modifier(other) && target(other) == target(entry) =>
            {
                true
            }
            (Obstacle::Unwanted(_), true) => {
                let modifies = target(other) == target(entry);
                !modifies
                    && arguments(cats, other)
                        .iter()
                        .any(|&arg| stages(cats, entry).any(|stage| alike(cats, stage, arg)))
            }
            (Obstacle::Lacks(atom), false) => {
                Some(Roles::of(cats, other)).is_some_and(|r| r.gives.contains(&atom) && !r.needs(atom))
            }
            (Obstacle::Unwanted(atom), false) => {
                Some(Roles::of(cats, other)).is_some_and(|r| r.needs(atom) && !r.gives.contains(&atom))
            }
        };
        (0..useless.len()).filter(|&at| useless[at].0 != entry && helps(useless[at].0)).collect()
    }

    /// For each useless entry that is so only because another is, that other.
    fn causes(&self, useless: &[(Cat, Obstacle)]) -> FxHashMap<Cat, Cat> {
        let useless = &useless[..useless.len().min(5 * STUDIED)];
        let edges: Vec<Vec<usize>> =
            useless.iter().map(|&(cat, obstacle)| self.rests_on(cat, obstacle, useless)).collect();
        let reach = |from: usize| {
            let (mut seen, mut order, mut next) = (vec![false; edges.len()], vec![from], 0);
            while let Some(&at) = order.get(next).filter(|_| next < STUDIED) {
                order.extend(edges[at].iter().filter(|&&to| !std::mem::replace(&mut seen[to], true)));
                next += 1;
            }
            (seen, order)
        };
        let reached: Vec<_> = (0..edges.len()).map(reach).collect();
        // A root is an entry that everything it rests on rests on in turn.
        let roots: Vec<bool> =
            (0..edges.len()).map(|at| reached[at].1[1..].iter().all(|&other| reached[other].0[at])).collect();
        let cause =
            |at: usize| reached[at].1.iter().find(|&&other| roots[other]).map(|&root| (useless[at].0, useless[root].0));
        (0..edges.len()).filter(|&at| !roots[at]).filter_map(cause).collect()
    }

    fn reread(&mut self, text: &Text, notation: Notation) -> Option<Cat> {
        self.analysis.resolve(&mut self.cats, &text.written.text, &text.written.category, notation).ok()
    }

    /// The notation in which a whole file has at most half as many useless entries, if there is one.
    fn file_notation(&mut self, texts: &[Text], file: usize) -> Option<Notation> {
        let own = self.analysis.files[file].notation;
        let mut count = |notation: Notation| {
            let reread = |text: &Text| if text.file == file { self.reread(text, notation) } else { Some(text.cat) };
            let entries: Vec<Cat> = texts.iter().map(reread).collect::<Option<_>>()?;
            Some(self.obstacles(&entries).iter().flatten().count())
        };
        let now = count(own)?;
        let others =
            Notation::ALL.into_iter().filter(|&other| other != own).filter_map(|other| Some((count(other)?, other)));
        others
            .min_by_key(|&(count, _)| count)
            .filter(|&(then, _)| now >= 2 && then * 2 < now)
            .map(|(_, notation)| notation)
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
        Some(
            warning.help(format!("`{mended}` can be used")).fixes([Fix::new(
                format!("turn the slash: `{mended}`"),
                text.whole(),
                mended,
            )
            .automatic()]),
        )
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
        for notation in Notation::ALL.into_iter().filter(|&other| other != file.notation) {
            if self.reread(text, notation).is_some_and(|new| self.mends(text.cat, new))
                && let Ok(grouped) = group(&text.written.category, &text.written.text, notation)
            {
                let mended = grouped.rewritten(&text.written.text, file.notation, None);
                let meaning = describe(&self.analysis.printer(text.file, &self.cats), text.cat);
                let (own, other) = (file.notation.name(), notation.name());
                return warning
                    .blaming(notation)
                    .note(format!("in {own} notation this {meaning}"))
                    .help(format!("it may be written in {other} notation; in {own} notation that is `{mended}`"))
                    .fixes([Fix::new(format!("rewrite from {other} notation: `{mended}`"), text.whole(), mended)
                        .automatic()]);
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
    let causes = lexicon.causes(&useless);
    let certificates = certify(&lexicon, &causes, verdicts);
    let useless: FxHashMap<Cat, Obstacle> = useless.into_iter().collect();
    let studied: FxHashSet<Cat> =
        entries.iter().copied().filter(|cat| useless.contains_key(cat)).take(STUDIED).collect();
    let mut notations: FxHashMap<usize, Option<Notation>> = FxHashMap::default();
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
            let whole_file = *notations.entry(text.file).or_insert_with(|| lexicon.file_notation(texts, text.file));
            warning = lexicon.other_notation(text, whole_file, warning);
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
    doubtful.take(5 * STUDIED).filter_map(certified).collect()
}
