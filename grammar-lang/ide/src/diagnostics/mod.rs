//! Diagnostics for programs, for editors' problem matchers and for people.

mod record;
mod snippet;

pub use record::{Location, Record};

use crate::plain::tame;
use cgc_compiler::internal::{Analysis, Diagnostic, Place, Severity};
use cgc_core::internal::text::{counted, listed};
use codespan_reporting::term::termcolor::Buffer;
use std::collections::{BTreeMap, HashMap};
use std::fmt::{self, Write};

/// How many diagnostics are drawn for one code. The other formats list them all.
fn most_drawn(severity: Severity) -> usize {
    match severity {
        Severity::Error => 20,
        Severity::Warning => 10,
        Severity::Hint => 3,
    }
}

/// Some of the diagnostics of one grammar.
pub struct Report<'a> {
    pub analysis: &'a Analysis,
    pub diagnostics: Vec<&'a Diagnostic>,
}

impl<'a> Report<'a> {
    /// The errors, which keep a grammar from being used.
    pub fn of_errors(analysis: &'a Analysis) -> Report<'a> {
        let errors = analysis.diagnostics.iter().filter(|found| found.severity == Severity::Error);
        Report { analysis, diagnostics: errors.collect() }
    }

    pub fn tally(&self) -> Tally {
        let mut tally = Tally::default();
        for found in &self.diagnostics {
            let count = match found.severity {
                Severity::Error => &mut tally.errors,
                Severity::Warning => &mut tally.warnings,
                Severity::Hint => &mut tally.hints,
            };
            *count += 1 + found.also.len();
        }
        tally
    }

    /// Each place of each diagnostic, in order.
    fn by_place(&self) -> Vec<(Place, &'a Diagnostic)> {
        let mut each = Vec::new();
        for &found in &self.diagnostics {
            each.extend(found.places().map(|place| (place, found)));
        }
        each.sort_by_key(|(place, found)| (*place, found.code));
        each
    }

    /// One for each place.
    pub fn records(&self) -> impl Iterator<Item = Record> {
        let each = self.by_place().into_iter();
        each.map(|(place, found)| Record::of(self.analysis, &found.moved(found.place, place)))
    }

    /// A line for each place, as compilers write them.
    pub fn lines(&self) -> String {
        let mut out = String::new();
        for (place, found) in self.by_place() {
            let location = Location::of(self.analysis, place);
            let severity = found.severity.name();
            let line =
                format!("{location}: {severity}[{}]: {}", found.code, record::headline(found));
            out.extend([&tame(&line), "\n"]);
        }
        out
    }

    /// Entries that share a category and a fault: the first diagnostic, and the other places.
    fn groups(&self) -> Vec<(&'a Diagnostic, Vec<Place>)> {
        let mut groups: Vec<(&Diagnostic, Vec<Place>)> = Vec::new();
        let mut numbers = HashMap::new();
        for &found in &self.diagnostics {
            let number = match found.topic {
                Some(topic) => {
                    let key = (found.code, found.severity.name(), topic);
                    *numbers.entry(key).or_insert(groups.len())
                }
                None => groups.len(),
            };
            match groups.get_mut(number) {
                Some((_, others)) => others.extend(found.places()),
                None => groups.push((found, found.also.clone())),
            }
        }
        groups
    }

    /// Each in its source. A group of entries is drawn once.
    pub fn drawn(&self, is_coloured: bool) -> String {
        let blank = if is_coloured { Buffer::ansi() } else { Buffer::no_color() };
        let mut out = String::new();
        let mut drawn = BTreeMap::<_, usize>::new();
        let mut left_out = BTreeMap::<_, usize>::new();
        for (found, others) in self.groups() {
            let kind = (found.severity, found.code);
            let count = drawn.entry(kind).or_default();
            *count += 1;
            if *count > most_drawn(found.severity) {
                *left_out.entry(kind).or_default() += 1 + others.len();
                continue;
            }
            let mut diagnostic = found.moved(found.place, found.place);
            if let Some(&next) = others.iter().min() {
                let places = counted(others.len(), "other place");
                let next = Location::of(self.analysis, next);
                diagnostic = diagnostic.note(format!("the same holds in {places}, next at {next}"));
            }
            out += &snippet::draw(self.analysis, &diagnostic, blank.clone());
        }
        for ((severity, code), count) in left_out {
            let more = counted(count, &format!("more {}", severity.name()));
            let _ = writeln!(out, "… and {more} [{code}]; `--format short` lists all");
        }
        out
    }
}

/// It prints as "1 error and 2 hints".
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub errors: usize,
    pub warnings: usize,
    pub hints: usize,
}

impl fmt::Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let kinds = [(self.errors, "error"), (self.warnings, "warning"), (self.hints, "hint")];
        let present = kinds.into_iter().filter(|(count, _)| *count > 0);
        let each: Vec<String> = present.map(|(count, kind)| counted(count, kind)).collect();
        if each.is_empty() {
            return out.write_str("no errors or warnings");
        }
        out.write_str(&listed(&each, "and"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_format_accounts_for_every_place() {
        let entries: String = (0..25).map(|number| format!("w{number} : x{number}\n")).collect();
        let analysis = crate::analysed(&format!("atoms s\n{entries}"));
        let report = Report::of_errors(&analysis);
        assert_eq!(report.tally().to_string(), "25 errors");
        assert_eq!(report.records().count(), 25);
        assert_eq!(report.lines().lines().count(), 25);
        assert!(report.drawn(false).contains("… and 5 more errors [unknown-atom]"));
    }
}
