//! A grammar from a treebank, with CCGbank's conventions.

use super::auto::{Kind, Node, nodes};
use super::inventory::{FORM, Inventory};
use super::output::Output;
use super::steps::{Label, Piece, Replay};
use super::written::{Tag, Written, is_punctuation, is_reserved};
use super::{Notes, Options};
use crate::encoding::numbered_lines;
use crate::rules::rule_names;
use cgc_core::category::{
    self, Atom, Cat, Categories, FeatureId, FeatureList, Functor, Side, Value,
};
use cgc_core::grammar::Signature;
use cgc_core::notation::{Notation, Printer};
use cgc_core::text::{counted, normal_word, quoted};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The derivations of a file, before their categories can be interned.
#[derive(Default)]
struct Treebank<'a> {
    comments: Vec<&'a str>,
    derivations: Vec<(usize, Vec<Node<'a>>)>,
    /// Each distinct category, and whether it was marked `[conj]`.
    categories: Vec<(&'a str, Written, bool)>,
    inventory: Inventory,
}

pub fn import(text: &str, options: Options, notes: &mut Notes) -> Option<String> {
    let mut treebank = read(text, notes);
    treebank.derivations.first()?;
    treebank.inventory.start_with_sentence();
    let signature = treebank.inventory.signature();
    let mut replay = Replay::default();
    for (atom, name) in signature.atom_ids().zip(&signature.atoms) {
        let cat = replay.cats.atom(atom);
        replay.punctuation.extend(is_punctuation(name).then_some(cat));
        replay.conjunction = replay.conjunction.or((name == "conj").then_some(cat));
    }
    let mut labels = FxHashMap::default();
    for (text, written, is_conjunct) in &treebank.categories {
        let mut cat = intern(written, &signature, &mut replay.cats, &mut Vec::new());
        cat = if *is_conjunct { replay.cats.fun(cat, Side::Left, cat) } else { cat };
        labels.insert(
            *text,
            Label {
                cat: pass_features_on(cat, &signature, &mut replay.cats),
                is_conjunct: *is_conjunct,
            },
        );
    }
    let (mut roots, mut reported) = (Vec::new(), FxHashSet::default());
    for (line, derivation) in &treebank.derivations {
        roots.extend(replay_derivation(derivation, &labels, &mut replay));
        for step in
            std::mem::take(&mut replay.irregular).into_iter().filter(|step| reported.insert(*step))
        {
            let [left, right, parent] =
                step.map(|cat| printer(&replay.cats, &signature).print(cat));
            notes.add(
                *line,
                format!(
                    "no combinator makes {parent} of {left} and {right}; a unary rule stands in"
                ),
            );
        }
    }
    let mut out = Output::default();
    treebank.comments.iter().for_each(|comment| out.comment(comment));
    out.blank();
    write_grammar(&treebank, &replay, &signature, roots, &mut out);
    if options.tests {
        out.blank();
        let mut seen = FxHashSet::default();
        for (_, derivation) in &treebank.derivations {
            let test =
                format!("accept {}", quoted(&words(derivation).collect::<Vec<_>>().join(" ")));
            if seen.insert(test.clone()) {
                out.line(&test);
            }
        }
    }
    Some(out.finish())
}

fn read<'a>(text: &'a str, notes: &mut Notes) -> Treebank<'a> {
    let mut treebank = Treebank::default();
    let mut known = FxHashSet::default();
    for (number, line) in numbered_lines(text).map(|(number, line)| (number, line.trim())) {
        let line = if line.starts_with("ID=") {
            line.find("(<").map_or("", |tree| &line[tree..])
        } else {
            line
        };
        if line.is_empty() || line.starts_with('#') {
            treebank.comments.extend(line.strip_prefix('#'));
            continue;
        }
        let derivation = nodes(line).and_then(|derivation| {
            for node in &derivation {
                if !known.contains(node.category) {
                    let (mut written, is_conjunct) = conventional(node.category)?;
                    treebank.inventory.add(&mut written)?;
                    treebank.categories.push((node.category, written, is_conjunct));
                    known.insert(node.category);
                }
            }
            Ok(derivation)
        });
        match derivation {
            Ok(derivation) => treebank.derivations.push((number, derivation)),
            Err(cause) => notes.left_out(number, &cause),
        }
    }
    treebank
}

/// A category without the marks that are not features, and whether `[conj]` was one of them.
fn conventional(text: &str) -> Result<(Written, bool), String> {
    let conjunct = text.strip_suffix("[conj]");
    let mut written = Written::parse(conjunct.unwrap_or(text))?;
    // Parsers write a feature that is passed on as `[X]` or `[case=X1]`.
    let is_variable = |tag: &Tag| {
        tag.value.strip_prefix('X').is_some_and(|n| n.bytes().all(|b| b.is_ascii_digit()))
    };
    written.for_each_name(&mut |name, tags| {
        if is_reserved(name) {
            name.push('2');
        }
        tags.retain(|tag| tag.feature.is_some() || !(tag.value == "nb" || is_variable(tag)));
        tags.iter_mut().filter(|tag| is_variable(tag)).for_each(|tag| tag.value.insert(0, '?'));
    });
    Ok((written, conjunct.is_some()))
}

