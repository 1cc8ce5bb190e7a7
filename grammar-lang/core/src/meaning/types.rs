//! The types of terms, and the sorts and constants that a grammar declares.

use super::TermError;
use super::lex::name_length;
use crate::text::nfc;
use crate::{id, limits};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;

id! {
    /// One of an [`Ontology`]'s sorts.
    pub struct SortId(u32);
}

impl SortId {
    /// `e`, which includes every sort.
    pub const THING: SortId = SortId(0);
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Truth,
    Thing(SortId),
    /// From the first to the second.
    Function(Arc<[Type; 2]>),
    Pair(Arc<[Type; 2]>),
    Variable(u32),
}

impl Type {
    pub const THING: Type = Type::Thing(SortId::THING);

    pub fn to(self, result: Type) -> Type {
        Type::Function(Arc::new([self, result]))
    }

    pub fn with(self, second: Type) -> Type {
        Type::Pair(Arc::new([self, second]))
    }

    /// How many arguments it takes.
    pub fn arity(&self) -> usize {
        if let Type::Function(parts) = self { 1 + parts[1].arity() } else { 0 }
    }

    /// This type with each variable replaced by what `change` makes of it.
    pub fn substituted(&self, change: &mut impl FnMut(u32) -> Type) -> Type {
        match self {
            Type::Variable(var) => change(*var),
            Type::Function(parts) => parts[0].substituted(change).to(parts[1].substituted(change)),
            Type::Pair(parts) => parts[0].substituted(change).with(parts[1].substituted(change)),
            Type::Truth | Type::Thing(_) => self.clone(),
        }
    }

    pub fn has_variables(&self) -> bool {
        match self {
            Type::Variable(_) => true,
            Type::Function(parts) | Type::Pair(parts) => parts.iter().any(Type::has_variables),
            Type::Truth | Type::Thing(_) => false,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sort {
    pub name: String,
    /// The sorts that include it, directly or not, in order. `e` is not listed.
    pub above: Vec<SortId>,
}

/// The sorts of a grammar, and the types of its constants.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ontology {
    /// `e` is the first.
    pub sorts: Vec<Sort>,
    pub constants: FxHashMap<Arc<str>, Type>,
}

impl Default for Ontology {
    fn default() -> Ontology {
        let thing = Sort { name: "e".into(), above: Vec::new() };
        Ontology { sorts: vec![thing], constants: FxHashMap::default() }
    }
}

impl Ontology {
    pub fn sort_named(&self, name: &str) -> Option<SortId> {
        self.sorts.iter().position(|sort| sort.name == name).map(SortId::new)
    }

    pub fn includes(&self, wider: SortId, narrower: SortId) -> bool {
        wider == narrower
            || wider == SortId::THING
            || self.sorts[narrower.index()].above.binary_search(&wider).is_ok()
    }

    /// Whether neither sort includes the other.
    pub fn clash(&self, first: SortId, second: SortId) -> bool {
        !self.includes(first, second) && !self.includes(second, first)
    }

    pub fn print(&self, of: &Type) -> String {
        let [text] = self.print_together([of]);
        text
    }

    /// Types that share their variables, which are named in the order of their appearance.
    pub fn print_together<const N: usize>(&self, types: [&Type; N]) -> [String; N] {
        let mut variables = Vec::new();
        types.map(|each| self.written(each, false, &mut variables))
    }

    fn written(&self, of: &Type, is_nested: bool, variables: &mut Vec<u32>) -> String {
        let (parts, sign) = match of {
            Type::Truth => return "t".into(),
            Type::Thing(sort) => return self.sorts[sort.index()].name.clone(),
            Type::Variable(var) => {
                if !variables.contains(var) {
                    variables.push(*var);
                }
                return match variables.iter().take_while(|known| *known != var).count() {
                    at @ ..26 => format!("?{}", char::from(b'a' + at as u8)),
                    at => format!("?a{at}"),
                };
            }
            Type::Function(parts) => (parts, "->"),
            Type::Pair(parts) => (parts, "*"),
        };
        let first = self.written(&parts[0], true, variables);
        let second = self.written(&parts[1], sign == "*", variables);
        if is_nested {
            format!("({first} {sign} {second})")
        } else {
            format!("{first} {sign} {second}")
        }
    }
}

/// A type as it is written.
pub struct WrittenType {
    /// Each `Thing` in it has the number of one of the `sorts`.
    shape: Type,
    /// Where each name of a sort stands.
    pub sorts: Vec<Range<usize>>,
}

impl WrittenType {
    /// Reads `e -> t`, `<e,t>`, `e * e` or `?a -> ?a`.
    pub fn parse(text: &str) -> Result<WrittenType, TermError> {
        let mut reader =
            TypeReader { text, at: 0, sorts: Vec::new(), variables: Vec::new(), parts: 0 };
        let shape = reader.function()?;
        if !reader.rest().is_empty() {
            return Err(reader.expected("`->` or the end of the type"));
        }
        Ok(WrittenType { shape, sorts: reader.sorts })
    }

    /// The type, or where `text` names a sort that `ontology` lacks.
    pub fn resolve(&self, text: &str, ontology: &Ontology) -> Result<Type, Range<usize>> {
        fn with_sorts(shape: &Type, sorts: &[SortId]) -> Type {
            match shape {
                Type::Thing(at) => Type::Thing(sorts[at.index()]),
                Type::Function(parts) => {
                    with_sorts(&parts[0], sorts).to(with_sorts(&parts[1], sorts))
                }
                Type::Pair(parts) => {
                    with_sorts(&parts[0], sorts).with(with_sorts(&parts[1], sorts))
                }
                Type::Truth | Type::Variable(_) => shape.clone(),
            }
        }
        let find =
            |at: &Range<usize>| ontology.sort_named(&nfc(&text[at.clone()])).ok_or(at.clone());
        let sorts: Vec<SortId> = self.sorts.iter().map(find).collect::<Result<_, _>>()?;
        Ok(with_sorts(&self.shape, &sorts))
    }
}

struct TypeReader<'a> {
    text: &'a str,
    at: usize,
    sorts: Vec<Range<usize>>,
    variables: Vec<&'a str>,
    parts: usize,
}

impl<'a> TypeReader<'a> {
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn eat(&mut self, spellings: &[&str]) -> bool {
        let rest = self.rest();
        let found = spellings.iter().find(|spelling| rest.starts_with(**spelling));
        self.at += found.map_or(0, |spelling| spelling.len());
        found.is_some()
    }

