//! Derivations as Prolog terms, as C&C, Boxer, depccg and the Parallel Meaning Bank write them.
//!
//! A clause `ccg(1, Step).` holds one. A step such as `fa(np, Left, Right)` gives its category and then
//! its children, whatever the rule is called, and a word is `t(Category, 'word', …)`. C&C's older form
//! has `lf(1, 2, 'N')` for a word, and spells it in a clause `w(1, 2, 'dog', …)`.

use super::Notes;
use super::tree::{Kind, Node, Trees, too_long};
use super::written::excerpt;
use cgc_core::internal::limits::SENTENCE_LENGTH;
use cgc_text::encoding::{numbered_lines, offset_in};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

const CUT_SHORT: &str = "the derivation is cut short";

/// The arguments of each `w`, by the numbers of its sentence and its place.
type Words<'a> = FxHashMap<(&'a str, &'a str), Vec<&'a str>>;

pub fn read<'a>(text: &'a str, notes: &mut Notes) -> Trees<'a> {
    let mut trees = Trees::default();
    let mut starts = Vec::new();
    for (number, line) in numbered_lines(text).map(|(number, line)| (number, line.trim())) {
        trees.comments.extend(line.strip_prefix('%'));
        if line.starts_with("ccg(") || line.starts_with("w(") {
            starts.push((number, offset_in(text, line)));
        }
    }
    // A clause is read no further than to the next, so that a lost quote spoils only one.
    let ends = starts.iter().skip(1).map(|&(_, start)| start).chain([text.len()]);
    let clauses = starts.iter().zip(ends).map(|(&(line, start), end)| (line, &text[start..end]));
    let mut words = Words::default();
    for rest in clauses.clone().filter_map(|(_, clause)| clause.strip_prefix("w(")) {
        if let Ok(arguments @ [sentence, place, ..]) = (Reader { rest }).arguments().as_deref() {
            words.insert((*sentence, *place), arguments.to_vec());
        }
    }
    for (line, rest) in clauses {
        let mut reader = Reader { rest };
        while reader.eat("ccg(") {
            match reader.derivation(&words) {
                Ok(nodes) => trees.derivations.push((notes.place(line), nodes)),
                Err(cause) => {
                    notes.left_out(line, &cause);
                    break;
                }
            }
            reader.eat(".");
        }
    }
    trees
}

/// A step whose closing parenthesis is still to come.
struct Open<'a> {
    rule: &'a str,
    /// Its arguments that are not steps.
    labels: Vec<&'a str>,
    children: usize,
}

impl<'a> Open<'a> {
    fn close(self) -> Result<Node<'a>, String> {
        let kind = match self.children {
            1 => Kind::Unary,
            2 => Kind::Binary,
            other => return Err(format!("`{}` has {other} children, not one or two", self.rule)),
        };
        let label = match (self.rule, &self.labels[..]) {
            // The older form has the result last in these two.
            ("lex", [_, result]) | ("conj", [_, _, result]) | (_, [result, ..]) => result,
            _ => return Err(format!("`{}` has no category", self.rule)),
        };
        Ok(Node { category: category(label), kind })
    }
}

struct Reader<'a> {
    rest: &'a str,
}

impl<'a> Reader<'a> {
    fn skip_blanks(&mut self) {
        loop {
            self.rest = self.rest.trim_start();
            let comment = match self.rest.as_bytes() {
                [b'%', ..] => self.rest.split_once(['\n', '\r']),
                [b'/', b'*', ..] => self.rest.split_once("*/"),
                _ => return,
            };
            self.rest = comment.map_or("", |(_, after)| after);
        }
    }

    fn eat(&mut self, mark: &str) -> bool {
        self.skip_blanks();
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    /// The name of a term, with its opening parenthesis taken.
    fn functor(&mut self) -> Option<&'a str> {
        self.skip_blanks();
        let (name, rest) = self.rest.split_at(self.rest.find(|c| !is_in_name(c))?);
        self.rest = rest.strip_prefix('(').filter(|_| !name.is_empty())?;
        Some(name)
    }

