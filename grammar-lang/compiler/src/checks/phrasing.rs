//! Writing the category of a fix as the entry's author would: with their types, sets and variables.
//!
//! Where `noun(fem)` is to become `n[sg|pl, masc]`, the fix should say `noun(masc)`. Types cannot be
//! run backwards, so small edits of the old text are tried until one expands to the new category.

use crate::analysis::Analysis;
use cgc_core::internal::category::{Cat, Categories};
use cgc_core::internal::notation::{Notation, Printer};
use cgc_core::internal::text::is_letter;
use cgc_core::internal::unify::canonical;
use cgc_syntax::group::{Form, Grouped, group};
use cgc_syntax::{Written, parse_category};
use std::ops::Range;

/// How many texts are expanded in the search for one category.
const TRIED: usize = 2_000;

/// The text for `new` in `file`, where it takes the place of `old` if it has one. `names` are those
/// of its variables.
pub fn as_author_would(
    analysis: &Analysis,
    cats: &Categories,
    file: usize,
    old: Option<&Written>,
    new: Cat,
    names: Vec<(u32, String)>,
) -> String {
    let notation = analysis.files[file].notation;
    let mut scratch = cats.clone();
    let wanted = canonical(&mut scratch, new);
    let mut expand = |text: &str| {
        analysis.resolve(&mut scratch, text, &parse_category(text).ok()?, notation).ok()
    };
    let mut aliases = Vec::new();
    if let Some(old) = old {
        let expanded = analysis.printer(file, cats).print(new);
        let types = analysis.names.aliases.iter().map(|alias| alias.name.as_str());
        let sets = analysis.names.sets.iter().map(|set| set.name.as_str());
        let mut offered: Vec<&str> = types.chain(sets).collect();
        offered.extend(name_ranges(&expanded).into_iter().map(|range| &expanded[range]));
        let mut edited = edits(&old.text, &offered).take(TRIED);
        if let Some(text) = edited.find(|text| expand(text) == Some(wanted)) {
            return text;
        }
        // The types that it calls, such as `noun(fem)`, may still be parts of the new category.
        for call in calls(old, notation) {
            if let Some(cat) =
                expand(call).filter(|&cat| cat.index() < cats.count() && cats.variables(cat) == 0)
            {
                aliases.push((cat, call.to_string()));
            }
        }
    }
    aliases.extend(analysis.abbreviations());
    let printed = Printer { aliases: &aliases, ..analysis.printer(file, cats) }
        .print_named(new, names.clone());

    // Another entry may have the category, through a type with parameters.
    let texts = (0..).zip(&analysis.files[file].tree.written);
    let same = texts.filter(|(id, _)| analysis.lexicon.category_of(file, *id) == Some(new));
    let shortest = same.map(|(_, written)| &*written.text).min_by_key(|text| (text.len(), *text));
    match shortest {
        Some(text) if names.is_empty() && text.len() < printed.len() => text.into(),
        _ => printed,
    }
}

/// Where the names of atoms, types, values and the like stand in `text`.
fn name_ranges(text: &str) -> Vec<Range<usize>> {
    let mut ranges: Vec<Range<usize>> = Vec::new();
    for (at, c) in text.char_indices().filter(|&(_, c)| is_letter(c)) {
        match ranges.last_mut() {
            Some(last) if last.end == at => last.end += c.len_utf8(),
            _ => ranges.push(at..at + c.len_utf8()),
        }
    }
    ranges
}

/// `text` with one name replaced by one of `offered`, one value dropped, or one added. Most of these
/// are no categories.
fn edits<'a>(text: &'a str, offered: &'a [&str]) -> impl Iterator<Item = String> + 'a {
    let spliced =
        |range: Range<usize>, new: &str| [&text[..range.start], new, &text[range.end..]].concat();
    let replaced = name_ranges(text)
        .into_iter()
        .flat_map(move |range| offered.iter().map(move |name| spliced(range.clone(), name)));
    let dropped = name_ranges(text).into_iter().map(move |range| {
        spliced(range, "")
            .replace("[]", "")
            .replace("[, ", "[")
            .replace(", ]", "]")
            .replace(", , ", ", ")
    });
    let ends = name_ranges(text)
        .into_iter()
        .map(|range| range.end)
        .chain(text.match_indices(')').map(|(at, _)| at + 1));
    let added = ends.flat_map(move |end| {
        let is_last_value = text[end..].starts_with(']');
        offered.iter().map(move |name| {
            spliced(
                end..end,
                &if is_last_value { format!(", {name}") } else { format!("[{name}]") },
            )
        })
    });
    dropped.chain(replaced).chain(added)
}

/// The leaves of `written` that give a type arguments.
fn calls(written: &Written, notation: Notation) -> Vec<&str> {
    let Ok(whole) = group(&written.category, &written.text, notation) else { return Vec::new() };
    let mut found = Vec::new();
    let mut waiting: Vec<&Grouped> = vec![&whole];
    while let Some(part) = waiting.pop() {
        waiting.extend(part.parts().into_iter().flatten());
        if let Form::Leaf(leaf, _) = part.form
            && leaf.named().is_some_and(|(_, arguments, _)| !arguments.is_empty())
        {
            found.push(leaf.span.of(&written.text));
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::internal::{Files, compile};

    fn rephrased(old: &str, new: &str) -> String {
        let source = format!(
            "notation lambek\natoms s, np, n\nfeature num = sg | pl\nfeature sex = m | f\n\
             type noun(g) = n[g, sg|pl]\ntype verb(x) = np[x]\\s\ntype iv = np\\s\nword : {old}\n"
        );
        let compiled = compile("g", &mut Files::in_memory().with("g", source)).unwrap();
        let analysis = compiled.analysis();
        let mut cats = analysis.grammar.cats.clone();
        let new = analysis.resolve(&mut cats, new, &parse_category(new).unwrap(), Notation::Lambek);
        let old = &analysis.files[0].tree.written[0];
        as_author_would(analysis, &cats, 0, Some(old), new.unwrap(), Vec::new())
    }

    #[test]
    fn a_fix_keeps_the_authors_types_and_variables() {
        for (old, new, text) in [
            ("noun(f)", "n[m, sg|pl]", "noun(m)"),
            ("verb(sg)/np", r"(np[pl]\s)/np", "verb(pl)/np"),
            ("verb(sg)/np", r"(np[sg]\s)/np[f]", "verb(sg)/np[f]"),
            ("verb(sg)", r"(np[sg]\s)/np", "verb(sg)/np"),
            (
                "np[num=?number, m]/n[num=?number]",
                "np[num=?n]/n[num=?n]",
                "np[num=?number]/n[num=?number]",
            ),
            ("iv", r"(np\s)/np", "iv/np"),
        ] {
            assert_eq!(rephrased(old, new), text);
        }
    }
}
