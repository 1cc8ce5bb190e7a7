//! The learnt grammar as source that a person can read and edit.

use crate::frame::Frame;
use crate::pairs::Pair;
use crate::types::Types;
use cgc_compiler::internal::Analysis;
use cgc_core::internal::Grammar;
use cgc_core::internal::category::Cat;
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::meaning::types::Type;
use cgc_core::internal::meaning::{Dialect, Form, Term, is_number, parse};
use cgc_core::internal::settings::TypeChange;
use cgc_core::internal::text::{counted, spelled};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

const WIDTH: usize = 100;

pub struct Line {
    pub words: String,
    /// Whether it is for the unknown words that start with `words`.
    pub is_pattern: bool,
    pub entry: Entry,
    pub uses: usize,
    pub is_given: bool,
}

pub struct Output {
    pub lines: Vec<Line>,
    /// Each with its uses.
    pub rules: Vec<(TypeChange, usize)>,
}

fn braced(term: Option<&str>) -> String {
    term.map_or(String::new(), |term| format!(" {{ {term} }}"))
}

fn entry(head: &str, category: &str, entry: &Entry) -> String {
    format!("{head} : {category}{}{}", braced(entry.meaning.as_deref()), entry.weight.annotation())
}

pub fn plain_entry(grammar: &Grammar, word: &str, own: &Entry) -> String {
    entry(&spelled(word), &grammar.print(own.cat), own) + "\n"
}

pub fn open_classes(grammar: &Grammar) -> String {
    let mut text = String::new();
    for class in grammar.lexicon.open_classes() {
        let head = format!("`{}`", class.pattern.source());
        text.extend(
            class.entries.iter().map(|own| entry(&head, &grammar.print(own.cat), own) + "\n"),
        );
    }
    text
}

pub fn rule(grammar: &Grammar, rule: &TypeChange) -> String {
    format!(
        "rule {}{}",
        grammar.print_change(rule.functor, rule.meaning.as_deref()),
        rule.weight.annotation()
    )
}

impl Line {
    fn written(&self, category: &str) -> String {
        if self.is_pattern {
            let escaped = |c: char| {
                if c.is_alphanumeric() { c.to_string() } else { format!("\\x{{{:x}}}", c as u32) }
            };
            let start: String = self.words.chars().map(escaped).collect();
            let rest = if start.is_empty() { ".+" } else { ".*" };
            return entry(&format!("`{start}{rest}`"), category, &self.entry) + "\n";
        }
        let comment = match self.uses {
            0 if self.is_given || self.entry.meaning.is_none() => String::new(),
            0 => " # by analogy".into(),
            uses => format!(" # {}", counted(uses, "use")),
        };
        entry(&spelled(&self.words), category, &self.entry) + &comment + "\n"
    }
}

/// The learnt entries under a type for each category, the most used first.
fn by_type(analysis: &Analysis, frame: &Frame, lines: Vec<&Line>) -> String {
    let grammar = &frame.grammar;
    let mut groups = BTreeMap::<Cat, Vec<&Line>>::new();
    for line in lines {
        groups.entry(line.entry.cat).or_default().push(line);
    }
    let mut groups: Vec<_> = groups.into_iter().collect();
    groups.sort_by_key(|(_, lines)| Reverse(lines.iter().map(|line| line.uses).sum::<usize>()));
    let mut names = BTreeSet::new();
    let mut text = String::new();
    for (cat, mut lines) in groups {
        lines.sort_by_key(|line| {
            (line.is_pattern, Reverse(line.uses), &line.words, Reverse(line.entry.weight))
        });
        let mut category = grammar.print(cat);
        text.push('\n');
        if let Some(functor) = grammar.cats.functor(cat) {
            let kind = match functor.result {
                result if result == frame.atoms.verb && functor.arg == frame.atoms.thing => {
                    "relation"
                }
                result if result == frame.atoms.thing && functor.arg == result => "function",
                result if result == functor.arg => "modifier",
                _ if functor.arg == frame.atoms.thing => "predicate",
                _ => "operator",
            };
            let numbered = (1..)
                .map(|number| if number == 1 { kind.into() } else { format!("{kind}{number}") });
            let is_free =
                |name: &String| analysis.names.get(name).is_none() && names.insert(name.clone());
            let name = numbered.into_iter().find(is_free).unwrap_or_default();
            text += &format!("type {name} = {}\n", std::mem::replace(&mut category, name.clone()));
        }
        text.extend(lines.iter().map(|line| line.written(&category)));
    }
    text
}

/// The declarations of all constants, if the grammar has any or has sorts.
fn constants(analysis: &Analysis, types: &Types, lines: &[Line]) -> String {
    let ontology = &types.ontology;
    if !analysis.names.semantics.lists_constants && ontology.sorts.len() == 1 {
        return String::new();
    }
    let mut all = ontology.constants.clone();
    for term in
        lines.iter().filter_map(|line| parse(line.entry.meaning.as_deref()?, Dialect::Cgc).ok())
    {
        let of = if matches!(term.term.form(), Form::Const(_)) {
            Type::THING
        } else {
            Type::Variable(0)
        };
        term.term.constants(&mut |name| _ = all.entry(name.clone()).or_insert(of.clone()));
    }
    let mut by_type = BTreeMap::<String, BTreeSet<String>>::new();
    for (name, of) in all.iter().filter(|(name, _)| !is_number(name) && &***name != "true") {
        by_type.entry(ontology.print(of)).or_default().insert(Term::constant(name).to_string());
    }
    let mut text = String::new();
    for (of, names) in by_type {
        let names: Vec<String> = names.into_iter().collect();
        let widest = names.iter().map(|name| name.len() + 2).max().unwrap_or(1);
        for some in names.chunks((WIDTH / widest).max(1)) {
            text += &format!("constant {} : {of}\n", some.join(", "));
        }
    }
    text
}

impl Output {
    pub fn source(
        &self,
        analysis: &Analysis,
        frame: &Frame,
        pairs: &[Pair],
        types: &Types,
    ) -> String {
        let grammar = &frame.grammar;
        let mut text = format!(
            "# Learnt from {}. The reading with the largest product of weights is the best.\n",
            counted(pairs.len(), "pair")
        );
        text += &frame.header;
        let mut section = |title: &str, body: String| {
            if !body.is_empty() {
                text += &format!("\n# {title}\n{body}");
            }
        };
        let rules = self
            .rules
            .iter()
            .map(|(own, uses)| format!("{} # {}\n", rule(grammar, own), counted(uses, "use")));
        section("Rules that make one category of another.", rules.collect());
        let (mut skipped, spoken): (Vec<&Line>, Vec<&Line>) =
            self.lines.iter().partition(|line| Some(line.entry.cat) == frame.atoms.skip);
        let (given, learnt): (Vec<&Line>, Vec<&Line>) =
            spoken.into_iter().partition(|line| line.is_given);
        let plain = |lines: Vec<&Line>| {
            lines
                .iter()
                .map(|line| line.written(&grammar.print(line.entry.cat)))
                .collect::<String>()
        };
        section(
            "Learnt entries. A pattern is for forms that no pair had.",
            by_type(analysis, frame, learnt),
        );
        skipped.sort_by_key(|line| (line.is_pattern, Reverse(line.uses), &line.words));
        section("Words that may be passed over, each at its price.", plain(skipped));
        section(
            "The entries that were given, with their new weights.",
            plain(given) + &open_classes(grammar),
        );
        section("The types of the constants.", constants(analysis, types, &self.lines));
        section("The tests that were given.", frame.tests.clone());
        text
    }
}
