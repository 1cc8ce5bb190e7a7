//! Saying why a test fails.

use crate::analysis::Analysis;
use crate::checks::typelogical::switching;
use crate::expectations::verdict::Verdict;
use crate::explain::clash::Clashes;
use crate::explain::differences::Differences;
use crate::explain::structure::MedialGap;
use crate::explain::{self, Explanation, Unaccepted, bracketed};
use crate::lowering::expectation::{Meant, Test};
use crate::lowering::lexicon::Site;
use crate::report::code::Code;
use crate::report::diagnostic::Safety;
use crate::report::diagnostic::{Diagnostic, Fix, Place};
use crate::report::wording::{abridged, article};
use cgc_core::internal::Calculus;
use cgc_core::internal::category::{Atom, Side};
use cgc_core::internal::typelogical::Ready;
use cgc_syntax::Span;
use cgc_syntax::ast::Body;

use cgc_core::internal::meaning::{Difference, Equivalence, Term};
use cgc_core::internal::text::{counted, escaped, listed};
use cgc_engine::internal::budget::Meter;
use cgc_engine::internal::filters::{Fault, Filters, Pruning};
use cgc_engine::internal::lattice::{Edge, Lattice};
use cgc_engine::internal::{Cancel, Parse, Status};
use cgc_syntax::group::{Form, group};

/// How far down the readings a meaning that is not preferred is looked for.
const RANKS_SEARCHED: u128 = 1_000;

/// How many readings are compared with a meaning that none of them has.
const COMPARED: u128 = 100;

/// How many unknown words are named, and how many meanings or readings are shown.
const WORDS_NAMED: usize = 10;
const SHOWN: usize = 3;

pub struct Failure<'a> {
    pub analysis: &'a Analysis,
    pub test: &'a Test,
    pub budget: u64,
    pub cancel: &'a Cancel,
}

/// The source of the entry on `edge`.
fn site_of<'a>(analysis: &'a Analysis, lattice: &'a Lattice, edge: &Edge) -> Option<Site<'a>> {
    analysis.lexicon.origin_of(lattice.word(edge), &edge.entry).map(|origin| origin.site)
}

/// The fix that writes `term` in the braces at `place`.
fn expecting(term: &str, place: Place) -> Fix {
    Fix::new(format!("expect `{}`", abridged(term)), place, format!("{{ {term} }}"))
}

/// Says where the reading that is most like `wanted` differs from it, unless that is everywhere.
fn nearest_meaning(wanted: &Term, parse: &mut Parse) -> Option<String> {
    let equivalence = parse.equivalence();
    let readings = 0..parse.available().min(COMPARED);
    let found: Vec<Term> = readings.filter_map(|reading| parse.meaning(reading)).collect();
    if equivalence == Equivalence::Written
        && found.iter().any(|term| term.logical_key() == wanted.logical_key())
    {
        return Some("a reading differs only in how its conjuncts are arranged, which `equivalence logical` would allow".into());
    }
    let differences =
        found.iter().map(|term| (term, Difference::between([wanted, term], equivalence)));
    let (nearest, difference) = differences.min_by_key(|(_, difference)| difference.distance)?;
    if difference.parts[1].iter().any(|part| part.is(nearest)) {
        return None;
    }
    let [ours, theirs] = [(wanted, 0), (nearest, 1)].map(|(whole, at)| {
        let texts = whole.excerpts(&difference.parts[at]).into_iter().take(SHOWN);
        listed(&texts.map(|text| format!("`{}`", abridged(&text))).collect::<Vec<_>>(), "and")
    });
    match (ours.is_empty(), theirs.is_empty()) {
        (false, false) => {
            Some(format!("where the test has {ours}, the nearest reading has {theirs}"))
        }
        (false, true) => Some(format!("the nearest reading lacks {ours}")),
        (true, false) => Some(format!("the nearest reading also has {theirs}")),
        (true, true) => None,
    }
}