    /// The text up to the next comma or closing parenthesis outside brackets and quotes.
    fn argument(&mut self) -> Result<&'a str, String> {
        self.skip_blanks();
        let (argument, rest) = first_argument(self.rest).ok_or(CUT_SHORT)?;
        self.rest = rest;
        Ok(argument)
    }

    /// Whether a term ends after the argument that has been read.
    fn is_closed(&mut self) -> Result<bool, String> {
        if self.eat(",") {
            Ok(false)
        } else if self.eat(")") {
            Ok(true)
        } else if self.rest.trim_start_matches('.').trim().is_empty() {
            Err(CUT_SHORT.into())
        } else {
            Err(format!("expected `,` or `)`, found {}", excerpt(self.rest)))
        }
    }

    fn arguments(&mut self) -> Result<Vec<&'a str>, String> {
        let mut arguments = vec![self.argument()?];
        while !self.is_closed()? {
            arguments.push(self.argument()?);
        }
        Ok(arguments)
    }

    /// What follows `ccg(`.
    fn derivation(&mut self, words: &Words<'a>) -> Result<Vec<Node<'a>>, String> {
        let step = |rule| Open { rule, labels: Vec::new(), children: 0 };
        let mut inner = step("ccg");
        let mut outer = Vec::new();
        let mut nodes = Vec::new();
        let mut length = 0;
        loop {
            match self.functor() {
                Some(name @ ("t" | "lf")) => {
                    nodes.push(leaf(name, &self.arguments()?, words)?);
                    (inner.children, length) = (inner.children + 1, length + 1);
                }
                Some(rule) => {
                    outer.push(std::mem::replace(&mut inner, step(rule)));
                    continue;
                }
                None => inner.labels.push(self.argument()?),
            }
            if length > SENTENCE_LENGTH {
                return Err(too_long());
            }
            while self.is_closed()? {
                match outer.pop() {
                    Some(parent) => nodes.push(std::mem::replace(&mut inner, parent).close()?),
                    None if inner.children == 1 => return Ok(nodes),
                    None => return Err("`ccg` does not hold exactly one derivation".into()),
                }
                inner.children += 1;
            }
        }
    }
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The first argument in `text`, and the rest from the mark that ends it.
fn first_argument(text: &str) -> Option<(&str, &str)> {
    let mut depth = 0_usize;
    let mut quote = None;
    let mut chars = text.char_indices();
    while let Some((at, c)) = chars.next() {
        match (quote, c) {
            (Some(_), '\\') => drop(chars.next()),
            (Some(open), _) => quote = quote.filter(|_| c != open),
            (None, '\'' | '"') => quote = Some(c),
            (None, '(' | '[') => depth += 1,
            // A comma with nothing before it is the category of a comma.
            (None, ',') if at == 0 => {}
            (None, ',' | ')' | ']') if depth == 0 => {
                return Some((text[..at].trim_end(), &text[at..]));
            }
            (None, ')' | ']') => depth -= 1,
            (None, _) => {}
        }
    }
    None
}

fn leaf<'a>(name: &str, arguments: &[&'a str], words: &Words<'a>) -> Result<Node<'a>, String> {
    let (label, word, more) = match (name, arguments) {
        ("t", [label, word, more @ ..]) => (label, word, more),
        ("lf", [sentence, place, label]) => {
            match words.get(&(*sentence, *place)).map(Vec::as_slice) {
                Some([_, _, word, more @ ..]) => (label, word, more),
                _ => return Err(format!("no `w` spells word {}", excerpt(place))),
            }
        }
        _ => return Err(format!("`{name}` does not have a category and a word")),
    };
    let tag = match more {
        [attributes] => attribute(attributes, "pos"),
        [_lemma, tag, ..] => Some(*tag),
        [] => None,
    };
    if word.starts_with('\'') && !word.ends_with('\'') {
        return Err(format!("expected `,` after the word in {}", excerpt(word)));
    }
    let word = unquoted(word);
    let tag = tag.unwrap_or_default().trim_matches('\'');
    if word.trim().is_empty() {
        return Err("a word is empty".into());
    }
    Ok(Node { category: category(label), kind: Kind::Word(word, tag) })
}

/// The value of `name` in a list such as `[lemma:'dog', pos:'NN']`.
fn attribute<'a>(list: &'a str, name: &str) -> Option<&'a str> {
    let mut rest = list;
    loop {
        let (item, after) = first_argument(rest.strip_prefix(['[', ','])?.trim_start())?;
        match item.split_once(':') {
            Some((key, value)) if key.trim() == name => return Some(value.trim()),
            _ => rest = after,
        }
    }
}

/// Some writers do not escape a backslash, so one that starts no escape stays.
fn unquoted(atom: &str) -> Cow<'_, str> {
    let inside = |quote: char| Some((quote, atom.strip_prefix(quote)?.strip_suffix(quote)?));
    let Some((quote, text)) = inside('\'').or_else(|| inside('"')) else { return atom.into() };
    if !text.contains(['\\', quote]) {
        return text.into();
    }
    let mut plain = String::new();
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        let is_escaped =
            |&next: &char| (c == '\\' && "\\'\"".contains(next)) || [c, next] == [quote; 2];
        plain.push(chars.next_if(is_escaped).unwrap_or(c));
    }
    plain.into()
}

/// `s:dcl\np` as CCGbank writes it, `S[dcl]\NP`. The older form has that already, in quotes.
fn category(label: &str) -> Cow<'_, str> {
    if label.starts_with('\'') && label.ends_with('\'') && label.matches('\'').count() == 2 {
        return unquoted(label);
    }
    let mut out = String::new();
    let mut rest = label;
    while let Some(first) = rest.chars().next() {
        let is_feature = first == ':' && out.ends_with(|c| is_in_name(c) || c == ']');
        let text = &rest[usize::from(is_feature)..];
        let (name, after) = text.split_at(text.find(|c| !is_in_name(c)).unwrap_or(text.len()));
        rest = if name.is_empty() { &rest[first.len_utf8()..] } else { after };
        match name {
            "" => out.extend((first != '\'').then_some(first)),
            // A Prolog variable: the feature is passed on.
            _ if is_feature && name.starts_with(|c: char| c.is_uppercase() || c == '_') => {}
            _ if is_feature => out.extend(["[", name, "]"]),
            "conj" => out += name,
            "comma" => out.push(','),
            "period" => out.push('.'),
            "colon" => out.push(':'),
            "semi" | "semicolon" => out.push(';'),
            _ => out += &name.to_uppercase(),
        }
    }
    out.into()
}
