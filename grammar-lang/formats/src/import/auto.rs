//! Reading one derivation in CCGbank's AUTO format.

use super::Notes;
use super::treebank::Trees;
use super::written::excerpt;
use crate::encoding::numbered_lines;
use cgc_core::limits::SENTENCE_LENGTH;
use std::borrow::Cow;

/// A node of a derivation. Nodes are listed children first, so that no depth needs recursion.
pub struct Node<'a> {
    pub category: Cow<'a, str>,
    pub kind: Kind<'a>,
}

#[derive(Clone, Copy)]
pub enum Kind<'a> {
    /// With its part of speech, which may be empty.
    Word(&'a str, &'a str),
    Unary,
    Binary,
}

/// CCGbank's leaves have five fields. The extended ones of EasyCCG and depccg have more, with the word second.
const LEAF_FIELDS: usize = 5;

pub fn nodes(line: &str) -> Result<Vec<Node<'_>>, String> {
    const CUT_SHORT: &str = "the derivation is cut short";
    let mut nodes = Vec::new();
    // Each step that is still open, with the number of its children so far.
    let mut open: Vec<(&str, usize)> = Vec::new();
    let (mut rest, mut words) = (line.trim(), 0);
    loop {
        if let Some(inner) = rest.strip_prefix("(<T") {
            let (header, after) = inner.split_once('>').ok_or(CUT_SHORT)?;
            open.push((header.split_whitespace().next().ok_or("a step has no category")?, 0));
            // The rule's name, where one is given, can hold a `>` of its own.
            rest = &after[after.find("(<").ok_or(CUT_SHORT)?..];
            continue;
        }
        if let Some(inner) = rest.strip_prefix("(<L") {
            let (fields, after) =
                leaf_fields(inner).ok_or("a word does not have its five fields and `>)`")?;
            let (word, tag) = if fields.len() == LEAF_FIELDS {
                (fields[3], fields[1])
            } else {
                (fields[1], fields[3])
            };
            nodes.push(Node { category: fields[0].into(), kind: Kind::Word(word, tag) });
            (rest, words) = (after.trim_start(), words + 1);
        } else if let (Some(after), Some((category, children))) =
            (rest.strip_prefix(')'), open.pop())
        {
            let kind = match children {
                1 => Kind::Unary,
                2 => Kind::Binary,
                _ => {
                    return Err(format!(
                        "a step has {children} children, where AUTO allows one or two"
                    ));
                }
            };
            nodes.push(Node { category: category.into(), kind });
            rest = after.trim_start();
        } else if rest.is_empty() {
            return Err(CUT_SHORT.into());
        } else {
            return Err(format!("expected `(<T` or `(<L`, found {}", excerpt(rest)));
        }
        match open.last_mut() {
            _ if words > SENTENCE_LENGTH => {
                return Err(format!(
                    "it has more than {SENTENCE_LENGTH} words, which is the limit"
                ));
            }
            Some((_, children)) => *children += 1,
            None if rest.is_empty() => return Ok(nodes),
            None => return Err(format!("{} follows the end of the derivation", excerpt(rest))),
        }
    }
}

/// The fields up to `>)`, and what follows it. The word itself may hold those two characters.
fn leaf_fields(text: &str) -> Option<(Vec<&str>, &str)> {
    text.match_indices(">)").take(3).find_map(|(end, _)| {
        let is_whole = |fields: &Vec<&str>| {
            matches!(fields.len(), LEAF_FIELDS | 7 | 8)
                && !fields.iter().any(|field| field.starts_with("(<"))
        };
        // A non-breaking space is part of a word, unless it stands for the spaces between the fields.
        let plain = Some(text[..end].split_ascii_whitespace().collect()).filter(is_whole);
        let fields =
            plain.or_else(|| Some(text[..end].split_whitespace().collect()).filter(is_whole))?;
        Some((fields, &text[end + 2..]))
    })
}

/// The derivations of a file, each with its line, and its comments.
pub fn read<'a>(text: &'a str, notes: &mut Notes) -> Trees<'a> {
    let mut trees = Trees::default();
    for (number, line) in numbered_lines(text).map(|(number, line)| (number, line.trim())) {
        let line = if line.starts_with("ID=") {
            line.find("(<").map_or("", |tree| &line[tree..])
        } else {
            line
        };
        if line.is_empty() || line.starts_with('#') {
            trees.comments.extend(line.strip_prefix('#'));
            continue;
        }
        match nodes(line) {
            Ok(derivation) => trees.derivations.push((number, derivation)),
            Err(cause) => notes.left_out(number, &cause),
        }
    }
    trees
}
