//! The grammar's text: settings, declarations, rules, each family with its words, and tests.

use super::category::{Argument, Atom, Category, Shape, Value};
use super::forms::{Form, constant};
use super::lookup::{Sense, Words};
use super::notation::Notation;
use super::rules::{Operation, Rules, Side};
use super::template::{Filling, Pattern, Place, Template};
use super::testbed::Test;
use super::vocabulary::Vocabulary;
use crate::output::Output;
use cgc_core::internal::limits;
use cgc_core::internal::text::{printable, quoted};
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::Hash;

pub fn write(
    name: Option<&str>,
    words: &Words,
    rules: &Rules,
    tests: &[Test],
    vocabulary: Vocabulary,
) -> String {
    let mut body = Writer { out: Output::default(), vocabulary };
    body.rules(rules);
    body.families(words);
    body.tests(tests);
    let mut out = Output::default();
    let name = name.map(|name| format!(" `{}`", readable(name))).unwrap_or_default();
    out.comment(&format!(" The OpenCCG grammar{name}."));
    out.line("notation steedman");
    out.line("calculus ccg");
    out.blank();
    body.vocabulary.declare(&mut out);
    out.line(body.out.finish().trim_end());
    out.finish()
}

struct Writer<'g> {
    out: Output,
    vocabulary: Vocabulary<'g>,
}

impl Writer<'_> {
    fn rules(&mut self, rules: &Rules) {
        let mut items = combinators(rules);
        for raising in &rules.raisings {
            let argument = self.alone(
                &[&raising.argument.shape],
                &raising.argument.atoms,
                &raising.argument.form,
            );
            let mut result = raising.result.shape.clone();
            if raising.has_stack {
                result.arguments.push(Argument::Stack(Default::default()));
            }
            let result = self.alone(&[&result], &raising.result.atoms, &raising.result.form);
            items.push(format!("{}-raising of {argument} to {result}", side(raising.side)));
        }
        if items.is_empty() {
            items.push("application".into());
        }
        self.out.list("rules", ',', distinct(items));
        let mut written = FxHashSet::default();
        for change in &rules.changes {
            let rule = format!(
                "rule {}",
                self.alone(&[&change.from, &change.to], &change.atoms, &change.form)
            );
            if written.insert(rule.clone()) {
                self.out.line(&rule);
                if let Some(name) = change.name {
                    self.out.comment_on_last_line(&format!(" {}", readable(name)));
                }
            }
        }
        self.out.blank();
    }

    /// A category, or the two of a rule with its term, spelled out.
    fn alone(&mut self, shapes: &[&Shape], atoms: &[Atom], form: &Form) -> String {
        let features = self.vocabulary.features;
        let template = Template::of(&[&Pattern::of(atoms, form, features)], features);
        let mut notation = Notation::new(&mut self.vocabulary, shapes, atoms, &template);
        let sides: Vec<String> = shapes.iter().map(|shape| notation.category(shape)).collect();
        let names = notation.names();
        let term = form.term("rule", |value| names.get(&features.place_of(atoms, value)?).cloned());
        let term = if form.is_empty() { String::new() } else { format!(" {{ {term} }}") };
        sides.join(" => ") + &term
    }

    fn families(&mut self, words: &Words) {
        let features = self.vocabulary.features;
        let patterns: Vec<Pattern> = words
            .categories
            .iter()
            .map(|category| Pattern::of(&category.atoms, &category.form, features))
            .collect();
        let mut senses: Vec<&Sense> = words.senses.iter().collect();
        senses.sort_by_key(|sense| sense.origin);
        // Senses of a word may differ only in features that are dropped.
        let mut seen = FxHashSet::default();
        senses.retain(|sense| {
            let category = &words.categories[sense.category];
            let places =
                |value: &Value| Some(format!("{:?}", features.place_of(&category.atoms, value)?));
            let term = category.form.term(&sense.predicate, places);
            seen.insert((&sense.token, outline(category), &patterns[sense.category], term))
        });
        for of_family in senses.chunk_by(|a, b| a.origin.0 == b.origin.0) {
            let family = &words.lexicon.families[of_family[0].origin.0];
            let mut uses = Vec::new();
            for of_entry in of_family.chunk_by(|a, b| a.origin == b.origin) {
                let name = match family.entries[of_entry[0].origin.1].name {
                    entry if family.entries.len() == 1 || entry.is_empty() => family.name.into(),
                    entry => format!("{}-{entry}", family.name),
                };
                let categories = distinct(of_entry.iter().map(|sense| sense.category));
                let calls = self.types(&name, categories, &words.categories, &patterns);
                for sense in of_entry {
                    let (call, names) = &calls[&sense.category];
                    let Category { atoms, form, .. } = &words.categories[sense.category];
                    let own = match sense.token.class_pattern() {
                        Some(_) => "$stem".into(),
                        None if sense.token.text() == sense.predicate => "$word".into(),
                        None => constant(&sense.predicate),
                    };
                    let term = form
                        .term(&own, |value| names.get(&features.place_of(atoms, value)?).cloned());
                    let entry = if features.has_forms {
                        format!("{call} {{ {term} }}")
                    } else {
                        call.clone()
                    };
                    uses.push((sense.token.head(), entry));
                }
            }
            let lines = grouped(uses).into_iter().map(|(word, calls)| (calls, word));
            for (calls, words) in grouped(lines) {
                self.out.entries(&words, &calls);
            }
            self.out.blank();
        }
    }

    /// Declares as few types as the categories of one entry need, and tells how each is then written,
    /// with the names of its variables.
    fn types(
        &mut self,
        name: &str,
        mut left: Vec<usize>,
        categories: &[Category],
        patterns: &[Pattern],
    ) -> FxHashMap<usize, (String, FxHashMap<Place, String>)> {
        let features = self.vocabulary.features;
        let mut calls = FxHashMap::default();
        left.sort_by_key(|&each| std::cmp::Reverse(patterns[each].generality()));
        while let Some(&model) = left.first() {
            let fitting: Vec<usize>;
            (fitting, left) = left.iter().partition(|&&each| {
                outline(&categories[each]) == outline(&categories[model])
                    && patterns[each].fits(&patterns[model], features)
            });
            let own: Vec<&Pattern> = fitting.iter().map(|&each| &patterns[each]).collect();
            let template = Template::of(&own, features);
            let name = self.vocabulary.category_names.fresh(name);
            let Category { shape, atoms, .. } = &categories[model];
            let mut notation = Notation::new(&mut self.vocabulary, &[shape], atoms, &template);
            let parameters = enclosed('(', &notation.parameters(), ')');
            self.out.line(&format!("type {name}{parameters} = {}", notation.category(shape)));
            let names = notation.names();
            for (at, category) in fitting.into_iter().enumerate() {
                calls.insert(
                    category,
                    (format!("{name}{}", self.arguments(&template, at)), names.clone()),
                );
            }
        }
        calls
    }

    /// What follows the name of the type to make it one of its patterns.
    fn arguments(&mut self, template: &Template, pattern: usize) -> String {
        let vocabulary = &mut self.vocabulary;
        let arguments: Vec<String> = template
            .parameters()
            .map(|(_, cell)| vocabulary.set(cell.feature(), &cell.sets[pattern]))
            .collect();
        let narrower: Vec<String> = (template.cells.iter())
            .filter(|cell| matches!(&cell.filling, Filling::Narrowed(wide) if *wide != cell.sets[pattern]))
            .map(|cell| vocabulary.stated(cell.feature(), &cell.sets[pattern]))
            .collect();
        enclosed('(', &arguments, ')') + &enclosed('[', &narrower, ']')
    }

    fn tests(&mut self, tests: &[Test]) {
        let has_forms = self.vocabulary.features.has_forms;
        let line = |test: &Test| {
            let verdict = if test.is_grammatical { "accept" } else { "reject" };
            let remark = if test.is_known_failure { "# known to fail: " } else { "" };
            let is_meant = has_forms && test.is_grammatical && !test.form.is_empty();
            let means =
                is_meant.then(|| format!(" means {{ {} }}", test.form.term("rule", |_| None)));
            format!("{remark}{verdict} {}{}", quoted(&test.sentence), means.unwrap_or_default())
        };
        for line in distinct(tests.iter().map(line)).iter() {
            self.out.line(line);
        }
    }
}