fn intern<'a>(
    written: &'a Written,
    signature: &Signature,
    cats: &mut Categories,
    variables: &mut Vec<&'a Tag>,
) -> Cat {
    match written {
        Written::Functor { result, side, mode, arg } => {
            let (result, arg) = (
                intern(result, signature, cats, variables),
                intern(arg, signature, cats, variables),
            );
            cats.intern(category::Node::Fun(Functor { result, arg, side: *side, mode: *mode }))
        }
        Written::Name(name, tags) => {
            let mut features = FeatureList::new();
            for tag in tags {
                let named = signature
                    .features
                    .iter()
                    .position(|feature| tag.feature.as_ref() == Some(&feature.name));
                if tag.value.starts_with('?') {
                    let number =
                        variables.iter().position(|other| *other == tag).unwrap_or(variables.len());
                    variables.extend((number == variables.len()).then_some(tag));
                    features.extend(
                        named.map(|feature| (FeatureId::new(feature), Value::Var(number as u32))),
                    );
                } else {
                    let owner = signature
                        .owners(&tag.value)
                        .find(|(feature, _)| named.is_none_or(|n| n == usize::from(*feature)));
                    features.extend(owner.map(|(feature, value)| (feature, Value::Is(value))));
                }
            }
            let atom = signature.atoms.iter().position(|atom| atom == name).unwrap_or_default();
            // Of two tags of one feature, the first holds.
            features.sort_by_key(|(feature, _)| *feature);
            features.dedup_by_key(|(feature, _)| *feature);
            cats.atom_with(Atom::new(atom), features)
        }
    }
}

/// In CCGbank, the featureless `S`s of a modifier or a raised category take on whatever form they meet.
fn pass_features_on(cat: Cat, signature: &Signature, cats: &mut Categories) -> Cat {
    let form = signature.features.iter().position(|feature| feature.name == FORM);
    let (Some(form), Some(functor)) =
        (form.filter(|_| signature.atoms[0] == "S"), cats.functor(cat))
    else {
        return cat;
    };
    let is_raised = cats.functor(functor.arg).is_some_and(|inner| inner.result == functor.result);
    if functor.result == functor.arg || is_raised {
        let variable = Value::Var(cats.variables(cat));
        let (bare, open) = (
            cats.atom(Atom(0)),
            cats.atom_with(Atom(0), [(FeatureId::new(form), variable)].into_iter().collect()),
        );
        return cats.map_leaves(cat, &mut |_, leaf| if leaf == bare { open } else { leaf });
    }
    let result = pass_features_on(functor.result, signature, cats);
    cats.with_parts(cat, result, functor.arg)
}

/// Returns the category of the root.
fn replay_derivation(
    derivation: &[Node],
    labels: &FxHashMap<&str, Label>,
    replay: &mut Replay,
) -> Option<Cat> {
    let mut pieces: Vec<Piece> = Vec::new();
    for node in derivation {
        let label = labels[node.category];
        let piece = match node.kind {
            Kind::Word(_) => replay.word(label),
            Kind::Unary => replay.unary(pieces.pop()?, label),
            Kind::Binary => {
                let (right, left) = (pieces.pop()?, pieces.pop()?);
                replay.binary(left, right, label)
            }
        };
        pieces.push(piece);
    }
    replay.settle(pieces.pop()?);
    Some(labels[derivation.last()?.category].cat)
}

fn words<'a>(derivation: &[Node<'a>]) -> impl Iterator<Item = &'a str> {
    derivation
        .iter()
        .filter_map(|node| if let Kind::Word(word) = node.kind { Some(word) } else { None })
}

fn printer<'a>(cats: &'a Categories, signature: &'a Signature) -> Printer<'a> {
    Printer { cats, signature, notation: Notation::Steedman, aliases: &[] }
}

/// The distinct categories, the commonest first.
fn by_frequency(mut cats: Vec<Cat>) -> Vec<Cat> {
    cats.sort_unstable();
    let mut runs: Vec<&[Cat]> = cats.chunk_by(|a, b| a == b).collect();
    runs.sort_by_key(|run| Reverse(run.len()));
    runs.into_iter().map(|run| run[0]).collect()
}

fn write_grammar(
    treebank: &Treebank,
    replay: &Replay,
    signature: &Signature,
    roots: Vec<Cat>,
    out: &mut Output,
) {
    let printer = printer(&replay.cats, signature);
    let print = |cat: &Cat| printer.print(*cat);
    out.line("notation steedman\ncalculus ccg");
    out.list("rules", ',', rule_names(&replay.rules));
    out.blank();

    let starts = by_frequency(roots);
    let mut used = FxHashSet::default();
    let in_rules = replay.changes.keys().flat_map(|(from, to)| [from, to]);
    for &cat in replay.words.iter().chain(&starts).chain(in_rules).collect::<FxHashSet<_>>() {
        replay.cats.walk(cat, &mut |part| used.extend(replay.cats.as_atom(part)));
    }
    out.list(
        "atoms",
        ',',
        signature
            .atom_ids()
            .zip(&signature.atoms)
            .filter(|(atom, _)| used.contains(atom))
            .map(|(_, name)| name),
    );
    out.features(signature);
    out.list("start", '|', starts.iter().map(print));
    out.list("absorb", ',', replay.absorbed.iter().map(print));
    out.blank();

    let mut changes: Vec<_> = replay.changes.iter().collect();
    changes.sort_by_key(|(_, uses)| Reverse(**uses));
    for ((from, to), uses) in changes {
        let [from, to] = printer.print_together([*from, *to]);
        out.line(&format!("rule {from} => {to} # {}", counted(uses, "use")));
    }
    out.blank();

    let mut lexicon: BTreeMap<_, Vec<Cat>> = BTreeMap::new();
    for (word, &cat) in
        treebank.derivations.iter().flat_map(|(_, derivation)| words(derivation)).zip(&replay.words)
    {
        lexicon.entry(normal_word(word)).or_default().push(cat);
    }
    for (word, cats) in lexicon {
        out.entry(&word, by_frequency(cats).iter().map(print));
    }
}
