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
        if let Ok(arguments @ [sentence, place, ..]) =
            (ClauseReader { rest }).arguments().as_deref()
        {
            words.insert((*sentence, *place), arguments.to_vec());
        }
    }
    for (line, rest) in clauses {
        let mut reader = ClauseReader { rest };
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

struct ClauseReader<'a> {
    rest: &'a str,
}

impl<'a> ClauseReader<'a> {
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
        let Some(rest) = self.rest.strip_prefix(mark) else { return false };
        self.rest = rest;
        true
    }

    /// The name of a term, with its opening parenthesis taken.
    fn functor(&mut self) -> Option<&'a str> {
        self.skip_blanks();
        let (name, rest) = self.rest.split_at(self.rest.find(|c| !is_in_name(c))?);
        if name.is_empty() {
            return None;
        }
        self.rest = rest.strip_prefix('(')?;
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
                    inner.children += 1;
                    length += 1;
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
            (Some(_), '\\') => {
                let length = coded(&text[at + 1..]).map_or(1, |(_, length)| length);
                chars.nth(length - 1);
            }
            (Some(open), _) if c == open => quote = None,
            (Some(_), _) => {}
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
    let mut word = unquoted(word);
    // The Parallel Meaning Bank, which alone gives offsets, writes a space within a token as `~`.
    let has_offsets = matches!(more, [attributes] if attribute(attributes, "from").is_some());
    if has_offsets && word.contains('~') && !word.split('~').any(str::is_empty) {
        word = word.replace('~', " ").into();
    }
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

/// The character that `text`, after a backslash, gives by its number, and the bytes that this takes:
/// `xFC\`, `374\`, `u015B` or `U0001F600`. ASCII is never written so, which spares `s\xa`.
fn coded(text: &str) -> Option<(char, usize)> {
    let run = |from: usize, radix| text[from..].chars().take_while(|c| c.is_digit(radix)).count();
    let (start, digits, radix) = match text.chars().next()? {
        'u' => (1, 4, 16),
        'U' => (1, 8, 16),
        'x' => (1, run(1, 16), 16),
        _ => (0, run(0, 8), 8),
    };
    let end = start + digits;
    let code = u32::from_str_radix(text.get(start..end)?, radix).ok()?;
    let c = char::from_u32(code).filter(|c| !c.is_ascii())?;
    let is_closed = !text.starts_with(['u', 'U']) && text[end..].starts_with('\\');
    Some((c, end + usize::from(is_closed)))
}

/// Some writers do not escape a backslash, so one that starts no escape stays.
fn unquoted(atom: &str) -> Cow<'_, str> {
    let inside = |quote: char| Some((quote, atom.strip_prefix(quote)?.strip_suffix(quote)?));
    let Some((quote, text)) = inside('\'').or_else(|| inside('"')) else { return atom.into() };
    if !text.contains(['\\', quote]) {
        return text.into();
    }
    let mut plain = String::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        rest = &rest[first.len_utf8()..];
        let (c, length) = match (first, rest.chars().next()) {
            ('\\', Some(next @ ('\\' | '\'' | '"'))) => (next, 1),
            ('\\', _) => coded(rest).unwrap_or((first, 0)),
            (_, Some(next)) if first == quote && next == quote => (quote, 1),
            _ => (first, 0),
        };
        plain.push(c);
        rest = &rest[length..];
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
            "" if first == '\'' => {}
            "" => out.push(first),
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

#[cfg(test)]
mod tests {
    use super::*;

    fn word_of(leaf: &str) -> String {
        let text = format!("ccg(1, t(np, {leaf})).");
        let trees = read(&text, &mut Notes::default());
        crate::tree::tokens(&trees.derivations[0].1).map(|(word, _)| word).collect()
    }

    #[test]
    fn characters_may_be_given_by_their_numbers() {
        for (atom, word) in [
            (r"'J\xFC\rgen'", "Jürgen"),
            (r"'caf\xE9\'", "café"),
            (r"'caf\351\'", "café"),
            (r"'\u015Bpi'", "śpi"),
            (r"'\U0001F600'", "😀"),
            (r"'1\/2'", r"1\/2"),
            (r"'a\\u015B'", r"a\u015B"),
            ("'it''s'", "it's"),
        ] {
            assert_eq!(word_of(&format!("{atom}, []")), word);
        }
    }

    #[test]
    fn a_tilde_is_a_space_only_inside_a_token_of_the_meaning_bank() {
        assert_eq!(word_of("'Ida~Berg', [from:0, to:8]"), "Ida Berg");
        assert_eq!(word_of("'~5', [from:0, to:2]"), "~5");
        assert_eq!(word_of("'a~b', [pos:'NN']"), "a~b");
    }
}