fn side(side: Side) -> &'static str {
    match side {
        Side::Forward => "forward",
        Side::Backward => "backward",
    }
}

/// OpenCCG composes to any degree, but only over slashes that look one way.
fn combinators(rules: &Rules) -> Vec<String> {
    let mut items = Vec::new();
    for &(operation, own) in &rules.combinators {
        let has = |side| rules.combinators.contains(&(operation, side));
        let both = has(Side::Forward) && has(Side::Backward);
        let prefix = if both { String::new() } else { format!("{}-", side(own)) };
        items.push(match operation {
            Operation::Application => continue,
            Operation::Composition => format!("{prefix}composition {}", limits::DEGREE),
            Operation::CrossedComposition => format!("{prefix}crossed {}", limits::DEGREE),
            Operation::Substitution => format!("{}-substitution", side(own)),
            Operation::CrossedSubstitution => format!("{}-crossed-substitution", side(own)),
        });
    }
    if !items.is_empty() {
        items.push("openccg".into());
    }
    items
}

/// A category without its features.
fn outline(category: &Category) -> (&Shape, Vec<&str>) {
    (&category.shape, category.atoms.iter().map(|atom| atom.name.as_str()).collect())
}

fn enclosed(open: char, items: &[String], close: char) -> String {
    if items.is_empty() { String::new() } else { format!("{open}{}{close}", items.join(", ")) }
}

fn readable(name: &str) -> String {
    name.chars().map(printable).collect()
}

/// The first of each.
fn distinct<T: Clone + Eq + Hash>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = FxHashSet::default();
    items.into_iter().filter(|item| seen.insert(item.clone())).collect()
}

/// The values of each key, with the keys in order of appearance.
fn grouped<K: Clone + Eq + Hash, V>(pairs: impl IntoIterator<Item = (K, V)>) -> Vec<(K, Vec<V>)> {
    let mut groups = Vec::<(K, Vec<V>)>::new();
    let mut places = FxHashMap::default();
    for (key, value) in pairs {
        let at = *places.entry(key.clone()).or_insert(groups.len());
        if at == groups.len() {
            groups.push((key, Vec::new()));
        }
        groups[at].1.push(value);
    }
    groups
}