impl Failure<'_> {
    fn warning(&self, code: Code, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, self.test.place.with(self.test.place.span.inner()), message)
    }

    pub fn diagnose(&self, verdict: &Verdict, mut parse: Parse) -> Option<Diagnostic> {
        parse.show_for_people();
        if parse.status() == Status::UnknownWord {
            return Some(self.unknown_words(parse.lattice()));
        }
        match verdict {
            Verdict::Passed | Verdict::Skipped | Verdict::WrongParaphrases => None,
            Verdict::Underived if parse.lattice().length() == 0 => {
                Some(self.warning(Code::NoDerivation, "an empty sentence has no derivation"))
            }
            Verdict::Underived => self.underived(parse),
            Verdict::GaveUp => Some(self.gave_up(parse)),
            Verdict::Overgenerated => Some(self.overgeneration(parse)),
            Verdict::WrongCount => self.wrong_count(&mut parse),
            Verdict::WrongMeaning(number) => {
                let Meant { term, place, is_preferred } = &self.test.means[*number];
                Some(if *is_preferred {
                    self.not_preferred(term, *place, &mut parse)
                } else {
                    self.not_meant(term, *place, &mut parse)
                })
            }
        }
    }

    fn gave_up(&self, mut parse: Parse) -> Diagnostic {
        let reason = match parse.count().digits() {
            Some(bound) if parse.count().is_bound() => {
                format!("it has at most {bound} readings, too many to compare")
            }
            _ => explain::gave_up(&parse),
        };
        // A filter may still show that there is no derivation.
        if self.test.accept
            && parse.status() == Status::GaveUp
            && !parse.lattice().is_too_long()
            && let Some(refuted) = self.underived(parse)
        {
            return refuted;
        }
        self.warning(Code::GaveUp, format!("this test is undecided: {reason}"))
    }

    fn wrong_count(&self, parse: &mut Parse) -> Option<Diagnostic> {
        let (wanted, place) = self.test.readings.as_ref()?;
        let found = parse.count().digits()?;
        let readings = counted(&found, "reading");
        let bound = if parse.count().is_bound() { "at most " } else { "" };
        let message = format!("this sentence has {bound}{readings}, not {wanted}");
        let fix = Fix::new(format!("expect {readings}"), *place, found);
        Some(self.differences(self.warning(Code::ReadingCount, message).fixes([fix]), parse))
    }

    fn not_meant(&self, wanted: &Term, place: Place, parse: &mut Parse) -> Diagnostic {
        let found = parse.meanings(SHOWN);
        let message =
            format!("no reading of this sentence means `{}`", abridged(&wanted.for_people()));
        self.warning(Code::WrongMeaning, message)
            .notes(nearest_meaning(wanted, parse))
            .notes(found.iter().map(|term| format!("it means `{term}`")))
            .fixes(found.iter().map(|term| expecting(term, place)))
    }

    /// Says what the best reading means, and where the `wanted` meaning stands.
    fn not_preferred(&self, wanted: &Term, place: Place, parse: &mut Parse) -> Diagnostic {
        let message = format!(
            "the best reading of this sentence does not mean `{}`",
            abridged(&wanted.for_people())
        );
        let mut warning = self.warning(Code::WrongMeaning, message);
        if let Some(best) = parse.meaning(0).map(|term| term.for_people()) {
            let fix = expecting(&best, place);
            warning = warning
                .note(format!("it means `{best}`, with a score of {}", parse.score(0)))
                .fixes([fix]);
        }
        let equivalence = parse.equivalence();
        let key = equivalence.key(wanted);
        let searched = parse.available().min(RANKS_SEARCHED);
        match (1..searched)
            .find(|&rank| parse.meaning(rank).is_some_and(|term| equivalence.key(&term) == key))
        {
            Some(rank) => warning.note(format!(
                "reading {} has that meaning, with a score of {}",
                rank + 1,
                parse.score(rank)
            )),
            None => warning.notes(nearest_meaning(wanted, parse)),
        }
    }

    fn unknown_words(&self, lattice: &Lattice) -> Diagnostic {
        let place =
            |at: usize| self.test.locate(&self.analysis.files, lattice.pieces[at].source.clone());
        let mut words: Vec<String> = Vec::new();
        for word in lattice.unknown.iter().map(|&at| format!("`{}`", abridged(lattice.piece(at)))) {
            if !words.contains(&word) && words.len() < WORDS_NAMED {
                words.push(word);
            }
        }
        let message = format!(
            "{} {} not in the lexicon",
            listed(&words, "and"),
            if words.len() == 1 { "is" } else { "are" }
        );
        let mut warning = Diagnostic::new(Code::UnknownWord, place(lattice.unknown[0]), message);
        for &at in lattice.unknown[1..].iter().take(WORDS_NAMED) {
            warning = warning.related(place(at), "not in the lexicon");
        }
        if self.test.accept {
            warning
        } else {
            warning.hint().note("so this test passes whatever the grammar says of the rest")
        }
    }

    /// Says how the readings differ, or shows the only one.
    fn differences(&self, mut warning: Diagnostic, parse: &mut Parse) -> Diagnostic {
        let differences = Differences::of(&self.analysis.grammar, parse);
        let choices = differences.iter().flat_map(|found| &found.choices);
        let lattice = parse.lattice();
        let alternatives = choices.clone().flat_map(|choice| &choice.alternatives);
        for edge in alternatives.filter_map(|each| Some(&lattice.edges[each.edge?])) {
            if let Some(site) = site_of(self.analysis, lattice, edge) {
                let label = format!("an entry for `{}`", lattice.word(edge));
                warning = warning.related_once(site.category(), label);
            }
        }
        let shown = if choices.count() == 0 { parse.derivations(SHOWN, false) } else { Vec::new() };
        let readings = shown.iter().map(|each| format!("reading {}", abridged(&bracketed(each))));
        warning.notes(differences.iter().flat_map(Differences::lines)).notes(readings)
    }

    /// Points at what the filters hold against the sentence.
    fn filtered(&self, warning: Diagnostic, lattice: &Lattice, pruning: &Pruning) -> Diagnostic {
        let analysis = self.analysis;
        let grammar = &self.analysis.grammar;
        let assignment = pruning.example.iter().map(|&edge| &lattice.edges[edge]);
        let printer = analysis.printer(self.test.place.file, &grammar.cats);
        let assignment: Vec<String> = assignment
            .map(|edge| format!("{} : {}", lattice.word(edge), printer.print(edge.entry.cat)))
            .collect();
        match pruning.fault {
            Some(Fault::Direction { edge, side, atom }) => {
                match site_of(analysis, lattice, &lattice.edges[edge]) {
                    Some(site) => {
                        let wanted = article(&grammar.signature.atoms[usize::from(atom)]);
                        warning.related(
                            self.slash(&site, side, atom),
                            format!("this looks {} for {wanted}", side.name()),
                        )
                    }
                    None => warning,
                }
            }
            _ if assignment.is_empty() => warning,
            _ => {
                warning.note(format!("the nearest choice is {}", abridged(&assignment.join(", "))))
            }
        }
    }

    /// The slash by which an entry takes `atom`, or the name of the type that holds it.
    fn slash(&self, site: &Site, side: Side, atom: Atom) -> Place {
        let file = &self.analysis.files[site.file];
        let cats = &self.analysis.grammar.cats;
        let start = site.category();
        let written = &file.tree.written[site.written as usize];
        let (Ok(whole), Some(cat)) =
            (group(&written.category, &written.text, file.notation), site.cat)
        else {
            return start;
        };
        let mut grouped = &whole;
        for f in cats.spine(cat) {
            match &grouped.form {
                Form::Fun { slash, .. } if f.side == side && cats.as_atom(f.arg) == Some(atom) => {
                    return start.with(slash.shifted(start.span.start));
                }
                Form::Fun { result, .. } => grouped = result,
                _ => break,
            }
        }
        start.with(grouped.span.shifted(start.span.start))
    }

    /// Names the clashes, and points at the entries that have them.
    fn clashes(&self, warning: Diagnostic, lattice: &Lattice, clashes: &Clashes) -> Diagnostic {
        let mut warning = warning.notes(clashes.line());
        for party in clashes.fewest.iter().flat_map(|clash| &clash.parties) {
            let site =
                party.edge.and_then(|edge| site_of(self.analysis, lattice, &lattice.edges[edge]));
            warning.related.extend(site.map(|site| (site.category(), party.claim.clone())));
        }
        warning.notes(
            clashes.rivals.iter().map(|rival| format!("or, with other entries: {}", rival.said)),
        )
    }

    /// The fix that lets a gap stand anywhere.
    fn freeing(&self, lattice: &Lattice, gap: &MedialGap) -> Option<Fix> {
        let analysis = self.analysis;
        let site = site_of(analysis, lattice, &lattice.edges[gap.edge])?;
        // The category of a form, or one in another notation, is not the one that is written.
        let is_written = site.cat == Some(lattice.edges[gap.edge].entry.cat)
            && analysis.files[site.file].notation == analysis.grammar.settings.notation;
        let mut edits = vec![(site.category(), gap.mended.clone())];
        let settings = &analysis.grammar.settings;
        if settings.calculus != Calculus::Typelogical {
            edits.extend(switching(analysis, "associative, gaps").edits);
        } else if !settings.structure.has(Ready::Gaps) {
            let last = analysis.places(|body| matches!(body, Body::Structure(_))).pop()?;
            edits.push((last.with(Span::at(last.span.end)), ", gaps".into()));
        }
        is_written.then(|| Fix {
            title: format!("write `{}`, with `structure gaps`", gap.mended),
            edits,
            safety: Safety::Unsafe,
        })
    }

    /// `None` if the search gave up and no filter knows better.
    fn underived(&self, parse: Parse) -> Option<Diagnostic> {
        let grammar = &self.analysis.grammar;
        let lattice = &parse.lattice().clone();
        let filters = Filters { grammar, lattice, goals: self.test.goals(grammar) };
        let pruning = &filters.prune(&mut Meter::new(self.budget / 4, self.cancel));
        let asked = &self.test.goals;
        let answer = parse.answer();
        let cancel = self.cancel;
        let explanation =
            Unaccepted { grammar, lattice, asked, pruning, answer, cancel }.explain()?;
        let about_hidden_word = explanation.about_hidden_word();
        let Explanation {
            missing_clause,
            medial_gap,
            impasse,
            code,
            message,
            detail,
            is_filtered,
            stuck,
            clashes,
            hidden_word,
            caveat,
            sort_clash,
        } = explanation;
        if let Some(clash) = sort_clash {
            return Some(self.warning(code, message).note(clash));
        }
        let mut warning =
            self.warning(code, message).label(detail).notes(caveat).notes(missing_clause);
        if let Some(gap) = medial_gap {
            return Some(warning.note(gap.note()).fixes(self.freeing(lattice, &gap)));
        }
        warning = warning.notes(impasse);
        if let Some((word, said)) = hidden_word.zip(about_hidden_word) {
            return Some(
                warning
                    .asking(format!("is `{word}` meant?"))
                    .note(said)
                    .fixes(self.uncapitalising(lattice, &word)),
            );
        }
        warning = self.clashes(warning, lattice, &clashes);
        if is_filtered {
            warning = self.filtered(warning, lattice, pruning);
        } else if stuck.is_none() && clashes.fewest.is_empty() {
            let pieces: Vec<String> = parse.pieces().iter().map(explain::piece).collect();
            warning =
                warning.note(format!("its largest pieces are {}", abridged(&pieces.join(" "))));
        }
        Some(match stuck {
            Some((at, reason)) if at < lattice.length() => warning.related(
                self.test.locate(&self.analysis.files, lattice.pieces[at as usize].source.clone()),
                reason,
            ),
            Some((_, reason)) => warning.note(reason),
            None => warning,
        })
    }

    /// The fix that writes `word` in place of the capitalised word that hides it.
    fn uncapitalising(&self, lattice: &Lattice, word: &str) -> Option<Fix> {
        let edge = explain::first_word(lattice)?;
        let source = lattice.pieces[edge.start as usize].source.start
            ..lattice.pieces[edge.end as usize - 1].source.end;
        Some(Fix::new(
            format!("change to `{word}`"),
            self.test.locate(&self.analysis.files, source),
            escaped(word),
        ))
    }

    fn overgeneration(&self, mut parse: Parse) -> Diagnostic {
        let readings =
            parse.count().digits().map_or("a reading".into(), |count| counted(count, "reading"));
        let mut warning = self.warning(
            Code::Overgeneration,
            format!("this sentence should be rejected, but it has {readings}"),
        );
        warning =
            warning.note(format!("it is derived as {}", bracketed(&parse.derivation(0, false))));
        let edges = parse.edges_of_reading(0);
        let lattice = parse.lattice();
        for edge in edges.into_iter().map(|edge| &lattice.edges[edge]) {
            if let Some(site) = site_of(self.analysis, lattice, edge) {
                let label = format!("it rests on this entry for `{}`", lattice.word(edge));
                warning = warning.related_once(site.category(), label);
            }
        }
        warning
    }
}