    fn expect(&mut self, spellings: &[&str]) -> Result<(), TermError> {
        if self.eat(spellings) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{}`", spellings[0])))
        }
    }

    fn expected(&mut self, what: &str) -> TermError {
        let length = self.rest().chars().next().map_or(0, char::len_utf8);
        TermError::new(format!("expected {what}"), self.at..self.at + length)
    }

    fn function(&mut self) -> Result<Type, TermError> {
        let mut first = self.operand()?;
        while self.eat(&["*", "×"]) {
            first = first.with(self.operand()?);
        }
        Ok(if self.eat(&["->", "→"]) { first.to(self.function()?) } else { first })
    }

    fn operand(&mut self) -> Result<Type, TermError> {
        self.parts += 1;
        if self.parts > limits::NESTING {
            let message =
                format!("this type has more than {} parts, which is the limit", limits::NESTING);
            return Err(TermError { message, span: 0..self.text.len(), past_limit: true });
        }
        if self.eat(&["("]) {
            let inner = self.function()?;
            return self.expect(&[")"]).map(|()| inner);
        }
        if self.eat(&["<", "⟨"]) {
            let argument = self.function()?;
            self.expect(&[","])?;
            let result = self.function()?;
            return self.expect(&[">", "⟩"]).map(|()| argument.to(result));
        }
        let is_variable = self.eat(&["?"]);
        let rest = self.rest();
        let name = &rest[..name_length(rest)];
        if name.is_empty() {
            return Err(self.expected("a type, such as `e`, `t` or `e -> t`"));
        }
        self.at += name.len();
        if is_variable {
            if !self.variables.contains(&name) {
                self.variables.push(name);
            }
            return Ok(Type::Variable(
                self.variables.iter().take_while(|known| **known != name).count() as u32,
            ));
        }
        if name == "t" {
            return Ok(Type::Truth);
        }
        self.sorts.push(self.at - name.len()..self.at);
        Ok(Type::Thing(SortId::new(self.sorts.len() - 1)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reprinted(text: &str) -> Result<String, String> {
        let ontology = Ontology::default();
        let written = WrittenType::parse(text).map_err(|error| error.message)?;
        let resolved = written.resolve(text, &ontology).map_err(|at| text[at].to_string())?;
        Ok(ontology.print(&resolved))
    }

    #[test]
    fn both_ways_to_write_a_type_read_alike() {
        assert_eq!(reprinted("<<e,t>,<e,t>>").unwrap(), "(e -> t) -> e -> t");
        assert_eq!(reprinted("(e->t)→e->t").unwrap(), "(e -> t) -> e -> t");
        assert_eq!(reprinted("?x * e -> ?x").unwrap(), "(?a * e) -> ?a");
        assert_eq!(reprinted("e -> city").unwrap_err(), "city");
        assert_eq!(reprinted("<e,t").unwrap_err(), "expected `>`");
        assert!(reprinted(&"(".repeat(100_000)).unwrap_err().contains("limit"));
    }
}
