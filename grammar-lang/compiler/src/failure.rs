//! Saying why a test fails.

use crate::explain::{self, Reason};
use crate::lexicon::Site;
use crate::testing::{Test, Verdict};
use crate::wording::{abridged, article};
use crate::{Analysis, Diagnostic, Fix, Place};
use cgc_core::category::{Atom, Side};

use cgc_core::text::{counted, listed};
use cgc_engine::budget::Meter;
use cgc_engine::filters::{Fault, Filters};
use cgc_engine::lattice::{Edge, Lattice};
use cgc_engine::{Cancel, Derivation, Parse, Status};
use cgc_syntax::group::{Form, group};

pub struct Failure<'a> {
    pub analysis: &'a Analysis,
    pub test: &'a Test,
    pub budget: u64,
    pub cancel: &'a Cancel,
}

/// The source of the entry on `edge`.
fn site_of<'a>(analysis: &'a Analysis, lattice: &'a Lattice, edge: &Edge) -> Option<Site<'a>> {
    analysis
        .lexicon
        .sites_of(lattice.word(edge))
        .find(|site| site.entry().as_ref() == Some(&edge.entry))
}

/// A derivation on one line: `[s John [np\s likes Mary]]`.
fn bracketed(derivation: &Derivation) -> String {
    let parts: Vec<String> =
        derivation.children.iter().map(bracketed).filter(|part| !part.is_empty()).collect();
    match &derivation.word {
        Some(word) => word.clone(),
        None if parts.is_empty() => String::new(),
        None => format!("[{} {}]", derivation.category, parts.join(" ")),
    }
}

