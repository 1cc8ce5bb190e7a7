//! Diagnostics for people, for editors' problem matchers and for programs.

use crate::failure::{Failure, Outcome};
use crate::options::Format;
use crate::snippet;
use crate::terminal::{colours, print, tame};
use cgc_compiler::internal::{Analysis, Diagnostic, Place, Safety, Severity};
use cgc_core::internal::text::{counted, listed};
use cgc_syntax::Span;
use codespan_reporting::term::termcolor::Buffer;
use serde_json::{Value, json};

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};

/// How many errors, warnings and hints are drawn for one code. Other formats list them all.
const DRAWN: [usize; 3] = [20, 10, 3];

pub struct Locator<'a> {
    pub analysis: &'a Analysis,
}

impl<'a> Locator<'a> {
    pub fn new(analysis: &'a Analysis) -> Locator<'a> {
        Locator { analysis }
    }

    pub fn position(&self, file: usize, offset: u32) -> (usize, usize) {
        self.analysis.files[file].position(offset)
    }

    pub fn line(&self, file: usize, number: usize) -> Span {
        self.analysis.files[file].line(number)
    }

    pub fn path(&self, file: usize) -> String {
        self.analysis.files[file].path.display().to_string()
    }

    /// `file:line:column`.
    pub fn name(&self, place: Place) -> String {
        let (line, column) = self.position(place.file, place.span.start);
        format!("{}:{line}:{column}", self.path(place.file))
    }

    /// `fields`, an object, with those of `place` added.
    pub fn placed(&self, place: Place, mut fields: Value) -> Value {
        let [(line, column), (end_line, end_column)] =
            [place.span.start, place.span.end].map(|at| self.position(place.file, at));
        fields["file"] = self.path(place.file).into();
        for (name, number) in
            [("line", line), ("column", column), ("end_line", end_line), ("end_column", end_column)]
        {
            fields[name] = number.into();
        }
        fields
    }

    pub fn json(&self, diagnostic: &Diagnostic) -> Value {
        let Diagnostic { code, severity, message, label, notes, .. } = diagnostic;
        let mut object = self.placed(
            diagnostic.place,
            json!({ "code": code.name(), "severity": severity.name(), "message": headline(message, label) }),
        );
        object["notes"] = json!(notes);
        object["related"] = diagnostic
            .related
            .iter()
            .map(|(place, label)| self.placed(*place, json!({ "message": label })))
            .collect();
        let edits = |edits: &[(Place, String)]| {
            edits
                .iter()
                .map(|(place, text)| self.placed(*place, json!({ "text": text })))
                .collect::<Value>()
        };
        let fixes = diagnostic
            .fixes
            .iter()
            .map(|fix| json!({ "title": fix.title, "automatic": fix.safety == Safety::Safe, "safety": fix.safety.name(), "edits": edits(&fix.edits) }));
        object["fixes"] = fixes.collect();
        object
    }

    fn short(&self, diagnostic: &Diagnostic, place: Place) -> String {
        let Diagnostic { code, severity, message, label, .. } = diagnostic;
        tame(&format!(
            "{}: {}[{code}]: {}",
            self.name(place),
            severity.name(),
            headline(message, label)
        ))
        .into()
    }

    /// Entries that share a category and a fault are drawn once.
    fn human(&self, diagnostics: &[&Diagnostic], out: &mut Buffer) {
        let (mut groups, mut known) = (Vec::<(&Diagnostic, Vec<Place>)>::new(), HashMap::new());
        for (at, &diagnostic) in diagnostics.iter().enumerate() {
            let key = (diagnostic.code, diagnostic.severity.name(), diagnostic.topic.ok_or(at));
            let group = *known.entry(key).or_insert(groups.len());
            match groups.get_mut(group) {
                Some((_, others)) => others.extend(diagnostic.places()),
                None => groups.push((diagnostic, diagnostic.also.clone())),
            }
        }
        let (mut drawn, mut left_out) = (HashMap::<_, usize>::new(), BTreeMap::<_, usize>::new());
        for (diagnostic, mut others) in groups {
            let count = drawn.entry((diagnostic.code, diagnostic.severity.name())).or_default();
            *count += 1;
            if *count > DRAWN[diagnostic.severity as usize] {
                *left_out.entry((diagnostic.severity, diagnostic.code)).or_default() +=
                    1 + others.len();
                continue;
            }
            let mut diagnostic = diagnostic.moved(diagnostic.place, diagnostic.place);
            others.sort_unstable();
            if let Some(&next) = others.first() {
                diagnostic = diagnostic.note(format!(
                    "the same holds in {}, next at {}",
                    counted(others.len(), "other place"),
                    self.name(next)
                ));
            }
            snippet::draw(self, &diagnostic, out);
        }
        for ((severity, code), count) in left_out {
            let _ = writeln!(
                out,
                "… and {} [{code}]; `--format short` lists all",
                counted(count, &format!("more {}", severity.name()))
            );
        }
    }

    pub fn render(&self, diagnostics: &[&Diagnostic], format: Format, colour: bool) -> Vec<u8> {
        let mut out = if colour { Buffer::ansi() } else { Buffer::no_color() };
        if format == Format::Human {
            self.human(diagnostics, &mut out);
            return out.into_inner();
        }
        let mut each: Vec<(Place, &Diagnostic)> = diagnostics
            .iter()
            .flat_map(|&found| found.places().map(move |place| (place, found)))
            .collect();
        each.sort_by_key(|(place, found)| (*place, found.code));
        for (place, found) in each {
            let line = if format == Format::Json {
                self.json(&found.moved(found.place, place)).to_string()
            } else {
                self.short(found, place)
            };
            let _ = writeln!(out, "{line}");
        }
        out.into_inner()
    }
}

fn headline(message: &str, label: &str) -> String {
    if label.is_empty() { message.into() } else { format!("{message}: {label}") }
}

/// How many errors, warnings and hints there are.
#[derive(Clone, Copy, Default)]
pub struct Tally(pub [usize; 3]);

impl Tally {
    pub fn of(diagnostics: &[&Diagnostic]) -> Tally {
        let mut tally = Tally::default();
        diagnostics
            .iter()
            .for_each(|found| tally.0[found.severity as usize] += 1 + found.also.len());
        tally
    }

    pub fn summary(self) -> String {
        let each =
            ["error", "warning", "hint"].into_iter().zip(self.0).filter(|(_, count)| *count > 0);
        let each: Vec<String> = each.map(|(kind, count)| counted(count, kind)).collect();
        if each.is_empty() { "no errors or warnings".into() } else { listed(&each, "and") }
    }
}

pub fn show(analysis: &Analysis, diagnostics: &[&Diagnostic], format: Format) -> Outcome<Tally> {
    print(Locator::new(analysis).render(diagnostics, format, colours(&io::stdout())))?;
    Ok(Tally::of(diagnostics))
}

/// For commands whose output is something else: fails if there are errors, showing them on standard error.
pub fn refuse_errors(analysis: &Analysis) -> Outcome<()> {
    refuse(
        analysis,
        analysis.diagnostics.iter().filter(|found| found.severity == Severity::Error).collect(),
    )
}

pub fn refuse(analysis: &Analysis, errors: Vec<&Diagnostic>) -> Outcome<()> {
    if errors.is_empty() {
        return Ok(());
    }
    let _ = io::stderr().write_all(&Locator::new(analysis).render(
        &errors,
        Format::Human,
        colours(&io::stderr()),
    ));
    Err(Failure::input(format!(
        "`{}` has {}",
        analysis.files[0].path.display(),
        Tally::of(&errors).summary()
    )))
}
