//! The notation that a file declares, and conversion to another.

use crate::ast::{Argument, Body, Category, Kind};
use crate::group::group;

use crate::{Edit, Span, Tree, apply_edits};
use cgc_core::internal::notation::Notation;

/// The notation that a file declares, and where it names it.
pub fn declared_notation(tree: &Tree) -> Option<(Span, Option<Notation>)> {
    tree.statements.iter().find_map(|statement| match statement.body {
        Body::Notation(name) => Some((name, Notation::from_name(name.of(&tree.text)))),
        _ => None,
    })
}

/// The edit that makes a file declare `notation`, leaving its categories as they are.
pub fn declare_notation(tree: &Tree, notation: Notation) -> Edit {
    if let Some((name, _)) = declared_notation(tree) {
        return Edit::new(name, notation.name());
    }
    tree.heading(&format!("notation {}", notation.name()))
}

/// What the slashes of a file say about its notation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// Only this notation makes sense of them, or the likely ones all read them alike.
    Sure(Notation),
    Likely(Notation),
}

impl Evidence {
    /// A verb gives a sentence, so the side of a slash on which the sentence's atom stands is
    /// nearly always the result's: `np\s` is Lambek's, and `s\np` Steedman's.
    pub fn of(tree: &Tree) -> Evidence {
        let (sentence, is_known) = sentence_atom(tree);
        let mut votes = Votes::default();
        for category in tree.statements.iter().flat_map(|statement| statement.categories()) {
            votes.count(category, &tree.text, sentence);
        }
        let mut used: Vec<u32> =
            tree.chunks.iter().flat_map(|(_, chunk)| &chunk.texts).copied().collect();
        used.sort_unstable();
        used.dedup();
        for written in used.into_iter().map(|id| &tree.written[id as usize]) {
            votes.count(&written.category, &written.text, sentence);
        }
        let Votes { lambek, steedman, argument_first, result_first, uneven } = votes;
        let likeliest = if steedman > lambek { Notation::Steedman } else { Notation::Lambek };
        let is_unanimous = is_known && (lambek == 0) != (steedman == 0);
        let may_be_argument_first = likeliest == Notation::Lambek && argument_first > result_first;
        if (is_unanimous || uneven == 0) && !may_be_argument_first {
            Evidence::Sure(likeliest)
        } else {
            Evidence::Likely(likeliest)
        }
    }

    pub fn notation(self) -> Notation {
        let (Evidence::Sure(notation) | Evidence::Likely(notation)) = self;
        notation
    }
}

/// The atom of sentences, and whether more than its place in the `atoms` line says so.
fn sentence_atom(tree: &Tree) -> (&str, bool) {
    let mut atoms = Vec::new();
    for statement in &tree.statements {
        match &statement.body {
            Body::Atoms(names) => atoms.extend(names.iter().map(|name| name.of(&tree.text))),
            Body::Start(categories) => {
                if let Kind::Name(name, _) = categories[0].0.kind {
                    return (name.of(&tree.text), true);
                }
            }
            _ => {}
        }
    }
    match atoms.first() {
        Some(first) if !atoms.iter().any(|atom| atom.eq_ignore_ascii_case("s")) => (first, false),
        _ => ("s", true),
    }
}

#[derive(Default)]
struct Votes {
    /// Slashes as in `np\s`, and as in `s\np`.
    lambek: u32,
    steedman: u32,
    /// Slashes as in `np/(np\s)`, and as in `(np\s)/np`.
    argument_first: u32,
    result_first: u32,
    /// Backslashes with different things on their two sides.
    uneven: u32,
}

impl Votes {
    fn count(&mut self, category: &Category, text: &str, sentence: &str) {
        let has_sentence = |operand: &Category| {
            let mut found = false;
            operand.leaves(&mut |leaf| {
                found |= matches!(leaf.kind, Kind::Name(name, _) if name.of(text).eq_ignore_ascii_case(sentence));
            });
            found
        };
        match &category.kind {
            Kind::Name(..) | Kind::Variable => {}
            Kind::Call(_, arguments, _) => arguments
                .iter()
                .flat_map(Argument::categories)
                .for_each(|each| self.count(each, text, sentence)),
            Kind::Set(members) => {
                members.iter().for_each(|(_, each)| self.count(each, text, sentence))
            }
            Kind::Parenthesised(inner) | Kind::Marked(_, inner) => {
                self.count(inner, text, sentence)
            }
            Kind::Product(first, rest) => {
                self.count(first, text, sentence);
                rest.iter().for_each(|(_, each)| self.count(each, text, sentence))
            }
            Kind::Slashes(first, rest) => {
                self.count(first, text, sentence);
                let mut left = &**first;
                for (slash, right) in rest {
                    self.count(right, text, sentence);
                    let is_backslash = slash.of(text).starts_with('\\');
                    let are_names =
                        [left, right].iter().all(|each| matches!(each.kind, Kind::Name(..)));
                    let is_even = rest.len() == 1 && left.span.of(text) == right.span.of(text);
                    self.uneven += u32::from(is_backslash && !is_even);
                    match (is_backslash, has_sentence(left), has_sentence(right)) {
                        (true, false, true) => self.lambek += u32::from(are_names),
                        (true, true, false) => self.steedman += u32::from(are_names),
                        (false, false, true) => self.argument_first += 1,
                        (false, true, false) => self.result_first += 1,
                        _ => {}
                    }
                    left = right;
                }
            }
        }
    }
}

/// Where the first `\` of a category is.
pub fn first_backslash(tree: &Tree) -> Option<Span> {
    let slanted: Vec<bool> = tree.written.iter().map(|each| each.text.contains('\\')).collect();
    let entry = tree.uses().find(|(_, each)| slanted[each.written as usize]);
    let others = tree.statements.iter().flat_map(|statement| statement.categories());
    let categories =
        others.map(|category| category.span).chain(entry.map(|(at, each)| each.span.shifted(at)));
    let slashes =
        categories.filter_map(|span| Some(span.start as usize + span.of(&tree.text).find('\\')?));
    slashes.min().map(|slash| Span::new(slash, slash + 1))
}

/// The same grammar in notation `to`. Fails with the place of whatever has no clear reading.
pub fn convert(tree: &Tree, to: Notation) -> Result<String, Span> {
    if let Some(broken) = tree.broken.first() {
        return Err(broken.error.span);
    }
    let from = declared_notation(tree)
        .map_or(Ok(Notation::default()), |(name, known)| known.ok_or(name))?;
    let rewrite = |category: &Category, text: &str| {
        let grouped = group(category, text, from).ok()?;
        Some(if from == to {
            category.span.of(text).into()
        } else {
            grouped.rewritten(text, to, None)
        })
    };
    let mut edits: Vec<Edit> = (tree.statements.iter())
        .filter_map(
            |statement| if let Body::Notation(name) = statement.body { Some(name) } else { None },
        )
        .map(|name| Edit::new(name, to.name()))
        .collect();
    edits.extend(edits.is_empty().then(|| declare_notation(tree, to)));
    for category in tree.statements.iter().flat_map(|statement| statement.categories()) {
        edits.push(Edit::new(category.span, rewrite(category, &tree.text).ok_or(category.span)?));
    }
    let rewritten: Vec<_> =
        tree.written.iter().map(|written| rewrite(&written.category, &written.text)).collect();
    for (offset, each) in tree.uses() {
        let span = each.span.shifted(offset);
        edits.push(Edit::new(span, rewritten[each.written as usize].clone().ok_or(span)?));
    }
    Ok(apply_edits(&tree.text, edits))
}
