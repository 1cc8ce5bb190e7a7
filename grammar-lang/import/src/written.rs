//! Categories as CCG's tools write them: the result first, grouping to the left.

use cgc_core::internal::category::{Mode, Side};
use cgc_core::internal::limits;
use cgc_core::internal::text::{is_invisible, is_letter, look_alike, nfc, shortened};

/// One item between an atom's brackets: `dcl`, or `case=nom`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tag {
    pub feature: Option<String>,
    pub value: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Written {
    Name(String, Vec<Tag>),
    Functor { result: Box<Written>, side: Side, mode: Mode, arg: Box<Written> },
}

/// Treebanks use punctuation marks as atoms, which cgc's language has other uses for.
const PUNCTUATION: [(char, &str); 4] =
    [(',', "Comma"), ('.', "Period"), (':', "Colon"), (';', "Semicolon")];

pub fn is_punctuation(atom: &str) -> bool {
    PUNCTUATION.iter().any(|(_, name)| *name == atom)
        || matches!(atom, "LRB" | "RRB" | "LQU" | "RQU")
}

/// Whether `atom` is that of a conjunction or a punctuation mark.
pub fn is_connective(atom: &str) -> bool {
    atom == "conj" || is_punctuation(atom)
}

/// The mark that a treebank has for `atom`.
pub fn punctuation_mark(atom: &str) -> Option<char> {
    PUNCTUATION.iter().find(|(_, name)| *name == atom).map(|(mark, _)| *mark)
}

/// The atom for a word that is one such mark.
pub fn punctuation_atom(word: &str) -> Option<&'static str> {
    PUNCTUATION.iter().find(|(mark, _)| word.chars().eq([*mark])).map(|(_, name)| *name)
}

/// Whether cgc reads `text` as one name.
pub fn is_name(text: &str) -> bool {
    !text.is_empty() && !text.starts_with('_') && text.chars().all(is_letter)
}

/// Whether `name` means something else in a cgc category.
pub fn is_reserved(name: &str) -> bool {
    let mut chars = name.chars();
    name == "coordinator"
        || matches!((chars.next(), chars.next()), (Some('\u{370}'..='\u{3ff}'), None))
}

/// The start of `text`, short enough to quote in a message.
pub fn excerpt(text: &str) -> String {
    format!("`{}`", shortened(text, 60).replace(char::is_control, " "))
}

impl Written {
    pub fn parse(text: &str) -> Result<Written, String> {
        Written::read(text, false)
    }

    /// The same, where a feature's value may be a variable such as `?n`.
    pub fn parse_with_variables(text: &str) -> Result<Written, String> {
        Written::read(text, true)
    }

    fn read(text: &str, has_variables: bool) -> Result<Written, String> {
        let plain = |c: char| look_alike(c).filter(|plain| "/\\()".contains(*plain)).unwrap_or(c);
        let normal: String = nfc(text).chars().filter(|&c| !is_invisible(c)).map(plain).collect();
        let mut reader = CategoryReader { rest: &normal, names: 0, has_variables };
        let category = reader.category(0).and_then(|(category, _)| {
            if reader.rest.trim().is_empty() {
                Ok(category)
            } else {
                Err(reader.expected("`/` or `\\`"))
            }
        });
        category.map_err(|cause| format!("{} is not a category: {cause}", excerpt(text)))
    }

    /// Calls `visit` on each name, from left to right.
    pub fn for_each_name(&mut self, visit: &mut impl FnMut(&mut String, &mut Vec<Tag>)) {
        match self {
            Written::Name(name, tags) => visit(name, tags),
            Written::Functor { result, arg, .. } => {
                result.for_each_name(visit);
                arg.for_each_name(visit);
            }
        }
    }

    /// The names in it, from left to right.
    pub fn names(mut self) -> Vec<String> {
        let mut names = Vec::new();
        self.for_each_name(&mut |name, _| names.push(std::mem::take(name)));
        names
    }

    /// The category in `steedman` notation.
    pub fn print(&self) -> String {
        let nested = |part: &Written| match part {
            Written::Name(..) => part.print(),
            Written::Functor { .. } => format!("({})", part.print()),
        };
        match self {
            Written::Name(name, tags) if tags.is_empty() => name.clone(),
            Written::Name(name, tags) => {
                let tag = |Tag { feature, value }: &Tag| match feature {
                    Some(feature) => format!("{feature}={value}"),
                    None => value.clone(),
                };
                format!("{name}[{}]", tags.iter().map(tag).collect::<Vec<_>>().join(", "))
            }
            Written::Functor { result, side, mode, arg } => {
                let slash = side.slash();
                format!(
                    "{}{slash}{}{}",
                    nested(result),
                    mode.marks().collect::<String>(),
                    nested(arg)
                )
            }
        }
    }
}

struct CategoryReader<'a> {
    rest: &'a str,
    names: u32,
    has_variables: bool,
}

