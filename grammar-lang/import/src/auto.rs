//! Derivations in CCGbank's AUTO format, each on one line or spread over several.

use super::Notes;
use super::tree::{Kind, Node, Trees, too_long};
use super::written::excerpt;
use cgc_core::internal::limits::SENTENCE_LENGTH;
use cgc_text::encoding::{numbered_lines, offset_in};

const CUT_SHORT: &str = "the derivation is cut short";
/// How many lines one derivation may take.
const MOST_LINES: usize = 4 * SENTENCE_LENGTH;
/// After this many broken derivations, one goes on only over indented lines. Otherwise a file full of
/// them would have each line read thousands of times.
const MOST_BROKEN: usize = 1_000;
/// CCGbank's leaves have five fields. The extended ones of EasyCCG and depccg have more, with the word second.
const LEAF_FIELDS: usize = 5;

/// The derivation that `text` starts with, and what follows its last line.
fn nodes(text: &str) -> Result<(Vec<Node<'_>>, &str), String> {
    let mut nodes = Vec::new();
    // Each step that is still open, with the number of its children so far.
    let mut open: Vec<(&str, usize)> = Vec::new();
    let mut rest = text.trim();
    let mut words = 0;
    loop {
        if let Some(inner) = rest.strip_prefix("(<T") {
            // The rule's name, where one is given, can hold a `>` of its own.
            let (header, after) = inner.split_at(inner.find("(<").ok_or(CUT_SHORT)?);
            if header.contains("ID=") {
                return Err(CUT_SHORT.into());
            }
            let (fields, _) = header.split_once('>').ok_or(CUT_SHORT)?;
            open.push((fields.split_whitespace().next().ok_or("a step has no category")?, 0));
            rest = after;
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
            nodes.push(Node { category: fields[0].into(), kind: Kind::Word(word.into(), tag) });
            rest = after.trim_start();
            words += 1;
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
        if words > SENTENCE_LENGTH {
            return Err(too_long());
        }
        let is_at_line_end = || {
            let before = &text[..offset_in(text, rest)];
            rest.is_empty() || before[before.trim_end().len()..].contains(['\n', '\r'])
        };
        match open.last_mut() {
            Some((_, 2)) => {
                return Err("a step has more children than the two that AUTO allows".into());
            }
            Some((_, children)) => *children += 1,
            None if is_at_line_end() => return Ok((nodes, rest)),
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
        let inside = &text[..end];
        let splits =
            [inside.split_ascii_whitespace().collect(), inside.split_whitespace().collect()];
        let fields = splits.into_iter().find(is_whole)?;
        Some((fields, &text[end + 2..]))
    })
}

pub fn read<'a>(text: &'a str, notes: &mut Notes) -> Trees<'a> {
    let filled = numbered_lines(text).filter(|(_, line)| !line.trim().is_empty());
    let lines: Vec<(usize, &str)> = filled.collect();
    let end_of = |line: &str| offset_in(text, line) + line.trim_end().len();
    let indent = |line: &str| line.len() - line.trim_start().len();
    let mut trees = Trees::default();
    let mut next = 0;
    let mut broken = 0;
    while let Some(&(number, whole)) = lines.get(next) {
        next += 1;
        let mut line = whole.trim();
        if line.starts_with("ID=") {
            line = line.find("(<").map_or("", |tree| &line[tree..]);
        }
        if line.is_empty() || line.starts_with('#') {
            trees.comments.extend(line.strip_prefix('#'));
            continue;
        }
        let below = &lines[next..lines.len().min(next + MOST_LINES)];
        let read = nodes(line).or_else(|cause| {
            if !line.starts_with("(<") {
                return Err(cause);
            }
            let goes_on = |(_, own): &&(usize, &str)| {
                indent(own) > indent(whole) || own.trim_start().starts_with(')')
            };
            let indented = below.iter().take_while(goes_on).count();
            let reach = if broken < MOST_BROKEN { below } else { &below[..indented] };
            let Some((_, last)) = reach.last() else { return Err(cause) };
            nodes(&text[offset_in(text, line)..end_of(last)]).map_err(|longer| {
                // The rest of a broken derivation must not pass for derivations of its own.
                next += indented;
                broken += 1;
                if indented > 0 { longer } else { cause }
            })
        });
        match read {
            Ok((derivation, rest)) => {
                trees.derivations.push((notes.place(number), derivation));
                next += below.partition_point(|(_, own)| end_of(own) <= offset_in(text, rest));
            }
            Err(cause) => notes.left_out(number, &cause),
        }
    }
    trees
}
