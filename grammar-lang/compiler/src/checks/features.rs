//! `unmet-value` and `dropped-features`: the hints that look at feature values.

use super::supply::{Leaf, Supply, leaves};
use super::texts::{Faults, Text};
use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, Fix};
use crate::wording::{abridged, article};
use cgc_core::category::{Cat, Categories, FeatureId, FeatureList, Functor, Node, Value};
use cgc_core::notation::Printer;
use cgc_core::text::listed;

pub fn check(analysis: &Analysis, texts: &[Text], faults: &mut Faults) {
    let Some(supply) = Supply::of(analysis) else { return };
    let mut cats = None;
    for text in texts {
        let is_sound =
            !faults.has(text.file, text.id) && !analysis.grammar.cats.is_coordinator(text.cat);
        let hint = is_sound.then(|| {
            unmet(analysis, &supply, text).or_else(|| dropped(analysis, &supply, text, &mut cats))
        });
        hint.flatten().into_iter().for_each(|hint| faults.add(text.file, text.id, hint));
    }
}

/// A value that the entry asks for and nothing gives, or gives and nothing takes.
fn unmet(analysis: &Analysis, supply: &Supply, text: &Text) -> Option<Diagnostic> {
    let (cats, signature) = (&analysis.grammar.cats, &analysis.grammar.signature);
    let printer = analysis.grammar.printer(cats);
    let heads = cats
        .spine(text.cat)
        .map(|f| (cats.target(f.arg), false))
        .chain([(cats.target(text.cat), true)]);
    for (head, is_given) in heads {
        let Some(atom) = cats.as_atom(head) else { continue };
        for &(feature, value) in cats.features_of(head) {
            let (Some(own), Some(others)) =
                (cats.allowed(value), supply.limited(atom, feature, !is_given))
            else {
                continue;
            };
            if !own.intersection(others).values().is_empty() {
                continue;
            }
            let (name, verb) =
                (&signature.feature(feature).name, if is_given { "takes" } else { "gives" });
            let what = format!(
                "{} with {name}={}",
                article(signature.atom(atom)),
                printer.values(feature, &own)
            );
            let hint = Diagnostic::new(
                "unmet-value",
                text.whole(),
                format!("no derivation can use this entry: nothing {verb} {what}"),
            );
            return Some(
                hint.note(format!("the lexicon {verb} only {}", printer.values(feature, others))),
            );
        }
    }
    None
}

/// Gives the atoms of a modifier's argument and result a tag each, where they lose a feature that matters.
struct Tagger<'a> {
    cats: &'a mut Categories,
    supply: &'a Supply,
    features: Vec<FeatureId>,
    fresh: u32,
}

/// The features that both atoms leave out, though the lexicon both gives them and asks for them.
fn lost(cats: &Categories, supply: &Supply, result: Cat, arg: Cat) -> Vec<FeatureId> {
    let is_stated = |feature| {
        [result, arg]
            .iter()
            .any(|&atom| cats.features_of(atom).iter().any(|(own, _)| *own == feature))
    };
    cats.as_atom(arg)
        .into_iter()
        .flat_map(|atom| supply.contrasts(atom))
        .filter(|&feature| !is_stated(feature))
        .collect()
}

impl Tagger<'_> {
    /// `result` and `arg` have one shape.
    fn tag(&mut self, result: Cat, arg: Cat) -> (Cat, Cat) {
        match (self.cats.node(result), self.cats.node(arg)) {
            (Node::Fun(a), Node::Fun(b)) => {
                let (results, args) = (self.tag(a.result, b.result), self.tag(a.arg, b.arg));
                let first =
                    self.cats.intern(Node::Fun(Functor { result: results.0, arg: args.0, ..a }));
                (
                    first,
                    self.cats.intern(Node::Fun(Functor { result: results.1, arg: args.1, ..b })),
                )
            }
            (Node::Atom(atom, _), _) if !lost(self.cats, self.supply, result, arg).is_empty() => {
                let mut lists =
                    [result, arg].map(|each| FeatureList::from(self.cats.features_of(each)));
                for &feature in &self.features {
                    if lists.iter().flatten().all(|(own, _)| *own != feature) {
                        lists
                            .iter_mut()
                            .for_each(|list| list.push((feature, Value::Tagged(self.fresh))));
                        self.fresh += 1;
                    }
                }
                lists.map(|list| self.cats.atom_with(atom, list)).into()
            }
            _ => (result, arg),
        }
    }

    /// `cat` with the first modifier on its spine tagged.
    fn within(&mut self, cat: Cat) -> Cat {
        let Some(f) = self.cats.functor(cat) else { return cat };
        let (result, arg) = if is_modifier(self.cats, f) {
            self.tag(f.result, f.arg)
        } else {
            (self.within(f.result), f.arg)
        };
        self.cats.intern(Node::Fun(Functor { result, arg, ..f }))
    }
}

/// An auxiliary gives the shape that it takes, but with another value, and is no modifier.
fn is_modifier(cats: &Categories, f: Functor) -> bool {
    let is_changed = |(result, arg): (Leaf, Leaf)| {
        let theirs = cats.features_of(arg.cat);
        cats.features_of(result.cat).iter().any(|(feature, value)| {
            theirs
                .iter()
                .any(|(other, old)| other == feature && cats.allowed(*old) != cats.allowed(*value))
        })
    };
    cats.shape(f.result) == cats.shape(f.arg)
        && !leaves(cats, f.result, true).into_iter().zip(leaves(cats, f.arg, true)).any(is_changed)
}

/// A modifier whose result says nothing of features that its argument had. `scratch` is a table to build the fix in.
fn dropped(
    analysis: &Analysis,
    supply: &Supply,
    text: &Text,
    scratch: &mut Option<Categories>,
) -> Option<Diagnostic> {
    let (cats, signature) = (&analysis.grammar.cats, &analysis.grammar.signature);
    let modifier = cats.spine(text.cat).find(|&f| is_modifier(cats, f))?;
    let pairs =
        leaves(cats, modifier.result, true).into_iter().zip(leaves(cats, modifier.arg, true));
    let mut features: Vec<FeatureId> = pairs
        .flat_map(|(result, arg): (Leaf, Leaf)| lost(cats, supply, result.cat, arg.cat))
        .collect();
    features.sort();
    features.dedup();
    features.first()?;

    let scratch = scratch.get_or_insert_with(|| cats.clone());
    let tagged = Tagger {
        cats: scratch,
        supply,
        features: signature.feature_ids().collect(),
        fresh: cats.variables(text.cat),
    }
    .within(text.cat);
    let aliases = analysis.abbreviations();
    let names = analysis.lexicon.parts[text.file].texts[text.id as usize].as_ref()?.names();
    let mended = Printer { aliases: &aliases, ..analysis.printer(text.file, scratch) }
        .print_named(tagged, names);
    let features: Vec<String> =
        features.iter().map(|&feature| format!("`{}`", signature.feature(feature).name)).collect();
    let message =
        format!("this modifier drops {}, so its result fits any value", listed(&features, "and"));
    let fix =
        Fix::new(format!("pass the features on: `{}`", abridged(&mended)), text.whole(), &mended);
    Some(
        Diagnostic::new("dropped-features", text.whole(), message)
            .help(format!("to pass them on, write `{}`", abridged(&mended)))
            .fixes([fix]),
    )
}