impl CategoryReader<'_> {
    fn eat(&mut self, mark: char) -> bool {
        self.rest = self.rest.trim_start();
        let Some(rest) = self.rest.strip_prefix(mark) else { return false };
        self.rest = rest;
        true
    }

    fn expected(&self, what: &str) -> String {
        match self.rest.trim_start().chars().next() {
            Some(found) if found.is_ascii_graphic() => format!("expected {what}, found `{found}`"),
            Some(found) => format!("expected {what}, found `{}`", found.escape_debug()),
            None => format!("expected {what} at its end"),
        }
    }

    /// A category inside `open` parentheses, and its depth.
    fn category(&mut self, open: usize) -> Result<(Written, usize), String> {
        let too_deep =
            || format!("it nests more than {} deep, which is the limit", limits::NESTING);
        if open >= limits::NESTING {
            return Err(too_deep());
        }
        let (mut category, mut depth) = self.operand(open)?;
        while let Some((side, mode)) = self.slash() {
            let (arg, arg_depth) = self.operand(open)?;
            depth = depth.max(arg_depth) + 1;
            if depth >= limits::NESTING {
                return Err(too_deep());
            }
            category =
                Written::Functor { result: Box::new(category), side, mode, arg: Box::new(arg) };
        }
        Ok((category, depth))
    }

    fn slash(&mut self) -> Option<(Side, Mode)> {
        let side = if self.eat('/') {
            Side::Right
        } else if self.eat('\\') {
            // A Python string doubles its backslashes.
            self.eat('\\');
            Side::Left
        } else {
            return None;
        };
        // With no operand after it, a mark is itself the operand: the atom `,` or `.`.
        let operand = self.rest.trim_start_matches(['_', '.', ',']);
        let restricts = operand.trim_start().starts_with(|c| is_letter(c) || c == '(');
        let (marks, rest) =
            self.rest.split_at(if restricts { self.rest.len() - operand.len() } else { 0 });
        self.rest = rest;
        Some((side, Mode::from_marks(marks)))
    }

    fn operand(&mut self, open: usize) -> Result<(Written, usize), String> {
        if self.eat('(') {
            let inner = self.category(open + 1)?;
            if !self.eat(')') {
                return Err(self.expected("`)`"));
            }
            self.skip_alias();
            return Ok(inner);
        }
        self.names += 1;
        if self.names > limits::CATEGORY_SIZE / 2 {
            return Err(format!(
                "it has more than {} parts, which is the limit",
                limits::CATEGORY_SIZE
            ));
        }
        let name = match PUNCTUATION.iter().find(|(mark, _)| self.eat(*mark)) {
            Some((_, name)) => name.to_string(),
            None => self.name("an atom")?,
        };
        let mut tags: Vec<Tag> = Vec::new();
        while self.eat('[') {
            loop {
                let tag = self.tag()?;
                if tags.len() > limits::NESTING {
                    return Err(format!("an atom has more than {} features", limits::NESTING));
                } else if tags
                    .iter()
                    .any(|other| other.feature.is_some() && other.feature == tag.feature)
                {
                    return Err("an atom has two values for one feature".into());
                } else if !tags.contains(&tag) {
                    tags.push(tag);
                }
                if !self.eat(',') {
                    break;
                }
            }
            if !self.eat(']') {
                return Err(self.expected("`]`"));
            }
        }
        self.skip_alias();
        Ok((Written::Name(name, tags), 1))
    }

    /// Chinese CCGbank tells categories apart by a suffix, as in `~SB`, where only their dependencies differ.
    fn skip_alias(&mut self) {
        if let Some(alias) =
            self.rest.strip_prefix('~').filter(|alias| alias.starts_with(is_letter))
        {
            self.rest = alias.trim_start_matches(is_letter);
        }
    }

    fn tag(&mut self) -> Result<Tag, String> {
        let first = self.value("a feature")?;
        Ok(if !first.starts_with('?') && self.eat('=') {
            Tag { feature: Some(first), value: self.value("a value")? }
        } else {
            Tag { feature: None, value: first }
        })
    }

    fn value(&mut self, what: &str) -> Result<String, String> {
        let sign = if self.has_variables && self.eat('?') { "?" } else { "" };
        Ok(format!("{sign}{}", self.name(what)?))
    }

    fn name(&mut self, what: &str) -> Result<String, String> {
        self.rest = self.rest.trim_start();
        let (name, rest) =
            self.rest.split_at(self.rest.find(|c| !is_letter(c)).unwrap_or(self.rest.len()));
        if !is_name(name) {
            return Err(self.expected(what));
        }
        self.rest = rest;
        Ok(name.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slashes_group_to_the_left_and_a_mark_is_an_atom_where_nothing_follows() {
        for (text, printed) in [
            (r"S[dcl]\NP/NP", r"(S[dcl]\NP)/NP"),
            (r"S\\NP[case=nom,sg]", r"S\NP[case=nom, sg]"),
            (r"var\.,var", r"var\.,var"),
            (r"S/,", "S/Comma"),
            (r"(S\NP)~SB", r"S\NP"),
        ] {
            assert_eq!(Written::parse(text).unwrap().print(), printed);
        }
    }

    #[test]
    fn a_fault_says_what_was_expected() {
        assert!(Written::parse("(S/NP").unwrap_err().ends_with("expected `)` at its end"));
        assert!(Written::parse("S NP").unwrap_err().ends_with("found `N`"));
    }
}
