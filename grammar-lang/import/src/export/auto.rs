//! Derivations in CCGbank's AUTO format, spelled as treebanks spell them.
//!
//! This undoes what importing does: punctuation gets its marks back, and a conjunction or a comma shows
//! its own atom instead of what the grammar turns it into.

use crate::{is_connective, is_unnamed_feature, punctuation_atom, punctuation_mark};
use cgc_core::internal::category::Cat;
use cgc_core::internal::text::{is_letter, printable};
use cgc_core::internal::{Calculus, Grammar};
use cgc_engine::internal::Derivation;
use cgc_engine::internal::lattice::Lattice;

/// Words that treebanks give no category but `conj`.
const PLAIN_CONJUNCTIONS: [&str; 4] = ["and", "or", "nor", "&"];
/// What may follow a slash to restrict it.
const SLASH_MARKS: &str = ".,_*^<>!+";

/// One line, without its end. The derivation should be in `steedman` notation.
pub fn auto(derivation: &Derivation, grammar: &Grammar) -> String {
    let mut out = String::new();
    write(derivation, grammar, &mut out);
    out
}

fn write(step: &Derivation, grammar: &Grammar, out: &mut String) {
    let Some((last, others)) = step.children.split_last() else {
        let category =
            connective(step, grammar).unwrap_or_else(|| spelled(&step.category, grammar));
        return out.push_str(&format!("(<L {category} XX XX {} {category}>)", word(step)));
    };
    if others.is_empty() && is_connective(&last.category) {
        return write(last, grammar, out);
    }
    let category = spelled(&step.category, grammar);
    if others.is_empty() {
        out.push_str(&format!("(<T {category} 0 1> "));
    }
    // AUTO has no wider step than a binary one: CCGbank nests a coordination to the right.
    for (at, child) in others.iter().enumerate() {
        out.push_str(&format!("(<T {category}{} 0 2> ", if at == 0 { "" } else { "[conj]" }));
        write(child, grammar, out);
        out.push(' ');
    }
    write(last, grammar, out);
    out.push_str(&" )".repeat(others.len().max(1)));
}

fn word(leaf: &Derivation) -> String {
    match leaf.word.as_deref() {
        Some("(") => "-LRB-".into(),
        Some(")") => "-RRB-".into(),
        Some(word) => {
            word.chars().map(printable).map(|c| if c.is_whitespace() { '_' } else { c }).collect()
        }
        None => format!("*{}*", leaf.rule),
    }
}

/// The treebank's category for a conjunction or a mark that has another in the grammar.
fn connective(leaf: &Derivation, grammar: &Grammar) -> Option<String> {
    let word = leaf.word.as_deref()?;
    let is_functor = grammar.calculus() == Calculus::Ccg && leaf.category.contains(['/', '\\']);
    let coordinates = is_coordinator(&leaf.category);
    if let Some(atom) = punctuation_atom(word) {
        // Colons and full stops are functors in some treebanks, and commas in those without their atom.
        let is_made_up = is_functor
            && matches!(word, "," | ";")
            && grammar.signature.atoms.iter().any(|own| own == atom);
        return (coordinates || is_made_up).then(|| word.into());
    }
    let is_conjunction = || {
        PLAIN_CONJUNCTIONS.iter().any(|own| own.eq_ignore_ascii_case(word))
            && Lattice::new(grammar, word)
                .edges
                .iter()
                .any(|edge| edge.entry.cat == Cat::COORDINATOR)
    };
    (is_functor && is_conjunction()).then(|| "conj".into())
}

fn is_coordinator(category: &str) -> bool {
    category == "coordinator" || category.starts_with("coordinator(")
}

/// A printed category without spaces, marks on slashes, or the `?` of variables.
fn spelled(category: &str, grammar: &Grammar) -> String {
    if is_coordinator(category) {
        return "conj".into();
    }
    let mut out = String::new();
    let mut rest = category;
    let mut variables = Vec::new();
    while let Some(first) = rest.chars().next() {
        let (name, after_name) = rest.split_at(rest.find(|c| !is_letter(c)).unwrap_or(rest.len()));
        rest = if name.is_empty() { &rest[first.len_utf8()..] } else { after_name };
        match first {
            _ if !name.is_empty() => match punctuation_mark(name) {
                Some(mark) => out.push(mark),
                None => out += name,
            },
            '/' | '\\' => {
                out.push(first);
                rest = rest.trim_start_matches(|c| SLASH_MARKS.contains(c));
                rest =
                    rest.strip_prefix('@').map_or(rest, |mode| mode.trim_start_matches(is_letter));
            }
            '[' => {
                let (inside, after) = rest.split_once(']').unwrap_or((rest, ""));
                out += &features(inside, grammar, &mut variables);
                rest = after;
            }
            ' ' | '?' => {}
            _ => out.push(first),
        }
    }
    out
}

/// The brackets of one atom. CCGbank has one bare value and leaves out a variable. Treebanks with
/// several features on an atom name them all, and number the variables: `S[mod=nm,form=X1]`.
fn features<'a>(inside: &'a str, grammar: &'a Grammar, variables: &mut Vec<&'a str>) -> String {
    let signature = &grammar.signature;
    let items: Vec<&str> = inside.split(", ").filter(|item| !item.starts_with("..")).collect();
    let with_name = |item: &'a str| {
        item.split_once('=').or_else(|| {
            let (feature, _) = signature.owners(item.split('|').next()?).next()?;
            Some((signature.feature(feature).name.as_str(), item))
        })
    };
    let named: Vec<(&str, &str)> = items.iter().copied().filter_map(with_name).collect();
    let has_names = grammar.calculus() == Calculus::Ccg
        && named.len() > 1
        && !named.iter().all(|(name, _)| is_unnamed_feature(name));
    let written: Vec<String> = if has_names {
        let mut write = |(name, value): (&str, &'a str)| {
            if !value.starts_with('?') {
                return format!("{name}={value}");
            }
            let number = variables.iter().position(|&own| own == value).unwrap_or(variables.len());
            variables.extend((number == variables.len()).then_some(value));
            format!("{name}=X{}", number + 1)
        };
        named.into_iter().map(&mut write).collect()
    } else {
        items.into_iter().filter(|item| !item.contains('?')).map(String::from).collect()
    };
    if written.is_empty() { String::new() } else { format!("[{}]", written.join(",")) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn auto_nests_a_coordination_to_the_right() {
        let both = Derivation::step(
            cgc_engine::internal::Inference::named("&"),
            "NP",
            vec![
                Derivation::leaf("New York", "NP[num=?n]"),
                Derivation::leaf("and", "coordinator"),
                Derivation::leaf("(", "NP[a, b]"),
            ],
        );
        let expected = "(<T NP 0 2> (<L NP XX XX New_York NP>) (<T NP[conj] 0 2> (<L conj XX XX and conj>) \
                    (<L NP[a,b] XX XX -LRB- NP[a,b]>) ) )";
        let grammar = crate::wordless(&Default::default(), Default::default(), Default::default());
        assert_eq!(auto(&both, &grammar), expected);
    }
}
