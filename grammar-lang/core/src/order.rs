//! The one order of a word's entries, which every order of readings follows from.
//!
//! It depends on nothing but the entries: not on where they stand in the source, on the other words,
//! or on the numbers that atoms and categories happen to have. Smaller categories come first, then
//! those whose names sort first, and entries with one category go by the text of their terms.

use crate::category::{Cat, Categories, Node, Value};
use crate::grammar::{Entry, Signature};
use std::cmp::Ordering;

#[derive(Clone, Copy)]
pub struct Order<'a> {
    pub cats: &'a Categories,
    pub signature: &'a Signature,
}

/// What a category says apart from its shape, in the order in which it is read.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Detail<'a> {
    End,
    Feature(&'a str),
    Value(&'a str),
    /// A variable, numbered by its first appearance, and whether a tag stands for it.
    Variable(usize, bool),
    Mode(u32),
    Shape(String),
}

impl<'a> Order<'a> {
    pub fn sort(self, entries: &mut [Entry]) {
        entries.sort_by(|a, b| self.compare(a.cat, b.cat).then_with(|| a.meaning.cmp(&b.meaning)));
    }

    /// Sorts the entries from `first` on. Of those that differ only in weight, the heaviest stays.
    pub fn arrange(self, entries: &mut Vec<Entry>, first: usize) {
        self.sort(&mut entries[first..]);
        let mut kept = first;
        for at in first..entries.len() {
            let (earlier, later) = entries.split_at_mut(at);
            match earlier[first..kept].last_mut() {
                Some(last) if (last.cat, &last.meaning) == (later[0].cat, &later[0].meaning) => {
                    last.weight = last.weight.max(later[0].weight);
                }
                _ => {
                    entries.swap(kept, at);
                    kept += 1;
                }
            }
        }
        entries.truncate(kept);
    }

    #[inline]
    pub fn compare(self, a: Cat, b: Cat) -> Ordering {
        if a == b {
            return Ordering::Equal;
        }
        (self.cats.size(a).cmp(&self.cats.size(b)))
            .then_with(|| self.compare_shapes(self.cats.shape(a), self.cats.shape(b)))
            .then_with(|| self.details(a).cmp(&self.details(b)))
    }

    fn compare_shapes(self, a: Cat, b: Cat) -> Ordering {
        let kind = |node: Node| match node {
            Node::Atom(..) => 0,
            Node::Fun(_) => 1,
            Node::Product(..) => 2,
            Node::Var(_) => 3,
            Node::Coordinator(_) => 4,
            Node::Hole(_) => 5,
            Node::Marked(..) => 6,
        };
        match (self.cats.node(a), self.cats.node(b)) {
            _ if a == b => Ordering::Equal,
            (Node::Atom(a, _), Node::Atom(b, _)) => {
                self.signature.atom(a).cmp(self.signature.atom(b))
            }
            (Node::Fun(f), Node::Fun(g)) => (f.side.cmp(&g.side))
                .then_with(|| self.cats.sign_of(a).cmp(&self.cats.sign_of(b)))
                .then_with(|| f.mode.0.cmp(&g.mode.0))
                .then_with(|| self.compare_shapes(f.result, g.result))
                .then_with(|| self.compare_shapes(f.arg, g.arg)),
            (Node::Product(a, b), Node::Product(c, d)) => {
                self.compare_shapes(a, c).then_with(|| self.compare_shapes(b, d))
            }
            (Node::Marked(_, first), Node::Marked(_, second)) => {
                (self.cats.sign_of(a).cmp(&self.cats.sign_of(b)))
                    .then_with(|| self.compare_shapes(first, second))
            }
            (a, b) => kind(a).cmp(&kind(b)),
        }
    }

    fn details(self, cat: Cat) -> Vec<Detail<'a>> {
        let (mut details, mut seen) = (Vec::new(), Vec::new());
        let mut numbered = |var: u32| {
            seen.iter().position(|&known| known == var).unwrap_or_else(|| {
                seen.push(var);
                seen.len() - 1
            })
        };
        self.cats.walk(cat, &mut |part| match self.cats.node(part) {
            Node::Fun(f) => details.push(Detail::Mode(f.mode.0)),
            Node::Var(var) => details.push(Detail::Variable(numbered(var), false)),
            Node::Atom(_, features) => {
                let mut features = self.cats.features(features).clone();
                features.sort_by_key(|(feature, _)| &self.signature.feature(*feature).name);
                for (feature, value) in features {
                    details.push(Detail::Feature(&self.signature.feature(feature).name));
                    details.extend(value.variable().map(|var| {
                        Detail::Variable(numbered(var), matches!(value, Value::Tagged(_)))
                    }));
                    let first = details.len();
                    let allowed = self.cats.allowed(value).unwrap_or_default();
                    details.extend(
                        allowed
                            .values()
                            .iter()
                            .map(|&value| Detail::Value(self.signature.value(feature, value))),
                    );
                    details[first..].sort();
                }
                details.push(Detail::End);
            }
            Node::Coordinator(_) => {
                for clause in self.cats.clauses(part) {
                    let printer = crate::notation::Printer {
                        cats: self.cats,
                        signature: self.signature,
                        notation: Default::default(),
                        aliases: &[],
                    };
                    details.push(Detail::Shape(printer.print(self.cats.shape(clause))));
                    details.extend(self.details(clause));
                }
            }
            Node::Product(..) | Node::Marked(..) | Node::Hole(_) => {}
        });
        details
    }
}