impl Failure<'_> {
    fn warning(&self, code: &'static str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, self.test.place.with(self.test.place.span.inner()), message)
    }

    pub fn diagnose(&self, verdict: &Verdict, mut parse: Parse) -> Option<Diagnostic> {
        Some(match verdict {
            _ if parse.status() == Status::UnknownWord => self.unknown_words(parse.lattice()),
            Verdict::Passed | Verdict::Skipped => return None,
            Verdict::Underived => self.underived(parse),
            Verdict::GaveUp => {
                let undecided = self.test.accept
                    && parse.status() == Status::GaveUp
                    && !parse.lattice().is_too_long();
                let filtered = undecided.then(|| self.filtered(parse.lattice())).flatten();
                filtered.unwrap_or_else(|| {
                    self.warning(
                        "gave-up",
                        format!("this test is undecided: {}", explain::gave_up(&parse)),
                    )
                })
            }
            Verdict::Overgenerated => self.overgeneration(parse),
            Verdict::WrongCount => {
                let ((wanted, place), found) = (self.test.readings.as_ref()?, parse.readings()?);
                let warning = self.warning(
                    "reading-count",
                    format!("this sentence has {}, not {wanted}", counted(&found, "reading")),
                );
                let warning = warning.fixes([Fix::new(
                    format!("expect {}", counted(&found, "reading")),
                    *place,
                    found,
                )]);
                parse.derivations(3, false).iter().fold(warning, |warning, each| {
                    warning.note(format!("reading {}", abridged(&bracketed(each))))
                })
            }
            Verdict::WrongMeaning(number) => {
                let ((wanted, place), found) = (&self.test.means[*number], parse.meanings(3));
                let warning = self.warning(
                    "wrong-meaning",
                    format!(
                        "no reading of this sentence means `{}`",
                        abridged(&wanted.to_string())
                    ),
                );
                let fixes = found.iter().map(|term| {
                    Fix::new(
                        format!("expect `{}`", abridged(term)),
                        *place,
                        format!("{{ {term} }}"),
                    )
                });
                found.iter().fold(warning.fixes(fixes), |warning, term| {
                    warning.note(format!("it means `{term}`"))
                })
            }
        })
    }

    fn unknown_words(&self, lattice: &Lattice) -> Diagnostic {
        let place = |at: usize| self.test.locate(self.analysis, lattice.pieces[at].source.clone());
        let mut words: Vec<String> = Vec::new();
        for word in lattice.unknown.iter().map(|&at| format!("`{}`", abridged(lattice.piece(at)))) {
            words.extend((!words.contains(&word) && words.len() < 10).then_some(word));
        }
        let message = format!(
            "{} {} not in the lexicon",
            listed(&words, "and"),
            if words.len() == 1 { "is" } else { "are" }
        );
        let warning = Diagnostic::new("unknown-word", place(lattice.unknown[0]), message);
        let warning = lattice.unknown[1..]
            .iter()
            .take(10)
            .fold(warning, |warning, &at| warning.related(place(at), "not in the lexicon"));
        if self.test.accept {
            warning
        } else {
            warning.hint().note("so this test passes whatever the grammar says of the rest")
        }
    }

    /// What the filters hold against the sentence.
    fn filtered(&self, lattice: &Lattice) -> Option<Diagnostic> {
        let (analysis, grammar) = (self.analysis, &self.analysis.grammar);
        let filters = Filters { grammar, lattice, goals: self.test.goals(analysis) };
        let pruning = filters.prune(&mut Meter::new(self.budget / 4, self.cancel));
        let Reason { code, message, detail } =
            explain::reason(grammar, lattice, pruning.fault.as_ref()?, &self.test.goals);
        let warning = self.warning(code, message).label(detail);
        let assignment = pruning.example.iter().map(|&edge| &lattice.edges[edge]);
        let printer = analysis.printer(self.test.place.file, &grammar.cats);
        let assignment: Vec<String> = assignment
            .map(|edge| format!("{} : {}", lattice.word(edge), printer.print(edge.entry.cat)))
            .collect();
        Some(match pruning.fault? {
            Fault::Direction { edge, side, atom } => {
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
        })
    }

    /// The slash by which an entry takes `atom`, or the name of the type that holds it.
    fn slash(&self, site: &Site, side: Side, atom: Atom) -> Place {
        let (file, cats, start) =
            (&self.analysis.files[site.file], &self.analysis.grammar.cats, site.category());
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

    fn underived(&self, parse: Parse) -> Diagnostic {
        let (grammar, lattice) = (&self.analysis.grammar, parse.lattice().clone());
        if lattice.length() == 0 {
            return self.warning("no-derivation", "an empty sentence has no derivation");
        }
        let stuck = explain::stuck(grammar, &lattice, self.test.goals(self.analysis), self.cancel);
        let warning = self.filtered(&lattice).unwrap_or_else(|| {
            let warning = match explain::caveat(grammar, &lattice) {
                Some(caveat) => self
                    .warning("no-derivation", "no derivation of this sentence was found")
                    .note(caveat),
                None => self.warning("no-derivation", "this sentence has no derivation"),
            };
            let clash = explain::feature_clash(
                grammar,
                &lattice,
                self.test.goals(self.analysis),
                self.cancel,
            );
            let warning = clash.into_iter().fold(warning, Diagnostic::note);
            if stuck.is_some() {
                return warning;
            }
            let pieces: Vec<String> = parse.pieces().iter().map(explain::piece).collect();
            warning.note(format!("its largest pieces are {}", abridged(&pieces.join(" "))))
        });
        match stuck {
            Some((at, reason)) if at < lattice.length() => warning.related(
                self.test.locate(self.analysis, lattice.pieces[at as usize].source.clone()),
                reason,
            ),
            Some((_, reason)) => warning.note(reason),
            None => warning,
        }
    }

    fn overgeneration(&self, mut parse: Parse) -> Diagnostic {
        let readings =
            parse.readings().map_or("a reading".into(), |count| counted(count, "reading"));
        let mut warning = self.warning(
            "overgeneration",
            format!("this sentence should be rejected, but it has {readings}"),
        );
        warning =
            warning.note(format!("it is derived as {}", bracketed(&parse.derivation(0, false))));
        for edge in parse.edges_of(0).into_iter().map(|edge| &parse.lattice().edges[edge]) {
            let place = site_of(self.analysis, parse.lattice(), edge).map(|site| site.category());
            if let Some(place) =
                place.filter(|place| warning.related.iter().all(|(known, _)| known != place))
            {
                warning = warning.related(
                    place,
                    format!("it rests on this entry for `{}`", parse.lattice().word(edge)),
                );
            }
        }
        warning
    }
}
