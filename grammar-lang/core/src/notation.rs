//! The three ways to write a slash, and printing categories in them.

use crate::category::{Cat, Categories, Node, Side, Value};
use crate::grammar::Signature;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Notation {
    #[default]
    Lambek,
    Steedman,
    ArgumentFirst,
}

impl Notation {
    pub const ALL: [Notation; 3] = [Notation::Lambek, Notation::Steedman, Notation::ArgumentFirst];

    pub fn name(self) -> &'static str {
        ["lambek", "steedman", "argument-first"][self as usize]
    }

    pub fn from_name(name: &str) -> Option<Notation> {
        Self::ALL.into_iter().find(|notation| notation.name() == name)
    }

    /// Whether the argument is written before a slash that looks to `side`.
    pub fn argument_first(self, side: Side) -> bool {
        self == Notation::ArgumentFirst || (self == Notation::Lambek && side == Side::Left)
    }
}

/// Writes categories with every nested slash or product in parentheses.
#[derive(Clone, Copy)]
pub struct Printer<'a> {
    pub cats: &'a Categories,
    pub signature: &'a Signature,
    pub notation: Notation,
    /// Names to write in place of the categories they stand for.
    pub aliases: &'a [(Cat, String)],
}

impl Printer<'_> {
    pub fn print(&self, cat: Cat) -> String {
        let [text] = self.print_together([cat]);
        text
    }

    /// Categories that share their variables, as the two sides of a rule do.
    pub fn print_together<const N: usize>(&self, cats: [Cat; N]) -> [String; N] {
        let mut names = Vec::new();
        cats.map(|cat| {
            let mut text = String::new();
            self.write(cat, false, &mut names, &mut text);
            text
        })
    }

    fn write(&self, cat: Cat, nested: bool, names: &mut Vec<(u32, String)>, out: &mut String) {
        if let Some((_, name)) = self.aliases.iter().find(|(alias, _)| *alias == cat) {
            return out.push_str(name);
        }
        let mut infix = |left: Cat, operator: &str, right: Cat, out: &mut String| {
            out.push_str(if nested { "(" } else { "" });
            self.write(left, true, names, out);
            out.push_str(operator);
            let second = out.len();
            self.write(right, true, names, out);
            // `/_` would be read as a restriction on the slash.
            if out[second..].starts_with('_') && operator != "*" {
                out.insert(second, ' ');
            }
            out.push_str(if nested { ")" } else { "" });
        };
        match self.cats.node(cat) {
            Node::Coordinator => out.push_str("coordinator"),
            Node::Hole(_) => out.push('…'),
            Node::Product(a, b) => infix(a, "*", b, out),
            Node::Fun(f) => {
                let mut slash = String::from(f.side.slash());
                slash.extend(f.mode.marks());
                let (a, b) = if self.notation.argument_first(f.side) {
                    (f.arg, f.result)
                } else {
                    (f.result, f.arg)
                };
                infix(a, &slash, b, out);
            }
            Node::Var(var) => write_variable(var, &["X", "Y", "Z"], names, out),
            Node::Atom(atom, features) => {
                out.push_str(&self.signature.atoms[usize::from(atom)]);
                let features = self.cats.features(features);
                for (at, &(feature, value)) in features.iter().enumerate() {
                    out.push_str(if at == 0 { "[" } else { ", " });
                    self.write_feature(feature, value, names, out);
                }
                out.push_str(if features.is_empty() { "" } else { "]" });
            }
        }
    }

    fn write_feature(
        &self,
        feature: u16,
        value: Value,
        names: &mut Vec<(u32, String)>,
        out: &mut String,
    ) {
        let feature = &self.signature.features[usize::from(feature)];
        match value {
            Value::Is(value) => {
                let value = &feature.values[usize::from(value)];
                if self.signature.owners(value).count() > 1 {
                    out.push_str(&format!("{}=", feature.name));
                }
                out.push_str(value);
            }
            Value::Var(var) => {
                out.push_str(&format!("{}=", feature.name));
                let initial =
                    feature.name.chars().next().filter(char::is_ascii_alphabetic).unwrap_or('f');
                write_variable(var, &[&initial.to_ascii_lowercase().to_string()], names, out);
            }
        }
    }
}

fn write_variable(var: u32, stems: &[&str], names: &mut Vec<(u32, String)>, out: &mut String) {
    if !names.iter().any(|(named, _)| *named == var) {
        let numbered = (2..).map(|number| format!("{}{number}", stems[0]));
        let mut candidates = stems.iter().map(|stem| stem.to_string()).chain(numbered);
        let fresh = candidates.find(|name| names.iter().all(|(_, taken)| taken != name));
        names.push((var, fresh.unwrap_or_default()));
    }
    out.push('?');
    out.extend(names.iter().filter(|(named, _)| *named == var).map(|(_, name)| name.as_str()));
}
